"""Accounts for every pixel of a scene's pictures.

A point that stands alone is judged as a whole shape, in its own tile. Points that overlap, or
that may fail the depth or stencil test, are judged pixel by pixel against the model's canvas. All
other pixels must be background.
"""

from dataclasses import dataclass, field

import numpy as np

from glpoint.conformance.judge import measure, tiles
from glpoint.conformance.judge.misses import Symptom
from glpoint.conformance.judge.runs import BoxRows, Lit, Runs
from glpoint.conformance.judge.sampled import judge_samples
from glpoint.conformance.judge.smooth import judge_discs
from glpoint.conformance.judge.squares import judge_squares
from glpoint.reference.commands import BACKGROUND
from glpoint.reference.enums import GL
from glpoint.reference.model import Pictures
from glpoint.reference.precision import DEPTH_ERROR
from glpoint.reference.shapes import Kind, Shapes
from glpoint.reference.table import areas, enclosing, intersect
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

    @np.errstate(all="ignore")
    def __init__(self, pictures: Pictures, frames: np.ndarray) -> None:
        self.pictures, self.pixels = pictures, tiles.pack(frames)
        points, shapes = pictures.points, pictures.shapes
        self.windows = intersect(pictures.reach, shapes.defined)
        self.symptoms = np.zeros(len(points), np.int8)
        self.lit_boxes = np.zeros((len(points), 4), np.intp)
        self.wrong_pixels: list[WrongPixels] = []

        # Past the viewport any picture goes, but not for a point that is not there at all.
        discarded = shapes.presence == Presence.DISCARDED
        self.windows[discarded] = pictures.reach[discarded]
        is_shape = shapes.kind < Kind.TRIANGLE
        seen = (points.frame >= 0) & (areas(pictures.reach) > 0) & (is_shape | ~discarded)
        self.judged = seen & is_shape & (areas(self.windows) > 0)
        runs, rows = Runs(self.pixels), np.flatnonzero(seen)
        reach = BoxRows(points.frame[rows], pictures.reach[rows], self.pixels.shape)
        lit, overlapping = runs.measure(reach), reach.overlapping()
        entangled = seen & (~is_shape | self._needs_canvas())
        entangled[rows] |= overlapping
        is_alone = self.judged & ~entangled
        self.alone = np.flatnonzero(is_alone)

        # A picture has no stray pixel if its points, each in a box of its own, hold all it has.
        held = np.bincount(points.frame[rows], np.where(overlapping, 0, lit.count), len(frames))
        if (self.windows[rows] != pictures.reach[rows]).any():
            alone = self.alone
            lit = runs.measure(BoxRows(points.frame[alone], self.windows[alone], self.pixels.shape))
        elif len(self.alone) < len(rows):
            lit = lit.take(is_alone[rows])
        self._judge_alone(lit)
        for frame in sorted(set(points.frame[entangled].tolist())):
            self._judge_canvas(frame, np.flatnonzero(entangled & (points.frame == frame)))
        failed, may_stray = self.failed, held != runs.lit_by_frame
        for frame in sorted({*np.flatnonzero(may_stray).tolist(), *points.frame[failed].tolist()}):
            stray = np.zeros(self.pixels.shape[1:], bool)
            if may_stray[frame]:
                boxes = pictures.reach[seen & (points.frame == frame)]
                stray = (self.pixels[frame] != tiles.BLANK) & ~measure.cover(boxes, stray.shape)
            self._measure(frame, stray, failed, runs)

    @property
    def failed(self) -> np.ndarray:
        return np.asarray((self.symptoms > 0) & (self.symptoms < Symptom.DISPUTED))

    def _needs_canvas(self) -> np.ndarray:
        points = self.pictures.points
        # Alone, a point meets only the cleared depth, and passes GL_LESS unless it is at the back.
        depth = points.window[:, 2] + points.window_error[:, 2] + DEPTH_ERROR
        passes = (points.depth_function == 0) | ((points.depth_function == GL.LESS) & (depth < 1))
        needs = ~passes | (points.stencil[:, 0] > 0)
        for shapes, applies, _ in self.pictures.readings:
            like_background = (shapes.color_low <= BACKGROUND) & (shapes.color_high >= BACKGROUND)
            needs |= applies & like_background.all(axis=1)
        return np.asarray(needs)

    def _judge_alone(self, lit: Lit) -> None:
        """`lit` is what each of them has in its window."""
        is_square = self.pictures.shapes.kind[self.alone] <= Kind.SPRITE
        self.lit_boxes[self.alone] = np.where(is_square[:, None], lit.box, 0)
        undecided = np.ones(len(self.alone), bool)
        for number, reading in enumerate(self.pictures.readings):
            tried = np.flatnonzero(undecided & reading.applies[self.alone])
            if not len(tried):
                continue
            rows = self.alone[tried]
            symptoms = self._judge_shapes(reading.shapes.subset(rows), rows, lit.subset(tried))
            good = (symptoms == 0) | (symptoms >= Symptom.DISPUTED)
            if number == 0:
                self.symptoms[rows] = symptoms
            else:
                self.symptoms[rows[good]] = Symptom.DISPUTED if reading.disputed else symptoms[good]
            undecided[tried[good]] = False

    def _judge_shapes(self, shapes: Shapes, rows: np.ndarray, lit: Lit) -> np.ndarray:
        frames, boxes = self.pictures.points.frame[rows], self.windows[rows]
        symptoms = np.zeros(len(rows), np.int8)
        is_square = shapes.kind <= Kind.SPRITE
        squares, others = np.flatnonzero(is_square), np.flatnonzero(~is_square)
        if len(squares):
            symptoms[squares] = judge_squares(
                shapes.subset(squares), lit.subset(squares), self.pixels, frames[squares]
            )
        for batch in tiles.batches(others, boxes, shapes.kind[others]):
            geometry, tile = tiles.cut(self.pixels, shapes.take(batch), frames[batch], boxes[batch])
            if geometry.kind == Kind.SMOOTH:
                symptoms[batch] = judge_discs(geometry, tile)
            else:
                symptoms[batch] = judge_samples(geometry, tile, self.pictures.surface)
        if shapes.presence.any():
            is_lit = lit.count > 0
            symptoms[~is_lit & (shapes.presence != Presence.DRAWN)] = Symptom.NONE
            symptoms[is_lit & (shapes.presence == Presence.DISCARDED)] = Symptom.NOT_DISCARDED
        return symptoms

    def _judge_canvas(self, frame: int, rows: np.ndarray) -> None:
        reach = self.pictures.reach[rows]
        x0, y0, x1, y1 = enclosing(reach)
        canvas = self.pictures.paint(rows, (x0, y0, x1, y1))
        wrong = np.zeros(self.pixels.shape[1:], bool)
        wrong[y0:y1, x0:x1] = ~tiles.within(
            self.pixels[frame, y0:y1, x0:x1], canvas.low, canvas.high
        )
        if wrong.any():
            wrong &= measure.cover(reach, wrong.shape)
        if wrong.any():
            self.wrong_pixels.append(WrongPixels(Symptom.PIXELS, frame, wrong, rows))

    def _measure(self, frame: int, stray: np.ndarray, failed: np.ndarray, runs: Runs) -> None:
        """Gives stray pixels to the points that they touch, and measures all that missed."""
        rows = self.alone[self.pictures.points.frame[self.alone] == frame]
        boxes = self.pictures.reach[rows]
        spills = np.zeros(len(rows), bool)
        if stray.any():
            strays = measure.Counter(stray)
            extended = measure.extend(boxes, strays)
            spills, boxes = (extended != boxes).any(axis=1), extended
            discarded = self.pictures.shapes.presence[rows] == Presence.DISCARDED
            self.symptoms[rows[spills]] = np.where(discarded, Symptom.NOT_DISCARDED, Symptom.SHAPE)[
                spills
            ]
            stray = stray & ~measure.cover(boxes[spills], stray.shape)
        missed = spills | failed[rows]
        if missed.any():
            frames = np.full(np.count_nonzero(missed), frame)
            lit = runs.measure(BoxRows(frames, boxes[missed], self.pixels.shape))
            self.lit_boxes[rows[missed]] = lit.box
        if stray.any():
            self.wrong_pixels.append(WrongPixels(Symptom.STRAY, frame, stray))
