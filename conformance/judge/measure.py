"""Finds how far a point that missed really extends, even beyond where it was allowed."""

import numpy as np

_OUTWARD = (-1, -1, 1, 1)


class Counter:
    """Counts the set pixels in any box of one picture, in constant time."""

    def __init__(self, mask: np.ndarray) -> None:
        self._sums = np.zeros((mask.shape[0] + 1, mask.shape[1] + 1), np.int32)
        np.cumsum(np.cumsum(mask, axis=1, dtype=np.int32), axis=0, out=self._sums[1:, 1:])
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
    covered = np.zeros(shape, bool)
    for x0, y0, x1, y1 in boxes.tolist():
        covered[y0:y1, x0:x1] = True
    return covered
