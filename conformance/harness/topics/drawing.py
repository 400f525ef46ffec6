"""The calls that draw."""

from contextlib import AbstractContextManager
from typing import Any

import numpy as np

from glpoint.conformance.harness.call_writer import CallWriter, Translations
from glpoint.conformance.harness.calls import block
from glpoint.conformance.harness.worker.protocol import Pointers
from glpoint.reference.commands import Storage
from glpoint.reference.enums import GL

TRANSLATE = Translations()

_INDEX_CODES: dict[int, str] = {GL.UNSIGNED_BYTE: "B", GL.UNSIGNED_SHORT: "H", GL.UNSIGNED_INT: "I"}


def _indices(
    writer: CallWriter, data_type: int, indices: Any, storage: Storage
) -> AbstractContextManager[Any]:
    data = block(indices, _INDEX_CODES[data_type])
    return writer.stored(data, GL.ELEMENT_ARRAY_BUFFER, writer.buffer("indices", storage))


def _indirect(writer: CallWriter, *numbers: int) -> AbstractContextManager[Any]:
    buffer = writer.buffer("indirect", "buffer")
    return writer.stored(block(numbers, "i"), GL.DRAW_INDIRECT_BUFFER, buffer)


@TRANSLATE.command
def glDrawElements(
    writer: CallWriter, primitive: int, data_type: int, indices: Any, storage: Storage
) -> None:
    with _indices(writer, data_type, indices, storage) as pointer:
        writer.calls.add("glDrawElements", primitive, len(indices), data_type, pointer)


@TRANSLATE.command
def glDrawElementsInstanced(
    writer: CallWriter,
    primitive: int,
    data_type: int,
    indices: Any,
    instances: int,
    storage: Storage,
) -> None:
    with _indices(writer, data_type, indices, storage) as pointer:
        function = "glDrawElementsInstanced"
        writer.calls.add(function, primitive, len(indices), data_type, pointer, instances)


@TRANSLATE.command
def glDrawRangeElements(
    writer: CallWriter,
    primitive: int,
    start: int,
    end: int,
    data_type: int,
    indices: Any,
    storage: Storage,
) -> None:
    with _indices(writer, data_type, indices, storage) as pointer:
        function = "glDrawRangeElements"
        writer.calls.add(function, primitive, start, end, len(indices), data_type, pointer)


@TRANSLATE.command
def glDrawElementsBaseVertex(
    writer: CallWriter, primitive: int, data_type: int, indices: Any, base: int, storage: Storage
) -> None:
    with _indices(writer, data_type, indices, storage) as pointer:
        function = writer.entry_point("glDrawElementsBaseVertex", "base_vertex")
        writer.calls.add(function, primitive, len(indices), data_type, pointer, base)


@TRANSLATE.command
def glMultiDrawArrays(writer: CallWriter, primitive: int, firsts: Any, counts: Any) -> None:
    function = writer.entry_point("glMultiDrawArrays", "multi_draw")
    writer.calls.add(function, primitive, block(firsts, "i"), block(counts, "i"), len(counts))


@TRANSLATE.command
def glMultiDrawElements(
    writer: CallWriter, primitive: int, data_type: int, indices: Any, counts: Any, storage: Storage
) -> None:
    function = writer.entry_point("glMultiDrawElements", "multi_draw")
    firsts = np.cumsum(counts) - counts
    offsets = (firsts * np.dtype(_INDEX_CODES[data_type]).itemsize).tolist()
    with _indices(writer, data_type, indices, storage) as memory:
        pointers = Pointers(tuple(memory._replace(offset=at) if memory else at for at in offsets))
        writer.calls.add(function, primitive, block(counts, "i"), data_type, pointers, len(counts))


@TRANSLATE.command
def glDrawArraysIndirect(
    writer: CallWriter, primitive: int, first: int, count: int, instances: int
) -> None:
    with _indirect(writer, count, instances, first, 0) as pointer:
        writer.calls.add("glDrawArraysIndirect", primitive, pointer)


@TRANSLATE.command
def glDrawElementsIndirect(
    writer: CallWriter, primitive: int, data_type: int, indices: Any, instances: int, base: int
) -> None:
    with (
        _indices(writer, data_type, indices, "buffer"),
        _indirect(writer, len(indices), instances, 0, base, 0) as pointer,
    ):
        writer.calls.add("glDrawElementsIndirect", primitive, data_type, pointer)


@TRANSLATE.command
def glBegin(writer: CallWriter, primitive: int) -> None:
    writer.calls.add("glBegin", primitive)
    writer.in_block = True


@TRANSLATE.command
def glEnd(writer: CallWriter) -> None:
    writer.calls.add("glEnd")
    writer.in_block = False
