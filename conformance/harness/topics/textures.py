"""The textures that make coordinates visible."""

from dataclasses import dataclass

import numpy as np

from glpoint.conformance.harness.call_writer import CallWriter, Translations
from glpoint.conformance.harness.calls import block
from glpoint.conformance.harness.topics import matrices
from glpoint.reference.commands import GRADIENT_TEXELS, mipmap_color
from glpoint.reference.enums import GL

TRANSLATE = Translations()


@dataclass
class _Active:
    unit: int = GL.TEXTURE0


@TRANSLATE.command
def glActiveTexture(writer: CallWriter, unit: int) -> None:
    writer.notes(_Active).unit = unit
    writer.calls.add("glActiveTexture", unit)


def _bind(writer: CallWriter, slot: str, levels: list[np.ndarray], minifying: GL) -> None:
    calls = writer.calls
    calls.add("glBindTexture", GL.TEXTURE_2D, writer.gl_object("glGenTextures", slot))
    internal = GL.RGBA8 if writer.limits.has("desktop") else GL.RGBA
    for level, texels in enumerate(levels):
        image = (len(texels), len(texels), 0, GL.RGBA, GL.UNSIGNED_BYTE, block(texels, "B"))
        calls.add("glTexImage2D", GL.TEXTURE_2D, level, internal, *image)
    calls.add("glTexParameteri", GL.TEXTURE_2D, GL.TEXTURE_MIN_FILTER, minifying)
    calls.add("glTexParameteri", GL.TEXTURE_2D, GL.TEXTURE_MAG_FILTER, GL.NEAREST)
    for name in (GL.TEXTURE_WRAP_S, GL.TEXTURE_WRAP_T):
        calls.add("glTexParameteri", GL.TEXTURE_2D, name, GL.CLAMP_TO_EDGE)
    if writer.fixed_function:
        calls.add("glTexEnvi", GL.TEXTURE_ENV, GL.TEXTURE_ENV_MODE, GL.REPLACE)


@TRANSLATE.command
def gradient(writer: CallWriter) -> None:
    side = GRADIENT_TEXELS
    texels = np.full((side, side, 4), (0, 0, 0, 255))
    texels[..., 0], texels[..., 1] = np.meshgrid(*[4 * np.arange(side) + 2] * 2)
    _bind(writer, "gradient", [texels], GL.NEAREST)


@TRANSLATE.command
def mipmaps(writer: CallWriter) -> None:
    sides = [GRADIENT_TEXELS >> level for level in range(GRADIENT_TEXELS.bit_length())]
    levels = [np.full((side, side, 4), mipmap_color(level)) for level, side in enumerate(sides)]
    _bind(writer, "mipmaps", levels, GL.NEAREST_MIPMAP_NEAREST)


@TRANSLATE.command
def texture_matrix(
    writer: CallWriter, scale_s: float, scale_t: float, shift_s: float, shift_t: float
) -> None:
    matrix = np.diag([scale_s, scale_t, 1.0, 1.0])
    matrix[:2, 3] = shift_s, shift_t
    matrices.choose(writer, GL.TEXTURE)
    writer.calls.add_vector("glLoadMatrixf", (), matrix.T)


@TRANSLATE.command
def texcoord(writer: CallWriter, s: float, t: float) -> None:
    writer.calls.add_numbers("glMultiTexCoord4f", (writer.notes(_Active).unit,), (s, t, 0, 1))
