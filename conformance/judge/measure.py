"""Finds how far a point that missed really extends, even beyond where it was allowed."""

import numpy as np

from glpoint.reference.table import chunks

_OUTWARD = (-1, -1, 1, 1)
_PIXELS_WORTH_A_BOX = 100  # summing so many takes as long as filling one box


class Counter:
    """Counts the set pixels in any box of one picture, in constant time."""

    def __init__(self, mask: np.ndarray) -> None:
        self._sums = np.zeros((mask.shape[0] + 1, mask.shape[1] + 1), np.int32)
        self._sums[1:, 1:] = mask
        _accumulate(self._sums)
        self._limit = np.array(mask.shape[::-1] * 2)

    def count(self, boxes: np.ndarray) -> np.ndarray:
        x0, y0, x1, y1 = np.clip(boxes, 0, self._limit).T
        sums = self._sums
        return np.asarray(sums[y1, x1] - sums[y0, x1] - sums[y1, x0] + sums[y0, x0])


def extend(boxes: np.ndarray, stray: Counter) -> np.ndarray:
    """Moves each side outward for as long as it takes in more stray pixels."""
    boxes = boxes.copy()
    moving = np.arange(len(boxes))
    while len(moving):
        before = boxes[moving]
        for side, direction in enumerate(_OUTWARD):
            wider = boxes[moving]
            wider[:, side] += direction
            gains = stray.count(wider) > stray.count(boxes[moving])
            boxes[moving[gains]] = wider[gains]
        moving = moving[(boxes[moving] != before).any(axis=1)]
    return boxes


def cover(boxes: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """The pixels of one picture that are in any of the boxes."""
    height, width = shape
    if len(boxes) * _PIXELS_WORTH_A_BOX < height * width:
        covered = np.zeros(shape, bool)
        for part in chunks(len(boxes)):
            for x0, y0, x1, y1 in boxes[part].tolist():
                covered[y0:y1, x0:x1] = True
        return covered
    depth = np.zeros((height + 1, width + 1), np.int32)
    for part in chunks(len(boxes)):
        x0, y0, x1, y1 = np.clip(boxes[part], 0, (width, height, width, height)).T
        for y, x, change in ((y0, x0, 1), (y0, x1, -1), (y1, x0, -1), (y1, x1, 1)):
            np.add.at(depth.reshape(-1), y * (width + 1) + x, np.int32(change))
    _accumulate(depth)
    return depth[:-1, :-1] > 0


def _accumulate(values: np.ndarray) -> None:
    """Makes each the sum of all that are neither above it nor to its right."""
    for axis in (1, 0):
        np.cumsum(values, axis=axis, out=values)
