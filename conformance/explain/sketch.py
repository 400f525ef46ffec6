"""A rough model of points, cheap enough to try every wrong formula on every point of a run.

It only picks the formulas that deserve a full trial, and notes the passes that contradict one.
It never decides a verdict.
"""

from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from glpoint.conformance.judge import tiles
from glpoint.conformance.judge.describe import coverage_in
from glpoint.conformance.judge.inspection import Inspection
from glpoint.conformance.judge.runs import Ruler
from glpoint.reference import size as sizing
from glpoint.reference.draws import Paint, Source, Vertices
from glpoint.reference.model import Pictures
from glpoint.reference.shapes import Kind
from glpoint.reference.table import areas
from glpoint.reference.transform import Presence

# New values for columns of Vertices; under "limits", other limits; and the "derived" size, if known
Changes = dict[str, Any]

_OF_PRESENCE = {"by_sides", "by_planes"}
_OF_SHAPE = {"smooth", "sprite", "multisample", "limits"}
_OF_SIZE = {"size", "source", "attenuation", "eye", "user_range"}
_SHOW_IN_COLOR = ("lower_left", "replaced")
_PLAINLY_NOT_ROUND = 14  # from this width the judge tells a square from a disc, however drawn
_ROUNDING = 0.002  # of the arithmetic here, in pixels


class Sketch:
    def __init__(self, real: Pictures) -> None:
        self.real, self.points, self.limits = real, real.points, real.limits
        self._find_presence()
        self._find_shapes()
        self.derived = _derived(self.points)
        self._find_widths()

    def changed(self, changes: Changes) -> "Sketch":
        """It shares every array that the changes leave as it is."""
        new, columns = copy(self), dict(changes)
        new.limits = columns.pop("limits", self.limits)
        derived = columns.pop("derived", None)
        new.points = copy(self.points)  # dataclasses.replace takes ten times as long
        vars(new.points).update(columns)
        if not _OF_PRESENCE.isdisjoint(changes):
            new._find_presence()
        if not _OF_SHAPE.isdisjoint(changes):
            new._find_shapes()
        if not _OF_SIZE.isdisjoint(changes):
            new.derived = _derived(new.points) if derived is None else derived
        if new.derived is not self.derived or new.is_aliased is not self.is_aliased:
            new._find_widths()
        return new

    def _find_presence(self) -> None:
        points, real = self.points, self.real.points
        absent = self.real.shapes.presence == Presence.DISCARDED
        if points.by_sides is not real.by_sides:
            absent &= points.by_sides == real.by_sides
        self.is_absent: np.ndarray = absent | (points.by_planes == Presence.DISCARDED)

    def _find_shapes(self) -> None:
        points, limits = self.points, self.limits
        self.is_sampled: np.ndarray = points.multisample & (self.real.surface.samples > 0)
        self.is_round: np.ndarray = ~points.sprite & (points.smooth | self.is_sampled)
        self.is_soft: np.ndarray = self.is_round | self.is_sampled  # its rim is partly covered
        self.is_aliased: np.ndarray = ~(points.sprite | self.is_soft)
        ranges = np.array([limits.aliased_sizes, limits.smooth_sizes, sizing.sprite_sizes(limits)])
        which = np.where(points.sprite, 2, np.where(self.is_round, 1, 0))
        self.minimum, self.maximum = ranges[:, 1].take(which), ranges[:, 3].take(which)

    def _find_widths(self) -> None:
        self.size: np.ndarray = np.minimum(np.maximum(self.derived, self.minimum), self.maximum)
        self.width = np.where(self.is_aliased, np.maximum(np.rint(self.size), 1), self.size)

    @property
    def is_attenuated(self) -> np.ndarray:
        a, b, c = self.points.attenuation.T
        return np.asarray((self.points.source <= Source.ARRAY) & ((a != 1) | (b != 0) | (c != 0)))

    def with_size(self, size: np.ndarray) -> Changes:
        """Makes `size` the derived size, as a shader's is."""
        return {"size": size, "derived": size, "source": np.full(len(size), int(Source.SHADER))}

    def differs_in_color(self, other: "Sketch") -> np.ndarray:
        differs = np.zeros(len(self.size), bool)
        for name in _SHOW_IN_COLOR:
            if (ours := getattr(self.points, name)) is not (theirs := getattr(other.points, name)):
                differs |= ours != theirs
        return differs

    def is_repainted(self, other: "Sketch") -> np.ndarray:
        if self.points.color is other.points.color:
            return np.zeros(len(self.size), bool)
        return np.asarray((self.points.color != other.points.color).any(axis=1))

    def differs(self, other: "Sketch") -> np.ndarray:
        """Which points the two may draw differently."""
        differs = np.abs(self.width - other.width) > _ROUNDING
        differs |= (self.is_round != other.is_round) | (self.is_sampled != other.is_sampled)
        differs |= (self.is_absent != other.is_absent) | self.is_repainted(other)
        differs |= (self.points.window[:, :2] != other.points.window[:, :2]).any(axis=1)
        differs |= self.points.window_error[:, 0] > other.points.window_error[:, 0]
        recolored = self.differs_in_color(other) | (self.points.sprite != other.points.sprite)
        return np.asarray(differs | (recolored & (self.points.paint > 0)))


