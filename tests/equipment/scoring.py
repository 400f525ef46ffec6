"""Scores the findings against injected faults, whose causes are known.

A faulty run is the real driver's, with the cases that the fault reaches run again.
"""

import argparse
import pickle
import random
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache, reduce
from pathlib import Path

import numpy as np

from equipment.faults.blind import BLIND
from equipment.faults.catalogue import FAULTS
from equipment.faults.device import FaultyDevice
from equipment.faults.hunt import Hunt, varying_cases
from equipment.true_causes import is_true
from glpoint.conformance.harness.choice import open_driver
from glpoint.conformance.harness.observation import Observation
from glpoint.conformance.running.runner import CaseRun, expectations_of
from glpoint.conformance.suite.catalogue import cases_up_to
from glpoint.reference.limits import Unsupported
from glpoint.reference.surface import Surface
from glpoint.reports.findings import find

TIMEOUT = 10  # seconds; a few faults make llvmpipe hang


def explained(device, case, driver):
    run = CaseRun(device, case)
    device.driver = driver
    run.add_examples(device)
    return run.result


class _Replay:
    """A device that gives a scene's right errors and answers, and notes any other scene."""

    def __init__(self, limits):
        self.limits, self.scene, self.observation, self.is_other = limits, None, None, False

    def begin(self, scene, fresh):
        same = len(scene.commands) == len(self.scene.commands) and all(
            ours is theirs for ours, theirs in zip(scene.commands, self.scene.commands, strict=True)
        )
        if not same:
            raise Unsupported("the fault changes the commands")

    def finish(self):
        seen = self.observation
        return replace(seen, errors=dict(seen.errors), answers=dict(seen.answers))


