"""What changed between two runs. It goes by what the drivers did, whatever the baselines said."""

from enum import Enum

from glpoint.reports.results import FAULTS, VARIES, CaseResult, Results
from glpoint.reports.summary import run_title
from glpoint.reports.text import counted, miss_words, one_line

_MOST_LOST_LISTED = 25


class Change(Enum):
    REGRESSION = "Regressions"
    LOST = "Lost coverage"
    FIX = "Fixes"
    CHANGED_FAILURE = "Changed failures"
    NEW_WARNING = "New warnings"
    UNMATCHED_FAILURE = "Failures in cases that the old run did not judge"


class Comparison:
    def __init__(self, old: Results, new: Results) -> None:
        self.old, self.new = old, new
        self.changes: dict[Change, list[str]] = {change: [] for change in Change}
        before, after = ({case.name: case for case in run.cases} for run in (old, new))
        self.shared = 0
        for name in sorted(before.keys() | after.keys()):
            was, now = before.get(name), after.get(name)
            if _judged(was) and _judged(now):
                self.shared += 1
            if change := _change(_judged(was), _judged(now)):
                outcomes = " -> ".join(case.outcome if case else "not run" for case in (was, now))
                self.changes[change].append(one_line(f"{name}: {outcomes}{_detail(now)}"))

    def lines(self) -> list[str]:
        lines = []
        for side, run in (("old", self.old), ("new", self.new)):
            state = "" if run.run.complete else f" (INCOMPLETE: {run.run.stopped})"
            lines.append(one_line(f"{side}: {run_title(run)}{state}"))
        for change, entries in self.changes.items():
            shown = entries[:_MOST_LOST_LISTED] if change is Change.LOST else entries
            if entries:
                lines += ["", f"{change.value}:", *(f"  {entry}" for entry in shown)]
            if len(shown) < len(entries):
                lines.append(f"  and {len(entries) - len(shown):,} more")
        count = {change: len(entries) for change, entries in self.changes.items()}
        lines += [
            "",
            f"{counted(count[Change.REGRESSION], 'regression')}, "
            f"{counted(count[Change.FIX], 'fix', 'fixes')} and "
            f"{counted(count[Change.CHANGED_FAILURE], 'changed failure')} "
            f"in {counted(self.shared, 'case')} that both runs judged",
        ]
        if lost := count[Change.LOST]:
            lines.append(f"Not clean: the new run lost the coverage of {counted(lost, 'case')}.")
        if not self._is_whole:
            lines.append("Not clean: a run is incomplete; finish it with --resume.")
        return lines

    @property
    def _is_whole(self) -> bool:
        return self.old.run.complete and self.new.run.complete

    def exit_status(self, fail_on_warnings: bool) -> int:
        if self.changes[Change.REGRESSION]:
            return 1
        if not self._is_whole:
            return 2
        if self.changes[Change.LOST] or (fail_on_warnings and self.changes[Change.NEW_WARNING]):
            return 1
        return 0


def _judged(case: CaseResult | None) -> CaseResult | None:
    return case if case and case.outcome != "Skip" else None


def _change(was: CaseResult | None, now: CaseResult | None) -> Change | None:
    if now is None:
        return Change.LOST if was else None
    if now.outcome not in FAULTS:
        if was and was.outcome in FAULTS:
            return Change.FIX
        is_new_warning = now.outcome == "Warn" and (was is None or was.outcome != "Warn")
        return Change.NEW_WARNING if is_new_warning else None
    if was is None:
        return Change.UNMATCHED_FAILURE
    if was.outcome not in FAULTS:
        return Change.REGRESSION
    if was.outcome == "Fail" and now.outcome != "Fail":
        return Change.REGRESSION  # a wrong picture has become a crash or a hang
    return None if _fail_alike(was, now) else Change.CHANGED_FAILURE


def _fail_alike(was: CaseResult, now: CaseResult) -> bool:
    if was.outcome != now.outcome:
        return False
    if VARIES in (was.signature, now.signature):
        return True
    interiors = {was.interior, now.interior} - {""}
    return was.signature == now.signature and len(interiors) <= 1


def _detail(case: CaseResult | None) -> str:
    if case is None or case.outcome == "Pass":
        return ""
    miss = min(case.misses, key=lambda miss: miss.warning, default=None)
    return f"; {miss_words(miss) if miss else case.message}"
