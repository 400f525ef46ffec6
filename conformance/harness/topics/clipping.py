"""Clip and cull planes, which scenes give in eye coordinates, and clip control."""

import numpy as np

from glpoint.conformance.harness.call_writer import CallWriter, Translations
from glpoint.conformance.harness.calls import block
from glpoint.conformance.harness.topics import matrices, programs
from glpoint.reference.enums import GL

TRANSLATE = Translations()


@TRANSLATE.command
def user_plane(writer: CallWriter, index: int, *plane: float) -> None:
    calls, constant = writer.calls, GL(GL.CLIP_PLANE0 + index)
    if not writer.fixed_function:
        programs.set_uniform(writer, f"plane{index}", plane)
        return
    matrices.choose(writer, GL.MODELVIEW)
    calls.add("glPushMatrix")
    calls.add("glLoadIdentity")
    if writer.limits.api == "gl":
        calls.add("glClipPlane", constant, block(np.array(plane, "f"), "d"))
    else:
        calls.add_vector("glClipPlanef", (constant,), plane)
    calls.add("glPopMatrix")


@TRANSLATE.command
def clip_plane(writer: CallWriter, *plane: float) -> None:
    user_plane(writer, 0, *plane)


@TRANSLATE.command
def cull_plane(writer: CallWriter, *plane: float) -> None:
    programs.set_uniform(writer, "cull_plane", plane)


@TRANSLATE.command
def glClipControl(writer: CallWriter, origin: int, depth: int) -> None:
    writer.calls.add(writer.entry_point("glClipControl", "clip_control"), origin, depth)
