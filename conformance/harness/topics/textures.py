"""The textures that make coordinates visible."""

from dataclasses import dataclass

import numpy as np

from glpoint.conformance.harness.call_writer import CallWriter, Translations
from glpoint.conformance.harness.calls import block
from glpoint.reference.commands import GRADIENT_TEXELS
from glpoint.reference.enums import GL

TRANSLATE = Translations()


@dataclass
class _Active:
    unit: int = GL.TEXTURE0


@TRANSLATE.command
def glActiveTexture(writer: CallWriter, unit: int) -> None:
    writer.notes(_Active).unit = unit
    writer.calls.add("glActiveTexture", unit)


@TRANSLATE.command
def gradient(writer: CallWriter) -> None:
    calls, side = writer.calls, GRADIENT_TEXELS
    texels = np.full((side, side, 4), (0, 0, 0, 255))
    texels[..., 0], texels[..., 1] = np.meshgrid(*[4 * np.arange(side) + 2] * 2)
    calls.add("glBindTexture", GL.TEXTURE_2D, writer.gl_object("glGenTextures", "gradient"))
    image = (side, side, 0, GL.RGBA, GL.UNSIGNED_BYTE, block(texels, "B"))
    internal = GL.RGBA8 if writer.limits.api == "gl" else GL.RGBA
    calls.add("glTexImage2D", GL.TEXTURE_2D, 0, internal, *image)
    for name in (GL.TEXTURE_MIN_FILTER, GL.TEXTURE_MAG_FILTER):
        calls.add("glTexParameteri", GL.TEXTURE_2D, name, GL.NEAREST)
    for name in (GL.TEXTURE_WRAP_S, GL.TEXTURE_WRAP_T):
        calls.add("glTexParameteri", GL.TEXTURE_2D, name, GL.CLAMP_TO_EDGE)
    calls.add("glTexEnvi", GL.TEXTURE_ENV, GL.TEXTURE_ENV_MODE, GL.REPLACE)


@TRANSLATE.command
def texcoord(writer: CallWriter, s: float, t: float) -> None:
    writer.calls.add_numbers("glMultiTexCoord4f", (writer.notes(_Active).unit,), (s, t, 0, 1))
