"""Cutting many tiles of one size out of a scene's pictures at once."""

from collections.abc import Iterator

import numpy as np

from glpoint.reference.commands import BACKGROUND
from glpoint.reference.fragments import Tiles
from glpoint.reference.shapes import Shapes

_PIXELS_AT_ONCE = 1 << 18  # keeps the working arrays in the processor's cache
_PIXELS_WORTH_A_BATCH = 1 << 14  # judging so many takes as long as starting on another
_OUT_OF_REACH = 1e9


def pack(rgba: np.ndarray) -> np.ndarray:
    """One number a pixel, with alpha in the top byte."""
    return np.ascontiguousarray(rgba, np.uint8).view("<u4")[..., 0]


def unpack(pixels: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(pixels)[..., None].view(np.uint8)


BLANK = pack(np.array(BACKGROUND))[()]


def within(pixels: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Whether all four channels of each packed pixel are in range."""
    rgba = unpack(pixels)
    fits = np.logical_and(rgba >= low, rgba <= high, order="C")
    return np.asarray(fits.view("<u4")[..., 0] == 0x01010101)


def batches(
    rows: np.ndarray, boxes: np.ndarray, kinds: np.ndarray | int = 0
) -> Iterator[np.ndarray]:
    """Splits `rows` into batches of one kind, whose boxes are of much the same size."""
    if not len(rows):
        return
    sides = np.maximum(boxes[rows, 2] - boxes[rows, 0], boxes[rows, 3] - boxes[rows, 1])
    keys = (kinds << 16) | sides
    order = np.argsort(keys, kind="stable")
    groups, starts = np.unique(keys[order], return_index=True)
    first = used = kind_before = 0
    for key, start, end in zip(
        groups.tolist(), starts.tolist(), [*starts[1:].tolist(), len(rows)], strict=True
    ):
        kind, area = key >> 16, (key & 0xFFFF) ** 2
        padding = (start - first) * area - used
        if start > first and (kind != kind_before or padding > _PIXELS_WORTH_A_BATCH):
            yield rows[order[first:start]]
            first, used = start, 0
        most = max(1, _PIXELS_AT_ONCE // max(1, area))
        while end - first > most:
            yield rows[order[first : first + most]]
            first, used = first + most, 0
        used, kind_before = used + (end - max(start, first)) * area, kind
    if first < len(rows):
        yield rows[order[first:]]


def cut(
    pixels: np.ndarray, shapes: Shapes, frames: np.ndarray, boxes: np.ndarray
) -> tuple[Tiles, np.ndarray]:
    """The geometry and the pixels of each box, padded with background to one size."""
    sizes = boxes[:, 2:] - boxes[:, :2]
    width, height = sizes.max(axis=0).tolist()
    count, rows, columns = pixels.shape
    corners = np.minimum(boxes[:, :2], (columns - width, rows - height))
    # In this view [frame, y, x] is the tile whose lower left pixel is there.
    shape = (count, rows - height + 1, columns - width + 1, height, width)
    view = np.ndarray(shape, pixels.dtype, pixels, strides=pixels.strides + pixels.strides[1:])
    tile = view[frames, corners[:, 1], corners[:, 0]]
    geometry = Tiles(shapes, corners, height, width)
    if (sizes != (width, height)).any():
        for axis, offsets in enumerate((geometry.x, geometry.y)):
            places = corners[:, axis, None] + np.arange(offsets.shape[1])
            before, after = places < boxes[:, axis, None], places >= boxes[:, axis + 2, None]
            offsets[before], offsets[after] = -_OUT_OF_REACH, _OUT_OF_REACH
            (tile if axis else tile.transpose(0, 2, 1))[before | after] = BLANK
    return geometry, tile


def anywhere(mask: np.ndarray) -> np.ndarray:
    """For each tile, whether any pixel is set."""
    return np.asarray(mask.reshape(len(mask), -1).any(axis=1))
