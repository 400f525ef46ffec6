"""All that the specifications leave to an implementation."""

from collections.abc import Callable
from dataclasses import dataclass

from equipment.plain import arithmetic, smoothing


@dataclass(frozen=True)
class Choices:
    versions: dict[str, tuple[int, int]]  # by API
    extensions: frozenset[str] = frozenset()
    lite: bool = False

    aliased_range: tuple[float, float] = (1.0, 12.0)
    smooth_range: tuple[float, float] = (1.0, 12.0)  # in the core profile, of all points
    granularity: float = 0.125
    snaps_sprites: bool = False  # True: sprites have only the smooth sizes
    sizes_tie_up: bool = True

    subpixel_bits: int = 8
    to_subpixel: Callable = arithmetic.nearest
    centres_tie_up: tuple[bool, bool] = (True, True)  # in x and y, for a centre on a boundary
    keep: Callable = arithmetic.exact  # applied to the result of each operation
    to_byte: Callable = arithmetic.nearest

    coverage: Callable = smoothing.exact_area
    samples: tuple[int, ...] = (4,)
    mirrors_odd_rows: bool = False  # sample positions that differ between pixels (3.2.1)
    shades_each_sample: bool = False
    fades: bool = False

    keeps_outside_centres: bool = False  # a choice only in GL 4.6 (13.7)
    draws_past_viewport: bool = True
    error_flags: int = 1


class Profile:
    """One API of an implementation, and what its version and extensions bring."""

    def __init__(self, api, choices):
        self.api, self.choices = api, choices
        self.version = choices.versions[api]
        self.lite = choices.lite and api == "gles1"
        self.desktop = api in ("gl", "glcore")
        self.fixed_function = api in ("gl", "gles1")

        self.has_aliased_range = api != "glcore" and self._since((1, 2))
        self.has_multisampling = self._since((1, 3), "GL_ARB_multisample")
        self.has_parameters = api != "gles2" and self._since(
            (1, 4), "GL_ARB_point_parameters", "GL_EXT_point_parameters"
        )
        self.has_sprite_switch = self.fixed_function and self._since((2, 0), "GL_ARB_point_sprite")
        self.has_origin = self.has_program_size = self.desktop and self.version >= (2, 0)
        self.has_multisample_objects = self.version >= (3, 0)
        self.tells_sample_positions = self.version >= ((3, 2) if self.desktop else (3, 1))
        self.keeps_outside_centres = api == "gles2" or (
            self.version >= (4, 6) and choices.keeps_outside_centres
        )

    def _since(self, version, *extensions):
        """The version is desktop GL's: ES 1.1 has all of these from the start."""
        extended = not self.choices.extensions.isdisjoint(extensions)
        return self.api != "gl" or self.version >= version or extended
