"""The two matrices and the viewport (GL 2.1 2.11)."""

from typing import Any

import numpy as np

from glpoint.reference.arguments import FLOAT, INT, MATRIX, Argument
from glpoint.reference.commands import Command, SceneError, call, matrix_of
from glpoint.reference.limits import Limits, Unsupported
from glpoint.reference.machine import Machine
from glpoint.reference.state import Box, Piece
from glpoint.reference.topic import Topic

TOPIC = Topic()

_IDENTITY = 0


def _matrix(name: str) -> Piece[int]:
    """Its value is a place in the scene's pool of matrices."""

    def setter(place: int, limits: Limits) -> list[Command] | None:
        return [call(name, np.eye(4))] if place == _IDENTITY else None

    return TOPIC.state(Piece(f"{name} matrix", _IDENTITY, setter=setter))


def box_piece(name: str, command: str) -> Piece[Box]:
    """A box that covers the framebuffer at first."""

    def setter(box: Box, limits: Limits) -> list[Command]:
        x0, y0, x1, y1 = box
        return [call(command, x0, y0, x1 - x0, y1 - y0)]

    samples = [(0, 0, 32, 32), (7, 3, 57, 40), (24, 20, 64, 64), (15, 30, 50, 47)]
    return Piece(
        name,
        lambda start: start.frame,
        setter=setter,
        samples=samples,
        words=lambda box: f"a {name} that is not the whole framebuffer",
    )


def box_of(x: int, y: int, width: int, height: int) -> Box:
    if width < 0 or height < 0:
        raise SceneError("a width or height cannot be negative")
    return x, y, x + width, y + height


MODELVIEW = _matrix("modelview")
PROJECTION = _matrix("projection")
VIEWPORT = TOPIC.state(box_piece("viewport", "glViewport"))


def _declare_loader(name: str, piece: Piece[int], *arguments: Argument) -> None:
    @TOPIC.command(*arguments, name=name, sets=[piece])
    def load(machine: Machine, *args: Any) -> None:
        matrix = machine.as_given(matrix_of(name, args))
        machine.state[piece] = machine.log.matrices.add(matrix[None]).start


_declare_loader("ortho", PROJECTION, *[FLOAT] * 6)
_declare_loader("frustum", PROJECTION, *[FLOAT] * 6)
_declare_loader("projection", PROJECTION, MATRIX)
_declare_loader("modelview", MODELVIEW, MATRIX)


@TOPIC.command(INT, INT, INT, INT, sets=[VIEWPORT])
def glViewport(machine: Machine, x: int, y: int, width: int, height: int) -> None:
    box = box_of(x, y, width, height)
    if max(width, height, abs(x), abs(y)) > machine.limits.max_viewport:
        raise Unsupported(f"viewports end at {machine.limits.max_viewport} pixels")
    machine.state[VIEWPORT] = box
