"""A scene as a job for the worker."""

from dataclasses import replace
from functools import lru_cache

from glpoint.conformance.harness.framebuffer import as_drawn, reads_floats, target_of
from glpoint.conformance.harness.lowering import Lowering
from glpoint.conformance.harness.process import encode
from glpoint.conformance.harness.reuse import plan_reuse, trial_commands
from glpoint.conformance.harness.worker.protocol import Handover, Job
from glpoint.reference.commands import FramebufferKind, Scene
from glpoint.reference.formats import Format
from glpoint.reference.limits import Limits

_TRIAL_SIDE = 32


def make_job(scene: Scene, limits: Limits, fresh: bool) -> Job:
    scene = as_drawn(scene, limits)
    lowering = Lowering(scene, limits)
    job = _job(scene, limits, lowering)
    if fresh or not (reuse := plan_reuse(scene, limits)):
        return job
    state, undoing = reuse
    size = scene.width, scene.height
    trial = _trial(limits, size, scene.framebuffer, scene.samples, scene.format)
    return job._replace(handover=Handover(trial, state, list(lowering.undo(undoing))))


def _job(scene: Scene, limits: Limits, lowering: Lowering) -> Job:
    floats = reads_floats(scene)
    return Job(
        target_of(scene, limits),
        {slot: list(calls) for slot, calls in lowering.setup.items()},
        list(lowering.body),
        lowering.frames,
        scene.width * scene.height * (16 if floats else 4),
        floats=floats,
        samples=scene.samples,
    )


@lru_cache(maxsize=256)
def _trial(
    limits: Limits,
    size: tuple[int, int],
    framebuffer: FramebufferKind,
    samples: int,
    layout: Format,
) -> bytes:
    width, height = size
    commands = tuple(trial_commands(limits.api, width, height))
    whole = Scene(limits.api, commands, width, height, framebuffer, samples, "", *layout)
    corner = replace(whole, width=min(_TRIAL_SIDE, width), height=min(_TRIAL_SIDE, height))
    # The framebuffer is made whole, and only its corner is read.
    making, reading = _job(whole, limits, Lowering(whole, limits)), Lowering(corner, limits)
    job = _job(corner, limits, reading)
    body = job.body + reading.undo([])
    return encode(job._replace(target=making.target, setup=making.setup, body=body))
