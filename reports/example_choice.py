"""Chooses the examples that a page has room for: the plainest of each finding first."""

from collections.abc import Callable
from itertools import zip_longest
from typing import NamedTuple

from markupsafe import Markup

from glpoint.reports.results import CaseResult, Example, Finding

Place = tuple[str, int]  # a case's name, and the index of one of its groups
_MOST_REFUSALS = 10  # drawing an example only to find that it is too large takes time


class ChosenExamples(NamedTuple):
    drawn: dict[Place, Markup]
    leading: list[Place | None]  # the example shown with each finding


def choose(
    findings: list[Finding],
    cases: dict[str, CaseResult],
    draw: Callable[[CaseResult, Example], Markup],
    most_bytes: int,
) -> ChosenExamples:
    examples = {
        (case.name, index): group.example
        for case in cases.values()
        for index, group in enumerate(case.groups)
        if group.example
    }
    queues = [plainest_first(finding, cases) for finding in findings]
    turns = [place for turn in zip_longest(*queues) for place in turn if place]
    drawn: dict[Place, Markup] = {}
    refusals = 0
    for place in dict.fromkeys([*turns, *examples]):
        html = draw(cases[place[0]], examples[place])
        if (cost := len(html.encode())) <= most_bytes:
            most_bytes -= cost
            drawn[place] = html
        elif (refusals := refusals + 1) == _MOST_REFUSALS:
            break
    leading = [next((place for place in queue if place in drawn), None) for queue in queues]
    return ChosenExamples(drawn, leading)


def plainest_first(finding: Finding, cases: dict[str, CaseResult]) -> list[Place]:
    """The finding's examples. Release 0.1 named none, and for its results the misses decide."""
    if finding.examples:
        return [
            (name, index)
            for name, index in finding.examples
            if name in cases
            and any(group.example for group in cases[name].groups[index : index + 1])
        ]
    ranked = sorted(
        (group.example.crop is None, -group.count, name, index)
        for name in finding.cases
        if name in cases
        for index, group in enumerate(cases[name].groups)
        if group.example
        and group.rule in finding.rules
        and group.warning == (finding.kind == "warning")
        and (not finding.cause or any(cause.id == finding.cause for cause in group.causes))
    )
    return [(name, index) for _, _, name, index in ranked]
