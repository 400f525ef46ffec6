"""Colours as ranges, and how a colour buffer holds them (GL 2.1 2.14.9; GL 4.6 2.3.5, 17.3.7).

Values run from 0 to 255 in every format. Each channel has arrays of its own, so one that does not
vary across a point costs nothing.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from glpoint.reference import precision
from glpoint.reference.commands import BACKGROUND
from glpoint.reference.formats import Format

RED, GREEN, BLUE, ALPHA = range(4)
BYTE_LEVELS = 255
UNBOUNDED = 1e6  # stands for any value, in a float buffer too
_OWN_ERROR = 1e-3  # of the model's arithmetic, in steps


class Bounds(NamedTuple):
    """The least and the most that a value may be."""

    low: Any
    high: Any

    def plus(self, other: "Bounds") -> "Bounds":
        return Bounds(self.low + other.low, self.high + other.high)

    def times(self, other: "Bounds") -> "Bounds":
        return hull(self.scaled(other.low), self.scaled(other.high))

    def scaled(self, factor: Any) -> "Bounds":
        ends = self.low * factor, self.high * factor
        return Bounds(np.minimum(*ends), np.maximum(*ends))

    def clamped(self) -> "Bounds":
        low, high = np.maximum(self.low, 0), np.maximum(self.high, 0)
        return Bounds(np.minimum(low, 255), np.minimum(high, 255))


Color = list[Bounds]
ANY_VALUE = Bounds(-UNBOUNDED, UNBOUNDED)


def exactly(value: Any) -> Bounds:
    return Bounds(value, value)


def hull(first: Bounds, second: Bounds) -> Bounds:
    return Bounds(np.minimum(first.low, second.low), np.maximum(first.high, second.high))


def choose(where: np.ndarray, first: Bounds, second: Bounds) -> Bounds:
    chosen = np.count_nonzero(where)
    if chosen in (0, where.size):
        return first if chosen else second
    return Bounds(np.where(where, first.low, second.low), np.where(where, first.high, second.high))


def split(low: np.ndarray, high: np.ndarray) -> Color:
    """From two arrays whose last axis is RGBA."""
    return [Bounds(low[..., channel], high[..., channel]) for channel in range(4)]


def stacked(channels: Sequence[Any], dtype: type) -> np.ndarray:
    """One array whose last axis is RGBA."""
    rgba: np.ndarray = np.empty((*np.broadcast(*channels).shape, 4), dtype)
    for channel, values in enumerate(channels):
        rgba[..., channel] = values
    return rgba


def converted(value: Bounds, levels: Any = BYTE_LEVELS) -> Bounds:
    """To fixed point, as either neighbour. A value on a level may be a hair to either side."""
    low, high = value.clamped()
    scale = levels / 255
    return Bounds(
        np.maximum(np.ceil(low * scale) - precision.COLOR_ERROR, 0) / scale,
        np.minimum(np.floor(high * scale) + precision.COLOR_ERROR, levels) / scale,
    )


def converted_but_for_ends(value: Bounds, levels: Any = BYTE_LEVELS) -> Bounds:
    """As `converted`, but 0 and 1 stay what they are (GL 2.1 4.1.8)."""
    low, high = converted(value, levels)
    return Bounds(np.where(value.low >= 255, 255, low), np.where(value.high <= 0, 0, high))


def rounded_outward(value: Bounds, levels: int) -> Bounds:
    if levels == BYTE_LEVELS:
        return Bounds(np.floor(value.low + _OWN_ERROR), np.ceil(value.high - _OWN_ERROR))
    scale = levels / 255
    return Bounds(
        np.floor(value.low * scale + _OWN_ERROR) / scale,
        np.ceil(value.high * scale - _OWN_ERROR) / scale,
    )


def widened(value: Bounds, error: float) -> Bounds:
    """By a share of its magnitude."""
    return Bounds(value.low - np.abs(value.low) * error, value.high + np.abs(value.high) * error)


def to_srgb(linear: Any) -> np.ndarray:
    """GL 4.6 equation 17.1."""
    value = np.clip(linear / 255, 0, 1)
    curved = np.where(value < 1, 1.055 * value**0.41666 - 0.055, 1)
    return np.asarray(255 * np.where(value < 0.0031308, 12.92 * value, curved))


def from_srgb(encoded: Any) -> np.ndarray:
    """GL 4.6 equation 8.17."""
    value = encoded / 255
    curved = ((value + 0.055) / 1.055) ** 2.4
    return np.asarray(255 * np.where(value <= 0.04045, value / 12.92, curved))


def levels_of(layout: Format, channel: int) -> int:
    """The largest number that a fixed-point channel holds."""
    return (1 << layout.bits[channel]) - 1


def background(layout: Format) -> tuple[int, int, int, int]:
    """The cleared colour as it is read. Where there is no alpha, it reads as 1."""
    return BACKGROUND if layout.has_alpha else (*BACKGROUND[:3], 255)


def stored(value: Bounds, layout: Format, channel: int) -> Bounds:
    if not layout.bits[channel]:
        return exactly(255.0)
    if layout.is_float:  # a medium precision shader is no finer than half floats
        return widened(value, 2 * precision.HALF_FLOAT_ERROR)
    return converted(value, levels_of(layout, channel))


def stored_nearest(value: Any, layout: Format, channel: int) -> Any:
    if not layout.bits[channel]:
        return 255.0
    if layout.is_float:
        return value
    scale = levels_of(layout, channel) / 255
    return np.rint(np.clip(value, 0, 255) * scale) / scale


def as_read(color: Color) -> tuple[np.ndarray, np.ndarray]:
    """The least and the most bytes that glReadPixels may give for stored values."""
    lows, highs = zip(
        *(rounded_outward(each.clamped(), BYTE_LEVELS) for each in color), strict=True
    )
    return stacked(lows, np.uint8), stacked(highs, np.uint8)
