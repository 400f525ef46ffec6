"""Adds the rows that the table now lacks. It changes none that exists.

python -m glpoint.conformance.suite.factors.add_rows [--kind KIND] [--api API]
"""

import argparse
from collections.abc import Iterator, Sequence
from types import SimpleNamespace

import covertable
import numpy as np

from glpoint.conformance.suite.factors import coverage, stored
from glpoint.conformance.suite.factors.coverage import Combination
from glpoint.conformance.suite.factors.space import Pattern, Row, Space, space_of
from glpoint.reference.limits import APIS

_SWEEPS = 3


def cover_pairs(space: Space, wanted: list[Combination], avoiding: list[Pattern]) -> Iterator[Row]:
    factors = coverage.varied(space)
    names = [name for values in factors.values() for name in values]
    remaining = set(wanted)

    def only_wanted(pairs: Sequence[tuple[int, int]], **options: object) -> list[tuple[int, int]]:
        chosen = [pair for pair in pairs if (names[pair[0]], names[pair[1]]) in remaining]
        return list(covertable.sorters.hash.sort(chosen, **options))

    def refute(partial_row: dict[str, str]) -> bool | None:
        """To covertable, True would mean that no later value can break the constraint."""
        return None if space.complete(partial_row.values(), avoiding) else False

    constraint = {"operator": "fn", "requires": [], "evaluate": refute}
    sorter = SimpleNamespace(sort=only_wanted)
    for row in covertable.make_async(factors, sorter=sorter, constraints=[constraint]):
        yield space.with_defaults(row.values())


def cover_triples(
    space: Space, wanted: list[Combination], avoiding: list[Pattern]
) -> Iterator[Row]:
    """covertable weighs every open triple for each value that it picks, which would take hours.

    Here each row starts from one open triple. Its other values are then changed, one factor at a
    time, to whichever closes the most.
    """
    number_of = {name: number for number, name in enumerate(space.names)}
    is_open = np.zeros((len(space.names),) * 3, np.uint8)
    a, b, c = np.array([[number_of[name] for name in triple] for triple in wanted]).T
    for place in ((a, b, c), (a, c, b), (b, a, c), (b, c, a), (c, a, b), (c, b, a)):
        is_open[place] = 1
    factors, random = list(coverage.varied(space).values()), np.random.default_rng(0)

    def numbers(row: Row) -> list[int]:
        return [number_of[name] for name in row]

    def closed_by(row: Row) -> int:
        return int(is_open[np.ix_(*[numbers(row)] * 3)].sum())

    def improved(row: Row, names: list[str], seed: list[str]) -> Row:
        others = row.difference(names)
        gains = is_open[np.ix_([number_of[name] for name in names], *[numbers(others)] * 2)]
        gain = dict(zip(names, gains.sum(axis=(1, 2)).tolist(), strict=True))
        (present,) = row - others
        for name in sorted(names, key=gain.__getitem__, reverse=True):
            if gain[name] <= gain[present]:
                break
            changed = space.keeping(others - {*seed}, [*seed, name], avoiding)
            if changed and (others <= changed or closed_by(changed) > closed_by(row)):
                return changed
        return row

    while is_open.any():
        first = int(is_open.sum(axis=(1, 2)).argmax())
        second = int(is_open[first].sum(axis=1).argmax())
        third = int(random.choice(np.flatnonzero(is_open[first, second])))
        seed = [space.names[number] for number in (first, second, third)]
        row = space.complete(seed, avoiding)
        assert row
        free = [names for names in factors if {*seed}.isdisjoint(names)]
        for _ in range(_SWEEPS):
            before = row
            for number in random.permutation(len(free)):
                row = improved(row, free[number], seed)
            if row == before:
                break
        is_open[np.ix_(*[numbers(row)] * 3)] = 0
        yield row


def new_rows(space: Space, rows: list[Row], strength: int) -> list[Row]:
    cover = cover_pairs if strength == 2 else cover_triples
    missing = coverage.missing(space, rows, strength)
    added: list[Row] = []
    for spots in sorted(missing, key=lambda spots: (len(spots), sorted(spots))):
        vouching = [row for row in added if len(space.blind_spots_of(row)) <= len(spots)]
        vouching = [row for row in vouching if space.blind_spots_of(row)]
        wanted = [each for each in missing[spots] if not any(r.issuperset(each) for r in vouching)]
        if wanted:
            added += cover(space, wanted, space.other_blind_spots(spots))
    if strength == 2:
        added += spare_rows(space, rows + added)
    return added


def spare_rows(space: Space, rows: list[Row]) -> list[Row]:
    """For pairs that would go with some third value, in a context that lacks it."""
    added: list[Row] = []
    for name in space.named(frozenset(space.names)):
        if lost := coverage.lost_without(space, rows + added, name):
            avoiding = [(frozenset({name}),), *space.other_blind_spots()]
            added += cover_pairs(space, lost, avoiding)
    return added


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Adds the rows that the table now lacks.")
    parser.add_argument("--kind", choices=stored.STRENGTHS, help="by default, both")
    parser.add_argument("--api", choices=APIS, action="append", help="by default, all")
    options = parser.parse_args(arguments)
    for api in options.api or APIS:
        space, rows = space_of(api), []
        for kind, strength in stored.STRENGTHS.items():
            rows += [space.with_defaults(names.split()) for names in stored.read(kind, api)]
            if options.kind in (kind, None):
                added = new_rows(space, rows, strength)
                stored.append(kind, api, [space.named(row) for row in added])
                rows += added
                print(f"{api}: {len(added)} rows added to {kind}")


if __name__ == "__main__":
    main()
