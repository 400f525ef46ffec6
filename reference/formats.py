"""The layouts that a framebuffer may have. The worker reads this too, so it imports nothing."""

from typing import Literal, NamedTuple, get_args

FramebufferKind = Literal["default", "object"]
# Each best first. A colour format is named as GL names it, in lower case.
ColorFormat = Literal["rgba8", "rgb8", "rgb565", "srgb8_alpha8", "rgba16f", "rgba32f"]
DepthStencil = Literal["both", "depth", "stencil", "none"]
COLOR_FORMATS: tuple[ColorFormat, ...] = get_args(ColorFormat)
DEPTH_STENCILS: tuple[DepthStencil, ...] = get_args(DepthStencil)

LEAST_DEPTH_BITS, LEAST_STENCIL_BITS = 16, 8
_BITS: dict[ColorFormat, tuple[int, int, int, int]] = {
    "rgba8": (8, 8, 8, 8),
    "rgb8": (8, 8, 8, 0),
    "rgb565": (5, 6, 5, 0),
    "srgb8_alpha8": (8, 8, 8, 8),
    "rgba16f": (16, 16, 16, 16),
    "rgba32f": (32, 32, 32, 32),
}


class Format(NamedTuple):
    color_format: ColorFormat = "rgba8"
    depth_stencil: DepthStencil = "both"

    @property
    def bits(self) -> tuple[int, int, int, int]:
        """Of red, green, blue and alpha."""
        return _BITS[self.color_format]

    @property
    def has_alpha(self) -> bool:
        return self.bits[3] > 0

    @property
    def is_float(self) -> bool:
        return self.color_format in ("rgba16f", "rgba32f")

    @property
    def is_srgb(self) -> bool:
        return self.color_format == "srgb8_alpha8"

    @property
    def has_depth(self) -> bool:
        return self.depth_stencil in ("both", "depth")

    @property
    def has_stencil(self) -> bool:
        return self.depth_stencil in ("both", "stencil")

    def renderbuffers(self, packed: bool) -> dict[str, tuple[str, ...]]:
        """Each one's storage and attachments, colour first, by their names in GL."""
        buffers: dict[str, tuple[str, ...]] = {self.color_format.upper(): ("COLOR_ATTACHMENT0",)}
        if packed and self.depth_stencil == "both":
            return buffers | {"DEPTH24_STENCIL8": ("DEPTH_ATTACHMENT", "STENCIL_ATTACHMENT")}
        if self.has_depth:
            buffers["DEPTH_COMPONENT16"] = ("DEPTH_ATTACHMENT",)
        if self.has_stencil:
            buffers["STENCIL_INDEX8"] = ("STENCIL_ATTACHMENT",)
        return buffers

    @property
    def title(self) -> str:
        buffers = {
            "both": "depth and stencil",
            "depth": "depth and no stencil",
            "stencil": "stencil and no depth",
            "none": "no depth or stencil",
        }
        return f"{self.color_format.upper()} with {buffers[self.depth_stencil]}"


FORMATS = tuple(Format(color, other) for color in COLOR_FORMATS for other in DEPTH_STENCILS)
USUAL_FORMAT = FORMATS[0]
