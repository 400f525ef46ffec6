"""Keeps the driver drawing the scenes to come while earlier ones are judged."""

from collections import deque
from collections.abc import Sequence
from itertools import dropwhile

from glpoint.conformance.harness.observation import Observation
from glpoint.conformance.harness.session import Session, Ticket
from glpoint.conformance.running.script import Script
from glpoint.conformance.suite.case import Case
from glpoint.reference.commands import Scene

CASES_AHEAD = 12
_BYTES_AHEAD = 12 << 20


class Lookahead:
    """A Device."""

    def __init__(self, session: Session) -> None:
        self._session, self.limits = session, session.limits
        self._scripts: deque[Script] = deque()
        self._unread: deque[Script] = deque()
        self._early: dict[Scene, tuple[Script, Ticket]] = {}

    def script(self, case: Case, upcoming: Sequence[Case]) -> Script:
        """That of the case to run now. What was begun for cases before it is dropped."""
        scripts = deque(dropwhile(lambda script: script.case is not case, self._scripts))
        self._unread = deque(script for script in self._unread if script in scripts)
        self._early = {scene: both for scene, both in self._early.items() if both[0] in scripts}
        for coming in [case, *upcoming][len(scripts) :]:
            scripts.append(Script(coming, self.limits[coming.api]))
            self._unread.append(scripts[-1])
        self._scripts = scripts
        return scripts[0]

    def _read_ahead(self) -> None:
        jobs = (ticket.job for _, ticket in self._early.values())
        room = _BYTES_AHEAD - sum(job.frames * job.frame_bytes for job in jobs)
        while self._unread and room > 0:
            script = self._unread[0]
            if (expectation := script.read_ahead()) is None:
                self._unread.popleft()
                continue
            ticket = self._session.submit(expectation.scene, script.case.fresh)
            self._early[expectation.scene] = script, ticket
            room -= ticket.job.frames * ticket.job.frame_bytes

    def begin(self, scene: Scene, fresh: bool) -> None:
        early = self._early.pop(scene, None)
        self._begun = early[1] if early else self._session.submit(scene, fresh)

    def finish(self) -> Observation:
        self._read_ahead()
        return self._session.collect(self._begun)

    def restart(self) -> None:
        self._session.restart()
