"""From finished cases to a whole result: totals, the verdict on each API, and findings."""

from collections import Counter
from collections.abc import Iterable

import msgspec

from glpoint.reports.findings import find
from glpoint.reports.results import (
    FAULTS,
    ApiVerdict,
    CaseResult,
    DriverInfo,
    Results,
    Run,
    Totals,
)
from glpoint.reports.text import counted
from glpoint.reports.version import VERSION

LISTED_AS_SKIP = "it is in a skips file"


def summarize(driver: DriverInfo, run: Run, cases: Iterable[CaseResult]) -> Results:
    ordered = sorted(cases, key=lambda case: case.name)
    findings = find(ordered)
    if not run.shard:  # only a merge needs it again
        ordered = [msgspec.structs.replace(case, evidence=None) for case in ordered]
    return Results(
        format=1,
        glpoint=VERSION,
        driver=driver,
        run=run,
        totals=Totals(
            cases=len(ordered),
            points=sum(case.points for case in ordered),
            pixels=sum(case.pixels for case in ordered),
            unexpected=sum(case.is_unexpected for case in ordered),
            statuses=dict(sorted(Counter[str](case.status for case in ordered).items())),
        ),
        verdicts={
            api: _verdict([case for case in ordered if case.api == api], available)
            for api, available in run.available.items()
        },
        findings=findings,
        cases=ordered,
    )


def _verdict(cases: list[CaseResult], available: int) -> ApiVerdict:
    judged = [case for case in cases if case.outcome != "Skip"]
    faulty = [case for case in judged if case.outcome in FAULTS]
    skipped = f", {len(cases) - len(judged)} skipped" if len(cases) > len(judged) else ""
    not_run = f", {available - len(cases)} not run" if available > len(cases) else ""
    if faulty:
        known = sum(case.status not in FAULTS for case in faulty)
        text = f"{len(faulty)} of {counted(len(judged), 'case')} failed"
        if known:
            text += f" ({known} known or flaky)"
        return ApiVerdict(conforms=False, text=f"does not conform: {text}{skipped}{not_run}")
    if not judged:
        return ApiVerdict(conforms=None, text=f"nothing was judged{skipped}{not_run}")
    whole = not not_run and all(case.message != LISTED_AS_SKIP for case in cases)
    text = f"no fault found in {counted(len(judged), 'case')}{skipped}{not_run}"
    return ApiVerdict(conforms=True if whole else None, text=text)


def judged_anything(results: Results) -> bool:
    return any(case.outcome != "Skip" for case in results.cases)


def run_title(results: Results) -> str:
    driver = f"{results.driver.renderer}, {results.driver.version}"
    return f"{results.run.label}: {driver}" if results.run.label else driver


def headline(results: Results) -> str:
    verdicts = [verdict.conforms for verdict in results.verdicts.values()]
    if False in verdicts:
        return "The driver does not conform."
    if not judged_anything(results):
        return "Nothing was judged."
    if results.run.scene:
        return f"No fault was found in {counted(results.totals.cases, 'scene')}."
    if None in verdicts or not results.run.complete:
        return "No fault was found in the cases that were judged."
    return f"The driver conforms, as far as the {results.run.level} level can tell."


def expectation_line(results: Results) -> str:
    unexpected = results.totals.unexpected
    against = (
        f"against baseline {results.run.baseline}" if results.run.baseline else "(no baseline)"
    )
    found = counted(unexpected, "unexpected result") if unexpected else "Nothing unexpected"
    if newer := [case.newer_than for case in results.cases if case.newer_than]:
        return (
            f"{found} {against}: {len(newer):,} in cases added since glpoint {newer[0]} wrote it, "
            f"and {unexpected - len(newer):,} in cases that it knew."
        )
    return f"{found} {against}."


def caveats(results: Results) -> list[str]:
    """Whatever makes this less than a whole run on the driver that the reader has in mind."""
    run, found = results.run, []
    if "SOFTWARE" in results.driver.notice:
        found.append(results.driver.notice + ".")
    if results.driver.stand_in:
        found.append(results.driver.stand_in)
    if not run.complete:
        done = f"{results.totals.cases} of {counted(run.planned, 'case')} finished"
        found.append(f"INCOMPLETE: {done}" + (f"; {run.stopped}." if run.stopped else "."))
    available = sum(run.available.values())
    if run.scene:
        return [*found, f"This is the replay of {run.scene}, and not the suite."]
    if run.shard:
        found.append(f"This is shard {run.shard[0]} of {run.shard[1]}.")
    elif run.planned < available:
        found.append(f"Filtered: {run.planned} of the {run.level} level's {available} cases.")
    if left_out := [api for api in results.driver.apis if api not in run.available]:
        found.append(f"Not asked for: {', '.join(left_out)}.")
    if skipped := sum(case.outcome == "Skip" for case in results.cases):
        found.append(f"{counted(skipped, 'case')} skipped, each with its reason in the report.")
    return found


def exit_status(results: Results) -> int:
    if results.totals.unexpected:
        return 1
    return 0 if results.run.complete and judged_anything(results) else 2
