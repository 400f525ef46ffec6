"""The state that a driver holds, kept apart from the reference model that it is to be tried on."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from glpoint.reference.commands import FIXED_ONE, call, matrix_of
from glpoint.reference.enums import GL, Attrib, BlendFactor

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
    GL.CULL_FACE: "culling",
    GL.LINE_SMOOTH: "line_smooth",
    GL.POLYGON_STIPPLE: "stipple",
    GL.POLYGON_OFFSET_FILL: "polygon_offset",
    GL.BLEND: "blending",
    GL.ALPHA_TEST: "alpha_test",
    GL.SAMPLE_ALPHA_TO_COVERAGE: "alpha_to_coverage",
    GL.FRAMEBUFFER_SRGB: "srgb_switch",
    GL.LIGHTING: "lighting",
    GL.FOG: "fog",
    GL.DEPTH_CLAMP: "depth_clamp",
    GL.RASTERIZER_DISCARD: "rasterizer_discard",
    GL.PRIMITIVE_RESTART: "restart",
    GL.PRIMITIVE_RESTART_FIXED_INDEX: "fixed_restart",
}
PLANES = range(GL.CLIP_PLANE0, GL.CLIP_PLANE0 + 8)
NO_PLANE = (0.0, 0.0, 0.0, 0.0)
NO_OFFSETS = (np.zeros((1, 2), np.float32), 1)
PLAIN_TEXTURE_MATRIX = (1.0, 1.0, 0.0, 0.0)
SAVED_BY = {
    Attrib.POINT_BIT: ("size", "smooth", "sprite", "replacing", *PARAMETERS.values()),
    Attrib.ENABLE_BIT: (*SWITCHES.values(), "planes_on", "textured_units"),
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
    "shader_size": "shader_size",
    "instance_offsets": "offsets",
    "glBlendFunc": "blend_factors",
    "glAlphaFunc": "alpha_function",
    "glClipControl": "clip_control",
    "cull_plane": "cull_plane",
    "stencil": "stencil",
}
# Commands with one argument, which is kept.
_KEPT_ALONE = {
    "line_width": "line_width",
    "size_divisor": "size_divisor",
    "edge_flags": "edge_flags",
    "glPrimitiveRestartIndex": "restart_index",
    "glCullFace": "cull_face",
    "glDepthFunc": "depth_function",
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
    textured_units: frozenset = frozenset()
    textures: tuple = (None, None)  # of each unit: the name of the command that bound it
    texcoords: tuple = ((0.0, 0.0),) * 2
    texture_matrices: tuple = (PLAIN_TEXTURE_MATRIX,) * 2

    smooth: bool = False
    sprite: bool = False
    program_size: bool = False
    multisample: bool = True
    scissor_test: bool = False
    depth_test: bool = False
    stencil_test: bool = False
    culling: bool = False
    line_smooth: bool = False
    stipple: bool = False
    polygon_offset: bool = False
    size_array: bool = False
    blending: bool = False
    alpha_test: bool = False
    alpha_to_coverage: bool = False
    srgb_switch: bool = False
    lighting: bool = False
    fog: bool = False
    depth_clamp: bool = False
    rasterizer_discard: bool = False
    restart: bool = False
    fixed_restart: bool = False

    planes_on: frozenset = frozenset()
    planes: tuple = (NO_PLANE,) * len(PLANES)
    cull_plane: tuple = NO_PLANE
    clip_control: tuple = (GL.LOWER_LEFT, GL.NEGATIVE_ONE_TO_ONE)
    blend_factors: tuple = (BlendFactor.ONE, BlendFactor.ZERO)
    alpha_function: tuple = (GL.ALWAYS, 0.0)
    depth_function: int = GL.LESS
    stencil: tuple = (GL.ALWAYS, 0, GL.KEEP)
    cull_face: int = GL.BACK
    restart_index: int = 0

    projection: Any = None  # None stands for the identity
    modelview: Any = None
    color: tuple = (255, 255, 255, 255)
    colors: Any = None
    line_width: int = 1
    polygon_modes: tuple = (GL.FILL, GL.FILL)  # front and back
    edge_flags: Any = None
    program: tuple | None = None
    positions: tuple | None = None  # an array and its storage, or one position and None
    shader_sizes: tuple = (0.0,)  # an array, or one size while the array is off
    shader_size: tuple = (1.0, 0.0)
    size_divisor: int = 0
    offsets: tuple = NO_OFFSETS
    pointer: tuple | None = None

    @property
    def textured(self):
        return bool(self.textured_units)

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


def _switched(members, member, on):
    return members | {member} if on else members - {member}


def _with_item(items, place, item):
    return (*items[:place], item, *items[place + 1 :])


def _grid(columns, rows, x, y, pitch):
    row, column = np.divmod(np.arange(columns * rows), columns)
    positions = np.tile(np.float32([0, 0, 0, 1]), (columns * rows, 1))
    positions[:, 0], positions[:, 1] = x + column * pitch, y + row * pitch
    return positions


def _changes_by_switch(capability, on, state):
    if capability == GL.TEXTURE_2D:
        return {"textured_units": _switched(state.textured_units, state.unit, on)}
    if capability in PLANES:
        return {"planes_on": _switched(state.planes_on, capability - PLANES[0], on)}
    return {SWITCHES[capability]: on} if capability in SWITCHES else {}


def changes_by(command, state):
    """The pieces of state that a command sets."""
    name, args = command
    piece, value = setting_of(command)
    if piece:
        return {piece: value} if is_legal(piece, value) else {}
    match name:
        case "glEnable" | "glDisable":
            return _changes_by_switch(args[0], name == "glEnable", state)
        case "glEnableClientState" | "glDisableClientState":
            return {"size_array": name == "glEnableClientState"}
        case "glPointSizePointerOES" if args[0] not in (GL.FIXED, GL.FLOAT) or args[1] < 0:
            return {}
        case "ortho" | "frustum" | "projection" | "modelview":
            return {"modelview" if name == "modelview" else "projection": matrix_of(*command)}
        case "clip_plane":
            return {"planes": _with_item(state.planes, 0, args)}
        case "user_plane":
            return {"planes": _with_item(state.planes, args[0], args[1:])}
        case "glTexEnvi":
            return {"replacing": _switched(state.replacing, state.unit, args[2])}
        case "gradient" | "mipmaps":
            return {"textures": _with_item(state.textures, state.unit, name)}
        case "texcoord":
            return {"texcoords": _with_item(state.texcoords, state.unit, args)}
        case "texture_matrix":
            return {"texture_matrices": _with_item(state.texture_matrices, state.unit, args)}
        case "glActiveTexture":
            return {"unit": args[0] - GL.TEXTURE0}
        case "glHint":
            return {"hint": args[1]}
        case "glPolygonMode":
            (face, mode), (front, back) = args, state.polygon_modes
            modes = {GL.FRONT: (mode, back), GL.BACK: (front, mode)}
            return {"polygon_modes": modes.get(face, (mode, mode))}
        case "color":
            return {"color": args, "colors": None}
        case "colors":
            return {"colors": args[0]}
        case "position_grid":
            return {"positions": (_grid(*args[:5]), args[5])}
        case "constant_position":
            return {"positions": (np.float32(args), None)}
        case "constant_size":
            return {"shader_sizes": args}
        case "fixed_function":
            return {"program": None}
        case "read":
            return {"scissor_test": False, "rasterizer_discard": False}
    if name in _KEPT_ALONE:
        return {_KEPT_ALONE[name]: args[0]}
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
        for command in _commands_from(old, piece, new)
    ]


def _switch(capability, on):
    return call("glEnable" if on else "glDisable", capability)


def _on_units(commands_by_unit, active):
    commands = []
    for unit, command in commands_by_unit.items():
        commands += [call("glActiveTexture", GL.TEXTURE0 + unit), command]
    return [*commands, call("glActiveTexture", GL.TEXTURE0 + active)] if commands else []


def _commands_from(old, piece, new):
    """Of a piece with many parts, only those that differ are set: a context may lack the rest."""
    before, value = getattr(old, piece), getattr(new, piece)

    def changed_items():
        return [(place, item) for place, item in enumerate(value) if item != before[place]]

    match piece:
        case "planes_on":
            return [_switch(PLANES[plane], plane in value) for plane in before ^ value]
        case "planes":
            return [call("user_plane", place, *plane) for place, plane in changed_items()]
        case "textured_units":
            by_unit = {unit: _switch(GL.TEXTURE_2D, unit in value) for unit in before ^ value}
        case "textures":
            by_unit = {unit: call(name) for unit, name in changed_items() if name}
        case "texcoords":
            by_unit = {unit: call("texcoord", *pair) for unit, pair in changed_items()}
        case "texture_matrices":
            by_unit = {unit: call("texture_matrix", *matrix) for unit, matrix in changed_items()}
        case _:
            return commands_for(piece, new)
    return _on_units(by_unit, new.unit)


def commands_for(piece, state):
    value = getattr(state, piece)
    for name, known in PARAMETERS.items():
        if known == piece:
            return [call("glPointParameterfv", name, tuple(map(float, np.ravel(value))))]
    for name, known in SWITCHES.items():
        if known == piece:
            return [_switch(name, value)]
    for name, known in _KEPT_ALONE.items():
        if known == piece:
            return [call(name, value)]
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
        case "positions" | "pointer" if value is None:
            return []
        case "positions" if value[1] is None:
            return [call("constant_position", *value[0].tolist())]
        case "shader_sizes" if np.ndim(value[0]) == 0:
            return [call("constant_size", *value)]
        case "polygon_modes" if value[0] == value[1]:
            return [call("glPolygonMode", GL.FRONT_AND_BACK, value[0])]
        case "polygon_modes":
            return [
                call("glPolygonMode", *pair) for pair in ((GL.FRONT, value[0]), (GL.BACK, value[1]))
            ]
        case "replacing":
            replace_on = partial(call, "glTexEnvi", GL.POINT_SPRITE, GL.COORD_REPLACE)
            return _on_units({unit: replace_on(int(unit in value)) for unit in (0, 1)}, state.unit)
    (name,) = (name for name, known in _KEPT.items() if known == piece)
    return [call(name, *value)]
