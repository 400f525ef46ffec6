"""The answers that state queries may give (GL 2.1 6.1.1 and 6.1.2)."""

import math
from typing import NamedTuple

from glpoint.reference.commands import FIXED_ONE
from glpoint.reference.limits import Limits, Range
from glpoint.reference.precision import FIXED_ERROR, LARGEST_REQUIRED, RELATIVE_ERROR

ANYTHING = (-math.inf, math.inf)


class Answer(NamedTuple):
    """The range allowed for each value that a query returns."""

    rule: str
    ranges: tuple[Range, ...]
    is_enum: bool = False


def exactly(value: float, rule: str = "state.query", is_enum: bool = False) -> Answer:
    return Answer(rule, ((float(value), float(value)),), is_enum)


def numbers(limits: Limits, *values: float, rule: str = "state.query") -> Answer:
    return Answer(rule, tuple(held(value, limits) for value in values))


def held(value: float, limits: Limits) -> Range:
    """A number as an implementation may hold it (2.1.1)."""
    if math.isnan(value):
        return ANYTHING
    error, largest = abs(value) * RELATIVE_ERROR, LARGEST_REQUIRED
    if limits.lite:
        error, largest = error + FIXED_ERROR, 2.0**15 - 1
    return min(value - error, largest), max(value + error, -largest)


def converted(answer: Answer, query: str) -> Answer:
    """6.1.2 of GL 2.1 and of ES 1.1."""

    def convert(low: float, high: float) -> Range:
        if (low, high) == ANYTHING:
            return ANYTHING
        if query == "glGetBooleanv":
            return float(low > 0 or high < 0), float(low != 0 or high != 0)
        if query == "glGetFixedv" and not answer.is_enum:
            # The text says "converted to an integer" without saying which way.
            low, high = _saturate(low * FIXED_ONE, 32), _saturate(high * FIXED_ONE, 32)
            return math.floor(low), math.ceil(high)
        if query in ("glGetIntegerv", "glGetInteger64v"):
            bits = 32 if query == "glGetIntegerv" else 64
            return math.ceil(_saturate(low, bits) - 0.5), math.floor(_saturate(high, bits) + 0.5)
        return low, high

    return answer._replace(ranges=tuple(convert(*bounds) for bounds in answer.ranges))


def _saturate(value: float, bits: int) -> float:
    return max(-(2.0 ** (bits - 1)), min(value, 2.0 ** (bits - 1) - 1))
