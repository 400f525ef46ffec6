"""A table kept as one array a column, so that rules apply to many points at once."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np


@dataclass(frozen=True, eq=False)
class Table:
    def __len__(self) -> int:
        return len(next(iter(vars(self).values())))

    def take(self, rows: Any) -> Self:
        return type(self)(*(column[rows] for column in vars(self).values()))

    def subset(self, rows: np.ndarray) -> Self:
        """Of rows that rise. All of them are the table itself, and not a copy."""
        return self if len(rows) == len(self) else self.take(rows)


def intersect(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Of boxes (x0, y0, x1, y1). Even an empty result lies in `second`."""
    low = np.minimum(np.maximum(first[..., :2], second[..., :2]), second[..., 2:])
    high = np.maximum(np.minimum(first[..., 2:], second[..., 2:]), low)
    return np.concatenate([low, high], axis=-1)


def areas(boxes: np.ndarray) -> np.ndarray:
    return np.asarray((boxes[..., 2] - boxes[..., 0]) * (boxes[..., 3] - boxes[..., 1]))


def enclosing(boxes: np.ndarray) -> tuple[int, int, int, int]:
    """The smallest box around those that are not empty."""
    boxes = boxes[areas(boxes) > 0]
    (x0, y0), (x1, y1) = boxes[:, :2].min(axis=0).tolist(), boxes[:, 2:].max(axis=0).tolist()
    return x0, y0, x1, y1
