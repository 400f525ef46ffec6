"""The stencil and alpha tests, and occlusion queries."""

from glpoint.conformance.harness.call_writer import CallWriter, Translations
from glpoint.conformance.harness.worker.protocol import Name, Out
from glpoint.reference.enums import GL

TRANSLATE = Translations()


@TRANSLATE.command
def stencil(writer: CallWriter, function: int, reference: int, operation: int) -> None:
    writer.calls.add("glStencilFunc", function, reference, 0xFF)
    writer.calls.add("glStencilOp", GL.KEEP, GL.KEEP, operation)


@TRANSLATE.command
def glAlphaFunc(writer: CallWriter, function: int, reference: float) -> None:
    writer.calls.add_numbers("glAlphaFunc", (function,), (reference,))


def _count_target(writer: CallWriter) -> GL:
    return GL.ANY_SAMPLES_PASSED if writer.limits.api == "gles2" else GL.SAMPLES_PASSED


@TRANSLATE.command
def begin_count(writer: CallWriter) -> None:
    query = writer.gl_object("glGenQueries", "query")
    writer.calls.add("glBeginQuery", _count_target(writer), query)


@TRANSLATE.command
def end_count(writer: CallWriter) -> None:
    writer.calls.add("glEndQuery", _count_target(writer))
    writer.calls.add("glGetQueryObjectuiv", Name("query"), GL.QUERY_RESULT, Out(writer.place, "I"))
