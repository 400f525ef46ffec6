"""Causes that have a value to measure: a width that is off in a regular way, and a shift."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from glpoint.reports.results import Cause

Bounds = tuple[float, float]
OFFSET = "offset"
_NEARLY_ALL = 0.9
_STEPS = (1, 0.5, 0.25, 0.125, 0.1, 0.05, 0.01, 0.001)


class Relation(NamedTuple):
    """From the right width and the value to the width that is drawn, and the same in words."""

    drawn: Callable[[np.ndarray, float], np.ndarray]
    words: Callable[[float], str]
    harmless: float | None = None  # the value that changes nothing
    vaguest: float = 3.5  # a value that is known no better than this has not been measured


def _pixels(amount: float) -> str:
    return "1 pixel" if abs(amount) == 1 else f"{abs(amount):g} pixels"


def _resized_words(by: float) -> str:
    return f"points are {_pixels(by)} too {'wide' if by > 0 else 'narrow'}"


# Where two fit equally well, the earlier is named first.
RELATIONS = {
    "resized": Relation(np.add, _resized_words, 0),
    "fixed-size": Relation(
        lambda width, size: np.full_like(width, size),
        lambda size: f"points are always {size:g} by {size:g}",
    ),
    "lower-maximum": Relation(np.minimum, lambda size: f"the size is clamped at {size:g}"),
    "raised-minimum": Relation(
        np.maximum, lambda size: f"sizes below {size:g} are drawn as {size:g}"
    ),
    "scaled": Relation(
        np.multiply, lambda by: f"points are {by:g} times as wide as is due", 1, 0.3
    ),
}


def roundest(bounds: Bounds, harmless: float | None = None) -> float:
    """The value that a driver's source is likeliest to hold."""
    low, high = bounds
    target = (low + high) / 2
    for step in _STEPS:
        value = round(round(target / step) * step, 3)
        if low <= value <= high and value != harmless:
            return value + 0.0
    return target


def mildest(bounds: Bounds, harmless: float | None) -> float:
    """A round value among those that change the least."""
    if harmless is None:
        return roundest(bounds)
    low, high = bounds
    if low <= harmless <= high:
        return harmless
    reach = min(high - low, 0.07)
    nearest = (low, low + reach) if low > harmless else (high - reach, high)
    return roundest(nearest, harmless)


def depth(low: np.ndarray, high: np.ndarray, weights: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For each value, the weight of the intervals that hold it."""
    by_low, by_high = np.argsort(low), np.argsort(high)
    begun, ended = (np.append(0, np.cumsum(weights[order])) for order in (by_low, by_high))
    have_begun = begun[np.searchsorted(low[by_low], values, "right")]
    return np.asarray(np.round(have_begun - ended[np.searchsorted(high[by_high], values)], 9))


def most_agreed(low: np.ndarray, high: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Which of some intervals hold the value that the most weight agrees on.

    A few that fit by chance could drag it off, so a round value may do with a little less.
    """
    deepest = depth(low, high, weights, low).max()
    for values in (np.unique(np.ceil(low * 8)) / 8, np.unique(np.ceil(low * 16)) / 16, low):
        depths = depth(low, high, weights, values)
        if depths.max() >= _NEARLY_ALL * deepest:
            break
    value = values[depths.argmax()]
    return np.asarray((low <= value) & (value <= high))


def cause_words(cause: Cause) -> str:
    if cause.id == OFFSET:
        ways = {"x": ("left", "right"), "y": ("down", "up")}
        shifts = [
            f"{_amount(low, high)} {ways[axis][1] if low > 0 else ways[axis][0]}"
            for axis, (low, high) in cause.bounds.items()
            if not low <= 0 <= high
        ]
        return f"points are shifted {' and '.join(shifts)}".strip()
    if relation := RELATIONS.get(cause.id):
        low, high = cause.bounds["value"]
        # The area of a rim is measured only so well.
        error = 0.15 if cause.id == "resized" and min(abs(low), abs(high)) > 0.5 else 0
        return relation.words(roundest((low - error, high + error), relation.harmless))
    return cause.text


def _amount(low: float, high: float) -> str:
    if high - low <= 0.25:
        return _pixels(roundest((low, high)))
    least, most = sorted((abs(low), abs(high)))
    return f"{least:.2g} to {most:.2g} pixels"
