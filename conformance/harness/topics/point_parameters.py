"""glPointParameter, by whichever name the context has it."""

from array import array
from functools import partial
from typing import Any

from glpoint.conformance.harness.call_writer import CallWriter, Translations
from glpoint.conformance.harness.worker.protocol import Block
from glpoint.reference.limits import Limits

TRANSLATE = Translations()


def _entry_point(function: str, limits: Limits) -> str:
    if limits.api != "gl" or limits.version >= (1, 4):
        return function
    return function + ("ARB" if "GL_ARB_point_parameters" in limits.extensions else "EXT")


@TRANSLATE.command
def glPointParameterf(writer: CallWriter, name: int, value: float) -> None:
    writer.calls.add(_entry_point("glPointParameterf", writer.limits), name, value)


def _vector(function: str, code: str, writer: CallWriter, name: int, values: Any) -> None:
    """Padded, for a driver that reads more values than the parameter has."""
    padded = Block(array(code, [*values, 0, 0, 0][:4]).tobytes(), code)
    writer.calls.add(_entry_point(function, writer.limits), name, padded)


TRANSLATE["glPointParameterfv"] = partial(_vector, "glPointParameterfv", "f")
TRANSLATE["glPointParameteriv"] = partial(_vector, "glPointParameteriv", "i")
TRANSLATE["glPointParameterxv"] = partial(_vector, "glPointParameterxv", "i")
