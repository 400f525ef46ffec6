"""An open driver: it runs scenes in a worker, and starts another when that one is lost."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from glpoint.conformance.harness import framebuffer
from glpoint.conformance.harness.drivers import Driver, DriverError
from glpoint.conformance.harness.lowering import Lowering
from glpoint.conformance.harness.observation import Observation
from glpoint.conformance.harness.process import Worker, WorkerLost
from glpoint.conformance.harness.reuse import plan_reuse
from glpoint.conformance.harness.worker.protocol import Job, Reply, Target
from glpoint.conformance.running.options import DEFAULT_TIMEOUT
from glpoint.reference.commands import BACKGROUND, Scene
from glpoint.reference.enums import GL
from glpoint.reference.limits import APIS, Limits, Unsupported
from glpoint.reference.shapes import Surface

_LEAST_START_TIMEOUT = 10.0  # a short limit on cases must not mistake a slow start for a hang
_START_ATTEMPTS = 3
_SCENES_A_WORKER = 1500  # a worker grows with each context that it has had


@dataclass(frozen=True)
class Strings:
    vendor: str
    renderer: str
    version: str


class Session:
    """Raises DriverError if the driver has no usable API."""

    def __init__(self, driver: Driver, timeout: float = DEFAULT_TIMEOUT) -> None:
        self.driver, self._timeout = driver, timeout
        self._start_timeout = max(timeout, _LEAST_START_TIMEOUT)
        self.limits: dict[str, Limits] = {}
        self.strings: dict[str, Strings] = {}
        self.missing: dict[str, str] = {}  # why an API is not there
        self.opened = ""
        self.notice = ""  # what the user should know about the choice of this driver
        self._worker: Worker | None = None
        self._spare: Worker | None = None
        self._in_doubt = False
        self._scenes_run = 0
        self._lacking: Unsupported | None = None
        try:
            self._start(attempts=1)
            for api in APIS:
                self._probe(api)
            self._check_usable()
        except BaseException:
            self.close()
            raise

    def _spawn(self) -> Worker:
        return Worker(self.driver.worker_environment(), self.driver.opening())

    def _start(self, attempts: int = _START_ATTEMPTS) -> Worker:
        for attempt in range(1, attempts + 1):
            if self._worker is not None:
                break
            try:
                self._worker, self._spare = self._spare or self._spawn(), None
                self.opened = self._worker.receive(self._start_timeout)
                if self._in_doubt:
                    self._prove_recovery(self._worker)
            except WorkerLost as lost:
                self._worker = None
                if attempt == attempts or lost.timed_out:
                    tries = f" (tried {attempt} times)" * (attempt > 1)
                    raise self.driver.error(f"{lost}{tries}", lost.log) from None
        assert self._worker is not None
        return self._worker

    def _prove_recovery(self, worker: Worker) -> None:
        """A GPU that is gone for good must end the run, and not crash each case in turn."""
        worker.send(next(iter(self.limits)), self._start_timeout)
        if isinstance(refusal := worker.receive(self._start_timeout), str):
            raise WorkerLost(refusal, worker.end())
        self._in_doubt = False

    @contextmanager
    def _talking(self) -> Iterator[Worker]:
        worker = self._start()
        try:
            yield worker
        except WorkerLost:
            self._worker, self._in_doubt = None, bool(self.limits)
            raise

    def _ask(self, request: str) -> Any:
        with self._talking() as worker:
            worker.send(request, self._start_timeout)
            return worker.receive(self._start_timeout)

    def _probe(self, api: str) -> None:
        try:
            reply = self._ask(api)
        except WorkerLost as lost:
            # Passing over an API that crashes would hide the worst fault of all.
            raise self.driver.error(f"while opening {api}, {lost}", lost.log) from None
        if isinstance(reply, str):
            self.missing[api] = reply
        else:
            self.limits[api] = Limits(**reply.pop("limits"))
            self.strings[api] = Strings(**reply)

    def _check_usable(self) -> None:
        if not self.limits:
            reasons = "; ".join(dict.fromkeys(self.missing.values()))
            raise self.driver.error(f"no API is usable: {reasons}", self._start().take_log())
        self.driver.check_renderer(self.identity.renderer)

    @property
    def identity(self) -> Strings:
        return next(iter(self.strings.values()))

    def software_devices(self) -> list[bool]:
        try:
            return list(self._ask("devices"))
        except WorkerLost:
            return []

    def begin(self, scene: Scene, fresh: bool) -> None:
        limits = self.limits[scene.api]
        try:
            lowering = Lowering(scene, limits)
        except Unsupported as reason:
            self._lacking = reason  # callers learn of every unusable framebuffer from finish
            return
        reuse = None if fresh else plan_reuse(scene, limits)
        samples = scene.samples if scene.framebuffer == "default" else 0
        job = Job(
            Target(scene.api, scene.width, scene.height, samples),
            list(lowering.setup),
            list(lowering.body),
            lowering.frames,
            reuse and reuse[0],
            list(lowering.undo(reuse[1])) if reuse else [],
        )
        self._scene, self._frames = scene, lowering.frames
        self._scenes_run += 1
        if self._scenes_run % _SCENES_A_WORKER == 0:
            self.restart()
        with self._talking() as worker:
            worker.send(job, self._timeout)

    def finish(self) -> Observation:
        lacking, self._lacking = self._lacking, None
        if lacking:
            raise lacking
        scene = self._scene
        frames = np.empty((self._frames, scene.height, scene.width, 4), np.uint8)
        with self._talking() as worker:
            reply: Reply = worker.receive(self._timeout)
            worker.receive_into(frames.reshape(-1).data, self._timeout)
        answers = {key: value for key, value in reply.values.items() if isinstance(key, int)}
        try:
            surface = _surface(reply, scene)
        except Unsupported:
            self.restart()  # the context must not be handed on as a good one
            raise
        return Observation(reply.errors, answers, frames, surface, worker.take_log())

    def restart(self) -> None:
        """One restart is seldom alone, so the worker after the next gets ready meanwhile."""
        if self._worker is not None:
            self._worker.end()
            self._worker = None
        self._start()
        try:
            self._spare = self._spawn()
        except WorkerLost:
            self._spare = None

    def close(self) -> None:
        for worker in (self._worker, self._spare):
            if worker is not None:
                worker.end()
        self._worker = self._spare = None

    def require(self, api: str) -> Limits:
        if api not in self.limits:
            raise DriverError(f"driver {self.driver.name} has no {api}: {self.missing[api]}")
        return self.limits[api]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def _surface(reply: Reply, scene: Scene) -> Surface:
    values = reply.values
    if values.get(framebuffer.STATUS, (GL.FRAMEBUFFER_COMPLETE,)) != (GL.FRAMEBUFFER_COMPLETE,):
        raise Unsupported("the driver does not accept an RGBA8 framebuffer object of this kind")
    if values.get(framebuffer.READABLE, BACKGROUND) != BACKGROUND:
        raise Unsupported("the driver cannot read back its multisampled default framebuffer")
    samples = int(values.get(framebuffer.SAMPLES, (0,))[0])
    if not 0 <= samples <= 64:
        samples = scene.samples
    positions = [values.get(f"{framebuffer.POSITION} {sample}") for sample in range(samples)]
    known = [(at[0], at[1]) for at in positions if at and all(0 <= part <= 1 for part in at)]
    return Surface(samples, tuple(known) if len(known) == samples else ())
