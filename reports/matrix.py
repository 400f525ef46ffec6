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


def column(label: str, results: Results, link: str) -> Column:
    """Quoting leaves `link` no way to name a scheme, and an absolute one is dropped."""
    link = quote(link, safe="/%", errors="replace")
    return Column(label, results, "" if link.startswith("/") else link)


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
            rows.append(Row(cells[0], cells, _differ(compared)))
    return rows


def _differ(cells: list[Standing]) -> bool:
    """In their worst grade, or in the grade of a case that more than one of them has."""
    graded = {(case.name, grade) for cell in cells for case, grade in cell.graded}
    return len({cell.grade for cell in cells}) > 1 or len(graded) > len(dict(graded))
