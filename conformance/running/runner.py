"""Runs one case on a device, and gathers its misses into a result."""

import hashlib
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from glpoint.conformance.explain import examples
from glpoint.conformance.explain.diagnosis import diagnose
from glpoint.conformance.explain.shrink import isolate, smallest_miss
from glpoint.conformance.harness.observation import Device
from glpoint.conformance.harness.process import WorkerLost
from glpoint.conformance.harness.worker_queue import WorkerQueue
from glpoint.conformance.judge.misses import Miss, Symptom
from glpoint.conformance.judge.verdict import Verdict, judge
from glpoint.conformance.suite.case import Case
from glpoint.reference.commands import Scene
from glpoint.reference.limits import Limits, Unsupported
from glpoint.reference.model import Expectation
from glpoint.reports.findings import agree
from glpoint.reports.results import CaseResult, Cause, Group, Outcome, Series

MOST_MISSES_LISTED = 1000


def expectations_of(case: Case, limits: Limits) -> Iterator[Expectation | Unsupported]:
    """What the model expects of each scene, or why the context cannot run it."""
    try:
        for scene in case.scenes(limits):
            try:
                yield Expectation(scene, limits)
            except Unsupported as reason:
                yield reason
    except Unsupported as reason:
        yield reason


def _verdict(device: Device, case: Case, expectation: Expectation) -> Verdict | Unsupported:
    device.begin(expectation.scene, case.fresh)
    try:
        observation = device.finish()
    except Unsupported as reason:
        return reason
    return judge(expectation, observation, case.rule or None)


def new_result(case: Case, outcome: Outcome, message: str = "") -> CaseResult:
    return CaseResult(
        name=case.name,
        rule=case.rule,
        status=outcome,
        outcome=outcome,
        seconds=0,
        points=0,
        pixels=0,
        message=message,
    )


@dataclass
class _Tally:
    """The misses of one rule and symptom, and the first scene that had any."""

    verdict: Verdict
    miss: Miss
    count: int = 0
    causes: list[Cause] | None = None


class CaseRun:
    """Runs the case at once. With `explain`, each scene's misses are diagnosed as well."""

    def __init__(
        self,
        device: Device,
        case: Case,
        explain: bool = True,
        sample: bool = False,
        expectations: Iterable[Expectation | Unsupported] | None = None,
    ) -> None:
        started = time.perf_counter()
        lacking = []
        self._case = case
        self._explain, self._wants_sample = explain, sample
        self._tallies: dict[tuple[str, Symptom], _Tally] = {}
        self._digest = hashlib.sha256()
        self._scenes = 0
        self.failed_scenes: list[tuple[Scene, bytes]] = []  # with the digest of what was observed
        self.result = result = new_result(case, "Pass")
        try:
            for step in expectations or expectations_of(case, device.limits[case.api]):
                verdict = _verdict(device, case, step) if isinstance(step, Expectation) else step
                if isinstance(verdict, Unsupported):
                    lacking.append(str(verdict))
                else:
                    self._add(verdict)
            result.outcome, result.message = self._outcome(), "; ".join(dict.fromkeys(lacking))
            if result.message and self._scenes:
                result.message = f"part of it was skipped: {result.message}"
        except WorkerLost as lost:
            result.outcome = "Timeout" if lost.timed_out else "Crash"
            result.message, result.log = str(lost), lost.log
        result.status = result.outcome
        result.signature = self._digest.hexdigest()[:10] if result.outcome == "Fail" else ""
        self._tallies = dict(sorted(self._tallies.items(), key=lambda item: item[0][1].is_warning))
        result.groups = [
            Group(
                rule=rule,
                symptom=symptom.words,
                count=tally.count,
                warning=symptom.is_warning,
                causes=tally.causes or [],
            )
            for (rule, symptom), tally in self._tallies.items()
        ]
        result.seconds = round(time.perf_counter() - started, 4)

    def _outcome(self) -> Outcome:
        if any(not symptom.is_warning for _, symptom in self._tallies):
            return "Fail"
        return "Warn" if self._tallies else "Pass" if self._scenes else "Skip"

    def _add(self, verdict: Verdict) -> None:
        result = self.result
        self._scenes += 1
        result.points += verdict.points
        result.pixels += verdict.pixels
        alike = defaultdict(list)
        for miss in verdict.misses:
            alike[miss.rule, miss.symptom].append(miss)
        for key, misses in alike.items():
            if key not in self._tallies:
                self._tallies[key] = _Tally(verdict, smallest_miss(verdict, misses))
            tally = self._tallies[key]
            tally.count += len(misses) + verdict.undescribed.get(key, 0)
            if self._explain and tally.causes != []:
                tally.causes = _still_explaining(tally.causes, verdict, misses)
        if verdict.failures:
            self.failed_scenes.append((verdict.expectation.scene, verdict.observation.digest()))
            self._digest.update(f"scene {self._scenes}".encode() + _fingerprint(verdict))
            result.log = verdict.observation.log or result.log
        room = MOST_MISSES_LISTED - len(result.misses)
        result.misses += map(examples.as_record, verdict.misses[:room])

        if self._wants_sample and result.sample is None and verdict.inspection:
            result.sample = examples.make_sample(verdict.inspection)
        if self._explain and self._case.plot:
            result.series = result.series or Series(plot=self._case.plot, rows=[])
            result.series.rows += examples.plot_rows(verdict, self._case.plot)

    def add_examples(self, queue: WorkerQueue) -> None:
        """Cuts one miss of each group down, on the driver."""
        failed = self.result.outcome != "Warn"
        for group, tally in zip(self.result.groups, self._tallies.values(), strict=True):
            if not (failed and group.warning):
                verdict, miss = isolate(
                    queue,
                    tally.verdict,
                    tally.miss,
                    self._case.rule or None,
                    self._case.fresh,
                )
                group.example = examples.make_example(verdict, miss, self._case.name, queue.driver)


def _still_explaining(
    so_far: list[Cause] | None, verdict: Verdict, misses: list[Miss]
) -> list[Cause]:
    if so_far is None:
        return diagnose(verdict, misses)
    here = diagnose(verdict, misses, [cause.id for cause in so_far])
    return [both for old in so_far for new in here if (both := agree(old, new))]


def _fingerprint(verdict: Verdict) -> bytes:
    """Which calls and points missed, how, and what each lit; not the last bit of a colour."""
    parts: list[object] = [
        (miss.command, int(miss.symptom), miss.box or miss.actual) for miss in verdict.failures
    ]
    if verdict.undescribed and verdict.inspection:
        failed = verdict.inspection.failed
        parts += [failed.nonzero()[0].tolist(), verdict.inspection.lit_boxes[failed].tolist()]
    return repr(parts).encode()
