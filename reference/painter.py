"""Paints points and triangles in order, keeping the range that each pixel may hold.

This is the general way to a picture: it follows overlap, blending, and the stencil and depth tests
(GL 2.1 4.1.5 and 4.1.6). It cannot say that a shape must be whole. With several samples, a pixel's
range holds for each of them, and so for any mix of them.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from glpoint.reference import channels, presence
from glpoint.reference.channels import ALPHA, ANY_VALUE, Bounds, Color, choose, exactly, hull
from glpoint.reference.draws import Vertices
from glpoint.reference.enums import GL
from glpoint.reference.fragments import Tiles, batches
from glpoint.reference.readings import Reading
from glpoint.reference.shapes import Kind, Shapes
from glpoint.reference.state import Box
from glpoint.reference.table import Table, areas, compact, enclosing, intersect, picked
from glpoint.reference.transform import Presence

_PIXELS_A_SHEET = 1 << 18
_FRAGMENTS_AT_ONCE = 1 << 17
_PIXELS_WORTH_A_TURN = 1 << 11  # listing so many fragments takes as long as painting them apart
_YES, _NO = np.array(True), np.array(False)


class Sheet(NamedTuple):
    """The same box of some pictures, and the rows of the vertex table that reach into it."""

    frames: np.ndarray
    box: Box
    rows: np.ndarray


def sheets(rows: np.ndarray, frame: np.ndarray, reach: np.ndarray, box: Box) -> Iterator[Sheet]:
    """Cuts what `rows` reach within `box` into pieces that are quick and small to paint."""
    boxes = intersect(reach[rows], np.array(box, reach.dtype))
    order = np.flatnonzero(areas(boxes) > 0)
    if not len(order):
        return
    order = order[np.argsort(frame[rows[order]], kind="stable")]
    rows, boxes = rows[order], boxes[order]
    frames, starts = np.unique(frame[rows], return_index=True)
    starts = np.append(starts, len(rows))
    together = max(1, _PIXELS_A_SHEET // int(areas(np.array(enclosing(boxes)))))
    for first in range(0, len(frames), together):
        own = slice(starts[first], starts[min(first + together, len(frames))])
        x0, y0, x1, y1 = enclosing(boxes[own])
        bottoms, tops = boxes[own, 1].copy(), boxes[own, 3].copy()
        for low, high in pairwise([*range(y0, y1, max(1, _PIXELS_A_SHEET // (x1 - x0))), y1]):
            if len(inside := rows[own][(bottoms < high) & (tops > low)]):
                yield Sheet(frames[first : first + together], (x0, low, x1, high), inside)


class _Stamp(NamedTuple):
    """Primitives over their tiles. In the ideal picture, `sure` is the share of samples."""

    sure: np.ndarray
    possible: np.ndarray
    source: Color


@dataclass(frozen=True, eq=False)
class _Fragments(Table):
    pixel: np.ndarray  # in the sheet
    owner: np.ndarray  # among the rows being painted
    sure: np.ndarray
    color: np.ndarray  # the row of the table of source colours


@dataclass(frozen=True, eq=False)
class _Sources(Table):
    low: np.ndarray
    high: np.ndarray


class _Scattered(NamedTuple):
    """Distinct pixels of a sheet."""

    places: np.ndarray

    def read(self, plane: np.ndarray) -> np.ndarray:
        return plane.reshape(-1).take(self.places)

    def write(self, plane: np.ndarray, values: Any, where: np.ndarray) -> None:
        if not where.all():
            values = np.where(where, values, self.read(plane))
        plane.reshape(-1)[self.places] = values


class _Block(NamedTuple):
    """A box of one of a sheet's pictures."""

    area: tuple[slice, slice, slice]

    def read(self, plane: np.ndarray) -> np.ndarray:
        return plane[self.area]

    def write(self, plane: np.ndarray, values: Any, where: np.ndarray) -> None:
        np.copyto(plane[self.area], values, "unsafe", where)


