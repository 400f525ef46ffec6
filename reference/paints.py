"""The colour that a point's fragments leave the fragment stage with, for each kind of paint."""

import math
from typing import Any

import numpy as np

from glpoint.reference import channels, precision
from glpoint.reference.channels import ALPHA, ANY_VALUE, BLUE, GREEN, RED, Bounds, Color, choose
from glpoint.reference.commands import GRADIENT_TEXELS
from glpoint.reference.draws import Paint, Role, Vertices
from glpoint.reference.limits import Limits
from glpoint.reference.table import compact

_ERROR = precision.MEDIUM_PRECISION_ERROR
_DIFFERENCE_ERROR = 2 * _ERROR  # of two sprite coordinates, and so of a derivative
_LAST_LEVEL = GRADIENT_TEXELS.bit_length() - 1
_OF_POINT_COORD = (Paint.POINT_COORD, Paint.FRAG_COORD, Paint.DERIVATIVES)


def is_sprite(points: Vertices) -> np.ndarray:
    """3.5.4: the corners of a polygon in point mode are points like any other."""
    return np.asarray(compact(points.sprite) & (compact(points.role) != Role.FILLED))


def reads_point_coord(points: Vertices) -> np.ndarray:
    paint = compact(points.paint)
    is_texture = (paint == Paint.GRADIENT) | (paint == Paint.MIPMAP)
    return np.asarray(np.isin(paint, _OF_POINT_COORD) | (is_texture & compact(points.shaded)))


def shown_coordinates(points: Vertices) -> np.ndarray:
    """The Paint where it shows sprite coordinates in red and green (3.3.1); else Paint.COLOR."""
    paint = compact(points.paint)
    if not paint.any():
        return paint
    shows = is_sprite(points) & (compact(points.replaced) | reads_point_coord(points))
    return np.where(shows & (paint != Paint.MIPMAP), paint, Paint.COLOR)


def shown_as(paint: np.ndarray, coordinate: np.ndarray) -> np.ndarray:
    """The channel value that shows a texture coordinate: a texel of the gradient, or itself."""
    texel = np.clip(np.floor(coordinate * GRADIENT_TEXELS), 0, GRADIENT_TEXELS - 1)
    return np.asarray(np.where(paint == Paint.GRADIENT, 4 * texel + 2, coordinate * 255))


def shown_within(paint: np.ndarray, coordinate: Bounds) -> Bounds:
    return Bounds(
        shown_as(paint, coordinate.low - _ERROR), shown_as(paint, coordinate.high + _ERROR)
    )


def shown_place(place: np.ndarray) -> np.ndarray:
    """The channel value that shows one coordinate of gl_FragCoord."""
    return np.asarray(4 * (np.floor(place) % 64) + 2)


def shown_place_within(place: np.ndarray, error: np.ndarray) -> Bounds:
    low, high = shown_place(place * (1 - error)), shown_place(place * (1 + error))
    return choose(low <= high, Bounds(low, high), Bounds(2, 254))


def faded(alpha: Bounds, factor: Bounds) -> Bounds:
    """3.13. Alpha may have been clamped, and rounded, before it is faded."""
    if not (fades := factor.low < 1).any():
        return alpha
    error = precision.COLOR_ERROR
    before = Bounds(np.minimum(alpha.low, 255) - error, np.maximum(alpha.high, 0) + error)
    return choose(fades, before.times(factor), alpha)


