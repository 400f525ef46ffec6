"""What a run prints before and after its cases."""

from pathlib import Path
from typing import NamedTuple

from glpoint.reports.folder import REPORT_FILE
from glpoint.reports.results import FAULTS, DriverInfo, Results
from glpoint.reports.shell import command_line
from glpoint.reports.summary import caveats, expectation_line, headline, run_title
from glpoint.reports.text import counted, one_line, rerun_command

_MOST_FINDINGS = {"new": 15, "known": 8, "warning": 3}
_COLORS = {"new": "red", "known": "yellow", "warning": ""}


class Line(NamedTuple):
    text: str
    color: str = ""


def driver_line(driver: DriverInfo) -> str:
    return one_line(f"driver {driver.name}: {driver.renderer}, {driver.version} ({driver.opened})")


def loaded_line(files: list[str]) -> str:
    """Each folder once, and then the names in it."""
    folders: dict[str, list[str]] = {}
    for file in map(Path, files):
        folders.setdefault(str(file.parent), []).append(file.name)
    parts = [f"{', '.join(names)} from {folder}" for folder, names in folders.items()]
    return one_line(f"loaded {'; '.join(parts)}") if parts else ""


def finding_lines(results: Results) -> list[Line]:
    lines = []
    for kind, most in _MOST_FINDINGS.items():
        findings = [each for each in enumerate(results.findings, 1) if each[1].kind == kind]
        for number, finding in findings[:most]:
            misses = counted(finding.misses, "miss", "misses")
            extent = f"{misses} in {counted(len(finding.cases), 'case')}"
            lines.append(
                Line(f"{kind}: {finding.title} [finding {number}: {extent}]", _COLORS[kind])
            )
            if kind == "new":
                lines.append(Line(f"    {finding.evidence}"))
        if len(findings) > most:
            lines.append(Line(f"{kind}: and {len(findings) - most} more, in the report"))
    return lines


def summary_lines(results: Results) -> list[Line]:
    totals = results.totals
    lines = [Line(run_title(results), "bold"), *finding_lines(results)]
    apis = {case.api for case in results.cases}
    lines += [Line(f"{api:7}{each.text}") for api, each in results.verdicts.items() if api in apis]
    statuses = ", ".join(f"{count} {status}" for status, count in totals.statuses.items())
    judged = f"{counted(totals.points, 'point')} and {counted(totals.pixels, 'pixel')} judged"
    lines += [Line(f"{judged}: {statuses}")]
    lines += [Line(caveat, "yellow") for caveat in caveats(results)]
    return [line._replace(text=one_line(line.text)) for line in lines]


def verdict_line(results: Results) -> Line:
    text = one_line(f"{headline(results)} {expectation_line(results)}")
    return Line(text, "red" if results.totals.unexpected else "bold")


def next_steps(results: Results, folder: Path | None) -> list[Line]:
    """`folder` is where the results were written, if they were."""
    driver, run = results.driver, results.run
    failed = [case for case in results.cases if case.outcome in FAULTS]
    steps = []
    if not run.complete:
        steps += ["to finish the run, repeat the command with --resume"] if folder else []
    elif new := [case for case in failed if case.status in FAULTS]:
        repro = command_line(["glpoint", "repro", new[0].name, "--driver", driver.argument])
        steps += [f"for a C program that shows a failure: {repro}"]
        if folder:
            bug = command_line(["glpoint", "bug", "1", str(folder)])
            steps += [f"for a bug report on the first finding: {bug}"]
    elif failed and not results.totals.unexpected:
        steps += [f"to see a known failure in detail: {rerun_command(failed[0], driver)}"]
    if folder and run.complete and results.totals.unexpected:
        file = run.options.get("--baseline", "none")
        is_update = file.lower() not in ("none", "auto")
        file = file if is_update else "known.txt"
        accept = command_line(["glpoint", "baseline", str(folder), "--out", file])
        use = "" if is_update else f" (and from then on run with --baseline {file})"
        steps += [f"to accept these results as known{use}: {accept}"]
    return [Line(one_line(f"Next, {step}")) for step in steps]


def closing_lines(runs: dict[str, Results], out: Path | None) -> list[Line]:
    """For the runs of one or several drivers, each by the name of its subfolder of `out`."""
    lines = [line for results in runs.values() for line in summary_lines(results)]
    if out:
        lines.append(Line(f"Report: {out / REPORT_FILE}"))
    for name, results in runs.items():
        text, color = verdict_line(results)
        lines.append(Line(f"{name}: {text}" if name else text, color))
    name = max(runs, key=lambda name: (not runs[name].run.complete, runs[name].totals.unexpected))
    return lines + next_steps(runs[name], out / name if out else None)
