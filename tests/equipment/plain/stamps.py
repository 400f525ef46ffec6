"""The fragments of one point (3.3.1, 3.3.3), as runs of (row, first column, end column, coverage).

Lengths are whole numbers of 1/PIXEL. The centre (x, y) lies in pixel (0, 0), and `at` is the place
in each pixel that is tested.
"""

import math
from functools import lru_cache

from equipment.plain.smoothing import PIXEL

CENTRE = (PIXEL // 2, PIXEL // 2)
_remembered = lru_cache(maxsize=4096)


def _between(low, high, ties_up):
    """The n for which n * PIXEL lies between the bounds, of which one counts as inside."""
    nudge = 0 if ties_up else 1
    return range((low - nudge) // PIXEL + 1, (high - nudge) // PIXEL + 1)


@_remembered
def aliased(x, y, width, ties_up):
    """Here the width is in whole pixels."""

    def first(centre, up):
        moved = centre if width % 2 else centre + PIXEL // 2
        return (moved - (not up)) // PIXEL - width // 2

    left, bottom = first(x, ties_up[0]), first(y, ties_up[1])
    return [(row, left, left + width, 1) for row in range(bottom, bottom + width)]


@_remembered
def square(x, y, radius, at, ties_up):
    columns = _between(x - at[0] - radius, x - at[0] + radius, ties_up[0])
    rows = _between(y - at[1] - radius, y - at[1] + radius, ties_up[1])
    return [(row, columns.start, columns.stop, 1) for row in rows]


@_remembered
def sampled_disc(x, y, radius, at, ties_up):
    runs = []
    for row in _between(y - at[1] - radius, y - at[1] + radius, ties_up[1]):
        reach = math.isqrt(radius**2 - (row * PIXEL + at[1] - y) ** 2)
        columns = _between(x - at[0] - reach, x - at[0] + reach, ties_up[0])
        runs.append((row, columns.start, columns.stop, 1))
    return runs


@_remembered
def smooth_disc(x, y, radius, coverage):
    """Every pixel that the disc touches gets a fragment, even if its coverage comes out as 0."""
    runs = []
    for row in _touched(y, radius):
        bottom, top = row * PIXEL - y, (row + 1) * PIXEL - y
        near, far = max(bottom, -top, 0), max(-bottom, top)
        inner = math.isqrt(max(radius**2 - far**2, 0))
        full = range(-((inner - x) // PIXEL), (x + inner) // PIXEL)
        if full:
            runs.append((row, full.start, full.stop, 1))
        runs += [
            (row, column, column + 1, coverage(column * PIXEL - x, bottom, radius))
            for column in _touched(x, math.isqrt(radius**2 - near**2))
            if column not in full
        ]
    return runs


def _touched(centre, reach):
    return range((centre - reach) // PIXEL, -(-(centre + reach) // PIXEL))
