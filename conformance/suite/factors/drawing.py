"""Lays a sketch out as one small picture: a line for each draw call, a column for each witness.

Other areas report a driver that mistakes the eye distance, or misplaces points a little. Here that
would fail most rows and hide all else, so the layout leaves no room for it:

- The points are far from the eye and close to its axis, and their clip z is their distance.
- Their edges are well away from pixel centres, and all their sizes are odd, or all even.
- They are so far from the object origin that rounding may move them by 1/8 px (2.1.1).
"""

import math
from collections.abc import Iterator

import numpy as np

from glpoint.conformance.suite import layout
from glpoint.conformance.suite.case import Setting
from glpoint.conformance.suite.factors import draws
from glpoint.conformance.suite.factors.draws import DECOYS, INSTANCES, Batch, Draw
from glpoint.conformance.suite.factors.sketch import Sketch, Witness
from glpoint.reference.commands import Command, Scene, call
from glpoint.reference.enums import GL, Primitive
from glpoint.reference.limits import Limits, Unsupported

_DISTANCE = 64
_PIXELS_A_UNIT = 64  # of eye space
_CLIP_W = 80
_FROM_ORIGIN = 1536  # pixels
_EYE_Z = {Witness.PAST_NEAR: _DISTANCE, Witness.CULLED: -_DISTANCE - 1}
_CULL_PLANE = (0.0, 0.0, 1.0, _DISTANCE + 0.5)
# The points' depth is 0.9, or 0.8 under GL_ZERO_TO_ONE. A shader moves it to 0.1 or 0.2.
_BAR_DEPTHS = {Witness.BEHIND_BAR: 0.05, Witness.MOVED_IN_DEPTH: 0.5, Witness.STENCILLED: 0.5}
_GHOSTS = (Witness.ALPHA_TESTED, Witness.TRANSPARENT, Witness.DISCARDED)

_NEUTRAL = np.array([2, 1 / _DISTANCE, 1 / _DISTANCE**2]) / 4  # coefficients that sum to 1 there
_ATTENUATED_BY = {None: 1 / 2, "minimum": 1 / 4, "maximum": 4}
_PAST_BOUND = 1.8  # the ratio of a request to its bound
_DECOY_SIZE = 5.0
_VIEWPORT_OFFSET = (13, 7)
_CORNER_STEP = 4  # between the corners of the small triangle that stands for a point
_GAP = 6
_SAMPLES = 4
_LEAST_SAMPLED_SIZE = 4  # a smaller point may cover no pixel in full
_MARK = 5
# Dim, so that a fragment that is added twice shows. No channel is like another.
_COLOR = (110, 70, 40)
_BAR_COLOR = call("color", 20, 90, 130, 255)


def scene_of(sketch: Sketch, limits: Limits) -> Scene:
    return _Drawing(sketch, limits).scene()


