"""What the factors change: the description of a scene, from which drawing.py makes commands."""

from dataclasses import dataclass
from enum import IntEnum, auto
from typing import Literal

from glpoint.conformance.suite.factors import draws
from glpoint.conformance.suite.factors.draws import Draw
from glpoint.reference.commands import Command, Storage
from glpoint.reference.formats import ColorFormat, DepthStencil, FramebufferKind


class Witness(IntEnum):
    """A column of points that shows some factor's effect. They stand in this order."""

    CLIPPED = auto()  # just outside a user plane, which passes through the next column
    PLAIN = auto()
    SECOND = auto()
    BEHIND_BAR = auto()  # half behind a bar that is nearer than any fragment
    MOVED_IN_DEPTH = auto()  # half behind a bar, unless gl_FragDepth brings it forward
    STENCILLED = auto()  # half on a bar of marked stencil
    SCISSORED = auto()  # raised, so that the scissor box cuts it just below its centre
    PAST_NEAR = auto()  # outside the near plane
    CULLED = auto()  # outside the cull plane
    # Each of these three has a draw of its own, which must leave nothing.
    ALPHA_TESTED = auto()
    TRANSPARENT = auto()
    DISCARDED = auto()
    ON_EDGE = auto()  # its centre is just inside the viewport
    PAST_EDGE = auto()  # and this one's outside


@dataclass(frozen=True)
class Sketch:
    framebuffer: FramebufferKind = "default"
    multisampled: bool = False
    color_format: ColorFormat | None = None  # None is the best that the driver has
    depth_stencil: DepthStencil | None = None
    viewport_offset: bool = False

    state: tuple[Command, ...] = ()  # set once, before the points are drawn
    witnesses: frozenset[Witness] = frozenset({Witness.PLAIN, Witness.SECOND})

    # The arguments of program(...). There is none without a stage.
    stage: str = ""
    source: str = "unsized"
    shows: str = "color"
    options: tuple[str, ...] = ()

    size: float = 13  # as it should come out
    size_input: Literal["state", "array", "attribute", "constant", "uniform"] = "state"
    size_divisor: bool = False
    attenuated: bool = False
    bound: Literal["minimum", "maximum"] | None = None
    sprite: bool = False

    alpha: int = 255
    color_array: bool = False
    plane: Literal["first", "last"] | None = None
    upper_left: bool = False
    zero_to_one: bool = False

    corners: Literal["front", "back"] | None = None  # triangles that face this way, not points
    culling: bool = False
    storage: Storage = "client"
    counted: bool = False
    # Each has a line of points to itself, so that one context and one program serve three calls.
    array_draw: Draw = draws.arrays
    indexed_draw: Draw | None = None
    instanced_draw: Draw | None = None
