"""Draws one point (3.3)."""

from functools import cache

from quicktions import Fraction

from equipment.plain import gl, shading, sizes, stamps, vertices
from equipment.plain.arithmetic import HALF, nearest
from equipment.plain.framebuffer import stored_depth
from equipment.plain.smoothing import PIXEL


def draw_point(state, target, vertex, offset_units=0):
    choices = state.profile.choices
    x, y, z = vertices.window(state, vertex)
    column, x_within = divmod(x.numerator * PIXEL // x.denominator, PIXEL)
    row, y_within = divmod(y.numerator * PIXEL // y.denominator, PIXEL)
    depth = stored_depth(z, offset_units) if state.on(gl.DEPTH_TEST) else None
    columns, rows = target.writable(state)

    multisampling = target.multisampling(state)
    is_square = state.on(gl.POINT_SPRITE) or not state.profile.fixed_function
    is_aliased = not (is_square or multisampling or state.on(gl.POINT_SMOOTH))
    size = sizes.requested(state, vertex)
    if is_aliased:
        width, fade = sizes.aliased_width(choices, size), 1
    else:
        width, fade = sizes.width_and_fade(state, size, is_square, multisampling)
    radius, ties = nearest(width * (PIXEL // 2)), choices.centres_tie_up

    for at, samples, parities in target.tested_places(state):
        if is_aliased:
            runs = stamps.aliased(x_within, y_within, width, ties)
        elif is_square:
            runs = stamps.square(x_within, y_within, radius, at, ties)
        elif multisampling:
            runs = stamps.sampled_disc(x_within, y_within, radius, at, ties)
        else:
            runs = stamps.smooth_disc(x_within, y_within, radius, choices.coverage)

        if is_square and shading.varies_across_sprite(state):
            # 3.2.1 permits this with GL_MULTISAMPLE off as well.
            shaded_at = target.pattern[samples[0]] if choices.shades_each_sample else stamps.CENTRE
            paint = _sprite_painter(state, vertex.color, fade, (x, y), width, shaded_at)
        else:
            paint = _flat_painter(state, vertex.color, fade)
        for up, left, right, coverage in runs:
            start, end = max(column + left, columns.start), min(column + right, columns.stop)
            if start < end and row + up in rows and (row + up) % 2 in parities:
                colors = paint(row + up, start, end, coverage)
                target.write(state, samples, row + up, start, colors, depth)


def _flat_painter(state, color, fade):
    to_byte = state.profile.choices.to_byte
    *rgb, alpha = shading.shade(state, color)
    rgb, alpha = bytes(map(to_byte, rgb)), alpha * fade

    def paint(row, start, end, coverage):
        return (rgb + bytes([to_byte(alpha * coverage)])) * (end - start)

    return paint


def _sprite_painter(state, color, fade, centre, width, at):
    """Equations 3.3 and 3.4."""
    to_byte = state.profile.choices.to_byte
    upwards = state.values.get(gl.POINT_SPRITE_COORD_ORIGIN) == (gl.LOWER_LEFT,)
    _, _, blue, alpha = shading.shade(state, color, (HALF, HALF))
    blue, alpha = to_byte(blue), to_byte(alpha * fade)

    def across(pixel, axis):
        return (pixel + Fraction(at[axis], PIXEL) - centre[axis]) / width

    @cache
    def red(column):
        return to_byte(shading.shade(state, color, (HALF + across(column, 0), HALF))[0])

    def paint(row, start, end, coverage):
        t = HALF + across(row, 1) if upwards else HALF - across(row, 1)
        green = to_byte(shading.shade(state, color, (HALF, t))[1])
        colors = bytearray((0, green, blue, alpha)) * (end - start)
        colors[::4] = map(red, range(start, end))
        return colors

    return paint
