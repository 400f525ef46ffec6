"""The calls that draw."""

from typing import Any

from glpoint.conformance.harness.call_writer import CallWriter, Translations
from glpoint.conformance.harness.calls import block
from glpoint.reference.commands import Storage
from glpoint.reference.enums import GL

TRANSLATE = Translations()

_INDEX_CODES: dict[int, str] = {GL.UNSIGNED_BYTE: "B", GL.UNSIGNED_SHORT: "H", GL.UNSIGNED_INT: "I"}


@TRANSLATE.command
def glDrawElements(
    writer: CallWriter, primitive: int, data_type: int, indices: Any, storage: Storage
) -> None:
    buffer = writer.buffer("indices", storage)
    data = block(indices, _INDEX_CODES[data_type])
    pointer = writer.store(data, GL.ELEMENT_ARRAY_BUFFER, buffer)
    writer.calls.add("glDrawElements", primitive, len(indices), data_type, pointer)
    if buffer:
        writer.calls.add("glBindBuffer", GL.ELEMENT_ARRAY_BUFFER, 0)


@TRANSLATE.command
def glBegin(writer: CallWriter, primitive: int) -> None:
    writer.calls.add("glBegin", primitive)
    writer.in_block = True


@TRANSLATE.command
def glEnd(writer: CallWriter) -> None:
    writer.calls.add("glEnd")
    writer.in_block = False
