"""Pixel by pixel, what shapes of one kind may cover, and in what colour.

A tile is a box of pixels around one shape. Results broadcast to (tiles, height, width), with rows
from the bottom up.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from glpoint.reference import channels, disc, paints, precision
from glpoint.reference.channels import ALPHA, Bounds, Color, choose
from glpoint.reference.draws import Paint
from glpoint.reference.shapes import Kind, Shapes, Surface
from glpoint.reference.table import compact

PIXELS_AT_ONCE = 1 << 18  # keeps the working arrays in the processor's cache
_PIXELS_WORTH_A_BATCH = 1 << 14  # working on so many takes as long as starting on another
_OUT_OF_REACH = 1e9
# Of the distance that a program discards by, as a share of the width: two coordinates and a length
_DISCARD_ERROR = 3 * precision.MEDIUM_PRECISION_ERROR
_CENTRE = (0.5, 0.5)


class Coverage(NamedTuple):
    """The least and the most samples of each pixel, and out of how many."""

    least: np.ndarray
    most: np.ndarray
    samples: int


def _by_tile(column: np.ndarray) -> np.ndarray:
    return compact(column)[:, None, None]


class Tiles:
    def __init__(
        self, shapes: Shapes, corners: np.ndarray, height: int, width: int, surface: Surface
    ) -> None:
        self.shapes, self.surface = shapes, surface
        self.kind = Kind(int(shapes.kind[0]))
        self.round = self.kind in (Kind.SMOOTH, Kind.SAMPLED_DISC)
        self.columns = corners[:, :1] + np.arange(width)
        self.rows = corners[:, 1:] + np.arange(height)
        # Pixel centres, measured from each shape's centre
        offset = corners + 0.5 - shapes.centre
        self.x = offset[:, :1] + np.arange(width)
        self.y = offset[:, 1:] + np.arange(height)

    def keep_to(self, boxes: np.ndarray) -> list[np.ndarray]:
        """Moves the columns and rows outside each box out of reach, and returns which they are."""
        outside = []
        for axis, (offsets, places) in enumerate(((self.x, self.columns), (self.y, self.rows))):
            before, after = places < boxes[:, axis, None], places >= boxes[:, axis + 2, None]
            offsets[before], offsets[after] = -_OUT_OF_REACH, _OUT_OF_REACH
            outside.append(before | after)
        return outside

    def _within(self, x: np.ndarray, y: np.ndarray, half: np.ndarray, disc: bool) -> np.ndarray:
        half = half[:, None]
        if not disc:
            return np.asarray((x <= half)[:, None, :] & (y <= half)[:, :, None])
        room = np.where(half >= 0, half**2, -1) - y**2
        return np.asarray((x**2)[:, None, :] <= room[:, :, None])

    def _farthest(self, spread: Any, at: tuple[float, float]) -> tuple[np.ndarray, np.ndarray]:
        slack = self.shapes.slack + spread
        x, y = np.abs(self.x + (at[0] - 0.5)), np.abs(self.y + (at[1] - 0.5))
        return x + slack[:, :1], y + slack[:, 1:]

    def _nearest(self, spread: Any, at: tuple[float, float]) -> tuple[np.ndarray, np.ndarray]:
        slack = self.shapes.slack + spread
        x, y = np.abs(self.x + (at[0] - 0.5)), np.abs(self.y + (at[1] - 0.5))
        return np.maximum(x - slack[:, :1], 0), np.maximum(y - slack[:, 1:], 0)

    def surely_inside(
        self, spread: float = 0, at: tuple[float, float] = _CENTRE, margin: float = 0
    ) -> np.ndarray:
        """Where all within `spread` of the place `at` in a pixel is `margin` inside the shape."""
        return self._within(*self._farthest(spread, at), self.shapes.least / 2 - margin, self.round)

    def maybe_inside(
        self, spread: float = 0, at: tuple[float, float] = _CENTRE, margin: float = 0
    ) -> np.ndarray:
        return self._within(*self._nearest(spread, at), self.shapes.most / 2 + margin, self.round)

    @cached_property
    def rasterized(self) -> Coverage:
        """Where there are no sample positions to go by, a pixel counts as one sample."""
        positions = self.surface.positions
        if self.kind in (Kind.ALIASED, Kind.SPRITE):
            return Coverage(self.surely_inside(), self.maybe_inside(), 1)
        if self.kind == Kind.SMOOTH or not positions:
            rim = precision.RIM_WIDTH if self.kind == Kind.SMOOTH else 0
            core, reach = self.surely_inside(0.5, margin=rim), self.maybe_inside(0.5, margin=rim)
            return Coverage(core, reach, 1)
        least, most = np.zeros((2, len(self.x), self.y.shape[1], self.x.shape[1]), np.uint8)
        for at in positions:
            least += self.surely_inside(at=at).view(np.uint8)
            most += self.maybe_inside(at=at).view(np.uint8)
        return Coverage(least, most, len(positions))

    @cached_property
    def survivors(self) -> tuple[np.ndarray, np.ndarray]:
        """Where a fragment surely outlives `discard` and what alpha decides, and where it may."""
        shapes = self.shapes
        sure, possible = shapes.operations(2).passes_alpha(self.source[ALPHA])
        if not (discards := _by_tile(shapes.discards)).any():
            return sure, possible
        if self.kind not in (Kind.SPRITE, Kind.SAMPLED_SQUARE):  # gl_PointCoord is undefined
            return sure & ~discards, possible
        spread = shapes.coordinate_slack[:, None]
        least, most = shapes.least * (0.5 - _DISCARD_ERROR), shapes.most * (0.5 + _DISCARD_ERROR)
        kept = self._within(*self._farthest(spread, _CENTRE), least, disc=True)
        maybe_kept = self._within(*self._nearest(spread, _CENTRE), most, disc=True)
        return sure & (kept | ~discards), possible & (maybe_kept | ~discards)

    @cached_property
    def covered(self) -> Coverage:
        """The samples that reach the stencil and depth tests."""
        least, most, samples = self.rasterized
        sure, possible = self.survivors
        if sure.all():
            return self.rasterized
        none = np.zeros((), least.dtype)
        return Coverage(np.where(sure, least, none), np.where(possible, most, none), samples)

    @cached_property
    def source(self) -> Color:
        """The bounds of each fragment's colour."""
        shapes = self.shapes
        color = channels.split(_by_tile(shapes.source_low), _by_tile(shapes.source_high))
        paint = _by_tile(shapes.coordinates)
        if paint.any():
            for axis, offset in enumerate(self._sprite_offsets()):
                shown = paints.shown_within(paint, self._coordinate(offset, axis))
                color[axis] = choose(paint != Paint.COLOR, shown, color[axis])
        if (shows_place := paint == Paint.FRAG_COORD).any():
            error = _by_tile(shapes.place_error)
            x, y = (paints.shown_place_within(place, error) for place in self._places())
            least_fade, _, most_fade = np.moveaxis(_by_tile(shapes.fade), -1, 0)
            y = paints.faded(y, Bounds(least_fade, most_fade))
            color[2:] = choose(shows_place, x, color[2]), choose(shows_place, y, color[3])
        if self.kind == Kind.SMOOTH:  # 3.12: coverage multiplies alpha
            most = np.where(self.maybe_inside(0.5), 1, _by_tile(shapes.untouched_coverage))
            color[ALPHA] = color[ALPHA].times(Bounds(np.where(self.rasterized.least, 1, 0), most))
        return color

    def colors(self) -> tuple[np.ndarray, np.ndarray]:
        """The least and the most RGBA bytes of a pixel that it covers fully, and alone."""
        shapes, surface = self.shapes, self.surface
        if self.kind != Kind.SMOOTH and not compact(shapes.coordinates).any():
            return _by_tile(shapes.color_low), _by_tile(shapes.color_high)
        landed = shapes.operations(2).land(self.source, surface.cleared, surface.format)
        return channels.as_read(landed)

    def _sprite_offsets(self) -> tuple[np.ndarray, np.ndarray]:
        """From the sprite's centre, in the directions in which s and t grow."""
        y = np.where(self.shapes.lower_left[:, None], self.y, -self.y)
        return self.x[:, None, :], y[:, :, None]

    def _places(self) -> tuple[np.ndarray, np.ndarray]:
        return self.columns[:, None, :] + 0.5, self.rows[:, :, None] + 0.5

    def _coordinate(self, offset: np.ndarray, axis: int) -> Bounds:
        """Equations 3.3 and 3.4."""
        shapes = self.shapes
        slack = (shapes.slack[:, axis] + shapes.coordinate_slack)[:, None, None]
        widths = [np.maximum(_by_tile(width), 1e-9) for width in (shapes.least, shapes.most)]
        least = np.minimum(*((offset - slack) / width for width in widths))
        most = np.maximum(*((offset + slack) / width for width in widths))
        return Bounds(0.5 + least, 0.5 + most)

    def ideal_coverage(self) -> np.ndarray:
        half, positions = self.shapes.width / 2, self.surface.positions
        sampled = self.kind >= Kind.SAMPLED_SQUARE
        if self.kind == Kind.SMOOTH or (sampled and not positions):
            x, y = (np.hstack([axis - 0.5, axis[:, -1:] + 0.5]) for axis in (self.x, self.y))
            if self.round:
                return disc.coverage(x, y, half)
            x, y = (np.diff(np.clip(axis, -half[:, None], half[:, None])) for axis in (x, y))
            return np.asarray(x[:, None, :] * y[:, :, None])
        # Nudged, so that a tie falls as the specification's formulas for aliased points have it.
        places = np.array(positions if sampled else [_CENTRE]) - 0.5 - 1e-9
        hits = np.zeros((len(self.x), self.y.shape[1], self.x.shape[1]), np.uint8)
        for x, y in places:
            hits += self._within(np.abs(self.x + x), np.abs(self.y + y), half, self.round)
        return hits / np.float32(len(places))

    def ideal(self) -> tuple[np.ndarray, list[np.ndarray]]:
        """The share of each pixel's samples that an exact implementation writes, and the colour."""
        shapes = self.shapes
        share, color = self.ideal_coverage(), list(np.moveaxis(_by_tile(shapes.color), -1, 0))
        paint, width = _by_tile(shapes.coordinates), np.maximum(_by_tile(shapes.width), 1e-9)
        if paint.any():
            for axis, offset in enumerate(self._sprite_offsets()):
                shown = paints.shown_as(paint, 0.5 + offset / width)
                color[axis] = np.where(paint != Paint.COLOR, shown, color[axis])
        if (shows_place := paint == Paint.FRAG_COORD).any():
            x, y = map(paints.shown_place, self._places())
            y = y * _by_tile(shapes.fade)[..., 1]
            color[2:] = np.where(shows_place, x, color[2]), np.where(shows_place, y, color[3])
        if self.kind == Kind.SMOOTH:
            share, color[ALPHA] = np.where(share > 1e-9, 1.0, 0.0), color[ALPHA] * share
        if (discards := _by_tile(shapes.discards)).any():
            kept = self._within(self.x, self.y, shapes.width / 2, disc=True)
            share = np.where(kept | ~discards, share, 0)
        return share * shapes.operations(2).ideal_share(color[ALPHA]), color


def batches(
    rows: np.ndarray, boxes: np.ndarray, kinds: np.ndarray | int = 0
) -> Iterator[np.ndarray]:
    """Splits `rows` into batches of one kind, whose boxes are of much the same size."""
    if not len(rows):
        return
    sides = np.maximum(boxes[rows, 2] - boxes[rows, 0], boxes[rows, 3] - boxes[rows, 1])
    keys = (np.asarray(kinds, np.int32) << 16) | sides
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
        most = max(1, PIXELS_AT_ONCE // max(1, area))
        while end - first > most:
            yield rows[order[first : first + most]]
            first, used = first + most, 0
        used, kind_before = used + (end - max(start, first)) * area, kind
    if first < len(rows):
        yield rows[order[first:]]
