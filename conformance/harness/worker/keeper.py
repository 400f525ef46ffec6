"""Keeps used contexts, and hands one on only if it still draws as a new one does."""

from typing import NamedTuple

from glpoint.conformance.harness.worker.context import Context
from glpoint.conformance.harness.worker.executor import Executor, Outcome
from glpoint.conformance.harness.worker.protocol import Call, Job

_MOST_KEPT, _MOST_PIXELS_KEPT = 24, 8 << 20


class _Kept(NamedTuple):
    context: Context
    undo: list[Call]
    pixels: int


class Keeper:
    def __init__(self, executor: Executor) -> None:
        self._executor = executor
        self._kept: dict[tuple[str, str], _Kept] = {}
        self._as_new: dict[str, bytes] = {}

    def take(self, job: Job) -> Context | None:
        if job.handover is None or job.handover.key not in self._kept:
            return None
        context, undo, _ = self._kept.pop(job.handover.key)
        trial, framebuffer = job.handover.trial, job.handover.framebuffer
        if framebuffer not in self._as_new:
            new = self._executor.run(trial)
            self._as_new[framebuffer] = bytes(new.pixels)
            new.contexts[0].destroy()
        used = self._executor.run(trial._replace(body=undo + trial.body), context)
        if not used.errors and bytes(used.pixels) == self._as_new[framebuffer]:
            return context
        context.destroy()
        return None

    def put_away(self, job: Job, outcome: Outcome) -> None:
        """Keeps or destroys the job's contexts."""
        spent = outcome.contexts
        if job.handover and not outcome.errors:
            pixels = job.target.width * job.target.height
            self._kept[job.handover.key] = _Kept(spent.pop(), job.handover.undo, pixels)
        while self._is_crowded():
            spent.append(self._kept.pop(next(iter(self._kept))).context)
        for context in spent:
            context.destroy()

    def _is_crowded(self) -> bool:
        pixels = sum(kept.pixels for kept in self._kept.values())
        return len(self._kept) > _MOST_KEPT or pixels > _MOST_PIXELS_KEPT
