"""Runs a scene's commands against the state, as a GL implementation would.

Each command is the method of the same name. This also decides whether a scene is safe to hand
to a driver: one that would read past an array raises SceneError.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial, partialmethod
from typing import Any

import numpy as np

from glpoint.reference import commands, point_state, queries
from glpoint.reference.commands import QUERIES, SIGNATURES, Command, Scene, SceneError
from glpoint.reference.draws import Recorder
from glpoint.reference.enums import GL, Attrib, Primitive
from glpoint.reference.limits import Limits, Unsupported
from glpoint.reference.point_state import GLError
from glpoint.reference.state import Box, Program, State

_SETTERS = {name for name in SIGNATURES if name.startswith("glPointParameter")}
_SETTERS |= {"glPointSize", "glEnable", "glDisable", "glHint", "glTexEnvi"}
_LEGAL_IN_BLOCK = {"glVertex4f", "glEnd", "glCallList", "color"}  # 2.6.3
_LISTABLE = _SETTERS | {"glBegin", "glVertex4f", "glEnd", "color", "glPushAttrib", "glPopAttrib"}
_LEAST_STACK_DEPTH = 16  # the least GL_MAX_ATTRIB_STACK_DEPTH
_LARGEST_INDEX: dict[int, int] = {
    GL.UNSIGNED_BYTE: 2**8 - 1,
    GL.UNSIGNED_SHORT: 2**16 - 1,
    GL.UNSIGNED_INT: 2**32 - 1,
}


@dataclass
class _Context:
    state: State
    picture: int
    counter: int = -1
    lists: dict[int, list[Command]] = field(default_factory=dict)


class Machine:
    def __init__(self, scene: Scene, limits: Limits) -> None:
        self.scene, self.limits = scene, limits
        self.errors: dict[int, list[GLError]] = {}
        self.answers: dict[int, list[queries.Answer]] = {}
        self.counts: dict[int, int] = {}  # end_count's place: begin_count's place
        self.reads: list[int] = []
        self.frame_of_picture: list[int] = []
        self.recorder = Recorder(limits, (0, 0, scene.width, scene.height))
        self._contexts: dict[int, _Context] = {}
        self._index = 0
        self._steps = 0
        self._block: Primitive | None = None
        self._block_vertices = 0
        self._block_errors: list[GLError] = []
        self._compiling: tuple[int, int, list[Command]] | None = None
        self._handlers: dict[str, Callable[..., None]] = {}
        self.state: State
        self.context(0)

    def run(self) -> None:
        for index, command in enumerate(self.scene.commands):
            self._index = index
            try:
                if command.name not in self._handlers:
                    self._handlers[command.name] = self._handler(command.name)
                if self._compiling is None or self._compile(command):
                    self._execute(command)
            except (SceneError, Unsupported) as error:
                error.index = self._index
                raise
        if self._block is not None or self._compiling is not None:
            raise SceneError("the scene ends inside glBegin or glNewList")
        if any(context.counter >= 0 for context in self._contexts.values()):
            raise SceneError("the scene ends inside begin_count")

    def _handler(self, name: str) -> Callable[..., None]:
        signature = SIGNATURES[name]
        for feature in signature.needs:
            self.limits.require(feature)
        if signature.floating and self.limits.lite:
            raise Unsupported(f"{self.limits.title} lacks {name}")
        if name in QUERIES:
            return lambda *args: self._query(Command(name, args))
        if name in ("ortho", "frustum", "projection", "modelview"):
            return partial(self._load_matrix, name)
        handler: Callable[..., None] = getattr(self, name)
        return handler

    def _compile(self, command: Command) -> bool:
        """Whether the command also runs now. Errors belong to a list's execution (5.4)."""
        assert self._compiling is not None
        _, mode, body = self._compiling
        if command.name == "glEndList" or command.name in QUERIES:
            if command.name in QUERIES and _open_blocks(body):
                raise SceneError("the model does not cover a query inside a list's glBegin")
            return True
        if command.name not in _LISTABLE or (command.name == "color" and self.state.colors):
            raise SceneError(f"the model does not cover {command.name} here in a display list")
        body.append(command)
        return mode == GL.COMPILE_AND_EXECUTE

    def _execute(self, command: Command) -> None:
        try:
            if self._block is not None and command.name not in _LEGAL_IN_BLOCK:
                self._refuse_in_block(command)
            self._handlers[command.name](*command.args)
        except GLError as error:
            if self._block is None:
                self.errors.setdefault(self._index, []).append(error)
            else:
                self._block_errors.append(error)

    def _refuse_in_block(self, command: Command) -> None:
        if command.name not in _SETTERS and command.name not in QUERIES:
            raise SceneError(f"the model does not cover {command.name} inside glBegin")
        # A command that is wrong in two ways may report either.
        codes: list[int] = [GL.INVALID_OPERATION]
        kept, self.state = self.state, self._new_state()
        try:
            self._handlers[command.name](*command.args)
        except GLError as error:
            codes += [code for code in (*error.codes, *error.disputed) if code != GL.NO_ERROR]
        finally:
            self.state = kept
            self.answers.pop(self._index, None)
        raise GLError("errors.begin-end", *codes)

    def _new_state(self) -> State:
        frame = self.recorder.frame
        return State(frame, frame, GL.FIXED if self.limits.lite else GL.FLOAT)

    def _new_picture(self) -> int:
        self.frame_of_picture.append(-1)
        return len(self.frame_of_picture) - 1

    def _query(self, command: Command) -> None:
        self.answers[self._index] = queries.answers(command, self.state, self.limits)

    def _as_given(self, values: Any, fixed: bool) -> np.ndarray:
        """The numbers that reach the driver."""
        if fixed:
            return np.asarray(commands.to_fixed(values) / commands.FIXED_ONE)
        return np.asarray(values, np.float32)

    def _load_matrix(self, name: str, *args: Any) -> None:
        matrix = self._as_given(commands.matrix_of(name, args), self.limits.lite)
        place = self.recorder.matrices.add(matrix[None]).start
        setattr(self.state, "modelview" if name == "modelview" else "projection", place)

    def _check_storage(self, storage: str) -> None:
        if storage.endswith("buffer"):
            self.limits.require("buffers")

    def _draw(self, primitive: Primitive, elements: range | list[int]) -> None:
        if primitive == Primitive.TRIANGLES and len(elements) % 3:
            raise SceneError("triangles take three vertices each")
        self.recorder.record(self.state, self._place(), primitive, self.state.positions, elements)
        if self.state.size_array_enabled:
            self.state.size = math.nan  # ES 1.1 2.8: an enabled array spoils the current value

    def _place(self) -> tuple[int, int, int]:
        return self._index, self._context.picture, self._context.counter

    # Point state

    def glPointSize(self, size: float) -> None:
        point_state.set_size(self.state, size)

    def glPointSizex(self, size: int) -> None:
        point_state.set_size(self.state, size / commands.FIXED_ONE)

    def _parameter(self, entry_point: str, name: int, value: Any) -> None:
        values: Sequence[float] = value if entry_point.endswith("v") else (value,)
        point_state.set_parameter(self.state, self.limits, entry_point, name, values)

    glPointParameterf = partialmethod(_parameter, "f")
    glPointParameterfv = partialmethod(_parameter, "fv")
    glPointParameteri = partialmethod(_parameter, "i")
    glPointParameteriv = partialmethod(_parameter, "iv")
    glPointParameterx = partialmethod(_parameter, "x")
    glPointParameterxv = partialmethod(_parameter, "xv")

    def _switch(self, on: bool, capability: int) -> None:
        point_state.check_capability(capability, self.limits)
        state = self.state
        if capability == GL.TEXTURE_2D:
            state.enabled_units = _with(state.enabled_units, state.unit, on)
        else:
            state.enabled = _with(state.enabled, capability, on)

    glEnable = partialmethod(_switch, True)
    glDisable = partialmethod(_switch, False)

    def glHint(self, target: int, mode: int) -> None:
        point_state.set_hint(self.state, target, mode)

    def glTexEnvi(self, target: int, name: int, value: int) -> None:
        if (target, name) != (GL.POINT_SPRITE, GL.COORD_REPLACE) or value not in (0, 1):
            raise SceneError("the model covers only GL_POINT_SPRITE, GL_COORD_REPLACE, 0 or 1")
        state = self.state
        state.replacing_units = _with(state.replacing_units, state.unit, bool(value))

    def glPointSizePointerOES(self, data_type: int, stride: int, sizes: Any, storage: str) -> None:
        state = self.state
        if abs(stride) > commands.MOST_STRIDE or (stride > 0 and stride % 4):
            raise SceneError(f"a stride is a multiple of 4, up to {commands.MOST_STRIDE}")
        if storage != "client" and (stride < 0 or data_type not in (GL.FIXED, GL.FLOAT)):
            raise SceneError("a call that must be refused takes client storage")
        if storage.startswith("interleaved") and (
            stride < 20 or state.positions is None or state.positions.length != len(sizes)
        ):
            raise SceneError("interleaving needs a stride of 20 or more, and a size a position")
        try:
            point_state.check_size_pointer(self.limits, data_type, stride)
        except GLError:
            # Some drivers take the pointer all the same. They must find memory behind it.
            if state.array_sizes:
                safe = min(state.array_sizes.length, len(sizes) * (stride >= 0))
                state.array_sizes = state.array_sizes._replace(length=safe)
            raise
        values = self._as_given(sizes, data_type == GL.FIXED)
        if state.interleaved and not storage.startswith("interleaved"):
            state.positions = None  # their memory has just been given other contents
        state.interleaved = storage.startswith("interleaved")
        state.array_sizes = self.recorder.sizes.add(values)
        state.size_array_type, state.size_array_stride = data_type, stride
        state.size_array_buffer = commands.SIZE_BUFFER_NAME * storage.endswith("buffer")

    def _switch_array(self, on: bool, array: int) -> None:
        if array != GL.POINT_SIZE_ARRAY_OES:
            raise SceneError("only GL_POINT_SIZE_ARRAY_OES can be switched")
        self.state.size_array_enabled = on

    glEnableClientState = partialmethod(_switch_array, True)
    glDisableClientState = partialmethod(_switch_array, False)

    # Where vertices land, and what they look like

    def clip_plane(self, *plane: float) -> None:
        self.state.clip_plane = tuple(self._as_given(plane, self.limits.lite).tolist())

    def glViewport(self, x: int, y: int, width: int, height: int) -> None:
        box = _box(x, y, width, height)
        if max(width, height, abs(x), abs(y)) > self.limits.max_viewport:
            raise Unsupported(f"viewports end at {self.limits.max_viewport} pixels")
        self.state.viewport = box

    def glScissor(self, x: int, y: int, width: int, height: int) -> None:
        self.state.scissor = _box(x, y, width, height)

    def color(self, *color: int) -> None:
        if self._block is not None and self.state.colors:
            raise SceneError("color(...) must turn the colour array off before glBegin")
        self.state.color, self.state.colors = color, None

    def glActiveTexture(self, unit: int) -> None:
        self.state.unit = _one_of(unit, GL.TEXTURE0, GL.TEXTURE1) - GL.TEXTURE0

    def gradient(self) -> None:
        self.state.gradient_units |= {self.state.unit}

    def texcoord(self, s: float, t: float) -> None:
        if not (0 <= s <= 1 and 0 <= t <= 1):
            raise SceneError("texture coordinates go from 0 to 1")
        self.state.texcoords[self.state.unit] = (s, t)

    def program(self, stage: str, size: str, shows: str) -> None:
        later_stage = stage in ("geometry", "tessellation")
        if later_stage:
            needed: Any = f"{stage}_size" if size == "sized" else stage
            self.limits.require(needed)
        if stage == "fragment" or shows.startswith("texcoord"):
            self.limits.require("compatibility")
        if (stage == "fragment" and size == "sized") or (later_stage and "texcoord" in shows):
            raise SceneError(f"there is no {size} {stage} program that shows {shows}")
        if shows == "point_coord" and self.limits.api == "gl" and self.limits.version < (2, 1):
            raise Unsupported(f"{self.limits.title} lacks gl_PointCoord, which is in GLSL 1.20")
        self.state.program = Program(stage, size, shows)

    def fixed_function(self) -> None:
        self.state.program = None

    # Drawing

    def positions(self, positions: Any, storage: str) -> None:
        self._check_storage(storage)
        values = self._as_given(positions, self.limits.lite)
        self.state.positions, self.state.interleaved = self.recorder.positions.add(values), False

    def colors(self, colors: Any) -> None:
        self.state.colors = self.recorder.colors.add(np.asarray(colors))

    def shader_sizes(self, sizes: Any) -> None:
        self.state.shader_sizes = self.recorder.sizes.add(np.asarray(sizes, np.float32))

    def glDrawArrays(self, primitive: Primitive, first: int, count: int) -> None:
        if first < 0 or count < 0:
            raise SceneError("first and count cannot be negative")
        self._draw(primitive, range(first, first + count))

    def glDrawElements(
        self, primitive: Primitive, data_type: int, indices: Any, storage: str
    ) -> None:
        self._check_storage(storage)
        if _one_of(data_type, *_LARGEST_INDEX) == GL.UNSIGNED_INT:
            self.limits.require("int_indices")
        elements = np.asarray(indices).tolist()
        if min(elements) < 0 or max(elements) > _LARGEST_INDEX[data_type]:
            raise SceneError("an index does not fit its type")
        self._draw(primitive, elements)

    def glBegin(self, primitive: Primitive) -> None:
        self._block, self._block_vertices = primitive, 0

    def glVertex4f(self, *position: float) -> None:
        state = self.state
        if self._block is None:
            raise SceneError("glVertex4f belongs between glBegin and glEnd")
        if state.colors or (state.program and state.program.size == "sized"):
            raise SceneError("glVertex4f cannot use colors(...) or shader_sizes(...)")
        span = self.recorder.positions.add(np.array([position], np.float32))
        self.recorder.record(state, self._place(), self._block, span, range(1))
        self._block_vertices += 1

    def glEnd(self) -> None:
        if self._block is None:
            raise SceneError("glEnd has no glBegin")
        if self._block == Primitive.TRIANGLES and self._block_vertices % 3:
            raise SceneError("triangles take three vertices each")
        if self._block_errors:
            self.errors.setdefault(self._index, []).extend(self._block_errors)
        self._block, self._block_errors = None, []

    def read(self) -> None:
        if (len(self.reads) + 1) * self.scene.width * self.scene.height > commands.MOST_PIXELS_READ:
            raise SceneError(f"a scene may read {commands.MOST_PIXELS_READ:,} pixels at most")
        if self._context.counter >= 0:
            raise SceneError("read() cannot come inside begin_count")
        self.frame_of_picture[self._context.picture] = len(self.reads)
        self.reads.append(self._index)
        self._context.picture = self._new_picture()
        self.state.enabled -= {GL.SCISSOR_TEST}

    # State that points meet, or must ignore

    def glDepthFunc(self, function: int) -> None:
        self.state.depth_function = _one_of(function, GL.LESS, GL.GREATER, GL.ALWAYS)

    def stencil(self, function: int, reference: int, operation: int) -> None:
        function = _one_of(function, GL.ALWAYS, GL.EQUAL, GL.NOTEQUAL)
        self.state.stencil = (function, reference, _one_of(operation, GL.KEEP, GL.REPLACE))

    def begin_count(self) -> None:
        if not self.limits.counts_samples:
            raise Unsupported("the driver's occlusion counter has no bits")
        if self._context.counter >= 0:
            raise SceneError("begin_count cannot be nested")
        self._context.counter = self._index

    def end_count(self) -> None:
        if self._context.counter < 0:
            raise SceneError("end_count has no begin_count")
        self.counts[self._index], self._context.counter = self._context.counter, -1

    def glPolygonMode(self, face: int, mode: int) -> None:
        _one_of(face, GL.FRONT_AND_BACK)
        self.state.polygon_mode = _one_of(mode, GL.POINT, GL.LINE, GL.FILL)

    def glCullFace(self, face: int) -> None:
        self.state.cull_face = _one_of(face, GL.FRONT, GL.BACK, GL.FRONT_AND_BACK)

    def polygon_offset(self, units: int) -> None:
        """No bearing on points (3.5.5)."""

    def stipple(self) -> None:
        """No bearing on points (3.5.2)."""

    def line_width(self, width: int) -> None:
        if width == 0:
            raise GLError("errors.none", GL.INVALID_VALUE)

    # Saving and replaying state

    def glNewList(self, name: int, mode: int) -> None:
        if name <= 0:
            raise SceneError("a list's name is a positive number")
        self._compiling = (name, _one_of(mode, GL.COMPILE, GL.COMPILE_AND_EXECUTE), [])

    def glEndList(self) -> None:
        if self._compiling is None:
            raise SceneError("glEndList has no glNewList")
        name, _, body = self._compiling
        if _open_blocks(body):
            raise SceneError("glBegin and glEnd must pair up inside a list")
        self._context.lists[name], self._compiling = body, None

    def glCallList(self, name: int) -> None:
        body = self._context.lists.get(name, [])
        self._steps += len(body)
        if self._steps > commands.MOST_COMMANDS:
            raise SceneError(f"lists may run {commands.MOST_COMMANDS:,} commands at most")
        in_block = self._block is not None
        for command in body:
            if command.name == "color" and self.state.colors:
                raise SceneError("a list cannot turn the colour array off")
            if command.name == "glEnd" and in_block:
                raise SceneError("a list cannot end a glBegin that it did not start")
            self._execute(command)

    def glPushAttrib(self, group: Attrib) -> None:
        if len(self.state.saved) == _LEAST_STACK_DEPTH:
            raise SceneError(f"only {_LEAST_STACK_DEPTH} levels of glPushAttrib are guaranteed")
        self.state.push(group)

    def glPopAttrib(self) -> None:
        if not self.state.saved:
            raise GLError("sequence.attrib", GL.STACK_UNDERFLOW)
        self.state.pop()

    def context(self, number: int) -> None:
        if _one_of(number, 0, 1) not in self._contexts:
            self._contexts[number] = _Context(self._new_state(), self._new_picture())
        self._context = self._contexts[number]
        self.state = self._context.state


def _with(members: frozenset[int], member: int, present: bool) -> frozenset[int]:
    return members | {member} if present else members - {member}


def _one_of(value: int, *choices: int) -> int:
    if value not in choices:
        raise SceneError(f"the model covers only {', '.join(map(str, choices))} here")
    return value


def _box(x: int, y: int, width: int, height: int) -> Box:
    if width < 0 or height < 0:
        raise SceneError("a width or height cannot be negative")
    return x, y, x + width, y + height


def _open_blocks(body: list[Command]) -> bool:
    depth = 0
    for command in body:
        depth += (command.name == "glBegin") - (command.name == "glEnd")
        if depth not in (0, 1):
            return True
    return depth != 0
