"""glEnable and glDisable, for the capabilities that the other topics declare."""

from glpoint.reference.arguments import ENUM
from glpoint.reference.commands import SceneError
from glpoint.reference.enums import enum_name
from glpoint.reference.machine import Machine
from glpoint.reference.state import Piece
from glpoint.reference.topic import Pieces, Topic

TOPIC = Topic()

SETS: dict[int, Pieces] = {}  # filled once all the topics are known


def piece_of(machine: Machine, constant: int) -> Piece[bool]:
    machine.language.reject_absent(constant, machine.limits)
    if constant not in machine.language.capabilities:
        raise SceneError(f"the model does not cover the capability {enum_name(constant)}")
    piece = machine.language.capabilities[constant].piece(machine.state)
    machine.limits.require(*piece.needs)
    return piece


@TOPIC.command(ENUM, sets=SETS, in_block="error", listable=True)
def glEnable(machine: Machine, constant: int) -> None:
    machine.state[piece_of(machine, constant)] = True


@TOPIC.command(ENUM, sets=SETS, in_block="error", listable=True)
def glDisable(machine: Machine, constant: int) -> None:
    machine.state[piece_of(machine, constant)] = False
