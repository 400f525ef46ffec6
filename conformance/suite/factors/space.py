"""The rows that the table allows in one API."""

from collections.abc import Iterable, Sequence
from functools import cache

from glpoint.conformance.suite.factors.sketch import Sketch
from glpoint.conformance.suite.factors.table import BLIND_SPOTS, FACTORS, IMPOSSIBLE, Value
from glpoint.reference.features import Api

Row = frozenset[str]  # one value of each factor
# A row matches a pattern if it has a value from every set. Each set is within one factor.
Pattern = tuple[frozenset[str], ...]
Spots = frozenset[str]  # blind spots, by their reasons

VALUES: dict[str, Value] = {each.name: each for values in FACTORS.values() for each in values}
FACTOR_OF = {each.name: factor for factor, values in FACTORS.items() for each in values}
_ORDER = {name: number for number, name in enumerate(VALUES)}


def in_order(names: Iterable[str]) -> list[str]:
    return sorted(names, key=_ORDER.__getitem__)


def matches(row: Row, pattern: Pattern) -> bool:
    return not any(map(row.isdisjoint, pattern))


def sketch_of(row: Row) -> Sketch:
    sketch = Sketch()
    for name in in_order(row):
        for change in VALUES[name].changes:
            sketch = change(sketch)
    return sketch


class Space:
    def __init__(self, api: Api) -> None:
        self.api = api
        self.factors = {
            factor: [each.name for each in values if api in each.apis]
            for factor, values in FACTORS.items()
        }
        self.names = [name for names in self.factors.values() for name in names]
        self.defaults = frozenset(names[0] for names in self.factors.values())
        self.illegal = [pattern for name in self.names for pattern in self._breaking(VALUES[name])]
        for groups in IMPOSSIBLE.get(api, ()):
            self.illegal += self._patterns(groups.split(","))
        self.blind_spots = {
            spot.reason: patterns
            for spot in BLIND_SPOTS
            if api in spot.apis.split() and (patterns := self._patterns(spot.when.split(",")))
        }

    def _by_factor(self, group: str) -> dict[str, frozenset[str]]:
        names = [name for name in group.split() if self.api in VALUES[name].apis]
        return {
            FACTOR_OF[name]: frozenset(names).intersection(self.factors[FACTOR_OF[name]])
            for name in names
        }

    def _patterns(self, groups: list[str]) -> list[Pattern]:
        """For rows that have a name of every group."""
        patterns: list[Pattern] = [()]
        for group in groups:
            parts = self._by_factor(group).values()
            patterns = [(*pattern, part) for pattern in patterns for part in parts]
        return patterns

    def _breaking(self, value: Value) -> list[Pattern]:
        patterns = self._patterns([value.name, value.excludes])
        for group in value.needs:
            others = [
                frozenset(self.factors[factor]) - names
                for factor, names in self._by_factor(group).items()
            ]
            if all(others):
                patterns.append((frozenset({value.name}), *others))
        return patterns

    def with_defaults(self, names: Iterable[str]) -> Row:
        given = {FACTOR_OF[name]: name for name in names}
        return frozenset(given.get(factor, names[0]) for factor, names in self.factors.items())

    def named(self, row: Row) -> list[str]:
        """The values that are not defaults."""
        return in_order(row - self.defaults)

    def blind_spots_of(self, row: Row) -> Spots:
        return frozenset(
            reason
            for reason, patterns in self.blind_spots.items()
            if any(matches(row, pattern) for pattern in patterns)
        )

    def other_blind_spots(self, allowed: Spots = frozenset()) -> list[Pattern]:
        others = [self.blind_spots[reason] for reason in self.blind_spots if reason not in allowed]
        return [pattern for patterns in others for pattern in patterns]

    def fitted(self, row: Row, lacking: Sequence[Pattern]) -> Row:
        """As much of the row as can be had without what is lacking, and no new blind spot."""
        avoiding = [*lacking, *self.other_blind_spots(self.blind_spots_of(row))]
        return self.keeping(self.named(row), (), avoiding) or self.defaults

    def complete(self, names: Iterable[str], avoiding: Sequence[Pattern] = ()) -> Row | None:
        """A legal row with these values, and defaults wherever they will do, if there is one."""
        given = {FACTOR_OF[name]: name for name in names}
        return self._repair(given, [*avoiding, *self.illegal])

    def keeping(
        self, wishes: Iterable[str], names: Iterable[str] = (), avoiding: Sequence[Pattern] = ()
    ) -> Row | None:
        """As `complete`, with as many of the wishes as fit, taken in the table's order."""
        kept, wishes = list(names), in_order(wishes)
        if whole := self.complete([*wishes, *kept], avoiding):
            return whole
        row = self.complete(kept, avoiding)
        if row is None:
            return None
        for wish in wishes:
            if with_it := row if wish in row else self.complete([*kept, wish], avoiding):
                row = with_it
                kept.append(wish)
        return row

    def _repair(self, given: dict[str, str], forbidden: list[Pattern]) -> Row | None:
        row = self.with_defaults(given.values())
        ways_out = [
            [
                name
                for part in pattern
                if (factor := FACTOR_OF[min(part)]) not in given
                for name in self.factors[factor]
                if name not in part
            ]
            for pattern in forbidden
            if not row.isdisjoint(pattern[0]) and matches(row, pattern)
        ]
        if not ways_out:
            return row
        for name in min(ways_out, key=len):
            if repaired := self._repair(given | {FACTOR_OF[name]: name}, forbidden):
                return repaired
        return None


@cache
def space_of(api: Api) -> Space:
    return Space(api)
