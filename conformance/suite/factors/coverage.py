"""Which pairs or triples of values some rows leave out."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations

import numpy as np

from glpoint.conformance.suite.factors.space import FACTOR_OF, Pattern, Row, Space, Spots, in_order
from glpoint.conformance.suite.factors.table import DRAW_FACTORS

Combination = tuple[str, ...]

_NEVER_DRAWN = 255


def varied(space: Space) -> dict[str, list[str]]:
    """The factors that have more than one value in this API."""
    return {factor: names for factor, names in space.factors.items() if len(names) > 1}


def fewest_blind_spots(space: Space, combination: Combination) -> Spots | None:
    """That a row with these values can have. None if no row has them."""
    if space.complete(combination) is None:
        return None
    return next(
        spots
        for count in range(len(space.blind_spots) + 1)
        for spots in map(frozenset, combinations(space.blind_spots, count))
        if space.complete(combination, space.other_blind_spots(spots))
    )


def _in_doubt(
    space: Space, rows: Iterable[Row], strength: int
) -> Iterator[tuple[Combination, int]]:
    """Those in no row free of blind spots, each with the fewest that a row of it has."""
    names = [name for values in varied(space).values() for name in values]
    fewest = np.full((len(names),) * strength, _NEVER_DRAWN, np.uint8)
    for row in rows:
        block = np.ix_(*[[number for number, name in enumerate(names) if name in row]] * strength)
        fewest[block] = np.minimum(fewest[block], len(space.blind_spots_of(row)))

    groups = [FACTOR_OF[name] for name in names]
    groups = [DRAW_FACTORS[0] if factor in DRAW_FACTORS else factor for factor in groups]
    places = np.argwhere(fewest > 0)
    for place in places[(np.diff(places) > 0).all(axis=1)].tolist():
        if len({groups[number] for number in place}) == strength:
            yield tuple(names[number] for number in place), int(fewest[*place])


def missing(space: Space, rows: Iterable[Row], strength: int) -> dict[Spots, list[Combination]]:
    """The possible combinations that no row vouches for, by the blind spots that they need.

    A row vouches for a combination if it has no more blind spots than the combination needs.
    """
    found = defaultdict(list)
    for combination, fewest_drawn in _in_doubt(space, rows, strength):
        spots = fewest_blind_spots(space, combination)
        if spots is not None and len(spots) < fewest_drawn:
            found[spots].append(combination)
    return dict(found)


def lost_without(space: Space, rows: Iterable[Row], lacking: str) -> list[Combination]:
    """The pairs that a context loses by lacking one value, though they do not need it."""
    avoiding: list[Pattern] = [(frozenset({lacking}),)]
    had: set[Combination] = set()
    kept = []
    for row in rows:
        if lacking in row:
            had.update(combinations(in_order(row - {lacking}), 2))
            row = space.fitted(row, avoiding)
        if not space.blind_spots_of(row):
            kept.append(row)
    avoiding += space.other_blind_spots()
    doubtful = (pair for pair, _ in _in_doubt(space, kept, 2))
    return [pair for pair in doubtful if pair in had and space.complete(pair, avoiding)]
