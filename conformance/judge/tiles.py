"""Cutting many tiles of one size out of a scene's pictures at once."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import as_strided

from glpoint.reference.commands import BACKGROUND

_PIXELS_AT_ONCE = 1 << 18  # keeps the working arrays in the processor's cache


def pack(rgba: np.ndarray) -> np.ndarray:
    """One number a pixel, with alpha in the top byte."""
    return np.ascontiguousarray(rgba, np.uint8).view("<u4")[..., 0]


def unpack(pixels: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(pixels)[..., None].view(np.uint8)


BLANK = pack(np.array(BACKGROUND))[()]


def within(pixels: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Whether all four channels of each packed pixel are in range."""
    rgba = unpack(pixels)
    return np.asarray(((rgba >= low) & (rgba <= high)).view("<u4")[..., 0] == 0x01010101)


def windows(pictures: np.ndarray, height: int, width: int) -> np.ndarray:
    """A view in which [frame, y, x] is the tile whose lower left pixel is there."""
    count, rows, columns = pictures.shape
    shape = (count, rows - height + 1, columns - width + 1, height, width)
    return as_strided(pictures, shape, pictures.strides + pictures.strides[1:])


def batches(
    rows: np.ndarray, boxes: np.ndarray, kinds: np.ndarray | int = 0
) -> Iterator[tuple[np.ndarray, int, int]]:
    """Splits `rows` into batches of one kind and one size of box: rows, height, width."""
    sizes = boxes[rows, 2:] - boxes[rows, :2]
    keys = (kinds << 32) | (sizes[:, 1] << 16) | sizes[:, 0]
    order = np.argsort(keys, kind="stable")
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1)).tolist()
    for start, stop in zip(starts, [*starts[1:], len(rows)], strict=False):
        width, height = sizes[order[start]].tolist()
        step = max(1, _PIXELS_AT_ONCE // max(1, width * height))
        for first in range(start, stop, step):
            yield rows[order[first : min(first + step, stop)]], height, width


def anywhere(mask: np.ndarray) -> np.ndarray:
    """For each tile, whether any pixel is set."""
    return np.asarray(mask.reshape(len(mask), -1).any(axis=1))


def bounding_boxes(lit: np.ndarray) -> np.ndarray:
    """Within each tile. That of an empty tile means nothing."""
    columns, rows = np.asarray(lit.any(axis=1)), np.asarray(lit.any(axis=2))
    return np.stack(
        [
            columns.argmax(axis=1),
            rows.argmax(axis=1),
            columns.shape[1] - columns[:, ::-1].argmax(axis=1),
            rows.shape[1] - rows[:, ::-1].argmax(axis=1),
        ],
        axis=1,
    )
