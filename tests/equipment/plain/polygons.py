"""Draws one triangle, filled or as its corners (3.5). Fills are never antialiased."""

import math

from quicktions import Fraction

from equipment.plain import gl, shading, vertices
from equipment.plain.framebuffer import stored_depth
from equipment.plain.points import draw_point
from equipment.plain.smoothing import PIXEL


def draw_triangle(state, target, corners):
    corners = [corner for corner in vertices.clip_polygon(state, corners) if corner.clip[3] > 0]
    places = [vertices.window(state, corner) for corner in corners]
    twice_area = sum(a[0] * b[1] - b[0] * a[1] for a, b in vertices.edges(places))
    face = gl.FRONT if twice_area > 0 else gl.BACK
    if state.on(gl.CULL_FACE) and state.culled_face in (face, gl.FRONT_AND_BACK):
        return
    if state.polygon_modes[face] == gl.POINT:
        for corner in corners:
            draw_point(
                state, target, corner, state.offset_units * state.on(gl.POLYGON_OFFSET_POINT)
            )
    elif twice_area:
        _fill(state, target, corners, places)


def _fill(state, target, corners, places):
    to_byte = state.profile.choices.to_byte
    columns, rows = target.writable(state)
    offset = state.offset_units * state.on(gl.POLYGON_OFFSET_FILL)
    stippled = state.on(gl.POLYGON_STIPPLE) and state.chequered
    # x, y, depth, 1/w and colour/w: all are linear in window coordinates.
    outline = [
        (*place, *(Fraction(part) / corner.clip[3] for part in (1, *corner.color)))
        for place, corner in zip(places, corners, strict=True)
    ]

    for at, samples, parities in target.tested_places(state):
        x_within, y_within = Fraction(at[0], PIXEL), Fraction(at[1], PIXEL)
        for row in rows:
            y = row + y_within
            crossings = sorted(
                _where(a, b, 1, y) for a, b in vertices.edges(outline) if (a[1] <= y) != (b[1] <= y)
            )
            if not crossings or row % 2 not in parities:
                continue
            left, right = crossings[0], crossings[-1]
            start = max(math.ceil(left[0] - x_within), columns.start)
            end = min(math.ceil(right[0] - x_within), columns.stop)
            is_uniform = left[2:] == right[2:] and not stippled
            step = max(end - start, 1) if is_uniform else 1
            for column in range(start, end, step):
                if stippled and (row + column) % 2:
                    continue
                _, _, z, weight, *weighted = _where(left, right, 0, column + x_within)
                color = shading.shade(state, [part / weight for part in weighted])
                colors = bytes(map(to_byte, color)) * step
                target.write(state, samples, row, column, colors, stored_depth(z, offset))


def _where(start, end, axis, value):
    """The place on the line from `start` to `end` that has this x or y."""
    share = (value - start[axis]) / (end[axis] - start[axis])
    return tuple(a if a == b else a + (b - a) * share for a, b in zip(start, end, strict=True))
