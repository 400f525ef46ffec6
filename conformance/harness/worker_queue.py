"""A queue of scenes for one worker, which is replaced whenever it is lost."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from typing import Any

from glpoint.conformance.harness.drivers import Driver
from glpoint.conformance.harness.framebuffer import surface_of
from glpoint.conformance.harness.jobs import make_job
from glpoint.conformance.harness.observation import Observation
from glpoint.conformance.harness.process import WorkerLost, WorkerProcess
from glpoint.conformance.harness.worker.protocol import Job
from glpoint.reference.commands import Scene
from glpoint.reference.features import Api
from glpoint.reference.limits import Limits, Unsupported

_LEAST_START_TIMEOUT = 10.0  # a short limit on cases must not mistake a slow start for a hang
_START_ATTEMPTS = 3
# A worker grows with each context that it has had. A driver that starts large must still get on.
_MOST_MEGABYTES, _LEAST_SCENES = 340, 100


@dataclass(eq=False)
class Ticket:
    """A scene's place in the queue."""

    scene: Scene
    job: Job
    sent_to: WorkerProcess | None = None
    outcome: Observation | WorkerLost | Unsupported | None = None


class WorkerQueue:
    """A Device. Wherever it needs a worker and none will start, it raises DriverError."""

    def __init__(self, driver: Driver, timeout: float, limits: dict[Api, Limits]) -> None:
        self.driver, self.timeout, self.limits = driver, timeout, limits
        self.opened = ""  # how the driver was reached
        self._start_timeout = max(timeout, _LEAST_START_TIMEOUT)
        self._worker: WorkerProcess | None = None
        self._spare: WorkerProcess | None = None
        self._in_doubt = False
        self._hands_over = True
        self._scenes_run = 0
        self._megabytes = 0.0  # that the worker held after its last scene
        self._queue: dict[int, Ticket] = {}  # by turn
        self._turns = count(1)

    def _spawn(self) -> WorkerProcess:
        return WorkerProcess(self.driver)

    def _start(self, attempts: int = _START_ATTEMPTS) -> WorkerProcess:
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
                    tries = f" (tried {attempt} times)" if attempt > 1 else ""
                    raise self.driver.error(f"{lost}{tries}", lost.log) from None
        assert self._worker is not None
        return self._worker

    def _prove_recovery(self, worker: WorkerProcess) -> None:
        """A GPU that is gone for good must end the run, and not crash each case in turn."""
        worker.send(next(iter(self.limits)))
        if isinstance(refusal := worker.receive(self._start_timeout), str):
            raise WorkerLost(refusal, worker.end())
        self._in_doubt = False

    @contextmanager
    def _talking(self) -> Iterator[WorkerProcess]:
        worker = self._start()
        try:
            yield worker
        except WorkerLost:
            self._worker, self._in_doubt = None, bool(self.limits)
            raise

    def _ask(self, request: str) -> Any:
        with self._talking() as worker:
            worker.send(request)
            return worker.receive(self._start_timeout)

    def submit(self, scene: Scene, fresh: bool, urgent: bool = False) -> Ticket:
        """Whatever the scene does, even a crash, is kept for `collect`."""
        ticket = Ticket(scene, make_job(scene, self.limits[scene.api], fresh))
        turn = next(self._turns)
        self._queue[-turn if urgent else turn] = ticket
        if self._worker:
            self._send_queue(self._worker)
        return ticket

    def _send_queue(self, worker: WorkerProcess) -> None:
        for turn, ticket in self._queue.items():
            if ticket.sent_to is not worker:
                ticket.sent_to, job = worker, ticket.job
                worker.send(job if self._hands_over else job._replace(handover=None), turn)

    def collect(self, ticket: Ticket) -> Observation:
        while ticket.outcome is None:
            self._settle_next()
        if isinstance(ticket.outcome, Exception):
            raise ticket.outcome
        return ticket.outcome

    def _settle_next(self) -> None:
        if self._megabytes > _MOST_MEGABYTES and self._scenes_run >= _LEAST_SCENES:
            self.restart()
        turn = None
        try:
            with self._talking() as worker:
                self._send_queue(worker)
                turn = worker.receive(self.timeout).turn
                self._queue[turn].outcome = self._observe(worker, self._queue[turn])
        except (WorkerLost, Unsupported) as error:
            if turn is None and self._hands_over:
                self._hands_over = False  # no case may be blamed for what a trial did
                return
            turn = turn or min(self._queue)
            self._queue[turn].outcome = error
        del self._queue[turn]

    def _observe(self, worker: WorkerProcess, ticket: Ticket) -> Observation:
        scene, (reply, pixels) = ticket.scene, worker.receive(self.timeout)
        self._scenes_run += 1
        self._megabytes = reply.megabytes
        if reply.unavailable:
            raise Unsupported(reply.unavailable)
        frames = pixels.reshape(ticket.job.frames, scene.height, scene.width, 4)
        answers = {key: value for key, value in reply.values.items() if isinstance(key, int)}
        return Observation(reply.errors, answers, frames, surface_of(reply, scene), reply.log)

    def begin(self, scene: Scene, fresh: bool) -> None:
        self._begun = self.submit(scene, fresh, urgent=True)

    def finish(self) -> Observation:
        return self.collect(self._begun)

    def restart(self, prove: bool = False) -> None:
        """Scenes in the queue go to the new worker. With `prove`, it must first show life."""
        if self._worker is not None:
            self._worker.end()
        self._worker, self._in_doubt = None, self._in_doubt or prove
        self._start()
        self._spare = self._spawn()  # one restart is seldom alone

    def close(self) -> None:
        for worker in (self._worker, self._spare):
            if worker is not None:
                worker.end()
        self._worker = self._spare = None
