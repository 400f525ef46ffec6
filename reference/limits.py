"""What one context says of itself: API, version, extensions and implementation limits."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from glpoint.reference.features import FEATURES, Api, Feature, FeatureName, Version
from glpoint.reference.formats import FORMATS, USUAL_FORMAT, Format, FramebufferKind

APIS: tuple[Api, ...] = ("gl", "glcore", "gles1", "gles2")

# No specification bounds the limits from above. A size beyond this is wider than any viewport
# in existence by a factor of 32, so this project reads it as a broken query.
LARGEST_CREDIBLE_SIZE = float(2**20)
LEAST_SUBPIXEL_BITS = 4  # GL 2.1 table 6.33

Range = tuple[float, float]


class Unsupported(Exception):
    """The context lacks something that a scene needs. That is a Skip, not a fault."""

    index: int | None = None  # the command that needs it, if one does


class SizeRange(NamedTuple):
    """Bounds on each end of a range of sizes. They differ where the end is not known."""

    least_min: float
    most_min: float
    least_max: float
    most_max: float


@dataclass(frozen=True)
class Limits:
    """The limits are as the driver gave them, absurd or not; None where the API has no query."""

    api: Api
    version: Version
    extensions: frozenset[str] = frozenset()
    lite: bool = False  # the Common-Lite profile of ES 1
    aliased_range: Range | None = None
    smooth_range: Range | None = None  # in the core profile, the range of all points
    granularity: float | None = None
    subpixel_bits: int = LEAST_SUBPIXEL_BITS
    max_viewport: int = 2048
    default_samples: tuple[int, ...] = ()  # counts offered for the default framebuffer
    object_samples: tuple[int, ...] = ()  # and for framebuffer objects
    counts_samples: bool = True  # GL 2.1 6.1.12: the occlusion counter may have no bits
    max_clip_planes: int = 1  # user planes, or clip distances
    default_formats: frozenset[Format] = frozenset({USUAL_FORMAT})
    object_formats: frozenset[Format] = frozenset({USUAL_FORMAT})
    max_default_side: int = 2**15  # 0 if no default framebuffer keeps what is drawn in it
    max_object_side: int = 2**15
    default_fault: str = ""  # why max_default_side is less than the window system's maximum

    @cached_property
    def features(self) -> frozenset[FeatureName]:
        return frozenset(name for name, feature in FEATURES.items() if self.has(feature))

    @cached_property
    def _usable_extensions(self) -> frozenset[str]:
        """Desktop drivers list some of ES, to no effect here."""
        foreign = "GL_ARB_" if self.api.startswith("gles") else "GL_OES_"
        return frozenset(name for name in self.extensions if not name.startswith(foreign))

    def has(self, feature: FeatureName | Feature) -> bool:
        if isinstance(feature, str):
            return feature in self.features
        if self.api not in feature.since or self.max_clip_planes < feature.least_clip_planes:
            return False
        is_core = self.version >= feature.since[self.api]
        return is_core or not self._usable_extensions.isdisjoint(feature.extensions)

    def extensions_with(self, name: FeatureName) -> list[str]:
        return [each for each in FEATURES[name].extensions if each in self._usable_extensions]

    def extension_for(self, name: FeatureName) -> str:
        """The one that gives the feature; empty if the version does."""
        is_core = self.version >= FEATURES[name].since[self.api]
        return "" if is_core else self.extensions_with(name)[0]

    def require(self, *features: FeatureName | Feature) -> None:
        for feature in features:
            if not self.has(feature):
                lacking = FEATURES[feature] if isinstance(feature, str) else feature
                raise Unsupported(f"{self.title} lacks {lacking.title}")

    def formats(self, framebuffer: FramebufferKind) -> list[Format]:
        """Those that can be drawn in, best first."""
        if framebuffer == "default":
            offered = self.default_formats if self.max_default_side else frozenset()
        elif not self.has("framebuffers"):
            offered = frozenset()
        elif self.has("rgba8_renderbuffers"):
            offered = self.object_formats
        else:
            offered = frozenset(each for each in self.object_formats if each[0] == "rgb565")
        return [each for each in FORMATS if each in offered]

    def best_format(self, framebuffer: FramebufferKind) -> Format:
        offered = self.formats(self.drawn_in(framebuffer, 1))
        return offered[0] if offered else USUAL_FORMAT

    def largest_side(self, framebuffer: FramebufferKind) -> int:
        side = self.max_default_side if framebuffer == "default" else self.max_object_side
        return min(side, self.max_viewport)

    def drawn_in(self, framebuffer: FramebufferKind, side: int) -> FramebufferKind:
        """An object stands in for a default framebuffer that would not hold the picture."""
        if side > self.max_default_side and self.has("framebuffers"):
            return "object"
        return framebuffer

    def require_framebuffer(
        self, framebuffer: FramebufferKind, side: int, layout: Format, samples: int
    ) -> None:
        if side > self.max_viewport:
            raise Unsupported(f"viewports end at {self.max_viewport} pixels")
        framebuffer = self.drawn_in(framebuffer, side)
        where, counts = "default framebuffer", self.default_samples
        if framebuffer == "object":
            where, counts = "framebuffer object", self.object_samples
            self.require("framebuffers")
            if layout.color_format == "rgba8":
                self.require("rgba8_renderbuffers")
        if side > self.largest_side(framebuffer):
            raise Unsupported(f"the {where} ends at {self.largest_side(framebuffer)} pixels")
        if layout not in self.formats(framebuffer):
            raise Unsupported(f"the driver offers no {where} of {layout.title}")
        if samples and samples not in counts:
            raise Unsupported(f"the driver offers no {where} with {samples} samples")

    @property
    def title(self) -> str:
        number = f"{self.version[0]}.{self.version[1]}"
        if self.api.startswith("gles"):
            return f"OpenGL ES {number}" + (" Common-Lite" if self.lite else "")
        return f"OpenGL {number}" + (" core" if self.api == "glcore" else "")

    @cached_property
    def smooth_sizes(self) -> SizeRange:
        return _believe(self.smooth_range) or SizeRange(0.0, 1.0, 1.0, math.inf)

    @cached_property
    def aliased_sizes(self) -> SizeRange:
        """Before GL 1.2 all that is known is that it reaches the smooth maximum (3.3.1)."""
        least_max = math.ceil(self.smooth_sizes.least_max - 0.5)
        return _believe(self.aliased_range) or SizeRange(0.0, 1.0, least_max, math.inf)

    @cached_property
    def size_step(self) -> float | None:
        """The spacing of supported smooth, sprite and core sizes, where that is known."""
        sizes = self.smooth_sizes
        if self.granularity is None or not math.isfinite(sizes.most_max):
            return None
        if sizes.least_min == sizes.most_max:
            return 0.0
        return self.granularity if 0 <= self.granularity <= sizes.most_max else None

    @property
    def subpixel(self) -> float:
        """The step of window coordinates, in pixels."""
        credible = LEAST_SUBPIXEL_BITS <= self.subpixel_bits <= 64
        return 2.0 ** -(self.subpixel_bits if credible else LEAST_SUBPIXEL_BITS)


def _believe(advertised: Range | None) -> SizeRange | None:
    """An absurd range fails its own rule, and is unknown to all the others."""
    if advertised is None:
        return None
    low, high = advertised
    if 0 <= low <= 1 <= high <= LARGEST_CREDIBLE_SIZE:
        return SizeRange(low, low, high, high)
    return None


def typical_limits(api: Api) -> Limits:
    """A recent, ordinary context: what is assumed when there is no driver to ask."""
    sizes, counts = (1.0, 255.0), tuple(range(1, 65))
    formats = frozenset(each for each in FORMATS if api != "gles1" or not each.is_float)
    return Limits(
        api=api,
        version={"gl": (4, 6), "glcore": (4, 6), "gles1": (1, 1), "gles2": (3, 2)}[api],
        extensions=frozenset(
            {
                "gl": ["GL_ARB_vertex_program"],
                "gles1": [
                    "GL_OES_framebuffer_object",
                    "GL_OES_rgb8_rgba8",
                    "GL_OES_packed_depth_stencil",
                    "GL_OES_element_index_uint",
                    "GL_EXT_multi_draw_arrays",
                ],
                "gles2": [
                    "GL_OES_geometry_point_size",
                    "GL_OES_tessellation_point_size",
                    "GL_EXT_depth_clamp",
                    "GL_EXT_multi_draw_arrays",
                    "GL_EXT_clip_cull_distance",
                    "GL_EXT_clip_control",
                    "GL_EXT_float_blend",
                ],
            }.get(api, [])
        ),
        aliased_range=None if api == "glcore" else sizes,
        smooth_range=None if api == "gles2" else sizes,
        granularity=0.125 if api in ("gl", "glcore") else None,
        subpixel_bits=8,
        max_viewport=32768,
        default_samples=counts,
        object_samples=() if api == "gles1" else counts,
        max_clip_planes=8,
        default_formats=formats,
        object_formats=formats,
    )
