"""Two texture units, and the textures that make coordinates visible (GL 2.1 3.8)."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from glpoint.reference.arguments import ENUM, FLOAT
from glpoint.reference.commands import SceneError, one_of
from glpoint.reference.draw_log import Draw, DrawLog
from glpoint.reference.draws import Paint
from glpoint.reference.enums import GL, Attrib
from glpoint.reference.machine import Machine
from glpoint.reference.program import Program
from glpoint.reference.state import Needs, Piece
from glpoint.reference.topic import Capability, Topic
from glpoint.reference.topics import programs

TOPIC = Topic()

UNITS = (0, 1)
_NEEDS: Needs = ["multitexture"]
_IDENTITY = (1.0, 1.0, 0.0, 0.0)  # the scales and the shifts of s and t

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
            ["textures"],
            words=lambda paint: {"image": "mipmaps" if paint == Paint.MIPMAP else "a texture"},
        )
    )
    for unit in UNITS
]
TEXCOORD = [
    TOPIC.state(Piece(f"texture coordinates of unit {unit}", (0.0, 0.0), _NEEDS)) for unit in UNITS
]
MATRIX = [
    TOPIC.state(
        Piece(
            f"texture matrix of unit {unit}",
            _IDENTITY,
            _NEEDS,
            words=lambda _: {"texture matrix": "a texture matrix"},
        )
    )
    for unit in UNITS
]
TOPIC.capabilities[GL.TEXTURE_2D] = Capability(ENABLED, selector=UNIT)


@TOPIC.command(ENUM, needs=_NEEDS, sets=[UNIT])
def glActiveTexture(machine: Machine, unit: int) -> None:
    machine.state[UNIT] = one_of(unit, GL.TEXTURE0, GL.TEXTURE1) - GL.TEXTURE0


@TOPIC.command(needs=["textures"], sets=TEXTURE)
def gradient(machine: Machine) -> None:
    machine.state[TEXTURE[machine.state[UNIT]]] = Paint.GRADIENT


@TOPIC.command(needs=["textures"], sets=TEXTURE)
def mipmaps(machine: Machine) -> None:
    machine.state[TEXTURE[machine.state[UNIT]]] = Paint.MIPMAP


@TOPIC.command(FLOAT, FLOAT, FLOAT, FLOAT, needs=_NEEDS, sets=MATRIX)
def texture_matrix(machine: Machine, *numbers: float) -> None:
    if not all(abs(number) <= 4 for number in numbers):
        raise SceneError("scales and shifts go from -4 to 4")
    scale_s, scale_t, shift_s, shift_t = machine.as_given(numbers).tolist()
    machine.state[MATRIX[machine.state[UNIT]]] = (scale_s, scale_t, shift_s, shift_t)


@TOPIC.before_draw
def _check_sampler(draw: Draw) -> None:
    program = draw.state[programs.PROGRAM]
    if program and program.shows == "texture" and draw.state[TEXTURE[0]] is None:
        raise SceneError("it samples unit 0 before gradient() or mipmaps()")


@TOPIC.command(FLOAT, FLOAT, needs=_NEEDS, sets=TEXCOORD)
def texcoord(machine: Machine, s: float, t: float) -> None:
    if not (0 <= s <= 1 and 0 <= t <= 1):
        raise SceneError("texture coordinates go from 0 to 1")
    machine.state[TEXCOORD[machine.state[UNIT]]] = (s, t)


def _paint_and_unit(
    program: Program | None, on_0: bool, on_1: bool, first: Paint | None, second: Paint | None
) -> tuple[Paint, int]:
    """In replace mode the last enabled unit wins."""
    if program and program.has_fragment_shader:
        return (first if program.shows == "texture" and first else program.paint), program.unit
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
    """The programs' vertex stages hand the coordinates on without the matrix."""
    given = of_unit(log, TEXCOORD, unit, float)
    if not any(map(log.is_ever_set, MATRIX)):
        return given
    matrix = of_unit(log, MATRIX, unit, float)
    under_program = programs.where(log, lambda program: program.has_vertex_stage)
    return np.where(under_program[:, None], given, given * matrix[:, :2] + matrix[:, 2:])
