"""The cases that only the exhaustive level runs. Each belongs to the area of its shape."""

from collections.abc import Iterator

import numpy as np

from glpoint.conformance.suite import aliased, layout, smooth, sprite
from glpoint.conformance.suite.case import Setting
from glpoint.conformance.suite.layout import SMOOTH, sprite_sweep, sweep
from glpoint.reference.commands import Scene

# Bands of sizes, the grid of offsets for each, and how many of the size steps it takes.
_BANDS = {f"{low}-{low + 4}": (low, low + 4, 16, 1) for low in range(0, 64, 4)}
_BANDS |= {f"{low}-{low + 32}": (low, low + 32, 4, 5) for low in range(64, 256, 32)}
_BANDS["256-up"] = (256, 1000, 2, 75)

Band = tuple[int, int, int, int]


def _grid(setting: Setting, band: Band) -> tuple[np.ndarray, np.ndarray]:
    low, high, steps, every = band
    sizes = layout.size_steps(setting, low, min(high, setting.largest))[::every]
    return sizes if len(sizes) else np.array([low + 1.0]), layout.subpixel_grid(steps)


def _beyond_frames(setting: Setting, band: Band) -> np.ndarray:
    """The sizes of the last band that are too large to read back whole."""
    return np.arange(1000.375, setting.largest, 7.625) if band[1] == 1000 else np.zeros(0)


@aliased.AREA.case("grid", "aliased.centre", _BANDS, level="exhaustive")
def aliased_grid(setting: Setting, band: Band) -> Iterator[Scene]:
    yield from sweep(setting, *_grid(setting, band))
    yield from layout.size_sweep(setting, _beyond_frames(setting, band))


@smooth.AREA.case("grid", "smooth.disc", _BANDS, level="exhaustive")
def smooth_grid(setting: Setting, band: Band) -> Iterator[Scene]:
    return sweep(setting, *_grid(setting, band), [SMOOTH])


@sprite.AREA.case("grid", "sprite.square", _BANDS, level="exhaustive")
def sprite_grid(setting: Setting, band: Band) -> Iterator[Scene]:
    yield from sprite_sweep(setting, *_grid(setting, band))
    yield from layout.size_sweep(setting, _beyond_frames(setting, band), *setting.plain_sprites())
