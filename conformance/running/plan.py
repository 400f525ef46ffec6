"""What a run is to do. It holds the contents of the user's files, so it can travel."""

import math
import re
from collections.abc import Callable
from difflib import get_close_matches
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, TypeVar

from msgspec import Struct

from glpoint.conformance.harness.drivers import Driver, find_driver
from glpoint.conformance.running.baseline import Baseline, load_baseline, load_patterns
from glpoint.conformance.suite.case import Case
from glpoint.conformance.suite.catalogue import all_cases, cases_up_to
from glpoint.reference.limits import APIS
from glpoint.reports.errors import UserError
from glpoint.reports.results import LEVELS, Api, Level

Choice = TypeVar("Choice", bound=str)


class Plan(Struct):
    drivers: list[Driver]  # empty: the one that auto picks, or with `every_driver` all there are
    every_driver: bool
    apis: list[Api]  # empty: all that the driver has
    level: Level
    patterns: list[str]
    shard: tuple[int, int] | None
    timeout: float
    baseline: Baseline | None  # None: a shipped one
    skips: list[str]
    flakes: list[str]
    finished: dict[str, list[str]] = {}  # by driver, when resuming

    @property
    def is_matrix(self) -> bool:
        return self.every_driver or len(self.drivers) > 1

    def cases(self) -> list[Case]:
        """For a driver with every API."""
        chosen = cases_up_to(self.level)
        if self.patterns:
            chosen = [case for case in all_cases().values() if self._is_named(case)]
        if self.shard:
            number, count = self.shard
            mine = set(sorted(case.name for case in chosen)[number - 1 :: count])
            chosen = [case for case in chosen if case.name in mine]
        return [case for case in chosen if not self.apis or case.api in self.apis]

    def _is_named(self, case: Case) -> bool:
        if case.name in self.patterns:
            return True
        in_level = LEVELS.index(case.level) <= LEVELS.index(self.level)
        return in_level and any(fnmatchcase(case.name, pattern) for pattern in self.patterns)


def make_plan(option: Callable[[str], Any]) -> Plan:
    """`option` gives the value of each of options.RUN_OPTIONS."""
    names = _comma_list(option("driver"))
    special = [name.lower() for name in names if name.lower() in ("auto", "all")]
    if not names or (special and len(names) > 1):
        raise UserError("--driver takes auto, all, or a list of other names")
    drivers = [] if special else [find_driver(name) for name in names]
    if len({driver.name.lower() for driver in drivers}) < len(drivers):
        raise UserError("two of the drivers have one name, and would share a folder")

    baseline = option("baseline")
    chosen = {"auto": None, "none": Baseline()}
    plan = Plan(
        drivers=drivers,
        every_driver=special == ["all"],
        apis=chosen_apis(option("api")),
        level=chosen_level(option("level")),
        patterns=[name.lower() for each in option("case") or [] for name in _comma_list(each)],
        shard=_shard(option("shard")),
        timeout=seconds(option("timeout"), "--timeout"),
        baseline=chosen[baseline.lower()]
        if baseline.lower() in chosen
        else load_baseline(Path(baseline)),
        skips=[each for path in option("skips") or [] for each in load_patterns(Path(path))],
        flakes=[each for path in option("flakes") or [] for each in load_patterns(Path(path))],
    )
    for pattern in plan.patterns:
        if not any(fnmatchcase(name, pattern) for name in all_cases()):
            raise no_such_case(pattern)
    return plan


def chosen_apis(text: str | None) -> list[Api]:
    return [_one_of(api, APIS, "API") for api in _comma_list((text or "").lower())]


def chosen_level(text: str) -> Level:
    return _one_of(text, LEVELS, "level")


def no_such_case(name: str) -> UserError:
    near = get_close_matches(name, all_cases(), 3)
    hint = f"try {', '.join(near)}" if near else "glpoint cases lists them"
    return UserError(f"there is no case {name}; {hint}")


def seconds(text: str, flag: str) -> float:
    found = re.fullmatch(r"(.*?)([smh]?)", text.strip())
    assert found
    try:
        value = float(found[1]) * {"m": 60, "h": 3600}.get(found[2], 1)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise UserError(f"{flag} takes a positive time such as 30, 90s or 5m, not {text!r}")
    return value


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
