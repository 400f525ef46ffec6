"""Lays several runs side by side: for each API, rules by drivers."""

from typing import NamedTuple
from urllib.parse import quote

from glpoint.reference.rules import DOCUMENTS
from glpoint.reports.grades import Standing, standings
from glpoint.reports.results import Results


class Column(NamedTuple):
    label: str
    results: Results
    link: str


class Row(NamedTuple):
    rule: Standing
    cells: list[Standing]
    differs: bool


def column(label: str, results: Results, path: str) -> Column:
    """Quoting leaves `path` no way to name a scheme, and an absolute one gets no link."""
    return Column(label, results, "" if path.startswith("/") else quote(path, errors="replace"))


def tables(columns: list[Column]) -> dict[str, list[Row]]:
    return {api: rows for api in DOCUMENTS if (rows := _rows(api, columns))}


def _rows(api: str, columns: list[Column]) -> list[Row]:
    runs = [standings(api, each.results.cases) for each in columns]
    rows = []
    for rule_id in dict.fromkeys(rule_id for run in runs for rule_id in run):
        cells = [run.get(rule_id) or Standing(api, rule_id) for run in runs]
        if any(cell.graded for cell in cells):
            # A driver that lacks the whole API would otherwise make every row differ.
            compared = [
                cell
                for cell, each in zip(cells, columns, strict=True)
                if api in each.results.verdicts
            ]
            seen = {frozenset((case.name, grade) for case, grade in c.graded) for c in compared}
            rows.append(Row(cells[0], cells, differs=len(seen) > 1))
    return rows
