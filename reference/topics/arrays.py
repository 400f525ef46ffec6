"""Vertex arrays, and the current colour (GL 2.1 2.7 and 2.8)."""

from typing import Any

import numpy as np

from glpoint.reference import arguments
from glpoint.reference.arguments import BYTE, FLOAT, INT, STORAGE
from glpoint.reference.commands import MOST_VERTICES, SceneError, Storage, grid_of
from glpoint.reference.draw_log import Draw, DrawLog, Span, array_words
from glpoint.reference.machine import Machine
from glpoint.reference.state import Needs, Piece, set_by
from glpoint.reference.topic import Topic

TOPIC = Topic()

_MOST_POSITIONS = 3 * MOST_VERTICES


def array_piece(what: str, needs: Needs = ()) -> Piece[Span | None]:
    """The harness switches every array off after a scene, so none is left to put back."""
    return Piece(what, None, needs, words=array_words(what))


POSITIONS = TOPIC.state(array_piece("positions"))
COLORS = TOPIC.state(array_piece("colours"))
OFFSETS = TOPIC.state(array_piece("instance offsets", ["divisors"]))
OFFSET_DIVISOR = TOPIC.state(Piece("divisor of instance offsets", 1, OFFSETS.needs))
COLOR: Piece[tuple[int, ...]] = TOPIC.state(
    Piece(
        "colour",
        (255, 255, 255, 255),
        setter=set_by("color"),
        samples=[(240, 160, 40, 255), (70, 230, 110, 180), (0, 60, 128, 60), (200, 0, 255, 0)],
    )
)


def require_storage(machine: Machine, storage: Storage) -> None:
    if storage == "buffer":
        machine.limits.require("buffers")


@TOPIC.command(arguments.POSITIONS, STORAGE, sets=[])
def positions(machine: Machine, values: Any, storage: Storage) -> None:
    require_storage(machine, storage)
    machine.state[POSITIONS] = machine.log.positions.add(machine.as_given(values), storage)


@TOPIC.command(arguments.COLORS, sets=[COLOR])  # drawing from it spoils the current colour
def colors(machine: Machine, values: Any) -> None:
    machine.state[COLORS] = machine.log.colors.add(np.asarray(values))


@TOPIC.command(BYTE, BYTE, BYTE, BYTE, sets=[COLOR], in_block="legal", listable=True)
def color(machine: Machine, *rgba: int) -> None:
    if machine.block and machine.state[COLORS]:
        raise SceneError("color(...) must turn the colour array off before glBegin")
    machine.state[COLOR], machine.state[COLORS] = rgba, None


@TOPIC.command(INT, INT, FLOAT, FLOAT, FLOAT, STORAGE, sets=[])
def position_grid(
    machine: Machine, columns: int, rows: int, x: float, y: float, pitch: float, storage: Storage
) -> None:
    if min(columns, rows) < 1:
        raise SceneError("a grid has one column and one row at least")
    if machine.log.positions.length + columns * rows > _MOST_POSITIONS:
        raise SceneError(f"a scene's grids may hold {_MOST_POSITIONS:,} positions at most")
    positions(machine, grid_of(columns, rows, x, y, pitch), storage)


@TOPIC.command(FLOAT, FLOAT, FLOAT, FLOAT, needs=["constant_position"], sets=[])
def constant_position(machine: Machine, *position: float) -> None:
    machine.state[POSITIONS] = machine.log.positions.constant(position)


@TOPIC.command(arguments.OFFSETS, INT, needs=OFFSETS.needs, sets=[OFFSETS, OFFSET_DIVISOR])
def instance_offsets(machine: Machine, offsets: Any, divisor: int) -> None:
    if divisor < 1:
        raise SceneError("the divisor of offsets is 1 or more")
    padded = np.pad(np.asarray(offsets, np.float32), ((0, 0), (0, 2)))
    machine.state[OFFSETS] = machine.log.offsets.add(padded)
    machine.state[OFFSET_DIVISOR] = divisor


def check_length(span: Span | None, last: int, what: str) -> None:
    """A driver may read any array that is enabled, whether or not its values are used."""
    if span is not None and last >= span.length and not span.is_constant:
        raise SceneError(f"it draws vertex {last}, but only {span.length} {what} are safe to read")


@TOPIC.before_draw
def _check_arrays(draw: Draw) -> None:
    state, last = draw.state, draw.last_element
    if state[POSITIONS] is None:
        raise SceneError("it draws before positions(...)")
    check_length(state[POSITIONS], last, "positions")
    check_length(state[COLORS], last, "colors")
    if offsets := state[OFFSETS]:
        check_length(offsets, (draw.instances - 1) // state[OFFSET_DIVISOR], "instance offsets")


def position_column(log: DrawLog, takes_offsets: np.ndarray) -> np.ndarray:
    zeros = log.spread([(0, 0, 0, 0)], float)
    position = log.from_array(log.positions, POSITIONS, zeros)
    if not log.is_ever_set(OFFSETS):
        return position
    offset = log.from_array(
        log.offsets, OFFSETS, zeros, log.instances // log.column(OFFSET_DIVISOR)
    )
    return np.where(takes_offsets[:, None], position + offset, position)


def color_column(log: DrawLog) -> np.ndarray:
    return log.from_array(log.colors, COLORS, log.column(COLOR, float))
