"""A scene as a job for the worker."""

from functools import lru_cache

from glpoint.conformance.harness.lowering import FRAMEBUFFER, Lowering
from glpoint.conformance.harness.reuse import plan_reuse, trial_scene
from glpoint.conformance.harness.worker.protocol import Handover, Job, Target
from glpoint.reference.commands import Scene
from glpoint.reference.limits import Limits


def make_job(scene: Scene, limits: Limits, fresh: bool) -> Job:
    lowering = Lowering(scene, limits)
    samples = scene.samples if scene.framebuffer == "default" else 0
    job = _job(Target(scene.api, scene.width, scene.height, samples), scene, lowering)
    if fresh or not (reuse := plan_reuse(scene, limits)):
        return job
    state, undoing = reuse
    trial = _trial_job(job.target, scene.framebuffer, scene.samples, limits)
    # The framebuffer is the scene's, and larger than the part that the trial reads.
    trial = trial._replace(setup=trial.setup | {FRAMEBUFFER: job.setup[FRAMEBUFFER]})
    framebuffer = repr((job.target, scene.framebuffer, scene.samples))
    return job._replace(handover=Handover(framebuffer, state, list(lowering.undo(undoing)), trial))


def _job(target: Target, scene: Scene, lowering: Lowering) -> Job:
    setup = {slot: list(calls) for slot, calls in lowering.setup.items()}
    return Job(target, setup, list(lowering.body), lowering.frames, scene.width * scene.height * 4)


@lru_cache(maxsize=64)
def _trial_job(target: Target, framebuffer: str, samples: int, limits: Limits) -> Job:
    scene = trial_scene(target.api, target.width, target.height, framebuffer, samples)
    lowering = Lowering(scene, limits)
    job = _job(target, scene, lowering)
    return job._replace(body=job.body + lowering.undo([]))
