"""Keeps used contexts, and hands one on only if it still draws as a new one does."""

import pickle
from typing import NamedTuple

from glpoint.conformance.harness.worker.context import Context
from glpoint.conformance.harness.worker.executor import Executor, Outcome
from glpoint.conformance.harness.worker.memory import megabytes_held
from glpoint.conformance.harness.worker.protocol import Call, Job

_MOST_KEPT, _MOST_PIXELS_KEPT = 16, 4 << 20
_MOST_MEGABYTES = 320  # for the whole worker; one context of softpipe takes 130


class _Kept(NamedTuple):
    context: Context
    undo: list[Call]
    pixels: int


class ContextCache:
    def __init__(self, executor: Executor) -> None:
        self._executor = executor
        self._kept: dict[tuple[bytes, str], _Kept] = {}
        self._as_new: dict[bytes, tuple[Job, bytes]] = {}  # each trial, and its picture

    def take(self, job: Job) -> Context | None:
        """None if the job needs a new context. A worker's first job always gets one."""
        handover = job.handover
        if handover is None or not self._kept:
            return None
        if handover.trial not in self._as_new:
            trial = pickle.loads(handover.trial)
            new = self._executor.run(trial)
            self._as_new[handover.trial] = trial, bytes(new.pixels)
            self._keep(job, new.contexts[0], [])
        if handover.key not in self._kept:
            return None
        context, undo, _ = self._kept.pop(handover.key)
        trial, picture = self._as_new[handover.trial]
        used = self._executor.run(trial._replace(body=undo + trial.body), context)
        if not used.errors and bytes(used.pixels) == picture:
            return context
        context.destroy()
        return None

    def put_away(self, job: Job, outcome: Outcome) -> None:
        """Keeps or destroys the job's contexts."""
        if job.handover and not outcome.errors:
            self._keep(job, outcome.contexts.pop(), job.handover.undo)
        for context in outcome.contexts:
            context.destroy()

    def _keep(self, job: Job, context: Context, undo: list[Call]) -> None:
        assert job.handover
        if replaced := self._kept.pop(job.handover.key, None):
            replaced.context.destroy()
        self._kept[job.handover.key] = _Kept(context, undo, job.area)
        while self._is_crowded():
            self._kept.pop(next(iter(self._kept))).context.destroy()

    def _is_crowded(self) -> bool:
        pixels = sum(kept.pixels for kept in self._kept.values())
        if len(self._kept) > _MOST_KEPT or pixels > _MOST_PIXELS_KEPT:
            return True
        return len(self._kept) > 1 and megabytes_held() > _MOST_MEGABYTES
