"""The findings of a run: one for each fault, with what is wrong and when."""

import re
from collections import Counter, defaultdict
from typing import Literal

import numpy as np

from glpoint.reference.language import DRAWS
from glpoint.reports.causes import Confirmed, rows_of
from glpoint.reports.evidence import CALL, PASS, Table, tabulate
from glpoint.reports.faults import Fault
from glpoint.reports.grouping import by_formula, find_faults
from glpoint.reports.relations import OFFSET, RELATIONS, cause_words
from glpoint.reports.results import FAULTS, CaseResult, Finding
from glpoint.reports.text import counted, miss_words
from glpoint.reports.when import listed

Kind = Literal["new", "known", "warning"]
_KINDS: tuple[Kind, ...] = ("new", "known", "warning")
_MOST_EXAMPLES, _MOST_EFFECTS, _MOST_CLAUSES = 50, 3, 3
_LEAST_EXPLAINED = 0.6  # of a fault's points, for its finding to name the cause
_LEAST_TRIGGERS = 2  # in one case, a command may seem to be ignored by chance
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
    if not re.match(r"gl|\w+_", what):  # the name of a call or a variable keeps its case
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
    finding = Finding(
        title="",
        cause="",
        evidence="",
        kind="new",
        misses=max(1, sum(each.failure.misses for each in real)),
        rules=sorted({each.rule for each in real}),
        cases=sorted({each.case.name for each in real}),
    )
    if causes := _named_causes(table, fault):
        _tell_cause(finding, table, fault, causes)
    else:
        _tell_effect(finding, table, fault)
    return finding


def _named_causes(table: Table, fault: Fault) -> list[Confirmed]:
    """A cause that explains only a small part of a fault may fit by chance."""
    points = fault.rows[~table.is_call[fault.rows]]
    for causes in by_formula(fault.causes)[:1]:
        shares = table.weights(points)
        if shares[np.isin(points, rows_of(causes))].sum() >= _LEAST_EXPLAINED * shares.sum():
            return causes
    return []


def _tell_cause(finding: Finding, table: Table, fault: Fault, causes: list[Confirmed]) -> None:
    first, rows = causes[0], rows_of(causes)
    finding.cause = first.cause.id
    finding.alternatives = first.alternatives if len(causes) == 1 else []
    finding.basis = "measurement" if first.cause.id in RELATIONS else "formula"
    finding.examples = _examples(table, rows)
    what, finding.when = _either(first), first.condition.words
    evidence = ["With it the model accepts the points that missed, and no pass contradicts it."]
    if probes := sum(table.missed[row].failure.is_probe for row in rows):
        evidence.append(f"It also fits {counted(probes, 'new point')} drawn to test it.")
    if len(causes) > 1:
        what, finding.when = _of_several(causes)
        parts = [_title(_either(each), each.condition.words) for each in causes]
        evidence += [f"{part.replace('only with', 'with')}." for part in parts]
    if len(rest := np.setdiff1d(fault.rows, rows)):
        cases = counted(len(table.cases_of(rest)), "case")
        evidence.append(
            f"Misses in {cases} look like the same fault, though this does not explain them: "
            f"{_effects_seen(table, rest, 0)}."
        )
        rest = rest[~table.is_call[rest]]
        if not np.any([each.condition.holds(table, rest) for each in causes], axis=0).all():
            finding.when = finding.when.replace("only with", "mostly with")
    finding.what, finding.evidence = what, " ".join(evidence)


def _either(confirmed: Confirmed) -> str:
    return ", or ".join(map(cause_words, [confirmed.cause, *confirmed.alternatives[:1]]))


def _of_several(causes: list[Confirmed]) -> tuple[str, str]:
    """What and when, for a cause that has several forms or conditions."""
    whats = [cause_words(each.cause) for each in causes]
    whens = [each.condition.words for each in causes]
    if len(set(whats)) > 1:
        if causes[0].cause.id == OFFSET:
            return "points are shifted, by amounts that depend on how they are drawn", ""
        return min(whats, key=len), ""
    if not all(whens):
        return whats[0], ""
    return whats[0], "; or ".join(whens) if len(causes) == 2 else "on several conditions"


def _tell_effect(finding: Finding, table: Table, fault: Fault) -> None:
    finding.when, finding.examples = fault.condition.words, _examples(table, fault.rows)
    finding.what = fault.told[0][1] if fault.told else _effects_seen(table, fault.rows, -1)
    evidence = ["No known formula, and no one measurement, fits all of these misses."]
    if fault.is_measured:
        finding.cause, finding.basis = fault.told[0][0], "measurement"
        evidence = ["Each of these misses that can be measured shows it."]
    if ignored := _ignored(fault):
        scenes = counted(fault.triggers.cases, "case")
        evidence.append(f"In {scenes}, the smallest scene gives the same result without {ignored}.")
        if not fault.is_measured and fault.triggers.cases >= _LEAST_TRIGGERS:
            # Not "it has no effect": a depth that is a little off may look the same.
            subject = "queries answer" if fault.is_of_calls else "the picture is"
            finding.what, finding.cause = f"{subject} as without {ignored}", "ignored"
            finding.basis, evidence = "measurement", evidence[1:]
    if fault.given:
        given = listed([cause_words(cause) for cause in fault.given], "and that")
        evidence.append(f"This is what remains, given that {given}.")
    if fault.condition.left:
        evidence.append("Some that meet the condition pass.")
    finding.evidence = " ".join(evidence)


def _ignored(fault: Fault) -> str:
    """A setting without which every smallest scene passes, and gives the same result."""
    always = [name for name, share in fault.triggers.ignored.items() if share == 1]
    always = [name for name in always if name not in DRAWS and name != "read"]
    calls = [name for name in always if name.startswith("gl")]
    if calls:
        return min(calls, key=lambda name: (not name.startswith("glEnable"), name))
    return f"the command {min(always)}" if always else ""


def _effects_seen(table: Table, rows: np.ndarray, exactness: int) -> str:
    """The commonest few. `exactness` is 0 for each row's most exact effect, or -1 for its least."""
    seen = Counter[str]()
    for row, weight in zip(rows, table.weights(rows), strict=True):
        seen[table.missed[row].effects[exactness].text] += weight
    return ", and ".join(text for text, _ in seen.most_common(_MOST_EFFECTS))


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
    shared = set.intersection(*(set(case.death.conditions if case.death else ()) for case in dead))
    survived = [
        (case.name, draw & shared) for case in cases if not case.death for draw in _draws_of(case)
    ]
    clauses: list[str] = []
    while survived and shared and len(clauses) < _MOST_CLAUSES:
        met = {words: len({name for name, draw in survived if words in draw}) for words in shared}
        rarest = min(shared, key=lambda words: (met[words], len(words), words))
        if met[rarest] > len({name for name, _ in survived}) / 2:
            break
        clauses.append(rarest)
        survived = [(name, draw) for name, draw in survived if rarest in draw]
    return f"only with {listed(clauses, 'and')}" if clauses else ""


def _draws_of(case: CaseResult) -> list[set[str]]:
    """The conditions of each sort of draw that it judged."""
    if not (evidence := case.evidence):
        return []
    passes = np.frombuffer(evidence.passes, PASS)
    rows = {*np.unique(passes[["draw", "point"]]).tolist()}
    rows |= {(each.draw, each.point) for each in evidence.failures}
    draws = {draw for draw, point in rows if CALL not in evidence.conditions[point]}
    return [set(evidence.conditions[draw].values()) for draw in draws]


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
