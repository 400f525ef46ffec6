"""Records each vertex that a scene draws, with the state that it was drawn under."""

import math
import struct
from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from glpoint.reference.commands import MOST_VERTICES, SceneError
from glpoint.reference.enums import GL, Code, Primitive
from glpoint.reference.limits import Limits
from glpoint.reference.state import Box, Pool, Span, State
from glpoint.reference.table import Table, intersect
from glpoint.reference.transform import place


class Role(Code):
    POINT = 0
    CORNER = 1  # of a triangle in polygon mode GL_POINT
    FILLED = 2  # a corner of a filled triangle


class Source(Code):
    """Where the size comes from. Only the first two are attenuated."""

    STATE = 0
    ARRAY = 1
    STATE_UNDER_PROGRAM = 2
    SHADER = 3


class Paint(Code):
    """What gives the fragments their colour."""

    COLOR = 0
    GRADIENT = 1
    TEXCOORD = 2
    POINT_COORD = 3


@dataclass(frozen=True, eq=False)
class Vertices(Table):
    command: np.ndarray  # the command that drew it
    element: np.ndarray  # its place in the vertex arrays
    frame: np.ndarray  # the picture that shows it; -1 if none does
    counter: np.ndarray  # the begin_count command that counts it, or -1
    role: np.ndarray
    copies: np.ndarray  # how many points the vertex stages make of it

    source: np.ndarray
    size: np.ndarray  # as requested from that source
    state_size: np.ndarray  # the glPointSize value, used or not
    attenuation: np.ndarray
    user_range: np.ndarray
    threshold: np.ndarray
    smooth: np.ndarray
    hint: np.ndarray
    sprite: np.ndarray
    multisample: np.ndarray

    color: np.ndarray
    paint: np.ndarray
    texcoord: np.ndarray
    replaced: np.ndarray  # the painting unit has GL_COORD_REPLACE on
    lower_left: np.ndarray

    eye: np.ndarray
    eye_error: np.ndarray
    clip: np.ndarray
    window: np.ndarray
    window_error: np.ndarray
    by_planes: np.ndarray
    by_sides: np.ndarray
    cull_face: np.ndarray  # 0 when culling is off
    viewport: np.ndarray
    writable: np.ndarray  # the framebuffer, less what the scissor protects
    depth_function: np.ndarray  # 0 when the test is off
    stencil: np.ndarray  # function (0 when off), reference and operation


_NO_STENCIL = (0, 0, 0)
_NO_PLANE = (0.0, 0.0, 0.0, 0.0)
_UNMODELLED_ON_TRIANGLES = {
    GL.POLYGON_SMOOTH,
    GL.POLYGON_STIPPLE,
    GL.POLYGON_OFFSET_FILL,
    GL.POLYGON_OFFSET_POINT,
}
# The row that Recorder.record makes of one draw: names and widths.
_ROW = {
    "command": 1, "picture": 1, "counter": 1, "role": 1, "copies": 1,
    "positions": 1, "colors": 1, "sizes": 1, "modelview": 1, "projection": 1,
    "source": 1, "size": 1, "state_size": 1, "attenuation": 3, "user_range": 2, "threshold": 1,
    "smooth": 1, "hint": 1, "sprite": 1, "multisample": 1,
    "color": 4, "paint": 1, "texcoord": 2, "replaced": 1, "lower_left": 1,
    "plane": 4, "cull_face": 1, "viewport": 4, "scissor": 4, "depth_function": 1, "stencil": 3,
}  # fmt: skip
_pack_row = struct.Struct(f"{sum(_ROW.values())}d").pack
_PLACES = {
    name: slice(stop - width, stop) if width > 1 else stop - 1
    for (name, width), stop in zip(_ROW.items(), accumulate(_ROW.values()), strict=True)
}


class _Switches(NamedTuple):
    smooth: bool
    sprite: bool
    multisample: bool
    plane: bool
    cull: bool
    scissor: bool
    depth: bool
    stencil: bool


@cache
def _switches(enabled: frozenset[int]) -> _Switches:
    of_points = (GL.POINT_SMOOTH, GL.POINT_SPRITE, GL.MULTISAMPLE, GL.CLIP_PLANE0)
    others = (GL.CULL_FACE, GL.SCISSOR_TEST, GL.DEPTH_TEST, GL.STENCIL_TEST)
    return _Switches(*(name in enabled for name in (*of_points, *others)))


