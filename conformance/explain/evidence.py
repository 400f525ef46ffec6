"""Gathers a case's groups of misses, and the rows that findings rest on."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from msgspec.structs import replace

from glpoint.conformance.explain.combinations import Culprit
from glpoint.conformance.explain.formulas import FORMULAS
from glpoint.conformance.explain.reduction import Reduction
from glpoint.conformance.explain.scene_rows import SceneRows, Store
from glpoint.conformance.judge.misses import Miss, Symptom
from glpoint.conformance.judge.verdict import Verdict
from glpoint.reports.causes import LEAST_PROBES
from glpoint.reports.relations import RELATIONS
from glpoint.reports.results import Evidence, Failure, Group, Trigger

_BITS = {formula.cause.id: bit for bit, formula in enumerate(FORMULAS)}


@dataclass
class Tally:
    """The misses of one group, and those of the first scene that had any."""

    rule: str
    symptom: Symptom
    verdict: Verdict
    number: int  # among the groups that are no warnings, which come first
    only_with: str = ""  # the factors that a row of `combined` was cut down to
    misses: list[Miss] = field(default_factory=list)
    count: int = 0
    suspects: set[str] = field(default_factory=set)  # causes that explain some of them
    failures: dict[int, Failure] = field(default_factory=dict)  # of `misses`, by their id

    @property
    def words(self) -> str:
        return self.symptom.words + (f", with only {self.only_with}" if self.only_with else "")


class Collector:
    """Without `explain` it only counts the misses."""

    def __init__(self, explain: bool = True) -> None:
        self._explain = explain
        self._tallies: dict[tuple[str, Symptom, tuple[str, ...], str], Tally] = {}
        self._store = Store()
        self._triggers: list[Trigger] = []
        self._failures = Counter[Failure]()  # of their misses

    @property
    def tallies(self) -> list[Tally]:
        """In the order of the case's groups."""
        return sorted(self._tallies.values(), key=lambda tally: tally.symptom.is_warning)

    def add(self, verdict: Verdict) -> None:
        for miss in verdict.misses:
            if miss.symptom.is_warning or not self._explain:
                self._count(verdict, miss, 1, ())
        for (rule, symptom), count in verdict.undescribed.items():
            if symptom.is_warning or not self._explain:
                self._tallies[rule, symptom, (), ""].count += count
        if self._explain:
            self._add_rows(verdict)

    def add_culprits(self, culprits: list[Culprit]) -> None:
        """Where a row shows no miss like a culprit's plainly, the plainer scene is the evidence."""
        groups = {failure.group for failure in self._failures if not failure.is_vague}
        plain = {tally.symptom for tally in self.tallies if tally.number in groups}
        hidden = [each for each in culprits if each.verdict and each.symptom not in plain]
        if hidden and not groups:
            self._failures.clear()
            for tally in self._tallies.values():
                tally.suspects.clear()
                tally.failures.clear()
        for culprit in hidden:
            for verdict in filter(None, (culprit.verdict, *culprit.passes)):
                self._add_rows(verdict, culprit.words)

    def _add_rows(self, verdict: Verdict, only_with: str = "") -> None:
        for miss, count, failure, suspect in SceneRows(self._store, verdict).failed(None):
            tally = self._count(verdict, miss, count, suspect, only_with)
            failure = replace(failure, group=tally.number)
            self._failures[failure] += count
            tally.suspects |= self._suspects_of(failure)
            if tally.verdict is verdict:
                tally.failures.setdefault(id(miss), failure)

    def _suspects_of(self, failure: Failure) -> set[str]:
        return {self._store.causes[place].id for each in failure.explanations for place in each}

    def add_probes(self, verdicts: Iterable[Verdict], group: int, among: Collection[str]) -> None:
        """Scenes drawn only to learn more of a group. `among` are the causes that they test."""
        for verdict in verdicts:
            for row in SceneRows(self._store, verdict).failed(among):
                self._failures[replace(row.failure, group=group, is_probe=True)] += 0

    def formulas_of(self, tally: Tally) -> set[str]:
        """Those that explain the group's example, and each of several probes that failed."""
        failures = [each for each in self._failures if each.group == tally.number]
        probes = [each for each in failures if each.is_probe and not each.is_vague]
        tested = probes + [each for each in failures if each.is_example]
        if len(probes) < LEAST_PROBES:
            return set()
        return set.intersection(*map(self._formulas_in, tested))

    def _formulas_in(self, failure: Failure) -> set[str]:
        causes = self._store.causes
        explanations = ({causes[place].id for place in each} for each in failure.explanations)
        return set().union(*(each for each in explanations if each.isdisjoint(RELATIONS)))

    def add_trigger(self, tally: Tally, reductions: list[Reduction]) -> None:
        """Where any of several may be the group's, only what they have in common is known."""
        if reductions:
            needs = set.intersection(*(set(each.needs) for each in reductions))
            ignored = set.intersection(*(set(each.ignored) for each in reductions))
            self._triggers.append(Trigger(tally.number, sorted(needs), sorted(ignored)))

    def add_reduction(self, tally: Tally, reduction: Reduction, is_example: bool) -> None:
        """The smallest scene's failures count as the group's own, and those near it as passes."""
        for verdict in reduction.near_misses:
            SceneRows(self._store, verdict)
        for row in SceneRows(self._store, reduction.verdict).failed(None):
            if row.miss.symptom is reduction.miss.symptom:
                self._failures[replace(row.failure, group=tally.number, is_example=is_example)] += 0
                tally.suspects |= self._suspects_of(row.failure)

    def mark_example(self, tally: Tally, miss: Miss) -> None:
        if failure := tally.failures.get(id(miss)):
            self._failures[replace(failure, is_example=True)] += 0

    def groups(self) -> list[Group]:
        return [
            Group(each.rule, each.words, each.count, warning=each.symptom.is_warning)
            for each in self.tallies
        ]

    def evidence(self) -> Evidence | None:
        if not self._explain:
            return None
        return Evidence(
            conditions=[dict(each) for each in self._store.conditions],
            passes=b"".join(each.tobytes() for each in self._store.passes),
            failures=[replace(each, misses=n) for each, n in self._failures.items()],
            causes=list(self._store.causes),
            triggers=list(self._triggers),
            bits=_BITS if self._failures else {},
        )

    def _count(
        self,
        verdict: Verdict,
        miss: Miss,
        count: int,
        suspect: tuple[str, ...],
        only_with: str = "",
    ) -> Tally:
        key = miss.rule, miss.symptom, suspect, only_with
        if key not in self._tallies:
            number = sum(1 for each in self._tallies.values() if not each.symptom.is_warning)
            self._tallies[key] = Tally(miss.rule, miss.symptom, verdict, number, only_with)
        tally = self._tallies[key]
        tally.count += count
        if tally.verdict is verdict and count:
            tally.misses.append(miss)
        return tally
