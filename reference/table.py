"""A table kept as one array a column, so that rules apply to many points at once."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

ROWS_AT_ONCE = 1 << 15  # bounds the working memory of a long draw


@dataclass(frozen=True, eq=False)
class Table:
    """A column that is the same in every row may be a broadcast view, which takes no memory."""

    def __len__(self) -> int:
        return len(next(iter(vars(self).values())))

    def take(self, rows: Any) -> Self:
        return type(self)(*[column[rows] for column in vars(self).values()])

    def view(self, rows: np.ndarray | slice) -> Self:
        """As `take`, for reading only: what need not be copied is shared."""
        if isinstance(rows, slice):
            return self if rows.indices(len(self)) == (0, len(self), 1) else self.take(rows)
        if len(rows) > len(self):
            return self.take(rows)
        first_few = slice(len(rows))
        return type(self)(
            *[each[rows if each.strides[0] else first_few] for each in vars(self).values()]
        )

    def subset(self, rows: np.ndarray) -> Self:
        """Of rows that rise. All of them are the table itself."""
        return self if len(rows) == len(self) else self.view(rows)

    @classmethod
    def end_to_end(cls, parts: Iterable[Self]) -> Self:
        return cls(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))

    @classmethod
    def joined(cls, parts: Iterable[Self], length: int) -> Self:
        """As `end_to_end` in little memory, given the rows in all. Constant columns stay small."""
        columns: dict[str, np.ndarray] = {}
        start = 0
        for part in parts:
            for name, values in vars(part).items():
                column = columns.setdefault(name, spread(values[:1].copy(), length))
                if not column.strides[0] and (compact(values) == column[0]).all():
                    continue
                kind = np.result_type(column, values)
                if not column.strides[0] or kind != column.dtype:
                    column = columns[name] = np.array(column, kind, order="F")
                column[start : start + len(values)] = values
            start += len(part)
        return cls(**columns)


def compact(column: np.ndarray) -> np.ndarray:
    """The one row of a broadcast column, which stands for all in arithmetic; else the column."""
    return column if column.strides[0] else column[:1]


def spread(values: Any, length: int) -> np.ndarray:
    """The reverse of `compact`. A single value also fills a column."""
    if not isinstance(values, np.ndarray) or not values.ndim:
        values = np.array([values])
    if len(values) == length:
        return np.asarray(values)
    # np.broadcast_to does the same, several times more slowly.
    row = values.shape[1:]
    strides = (0, values.itemsize) if row else (0,)
    return np.ndarray((length, *row), values.dtype, values.tobytes(), strides=strides)


def picked(column: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Those rows of the column, or the one that stands for all."""
    values = compact(column)
    return values if len(values) == 1 else values.take(rows, axis=0)


def chunks(length: int) -> Iterator[slice]:
    """At least one, even of nothing."""
    return (slice(start, start + ROWS_AT_ONCE) for start in range(0, length or 1, ROWS_AT_ONCE))


def intersect(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Of boxes (x0, y0, x1, y1). Even an empty result lies in `second`."""
    # Column by column, which makes numpy's loops long ones.
    shape = np.broadcast(first, second).shape
    box = np.empty(shape, np.result_type(first, second), order="F")
    for low, high in ((0, 2), (1, 3)):
        start = np.minimum(np.maximum(first[..., low], second[..., low]), second[..., high])
        box[..., low] = start
        box[..., high] = np.maximum(np.minimum(first[..., high], second[..., high]), start)
    return box


def areas(boxes: np.ndarray) -> np.ndarray:
    return np.asarray((boxes[..., 2] - boxes[..., 0]) * (boxes[..., 3] - boxes[..., 1]))


def enclosing(boxes: np.ndarray) -> tuple[int, int, int, int]:
    """The smallest box around those that are not empty."""
    boxes = boxes[areas(boxes) > 0]
    (x0, y0), (x1, y1) = boxes[:, :2].min(axis=0).tolist(), boxes[:, 2:].max(axis=0).tolist()
    return x0, y0, x1, y1
