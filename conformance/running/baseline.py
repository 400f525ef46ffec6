"""Known deviations, skips and flakes, in deqp-runner's files. docs/baselines.md has the formats."""

import csv
import re
from collections import defaultdict
from collections.abc import Collection
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Literal, cast, get_args

from msgspec import Struct
from msgspec.structs import replace

from glpoint.conformance.user_files import FileError, numbered_lines, read_text
from glpoint.reports.results import FAULTS, VARIES, CaseResult, DriverInfo, Results, Status
from glpoint.reports.summary import LISTED_AS_SKIP
from glpoint.reports.text import one_line
from glpoint.reports.version import VERSION

# ExpectedFail is a fault that may show as a Fail or as a Crash.
KnownStatus = Literal["Fail", "Crash", "Timeout", "ExpectedFail", "Pass", "Warn", "Skip", "Flake"]
_STATUSES: dict[str, KnownStatus] = {status.lower(): status for status in get_args(KnownStatus)}
_STATUSES |= {"missing": "Fail", "knownflake": "Flake"}
_STATUSES |= {f"unexpectedimprovement({key})": status for key, status in _STATUSES.items()}
_HEADER = re.compile(r"(format|platform|renderer|version|glpoint)\s*:\s*(.*)", re.IGNORECASE)
_SIGNATURE = re.compile(rf"(signature|interior)\s+(\S+)\s+([0-9a-f]+|{VARIES})", re.IGNORECASE)


class Known(Struct):
    status: KnownStatus
    reason: str = ""
    signature: str = ""
    line: int = 0
    interior: str = ""

    def covers(self, outcome: str) -> bool:
        if self.status == "ExpectedFail":
            return outcome in ("Fail", "Crash")
        return outcome in FAULTS and outcome == self.status


class Baseline(Struct):
    name: str = ""
    made_for: dict[str, str] = {}
    entries: dict[str, Known] = {}
    release: str = ""  # of the glpoint that wrote it; empty if none did

    @property
    def file_name(self) -> str:
        return Path(self.name).name

    def predates(self, case_name: str) -> bool:
        """Whether the case was added to the suite after this was written."""
        known_then = _released_cases(self.release)
        return bool(known_then) and case_name not in known_then and case_name not in self.entries

    def strangers(self, case_names: Collection[str]) -> list[str]:
        """A misspelt name would otherwise do nothing, silently."""
        return [
            f"{self.name}:{known.line}: there is no case {one_line(name)}"
            for name, known in self.entries.items()
            if name not in case_names
        ]


@cache
def _released_cases(release: str) -> frozenset[str]:
    """Empty for this release, and for one that it does not know."""
    for file in (files("glpoint.fixtures") / "releases").iterdir():
        if file.name == f"{release}.txt":
            return frozenset(file.read_text("utf-8").split())
    return frozenset()


def settle(result: CaseResult, known: Known | None) -> None:
    """Sets the status from the outcome and the baseline, as deqp-runner does."""
    if known is None or known.status not in (*FAULTS, "ExpectedFail"):
        return
    result.known = known.reason
    expects = f"the baseline expects {known.status}"
    if known.covers(result.outcome):
        if known.signature == VARIES:
            result.status, result.signature = "ExpectedFail", VARIES
        elif result.outcome == "Fail" and known.signature not in ("", result.signature):
            result.message = "a known failure, but it now fails differently"
        elif known.interior and result.interior not in ("", known.interior):
            result.message = "a known failure, but something else is now wrong inside its points"
        else:
            result.status = "ExpectedFail"
    elif result.outcome in ("Crash", "Timeout"):
        result.message = "; ".join(filter(None, [result.message, expects]))
    elif known.status != "ExpectedFail":
        result.status = cast(Status, f"UnexpectedImprovement({result.outcome})")
        remedy = "update" if result.outcome == "Fail" else "if it is fixed, remove"
        result.message = f"{expects}; {remedy} the entry"


def load_baseline(path: Path) -> Baseline:
    return _parse(read_text(path), str(path))


def _parse(text: str, origin: str) -> Baseline:
    baseline, signatures = Baseline(origin), {}
    reason: list[str] = []
    after_entry = False
    for number, line in numbered_lines(text):
        if not line.startswith("#"):
            if entry := _entry(line, origin, number):
                name, status = entry
                known = baseline.entries.setdefault(
                    name, Known(status, " ".join(reason), "", number)
                )
                if known.status != status:
                    raise FileError(
                        origin, number, f"{name} is {known.status} on line {known.line}"
                    )
                after_entry = True
            continue
        comment = line.lstrip("# \t").rstrip(",;")
        if signature := _SIGNATURE.fullmatch(comment):
            signatures[signature[1].lower(), signature[2].lower()] = signature[3].lower()
        elif (header := _HEADER.fullmatch(comment)) and not baseline.entries:
            baseline.made_for[header[1].lower()] = header[2]
            if header[1].lower() == "format" and header[2] != "1":
                raise FileError(origin, number, "this glpoint reads baselines of format 1")
        elif not re.fullmatch(r"\S+,\w+", comment):  # an entry that is commented out
            reason = [comment] if after_entry else [*reason, comment]
            after_entry = False
    # The first release wrote a header, but not its own number.
    unnamed_release = "0.1.0" if baseline.made_for.pop("format", None) else ""
    baseline.release = baseline.made_for.pop("glpoint", unnamed_release)
    for name, known in baseline.entries.items():
        known.signature = signatures.get(("signature", name), "")
        known.interior = signatures.get(("interior", name), "")
    return baseline


