"""Keeps the driver drawing the scenes to come while earlier ones are judged."""

from collections import deque
from collections.abc import Sequence

from glpoint.conformance.harness.lane import Lane, Ticket
from glpoint.conformance.harness.observation import Observation
from glpoint.conformance.running.script import Script
from glpoint.conformance.suite.case import Case
from glpoint.reference.commands import Scene

CASES_AHEAD = 60
_BYTES_AHEAD = 48 << 20
_SCENES_AT_ONCE = 4  # so that the first results do not wait for the queue to fill


class Lookahead:
    """A Device."""

    def __init__(self, lane: Lane) -> None:
        self._lane, self.limits = lane, lane.limits
        self._scripts: deque[Script] = deque()
        self._early: dict[Scene, Ticket] = {}

    def script(self, case: Case, upcoming: Sequence[Case]) -> Script:
        """That of the case to run now. What was begun for cases before it is dropped."""
        scripts = self._scripts
        while scripts and scripts[0].case is not case:
            for expectation in scripts.popleft().waiting:
                self._early.pop(expectation.scene, None)
        coming = [case, *upcoming][len(scripts) :]
        scripts.extend(Script(each, self.limits[each.api]) for each in coming)
        return scripts[0]

    def _read_ahead(self) -> None:
        room = _BYTES_AHEAD - sum(ticket.job.pixel_bytes for ticket in self._early.values())
        scenes = _SCENES_AT_ONCE
        for script in self._scripts:
            while room > 0 and scenes and (expectation := script.read_ahead()):
                ticket = self._lane.submit(expectation.scene, script.case.fresh)
                self._early[expectation.scene] = ticket
                room, scenes = room - ticket.job.pixel_bytes, scenes - 1

    def begin(self, scene: Scene, fresh: bool) -> None:
        is_early = scene in self._early
        self._begun = self._early.pop(scene) if is_early else self._lane.submit(scene, fresh)

    def finish(self) -> Observation:
        self._read_ahead()
        return self._lane.collect(self._begun)
