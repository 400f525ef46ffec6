"""Accounts for every pixel of a scene's pictures.

A point that stands alone is judged as a whole shape, in its own tile. Points that overlap, or
that may fail the depth or stencil test, are judged pixel by pixel against the model's canvas. All
other pixels must be background.
"""

from dataclasses import dataclass, field

import numpy as np

from glpoint.conformance.judge import measure, tiles
from glpoint.conformance.judge.misses import Symptom
from glpoint.conformance.judge.sampled import judge_samples
from glpoint.conformance.judge.smooth import judge_discs
from glpoint.conformance.judge.squares import judge_squares
from glpoint.reference.commands import BACKGROUND
from glpoint.reference.enums import GL
from glpoint.reference.fragments import Tiles
from glpoint.reference.model import Pictures
from glpoint.reference.precision import DEPTH_ERROR
from glpoint.reference.shapes import Kind, Shapes
from glpoint.reference.table import areas, enclosing, intersect
from glpoint.reference.transform import Presence


@dataclass
class Blemish:
    """Wrong pixels of one picture that no single point answers for."""

    symptom: Symptom
    frame: int
    mask: np.ndarray
    rows: np.ndarray = field(default_factory=lambda: np.zeros(0, np.intp))


class Inspection:
    """After construction, `symptoms` has a Symptom for each vertex, and `blemishes` the rest."""

    @np.errstate(all="ignore")
    def __init__(self, pictures: Pictures, frames: np.ndarray) -> None:
        self.pictures, self.pixels = pictures, tiles.pack(frames)
        points, shapes = pictures.points, pictures.shapes
        self.windows = intersect(pictures.reach, shapes.defined)
        self.symptoms = np.zeros(len(points), np.int8)
        self.lit_boxes = np.zeros((len(points), 4), np.intp)
        self.blemishes: list[Blemish] = []

        # Past the viewport any picture goes, but not for a point that is not there at all.
        discarded = shapes.presence == Presence.DISCARDED
        self.windows[discarded] = pictures.reach[discarded]
        is_shape = shapes.kind < Kind.TRIANGLE
        seen = (points.frame >= 0) & (areas(pictures.reach) > 0) & (is_shape | ~discarded)
        self.judged = seen & is_shape & (areas(self.windows) > 0)
        owned, entangled = self._claim(np.flatnonzero(seen))
        entangled |= seen & (~is_shape | self._needs_canvas())
        self.alone = np.flatnonzero(self.judged & ~entangled)

        self._judge_alone()
        for frame in np.unique(points.frame[entangled]).tolist():
            self._judge_canvas(frame, np.flatnonzero(entangled & (points.frame == frame)))
        stray = np.greater(self.pixels != tiles.BLANK, owned, out=owned)
        failed = self.failed
        strayed = stray.reshape(len(stray), frames.shape[1] * frames.shape[2]).any(axis=1)
        for frame in sorted({*np.flatnonzero(strayed).tolist(), *points.frame[failed].tolist()}):
            self._measure(frame, stray[frame], failed)

    @property
    def failed(self) -> np.ndarray:
        return np.asarray((self.symptoms > 0) & (self.symptoms < Symptom.DISPUTED))

    def _claim(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The pixels that some vertex may touch, and the vertices that share any."""
        reach, frames = self.pictures.reach, self.pictures.points.frame
        owned = np.zeros(self.pixels.shape, bool)
        for batch, height, width in tiles.batches(rows, reach):
            corners = frames[batch], reach[batch, 1], reach[batch, 0]
            tiles.windows(owned, height, width)[corners] = True
        sharing = np.zeros(len(frames), bool)
        claimed = np.bincount(frames[rows], areas(reach[rows]), len(owned))
        for frame, total in enumerate(claimed):
            if total > np.count_nonzero(owned[frame]):
                here = rows[frames[rows] == frame]
                sharing[here] = _overlapping(reach[here], owned[frame].shape)
        return owned, sharing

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

    def _judge_alone(self) -> None:
        rows = self.alone
        for number, reading in enumerate(self.pictures.readings):
            tried = rows[reading.applies[rows]]
            if not len(tried):
                continue
            symptoms = self._judge_shapes(reading.shapes, tried)
            good = (symptoms == Symptom.NONE) | (symptoms >= Symptom.DISPUTED)
            if number == 0:
                self.symptoms[tried] = symptoms
            else:
                self.symptoms[tried[good]] = (
                    Symptom.DISPUTED if reading.disputed else symptoms[good]
                )
            rows = np.setdiff1d(rows, tried[good], assume_unique=True)

    def _judge_shapes(self, all_shapes: Shapes, rows: np.ndarray) -> np.ndarray:
        shapes = all_shapes if len(rows) == len(all_shapes) else all_shapes.take(rows)
        frames, boxes = self.pictures.points.frame[rows], self.windows[rows]
        symptoms, is_lit = np.zeros(len(rows), np.int8), np.ones(len(rows), bool)
        is_square = shapes.kind <= Kind.SPRITE
        if is_square.any():
            squares = shapes if is_square.all() else shapes.take(is_square)
            symptoms[is_square], lit = judge_squares(
                squares, self.pixels, frames[is_square], boxes[is_square]
            )
            self.lit_boxes[rows[is_square]], is_lit[is_square] = lit, areas(lit) > 0
        others = np.flatnonzero(~is_square)
        for batch, height, width in tiles.batches(others, boxes, shapes.kind[others]):
            corners = boxes[batch, :2]
            geometry = Tiles(shapes.take(batch), corners, height, width)
            tile = tiles.windows(self.pixels, height, width)[frames[batch], *corners.T[::-1]]
            if geometry.kind == Kind.SMOOTH:
                symptoms[batch] = judge_discs(geometry, tile)
            else:
                symptoms[batch] = judge_samples(geometry, tile, self.pictures.surface)
            if geometry.shapes.presence.any():
                is_lit[batch] = tiles.anywhere(tile != tiles.BLANK)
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
        wrong &= _times_claimed(reach, wrong.shape) > 0
        if wrong.any():
            self.blemishes.append(Blemish(Symptom.PIXELS, frame, wrong, rows))

    def _measure(self, frame: int, stray: np.ndarray, failed: np.ndarray) -> None:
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
            stray = stray & (_times_claimed(boxes[spills], stray.shape) == 0)
        missed = spills | failed[rows]
        if missed.any():
            lit = measure.Counter(self.pixels[frame] != tiles.BLANK)
            self.lit_boxes[rows[missed]] = measure.tighten(boxes[missed], lit)
        if stray.any():
            self.blemishes.append(Blemish(Symptom.STRAY, frame, stray))


def _times_claimed(boxes: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    changes = np.zeros((shape[0] + 1, shape[1] + 1), np.int32)
    for x, y, sign in ((0, 1, 1), (2, 3, 1), (0, 3, -1), (2, 1, -1)):
        np.add.at(changes, (boxes[:, y], boxes[:, x]), sign)
    return np.asarray(
        changes.cumsum(axis=1, dtype=np.int32).cumsum(axis=0, dtype=np.int32)[:-1, :-1]
    )


def _overlapping(boxes: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    return np.asarray(measure.Counter(_times_claimed(boxes, shape) > 1).count(boxes) > 0)
