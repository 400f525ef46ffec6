"""Groups the failures of a run by cause, so that a thousand bad points read as a few lines."""

from collections import defaultdict
from typing import Literal, NamedTuple

from glpoint.reports.results import FAULTS, CaseResult, Cause, Finding, Group
from glpoint.reports.text import miss_words

Kind = Literal["new", "known", "warning"]
_KINDS: tuple[Kind, ...] = ("new", "known", "warning")
NO_FORMULA = "No known wrong formula explains these."


class _Member(NamedTuple):
    case: CaseResult
    group: Group


def find(cases: list[CaseResult]) -> list[Finding]:
    """New findings first, and within each kind the widest."""
    members: dict[Kind, list[_Member]] = {kind: [] for kind in _KINDS}
    for case in cases:
        kind: Kind = "new" if case.status in (*FAULTS, "Flake") else "known"
        groups = case.groups
        if case.outcome in ("Crash", "Timeout"):
            groups = [*groups, Group(rule=case.rule, symptom=case.message, count=1)]
        for group in groups:
            if not group.warning:
                members[kind].append(_Member(case, group))
            elif case.outcome == "Warn":
                members["warning"].append(_Member(case, group))
    return [
        finding
        for kind in _KINDS
        for finding in sorted(_group(members[kind], kind), key=lambda found: -len(found.cases))
    ]


def _group(members: list[_Member], kind: Kind) -> list[Finding]:
    findings = []
    # The formula that explains the most goes first, and takes all that it explains.
    while candidates := _clusters(members):
        cause, explained = max(candidates, key=lambda candidate: len(candidate[1]))
        findings.append(_finding(explained, kind, cause))
        taken = {id(member) for member in explained}
        members = [member for member in members if id(member) not in taken]
    alike = defaultdict(list)
    for member in members:
        reason = member.case.known if kind == "known" else ""
        alike[reason or (member.group.rule, member.group.symptom)].append(member)
    return findings + [_finding(each, kind, None) for each in alike.values()]


def _clusters(members: list[_Member]) -> list[tuple[Cause, list[_Member]]]:
    clusters: list[tuple[Cause, list[_Member]]] = []
    for member in members:
        for cause in member.group.causes:
            for place, (other, explained) in enumerate(clusters):
                if shared := agree(cause, other):
                    clusters[place] = (shared, [*explained, member])
                    break
            else:
                clusters.append((cause, [member]))
    return clusters


def agree(first: Cause, second: Cause) -> Cause | None:
    """The same formula, with the values that suit both; None if there are none."""
    if first.id != second.id or first.bounds.keys() != second.bounds.keys():
        return None
    bounds = {
        name: (max(low, second.bounds[name][0]), min(high, second.bounds[name][1]))
        for name, (low, high) in first.bounds.items()
    }
    if any(low > high for low, high in bounds.values()):
        return None
    return Cause(id=first.id, text=first.text, bounds=bounds)


def cause_words(cause: Cause) -> str:
    values = [
        f"{name} {low + 0:.3g}" + (f" to {high + 0:.3g}" if high > low else "")
        for name, (low, high) in cause.bounds.items()
    ]
    return cause.text + (f" ({', '.join(values)})" if values else "")


def _finding(members: list[_Member], kind: Kind, cause: Cause | None) -> Finding:
    misses = sum(member.group.count for member in members)
    rules = sorted({member.group.rule for member in members})
    reasons = sorted({member.case.known for member in members if member.case.known})
    examples = [member.group.example.miss for member in members if member.group.example]
    if cause:
        title = cause_words(cause)
        accepted = "the miss" if misses == 1 else f"all {misses:,} misses"
        evidence = f"With that formula the model accepts {accepted}."
    else:
        title = f"{rules[0]}: {members[0].group.symptom}"
        title = reasons[0] if kind == "known" and reasons else title
        evidence = "" if kind == "warning" else NO_FORMULA
    if examples:
        evidence += f" For one, {miss_words(examples[0])}."
    return Finding(
        title=title,
        cause=cause.id if cause else "",
        evidence=evidence.strip(),
        kind=kind,
        misses=misses,
        rules=rules,
        cases=sorted({member.case.name for member in members}),
        reasons=reasons,
    )
