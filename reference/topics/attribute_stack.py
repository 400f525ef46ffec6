"""glPushAttrib and glPopAttrib (GL 2.1 6.1.15). Each piece of state names its own groups."""

from typing import Any

from glpoint.reference.arguments import ATTRIB
from glpoint.reference.commands import SceneError
from glpoint.reference.enums import GL, Attrib
from glpoint.reference.gl_error import GLError
from glpoint.reference.machine import Machine
from glpoint.reference.state import Piece
from glpoint.reference.topic import Topic

TOPIC = Topic()

_LEAST_DEPTH = 16  # the least GL_MAX_ATTRIB_STACK_DEPTH

STACK: Piece[tuple[dict[Piece[Any], Any], ...]] = TOPIC.state(
    Piece("attribute stack", (), ["compatibility"])
)


@TOPIC.command(ATTRIB, needs=STACK.needs, listable=True)
def glPushAttrib(machine: Machine, group: Attrib) -> None:
    state = machine.state
    if len(state[STACK]) == _LEAST_DEPTH:
        raise SceneError(f"only {_LEAST_DEPTH} levels of glPushAttrib are guaranteed")
    saved = {piece: state[piece] for piece in machine.language.pieces if group in piece.saved_by}
    state[STACK] = (*state[STACK], saved)


@TOPIC.command(needs=STACK.needs, listable=True)
def glPopAttrib(machine: Machine) -> None:
    state = machine.state
    if not state[STACK]:
        raise GLError("sequence.attrib", GL.STACK_UNDERFLOW)
    *rest, saved = state[STACK]
    state[STACK] = tuple(rest)
    for piece, value in saved.items():
        state[piece] = value
