"""What a run is to do. It holds the contents of the user's files, so it can travel."""

import hashlib
import re
from pathlib import Path
from typing import TypeVar

import msgspec
from msgspec import Struct

from glpoint.conformance.harness.drivers import Driver, find_driver
from glpoint.conformance.running.baseline import Baseline, load_baseline, load_patterns
from glpoint.conformance.running.options import RunOptions, seconds
from glpoint.conformance.running.selection import Selection
from glpoint.reference.limits import APIS
from glpoint.reports.errors import UserError
from glpoint.reports.folder import JOURNAL_FILE, PREVIOUS_RUN, load_run, run_folders, run_in
from glpoint.reports.results import LEVELS, Api, Level, Mild, Results

Choice = TypeVar("Choice", bound=str)
_MILD: dict[str, Mild] = {"skip": "Skip", "warn": "Warn"}


class NothingFailed(UserError):
    """The last run's results still hold, so they stay where they are."""


class Plan(Struct):
    drivers: list[Driver]  # empty: the one that auto picks, or with `every_driver` all there are
    every_driver: bool
    selection: Selection
    timeout: float
    baseline: Baseline | None  # None: a shipped one
    skips: list[str]
    flakes: list[str]
    fail_on: list[Mild]
    label: str
    options: dict[str, str]  # as Run.options
    finished: dict[str, list[str]] = {}  # by driver, when resuming

    @property
    def is_matrix(self) -> bool:
        return self.every_driver or len(self.drivers) > 1


def make_plan(options: RunOptions) -> Plan:
    failed = []
    if options.last_failed is not None:
        last_runs = _last_runs(Path(options.last_failed or options.out))
        failed = sorted(
            {case.name for run in last_runs for case in run.cases if case.is_unexpected}
        )
        options = _as_last_time(options, last_runs)
    selection = Selection(
        level=chosen_level(options.level),
        apis=chosen_apis(options.api),
        patterns=names_in(options.case),
        rules=names_in(options.rule),
        failed=failed,
        shard=_shard(options.shard),
    )
    selection.check()
    plan = Plan(
        drivers=_drivers(options.driver),
        every_driver=options.driver.strip(", ").lower() == "all",
        selection=selection,
        timeout=seconds(options.timeout, "--timeout"),
        baseline=_baseline(options.baseline),
        skips=[each for path in options.skips or [] for each in load_patterns(Path(path))],
        flakes=[each for path in options.flakes or [] for each in load_patterns(Path(path))],
        fail_on=chosen_mild_outcomes(options.fail_on),
        label=options.label.strip(),
        options={},
    )
    recorded = {
        "--baseline": options.given("baseline"),
        "--timeout": options.given("timeout"),
        "--case": ",".join(sorted(selection.patterns)),
        "--rule": ",".join(sorted(selection.rules)),
        "--last-failed": contents_of(failed),
        "--skips": contents_of(plan.skips),
        "--flakes": contents_of(plan.flakes),
    }
    plan.options = {flag: value for flag, value in recorded.items() if value}
    return plan


def contents_of(entries: list[str]) -> str:
    """Stands for a file, whose path may differ from machine to machine."""
    if not entries:
        return ""
    digest = hashlib.sha256(msgspec.json.encode(sorted(entries))).hexdigest()[:8]
    return f"(a list of {len(entries)} with checksum {digest})"


def _drivers(text: str) -> list[Driver]:
    names = _comma_list(text)
    special = [name for name in names if name.lower() in ("auto", "all")]
    if not names or (special and len(names) > 1):
        raise UserError("--driver takes auto, all, or a list of other names")
    drivers = [] if special else [find_driver(name) for name in names]
    if len({driver.name.lower() for driver in drivers}) < len(drivers):
        raise UserError("two of the drivers have one name, and would share a folder")
    return drivers


def _baseline(text: str) -> Baseline | None:
    if not text:
        raise UserError("--baseline is empty; it takes a file, auto or none")
    if text.lower() == "auto":
        return None
    return Baseline() if text.lower() == "none" else load_baseline(Path(text))


def _last_runs(place: Path) -> list[Results]:
    """A run that could not start is passed over, for the one before it."""
    folders = run_folders(place)
    has_begun = run_in(place) or (place / JOURNAL_FILE).exists()
    if folders == [place] and not has_begun and run_in(place / PREVIOUS_RUN):
        folders = [place / PREVIOUS_RUN]
    runs = [load_run(folder) for folder in folders]
    if any(run.run.scene for run in runs):
        raise UserError(f"{place} holds a replay, and --last-failed needs a run of the suite")
    if not any(run.totals.unexpected for run in runs):
        raise NothingFailed(f"nothing was unexpected in {place}, so there is nothing to rerun")
    return runs


def _as_last_time(options: RunOptions, runs: list[Results]) -> RunOptions:
    """Another driver or baseline would pass the cases for the wrong reason."""
    last = runs[0].run
    return options._replace(
        driver=options.given("driver") or ",".join(run.driver.argument for run in runs),
        baseline=options.given("baseline") or last.options.get("--baseline", options.baseline),
        timeout=options.given("timeout") or last.options.get("--timeout", options.timeout),
        fail_on=options.fail_on or ",".join(last.fail_on),
    )


def names_in(arguments: list[str] | None) -> list[str]:
    """Of an option that takes a comma list and may be repeated."""
    return _comma_list(",".join(arguments or []).lower())


def chosen_apis(text: str | None) -> list[Api]:
    return [_one_of(api, APIS, "API") for api in _comma_list((text or "").lower())]


def chosen_level(text: str) -> Level:
    return _one_of(text, LEVELS, "level")


def chosen_mild_outcomes(text: str | None) -> list[Mild]:
    words = _comma_list((text or "").lower())
    return sorted(_MILD[_one_of(word, tuple(_MILD), "--fail-on outcome")] for word in words)


def _comma_list(text: str) -> list[str]:
    return list(dict.fromkeys(filter(None, map(str.strip, text.split(",")))))


def _one_of(text: str, choices: tuple[Choice, ...], what: str) -> Choice:
    for choice in choices:
        if choice == text.strip().lower():
            return choice
    raise UserError(f"unknown {what} {text!r}; use {', '.join(choices)}")


def _shard(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    found = re.fullmatch(r"(\d{1,6})/(\d{1,6})", text.strip())
    if not found or not 1 <= int(found[1]) <= int(found[2]):
        raise UserError(f"--shard takes I/N with I from 1 to N, not {text!r}")
    return int(found[1]), int(found[2])
