"""For each point that a scene got wrong, the causes that would explain it.

Some causes explain a point if the model, given them, accepts the pixels that it refused. That
is only a suspicion: reports/causes.py weighs it against the rest of the run. Nothing here looks
at which driver drew the pixels.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from glpoint.conformance.explain.effects import Effects, at_fault, effects_of, wrong_pixels_of
from glpoint.conformance.explain.formulas import FORMULAS, with_maximum
from glpoint.conformance.explain.sketch import Changes, Range, Seen, Sketch
from glpoint.conformance.judge.inspection import Inspection
from glpoint.conformance.judge.misses import Symptom
from glpoint.conformance.judge.verdict import Verdict
from glpoint.reference.shapes import Kind
from glpoint.reports.relations import OFFSET, RELATIONS, mildest, most_agreed, roundest
from glpoint.reports.results import Cause

_ROUNDS = 3
_TRIALS_A_ROUND = 10
_NEARLY_THE_BEST = 0.7  # a guess that promises less than this share of the best is not tried
_BEYOND_CHANCE = 6  # points; one cause that explains so many, and all, is not two that coincide
_LARGEST_OFFSET = 4.0
_LARGEST_CROWD = 100  # points that run into each other are judged one by one, which is slow
_PIXELS_COMPARED = 3  # in so many points, to find a formula that explains them in part

Explanation = tuple[Cause, ...]


@dataclass
class Diagnosis:
    """Keyed by the rows of the points that failed."""

    explanations: dict[int, list[Explanation]] = field(default_factory=lambda: defaultdict(list))
    bystanders: set[int] = field(default_factory=set)  # right once their neighbours are explained
    partly: dict[int, tuple[Explanation, Effects]] = field(default_factory=dict)


class _Guess(NamedTuple):
    causes: Explanation
    sketch: Sketch
    changed: tuple[np.ndarray, ...]  # for each cause, the points that it bears on
    before_shift: Sketch | None = None

    def then(self, cause: Cause, changes: Changes) -> "_Guess":
        sketch = self.sketch.changed(changes)
        changed = (*self.changed, sketch.differs(self.sketch))
        before_shift = self.sketch if cause.id == OFFSET else None
        return _Guess((*self.causes, cause), sketch, changed, before_shift)

    @property
    def is_formula(self) -> bool:
        return self.ids.isdisjoint(RELATIONS)

    @property
    def ids(self) -> frozenset[str]:
        return frozenset(cause.id for cause in self.causes)


class _Trial(NamedTuple):
    guess: _Guess
    rows: np.ndarray  # of the scene, that `again` has
    again: Inspection
    accepted: np.ndarray  # for each row of the scene


@np.errstate(all="ignore")
def diagnose(verdict: Verdict, seen: Seen, among: Collection[str] | None = None) -> Diagnosis:
    """`among` limits the relations that are measured."""
    return _Search(verdict, seen, among).run()


class _Search:
    def __init__(self, verdict: Verdict, seen: Seen, among: Collection[str] | None) -> None:
        assert verdict.inspection
        self._inspection, self._frames = verdict.inspection, verdict.observation.frames
        self._seen, self._among = seen, among
        self._failed = at_fault(verdict.inspection)
        self._subjects = self._failed.copy()  # the points that a guess is applied to
        for wrong in verdict.inspection.wrong_pixels:
            if wrong.symptom is Symptom.PIXELS:
                self._subjects[wrong.rows] = True
        self._taking_part = np.ones(len(self._failed), bool)
        if np.count_nonzero(self._failed & ~seen.is_measured) > _LARGEST_CROWD:
            self._taking_part = self._failed = self._failed & seen.is_measured
        self._trials: list[_Trial] = []
        self._diagnosis = Diagnosis()

    def run(self) -> Diagnosis:
        is_open = self._failed.copy()
        for _ in range(_ROUNDS):
            convincing = [each for each in self._search(is_open) if self._convinces(each, is_open)]
            if not convincing:
                break
            is_open &= ~max(convincing, key=lambda each: self._explains(each, is_open)).accepted
            if not is_open.any():
                break
        for trial in self._trials:
            self._record(trial)
        by_formula = [each.accepted for each in self._trials if each.guess.is_formula]
        self._explain_in_part(np.flatnonzero(self._failed & ~np.any(by_formula, axis=0)))
        return self._diagnosis

    def _search(self, is_open: np.ndarray) -> list[_Trial]:
        """One cause; if that leaves a doubt, two; if points are left still, two and a shift."""
        singles = list(self._extend(_Guess((), self._seen.real, ()), is_open))
        trials = self._try(singles, is_open)
        count = np.count_nonzero(is_open)
        explaining = [each for each in trials if self._explains(each, is_open) == count]
        if count >= _BEYOND_CHANCE and any(each.guess.is_formula for each in explaining):
            return trials
        pairs = [more for base in _bases(singles) for more in self._extend(base, is_open)]
        trials += self._try(pairs, is_open)
        by_formula = [each.accepted for each in self._trials if each.guess.is_formula]
        if (is_left := is_open & ~np.any(by_formula, axis=0)).any():
            shifted = [
                base.then(*shift)
                for base in _bases(pairs)
                if (is_left & base.changed[0] & base.changed[1]).any()
                for shift in self._shifts(base, is_left & base.changed[0] & base.changed[1])
            ]
            trials += self._try(shifted, is_left)
        return trials

    def _explains(self, trial: _Trial, is_open: np.ndarray) -> int:
        return int(np.count_nonzero(trial.accepted & is_open))

    def _convinces(self, trial: _Trial, is_open: np.ndarray) -> bool:
        """Some relation fits any one size."""
        sizes = np.unique(self._seen.real.size[trial.accepted & is_open])
        return len(sizes) >= (1 if trial.guess.is_formula else _BEYOND_CHANCE)

    def _extend(self, base: _Guess, is_open: np.ndarray) -> Iterator[_Guess]:
        """With each further cause that bears on an open point."""
        for cause, changes in self._causes(base, is_open):
            guess = base.then(cause, changes)
            if (guess.changed[-1] & is_open).any():
                yield guess

    def _causes(self, base: _Guess, is_open: np.ndarray) -> Iterator[tuple[Cause, Changes]]:
        def is_wanted(cause_id: str) -> bool:
            is_relevant = self._among is None or cause_id in self._among
            return cause_id not in base.ids and (is_relevant or cause_id not in RELATIONS)

        sketch, seen = base.sketch, self._seen
        for cause, variants in FORMULAS:
            if is_wanted(cause.id):
                yield from ((cause, changes) for changes in variants(sketch))
        sizes = seen.sizes(sketch)
        is_telling = seen.is_measured & ~sketch.is_absent & (seen.is_lit | (sizes.high > 4))
        rows = np.flatnonzero(is_open & is_telling)
        if not len(rows):
            return
        yield from self._shifts(base, is_open)
        if is_wanted("no-maximum"):
            yield from _higher_maximum(sketch, sizes, rows)
        # After a formula that makes all sizes one, any relation would only be "always that size".
        if np.ptp(sketch.size[rows]) > 0 or (sketch.size == seen.real.size)[rows].all():
            yield from (each for each in _relations(sketch, sizes, rows) if is_wanted(each[0].id))

    def _shifts(self, base: _Guess, is_open: np.ndarray) -> Iterator[tuple[Cause, Changes]]:
        seen, sketch = self._seen, base.sketch
        rows = np.flatnonzero(is_open & seen.is_measured & seen.is_lit & ~sketch.is_absent)
        if len(rows):
            yield from _offset(sketch, seen.shifts(sketch), rows)

    def _try(self, guesses: list[_Guess], is_open: np.ndarray) -> list[_Trial]:
        """Those that promise the most get a full trial."""
        seen, promising = self._seen, []
        for guess in guesses:
            bears = is_open & np.logical_and.reduce(guess.changed)
            agrees = np.count_nonzero(bears & seen.is_measured & seen.agrees_with(guess.sketch))
            unknown = np.count_nonzero(is_open & ~seen.is_measured) if bears.any() else 0
            if agrees + unknown:
                promising.append((agrees + unknown, guess))
        # A relation is fitted to the points, so it promises more than it is worth.
        promising.sort(key=lambda each: -each[0] * (1 if each[1].is_formula else _NEARLY_THE_BEST))
        trials: list[_Trial] = []
        for promise, guess in promising:
            counts = [(self._explains(each, is_open), each.guess.ids) for each in self._trials]
            if len(trials) == _TRIALS_A_ROUND:
                break
            if any(count * _NEARLY_THE_BEST > promise for count, _ in counts):
                continue
            if not any(count >= promise and ids <= guess.ids for count, ids in counts):
                trials.append(self._judge_again(guess, is_open))
                self._trials.append(trials[-1])
        return trials

    def _judge_again(self, guess: _Guess, is_open: np.ndarray) -> _Trial:
        real = self._inspection.pictures
        frames = np.unique(real.points.frame[is_open])
        rows = np.flatnonzero(np.isin(real.points.frame, frames) & self._taking_part)
        columns = {"frame": np.searchsorted(frames, real.points.frame)}
        for name, column in vars(guess.sketch.points).items():
            if column is not (right := getattr(real.points, name)):
                columns[name] = np.where(self._subjects, column.T, right.T).T
        points = replace(real.points, **columns).subset(rows)
        pictures = real.with_points(points, guess.sketch.limits)
        again = Inspection(pictures, self._frames[frames])
        # "Any picture" would explain anything, and it would excuse the neighbours too.
        was_defined = real.shapes.kind[rows] != Kind.UNDEFINED
        undefined = points.frame[(pictures.shapes.kind == Kind.UNDEFINED) & was_defined]
        accepted = np.zeros(len(self._failed), bool)
        accepted[rows] = ~at_fault(again) & ~np.isin(points.frame, undefined)
        return _Trial(guess, rows, again, accepted & self._failed)

    def _record(self, trial: _Trial) -> None:
        diagnosis, guess = self._diagnosis, trial.guess
        rows = np.flatnonzero(trial.accepted)
        bearings = np.transpose(guess.changed)[rows].tolist()
        for row, last, bears in zip(
            rows.tolist(), self._last_causes(guess, rows), bearings, strict=True
        ):
            causes = tuple(compress((*guess.causes[:-1], last), bears))
            if not causes:
                diagnosis.bystanders.add(row)
            elif causes not in diagnosis.explanations[row]:
                diagnosis.explanations[row].append(causes)

    def _last_causes(self, guess: _Guess, rows: np.ndarray) -> list[Cause]:
        """A shift gets each point's own bounds, which no other fault in the scene has narrowed."""
        cause, seen = guess.causes[-1], self._seen
        if not guess.before_shift:
            return [cause] * len(rows)
        low, high = (
            np.clip(end[rows], -_LARGEST_OFFSET, _LARGEST_OFFSET)
            for end in seen.shifts(guess.before_shift)
        )
        ends = np.round(np.hstack([low, high]), 2)
        is_known = seen.is_measured[rows] & seen.is_lit[rows] & (low <= high).all(axis=1)
        return [
            Cause(cause.id, cause.text, {"x": (x0, x1), "y": (y0, y1)}) if known else cause
            for (x0, y0, x1, y1), known in zip(ends.tolist(), is_known.tolist(), strict=True)
        ]

    def _explain_in_part(self, rows: np.ndarray) -> None:
        """A formula that puts most wrong pixels right is taken as given, and the rest is news."""
        rows = rows[self._seen.is_measured[rows]]
        best: tuple[float, _Trial, np.ndarray] | None = None
        for trial in self._trials:
            guess = trial.guess
            bears = np.logical_and.reduce(guess.changed) & self._seen.agrees_with(guess.sketch)
            left = rows[bears[rows] & ~trial.accepted[rows] & np.isin(rows, trial.rows)]
            if not len(left) or not guess.is_formula:
                continue
            sample = left[np.linspace(0, len(left) - 1, _PIXELS_COMPARED).astype(int)].tolist()
            before = sum(wrong_pixels_of(self._inspection, row) for row in sample)
            places = np.searchsorted(trial.rows, sample).tolist()
            after = sum(wrong_pixels_of(trial.again, row) for row in places)
            merit = len(left) * (1 - after / max(before, 1)) / len(guess.causes)
            if after < before and (best is None or merit > best[0]):
                best = merit, trial, left
        if best:
            _, trial, left = best
            remains = effects_of(trial.again, np.searchsorted(trial.rows, left))
            for row, effects in zip(left.tolist(), remains, strict=True):
                self._diagnosis.partly[row] = trial.guess.causes, effects


