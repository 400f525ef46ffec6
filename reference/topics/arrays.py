"""Vertex arrays, and the current colour (GL 2.1 2.7 and 2.8)."""

from typing import Any

import numpy as np

from glpoint.reference import arguments
from glpoint.reference.arguments import BYTE, COLUMN, STORAGE
from glpoint.reference.commands import SceneError, Storage
from glpoint.reference.draw_log import Draw, DrawLog, Span, span_words, start_of
from glpoint.reference.machine import Machine
from glpoint.reference.state import Needs, Piece, set_by
from glpoint.reference.topic import Topic

TOPIC = Topic()


def _array(name: str, needs: Needs = ()) -> Piece[Span | None]:
    """The harness switches every array off after a scene, so none is left to put back."""
    return TOPIC.state(Piece(name, None, needs, words=span_words))


POSITIONS = _array("position array")
COLORS = _array("colour array")
SHADER_SIZES = _array("shader size array", ["shaders"])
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


@TOPIC.command(COLUMN, needs=["shaders"], sets=[])
def shader_sizes(machine: Machine, sizes: Any) -> None:
    machine.state[SHADER_SIZES] = machine.log.sizes.add(np.asarray(sizes, np.float32))


def check_length(span: Span | None, last: int, what: str) -> None:
    if span is not None and last >= span.length:
        raise SceneError(f"it draws vertex {last}, but only {span.length} {what} are safe to read")


@TOPIC.before_draw
def _check_arrays(draw: Draw) -> None:
    """A driver may read any array that is enabled, whether or not its values are used."""
    state, last = draw.state, draw.last_element
    check_length(state[POSITIONS], last, "positions")
    check_length(state[COLORS], last, "colors")
    check_length(state[SHADER_SIZES], last, "shader sizes")
    if state[POSITIONS] is None:
        raise SceneError("it draws before positions(...)")


def position_column(log: DrawLog) -> np.ndarray:
    return log.positions.at(log.derive(start_of, POSITIONS) + log.elements)


def color_column(log: DrawLog) -> np.ndarray:
    return log.from_array(log.colors, log.derive(start_of, COLORS), log.column(COLOR, float))
