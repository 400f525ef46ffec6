"""Building programs, and keeping their uniforms set."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from glpoint.conformance.harness import shaders
from glpoint.conformance.harness.call_writer import CallWriter, Translations
from glpoint.conformance.harness.calls import block
from glpoint.conformance.harness.worker.protocol import Name, Out, Text
from glpoint.reference.enums import GL
from glpoint.reference.topics.programs import Program

TRANSLATE = Translations()


@dataclass
class _InUse:
    program: Name | None = None
    uniforms: dict[str, Any] = field(
        default_factory=lambda: {"modelview": np.eye(4), "projection": np.eye(4)}
    )


def set_uniform(writer: CallWriter, uniform: str, value: Any) -> None:
    """In the program in use, and in any that is used later."""
    in_use = writer.notes(_InUse)
    in_use.uniforms[uniform] = value
    if in_use.program is None:
        return
    location = Name(f"{in_use.program.slot}_{uniform}")
    if location.slot not in writer.setup:
        asked = in_use.program, Text(uniform)
        writer.making(location.slot).add("glGetUniformLocation", *asked, result=location)
    if isinstance(value, tuple):
        writer.calls.add("glUniform4f", location, *map(float, value))
    else:
        writer.calls.add("glUniformMatrix4fv", location, 1, 0, block(value.T, "f"))


@TRANSLATE.command
def program(writer: CallWriter, *choices: Any) -> None:
    chosen, limits, in_use = Program(*choices), writer.limits, writer.notes(_InUse)
    clips = "clip_plane" in writer.commands_used or GL.CLIP_PLANE0 in writer.ever_enabled
    name = in_use.program = Name("_".join([*choices, "clipped"] if clips else choices))
    if name.slot not in writer.setup:
        _build(writer, name, shaders.sources(chosen, limits, clips))
    writer.calls.add("glUseProgram", name)
    if chosen.stage == "tessellation":
        suffix = ""
        if limits.api == "gles2" and limits.version < (3, 2):
            suffix = "OES" if "GL_OES_tessellation_shader" in limits.extensions else "EXT"
        writer.calls.add(f"glPatchParameteri{suffix}", GL.PATCH_VERTICES, 1)
    if not writer.fixed_function:
        for uniform, value in list(in_use.uniforms.items()):
            set_uniform(writer, uniform, value)


def _build(writer: CallWriter, name: Name, sources: dict[GL, str]) -> None:
    setup, shader, log = writer.making(name.slot), Name("shader"), Out("log", "s", 2000)
    setup.add("glCreateProgram", result=name)
    for stage, source in sources.items():
        setup.add("glCreateShader", stage, result=shader)
        setup.add("glShaderSource", shader, 1, Text(source, indirect=True), None)
        setup.add("glCompileShader", shader)
        setup.add("glGetShaderInfoLog", shader, log.length, None, log)
        setup.add("glAttachShader", name, shader)
    for attribute, location in shaders.ATTRIBUTES.items():
        if attribute == "size" or not writer.fixed_function:
            setup.add("glBindAttribLocation", name, location, Text(attribute))
    setup.add("glLinkProgram", name)
    setup.add("glGetProgramInfoLog", name, log.length, None, log)


@TRANSLATE.command
def fixed_function(writer: CallWriter) -> None:
    writer.calls.add("glUseProgram", 0)
