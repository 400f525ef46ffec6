"""When one scene may inherit another's context, and how the context is put back first.

A new context costs more than most scenes. So a scene hands its context on, but only to one that
touches exactly the same pieces of state: a piece that a faulty driver fails to put back can
then spoil no case that does not test that piece anyway.
"""

import math

import numpy as np

from glpoint.reference.commands import FIXED_ONE, Command, Scene, call
from glpoint.reference.enums import GL
from glpoint.reference.limits import Limits

_LEAVE_NOTHING = {"positions", "shader_sizes", "glDrawArrays", "glDrawElements", "read"}
_LEAVE_NOTHING |= {"glBegin", "glVertex4f", "glEnd", "glScissor"}
_NAMED_BY_FIRST_ARGUMENT = ("glEnable", "glDisable", "glPointParameter")


def plan_reuse(scene: Scene, limits: Limits) -> tuple[str, list[Command]] | None:
    """A key for the state touched, and the commands that undo it; None if none can."""
    touched = set()
    for name, args in scene.commands:
        if name.startswith(_NAMED_BY_FIRST_ARGUMENT):
            touched.add((name, args[:1]))
        elif name not in _LEAVE_NOTHING:
            touched.add((name, args if name == "program" else ()))
    # The objects that a scene needs are made with its context.
    buffers = {
        (name, args[-1])
        for name, args in scene.commands
        if name in ("positions", "glDrawElements", "shader_sizes") and isinstance(args[-1], str)
    }
    undo = []
    for name, args in sorted(touched):
        if (commands := _undo(name, args, scene, limits)) is None:
            return None
        undo += commands
    target = (scene.api, scene.width, scene.height, scene.framebuffer, scene.samples)
    return repr((target, sorted(touched), sorted(buffers))), undo


def _undo(name: str, args: tuple[int, ...], scene: Scene, limits: Limits) -> list[Command] | None:
    whole = (0, 0, scene.width, scene.height)
    match name:
        case "glPointSize":
            return [call(name, 1.0)]
        case "glPointSizex":
            return [call(name, FIXED_ONE)]
        case "glEnable" | "glDisable" if args[0] != GL.TEXTURE_2D:
            switch = call("glEnable" if args[0] == GL.MULTISAMPLE else "glDisable", *args)
            return [switch] + [call("glScissor", *whole)] * (args[0] == GL.SCISSOR_TEST)
        case "glPointParameterf" | "glPointParameterfv":
            initial = _initial_parameter(args[0], limits)
            return None if initial is None else [call("glPointParameterfv", args[0], initial)]
        case "ortho" | "frustum" | "projection" | "modelview":
            return [call("modelview" if name == "modelview" else "projection", np.eye(4))]
        case "color" | "colors":
            return [call("color", 255, 255, 255, 255)]
        case "glViewport":
            return [call(name, *whole)]
        case "program":
            return [call("fixed_function")] * limits.has("fixed_function")
    return None


def _initial_parameter(name: int, limits: Limits) -> tuple[float, ...] | None:
    largest = max(limits.aliased_sizes.most_max, limits.smooth_sizes.most_max)
    initial: dict[int, tuple[float, ...] | None] = {
        GL.POINT_SIZE_MIN: (0.0,),
        GL.POINT_SIZE_MAX: (largest,) if math.isfinite(largest) else None,
        GL.POINT_FADE_THRESHOLD_SIZE: (1.0,),
        GL.POINT_DISTANCE_ATTENUATION: (1.0, 0.0, 0.0),
    }
    return initial.get(name)
