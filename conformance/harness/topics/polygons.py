"""State of polygons and lines."""

from glpoint.conformance.harness.call_writer import CallWriter, Translations
from glpoint.conformance.harness.calls import block

TRANSLATE = Translations()

_CHEQUERBOARD = ([0b10101010] * 4 + [0b01010101] * 4) * 16


@TRANSLATE.command
def polygon_offset(writer: CallWriter, units: int) -> None:
    writer.calls.add_numbers("glPolygonOffset", (), (0, units))


@TRANSLATE.command
def stipple(writer: CallWriter) -> None:
    writer.calls.add("glPolygonStipple", block(_CHEQUERBOARD, "B"))


@TRANSLATE.command
def line_width(writer: CallWriter, width: int) -> None:
    writer.calls.add_numbers("glLineWidth", (), (width,))