def _entry(line: str, origin: str, number: int) -> tuple[str, KnownStatus] | None:
    # A spreadsheet may have saved it with another separator.
    separator = next((each for each in ",;\t" if each in line), ",")
    try:
        rows = csv.reader([line], delimiter=separator, skipinitialspace=True)
        fields = [field.strip().lower() for field in next(rows)]
    except csv.Error:
        fields = [line]
    if not any(fields):
        return None
    if len(fields) < 2 or not fields[0] or any(fields[3:]):
        raise FileError(origin, number, f"expected name,Status but found {line[:80]!r}")
    if fields[1] not in _STATUSES:
        raise FileError(
            origin,
            number,
            f"unknown status {fields[1][:40]!r}; use Fail, Crash, ExpectedFail, Timeout, Warn, "
            "Skip or Pass, and put comments on lines of their own",
        )
    return fields[0], _STATUSES[fields[1]]


def load_patterns(path: Path) -> list[str]:
    patterns = []
    for number, line in numbered_lines(read_text(path)):
        if not line.startswith("#"):
            try:
                re.compile(line)
            except (re.error, OverflowError, RecursionError) as error:
                raise FileError(path, number, f"not a regular expression: {error}") from None
            patterns.append(line)
    return patterns


def is_listed(name: str, patterns: list[str]) -> bool:
    return bool(patterns) and any(re.search(pattern, name, re.IGNORECASE) for pattern in patterns)


def identity(driver: DriverInfo) -> dict[str, str]:
    """The driver and its upstream version, without what varies by distribution and processor."""
    upstream = re.search(r"Mesa \d+\.\d+\.\d+(-devel|-rc\d+)?|ANGLE [^)]*", driver.version)
    return {
        "platform": driver.platform,
        "renderer": one_line(re.sub(r" ?\(LLVM [^)]*\)", "", driver.renderer)).strip(),
        "version": one_line(upstream[0] if upstream else driver.version).strip(),
    }


def shipped_baseline(driver: DriverInfo) -> Baseline:
    """An empty one if none was made for this driver."""
    header = "".join(f"# {key}: {value}\n" for key, value in identity(driver).items())
    for file in (files("glpoint.fixtures") / "baselines").iterdir():
        if header in (text := file.read_text("utf-8")):
            return replace(_parse(text, file.name), release=VERSION)
    return Baseline()


def _updated(before: Known | None, case: CaseResult, title: str) -> Known:
    entry = Known(case.outcome, case.known or title, case.signature, interior=case.interior)
    if before is None:
        return entry
    entry.reason = before.reason or entry.reason
    if before.covers(case.outcome):
        entry.status = before.status
        if case.outcome != "Fail":  # a crash has no signature
            entry.signature, entry.interior = before.signature, before.interior
    if before.signature == VARIES:
        entry.signature = VARIES
    if entry.signature == VARIES:
        entry.interior = ""
    return entry


def _mild_reason(case: CaseResult) -> str:
    return "; ".join(dict.fromkeys(group.symptom for group in case.groups)) or case.message


def _release(results: Results, earlier: Baseline) -> str:
    """An update from part of the suite has not met all the cases that are new."""
    run = results.run
    is_whole = run.level != "quick" and results.totals.cases >= sum(run.available.values())
    return results.glpoint if is_whole or not earlier.release else earlier.release


def format_baseline(results: Results, earlier: Baseline) -> str:
    """`earlier` gives the reasons for what still fails, and the entries for what is unsettled."""
    steady = [case for case in results.cases if not case.status.endswith("Flake")]
    judged = {case.name for case in steady if case.outcome != "Skip"}
    entries = {name: known for name, known in earlier.entries.items() if name not in judged}
    titles = {
        name: finding.title
        for finding in reversed(results.findings)
        if finding.kind != "warning"
        for name in finding.cases
    }
    for case in steady:
        before = earlier.entries.get(case.name)
        if case.outcome in FAULTS:
            entries[case.name] = _updated(before, case, titles.get(case.name, case.rule))
        elif before and before.status == case.outcome != "Pass":
            entries[case.name] = before
        elif case.outcome in results.run.fail_on and case.message != LISTED_AS_SKIP:
            entries[case.name] = Known(case.outcome, _mild_reason(case))

    by_reason = defaultdict(list)
    for name, known in sorted(entries.items()):
        by_reason[known.reason].append((name, known))
    lines = [
        "# format: 1",
        *(f"# {key}: {value}" for key, value in identity(results.driver).items()),
        f"# glpoint: {one_line(_release(results, earlier))}",
    ]
    for reason, group in sorted(by_reason.items()):
        lines.append("")
        if reason:
            lines.append(f"# {one_line(reason)}")
        lines += [f"{name},{known.status}" for name, known in group]
    lines.append("")
    for name, known in sorted(entries.items()):
        if known.signature:
            lines.append(f"# signature {name} {known.signature}")
        if known.interior:
            lines.append(f"# interior {name} {known.interior}")
    return "\n".join(lines).rstrip() + "\n"
