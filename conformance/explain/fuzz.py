"""Judges generated scenes on a driver, and shrinks each distinct failure."""

import itertools
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import hypothesis
import numpy as np

from glpoint.conformance.explain import generate
from glpoint.conformance.explain.diagnosis import diagnose
from glpoint.conformance.explain.evidence import Collector
from glpoint.conformance.explain.probes import probe
from glpoint.conformance.explain.shrink import plainest_miss, shrink, try_scene
from glpoint.conformance.explain.sketch import Seen
from glpoint.conformance.harness.observation import Device
from glpoint.conformance.harness.process import WorkerLost
from glpoint.conformance.judge.misses import Miss
from glpoint.conformance.judge.verdict import Verdict, run_scene
from glpoint.reference.commands import Scene, SceneError
from glpoint.reference.enums import Constant
from glpoint.reference.features import Api
from glpoint.reference.limits import Limits, Unsupported
from glpoint.reports.findings import find
from glpoint.reports.results import CaseResult
from glpoint.reports.text import counted

_SCENES_A_ROUND = 40
_PLUMBING = {"positions", "glDrawArrays", "read", "shader_sizes", "color"}


@dataclass(frozen=True)
class Failure:
    """One way in which a scene failed."""

    symptom: str
    cause: str  # the id of the formula that is suspected, if one is
    title: str
    detail: str


@dataclass(frozen=True)
class Discovery:
    scene: Scene
    failure: Failure


def _ingredients(scene: Scene) -> frozenset[object]:
    """The kinds of state that a scene uses, without the values."""
    used: set[object] = {scene.framebuffer, bool(scene.samples)}
    used -= {"default", False}
    for name, args in scene.commands:
        if name not in _PLUMBING:
            first = args[0] if args and isinstance(args[0], Constant | str) else None
            used.add((name.rstrip("fivx"), first))
    return frozenset(used)


class Fuzzer:
    def __init__(self, device: Device, apis: list[Api], seed: int) -> None:
        self._device, self._apis, self._seed = device, apis, seed
        self.discoveries: list[Discovery] = []
        self.scenes = self.points = self.repeats = 0

    @property
    def progress(self) -> str:
        found = counted(len(self.discoveries), "distinct failure")
        judged = f"{counted(self.scenes, 'scene')}, {counted(self.points, 'point')}"
        return f"{judged}, {found}, {self.repeats:,} met again"

    def run(self, seconds: float, tick: Callable[[], None] = lambda: None) -> Iterator[Discovery]:
        """The same seed gives the same scenes in the same order; the time only ends them."""
        self._deadline = time.monotonic() + seconds
        for number in itertools.count():
            batches = [
                _generate(self._device.limits[api], f"{self._seed} {api} {number}")
                for api in self._apis
            ]
            for scene in filter(None, itertools.chain(*itertools.zip_longest(*batches))):
                if time.monotonic() > self._deadline:
                    return
                yield from self._try(scene)
                tick()

    def _failures(self, scene: Scene, explain: bool = True, count: bool = False) -> list[Failure]:
        try:
            verdict = run_scene(self._device, scene)
        except (SceneError, Unsupported):
            return []
        except WorkerLost as lost:
            death = "a hang" if lost.timed_out else "a crash"
            return [Failure(death, "", death, str(lost))]
        if count:
            self.scenes += 1
            self.points += verdict.points
        alike = defaultdict(list)
        for miss in verdict.failures:
            alike[miss.symptom].append(miss)
        failures = []
        suspects = _suspects(verdict) if explain and alike else {}
        for symptom, misses in alike.items():
            miss = plainest_miss(verdict, misses)
            title = f"{miss.rule}: {symptom.words}"
            failures.append(Failure(symptom.words, _likeliest(suspects, misses), title, str(miss)))
        return failures

    def _is_known(self, scene: Scene, failure: Failure) -> bool:
        """By its formula; without one, by having all that a known failure like it needs."""
        for known in self.discoveries:
            if known.scene.api != scene.api:
                continue
            if failure.cause:
                if failure.cause == known.failure.cause:
                    return True
            elif failure.symptom == known.failure.symptom and (
                _ingredients(known.scene) <= _ingredients(scene)
            ):
                return True
        return False

    def _try(self, scene: Scene) -> Iterator[Discovery]:
        for failure in self._failures(scene, count=True):
            if self._is_known(scene, failure):
                self.repeats += 1
                continue
            discovery = self._shrink(scene, failure)
            if self._is_known(discovery.scene, discovery.failure):
                self.repeats += 1
            else:
                self.discoveries.append(discovery)
                yield discovery

    def _shrink(self, scene: Scene, failure: Failure) -> Discovery:
        def alike(candidate: Scene, explain: bool) -> Failure | None:
            for found in self._failures(candidate, explain):
                if (
                    found.cause == failure.cause
                    if failure.cause
                    else found.symptom == failure.symptom
                ):
                    return found
            return None

        # Each step of shrinking a hang costs a whole timeout.
        patience = self._deadline + 30
        smallest = shrink(
            scene,
            lambda each: time.monotonic() < patience and bool(alike(each, bool(failure.cause))),
        )
        # A point that is far too large spoils its neighbours too. Its cause is the one to name.
        left = self._failures(smallest) if not failure.cause else []
        explained = next((found for found in left if found.cause), None)
        failure = explained or alike(smallest, explain=True) or failure
        return Discovery(smallest, self._confirmed(smallest, failure))

    def _confirmed(self, scene: Scene, failure: Failure) -> Failure:
        """The title names a formula only once it has foretold new scenes."""
        if not failure.cause or not (verdict := try_scene(self._device, scene, None, True)):
            return failure
        collector = Collector()
        collector.add(verdict)
        collector.add_probes(probe(self._device, verdict, None, True), 0, ())
        case = CaseResult(f"{scene.api}.scene.fuzz", "errors.none", "Fail", "Fail", 0, 0, 0)
        case.groups, case.evidence = collector.groups(), collector.evidence()
        named = [each.what for each in find([case]) if each.basis == "formula"]
        return replace(failure, title="; ".join(named)) if named else failure


@np.errstate(all="ignore")
def _suspects(verdict: Verdict) -> dict[int, list[str]]:
    """For each point that failed, the formulas that explain it on their own."""
    if not verdict.inspection or not len(verdict.inspection.symptoms):
        return {}
    diagnosis = diagnose(verdict, Seen.of(verdict.inspection), among=())
    return {
        row: [each[0].id for each in explanations if len(each) == 1]
        for row, explanations in diagnosis.explanations.items()
    }


def _likeliest(suspects: dict[int, list[str]], misses: list[Miss]) -> str:
    """The first formula that explains all of the misses that any does."""
    explained = [suspects[miss.row] for miss in misses if suspects.get(miss.row)]
    votes = Counter(cause for causes in explained for cause in dict.fromkeys(causes))
    return next((cause for cause, count in votes.items() if count == len(explained)), "")


def _generate(limits: Limits, seed: str) -> list[Scene]:
    made: list[Scene] = []

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=_SCENES_A_ROUND,
        phases=[hypothesis.Phase.generate],
        database=None,
        deadline=None,
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(generate.scenes(limits))
    def keep(scene: Scene) -> None:
        made.append(scene)

    keep()
    return made
