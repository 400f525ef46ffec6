"""What is inside the points that failed, which a signature of their boxes does not tell.

A baseline keeps a digest of it, so that a known fault cannot hide another in the same point. It
rests on no diagnosis, and on no last bit of a colour.
"""

import math

import numpy as np

from glpoint.conformance.judge import tiles
from glpoint.conformance.judge.inspection import Inspection
from glpoint.conformance.judge.verdict import Verdict

_MOST_POINTS = 500  # of a scene; of more, a sample is looked into, and all lit pixels are counted
_CLEARLY = 8  # steps of a channel


def interior(verdict: Verdict) -> bytes:
    inspection = verdict.inspection
    if inspection is None:
        return b""
    rows = np.flatnonzero(inspection.failed)
    step = math.ceil(len(rows) / _MOST_POINTS) or 1
    parts: list[object] = [_of_point(inspection, row) for row in rows[::step].tolist()]
    if step > 1:
        frames = np.unique(inspection.pictures.points.frame[rows])
        parts.append(int(np.count_nonzero(inspection.pixels[frames] != inspection.blank)))
    for wrong in inspection.wrong_pixels:
        if not wrong.symptom.is_warning:
            pixels = inspection.pixels[wrong.frame][wrong.mask]
            parts.append((len(pixels), int(np.count_nonzero(pixels == inspection.blank))))
    return repr(parts).encode()


def _of_point(inspection: Inspection, row: int) -> list[int]:
    """How many pixels are lit, which channels leave their range, and which way s and t run."""
    pictures = inspection.pictures
    shapes = pictures.shapes
    x0, y0, x1, y1 = inspection.lit_boxes[row].tolist()
    tile = inspection.pixels[pictures.points.frame[row], y0:y1, x0:x1]
    is_lit = tile != inspection.blank
    if not is_lit.any():
        return []
    rgba = tiles.unpack(tile)
    # The middle of a point is fully covered, whatever its rim is.
    middle = rgba[len(rgba) // 2, rgba.shape[1] // 2]
    low, high = shapes.color_low[row], shapes.color_high[row]
    found = [np.count_nonzero(is_lit), *(middle < low), *(middle > high)]
    lit = rgba[is_lit]
    found += [*(lit.min(axis=0) < low), *(lit.max(axis=0) > high)]
    if shapes.coordinates[row]:
        across = rgba[len(rgba) // 2, [0, -1], :2].astype(int)
        upward = rgba[[0, -1], rgba.shape[1] // 2, :2].astype(int)
        for first, last in (across, upward):
            found += [*(last > first + _CLEARLY), *(last < first - _CLEARLY)]
    return [int(each) for each in found]
