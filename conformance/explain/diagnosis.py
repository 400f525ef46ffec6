"""Names the wrong formulas that explain a scene's misses.

A formula explains them if the model, given that formula, accepts the pixels that it refused.
Nothing here looks at which driver drew them.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from glpoint.conformance.explain.formulas import FORMULAS, unclamped, with_maximum
from glpoint.conformance.judge.inspection import Inspection
from glpoint.conformance.judge.misses import Miss, Symptom
from glpoint.conformance.judge.verdict import Verdict
from glpoint.reference import square
from glpoint.reference.draws import Vertices
from glpoint.reference.limits import Limits
from glpoint.reference.model import Pictures
from glpoint.reference.shapes import Kind
from glpoint.reference.table import areas, intersect
from glpoint.reports.results import Cause

_EXPLAINABLE = {
    Symptom.SHAPE,
    Symptom.MISSING,
    Symptom.NOT_DISCARDED,
    Symptom.COLOR,
    Symptom.COORDINATES,
    Symptom.PIXELS,
}
_FIRST_LOOK = 12  # points that a formula must get roughly right before it gets a full trial
_LARGEST_OFFSET = 4.0


class _Guess(NamedTuple):
    cause: Cause
    points: Vertices
    limits: Limits
    everywhere: bool = False  # it has free values, so it must also suit the points that passed


@np.errstate(all="ignore")
def diagnose(
    verdict: Verdict, misses: list[Miss], among: Collection[str] | None = None
) -> list[Cause]:
    """`misses` are all those of one symptom. `among` limits the causes tried."""
    inspection, symptom = verdict.inspection, misses[0].symptom
    if inspection is None or symptom not in _EXPLAINABLE:
        return []
    frames = inspection.pictures.points.frame
    if symptom is Symptom.PIXELS:
        missed = np.concatenate([patch.rows for patch in inspection.wrong_pixels])
    else:
        missed = np.flatnonzero(inspection.symptoms == symptom)
    causes: dict[str, Cause] = {}
    for guess in _guesses(inspection, missed, among):
        if guess.cause.id in causes:
            continue
        if symptom is not Symptom.PIXELS and not _is_plausible(inspection, guess, missed):
            continue
        involved = np.unique(frames[missed])
        stages = [involved[:1], involved[1:]] if len(involved) > 1 else [involved]
        if all(_accepts(verdict, inspection, guess, missed, stage) for stage in stages):
            causes[guess.cause.id] = guess.cause
    return list(causes.values())


def _guesses(
    inspection: Inspection, missed: np.ndarray, among: Collection[str] | None
) -> Iterator[_Guess]:
    points, limits = inspection.pictures.points, inspection.pictures.limits
    is_sampled = inspection.pictures.surface.samples > 0
    points = replace(points, multisample=points.multisample & is_sampled)
    for formula in FORMULAS:
        if among is not None and formula.id not in among:
            continue
        if formula.needs_samples and not is_sampled:
            continue
        for changes in formula.changes(points, limits):
            changed = _changed_rows(points, changes)
            shown = np.count_nonzero(changed[missed] & (areas(inspection.lit_boxes[missed]) > 0))
            is_common = shown >= formula.least_share * np.count_nonzero(changed)
            if changed[missed].any() and (is_common or not len(inspection.alone)):
                cause = Cause(id=formula.id, text=formula.text)
                yield _Guess(cause, replace(points, **changes), limits)
    for guess in (*_other_maximum(inspection, missed), *_offset(inspection, missed)):
        if among is None or guess.cause.id in among:
            yield guess


def _changed_rows(points: Vertices, changes: dict[str, np.ndarray]) -> np.ndarray:
    differences = [new != getattr(points, name) for name, new in changes.items()]
    return np.asarray(np.column_stack(differences).any(axis=1))


def _other_maximum(inspection: Inspection, missed: np.ndarray) -> Iterator[_Guess]:
    points, limits = inspection.pictures.points, inspection.pictures.limits
    boxes, widths = inspection.lit_boxes[missed], inspection.pictures.shapes.width[missed]
    measured = (boxes[:, 2:] - boxes[:, :2]).max(axis=1)
    if (points.size[missed] > widths + 0.5).all():
        cause = Cause(id="no-maximum", text="the advertised maximum size is not enforced")
        yield _Guess(cause, points, unclamped(limits))
        smooth = inspection.pictures.shapes.kind[missed] == Kind.SMOOTH
        if smooth.all() and limits.aliased_range:
            text = "smooth points are squares, and are not kept to their advertised range"
            sprites = replace(points, sprite=points.sprite | points.smooth)
            yield _Guess(Cause(id="no-smoothing-or-range", text=text), sprites, limits)
    widest = float(measured.max())
    is_lower = (widths > widest).all()
    is_higher = (widths < widest).all() and (points.size[missed] > widest + 1).any()
    if widest >= 1 and measured.min() >= widest - 1 and (is_lower or is_higher):
        way = "lower" if is_lower else "higher"
        text = f"the real maximum size is {way} than the advertised one"
        cause = Cause(id=f"{way}-maximum", text=text, bounds={"maximum": (widest, widest)})
        yield _Guess(cause, points, with_maximum(limits, widest), everywhere=True)


def _offset(inspection: Inspection, missed: np.ndarray) -> Iterator[_Guess]:
    """Each edge of each whole square says where its centre can have been."""
    pictures = inspection.pictures
    shapes, rows = pictures.shapes, inspection.alone
    boxes = inspection.lit_boxes[rows]
    inside = (boxes[:, :2] > shapes.defined[rows, :2]) & (boxes[:, 2:] < shapes.defined[rows, 2:])
    usable = inside.all(axis=1) & (areas(boxes) > 0)
    is_square = shapes.kind[rows] <= Kind.SPRITE
    if (usable & is_square).any():
        rows, boxes = rows[usable & is_square], boxes[usable & is_square]
        least, most, play = shapes.least[rows, None] / 2, shapes.most[rows, None] / 2, 0.5
        low = np.maximum(boxes[:, :2] + least, boxes[:, 2:] - most) - play
        high = np.minimum(boxes[:, :2] + most, boxes[:, 2:] - least) + play
    else:  # the box of a disc says less
        rows = np.intersect1d(rows[usable], missed)
        middle = (inspection.lit_boxes[rows, :2] + inspection.lit_boxes[rows, 2:]) / 2
        low, high = middle - 0.6, middle + 0.6
    if not len(rows):
        return
    centre, slack = shapes.centre[rows], shapes.slack[rows]
    low, high = (low - centre - slack).max(axis=0), (high - centre + slack).min(axis=0)
    if (low <= high).all() and np.abs([low, high]).max() <= _LARGEST_OFFSET:
        bounds = {
            axis: (round(float(low[n]), 3), round(float(high[n]), 3)) for n, axis in enumerate("xy")
        }
        window = pictures.points.window + np.append((low + high) / 2, 0)
        cause = Cause(id="offset", text="points are shifted by a constant offset", bounds=bounds)
        yield _Guess(cause, replace(pictures.points, window=window), pictures.limits, True)


def _is_plausible(inspection: Inspection, guess: _Guess, missed: np.ndarray) -> bool:
    rows = missed[:: -(-len(missed) // _FIRST_LOOK)]
    real = inspection.pictures
    sample = guess.points.take(rows)
    sample = replace(sample, role=np.zeros_like(sample.role))
    pictures = Pictures(sample, guess.limits, real.surface, real.whole)
    shapes, boxes = pictures.shapes, inspection.lit_boxes[rows]
    fits = areas(intersect(boxes, pictures.reach)) == areas(boxes)
    is_lit_square = (shapes.kind <= Kind.SPRITE) & (areas(boxes) > 0)
    fits &= ~is_lit_square | square.allows_box(shapes, boxes)
    # Neighbours that run into each other are measured as one, which says nothing of either.
    merged = _meets_another(inspection, rows, boxes)
    merged |= _meets_another(inspection, rows, pictures.reach)
    same_size = np.abs(shapes.width - real.shapes.width[rows]) < 0.5
    return bool((fits | merged).all() and (fits | ~same_size).any())


def _meets_another(inspection: Inspection, rows: np.ndarray, boxes: np.ndarray) -> np.ndarray:
    """For each row, whether its box overlaps what some other point of its picture lit."""
    frames, lit = inspection.pictures.points.frame, inspection.lit_boxes
    others = np.flatnonzero(np.isin(frames, frames[rows]))
    meets = areas(intersect(lit[others], boxes[:, None])) > 0
    meets &= (frames[others] == frames[rows, None]) & (others != rows[:, None])
    return np.asarray(meets.any(axis=1))


def _accepts(
    verdict: Verdict, inspection: Inspection, guess: _Guess, missed: np.ndarray, frames: np.ndarray
) -> bool:
    real = inspection.pictures
    rows = np.flatnonzero(np.isin(real.points.frame, frames))
    points, was_missed = guess.points.take(rows), np.isin(rows, missed)
    if not guess.everywhere:
        keeps = ~(was_missed | inspection.failed[rows])
        for name, column in vars(points).items():
            column[keeps] = getattr(real.points, name)[rows[keeps]]
    points = replace(points, frame=np.searchsorted(frames, points.frame))
    pictures = Pictures(points, guess.limits, real.surface, real.whole)
    if (pictures.shapes.kind == Kind.UNDEFINED).any():
        return False  # "any picture" would explain anything
    pictures.readings = [reading for reading in pictures.readings if not reading.disputed]
    again = Inspection(pictures, verdict.observation.frames[frames])
    # Stray pixels may remain from another fault, but the formula must not leave new ones.
    strays = {
        each.frame: each.mask for each in inspection.wrong_pixels if each.symptom is Symptom.STRAY
    }
    for patch in again.wrong_pixels:
        before = strays.get(int(frames[patch.frame]), np.False_)
        if patch.symptom is Symptom.PIXELS or (patch.mask & ~before).any():
            return False
    must_pass = was_missed | (guess.everywhere & (inspection.symptoms[rows] == Symptom.NONE))
    return not (again.failed & must_pass).any()
