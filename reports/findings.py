"""The findings of a run: one for each fault, with what is wrong and when."""

from collections import Counter, defaultdict
from typing import Literal

import numpy as np

from glpoint.reports.evidence import API_WORDS, Table, tabulate
from glpoint.reports.grouping import Fault, find_faults
from glpoint.reports.relations import OFFSET, RELATIONS, cause_words
from glpoint.reports.results import FAULTS, Basis, CaseResult, Finding
from glpoint.reports.text import counted, miss_words
from glpoint.reports.when import listed

Kind = Literal["new", "known", "warning"]
_KINDS: tuple[Kind, ...] = ("new", "known", "warning")
_MOST_EXAMPLES = 50
_PLAIN_SIZES = (4, 40)  # large enough to see what is wrong, and small enough to see it whole


def find(cases: list[CaseResult]) -> list[Finding]:
    """New findings first, and in each kind the widest. A baseline decides only the kind."""
    by_name = {case.name: case for case in cases}
    findings = [*_deaths(cases), *_by_symptom(cases)]
    if any(case.evidence.failures for case in cases if case.evidence):
        table = tabulate(cases)
        findings += [_finding(table, fault) for fault in find_faults(table)]
    for finding in findings:
        finding.title = _title(finding.what, finding.when)
        finding.reasons = _reasons([by_name[name] for name in finding.cases])
        for name, group in finding.examples[:1]:
            if example := by_name[name].groups[group].example:
                sentence = f"For one, {miss_words(example.miss)}."
                finding.evidence = f"{finding.evidence} {sentence}".strip()
    findings.sort(key=lambda each: (-len(each.cases), -each.misses, each.title))
    _tell_new_from_known([each for each in findings if each.kind != "warning"], by_name)
    return sorted(findings, key=lambda finding: _KINDS.index(finding.kind))


def _title(what: str, when: str) -> str:
    if not what.startswith("gl"):  # the name of a call keeps its case
        what = what[:1].upper() + what[1:]
    return f"{what}, {when}" if when else what


def _reasons(cases: list[CaseResult]) -> list[str]:
    """Those of the baseline, the commonest first."""
    counts = Counter(case.known for case in cases if case.known)
    return sorted(counts, key=lambda reason: (-counts[reason], reason))


def _tell_new_from_known(findings: list[Finding], cases: dict[str, CaseResult]) -> None:
    """A fault is known if a case expects it, and every unexpected case has a new finding."""
    unexpected = {name for name, case in cases.items() if case.status in (*FAULTS, "Flake")}
    for finding in findings:
        finding.kind = "new" if unexpected.issuperset(finding.cases) else "known"
    unexpected -= {name for each in findings if each.kind == "new" for name in each.cases}
    while unexpected:
        likeliest = max(
            findings,
            key=lambda each: len(unexpected.intersection(each.cases)) / len(each.cases),
            default=None,
        )
        if likeliest is None or unexpected.isdisjoint(likeliest.cases):
            return
        likeliest.kind = "new"
        unexpected -= set(likeliest.cases)


def _finding(table: Table, fault: Fault) -> Finding:
    missed = [table.missed[row] for row in (*fault.rows, *fault.followers)]
    real = [each for each in missed if not each.failure.is_probe]
    misses = max(1, sum(each.failure.misses for each in real))
    what, basis, evidence = _what(table, fault, len(missed) - len(real))
    when = fault.condition.words
    if fault.confirmed and fault.also:
        parts = [
            (cause_words(each.cause), each.condition.words)
            for each in (fault.confirmed, *fault.also)
        ]
        when = ""
        if len({words for words, _ in parts}) > 1:
            what = min((words for words, _ in parts), key=len)
            if fault.confirmed.cause.id == OFFSET:
                what = "points are shifted, by amounts that depend on how they are drawn"
        elif all(words for _, words in parts):
            when = (
                "; or ".join(words for _, words in parts)
                if len(parts) == 2
                else "on several conditions"
            )
        evidence += "".join(f" {_title(*part).replace('only with', 'with')}." for part in parts)
    if fault.given:
        given = listed([cause_words(cause) for cause in fault.given], "and that")
        evidence += f" This is what remains, given that {given}."
    if fault.condition.left and not fault.confirmed:
        evidence += " Some that meet the condition pass."
    alternatives = fault.confirmed.alternatives if fault.confirmed else []
    return Finding(
        title="",
        cause=_cause(fault) if basis != "symptom" else "",
        evidence=evidence,
        kind="new",
        misses=misses,
        rules=sorted({each.rule for each in real}),
        cases=sorted({each.case.name for each in real}),
        what=", or ".join([what, *map(cause_words, alternatives[:1])]),
        when=when,
        basis=basis,
        alternatives=alternatives,
        examples=_examples(table, fault.rows),
    )


def _cause(fault: Fault) -> str:
    return fault.confirmed.cause.id if fault.confirmed else fault.told[0][0]


