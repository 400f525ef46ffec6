"""The whole run as one table: a row for each kind of point or call, passed or failed."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from glpoint.reports.errors import UserError
from glpoint.reports.results import CaseResult, Cause, Evidence, Failure, Trigger

# The records in Evidence.passes. The first four columns are as in a Failure.
PASS = np.dtype(
    [
        ("draw", "<u4"),
        ("point", "<u4"),
        ("size", "<f4"),
        ("width", "<f4"),
        ("refutes", "<u4"),  # a bit for each formula that would have drawn it otherwise
        # How far the width, x and y could be off, downward and upward, and still give its pixels
        ("low", "<f2", 3),
        ("high", "<f2", 3),
    ]
)
API_WORDS = {
    "gl": "compatibility GL",
    "glcore": "core GL",
    "gles1": "ES 1",
    "gles2": "ES 2 or later",
}
SYMPTOM = "symptom"  # the start of the id of an effect that says no more than the judge did
WRONG_COLOR, WRONG_SIZE, VANISHING = "symptom-color", "wrong-size", "vanishing"  # effects
CALL = "call"  # the key of the condition that every call has, and no point


class Missed(NamedTuple):
    """A Failure, with its case and its causes looked up."""

    case: CaseResult
    failure: Failure
    effects: tuple[Cause, ...]
    explanations: list[tuple[Cause, ...]]
    given: tuple[Cause, ...]
    remains: tuple[Cause, ...]
    changed_by: frozenset[str]
    trigger: Trigger | None  # of its group

    @property
    def rule(self) -> str:
        return self.case.groups[self.failure.group].rule


@dataclass
class Table:
    """The failures come first, so that row n is `missed[n]`; the passes follow."""

    missed: list[Missed]
    passes: np.ndarray
    conditions: list[dict[str, str]]
    case: np.ndarray
    facets: np.ndarray  # for each row, its two places in `conditions`
    size: np.ndarray
    width: np.ndarray
    is_call: np.ndarray
    group: np.ndarray  # for each failure, a number that only those of its group share
    bits: dict[str, int]

    def weights(self, rows: np.ndarray) -> np.ndarray:
        """Each case counts once, so that a sweep of thousands does not drown the others."""
        cases = self.case[rows]
        return np.asarray(1 / np.bincount(cases)[cases]) if len(rows) else np.zeros(0)

    def cases_of(self, rows: np.ndarray) -> set[int]:
        return set(self.case[rows].tolist())


def tabulate(cases: list[CaseResult]) -> Table:
    places: dict[tuple[tuple[str, str], ...], int] = {}
    missed: list[Missed] = []
    failed_rows: list[tuple[int, int, int]] = []
    passes, passed_rows = [np.zeros(0, PASS)], [np.zeros((0, 3), np.intp)]
    bits: dict[str, int] = {}
    for number, case in enumerate(cases):
        if not (evidence := case.evidence):
            continue
        bits |= evidence.bits
        keys = [tuple(each.items()) for each in evidence.conditions]
        place = np.array([places.setdefault(key, len(places)) for key in keys], np.intp)
        try:
            for failure in evidence.failures:
                missed.append(_look_up(case, evidence, failure))
                failed_rows.append((number, place[failure.draw], place[failure.point]))
            passed = np.frombuffer(evidence.passes, PASS)
            columns = [np.full(len(passed), number), place[passed["draw"]], place[passed["point"]]]
        except (IndexError, ValueError):
            raise UserError(f"the results are damaged: {case.name} has broken evidence") from None
        passes.append(passed)
        passed_rows.append(np.column_stack(columns))
    rows = np.concatenate([np.array(failed_rows, np.intp).reshape(-1, 3), *passed_rows])
    passed, conditions = np.concatenate(passes), [dict(key) for key in places]
    sizes = np.array([each.failure.size for each in missed], np.float32)
    widths = np.array([each.failure.width for each in missed], np.float32)
    groups = np.array([each.failure.group for each in missed], np.intp)
    return Table(
        missed=missed,
        passes=passed,
        conditions=conditions,
        case=rows[:, 0],
        facets=rows[:, 1:],
        size=np.concatenate([sizes, passed["size"]]),
        width=np.concatenate([widths, passed["width"]]),
        is_call=np.array([CALL in each for each in conditions], bool)[rows[:, 2]],
        group=rows[: len(missed), 0] * (groups.max(initial=0) + 1) + groups,
        bits=bits,
    )


def _look_up(case: CaseResult, evidence: Evidence, failure: Failure) -> Missed:
    def causes(places: tuple[int, ...]) -> tuple[Cause, ...]:
        return tuple(evidence.causes[place] for place in places)

    if failure.group >= len(case.groups) or not failure.effects:
        raise IndexError(failure.group)
    return Missed(
        case,
        failure,
        causes(failure.effects),
        [causes(each) for each in failure.explanations],
        causes(failure.given),
        causes(failure.remains),
        frozenset(name for name, bit in evidence.bits.items() if failure.changed_by >> bit & 1),
        next((each for each in evidence.triggers if each.group == failure.group), None),
    )
