"""Judges multisampled points by their resolved pixels (GL 2.1 3.3.3).

How samples are combined is not specified (GL 4.6 17.3.10), so a failure needs no more than this:
either every sample has some weight, or one sample stands for its pixel.
"""

import numpy as np

from glpoint.conformance.judge import tiles
from glpoint.conformance.judge.misses import Symptom
from glpoint.reference.commands import BACKGROUND
from glpoint.reference.fragments import Tiles
from glpoint.reference.precision import COLOR_ERROR
from glpoint.reference.shapes import Surface

_BACKGROUND = np.array(BACKGROUND, np.int16)
# One sample in n must move a channel by this many steps for its effect to be sure to show.
_VISIBLE_STEPS = 4


def judge_samples(geometry: Tiles, tile: np.ndarray, surface: Surface) -> np.ndarray:
    least, most, samples = geometry.covered(surface)
    low, _, high = geometry.colors()
    lit, looks_full = tile != tiles.BLANK, tiles.within(tile, low, high)
    symptoms = np.zeros(len(tile), np.int8)
    wrong_color = np.where(geometry.shapes.coordinates > 0, Symptom.COORDINATES, Symptom.COLOR)

    partial = (most > 0) & (least < samples)
    if samples > 1:
        at = np.nonzero(partial)
        ends = [np.broadcast_to(end, (*tile.shape, 4))[at] - _BACKGROUND for end in (low, high)]
        mixes = [end * (count[at] / samples)[:, None] for end in ends for count in (least, most)]
        seen = tiles.unpack(tile[at]) - _BACKGROUND
        uneven = (seen < np.minimum.reduce(mixes) - 2 * COLOR_ERROR) | (
            seen > np.maximum.reduce(mixes) + 2 * COLOR_ERROR
        )
        symptoms[at[0][uneven.any(axis=1)]] = Symptom.UNEVEN_RESOLVE

    between = tiles.within(tile, np.minimum(low, BACKGROUND), np.maximum(high, BACKGROUND))
    off_color = tiles.anywhere((partial & ~between) | ((least == samples) & ~looks_full))
    symptoms[off_color] = wrong_color[off_color]

    misplaced = (lit & (most == 0)) | (~lit & (least == samples))
    if samples > 1:
        shapes = geometry.shapes
        contrast = np.maximum(shapes.color_low - _BACKGROUND, _BACKGROUND - shapes.color_high)
        # A fade's range of alpha blurs the line between full and nearly full.
        contrast = contrast - samples * (shapes.color_high - shapes.color_low.astype(np.int16))
        shows = (contrast.max(axis=1) >= _VISIBLE_STEPS * samples)[:, None, None]
        unweighted = tiles.anywhere(
            shows & ((~lit & (least > 0)) | (looks_full & (most < samples)))
        )
        if unweighted.any():
            symptoms[unweighted & ~_is_one_sample(geometry, lit, looks_full, surface)] = (
                Symptom.SHAPE
            )
    symptoms[tiles.anywhere(misplaced)] = Symptom.SHAPE
    symptoms[(symptoms == Symptom.SHAPE) & ~tiles.anywhere(lit)] = Symptom.MISSING
    return symptoms


def _is_one_sample(
    geometry: Tiles, lit: np.ndarray, looks_full: np.ndarray, surface: Surface
) -> np.ndarray:
    fits = [
        ~tiles.anywhere(np.where(lit, ~geometry.maybe_inside(at=at), geometry.surely_inside(at=at)))
        for at in surface.positions
    ]
    return np.asarray(np.any(fits, axis=0) & ~tiles.anywhere(lit & ~looks_full))
