"""When one scene may inherit another's context, which costs less than a new one.

What the first scene set is put back, and the context must then draw a trial picture exactly as a
new one does. That picture cannot show every piece of state. So the two scenes must also touch
the same ones of the rest: a piece that a faulty driver fails to put back can then spoil no case
that does not test that piece anyway.

Nothing undoes the size array or the sprite origin: real drivers draw those differently in a used
context, and can even come out right by chance.
"""

import math
from typing import Any

import numpy as np

from glpoint.reference.commands import FIXED_ONE, SIGNATURES, Command, Scene, call
from glpoint.reference.enums import GL, Primitive
from glpoint.reference.limits import Limits

Piece = tuple[str, tuple[Any, ...]]  # a command, and the argument that names its state

_LEAVE_NOTHING = {"positions", "shader_sizes", "glDrawArrays", "glDrawElements", "read"}
_LEAVE_NOTHING |= {"glBegin", "glVertex4f", "glEnd", "begin_count", "end_count"}
_NAMED = {"glEnable", "glDisable", *(name for name in SIGNATURES if "PointParameter" in name)}
_MATRICES = ("ortho", "frustum", "projection", "modelview")
_SHOWN_BY_TRIAL = {
    *("glPointSize", "glPointSizex", "color", "colors", "glViewport", "glScissor", *_MATRICES),
    *(GL.POINT_SMOOTH, GL.POINT_SPRITE, GL.MULTISAMPLE, GL.SCISSOR_TEST),
    *(GL.POINT_SIZE_MIN, GL.POINT_FADE_THRESHOLD_SIZE, GL.POINT_DISTANCE_ATTENUATION),
}
_PUT_BACK_BY = {
    "glPointSize": (1.0,),
    "glPointSizex": (FIXED_ONE,),
    "glDepthFunc": (GL.LESS,),
    "stencil": (GL.ALWAYS, 0, GL.KEEP),
    "glCullFace": (GL.BACK,),
    "glPolygonMode": (GL.FRONT_AND_BACK, GL.FILL),
    "glHint": (GL.POINT_SMOOTH_HINT, GL.DONT_CARE),
    "clip_plane": (0.0, 0.0, 0.0, 0.0),
}
_TELLING_SIZE, _FAR = 14.625, 2048


def plan_reuse(scene: Scene, limits: Limits) -> tuple[str, list[Command]] | None:
    """The state that an heir must touch too, and the commands that undo the scene, if any can."""
    if limits.lite or not limits.has("arrays"):
        return None
    pieces = {(name, args[:1] if name in _NAMED else ()) for name, args in scene.commands}
    touched = sorted(piece for piece in pieces if piece[0] not in _LEAVE_NOTHING)
    undo = []
    for piece in touched:
        if (commands := _undo(piece, scene, limits)) is None:
            return None
        undo += commands
    unseen = {args[0] if args else name for name, args in touched} - _SHOWN_BY_TRIAL
    return " ".join(sorted(map(str, unseen))), undo


def _undo(piece: Piece, scene: Scene, limits: Limits) -> list[Command] | None:
    name, args = piece
    match name:
        case _ if name in _PUT_BACK_BY:
            return [call(name, *_PUT_BACK_BY[name])]
        case "glEnable" | "glDisable" if args[0] != GL.TEXTURE_2D:
            return [call("glEnable" if args[0] == GL.MULTISAMPLE else "glDisable", *args)]
        case _ if name.startswith("glPointParameter"):
            initial = _initial_parameter(args[0], limits)
            return None if initial is None else [call("glPointParameterfv", args[0], initial)]
        case _ if name in _MATRICES:
            return [call("modelview" if name == "modelview" else "projection", np.eye(4))]
        case "color" | "colors":
            return [call("color", 255, 255, 255, 255)]
        case "glViewport" | "glScissor":
            return [call(name, 0, 0, scene.width, scene.height)]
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


def trial_commands(api: str, width: int, height: int) -> list[Command]:
    """Three points in the lower left corner. They leave the state as they found it.

    The first is drawn as things stand. No two rules draw the second alike, and it is so far away
    that the slightest attenuation shows. The third has the size put back.
    """
    places = [(3.3, 3.8, 0), (16.1, 16.8, _FAR / 2), (28.3, 28.8, 0)]
    clip = [(2 * x / width - 1, 2 * y / height - 1, z, 1) for x, y, z in places]
    commands = [call("positions", np.array(clip), "client")]
    if api == "gles2":
        commands += [call("program", "vertex", "sized", "color")]
        commands += [call("shader_sizes", np.array([1, _TELLING_SIZE, 1]))]
    elif api == "glcore":
        commands += [call("program", "vertex", "unsized", "color")]
    commands += [call("glDrawArrays", Primitive.POINTS, 0, 1)]
    for number, size, depth in ((1, _TELLING_SIZE, _FAR), (2, 1.0, 1)):
        commands += [call("glPointSize", size)] * (api != "gles2")
        commands += [call("projection", np.diag([1, 1, 1 / depth, 1]))]
        commands += [call("glDrawArrays", Primitive.POINTS, number, 1)]
    return [*commands, call("read")]