class _Drawing:
    def __init__(self, sketch: Sketch, limits: Limits) -> None:
        self.sketch, self.limits = sketch, limits
        self.columns = sorted(sketch.witnesses)
        self.twin = "twin" in sketch.options
        self.vertices_a_point = 3 if sketch.corners else 1
        # Neighbours differ in size where they can. A twin has half the size, and must be even too.
        by_instance = sketch.size_divisor or sketch.source == "instance_id"
        self.size_step = 4 if self.twin or by_instance else 2
        largest = math.floor(Setting(limits).largest)
        if sketch.bound:  # a minimum above the driver's maximum is undefined
            largest = math.floor(max(limits.aliased_sizes.least_max, limits.smooth_sizes.least_max))
        size = sketch.size
        if sketch.multisampled:
            size = max(size, 2 * _LEAST_SAMPLED_SIZE if self.twin else _LEAST_SAMPLED_SIZE)
        self.size = min(size, max(1, largest - self.size_step))
        if self.twin and self.size % 1 == 0:
            self.size = math.ceil(self.size / 4) * 4
        self.shift = np.array([0, 0, 0] if limits.lite else [_FROM_ORIGIN, _FROM_ORIGIN, 0])

        steps = len(self.columns) * self.vertices_a_point if sketch.source == "vertex_id" else 1
        self.pitch = math.ceil(self.size) + steps * self.size_step + _GAP
        if sketch.corners:
            self.pitch += 2 * _CORNER_STEP
        # From the bottom up. The lowest line is for the second instance.
        calls = (sketch.instanced_draw, sketch.indexed_draw, sketch.array_draw)
        self.lines: list[Draw | None] = [draw for draw in calls if draw]
        if sketch.instanced_draw:
            self.lines.insert(0, None)

        across = len(self.columns) * self.pitch
        self.left = across if self.twin else 0
        self.width = self.left + across
        self.height = len(self.lines) * self.pitch + self.pitch // 2
        self.origin = _VIEWPORT_OFFSET if sketch.viewport_offset else (0, 0)
        self.frame = self.width + 2 * self.origin[0], self.height + 2 * self.origin[1]

    def scene(self) -> Scene:
        sketch = self.sketch
        commands = [*self._view(), *self._bars(), *self._matrices(), *self._state()]
        for line, draw in reversed(list(enumerate(self.lines))):
            if draw:
                commands += self._line(line, draw)
        best = self.limits.best_format(sketch.framebuffer)
        return Scene(
            self.limits.api,
            (*commands, layout.READ),
            *self.frame,
            sketch.framebuffer,
            self._samples(),
            color_format=sketch.color_format or best.color_format,
            depth_stencil=sketch.depth_stencil or best.depth_stencil,
        )

    def _samples(self) -> int:
        if not self.sketch.multisampled:
            return 0
        is_object = self.sketch.framebuffer == "object"
        counts = self.limits.object_samples if is_object else self.limits.default_samples
        if not counts:
            raise Unsupported("the driver offers no such multisampled framebuffer")
        return min(counts, key=lambda count: abs(count - _SAMPLES))

    # Where things are

    def _view(self) -> Iterator[Command]:
        if self.sketch.viewport_offset:
            yield call("glViewport", *self.origin, self.width, self.height)

    def _x(self, witness: Witness) -> int:
        """The pixel that holds the centres of a column."""
        if witness is Witness.ON_EDGE:
            return self.width - 1
        if witness is Witness.PAST_EDGE:
            return self.width + math.ceil(self.size / 8)
        return self.left + self.columns.index(witness) * self.pitch + self.pitch // 2

    def _y(self, line: int) -> int:
        return line * self.pitch + self.pitch // 2

    def _scissor_top(self, line: int) -> int:
        return (line + 1) * self.pitch

    def _place(self, witness: Witness, line: int) -> tuple[float, float, float]:
        y = self._scissor_top(line) if witness is Witness.SCISSORED else self._y(line)
        within_x, within_y = self._within_pixel()
        return self._x(witness) + within_x, y + within_y, _EYE_Z.get(witness, -_DISTANCE)

    def _within_pixel(self) -> tuple[float, float]:
        if self.size % 1 and self.sketch.sprite:
            return 0, 0.5  # where it covers more columns of pixels than rows
        aligned = round(self.size) % 2 / 2  # its edges would be those of pixels
        if self.sketch.multisampled:
            return 0.5 - aligned, aligned + 0.25
        return aligned + 0.1875, aligned + 0.125

    def _matrices(self) -> Iterator[Command]:
        modelview = np.diag([1 / _PIXELS_A_UNIT, 1 / _PIXELS_A_UNIT, 1, 1])
        middle = self.shift[:2] + np.array([self.width, self.height]) / 2
        modelview[:2, 3] = -middle / _PIXELS_A_UNIT
        across = 2 * _PIXELS_A_UNIT * _CLIP_W
        projection = np.diag([across / self.width, across / self.height, -2, _CLIP_W])
        projection[2, 3] = -_DISTANCE
        if self.sketch.zero_to_one:  # PAST_NEAR is then inside the usual view volume
            projection[2, 2:] = -1, 0
        if self.sketch.upper_left:
            projection[1] *= -1
        yield call("modelview", modelview)
        yield call("projection", projection)

    def _bars(self) -> Iterator[Command]:
        """Tall triangles, drawn in the plainest state. Each ends just right of some centres."""
        barred = [witness for witness in self.columns if witness in _BAR_DEPTHS]
        if not barred:
            return
        if not self.limits.has("fixed_function"):
            yield call("program", "vertex", "unsized", "color")
        yield call("ortho", 0.0, float(self.width), 0.0, float(self.height), 0.0, -1.0)
        for witness in barred:
            right, z = self._x(witness) + 3, _BAR_DEPTHS[witness]
            tip = (right - 3 - self.pitch // 2, self.height / 2, z)
            yield layout.positions([(right, -4 * self.height, z), (right, 5 * self.height, z), tip])
            test = GL.STENCIL_TEST if witness is Witness.STENCILLED else GL.DEPTH_TEST
            if test == GL.STENCIL_TEST:
                yield call("stencil", GL.ALWAYS, _MARK, GL.REPLACE)
            yield from (call("glEnable", test), _BAR_COLOR, layout.draw(0, 3, Primitive.TRIANGLES))
            yield call("glDisable", test)
        if Witness.BEHIND_BAR in barred:
            yield call("glEnable", GL.DEPTH_TEST)
        if Witness.STENCILLED in barred:
            yield call("stencil", GL.NOTEQUAL, _MARK, GL.KEEP)
            yield call("glEnable", GL.STENCIL_TEST)

    # State

    def _state(self) -> Iterator[Command]:
        sketch, limits = self.sketch, self.limits
        if sketch.stage:
            yield call("program", sketch.stage, sketch.source, sketch.shows, *sketch.options)
        if sketch.source != "unsized" and limits.has("program_size_switch"):
            yield call("glEnable", GL.PROGRAM_POINT_SIZE)
        if sketch.sprite and limits.has("fixed_function"):
            yield call("glEnable", GL.POINT_SPRITE)
        if sketch.color_format == "srgb8_alpha8" and limits.has("srgb_switch"):
            yield call("glEnable", GL.FRAMEBUFFER_SRGB)
        if sketch.culling:
            faces = {"front": GL.BACK, "back": GL.FRONT, None: GL.FRONT_AND_BACK}
            yield from (call("glCullFace", faces[sketch.corners]), call("glEnable", GL.CULL_FACE))
        yield from sketch.state
        yield from self._clipping()
        yield from self._size_state()

    def _clipping(self) -> Iterator[Command]:
        sketch = self.sketch
        if sketch.plane:
            # Clip and cull distances share one limit.
            free = self.limits.max_clip_planes - self.columns.count(Witness.CULLED)
            index = max(0, free - 1) if sketch.plane == "last" else 0
            x = self._x(Witness.PLAIN) - 1 - (_CORNER_STEP if sketch.corners else 0)
            yield call("user_plane", index, 1.0, 0.0, 0.0, (self.width / 2 - x) / _PIXELS_A_UNIT)
            yield call("glEnable", GL(GL.CLIP_PLANE0 + index))
        if Witness.CULLED in self.columns:
            yield call("cull_plane", *_CULL_PLANE)
        if sketch.upper_left or sketch.zero_to_one:
            origin = GL.UPPER_LEFT if sketch.upper_left else GL.LOWER_LEFT
            depth = GL.ZERO_TO_ONE if sketch.zero_to_one else GL.NEGATIVE_ONE_TO_ONE
            yield call("glClipControl", origin, depth)

    def _requested(self, size: float) -> float:
        """What to ask for, so that the size is wrong if attenuation or the bound is lost."""
        sketch = self.sketch
        if sketch.bound == "minimum":
            return size * _PAST_BOUND if sketch.attenuated else size / _PAST_BOUND
        if sketch.bound == "maximum":
            return size / _PAST_BOUND if sketch.attenuated else size * _PAST_BOUND
        if sketch.attenuated:
            # A little more, or an error in the last place would take it below a whole number.
            return (size + 1 / 16) / _ATTENUATED_BY[None]
        return float(size)

    def _size_state(self) -> Iterator[Command]:
        sketch, step = self.sketch, float(self.size_step)
        if sketch.attenuated:
            yield layout.attenuation(*_NEUTRAL / _ATTENUATED_BY[sketch.bound] ** 2)
        if sketch.bound:
            name = GL.POINT_SIZE_MIN if sketch.bound == "minimum" else GL.POINT_SIZE_MAX
            yield layout.parameter(name, self.size)
        if sketch.size_input == "state":
            yield call("glPointSize", self._requested(self.size))
        elif self.limits.has("point_size"):
            yield call("glPointSize", _DECOY_SIZE)
        if sketch.size_input == "constant":
            yield call("constant_size", float(self.size))
        if sketch.size_input == "uniform" and sketch.source == "vertex_id":
            yield call("shader_size", self.size - DECOYS * step, step)
        elif sketch.size_input == "uniform":
            yield call("shader_size", float(self.size), step)
        if sketch.size_divisor:
            yield call("size_divisor", 1)

    def _instance_offsets(self) -> Iterator[Command]:
        """Without them the instances coincide, and only their number can be seen."""
        if self.sketch.stage not in ("", "fragment", "assembly") and self.limits.has("divisors"):
            offsets = [(0, -self.pitch * instance) for instance in range(INSTANCES)]
            yield call("instance_offsets", np.array(offsets, np.float32), 1)

    # Drawing

    def _line(self, line: int, draw: Draw) -> Iterator[Command]:
        if Witness.SCISSORED in self.columns:
            yield call("glScissor", 0, 0, self.frame[0], self.origin[1] + self._scissor_top(line))
            yield call("glEnable", GL.SCISSOR_TEST)
        if draw is self.sketch.instanced_draw:
            yield from self._instance_offsets()
        if self.sketch.counted:
            yield call("begin_count")
        for ghost in _GHOSTS:
            if ghost in self.columns:
                yield from self._ghost(ghost, line, draw)
        others = [witness for witness in self.columns if witness not in _GHOSTS]
        yield from self._points(others, line, draw, self.sketch.alpha)
        if self.sketch.counted:
            yield call("end_count")

    def _ghost(self, ghost: Witness, line: int, draw: Draw) -> list[Command]:
        alpha = 0 if ghost is Witness.TRANSPARENT else self.sketch.alpha
        points = list(self._points([ghost, ghost], line, draw, alpha))
        if ghost is Witness.ALPHA_TESTED:
            failing = call("glAlphaFunc", GL.LESS, 0.0)
            # These two show a number in alpha, which may be 0.
            passing = (
                GL.ALWAYS if self.sketch.shows in ("derivatives", "frag_coord") else GL.GREATER
            )
            return [failing, *points, call("glAlphaFunc", passing, 0.25)]
        if ghost is Witness.DISCARDED:
            switch = GL.RASTERIZER_DISCARD
            return [call("glEnable", switch), *points, call("glDisable", switch)]
        return points

    def _points(
        self, witnesses: list[Witness], line: int, draw: Draw, alpha: int
    ) -> Iterator[Command]:
        sketch = self.sketch
        vertices = self._vertices(witnesses, line)
        chosen = range(DECOYS, DECOYS + len(vertices))
        length = draws.FIXED_RESTART_INDEX + 1 if draw is draws.fixed_restart else chosen.stop
        # The decoys are between two columns, and inside every plane.
        decoy = self._x(Witness.PLAIN) + self.pitch / 2, self._y(line), -_DISTANCE
        rows = np.tile(decoy, (length, 1))
        rows[chosen] = vertices
        positions = layout.positions(rows + self.shift, sketch.storage)
        yield positions
        yield from self._size_array(len(rows))
        yield call("color", *_COLOR, alpha)
        if sketch.color_array:
            shades = np.arange(len(rows))[:, None] % 4 * (-20, 15, 20, 0)
            yield call("colors", np.add((90, 30, 10, alpha), shades))

        commands = draw(Batch(self._primitive(), chosen, positions.args[0], sketch.storage))
        capturable = (draws.arrays, draws.constant_position, draws.instanced)
        if "captured" in sketch.options and draw in capturable:
            commands = [call("begin_capture"), *commands, call("end_capture")]
        yield from commands

    def _vertices(self, witnesses: list[Witness], line: int) -> np.ndarray:
        centres = np.array([self._place(witness, line) for witness in witnesses])
        if not self.sketch.corners:
            return centres
        corners = [(0, 0, 0), (-_CORNER_STEP, 0, 0), (0, -_CORNER_STEP, 0)]
        if (self.sketch.corners == "back") != self.sketch.upper_left:
            corners.reverse()
        return np.asarray(centres[:, None] + corners).reshape(-1, 3)

    def _size_array(self, length: int) -> Iterator[Command]:
        sizes = self.size + np.arange(length) % 2 * self.size_step
        if self.sketch.size_input == "attribute":
            yield call("shader_sizes", sizes.astype(float))
        if self.sketch.size_input == "array":
            data_type = GL.FIXED if self.limits.lite else GL.FLOAT
            sizes = np.array([self._requested(size) for size in sizes])
            yield call("glPointSizePointerOES", data_type, 0, sizes, self.sketch.storage)
            yield call("glEnableClientState", GL.POINT_SIZE_ARRAY_OES)

    def _primitive(self) -> Primitive:
        if self.sketch.stage.startswith("tessellation"):
            return Primitive.PATCHES
        return Primitive.TRIANGLES if self.sketch.corners else Primitive.POINTS
