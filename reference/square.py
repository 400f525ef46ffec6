"""Which whole squares an aliased point or a sprite may be (GL 2.1 3.3.1).

Both rules light the pixels whose centres are inside a square on the point's centre. For an
aliased point of odd or even width w, the specification's two formulas come to the same thing:
the first column is floor(x + 1/2 - w/2).
"""

import numpy as np

from glpoint.reference.shapes import Kind, Shapes
from glpoint.reference.table import intersect


def ideal_boxes(shapes: Shapes) -> np.ndarray:
    half = shapes.width[:, None] / 2
    box = np.floor(np.hstack([shapes.centre - half, shapes.centre + half]) + 0.5)
    return intersect(np.nan_to_num(box), shapes.defined).astype(np.intp)


def allows_box(shapes: Shapes, box: np.ndarray) -> np.ndarray:
    """Whether one allowed centre and one allowed width light exactly the pixels of `box`."""
    start, stop = box[:, :2], box[:, 2:]
    cut_at_start, cut_at_stop = start <= shapes.defined[:, :2], stop >= shapes.defined[:, 2:]
    # Each edge lies between two pixel centres, unless the picture ends there.
    start_least, start_most = np.where(cut_at_start, -np.inf, start - 0.5), start + 0.5
    stop_least, stop_most = stop - 0.5, np.where(cut_at_stop, np.inf, stop + 0.5)
    centre_least, centre_most = shapes.centre - shapes.slack, shapes.centre + shapes.slack

    # An aliased point is a whole number of pixels wide, however its ties fall.
    whole = (shapes.kind == Kind.ALIASED)[:, None]
    spare = np.where(whole, 1, 0)
    least = np.maximum.reduce(
        [
            stop_least - start_most + spare,
            2 * (stop_least - centre_most),
            2 * (centre_least - start_most),
        ]
    )
    most = np.minimum.reduce(
        [
            stop_most - start_least - spare,
            2 * (centre_most - start_least),
            2 * (stop_most - centre_least),
        ]
    )
    least = np.maximum(np.maximum(least[:, 0], least[:, 1]), shapes.least)
    most = np.minimum(np.minimum(most[:, 0], most[:, 1]), shapes.most)
    return np.asarray(np.where(whole[:, 0], np.ceil(least), least) <= most)


def allows_nothing(shapes: Shapes) -> np.ndarray:
    """Whether an allowed square can miss every pixel centre that is judged."""
    half = shapes.least[:, None] / 2
    start, stop = shapes.defined[:, :2], shapes.defined[:, 2:]
    off_picture = (
        (shapes.centre - shapes.slack + half <= start + 0.5)
        | (shapes.centre + shapes.slack - half >= stop - 0.5)
        | (start >= stop)
    )
    from_border = np.abs(shapes.centre - np.rint(shapes.centre)) - shapes.slack
    between_centres = (np.maximum(from_border, 0) <= 0.5 - half) & (shapes.kind == Kind.SPRITE)[
        :, None
    ]
    return np.asarray((off_picture | between_centres).any(axis=1))
