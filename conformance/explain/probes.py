"""New scenes that test a suspected cause: the smallest failing one, with its numbers changed."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from glpoint.conformance.explain.shrink import try_scene
from glpoint.conformance.harness.observation import Device
from glpoint.conformance.judge.verdict import Verdict
from glpoint.reference.commands import FIXED_ONE, Command, Scene, call, matrix_of


class _Change(NamedTuple):
    times: float  # the size
    plus: float
    x: float  # pixels
    y: float
    distance: float  # from the eye, times
    apart: float = 0  # moves the inputs apart, so that one cannot pass for another


# Two keep the size and the place in the pixel, for a fault that needs just those; a third
# keeps the size alone, which tells a wrong size from a shift.
_CHANGES = (
    _Change(1, 0, 1, 2, 1.25),
    _Change(1, 0, -2, 1, 0.875),
    _Change(1, 0, 0.375, 0.5625, 1.125),
    _Change(1.25, 0.375, -0.25, 0.5625, 1.5, 1.25),
    _Change(1, 2, 0.3125, -0.4375, 1, 2.5),
    _Change(0.75, 0.125, 0.625, 0.125, 0.75),
)
_MOST_COMMANDS, _MOST_PIXELS = 200, 1 << 21
_PROJECTIONS = ("ortho", "frustum", "projection")
# Which argument of a command is a size, or a list of them
_SIZES = {"glPointSize": 0, "shader_sizes": 0, "glPointSizePointerOES": 2}
_SIZES |= {"constant_size": 0, "shader_size": 0}


def probe(device: Device, verdict: Verdict, rule: str | None, fresh: bool) -> Iterator[Verdict]:
    """One scene with a picture for each change; or one scene each, if they cannot be joined."""
    scene, reads = verdict.expectation.scene, len(verdict.expectation.reads)
    is_small = len(scene.commands) <= _MOST_COMMANDS
    is_small &= len(_CHANGES) * reads * scene.width * scene.height <= _MOST_PIXELS
    changes = _CHANGES if is_small else _CHANGES[:4]
    variants = [_changed(scene, change) for change in changes]
    joined = tuple(command for variant in variants for command in variant)
    if found := try_scene(device, replace(scene, commands=joined), rule, fresh):
        yield found
    else:
        for variant in variants[:4]:
            if found := try_scene(device, replace(scene, commands=variant), rule, fresh):
                yield found


def _changed(scene: Scene, change: _Change) -> tuple[Command, ...]:
    """The projection undoes the change of distance, so the points stay where they were."""
    is_attenuated = any(name.startswith("glPointParameter") for name, _ in scene.commands)
    distance = change.distance if is_attenuated else 1
    nearer = np.diag([distance, distance, distance, 1.0])
    viewports = [args[2:] for name, args in scene.commands if name == "glViewport"]
    viewport = np.maximum(viewports[-1] if viewports else (scene.width, scene.height), 1)
    move = np.eye(4)
    if is_attenuated:  # or clip z could pass for the distance
        move[2, 2:] = 0.5, 0.5 - change.distance / 4
    move[:2, 3] = 2 * np.array([change.x, change.y]) / viewport

    def changed(command: Command) -> Command:
        name, args = command
        if name in _PROJECTIONS:
            return call("projection", move @ matrix_of(name, args) @ np.linalg.inv(nearer))
        if name == "modelview":
            return call(name, nearer @ matrix_of(name, args))
        if name == "glPointSizex" and 0 < args[0] < 2**29:
            return call(name, int(args[0] * change.times + change.plus * FIXED_ONE))
        if name in _SIZES:
            place, sizes = _SIZES[name], np.asarray(args[_SIZES[name]], np.float32)
            plus = change.plus + (0 if name == "glPointSize" else change.apart)
            sizes = np.where(sizes > 0, sizes * change.times + plus, sizes)
            return Command(
                name, (*args[:place], sizes if sizes.ndim else float(sizes), *args[place + 1 :])
            )
        return command

    start = [call("projection", np.eye(4))]
    if is_attenuated:
        start.append(call("modelview", np.eye(4)))
    return tuple(map(changed, (*start, *scene.commands)))
