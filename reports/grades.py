"""How the pages sort statuses into grades, and the cases of a run under their rules."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from glpoint.reference.rules import RULES
from glpoint.reports.results import CaseResult, Status


class Grade(NamedTuple):
    """Grades sort worst first."""

    rank: int
    id: str
    glyph: str
    words: str


CRASH = Grade(0, "crash", "‼", "Crash or timeout")
FAIL = Grade(1, "fail", "✕", "Fail")
FLAKE = Grade(2, "flake", "≈", "Flake")
KNOWN = Grade(3, "known", "◆", "Known failure")
IMPROVED = Grade(4, "improved", "↑", "Unexpected improvement")
WARN = Grade(5, "warn", "!", "Warn")
PASS = Grade(6, "pass", "✓", "Pass")
SKIP = Grade(7, "skip", "»", "Skip")
NOT_RUN = Grade(8, "none", "○", "Not run")

GRADES: dict[Status, Grade] = {
    "Crash": CRASH,
    "Timeout": CRASH,
    "Fail": FAIL,
    "Flake": FLAKE,
    "ExpectedFail": KNOWN,
    "KnownFlake": KNOWN,
    "UnexpectedImprovement(Pass)": IMPROVED,
    "UnexpectedImprovement(Warn)": IMPROVED,
    "UnexpectedImprovement(Skip)": IMPROVED,
    "UnexpectedImprovement(Fail)": IMPROVED,
    "Warn": WARN,
    "Pass": PASS,
    "Skip": SKIP,
}


def grade(case: CaseResult) -> Grade:
    return GRADES[case.status]


def tally(grades: Iterable[Grade]) -> list[tuple[Grade, int]]:
    return sorted(Counter(grades).items())


class Standing:
    """How one rule fared in one API."""

    def __init__(self, api: str, rule_id: str) -> None:
        rule = RULES.get(rule_id)
        self.id = rule_id
        self.sentence = rule.sentence if rule else "This version of glpoint lacks this rule."
        self.citation = rule.citation(api) if rule else ""
        self.cases: list[CaseResult] = []
        self.visitors: list[tuple[CaseResult, Grade]] = []  # about another rule, but missed this

    @property
    def graded(self) -> list[tuple[CaseResult, Grade]]:
        return [(case, grade(case)) for case in self.cases] + self.visitors

    @property
    def tally(self) -> list[tuple[Grade, int]]:
        return tally(each for _, each in self.graded)

    @property
    def grade(self) -> Grade:
        return min((each for _, each in self.graded), default=NOT_RUN)


def standings(api: str, cases: Iterable[CaseResult]) -> dict[str, Standing]:
    """Every rule of the API in the order of RULES, then any other that its cases name."""
    found = {rule.id: Standing(api, rule.id) for rule in RULES.values() if api in rule.apis}

    def standing(rule_id: str) -> Standing:
        return found.get(rule_id) or found.setdefault(rule_id, Standing(api, rule_id))

    for case in cases:
        if case.api == api:
            standing(case.rule).cases.append(case)
            broken = {group.rule for group in case.groups if not group.warning}
            for rule_id in sorted({group.rule for group in case.groups} - {case.rule}):
                standing(rule_id).visitors.append(
                    (case, grade(case) if rule_id in broken else WARN)
                )
    return found
