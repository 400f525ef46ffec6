"""Reading a picture, and changing context."""

from glpoint.conformance.harness.call_writer import CallWriter, Translations
from glpoint.conformance.harness.worker.protocol import SWITCH_CONTEXT
from glpoint.reference.language import LANGUAGE

TRANSLATE = Translations()

_OFF_AFTER_READ = [name for name, each in LANGUAGE.capabilities.items() if each.off_after_read]


@TRANSLATE.command
def read(writer: CallWriter) -> None:
    for capability in _OFF_AFTER_READ:
        if capability in writer.ever_enabled:
            writer.calls.add("glDisable", capability)
    writer.framebuffer.read(writer.calls, writer.frames)
    writer.framebuffer.clear(writer.calls)
    writer.frames += 1


@TRANSLATE.command
def context(writer: CallWriter, number: int) -> None:
    writer.context = number
    writer.calls.append((SWITCH_CONTEXT, (number,), None, True))
