"""A set of failures that are taken for one fault, and what can be said of them all."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from glpoint.reports.causes import Confirmed, bears_on
from glpoint.reports.evidence import SYMPTOM, Table
from glpoint.reports.relations import RELATIONS
from glpoint.reports.results import CaseResult, Cause
from glpoint.reports.triggers import Commonness, Shares, Triggers, triggers_of
from glpoint.reports.when import Condition, Separator

_BITS_OF_A_CLAUSE = 3
_MOST_SETS = 45  # beyond that, they are sorted more coarsely
_LEAST_GAIN = 0.25  # a clause that rules out less of what passes is more noise than news

Told = tuple[str, str]  # an effect's id and text


class _Kind(NamedTuple):
    """What is wrong with a row, beyond the confirmed formulas that explain it in part."""

    told: tuple[Told, ...]
    given: tuple[Cause, ...]


@dataclass(eq=False)
class Fault:
    rows: np.ndarray
    cases: set[int]
    rules: set[str]  # of its cases, but for combined rows
    condition: Condition  # that separates its rows from those that passed
    told: list[Told]  # the effects that all its rows have, the most exact first
    effects: set[str]  # the ids of those that any row has
    is_of_calls: bool  # and of no point
    is_vague: bool  # none of its points could be measured
    suspects: Shares  # of its rows, those that each cause would explain, confirmed or not
    triggers: Triggers
    given: list[Cause]  # other faults, which its effects are beyond
    causes: list[Confirmed]  # of some of its rows, or all; the widest first
    followers: list[int] = field(default_factory=list)  # rows that say too little to stand alone

    @property
    def is_measured(self) -> bool:
        """Whether one measured effect is true of all its rows."""
        return bool(self.told) and not self.told[0][0].startswith(SYMPTOM)

    @property
    def has_formula(self) -> bool:
        return any(each.cause.id not in RELATIONS for each in self.causes)

    @property
    def is_bold(self) -> bool:
        """Whether it has a formula that holds everywhere."""
        return self.has_formula and not all(each.condition.clauses for each in self.causes)

    @property
    def bits(self) -> float:
        """What it takes to say which cases fail: some clauses, and the passes that they leave."""
        return min(
            _BITS_OF_A_CLAUSE * cost + _bits_to_choose(len(self.cases), left)
            for cost, left in self.condition.steps
        )

    @property
    def extent(self) -> float:
        """The cases that meet its condition."""
        return len(self.cases) + self.condition.left


def _bits_to_choose(chosen: float, others: float) -> float:
    ways = math.lgamma(chosen + others + 1) - math.lgamma(chosen + 1) - math.lgamma(others + 1)
    return ways / math.log(2)


def _subject(case: CaseResult, rule: str) -> str:
    """All combined rows have one rule, so the factors that failed tell them apart."""
    return str(case.factors) if case.factors else rule


def _family(case: CaseResult) -> str:
    """Cases that differ only in the API, or after the third word of the rest, are of one family."""
    return "" if case.factors else ".".join(case.name.split(".")[1:4])


class Describer:
    def __init__(self, table: Table, separator: Separator, confirmed: list[Confirmed]) -> None:
        self.table, self._separator, self._confirmed = table, separator, confirmed
        self._is_probe = np.array([each.failure.is_probe for each in table.missed], bool)
        self._is_vague = np.array([each.failure.is_vague for each in table.missed], bool)
        # A failure that is explained has no other fault, and so counts as a pass of those.
        passes = np.arange(len(table.missed), len(table.case))
        self._passing = np.unique(np.hstack([passes, *(each.rows for each in confirmed)]))
        self._weights = table.weights(self._passing)
        cases = (each.case for each in table.missed)
        self._results = dict(zip(table.case.tolist(), cases, strict=False))
        ids = {each.cause.id for each in confirmed}
        numbers: dict[object, int] = {}
        self._kinds: list[_Kind] = []
        self._kind_of = np.zeros(len(table.missed), np.intp)
        self.commonness = Commonness(table)
        self._explains: dict[str, np.ndarray] = defaultdict(lambda: np.zeros_like(self._is_probe))
        for row, missed in enumerate(table.missed):
            for first, *others in missed.explanations:
                if not others and first.id not in RELATIONS:
                    self._explains[first.id][row] = True
            given = missed.given if all(cause.id in ids for cause in missed.given) else ()
            told = tuple(
                (each.id, each.text) for each in (missed.remains if given else missed.effects)
            )
            key = told, tuple(cause.id for cause in given)
            if key not in numbers:
                numbers[key] = len(self._kinds)
                self._kinds.append(_Kind(told, given))
            self._kind_of[row] = numbers[key]

    def unexplained(self) -> tuple[list[np.ndarray], list[int]]:
        """By subject, effect and family; and the vague rows, where their case has a plainer one."""
        table = self.table
        is_open = np.ones(len(table.missed), bool)
        for each in self._confirmed:
            is_open[each.rows] = is_open[each.helped] = False
        is_vague = is_open & self._is_vague
        led = table.cases_of(np.flatnonzero(~is_vague & ~(is_open & self._is_probe)))
        alike: dict[tuple[str, str], dict[str, list[int]]] = defaultdict(dict)
        followers = []
        for row in np.flatnonzero(is_open & ~self._is_probe).tolist():
            missed = table.missed[row]
            if is_vague[row] and table.case[row] in led:
                followers.append(row)
            else:
                effect = self._kinds[self._kind_of[row]].told[0][0]
                families = alike[_subject(missed.case, missed.rule), effect]
                families.setdefault(_family(missed.case), []).append(row)
        sets = [np.array(rows) for each in alike.values() for rows in each.values()]
        if len(sets) > _MOST_SETS:
            sets = [np.hstack([*each.values()]) for each in alike.values()]
        # A probe that failed as its group did shows which sizes and places make no difference.
        probes = np.flatnonzero(is_open & self._is_probe)
        sorts = table.group * len(self._kinds) + self._kind_of
        sets = [np.union1d(rows, probes[np.isin(sorts[probes], sorts[rows])]) for rows in sets]
        return sets, followers

    def fault(self, rows: np.ndarray, causes: list[Confirmed]) -> Fault:
        table = self.table
        points = rows[~table.is_call[rows]]
        is_vague = bool(self._is_vague[points if len(points) else rows].all())
        clear = rows if is_vague else rows[~self._is_vague[rows]]
        kinds = [self._kinds[kind] for kind in np.unique(self._kind_of[clear])]
        cases, triggers = table.cases_of(rows), triggers_of(table, rows)
        results = [self._results[case] for case in cases]
        return Fault(
            rows=rows,
            cases=cases,
            rules={each.rule for each in results if not each.factors},
            condition=self._condition(rows, triggers),
            told=[key for key in kinds[0].told if all(key in each.told for each in kinds)],
            effects={effect for each in kinds for effect, _ in each.told},
            is_of_calls=not len(points),
            is_vague=is_vague,
            suspects=self._suspects(clear),
            triggers=triggers,
            given=list({cause.id: cause for each in kinds for cause in each.given}.values()),
            causes=sorted(causes, key=lambda each: -len(table.cases_of(each.rows))),
        )

    def _suspects(self, rows: np.ndarray) -> Shares:
        weights = self.table.weights(rows)
        return {
            cause: float(np.average(explains[rows], weights=weights))
            for cause, explains in self._explains.items()
        }

    def _condition(self, rows: np.ndarray, triggers: Triggers) -> Condition:
        """Where points and calls both fail, it is that of the points."""
        is_call = self.table.is_call
        of_calls = is_call[rows].all()
        is_other = is_call == of_calls
        is_other[rows] = False
        rows, chosen = rows[is_call[rows] == of_calls], is_other[self._passing]
        others, weights = self._passing[chosen], self._weights[chosen]
        needed = [words for words, share in triggers.needs.items() if share >= 0.5]
        return self._separator.separate(rows, others, weights, _LEAST_GAIN, needed)

    def share_foretold(self, leader: Fault, other: Fault) -> float:
        """Of the other's failures, those that the leader would have spoilt anyway.

        In a crowd, one such point is enough to spoil the rest.
        """
        table, rows = self.table, other.rows
        if leader.causes:
            is_met = np.zeros(len(rows), bool)
            for each in leader.causes:
                is_met |= each.condition.holds(table, rows) & bears_on(table, each.cause, rows)
            certainty = 1.0
        else:
            is_met = leader.condition.holds(table, rows)
            certainty = len(leader.cases) / leader.extent
        if other.is_vague:
            return certainty * len(table.cases_of(rows[is_met])) / len(other.cases)
        return certainty * float(np.average(is_met, weights=table.weights(rows)))