def _what(table: Table, fault: Fault, probes: int) -> tuple[str, Basis, str]:
    if fault.confirmed:
        cause = fault.confirmed.cause
        evidence = "With it the model accepts the points that missed, and no pass contradicts it."
        if probes:
            evidence += f" It also fits {counted(probes, 'new point')} drawn to test it."
        return cause_words(cause), "measurement" if cause.id in RELATIONS else "formula", evidence
    if fault.is_measured:
        return (
            fault.told[0][1],
            "measurement",
            "Each of these misses that can be measured shows it.",
        )
    evidence = "No known formula, and no one measurement, fits all of these misses."
    if fault.told:
        return fault.told[0][1], "symptom", evidence
    seen = Counter[str]()
    for row, weight in zip(fault.rows, table.weights(fault.rows), strict=True):
        seen[table.missed[row].effects[-1].text] += weight
    return ", and ".join(text for text, _ in seen.most_common()), "symptom", evidence


def _examples(table: Table, rows: np.ndarray) -> list[tuple[str, int]]:
    """The plainest first: no other fault in it, a picture of a good size, a short scene."""
    ranks: dict[tuple[str, int], tuple[object, ...]] = {}
    for row in rows.tolist():
        case, failure = table.missed[row][:2]
        example = case.groups[failure.group].example
        if example and not failure.is_probe:
            rank = (
                not failure.is_example,
                min(map(len, failure.explanations), default=1),
                not example.reproducer,
                example.crop is None,
                not _PLAIN_SIZES[0] <= failure.width <= _PLAIN_SIZES[1],
                len(example.calls),
            )
            place = case.name, failure.group
            ranks[place] = min(rank, ranks.get(place, rank))
    return sorted(ranks, key=lambda place: (ranks[place], place))[:_MOST_EXAMPLES]


def _deaths(cases: list[CaseResult]) -> list[Finding]:
    """Crashes and hangs, by the call that did not return."""
    alike = defaultdict(list)
    for case in cases:
        if case.outcome in ("Crash", "Timeout"):
            alike[case.outcome, case.death.call.partition("(")[0] if case.death else ""].append(
                case
            )
    findings = []
    for (outcome, call), dead in alike.items():
        verb = "hangs" if outcome == "Timeout" else "crashes"
        first = min(dead, key=lambda case: len(case.death.calls) if case.death else 0)
        finding = _plain_finding(f"the driver {verb}" + (f" in {call}" if call else ""), dead)
        finding.cause, finding.basis = outcome.lower(), "measurement"
        finding.evidence = f"For one, {first.name}: {first.message}."
        finding.when = _shared_condition(dead, cases)
        findings.append(finding)
    return findings


def _shared_condition(dead: list[CaseResult], cases: list[CaseResult]) -> str:
    """A scene that never ended has no judged rows, so what it has in common is all there is."""
    shared = [set(case.death.conditions) if case.death else set() for case in dead]
    survivors = [case for case in cases if case.outcome in ("Pass", "Warn", "Fail")]
    if not survivors:
        return ""
    met = Counter(
        words
        for case in survivors
        if case.evidence
        for words in {words for each in case.evidence.conditions for words in each.values()}
    )
    rarest = sorted(set.intersection(*shared), key=lambda words: (met[words], len(words), words))
    clauses = [words for words in rarest[:1] if met[words] < len(survivors) / 4]
    apis = {case.api for case in dead}
    if len(apis) == 1 and len({case.api for case in survivors} - apis):
        clauses = list(dict.fromkeys([API_WORDS[dead[0].api], *clauses]))
    return f"only with {listed(clauses, 'and')}" if clauses else ""


def _by_symptom(cases: list[CaseResult]) -> list[Finding]:
    """Warnings; and the failures in shards of release 0.1, which hold no evidence."""
    alike = defaultdict(list)
    for case in cases:
        for number, group in enumerate(case.groups):
            if case.outcome == "Warn" or not (group.warning or case.evidence):
                alike[group.rule, group.symptom, group.warning].append((case, number))
    findings = []
    for (rule, symptom, is_warning), places in alike.items():
        finding = _plain_finding(f"{symptom} ({rule})", [case for case, _ in places])
        finding.kind, finding.rules = "warning" if is_warning else "new", [rule]
        finding.misses = sum(case.groups[number].count for case, number in places)
        places.sort(key=lambda place: -place[0].groups[place[1]].count)
        finding.examples = [(case.name, number) for case, number in places[:_MOST_EXAMPLES]]
        findings.append(finding)
    return findings


def _plain_finding(what: str, cases: list[CaseResult]) -> Finding:
    return Finding(
        title="",
        cause="",
        evidence="",
        kind="new",
        misses=len(cases),
        rules=sorted({case.rule for case in cases}),
        cases=sorted({case.name for case in cases}),
        what=what,
    )
