"""Wording, and keeping a driver's or a user's text harmless wherever it is shown."""

import re

from glpoint.reference.rules import RULES
from glpoint.reports.results import CaseResult, DriverInfo, Miss
from glpoint.reports.shell import command_line

# Control characters steer terminals and are illegal in XML; the rest reorder or break text.
_UNSAFE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_MISSES_SHOWN = 5


def printable(text: str) -> str:
    return _UNSAFE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def one_line(text: str) -> str:
    return printable(text).replace("\n", "\\n")


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def option_differences(one: dict[str, str], other: dict[str, str]) -> list[tuple[str, str]]:
    """Each option that differs, as each side would say it: ("--level quick", "no --level")."""

    def words(options: dict[str, str], flag: str) -> str:
        return f"{flag} {options[flag]}" if options.get(flag) else f"no {flag}"

    pairs = [(words(one, flag), words(other, flag)) for flag in {**one, **other}]
    return [(first, second) for first, second in pairs if first != second]


def miss_words(miss: Miss) -> str:
    return f"{miss.where}: expected {miss.expected}, got {miss.actual}"


def rule_words(rule_id: str, api: str) -> str:
    """Results may come from a glpoint with rules that this one lacks."""
    if rule := RULES.get(rule_id):
        return f"{rule_id} ({rule.citation(api)}): {rule.sentence}"
    return rule_id


def rerun_command(case: CaseResult, driver: DriverInfo, scene: str = "") -> str:
    """Results of 0.1.0 do not hold it. For them, `scene` is the file that was replayed, if any."""
    arguments = case.rerun
    if scene and not arguments:
        arguments = ["replay", "--driver", driver.argument, scene]
    elif not arguments:
        arguments = ["run", "--driver", driver.argument, "--case", case.name]
        arguments += ["--baseline", "none", "--no-report"]
    return command_line(["glpoint", *map(one_line, arguments)])


def bug_report(case: CaseResult, driver: DriverInfo, scene: str = "") -> str:
    """All that a driver engineer needs to start on one case."""
    lines = [f"{case.name}: {case.status}" + (f": {case.message}" if case.message else "")]
    rules = [group.rule for group in case.groups] or [case.rule]
    lines += [f"rule {rule_words(rule, case.api)}" for rule in dict.fromkeys(rules)]
    if case.known:
        lines.append(f"known: {case.known}")
    if total := sum(group.count for group in case.groups):
        shown = sorted(case.misses, key=lambda miss: miss.warning)[:_MISSES_SHOWN]
        lines += [f"{counted(total, 'miss', 'misses')}:", *(f"  {miss_words(m)}" for m in shown)]
        if total > len(shown):
            lines.append(f"  and {total - len(shown):,} more; see results.json")
    if example := next((group.example for group in case.groups if group.example), None):
        lines += ["calls:", *(f"  {call}" for call in example.calls)]
    if case.log:
        lines += ["the driver's last output:", *(f"  | {line}" for line in case.log.split("\n"))]
    return printable("\n".join([*lines, f"rerun: {rerun_command(case, driver, scene)}"]))
