"""The allowed ways to draw some points. A point must follow one of them as a whole."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from enum import Enum, Flag, auto
from functools import cached_property
from typing import Any

import numpy as np

from glpoint.reference import channels, paints, precision, presence, size
from glpoint.reference.channels import ALPHA, Bounds
from glpoint.reference.disputes import Dispute, blends, disputes, is_sampled
from glpoint.reference.draws import Paint, Role, Source, Vertices
from glpoint.reference.limits import Limits
from glpoint.reference.operations import Operations
from glpoint.reference.shapes import Kind, Outlines, Shapes, Surface
from glpoint.reference.table import ROWS_AT_ONCE, chunks, compact, intersect, spread
from glpoint.reference.transform import Presence

Rows = np.ndarray | slice
_NO_FADE = np.ones((1, 3))


class Waiver(Flag):
    """Demands that cases about other things leave out, so that one fault does not fail them all."""

    NONE = 0
    EXACT_COLOR = auto()
    SMALL_DISCS = auto()


class Fade(Enum):
    NONE = auto()
    CLAMPED = auto()  # by the size after the implementation's clamp
    UNCLAMPED = auto()


class Drawn:
    """Points in a context and on a surface, with what all readings of them share."""

    def __init__(self, points: Vertices, limits: Limits, surface: Surface, waived: Waiver) -> None:
        self.points, self.limits, self.surface, self.waived = points, limits, surface, waived
        self.clipping, self.unplaced = presence.clipping(points, limits)
        self.disputes: dict[Dispute, np.ndarray] = {}
        if len(points) <= ROWS_AT_ONCE:
            self.disputes = disputes(points, limits, surface)
            return
        for rows in chunks(len(points)):
            for dispute, applies in disputes(points.view(rows), limits, surface).items():
                self.disputes.setdefault(dispute, np.zeros(len(points), bool))[rows] = applies

    def corners_of(self, row: int) -> np.ndarray:
        """The three rows of the triangle that has a corner in `row`."""
        first = int(np.searchsorted(self._corners, row)) // 3 * 3
        return self._corners[first : first + 3]

    @cached_property
    def _corners(self) -> np.ndarray:
        return np.flatnonzero(self.points.role != Role.POINT)

    def readings(self) -> list["Reading"]:
        """The first is the ideal, and applies to all the points. The disputed ones come last."""
        found = list(self.readings_granting(()))
        if self.disputes:
            found += self.readings_granting(self.disputes)
        return found

    def readings_granting(self, granted: Collection[Dispute]) -> Iterator["Reading"]:
        points, limits = self.points, self.limits
        applies = spread(not granted, len(points))
        for dispute in granted:
            applies = applies | self.disputes[dispute]
        found = [Reading(self, applies, frozenset(granted))]

        def also(where: np.ndarray, originals: list[Reading], **choice: Any) -> None:
            if where.any():
                found.extend(
                    [replace(each, applies=each.applies & where, **choice) for each in originals]
                )

        also(size.depends_on_w(points), found, divides_by_w=False)
        also(paints.may_take_base_level(points, limits), found, takes_base_level=True)
        unfaded = list(found)
        also(self._may_fade(lenient=bool(granted)), unfaded, fade=Fade.CLAMPED)
        if Dispute.FADE_UNCLAMPED in granted:
            also(self.disputes[Dispute.FADE_UNCLAMPED], unfaded, fade=Fade.UNCLAMPED)
        return (reading for reading in found if reading is found[0] or reading.applies.any())

    def _may_fade(self, lenient: bool) -> np.ndarray:
        points, limits = self.points, self.limits
        can_fade = is_sampled(points, self.surface) & limits.has("point_parameters")
        if not can_fade.any():
            return np.asarray(can_fade)
        below = []
        for part in map(points.view, chunks(len(points))):
            least = size.clamped(size.derived(part, limits), part.sprite, limits, lenient)[0]
            below.append((least < part.threshold) | size.depends_on_w(part))
        return np.asarray(can_fade & np.concatenate(below))


@dataclass(eq=False)
class Reading:
    """One way to draw the points in `applies`. For the others it repeats an earlier reading."""

    drawn: Drawn
    applies: np.ndarray
    granted: frozenset[Dispute]
    divides_by_w: bool = True
    takes_base_level: bool = False
    fade: Fade = Fade.NONE

    @property
    def disputed(self) -> bool:
        return bool(self.granted)

    @property
    def surface(self) -> Surface:
        if Dispute.OTHER_POSITIONS in self.granted:
            return self.drawn.surface._replace(positions=())
        return self.drawn.surface

    @cached_property
    def shapes(self) -> Shapes:
        """Of all the points. The judge seldom needs any but the first reading's."""
        count = len(self.drawn.points)
        if count <= ROWS_AT_ONCE:
            return self._shapes(slice(None))
        return Shapes.joined(map(self._shapes, chunks(count)), count)

    def shapes_of(self, rows: np.ndarray) -> Shapes:
        if len(rows) == len(self.applies) and (rows[1:] > rows[:-1]).all():
            return self.shapes
        return self.shapes.view(rows) if "shapes" in vars(self) else self._shapes(rows)

    def outlines_of(self, rows: Rows) -> Outlines:
        return self._outlines(self.drawn.points.view(rows), rows)

    def _grants(self, dispute: Dispute, rows: Rows) -> np.ndarray:
        if dispute in self.granted:
            return np.asarray(self.drawn.disputes[dispute][rows])
        return np.zeros(1, bool)

    @property
    def _is_lenient(self) -> bool:
        return not self.granted.isdisjoint((Dispute.UNKNOWN_STEP, Dispute.FEWER_SPRITE_WIDTHS))

    def _derived(self, points: Vertices) -> np.ndarray:
        """A size that one reading leaves undefined is so in all."""
        limits = self.drawn.limits
        derived = size.derived(points, limits)
        if size.depends_on_w(points).any():
            other = size.derived(size.undivided(points), limits)
            undefined = np.isnan(derived + other)
            derived = np.where(undefined, np.nan, derived if self.divides_by_w else other)
        if (sampled := is_sampled(points, self.surface)).any():
            derived[:, sampled & np.isnan(points.threshold)] = np.nan
        return derived

    def _faded(self, points: Vertices, derived: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Equations 3.1 and 3.2: the size, and the factor of alpha."""
        if self.fade is Fade.NONE:
            return derived, spread(_NO_FADE, len(points))
        limits = self.drawn.limits
        if self.fade is Fade.CLAMPED:
            measured = size.clamped(derived, points.sprite, limits, self._is_lenient)
        else:
            measured = derived
        fades = is_sampled(points, self.surface) & (measured[0] < points.threshold)
        factor = np.where(fades, size.fade(measured, points, limits), 1)
        return np.where(fades, size.widen(points.threshold, 1, limits), derived), factor.T

    def _widths(
        self, points: Vertices, rows: Rows, derived: np.ndarray, aliased: np.ndarray
    ) -> np.ndarray:
        limits = self.drawn.limits
        if (clamps := self._grants(Dispute.CLAMP_UNDER_PROGRAM, rows)).any():
            derived = _hull(derived, size.user_clamp(derived, points, limits), clamps)
        if Dispute.EIGHTHS in self.granted:
            derived = size.in_steps(derived, precision.ASSUMED_FINE_STEP)
        if aliased.all():
            return size.aliased_width(derived, limits)
        width = size.unrounded_width(derived, points.sprite, limits, self._is_lenient)
        if aliased.any():
            width = np.where(aliased, size.aliased_width(derived, limits), width)
        if (past_range := self._grants(Dispute.PAST_CORE_RANGE, rows)).any():
            width = _hull(width, derived, past_range)
        return width

    def _outlines(self, points: Vertices, rows: Rows) -> Outlines:
        drawn = self.drawn
        sampled, sprite = is_sampled(points, drawn.surface), compact(points.sprite)
        unsampled = np.where(compact(points.smooth), Kind.SMOOTH, Kind.ALIASED)
        kind = np.where(
            sampled,
            np.where(sprite, Kind.SAMPLED_SQUARE, Kind.SAMPLED_DISC),
            np.where(sprite, Kind.SPRITE, unsampled),
        )
        derived, fade = self._faded(points, self._derived(points))
        least, width, most = self._widths(points, rows, derived, kind == Kind.ALIASED)

        slack = points.window_error[:, :2] + drawn.limits.subpixel
        if not self.granted.isdisjoint((Dispute.OVERHANG, Dispute.OTHER_POSITIONS)):
            slack += np.where(sampled, precision.SAMPLE_OVERHANG, 0)[:, None]

        filled = compact(points.role) == Role.FILLED
        undefined = drawn.unplaced[rows] | (np.isnan(derived[1]) & ~filled)
        clipping = drawn.clipping[rows]
        if Dispute.KEPT_PAST_SIDE in drawn.disputes:
            granted = Dispute.KEPT_PAST_SIDE in self.granted
            kept = drawn.disputes[Dispute.KEPT_PAST_SIDE][rows] & (granted | undefined)
            clipping = np.where(kept, np.int8(Presence.EITHER), clipping)
        kind = np.where(filled, Kind.TRIANGLE, kind)
        kind = np.where(undefined & (clipping != Presence.DISCARDED), Kind.UNDEFINED, kind)
        centre = points.window[:, :2]
        return Outlines(
            kind.astype(np.int8), clipping, centre, slack, least, width, most, fade, points.writable
        )

    def _operations(self, points: Vertices, rows: Rows, kind: np.ndarray) -> Operations:
        drawn, layout = self.drawn, self.drawn.surface.format
        source_factor, destination_factor = compact(points.blend).T
        # GL 4.6 17.3.7 has a switch, and ES 3.2 15.1.6 none.
        encodes = (compact(points.srgb_switch) | (not drawn.limits.has("desktop"))) & layout.is_srgb
        exact = np.zeros(1, bool)
        has_bytes = layout.bits[0] == 8 and not drawn.surface.samples
        if has_bytes and Waiver.EXACT_COLOR not in drawn.waived:  # 2.14.9
            is_altered = points.shaded | points.lit | points.fogged | blends(points) | encodes
            is_given = (points.source <= Source.ARRAY) & (points.paint == Paint.COLOR)
            exact = is_given & ~is_altered & (kind <= Kind.SPRITE)
        coarse = self._grants(Dispute.COARSE_ALPHA, rows)
        levels = np.where(coarse, 2**precision.LEAST_ALPHA_BITS - 1, channels.BYTE_LEVELS)
        return Operations(
            to_coverage=compact(points.alpha_to_coverage) & is_sampled(points, drawn.surface),
            alpha_function=compact(points.alpha_function),
            alpha_reference=compact(points.alpha_reference) * 255,
            alpha_levels=levels.astype(np.float32),
            unclamped=np.array([layout.is_float]),
            blends=blends(points),
            source_factor=source_factor,
            destination_factor=destination_factor,
            landings=presence.landings(points),
            encodes=encodes,
            exact=exact,
        )

    def _sources(self, points: Vertices, outlines: Outlines) -> tuple[np.ndarray, ...]:
        """The ideal, least and most RGBA of each point's fragments."""
        if self.fade is Fade.NONE and not compact(points.paint).any():
            return (compact(points.color).astype(np.float32),) * 3
        limits, base_level = self.drawn.limits, np.zeros(1, bool)
        if self.takes_base_level:
            base_level = paints.may_take_base_level(points, limits)
        width = np.stack([outlines.least, outlines.width, outlines.most])
        ideal, source = paints.flat_colors(points, width, limits, base_level)
        least_fade, fade, most_fade = compact(outlines.fade).T
        ideal[ALPHA] = ideal[ALPHA] * fade
        source[ALPHA] = paints.faded(source[ALPHA], Bounds(least_fade, most_fade))
        colors = (ideal, *zip(*source, strict=True))
        return tuple(np.atleast_2d(channels.stacked(each, np.float32)) for each in colors)

    def _shapes(self, rows: Rows) -> Shapes:
        drawn, surface = self.drawn, self.drawn.surface
        points = drawn.points.view(rows)
        outlines = self._outlines(points, rows)
        operations = self._operations(points, rows, outlines.kind)

        color, source_low, source_high = self._sources(points, outlines)
        low, high = operations.alone(source_low, source_high, surface)
        may_vanish = ((low <= surface.background) & (high >= surface.background)).all(axis=-1)
        all_pass, some_pass = operations.passes_alpha(
            Bounds(source_low[:, ALPHA], source_high[:, ALPHA])
        )
        # A smooth point's rim has less alpha than its middle.
        hidden = ~some_pass & (outlines.kind != Kind.SMOOTH)
        by_tests = np.where(hidden, Presence.DISCARDED, presence.tests_on_cleared(points))
        discards = compact(points.discards)
        waives_discs = Waiver.SMALL_DISCS in drawn.waived
        columns = {
            **vars(operations),
            "defined": intersect(compact(points.viewport), compact(points.writable)),
            "color": color,
            "source_low": source_low,
            "source_high": source_high,
            "coordinates": paints.shown_coordinates(points),
            # 3.2.1: with samples, anywhere in the pixel, even while GL_MULTISAMPLE is off
            "coordinate_slack": 0.5 if surface.samples else 0.0,
            # GLSL ES 1.00 7.2, which every later ES takes too
            "place_error": precision.MEDIUM_PRECISION_ERROR if drawn.limits.api == "gles2" else 0.0,
            "lower_left": points.lower_left,
            "discards": discards,
            "untouched_coverage": 1.0 if waives_discs else precision.MOST_UNTOUCHED_COVERAGE,
            "presence": np.maximum(outlines.clipping, by_tests).astype(np.int8),
            "color_low": low,
            "color_high": high,
            "is_solid": (all_pass | hidden) & ~discards & ~may_vanish,
        }
        count = len(points)
        return Shapes(
            **vars(outlines), **{name: spread(values, count) for name, values in columns.items()}
        )


def _hull(first: np.ndarray, second: np.ndarray, where: np.ndarray) -> np.ndarray:
    both = np.stack([np.minimum(first[0], second[0]), first[1], np.maximum(first[2], second[2])])
    return np.where(where, both, first)
