"""Tells a steady failure from a flake, in a worker other than the one that showed it."""

from glpoint.conformance.harness.probing import OpenDriver
from glpoint.conformance.harness.process import WorkerLost
from glpoint.conformance.harness.worker_queue import Ticket, WorkerQueue
from glpoint.conformance.running.runner import CaseRun
from glpoint.conformance.suite.case import Case
from glpoint.reference.commands import Scene
from glpoint.reference.limits import Unsupported
from glpoint.reports.results import CaseResult

_MOST_SCENES_REDRAWN = 2

Redrawing = list[tuple[Ticket, bytes]]  # each with the digest of what was observed at first


class Rechecker:
    def __init__(self, opened: OpenDriver) -> None:
        self._queue = WorkerQueue(opened.driver, opened.timeout, opened.limits)
        self._redrawn_cases, self._next_renewal = 0, 1

    def close(self) -> None:
        self._queue.close()

    def redraw(self, case: Case, failed_scenes: list[tuple[Scene, bytes]]) -> Redrawing:
        """Returns at once.

        A driver with many faults cannot have a new worker for each. It gets one for the 1st, 4th,
        16th and so on, so a failure that spoils both workers for good still comes to light.
        """
        self._redrawn_cases += 1
        if self._redrawn_cases == self._next_renewal:
            self._next_renewal *= 4
            self._queue.restart()
        return [
            (self._queue.submit(scene, case.fresh), digest)
            for scene, digest in failed_scenes[:_MOST_SCENES_REDRAWN]
        ]

    def is_repeated(self, redrawing: Redrawing) -> bool:
        """Whether every error, answer and pixel is the same, so that nothing needs judging."""
        alike = []
        for ticket, digest in redrawing:
            try:
                alike.append(self._queue.collect(ticket).digest() == digest)
            except (WorkerLost, Unsupported):
                alike.append(False)
        return bool(alike) and all(alike)

    def rerun(self, case: Case, after_loss: bool) -> CaseResult:
        """The whole case, in a new worker."""
        self._queue.restart(prove=after_loss)
        return CaseRun(self._queue, case, explain=False).result
