"""State of polygons and lines."""

from typing import Any

from glpoint.conformance.harness.call_writer import CallWriter, Translations
from glpoint.conformance.harness.calls import block
from glpoint.reference.enums import GL

TRANSLATE = Translations()

_CHEQUERBOARD = ([0b10101010] * 4 + [0b01010101] * 4) * 16


@TRANSLATE.command
def polygon_offset(writer: CallWriter, units: int) -> None:
    writer.calls.add_numbers("glPolygonOffset", (), (0, units))


@TRANSLATE.command
def edge_flags(writer: CallWriter, flags: Any) -> None:
    with writer.stored(block(flags, "B"), GL.ARRAY_BUFFER, writer.buffer("flags", "client")) as at:
        writer.calls.add("glEdgeFlagPointer", 0, at)
    writer.calls.add("glEnableClientState", GL.EDGE_FLAG_ARRAY)


@TRANSLATE.command
def stipple(writer: CallWriter) -> None:
    writer.calls.add("glPolygonStipple", block(_CHEQUERBOARD, "B"))


@TRANSLATE.command
def line_width(writer: CallWriter, width: int) -> None:
    writer.calls.add_numbers("glLineWidth", (), (width,))
