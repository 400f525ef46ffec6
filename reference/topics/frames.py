"""Reading a picture, and the two contexts that a scene may draw in."""

import numpy as np

from glpoint.reference.arguments import BYTE
from glpoint.reference.commands import MOST_PIXELS_READ, SceneError, one_of
from glpoint.reference.draw_log import DrawLog
from glpoint.reference.machine import Machine, unfinished
from glpoint.reference.state import Piece, State
from glpoint.reference.topic import Topic

TOPIC = Topic()

_UNREAD = -1

# The context's number, and how many of its pictures have been read
PICTURE = TOPIC.state(Piece("picture", (0, 0)))


@TOPIC.command(sets=[])
def read(machine: Machine) -> None:
    scene, state = machine.scene, machine.state
    if (len(machine.reads) + 1) * scene.width * scene.height > MOST_PIXELS_READ:
        raise SceneError(f"a scene may read {MOST_PIXELS_READ:,} pixels at most")
    if openers := unfinished(state):
        raise SceneError(f"read() cannot come inside {openers[0]}")
    number, count = state[PICTURE]
    machine.frames[number, count] = len(machine.reads)
    machine.reads.append(machine.place)
    state[PICTURE] = (number, count + 1)
    for capability in machine.language.capabilities.values():
        if capability.off_after_read:
            state[capability.piece(state)] = False


@TOPIC.command(BYTE)
def context(machine: Machine, number: int) -> None:
    if one_of(number, 0, 1) not in machine.contexts:
        machine.contexts[number] = State(machine.start, {PICTURE: (number, 0)})
    machine.state = machine.contexts[number]


def frame_column(machine: Machine, log: DrawLog) -> np.ndarray:
    return log.derive(lambda picture: machine.frames.get(picture, _UNREAD), PICTURE)
