"""Turns a scene's commands into plain GL calls, for the worker and for C reproducers.

A command with no method here is the GL call of the same name, with the same arguments. Only
scenes that the model has accepted come here, so every array is long enough for its draws.
"""

from array import array
from collections.abc import Iterable
from functools import partialmethod
from typing import Any

import numpy as np

from glpoint.conformance.harness import shaders
from glpoint.conformance.harness.calls import SETUP, Calls, block
from glpoint.conformance.harness.framebuffer import Framebuffer
from glpoint.conformance.harness.worker.protocol import SWITCH_CONTEXT, Block, Name, Out, Text
from glpoint.reference import commands
from glpoint.reference.commands import Command, Scene
from glpoint.reference.enums import GL
from glpoint.reference.limits import Limits
from glpoint.reference.state import Program

_QUERY_CODES = {
    "glGetFloatv": "f",
    "glGetDoublev": "d",
    "glGetIntegerv": "i",
    "glGetInteger64v": "q",
    "glGetBooleanv": "B",
    "glGetFixedv": "i",
    "glGetPointerv": "P",
    "glGetTexEnviv": "i",
}
_INDEX_CODES: dict[int, str] = {GL.UNSIGNED_BYTE: "B", GL.UNSIGNED_SHORT: "H", GL.UNSIGNED_INT: "I"}
_MATRIX_MODES = {"modelview": GL.MODELVIEW, "projection": GL.PROJECTION}
_FILLER_SIZE = 13.0  # between strided sizes, so that a wrong stride shows
_ANSWER_LENGTH = 3  # the longest answer of any query


def _spare(data_type: int, sizes: Any) -> int:
    """Words after the sizes: enough for a faulty driver that accepts doubles."""
    return 1 if data_type in (GL.FIXED, GL.FLOAT) else len(sizes) + 1


class _Bound:
    """What one context has bound, so that no call touches more state than its command does."""

    def __init__(self) -> None:
        self.program: Name | None = None
        self.uniforms: dict[str, Any] = {"modelview": np.eye(4), "projection": np.eye(4)}
        self.arrays: set[int] = set()
        self.positions = np.zeros((0, 4))
        self.matrix = ""  # an inherited context may have either chosen
        self.unit: int = GL.TEXTURE0


