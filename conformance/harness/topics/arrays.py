"""Vertex arrays: the built-in ones where there is fixed function, and else generic attributes."""

from dataclasses import dataclass, field
from typing import Any

from glpoint.conformance.harness.call_writer import CallWriter, Translations
from glpoint.conformance.harness.calls import Calls, block
from glpoint.conformance.harness.glsl.stages import COLOR, OFFSET, POSITION
from glpoint.conformance.harness.worker.protocol import Block
from glpoint.reference.commands import Storage, grid_of, to_fixed
from glpoint.reference.enums import GL

TRANSLATE = Translations()

_BUILT_IN = {
    POSITION: ("glVertexPointer", GL.VERTEX_ARRAY),
    COLOR: ("glColorPointer", GL.COLOR_ARRAY),
}


@dataclass
class Arrays:
    enabled: set[int] = field(default_factory=set)
    positions: Any = None


def prepare(writer: CallWriter, setup: Calls) -> None:
    if writer.limits.api == "glcore" or writer.draws_indirectly:
        setup.add("glBindVertexArray", setup.generate("glGenVertexArrays", "arrays"))
    if not writer.fixed_function:
        setup.add("glVertexAttrib4f", COLOR, 1.0, 1.0, 1.0, 1.0)


def number_type(writer: CallWriter) -> GL:
    return GL.FIXED if writer.limits.lite else GL.FLOAT


def switch(writer: CallWriter, attribute: int, on: bool) -> None:
    enabled = writer.notes(Arrays).enabled
    if (attribute in enabled) == on:
        return
    enabled ^= {attribute}
    verb = "glEnable" if on else "glDisable"
    if writer.fixed_function and attribute in _BUILT_IN:
        writer.calls.add(f"{verb}ClientState", _BUILT_IN[attribute][1])
    else:
        writer.calls.add(f"{verb}VertexAttribArray", attribute)


def switch_all_off(writer: CallWriter) -> None:
    for attribute in sorted(writer.notes(Arrays).enabled):
        switch(writer, attribute, False)


def point_at(
    writer: CallWriter, attribute: int, width: int, data_type: GL, data: Block, storage: Storage
) -> None:
    calls, buffer = writer.calls, writer.buffer(f"array{attribute}", storage)
    with writer.stored(data, GL.ARRAY_BUFFER, buffer) as pointer:
        if writer.fixed_function and attribute in _BUILT_IN:
            calls.add(_BUILT_IN[attribute][0], width, data_type, 0, pointer)
        else:
            normalized = int(data_type == GL.UNSIGNED_BYTE)
            calls.add("glVertexAttribPointer", attribute, width, data_type, normalized, 0, pointer)
    switch(writer, attribute, True)


@TRANSLATE.command
def positions(writer: CallWriter, values: Any, storage: Storage) -> None:
    writer.notes(Arrays).positions = values
    data = block(to_fixed(values), "i") if writer.limits.lite else block(values, "f")
    point_at(writer, POSITION, 4, number_type(writer), data, storage)


@TRANSLATE.command
def colors(writer: CallWriter, values: Any) -> None:
    point_at(writer, COLOR, 4, GL.UNSIGNED_BYTE, block(values, "B"), "client")


@TRANSLATE.command
def position_grid(writer: CallWriter, *args: Any) -> None:
    *grid, storage = args
    positions(writer, grid_of(*grid), storage)


@TRANSLATE.command
def constant_position(writer: CallWriter, *position: float) -> None:
    switch(writer, POSITION, False)
    writer.calls.add("glVertexAttrib4f", POSITION, *map(float, position))


@TRANSLATE.command
def instance_offsets(writer: CallWriter, offsets: Any, divisor: int) -> None:
    point_at(writer, OFFSET, 2, GL.FLOAT, block(offsets, "f"), "client")
    writer.calls.add("glVertexAttribDivisor", OFFSET, divisor)


@TRANSLATE.command
def color(writer: CallWriter, *rgba: int) -> None:
    switch(writer, COLOR, False)
    if writer.fixed_function:
        writer.calls.append(("glColor4ub", rgba, None, None))
    else:
        writer.calls.add("glVertexAttrib4f", COLOR, *(part / 255 for part in rgba))
