"""A program as data. The harness writes GLSL from it, and the model knows the result."""

from dataclasses import dataclass
from typing import Any, Literal

from glpoint.reference.draws import Paint
from glpoint.reference.enums import Primitive

# The last stage before rasterization
Stage = Literal[
    "vertex", "geometry", "tessellation", "tessellation_geometry", "fragment", "assembly"
]
SizeSource = Literal[
    "unsized",
    # From the size attribute
    "sized",
    "computed",
    "twice",
    "branch",
    "passed",
    # From shader_size(...)
    "uniform",
    "literal",
    "vertex_id",
    "instance_id",
    # From the gl_Point uniforms
    "point_state",
    "point_threshold",
]
Shows = Literal[
    "color", "point_coord", "texcoord0", "texcoord1", "texture", "frag_coord", "derivatives"
]
Option = Literal[
    "oldest",
    "newest",
    "separate",
    "triangles",
    "twin",
    "captured",
    "discard",
    "frag_depth",
    "front_facing",
    "sample_id",
    "varyings",
]

# These options check an input of the fragment shader, and paint this colour where it is wrong.
CHECKS: tuple[Option, ...] = ("front_facing", "sample_id", "varyings")
FAILED_CHECK_COLOR = (255, 0, 255, 255)

_ATTRIBUTE_SIZES: tuple[SizeSource, ...] = ("sized", "computed", "twice", "branch", "passed")
_PAINTS: dict[Shows, Paint] = {
    "color": Paint.COLOR,
    "point_coord": Paint.POINT_COORD,
    "texcoord0": Paint.TEXCOORD,
    "texcoord1": Paint.TEXCOORD,
    "texture": Paint.GRADIENT,
    "frag_coord": Paint.FRAG_COORD,
    "derivatives": Paint.DERIVATIVES,
}


@dataclass(frozen=True)
class Program:
    stage: Stage
    size: SizeSource
    shows: Shows
    options: frozenset[Option] = frozenset()

    @classmethod
    def of(cls, stage: Any, size: Any, shows: Any, *options: Any) -> "Program":
        """From the arguments of program(...)."""
        return cls(stage, size, shows, frozenset(options))

    @property
    def words(self) -> tuple[str, ...]:
        return self.stage, self.size, self.shows, *sorted(self.options)

    def __str__(self) -> str:
        return ", ".join(self.words)

    @property
    def has_vertex_stage(self) -> bool:
        return self.stage != "fragment"

    @property
    def has_vertex_shader(self) -> bool:
        return self.stage not in ("fragment", "assembly")

    @property
    def has_tessellation(self) -> bool:
        return self.stage in ("tessellation", "tessellation_geometry")

    @property
    def has_geometry(self) -> bool:
        return self.stage in ("geometry", "tessellation_geometry")

    @property
    def has_later_stage(self) -> bool:
        return self.has_tessellation or self.has_geometry

    @property
    def has_fragment_shader(self) -> bool:
        return self.stage != "assembly"

    @property
    def primitive(self) -> Primitive | None:
        """The only one that it takes, if it does not take both points and triangles."""
        if self.has_tessellation:
            return Primitive.PATCHES
        if self.has_geometry:
            return Primitive.TRIANGLES if "triangles" in self.options else Primitive.POINTS
        return None

    @property
    def copies(self) -> int:
        """Tessellation makes an isoline of each vertex, and a point of each of its two ends."""
        return 2 if self.has_tessellation else 1

    @property
    def emitted(self) -> int:
        """How many points the geometry shader makes of each."""
        return 2 if "twin" in self.options else 1

    @property
    def writes_size(self) -> bool:
        return self.size != "unsized"

    @property
    def reads_size_attribute(self) -> bool:
        return self.size in _ATTRIBUTE_SIZES

    @property
    def size_differs_by_vertex(self) -> bool:
        return self.reads_size_attribute or self.size in ("vertex_id", "instance_id")

    @property
    def reads_point_coord(self) -> bool:
        return self.paint not in (Paint.COLOR, Paint.TEXCOORD) or "discard" in self.options

    @property
    def suits_polygons(self) -> bool:
        return self.options.isdisjoint(("frag_depth", "front_facing", "captured"))

    @property
    def checks(self) -> int:
        """A bit for each of CHECKS."""
        return sum(1 << bit for bit, option in enumerate(CHECKS) if option in self.options)

    @property
    def paint(self) -> Paint:
        return _PAINTS[self.shows]

    @property
    def unit(self) -> int:
        return 1 if self.shows == "texcoord1" else 0

    @property
    def contradiction(self) -> str:
        """Why there is no such program; empty if there is."""
        options, shows_texcoord = self.options, self.paint == Paint.TEXCOORD
        if self.stage == "assembly" and (
            options or self.shows != "color" or self.size not in ("sized", "uniform", "unsized")
        ):
            return "an assembly program is sized, uniform or unsized, shows color and has no option"
        if self.stage == "fragment" and self.writes_size:
            return "a fragment shader alone writes no size"
        if self.stage == "fragment" and options & {"separate", "varyings"}:
            return "a fragment shader alone has no stage before it"
        if shows_texcoord and (self.has_later_stage or "separate" in options):
            return "texture coordinates pass only from a vertex shader of the same program"
        if self.size == "passed" and not self.has_later_stage:
            return "passed needs a geometry or tessellation stage"
        if "triangles" in options and self.stage != "geometry":
            return "triangles needs the stage geometry"
        if "twin" in options and not self.has_geometry:
            return "twin needs a geometry stage"
        if options & {"twin", "captured"} and self.size in ("unsized", "point_state"):
            return "twin and captured need a size that is written and not attenuated"
        if {"oldest", "newest"} <= options:
            return "it has one version of GLSL"
        return ""
