"""The state of polygons and lines, which points must ignore (GL 2.1 3.4 and 3.5)."""

import numpy as np

from glpoint.reference.arguments import BYTE, ENUM, INT
from glpoint.reference.commands import SceneError, one_of
from glpoint.reference.draw_log import Draw, DrawLog
from glpoint.reference.draws import Role
from glpoint.reference.enums import GL, Attrib, Primitive
from glpoint.reference.gl_error import GLError
from glpoint.reference.machine import Machine
from glpoint.reference.state import Piece, set_by
from glpoint.reference.topic import Topic
from glpoint.reference.topics import programs

TOPIC = Topic()

_FACES = (GL.FRONT, GL.BACK, GL.FRONT_AND_BACK)
_MODES = (GL.POINT, GL.LINE, GL.FILL)

CULLING = TOPIC.switch(GL.CULL_FACE)
CULLED_FACE: Piece[int] = TOPIC.state(
    Piece("culled face", GL.BACK, setter=set_by("glCullFace"), samples=_FACES)
)
MODE: Piece[int] = TOPIC.state(
    Piece(
        "polygon mode",
        GL.FILL,
        ["desktop"],
        setter=set_by("glPolygonMode", GL.FRONT_AND_BACK),
        samples=_MODES,
    )
)
TOPIC.switch(GL.LINE_SMOOTH, ["point_size"], [Attrib.LINE_BIT, Attrib.ENABLE_BIT])
_UNMODELLED_ON_TRIANGLES = [
    TOPIC.switch(GL.POLYGON_SMOOTH, ["desktop"]),
    TOPIC.switch(GL.POLYGON_STIPPLE, ["compatibility"]),
    TOPIC.switch(GL.POLYGON_OFFSET_POINT, ["desktop", "polygon_offset"]),
    TOPIC.switch(GL.POLYGON_OFFSET_FILL, ["polygon_offset"]),
]


@TOPIC.command(ENUM, ENUM, needs=MODE.needs, sets=[MODE])
def glPolygonMode(machine: Machine, face: int, mode: int) -> None:
    one_of(face, GL.FRONT_AND_BACK)
    machine.state[MODE] = one_of(mode, *_MODES)


@TOPIC.command(ENUM, sets=[CULLED_FACE])
def glCullFace(machine: Machine, face: int) -> None:
    machine.state[CULLED_FACE] = one_of(face, *_FACES)


@TOPIC.command(INT, needs=["polygon_offset"])
def polygon_offset(machine: Machine, units: int) -> None:
    """No bearing on points (3.5.5)."""


@TOPIC.command(needs=["compatibility"])
def stipple(machine: Machine) -> None:
    """No bearing on points (3.5.2)."""


@TOPIC.command(BYTE, needs=["fixed_function"])
def line_width(machine: Machine, width: int) -> None:
    if width == 0:
        raise GLError("errors.none", GL.INVALID_VALUE)


@TOPIC.before_draw
def _check_triangles(draw: Draw) -> None:
    if draw.primitive != Primitive.TRIANGLES:
        return
    state, program = draw.state, draw.state[programs.PROGRAM]
    if (
        (program and program.has_later_stage)
        or state[MODE] == GL.LINE
        or any(state[switch] for switch in _UNMODELLED_ON_TRIANGLES)
    ):
        raise SceneError(
            "the model does not cover triangles that are outlined, smooth, stippled, offset "
            "or sent through a geometry program"
        )


def _role(draw: Draw) -> Role:
    if draw.primitive != Primitive.TRIANGLES:
        return Role.POINT
    return Role.CORNER if draw.state[MODE] == GL.POINT else Role.FILLED


def columns(log: DrawLog) -> dict[str, np.ndarray]:
    return {
        "role": log.spread([_role(draw) for draw in log.draws], np.intp),
        "cull_face": log.switched(CULLING, CULLED_FACE, 0),
    }
