"""The two matrices: GL's own where there is fixed function, and else uniforms."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from glpoint.conformance.harness.call_writer import CallWriter, Translations
from glpoint.conformance.harness.topics import programs
from glpoint.reference.commands import matrix_of
from glpoint.reference.enums import GL

TRANSLATE = Translations()


@dataclass
class _Chosen:
    mode: GL | None = None  # an inherited context may have any


def choose(writer: CallWriter, mode: GL) -> None:
    chosen = writer.notes(_Chosen)
    if chosen.mode != mode:
        chosen.mode = mode
        writer.calls.add("glMatrixMode", mode)


def _load(command: str, mode: GL, writer: CallWriter, *args: Any) -> None:
    matrix = matrix_of(command, args)
    if writer.fixed_function:
        choose(writer, mode)
        writer.calls.add_vector("glLoadMatrixf", (), matrix.T)
    else:
        programs.set_uniform(writer, mode.name.lower(), matrix)


TRANSLATE["ortho"] = partial(_load, "ortho", GL.PROJECTION)
TRANSLATE["frustum"] = partial(_load, "frustum", GL.PROJECTION)
TRANSLATE["projection"] = partial(_load, "projection", GL.PROJECTION)
TRANSLATE["modelview"] = partial(_load, "modelview", GL.MODELVIEW)
