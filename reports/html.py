"""report.html: one offline page for a run, and one for several runs side by side."""

import re
from typing import NamedTuple, get_args

from markupsafe import Markup

from glpoint.reference.rules import DOCUMENTS
from glpoint.reports import crops, example_choice, grades, matrix, page, phrases, plots, text
from glpoint.reports.bug import render_bug
from glpoint.reports.results import CaseName, CaseResult, Example, Finding, Results

_CASE_NAME = re.compile(get_args(CaseName)[1].pattern)
_FINDING_GRADES = {"new": grades.FAIL, "known": grades.KNOWN, "warning": grades.WARN}


class _Section(NamedTuple):
    api: str
    title: str
    rules: list[grades.Standing]
    charts: list[plots.Chart]


def render_report(results: Results) -> str:
    by_api: dict[str, list[CaseResult]] = {api: [] for api in DOCUMENTS}
    for case in results.cases:
        by_api.setdefault(case.api, []).append(case)
    sections = [
        _Section(
            api,
            next((each.title for name, each in results.driver.apis.items() if name == api), api),
            list(grades.standings(api, cases).values()),
            plots.charts(cases),
        )
        for api, cases in by_api.items()
        if cases
    ]
    return page.fitted(lambda room: _report(results, sections, room))


def render_matrix(runs: list[tuple[str, Results, str]]) -> str:
    """Each run is a label, its results, and a relative link to its report or "" for none."""
    columns = [matrix.column(*run) for run in runs]
    tables = matrix.tables(columns)
    return page.fitted(
        lambda room: (
            page.templates(room.characters)
            .get_template("matrix.html")
            .render(
                columns=columns,
                tables=tables,
                room=room,
                tally=lambda results: grades.tally(map(grades.grade, results.cases)),
            )
        )
    )


def _report(results: Results, sections: list[_Section], room: page.Room) -> str:
    templates = page.templates(room.characters)
    findings = sorted(results.findings, key=lambda each: _FINDING_GRADES[each.kind])[: room.rows]
    listed = {case.name: case for case in sorted(results.cases, key=grades.grade)[: room.rows]}
    case_findings: dict[str, list[int]] = {}
    for index, finding in enumerate(findings):
        for name in finding.cases:
            case_findings.setdefault(name, []).append(index)
    samples: dict[bytes, str] = {}  # the APIs mostly draw the same

    def draw(case: CaseResult, example: Example) -> Markup:
        files = {"toml": example.scene, "c": example.reproducer}
        return Markup(
            templates.get_template("example.html").render(
                example=example,
                view=crops.compare(example.crop) if example.crop else None,
                rerun=text.rerun_command(case, results.driver),
                stem=case.name if _CASE_NAME.match(case.name) else "case",
                files={
                    suffix: crops.pack(content.encode(errors="replace"))
                    for suffix, content in files.items()
                    if content
                },
            )
        )

    def sample(rule: grades.Standing) -> str:
        """From a case that passed, if there is one."""
        cases = sorted(rule.cases, key=lambda case: case.outcome != "Pass")
        crop = next((case.sample for case in cases if case.sample and case.name in listed), None)
        if crop and crop.actual not in samples:
            samples[crop.actual] = crops.sample_picture(crop)
        return samples[crop.actual] if crop else ""

    def bug(finding: Finding) -> str:
        return crops.pack(render_bug(results, finding).encode(errors="replace"))

    return templates.get_template("report.html").render(
        results=results,
        sections=sections,
        room=room,
        findings=findings,
        finding_grades=_FINDING_GRADES,
        listed=listed,
        chosen=example_choice.choose(findings, listed, draw, room.example_bytes),
        examples=sum(bool(group.example) for case in results.cases for group in case.groups),
        case_findings=case_findings,
        phrases=phrases,
        tally=grades.tally(map(grades.grade, results.cases)),
        marks=crops.MARKS,
        plots=plots,
        sample=sample,
        bug=bug,
        text=text,
    )
