"""A light and a fog that leave the colour as it is."""

from glpoint.conformance.harness.call_writer import CallWriter, Translations
from glpoint.reference.enums import GL

TRANSLATE = Translations()


@TRANSLATE.command
def lighting(writer: CallWriter) -> None:
    """The material follows the colour, and all its light is the scene's white ambient."""
    calls = writer.calls
    calls.add_vector("glLightModelfv", (GL.LIGHT_MODEL_AMBIENT,), (1, 1, 1, 1))
    calls.add_vector("glLightfv", (GL.LIGHT0, GL.DIFFUSE), (0, 0, 0, 1))
    calls.add("glEnable", GL.LIGHT0)
    calls.add("glEnable", GL.COLOR_MATERIAL)


@TRANSLATE.command
def fog(writer: CallWriter) -> None:
    writer.calls.add_vector("glFogfv", (GL.FOG_COLOR,), (1, 0, 1, 1))
    writer.calls.add_numbers("glFogf", (GL.FOG_DENSITY,), (0,))
