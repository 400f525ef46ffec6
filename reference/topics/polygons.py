"""The state of polygons and lines, which points must ignore (GL 2.1 3.4 and 3.5)."""

from typing import Any

import numpy as np

from glpoint.reference.arguments import BYTE, ENUM, FLAGS, INT
from glpoint.reference.commands import Command, SceneError, call, one_of
from glpoint.reference.draw_log import Draw, DrawLog
from glpoint.reference.draws import Role
from glpoint.reference.enums import GL, Attrib, Primitive
from glpoint.reference.gl_error import GLError
from glpoint.reference.limits import Limits
from glpoint.reference.machine import Machine
from glpoint.reference.state import Piece, set_by
from glpoint.reference.topic import Topic
from glpoint.reference.topics import arrays, clipping, programs

TOPIC = Topic()

_FACES = (GL.FRONT, GL.BACK, GL.FRONT_AND_BACK)
_MODES = (GL.POINT, GL.LINE, GL.FILL)

CULLING = TOPIC.switch(GL.CULL_FACE)
CULLED_FACE: Piece[int] = TOPIC.state(
    Piece("culled face", GL.BACK, setter=set_by("glCullFace"), samples=_FACES)
)


def _set_modes(modes: tuple[int, int], limits: Limits) -> list[Command]:
    front, back = modes
    if front == back:
        return [call("glPolygonMode", GL.FRONT_AND_BACK, front)]
    return [call("glPolygonMode", GL.FRONT, front), call("glPolygonMode", GL.BACK, back)]


def _mode_words(modes: tuple[int, int]) -> str:
    front, back = modes
    return f"polygon mode {front}" + ("" if front == back else f" in front and {back} behind")


MODES: Piece[tuple[int, int]] = TOPIC.state(
    Piece(
        "polygon modes",
        (GL.FILL, GL.FILL),
        ["desktop"],
        setter=_set_modes,
        samples=[(mode, mode) for mode in _MODES],
        words=_mode_words,
    )
)
EDGE_FLAGS = TOPIC.state(arrays.array_piece("edge flags", ["compatibility", "arrays"]))
TOPIC.switch(GL.LINE_SMOOTH, ["point_size"], [Attrib.LINE_BIT, Attrib.ENABLE_BIT])
_UNMODELLED_ON_TRIANGLES = [
    TOPIC.switch(GL.POLYGON_SMOOTH, ["desktop"]),
    TOPIC.switch(GL.POLYGON_STIPPLE, ["compatibility"]),
    TOPIC.switch(GL.POLYGON_OFFSET_POINT, ["desktop", "polygon_offset"]),
    TOPIC.switch(GL.POLYGON_OFFSET_FILL, ["polygon_offset"]),
]


@TOPIC.command(ENUM, ENUM, needs=MODES.needs, sets=[MODES])
def glPolygonMode(machine: Machine, face: int, mode: int) -> None:
    one_of(face, *_FACES if machine.limits.has("compatibility") else [GL.FRONT_AND_BACK])
    mode, (front, back) = one_of(mode, *_MODES), machine.state[MODES]
    machine.state[MODES] = (front if face == GL.BACK else mode, back if face == GL.FRONT else mode)


@TOPIC.command(FLAGS, needs=EDGE_FLAGS.needs, sets=[EDGE_FLAGS])
def edge_flags(machine: Machine, flags: Any) -> None:
    machine.state[EDGE_FLAGS] = machine.log.numbers.add(np.asarray(flags))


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


def _makes_polygons(draw: Draw) -> bool:
    if draw.primitive != Primitive.TRIANGLES:
        return False
    program = draw.state[programs.PROGRAM]
    return program is None or "triangles" not in program.options


@TOPIC.before_draw
def _check_triangles(draw: Draw) -> None:
    state = draw.state
    arrays.check_length(state[EDGE_FLAGS], draw.last_element, "edge flags")
    if not _makes_polygons(draw):
        return
    if GL.LINE in state[MODES] or any(state[switch] for switch in _UNMODELLED_ON_TRIANGLES):
        raise SceneError(
            "the model does not cover triangles that are outlined, smooth, stippled or offset"
        )
    program = state[programs.PROGRAM]
    if program and not program.suits_polygons:
        raise SceneError(f"the model does not cover triangles under program({program})")
    if any(state[clipping.CULL_PLANE]):
        raise SceneError("the model does not cover triangles with a cull plane")


def corner_column(log: DrawLog) -> np.ndarray:
    return log.spread([_makes_polygons(draw) for draw in log.draws], bool)


def resolve(log: DrawLog, placed: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """The columns of `placed`, and the part that each vertex plays in its primitive."""
    is_corner = corner_column(log)
    if not is_corner.any():
        return placed | {
            "role": log.spread([Role.POINT], np.intp),
            "cull_face": log.spread([0], np.intp),
        }

    # GL 4.6 14.6.1: a window that is upside down does not turn a polygon round.
    flipped = clipping.is_upside_down(log)
    area, is_sliver = _twice_area(placed["window"], is_corner)
    modes = log.column(MODES)
    front_mode, back_mode = modes[:, 0], modes[:, 1]
    mode = np.where((area > 0) != flipped, front_mode, back_mode)
    role = np.where(is_corner, np.where(mode == GL.POINT, Role.CORNER, Role.FILLED), Role.POINT)
    may_face_either_way = is_sliver & (front_mode != back_mode)
    face = log.switched(CULLING, CULLED_FACE, 0)
    other_face = np.select([face == GL.FRONT, face == GL.BACK], [GL.BACK, GL.FRONT], face)

    # 3.5.4: only a corner that starts a boundary edge is drawn.
    flags = log.from_array(log.numbers, EDGE_FLAGS, log.spread([1], float))
    unseen = ((role == Role.CORNER) & (flags == 0)) | (is_corner & clipping.is_discarding(log))
    return placed | {
        "role": role,
        "cull_face": np.where(flipped, other_face, face),
        "window": np.where(may_face_either_way[:, None], np.nan, placed["window"]),
        "writable": np.where((unseen & ~may_face_either_way)[:, None], 0, placed["writable"]),
    }


def _twice_area(window: np.ndarray, is_corner: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of each corner's triangle, and whether a pixel's move of a corner could change its sign."""
    corners = np.flatnonzero(is_corner).reshape(-1, 3)
    first, second, third = window[corners.T, :2]
    along, across = second - first, third - first
    area, play = np.zeros((2, len(window)))
    area[corners] = (along[:, 0] * across[:, 1] - along[:, 1] * across[:, 0])[:, None]
    play[corners] = (np.abs(along).sum(axis=1) + np.abs(across).sum(axis=1) + 1)[:, None]
    return area, np.abs(area) < play
