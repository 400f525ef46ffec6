"""The calls that draw (GL 2.1 2.6 and 2.8; GL 4.6 10.4)."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from glpoint.reference.arguments import ENUM, FLOAT, INDICES, INT, PRIMITIVE, STORAGE, Argument
from glpoint.reference.commands import Command, SceneError, Storage, one_of
from glpoint.reference.draw_log import Draw
from glpoint.reference.enums import GL, Primitive
from glpoint.reference.features import FeatureName
from glpoint.reference.machine import Block, Machine
from glpoint.reference.state import Piece, State, set_by
from glpoint.reference.topic import Function, Pieces, Topic
from glpoint.reference.topics import arrays, point_parameters, polygons, programs, size_array

TOPIC = Topic()

_LARGEST_INDEX: dict[int, int] = {
    GL.UNSIGNED_BYTE: 2**8 - 1,
    GL.UNSIGNED_SHORT: 2**16 - 1,
    GL.UNSIGNED_INT: 2**32 - 1,
}


# GL 4.6 table 23.5 gives these two no group that glPushAttrib knows.
FIXED_RESTART = TOPIC.switch(GL.PRIMITIVE_RESTART_FIXED_INDEX, ["fixed_restart"], saved_by=[])
RESTART = TOPIC.switch(GL.PRIMITIVE_RESTART, ["restart"], saved_by=[])
RESTART_INDEX = TOPIC.state(
    Piece("restart index", 0, RESTART.needs, setter=set_by("glPrimitiveRestartIndex"))
)


@TOPIC.command(INT, needs=RESTART.needs, sets=[RESTART_INDEX])
def glPrimitiveRestartIndex(machine: Machine, index: int) -> None:
    _check_not_negative(index)
    machine.state[RESTART_INDEX] = index


def _check_not_negative(*numbers: int) -> None:
    if min(numbers) < 0:
        raise SceneError("counts and indices cannot be negative")


def _check_whole(primitive: Primitive, vertices: int) -> None:
    if primitive == Primitive.TRIANGLES and vertices % 3:
        raise SceneError("triangles take three vertices each")


def _record(
    machine: Machine,
    primitive: Primitive,
    elements: range | list[int],
    state: State,
    instances: int = 1,
) -> None:
    program = state[programs.PROGRAM]
    emitted = program.emitted if program else 1
    machine.draw(
        Draw(machine.place, machine.command, primitive, elements, state, instances, emitted)
    )


def _draw(
    machine: Machine, primitive: Primitive, elements: range | list[int], instances: int = 1
) -> None:
    _check_not_negative(instances)
    _check_whole(primitive, len(elements))
    _record(machine, primitive, elements, machine.state.copy(), instances)
    if machine.state[size_array.ENABLED]:
        # ES 1.1 2.8: an enabled array spoils the current value.
        machine.state[point_parameters.SIZE] = math.nan


def _consecutive(machine: Machine, first: int, count: int) -> range:
    _check_not_negative(first, count)
    elements = range(first, first + count)
    if machine.state[RESTART] and machine.state[RESTART_INDEX] in elements:
        # GL 4.1 2.8.1 restarts there, and GL 4.6 10.3.6 does not.
        raise SceneError("the model does not cover the restart index in a draw without indices")
    return elements


def _indexed(
    machine: Machine, primitive: Primitive, data_type: int, indices: Any, storage: Storage
) -> list[int]:
    """Without those that restart the primitive (GL 4.6 10.3.6)."""
    arrays.require_storage(machine, storage)
    if one_of(data_type, *_LARGEST_INDEX) == GL.UNSIGNED_INT:
        machine.limits.require("int_indices")
    state, elements = machine.state, np.asarray(indices).tolist()
    if not all(0 <= index <= _LARGEST_INDEX[data_type] for index in elements):
        raise SceneError("an index does not fit its type")
    if not (state[FIXED_RESTART] or state[RESTART]):
        return list(elements)
    restart = _LARGEST_INDEX[data_type] if state[FIXED_RESTART] else state[RESTART_INDEX]
    if restart in elements and primitive != Primitive.POINTS:
        raise SceneError("the model covers primitive restart only for GL_POINTS")
    return [index for index in elements if index != restart]


def _rebased(elements: list[int], base: int) -> list[int]:
    moved = [index + base for index in elements]
    _check_not_negative(0, *moved)
    return moved


def _draw_command(
    *arguments: Argument, needs: FeatureName, shared: bool = True
) -> Callable[[Function], Function]:
    sets: Pieces | None = [] if shared else None
    return TOPIC.command(PRIMITIVE, *arguments, needs=["arrays", needs], sets=sets, role="draw")


@_draw_command(INT, INT, needs="arrays")
def glDrawArrays(machine: Machine, primitive: Primitive, first: int, count: int) -> None:
    _draw(machine, primitive, _consecutive(machine, first, count))


@_draw_command(ENUM, INDICES, STORAGE, needs="arrays")
def glDrawElements(
    machine: Machine, primitive: Primitive, data_type: int, indices: Any, storage: Storage
) -> None:
    _draw(machine, primitive, _indexed(machine, primitive, data_type, indices, storage))


@_draw_command(INT, INT, INT, needs="instancing")
def glDrawArraysInstanced(
    machine: Machine, primitive: Primitive, first: int, count: int, instances: int
) -> None:
    _draw(machine, primitive, _consecutive(machine, first, count), instances)


@_draw_command(ENUM, INDICES, INT, STORAGE, needs="instancing")
def glDrawElementsInstanced(
    machine: Machine,
    primitive: Primitive,
    data_type: int,
    indices: Any,
    instances: int,
    storage: Storage,
) -> None:
    _draw(machine, primitive, _indexed(machine, primitive, data_type, indices, storage), instances)


@_draw_command(INDICES, INDICES, needs="multi_draw")
def glMultiDrawArrays(machine: Machine, primitive: Primitive, firsts: Any, counts: Any) -> None:
    if len(firsts) != len(counts):
        raise SceneError("there must be a count for each first")
    for first, count in zip(firsts, counts, strict=True):
        _draw(machine, primitive, _consecutive(machine, int(first), int(count)))


@_draw_command(ENUM, INDICES, INDICES, STORAGE, needs="multi_draw")
def glMultiDrawElements(
    machine: Machine,
    primitive: Primitive,
    data_type: int,
    indices: Any,
    counts: Any,
    storage: Storage,
) -> None:
    if sum(counts) != len(indices):
        raise SceneError("the counts must add up to the number of indices")
    for part in np.split(np.asarray(indices), np.cumsum(counts)[:-1]):
        _draw(machine, primitive, _indexed(machine, primitive, data_type, part, storage))


@_draw_command(INT, INT, ENUM, INDICES, STORAGE, needs="range_draw")
def glDrawRangeElements(
    machine: Machine,
    primitive: Primitive,
    start: int,
    end: int,
    data_type: int,
    indices: Any,
    storage: Storage,
) -> None:
    elements = _indexed(machine, primitive, data_type, indices, storage)
    if not 0 <= start <= end or not all(start <= index <= end for index in elements):
        raise SceneError("every index must be from start to end")
    # A driver may read the whole range.
    machine.check(Draw(machine.place, machine.command, primitive, [end], machine.state))
    _draw(machine, primitive, elements)


@_draw_command(ENUM, INDICES, INT, STORAGE, needs="base_vertex")
def glDrawElementsBaseVertex(
    machine: Machine,
    primitive: Primitive,
    data_type: int,
    indices: Any,
    base: int,
    storage: Storage,
) -> None:
    elements = _indexed(machine, primitive, data_type, indices, storage)
    _draw(machine, primitive, _rebased(elements, base))


# In ES these two need a vertex array object, which the next scene may not.
@_draw_command(INT, INT, INT, needs="indirect", shared=False)
def glDrawArraysIndirect(
    machine: Machine, primitive: Primitive, first: int, count: int, instances: int
) -> None:
    _draw(machine, primitive, _consecutive(machine, first, count), instances)


@_draw_command(ENUM, INDICES, INT, INT, needs="indirect", shared=False)
def glDrawElementsIndirect(
    machine: Machine, primitive: Primitive, data_type: int, indices: Any, instances: int, base: int
) -> None:
    elements = _indexed(machine, primitive, data_type, indices, "buffer")
    _draw(machine, primitive, _rebased(elements, base), instances)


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
    if state[arrays.COLORS] or (program and program.size_differs_by_vertex):
        raise SceneError("glVertex4f cannot use colors(...), shader_sizes(...) or a vertex's id")
    if state[arrays.OFFSETS] or state[polygons.EDGE_FLAGS]:
        raise SceneError("glVertex4f cannot use instance_offsets(...) or edge_flags(...)")
    state[arrays.POSITIONS] = machine.log.positions.add(np.array([position], np.float32))
    _record(machine, block.primitive, range(1), state)
    block.vertices += 1


@TOPIC.command(needs=["compatibility"], sets=[], in_block="legal", listable=True)
def glEnd(machine: Machine) -> None:
    block, machine.block = machine.block, None
    if block is None:
        raise SceneError("glEnd has no glBegin")
    _check_whole(block.primitive, block.vertices)
    for error in block.errors:
        machine.report(error)


_FORMS = {
    "Elements": ("indexed", "indexed draws"),
    "Instanced": ("instanced", "instanced draws"),
    "Indirect": ("indirect", "indirect draws"),
    "Multi": ("multi", "multi-draws"),
}


def phrases(command: Command) -> dict[str, str]:
    """The form of a draw, by subject; nothing for a plain glDrawArrays of points."""
    name, args = command
    if name in ("glVertex4f", "glCallList"):
        return {"draw call": "glBegin and glEnd" if name == "glVertex4f" else "a display list"}
    found = dict(phrase for part, phrase in _FORMS.items() if part in name)
    if name != "glDrawArrays":
        found["draw call"] = name
    if args[0] != Primitive.POINTS:
        found["primitive"] = str(Primitive(args[0]))
    if "Multi" in name:
        counts = args[3 if "Elements" in name else 2]
        if not any(counts):
            found["no counts"] = "a multi-draw whose counts are all 0"
        if not any(counts[:1]):
            found["first count"] = "a multi-draw whose first count is 0"
        if not all(counts):
            found["some count"] = "a multi-draw with a count of 0"
    if "Elements" in name:
        found["index type"] = f"{GL(args[3 if 'Range' in name else 1])} indices"
        if "Indirect" in name or args[-1] == "buffer":
            found["indices"] = "indices in a buffer"
    return found
