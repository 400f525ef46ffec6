"""Runs one case on a device, and gathers its misses into a result."""

import hashlib
import time
from collections.abc import Iterable, Iterator

from glpoint.conformance.explain import examples
from glpoint.conformance.explain.combinations import Culprit, failing_factors
from glpoint.conformance.explain.evidence import Collector
from glpoint.conformance.explain.inquiry import Inquiry
from glpoint.conformance.explain.interior import interior
from glpoint.conformance.harness.observation import Device
from glpoint.conformance.harness.process import WorkerLost
from glpoint.conformance.harness.worker_queue import WorkerQueue
from glpoint.conformance.judge.verdict import Verdict, judge
from glpoint.conformance.suite.case import Case
from glpoint.reference.commands import Scene
from glpoint.reference.limits import Limits, Unsupported
from glpoint.reference.model import Expectation
from glpoint.reports.results import CaseResult, Outcome, Series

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


class CaseRun:
    """Runs the case at once. With `explain`, it gathers the evidence for findings as well."""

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
        self._collector = Collector(explain)
        self._digest, self._interior = hashlib.sha256(), hashlib.sha256()
        self._scenes = 0
        self.failed_scenes: list[tuple[Scene, bytes]] = []  # with the digest of what was observed
        self.result = result = new_result(case, "Pass")
        self._fatal: tuple[Expectation, WorkerLost] | None = None
        step = None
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
            if isinstance(step, Expectation):
                self._fatal = step, lost
        result.status = result.outcome
        if result.outcome == "Fail":
            result.signature = self._digest.hexdigest()[:10]
            result.interior = self._interior.hexdigest()[:10]
        result.groups, result.evidence = self._collector.groups(), self._collector.evidence()
        result.seconds = round(time.perf_counter() - started, 4)

    def _outcome(self) -> Outcome:
        tallies = self._collector.tallies
        if any(not tally.symptom.is_warning for tally in tallies):
            return "Fail"
        return "Warn" if tallies else "Pass" if self._scenes else "Skip"

    def _add(self, verdict: Verdict) -> None:
        result = self.result
        self._scenes += 1
        result.points += verdict.points
        result.pixels += verdict.pixels
        self._collector.add(verdict)
        if verdict.failures:
            self.failed_scenes.append((verdict.expectation.scene, verdict.observation.digest()))
            self._digest.update(f"scene {self._scenes}".encode() + _fingerprint(verdict))
            self._interior.update(interior(verdict))
            result.log = verdict.observation.log or result.log
        room = MOST_MISSES_LISTED - len(result.misses)
        result.misses += map(examples.as_record, verdict.misses[:room])

        if self._wants_sample and result.sample is None and verdict.inspection:
            result.sample = examples.make_sample(verdict.inspection)
        if self._explain and self._case.plot:
            result.series = result.series or Series(plot=self._case.plot, rows=[])
            result.series.rows += examples.plot_rows(verdict, self._case.plot)
        elif self._explain and verdict.failures:
            result.outliers += examples.outliers(verdict)

    def add_examples(self, queue: WorkerQueue) -> None:
        """Cuts one miss of each group down, and learns more of it from new scenes."""
        case, result, collector = self._case, self.result, self._collector
        if self._fatal:
            death = result.death = examples.make_death(
                *self._fatal, self._scenes + 1, case.name, queue.driver
            )
            result.message += f" (in {death.words})"
        culprits = self._name_factors(queue) if result.outcome in ("Fail", "Crash") else []
        inquiry = Inquiry(queue, case, collector, culprits)
        result.groups = collector.groups()
        for group, tally in zip(result.groups, collector.tallies, strict=True):
            if tally.misses and (result.outcome == "Warn" or not group.warning):
                verdict, miss = inquiry.example_of(tally)
                group.example = examples.make_example(verdict, miss, case.name, queue.driver)
        if result.groups:
            result.evidence = collector.evidence()

    def _name_factors(self, queue: WorkerQueue) -> list[Culprit]:
        result = self.result
        if culprits := failing_factors(queue, self._case):
            result.factors = [list(culprit.factors) for culprit in culprits]
            words = "; and with only: ".join(culprit.words for culprit in culprits)
            parts = [f"it fails with only: {words}", result.message]
            result.message = "; ".join(filter(None, parts))
            if result.outcome == "Fail":
                self._collector.add_culprits(culprits)
        return culprits


def _fingerprint(verdict: Verdict) -> bytes:
    """Which calls and points missed, how, and what each lit; not the last bit of a colour."""
    parts: list[object] = [
        (miss.command, int(miss.symptom), miss.box or miss.actual) for miss in verdict.failures
    ]
    if verdict.undescribed and verdict.inspection:
        failed = verdict.inspection.failed
        parts += [failed.nonzero()[0].tolist(), verdict.inspection.lit_boxes[failed].tolist()]
    return repr(parts).encode()
