"""Multisampling, the depth and stencil tests, and occlusion queries (GL 2.1 3.2.1 and 4.1)."""

import numpy as np

from glpoint.reference.arguments import BYTE, ENUM
from glpoint.reference.commands import SceneError, one_of
from glpoint.reference.draw_log import DrawLog
from glpoint.reference.enums import GL
from glpoint.reference.limits import Unsupported
from glpoint.reference.machine import Machine
from glpoint.reference.state import Piece, set_by
from glpoint.reference.topic import Topic

TOPIC = Topic()

_DEPTH_FUNCTIONS = (GL.LESS, GL.GREATER, GL.ALWAYS)
_NOT_COUNTING = -1

MULTISAMPLE = TOPIC.switch(GL.MULTISAMPLE, ["multisample_switch"], initial=True)
DEPTH_TEST = TOPIC.switch(GL.DEPTH_TEST)
DEPTH_FUNCTION: Piece[int] = TOPIC.state(
    Piece("depth function", GL.LESS, setter=set_by("glDepthFunc"), samples=_DEPTH_FUNCTIONS)
)
STENCIL_TEST = TOPIC.switch(GL.STENCIL_TEST)
STENCIL: Piece[tuple[int, ...]] = TOPIC.state(
    Piece(
        "stencil function, reference and operation",
        (GL.ALWAYS, 0, GL.KEEP),
        setter=set_by("stencil"),
        samples=[(GL.ALWAYS, 5, GL.REPLACE), (GL.EQUAL, 5, GL.KEEP), (GL.NOTEQUAL, 5, GL.REPLACE)],
    )
)
# The place in the scene of the begin_count that is counting
COUNTER = TOPIC.state(
    Piece(
        "occlusion query",
        _NOT_COUNTING,
        ["occlusion"],
        words=lambda place: "off" if place == _NOT_COUNTING else "on",
        opened_by="begin_count",
    )
)


@TOPIC.command(ENUM, sets=[DEPTH_FUNCTION])
def glDepthFunc(machine: Machine, function: int) -> None:
    machine.state[DEPTH_FUNCTION] = one_of(function, *_DEPTH_FUNCTIONS)


@TOPIC.command(ENUM, BYTE, ENUM, sets=[STENCIL])
def stencil(machine: Machine, function: int, reference: int, operation: int) -> None:
    function = one_of(function, GL.ALWAYS, GL.EQUAL, GL.NOTEQUAL)
    machine.state[STENCIL] = (function, reference, one_of(operation, GL.KEEP, GL.REPLACE))


@TOPIC.command(needs=COUNTER.needs, sets=[])
def begin_count(machine: Machine) -> None:
    if not machine.limits.counts_samples:
        raise Unsupported("the driver's occlusion counter has no bits")
    if machine.state[COUNTER] != _NOT_COUNTING:
        raise SceneError("begin_count cannot be nested")
    machine.state[COUNTER] = machine.place


@TOPIC.command(needs=COUNTER.needs, sets=[])
def end_count(machine: Machine) -> None:
    if machine.state[COUNTER] == _NOT_COUNTING:
        raise SceneError("end_count has no begin_count")
    machine.counts[machine.place] = machine.state[COUNTER]
    machine.state[COUNTER] = _NOT_COUNTING


def columns(log: DrawLog) -> dict[str, np.ndarray]:
    return {
        "multisample": log.column(MULTISAMPLE, bool),
        "depth_function": log.switched(DEPTH_TEST, DEPTH_FUNCTION, 0),
        "stencil": log.switched(STENCIL_TEST, STENCIL, (0, 0, 0)),
        "counter": log.column(COUNTER),
    }
