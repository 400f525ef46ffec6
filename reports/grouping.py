"""Sorts the failures of a run into as few faults as the evidence allows.

It starts from each confirmed cause, and from small sets of the other failures. The two that are
likeliest to be one fault are joined, for as long as any two are likelier one than not.
"""

import math
from itertools import combinations

import numpy as np

from glpoint.reports.causes import Confirmed, confirm, rows_of
from glpoint.reports.evidence import Table
from glpoint.reports.faults import Describer, Fault
from glpoint.reports.likeness import (
    MOST_ODDS_JOINED,
    are_apart,
    are_only_listed,
    odds_of,
    signs_apart,
    signs_joined,
)
from glpoint.reports.relations import RELATIONS, cause_words
from glpoint.reports.when import Separator

_MOST_FAULTS_COMPARED = 60  # the comparisons grow as the square
_SAME_AS = {"truncation-off-centre": "truncation"}


def find_faults(table: Table) -> list[Fault]:
    if not table.missed:
        return []
    describer, faults, followers = first_sets(table)
    faults = _joined(describer, faults)
    leaders: dict[int, Fault] = {}
    for row in followers:
        if (group := int(table.group[row])) not in leaders:
            leaders[group] = _leader_of(table, row, faults)
        leaders[group].followers.append(row)
    return faults


def first_sets(table: Table) -> tuple[Describer, list[Fault], list[int]]:
    """Before any is joined; and the rows that say too little to be in one."""
    separator = Separator(table)
    confirmed = confirm(table, separator)
    describer = Describer(table, separator, confirmed)
    unexplained, followers = describer.unexplained()
    faults = []
    for causes in by_formula(confirmed):
        faults.append(describer.fault(rows_of(causes), causes))
        faults[-1].followers = [row for each in causes for row in each.helped]
    return describer, faults + [describer.fault(rows, []) for rows in unexplained], followers


def _leader_of(table: Table, row: int, faults: list[Fault]) -> Fault:
    """The fault that has the most of its group, or else of its case."""

    def shares(fault: Fault) -> tuple[int, int]:
        in_group = np.count_nonzero(table.group[fault.rows] == table.group[row])
        return int(in_group), int(np.count_nonzero(table.case[fault.rows] == table.case[row]))

    return max(faults, key=shares)


def by_formula(confirmed: list[Confirmed]) -> list[list[Confirmed]]:
    """A cause that needs several conditions is still one fault, and so are several shifts."""
    alike: dict[str, list[Confirmed]] = {}
    for each in confirmed:
        cause = each.cause
        key = cause_words(cause) if cause.id in RELATIONS else _SAME_AS.get(cause.id, cause.id)
        alike.setdefault(key, []).append(each)
    return list(alike.values())


def _joined(describer: Describer, faults: list[Fault]) -> list[Fault]:
    odds: dict[tuple[Fault, Fault], tuple[float, Fault | None]] = {}
    while True:
        compared = sorted(faults, key=size_of, reverse=True)[:_MOST_FAULTS_COMPARED]
        pairs = list(combinations(compared, 2))
        odds = {pair: odds.get(pair) or _odds(describer, *pair) for pair in pairs}
        best = max(pairs, key=lambda pair: odds[pair][0], default=None)
        if best is None or odds[best][0] <= 0 or not (joined := odds[best][1]):
            return faults
        faults = [fault for fault in faults if fault not in best] + [joined]


def size_of(fault: Fault) -> tuple[int, int]:
    return len(fault.cases), len(fault.rows)


def _odds(describer: Describer, large: Fault, small: Fault) -> tuple[float, Fault | None]:
    """The logarithm of the odds that they are one fault; and that fault, if they may be."""
    if are_apart(large, small):
        return -math.inf, None
    odds = odds_of(signs_apart(describer, large, small))
    if odds + MOST_ODDS_JOINED <= 0:
        return odds, None
    joined = join(describer, large, small)
    if are_only_listed(large, small, joined):
        return -math.inf, None
    return odds + odds_of(signs_joined(large, small, joined)), joined


def join(describer: Describer, large: Fault, small: Fault) -> Fault:
    joined = describer.fault(np.union1d(large.rows, small.rows), large.causes + small.causes)
    joined.followers = large.followers + small.followers
    return joined
