"""Judges smooth points: what 3.2 demands of any coverage, and that it is plainly the disc."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from glpoint.conformance.judge import coverage, tiles
from glpoint.conformance.judge.coverage import Alphas
from glpoint.conformance.judge.misses import Symptom
from glpoint.reference import precision
from glpoint.reference.draws import Vertices
from glpoint.reference.fragments import Tiles
from glpoint.reference.shapes import Shapes

# With less alpha than this, one step of rounding is too much of the coverage to measure by.
_LEAST_USEFUL_ALPHA = 64
# However coverage is approximated, a pixel centre this far inside the disc gets some.
_CLEARLY_INSIDE = 0.25
# A point counts as missing only if this share of its alpha would have shown.
_FAINTEST_SHARE = 1 / 16


def is_uncut(shapes: Shapes) -> np.ndarray:
    half = (shapes.most / 2 + precision.RIM_WIDTH)[:, None] + shapes.slack
    inside = (shapes.centre - half >= shapes.defined[:, :2]) & (
        shapes.centre + half <= shapes.defined[:, 2:]
    )
    return np.asarray(inside.all(axis=1))


def is_measurable(shapes: Shapes) -> np.ndarray:
    return np.asarray(coverage.alpha_bounds(shapes).low >= _LEAST_USEFUL_ALPHA)


def judge_discs(geometry: Tiles, tile: np.ndarray) -> np.ndarray:
    shapes = geometry.shapes
    lit = tile != tiles.blank_of(geometry.surface)
    core, reach, _ = geometry.rasterized
    least_full, most_full = (end[:, None, None] for end in coverage.alpha_bounds(shapes))
    if is_stored := coverage.shows_alpha(shapes, geometry.surface).all():
        alphas = coverage.as_stored(geometry, tile, lit)
        unlit_core = core & ~lit
    else:
        alphas = coverage.by_trial(geometry, tile)
        unlit_core = core & ~lit & (alphas.high < least_full)
        np.copyto(alphas.high, 0, where=~reach & ~lit)
        np.maximum(alphas.low, np.minimum(alphas.high, least_full), out=alphas.low, where=core)
    symptoms = np.zeros(len(shapes), np.int8)

    if (shapes.untouched_coverage < 1).any():
        symptoms[_fills_untouched_pixels(geometry, alphas.low)] = Symptom.SHAPE
    symptoms[_falls_inward(geometry, alphas)] = Symptom.NOT_MONOTONIC
    symptoms[_wrong_moments(geometry, alphas, least_full)] = Symptom.SHAPE
    is_off = (core & (alphas.high < least_full)) | (alphas.low > most_full)
    symptoms[tiles.anywhere(is_off)] = Symptom.COLOR
    if not is_stored:
        symptoms[alphas.wrong_color] = Symptom.COLOR
    symptoms[tiles.anywhere((lit & ~reach) | unlit_core)] = Symptom.SHAPE
    if is_stored:
        symptoms[alphas.wrong_color] = Symptom.COVERAGE_IN_COLOR

    faint = ~tiles.anywhere(alphas.high)
    if not is_stored:
        faint = ~tiles.anywhere(lit | (alphas.high > least_full * _FAINTEST_SHARE))
    if faint.any():
        due = tiles.anywhere(geometry.surely_inside(margin=_CLEARLY_INSIDE))
        symptoms[faint & due & is_measurable(shapes)] = Symptom.MISSING
    return symptoms


def _fills_untouched_pixels(geometry: Tiles, alpha: np.ndarray) -> np.ndarray:
    """Whether no one allowed disc touches all the pixels that are mostly covered."""
    shapes = geometry.shapes
    bound = np.ceil(coverage.alpha_bounds(shapes).high * shapes.untouched_coverage)
    heavy = alpha > bound.astype(np.uint8)[:, None, None]
    wrong = tiles.anywhere(heavy & ~geometry.maybe_inside(0.5))
    # The centre may be off, but not towards opposite corners at once.
    has_any, lines = heavy.any(axis=2), np.arange(heavy.shape[1])
    first, last = heavy.argmax(axis=2), heavy.shape[2] - 1 - heavy[:, :, ::-1].argmax(axis=2)
    for rise in (lines, -lines):
        steps = np.where(has_any, last + rise, -np.inf).max(axis=1)
        steps -= np.where(has_any, first + rise, np.inf).min(axis=1)
        wrong |= (steps - 2) / math.sqrt(2) > shapes.most
    return wrong


def _falls_inward(geometry: Tiles, alphas: Alphas) -> np.ndarray:
    """3.2, condition 1, between neighbours.

    Of two pixels whose centres are on the same side of the disc's, the covered part of the
    outer one, moved inward by a pixel, lies within that of the inner one.
    """
    low, high = alphas.low, np.minimum(alphas.high, 254) + np.uint8(precision.COLOR_ERROR)
    slack, wrong = geometry.shapes.slack, np.zeros(len(low), bool)
    for axis, offsets in enumerate((geometry.x, geometry.y)):
        if axis:
            low, high = low.transpose(0, 2, 1), high.transpose(0, 2, 1)
        margin = slack[:, axis, None]
        rises = (low[..., 1:] > high[..., :-1]) & (offsets[:, None, :-1] >= margin[:, None])
        falls = (low[..., :-1] > high[..., 1:]) & (offsets[:, None, 1:] <= -margin[:, None])
        if (outward := rises | falls).any():
            wrong |= outward.any(axis=(1, 2))
    return wrong


def _wrong_moments(geometry: Tiles, alphas: Alphas, full: np.ndarray) -> np.ndarray:
    """Any alpha from `full` up counts as a coverage of 1."""
    shapes = geometry.shapes
    judged = shapes.width >= precision.DIAMETER_JUDGED_FROM
    if not judged.any():
        return np.asarray(judged)
    judged &= is_uncut(shapes) & is_measurable(shapes)

    def profiles(alpha: np.ndarray) -> list[np.ndarray]:
        """The coverage in each column, and in each row."""
        capped = np.minimum(alpha, full)
        return [capped.sum(axis, np.uint32) / np.maximum(full[:, 0], 1) for axis in (1, 2)]

    least = profiles(alphas.low)
    most = least if alphas.high is alphas.low else profiles(alphas.high)
    least_area, most_area = least[0].sum(axis=1), most[0].sum(axis=1)
    wrong = 2 * np.sqrt(most_area / math.pi) < shapes.least - precision.DIAMETER_ERROR
    wrong |= 2 * np.sqrt(least_area / math.pi) > shapes.most + precision.DIAMETER_ERROR

    is_wide = shapes.least >= precision.CENTROID_JUDGED_FROM - 0.5
    for axis, offsets in enumerate((geometry.x, geometry.y)):
        allowed = (precision.CENTROID_ERROR + shapes.slack[:, axis]) * most_area
        moments = least[axis] * offsets, most[axis] * offsets
        wrong |= is_wide & (np.minimum(*moments).sum(axis=1) > allowed)
        wrong |= is_wide & (np.maximum(*moments).sum(axis=1) < -allowed)
    return np.asarray(wrong & judged)


def coverage_errors(geometry: Tiles, tile: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each point: the largest error, the sum of those on its rim, and the pixels there."""
    full = np.maximum(coverage.alpha_bounds(geometry.shapes).low, 1)[:, None, None]
    exact = geometry.ideal_coverage()
    error = np.abs(np.minimum((tile >> 24) / full, 1) - exact).reshape(len(tile), -1)
    on_rim = ((exact > 1e-6) & (exact < 1 - 1e-6)).reshape(error.shape) | (error > 0.01)
    return error.max(axis=1), error.sum(axis=1, where=on_rim), on_rim.sum(axis=1)