class _Layer(NamedTuple):
    """At most one fragment for each of some pixels."""

    pixels: _Scattered | _Block
    owner: np.ndarray  # among the rows being painted; one for each fragment, or one for all
    stamp: _Stamp

    def held(self, buffer: np.ndarray) -> Bounds:
        return Bounds(*map(self.pixels.read, buffer))

    def update(self, buffer: np.ndarray, new: Bounds, sure: np.ndarray, where: np.ndarray) -> None:
        """Where a fragment is not sure, the old value stays possible."""
        if not where.any():
            return
        if (where & ~sure).any():
            new = choose(sure, new, hull(new, self.held(buffer)))
        for plane, values in zip(buffer, new, strict=True):
            self.pixels.write(plane, values, where)


class Painter:
    """Paints one sheet under the union of some readings, or else the `ideal` picture of it.

    Small primitives are painted many at a time, as lists of fragments, and large ones one by one.
    """

    def __init__(
        self, sheet: Sheet, readings: list[Reading], reach: np.ndarray, ideal: bool = False
    ) -> None:
        self._sheet, self._readings, self._ideal = sheet, readings, ideal
        self._points, self._surface = readings[0].drawn.points, readings[0].surface
        x0, y0, x1, y1 = sheet.box
        self._shape = (len(sheet.frames), y1 - y0, x1 - x0)
        # The least and the most of each
        self._color = np.empty((4, 2, *self._shape), np.float32)
        self._color.reshape(4, -1)[:] = np.array(self._surface.background)[:, None]
        self._depth = np.ones((2, *self._shape), np.float32)
        self._stencil = np.zeros((2, *self._shape), np.uint8)
        self.passed = np.zeros((2, len(sheet.rows)))  # pixels, for each of the sheet's rows

        boxes = intersect(reach[sheet.rows], np.array(sheet.box, reach.dtype))
        is_large = areas(boxes) >= _PIXELS_WORTH_A_TURN
        turns = np.cumsum(areas(boxes), dtype=np.int64) // _FRAGMENTS_AT_ONCE
        ends = np.flatnonzero((np.diff(turns) > 0) | is_large[:-1] | is_large[1:]) + 1
        for start, stop in pairwise([0, *ends.tolist(), len(boxes)]):
            self.passed[:, start:stop] = self._paint(sheet.rows[start:stop], boxes[start:stop])

    def bounds(self) -> tuple[np.ndarray, np.ndarray]:
        """The least and the most RGBA bytes, as (frames, height, width, 4)."""
        if self._ideal:
            picture = channels.stacked(list(np.rint(self._color[:, 0].clip(0, 255))), np.uint8)
            return picture, picture
        return channels.as_read([Bounds(*channel) for channel in self._color])

    def _paint(self, rows: np.ndarray, boxes: np.ndarray) -> np.ndarray:
        """Returns the least and the most pixels that pass, for each row."""
        points, shapes = self._points.view(rows), self._readings[0].shapes.view(rows)
        tests = compact(points.depth_function).any() or compact(points.stencil)[:, 0].any()
        depth = self._depths(rows, points, shapes) if tests else None
        passed = np.zeros((2, len(rows)))
        if len(rows) == 1:
            layers = self._block(rows, boxes, shapes)
        else:
            fragments, sources = self._fragments(rows, boxes, shapes)
            in_order = tests or compact(shapes.blends).any()
            if not tests:
                passed[0] = np.bincount(fragments.owner, fragments.sure >= 1, len(rows))
                passed[1] = np.bincount(fragments.owner, minlength=len(rows))
            layers = _layers(fragments, sources, skip_covered=not in_order)

        for layer in layers:
            if depth:
                layer = self._tested(layer, points, depth)
            for total, kept in zip(
                passed, (layer.stamp.sure >= 1, layer.stamp.possible), strict=True
            ):
                if len(rows) == 1:
                    total += np.count_nonzero(kept)
                elif tests:
                    np.add.at(total, layer.owner[kept], 1.0)
            self._write(layer, shapes)
        return np.asarray(passed * shapes.landings)

    def _block(self, rows: np.ndarray, boxes: np.ndarray, shapes: Shapes) -> Iterator[_Layer]:
        """Of a single row, which may draw nothing."""
        picture = int(np.searchsorted(self._sheet.frames, self._points.frame[rows[0]]))
        x0, y0, x1, y1 = (boxes[0] - self._sheet.box[:2] * 2).tolist()
        pixels = _Block((slice(picture, picture + 1), slice(y0, y1), slice(x0, x1)))
        for owners, stamp, xs, ys in self._stamps(rows, boxes, shapes):
            yield _Layer(pixels, owners, self._cut(stamp, xs, ys, boxes, shapes.defined))

    def _cut(
        self, stamp: _Stamp, xs: np.ndarray, ys: np.ndarray, boxes: np.ndarray, defined: np.ndarray
    ) -> _Stamp:
        """To its boxes. Past the viewport, a point may be cut too."""
        possible = stamp.possible & _in_boxes(xs, ys, boxes)
        in_viewport = _in_boxes(xs, ys, defined)
        if self._ideal:
            return stamp._replace(possible=possible & in_viewport)
        return stamp._replace(sure=stamp.sure & in_viewport, possible=possible)

    def _depths(self, rows: np.ndarray, points: Vertices, shapes: Shapes) -> Bounds:
        near, far = presence.depth_bounds(points)
        for owner in np.flatnonzero(shapes.kind == Kind.TRIANGLE):
            corners = self._readings[0].drawn.corners_of(rows[owner])
            least, most = presence.depth_bounds(self._points.take(corners))
            near[owner], far[owner] = least.min(), most.max()
        if self._ideal:
            return exactly(((near + far) / 2).astype(np.float32))
        return Bounds(near, far)

    def _fragments(
        self, rows: np.ndarray, boxes: np.ndarray, shapes: Shapes
    ) -> tuple[_Fragments, _Sources]:
        """And their colours, of which a primitive mostly has only one."""
        x0, y0, _, _ = self._sheet.box
        _, height, width = self._shape
        pictures = np.searchsorted(self._sheet.frames, self._points.frame[rows])
        origins = (pictures * height - y0) * width - x0
        none = np.zeros(0, np.intp)
        fragments = [_Fragments(none, none, np.zeros(0, np.float32), none)]
        sources = [_Sources(*np.zeros((2, 0, 4), np.float32))]
        for owners, stamp, xs, ys in self._stamps(rows, boxes, shapes):
            sure, where, _ = self._cut(stamp, xs, ys, boxes[owners], shapes.defined[owners])
            low, high = (
                channels.stacked([*ends], np.float32) for ends in zip(*stamp.source, strict=True)
            )
            shape = np.broadcast_shapes(low.shape, high.shape, (len(owners), 1, 1, 4))
            low, high = (np.broadcast_to(end, shape).reshape(-1, 4) for end in (low, high))
            colors = sum(map(len, sources)) + np.arange(len(low)).reshape(shape[:3])
            sources.append(_Sources(low, high))

            pixel = origins[owners, None, None] + ys[:, :, None] * width + xs[:, None, :]
            columns = pixel, owners[:, None, None], sure.astype(np.float32), colors
            fragments.append(
                _Fragments(*(np.broadcast_to(each, where.shape)[where] for each in columns))
            )
        return _Fragments.end_to_end(fragments), _Sources.end_to_end(sources)

    def _stamps(
        self, rows: np.ndarray, boxes: np.ndarray, shapes: Shapes
    ) -> Iterator[tuple[np.ndarray, _Stamp, np.ndarray, np.ndarray]]:
        """With each: which of the rows it is of, and the columns and rows of their tiles."""
        others = [
            (reading.shapes_of(rows), reading.surface)
            for reading in self._readings[1:]
            if not self._ideal and reading.applies[rows].any()
        ]
        options = [(shapes, self._surface), *others]
        drawn = np.any([each.clipping != Presence.DISCARDED for each, _ in options], axis=0)
        points = np.flatnonzero(drawn & (shapes.kind < Kind.TRIANGLE))
        for owners in batches(points, boxes, shapes.kind[points]):
            corners = boxes[owners, :2]
            width, height = (boxes[owners, 2:] - corners).max(axis=0).tolist()
            tiles = [Tiles(each.view(owners), corners, height, width, on) for each, on in options]
            stamp = _ideal_point(tiles[0]) if self._ideal else reduce(_either, map(_point, tiles))
            yield owners, stamp, tiles[0].columns, tiles[0].rows

        for owner in np.flatnonzero(drawn & (shapes.kind >= Kind.TRIANGLE)).tolist():
            x0, y0, x1, y1 = boxes[owner].tolist()
            xs, ys = np.arange(x0, x1)[None], np.arange(y0, y1)[None]
            if shapes.kind[owner] == Kind.UNDEFINED:
                if not self._ideal:
                    yield np.array([owner]), _Stamp(_NO, _YES, [ANY_VALUE] * 4), xs, ys
                continue
            corners = self._readings[0].drawn.corners_of(rows[owner])
            if corners[0] == rows[owner]:
                stamp = _triangle(self._readings[0].shapes_of(corners), xs, ys, self._ideal)
                yield np.array([owner]), stamp, xs, ys

    def _tested(self, layer: _Layer, points: Vertices, depths: Bounds) -> _Layer:
        """What passes the stencil and depth tests. This makes the writes that follow them."""
        share, possible, _ = layer.stamp
        function, reference, operation = picked(points.stencil, layer.owner).T
        least, most = layer.held(self._stencil)
        equal = (least == reference) & (most == reference)
        unequal = (least > reference) | (most < reference)
        wants_equal, wants_unequal = function == GL.EQUAL, function == GL.NOTEQUAL
        sure = (share >= 1) & (equal | ~wants_equal) & (unequal | ~wants_unequal)
        possible = possible & ~(wants_equal & unequal) & ~(wants_unequal & equal)

        depth_function = picked(points.depth_function, layer.owner)
        depth = Bounds(depths.low[layer.owner], depths.high[layer.owner])
        nearest, farthest = layer.held(self._depth)
        less, greater = depth_function == GL.LESS, depth_function == GL.GREATER
        sure &= (~less | (depth.high < nearest)) & (~greater | (depth.low > farthest))
        possible &= (~less | (depth.low < farthest)) & (~greater | (depth.high > nearest))

        writes = possible & (share >= 0.5) if self._ideal else possible
        settles = writes if self._ideal else sure
        layer.update(self._depth, depth, settles, writes & (depth_function > 0))
        replaces = writes & (function > 0) & (operation == GL.REPLACE)
        layer.update(self._stencil, exactly(reference), settles, replaces)
        stamp = layer.stamp._replace(sure=share if self._ideal else sure, possible=possible)
        return layer._replace(stamp=stamp)

    def _write(self, layer: _Layer, shapes: Shapes) -> None:
        share, possible, source = layer.stamp
        operations, layout = shapes.operations_at(layer.owner), self._surface.format
        if self._ideal:
            planes = self._color[:, 0]
            before = [layer.pixels.read(plane) for plane in planes]
            behind = before if operations.blends.any() else [0.0] * 4
            after = operations.land_ideally([each.low for each in source], behind, layout)
            is_mixed = (possible & (share < 1)).any()
            for plane, was, now in zip(planes, before, after, strict=True):
                layer.pixels.write(plane, was + (now - was) * share if is_mixed else now, possible)
            return
        old = list(map(layer.held, self._color)) if operations.blends.any() else []
        undefined, sure = picked(shapes.kind, layer.owner) == Kind.UNDEFINED, share >= 1
        for channel, new in enumerate(operations.land(source, old, layout)):
            if undefined.any():
                new = choose(undefined, channels.stored(ANY_VALUE, layout, channel), new)
            layer.update(self._color[channel], new, sure, possible)


