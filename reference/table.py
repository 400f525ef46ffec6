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


def intersect(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Of boxes (x0, y0, x1, y1). An empty result has no width or no height, and lies in `second`."""
    low = np.minimum(np.maximum(first[..., :2], second[..., :2]), second[..., 2:])
    high = np.maximum(np.minimum(first[..., 2:], second[..., 2:]), low)
    return np.concatenate([low, high], axis=-1)


def areas(boxes: np.ndarray) -> np.ndarray:
    return np.asarray((boxes[..., 2] - boxes[..., 0]) * (boxes[..., 3] - boxes[..., 1]))
