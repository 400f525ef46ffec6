"""Fits the worths in reports/likeness.py to runs whose faults are known.

The sets of failures in each run are joined as they should be. At each step, at least one of the
right joins should look likely, and none of the wrong ones.
"""

import argparse
import re
from collections import Counter
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np

from equipment.faults.catalogue import FAULTS
from equipment.scoring import TIMEOUT, Bench, seeded_pairs
from glpoint.conformance.harness.choice import open_driver
from glpoint.conformance.running.baseline import shipped_baseline
from glpoint.reports import likeness
from glpoint.reports.evidence import tabulate
from glpoint.reports.grouping import first_sets, join, size_of
from glpoint.reports.results import load_results

_CLEAR_MAJORITY = 0.7
_CASES, _PAIRS, _STEPS = 12, 120, 400
_WEIGHT_OF_A_DRIVER, _WEIGHT_OF_A_THIRD_FINDING = 4, 1.5
_SHRINKAGE, _SPARSITY = 0.15, 0.3
_LENIENCY = 0.5  # a run has far more wrong joins than right ones, which would make it too wary
# A sign may be found worthless, but not to speak for the other side.
_AGAINST = {"other APIs", "an exact effect in one", "unlike errors", "two formulas"}
_AGAINST |= {"a command that only one ignores", "a looser condition"}
_EITHER = {"at first", "two sets of calls", "one is vague", "one is vague, and one is bold"}
_EITHER |= {"the smaller has a cause"}


class Lesson(NamedTuple):
    is_one_fault: bool
    joins: list  # the signs of each; of right ones, it is enough that one looks likely
    source: str


def _label(table, fault, faults_of):
    votes = Counter()
    for row, weight in zip(fault.rows, table.weights(fault.rows), strict=True):
        names = faults_of(table.missed[row])
        for name in names:
            votes[name] += weight / len(names) ** 2
    for name, count in votes.most_common(1):
        if count >= _CLEAR_MAJORITY * votes.total():
            return name
    return None


def lessons(source, cases, faults_of, is_wanted):
    """`faults_of` gives the faults that a failure may be due to, by name."""
    table = tabulate(cases)
    describer, faults, _ = first_sets(table)
    names = {fault: name for fault in faults if (name := _label(table, fault, faults_of))}
    found, right, tried = [], {}, set()
    while True:
        pairs = list(combinations(sorted(names, key=size_of, reverse=True), 2))
        for pair in pairs:
            first, second = (names[fault] for fault in pair)
            if pair in tried or not is_wanted(first, second) or likeness.are_apart(*pair):
                continue
            tried.add(pair)
            joined = join(describer, *pair)
            signs = likeness.signs_apart(describer, *pair) | likeness.signs_joined(*pair, joined)
            if first == second:
                right[pair] = joined, signs
            else:
                found.append(Lesson(False, [signs], source))
        if not (choices := [pair for pair in pairs if pair in right]):
            return found
        found.append(Lesson(True, [right[pair][1] for pair in choices], source))
        best = max(choices, key=lambda pair: likeness.odds_of(right[pair][1]))
        names[right[best][0]] = names[best[0]]
        del names[best[0]], names[best[1]]


def lessons_of_injected(bench, faults):
    """Of one fault or two. The real driver's deviations all count as one other."""
    results = bench.together(*faults) if len(faults) == 2 else bench.alone(*faults)
    spoilt = {fault.id: bench.spoilt(bench.alone(fault)) for fault in faults}

    def faults_of(missed):
        names = [name for name, cases in spoilt.items() if missed.case.name in cases]
        real = bench.real[missed.case.name].evidence
        seen = {real.causes[each.effects[0]].id for each in real.failures}
        return names if names and missed.effects[0].id not in seen else ["real"]

    def is_wanted(first, second):
        return "real" not in (first, second) if len(faults) == 2 else {first, second} != {"real"}

    run = bench.real | results
    cases = [run[name] for name in sorted(run) if run[name]]
    return lessons(" + ".join(spoilt), cases, faults_of, is_wanted)