def _derived(points: Vertices) -> np.ndarray:
    is_fixed_function = points.source <= Source.ARRAY
    if not is_fixed_function.any():
        return points.size
    a, b, c = points.attenuation.T
    if points.attenuation[:, 1:].any():
        squared = np.einsum("ni,ni->n", points.eye[:, :3], points.eye[:, :3])
        a = a + b * np.sqrt(squared) + c * squared
    low, high = points.user_range.T
    bounded = np.minimum(np.maximum(points.size / np.sqrt(a), low), high)
    return np.where(is_fixed_function, bounded, points.size)


class Range(NamedTuple):
    low: np.ndarray
    high: np.ndarray

    def holds(self, values: np.ndarray) -> np.ndarray:
        return np.asarray((self.low <= values) & (values <= self.high))


@dataclass
class Seen:
    """What the driver drew for each point that can be told apart from the others."""

    real: Sketch
    is_measured: np.ndarray
    boxes: np.ndarray
    area: np.ndarray  # of those that failed, the sum of the coverage; else NaN
    centroid: np.ndarray
    coordinates: np.ndarray  # of sprites that failed, the mean s and t; else NaN

    @classmethod
    def of(cls, inspection: Inspection) -> "Seen":
        pictures, count = inspection.pictures, len(inspection.symptoms)
        is_measured = np.zeros(count, bool)
        is_measured[inspection.alone] = True
        is_measured &= ~pictures.shapes.discards
        real = Sketch(pictures)
        nothing = np.full((5, count), np.nan)
        seen = cls(
            real, is_measured, inspection.lit_boxes, nothing[0], nothing[1:3].T, nothing[3:].T
        )
        if len(failed := np.flatnonzero(inspection.failed & seen.is_lit)):
            seen._measure(inspection, failed)
        return seen

    def _measure(self, inspection: Inspection, rows: np.ndarray) -> None:
        pictures = inspection.pictures
        frames = pictures.points.frame
        # Neighbours that run into each other are measured as one, which says nothing of either.
        lit = np.flatnonzero(self.is_lit)
        _, merged, _ = Ruler(inspection.pixels, inspection.blank).survey(
            frames[lit], self.boxes[lit]
        )
        self.is_measured[lit[merged]] = False
        shapes = pictures.shapes
        for row in rows[self.is_measured[rows]].tolist():
            x0, y0, x1, y1 = self.boxes[row].tolist()
            if self.real.is_soft[row] or pictures.surface.samples:
                self._weigh(row, coverage_in(inspection, row, (x0, y0, x1, y1)))
            elif shapes.coordinates[row] not in (0, Paint.MIPMAP) and not shapes.blends[row]:
                tile = tiles.unpack(inspection.pixels[frames[row], y0:y1, x0:x1])
                self.coordinates[row] = tile[..., :2].mean(axis=(0, 1)) / 255

    def _weigh(self, row: int, coverage: np.ndarray) -> None:
        x0, y0, x1, y1 = self.boxes[row].tolist()
        columns, lines = coverage.sum(axis=0), coverage.sum(axis=1)
        area = self.area[row] = columns.sum()
        moments = columns @ np.arange(x0, x1), lines @ np.arange(y0, y1)
        self.centroid[row] = np.array(moments) / area + 0.5

    @cached_property
    def is_lit(self) -> np.ndarray:
        return np.asarray(areas(self.boxes) > 0)

    @cached_property
    def _edges(self) -> tuple[Range, Range]:
        """Where a square that lights those pixels starts and stops, in x and y."""
        start, stop, defined = self.boxes[:, :2], self.boxes[:, 2:], self.real.real.shapes.defined
        slack = 0.5 + _ROUNDING + self.real.real.shapes.slack
        return (
            Range(np.where(start <= defined[:, :2], -np.inf, start - slack), start + slack),
            Range(stop - slack, np.where(stop >= defined[:, 2:], np.inf, stop + slack)),
        )

    @cached_property
    def is_whole(self) -> np.ndarray:
        start, stop = self._edges
        is_finite = np.isfinite(stop.high - start.low)
        return np.asarray(is_finite[:, 0] & is_finite[:, 1] & self.is_lit)

    @cached_property
    def step(self) -> np.ndarray:
        """How far the allowed widths are from the ideal one."""
        shapes = self.real.real.shapes
        step = np.maximum(shapes.most - shapes.width, shapes.width - shapes.least)
        return np.where(self.real.is_aliased, 0, step) + _ROUNDING

    def widths(self, sketch: Sketch) -> Range:
        """Those that give these pixels, for the shape and the centre that `sketch` has."""
        (start, stop), centre = self._edges, sketch.points.window[:, :2]
        low = 2 * np.maximum(centre - start.high, stop.low - centre)
        high = 2 * np.minimum(centre - start.low, stop.high - centre)
        low, high = np.maximum(low[:, 0], low[:, 1]), np.minimum(high[:, 0], high[:, 1])
        if sketch.points.window_error is not self.real.points.window_error:
            play = 2 * (sketch.points.window_error - self.real.points.window_error)[:, 0]
            low, high = low - play, high + play
        if sketch.is_soft.any():
            rim = np.where(sketch.is_sampled, 1.0, 2.5)
            low = np.where(sketch.is_soft, low - rim, low)
            high = np.where(sketch.is_soft, high + rim, high)
            across = np.sqrt(np.where(sketch.is_round, 4 / np.pi, 1) * self.area)
            error = np.where(sketch.is_sampled, 0.4, np.where(across < 8, 1.5, 0.8))
            by_area = sketch.is_soft & self.is_whole & np.isfinite(across)
            low = np.where(by_area, np.maximum(low, across - error), low)
            high = np.where(by_area, np.minimum(high, across + error), high)
        if not self.is_lit.all():
            # A point past an edge lights nothing if it is too small to reach back.
            box = self.real.real.shapes.defined
            beyond = np.maximum(box[:, :2] - centre, centre - box[:, 2:]).max(axis=1)
            low = np.where(self.is_lit, low, 0)
            high = np.where(self.is_lit, high, 2 * np.maximum(beyond, 0) + 1)
        return Range(low - self.step, high + self.step)

    def sizes(self, sketch: Sketch, widths: Range | None = None) -> Range:
        """The same, before an aliased point's size is rounded."""
        low, high = widths or self.widths(sketch)
        rounded = np.ceil(low) - 0.5 - _ROUNDING, np.floor(high) + 0.5 + _ROUNDING
        return Range(*np.where(sketch.is_aliased, rounded, (low, high)))

    def shifts(self, sketch: Sketch) -> Range:
        """Those that give these pixels, for the shape and the width that `sketch` has."""
        (start, stop), centre = self._edges, sketch.points.window[:, :2]
        half = sketch.width[:, None] / 2
        play = self.step[:, None] / 2
        if sketch.is_soft.any():
            play = (
                play + np.where(sketch.is_soft, np.where(sketch.is_sampled, 0.5, 1.25), 0)[:, None]
            )
        low = np.maximum(start.low + half, stop.low - half) - centre - play
        high = np.minimum(start.high + half, stop.high - half) - centre + play
        by_centroid = (sketch.is_soft & self.is_whole & np.isfinite(self.area))[:, None]
        if by_centroid.any():
            error = (
                np.where(sketch.is_sampled, 0.13, 0.25)[:, None] + 0.5 / np.maximum(half, 1) ** 2
            )
            low = np.where(by_centroid, np.maximum(low, self.centroid - centre - error), low)
            high = np.where(by_centroid, np.minimum(high, self.centroid - centre + error), high)
        if (shows := np.isfinite(self.coordinates)).any():
            # They are a half at the centre, and grow by 1 over the width.
            upward = np.column_stack(
                [np.ones(len(half)), np.where(sketch.points.lower_left, 1, -1)]
            )
            middle = (self.boxes[:, :2] + self.boxes[:, 2:]) / 2
            shift = middle - (self.coordinates - 0.5) * 2 * half * upward - centre
            error = 0.06 + half / 128
            shows &= (low - error <= shift) & (shift <= high + error)
            low = np.where(shows, np.maximum(low, shift - error), low)
            high = np.where(shows, np.minimum(high, shift + error), high)
        return Range(low, high)

    def agrees_with(self, sketch: Sketch) -> np.ndarray:
        """For points that failed: whether `sketch` has their size and place."""
        drawn = (
            self.sizes(sketch).holds(np.maximum(sketch.size, sketch.width - 0.5))
            & ~sketch.is_absent
        )
        return np.asarray(drawn | (sketch.is_absent & ~self.is_lit))