def _bases(guesses: list[_Guess]) -> list[_Guess]:
    """Those that a further cause may build on: two variants of each at most, and none measured."""
    kept: dict[frozenset[str], list[_Guess]] = defaultdict(list)
    for guess in guesses:
        if guess.is_formula and OFFSET not in guess.ids:
            kept[guess.ids].append(guess)
    return [guess for alike in kept.values() for guess in alike[:2]]


def _agreed(
    low: np.ndarray, high: np.ndarray, count: int
) -> tuple[np.ndarray, float, float] | None:
    """The values that at least half of `count` intervals hold, and which those are."""
    places = np.flatnonzero(low <= high)
    if len(places):
        places = places[most_agreed(low[places], high[places], np.ones(len(places)))]
    if 2 * len(places) < count:
        return None
    bounds = float(low[places].max()), float(high[places].min())
    return (places, round(bounds[0], 4), round(bounds[1], 4)) if np.isfinite(bounds).all() else None


def _offset(sketch: Sketch, shifts: Range, rows: np.ndarray) -> Iterator[tuple[Cause, Changes]]:
    bounds, count = {}, len(rows)
    for column, axis in enumerate("xy"):
        low = np.maximum(shifts.low[rows, column], -_LARGEST_OFFSET)
        high = np.minimum(shifts.high[rows, column], _LARGEST_OFFSET)
        if not (agreed := _agreed(low, high, count)):
            return
        rows, bounds[axis] = rows[agreed[0]], agreed[1:]
    if any(not low <= 0 <= high for low, high in bounds.values()):
        cause = Cause(id=OFFSET, text="points are shifted", bounds=bounds)
        # Sprite coordinates tell the shift more closely than the edges that gave the bounds.
        for shift in (
            [mildest(each, 0) for each in bounds.values()],
            np.mean([*bounds.values()], 1),
        ):
            yield cause, {"window": sketch.points.window + np.append(shift, 0)}


