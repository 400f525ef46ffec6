"""Reads back, from a smooth point's pixels, the alpha that each of its fragments had.

Without blending, that is in the picture. Otherwise every alpha is tried, to see which of them can
have left the pixel as it is.
"""

from typing import NamedTuple

import numpy as np

from glpoint.conformance.judge import tiles
from glpoint.reference import channels
from glpoint.reference.channels import ALPHA, Bounds
from glpoint.reference.fragments import Tiles
from glpoint.reference.shapes import Kind, Shapes, Surface

_ALPHAS = np.arange(256)
_PIXELS_AT_ONCE = 1 << 12  # each is held against every alpha
_RGB = 0x00FFFFFF


class Alphas(NamedTuple):
    """The least and the most alpha of each pixel's fragment. No fragment counts as 0."""

    low: np.ndarray
    high: np.ndarray
    wrong_color: np.ndarray  # for each tile: no alpha explains one of its pixels


def is_readable(shapes: Shapes) -> np.ndarray:
    """Whether coverage is all that makes a smooth point's fragments differ in alpha."""
    has_one_alpha = shapes.source_low[:, ALPHA] == shapes.source_high[:, ALPHA]
    return np.asarray((shapes.kind == Kind.SMOOTH) & has_one_alpha & ~shapes.discards)


def shows_alpha(shapes: Shapes, surface: Surface) -> np.ndarray:
    """Whether, what is more, that alpha is simply stored."""
    is_plain = ~shapes.blends & (shapes.alpha_function == 0) & shapes.is_solid
    return np.asarray(is_readable(shapes) & is_plain & surface.format.has_alpha)


def alpha_bounds(shapes: Shapes) -> Bounds:
    """Of a fully covered fragment, as bytes."""
    given = Bounds(shapes.source_low[:, ALPHA], shapes.source_high[:, ALPHA])
    return Bounds(*(end.astype(np.uint8) for end in channels.converted(given)))


def as_stored(geometry: Tiles, tile: np.ndarray, lit: np.ndarray) -> Alphas:
    shapes = geometry.shapes
    alpha = np.ascontiguousarray(tiles.unpack(tile)[..., ALPHA])
    low, high = np.array([shapes.color_low, shapes.color_high])
    low[:, ALPHA], high[:, ALPHA] = 0, 255
    # Mostly the middle pixel speaks for all, which takes one comparison each.
    middle = tile[:, tile.shape[1] // 2, tile.shape[2] // 2]
    differs = tile ^ middle[:, None, None]
    differs &= _RGB
    wrong = tiles.anywhere(np.logical_and(differs, lit)) | ~tiles.within(middle, low, high)
    del differs
    if wrong.any():
        fits = tiles.within(tile[wrong], low[wrong, None, None], high[wrong, None, None])
        wrong[wrong] = tiles.anywhere(lit[wrong] & ~fits)
    return Alphas(alpha, alpha, wrong)


def by_trial(geometry: Tiles, tile: np.ndarray) -> Alphas:
    shapes, surface = geometry.shapes, geometry.surface
    described = [shapes.source_low, shapes.source_high]
    described += [np.resize(each, len(shapes)) for each in vars(shapes.operations()).values()]
    _, examples, look = np.unique(
        np.column_stack(described), axis=0, return_index=True, return_inverse=True
    )
    low, high, drawn, may_be_absent = _outcomes(shapes.view(examples), surface)

    # Neighbours are mostly alike, so only the starts of runs need sorting.
    flat, area = tile.reshape(-1), tile[0].size
    is_start = np.append(True, flat[1:] != flat[:-1])
    is_start[::area] = True
    starts = np.flatnonzero(is_start)
    keys = look.reshape(-1)[starts // area].astype(np.int64) << 32 | flat[starts]
    distinct, which = np.unique(keys, return_inverse=True)
    found = np.empty((3, len(distinct)), np.uint8)
    for start in range(0, len(distinct), _PIXELS_AT_ONCE):
        part = slice(start, start + _PIXELS_AT_ONCE)
        looks, pixels = distinct[part] >> 32, distinct[part, None].astype(np.uint32)
        fits = tiles.within(pixels, low[looks], high[looks]) & drawn[looks]
        fits |= (pixels == tiles.blank_of(surface)) & may_be_absent[looks]
        found[:, part] = fits.argmax(axis=1), 255 - fits[:, ::-1].argmax(axis=1), fits.any(axis=1)
    lengths = np.diff(starts, append=len(flat))
    least, most, explained = np.repeat(found[:, which], lengths, axis=1).reshape(3, *tile.shape)
    return Alphas(least, most, tiles.anywhere(explained == 0))


def _outcomes(shapes: Shapes, surface: Surface) -> tuple[np.ndarray, ...]:
    """By shape and alpha: the least and most pixel, and if it may be written, and may not be."""
    operations = shapes.operations(1)
    source = channels.split(shapes.source_low[:, None], shapes.source_high[:, None])
    source[ALPHA] = Bounds(np.maximum(_ALPHAS - 0.5, 0), np.minimum(_ALPHAS + 0.5, 255))
    low, high = channels.as_read(operations.land(source, surface.cleared, surface.format))
    sure, possible = operations.passes_alpha(source[ALPHA])
    occurs = alpha_bounds(shapes).high[:, None] >= _ALPHAS
    low, high = (np.broadcast_to(end, (*occurs.shape, 4)) for end in (low, high))
    return low, high, occurs & possible, occurs & (~sure | (_ALPHAS == 0))
