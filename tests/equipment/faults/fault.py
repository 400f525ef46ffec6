"""What a fault is: a few hooks, which see commands and state and nothing of the suite."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum

from glpoint.reference.rules import RULES


class Shipped(Enum):
    """Kinds of fault from the public histories of Mesa, ANGLE, WebGL, gl4es and others."""

    TRUNCATION = "the size loses its fraction where it should be rounded"
    LEGACY_ROUNDING = "sprites or multisampled points are rounded as aliased ones are"
    FRAMEBUFFER_KIND = "a window and a framebuffer object get different pictures"
    VANISHING = "a tiny point draws nothing"
    MAXIMUM = "the real maximum is not the advertised one"
    INITIAL_STATE = "a new context has a wrong value, or refuses a query"
    SMOOTHING_LOST = "wide or shaded smooth points come out square"
    FOREIGN_STATE = "state leaks between points and other primitives"
    ATTENUATION = "attenuation lacks its root or its clamp"
    SAMPLED_SHAPE = "a multisampled point has the shape of another mode"
    ARRAY_OVERRIDDEN = "glPointSize wins over the size array"
    SHADER_SIZE_IGNORED = "some stage's gl_PointSize goes unused"
    VARYING_CORRUPTED = "a built-in of points spoils another varying"
    SPRITE_COORDINATES = "a sprite's s, t, r or q is wrong"
    DROPPED_AT_EDGE = "an ES point whose centre is just outside disappears"
    TEXTURED_ATTENUATION = "attenuation goes wrong once the sprite is textured"
    LARGEST_AT_EDGE = "the largest points are lost near the edge"
    REPLACED_TRIANGLES = "coordinate replacement reaches a shader's triangles"
    WRONG_MIPMAP = "a sprite shows the wrong mipmap level"
    POINT_MODE_VERTEX_ID = "polygon mode GL_POINT breaks vertex ids"
    REST_OF_SHADER = "something else in the shader spoils the size or the coordinates"
    NO_ARRAY = "a point with no enabled array is dropped"
    CLIP_CONTROL_FLIP = "clip control flips gl_PointCoord"
    CAPTURE = "the size is clamped or lost before transform feedback"
    SPARSE = "a very long draw loses points"


@dataclass(frozen=True)
class Fault:
    """A hook that returns None leaves things as they are.

    limits(limits)                    what the driver advertises
    formats(target)                   the keys of the scene that the real framebuffer differs in
    start(state)                      the state of a new context
    command(command, context)         the commands that run in its place
    draw(draw)                        the draw, or list of draws, that runs in its place
    capture(draw)                     likewise, for what transform feedback records
    pixels(spot)                      changes the pixels of a point whose size is within `sizes`
    errors(command, codes, state)     the error codes
    answer(query, values, state)      the answer to a query

    `when(draw)` narrows `draw`, `capture` and `pixels`.
    """

    name: str
    rule: str
    only_in: str = ""  # the APIs that have the fault; by default, all that have the rule
    shipped: Shipped | None = None
    limits: Callable | None = None
    formats: Callable | None = None
    start: Callable | None = None
    command: Callable | None = None
    draw: Callable | None = None
    capture: Callable | None = None
    pixels: Callable | None = None
    errors: Callable | None = None
    answer: Callable | None = None
    when: Callable = lambda draw: draw.makes_points
    sizes: tuple[float, float] = (0, math.inf)
    needs_multisampled_window: bool = False

    @property
    def apis(self):
        return tuple(self.only_in.split()) or RULES[self.rule].apis

    @property
    def area(self):
        return self.rule.split(".")[0]

    @property
    def id(self):
        return f"{self.area}.{self.name}"

    def instead(self, hook, draw):
        """The draws that `draw` or `capture` makes of one."""
        wrong = hook(draw) if hook and len(draw.elements) and self.when(draw) else None
        return wrong if isinstance(wrong, list) else [wrong or draw]

    def spoils_pixels(self, draw):
        return self.pixels and len(draw.elements) and self.when(draw)

    def may_spoil(self, draw):
        if self.spoils_pixels(draw):
            return ((self.sizes[0] <= draw.sizes) & (draw.sizes <= self.sizes[1])).any()
        return self.instead(self.draw or self.capture, draw) != [draw]


NO_FAULT = Fault("none", "errors.none")
