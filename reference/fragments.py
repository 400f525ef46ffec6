"""Pixel by pixel, what shapes of one kind may cover, and in what colour.

Every function takes n shapes and the lower left corner of a tile for each. Results broadcast
to (n, height, width), with rows from the bottom up.
"""

import numpy as np

from glpoint.reference import disc, precision
from glpoint.reference.shapes import Kind, Shapes, Surface, quantize, shown_as


class Tiles:
    def __init__(self, shapes: Shapes, corners: np.ndarray, height: int, width: int) -> None:
        self.shapes = shapes
        self.kind = Kind(int(shapes.kind[0]))
        self.round = self.kind in (Kind.SMOOTH, Kind.SAMPLED_DISC)
        # Pixel centres, measured from each shape's centre
        offset = corners + 0.5 - shapes.centre
        self.x = offset[:, :1] + np.arange(width)
        self.y = offset[:, 1:] + np.arange(height)

    def _within(self, x: np.ndarray, y: np.ndarray, half_width: np.ndarray) -> np.ndarray:
        half = half_width[:, None]
        if not self.round:
            return np.asarray((x <= half)[:, None, :] & (y <= half)[:, :, None])
        room = np.where(half >= 0, half**2, -1) - y**2
        return np.asarray((x**2)[:, None, :] <= room[:, :, None])

    def surely_inside(
        self, spread: float = 0, at: tuple[float, float] = (0.5, 0.5), margin: float = 0
    ) -> np.ndarray:
        """Where all within `spread` of the place `at` in a pixel is `margin` inside the shape."""
        slack = self.shapes.slack + spread
        x = np.abs(self.x + (at[0] - 0.5)) + slack[:, :1]
        y = np.abs(self.y + (at[1] - 0.5)) + slack[:, 1:]
        return self._within(x, y, self.shapes.least / 2 - margin)

    def maybe_inside(
        self, spread: float = 0, at: tuple[float, float] = (0.5, 0.5), margin: float = 0
    ) -> np.ndarray:
        slack = self.shapes.slack + spread
        x = np.maximum(np.abs(self.x + (at[0] - 0.5)) - slack[:, :1], 0)
        y = np.maximum(np.abs(self.y + (at[1] - 0.5)) - slack[:, 1:], 0)
        return self._within(x, y, self.shapes.most / 2 + margin)

    def covered(self, surface: Surface) -> tuple[np.ndarray, np.ndarray, int]:
        """The least and the most samples covered, and out of how many.

        Where there are no sample positions to go by, a pixel counts as one sample.
        """
        if self.kind in (Kind.ALIASED, Kind.SPRITE):
            return self.surely_inside(), self.maybe_inside(), 1
        if self.kind == Kind.SMOOTH or not surface.positions:
            rim = precision.RIM_WIDTH if self.kind == Kind.SMOOTH else 0
            return self.surely_inside(0.5, margin=rim), self.maybe_inside(0.5, margin=rim), 1
        least = np.sum([self.surely_inside(at=at) for at in surface.positions], 0, np.uint8)
        most = np.sum([self.maybe_inside(at=at) for at in surface.positions], 0, np.uint8)
        return np.asarray(least), np.asarray(most), len(surface.positions)

    def ideal_coverage(self, surface: Surface) -> np.ndarray:
        half = self.shapes.width / 2
        sampled = self.kind >= Kind.SAMPLED_SQUARE
        if self.kind == Kind.SMOOTH or (sampled and not surface.positions):
            x, y = (np.hstack([axis - 0.5, axis[:, -1:] + 0.5]) for axis in (self.x, self.y))
            if self.round:
                return disc.coverage(x, y, half)
            x, y = (np.diff(np.clip(axis, -half[:, None], half[:, None])) for axis in (x, y))
            return np.asarray(x[:, None, :] * y[:, :, None])
        # Nudged, so that a tie falls as the specification's formulas for aliased points have it.
        places = np.array(surface.positions if sampled else [(0.5, 0.5)]) - 0.5 - 1e-9
        hits = [self._within(np.abs(self.x + x), np.abs(self.y + y), half) for x, y in places]
        return np.asarray(np.mean(hits, axis=0))

    def colors(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The least, ideal and most RGBA of a fully covered pixel."""
        shapes = self.shapes
        flat = (shapes.color_low, shapes.color, shapes.color_high)
        low, ideal, high = (color[:, None, None, :] for color in flat)
        showing = shapes.coordinates > 0
        if not showing.any():
            return low, ideal, high
        size = (len(shapes), self.y.shape[1], self.x.shape[1], 4)
        low, ideal, high = (np.broadcast_to(color, size).copy() for color in (low, ideal, high))
        upward = np.where(shapes.lower_left, 1, -1)[:, None]
        for channel, offset in enumerate((self.x, self.y * upward)):
            values = self._coordinate(offset, shapes.slack[:, channel, None])
            for color, value in zip((low, ideal, high), values, strict=True):
                color[showing, ..., channel] = np.expand_dims(value[showing], 1 + channel)
        return low, ideal, high

    def _coordinate(self, offset: np.ndarray, slack: np.ndarray) -> tuple[np.ndarray, ...]:
        """Equations 3.3 and 3.4."""
        shapes = self.shapes
        slack = slack + shapes.coordinate_slack[:, None]
        widths = (np.maximum(shapes.least, 1e-9)[:, None], shapes.most[:, None])
        least = np.minimum(*((offset - slack) / width for width in widths))
        most = np.maximum(*((offset + slack) / width for width in widths))
        paint, error = shapes.coordinates[:, None], precision.MEDIUM_PRECISION_ERROR
        low, high = quantize(
            shown_as(paint, 0.5 + least - error), shown_as(paint, 0.5 + most + error)
        )
        return low, shown_as(paint, 0.5 + offset / np.maximum(shapes.width, 1e-9)[:, None]), high
