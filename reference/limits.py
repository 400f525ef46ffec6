"""What one context says of itself: API, version, extensions and implementation limits."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

APIS = ("gl", "glcore", "gles1", "gles2")

# No specification bounds the limits from above. A size beyond this is wider than any viewport
# in existence by a factor of 32, so this project reads it as a broken query.
LARGEST_CREDIBLE_SIZE = float(2**20)
LEAST_SUBPIXEL_BITS = 4  # GL 2.1 table 6.33

Version = tuple[int, int]
Range = tuple[float, float]


class Feature(NamedTuple):
    """Something that a context has from some version on, or by an extension."""

    title: str
    since: dict[str, Version]
    extensions: tuple[str, ...] = ()


_ALWAYS = (0, 0)
_BEYOND_ES2 = {"gl": _ALWAYS, "glcore": _ALWAYS, "gles2": (3, 0)}
FEATURES = {
    "fixed_function": Feature("fixed-function drawing", {"gl": _ALWAYS, "gles1": _ALWAYS}),
    "desktop": Feature("desktop OpenGL", {"gl": _ALWAYS, "glcore": _ALWAYS}),
    "compatibility": Feature("the compatibility profile", {"gl": _ALWAYS}),
    "fixed_point": Feature("fixed-point commands", {"gles1": _ALWAYS}),
    "point_size": Feature("glPointSize", {"gl": _ALWAYS, "glcore": _ALWAYS, "gles1": _ALWAYS}),
    "arrays": Feature(
        "vertex arrays", {"gl": (1, 1), "glcore": _ALWAYS, "gles1": _ALWAYS, "gles2": _ALWAYS}
    ),
    "client_arrays": Feature(
        "arrays in client memory", {"gl": _ALWAYS, "gles1": _ALWAYS, "gles2": _ALWAYS}
    ),
    "buffers": Feature(
        "buffer objects", {"gl": (1, 5), "glcore": _ALWAYS, "gles1": (1, 1), "gles2": _ALWAYS}
    ),
    "int_indices": Feature(
        "32-bit indices",
        {"gl": _ALWAYS, "glcore": _ALWAYS, "gles2": (3, 0)},
        ("GL_OES_element_index_uint",),
    ),
    "polygon_offset": Feature(
        "polygon offset", {"gl": (1, 1), "glcore": _ALWAYS, "gles1": _ALWAYS, "gles2": _ALWAYS}
    ),
    "aliased_range": Feature(
        "the aliased size range query", {"gl": (1, 2), "gles1": _ALWAYS, "gles2": _ALWAYS}
    ),
    "multitexture": Feature("texture units", {"gl": (1, 3), "gles1": _ALWAYS}),
    "multisample_switch": Feature(
        "GL_MULTISAMPLE",
        {"gl": (1, 3), "glcore": _ALWAYS, "gles1": _ALWAYS},
        ("GL_ARB_multisample",),
    ),
    "point_parameters": Feature(
        "point parameters",
        {"gl": (1, 4), "glcore": _ALWAYS, "gles1": (1, 1)},
        ("GL_ARB_point_parameters", "GL_EXT_point_parameters"),
    ),
    "integer_parameters": Feature("glPointParameteri", {"gl": (1, 4), "glcore": _ALWAYS}),
    "sprite_switch": Feature(
        "point sprites", {"gl": (2, 0), "gles1": (1, 1)}, ("GL_ARB_point_sprite",)
    ),
    "sprite_origin": Feature("a choice of sprite origin", {"gl": (2, 0), "glcore": _ALWAYS}),
    "size_array": Feature("the point size array", {"gles1": (1, 1)}),
    "shaders": Feature("shaders", {"gl": (2, 0), "glcore": _ALWAYS, "gles2": _ALWAYS}),
    "program_size_switch": Feature("GL_PROGRAM_POINT_SIZE", {"gl": (2, 0), "glcore": _ALWAYS}),
    "geometry": Feature(
        "geometry shaders",
        {"gl": (3, 2), "glcore": _ALWAYS, "gles2": (3, 2)},
        ("GL_OES_geometry_shader", "GL_EXT_geometry_shader"),
    ),
    "geometry_size": Feature(
        "gl_PointSize in geometry shaders",
        {"gl": (3, 2), "glcore": _ALWAYS},
        ("GL_OES_geometry_point_size", "GL_EXT_geometry_point_size"),
    ),
    "tessellation": Feature(
        "tessellation shaders",
        {"gl": (4, 0), "glcore": (4, 0), "gles2": (3, 2)},
        ("GL_OES_tessellation_shader", "GL_EXT_tessellation_shader"),
    ),
    "tessellation_size": Feature(
        "gl_PointSize in tessellation shaders",
        {"gl": (4, 0), "glcore": (4, 0)},
        ("GL_OES_tessellation_point_size", "GL_EXT_tessellation_point_size"),
    ),
    "clip_planes": Feature("user clip planes", {"gl": _ALWAYS, "glcore": _ALWAYS, "gles1": (1, 1)}),
    "occlusion": Feature("occlusion queries", {"gl": (1, 5), "glcore": _ALWAYS, "gles2": (3, 0)}),
    "get64": Feature("glGetInteger64v", {"gl": (3, 2), "glcore": _ALWAYS, "gles2": (3, 0)}),
    "framebuffers": Feature(
        "framebuffer objects",
        {"gl": (3, 0), "glcore": _ALWAYS, "gles2": _ALWAYS},
        ("GL_ARB_framebuffer_object", "GL_OES_framebuffer_object"),
    ),
    "rgba8_renderbuffers": Feature("RGBA8 renderbuffers", _BEYOND_ES2, ("GL_OES_rgb8_rgba8",)),
    "depth_stencil_renderbuffers": Feature(
        "packed depth and stencil renderbuffers", _BEYOND_ES2, ("GL_OES_packed_depth_stencil",)
    ),
    "multisample_framebuffers": Feature(
        "multisampled framebuffer objects",
        {"gl": (3, 0), "glcore": _ALWAYS, "gles2": (3, 0)},
        ("GL_ARB_framebuffer_object",),
    ),
    "sample_positions": Feature(
        "glGetMultisamplefv", {"gl": (3, 2), "glcore": _ALWAYS, "gles2": (3, 1)}
    ),
}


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

    api: str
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

    @cached_property
    def features(self) -> frozenset[str]:
        return frozenset(
            name
            for name, feature in FEATURES.items()
            if self.version >= feature.since.get(self.api, (99, 0))
            or not self._usable_extensions.isdisjoint(feature.extensions)
        )

    @cached_property
    def _usable_extensions(self) -> frozenset[str]:
        """Core profiles list old extensions, and desktop drivers some of ES, to no effect here."""
        if self.api == "glcore":
            return frozenset()
        foreign = "GL_OES_" if self.api == "gl" else "GL_ARB_"
        return frozenset(name for name in self.extensions if not name.startswith(foreign))

    def has(self, feature: str) -> bool:
        return feature in self.features

    def require(self, feature: str) -> None:
        if feature not in self.features:
            raise Unsupported(f"{self.title} lacks {FEATURES[feature].title}")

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


def typical_limits(api: str) -> Limits:
    """A recent, ordinary context: what is assumed when there is no driver to ask."""
    sizes, counts = (1.0, 255.0), tuple(range(1, 65))
    return Limits(
        api=api,
        version={"gl": (4, 6), "glcore": (4, 6), "gles1": (1, 1), "gles2": (3, 2)}[api],
        extensions=frozenset(
            {
                "gles1": [
                    "GL_OES_framebuffer_object",
                    "GL_OES_rgb8_rgba8",
                    "GL_OES_packed_depth_stencil",
                    "GL_OES_element_index_uint",
                ],
                "gles2": ["GL_OES_geometry_point_size", "GL_OES_tessellation_point_size"],
            }.get(api, [])
        ),
        aliased_range=None if api == "glcore" else sizes,
        smooth_range=None if api == "gles2" else sizes,
        granularity=0.125 if api in ("gl", "glcore") else None,
        subpixel_bits=8,
        max_viewport=32768,
        default_samples=counts,
        object_samples=() if api == "gles1" else counts,
    )