def _layers(fragments: _Fragments, sources: _Sources, skip_covered: bool) -> Iterator[_Layer]:
    """The first fragment of every pixel, then the second of those that have one, and so on."""
    if not len(fragments):
        return
    keys = fragments.pixel * (int(fragments.owner.max()) + 1) + fragments.owner
    order = np.argsort(keys, kind="stable")  # which is quick on runs that rise, as these do
    starts = np.flatnonzero(np.diff(fragments.pixel[order], prepend=-1))
    stops = np.append(starts[1:], len(order))
    if skip_covered:  # nothing shows of what came before a sure fragment
        sure_places = np.where(fragments.sure[order] >= 1, np.arange(len(order)), 0)
        starts = np.maximum(starts, np.maximum.reduceat(sure_places, starts))
    while len(starts):
        part = fragments.take(order[starts])
        source = channels.split(
            *(end.take(part.color, axis=0) for end in (sources.low, sources.high))
        )
        stamp = _Stamp(part.sure, np.ones(len(part), bool), source)
        yield _Layer(_Scattered(part.pixel), part.owner, stamp)
        more = starts + 1 < stops
        starts, stops = starts[more] + 1, stops[more]


def _in_boxes(xs: np.ndarray, ys: np.ndarray, boxes: np.ndarray) -> np.ndarray:
    across = (xs >= boxes[:, 0, None]) & (xs < boxes[:, 2, None])
    up = (ys >= boxes[:, 1, None]) & (ys < boxes[:, 3, None])
    return np.asarray(across[:, None, :] & up[:, :, None])


