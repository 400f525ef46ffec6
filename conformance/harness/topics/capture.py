"""Transform feedback into a buffer, which is mapped to be read: ES has no other way."""

from glpoint.conformance.harness.call_writer import CallWriter, Translations
from glpoint.conformance.harness.calls import block
from glpoint.conformance.harness.worker.protocol import Out
from glpoint.reference.commands import MOST_CAPTURED
from glpoint.reference.enums import GL, MapBit, Primitive

TRANSLATE = Translations()

_BUFFER = GL.TRANSFORM_FEEDBACK_BUFFER
_UNWRITTEN = block([-77.0] * MOST_CAPTURED, "f")


@TRANSLATE.command
def begin_capture(writer: CallWriter) -> None:
    calls = writer.calls
    calls.add("glBindBufferBase", _BUFFER, 0, writer.gl_object("glGenBuffers", "captured"))
    calls.add("glBufferData", _BUFFER, len(_UNWRITTEN.data), _UNWRITTEN, GL.STREAM_READ)
    calls.add("glBeginTransformFeedback", Primitive.POINTS)


@TRANSLATE.command
def end_capture(writer: CallWriter) -> None:
    calls, sizes = writer.calls, Out(writer.place, "f", MOST_CAPTURED, mapped=True)
    calls.add("glEndTransformFeedback")
    calls.add(
        "glMapBufferRange", _BUFFER, 0, len(_UNWRITTEN.data), MapBit.MAP_READ_BIT, result=sizes
    )
    calls.add("glUnmapBuffer", _BUFFER)
