"""The shortest condition that all of some rows meet, and that rules the most others out."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from glpoint.reports.evidence import Table

_MOST_CLAUSES = 4
# In clauses: what it costs to name one more value, and to say what must be absent
_COST_OF_ALTERNATIVE, _COST_OF_NEGATION = 0.7, 0.6
HISTORY = "history"  # the start of the keys for what happened earlier in a scene
# These coincide with a fault more often than they cause one.
_INCIDENTAL = HISTORY, "frame", "clip w", "positions", "colours", "shader sizes", "first threshold"
_COST_OF_INCIDENTAL = 1.0
_COST_OF_NEEDED = 0.7  # for what was seen to make the difference, when a scene was cut down
_FIRST_KEYS = ("api", "call", "name", "shape")  # they win ties, and are said first
_EXACT_CALL = "draw call"  # it loses a tie with the form of the draw, which says more
SIZE, WIDTH = "size", "width"  # as it was asked for, and as it is due after attenuation and clamps


class Clause(NamedTuple):
    """Either some values of one key, or a range of sizes."""

    key: str
    words: str
    cost: float
    facets: np.ndarray | None = None  # those that have one of the values
    is_negated: bool = False
    sizes: tuple[float, float] = (-math.inf, math.inf)

    def holds(self, table: Table, rows: np.ndarray) -> np.ndarray:
        if self.facets is None:
            sizes = (table.width if self.key == WIDTH else table.size)[rows]
            return np.asarray((self.sizes[0] <= sizes) & (sizes <= self.sizes[1]))
        has_value = self.facets[table.facets[rows, 0]] | self.facets[table.facets[rows, 1]]
        return np.asarray(has_value != self.is_negated)


class Condition(NamedTuple):
    clauses: list[Clause]
    left: float  # the weight of the other rows that it does not rule out
    steps: tuple[tuple[float, float], ...] = ()  # the cost and what was left, as clauses were added

    @property
    def cost(self) -> float:
        return sum(clause.cost for clause in self.clauses)

    @property
    def lists(self) -> int:
        """The alternatives that it names, but for APIs and shapes, which one fault often spans."""
        others = [each for each in self.clauses if each.key not in ("api", "shape")]
        return sum(each.words.count(" or ") for each in others if not each.is_negated)

    def holds(self, table: Table, rows: np.ndarray) -> np.ndarray:
        met = np.ones(len(rows), bool)
        for clause in self.clauses:
            met &= clause.holds(table, rows)
        return met

    @property
    def words(self) -> str:
        clauses = sorted(self.clauses, key=lambda clause: _rank(clause.key))
        present = [clause.words for clause in clauses if not clause.is_negated]
        absent = [clause.words for clause in clauses if clause.is_negated]
        parts = []
        if present:
            parts.append(f"with {listed(present, 'and')}")
        if absent:
            parts.append(f"without {' or '.join(absent)}")
        return f"only {', and '.join(parts)}" if parts else ""


def listed(items: list[str], joint: str) -> str:
    return f"{', '.join(items[:-1])} {joint} {items[-1]}" if len(items) > 1 else items[0]


def _rank(key: str) -> int:
    if key == _EXACT_CALL:
        return len(_FIRST_KEYS) + 1
    return _FIRST_KEYS.index(key) if key in _FIRST_KEYS else len(_FIRST_KEYS)


class Separator:
    def __init__(self, table: Table) -> None:
        self._table = table
        pairs = {pair for each in table.conditions for pair in each.items()}
        self._values = sorted(pairs, key=lambda pair: (_rank(pair[0]), pair))
        self._keys = list(dict.fromkeys(key for key, _ in self._values))
        numbers = {pair: number for number, pair in enumerate(self._values)}
        self._key_of = np.array([self._keys.index(key) for key, _ in self._values], np.intp)
        self._keys_with: dict[str, list[int]] = {}
        for (_, words), key in zip(self._values, self._key_of.tolist(), strict=True):
            self._keys_with.setdefault(words, []).append(key)
        self._is_incidental = np.array([key.startswith(_INCIDENTAL) for key in self._keys])
        entries = [
            (facet, numbers[pair])
            for facet, each in enumerate(table.conditions)
            for pair in each.items()
        ]
        self._facet, self._value = np.array(entries, np.intp).reshape(-1, 2).T

    def separate(
        self,
        rows: np.ndarray,
        others: np.ndarray,
        weights: np.ndarray,
        least_gain: float = 0,
        needed: Collection[str] = (),
    ) -> Condition:
        """A clause must rule out the share `least_gain` of what is left, times its cost."""
        table = self._table
        counts = self._by_value(rows, np.ones(len(rows)))
        is_met, is_always_there = counts > 0, self._by_key(counts) > len(rows) - 0.5
        is_needed = np.zeros(len(self._keys), bool)
        is_needed[[key for words in needed for key in self._keys_with.get(words, ())]] = True
        is_needed &= self._by_key(is_met) == 1
        clauses: list[Clause] = []
        left, steps = np.arange(len(others)), [(0.0, float(weights.sum()))]
        while len(left) and len(clauses) < _MOST_CLAUSES:
            rest, weight = others[left], weights[left]
            options = [
                self._by_values(is_met, is_always_there, is_needed, rest, weight),
                self._by_range(SIZE, rows, rest, weight),
                self._by_range(WIDTH, rows, rest, weight),
            ]
            gain, clause = max(options, key=lambda option: option[0] / option[1].cost)
            if gain <= max(min(least_gain * clause.cost, 0.9) * weight.sum(), 1e-9):
                break
            clauses.append(clause)
            left = left[clause.holds(table, rest)]
            steps.append((steps[-1][0] + clause.cost, float(weights[left].sum())))
        weight_left = steps[-1][1]
        # A later clause may have made an earlier one needless.
        for clause in list(clauses):
            fewer = Condition([each for each in clauses if each is not clause], 0)
            if weights[fewer.holds(table, others)].sum() <= weight_left + 1e-9:
                clauses = fewer.clauses
        steps.append((Condition(clauses, 0).cost, weight_left))
        return Condition(clauses, weight_left, tuple(steps))

    def _by_value(self, rows: np.ndarray, weights: np.ndarray) -> np.ndarray:
        facets, count = self._table.facets[rows], len(self._table.conditions)
        by_facet = np.bincount(facets.ravel(), np.repeat(weights, 2), count)
        return np.bincount(self._value, by_facet[self._facet], len(self._values))

    def _by_key(self, by_value: np.ndarray) -> np.ndarray:
        return np.bincount(self._key_of, by_value, len(self._keys))

    def _by_values(
        self,
        is_met: np.ndarray,
        is_always_there: np.ndarray,
        is_needed: np.ndarray,
        rest: np.ndarray,
        weight: np.ndarray,
    ) -> tuple[float, Clause]:
        """The best clause on one key: the values that the rows have, or those that they lack."""
        by_value = self._by_value(rest, weight)
        is_lacked = ~is_met & (by_value > 0)
        met_weight = self._by_key(np.where(is_met, by_value, 0))
        gains = np.stack(
            [
                np.where(is_always_there, weight.sum() - met_weight, 0),
                self._by_key(np.where(is_lacked, by_value, 0)),
            ]
        )
        named = np.stack([self._by_key(is_met), self._by_key(is_lacked)])
        costs = 1 + _COST_OF_ALTERNATIVE * np.maximum(named - 1, 0)
        costs[1] += _COST_OF_NEGATION
        costs[:, self._is_incidental] += _COST_OF_INCIDENTAL
        costs[0, is_needed] = _COST_OF_NEEDED
        way, key = divmod(int(np.round(gains / costs, 6).argmax()), len(self._keys))
        is_negated = way == 1
        values = np.flatnonzero((is_lacked if is_negated else is_met) & (self._key_of == key))
        facets = np.zeros(len(self._table.conditions), bool)
        facets[self._facet[np.isin(self._value, values)]] = True
        words = " or ".join(self._values[value][1] for value in values)
        clause = Clause(self._keys[key], words, float(costs[way, key]), facets, is_negated)
        return float(gains[way, key]), clause

    def _by_range(
        self, key: str, rows: np.ndarray, rest: np.ndarray, weight: np.ndarray
    ) -> tuple[float, Clause]:
        table = self._table
        sizes, is_call = table.width if key == WIDTH else table.size, table.is_call[rows]
        if is_call.any() and (key == WIDTH or not is_call.all()):
            return 0, Clause(key, "", 1)
        noun = "value" if is_call.all() else key
        low, high = float(sizes[rows].min()), float(sizes[rows].max())
        below, above = weight[sizes[rest] < low].sum(), weight[sizes[rest] > high].sum()
        if low == high:
            words = f"{noun} {low:g}"
        elif not above:
            words, high = f"{noun}s from {low:g} up", math.inf
        elif not below:
            words, low = f"{noun}s up to {high:g}", -math.inf
        else:
            words = f"{noun}s {low:g} to {high:g}"
        # A few sizes lie in some range by chance.
        few = len(np.unique(sizes[rows])) < 8 and low != high
        cost = (2 if few or is_call.all() else 1.2) + (0.2 if key == WIDTH else 0)
        return float(below + above), Clause(key, words, cost, sizes=(low, high))
