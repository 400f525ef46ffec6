"""The user's clip plane, which scenes give in eye coordinates."""

import numpy as np

from glpoint.conformance.harness.call_writer import CallWriter, Translations
from glpoint.conformance.harness.calls import block
from glpoint.conformance.harness.topics import matrices, programs
from glpoint.reference.enums import GL

TRANSLATE = Translations()


@TRANSLATE.command
def clip_plane(writer: CallWriter, *plane: float) -> None:
    calls = writer.calls
    if not writer.fixed_function:
        programs.set_uniform(writer, "plane", plane)
        return
    matrices.choose(writer, GL.MODELVIEW)
    calls.add("glPushMatrix")
    calls.add("glLoadIdentity")
    if writer.limits.api == "gl":
        calls.add("glClipPlane", GL.CLIP_PLANE0, block(np.array(plane, "f"), "d"))
    else:
        calls.add_vector("glClipPlanef", (GL.CLIP_PLANE0,), plane)
    calls.add("glPopMatrix")
