"""Judges a point pixel by pixel: a multisampled one (GL 2.1 3.3.3), or one that may have holes.

How samples are combined is not specified (GL 4.6 17.3.10), so a failure needs no more than this:
either every sample has some weight, or one sample stands for its pixel.
"""

import numpy as np

from glpoint.conformance.judge import tiles
from glpoint.conformance.judge.misses import Symptom
from glpoint.reference import channels, precision
from glpoint.reference.channels import ALPHA
from glpoint.reference.formats import Format
from glpoint.reference.fragments import Tiles

# One sample in n must move a channel by this many steps for its effect to be sure to show.
_VISIBLE_STEPS = 4


def judge_samples(geometry: Tiles, tile: np.ndarray) -> np.ndarray:
    surface, shapes = geometry.surface, geometry.shapes
    least, most, samples = geometry.covered
    low, high = geometry.colors()
    lit, looks_full = tile != tiles.blank_of(surface), tiles.within(tile, low, high)
    is_full, is_empty = least == samples, most == 0
    partial = ~is_full & ~is_empty
    symptoms = np.zeros(len(tile), np.int8)

    if shapes.to_coverage.any():
        symptoms[_is_disproportionate(geometry, tile, low, high)] = Symptom.DISPROPORTIONATE
    at = np.unravel_index(np.flatnonzero(partial), tile.shape)
    seen, background = tiles.unpack(tile[at]), np.array(surface.background, np.uint8)
    ends = [np.broadcast_to(tiles.pack(end), tile.shape)[at] for end in (low, high)]
    rim_low, rim_high = map(tiles.unpack, ends)
    if samples > 1:
        shares = [(count[at] / np.float32(samples))[:, None] for count in (least, most)]
        unclamped = _unclamped(geometry, at[0], rim_low, rim_high)
        symptoms[at[0][_is_uneven(geometry, seen, unclamped, shares)]] = Symptom.UNEVEN_RESOLVE

    off_color = tiles.anywhere(is_full & ~looks_full)
    hull = np.minimum(rim_low, background), np.maximum(rim_high, background)
    off_color[at[0][~tiles.within(tile[at], *hull)]] = True
    wrong_color = np.where(shapes.coordinates > 0, Symptom.COORDINATES, Symptom.COLOR)
    symptoms[off_color] = wrong_color[off_color]

    if samples > 1:
        unweighted = tiles.anywhere((~lit & (least > 0)) | (looks_full & (most < samples)))
        if unweighted.any():
            unweighted &= _one_sample_shows(geometry) & ~_is_one_sample(geometry, lit, looks_full)
            symptoms[unweighted] = Symptom.SHAPE
    symptoms[tiles.anywhere((lit & is_empty) | (is_full & ~(lit | looks_full)))] = Symptom.SHAPE
    return symptoms


def lights_wrongly(geometry: Tiles, tile: np.ndarray) -> np.ndarray:
    """Whether any pixel is neither what the point may make it, nor left alone."""
    (least, most, samples), (low, high) = geometry.covered, geometry.colors()
    fits = tiles.within(tile, low, high)
    if geometry.surface.samples:
        background = np.array(geometry.surface.background, np.uint8)
        mixed = tiles.within(tile, np.minimum(low, background), np.maximum(high, background))
        fits |= mixed & (least < samples)
    return tiles.anywhere((tile != tiles.blank_of(geometry.surface)) & ~(fits & (most > 0)))


def _steps(layout: Format) -> np.ndarray:
    """How far apart each channel's values are, in bytes."""
    return np.array([2 ** (8 - bits) + 1 if 0 < bits < 8 else 1 for bits in layout.bits])


