"""Keeps the driver drawing the scenes to come while earlier ones are judged."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from glpoint.conformance.harness.observation import Observation
from glpoint.conformance.harness.worker_queue import Ticket, WorkerQueue
from glpoint.conformance.running.runner import expectations_of
from glpoint.conformance.suite.case import Case
from glpoint.reference.commands import Scene
from glpoint.reference.limits import Unsupported
from glpoint.reference.model import Expectation

CASES_AHEAD = 60
_BYTES_AHEAD = 48 << 20
_SCENES_AT_ONCE = 4  # so that the first results do not wait for the queue to fill


@dataclass
class _Upcoming:
    case: Case
    unread: Iterator[Expectation | Unsupported]
    read: deque[Expectation | Unsupported] = field(default_factory=deque)


class Prefetcher:
    """A Device."""

    def __init__(self, queue: WorkerQueue) -> None:
        self._queue, self.limits = queue, queue.limits
        self._cases: deque[_Upcoming] = deque()
        self._submitted: dict[Scene, Ticket] = {}

    def expectations(
        self, case: Case, upcoming: Sequence[Case]
    ) -> Iterator[Expectation | Unsupported]:
        """Those of the case to run now. What was begun for cases before it is dropped."""
        cases = self._cases
        while cases and cases[0].case is not case:
            for dropped in cases.popleft().read:
                if isinstance(dropped, Expectation):
                    self._submitted.pop(dropped.scene, None)
        for each in [case, *upcoming][len(cases) :]:
            cases.append(_Upcoming(each, expectations_of(each, self.limits[each.api])))
        current = cases[0]
        while step := current.read.popleft() if current.read else next(current.unread, None):
            yield step

    def _read_ahead(self) -> None:
        room = _BYTES_AHEAD - sum(ticket.job.pixel_bytes for ticket in self._submitted.values())
        scenes = _SCENES_AT_ONCE
        for upcoming in self._cases:
            while room > 0 and scenes and (step := next(upcoming.unread, None)):
                upcoming.read.append(step)
                if isinstance(step, Expectation):
                    ticket = self._queue.submit(step.scene, upcoming.case.fresh)
                    self._submitted[step.scene] = ticket
                    room, scenes = room - ticket.job.pixel_bytes, scenes - 1

    def begin(self, scene: Scene, fresh: bool) -> None:
        ticket = self._submitted.pop(scene, None)
        self._begun = ticket or self._queue.submit(scene, fresh)

    def finish(self) -> Observation:
        self._read_ahead()
        return self._queue.collect(self._begun)
