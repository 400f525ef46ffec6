"""Two texture units, and the textures that make coordinates visible (GL 2.1 3.8)."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from glpoint.reference.arguments import ENUM, FLOAT
from glpoint.reference.commands import SceneError, one_of
from glpoint.reference.draw_log import DrawLog
from glpoint.reference.draws import Paint
from glpoint.reference.enums import GL, Attrib
from glpoint.reference.machine import Machine
from glpoint.reference.state import Needs, Piece
from glpoint.reference.topic import Capability, Topic
from glpoint.reference.topics import programs
from glpoint.reference.topics.programs import Program

TOPIC = Topic()

UNITS = (0, 1)
_NEEDS: Needs = ["multitexture"]

UNIT = TOPIC.state(Piece("active texture unit", 0, _NEEDS))
ENABLED = [
    TOPIC.state(Piece(f"GL_TEXTURE_2D on unit {unit}", False, _NEEDS, [Attrib.ENABLE_BIT]))
    for unit in UNITS
]
TEXTURE: list[Piece[Paint | None]] = [
    TOPIC.state(
        Piece(
            f"texture on unit {unit}",
            None,
            _NEEDS,
            words=lambda paint: paint.name.lower() if paint else "none",
        )
    )
    for unit in UNITS
]
TEXCOORD = [
    TOPIC.state(Piece(f"texture coordinates of unit {unit}", (0.0, 0.0), _NEEDS)) for unit in UNITS
]
TOPIC.capabilities[GL.TEXTURE_2D] = Capability(ENABLED, selector=UNIT)


@TOPIC.command(ENUM, needs=_NEEDS, sets=[UNIT])
def glActiveTexture(machine: Machine, unit: int) -> None:
    machine.state[UNIT] = one_of(unit, GL.TEXTURE0, GL.TEXTURE1) - GL.TEXTURE0


@TOPIC.command(needs=_NEEDS, sets=TEXTURE)
def gradient(machine: Machine) -> None:
    machine.state[TEXTURE[machine.state[UNIT]]] = Paint.GRADIENT


@TOPIC.command(FLOAT, FLOAT, needs=_NEEDS, sets=TEXCOORD)
def texcoord(machine: Machine, s: float, t: float) -> None:
    if not (0 <= s <= 1 and 0 <= t <= 1):
        raise SceneError("texture coordinates go from 0 to 1")
    machine.state[TEXCOORD[machine.state[UNIT]]] = (s, t)


def _paint_and_unit(
    program: Program | None, on_0: bool, on_1: bool, first: Paint | None, second: Paint | None
) -> tuple[Paint, int]:
    """In replace mode the last enabled unit wins."""
    if program:
        return program.paint, program.unit
    if on_1 and second:
        return second, 1
    if on_0 and first:
        return first, 0
    return Paint.COLOR, 0


def paint_columns(log: DrawLog) -> tuple[np.ndarray, np.ndarray]:
    """What gives each vertex's fragments their colour, and the unit that matters to that."""
    both = log.derive(_paint_and_unit, programs.PROGRAM, *ENABLED, *TEXTURE)
    return both[:, 0], both[:, 1]


def of_unit(log: DrawLog, pieces: Sequence[Piece[Any]], unit: np.ndarray, kind: type) -> np.ndarray:
    """For each vertex, the value of whichever piece belongs to its unit."""
    first = log.column(pieces[0], kind)
    if not unit.any():
        return first
    return np.where(unit == 0, first.T, log.column(pieces[1], kind).T).T


def texcoord_column(log: DrawLog, unit: np.ndarray) -> np.ndarray:
    return of_unit(log, TEXCOORD, unit, float)
