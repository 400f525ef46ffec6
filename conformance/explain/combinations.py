"""Shrinks a failing row of the area `combined`, on the driver, to the factors that matter."""

from collections.abc import Iterable
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from glpoint.conformance.explain.reduction import Reduction, reduce_scene
from glpoint.conformance.explain.shrink import isolate, plainest_failure
from glpoint.conformance.harness.observation import Device
from glpoint.conformance.harness.process import WorkerLost
from glpoint.conformance.judge.misses import Symptom
from glpoint.conformance.judge.verdict import Verdict, run_scene
from glpoint.conformance.suite import combined
from glpoint.conformance.suite.adapt import adapt
from glpoint.conformance.suite.case import Case
from glpoint.conformance.suite.factors import fitting
from glpoint.conformance.suite.factors.space import FACTOR_OF, Pattern, Row, in_order, space_of
from glpoint.reference.features import Api
from glpoint.reference.limits import Unsupported

_MOST_CULPRITS = 3  # of one row
# What a driver does with these defaults is a path of its own, so they can be part of a cause.
_TELLING_DEFAULTS = {"window": "fbo", "no-sprite": "sprite"}
# The plainest program and shader size. Each may replace, and stands for, any other of its factor.
_STAND_INS = frozenset({"vertex-shader", "size-attribute"})


@dataclass(frozen=True)
class Culprit:
    """Values that fail together, with all else at its default, and pass without any one of them."""

    factors: tuple[str, ...]
    verdict: Verdict | None  # of the scene that has only them; None if the driver was lost
    passes: tuple[Verdict, ...]  # of the scenes that lack one of them
    reduction: Reduction | None  # of that scene, command by command

    @property
    def symptom(self) -> Symptom | None:
        """That of the miss which was cut down."""
        return min(miss.symptom for miss in self.verdict.failures) if self.verdict else None

    @property
    def words(self) -> str:
        return ", ".join(self.factors) or "no factor at all"


def failing_factors(device: Device, case: Case) -> list[Culprit]:
    """For a case that has just failed or crashed. Empty if it is no row, or now passes."""
    if case.builder is not combined.draw_row:
        return []
    known = _KNOWN.setdefault(device, {}).setdefault(case.api, [])
    row = fitting.fit(combined.row_of(case), device.limits[case.api]).row
    return _Search(device, case.api, known).culprits(row)


# On a poor driver most rows fail, for a few reasons. Each is searched for only once.
_KNOWN: WeakKeyDictionary[Device, dict[Api, list[Culprit]]] = WeakKeyDictionary()


class _Search:
    def __init__(self, device: Device, api: Api, known: list[Culprit]) -> None:
        self._device, self._limits, self._space = device, device.limits[api], space_of(api)
        self._known = known
        self._failures: dict[Row, Verdict | None] = {}
        self._passes: dict[Row, Verdict] = {}
        self._hung = False

    def culprits(self, row: Row) -> list[Culprit]:
        """Takes each value of a culprit out of the row in turn, and searches what is left.

        So it finds them all, and the answer does not depend on which were known before.
        """
        found: dict[tuple[str, ...], Culprit] = {}
        rows = [row]
        for part in rows:
            culprit = next((each for each in found.values() if self._has(part, each)), None)
            if culprit is None and (part is row or self._fails(part)):
                culprit = self._culprit_in(part)
            if culprit:
                found[culprit.factors] = culprit
                smaller = self._with_one_less(part, culprit.factors)
                rows += [each for each in smaller if each not in rows]
            if len(found) == _MOST_CULPRITS or self._hung:
                break
        return [found[factors] for factors in sorted(found)]

    def _with_one_less(self, row: Row, values: Iterable[str]) -> list[Row]:
        named = self._space.named(frozenset(values))
        return [self._without(row, self._space.factors[FACTOR_OF[name]]) for name in named]

    def _culprit_in(self, row: Row) -> Culprit | None:
        if known := next((each for each in self._known if self._has(row, each)), None):
            return known
        if not self._fails(row):
            return None
        culprit = self._describe(self._shrink(row))
        if self._hung:
            return None
        self._known.append(culprit)
        return culprit

    def _has(self, row: Row, culprit: Culprit) -> bool:
        in_use = {FACTOR_OF[name] for name in self._space.named(row)}
        return all(
            name in row or (name in _STAND_INS and FACTOR_OF[name] in in_use)
            for name in culprit.factors
        )

    def _without(self, row: Row, dropped: Iterable[str]) -> Row:
        """Values that depend on the dropped ones go too, unless a stand-in will do for them."""
        space = self._space
        allowed = (row | _STAND_INS).difference(dropped) | space.defaults
        avoiding: list[Pattern] = [(frozenset({n}),) for n in space.names if n not in allowed]
        # Or the search could slip from the row's own failure to a known one.
        avoiding += space.other_blind_spots(space.blind_spots_of(row))
        kept = space.keeping((row & allowed) - space.defaults, (), avoiding)
        assert kept
        return kept

    def _shrink(self, row: Row) -> Row:
        """Drops halves, then quarters and so on, and at last single values until none can go."""
        count = len(self._space.named(row))
        while True:
            count, before = max(1, count // 2), row
            names = self._space.named(row)
            for start in range(0, len(names), count):
                smaller = self._without(row, names[start : start + count])
                if smaller != row and self._fails(smaller):
                    row = smaller
            if count == 1 and row == before:
                return row

    def _describe(self, row: Row) -> Culprit:
        for stand_in in in_order(_STAND_INS.intersection(self._space.names)):
            others = frozenset(self._space.factors[FACTOR_OF[stand_in]])
            plainer = row - others | {stand_in}
            if (
                row & others - self._space.defaults
                and self._is_legal(plainer)
                and self._fails(plainer)
            ):
                row = plainer
        factors = self._space.named(row)
        near = self._with_one_less(row, factors)
        for default, other in _TELLING_DEFAULTS.items():
            changed = row ^ {default, other}
            if default in row and self._is_legal(changed) and self._passes_with(changed):
                factors.append(default)
                near.append(changed)
        passes = tuple(self._passes[each] for each in near if self._passes_with(each))
        verdict, reduction = self._failures[row], None
        if verdict and not self._hung:
            found = isolate(
                self._device, verdict, plainest_failure(verdict, verdict.failures), combined.RULE
            )
            reduction = reduce_scene(self._device, *found, combined.RULE)
        return Culprit(tuple(in_order(factors)), verdict, passes, reduction)

    def _is_legal(self, row: Row) -> bool:
        return self._space.complete(row) is not None

    def _passes_with(self, row: Row) -> bool:
        """A row that the context cannot draw neither passes nor fails."""
        return not self._fails(row) and row in self._passes

    def _fails(self, row: Row) -> bool:
        if row not in self._failures and row not in self._passes and not self._hung:
            self._try(row)
        return row in self._failures

    def _try(self, row: Row) -> None:
        fitted = fitting.drawn(row, self._limits)
        if fitted is None:
            return
        try:
            verdict = run_scene(self._device, adapt(fitted.scene, self._limits), combined.RULE)
        except Unsupported:
            return
        except WorkerLost as lost:
            self._failures[row] = None
            self._hung = lost.timed_out  # each further try could cost the whole timeout
            return
        if verdict.failures:
            self._failures[row] = verdict
        else:
            self._passes[row] = verdict
