"""A scene as a job for the worker."""

from dataclasses import replace
from functools import lru_cache

from glpoint.conformance.harness.lowering import Lowering
from glpoint.conformance.harness.process import encode
from glpoint.conformance.harness.reuse import plan_reuse, trial_commands
from glpoint.conformance.harness.worker.protocol import Handover, Job, Target
from glpoint.reference.commands import FramebufferKind, Scene
from glpoint.reference.limits import Limits

_TRIAL_SIDE = 32


def make_job(scene: Scene, limits: Limits, fresh: bool) -> Job:
    lowering = Lowering(scene, limits)
    job = _job(scene, lowering)
    if fresh or not (reuse := plan_reuse(scene, limits)):
        return job
    state, undoing = reuse
    trial = _trial(limits, scene.width, scene.height, scene.framebuffer, scene.samples)
    return job._replace(handover=Handover(trial, state, list(lowering.undo(undoing))))


def _job(scene: Scene, lowering: Lowering) -> Job:
    samples = scene.samples if scene.framebuffer == "default" else 0
    return Job(
        Target(scene.api, scene.width, scene.height, samples),
        {slot: list(calls) for slot, calls in lowering.setup.items()},
        list(lowering.body),
        lowering.frames,
        scene.width * scene.height * 4,
    )


@lru_cache(maxsize=64)
def _trial(
    limits: Limits, width: int, height: int, framebuffer: FramebufferKind, samples: int
) -> bytes:
    commands = tuple(trial_commands(limits.api, width, height))
    whole = Scene(limits.api, commands, width, height, framebuffer, samples)
    corner = replace(whole, width=min(_TRIAL_SIDE, width), height=min(_TRIAL_SIDE, height))
    # The framebuffer is made whole, and only its corner is read.
    making, reading = _job(whole, Lowering(whole, limits)), Lowering(corner, limits)
    job = _job(corner, reading)
    body = job.body + reading.undo([])
    return encode(job._replace(target=making.target, setup=making.setup, body=body))