class Lowering:
    def __init__(self, scene: Scene, limits: Limits) -> None:
        self._limits = limits
        self._fixed_function = limits.has("fixed_function")
        self._framebuffer = Framebuffer(scene, limits)
        used = {command.name for command in scene.commands}
        enabled = commands.ever_enabled(scene.commands)
        self._scissors = GL.SCISSOR_TEST in enabled
        self._clips = "clip_plane" in used or GL.CLIP_PLANE0 in enabled
        self._contexts = [_Bound(), _Bound()]
        self._bound = self._contexts[0]
        self._in_block = False
        self._index = SETUP
        self.frames = 0

        self.setup: dict[str, Calls] = {}  # what makes each object, once in a context
        first = self._making("framebuffer")
        self._framebuffer.create(first)
        if limits.api == "glcore":
            first.add("glBindVertexArray", first.generate("glGenVertexArrays", "arrays"))
        if not self._fixed_function:
            first.add("glVertexAttrib4f", shaders.COLOR, 1.0, 1.0, 1.0, 1.0)
        self.body = self._calls = Calls(limits)
        self._framebuffer.prepare(self.body)
        self._framebuffer.describe(self.body)
        if self.body:
            self.body.blame(SETUP)
        self._lower(enumerate(scene.commands))
        for calls in self.setup.values():
            calls.blame(SETUP)

    def undo(self, undoing: list[Command]) -> Calls:
        """The calls for `undoing`, and those that leave the arrays off and the picture clear."""
        self._calls = Calls(self._limits)
        self._lower((SETUP, command) for command in undoing)
        for attribute in sorted(self._bound.arrays):
            self._switch_array(attribute, False)
        self._framebuffer.clear(self._calls)
        self._calls.blame(SETUP)
        return self._calls

    def _lower(self, numbered: Iterable[tuple[int, Command]]) -> None:
        calls, handlers = self._calls, {}
        for self._index, (name, args) in numbered:
            if name not in handlers:
                handlers[name] = getattr(self, name, None)
            handler = handlers[name]
            if handler is None and name not in _QUERY_CODES:
                calls.append((name, args, None if self._in_block else self._index, None))
                continue
            before = len(calls)
            if handler is None:
                length = 1 if name == "glGetPointerv" else _ANSWER_LENGTH
                calls.add(name, *args, Out(self._index, _QUERY_CODES[name], length))
            else:
                handler(*args)
            # glGetError is itself an error between glBegin and glEnd.
            if len(calls) > before and not self._in_block:
                calls.blame(self._index)

    def _making(self, slot: str) -> Calls:
        return self.setup.setdefault(slot, Calls(self._limits))

    def _object(self, generator: str, slot: str) -> Name:
        return Name(slot) if slot in self.setup else self._making(slot).generate(generator, slot)

    # Point state and queries

    def _parameter(self, entry_point: str, name: int, value: Any) -> None:
        function, limits = f"glPointParameter{entry_point}", self._limits
        if limits.api == "gl" and limits.version < (1, 4):
            function += "ARB" if "GL_ARB_point_parameters" in limits.extensions else "EXT"
        if is_vector := entry_point.endswith("v"):
            code = "f" if entry_point == "fv" else "i"
            value = Block(array(code, [*value, 0, 0, 0][:4]).tobytes(), code)
        self._calls.append((function, (name, value), None, is_vector or None))

    glPointParameterf = partialmethod(_parameter, "f")
    glPointParameterfv = partialmethod(_parameter, "fv")
    glPointParameteriv = partialmethod(_parameter, "iv")
    glPointParameterxv = partialmethod(_parameter, "xv")

    def glIsEnabled(self, name: int) -> None:
        self._calls.add("glIsEnabled", name, result=Out(self._index, "B"))

    def glPointSizePointerOES(self, data_type: int, stride: int, sizes: Any, storage: str) -> None:
        def words(values: Any, fixed: bool) -> np.ndarray:
            return commands.to_fixed(values) if fixed else np.asarray(values, "f").view("i")

        fixed, start = data_type == GL.FIXED, commands.SIZE_ARRAY_OFFSET // 4
        step = max(stride // 4, 1)
        data = np.full(
            start + step * len(sizes) + _spare(data_type, sizes), words([_FILLER_SIZE], fixed)[0]
        )
        data[start::step][: len(sizes)] = words(sizes, fixed)
        interleaved = storage.startswith("interleaved")
        if interleaved:
            rows = data[: step * len(sizes)].reshape(-1, step)
            rows[:, :4] = words(self._bound.positions, self._limits.lite)

        buffer = commands.SIZE_BUFFER_NAME if storage.endswith("buffer") else None
        memory = self._store(block(data, "i"), GL.ARRAY_BUFFER, buffer)
        offset = commands.SIZE_ARRAY_OFFSET
        pointer = offset if buffer else memory._replace(offset=offset)
        self._calls.add("glPointSizePointerOES", data_type, stride, pointer)
        if interleaved:
            self._calls.add("glVertexPointer", 4, self._number_type, stride, memory)
        if buffer:
            self._calls.add("glBindBuffer", GL.ARRAY_BUFFER, 0)

    # Where vertices land

    def _matrix(self, command: str, *args: Any) -> None:
        which = "modelview" if command == "modelview" else "projection"
        matrix = commands.matrix_of(command, args)
        if self._fixed_function:
            self._choose_matrix(which)
            self._calls.add_vector("glLoadMatrixf", (), matrix.T)
        else:
            self._set_uniform(which, matrix)

    def _choose_matrix(self, which: str) -> None:
        if self._bound.matrix != which:
            self._bound.matrix = which
            self._calls.add("glMatrixMode", _MATRIX_MODES[which])

    ortho = partialmethod(_matrix, "ortho")
    frustum = partialmethod(_matrix, "frustum")
    projection = partialmethod(_matrix, "projection")
    modelview = partialmethod(_matrix, "modelview")

    def _set_uniform(self, uniform: str, value: Any) -> None:
        self._bound.uniforms[uniform] = value
        if self._bound.program is None:
            return
        location = Name(f"{self._bound.program.slot}_{uniform}")
        if location.slot not in self.setup:
            asked = self._bound.program, Text(uniform)
            self._making(location.slot).add("glGetUniformLocation", *asked, result=location)
        if uniform == "plane":
            self._calls.add("glUniform4f", location, *map(float, value))
        else:
            self._calls.add("glUniformMatrix4fv", location, 1, 0, block(value.T, "f"))

    def clip_plane(self, *plane: float) -> None:
        calls = self._calls
        if not self._fixed_function:
            self._set_uniform("plane", plane)
            return
        self._choose_matrix("modelview")
        calls.add("glPushMatrix")
        calls.add("glLoadIdentity")
        if self._limits.api == "gl":
            calls.add("glClipPlane", GL.CLIP_PLANE0, block(np.array(plane, "f"), "d"))
        else:
            calls.add_vector("glClipPlanef", (GL.CLIP_PLANE0,), plane)
        calls.add("glPopMatrix")

    # What they look like

    def color(self, *color: int) -> None:
        if shaders.COLOR in self._bound.arrays:
            self._switch_array(shaders.COLOR, False)
        if self._fixed_function:
            self._calls.append(("glColor4ub", color, None, None))
        else:
            self._calls.add("glVertexAttrib4f", shaders.COLOR, *(part / 255 for part in color))

    def glActiveTexture(self, unit: int) -> None:
        self._bound.unit = unit
        self._calls.add("glActiveTexture", unit)

    def gradient(self) -> None:
        calls, side = self._calls, commands.GRADIENT_TEXELS
        texels = np.full((side, side, 4), (0, 0, 0, 255))
        texels[..., 0], texels[..., 1] = np.meshgrid(*[4 * np.arange(side) + 2] * 2)
        calls.add("glBindTexture", GL.TEXTURE_2D, self._object("glGenTextures", "gradient"))
        image = (side, side, 0, GL.RGBA, GL.UNSIGNED_BYTE, block(texels, "B"))
        internal = GL.RGBA8 if self._limits.api == "gl" else GL.RGBA
        calls.add("glTexImage2D", GL.TEXTURE_2D, 0, internal, *image)
        for name in (GL.TEXTURE_MIN_FILTER, GL.TEXTURE_MAG_FILTER):
            calls.add("glTexParameteri", GL.TEXTURE_2D, name, GL.NEAREST)
        for name in (GL.TEXTURE_WRAP_S, GL.TEXTURE_WRAP_T):
            calls.add("glTexParameteri", GL.TEXTURE_2D, name, GL.CLAMP_TO_EDGE)
        calls.add("glTexEnvi", GL.TEXTURE_ENV, GL.TEXTURE_ENV_MODE, GL.REPLACE)

    def texcoord(self, s: float, t: float) -> None:
        self._calls.add_numbers("glMultiTexCoord4f", (self._bound.unit,), (s, t, 0, 1))

    def program(self, *choices: str) -> None:
        name = self._bound.program = Name("_".join(choices) + "_clipped" * self._clips)
        if name.slot not in self.setup:
            self._build(name, Program(*choices))
        self._calls.add("glUseProgram", name)
        if choices[0] == "tessellation":
            suffix = ""
            if self._limits.api == "gles2" and self._limits.version < (3, 2):
                suffix = "OES" if "GL_OES_tessellation_shader" in self._limits.extensions else "EXT"
            self._calls.add(f"glPatchParameteri{suffix}", GL.PATCH_VERTICES, 1)
        if not self._fixed_function:
            for uniform, value in list(self._bound.uniforms.items()):
                self._set_uniform(uniform, value)

    def _build(self, name: Name, program: Program) -> None:
        setup, shader, log = self._making(name.slot), Name("shader"), Out("log", "s", 2000)
        setup.add("glCreateProgram", result=name)
        for stage, source in shaders.sources(program, self._limits, self._clips).items():
            setup.add("glCreateShader", stage, result=shader)
            setup.add("glShaderSource", shader, 1, Text(source, indirect=True), None)
            setup.add("glCompileShader", shader)
            setup.add("glGetShaderInfoLog", shader, log.length, None, log)
            setup.add("glAttachShader", name, shader)
        for attribute, location in shaders.ATTRIBUTES.items():
            if attribute == "size" or not self._fixed_function:
                setup.add("glBindAttribLocation", name, location, Text(attribute))
        setup.add("glLinkProgram", name)
        setup.add("glGetProgramInfoLog", name, log.length, None, log)

    def fixed_function(self) -> None:
        self._calls.add("glUseProgram", 0)

    # Drawing

    @property
    def _number_type(self) -> GL:
        return GL.FIXED if self._limits.lite else GL.FLOAT

    def _store(self, data: Block, target: GL, buffer: Name | int | None) -> Any:
        """The pointer to hand to GL: the data itself, or offset 0 in a buffer left bound."""
        if buffer is None:
            return data
        self._calls.add("glBindBuffer", target, buffer)
        self._calls.add("glBufferData", target, len(data.data), data, GL.STATIC_DRAW)
        return None

    def _buffer(self, slot: str, storage: str) -> Name | None:
        in_client = storage == "client" and self._limits.has("client_arrays")
        return None if in_client else self._object("glGenBuffers", slot)

    def _array(self, attribute: int, width: int, data_type: GL, data: Block, storage: str) -> None:
        buffer = self._buffer(f"array{attribute}", storage)
        pointer = self._store(data, GL.ARRAY_BUFFER, buffer)
        if self._fixed_function and attribute != shaders.SIZE:
            function = "glColorPointer" if attribute == shaders.COLOR else "glVertexPointer"
            self._calls.add(function, width, data_type, 0, pointer)
        else:
            normalized = int(attribute == shaders.COLOR)
            self._calls.add(
                "glVertexAttribPointer", attribute, width, data_type, normalized, 0, pointer
            )
        if buffer:
            self._calls.add("glBindBuffer", GL.ARRAY_BUFFER, 0)
        self._switch_array(attribute, True)

    def _switch_array(self, attribute: int, on: bool) -> None:
        if (attribute in self._bound.arrays) == on:
            return
        self._bound.arrays ^= {attribute}
        verb = "glEnable" if on else "glDisable"
        if self._fixed_function and attribute != shaders.SIZE:
            which = GL.COLOR_ARRAY if attribute == shaders.COLOR else GL.VERTEX_ARRAY
            self._calls.add(f"{verb}ClientState", which)
        else:
            self._calls.add(f"{verb}VertexAttribArray", attribute)

    def positions(self, positions: Any, storage: str) -> None:
        self._bound.positions = positions
        lite = self._limits.lite
        data = block(commands.to_fixed(positions), "i") if lite else block(positions, "f")
        self._array(shaders.POSITION, 4, self._number_type, data, storage)

    def colors(self, colors: Any) -> None:
        self._array(shaders.COLOR, 4, GL.UNSIGNED_BYTE, block(colors, "B"), "client")

    def shader_sizes(self, sizes: Any) -> None:
        self._array(shaders.SIZE, 1, GL.FLOAT, block(sizes, "f"), "client")

    def glDrawElements(self, primitive: int, data_type: int, indices: Any, storage: str) -> None:
        buffer = self._buffer("indices", storage)
        data = block(indices, _INDEX_CODES[data_type])
        pointer = self._store(data, GL.ELEMENT_ARRAY_BUFFER, buffer)
        self._calls.add("glDrawElements", primitive, len(indices), data_type, pointer)
        if buffer:
            self._calls.add("glBindBuffer", GL.ELEMENT_ARRAY_BUFFER, 0)

    def glBegin(self, primitive: int) -> None:
        self._calls.add("glBegin", primitive)
        self._in_block = True

    def glEnd(self) -> None:
        self._calls.add("glEnd")
        self._in_block = False

    def read(self) -> None:
        if self._scissors:
            self._calls.add("glDisable", GL.SCISSOR_TEST)
        self._framebuffer.read(self._calls, self.frames)
        self._framebuffer.clear(self._calls)
        self.frames += 1

    # State that points meet, or must ignore

    def stencil(self, function: int, reference: int, operation: int) -> None:
        self._calls.add("glStencilFunc", function, reference, 0xFF)
        self._calls.add("glStencilOp", GL.KEEP, GL.KEEP, operation)

    @property
    def _count_target(self) -> GL:
        return GL.ANY_SAMPLES_PASSED if self._limits.api == "gles2" else GL.SAMPLES_PASSED

    def begin_count(self) -> None:
        self._calls.add("glBeginQuery", self._count_target, self._object("glGenQueries", "query"))

    def end_count(self) -> None:
        self._calls.add("glEndQuery", self._count_target)
        self._calls.add(
            "glGetQueryObjectuiv", Name("query"), GL.QUERY_RESULT, Out(self._index, "I")
        )

    def polygon_offset(self, units: int) -> None:
        self._calls.add_numbers("glPolygonOffset", (), (0, units))

    def stipple(self) -> None:
        self._calls.add("glPolygonStipple", block(([0xAA] * 4 + [0x55] * 4) * 16, "B"))

    def line_width(self, width: int) -> None:
        self._calls.add_numbers("glLineWidth", (), (width,))

    def context(self, number: int) -> None:
        self._bound = self._contexts[number]
        self._calls.append((SWITCH_CONTEXT, (number,), None, True))