class Passes:
    """What the points that passed say against causes. A doubt counts as saying nothing."""

    def __init__(self, inspection: Inspection, seen: Seen) -> None:
        self._seen, real, pictures = seen, seen.real, inspection.pictures
        shapes = pictures.shapes
        is_clear = seen.is_measured & (inspection.symptoms == 0)
        for reading in pictures.readings[1:]:
            if not reading.disputed:
                is_clear &= ~reading.applies
        self._is_painted = bool(real.points.paint.any())
        self._is_absent = is_clear & real.is_absent
        # The box of a soft point that passed is not measured. It is about what the model said.
        is_clear = is_clear & shapes.is_solid
        is_soft = is_clear & (shapes.kind > Kind.SPRITE) & (shapes.presence == Presence.DRAWN)
        half, centre = real.width[:, None] / 2 + 2, shapes.centre
        inside = (centre - half >= shapes.defined[:, :2]) & (centre + half <= shapes.defined[:, 2:])
        self.is_inside = inside[:, 0] & inside[:, 1]
        is_soft &= self.is_inside
        is_square = is_clear & seen.is_lit & (shapes.kind <= Kind.SPRITE)
        self._is_drawn = is_square | is_soft
        # The judge lets a smooth point be a pixel off, and a small one two (precision.py).
        play = np.where(real.is_sampled, 0.9, np.where(real.width >= 8, 1.4, 3.0))
        play = np.where(is_soft, play + seen.step + 2 * shapes.slack[:, 0], np.inf)

        def room(measured: Range, middle: np.ndarray, soft_play: np.ndarray) -> Range:
            return Range(
                np.where(is_square, np.minimum(measured.low - middle, 0), -soft_play),
                np.where(is_square, np.maximum(measured.high - middle, 0), soft_play),
            )

        widths = seen.widths(real)
        self._widths = room(widths, real.width, play)
        sizes = room(seen.sizes(real, widths), real.size, play)
        shifts = seen.shifts(real)
        shift_play = np.where(real.width >= 16, play / 3, play)
        x, y = (
            room(Range(*(end[:, n] for end in shifts)), np.zeros(1), shift_play) for n in (0, 1)
        )
        # Near an end of the range, the clamp may have put a wrong size right.
        low = np.where(real.size <= np.maximum(real.minimum, 1), -np.inf, sizes.low)
        high = np.where(real.size >= real.maximum - 2, np.inf, sizes.high)
        self.low = np.column_stack([low, x.low, y.low])
        self.high = np.column_stack([high, x.high, y.high])

    def contradict(self, sketch: Sketch) -> np.ndarray:
        real = self._seen.real
        change = sketch.width - real.width
        wrong = (change < self._widths.low) | (change > self._widths.high)
        if sketch.is_round is not real.is_round:
            wrong |= (sketch.is_round != real.is_round) & (real.width >= _PLAINLY_NOT_ROUND)
        if sketch.is_sampled is not real.is_sampled:
            edge = (real.points.window[:, 0] + real.width / 2) % 1
            wrong |= (sketch.is_sampled != real.is_sampled) & (np.abs(edge - 0.5) < 0.3)
        if self._is_painted:
            shows = (real.real.shapes.coordinates > 0) & (real.width >= 4)
            wrong |= sketch.differs_in_color(real) & shows
        wrong = (wrong | sketch.is_repainted(real)) & self._is_drawn
        if sketch.is_absent is not real.is_absent:
            wrong |= sketch.is_absent & self._is_drawn
            defined, centre = real.real.shapes.defined, real.points.window[:, :2]
            beyond = np.maximum(defined[:, :2] - centre, centre - defined[:, 2:]).max(axis=1)
            wrong |= self._is_absent & ~sketch.is_absent & (beyond < real.width / 2 - 2)
        return np.asarray(wrong)
