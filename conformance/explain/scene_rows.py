"""The rows that one judged scene gives: its points and calls, passed or failed."""

from collections import Counter
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import msgspec
import numpy as np

from glpoint.conformance.explain import conditions
from glpoint.conformance.explain.conditions import HUGE
from glpoint.conformance.explain.diagnosis import Diagnosis, diagnose
from glpoint.conformance.explain.effects import (
    Effects,
    at_fault,
    effects_of,
    effects_of_call,
    effects_of_symptom,
    plain_triangles,
)
from glpoint.conformance.explain.formulas import FORMULAS
from glpoint.conformance.explain.sketch import Passes, Seen, Sketch
from glpoint.conformance.judge.inspection import Inspection
from glpoint.conformance.judge.misses import Miss, Symptom
from glpoint.conformance.judge.verdict import Verdict
from glpoint.conformance.suite import combined
from glpoint.reference.enums import Constant
from glpoint.reference.language import DRAWS, QUERIES
from glpoint.reference.shapes import Kind
from glpoint.reports.evidence import PASS
from glpoint.reports.results import Cause, Failure

_MOST_POINTS = 50_000  # of a scene; a larger one gets rows only for the misses that it describes
_PASSIVE = DRAWS | QUERIES
_OF_NO_ONE = (Symptom.ERROR, Symptom.VALUE, Symptom.STRAY, Symptom.PIXELS)  # of no one point


class FailedRow(NamedTuple):
    """A miss, or a point that is wrong along with one, and what the table says of it."""

    miss: Miss
    misses: int
    failure: Failure
    suspect: tuple[str, ...] = ()  # the causes that explain it, and the most of its neighbours


class Store:
    """A case's passes, and the conditions and causes that its rows refer to by number."""

    def __init__(self) -> None:
        self.conditions: dict[tuple[tuple[str, str], ...], int] = {}
        self.causes: list[Cause] = []
        self.passes: list[np.ndarray] = []
        self._places: dict[bytes, int] = {}

    def place_of(self, condition: conditions.Condition) -> int:
        return self.conditions.setdefault(tuple(condition.items()), len(self.conditions))

    def places_of(self, causes: tuple[Cause, ...]) -> tuple[int, ...]:
        places = []
        for cause in causes:
            places.append(self._places.setdefault(msgspec.json.encode(cause), len(self.causes)))
            if places[-1] == len(self.causes):
                self.causes.append(cause)
        return tuple(places)


