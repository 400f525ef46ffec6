"""What the smallest scenes of some failures need, and how much it says that others have it too."""

import math
from collections import Counter, defaultdict
from functools import cache
from typing import NamedTuple

import numpy as np

from glpoint.reports.evidence import Table

_RAREST = 8  # bits; a thing that still fewer cases have says no more

Shares = dict[str, float]


class Triggers(NamedTuple):
    """Of the groups of some failures. A share counts only the groups that were cut down."""

    cases: int  # in which any was
    needs: Shares
    ignored: Shares


class Commonness:
    """How many of the run's cases, or of some failures, have a condition or a call."""

    def __init__(self, table: Table) -> None:
        self._table = table
        count = len(table.conditions)
        pairs = np.unique(table.case[:, None] * count + table.facets)
        self._case, self._facet = np.divmod(pairs, count)
        self._cases = len(np.unique(self._case))
        self._facets_with: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(count, bool))
        for facet, condition in enumerate(table.conditions):
            for words in condition.values():
                self._facets_with[words][facet] = True
        self._rarest = min(_RAREST, 0.75 * math.log2(self._cases + 1))  # in a small run, less
        self.rarity = cache(self._rarity)

    def _rarity(self, words: str) -> float:
        """From 0, for what every case has or the table does not tell of, to 1."""
        cases = np.count_nonzero(np.bincount(self._case[self._facets_with[words][self._facet]]))
        return min(math.log2(self._cases / cases) / self._rarest, 1) if cases else 0

    def share_with(self, words: str, rows: np.ndarray) -> float:
        has = self._facets_with[words][self._table.facets[rows]]
        return np.count_nonzero(has[:, 0] | has[:, 1]) / len(rows)


def triggers_of(table: Table, rows: np.ndarray) -> Triggers:
    firsts = rows[np.unique(table.group[rows], return_index=True)[1]].tolist()
    found = {row: trigger for row in firsts if (trigger := table.missed[row].trigger)}
    needs = Counter(words for each in found.values() for words in each.needs)
    ignored = Counter(words for each in found.values() for words in each.ignored)
    return Triggers(
        len({table.case[row] for row in found}),
        {words: count / len(found) for words, count in needs.items()},
        {words: count / len(found) for words, count in ignored.items()},
    )
