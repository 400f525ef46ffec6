"""Judges aliased points and sprites: each must be one whole allowed square, in its colour."""

import numpy as np

from glpoint.conformance.judge import tiles
from glpoint.conformance.judge.misses import Symptom
from glpoint.conformance.judge.runs import Lit
from glpoint.reference import square
from glpoint.reference.shapes import Shapes
from glpoint.reference.table import areas


def judge_squares(shapes: Shapes, lit: Lit, pixels: np.ndarray, frames: np.ndarray) -> np.ndarray:
    """A Symptom for each shape."""
    empty, shows_coordinates = lit.count == 0, shapes.coordinates > 0
    # Most squares are one colour, and then one pixel speaks for all.
    wrong_color = ~tiles.within(lit.color, shapes.color_low, shapes.color_high)
    varied = np.flatnonzero((shows_coordinates | ~lit.is_one_color) & ~empty)
    for rows in tiles.batches(varied, lit.box):
        geometry, tile = tiles.cut(pixels, shapes.take(rows), frames[rows], lit.box[rows])
        low, _, high = geometry.colors()
        wrong_color[rows] = tiles.anywhere((tile != tiles.BLANK) & ~tiles.within(tile, low, high))

    symptoms = np.zeros(len(shapes), np.int8)
    if wrong_color.any():
        symptoms[wrong_color] = Symptom.COLOR
        symptoms[wrong_color & shows_coordinates] = Symptom.COORDINATES
    symptoms[(lit.count != areas(lit.box)) | ~square.allows_box(shapes, lit.box)] = Symptom.SHAPE
    if empty.any():
        symptoms[empty] = np.where(square.allows_nothing(shapes), 0, Symptom.MISSING)[empty]
    return symptoms
