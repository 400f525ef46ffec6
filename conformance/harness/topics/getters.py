"""Queries, with room for their answers."""

from functools import partial

from glpoint.conformance.harness.call_writer import CallWriter, Translations
from glpoint.conformance.harness.worker.protocol import Out

TRANSLATE = Translations()

_LONGEST_ANSWER = 3
_ITEM_CODES = {
    "glGetFloatv": "f",
    "glGetDoublev": "d",
    "glGetIntegerv": "i",
    "glGetInteger64v": "q",
    "glGetBooleanv": "B",
    "glGetFixedv": "i",
    "glGetTexEnviv": "i",
}


def _get(getter: str, writer: CallWriter, *args: int) -> None:
    writer.calls.add(getter, *args, Out(writer.place, _ITEM_CODES[getter], _LONGEST_ANSWER))


TRANSLATE.update({getter: partial(_get, getter) for getter in _ITEM_CODES})


@TRANSLATE.command
def glGetPointerv(writer: CallWriter, name: int) -> None:
    writer.calls.add("glGetPointerv", name, Out(writer.place, "P"))


@TRANSLATE.command
def glIsEnabled(writer: CallWriter, name: int) -> None:
    writer.calls.add("glIsEnabled", name, result=Out(writer.place, "B"))
