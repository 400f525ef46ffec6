"""Judges aliased points and sprites: each must be one whole allowed square, in its colour."""

import numpy as np

from glpoint.conformance.judge import tiles
from glpoint.conformance.judge.misses import Symptom
from glpoint.reference import square
from glpoint.reference.fragments import Tiles
from glpoint.reference.shapes import Shapes
from glpoint.reference.table import areas


def judge_squares(
    shapes: Shapes, pixels: np.ndarray, frames: np.ndarray, boxes: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """A Symptom for each shape, and the box that it lit. `boxes` are the tiles to look in."""
    count = len(shapes)
    lit_boxes, lit_counts = np.zeros((count, 4), np.intp), np.zeros(count, np.intp)
    first_pixels, wrong_color = np.zeros(count, pixels.dtype), np.zeros(count, bool)
    is_plain = np.ones(count, bool)
    for rows, height, width in tiles.batches(np.arange(count), boxes):
        corners = boxes[rows, :2]
        tile = tiles.windows(pixels, height, width)[frames[rows], corners[:, 1], corners[:, 0]]
        lit = tile != tiles.BLANK
        found = tiles.bounding_boxes(lit)
        first = tile[np.arange(len(rows)), found[:, 1], found[:, 0]]
        lit_boxes[rows], first_pixels[rows] = found, first
        lit_counts[rows] = _count(lit)
        # Most squares are one colour, and then one pixel speaks for all.
        varied = tiles.anywhere(lit & (tile != first[:, None, None]))
        varied |= shapes.coordinates[rows] > 0
        if varied.any():
            geometry = Tiles(shapes.take(rows[varied]), corners[varied], height, width)
            low, _, high = geometry.colors()
            is_wrong = lit[varied] & ~tiles.within(tile[varied], low, high)
            wrong_color[rows[varied]], is_plain[rows[varied]] = tiles.anywhere(is_wrong), False
    wrong_color |= is_plain & ~tiles.within(first_pixels, shapes.color_low, shapes.color_high)
    lit_boxes += boxes[:, [0, 1, 0, 1]]

    symptoms = np.zeros(count, np.int8)
    symptoms[wrong_color] = Symptom.COLOR
    symptoms[wrong_color & (shapes.coordinates > 0)] = Symptom.COORDINATES
    symptoms[(lit_counts != areas(lit_boxes)) | ~square.allows_box(shapes, lit_boxes)] = (
        Symptom.SHAPE
    )
    if (empty := lit_counts == 0).any():
        symptoms[empty] = np.where(square.allows_nothing(shapes), 0, Symptom.MISSING)[empty]
    return symptoms, np.where(empty[:, None], 0, lit_boxes)


def _count(lit: np.ndarray) -> np.ndarray:
    return np.asarray(np.add.reduce(lit.reshape(len(lit), -1).view(np.uint8), 1, np.uint32))