class SceneRows:
    """Those that passed go to the store at once."""

    @np.errstate(all="ignore")
    def __init__(self, store: Store, verdict: Verdict) -> None:
        self._store, self._verdict = store, verdict
        self._moments = conditions.moments(verdict.expectation)
        self._misses = verdict.failures
        self._surroundings: dict[frozenset[str], int] = {}
        self._refused = [
            miss.command
            for miss in self._misses
            if miss.symptom is Symptom.ERROR and miss.command not in verdict.expectation.errors
        ]
        self._keep_calls()
        count = len(verdict.inspection.symptoms) if verdict.inspection else 0
        self._has_rows = 0 < count <= _MOST_POINTS
        if verdict.inspection and self._has_rows:
            self._keep_points(verdict.inspection)

    def _call(self, index: int) -> tuple[int, int, float]:
        expectation, place_of = self._verdict.expectation, self._store.place_of
        moment = self._moments[max(index, 0)]
        if moment.past not in self._surroundings:
            found = conditions.of_surroundings(expectation, moment)
            self._surroundings[moment.past] = place_of(found)
        condition, value = conditions.of_call(expectation, index)
        return self._surroundings[moment.past], place_of(condition), value

    def _keep_calls(self) -> None:
        """All that should raise or answer something, and one of each other sort."""
        expectation = self._verdict.expectation
        sorts = {
            (name, args[0] if isinstance(args[0], Constant) else None): index
            for index, (name, args) in enumerate(expectation.scene.commands)
            if args and name.startswith("gl")
        }
        passed = {*sorts.values(), *expectation.errors, *expectation.answers, *expectation.counts}
        passed -= {miss.command for miss in self._verdict.misses if miss.frame < 0}
        rows = list(dict.fromkeys(map(self._call, sorted(passed))))
        passes = np.zeros(len(rows), PASS)
        passes["low"], passes["high"] = -np.inf, np.inf
        if rows:
            passes["draw"], passes["point"], passes["size"] = zip(*rows, strict=True)
        self._store.passes.append(passes)

    def _keep_points(self, inspection: Inspection) -> None:
        seen = self._seen = Seen.of(inspection)
        real, passes = seen.real, Passes(inspection, seen)
        self._failed = at_fault(inspection)
        self._failed[[miss.row for miss in self._misses if miss.symptom not in _OF_NO_ONE]] = True
        rows = self._rows = np.zeros(len(self._failed), PASS)
        rows["draw"] = self._draws(real.points.command)
        found, places = conditions.of_points(real, passes.is_inside)
        rows["point"] = np.array(list(map(self._store.place_of, found)))[places]
        rows["size"] = np.where(np.abs(real.points.size) < HUGE, real.points.size, HUGE)
        rows["width"] = np.where(real.size < HUGE, real.size, HUGE)
        rows["low"], rows["high"] = passes.low, passes.high
        bits = np.zeros(len(rows), np.uint32)
        for bit, (_, variants) in enumerate(FORMULAS):
            sketches = map(real.changed, variants(real))
            if first := next(sketches, None):
                bits[self._at_odds(first, sketches, passes)] |= 1 << bit
        rows["refutes"] = bits
        is_judged = inspection.judged | (real.real.shapes.kind == Kind.TRIANGLE)
        self._store.passes.append(_merged(rows[is_judged & ~self._failed]))

    def _at_odds(self, first: Sketch, variants: Iterator[Sketch], passes: Passes) -> np.ndarray:
        """The passes that contradict every variant, and the failures that the first bears on."""
        at_odds = passes.contradict(first)
        while at_odds.any() and (variant := next(variants, None)):
            at_odds &= passes.contradict(variant)
        return (
            at_odds | (self._failed & first.differs(self._seen.real)) if self._misses else at_odds
        )

    def _draws(self, commands: np.ndarray) -> np.ndarray:
        """For each point, the place of its draw's conditions."""
        expectation, places = self._verdict.expectation, {}
        by_command = np.zeros(len(self._moments), np.intp)
        for draw in reversed(expectation.draws):
            moment = self._moments[draw.place]
            if (key := (moment, draw.primitive)) not in places:
                condition = conditions.of_draw(expectation.scene, draw, moment)
                places[key] = self._store.place_of(condition)
            by_command[draw.place] = places[key]
        return np.asarray(by_command[commands])

    @np.errstate(all="ignore")
    def failed(self, among: Collection[str] | None) -> Iterator[FailedRow]:
        verdict, inspection = self._verdict, self._verdict.inspection
        of_pictures = [miss for miss in self._misses if miss.frame >= 0]
        for miss in self._misses:
            if miss.frame < 0:
                # A count of samples is wrong where the points are.
                is_vague = bool(of_pictures) and miss.command in verdict.expectation.counts
                is_vague |= miss.symptom is Symptom.VALUE and self._follows_refusal(miss.command)
                effects = effects_of_call(verdict, miss)
                yield FailedRow(miss, 1, self._failure(self._call(miss.command), effects, is_vague))
        if inspection and of_pictures and self._has_rows:
            yield from self._points(inspection, of_pictures, among)
        elif inspection:
            yield from self._roughly(inspection, of_pictures)

    def _roughly(self, inspection: Inspection, misses: list[Miss]) -> Iterator[FailedRow]:
        pictures, place_of = inspection.pictures, self._store.place_of
        left_out = dict(self._verdict.undescribed)
        for miss in misses:
            row = self._call(-1)
            if miss.row >= 0:
                (draw,) = self._draws(np.array([miss.command])).tolist()
                point = place_of(conditions.of_one_of_many(pictures, miss.row))
                row = draw, point, conditions.plain(pictures.points.size[miss.row])
            failure = self._failure(row, effects_of_symptom(miss.symptom), False)
            yield FailedRow(miss, 1 + left_out.pop((miss.rule, miss.symptom), 0), failure)

    def _failure(
        self, row: tuple[Any, ...], effects: Effects, is_vague: bool, **more: Any
    ) -> Failure:
        draw, point, size, width, changed_by = (*row, 0, 0)[:5]
        places = self._store.places_of(effects)
        return Failure(
            draw, point, size, width, changed_by, 0, 0, places, is_vague=is_vague, **more
        )

    def _follows_refusal(self, command: int) -> bool:
        """Whether it is a draw that was wrongly refused, or comes after a setting that was."""
        commands = self._verdict.expectation.scene.commands
        return any(
            refused == command or (refused < command and commands[refused].name not in _PASSIVE)
            for refused in self._refused
        )

    def _points(
        self, inspection: Inspection, misses: list[Miss], among: Collection[str] | None
    ) -> Iterator[FailedRow]:
        stray = effects_of_symptom(Symptom.STRAY)
        # A crowd is slow to judge again, and a combined row has plainer scenes to speak for it.
        is_plain = misses[0].rule != combined.RULE or (self._failed & self._seen.is_measured).any()
        diagnosis = diagnose(self._verdict, self._seen, among) if is_plain else Diagnosis()
        failures = self._failed_points(inspection, diagnosis)
        suspects = {
            row: [tuple(cause.id for cause in each) for each in explanations]
            for row, explanations in diagnosis.explanations.items()
        }
        votes = Counter(ids for each in suspects.values() for ids in set(each))
        for miss, row, count in self._blamed(inspection, misses):
            if miss.symptom is Symptom.STRAY:
                values = self._rows[max(row, 0)].tolist()[:4]
                yield FailedRow(miss, count, self._failure(values, stray, len(misses) > 1))
            else:
                suspect = max(suspects.get(row, [()]), key=lambda ids: (votes[ids], -len(ids)))
                yield FailedRow(miss, count, failures[row], suspect)

    def _blamed(
        self, inspection: Inspection, misses: list[Miss]
    ) -> Iterator[tuple[Miss, int, int]]:
        """Each miss, each row that answers for it, and how many misses that counts as."""
        frames, last = inspection.pictures.points.frame, {}
        in_crowd = self._failed & ~inspection.failed
        for miss in misses:
            rows = [miss.row]
            if miss.symptom is Symptom.PIXELS:
                rows = np.flatnonzero(in_crowd & (frames == miss.frame)).tolist()
            last[miss.symptom] = miss, rows[0]
            yield miss, rows[0], 1
            yield from ((miss, row, 0) for row in rows[1:])
        for (_, symptom), count in self._verdict.undescribed.items():
            described, first = last.get(symptom, (None, 0))
            if described and symptom in (Symptom.PIXELS, Symptom.STRAY):
                yield described, first, count
            elif described:
                alike = np.flatnonzero(inspection.symptoms == symptom)
                yield from ((described, row, 1) for row in alike[alike > first].tolist())

    def _failed_points(self, inspection: Inspection, diagnosis: Diagnosis) -> dict[int, Failure]:
        rows, places_of = np.flatnonzero(self._failed), self._store.places_of
        effects = dict(zip(rows.tolist(), effects_of(inspection, rows), strict=True))
        for miss in self._misses:
            if miss.symptom in (Symptom.NOT_LOCAL, Symptom.NOT_MONOTONIC):
                effects[miss.row] = effects_of_symptom(miss.symptom)
        columns = self._rows[rows][["draw", "point", "size", "width", "refutes"]].tolist()
        is_crowded = ~self._seen.is_measured & ~plain_triangles(inspection)
        commands, failures = inspection.pictures.points.command, {}
        for row, values in zip(rows.tolist(), columns, strict=True):
            if self._follows_refusal(commands[row]):
                failures[row] = self._failure(values, effects[row], True)
                diagnosis.explanations.pop(row, None)
                continue
            given, remains = diagnosis.partly.get(row, ((), ()))
            failures[row] = self._failure(
                values,
                effects[row],
                row in diagnosis.bystanders or bool(is_crowded[row]),
                explanations=tuple(map(places_of, diagnosis.explanations.get(row, ()))),
                given=places_of(given),
                remains=places_of(remains),
            )
        return failures


def _merged(passes: np.ndarray) -> np.ndarray:
    """One row for those that differ only in their place, with all that any of them refutes."""
    if len(passes) < 2:
        return passes
    keys = np.stack([passes["draw"], passes["point"], passes["size"], np.rint(passes["width"] * 8)])
    order = np.lexsort(keys)
    passes, keys = passes[order], keys[:, order]
    starts = np.flatnonzero(np.append(True, (keys[:, 1:] != keys[:, :-1]).any(axis=0)))
    merged = passes[starts]
    merged["refutes"] = np.bitwise_or.reduceat(passes["refutes"], starts)
    merged["low"] = np.fmax.reduceat(passes["low"].astype(np.float32), starts)
    merged["high"] = np.fmin.reduceat(passes["high"].astype(np.float32), starts)
    return np.asarray(merged)
