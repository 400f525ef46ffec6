"""Sorts the failures of a run into as few faults as the evidence allows.

Two sets of failures are one fault if it takes fewer words to tell them together than apart: the
condition, the passes that it wrongly takes in, and what is wrong.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from glpoint.reports.causes import Confirmed, confirm
from glpoint.reports.evidence import SYMPTOM, Missed, Table
from glpoint.reports.relations import RELATIONS, cause_words
from glpoint.reports.results import Cause
from glpoint.reports.when import Condition, Separator

_LEAST_GAIN = 0.25  # a clause that rules out less of what passes is more noise than news
# In bits
_COST_OF_CLAUSE = 3.0
_COST_OF_OTHER_EFFECTS = {"of one sort": 3.0, "unlike": 6.0}
_GAIN_OF_ONE_RULE = 5.0
_GAIN_OF_ONE_EXACT_EFFECT = 2.0
_GAIN_OF_SHARED_CASES = 24.0
_MOST_FAULTS_COMPARED = 60  # the comparisons grow as the square


@dataclass(eq=False)
class Fault:
    rows: np.ndarray
    condition: Condition
    effects: list[Cause]  # those that all its rows have
    confirmed: Confirmed | None = None
    also: list[Confirmed] = field(default_factory=list)  # the same cause, on other conditions
    followers: list[int] = field(default_factory=list)  # vague rows of its cases
    given: list[Cause] = field(default_factory=list)  # other faults, which its effects are beyond


def find_faults(table: Table) -> list[Fault]:
    return _Sorter(table).faults() if table.missed else []


def _one_for_each_formula(faults: list[Fault]) -> list[Fault]:
    """A cause that needs several conditions is still one fault, and so are several shifts."""
    kept: dict[object, Fault] = {}
    for fault in faults:
        key: object = fault
        if fault.confirmed:
            cause = fault.confirmed.cause
            key = cause_words(cause) if cause.id in RELATIONS else cause.id
        if (first := kept.setdefault(key, fault)) is not fault and fault.confirmed:
            first.rows = np.union1d(first.rows, fault.rows)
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
        self._confirmed_ids = {each.cause.id for each in self._confirmed}

    def faults(self) -> list[Fault]:
        unexplained, followers = self._unexplained()
        faults = [Fault(each.rows, each.condition, [each.cause], each) for each in self._confirmed]
        faults = _one_for_each_formula(self._joined(faults + list(map(self._fault, unexplained))))
        table = self._table
        shares = [
            np.bincount(table.case[each.rows], minlength=table.case.max() + 1) for each in faults
        ]
        leaders = np.argmax(shares, axis=0)
        for row in followers:
            faults[leaders[table.case[row]]].followers.append(row)
        return faults

    def _joined(self, faults: list[Fault]) -> list[Fault]:
        gains: dict[tuple[Fault, Fault], tuple[float, Fault | None]] = {}
        while True:
            compared = sorted(faults, key=lambda fault: -len(fault.rows))[:_MOST_FAULTS_COMPARED]
            pairs = list(combinations(compared, 2))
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
            is_open[each.rows] = False
        is_vague = is_open & [each.failure.is_vague for each in table.missed]
        led = table.cases_of(np.flatnonzero(~is_vague & ~(is_open & self._is_probe)))
        alike: dict[tuple[str, str], list[int]] = defaultdict(list)
        followers = []
        for row in np.flatnonzero(is_open & ~self._is_probe).tolist():
            missed = table.missed[row]
            if is_vague[row] and table.case[row] in led:
                followers.append(row)
            else:
                alike[missed.rule, self._effects(missed)[0].id].append(row)
        return [np.array(rows) for rows in alike.values()], followers

    def _given(self, missed: Missed) -> tuple[Cause, ...]:
        is_confirmed = all(cause.id in self._confirmed_ids for cause in missed.given)
        return missed.given if is_confirmed else ()

    def _effects(self, missed: Missed) -> tuple[Cause, ...]:
        return missed.remains if self._given(missed) else missed.effects

    def _fault(self, rows: np.ndarray) -> Fault:
        table = self._table
        missed = [table.missed[row] for row in rows]
        told = {tuple((each.id, each.text) for each in self._effects(one)) for one in missed}
        effects = [
            effect
            for effect in self._effects(missed[0])
            if all((effect.id, effect.text) in each for each in told)
        ]
        given = {cause.id: cause for one in missed for cause in self._given(one)}
        is_call = table.is_call[rows]
        is_other = np.where(table.is_call, is_call.any(), not is_call.all())
        is_other[rows] = False
        same_sort = is_other[self._passing]
        condition = self._separator.separate(
            rows, self._passing[same_sort], self._weights[same_sort], _LEAST_GAIN
        )
        return Fault(rows, condition, effects, given=list(given.values()))

    def _doubt(self, fault: Fault) -> float:
        """The bits that it takes to say which cases fail, of those that meet the condition."""
        failed, passed = len(self._table.cases_of(fault.rows)), fault.condition.left
        return sum(part * math.log2((failed + passed) / part) for part in (failed, passed) if part)

    def _gain(self, first: Fault, second: Fault) -> tuple[float, Fault | None]:
        if not self._may_join(first, second) or not self._may_join(second, first):
            return -math.inf, None
        table = self._table
        joined = self._fault(np.union1d(first.rows, second.rows))
        gain = self._doubt(first) + self._doubt(second) - self._doubt(joined)
        longer = max(first.condition.cost, second.condition.cost)
        gain += _COST_OF_CLAUSE * min(longer - joined.condition.cost, 1)
        if not joined.effects:
            gain -= _COST_OF_OTHER_EFFECTS["unlike"]
        elif joined.effects[0].id.startswith(SYMPTOM):
            gain -= _COST_OF_OTHER_EFFECTS["of one sort"]
        elif table.is_call[joined.rows].all():
            gain += _GAIN_OF_ONE_EXACT_EFFECT
        ours, theirs = (table.cases_of(each.rows) for each in (first, second))
        gain += _GAIN_OF_SHARED_CASES * len(ours & theirs) / min(len(ours), len(theirs))
        rules = [{table.missed[row].case.rule for row in each.rows} for each in (first, second)]
        if rules[0] & rules[1]:
            gain += _GAIN_OF_ONE_RULE
        return gain, joined

    def _may_join(self, fault: Fault, other: Fault) -> bool:
        """A confirmed cause is given up only where it is part of something larger."""
        if not fault.confirmed:
            return True
        cause, table = fault.confirmed.cause, self._table
        if cause.id in [each.id for each in other.given]:
            return False
        ours, theirs = (len(table.cases_of(each.rows)) for each in (fault, other))
        if cause.id not in table.bits:
            return ours <= 4 * theirs
        # A formula that holds only on a narrow condition may fit by chance.
        is_narrow = len(fault.condition.clauses) > 1 and ours <= 2 * theirs
        return (
            is_narrow
            and not other.confirmed
            and other.condition.holds(table, fault.rows).mean() > 0.5
        )
