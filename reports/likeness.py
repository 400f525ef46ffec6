"""The signs that two sets of failures are one fault, and what each sign is worth.

A sign has a strength from 0 to 1, and a worth is a logarithm of odds. tests/equipment/fitting.py
fits the worths, and docs/figures.md says how they do on other faults.
"""

import math
from collections.abc import Set

from glpoint.reports.evidence import SYMPTOM, VANISHING, WRONG_COLOR, WRONG_SIZE
from glpoint.reports.faults import Describer, Fault
from glpoint.reports.triggers import Shares

Signs = dict[str, float]

WORTHS: Signs = {
    "at first": -7.0,
    "the same clauses": 3.0,
    "the same APIs": 3.0,
    "other APIs": -3.5,
    "the same cases": 2.1,
    "one rule": 1.3,
    "a like effect": 2.6,
    "one rare effect": 2.0,
    "wrong sizes": 1.5,
    "an exact effect in one": -5.6,
    "unlike errors": -1.7,
    "one suspected formula": 1.2,
    "one need": 3.9,
    "one ignored command": 1.4,
    "a command that only one ignores": -1.1,
    "two sets of calls": 2.1,
    "one is vague": 0.8,
    "one is vague, and one is bold": -1.5,
    "two formulas": -0.8,
    "the smaller has a cause": -0.9,
    "one foretells the other": 1.3,
    "calls and points of one rule": 5.6,
    "points that have what calls need": 7.7,
    "a shorter condition": 7.0,
    "a looser condition": -3.1,
    "an exact condition": 1.2,
}
MOST_ODDS_JOINED = WORTHS["a shorter condition"] + WORTHS["an exact condition"]

# Effects of calls that are a cause in themselves
_EXACT = {"overflow", "times-65536", "first-value", "reversed-answer", "refused-but-kept"}
_COMMON = {VANISHING, WRONG_SIZE, "too-wide", "too-narrow", "kept", "no-error"}  # of many faults
_OF_ERRORS = {"no-error", "wrong-error"}
# At these a sign has its full strength.
_MOST_CLAUSES, _MOST_BITS, _MOST_DOUBLINGS = 3, 15, 6
_FEW_PASSES = 0.3  # as a share of the cases that fail
_MOST_BY_CHANCE, _MOST_BESIDE_A_FORMULA = 10, 2  # cases that a formula may fit by chance


def odds_of(signs: Signs) -> float:
    return sum(WORTHS[name] * strength for name, strength in signs.items())


def are_apart(large: Fault, small: Fault) -> bool:
    """A formula that is beyond chance is a fault of its own, and so is what remains after one."""
    for one, other in ((large, small), (small, large)):
        if {each.cause.id for each in one.causes} & {cause.id for cause in other.given}:
            return True
        if one.is_bold and len(other.cases) > 1 and not (other.is_vague or other.is_of_calls):
            return True
    if not small.has_formula:
        return False
    most = _MOST_BESIDE_A_FORMULA if large.has_formula else _MOST_BY_CHANCE
    return len(small.cases) > most or small.is_bold


def are_only_listed(large: Fault, small: Fault, joined: Fault) -> bool:
    """Two large sets with unlike effects are two faults, if only a list covers them both."""
    are_unlike = len(small.cases) > _MOST_BY_CHANCE and large.told[:1] != small.told[:1]
    return are_unlike and _needs_a_list(large, small, joined)


def _needs_a_list(large: Fault, small: Fault, joined: Fault) -> bool:
    return joined.condition.lists > max(large.condition.lists, small.condition.lists)


def signs_apart(describer: Describer, large: Fault, small: Fault) -> Signs:
    """From what each is like by itself."""
    is_vague = large.is_vague or small.is_vague
    return {
        "at first": 1,
        "two sets of calls": large.is_of_calls and small.is_of_calls,
        "one is vague": is_vague,
        "one is vague, and one is bold": is_vague and (large.is_bold or small.is_bold),
        "two formulas": large.has_formula and small.has_formula,
        "the smaller has a cause": bool(small.causes),
        **_of_cases(large, small),
        **_of_effects(large, small),
        **_of_triggers(describer, large, small),
        **_of_reach(describer, large, small),
    }