def _unclamped(
    geometry: Tiles, owners: np.ndarray | slice, low: np.ndarray, high: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """A float buffer keeps values past 0 and 1 until its samples have been combined."""
    low, high = low.astype(np.float32), high.astype(np.float32)
    if geometry.surface.format.is_float:
        shapes = geometry.shapes
        outside = (shapes.source_low < 0) | (shapes.source_high > 255)
        may_pass = (outside | shapes.blends[:, None])[owners]
        low[may_pass & (low == 0)] = -channels.UNBOUNDED
        high[may_pass & (high == 255)] = channels.UNBOUNDED
    return low, high


def _is_uneven(
    geometry: Tiles, seen: np.ndarray, ends: tuple[np.ndarray, np.ndarray], shares: list[np.ndarray]
) -> np.ndarray:
    """For each pixel, whether no plain average gives it. In sRGB that may be taken as linear."""
    layout, background = geometry.surface.format, np.array(geometry.surface.background, np.float32)
    mixes = [background + (end - background) * share for end in ends for share in shares]
    if layout.is_srgb:
        behind = channels.from_srgb(background)
        for end in map(channels.from_srgb, ends):
            linear = [channels.to_srgb(behind + (end - behind) * share) for share in shares]
            mixes += [np.column_stack([each[:, :ALPHA], mixes[0][:, ALPHA]]) for each in linear]
    error = 2 * precision.COLOR_ERROR * _steps(layout)
    uneven = (seen < np.minimum.reduce(mixes) - error) | (seen > np.maximum.reduce(mixes) + error)
    return np.asarray(uneven.any(axis=1))


def _one_sample_shows(geometry: Tiles) -> np.ndarray:
    shapes, surface, samples = geometry.shapes, geometry.surface, geometry.covered.samples
    low, high = _unclamped(geometry, slice(None), shapes.color_low, shapes.color_high)
    contrast = np.maximum(low - surface.background, surface.background - high)
    if surface.format.is_srgb:  # a linear average moves bright values half as far
        contrast[:, :ALPHA] /= 2
    # A fade's range of alpha blurs the line between full and nearly full.
    contrast -= samples * (high - low)
    needed = samples * (_VISIBLE_STEPS + _steps(surface.format) - 1)
    return np.asarray((contrast >= needed).any(axis=1))


def _is_one_sample(geometry: Tiles, lit: np.ndarray, looks_full: np.ndarray) -> np.ndarray:
    survives, fits = geometry.survivors[0], np.zeros(len(lit), bool)
    for at in geometry.surface.positions:
        missed = ~lit & geometry.surely_inside(at=at) & survives
        fits |= ~tiles.anywhere(missed | (lit & ~geometry.maybe_inside(at=at)))
    return np.asarray(fits & ~tiles.anywhere(lit & ~looks_full))


def _is_disproportionate(
    geometry: Tiles, tile: np.ndarray, low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    """Whether alpha to coverage keeps a share of the inner samples that is far from alpha."""
    shapes, surface = geometry.shapes, geometry.surface
    least, _, samples = geometry.rasterized
    inner = least == samples
    count = np.count_nonzero(inner, axis=(1, 2))
    judged = shapes.to_coverage & (count >= precision.SHARE_JUDGED_FROM)
    judged &= ~shapes.discards & (shapes.alpha_function == 0)
    if surface.format.is_srgb or surface.format.is_float:  # only alpha is sure to mix evenly
        usable = (np.arange(4) == ALPHA) & ~shapes.blends[:, None]
    else:
        usable = np.ones((len(tile), 4), bool)

    def mean(rgba: np.ndarray) -> np.ndarray:
        total = np.where(inner[..., None], rgba, 0).sum(axis=(1, 2))
        return np.asarray(total / np.maximum(count, 1)[:, None] - surface.background)

    seen, ends, step = mean(tiles.unpack(tile)), (mean(low), mean(high)), _steps(surface.format)
    error = max(precision.SHARE_WARNING, 1 / surface.samples)
    alpha = shapes.source_low[:, ALPHA, None] / 255, shapes.source_high[:, ALPHA, None] / 255
    mixes = [end * share for end in ends for share in (alpha[0] - error, alpha[1] + error)]
    is_off = (seen < np.minimum.reduce(mixes) - step) | (seen > np.maximum.reduce(mixes) + step)
    return np.asarray(judged & (is_off & usable).any(axis=1))
