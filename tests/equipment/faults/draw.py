"""One draw as a driver sees it, and the ways in which a faulty one can get it wrong."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from equipment.faults.request import Request
from equipment.faults.state import NO_OFFSETS, State
from glpoint.reference.commands import BACKGROUND, Scene, call
from glpoint.reference.enums import GL, Primitive

_FROM_ATTRIBUTE = ("sized", "computed", "twice", "branch", "passed")
_LEAST_SIZE = 2.0**-12  # a size of zero would be an error, or undefined


class Target(NamedTuple):
    """All that a driver knows of a scene before its commands come."""

    api: str
    width: int
    height: int
    is_object: bool
    samples: int
    color_format: str
    depth_stencil: str

    @classmethod
    def of(cls, scene: Scene):
        is_object = scene.framebuffer == "object"
        formats = scene.color_format, scene.depth_stencil
        return cls(scene.api, scene.width, scene.height, is_object, scene.samples, *formats)

    @property
    def has_alpha(self):
        return self.color_format not in ("rgb8", "rgb565")


@dataclass(frozen=True, eq=False)
class Draw:
    """`elements`, `instances` and the arrays computed from them have an item for each vertex."""

    target: Target
    state: State
    previous: State | None  # what the context's last draw was rasterized with
    request: Request
    elements: np.ndarray
    instances: np.ndarray

    @classmethod
    def of(cls, target, state, previous, request):
        return cls(target, state, previous, request, request.elements, request.instances)

    # What kind of draw it is

    @property
    def entry(self):
        return self.request.entry

    @property
    def path(self):
        return self.request.path

    @property
    def primitive(self):
        return self.request.primitive

    @property
    def indices(self):
        """Their type and storage."""
        given = self.request.arguments
        return (given["type"], given.get("storage", "buffer")) if "type" in given else ()

    @property
    def makes_points(self):
        if self.primitive != Primitive.TRIANGLES or self.stage == "geometry":
            return True
        return GL.POINT in self.state.polygon_modes

    @property
    def is_multisampled(self):
        return self.target.samples > 0 and self.state.multisample

    @property
    def is_sprite(self):
        return self.state.sprite or self.target.api in ("glcore", "gles2")

    @property
    def shape(self):
        if not self.makes_points:
            return "triangle"
        if self.is_multisampled:
            return "sampled square" if self.is_sprite else "sampled disc"
        return "sprite" if self.is_sprite else "smooth" if self.state.smooth else "aliased"

    @property
    def stage(self):
        """The last programmable stage before rasterization, if there is one."""
        stage = self.state.program and self.state.program[0]
        return None if stage == "fragment" else stage

    @property
    def writes(self):
        """What that stage writes to gl_PointSize."""
        return self.stage and self.state.program[1]

    @property
    def shows(self):
        return self.state.program and self.state.program[2]

    @property
    def options(self):
        return frozenset((self.state.program or ())[3:])

    @property
    def texture(self):
        """The name of the texture that colours it, if one does."""
        if self.state.program and self.stage != "assembly":
            return self.state.textures[0] if self.shows == "texture" else None
        return self.state.textures[max(self.state.textured_units)] if self.state.textured else None

    @property
    def source(self):
        switched_on = self.state.program_size or self.target.api == "gles2"
        if switched_on and self.writes not in (None, "unsized"):
            return "shader"
        return "array" if self.state.size_array else "state"

    @property
    def is_attenuated(self):
        return not self.stage and self.state.attenuation != (1, 0, 0)

    # Its vertices

    @cached_property
    def written_sizes(self):
        """What the program writes, used or not."""
        state, (size, step) = self.state, self.state.shader_size
        match self.writes:
            case "uniform" | "literal":
                sizes = size
            case "vertex_id":
                sizes = size + step * self.elements
            case "instance_id":
                sizes = size + step * self.instances
            case "point_threshold":
                sizes = state.threshold
            case "point_state":
                divisors = np.polyval(state.attenuation[::-1], self.distances)
                sizes = np.clip(state.size / np.sqrt(divisors), state.minimum, state.maximum)
            case _ if np.ndim(state.shader_sizes[0]) == 0:
                sizes = state.shader_sizes[0]
            case _ if state.size_divisor:
                sizes = np.take(state.shader_sizes[0], self.instances // state.size_divisor)
            case _:
                sizes = np.take(state.shader_sizes[0], self.elements, mode="clip")
        return np.full(len(self.elements), sizes, float)

    @cached_property
    def sizes(self):
        """As requested."""
        if self.source == "shader":
            return self.written_sizes
        if self.source == "array":
            return np.take(self.state.pointer[2], self.elements).astype(float)
        return np.full(len(self.elements), self.state.size)

    @property
    def vertex_colors(self):
        if self.state.colors is None or self.entry == "glBegin":
            return np.tile(self.state.color, (len(self.elements), 1))
        return np.asarray(self.state.colors)[self.elements]

    @cached_property
    def positions(self):
        positions = np.asarray(self.request.vertices, np.float32)[self.elements]
        if self.state.offsets is not NO_OFFSETS and self.stage not in (None, "assembly"):
            offsets, divisor = self.state.offsets
            positions[:, :2] += np.float32(offsets)[self.instances // divisor]
        return positions

    @property
    def eye(self):
        return self.positions.astype(float) @ self.state.matrix("modelview").T

    @property
    def distances(self):
        return np.linalg.norm(self.eye[:, :3], axis=1)

    @property
    def clip(self):
        return self.eye @ self.state.matrix("projection").T

    @property
    def _pixels_a_unit(self):
        """Of normalized device coordinates."""
        _, _, width, height = self.state.viewport
        is_flipped = self.state.clip_control[0] == GL.UPPER_LEFT
        return np.array([width, -height if is_flipped else height]) / 2

    @property
    def window(self):
        clip, viewport = self.clip, np.array(self.state.viewport)
        return viewport[:2] + viewport[2:] / 2 + clip[:, :2] / clip[:, 3:] * self._pixels_a_unit

    # Wrong draws

    def under(self, **changes):
        changes = {
            piece: value
            for piece, value in changes.items()
            if not _is_same(value, getattr(self.state, piece))
        }
        return replace(self, state=replace(self.state, **changes)) if changes else self

    def programmed(self, writes=None, shows=None, without=None, adding=None):
        """With another program, which has one option less or more."""
        options = sorted({*self.options, adding} - {without, None})
        stage, size, shown = self.state.program[:3]
        return self.under(program=(stage, writes or size, shows or shown, *options))

    def resized(self, wrong):
        """`wrong` maps the array that the sizes come from to the one that is used."""
        state = self.state

        def used(sizes):
            old = np.array(sizes, float, ndmin=1)
            new = np.maximum(np.broadcast_to(wrong(old), old.shape), _LEAST_SIZE)
            return None if np.array_equal(new, old, equal_nan=True) else new

        if self.source == "state":
            new = used(state.size)
            return self if new is None else self.under(size=float(new[0]))
        if self.source == "array":
            data_type, stride, sizes, storage = state.pointer
            new = used(sizes)
            return self if new is None else self.under(pointer=(data_type, stride, new, storage))
        if self.writes in _FROM_ATTRIBUTE and np.ndim(state.shader_sizes[0]):
            new = used(state.shader_sizes[0])
            return self if new is None else self.under(shader_sizes=(new,))
        new = used(self.sizes)
        return self if new is None else self.writing(new)

    def writing(self, sizes):
        """The program writes these sizes, one for each vertex."""
        if np.array_equal(sizes, self.written_sizes):
            return self
        return self.flattened().under(shader_sizes=(np.maximum(sizes, _LEAST_SIZE),))

    def moved(self, x=0.0, y=0.0, depth=0.0):
        """By so many pixels, and by a part of the depth range."""
        move = np.eye(4)
        move[:2, 3] = np.array([x, y]) / self._pixels_a_unit
        move[2, 3] = depth if self.state.clip_control[1] == GL.ZERO_TO_ONE else 2 * depth
        return self.under(projection=move @ self.state.matrix("projection"))

    def tinted(self, *factors):
        def scale(color):
            return np.clip(np.rint(np.multiply(color, factors)), 0, 255).astype(int)

        if self.state.colors is not None:
            return self.under(colors=scale(self.state.colors))
        return self.under(color=tuple(scale(self.state.color).tolist()))

    def keeping(self, chosen):
        if isinstance(chosen, np.ndarray) and chosen.dtype == bool and chosen.all():
            return self
        return replace(self, elements=self.elements[chosen], instances=self.instances[chosen])

    def choosing(self, elements):
        """Other vertices in place of its own."""
        return replace(self, elements=elements)

    def one_by_one(self):
        if self.primitive == Primitive.TRIANGLES:
            return [self]
        return [self.keeping([place]) for place in range(len(self.elements))]

    # Back to commands

    def flattened(self):
        """The same points as one glDrawArrays, with all that varies by vertex in new arrays."""
        state, draw = self.state, self
        changes = {"positions": (self.positions, "client"), "offsets": NO_OFFSETS}
        if state.colors is not None:
            changes["colors"] = self.vertex_colors
        if state.edge_flags is not None:
            changes["edge_flags"] = np.take(state.edge_flags, self.elements, mode="clip")
        if self.source == "array":
            changes["pointer"] = (state.pointer[0], 0, self.sizes, "client")
        if self.writes not in (None, "unsized"):
            changes |= {"shader_sizes": (self.written_sizes,), "size_divisor": 0}
            if self.writes not in _FROM_ATTRIBUTE:
                draw = self.programmed(writes="sized")
        elif np.ndim(state.shader_sizes[0]):
            changes["shader_sizes"] = (0.0,)  # or the driver may read past the array's end
        state = draw.under(**changes).state
        command = call("glDrawArrays", self.primitive, 0, len(self.elements))
        return Draw.of(self.target, state, self.previous, Request.of_call(command, state))

    @property
    def _is_as_asked(self):
        return self.elements is self.request.elements and self.instances is self.request.instances

    def sendable(self):
        """Only the three oldest ways to draw can be given any choice of their vertices."""
        can_choose = self.entry in ("glBegin", "glDrawArrays", "glDrawElements")
        return (
            self if self._is_as_asked or can_choose or not len(self.elements) else self.flattened()
        )

    def commands(self):
        """Of a draw that is `sendable`."""
        if self._is_as_asked:
            return self.request.commands
        if not len(self.elements):
            return []
        if self.entry == "glBegin":
            chosen = self.request.vertices[self.elements].tolist()
            vertices = [call("glVertex4f", *vertex) for vertex in chosen]
            return [call("glBegin", self.primitive), *vertices, call("glEnd")]
        if self.entry == "glDrawElements":
            data_type, storage = self.indices
            return [call("glDrawElements", self.primitive, data_type, self.elements, storage)]
        runs = np.split(self.elements, np.flatnonzero(np.diff(self.elements) != 1) + 1)
        return [call("glDrawArrays", self.primitive, int(run[0]), len(run)) for run in runs]


def _is_same(one, other):
    """Arrays are the same only if they are one object."""
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(map(_is_same, one, other))
    if isinstance(one, np.ndarray) or isinstance(other, np.ndarray):
        return one is other
    return one == other


class Spot(NamedTuple):
    """The pixels around one point. Writing to them changes the picture."""

    pixels: Any
    corner: tuple[int, int]  # where in the picture they start
    size: float
    draw: Draw

    @property
    def background(self):
        return BACKGROUND if self.draw.target.has_alpha else (*BACKGROUND[:3], 255)

    @property
    def lit(self):
        return (self.pixels != self.background).any(axis=2)

    @property
    def box(self):
        """The pixels of the smallest box that holds all that is lit."""
        rows, columns = np.nonzero(self.lit)
        return self.pixels[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]


def spots(draw, picture, sizes):
    """One for each point that lit something and whose size is within `sizes`."""
    requested = draw.sizes
    chosen = (sizes[0] <= requested) & (requested <= sizes[1])
    for centre, size in zip(draw.window[chosen], requested[chosen], strict=True):
        if np.isfinite([*centre, size]).all():
            reach = np.array([-1, 1])[:, None] * (min(size, draw.state.maximum) / 2 + 1.5)
            (x0, y0), (x1, y1) = np.maximum(np.rint(centre + reach), 0).astype(int)
            spot = Spot(picture[y0:y1, x0:x1], (x0, y0), size, draw)
            if spot.lit.any():
                yield spot