def _point(tiles: Tiles) -> _Stamp:
    least, most, samples = tiles.covered
    clipping = tiles.shapes.clipping[:, None, None]
    sure = (least == samples) & (clipping == Presence.DRAWN)
    return _Stamp(sure, (most > 0) & (clipping != Presence.DISCARDED), tiles.source)


def _ideal_point(tiles: Tiles) -> _Stamp:
    share, color = tiles.ideal()
    return _Stamp(share, share > 0, list(map(exactly, color)))


def _either(first: _Stamp, second: _Stamp) -> _Stamp:
    source = list(map(hull, first.source, second.source))
    return _Stamp(first.sure & second.sure, first.possible | second.possible, source)


def _triangle(corners: Shapes, xs: np.ndarray, ys: np.ndarray, ideal: bool) -> _Stamp:
    """Triangles only reveal depth and stencil, so a pixel's width is left open at their edges."""
    x, y = xs[:, None, :] + 0.5, ys[:, :, None] + 0.5
    start = corners.centre
    along = np.roll(start, -1, axis=0) - start
    turn = 1 if along[0, 0] * along[1, 1] >= along[0, 1] * along[1, 0] else -1
    inward = turn * along / np.maximum(np.hypot(*along.T), 1e-9)[:, None]
    depth_inside = reduce(
        np.minimum,
        (dx * (y - y0) - dy * (x - x0) for (x0, y0), (dx, dy) in zip(start, inward, strict=True)),
    )
    operations = corners.view(slice(1)).operations(2)
    if ideal:
        color = corners.color.mean(axis=0)
        share = np.where(depth_inside > 0, operations.ideal_share(color[ALPHA]), 0)
        return _Stamp(share, share > 0, list(map(exactly, color)))
    source = channels.split(corners.source_low.min(axis=0), corners.source_high.max(axis=0))
    sure, possible = operations.passes_alpha(source[ALPHA])
    sure = sure & (corners.clipping[0] == Presence.DRAWN) & ~corners.discards[0]
    margin = 1 + corners.slack.max()
    return _Stamp(sure & (depth_inside > margin), possible & (depth_inside > -margin), source)
