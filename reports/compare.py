"""What changed between two runs. It goes by what the drivers did, whatever the baselines said."""

from glpoint.reports.results import FAULTS, VARIES, CaseResult, Results
from glpoint.reports.text import counted, miss_words, one_line

REGRESSIONS = "Regressions"
_HEADINGS = (
    REGRESSIONS,
    "Fixes",
    "Changed failures",
    "Failures in cases that the old run did not judge",
    "Failures in cases that the new run did not judge",
)


def compare(old: Results, new: Results) -> dict[str, list[str]]:
    """A line for each case, under each heading."""
    changes: dict[str, list[str]] = {heading: [] for heading in _HEADINGS}
    before, after = _judged(old), _judged(new)
    for name in sorted(before.keys() | after.keys()):
        was, now = before.get(name), after.get(name)
        if heading := _heading(was, now):
            outcomes = " -> ".join(case.outcome if case else "not judged" for case in (was, now))
            changes[heading].append(one_line(f"{name}: {outcomes}{_detail(now)}"))
    return changes


def _judged(results: Results) -> dict[str, CaseResult]:
    return {case.name: case for case in results.cases if case.outcome != "Skip"}


def _heading(was: CaseResult | None, now: CaseResult | None) -> str:
    failed, fails = (case is not None and case.outcome in FAULTS for case in (was, now))
    if was is None or now is None:
        return _HEADINGS[3] * fails + _HEADINGS[4] * failed
    if failed and fails:
        if was.outcome == "Fail" != now.outcome:
            return REGRESSIONS  # a wrong picture has become a crash or a hang
        is_alike = was.signature == now.signature or VARIES in (was.signature, now.signature)
        return _HEADINGS[2] * (was.outcome != now.outcome or not is_alike)
    return REGRESSIONS * fails + _HEADINGS[1] * failed


def _detail(case: CaseResult | None) -> str:
    if case is None or case.outcome not in FAULTS:
        return ""
    miss = next((miss for miss in case.misses if not miss.warning), None)
    return f"; {miss_words(miss) if miss else case.message}"


def comparison_lines(old: Results, new: Results, changes: dict[str, list[str]]) -> list[str]:
    lines = [
        one_line(f"{label}: {run.driver.renderer}, {run.driver.version}")
        + " (incomplete)" * (not run.run.complete)
        for label, run in (("old", old), ("new", new))
    ]
    for heading, entries in changes.items():
        lines += ["", f"{heading}:", *(f"  {entry}" for entry in entries)] * bool(entries)
    counts = [len(changes[heading]) for heading in _HEADINGS]
    return [
        *lines,
        "",
        f"{counted(counts[0], 'regression')}, {counted(counts[1], 'fix', 'fixes')} and "
        f"{counted(counts[2], 'changed failure')} in {counted(shared_cases(old, new), 'case')} "
        "that both runs judged",
    ]


def shared_cases(old: Results, new: Results) -> int:
    return len(_judged(old).keys() & _judged(new).keys())