def lessons_of_driver(results):
    """Its shipped baseline names the deviations in each case."""
    known = shipped_baseline(results.driver).entries

    def faults_of(missed):
        reason = known[missed.case.name].reason if missed.case.name in known else ""
        return [name for each in re.findall(r"\[(.*?)\]", reason) for name in each.split(", ")]

    return lessons(results.driver.name, results.cases, faults_of, lambda *names: True)


def fit(taught, drivers):
    """Each run counts for its worst right join and its worst wrong one. The steps are Adam's."""
    names = list(likeness.WORTHS)
    signs = np.array([[each.get(n, 0) for n in names] for one in taught for each in one.joins])
    lesson_of = np.repeat(np.arange(len(taught)), [len(each.joins) for each in taught])
    starts = np.flatnonzero(np.diff(lesson_of, prepend=-1))
    is_right = np.array([each.is_one_fault for each in taught])
    is_driver = np.array([each.source in drivers for each in taught])
    runs = [f"{each.source} {each.is_one_fault}" for each in taught]
    run_of = np.unique(runs, return_inverse=True)[1]
    side = np.array([0 if n in _EITHER else -1 if n in _AGAINST else 1 for n in names])

    def blame(doubts):
        return doubts / (1 + np.bincount(run_of, doubts)[run_of])

    def slope(worths):
        odds = signs @ worths
        best = np.maximum.reduceat(odds, starts)
        doubts = np.exp(np.where(is_right, -best, best))
        pull = blame(doubts) * np.where(is_driver, _WEIGHT_OF_A_DRIVER, 1)
        worst = np.zeros(run_of.max() + 1)
        np.maximum.at(worst, run_of, doubts)
        is_further = is_right & ~is_driver & (doubts < worst[run_of])
        pull += _WEIGHT_OF_A_THIRD_FINDING * blame(doubts * is_further)
        shares = np.exp(3 * (odds - best[lesson_of]))  # nearly all goes to a lesson's best join
        shares /= np.add.reduceat(shares, starts)[lesson_of]
        penalty = _SHRINKAGE * worths + _SPARSITY * np.sign(worths)
        penalty[0] = 0
        return (np.where(is_right, -pull, pull)[lesson_of] * shares) @ signs + penalty

    worths, mean, square = np.zeros((3, len(names)))
    for step in range(1, _STEPS + 1):
        latest = slope(worths)
        mean, square = 0.9 * mean + 0.1 * latest, 0.999 * square + 0.001 * latest**2
        move = mean / (1 - 0.9**step) / (np.sqrt(square / (1 - 0.999**step)) + 1e-8)
        worths -= 0.2 * (1 - step / _STEPS) * move
        worths[worths * side < 0] = 0
    worths[0] += _LENIENCY
    return dict(zip(names, worths.round(1).tolist(), strict=True))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shards", nargs="*", type=Path, help="of drivers, run with --shard 1/1")
    parser.add_argument("--keep", type=Path, help="as for equipment.scoring")
    options = parser.parse_args()
    results = [load_results(folder) for folder in options.shards]
    taught = [lesson for each in results for lesson in lessons_of_driver(each)]
    with open_driver("llvmpipe", TIMEOUT) as session:
        bench = Bench(session, _CASES, folder=options.keep)
        # Every third is held back, to score the worths on.
        faults = [each for number, each in enumerate(FAULTS.values()) if number % 3 != 2]
        caught = [each for each in faults if bench.spoilt(bench.alone(each))]
        for chosen in [[each] for each in caught] + seeded_pairs(caught, _PAIRS, seed=1):
            taught += lessons_of_injected(bench, chosen)
    for name, worth in fit(taught, {each.driver.name for each in results}).items():
        print(f'    "{name}": {worth},')


if __name__ == "__main__":
    main()
