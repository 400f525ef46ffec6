"""Transform feedback of gl_PointSize, which comes before any clamp or clipping (GL 4.6 13.3)."""

import numpy as np

from glpoint.reference.commands import MOST_CAPTURED, SceneError
from glpoint.reference.draw_log import Draw
from glpoint.reference.machine import Machine
from glpoint.reference.queries import numbers
from glpoint.reference.state import Piece
from glpoint.reference.topic import Topic
from glpoint.reference.topics import programs, shader_size

TOPIC = Topic()

_NOT_CAPTURING = -1

# The place in the scene of the begin_capture that is capturing
CAPTURE = TOPIC.state(
    Piece(
        "transform feedback",
        _NOT_CAPTURING,
        ["feedback"],
        words=lambda _: "transform feedback",
        opened_by="begin_capture",
    )
)


@TOPIC.command(needs=CAPTURE.needs, sets=[])
def begin_capture(machine: Machine) -> None:
    program = machine.state[programs.PROGRAM]
    if machine.state[CAPTURE] != _NOT_CAPTURING:
        raise SceneError("begin_capture cannot be nested")
    if program is None or "captured" not in program.options:
        raise SceneError("begin_capture needs a program with the option captured")
    machine.state[CAPTURE] = machine.place


@TOPIC.command(needs=CAPTURE.needs, sets=[])
def end_capture(machine: Machine) -> None:
    begun = machine.state[CAPTURE]
    if begun == _NOT_CAPTURING:
        raise SceneError("end_capture has no begin_capture")
    log = machine.log.since(begun)
    own = log.column(CAPTURE) == begun  # the other context may have drawn too
    program = machine.state[programs.PROGRAM]
    assert program
    by_vertex = shader_size.written_size(log)[own].reshape(-1, program.emitted)
    sizes = np.tile(by_vertex, program.copies).ravel()
    if len(sizes) > MOST_CAPTURED:
        raise SceneError(f"one capture may hold {MOST_CAPTURED} sizes at most")
    machine.answer(numbers(machine.limits, *sizes.tolist(), rule="draws.feedback"))
    machine.state[CAPTURE] = _NOT_CAPTURING


@TOPIC.before_draw
def _check_draw_call(draw: Draw) -> None:
    """ES 3.0 2.15.2 allows no others."""
    is_plain = draw.command.name in ("glDrawArrays", "glDrawArraysInstanced")
    if draw.state[CAPTURE] != _NOT_CAPTURING and not is_plain:
        raise SceneError("only glDrawArrays and glDrawArraysInstanced can be captured")
