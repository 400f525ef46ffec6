"""The point size array (ES 1.1 2.8)."""

import math
from typing import Any

import numpy as np

from glpoint.reference.arguments import COLUMN, ENUM, INT, SIZE_STORAGE
from glpoint.reference.commands import (
    MOST_STRIDE,
    SIZE_ARRAY_OFFSET,
    SIZE_BUFFER_NAME,
    SceneError,
    SizeStorage,
)
from glpoint.reference.draw_log import Draw, DrawLog, Span, array_words
from glpoint.reference.enums import GL
from glpoint.reference.gl_error import GLError
from glpoint.reference.limits import Limits
from glpoint.reference.machine import Machine
from glpoint.reference.queries import Answer, exactly
from glpoint.reference.state import Needs, Piece, State
from glpoint.reference.topic import Topic
from glpoint.reference.topics import arrays

TOPIC = Topic()

_NEEDS: Needs = ["size_array"]
_RULE = "array.state"

ENABLED = TOPIC.state(Piece("GL_POINT_SIZE_ARRAY_OES", False, _NEEDS, leaves_traces=True))
SIZES: Piece[Span | None] = TOPIC.state(
    Piece("size array", None, _NEEDS, words=array_words("sizes"), leaves_traces=True)
)
TYPE: Piece[int] = TOPIC.state(
    Piece("size array type", lambda start: GL.FIXED if start.limits.lite else GL.FLOAT, _NEEDS)
)
STRIDE = TOPIC.state(Piece("size array stride", 0, _NEEDS))


def _buffer_binding(state: State) -> Answer:
    sizes = state[SIZES]
    return exactly(SIZE_BUFFER_NAME if sizes and sizes.storage.endswith("buffer") else 0, _RULE)


TOPIC.query(GL.POINT_SIZE_ARRAY_OES, lambda state: exactly(state[ENABLED], _RULE), _NEEDS)
TOPIC.query(GL.POINT_SIZE_ARRAY_TYPE_OES, lambda state: exactly(state[TYPE], _RULE, True), _NEEDS)
TOPIC.query(GL.POINT_SIZE_ARRAY_STRIDE_OES, lambda state: exactly(state[STRIDE], _RULE), _NEEDS)
TOPIC.query(GL.POINT_SIZE_ARRAY_BUFFER_BINDING_OES, _buffer_binding, _NEEDS)


@TOPIC.command(ENUM, needs=_NEEDS, role="query")
def glGetPointerv(machine: Machine, name: int) -> None:
    machine.language.reject_absent(name, machine.limits)
    if name != GL.POINT_SIZE_ARRAY_POINTER_OES:
        raise SceneError("the model covers only GL_POINT_SIZE_ARRAY_POINTER_OES")
    machine.answer(exactly(SIZE_ARRAY_OFFSET if machine.state[SIZES] else 0, _RULE))


@TOPIC.command(ENUM, INT, COLUMN, SIZE_STORAGE, needs=_NEEDS, sets=[SIZES, TYPE, STRIDE])
def glPointSizePointerOES(
    machine: Machine, data_type: int, stride: int, sizes: Any, storage: SizeStorage
) -> None:
    state, interleaved = machine.state, storage.startswith("interleaved")
    positions, earlier = state[arrays.POSITIONS], state[SIZES]
    if abs(stride) > MOST_STRIDE or (stride > 0 and stride % 4):
        raise SceneError(f"a stride is a multiple of 4, up to {MOST_STRIDE}")
    if storage != "client" and (stride < 0 or data_type not in (GL.FIXED, GL.FLOAT)):
        raise SceneError("a call that must be refused takes client storage")
    if interleaved and (stride < 20 or positions is None or positions.length != len(sizes)):
        raise SceneError("interleaving needs a stride of 20 or more, and a size a position")
    if codes := _errors(machine.limits, data_type, stride):
        # Some drivers take the pointer all the same. They must find memory behind it.
        if earlier:
            safe = min(earlier.length, len(sizes)) if stride >= 0 else 0
            state[SIZES] = earlier._replace(length=safe)
        raise GLError("array.errors", *codes)

    if positions and interleaved:
        state[arrays.POSITIONS] = positions._replace(storage=storage)
    elif positions and positions.storage.startswith("interleaved"):
        state[arrays.POSITIONS] = None  # their memory has just been given other contents
    values = machine.as_given(sizes, fixed=data_type == GL.FIXED)
    state[SIZES] = machine.log.numbers.add(values, storage)
    state[TYPE], state[STRIDE] = GL(data_type), stride


def _errors(limits: Limits, data_type: int, stride: int) -> list[GL]:
    """Where both arguments are wrong, either error will do."""
    codes = []
    if data_type != GL.FIXED and (limits.lite or data_type != GL.FLOAT):
        codes.append(GL.INVALID_ENUM)
    if stride < 0:
        codes.append(GL.INVALID_VALUE)
    return codes


@TOPIC.command(ENUM, needs=_NEEDS, sets=[ENABLED])
def glEnableClientState(machine: Machine, array: int, on: bool = True) -> None:
    if array != GL.POINT_SIZE_ARRAY_OES:
        raise SceneError("only GL_POINT_SIZE_ARRAY_OES can be switched")
    machine.state[ENABLED] = on


@TOPIC.command(ENUM, needs=_NEEDS, sets=[ENABLED])
def glDisableClientState(machine: Machine, array: int) -> None:
    glEnableClientState(machine, array, on=False)


@TOPIC.before_draw
def _check_sizes(draw: Draw) -> None:
    if draw.state[ENABLED]:
        if draw.state[SIZES] is None:
            raise SceneError("it draws with the size array enabled but never given")
        arrays.check_length(draw.state[SIZES], draw.last_element, "sizes")


def size_column(log: DrawLog) -> np.ndarray:
    return log.from_array(log.numbers, SIZES, log.spread([math.nan], float))
