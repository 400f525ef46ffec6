"""What programs take their size from."""

from typing import Any

from glpoint.conformance.harness.call_writer import CallWriter, Translations
from glpoint.conformance.harness.calls import block
from glpoint.conformance.harness.glsl.stages import SIZE
from glpoint.conformance.harness.topics import arrays, programs
from glpoint.reference.enums import GL

TRANSLATE = Translations()


@TRANSLATE.command
def shader_sizes(writer: CallWriter, sizes: Any) -> None:
    arrays.point_at(writer, SIZE, 1, GL.FLOAT, block(sizes, "f"), "client")


@TRANSLATE.command
def constant_size(writer: CallWriter, size: float) -> None:
    arrays.switch(writer, SIZE, False)
    writer.calls.add("glVertexAttrib1f", SIZE, float(size))


@TRANSLATE.command
def size_divisor(writer: CallWriter, divisor: int) -> None:
    writer.calls.add("glVertexAttribDivisor", SIZE, divisor)


@TRANSLATE.command
def shader_size(writer: CallWriter, size: float, step: float) -> None:
    programs.set_uniform(writer, "size_and_step", (size, step, 0, 0))
    programs.recompile_literal(writer)
