"""Paints points and triangles in order, keeping the range that each pixel may hold.

This is the general way to a picture: it follows overlap and the depth and stencil tests
(GL 2.1 4.1.5 and 4.1.6). It cannot say that a shape must be whole; square.py does that.
"""

from collections.abc import Callable
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from glpoint.reference.commands import BACKGROUND
from glpoint.reference.draws import Vertices
from glpoint.reference.enums import GL
from glpoint.reference.fragments import Tiles
from glpoint.reference.precision import DEPTH_ERROR
from glpoint.reference.shapes import Kind, Reading, Shapes, Surface
from glpoint.reference.state import Box
from glpoint.reference.table import areas, intersect
from glpoint.reference.transform import Presence

_IS_ALPHA = np.arange(4) == 3


class _Stamp(NamedTuple):
    """One primitive's fragments, over the part of the canvas that it can reach."""

    sure: np.ndarray
    possible: np.ndarray
    low: np.ndarray
    high: np.ndarray
    ideal: Callable[[], tuple[np.ndarray, np.ndarray]]  # coverage and colour; seldom wanted


class Canvas:
    """`low`, `high` and `ideal` are RGBA pictures of `box`, with rows from the bottom up."""

    def __init__(self, box: Box, points: Vertices, readings: list[Reading], surface: Surface):
        self.box = np.array(box)
        size = (box[3] - box[1], box[2] - box[0])
        # Stored channel by channel, which makes numpy's loops long ones.
        self.low, self.high = np.empty((2, 4, *size), np.uint8).transpose(0, 2, 3, 1)
        self.low[...] = self.high[...] = BACKGROUND
        self._layers: list[tuple[tuple[slice, slice], _Stamp, np.ndarray]] = []
        self._depth = np.ones((2, *size), np.float32)
        self._stencil = np.zeros((2, *size), np.uint8)
        self._points, self._readings, self._surface = points, readings, surface

    @cached_property
    @np.errstate(all="ignore")
    def ideal(self) -> np.ndarray:
        picture = np.full(self.low.shape, BACKGROUND, np.uint8)
        for area, stamp, passes in self._layers:
            coverage, color = stamp.ideal()
            coverage = np.where(passes, coverage, 0)[..., None]
            picture[area] = np.rint(picture[area] * (1 - coverage) + color * coverage)
        return picture

    def paint(self, rows: np.ndarray, reach: np.ndarray) -> dict[int, tuple[int, int]]:
        """Returns the least and the most samples that pass, for each row that reaches the box."""
        shapes = self._readings[0].shapes
        boxes = intersect(reach[rows], self.box)
        visible = (areas(boxes) > 0) & (shapes.presence[rows] != Presence.DISCARDED)
        is_corner = shapes.kind == Kind.TRIANGLE
        first_corner = np.cumsum(is_corner) % 3 == 1
        passed = {}
        for row, box in zip(rows[visible].tolist(), boxes[visible], strict=True):
            if not is_corner[row]:
                passed[row] = self._apply(self._point(row, box), [row], box)
            elif first_corner[row]:
                corners = [row, row + 1, row + 2]
                passed[row] = self._apply(_triangle(shapes.take(corners), box), corners, box)
        return passed

    def _point(self, row: int, box: np.ndarray) -> _Stamp:
        options = [each.shapes.take([row]) for each in self._readings if each.applies[row]]
        first, *others = (_stamp(shapes, box, self._surface) for shapes in options)
        for other in others:
            first = first._replace(
                sure=first.sure & other.sure,
                possible=first.possible | other.possible,
                low=np.minimum(first.low, other.low),
                high=np.maximum(first.high, other.high),
            )
        return first

    def _apply(self, stamp: _Stamp, rows: list[int], box: np.ndarray) -> tuple[int, int]:
        row, shapes = rows[0], self._readings[0].shapes
        area = _slices(box, self.box)
        defined = np.zeros(self.low[area].shape[:2], bool)
        if shapes.kind[row] != Kind.UNDEFINED:
            defined[_slices(intersect(shapes.defined[row], box), box)] = True
        sure = stamp.sure & defined & (shapes.presence[row] == Presence.DRAWN)
        sure, possible = self._test(rows, area, sure, stamp.possible | ~defined)

        low, high = _each_channel(self.low[area]), _each_channel(self.high[area])
        _write(low, high, _each_channel(stamp.low), _each_channel(stamp.high), sure, possible)
        if (anything := possible & ~defined).any():
            np.copyto(low, 0, where=anything)
            np.copyto(high, 255, where=anything)
        self._layers.append((area, stamp, possible & defined))
        samples = max(self._surface.samples, 1) * int(self._points.copies[row])
        return int(sure.sum()) * max(self._surface.samples, 1), int(possible.sum()) * samples

    def _test(
        self, rows: list[int], area: tuple[slice, slice], sure: np.ndarray, possible: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The stencil and depth tests, and the writes that follow them."""
        points = self._points
        function, reference, operation = points.stencil[rows[0]]
        least_stencil, most_stencil = self._stencil[:, *area]
        if function in (GL.EQUAL, GL.NOTEQUAL):
            equal = (least_stencil == reference) & (most_stencil == reference)
            unequal = (least_stencil > reference) | (most_stencil < reference)
            passes, fails = (equal, unequal) if function == GL.EQUAL else (unequal, equal)
            sure, possible = sure & passes, possible & ~fails
        if depth_function := points.depth_function[rows[0]]:
            depth, error = points.window[rows, 2], points.window_error[rows, 2] + DEPTH_ERROR
            near = np.nan_to_num(np.min(depth - error), nan=0)
            far = np.nan_to_num(np.max(depth + error), nan=1)
            nearest, farthest = self._depth[:, *area]
            if depth_function == GL.LESS:
                sure, possible = sure & (far < nearest), possible & (near < farthest)
            elif depth_function == GL.GREATER:
                sure, possible = sure & (near > farthest), possible & (far > nearest)
            _write(nearest, farthest, near, far, sure, possible)
        if operation == GL.REPLACE:
            _write(least_stencil, most_stencil, reference, reference, sure, possible)
        return sure, possible


def _write(
    low: np.ndarray,
    high: np.ndarray,
    new_low: np.ndarray | float,
    new_high: np.ndarray | float,
    sure: np.ndarray,
    possible: np.ndarray,
) -> None:
    if (unsure := possible & ~sure).any():
        np.minimum(low, new_low, out=low, where=unsure, casting="unsafe")
        np.maximum(high, new_high, out=high, where=unsure, casting="unsafe")
    np.copyto(low, new_low, "unsafe", sure)
    np.copyto(high, new_high, "unsafe", sure)


def _each_channel(rgba: np.ndarray) -> np.ndarray:
    return rgba.transpose(2, 0, 1)


def _slices(box: np.ndarray, within: np.ndarray) -> tuple[slice, slice]:
    x0, y0, x1, y1 = box - within[[0, 1, 0, 1]]
    return slice(y0, y1), slice(x0, x1)


def _stamp(shape: Shapes, box: np.ndarray, surface: Surface) -> _Stamp:
    if shape.kind[0] == Kind.UNDEFINED:
        no, zero = np.array(False), np.zeros((1, 1, 4), np.uint8)
        return _Stamp(no, ~no, zero, zero + 255, lambda: (no, zero))
    tiles = Tiles(shape, box[None, :2], box[3] - box[1], box[2] - box[0])
    least, most, samples = tiles.covered(surface)
    sure, possible = least[0] == samples, most[0] > 0
    low, color, high = (color[0] for color in tiles.colors())
    if tiles.kind != Kind.SMOOTH:
        return _Stamp(sure, possible, low, high, lambda: (tiles.ideal_coverage(surface)[0], color))

    # 3.12: coverage multiplies alpha, and the pixel is replaced.
    def ideal() -> tuple[np.ndarray, np.ndarray]:
        coverage = tiles.ideal_coverage(surface)[0]
        return coverage > 1e-9, np.where(_IS_ALPHA, color * coverage[..., None], color)

    return _Stamp(sure, possible, np.where(_IS_ALPHA & ~sure[..., None], 0, low), high, ideal)


def _triangle(corners: Shapes, box: np.ndarray) -> _Stamp:
    """Triangles only reveal depth and stencil, so a pixel's width is left open at their edges."""
    x, y = np.arange(box[0], box[2]) + 0.5, np.arange(box[1], box[3])[:, None] + 0.5
    start = corners.centre
    along = np.roll(start, -1, axis=0) - start
    turn = 1 if along[0, 0] * along[1, 1] >= along[0, 1] * along[1, 0] else -1
    inward = turn * along / np.maximum(np.hypot(*along.T), 1e-9)[:, None]
    depth_inside = reduce(
        np.minimum,
        (dx * (y - y0) - dy * (x - x0) for (x0, y0), (dx, dy) in zip(start, inward, strict=True)),
    )
    margin = 1 + corners.slack.max()
    return _Stamp(
        depth_inside > margin,
        depth_inside > -margin,
        corners.color_low.min(axis=0)[None, None],
        corners.color_high.max(axis=0)[None, None],
        lambda: (depth_inside > 0, corners.color.mean(axis=0)),
    )