class Recorder:
    def __init__(self, limits: Limits, frame: Box) -> None:
        self.limits = limits
        self.frame = frame
        self.positions = Pool([0, 0, 0, 1])
        self.colors = Pool([0, 0, 0, 0])
        self.sizes = Pool(0)
        self.matrices = Pool(np.eye(4))
        self._rows = bytearray()
        self._elements: list[int] = []
        self._counts: list[int] = []

    def record(
        self,
        state: State,
        place_in_scene: tuple[int, int, int],
        primitive: int,
        positions: Span | None,
        elements: range | list[int],
    ) -> None:
        """`place_in_scene` is the command, the picture and the occlusion query."""
        if not elements:
            return
        if len(self._elements) + len(elements) > MOST_VERTICES:
            raise SceneError(f"a scene may draw {MOST_VERTICES:,} vertices at most")
        source, size, sizes = self._size_source(state)
        last = elements[-1] if isinstance(elements, range) else max(elements)
        # A driver may read any array that is enabled, whether or not its values are used.
        for span, what in (
            (positions, "positions"),
            (state.colors, "colors"),
            (sizes, "sizes"),
            (state.shader_sizes, "shader sizes"),
        ):
            if span is not None and last >= span.length:
                raise SceneError(
                    f"it draws vertex {last}, but only {span.length} {what} are safe to read"
                )
        if positions is None:
            raise SceneError("it draws before positions(...)")
        role, copies = _role(state, primitive)
        paint, unit = _paint(state)
        on = _switches(state.enabled)
        self._elements.extend(elements)
        self._counts.append(len(elements))
        self._rows += _pack_row(
            *place_in_scene, role, copies,
            positions.start, state.colors.start if state.colors else 0, sizes.start if sizes else 0,
            state.modelview, state.projection,
            source, size, state.size, *state.attenuation,
            state.size_min, math.inf if state.size_max is None else state.size_max, state.threshold,
            on.smooth, state.hint, on.sprite, on.multisample,
            *state.color, paint, *state.texcoords[unit], unit in state.replacing_units,
            state.origin == GL.LOWER_LEFT,
            *(state.clip_plane if on.plane else _NO_PLANE),
            state.cull_face * on.cull,
            *state.viewport, *(state.scissor if on.scissor else self.frame),
            state.depth_function * on.depth,
            *(state.stencil if on.stencil else _NO_STENCIL),
        )  # fmt: skip

    def _size_source(self, state: State) -> tuple[Source, float, Span | None]:
        """GL 2.1 3.3, GL 4.6 14.4, ES 1.1 2.8 and ES 3.2 13.5."""
        program, api = state.program, self.limits.api
        if program is None and not self.limits.has("fixed_function"):
            raise SceneError(f"{api} can draw only after program(...)")
        if program is None or program.stage == "fragment":
            if not state.size_array_enabled:
                return Source.STATE, state.size, None
            if state.array_sizes is None:
                raise SceneError("it draws with the size array enabled but never given")
            return Source.ARRAY, math.nan, state.array_sizes
        if program.size == "sized" and state.shader_sizes is None:
            raise SceneError("it draws with a sized program before shader_sizes(...)")
        if api != "gles2" and GL.PROGRAM_POINT_SIZE not in state.enabled:
            return Source.STATE_UNDER_PROGRAM, state.size, None
        if program.size == "sized":
            return Source.SHADER, math.nan, state.shader_sizes
        defaults_to_one = api == "gles2" and program.stage != "vertex"
        return Source.SHADER, 1.0 if defaults_to_one else math.nan, None

    def finish(self, frame_of_picture: list[int]) -> Vertices:
        draws = np.frombuffer(self._rows).reshape(-1, sum(_ROW.values())).T
        element = np.array(self._elements, np.intp)
        # Stored column by column, which makes numpy's loops long ones.
        stored = np.repeat(draws, self._counts, axis=1)

        def column(name: str, kind: type = np.intp) -> np.ndarray:
            return stored[_PLACES[name]].T.astype(kind)

        def from_pool(pool: Pool, start: str, otherwise: np.ndarray) -> np.ndarray:
            if pool.length > 1:
                first = column(start)
                given = first > 0
                otherwise[given] = pool.joined()[(first + element)[given]]
            return otherwise

        def of_vertices(values: np.ndarray, places: np.ndarray) -> np.ndarray:
            return values.T.take(places, axis=-1).T

        matrices = self.matrices.joined()
        viewport = column("viewport")
        placement = place(
            of_vertices(self.positions.joined(), column("positions") + element),
            of_vertices(matrices, column("modelview")),
            of_vertices(matrices, column("projection")),
            column("plane", float),
            viewport,
            self.limits,
        )
        whole = ("command", "counter", "role", "copies", "source", "hint", "paint", "cull_face")
        real = ("state_size", "attenuation", "user_range", "threshold", "texcoord")
        flags = ("smooth", "multisample", "replaced", "lower_left")
        return Vertices(
            **{name: column(name) for name in (*whole, "depth_function", "stencil")},
            **{name: column(name, float) for name in real},
            **{name: column(name, bool) for name in flags},
            **placement._asdict(),
            element=element,
            frame=np.array(frame_of_picture)[column("picture")],
            size=from_pool(self.sizes, "sizes", column("size", float)),
            color=from_pool(self.colors, "colors", column("color", float)),
            sprite=column("sprite", bool) | (not self.limits.has("fixed_function")),
            viewport=viewport,
            writable=intersect(column("scissor"), np.array(self.frame)),
        )


def _role(state: State, primitive: int) -> tuple[Role, int]:
    stage = state.program.stage if state.program else ""
    later_stage = stage in ("geometry", "tessellation")
    if (primitive == Primitive.PATCHES) != (stage == "tessellation"):
        raise SceneError("GL_PATCHES and a tessellation program go together")
    if later_stage and GL.CLIP_PLANE0 in state.enabled:
        raise SceneError(f"the model does not cover a clip plane with a {stage} program")
    if primitive != Primitive.TRIANGLES:
        return Role.POINT, 2 if stage == "tessellation" else 1
    if later_stage or state.polygon_mode == GL.LINE or state.enabled & _UNMODELLED_ON_TRIANGLES:
        raise SceneError(
            "the model does not cover triangles that are outlined, smooth, stippled, offset "
            "or sent through a geometry program"
        )
    return Role.CORNER if state.polygon_mode == GL.POINT else Role.FILLED, 1


def _paint(state: State) -> tuple[Paint, int]:
    """Also the texture unit that matters. In replace mode the last enabled unit wins."""
    if state.program:
        shows = state.program.shows
        if shows.startswith("texcoord"):
            return Paint.TEXCOORD, int(shows[-1])
        return Paint.POINT_COORD if shows == "point_coord" else Paint.COLOR, 0
    units = state.enabled_units & state.gradient_units
    return (Paint.GRADIENT, max(units)) if units else (Paint.COLOR, 0)
