"""Accounts for every pixel of a scene's pictures.

A point that stands alone is judged as a whole shape, in its own tile, under one reading at a time.
Points that overlap are judged pixel by pixel against what the model paints. All other pixels must
be background.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from glpoint.conformance.judge import coverage, measure, tiles
from glpoint.conformance.judge.misses import Symptom
from glpoint.conformance.judge.runs import Lit, Ruler
from glpoint.conformance.judge.sampled import judge_samples, lights_wrongly
from glpoint.conformance.judge.smooth import judge_discs
from glpoint.conformance.judge.squares import judge_squares
from glpoint.reference.disputes import Dispute
from glpoint.reference.model import Pictures, quietly
from glpoint.reference.painter import Painter, Sheet, sheets
from glpoint.reference.readings import Reading
from glpoint.reference.shapes import Kind, Shapes, Surface
from glpoint.reference.table import areas, chunks, compact, intersect
from glpoint.reference.transform import Presence


@dataclass
class WrongPixels:
    """Wrong pixels of one picture that no single point answers for."""

    symptom: Symptom
    frame: int
    mask: np.ndarray
    rows: np.ndarray = field(default_factory=lambda: np.zeros(0, np.intp))


class Inspection:
    """After construction, `symptoms` has a Symptom for each vertex, and `wrong_pixels` the rest."""

    @quietly
    def __init__(self, pictures: Pictures, frames: np.ndarray) -> None:
        self.pictures, self.pixels = pictures, tiles.pack(frames)
        self.blank = tiles.blank_of(pictures.surface)
        points, shapes, reach = pictures.points, pictures.shapes, pictures.reach
        self.windows = reach
        if (compact(shapes.defined) != compact(shapes.writable)).any():
            self.windows = intersect(reach, compact(shapes.defined).astype(reach.dtype))
        self.symptoms = np.zeros(len(points), np.int8)
        self.lit_boxes = np.zeros((len(points), 4), np.int32, order="F")
        self.wrong_pixels: list[WrongPixels] = []
        self._ruler = Ruler(self.pixels, self.blank)

        is_shape = shapes.kind < Kind.TRIANGLE
        seen = (points.frame >= 0) & (areas(reach) > 0)
        seen &= is_shape | (shapes.clipping != Presence.DISCARDED)
        self.judged = seen & is_shape
        is_alone, may_stray = self._judge_those_alone(seen)
        self.alone = np.flatnonzero(is_alone)
        if len(together := np.flatnonzero(seen & ~is_alone)):
            self._judge_together(together)
        self._give_out_strays(seen, is_alone, may_stray)

    @property
    def failed(self) -> np.ndarray:
        return _fails(self.symptoms)

    def reasons(self, row: int) -> list[str]:
        """The doubtful readings that each allow a DISPUTED point; else all that bear on it."""
        bearing = [each for each, rows in self.pictures.drawn.disputes.items() if rows[row]]
        if len(bearing) > 1:
            bearing = [each for each in bearing if row in self._enough[each]] or bearing
        return [each.value for each in bearing]

    @cached_property
    @quietly
    def _enough(self) -> dict[Dispute, set[int]]:
        drawn, found = self.pictures.drawn, {}
        for dispute, applies in drawn.disputes.items():
            rows = np.flatnonzero((self.symptoms == Symptom.DISPUTED) & applies)
            if len(rows):
                lit = self._ruler.measure(drawn.points.frame[rows], self.pictures.reach[rows])
                readings = list(drawn.readings_granting([dispute]))
                rows = rows[~_fails(self._judge_alone(readings, rows, lit)[0])]
            found[dispute] = set(rows.tolist())
        return found

    def _judge_those_alone(self, seen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Returns which points stand alone, and the pictures that may have stray pixels."""
        pictures = self.pictures
        rows = slice(None) if seen.all() else np.flatnonzero(seen)
        frames = pictures.points.frame[rows]
        lit, overlapping, lit_by_frame = self._ruler.survey(frames, pictures.reach[rows])
        is_alone = self.judged.copy()
        is_alone[rows] &= ~overlapping
        alone, places = np.flatnonzero(is_alone), np.flatnonzero(is_alone[rows])
        for part in chunks(len(alone)):
            if len(some := alone[part]):
                found = self._judge_alone(pictures.readings, some, lit.subset(places[part]))
                self.symptoms[some], self.lit_boxes[some] = found
        # A picture has no stray pixel if its points, each in a box of its own, hold all it has.
        held = np.bincount(frames, np.where(overlapping, 0, lit.count), len(self.pixels))
        return is_alone, np.flatnonzero(held != lit_by_frame)

    def _judge_alone(
        self, readings: list[Reading], rows: np.ndarray, lit: Lit
    ) -> tuple[np.ndarray, np.ndarray]:
        """Each point's symptom, and what a square lit. `lit` is what they have in their reach.

        Past the viewport a point is cut, or else drawn as it is inside (OpenGL-API issue 57).
        """
        windows, reach = self.windows[rows], self.pictures.reach[rows]
        is_square = (self.pictures.shapes.kind[rows] <= Kind.SPRITE)[:, None]
        if not (is_cut := areas(windows) < areas(reach)).any():
            return self._best_symptoms(readings, rows, lit, windows), np.where(
                is_square, lit.box, 0
            )

        inside, has_window = lit.take(np.arange(len(rows))), areas(windows) > 0
        inside.count[is_cut], inside.box[is_cut] = 0, 0
        if (cut := is_cut & has_window).any():
            part = self._ruler.measure(self.pictures.points.frame[rows[cut]], windows[cut])
            for column, values in zip(vars(inside).values(), vars(part).values(), strict=True):
                column[cut] = values
        symptoms = np.zeros(len(rows), np.int8)
        symptoms[has_window] = self._best_symptoms(
            readings, rows[has_window], inside.take(has_window), windows[has_window]
        )
        if (goes_on := (inside.count < lit.count) & ~_fails(symptoms)).any():
            symptoms[goes_on] = self._best_symptoms(
                readings, rows[goes_on], lit.take(goes_on), reach[goes_on], past_viewport=True
            )
            inside.box[goes_on] = lit.box[goes_on]
            doubtful = np.flatnonzero(goes_on & _fails(symptoms))
            symptoms[doubtful[self._is_partly_cut(readings, rows[doubtful])]] = Symptom.PARTLY_CUT
        return symptoms, np.where(is_square, inside.box, 0)

    def _is_partly_cut(self, readings: list[Reading], rows: np.ndarray) -> np.ndarray:
        """Whether all that each point has lit is right, so that only some pixels are missing."""
        frames, boxes = self.pictures.points.frame[rows], self.pictures.reach[rows]
        fits = np.zeros(len(rows), bool)
        for reading in readings:
            if len(tried := np.flatnonzero(~fits & reading.applies[rows])):
                shapes = reading.shapes_of(rows)
                wrong = shapes.presence == Presence.DISCARDED
                cutter = tiles.Cutter(self.pixels, reading.surface, shapes, frames, boxes)
                for batch, geometry, tile in cutter.in_pieces(tried):
                    wrong[batch] |= lights_wrongly(geometry, tile)
                fits[tried] = ~wrong[tried]
        return fits

    def _best_symptoms(
        self,
        readings: list[Reading],
        rows: np.ndarray,
        lit: Lit,
        boxes: np.ndarray,
        past_viewport: bool = False,
    ) -> np.ndarray:
        """The mildest that any reading gives. A failure is as the first reading has it."""
        symptoms, undecided = np.zeros(len(rows), np.int8), np.ones(len(rows), bool)
        for reading in readings:
            if reading is not readings[0]:
                undecided = _fails(symptoms) if reading.disputed else symptoms > Symptom.NONE
            if not len(tried := np.flatnonzero(undecided & reading.applies[rows])):
                continue
            shapes, frames = reading.shapes_of(rows[tried]), self.pictures.points.frame[rows[tried]]
            if past_viewport:
                shapes = replace(shapes, defined=shapes.writable)
            found = self._judge_shapes(
                shapes, reading.surface, lit.subset(tried), frames, boxes[tried]
            )
            good = ~_fails(found)
            if reading is readings[0]:
                symptoms[tried] = found
            else:
                symptoms[tried[good]] = Symptom.DISPUTED if reading.disputed else found[good]
        return symptoms

    def _judge_shapes(
        self, shapes: Shapes, surface: Surface, lit: Lit, frames: np.ndarray, boxes: np.ndarray
    ) -> np.ndarray:
        symptoms, is_lit = np.zeros(len(shapes), np.int8), lit.count > 0
        is_square = (shapes.kind <= Kind.SPRITE) & shapes.is_solid
        if len(rows := np.flatnonzero(is_square)):
            symptoms[rows] = judge_squares(
                shapes.subset(rows), lit.subset(rows), self.pixels, frames[rows], surface
            )
        if not is_square.all():
            cutter = tiles.Cutter(self.pixels, surface, shapes, frames, boxes)
            is_disc = coverage.is_readable(shapes)
            shows_alpha = coverage.shows_alpha(shapes, surface)
            for alike in (is_disc & shows_alpha, is_disc & ~shows_alpha):
                for rows, geometry, tile in cutter.whole(np.flatnonzero(alike)):
                    symptoms[rows] = judge_discs(geometry, tile)
            by_pixel = ~is_square & ~is_disc
            for rows, geometry, tile in cutter.in_pieces(np.flatnonzero(by_pixel)):
                symptoms[rows] = _worse(symptoms[rows], judge_samples(geometry, tile))
            symptoms[by_pixel & ~is_lit & (symptoms == Symptom.SHAPE)] = Symptom.MISSING
        if shapes.presence.any():
            symptoms[~is_lit & (shapes.presence != Presence.DRAWN)] = Symptom.NONE
            symptoms[is_lit & (shapes.presence == Presence.DISCARDED)] = Symptom.NOT_DISCARDED
        return symptoms

    def _judge_together(self, rows: np.ndarray) -> None:
        pictures, frame = self.pictures, self.pictures.points.frame
        undisputed = [reading for reading in pictures.readings if not reading.disputed]
        masks: dict[tuple[int, Symptom], np.ndarray] = {}
        for sheet in sheets(rows, frame, pictures.reach, pictures.whole):
            doubtful = wrong = self._outside_their_range(sheet, undisputed)
            if doubtful.any() and len(undisputed) < len(pictures.readings):
                wrong = self._outside_their_range(sheet, pictures.readings)
            x0, y0, x1, y1 = sheet.box
            for symptom, found in ((Symptom.PIXELS, wrong), (Symptom.DISPUTED, doubtful & ~wrong)):
                for picture in np.flatnonzero(tiles.anywhere(found)):
                    key = int(sheet.frames[picture]), symptom
                    if key not in masks:
                        masks[key] = np.zeros(self.pixels.shape[1:], bool)
                    masks[key][y0:y1, x0:x1] = found[picture]
        failing = sorted(masks)
        groups = _by_frame(rows, frame, np.array([number for number, _ in failing], np.intp))
        for (number, symptom), own in zip(failing, groups, strict=True):
            self.wrong_pixels.append(WrongPixels(symptom, number, masks[number, symptom], own))

    def _outside_their_range(self, sheet: Sheet, readings: list[Reading]) -> np.ndarray:
        """Of the pixels that the sheet's points can reach."""
        painter, (x0, y0, x1, y1) = Painter(sheet, readings, self.pictures.reach), sheet.box
        wrong = ~tiles.within(self.pixels[sheet.frames, y0:y1, x0:x1], *painter.bounds())
        if wrong.any():
            pictures = np.searchsorted(sheet.frames, self.pictures.points.frame[sheet.rows])
            boxes = intersect(self.pictures.reach[sheet.rows], np.array(sheet.box)) - (x0, y0) * 2
            boxes[:, 1::2] += pictures[:, None] * (y1 - y0)
            wrong &= measure.cover(boxes, (len(wrong) * (y1 - y0), x1 - x0)).reshape(wrong.shape)
        return wrong

    def _give_out_strays(
        self, seen: np.ndarray, is_alone: np.ndarray, may_stray: np.ndarray
    ) -> None:
        """Gives stray pixels to the lone points that they touch, and measures all that failed."""
        frame, reach = self.pictures.points.frame, self.pictures.reach
        failed = self.failed
        self.lit_boxes[failed] = reach[failed]  # until they are measured, where to look
        groups = _by_frame(np.flatnonzero(seen), frame, may_stray) if len(may_stray) else ()
        for number, rows in zip(may_stray.tolist(), groups, strict=True):
            stray = ~measure.cover(reach[rows], self.pixels.shape[1:])
            stray &= self.pixels[number] != self.blank
            if stray.any():
                spills = self._spill(rows[is_alone[rows]], measure.Counter(stray))
                stray &= ~measure.cover(self.lit_boxes[spills], stray.shape)
            if stray.any():
                self.wrong_pixels.append(WrongPixels(Symptom.STRAY, number, stray))
        missed = np.flatnonzero(self.failed)
        for part in chunks(len(missed)):
            if len(rows := missed[part]):
                self.lit_boxes[rows] = self._ruler.measure(frame[rows], self.lit_boxes[rows]).box

    def _spill(self, rows: np.ndarray, strays: measure.Counter) -> np.ndarray:
        """Fails, and returns, those of the rows whose reach touches stray pixels."""
        found = []
        for some in (rows[part] for part in chunks(len(rows))):
            reach = self.pictures.reach[some]
            boxes = measure.extend(reach, strays)
            spills = (boxes != reach).any(axis=1)
            self.lit_boxes[some[spills]] = boxes[spills]
            found.append(some[spills])
        rows = np.concatenate(found)
        discarded = self.pictures.shapes.presence[rows] == Presence.DISCARDED
        self.symptoms[rows] = np.where(discarded, Symptom.NOT_DISCARDED, Symptom.SHAPE)
        return rows


def _fails(symptoms: np.ndarray) -> np.ndarray:
    return np.asarray((symptoms > Symptom.NONE) & (symptoms < Symptom.DISPUTED))


def _worse(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Symptoms are numbered from the gravest."""
    both = (first > 0) & (second > 0)
    return np.asarray(np.where(both, np.minimum(first, second), np.maximum(first, second)))


def _by_frame(rows: np.ndarray, frame: np.ndarray, wanted: np.ndarray) -> Iterator[np.ndarray]:
    """Those of the rows that are in each of the wanted pictures."""
    if len(wanted):
        rows = rows[np.argsort(frame[rows], kind="stable")]
        starts, stops = (np.searchsorted(frame[rows], wanted, side) for side in ("left", "right"))
        yield from (rows[start:stop] for start, stop in zip(starts, stops, strict=True))