def _higher_maximum(
    sketch: Sketch, sizes: Range, rows: np.ndarray
) -> Iterator[tuple[Cause, Changes]]:
    """A variant of the formula, for a driver that has a maximum of its own."""
    rows = rows[(sizes.low > sketch.maximum)[rows] & (sizes.high < sketch.derived)[rows]]
    if len(rows) and (agreed := _agreed(sizes.low[rows], sizes.high[rows], len(rows))):
        cause = next(each.cause for each in FORMULAS if each.cause.id == "no-maximum")
        yield cause, {"limits": with_maximum(sketch.limits, roundest(agreed[1:]))}


def _relations(sketch: Sketch, sizes: Range, rows: np.ndarray) -> Iterator[tuple[Cause, Changes]]:
    size, low, high = sketch.size[rows], sizes.low[rows], sizes.high[rows]
    # At an end of the range, the clamp hides how far off the size was.
    least = np.where((low <= 1) & (high < size), -size, low)
    most = np.where((sizes.high >= sketch.maximum)[rows] & (low > size), 2 * high, high)
    values = {
        "resized": (least - size, most - size),
        "fixed-size": (low, high),
        "lower-maximum": (np.where(high < size, np.maximum(low, 1.75), np.nan), high),
        "raised-minimum": (np.where(low > size, low, np.nan), high),
        "scaled": (np.maximum(least / size, 0.1), most / size),
    }
    for name, relation in RELATIONS.items():
        if agreed := _agreed(*values[name], len(rows)):
            value = roundest(agreed[1:], relation.harmless)
            cause = Cause(id=name, text="", bounds={"value": agreed[1:]})
            yield cause, sketch.with_size(np.maximum(relation.drawn(sketch.size, value), 1e-3))