def _of_cases(large: Fault, small: Fault) -> Signs:
    (apis, clauses), (other_apis, other_clauses) = _clauses(large), _clauses(small)
    return {
        "the same clauses": _strength(len(clauses & other_clauses), _MOST_CLAUSES),
        "the same APIs": bool(apis & other_apis),
        "other APIs": bool(apis and other_apis) and apis != other_apis,
        "the same cases": len(large.cases & small.cases) / len(small.cases),
        "one rule": bool(large.rules & small.rules),
    }


def _clauses(fault: Fault) -> tuple[set[str], set[str]]:
    """On the API, and on all else."""
    apis = {each.words for each in fault.condition.clauses if each.key == "api"}
    return apis, {each.words for each in fault.condition.clauses} - apis


def _of_effects(large: Fault, small: Fault) -> Signs:
    is_same = bool(large.told) and large.told[:1] == small.told[:1]
    shared = large.effects & small.effects
    measured = {each for each in small.effects if not each.startswith(SYMPTOM)}
    look_alike = bool(large.effects & (measured or small.effects)) or WRONG_COLOR in shared
    are_calls = large.is_of_calls and small.is_of_calls
    return {
        "a like effect": look_alike or large.is_vague or small.is_vague,
        "one rare effect": is_same and large.is_measured and large.told[0][0] not in _COMMON,
        "wrong sizes": WRONG_SIZE in shared,
        "an exact effect in one": not is_same and bool(_EXACT & (large.effects | small.effects)),
        "unlike errors": not is_same and are_calls and bool(_OF_ERRORS & shared),
        "one suspected formula": _most_shared(large.suspects, small.suspects),
    }


def _of_triggers(describer: Describer, large: Fault, small: Fault) -> Signs:
    ours, theirs = large.triggers, small.triggers
    if not (ours.cases and theirs.cases):
        return {}
    needs = (
        describer.commonness.rarity(words) * min(share, theirs.needs.get(words, 0))
        for words, share in ours.needs.items()
    )
    gaps = (
        abs(ours.ignored.get(name, 0) - theirs.ignored.get(name, 0))
        for name in ours.ignored | theirs.ignored
    )
    return {
        "one need": max(needs, default=0),
        "one ignored command": _most_shared(ours.ignored, theirs.ignored),
        "a command that only one ignores": max(gaps, default=0),
    }


def _of_reach(describer: Describer, large: Fault, small: Fault) -> Signs:
    """Whether the fault of one would have reached the other."""
    if large.is_of_calls == small.is_of_calls:
        foretold = describer.share_foretold(large, small)
        if not large.has_formula:
            foretold = max(foretold, describer.share_foretold(small, large))
        return {"one foretells the other": foretold}
    # State that is stored wrongly gives wrong answers and wrong pictures.
    points, calls = (small, large) if large.is_of_calls else (large, small)
    commonness = describer.commonness
    met = (
        commonness.rarity(words) * share * commonness.share_with(words, points.rows)
        for words, share in calls.triggers.needs.items()
    )
    _, clauses = _clauses(points)
    is_whole_condition = bool(clauses) and clauses <= calls.triggers.needs.keys()
    return {
        "calls and points of one rule": _overlap(points.rules, calls.rules),
        "points that have what calls need": is_whole_condition or max(met, default=0),
    }


def signs_joined(large: Fault, small: Fault, joined: Fault) -> Signs:
    """From the condition that covers both. Calls and points have none in common."""
    if large.is_of_calls != small.is_of_calls:
        return {}
    doublings = math.log2(joined.extent / (large.extent + small.extent))
    is_exact = joined.condition.left <= _FEW_PASSES * len(joined.cases)
    return {
        "a shorter condition": _strength(large.bits + small.bits - joined.bits, _MOST_BITS),
        "a looser condition": _strength(doublings, _MOST_DOUBLINGS),
        "an exact condition": is_exact and not _needs_a_list(large, small, joined),
    }


def _strength(amount: float, most: float) -> float:
    return min(max(amount, 0), most) / most


def _overlap(first: Set[str], second: Set[str]) -> float:
    return len(first & second) / max(len(first | second), 1)


def _most_shared(first: Shares, second: Shares) -> float:
    return max((min(share, second.get(name, 0)) for name, share in first.items()), default=0)