def allowed_coverage_error(shapes: Shapes) -> np.ndarray:
    """Moving the rim by some distance changes a pixel's area by at most its diagonal times that."""
    moved = np.hypot(*shapes.slack.T) + (shapes.most - shapes.least) / 2
    return np.asarray(precision.COVERAGE_WARNING + math.sqrt(2) * moved)


def compare_discs(
    rows: np.ndarray, points: Vertices, shapes: Shapes, pixels: np.ndarray, boxes: np.ndarray
) -> Iterator[tuple[int, int, Symptom]]:
    """3.2, conditions 1 and 2, between discs at one place in their pixels: row, other, symptom.

    Only centres on the coarsest subpixel grid take part, for those no driver need round.
    """
    sixteenths = shapes.centre[rows] * 16
    comparable = (sixteenths == np.rint(sixteenths)).all(axis=1) & is_uncut(shapes.take(rows))
    comparable &= (points.attenuation[rows] == (1, 0, 0)).all(axis=1)
    families = defaultdict(list)
    for row in rows[comparable].tolist():
        look = (*shapes.centre[row] % 1, shapes.color[row, 3], points.hint[row], points.paint[row])
        families[(*look, points.source[row], points.role[row])].append(row)

    def alpha_at(row: int, box: np.ndarray) -> np.ndarray:
        x0, y0, x1, y1 = box + np.tile(np.floor(shapes.centre[row]).astype(np.intp), 2)
        return np.asarray(pixels[points.frame[row], y0:y1, x0:x1] >> 24, np.int16)

    for family in families.values():
        for small, large in pairwise(
            sorted(family, key=lambda row: (shapes.width[row], points.size[row]))
        ):
            both = np.array([small, large])
            relative = boxes[both] - np.tile(np.floor(shapes.centre[both]).astype(np.intp), 2)
            shared = np.hstack([relative.max(axis=0)[:2], relative.min(axis=0)[2:]])
            change = alpha_at(large, shared) - alpha_at(small, shared)
            # A pixel centre right on the rim is a tie, and may fall either way.
            x, y = (
                np.arange(shared[i], shared[i + 2]) + 0.5 - shapes.centre[small, i] % 1
                for i in (0, 1)
            )
            from_rim = np.abs(np.hypot(x[None, :], y[:, None]) - shapes.width[small] / 2)
            change[from_rim <= shapes.slack[both].max()] = 0
            if (points.size[small], shapes.width[small]) == (
                points.size[large],
                shapes.width[large],
            ):
                if (np.abs(change) > precision.COLOR_ERROR).any():
                    yield large, small, Symptom.NOT_LOCAL
            elif (
                shapes.most[small] < shapes.least[large] and (change < -precision.COLOR_ERROR).any()
            ):
                yield large, small, Symptom.NOT_MONOTONIC
