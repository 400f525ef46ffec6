"""Decides which of the causes that fit single points hold over the whole run."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from glpoint.reports.evidence import VANISHING, Table
from glpoint.reports.relations import (
    OFFSET,
    RELATIONS,
    Bounds,
    depth,
    mildest,
    most_agreed,
    roundest,
)
from glpoint.reports.results import Cause
from glpoint.reports.when import HISTORY, Clause, Condition, Separator

_MOST_VALUES = 3  # of one cause, that are weighed at a time
_SHIFT_STEP = 1 / 32
_SHIFTS = np.arange(-4, 4 + _SHIFT_STEP, _SHIFT_STEP)
_PLAIN = 3  # clauses; a cause that needs more is too doubtful to excuse what another leaves
_TIE = 0.01  # pixels
_TINY = 3  # pixels; almost any formula fits points that are smaller
_LOOSER = {"truncation-off-centre": 2}  # in clauses, what it costs that a formula allows more
LEAST_PROBES = 2  # new points that a cause must have predicted
# A point that is not drawn vouches only for these; any that makes it small might fit it.
_REMOVING = ("no-minimum", "side-clipping")
_MOST_REFUSALS = 6  # of cases that cannot join a cause, before it stops asking others
# Failures that a cause should explain and does not are another fault's, if they are this few.
_SHARE_LEFT_OVER, _SHARE_OF_BOLD = 0.25, 0.5


@dataclass
class Confirmed:
    """A cause, the condition under which it holds, and the failures that it helps to explain."""

    cause: Cause
    condition: Condition
    rows: np.ndarray
    alternatives: list[Cause] = field(default_factory=list)
    # Failures that it explains along with a cause that was confirmed only on other conditions
    helped: list[int] = field(default_factory=list)


class _Offer(NamedTuple):
    cause: Cause
    values: list[float]
    rows: np.ndarray


def confirm(table: Table, separator: Separator) -> list[Confirmed]:
    """The one that explains most goes first."""
    trial = _Trial(table, separator)
    confirmed: list[Confirmed] = []
    while best := trial.best():
        trial.accept(best)
        confirmed.append(best)
    ids = {each.cause.id for each in confirmed}
    for each in confirmed:
        each.helped = [
            row
            for row in each.rows.tolist()
            if not trial.used[row]
            and any(ids >= {cause.id for cause in one} for one in table.missed[row].explanations)
        ]
        each.rows = each.rows[[each.cause.id in trial.used[row] for row in each.rows]]
    return [each for each in confirmed if trial.is_predictive(each.cause, each.rows)]


def rows_of(causes: list[Confirmed]) -> np.ndarray:
    return np.unique(np.hstack([each.rows for each in causes]))


def _is_measured(relation: Cause) -> bool:
    return bool(np.ptp(relation.bounds["value"]) <= RELATIONS[relation.id].vaguest)


def bears_on(table: Table, cause: Cause, rows: np.ndarray) -> np.ndarray:
    """Which of some failures the cause would have drawn otherwise than is due."""
    if cause.id in table.bits:
        changed_by = np.array([table.missed[row].failure.changed_by for row in rows.tolist()])
        return np.asarray(changed_by >> table.bits[cause.id] & 1 == 1)
    is_point = ~table.is_call[rows]
    if cause.id == OFFSET:  # it moves every point, but takes none away
        is_there = [table.missed[row].effects[0].id != VANISHING for row in rows]
        return np.asarray(is_point & is_there)
    widths = table.width[rows]
    drawn = RELATIONS[cause.id].drawn(widths, roundest(cause.bounds["value"]))
    return np.asarray(is_point & (drawn != widths))


class _Trial:
    def __init__(self, table: Table, separator: Separator) -> None:
        self._table, self._separator = table, separator
        count = len(table.missed)
        # For each cause: the rows that it may help to explain, and its bounds in each
        self.fits: dict[str, dict[int, list[Cause]]] = defaultdict(dict)
        for row, missed in enumerate(table.missed):
            for explanation in missed.explanations:
                for cause in explanation:
                    self.fits[cause.id].setdefault(row, []).append(cause)
        self._accepted: list[set[str]] = [set() for _ in range(count)]
        self.used: list[set[str]] = [set() for _ in range(count)]  # the causes that explain a row
        self._is_probe = np.array([each.failure.is_probe for each in table.missed], bool)
        self._passing = np.arange(count, len(table.case))
        self._weights = table.weights(self._passing)
        self._failed_weights = table.weights(np.arange(count))
        self._is_vague = np.array([each.failure.is_vague for each in table.missed], bool)
        self._is_gone = np.array([each.effects[0].id == VANISHING for each in table.missed], bool)
        self._widths = table.width[:count]
        keys = [(each.get("shape"), each.get("framebuffer")) for each in table.conditions]
        numbers = np.unique(list(map(str, keys)), return_inverse=True)[1]
        self._sorts = numbers[table.facets[:count]] @ [len(keys), 1]
        self._is_used = np.zeros(count, bool)
        # For each formula, the passes that it and an accepted cause may have got right together
        self._excused = {name: np.zeros(len(self._passing), bool) for name in table.bits}
        self._offered: dict[str, tuple[int, list[_Offer]]] = {}
        self._tried: dict[tuple[str, bytes, int], Confirmed | None] = {}

    def best(self) -> Confirmed | None:
        offers = [offer for cause_id in list(self.fits) for offer in self._offers(cause_id)]
        formulas = [self._held(offer) for offer in offers if offer.cause.id not in RELATIONS]
        plain = [each for each in formulas if each and len(each.condition.clauses) <= _PLAIN]
        # A measurement adds nothing to a formula that holds everywhere.
        is_taken = np.zeros(len(self._is_probe), bool)
        for each in plain:
            if (
                not each.condition.clauses
                and each.cause.id != OFFSET
                and self._leaves_little(each, plain)
            ):
                is_taken[each.rows] = True
        offers = [
            each
            for each in offers
            if each.cause.id not in RELATIONS or not is_taken[each.rows].all()
        ]
        found: list[Confirmed] = []
        for offer in sorted(offers, key=lambda offer: -self._merit(offer.rows)):
            if found and self._merit(offer.rows) < max(self._merit(each.rows) for each in found):
                break
            if (held := self._held(offer)) and self._leaves_little(held, plain):
                found.append(held)
        if not found:
            return None
        best, *others = sorted(found, key=self._rank)
        best.alternatives = [
            other.cause
            for other in others
            if self._rank(other)[:2] == self._rank(best)[:2]
            and np.array_equal(other.rows, best.rows)
            and other.cause.id != best.cause.id
            and (other.cause.id not in RELATIONS or np.ptp(self._widths[best.rows]) > 1)
            and (other.cause.id in self._table.bits) == (best.cause.id in self._table.bits)
        ]
        if best.condition.clauses and best.cause.id not in (*RELATIONS, OFFSET):
            # A formula that has only ever given one size is not told apart from that size.
            best.alternatives += [
                offer.cause
                for offer in self._offers("fixed-size")
                if np.isin(best.rows, offer.rows).all() and _is_measured(offer.cause)
            ]
        return best

    def _held(self, offer: _Offer) -> Confirmed | None:
        excused = np.count_nonzero(self._excused.get(offer.cause.id, 0))
        key = offer.cause.id, offer.rows.tobytes(), int(excused)
        if key not in self._tried:
            self._tried[key] = self._hold(offer)
        return self._tried[key]

    def _rank(self, each: Confirmed) -> tuple[float, float, int]:
        order = [*self._table.bits, *RELATIONS, OFFSET]
        place = self._table.bits.get(each.cause.id, 32 + order.index(each.cause.id))
        cost = each.condition.cost + _LOOSER.get(each.cause.id, 0)
        return -self._merit(each.rows), cost, place

    def _merit(self, rows: np.ndarray) -> float:
        return round(float(self._failed_weights[rows].sum()), 6)

    def accept(self, confirmed: Confirmed) -> None:
        cause_id = confirmed.cause.id
        for row in confirmed.rows.tolist():
            del self.fits[cause_id][row]
            self._accepted[row].add(cause_id)
            for explanation in sorted(self._table.missed[row].explanations, key=len):
                if (ids := {cause.id for cause in explanation}) <= self._accepted[row]:
                    self.used[row], self._is_used[row] = ids, True
                    break
        self._excuse(confirmed)

    def _excuse(self, accepted: Confirmed) -> None:
        """Two wrongs make a right now and then, so a pass under both refutes neither."""
        table, cause_id = self._table, accepted.cause.id
        if cause_id == OFFSET:
            is_tiny = table.width[self._passing] < _TINY
            is_shifted = accepted.condition.holds(table, self._passing)
            for excused in self._excused.values():
                excused |= is_tiny & is_shifted
        elif cause_id in table.bits:
            shared_cases = defaultdict(set)
            for row in accepted.rows.tolist():
                ids = {cause.id for cause in min(table.missed[row].explanations, key=len)}
                for other in ids - {cause_id} if cause_id in ids else ():
                    shared_cases[other].add(table.case[row])
            for other in shared_cases.keys() & self._excused.keys():
                self._excused[other] |= np.isin(table.case[self._passing], [*shared_cases[other]])

    def is_predictive(self, cause: Cause, rows: np.ndarray) -> bool:
        """A width is measured in every point. Anything else must also have foretold new ones.

        Those must stand alone: where points meet, the judge is lenient enough for many causes.
        """
        is_probe = self._is_probe[rows]
        is_telling = ~self._is_vague[rows] & (~self._is_gone[rows] | (cause.id in _REMOVING))
        foretold = int(np.count_nonzero(is_probe & is_telling))
        return not is_probe.all() and (cause.id in RELATIONS or foretold >= LEAST_PROBES)

    def _offers(self, cause_id: str) -> list[_Offer]:
        """The rows that still need the cause, split by the values that they agree on."""
        fits = self.fits[cause_id]
        needing = [row for row in fits if not self.used[row]]
        if self._offered.get(cause_id, (-1,))[0] != len(needing):
            offers = self._split([(row, each) for row in needing for each in fits[row]])
            self._offered[cause_id] = len(needing), list(offers)
        return self._offered[cause_id][1]

    def _split(self, fits: list[tuple[int, Cause]]) -> Iterator[_Offer]:
        if not fits:
            return
        rows, cause = np.array([row for row, _ in fits]), fits[0][1]
        if not cause.bounds:
            yield _Offer(cause, [], np.unique(rows))
            return
        bounds = np.array([list(each.bounds.values()) for _, each in fits])
        weights = self._failed_weights[rows] / np.bincount(rows)[rows]
        places = np.arange(len(rows))
        if cause.id == OFFSET:
            # Each way of drawing points may have a shift of its own, and y may be flipped.
            sorts = self._sorts[rows]
            for sort in np.unique(sorts) if np.ptp(sorts) else ():
                chosen = sorts == sort
                yield self._agree(cause, rows[chosen], bounds[chosen], weights[chosen])
        for _ in range(_MOST_VALUES):
            offer = self._agree(cause, rows[places], bounds[places], weights[places])
            yield offer
            if not len(places := places[~np.isin(rows[places], offer.rows)]):
                return

    def _agree(
        self, cause: Cause, rows: np.ndarray, bounds: np.ndarray, weights: np.ndarray
    ) -> _Offer:
        """The values that most of the rows allow. A shift must suit the passes among them too."""
        agreed, values = {}, []
        for column, name in enumerate(cause.bounds):
            low, high = bounds[:, column].T
            if cause.id == OFFSET:
                agreed[name] = self._likeliest_shift(rows, low, high, weights, column)
                value = 0 if agreed[name][0] <= 0 <= agreed[name][1] else roundest(agreed[name])
                agrees = (low <= value) & (value <= high)
            else:
                # Sizes that round up and down from a tie have only that tie in common.
                margin = np.minimum((high - low) / 4, _TIE)
                agrees = most_agreed(low + margin, high - margin, weights)
                agreed[name] = float(low[agrees].max()), float(high[agrees].min())
                value = roundest(agreed[name], RELATIONS[cause.id].harmless)
            values.append(value)
            if agrees.any():
                rows, bounds, weights = rows[agrees], bounds[agrees], weights[agrees]
        return _Offer(Cause(cause.id, cause.text, agreed), values, np.unique(rows))

    def _likeliest_shift(
        self, rows: np.ndarray, low: np.ndarray, high: np.ndarray, weights: np.ndarray, axis: int
    ) -> Bounds:
        table, passing = self._table, self._passing
        sizes, kinds = table.size[passing], table.facets @ [len(table.conditions), 1]
        is_like = np.isin(kinds[passing], kinds[rows])
        is_like &= (table.size[rows].min() <= sizes) & (sizes <= table.size[rows].max())
        like = table.passes[is_like]
        merit = depth(low, high, weights, _SHIFTS)
        merit += depth(
            like["low"][:, 1 + axis], like["high"][:, 1 + axis], self._weights[is_like], _SHIFTS
        )
        best = _SHIFTS[merit >= merit.max() - 1e-6]
        return float(best[0]), float(
            best[np.flatnonzero(np.diff(best, append=np.inf) > _SHIFT_STEP)[0]]
        )

    def _hold(self, offer: _Offer) -> Confirmed | None:
        """The cause, if there is a condition under which no pass contradicts it."""
        cause, values, rows = offer
        if not self.is_predictive(cause, rows):
            return None
        if cause.id in RELATIONS and not _is_measured(cause):
            return None
        choices = [values]
        if cause.id in RELATIONS:
            choices.append([mildest(cause.bounds["value"], RELATIONS[cause.id].harmless)])
        found = None
        for choice in choices:
            refuting = self._refuting(cause.id, choice)
            wider = self._widest(rows, self._passing[refuting], self._weights[refuting])
            if wider and (not found or len(wider[1]) > len(found[1])):
                found = wider
            if found and len(found[1]) == len(rows):
                break
        if not found or not self.is_predictive(cause, found[1]):
            return None
        if cause.id in RELATIONS and len(found[1]) < len(rows):
            # The rows that were left out must have no say in the value.
            fits = [(row, each) for row in found[1].tolist() for each in self.fits[cause.id][row]]
            if (again := next(self._split(fits))).values != values:
                return self._hold(again)
        clauses = [each for each in found[0].clauses if each.key != "api"]
        is_slight = len(self._table.cases_of(found[1])) <= len(clauses)
        if cause.id in RELATIONS and len(clauses) >= _PLAIN and is_slight:
            return None  # some value fits any few points
        if any(self._picks_what_fits(cause, each, found[1]) for each in found[0].clauses):
            return None
        return Confirmed(self._narrowed(cause, found[0]), *found)

    def _picks_what_fits(self, cause: Cause, clause: Clause, rows: np.ndarray) -> bool:
        """Whether the clause may only pick out the points that a formula fits by chance."""
        if cause.id == OFFSET and clause.key.startswith(HISTORY):
            return True
        is_range = clause.facets is None and clause.sizes[0] != clause.sizes[1]
        sizes = self._table.size[rows]
        are_tiny = np.ptp(sizes) > 0 and np.minimum(sizes, self._widths[rows]).max() < _TINY
        return bool(cause.id not in RELATIONS and is_range and are_tiny)

    def _refuting(self, cause_id: str, values: list[float]) -> np.ndarray:
        """The passes whose pixels the cause would not have drawn."""
        passes = self._table.passes
        if cause_id in self._table.bits:
            refutes = passes["refutes"] >> self._table.bits[cause_id] & 1 == 1
            return np.asarray(refutes & ~self._excused[cause_id])
        change = np.zeros((len(passes), 3), np.float32)
        if cause_id == OFFSET:
            change[:, 1:] = values
        else:
            change[:, 0] = RELATIONS[cause_id].drawn(passes["width"], values[0]) - passes["width"]
        is_outside = (change < passes["low"]) | (change > passes["high"])
        return np.asarray(is_outside[:, 0] | is_outside[:, 1] | is_outside[:, 2])

    def _widest(
        self, rows: np.ndarray, refuting: np.ndarray, weights: np.ndarray
    ) -> tuple[Condition, np.ndarray] | None:
        """A condition that no refuting row meets, and as many of `rows` as it can take in.

        A cause fits some failures of other faults by chance, so cases join it one at a time.
        """
        table, separate = self._table, self._separator.separate
        condition = separate(rows, refuting, weights)
        if not condition.left:
            return condition, rows
        cases = table.case[rows]
        shares = np.bincount(cases, self._failed_weights[rows])
        found, refusals = None, 0
        taken = np.zeros(len(rows), bool)
        for case in np.argsort(-np.round(shares, 6), kind="stable")[: np.count_nonzero(shares)]:
            if taken[cases == case].all():
                continue
            condition = separate(rows[taken | (cases == case)], refuting, weights)
            if not condition.left:
                taken = condition.holds(table, rows)
                found = condition, rows[taken]
            elif (refusals := refusals + 1) == _MOST_REFUSALS:
                break
        return found

    def _leaves_little(self, held: Confirmed, others: list[Confirmed]) -> bool:
        """Whether it explains nearly all the failures that it bears on, and `others` do not."""
        table, cause = self._table, held.cause
        is_left = ~self._is_vague & ~table.is_call[: len(table.missed)]
        for each in (held, *others):
            is_left[each.rows] = False
        is_near = self._is_probe & np.isin(table.group, table.group[held.rows])
        is_left &= ~self._is_used & (is_near | ~self._is_probe)
        if cause.id in table.bits and cause.id not in _REMOVING:
            is_left &= ~self._is_gone
        rows = np.flatnonzero(is_left)
        if cause.id in RELATIONS:
            rows = rows[bears_on(table, cause, rows)]
        rows = rows[is_near[rows] | held.condition.holds(table, rows)]
        is_at_odds = [self._is_at_odds(cause.id, row) for row in rows.tolist()]
        rows = rows[np.array(is_at_odds, bool).nonzero()]
        # No condition excuses a probe that failed otherwise than the cause foretold.
        probes = rows[is_near[rows]]
        foretold = np.count_nonzero(self._is_probe[held.rows])
        # A formula that no pass of the whole run contradicts has less to prove.
        is_bold = cause.id in table.bits and not held.condition.clauses
        if len(probes) > (_SHARE_OF_BOLD if is_bold else _SHARE_LEFT_OVER) * foretold:
            return False
        left = rows[held.condition.holds(table, rows)]
        return self._merit(left) <= _SHARE_LEFT_OVER * self._merit(held.rows)

    def _is_at_odds(self, cause_id: str, row: int) -> bool:
        missed = self._table.missed[row]
        if any(cause.id == cause_id for cause in missed.given):
            return False
        if cause_id in self._table.bits:
            # A probe that fails with no earlier draw to blame speaks against stale state.
            is_lone = cause_id.startswith("stale") and missed.failure.is_probe
            is_concerned = cause_id in missed.changed_by or (is_lone and not missed.given)
            return is_concerned and row not in self.fits[cause_id]
        return True

    def _narrowed(self, cause: Cause, condition: Condition) -> Cause:
        """Failures say how far off the points are at least; the passes say how far at most."""
        if cause.id != "resized":
            return cause
        passes = self._table.passes[condition.holds(self._table, self._passing)]
        low = float(passes["low"][:, 0].max(initial=cause.bounds["value"][0]))
        high = float(passes["high"][:, 0].min(initial=cause.bounds["value"][1]))
        return Cause(cause.id, cause.text, {"value": (low, high)}) if low <= high else cause
