"""The signs that two sets of failures are one fault, and what each sign is worth.

The worths are logarithms of odds, fitted to injected faults and to the shipped drivers.
docs/figures.md says how they do on other faults.
"""

import math
from collections.abc import Set

from glpoint.reports.evidence import SETTER, SYMPTOM, WRONG_COLOR
from glpoint.reports.faults import Describer, Fault
from glpoint.reports.when import HISTORY

_AT_FIRST = -5.8  # most failures that look unlike are unrelated
_FOR_MEETING_THE_CONDITION, _FOR_EACH_SHARED_CLAUSE, _FOR_BEING_FORETOLD = 1.7, 1.2, 2.5
_FOR_ONE_SUBJECT, _FOR_THE_SAME_CASES, _FOR_ONE_EFFECT = 2.2, 4.0, 1.0
_FOR_EACH_CLAUSE_NEEDED = 0.2  # a few failures that need a long condition are likelier a stray part
_FOR_TWO_FORMULAS = -2.6
_FOR_TWO_CALLS, _FOR_UNLIKE_EXACT_EFFECTS = 2.5, -3.7
_FOR_A_SUBJECT_OF_BOTH, _FOR_ONE_SETTER, _FOR_ONE_HISTORY = 2.5, 4.5, 2.5
_FOR_EACH_BIT_SAVED, _MOST_BITS, _FOR_NO_MORE_PASSES, _FOR_EACH_ALTERNATIVE = 0.2, 15, 1.3, -1.6
_FOR_AN_EXACT_CONDITION, _FEW_PASSES = 2.5, 0.3  # the latter as a share of the cases that fail

# Effects of calls that are a cause in themselves
_EXACT = {"overflow", "times-65536", "first-value", "reversed-answer", "refused-but-kept"}
_MOST_BY_CHANCE, _MOST_BESIDE_A_FORMULA = 10, 2  # cases that a formula may fit by chance


def odds_apart(describer: Describer, large: Fault, small: Fault) -> float:
    """From what each is like by itself."""
    if _are_apart(large, small):
        return -math.inf
    clauses = [{each.words for each in fault.condition.clauses} for fault in (large, small)]
    odds = _AT_FIRST + _FOR_EACH_SHARED_CLAUSE * len(clauses[0] & clauses[1])
    odds += _FOR_MEETING_THE_CONDITION * describer.share_met(large, small)
    odds += _FOR_THE_SAME_CASES * _overlap(large.cases, small.cases)
    if large.subjects & small.subjects:
        odds += _FOR_ONE_SUBJECT
    if large.told and large.told[:1] == small.told[:1]:
        odds += _FOR_ONE_EFFECT
    elif _EXACT & (large.effects | small.effects):
        odds += _FOR_UNLIKE_EXACT_EFFECTS
    if _look_alike(large, small):
        odds += _FOR_EACH_CLAUSE_NEEDED * small.condition.cost
    if large.has_formula and small.has_formula:
        odds += _FOR_TWO_FORMULAS
    if large.is_of_calls != small.is_of_calls:
        points, calls = (small, large) if large.is_of_calls else (large, small)
        return odds + _odds_of_one_state(describer, points, calls)
    foretold = describer.share_foretold(large, small)
    if not large.has_formula:
        foretold = max(foretold, describer.share_foretold(small, large))
    return odds + _FOR_BEING_FORETOLD * foretold + (_FOR_TWO_CALLS if large.is_of_calls else 0)


def odds_joined(large: Fault, small: Fault, joined: Fault) -> float:
    """What it adds that one condition covers both."""
    saved = large.bits + small.bits - joined.bits
    odds = _FOR_EACH_BIT_SAVED * min(max(saved, 0), _MOST_BITS)
    for_snug, for_exact = _at_stake(large, small)
    if joined.extent < math.sqrt(2) * (large.extent + small.extent):
        odds += for_snug
    alternatives = joined.condition.lists - max(large.condition.lists, small.condition.lists)
    if alternatives > 0:
        return odds + _FOR_EACH_ALTERNATIVE * alternatives
    return odds + (for_exact if joined.condition.left <= _FEW_PASSES * len(joined.cases) else 0)


def most_odds_joined(large: Fault, small: Fault) -> float:
    return _FOR_EACH_BIT_SAVED * _MOST_BITS + sum(_at_stake(large, small))


def _at_stake(large: Fault, small: Fault) -> tuple[float, float]:
    """For a condition that takes in no more passes, and for one that takes in hardly any."""
    is_one_sort = any(each.startswith(SYMPTOM) for each in large.effects & small.effects)
    are_points = not (large.is_of_calls or small.is_of_calls)
    return (
        _FOR_NO_MORE_PASSES if is_one_sort or large.is_vague or small.is_vague else 0,
        _FOR_AN_EXACT_CONDITION if are_points and _look_alike(large, small) else 0,
    )


def _overlap(first: Set[object], second: Set[object]) -> float:
    return len(first & second) / len(first | second)


def _are_apart(large: Fault, small: Fault) -> bool:
    """A formula that is beyond chance is a fault of its own, and so is what remains after one."""
    for one, other in ((large, small), (small, large)):
        if {each.cause.id for each in one.causes} & {cause.id for cause in other.given}:
            return True
        is_bold = one.has_formula and not all(each.condition.clauses for each in one.causes)
        if is_bold and len(other.cases) > 1 and not (other.is_vague or other.is_of_calls):
            return True
    if not small.has_formula:
        return False
    most = _MOST_BESIDE_A_FORMULA if large.has_formula else _MOST_BY_CHANCE
    return len(small.cases) > most or not all(each.condition.clauses for each in small.causes)


def _look_alike(large: Fault, small: Fault) -> bool:
    measured = {each for each in small.effects if not each.startswith(SYMPTOM)}
    shared = large.effects & (measured or small.effects)
    both = large.effects & small.effects
    return bool(shared) or WRONG_COLOR in both or large.is_vague or small.is_vague


def _odds_of_one_state(describer: Describer, points: Fault, calls: Fault) -> float:
    """State that is stored wrongly gives wrong answers and wrong pictures."""
    odds = _FOR_A_SUBJECT_OF_BOTH * _overlap(points.subjects, calls.subjects)
    for clause in calls.condition.clauses:
        if clause.key == SETTER:
            set_by = clause.words.removeprefix("values")
            if {name + set_by for name in describer.facts(calls)} & describer.facts(points):
                odds += _FOR_ONE_SETTER
    conditions = points.condition, *(each.condition for each in points.causes)
    if any(
        clause.holds(describer.table, calls.rows).any()
        for condition in conditions
        for clause in condition.clauses
        if clause.key.startswith(HISTORY) and not clause.is_negated
    ):
        odds += _FOR_ONE_HISTORY
    return odds
