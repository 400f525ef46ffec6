"""An open driver: it runs scenes in a worker, and starts another when that one is lost."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from glpoint.conformance.harness.drivers import Driver, DriverError
from glpoint.conformance.harness.framebuffer import surface_of
from glpoint.conformance.harness.jobs import make_job
from glpoint.conformance.harness.observation import Observation
from glpoint.conformance.harness.process import Worker, WorkerLost
from glpoint.conformance.harness.worker.protocol import STARTED, Job, Reply
from glpoint.conformance.running.options import DEFAULT_TIMEOUT
from glpoint.reference.commands import Scene
from glpoint.reference.limits import APIS, Limits, Unsupported

_LEAST_START_TIMEOUT = 10.0  # a short limit on cases must not mistake a slow start for a hang
_START_ATTEMPTS = 3
_SCENES_A_WORKER = 1500  # a worker grows with each context that it has had


@dataclass(frozen=True)
class Strings:
    vendor: str
    renderer: str
    version: str


@dataclass(eq=False)
class Ticket:
    """A scene's place in the queue."""

    scene: Scene
    job: Job
    sent_to: Worker | None = None
    outcome: Observation | WorkerLost | Unsupported | None = None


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
        self._hands_over = True
        self._queue: deque[Ticket] = deque()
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
                self._scenes_run = 0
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
            raise self.driver.error(f"no API is usable: {reasons}", self._start().end())
        self.driver.check_renderer(self.identity.renderer)

    @property
    def identity(self) -> Strings:
        return next(iter(self.strings.values()))

    def software_devices(self) -> list[bool]:
        try:
            return list(self._ask("devices"))
        except WorkerLost:
            return []

    def submit(self, scene: Scene, fresh: bool) -> Ticket:
        """Queues a scene. Whatever it does, even a crash, is kept for `collect`."""
        ticket = Ticket(scene, make_job(scene, self.limits[scene.api], fresh))
        self._queue.append(ticket)
        if self._worker:
            self._send_queue(self._worker)
        return ticket

    def _send_queue(self, worker: Worker) -> None:
        for ticket in self._queue:
            if ticket.sent_to is not worker:
                ticket.sent_to, job = worker, ticket.job
                worker.send(job if self._hands_over else job._replace(handover=None), self._timeout)

    def collect(self, ticket: Ticket) -> Observation:
        while ticket.outcome is None:
            self._settle_oldest()
        if isinstance(ticket.outcome, Exception):
            raise ticket.outcome
        return ticket.outcome

    def _settle_oldest(self) -> None:
        ticket, is_started = self._queue[0], False
        if self._scenes_run >= _SCENES_A_WORKER:
            self._replace_worker()
        try:
            with self._talking() as worker:
                self._send_queue(worker)
                is_started = worker.receive(self._timeout) == STARTED
                ticket.outcome = self._observe(worker, ticket)
        except (WorkerLost, Unsupported) as error:
            if not is_started and self._hands_over and ticket.job.handover:
                self._hands_over = False  # no case may be blamed for what the trial did
                return
            ticket.outcome = error
        self._queue.popleft()

    def _observe(self, worker: Worker, ticket: Ticket) -> Observation:
        scene = ticket.scene
        reply: Reply = worker.receive(self._timeout)
        frames = np.empty((ticket.job.frames, scene.height, scene.width, 4), np.uint8)
        worker.receive_into(frames.reshape(-1).data, self._timeout)
        self._scenes_run += 1
        answers = {key: value for key, value in reply.values.items() if isinstance(key, int)}
        return Observation(reply.errors, answers, frames, surface_of(reply, scene), reply.log)

    def begin(self, scene: Scene, fresh: bool) -> None:
        self._begun = self.submit(scene, fresh)

    def finish(self) -> Observation:
        return self.collect(self._begun)

    def restart(self) -> None:
        """Scenes that are under way finish first, so that the next has the new worker to itself."""
        while self._queue:
            self._settle_oldest()
        if self._worker:  # after a crash or a hang the next one is new anyway
            self._replace_worker()

    def _replace_worker(self) -> None:
        """One restart is seldom alone, so the worker after the next gets ready meanwhile."""
        if self._worker is not None:
            self._worker.end()
            self._worker = None
        self._start()
        self._spare = self._spawn()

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
