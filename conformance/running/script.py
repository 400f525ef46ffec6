"""The scenes of one case, with what the model expects of each."""

from collections import deque
from collections.abc import Iterator

from glpoint.conformance.suite.case import Case
from glpoint.reference.limits import Limits, Unsupported
from glpoint.reference.model import Expectation


class Script:
    """It has those that the context can run. `lacking` says why others were left out."""

    def __init__(self, case: Case, limits: Limits) -> None:
        self.case = case
        self.lacking: list[str] = []
        self._unread = self._expectations(limits)
        self.waiting: deque[Expectation] = deque()  # read ahead, and not yet given

    def _expectations(self, limits: Limits) -> Iterator[Expectation]:
        try:
            for scene in self.case.scenes(limits):
                try:
                    yield Expectation(scene, limits)
                except Unsupported as reason:
                    self.lacking.append(str(reason))
        except Unsupported as reason:
            self.lacking.append(str(reason))

    def read_ahead(self) -> Expectation | None:
        """One more of those that iterating will give."""
        if expectation := next(self._unread, None):
            self.waiting.append(expectation)
        return expectation

    def __iter__(self) -> Iterator[Expectation]:
        while self.waiting or self.read_ahead():
            yield self.waiting.popleft()
