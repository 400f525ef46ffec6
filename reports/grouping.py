"""Sorts the failures of a run into as few faults as the evidence allows.

Two sets of failures are one fault if one condition covers both, and takes in few more passes than
their own did. The more alike they look, and the more cases they share, the more it may take in.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

import numpy as np

from glpoint.reports.causes import Confirmed, confirm
from glpoint.reports.evidence import MISPLACED, SYMPTOM, Table
from glpoint.reports.relations import OFFSET, RELATIONS, cause_words
from glpoint.reports.results import CaseResult, Cause
from glpoint.reports.when import Condition, Separator

_LEAST_GAIN = 0.25  # a clause that rules out less of what passes is more noise than news
# How many times the cases that meet the condition may double when two faults are taken for one
_FOR_ONE_EFFECT, _FOR_ONE_SORT, _FOR_UNLIKE_EFFECTS = 3.5, 2.0, -0.25
_FOR_ONE_RULE, _FOR_A_VAGUE_ONE = 1.5, 1.0
_FOR_SHARED_CASES = 6.0
_FOR_A_CAUSE_LOST, _FOR_AN_EFFECT_LOST, _FOR_NO_CONDITION = -1.0, -0.75, -2.0
_FOR_A_LIST = -3.5  # "with this or that" is as likely to be two faults
_BEYOND_CHANCE = 10  # cases; a formula that explains more keeps its name
_LEAST_SHARE = 0.15  # of the cases that meet a condition, those that fail; less makes it too vague
_FOR_A_LONGER_CONDITION = -1.0  # for each clause
_MOST_FAULTS_COMPARED = 60  # the comparisons grow as the square


# Effects of calls that are a cause in themselves
_EXACT = ("overflow", "times-65536", "first-value", "reversed-answer", "refused-but-kept")

_SAME_AS = {"truncation-off-centre": "truncation"}

Told = tuple[str, str]  # an effect's id and text


class _Kind(NamedTuple):
    """What is wrong with a row, beyond the confirmed formulas that explain it in part."""

    told: tuple[Told, ...]
    given: tuple[Cause, ...]


@dataclass(eq=False)
class Fault:
    rows: np.ndarray
    cases: set[int]
    rules: set[str]  # that its cases are about
    condition: Condition
    told: list[Told]  # the effects that all its rows have, the most exact first
    sorts: set[str]  # the vaguest effect of each row
    confirmed: Confirmed | None
    is_vague: bool  # none of its rows could be measured
    given: list[Cause]  # other faults, which its effects are beyond
    also: list[Confirmed] = field(default_factory=list)  # the same cause, on other conditions
    followers: list[int] = field(default_factory=list)  # rows that say too little to stand alone

    @property
    def is_measured(self) -> bool:
        """Whether one measured effect is true of all its rows."""
        return bool(self.told) and not self.told[0][0].startswith(SYMPTOM)


def find_faults(table: Table) -> list[Fault]:
    return _Sorter(table).faults() if table.missed else []


def _subject(case: CaseResult, rule: str) -> str:
    """All combined rows have one rule, so the factors that failed tell them apart."""
    return ", ".join(case.factors[0]) if case.factors else rule


def _one_for_each_formula(faults: list[Fault]) -> list[Fault]:
    """A cause that needs several conditions is still one fault, and so are several shifts."""
    kept: dict[object, Fault] = {}
    for fault in faults:
        key: object = fault
        if fault.confirmed:
            cause = fault.confirmed.cause
            key = cause_words(cause) if cause.id in RELATIONS else _SAME_AS.get(cause.id, cause.id)
        if (first := kept.setdefault(key, fault)) is not fault and fault.confirmed:
            first.rows = np.union1d(first.rows, fault.rows)
            first.followers += fault.followers
            first.also.append(fault.confirmed)
    return list(kept.values())


class _Sorter:
    def __init__(self, table: Table) -> None:
        self._table, self._separator = table, Separator(table)
        self._confirmed = confirm(table, self._separator)
        self._is_probe = np.array([each.failure.is_probe for each in table.missed], bool)
        # A failure that is explained has no other fault, and so counts as a pass of those.
        explained = [each.rows for each in self._confirmed]
        self._passing = np.unique(
            np.hstack([np.arange(len(table.missed), len(table.case)), *explained])
        )
        self._weights = table.weights(self._passing)
        self._is_vague = np.array([each.failure.is_vague for each in table.missed], bool)
        subjects = (_subject(each.case, each.case.rule) for each in table.missed)
        self._subjects = dict(zip(table.case.tolist(), subjects, strict=False))
        ids = {each.cause.id for each in self._confirmed}
        numbers: dict[object, int] = {}
        self._kinds: list[_Kind] = []
        self._kind_of = np.zeros(len(table.missed), np.intp)
        for row, missed in enumerate(table.missed):
            given = missed.given if all(cause.id in ids for cause in missed.given) else ()
            told = tuple(
                (each.id, each.text) for each in (missed.remains if given else missed.effects)
            )
            key = told, tuple(cause.id for cause in given)
            if key not in numbers:
                numbers[key] = len(self._kinds)
                self._kinds.append(_Kind(told, given))
            self._kind_of[row] = numbers[key]

    def faults(self) -> list[Fault]:
        table = self._table
        unexplained, followers = self._unexplained()
        faults = [self._fault(each.rows, each) for each in self._confirmed]
        others = [self._fault(rows) for rows in unexplained]
        shifts = [each for each in faults if each.confirmed and each.confirmed.cause.id == OFFSET]
        if len(shifts) > 1:  # the finding will name no one amount, so any misplaced point suits it
            for each in [each for each in others if each.told[0][0] == MISPLACED]:
                shifts[0].followers += each.rows.tolist()
                others.remove(each)
        # Vague faults look like any other, so they come last, or they would tie all together.
        vague = [each for each in others if each.is_vague]
        faults = self._joined(faults + [each for each in others if not each.is_vague])
        faults = self._joined(faults + vague, only_vague=True)
        shares = [
            np.bincount(table.case[each.rows], minlength=table.case.max() + 1) for each in faults
        ]
        leaders = np.argmax(shares, axis=0)
        for row in followers:
            faults[leaders[table.case[row]]].followers.append(row)
        return _one_for_each_formula(self._without_stragglers(faults))

    def _without_stragglers(self, faults: list[Fault]) -> list[Fault]:
        """Crowded points go with a cause whose condition they meet, if that is a narrow one."""
        kept = []
        for fault in faults:
            leaders = [
                each
                for each in faults
                if each.confirmed
                and fault.is_vague
                and len(each.cases) > len(fault.cases)
                and each.condition.clauses
                and each.condition.holds(self._table, fault.rows).all()
            ]
            if leaders:
                leaders[0].followers += [*fault.rows.tolist(), *fault.followers]
            else:
                kept.append(fault)
        return kept

    def _joined(self, faults: list[Fault], only_vague: bool = False) -> list[Fault]:
        gains: dict[tuple[Fault, Fault], tuple[float, Fault | None]] = {}
        while True:
            compared = sorted(faults, key=lambda fault: -len(fault.rows))[:_MOST_FAULTS_COMPARED]
            pairs = [
                (first, second)
                for first, second in combinations(compared, 2)
                if not only_vague or first.is_vague or second.is_vague
            ]
            gains = {pair: gains.get(pair) or self._gain(*pair) for pair in pairs}
            best = max(pairs, key=lambda pair: gains[pair][0], default=None)
            if best is None or gains[best][0] <= 0 or not (joined := gains[best][1]):
                return faults
            faults = [fault for fault in faults if fault not in best] + [joined]

    def _unexplained(self) -> tuple[list[np.ndarray], list[int]]:
        """By rule and effect; and the vague rows, where their case has a plainer one to follow."""
        table = self._table
        is_open = np.ones(len(table.missed), bool)
        for each in self._confirmed:
            is_open[each.rows] = is_open[each.helped] = False
        is_vague = is_open & self._is_vague
        led = table.cases_of(np.flatnonzero(~is_vague & ~(is_open & self._is_probe)))
        alike: dict[tuple[str, str], list[int]] = defaultdict(list)
        followers = []
        for row in np.flatnonzero(is_open & ~self._is_probe).tolist():
            missed = table.missed[row]
            if is_vague[row] and table.case[row] in led:
                followers.append(row)
            else:
                effect = self._kinds[self._kind_of[row]].told[0][0]
                alike[_subject(missed.case, missed.rule), effect].append(row)
        return [np.array(rows) for rows in alike.values()], followers

    def _fault(self, rows: np.ndarray, confirmed: Confirmed | None = None) -> Fault:
        table = self._table
        is_vague = bool(self._is_vague[rows].all())
        clear = rows if is_vague else rows[~self._is_vague[rows]]
        kinds = [self._kinds[kind] for kind in np.unique(self._kind_of[clear])]
        told = [key for key in kinds[0].told if all(key in each.told for each in kinds)]
        if confirmed:
            condition = confirmed.condition
        else:
            is_call = table.is_call[rows]
            is_other = np.where(table.is_call, is_call.any(), not is_call.all())
            is_other[rows] = False
            chosen = is_other[self._passing]
            others, weights = self._passing[chosen], self._weights[chosen]
            condition = self._separator.separate(rows, others, weights, _LEAST_GAIN)
        cases = table.cases_of(rows)
        return Fault(
            rows=rows,
            cases=cases,
            rules={self._subjects[case] for case in cases},
            condition=condition,
            told=told,
            sorts={each.told[-1][0] for each in kinds},
            confirmed=confirmed,
            is_vague=is_vague,
            followers=list(confirmed.helped) if confirmed else [],
            given=list({cause.id: cause for each in kinds for cause in each.given}.values()),
        )

    def _extent(self, fault: Fault) -> float:
        """The cases that meet its condition."""
        return len(fault.cases) + fault.condition.left

    def _gain(self, first: Fault, second: Fault) -> tuple[float, Fault | None]:
        shared = len(first.cases & second.cases) / min(len(first.cases), len(second.cases))
        if not self._may_join(first, second, shared) or not self._may_join(second, first, shared):
            return -math.inf, None
        gain = _FOR_SHARED_CASES * shared
        if first.rules & second.rules:
            gain += _FOR_ONE_RULE
        gain += self._likeness(first, second)
        for each in (first, second):
            gain += _FOR_A_CAUSE_LOST if each.confirmed else 0
        if gain <= 0:
            return gain, None
        joined = self._fault(np.union1d(first.rows, second.rows))
        gain -= math.log2(
            max(self._extent(joined) / (self._extent(first) + self._extent(second)), 1)
        )
        if first.condition.clauses and second.condition.clauses and not joined.condition.clauses:
            gain += _FOR_NO_CONDITION
        gain -= math.log2(max(_LEAST_SHARE * self._extent(joined) / len(joined.cases), 1)) * 2
        if not joined.is_measured:
            gain += _FOR_AN_EFFECT_LOST * sum(each.is_measured for each in (first, second))
        alternatives = joined.condition.lists - max(first.condition.lists, second.condition.lists)
        gain += _FOR_A_LIST * max(alternatives, 0)
        longer = joined.condition.cost - max(first.condition.cost, second.condition.cost)
        joined.followers = first.followers + second.followers
        return gain + _FOR_A_LONGER_CONDITION * max(longer, 0), joined

    def _likeness(self, first: Fault, second: Fault) -> float:
        both = [key for key in first.told if key in second.told]
        if both and not both[0][0].startswith(SYMPTOM):
            return _FOR_ONE_EFFECT
        is_call = self._table.is_call[[first.rows[0], second.rows[0]]]
        if any(each.told and each.told[0][0] in _EXACT for each in (first, second)):
            return -_FOR_ONE_RULE
        is_vague = first.is_vague or second.is_vague
        if both or first.sorts & second.sorts:
            return _FOR_ONE_SORT
        return _FOR_A_VAGUE_ONE if is_vague and not is_call.any() else _FOR_UNLIKE_EFFECTS

    def _may_join(self, fault: Fault, other: Fault, shared: float) -> bool:
        """A confirmed cause is given up only where it is part of something larger."""
        if not fault.confirmed:
            return True
        cause, ours, theirs = fault.confirmed.cause, len(fault.cases), len(other.cases)
        if cause.id in [each.id for each in other.given]:
            return False
        if cause.id in RELATIONS:
            return ours <= 4 * theirs
        is_queried = self._table.is_call[other.rows].all()
        if other.confirmed or ours > _BEYOND_CHANCE or (ours > 2 * theirs and not is_queried):
            return False
        # A formula that holds only on a narrow condition may fit by chance.
        is_narrow = ours == 1 or len(fault.condition.clauses) > 1
        is_within = other.condition.holds(self._table, fault.rows).mean() > 0.5
        # State that is wrong when it is queried was not merely drawn wrong.
        is_doubtful = bool(fault.condition.clauses) and (is_narrow or is_queried)
        return bool(is_doubtful and (is_within or shared >= 0.5))
