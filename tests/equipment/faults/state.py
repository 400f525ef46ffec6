"""The state that a driver holds, kept apart from the reference model that it is to be tried on."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from glpoint.reference.commands import FIXED_ONE, call, matrix_of
from glpoint.reference.enums import GL, Attrib

PARAMETERS = {
    GL.POINT_SIZE_MIN: "minimum",
    GL.POINT_SIZE_MAX: "maximum",
    GL.POINT_FADE_THRESHOLD_SIZE: "threshold",
    GL.POINT_DISTANCE_ATTENUATION: "attenuation",
    GL.POINT_SPRITE_COORD_ORIGIN: "origin",
}
SWITCHES = {
    GL.POINT_SMOOTH: "smooth",
    GL.POINT_SPRITE: "sprite",
    GL.PROGRAM_POINT_SIZE: "program_size",
    GL.MULTISAMPLE: "multisample",
    GL.SCISSOR_TEST: "scissor_test",
    GL.DEPTH_TEST: "depth_test",
    GL.STENCIL_TEST: "stencil_test",
    GL.CLIP_PLANE0: "user_plane",
    GL.CULL_FACE: "culling",
    GL.TEXTURE_2D: "textured",
    GL.LINE_SMOOTH: "line_smooth",
    GL.POLYGON_STIPPLE: "stipple",
    GL.POLYGON_OFFSET_FILL: "polygon_offset",
}
SAVED_BY = {
    Attrib.POINT_BIT: ("size", "smooth", "sprite", "replacing", *PARAMETERS.values()),
    Attrib.ENABLE_BIT: tuple(SWITCHES.values()),
    Attrib.HINT_BIT: ("hint",),
    Attrib.LINE_BIT: ("line_smooth", "line_width"),
}
# Commands whose arguments are kept as they come.
_KEPT = {
    "glViewport": "viewport",
    "glScissor": "scissor",
    "program": "program",
    "positions": "positions",
    "shader_sizes": "shader_sizes",
    "glPointSizePointerOES": "pointer",
}
_IDENTITY = np.eye(4)


@dataclass(frozen=True, eq=False)
class State:
    maximum: float
    viewport: tuple
    scissor: tuple
    size: float = 1.0
    minimum: float = 0.0
    threshold: float = 1.0
    attenuation: tuple = (1.0, 0.0, 0.0)
    origin: int = GL.UPPER_LEFT
    hint: int = GL.DONT_CARE
    unit: int = 0
    replacing: frozenset = frozenset()

    smooth: bool = False
    sprite: bool = False
    program_size: bool = False
    multisample: bool = True
    scissor_test: bool = False
    depth_test: bool = False
    stencil_test: bool = False
    user_plane: bool = False
    culling: bool = False
    textured: bool = False
    line_smooth: bool = False
    stipple: bool = False
    polygon_offset: bool = False
    size_array: bool = False

    projection: Any = None  # None stands for the identity
    modelview: Any = None
    color: tuple = (255, 255, 255, 255)
    colors: Any = None
    line_width: int = 1
    polygon_mode: int = GL.FILL
    program: tuple | None = None
    positions: tuple | None = None
    shader_sizes: tuple | None = None
    pointer: tuple | None = None

    def matrix(self, which):
        matrix = getattr(self, which)
        return _IDENTITY if matrix is None else matrix


def setting_of(command):
    """The piece of state and the value of a glPointSize or glPointParameter call, legal or not."""
    name, args = command
    scale = FIXED_ONE if name.endswith(("x", "xv")) else 1
    if name in ("glPointSize", "glPointSizex"):
        return "size", args[0] / scale
    if not name.startswith("glPointParameter") or args[0] not in PARAMETERS:
        return None, None
    piece, values = PARAMETERS[args[0]], args[1] if name.endswith("v") else args[1:]
    if piece == "attenuation":
        return piece, tuple(value / scale for value in values)
    return piece, values[0] / (1 if piece == "origin" else scale)


def is_legal(piece, value):
    match piece:
        case "size":
            return not value <= 0
        case "attenuation":
            return len(value) == 3
        case "origin":
            return value in (GL.LOWER_LEFT, GL.UPPER_LEFT)
    return not value < 0


def changes_by(command, state):
    """The pieces of state that a command sets."""
    name, args = command
    piece, value = setting_of(command)
    if piece:
        return {piece: value} if is_legal(piece, value) else {}
    match name:
        case "glEnable" | "glDisable" if args[0] in SWITCHES:
            return {SWITCHES[args[0]]: name == "glEnable"}
        case "glEnableClientState" | "glDisableClientState":
            return {"size_array": name == "glEnableClientState"}
        case "glPointSizePointerOES" if args[0] not in (GL.FIXED, GL.FLOAT) or args[1] < 0:
            return {}
        case "ortho" | "frustum" | "projection" | "modelview":
            return {"modelview" if name == "modelview" else "projection": matrix_of(*command)}
        case "glTexEnvi":
            others = state.replacing - {state.unit}
            return {"replacing": others | {state.unit} if args[2] else others}
        case "glActiveTexture":
            return {"unit": args[0] - GL.TEXTURE0}
        case "glHint":
            return {"hint": args[1]}
        case "glPolygonMode":
            return {"polygon_mode": args[1]}
        case "color":
            return {"color": args, "colors": None}
        case "colors" | "line_width":
            return {name: args[0]}
        case "fixed_function":
            return {"program": None}
        case "read":
            return {"scissor_test": False}
    return {_KEPT[name]: args} if name in _KEPT else {}


def after(state, command):
    changes = changes_by(command, state)
    return replace(state, **changes) if changes else state


def transition(old, new):
    """The commands that take a context from one state to another."""
    if old is new:
        return []
    return [
        command
        for piece, value in vars(new).items()
        if value is not getattr(old, piece)
        for command in commands_for(piece, new)
    ]


def commands_for(piece, state):
    value = getattr(state, piece)
    for name, known in PARAMETERS.items():
        if known == piece:
            return [call("glPointParameterfv", name, tuple(map(float, np.ravel(value))))]
    for name, known in SWITCHES.items():
        if known == piece:
            return [call("glEnable" if value else "glDisable", name)]
    match piece:
        case "size":
            return [call("glPointSize", float(value))]
        case "size_array":
            verb = "glEnableClientState" if value else "glDisableClientState"
            return [call(verb, GL.POINT_SIZE_ARRAY_OES)]
        case "projection" | "modelview":
            return [call(piece, state.matrix(piece))]
        case "color" | "colors":
            if state.colors is not None:
                return [call("colors", state.colors)]
            return [call("color", *state.color)]
        case "program" if value is None:
            return [call("fixed_function")]
        case "replacing":
            commands = []
            for unit in (1 - state.unit, state.unit):
                commands += [call("glActiveTexture", GL.TEXTURE0 + unit)]
                commands += [
                    call("glTexEnvi", GL.POINT_SPRITE, GL.COORD_REPLACE, int(unit in value))
                ]
            return commands
    (name,) = (name for name, known in _KEPT.items() if known == piece)
    return [call(name, *value)]
