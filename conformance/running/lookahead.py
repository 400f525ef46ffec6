"""Lets the driver start on the next case while the last scene of this one is judged."""

from glpoint.conformance.harness.observation import Device, Observation
from glpoint.conformance.harness.process import WorkerLost
from glpoint.reference.commands import Scene
from glpoint.reference.limits import Unsupported


class Lookahead:
    """A Device. Whatever an early scene does, even a crash, is kept until its own case asks."""

    def __init__(self, device: Device) -> None:
        self._device, self.limits = device, device.limits
        self._early: Scene | None = None
        self._outcome: Observation | Exception | None = None
        self._is_claimed = False

    def begin_early(self, scene: Scene, fresh: bool) -> None:
        self._settle()
        self._early, self._outcome = scene, None
        try:
            self._device.begin(scene, fresh)
        except WorkerLost as lost:
            self._outcome = lost

    def _settle(self) -> None:
        if self._early is not None and self._outcome is None:
            try:
                self._outcome = self._device.finish()
            except (WorkerLost, Unsupported) as error:
                self._outcome = error

    def begin(self, scene: Scene, fresh: bool) -> None:
        self._is_claimed = scene is self._early
        if not self._is_claimed:
            self._settle()
            self._device.begin(scene, fresh)

    def finish(self) -> Observation:
        if not self._is_claimed:
            return self._device.finish()
        self._settle()
        outcome, self._early, self._outcome = self._outcome, None, None
        if isinstance(outcome, Exception):
            raise outcome
        assert outcome is not None
        return outcome

    def restart(self) -> None:
        self._settle()
        self._device.restart()
