"""Draws one triangle, filled or as its corners (3.5). Fills are never antialiased."""

import math

import numpy as np

from equipment.plain import clipping, gl, shading
from equipment.plain.framebuffer import SAMPLES_AT_ONCE
from equipment.plain.operations import Fragments, write
from equipment.plain.points import draw_points


def draw_triangle(state, target, corners):
    corners = clipping.clip_polygon(state, corners)
    places, depths = clipping.window(state, corners)
    twice_area = sum(a[0] * b[1] - b[0] * a[1] for a, b in clipping.edges(places.tolist()))
    if state.clip_origin == gl.UPPER_LEFT:  # 4.6 equation 14.8
        twice_area = -twice_area
    face = gl.FRONT if twice_area > 0 else gl.BACK
    if state.on(gl.CULL_FACE) and state.culled_face in (face, gl.FRONT_AND_BACK):
        return
    if state.polygon_modes[face] == gl.POINT:
        flagged = corners.take(corners.edge_flag != 0)
        draw_points(state, target, flagged, _offset(state, gl.POLYGON_OFFSET_POINT))
        return
    depths = depths + _offset(state, gl.POLYGON_OFFSET_FILL) * target.depth_unit
    for last in range(2, len(places)):
        fan = [0, last - 1, last]
        _fill(state, target, corners.take(fan), places[fan], depths[fan])


def _offset(state, switch):
    return state.offset_units if state.on(switch) else 0


def _fill(state, target, corners, places, depths):
    columns, rows = map(_reached, places.T, target.writable(state))
    if not columns or not rows:
        return
    column = np.array(columns)[None, None, :]
    band = max(SAMPLES_AT_ONCE // (len(columns) * target.planes), 1)
    for low in range(0, len(rows), band):
        row = np.array(rows[low : low + band])[None, :, None]
        x_within, y_within = target.tested_places(state, row)
        covered, weights = _barycentric(places, column + x_within, row + y_within)
        if state.on(gl.POLYGON_STIPPLE) and state.chequered:
            covered = covered & ((row + column) % 2 == 0)
        depth = _mix(depths, weights)
        color = corners.color[0]
        if (corners.color != color).any():  # equation 3.8
            weights = [weight / w for weight, w in zip(weights, corners.clip[:, 3], strict=True)]
            color = _mix(corners.color, [(weight / sum(weights))[..., None] for weight in weights])
        write(state, target, shading.shade(state, Fragments(column, row, covered, color, depth)))


def _reached(coordinates, writable):
    start, stop = math.floor(min(coordinates)) - 1, math.floor(max(coordinates)) + 1
    return range(max(start, writable.start), min(stop, writable.stop))


def _barycentric(places, x, y):
    """Which (x, y) are inside, and the three weights. A shared edge belongs to one side only."""
    a, b, c = places
    twice_area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
    inside, weights = twice_area != 0, []
    for start, end in ((b, c), (c, a), (a, b)):
        run, rise = (end - start) * np.sign(twice_area)
        weight = (run * (y - start[1]) - rise * (x - start[0])) / abs(twice_area)
        owns_edge = rise < 0 or (rise == 0 and run > 0)
        inside = inside & (weight >= 0 if owns_edge else weight > 0)
        weights.append(weight)
    return inside, weights


def _mix(values, weights):
    """Exact where the three values are the same."""
    first, second, third = values
    return first + (second - first) * weights[1] + (third - first) * weights[2]