class Bench:
    """With `most`, only so many of the cases that a fault reaches are run; the rest are left out.

    The attenuation sweeps are always left out: they take as long as all the other cases. With
    `api`, so are the other APIs, the area combined and the long draws. Cases that the real
    driver fails in a new way each time keep its result. Results are kept in `folder`, if given.
    """

    def __init__(self, session, most=None, api=None, folder=None):
        self._folder, self._varying = folder, varying_cases(session)
        self._session, self._most, self._hunt = session, most, Hunt(session)
        self.cases = {
            case.name: case
            for case in cases_up_to("standard")
            if case.api in session.limits and ".sweep." not in case.name
            if not api
            or (case.api == api and case.area != "combined" and case.rule != "draws.long")
        }
        self._device = lru_cache(1)(self._faulty)  # a device remembers the rows' causes
        self.real = self._kept("real", lambda: {name: self._run(name) for name in self.cases})
        self.known = findings_of(self.real)
        self.alone = cache(self._alone)
        self._recorded = cache(self._record)

    def _kept(self, name, run):
        if self._folder is None:
            return run()
        path = self._folder / f"{name}.pickle"
        if not path.exists():
            self._folder.mkdir(exist_ok=True)
            path.write_bytes(pickle.dumps(run()))
        return pickle.loads(path.read_bytes())

    def _record(self, name):
        """Each scene with errors and answers that the model allows, and no pixels."""
        recorded, case = [], self.cases[name]
        for each in expectations_of(case, self._session.limits[case.api]):
            if not isinstance(each, Unsupported):
                errors = {place: list(due[0].codes[:1]) for place, due in each.errors.items()}
                answers = dict.fromkeys(each.counts, (1000.0,)) | {
                    place: tuple(high for _, high in due[-1].ranges)
                    for place, due in each.answers.items()
                }
                frames = np.zeros((len(each.reads), 0, 0, 4))
                recorded.append((each.scene, Observation(errors, answers, frames, Surface())))
        return recorded

    def _reaches(self, fault, case):
        if fault.draw or fault.capture or fault.pixels or fault.limits or fault.formats:
            return self._hunt._reaches(fault, case)
        replay = _Replay(self._session.limits)
        device = FaultyDevice(replay, fault)
        for replay.scene, replay.observation in self._recorded(case.name):
            try:
                device.begin(replay.scene, False)
            except Unsupported:
                return True
            seen, real = device.finish(), replay.observation
            if repr((seen.errors, seen.answers)) != repr((real.errors, real.answers)):
                return True
        return False

    def _reached(self, fault):
        cases = [case for case in self.cases.values() if case.api in fault.apis]
        cases = [case for case in cases if case.name not in self._varying]
        cases = [case for case in cases if self.real[case.name].outcome != "Skip"]
        with np.errstate(all="ignore"):
            return [
                case.name
                for case in cases
                if self._is_too_long(fault, case) or self._reaches(fault, case)
            ]

    def _is_too_long(self, fault, case):
        return case.rule == "draws.long" and fault.rule != case.rule

    def _run(self, name, *faults):
        return explained(self._device(*faults), self.cases[name], self._session.driver)

    def _faulty(self, *faults):
        return reduce(FaultyDevice, faults, self._session)

    def _alone(self, fault):
        """The results of the cases that it reaches, with None for those left out."""
        return self._kept(fault.id, lambda: self._run_alone(fault))

    def _run_alone(self, fault):
        reached = self._reached(fault)
        names = [name for name in reached if not self._is_too_long(fault, self.cases[name])]
        random.Random(fault.id).shuffle(names)
        own = [name for name in names if self.cases[name].rule == fault.rule]
        if self._most:
            names = list(dict.fromkeys(own[: self._most // 2] + names))[: self._most]
        return dict.fromkeys(reached) | {name: self._run(name, fault) for name in names}

    def together(self, first, second):
        one, other = self.alone(first), self.alone(second)

        def run_both():
            return {
                name: self._run(name, first, second) if one[name] or other[name] else None
                for name in one
                if name in other
            }

        return one | other | self._kept(f"{first.id}+{second.id}", run_both)

    def spoilt(self, results):
        """The cases that fail as they do not on the real driver."""
        return {
            name
            for name, result in results.items()
            if result
            and result.outcome == "Fail"
            and (result.signature, result.interior)
            != (self.real[name].signature, self.real[name].interior)
        }

    def new_findings(self, results, faults=1):
        """Those that the real driver lacks; failing enough, those of its own that have spread."""
        spoilt, new, spread = self.spoilt(results), [], []
        for finding in findings_of(self.real | results):
            cases = set(finding.cases)
            alike = [each for each in self.known if each.what == finding.what]
            if cases & spoilt:
                is_known = any(cases & set(each.cases) for each in alike)
                (spread if is_known else new).append(finding)
        spread.sort(key=lambda each: -len(spoilt.intersection(each.cases)))
        return new + spread[: max(faults - len(new), 0)]

    def wrong_causes(self, findings, *faults):
        """A cause of the real driver's is right, until it claims a case that the driver passes."""
        own = {each.cause for each in self.known}

        def is_own(finding):
            has_spread = any(self.real[name].outcome != "Fail" for name in finding.cases)
            disclaims = "this does not explain them" in finding.evidence
            return finding.cause in own and (disclaims or not has_spread)

        return [
            finding.cause
            for finding in findings
            if finding.cause and not is_own(finding)
            if not any(is_named(finding, fault) for fault in faults)
        ]

    def is_mixed(self, finding, results, fault):
        """Whether it takes in a deviation of the real driver, with no formula in common."""
        if finding.basis == "formula":
            return not is_named(finding, fault)
        return bool(set(finding.cases) - self.spoilt(results))

    def finds_both(self, findings, first, second):
        """Two findings, each with at least half of the cases that one of the faults spoils."""
        one, other = (
            [each for each in findings if 2 * len(spoilt.intersection(each.cases)) >= len(spoilt)]
            for spoilt in (self.spoilt(self.alone(fault)) for fault in (first, second))
        )
        return any(ours is not theirs for ours in one for theirs in other)


def is_named(finding, fault):
    """Where a title gives two causes, one of them must be true."""
    causes = finding.cause, *(each.id for each in finding.alternatives[:1])
    return any(is_true(cause, fault) for cause in causes)


def findings_of(results):
    cases = [results[name] for name in sorted(results) if results[name]]
    return [finding for finding in find(cases) if finding.kind != "warning"]


def seeded_pairs(faults, count, seed=0):
    """Of faults that share an API, so that they can meet."""
    chooser, pairs = random.Random(seed), []
    while len(pairs) < count:
        first, second = chooser.sample(faults, 2)
        if set(first.apis) & set(second.apis) and not (first.limits or second.limits):
            pairs.append((first, second))
    return pairs


@dataclass
class Score:
    """Lists of the faults, or of the pairs, by name."""

    scored: list = field(default_factory=list)
    wrong_cause: list = field(default_factory=list)
    missed: list = field(default_factory=list)  # not just one finding; for a pair, not both found
    over_two: list = field(default_factory=list)
    with_cause: list = field(default_factory=list)


def score_singles(bench, faults, show=print):
    """A fault that spoils none of the cases that were run is left out."""
    score = Score()
    for fault in faults:
        results = bench.alone(fault)
        if bench.spoilt(results):
            findings = bench.new_findings(results)
            is_one = len(findings) == 1 and not bench.is_mixed(findings[0], results, fault)
            _count(score, fault.id, findings, is_one, bench.wrong_causes(findings, fault), show)
    return score


def score_pairs(bench, faults, count, show=print):
    score = Score()
    caught = [fault for fault in faults if bench.spoilt(bench.alone(fault))]
    for pair in seeded_pairs(caught, count):
        findings = bench.new_findings(bench.together(*pair), 2)
        is_found, wrong = bench.finds_both(findings, *pair), bench.wrong_causes(findings, *pair)
        _count(score, " + ".join(each.id for each in pair), findings, is_found, wrong, show)
    return score


def _count(score, name, findings, is_right, wrong_causes, show):
    score.scored.append(name)
    for names, applies in (
        (score.wrong_cause, wrong_causes),
        (score.missed, not is_right),
        (score.over_two, len(findings) > 2),
        (score.with_cause, all(finding.cause for finding in findings)),
    ):
        if applies:
            names.append(name)
    if wrong_causes or not is_right:
        show("\n    ".join([f"{name} {wrong_causes or ''}", *(each.title for each in findings)]))


def _summarize(name, score):
    print(name, {part: len(names) for part, names in vars(score).items()})


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--every", type=int, default=1, help="score one fault in so many")
    parser.add_argument("--start", type=int, default=0, help="from this one")
    parser.add_argument("--cases", type=int, help="the most to run for a fault (default: all)")
    parser.add_argument("--api", help="only this one, without combined cases and long draws")
    parser.add_argument("--blind", action="store_true", help="score the blind faults instead")
    parser.add_argument("--keep", type=Path, help="a folder for the runs, to be scored again")
    options = parser.parse_args()
    faults = [each.fault for each in BLIND] if options.blind else list(FAULTS.values())
    faults = faults[options.start :: options.every]
    with open_driver("llvmpipe", TIMEOUT) as session:
        bench = Bench(session, options.cases, options.api, options.keep)
        _summarize("faults", score_singles(bench, faults))
        _summarize("pairs", score_pairs(bench, faults, 30))


if __name__ == "__main__":
    main()
