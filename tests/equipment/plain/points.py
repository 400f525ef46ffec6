"""Rasterizes points (3.3), many at once.

Each point gets a box of pixels. Arrays broadcast over (sample, point, row, column).
"""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from equipment.plain import clipping, gl, shading, sizes
from equipment.plain.arithmetic import clamp, nearest
from equipment.plain.framebuffer import SAMPLES_AT_ONCE
from equipment.plain.operations import Fragments, write


class Shape(Enum):
    ALIASED = auto()
    SQUARE = auto()
    SAMPLED_DISC = auto()
    SMOOTH_DISC = auto()


class Points(NamedTuple):
    x: np.ndarray
    y: np.ndarray
    width: np.ndarray
    depth: np.ndarray
    color: np.ndarray
    fade: np.ndarray | None

    def spread(self, chosen):
        """Some of the points, with axes for rows and columns."""
        return Points(*(None if each is None else each[chosen, None, None] for each in self))


def draw_points(state, target, corners, offset_units=0):
    if not len(corners.size):
        return
    choices, multisampling = state.choices, target.multisampling(state)
    centre, depth = clipping.window(state, corners)
    x, y = centre.T
    shape, size = _shape(state, multisampling), sizes.requested(state, corners)
    if shape is Shape.ALIASED:
        width, fade = sizes.aliased_width(choices, size), None
        x = _aliased_centre(x, width, choices.centres_tie_up[0])
        y = _aliased_centre(y, width, choices.centres_tie_up[1])
    else:
        width, fade = sizes.width_and_fade(state, size, shape is Shape.SQUARE, multisampling)
    points = Points(x, y, width, depth + offset_units * target.depth_unit, corners.color, fade)

    columns, rows = target.writable(state)
    spans = (*_span(x, width, columns), *_span(y, width, rows))
    for chosen, column, row, reachable in _boxes(*spans, 0, len(x), target.planes):
        some = points.spread(chosen)
        covered, coverage = _cover(state, target, shape, some, column, row)
        sprite = _sprite(state, target, some) if shape is Shape.SQUARE else None
        fragments = Fragments(column, row, covered & reachable, some.color, some.depth)
        fragments = shading.shade(state, fragments, sprite)
        for factor in (coverage, some.fade):  # 3.12, 3.13
            if factor is not None:
                fragments = fragments.with_alpha_times(factor)
        write(state, target, fragments)


def _shape(state, multisampling):
    if state.on(gl.POINT_SPRITE) or not state.profile.fixed_function:
        return Shape.SQUARE
    if multisampling:
        return Shape.SAMPLED_DISC
    return Shape.SMOOTH_DISC if state.on(gl.POINT_SMOOTH) else Shape.ALIASED


def _aliased_centre(centre, width, ties_up):
    """The nearest pixel centre for an odd width, and the nearest corner for an even one."""
    half = width % 2 / 2
    return nearest(centre - half, ties_up) + half


def _span(centre, width, writable):
    """The first pixel that each point may touch, and the one after the last."""
    start, stop = np.ceil(centre - width / 2) - 1, np.floor(centre + width / 2) + 1
    return (clamp(end, writable.start, writable.stop).astype(int) for end in (start, stop))


def _boxes(left, right, bottom, top, start, stop, planes):
    """(a slice of the points, columns, rows, which of those to keep), in drawing order."""
    chosen = slice(start, stop)
    across, up = (right[chosen] - left[chosen]).max(), (top[chosen] - bottom[chosen]).max()
    if across <= 0 or up <= 0:
        return
    if stop - start > 1 and (stop - start) * across * up * planes > SAMPLES_AT_ONCE:
        middle = (start + stop) // 2
        yield from _boxes(left, right, bottom, top, start, middle, planes)
        yield from _boxes(left, right, bottom, top, middle, stop, planes)
        return
    column = left[chosen, None, None] + np.arange(across)
    band = max(SAMPLES_AT_ONCE // (across * planes), 1)
    for low in range(0, up, band):
        row = bottom[chosen, None, None] + np.arange(low, min(low + band, up))[:, None]
        reachable = (column < right[chosen, None, None]) & (row < top[chosen, None, None])
        yield chosen, column, row, reachable


def _cover(state, target, shape, points, column, row):
    """Which samples are covered, and a smooth point's coverage."""
    x, y, radius = column - points.x, row - points.y, points.width / 2
    if shape is Shape.SMOOTH_DISC:
        return _smooth_disc(x, y, radius, state.choices.coverage)
    x_within, y_within = target.tested_places(state, row)
    x, y, ties_up = x + x_within, y + y_within, state.choices.centres_tie_up
    if shape is Shape.SAMPLED_DISC:
        reach = np.sqrt(radius**2 - y**2)  # NaN in a row that the disc misses
        return _between(x, reach, ties_up[0]) & _between(y, radius, ties_up[1]), None
    return _between(x, radius, ties_up[0]) & _between(y, radius, ties_up[1]), None


def _between(offset, reach, ties_up):
    """One of the two bounds counts as inside."""
    if ties_up:
        return (-reach < offset) & (offset <= reach)
    return (-reach <= offset) & (offset < reach)


def _smooth_disc(x, y, radius, rim_coverage):
    """Every pixel that the disc touches gets a fragment, even if its coverage comes out as 0."""
    x_off, y_off = abs(x + 0.5), abs(y + 0.5)
    touched = np.maximum(x_off - 0.5, 0) ** 2 + np.maximum(y_off - 0.5, 0) ** 2 < radius**2
    rim = touched & ((x_off + 0.5) ** 2 + (y_off + 0.5) ** 2 > radius**2)
    point, row, column = np.nonzero(rim)
    coverage = np.ones(rim.shape)
    coverage[rim] = rim_coverage(x[point, 0, column], y[point, row, 0], radius[point, 0, 0])
    return touched, coverage


def _sprite(state, target, points):
    """Equations 3.3 and 3.4, as a function of a pixel's column and row."""
    upwards = state.values.get(gl.POINT_SPRITE_COORD_ORIGIN) == (gl.LOWER_LEFT,)
    height = points.width if upwards else -points.width
    x_within, y_within = target.shaded_places(state)
    return shading.Sprite(
        s=lambda column: 0.5 + (column + x_within - points.x) / points.width,
        t=lambda row: 0.5 + (row + y_within - points.y) / height,
        width=points.width,
    )
