"""Judges aliased points and sprites: each must be one whole allowed square, in its colour."""

import numpy as np

from glpoint.conformance.judge import tiles
from glpoint.conformance.judge.misses import Symptom
from glpoint.conformance.judge.runs import Lit
from glpoint.reference import square
from glpoint.reference.shapes import Shapes, Surface
from glpoint.reference.table import areas, compact


def judge_squares(
    shapes: Shapes, lit: Lit, pixels: np.ndarray, frames: np.ndarray, surface: Surface
) -> np.ndarray:
    """A Symptom for each shape."""
    empty, shows_coordinates = lit.count == 0, shapes.coordinates > 0
    # Most squares are one colour, and then one pixel speaks for all.
    wrong_color = ~tiles.within(lit.color, compact(shapes.color_low), compact(shapes.color_high))
    if len(varied := np.flatnonzero((shows_coordinates | ~lit.is_one_color) & ~empty)):
        wrong_color[varied], blank = False, tiles.blank_of(surface)
        cutter = tiles.Cutter(pixels, surface, shapes, frames, lit.box)
        for rows, geometry, tile in cutter.in_pieces(varied):
            is_wrong = (tile != blank) & ~tiles.within(tile, *geometry.colors())
            wrong_color[rows] |= tiles.anywhere(is_wrong)

    symptoms = np.zeros(len(shapes), np.int8)
    if wrong_color.any():
        symptoms[wrong_color] = Symptom.COLOR
        symptoms[wrong_color & shows_coordinates] = Symptom.COORDINATES
    symptoms[(lit.count != areas(lit.box)) | ~square.allows_box(shapes, lit.box)] = Symptom.SHAPE
    if empty.any():
        symptoms[empty] = np.where(square.allows_nothing(shapes), 0, Symptom.MISSING)[empty]
    return symptoms
