"""Judges smooth points: what 3.2 demands of any coverage, and that it is plainly the disc."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from glpoint.conformance.judge import tiles
from glpoint.conformance.judge.misses import Symptom
from glpoint.reference import precision
from glpoint.reference.draws import Vertices
from glpoint.reference.fragments import Tiles
from glpoint.reference.shapes import Shapes, Surface

# With less alpha than this, one step of rounding is too much of the coverage to measure by.
_LEAST_USEFUL_ALPHA = 64
# However coverage is approximated, a pixel centre this far inside the disc gets some.
_CLEARLY_INSIDE = 0.25


def is_uncut(shapes: Shapes) -> np.ndarray:
    half = (shapes.most / 2 + precision.RIM_WIDTH)[:, None] + shapes.slack
    inside = (shapes.centre - half >= shapes.defined[:, :2]) & (
        shapes.centre + half <= shapes.defined[:, 2:]
    )
    return np.asarray(inside.all(axis=1))


def is_measurable(shapes: Shapes) -> np.ndarray:
    return np.asarray(shapes.color_low[:, 3] >= _LEAST_USEFUL_ALPHA)


def coverage_of(alpha: np.ndarray, shapes: Shapes) -> np.ndarray:
    """Any alpha that full coverage may be stored as counts as 1."""
    full = np.maximum(shapes.color_low[:, 3], 1).astype(np.float32)
    return np.asarray(np.minimum(alpha * (1 / full)[:, None, None], np.float32(1)))


def judge_discs(geometry: Tiles, tile: np.ndarray) -> np.ndarray:
    shapes = geometry.shapes
    lit, alpha = tile != tiles.BLANK, (tile >> 24).astype(np.uint8)
    core, reach, _ = geometry.covered(Surface())
    low, high = shapes.color_low, shapes.color_high
    symptoms = np.zeros(len(shapes), np.int8)

    symptoms[_falls_inward(geometry, alpha)] = Symptom.NOT_MONOTONIC
    symptoms[_wrong_moments(geometry, alpha)] = Symptom.SHAPE
    symptoms[tiles.anywhere(core & (alpha < low[:, 3, None, None]))] = Symptom.COLOR
    symptoms[tiles.anywhere(alpha > high[:, 3, None, None])] = Symptom.COLOR
    symptoms[tiles.anywhere((lit & ~reach) | (core & ~lit))] = Symptom.SHAPE

    exact = tiles.pack(np.rint(shapes.color))[:, None, None]
    doubtful = tiles.anywhere(lit & ((tile ^ exact) << 8 != 0))
    if doubtful.any():
        any_alpha = np.array([0, 0, 0, 255], np.uint8)
        least, most = (low & ~any_alpha)[doubtful], (high | any_alpha)[doubtful]
        wrong = lit[doubtful] & ~tiles.within(
            tile[doubtful], least[:, None, None], most[:, None, None]
        )
        symptoms[np.flatnonzero(doubtful)[tiles.anywhere(wrong)]] = Symptom.COVERAGE_IN_COLOR

    if (faint := ~tiles.anywhere(alpha)).any():
        due = tiles.anywhere(geometry.surely_inside(margin=_CLEARLY_INSIDE))
        symptoms[faint & due & is_measurable(shapes)] = Symptom.MISSING
    return symptoms


def _falls_inward(geometry: Tiles, alpha: np.ndarray) -> np.ndarray:
    """3.2, condition 1, between neighbours.

    Of two pixels whose centres are on the same side of the disc's, the covered part of the
    outer one, moved inward by a pixel, lies within that of the inner one.
    """
    signed, slack = alpha.astype(np.int16), geometry.shapes.slack

    def outward(offsets: np.ndarray, slack: np.ndarray) -> np.ndarray:
        sides = [offsets[:, :-1] >= slack, offsets[:, 1:] <= -slack]
        return np.select(sides, [1, -1]).astype(np.int16)

    along_x = (signed[:, :, 1:] - signed[:, :, :-1]) * outward(geometry.x, slack[:, :1])[:, None, :]
    along_y = (signed[:, 1:] - signed[:, :-1]) * outward(geometry.y, slack[:, 1:])[:, :, None]
    error = precision.COLOR_ERROR
    return np.asarray(tiles.anywhere(along_x > error) | tiles.anywhere(along_y > error))


def _wrong_moments(geometry: Tiles, alpha: np.ndarray) -> np.ndarray:
    shapes = geometry.shapes
    judged = shapes.width >= precision.DIAMETER_JUDGED_FROM
    if not judged.any():
        return np.asarray(judged)
    judged &= is_uncut(shapes) & is_measurable(shapes)
    coverage = coverage_of(alpha, shapes)
    columns, rows = np.einsum("nyx->nx", coverage), np.einsum("nyx->ny", coverage)
    area = columns.sum(axis=1, dtype=np.float64)
    diameter = 2 * np.sqrt(area / math.pi)
    wrong = (diameter < shapes.least - precision.DIAMETER_ERROR) | (
        diameter > shapes.most + precision.DIAMETER_ERROR
    )
    moments = np.stack([(columns * geometry.x).sum(axis=1), (rows * geometry.y).sum(axis=1)], 1)
    off_centre = np.abs(moments) > (precision.CENTROID_ERROR + shapes.slack) * area[:, None]
    wrong |= off_centre.any(axis=1) & (shapes.least >= precision.CENTROID_JUDGED_FROM - 0.5)
    return np.asarray(wrong & judged)


def coverage_errors(geometry: Tiles, tile: np.ndarray) -> np.ndarray:
    """For each point: the largest and the mean error on its rim, and the error that is allowed."""
    shapes = geometry.shapes
    exact = geometry.ideal_coverage(Surface())
    error = np.abs(coverage_of(tile >> 24, shapes) - exact).reshape(len(shapes), -1)
    on_rim = ((exact > 1e-6) & (exact < 1 - 1e-6)).reshape(error.shape) | (error > 0.01)
    mean = error.sum(axis=1, where=on_rim) / np.maximum(on_rim.sum(axis=1), 1)
    # Moving the rim by some distance changes a pixel's area by at most its diagonal times that.
    moved = np.hypot(*shapes.slack.T) + (shapes.most - shapes.least) / 2
    return np.stack([error.max(axis=1), mean, precision.COVERAGE_WARNING + math.sqrt(2) * moved], 1)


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
