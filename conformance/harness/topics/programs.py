"""Building programs, putting one in use, and keeping its uniforms set."""

import zlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from glpoint.conformance.harness.call_writer import CallWriter, Translations
from glpoint.conformance.harness.calls import block
from glpoint.conformance.harness.glsl import stages
from glpoint.conformance.harness.glsl.dialect import Extras
from glpoint.conformance.harness.worker.protocol import Name, Out, Pointers, Text
from glpoint.reference.enums import GL, StageBit
from glpoint.reference.program import Program
from glpoint.reference.topics.clipping import planes_used

TRANSLATE = Translations()

_ZEROS = (0.0, 0.0, 0.0, 0.0)
_INITIAL_UNIFORMS = {
    "modelview": np.eye(4),
    "projection": np.eye(4),
    "size_and_step": (1.0, 0.0, 0.0, 0.0),
    "gain": stages.GAIN,
}


@dataclass
class _InUse:
    program: Program | None = None
    # The program objects in use that have each uniform
    holders: dict[str, list[Name]] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=_INITIAL_UNIFORMS.copy)

    @property
    def is_separate(self) -> bool:
        return self.program is not None and "separate" in self.program.options

    @property
    def is_assembly(self) -> bool:
        return self.program is not None and self.program.stage == "assembly"


def set_uniform(writer: CallWriter, uniform: str, value: Any) -> None:
    """A vec4 or a mat4, in the program in use and in any that is used later."""
    in_use, calls = writer.notes(_InUse), writer.calls
    in_use.values[uniform] = value
    if in_use.is_assembly and uniform == "size_and_step":
        calls.add("glProgramLocalParameter4fARB", GL.VERTEX_PROGRAM_ARB, 0, *map(float, value))
    for holder in in_use.holders.get(uniform, []):
        location = Name(f"{holder.slot}_{uniform}")
        if location.slot not in writer.setup:
            making = writer.making(location.slot)
            making.add("glGetUniformLocation", holder, Text(uniform), result=location)
        prefix, place = "glUniform", [location]
        if in_use.is_separate:
            prefix, place = "glProgramUniform", [holder, location]
        if isinstance(value, tuple):
            calls.add(f"{prefix}4f", *place, *map(float, value))
        else:
            calls.add(f"{prefix}Matrix4fv", *place, 1, 0, block(value.T, "f"))


def recompile_literal(writer: CallWriter) -> None:
    in_use = writer.notes(_InUse).program
    if in_use and in_use.size == "literal":
        _use(writer, in_use)


@TRANSLATE.command
def program(writer: CallWriter, *choices: Any) -> None:
    _use(writer, Program.of(*choices))


@TRANSLATE.command
def fixed_function(writer: CallWriter) -> None:
    _leave(writer)
    writer.calls.add("glUseProgram", 0)


def _leave(writer: CallWriter) -> None:
    """Ends what the next glUseProgram would not."""
    in_use = writer.notes(_InUse)
    if in_use.is_assembly:
        writer.calls.add("glDisable", GL.VERTEX_PROGRAM_ARB)
    if in_use.is_separate:
        writer.calls.add("glBindProgramPipeline", 0)
    in_use.program, in_use.holders = None, {}


def _use(writer: CallWriter, chosen: Program) -> None:
    _leave(writer)
    in_use, calls = writer.notes(_InUse), writer.calls
    in_use.program = chosen
    if in_use.is_assembly:
        _use_assembly(writer, chosen)
        set_uniform(writer, "size_and_step", in_use.values["size_and_step"])
        return

    extras = Extras(
        clip_planes=planes_used(writer.scene.commands),
        culls="cull_plane" in writer.commands_used,
        offsets="instance_offsets" in writer.commands_used,
        literal=in_use.values["size_and_step"][0] if chosen.size == "literal" else 0,
    )
    shaders = stages.shaders(chosen, writer.limits, extras)
    # A context may hold programs of the same words from scenes with other extras.
    digest = zlib.crc32(repr((chosen.words, [each.text for each in shaders])).encode())
    whole = Name(f"{chosen.stage}_{chosen.size}_{chosen.shows}_{digest:08x}")
    holders = [whole for _ in shaders]
    if in_use.is_separate:
        holders = [Name(f"{whole.slot}_{each.kind.name.lower()}") for each in shaders]
        if whole.slot not in writer.setup:
            _build_pipeline(writer, whole, chosen, dict(zip(holders, shaders, strict=True)))
        calls.add("glUseProgram", 0)
        calls.add("glBindProgramPipeline", whole)
    else:
        if whole.slot not in writer.setup:
            _build(writer, whole, shaders, captures="captured" in chosen.options)
        calls.add("glUseProgram", whole)
    if chosen.has_tessellation:
        calls.add(writer.entry_point("glPatchParameteri", "tessellation"), GL.PATCH_VERTICES, 1)

    for holder, shader in zip(holders, shaders, strict=True):
        for uniform in shader.uniforms:
            if holder not in in_use.holders.setdefault(uniform, []):
                in_use.holders[uniform].append(holder)
    for uniform in in_use.holders:
        set_uniform(writer, uniform, in_use.values.get(uniform, _ZEROS))


def _build(
    writer: CallWriter,
    name: Name,
    shaders: list[stages.Shader],
    captures: bool,
    separable: bool = False,
) -> None:
    setup, shader, log = writer.making(name.slot), Name("shader"), Out("log", "s", 2000)
    setup.add("glCreateProgram", result=name)
    if separable:
        setup.add("glProgramParameteri", name, GL.PROGRAM_SEPARABLE, 1)
    for each in shaders:
        setup.add("glCreateShader", each.kind, result=shader)
        setup.add("glShaderSource", shader, 1, Pointers((Text(each.text),)), None)
        setup.add("glCompileShader", shader)
        setup.add("glGetShaderInfoLog", shader, log.length, None, log)
        setup.add("glAttachShader", name, shader)
        for attribute in each.attributes:
            setup.add("glBindAttribLocation", name, stages.ATTRIBUTES[attribute], Text(attribute))
    if captures:
        varyings = Pointers((Text("gl_PointSize"),))
        setup.add("glTransformFeedbackVaryings", name, 1, varyings, GL.INTERLEAVED_ATTRIBS)
    setup.add("glLinkProgram", name)
    setup.add("glGetProgramInfoLog", name, log.length, None, log)


def _build_pipeline(
    writer: CallWriter, pipeline: Name, chosen: Program, parts: dict[Name, stages.Shader]
) -> None:
    *_, last_before_rasterization, _ = parts
    for name, shader in parts.items():
        captures = "captured" in chosen.options and name == last_before_rasterization
        _build(writer, name, [shader], captures, separable=True)
    writer.gl_object("glGenProgramPipelines", pipeline.slot)
    for name, shader in parts.items():
        bit = StageBit[f"{shader.kind.name}_BIT"]
        writer.making(pipeline.slot).add("glUseProgramStages", pipeline, bit, name)


def _use_assembly(writer: CallWriter, chosen: Program) -> None:
    name, target = Name(f"assembly_{chosen.size}"), GL.VERTEX_PROGRAM_ARB
    if name.slot not in writer.setup:
        setup, text = writer.making(name.slot), stages.assembly(chosen)
        setup.add("glBindProgramARB", target, setup.generate("glGenProgramsARB", name.slot))
        setup.add("glProgramStringARB", target, GL.PROGRAM_FORMAT_ASCII_ARB, len(text), Text(text))
    writer.calls.add("glUseProgram", 0)
    writer.calls.add("glBindProgramARB", target, name)
    writer.calls.add("glEnable", target)
