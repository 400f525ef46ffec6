"""All that the specifications leave to an implementation."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto

from equipment.plain import arithmetic, sampling, smoothing

COLOR_FORMATS = ("rgba8", "rgb8", "rgb565", "srgb8_alpha8", "rgba16f", "rgba32f")
DEPTH_STENCIL = ("both", "depth", "stencil", "none")


class ShadedAt(Enum):
    """Where in a multisampled pixel a fragment's data is evaluated (3.2.1)."""

    CENTRE = auto()
    EACH_SAMPLE = auto()
    CORNER = auto()


@dataclass(frozen=True)
class Choices:
    versions: dict[str, tuple[int, int]]  # by API
    extensions: dict[str, set[str]] = field(default_factory=dict)  # by API, without "GL_"
    lite: bool = False
    error_flags: int = 1

    # Sizes
    aliased_range: tuple[float, float] = (1.0, 12.0)
    smooth_range: tuple[float, float] = (1.0, 12.0)  # in the core profile, of all points
    granularity: float = 0.125
    snaps_sprites: bool = False  # True: sprites have only the smooth sizes
    sizes_tie_up: bool = True
    fades: bool = False

    # Positions and clipping
    subpixel_bits: int = 8
    to_subpixel: Callable = arithmetic.nearest
    centres_tie_up: tuple[bool, bool] = (True, True)  # in x and y, for a centre on a boundary
    keep: Callable = arithmetic.double  # applied to the result of each operation
    mediump: Callable = arithmetic.double  # in GLSL ES
    max_viewport: int = 4096
    clip_planes: int = 8
    keeps_outside_centres: bool = False  # a choice in GL 4.6 (13.7), and doubtful before
    draws_past_viewport: bool = True

    # Coverage
    coverage: Callable = smoothing.exact_area
    samples: tuple[int, ...] = (4,)
    mirrors_odd_rows: bool = False  # sample positions that differ between pixels (3.2.1)
    covers_elsewhere: bool = False  # not at the positions that the query gives (4.6 14.3.1)
    shaded_at: ShadedAt = ShadedAt.CENTRE
    alpha_to_coverage: Callable = sampling.first_samples

    # Textures
    scale_factor: float = 1.0  # over the ideal: up to 2 (3.8.8), or its root (4.6 8.14.1)
    points_have_unit_scale: bool = False  # so level 0, as GL 2.1, ES 1.1 and ES 2.0 read
    levels_tie_up: bool = False  # 4.6 equation 8.15

    # The framebuffer
    color_formats: tuple[str, ...] = COLOR_FORMATS  # those that the version allows are offered
    depth_stencil: tuple[str, ...] = DEPTH_STENCIL
    depth_bits: int = 24
    to_level: Callable = arithmetic.nearest  # either neighbour will do (4.6 2.3.5.2)
    shifts_bits: bool = False  # between 8 bits and fewer: drop the low, repeat the high (2.14.9)
    tests_alpha_as_float: bool = False  # 4.6 17.3.2
    blends_coarsely: bool = False  # with no more precision than the destination (4.6 17.3.6.1)
    resolves_linearly: bool = True  # sRGB samples; the method is not specified (4.6 17.3.10)

    # Doubtful: real drivers or some text has it so. The suite may warn, and must not fail.
    fades_before_clamping: bool = False  # as ARB_point_parameters reads
    refuses_negative_coefficients: bool = False  # in ES 1.1
    snaps_es_sizes: bool = False  # to the granularity, for which ES 2 and later have no query
    restarts_arrays: bool = False  # glDrawArrays meets the restart index, as GL 4.1 2.8.1 reads
