"""From object to window coordinates (GL 2.1 2.11), with error bounds."""

from functools import partial
from typing import NamedTuple

import numpy as np

from glpoint.reference.enums import Code
from glpoint.reference.limits import Limits
from glpoint.reference.precision import FIXED_ERROR, LARGEST_REQUIRED, RELATIVE_ERROR


class Presence(Code):
    """Ordered so that the larger of two tests decides."""

    DRAWN = 0
    EITHER = 1
    DISCARDED = 2


class Coordinates(NamedTuple):
    """A row for each vertex: the values, the sums of their terms' magnitudes, and their errors."""

    value: np.ndarray
    bulk: np.ndarray
    error: np.ndarray

    @classmethod
    def exact(cls, value: np.ndarray) -> "Coordinates":
        return cls(value, np.abs(value), np.zeros((1, 4)))


def multiply(matrix: np.ndarray, vector: Coordinates, limits: Limits) -> Coordinates:
    """There is one matrix for each vertex, or one for all.

    A sum of k terms takes at most k roundings of their magnitude. Carrying the magnitude on,
    and not the value, also covers a driver that multiplies the matrices together first.
    """
    magnitude = np.abs(matrix)
    terms = np.einsum("nij->ni", np.sign(magnitude))
    bulk = np.einsum("nij,nj->ni", magnitude, vector.bulk)
    error = terms * (bulk * RELATIVE_ERROR + _absolute_error(limits))
    if vector.error.any():
        error += np.einsum("nij,nj->ni", magnitude, vector.error)
    return Coordinates(np.einsum("nij,nj->ni", matrix, vector.value), bulk, error)


def rearranged(matrix: np.ndarray, vector: Coordinates) -> Coordinates:
    """By a matrix that stands for no arithmetic of the implementation's, and so adds no error."""
    factors = (matrix, np.abs(matrix), np.abs(matrix))
    return Coordinates(*map(partial(np.einsum, "nij,nj->ni"), factors, vector))


def to_window(
    clip: Coordinates, viewport: np.ndarray, limits: Limits
) -> tuple[np.ndarray, np.ndarray]:
    """x, y and depth, and their errors. They are NaN where w may be zero or negative."""
    absolute = _absolute_error(limits)
    w, w_error = clip.value[:, 3:], clip.error[:, 3:]
    device = clip.value[:, :3] / w
    device_error = (clip.error[:, :3] + np.abs(device) * w_error) / (w - w_error)
    device_error += np.abs(device) * RELATIVE_ERROR + absolute
    half, middle = np.full_like(device, 0.5), np.full_like(device, 0.5)
    half[:, :2] = (viewport[:, 2:] - viewport[:, :2]) / 2
    middle[:, :2] = viewport[:, :2] + half[:, :2]
    window = device * half + middle
    error = device_error * half + 2 * absolute
    error += (np.abs(device * half) + np.abs(window)) * RELATIVE_ERROR
    window[~(w > w_error)[:, 0]] = np.nan
    return window, error


def is_in_range(coordinates: Coordinates, limits: Limits) -> np.ndarray:
    """Whether an implementation must be able to hold them (2.1.1)."""
    largest = 2.0**15 if limits.lite else LARGEST_REQUIRED
    return np.asarray((coordinates.bulk < largest).all(axis=1))


def side_of(distance: np.ndarray, error: np.ndarray) -> np.ndarray:
    """A Presence: inside is a distance of zero or more."""
    side = np.full_like(distance, Presence.DRAWN, np.int8)
    side[distance < error] = Presence.EITHER
    side[distance < -error] = Presence.DISCARDED
    return side


def _absolute_error(limits: Limits) -> float:
    return FIXED_ERROR if limits.lite else 0.0
