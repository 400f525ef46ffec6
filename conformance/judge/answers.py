"""Judges error codes and the answers to queries."""

import math
from collections.abc import Iterator

from glpoint.conformance.harness.observation import Observation
from glpoint.conformance.judge.misses import Miss, Symptom
from glpoint.reference.enums import GL, enum_name
from glpoint.reference.gl_error import GLError
from glpoint.reference.limits import Range
from glpoint.reference.model import Expectation
from glpoint.reference.notation import format_command
from glpoint.reference.queries import ANYTHING, Answer


def allowed_codes(errors: list[GLError]) -> list[int]:
    """What glGetError may say first. With several errors pending, any may come first (2.5)."""
    codes = {code for error in errors for code in error.codes if code != GL.NO_ERROR}
    if all(GL.NO_ERROR in error.codes for error in errors):
        codes.add(GL.NO_ERROR)
    return sorted(codes)


def describe_codes(codes: list[int], joint: str = " or ") -> str:
    return joint.join(map(enum_name, codes or [GL.NO_ERROR]))


def describe_answer(answer: Answer) -> str:
    return ", ".join(_describe_range(bounds, answer.is_enum) for bounds in answer.ranges)


def _describe_range(bounds: Range, is_enum: bool) -> str:
    low, high = bounds
    if bounds == ANYTHING:
        return "anything"
    if low == high:
        return _describe_value(low, is_enum)
    if math.isfinite(high) and high - low <= 1e-4 * abs(high):
        return f"{(low + high) / 2:.7g}"
    return f"{low:.7g} to {high:.7g}"


def _describe_value(value: float, is_enum: bool) -> str:
    if not float(value).is_integer() or abs(value) > 2**64:
        return f"{value:.7g}"
    return enum_name(int(value)) if is_enum and value >= 0 else str(int(value))


def _where(expectation: Expectation, index: int) -> str:
    if index < 0:
        return "setting the scene up"
    return format_command(expectation.scene.commands[index], most_items=4)


def doubtfully_refused(expectation: Expectation, observation: Observation) -> set[int]:
    """The places of legal calls that the driver refused, where a doubtful reading lets it."""
    return {
        index
        for index, seen in observation.errors.items()
        for error in expectation.errors.get(index, [])
        if error.codes == (GL.NO_ERROR,) and not set(seen).isdisjoint(error.disputed)
    }


def judge_errors(expectation: Expectation, observation: Observation) -> Iterator[Miss]:
    for index in sorted(expectation.errors.keys() | observation.errors.keys()):
        errors, seen = expectation.errors.get(index, []), observation.errors.get(index, [])
        allowed = allowed_codes(errors)
        outcomes = set(seen or [GL.NO_ERROR])
        if outcomes <= set(allowed) and len(seen) <= len(errors):
            continue
        disputed = [error for error in errors if outcomes <= set(error.disputed)]
        yield Miss(
            Symptom.DISPUTED if disputed else Symptom.ERROR,
            errors[0].rule if errors else "errors.none",
            index,
            _where(expectation, index),
            describe_codes(allowed),
            describe_codes(seen, " then ") + (f" ({disputed[0].reason})" if disputed else ""),
        )


def judge_answers(
    expectation: Expectation, answers: dict[int, list[Answer]], observation: Observation
) -> Iterator[Miss]:
    for index, demands in answers.items():
        if index in observation.errors:
            continue  # already a miss, and the query wrote nothing
        for answer in demands:
            values = observation.answers.get(index, ())[: len(answer.ranges)]
            if len(values) == len(answer.ranges) and all(
                bounds == ANYTHING or bounds[0] <= value <= bounds[1]
                for value, bounds in zip(values, answer.ranges, strict=True)
            ):
                continue
            actual = ", ".join(_describe_value(value, answer.is_enum) for value in values)
            where = _where(expectation, index)
            yield Miss(
                Symptom.VALUE, answer.rule, index, where, describe_answer(answer), actual or "none"
            )
            break
