"""Which cases the options choose, and why they choose none."""

from collections.abc import Collection
from difflib import get_close_matches
from fnmatch import fnmatchcase

from msgspec import Struct

from glpoint.conformance.suite.case import Case
from glpoint.conformance.suite.catalogue import all_cases, cases_up_to
from glpoint.reference.features import Api
from glpoint.reference.rules import RULES
from glpoint.reports.errors import UserError
from glpoint.reports.results import LEVELS, Level
from glpoint.reports.text import counted


class Selection(Struct):
    """A case must suit every field. An empty one leaves nothing out."""

    level: Level
    apis: list[Api] = []
    patterns: list[str] = []  # a whole name counts whatever its level
    rules: list[str] = []
    failed: list[str] = []  # by name, whatever their level
    shard: tuple[int, int] | None = None

    def cases(self) -> list[Case]:
        """For a driver with every API."""
        chosen = self._before_apis()
        if self.shard:
            number, count = self.shard
            mine = set(sorted(case.name for case in chosen)[number - 1 :: count])
            chosen = [case for case in chosen if case.name in mine]
        return [case for case in chosen if not self.apis or case.api in self.apis]

    def _before_apis(self) -> list[Case]:
        named = {*self.patterns, *self.failed}
        names = named | {case.name for case in cases_up_to(self.level)}
        return [
            case
            for case in all_cases().values()
            if case.name in names
            and _fits(case.name, self.patterns)
            and _fits(case.rule, self.rules)
            and (not self.failed or case.name in self.failed)
        ]

    def wishes(self) -> dict[str, list[Case]]:
        """The cases that each --case and --rule names, by the words that asked for them."""
        cases = all_cases().values()
        return {
            **{
                f"--case {pattern}": [case for case in cases if fnmatchcase(case.name, pattern)]
                for pattern in self.patterns
            },
            **{
                f"--rule {rule}": [case for case in cases if fnmatchcase(case.rule, rule)]
                for rule in self.rules
            },
        }

    def check(self) -> None:
        """Whatever was asked for by name must be run by some shard."""
        for rule in self.rules:
            if not any(fnmatchcase(name, rule) for name in RULES):
                raise UserError(f"there is no rule {rule}; {_hint(rule, RULES)}")
        chosen = {
            case.name for case in self._before_apis() if not self.apis or case.api in self.apis
        }
        for words, cases in self.wishes().items():
            if not cases and words.startswith("--case"):
                raise no_such_case(words.removeprefix("--case "))
            if not any(case.name in chosen for case in cases):
                raise UserError(f"{words} selects nothing: {self._why_not(cases)}")
        if not chosen:
            raise UserError("none of the last failures is among the cases that the options select")
        if self.shard and not self.cases():
            raise UserError(
                f"shard {self.shard[0]}/{self.shard[1]} is empty: "
                f"the options select only {counted(len(chosen), 'case')}"
            )

    def _why_not(self, cases: list[Case]) -> str:
        if not cases:
            return "no case is about it alone"
        in_apis = [case for case in cases if not self.apis or case.api in self.apis]
        if not in_apis:
            apis = ", ".join(dict.fromkeys(case.api for case in cases))
            return f"it is for {apis}, and --api is {','.join(self.apis)}"
        least = min((case.level for case in in_apis), key=LEVELS.index)
        if LEVELS.index(least) > LEVELS.index(self.level):
            return f"it needs --level {least}"
        return "--case, --rule and --last-failed must all hold for a case"


def _fits(name: str, patterns: list[str]) -> bool:
    return not patterns or any(fnmatchcase(name, pattern) for pattern in patterns)


def _hint(name: str, names: Collection[str]) -> str:
    if any(each.startswith(name) for each in names):
        return f"for all that start so, try '{name}*'"
    near = get_close_matches(name, names, 3)
    return f"try {', '.join(near)}" if near else "glpoint cases lists them"


def no_such_case(name: str) -> UserError:
    return UserError(f"there is no case {name}; {_hint(name, all_cases())}")
