"""One draw as a driver sees it, and the ways in which a faulty one can get it wrong."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from equipment.faults.state import State
from glpoint.reference.commands import BACKGROUND, Scene, call
from glpoint.reference.enums import GL, Primitive


class Target(NamedTuple):
    """All that a driver knows of a scene before its commands come."""

    api: str
    width: int
    height: int
    is_object: bool
    samples: int

    @classmethod
    def of(cls, scene: Scene):
        is_object = scene.framebuffer == "object"
        return cls(scene.api, scene.width, scene.height, is_object, scene.samples)


@dataclass(frozen=True, eq=False)
class Draw:
    target: Target
    state: State
    previous: State | None  # what the context's last draw was rasterized with
    path: str  # arrays, elements, immediate or list
    primitive: Primitive
    elements: np.ndarray
    vertices: np.ndarray  # all that `elements` choose from
    indices: tuple = ()  # their type and storage

    @property
    def makes_points(self):
        return self.primitive != Primitive.TRIANGLES or self.state.polygon_mode == GL.POINT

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
    def shows(self):
        return self.state.program and self.state.program[2]

    @property
    def source(self):
        state = self.state
        switched_on = state.program_size or self.target.api == "gles2"
        if self.stage and switched_on and state.program[1] == "sized":
            return "shader"
        return "array" if state.size_array else "state"

    @property
    def is_attenuated(self):
        return not self.stage and self.state.attenuation != (1, 0, 0)

    def _all_sizes(self):
        if self.source == "state":
            return np.full(len(self.vertices), self.state.size)
        state = self.state
        return np.asarray(state.pointer[2] if self.source == "array" else state.shader_sizes[0])

    @property
    def sizes(self):
        """As requested."""
        return self._all_sizes()[self.elements].astype(float)

    @property
    def eye(self):
        return self.vertices[self.elements] @ self.state.matrix("modelview").T

    @property
    def clip(self):
        return self.eye @ self.state.matrix("projection").T

    @property
    def window(self):
        clip, viewport = self.clip, np.array(self.state.viewport)
        return viewport[:2] + (clip[:, :2] / clip[:, 3:] + 1) * viewport[2:] / 2

    def under(self, **changes):
        return replace(self, state=replace(self.state, **changes))

    def resized(self, wrong):
        """`wrong` maps an array of requested sizes to those that are used."""
        old = np.array([self.state.size]) if self.source == "state" else self._all_sizes()
        new = np.maximum(np.broadcast_to(wrong(old.astype(float)), old.shape), 2.0**-12)
        if (new == old).all():
            return self
        if self.source == "state":
            return self.under(size=float(new[0]))
        if self.source == "shader":
            return self.under(shader_sizes=(new,))
        data_type, stride, _, storage = self.state.pointer
        return self.under(pointer=(data_type, stride, new, storage))

    def moved(self, x=0.0, y=0.0, depth=0.0):
        """By so many pixels, and by a part of the depth range."""
        move = np.eye(4)
        move[:3, 3] = 2 * np.array([x, y, depth]) / (*self.state.viewport[2:], 1)
        return self.under(projection=move @ self.state.matrix("projection"))

    def tinted(self, *factors):
        def scale(color):
            return np.clip(np.rint(np.multiply(color, factors)), 0, 255).astype(int)

        if self.state.colors is not None:
            return self.under(colors=scale(self.state.colors))
        return self.under(color=tuple(scale(self.state.color).tolist()))

    def keeping(self, chosen):
        return replace(self, elements=self.elements[chosen])

    def one_by_one(self):
        if self.primitive == Primitive.TRIANGLES:
            return [self]
        return [self.keeping([place]) for place in range(len(self.elements))]

    def commands(self):
        if not len(self.elements):
            return []
        if self.path in ("immediate", "list"):
            chosen = self.vertices[self.elements].tolist()
            vertices = [call("glVertex4f", *vertex) for vertex in chosen]
            return [call("glBegin", self.primitive), *vertices, call("glEnd")]
        if self.path == "elements":
            data_type, storage = self.indices
            return [call("glDrawElements", self.primitive, data_type, self.elements, storage)]
        runs = np.split(self.elements, np.flatnonzero(np.diff(self.elements) != 1) + 1)
        return [call("glDrawArrays", self.primitive, int(run[0]), len(run)) for run in runs]


class Spot(NamedTuple):
    """The pixels around one point. Writing to them changes the picture."""

    pixels: Any
    corner: tuple[int, int]  # where in the picture they start
    size: float
    draw: Draw

    @property
    def lit(self):
        return (self.pixels != BACKGROUND).any(axis=2)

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
