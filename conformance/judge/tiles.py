"""Cutting many tiles of one size out of a scene's pictures at once."""

from collections.abc import Iterator

import numpy as np

from glpoint.reference.fragments import PIXELS_AT_ONCE, Tiles, batches
from glpoint.reference.shapes import Shapes, Surface
from glpoint.reference.table import areas, intersect

_PIECE = 512  # the side of the pieces that a larger tile is judged in


def pack(rgba: np.ndarray) -> np.ndarray:
    """One number a pixel, with alpha in the top byte."""
    return np.ascontiguousarray(rgba, np.uint8).view("<u4")[..., 0]


def unpack(pixels: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(pixels)[..., None].view(np.uint8)


def blank_of(surface: Surface) -> np.uint32:
    """The packed background."""
    return np.uint32(int.from_bytes(bytes(surface.background), "little"))


def within(pixels: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Whether all four channels of each packed pixel are in range."""
    rgba = unpack(pixels)
    fits = np.logical_and(rgba >= low, rgba <= high, order="C")
    return np.asarray(fits.view("<u4")[..., 0] == 0x01010101)


def anywhere(mask: np.ndarray) -> np.ndarray:
    """For each tile, whether any pixel is set."""
    return np.asarray(mask.reshape(len(mask), -1).any(axis=1))


class Cutter:
    """Some shapes, each with the picture and the box that it is judged in."""

    def __init__(
        self,
        pixels: np.ndarray,
        surface: Surface,
        shapes: Shapes,
        frames: np.ndarray,
        boxes: np.ndarray,
    ) -> None:
        self._pixels, self._surface, self._shapes = pixels, surface, shapes
        self._frames, self._boxes = frames, boxes

    def whole(self, rows: np.ndarray) -> Iterator[tuple[np.ndarray, Tiles, np.ndarray]]:
        """Batches of the rows, with their geometry and their pixels."""
        for batch in batches(rows, self._boxes, self._shapes.kind[rows]):
            yield batch, *self._cut(batch, self._boxes[batch])

    def in_pieces(self, rows: np.ndarray) -> Iterator[tuple[np.ndarray, Tiles, np.ndarray]]:
        """As `whole`, but a large box comes several times, a piece at a time."""
        is_large = areas(self._boxes[rows]) > PIXELS_AT_ONCE
        yield from self.whole(rows[~is_large])
        for row in rows[is_large, None]:
            box = self._boxes[row]
            x0, y0, x1, y1 = box[0].tolist()
            for y in range(y0, y1, _PIECE):
                for x in range(x0, x1, _PIECE):
                    piece = intersect(np.array([[x, y, x + _PIECE, y + _PIECE]]), box)
                    yield row, *self._cut(row, piece)

    def _cut(self, rows: np.ndarray, boxes: np.ndarray) -> tuple[Tiles, np.ndarray]:
        """The boxes are padded with background to one size."""
        pixels, sizes = self._pixels, boxes[:, 2:] - boxes[:, :2]
        width, height = sizes.max(axis=0).tolist()
        count, lines, columns = pixels.shape
        corners = np.minimum(boxes[:, :2], (columns - width, lines - height))
        # In this view [frame, y, x] is the tile whose lower left pixel is there.
        shape = (count, lines - height + 1, columns - width + 1, height, width)
        view = np.ndarray(shape, pixels.dtype, pixels, strides=pixels.strides + pixels.strides[1:])
        tile = view[self._frames[rows], corners[:, 1], corners[:, 0]]
        geometry = Tiles(self._shapes.view(rows), corners, height, width, self._surface)
        if (sizes != (width, height)).any():
            other_columns, other_rows = geometry.keep_to(boxes)
            tile[other_rows] = tile.transpose(0, 2, 1)[other_columns] = blank_of(self._surface)
        return geometry, tile
