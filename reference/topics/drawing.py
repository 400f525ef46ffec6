"""The calls that draw (GL 2.1 2.6 and 2.8)."""

import math
from typing import Any

import numpy as np

from glpoint.reference.arguments import ENUM, FLOAT, INDICES, INT, PRIMITIVE, STORAGE
from glpoint.reference.commands import SceneError, Storage, one_of
from glpoint.reference.enums import GL, Primitive
from glpoint.reference.machine import Block, Machine
from glpoint.reference.topic import Topic
from glpoint.reference.topics import arrays, point_parameters, programs, size_array

TOPIC = Topic()

_LARGEST_INDEX: dict[int, int] = {
    GL.UNSIGNED_BYTE: 2**8 - 1,
    GL.UNSIGNED_SHORT: 2**16 - 1,
    GL.UNSIGNED_INT: 2**32 - 1,
}


def _check_whole(primitive: Primitive, vertices: int) -> None:
    if primitive == Primitive.TRIANGLES and vertices % 3:
        raise SceneError("triangles take three vertices each")


def _draw(machine: Machine, primitive: Primitive, elements: range | list[int]) -> None:
    _check_whole(primitive, len(elements))
    machine.draw(primitive, elements, machine.state.copy())
    if machine.state[size_array.ENABLED]:
        # ES 1.1 2.8: an enabled array spoils the current value.
        machine.state[point_parameters.SIZE] = math.nan


@TOPIC.command(PRIMITIVE, INT, INT, needs=["arrays"], sets=[], role="draw")
def glDrawArrays(machine: Machine, primitive: Primitive, first: int, count: int) -> None:
    if first < 0 or count < 0:
        raise SceneError("first and count cannot be negative")
    _draw(machine, primitive, range(first, first + count))


@TOPIC.command(PRIMITIVE, ENUM, INDICES, STORAGE, needs=["arrays"], sets=[], role="draw")
def glDrawElements(
    machine: Machine, primitive: Primitive, data_type: int, indices: Any, storage: Storage
) -> None:
    arrays.require_storage(machine, storage)
    if one_of(data_type, *_LARGEST_INDEX) == GL.UNSIGNED_INT:
        machine.limits.require("int_indices")
    elements = np.asarray(indices).tolist()
    if min(elements) < 0 or max(elements) > _LARGEST_INDEX[data_type]:
        raise SceneError("an index does not fit its type")
    _draw(machine, primitive, elements)


@TOPIC.command(PRIMITIVE, needs=["compatibility"], sets=[], listable=True)
def glBegin(machine: Machine, primitive: Primitive) -> None:
    machine.block = Block(primitive)


@TOPIC.command(
    *[FLOAT] * 4, needs=["compatibility"], sets=[], in_block="legal", listable=True, role="draw"
)
def glVertex4f(machine: Machine, *position: float) -> None:
    state, block = machine.state.copy(), machine.block
    if block is None:
        raise SceneError("glVertex4f belongs between glBegin and glEnd")
    program = state[programs.PROGRAM]
    if state[arrays.COLORS] or (program and program.writes_size):
        raise SceneError("glVertex4f cannot use colors(...) or shader_sizes(...)")
    state[arrays.POSITIONS] = machine.log.positions.add(np.array([position], np.float32))
    machine.draw(block.primitive, range(1), state)
    block.vertices += 1


@TOPIC.command(needs=["compatibility"], sets=[], in_block="legal", listable=True)
def glEnd(machine: Machine) -> None:
    block, machine.block = machine.block, None
    if block is None:
        raise SceneError("glEnd has no glBegin")
    _check_whole(block.primitive, block.vertices)
    for error in block.errors:
        machine.report(error)
