"""Decides which further scenes to draw for each group of misses in a case that has failed."""

from glpoint.conformance.explain.combinations import Culprit
from glpoint.conformance.explain.evidence import Collector, Tally
from glpoint.conformance.explain.probes import probe
from glpoint.conformance.explain.reduction import Reduction, reduce_scene
from glpoint.conformance.explain.shrink import Found, isolate, plainest_miss
from glpoint.conformance.harness.observation import Device
from glpoint.conformance.judge.misses import Miss
from glpoint.conformance.judge.verdict import Verdict
from glpoint.conformance.suite.case import Case

_MOST_REDUCTIONS = 3  # in one case; each takes a scene for every command
# Any other formula that foretells the probes says what the miss needs, and saves those scenes.
_OFTEN_BY_CHANCE = {"stale-size", "stale-state"}


class Inquiry:
    def __init__(
        self, device: Device, case: Case, collector: Collector, culprits: list[Culprit]
    ) -> None:
        self._device, self._collector, self._culprits = device, collector, culprits
        self._rule, self._fresh = case.rule or None, case.fresh
        self._reductions = 0

    def example_of(self, tally: Tally) -> Found:
        """What the scenes on the way to it show goes to the collector."""
        collector = self._collector
        chosen = plainest_miss(tally.verdict, tally.misses)
        collector.mark_example(tally, chosen)
        verdict, miss = isolate(self._device, tally.verdict, chosen, self._rule, self._fresh)
        if not tally.failures:  # a warning, or a row whose culprits speak for it
            return verdict, miss
        if is_probed := bool(tally.suspects):
            self._probe(verdict, tally)
        if collector.formulas_of(tally) - _OFTEN_BY_CHANCE:
            return verdict, miss
        if reduction := self._own_reduction(verdict, miss, tally):
            collector.add_trigger(tally, [reduction])
            collector.add_reduction(tally, reduction, is_example=True)
            if miss.frame >= 0 and not (is_probed and reduction.miss.symptom is miss.symptom):
                self._probe(reduction.verdict, tally)
            return reduction.verdict, reduction.miss
        of_row = self._reductions_of_row(tally)
        collector.add_trigger(tally, of_row)
        if len(of_row) == 1 and of_row[0].miss.symptom is tally.symptom:
            collector.add_reduction(tally, of_row[0], is_example=False)
        return verdict, miss

    def _probe(self, verdict: Verdict, tally: Tally) -> None:
        verdicts = probe(self._device, verdict, self._rule, self._fresh)
        self._collector.add_probes(verdicts, tally.number, tally.suspects)

    def _own_reduction(self, verdict: Verdict, miss: Miss, tally: Tally) -> Reduction | None:
        """A combined row's culprits have been cut down already, and serve all rows."""
        if self._culprits:
            own = [each for each in self._culprits if each.verdict is tally.verdict]
            return own[0].reduction if own and own[0].symptom is tally.symptom else None
        self._reductions += 1
        if self._reductions > _MOST_REDUCTIONS:
            return None
        return reduce_scene(self._device, verdict, miss, self._rule, self._fresh)

    def _reductions_of_row(self, tally: Tally) -> list[Reduction]:
        """Those of the culprits that miss as the row itself does; failing any, of them all."""
        alike = [each for each in self._culprits if each.symptom is tally.symptom]
        return [each.reduction for each in alike or self._culprits if each.reduction]