def flat_colors(
    points: Vertices, width: np.ndarray, limits: Limits, base_level: np.ndarray
) -> tuple[list[Any], Color]:
    """The ideal colour, and its bounds. A channel that varies across the point has all its values.

    Sprites in `base_level` take the scale factor to be 1.
    """
    ideal: list[Any] = list(compact(points.color).T.astype(float))
    bounds = [channels.exactly(value) for value in ideal]
    paint = compact(points.paint)
    if not paint.any():
        return ideal, bounds

    def put(where: np.ndarray, channel: int, value: Any, within: Bounds | None = None) -> None:
        if where.any():
            ideal[channel] = np.where(where, value, ideal[channel])
            bounds[channel] = choose(where, within or channels.exactly(value), bounds[channel])

    sprite, by_point_coord = is_sprite(points), reads_point_coord(points)
    undefined = by_point_coord & ~sprite  # GLSL 1.20 7.6
    unknown = undefined | (shown_coordinates(points) != Paint.COLOR)
    for channel, coordinate in enumerate(compact(points.texcoord).T):
        within = choose(unknown, ANY_VALUE, shown_within(paint, channels.exactly(coordinate)))
        put(paint != Paint.COLOR, channel, shown_as(paint, coordinate), within)

    is_texture = (paint == Paint.GRADIENT) | (paint == Paint.MIPMAP)
    put(is_texture, BLUE, 0.0)
    put(is_texture, ALPHA, 255.0)
    put(paint == Paint.TEXCOORD, BLUE, 255 / 4)  # r is 0
    put(paint == Paint.TEXCOORD, ALPHA, 255 / 2)  # and q is 1
    for channel in (BLUE, ALPHA):
        put(paint == Paint.FRAG_COORD, channel, 128.0, Bounds(2.0, 254.0))

    if (mipmap := paint == Paint.MIPMAP).any():
        scaled = sprite & (compact(points.replaced) | by_point_coord) & ~base_level
        least, level, most = np.where(scaled, mipmap_levels(width, limits), 0)
        most = np.where(undefined, _LAST_LEVEL, most)
        put(mipmap, RED, 20 + 36 * level, Bounds(20 + 36 * least, 20 + 36 * most))
        put(mipmap, GREEN, 236 - 36 * level, Bounds(236 - 36 * most, 236 - 36 * least))

    if (derivatives := paint == Paint.DERIVATIVES).any():
        slope = 1 / np.maximum(width, 1e-3)
        rising = slope[::-1] + np.array([[-1], [0], [1]]) * _DIFFERENCE_ERROR
        t_slope = np.where(compact(points.lower_left), rising, -rising[::-1])
        for channel, slopes in ((BLUE, rising), (ALPHA, t_slope)):
            low, value, high = np.nan_to_num(255 * (0.5 + 2 * slopes))
            put(derivatives, channel, value, choose(undefined, ANY_VALUE, Bounds(low, high)))
    return ideal, bounds


def mipmap_levels(width: np.ndarray, limits: Limits) -> np.ndarray:
    """The least, ideal and most level of a sprite (GL 2.1 3.8.8, equations 3.21 and 3.27).

    The scale factor may be taken as up to twice what it is. The latest texts allow only the root
    of 2 (GL 4.6 core 8.14.1; ES 3.2 8.14.1).
    """
    is_latest = (limits.api, limits.version) in (("glcore", (4, 6)), ("gles2", (3, 2)))
    least, ideal, most = 1 / width[::-1]
    most = (most + _DIFFERENCE_ERROR) * (math.sqrt(2) if is_latest else 2)
    scale = GRADIENT_TEXELS * np.stack([least - _DIFFERENCE_ERROR, ideal, most])
    return np.asarray(np.clip(np.ceil(np.log2(np.fmax(scale, 1)) + 0.5) - 1, 0, _LAST_LEVEL))


def may_take_base_level(points: Vertices, limits: Limits) -> np.ndarray:
    """Where the text gives a sprite the scale factor 1, though its extension gives it mipmaps.

    So do ES 1.1 3.7.5, ES 2.0 3.7.7 and GL to 3.0. The compatibility profile does without
    coordinate replacement (4.6 8.14.1), which a program that reads gl_PointCoord need not set.
    """
    mipmap = compact(points.paint) == Paint.MIPMAP
    if limits.version < ((3, 1) if limits.has("desktop") else (3, 0)):
        return np.asarray(mipmap)
    return np.asarray(mipmap & compact(points.shaded) & (limits.api == "gl"))
