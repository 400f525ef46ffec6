"""What a run prints before and after its cases."""

from typing import NamedTuple

from glpoint.reports.results import DriverInfo, Results
from glpoint.reports.summary import caveats, expectation_line, headline
from glpoint.reports.text import counted, one_line

_MOST_FINDINGS = {"new": 15, "known": 8, "warning": 3}
_COLORS = {"new": "red", "known": "yellow", "warning": ""}


class Line(NamedTuple):
    text: str
    color: str = ""


def driver_lines(driver: DriverInfo) -> list[str]:
    lines = [f"driver {driver.name}: {driver.renderer}, {driver.version} ({driver.opened})"]
    return [one_line(line) for line in [*lines, driver.notice] if line]


def finding_lines(results: Results) -> list[Line]:
    lines = []
    for kind, most in _MOST_FINDINGS.items():
        findings = [finding for finding in results.findings if finding.kind == kind]
        for finding in findings[:most]:
            misses = counted(finding.misses, "miss", "misses")
            extent = f"{misses} in {counted(len(finding.cases), 'case')}"
            lines.append(Line(f"{kind}: {finding.title} [{extent}]", _COLORS[kind]))
            if kind == "new":
                lines.append(Line(f"    {finding.evidence}"))
        if len(findings) > most:
            lines.append(Line(f"{kind}: and {len(findings) - most} more, in the report"))
    return lines


def summary_lines(results: Results) -> list[Line]:
    driver, totals = results.driver, results.totals
    statuses = ", ".join(f"{count} {status}" for status, count in totals.statuses.items())
    lines = [Line(f"{driver.renderer}, {driver.version}", "bold"), *finding_lines(results)]
    lines += [Line(f"{api:7}{verdict.text}") for api, verdict in results.verdicts.items()]
    judged = f"{counted(totals.points, 'point')} and {counted(totals.pixels, 'pixel')} judged"
    lines += [Line(f"{judged}: {statuses}")]
    lines += [Line(caveat, "yellow") for caveat in caveats(results)]
    color = "red" if totals.unexpected else "bold"
    lines += [Line(f"{headline(results)} {expectation_line(results)}", color)]
    return [line._replace(text=one_line(line.text)) for line in lines]
