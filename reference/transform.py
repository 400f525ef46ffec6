"""From object to window coordinates, and clipping (GL 2.1 2.11 and 2.12), with error bounds."""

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


class Placement(NamedTuple):
    eye: np.ndarray
    eye_error: np.ndarray
    clip: np.ndarray
    window: np.ndarray  # x, y and depth; NaN where the specification gives none
    window_error: np.ndarray
    by_planes: np.ndarray  # the Presence that near, far and the user plane decide
    by_sides: np.ndarray  # and that the four sides of the view volume would


def place(
    position: np.ndarray,
    modelview: np.ndarray,
    projection: np.ndarray,
    plane: np.ndarray,
    viewport: np.ndarray,
    limits: Limits,
) -> Placement:
    """Every argument but `limits` has one row a vertex. A plane of zeros clips nothing."""
    absolute = FIXED_ERROR * limits.lite
    eye, eye_bulk, eye_error = _multiply(modelview, position, np.abs(position), None, absolute)
    clip, bulk, clip_error = _multiply(projection, eye, eye_bulk, eye_error, absolute)
    distance, _, distance_error = _multiply(plane[:, None], eye, eye_bulk, eye_error, absolute)

    w, w_error = clip[:, 3:], clip_error[:, 3:]
    inside = _side_of(w - np.abs(clip[:, :3]), clip_error[:, :3] + w_error)
    by_planes = np.maximum(inside[:, 2], _side_of(distance, distance_error)[:, 0])
    by_sides = np.maximum(inside[:, 0], inside[:, 1])

    device = clip[:, :3] / w
    device_error = (clip_error[:, :3] + np.abs(device) * w_error) / (w - w_error)
    device_error += np.abs(device) * RELATIVE_ERROR + absolute
    half, middle = np.full_like(device, 0.5), np.full_like(device, 0.5)
    half[:, :2] = (viewport[:, 2:] - viewport[:, :2]) / 2
    middle[:, :2] = viewport[:, :2] + half[:, :2]
    window = device * half + middle
    window_error = device_error * half + 2 * absolute
    window_error += (np.abs(device * half) + np.abs(window)) * RELATIVE_ERROR

    largest = 2.0**15 if limits.lite else LARGEST_REQUIRED
    numeric = (bulk < largest).all(axis=1) & (eye_bulk < largest).all(axis=1)
    window[~(numeric & (w > w_error)[:, 0])] = np.nan
    by_planes[~numeric] = by_sides[~numeric] = Presence.EITHER
    return Placement(eye, eye_error, clip, window, window_error, by_planes, by_sides)


def _multiply(
    matrix: np.ndarray,
    vector: np.ndarray,
    bulk: np.ndarray,
    error: np.ndarray | None,
    absolute: float,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The product, the sum of its terms' magnitudes, and a bound on its error.

    A sum of k terms takes at most k roundings of that magnitude. Carrying the magnitude on,
    and not the value, also covers a driver that multiplies the matrices together first.
    """
    magnitude = np.abs(matrix)
    terms = np.einsum("nij->ni", np.sign(magnitude))
    bulk = np.einsum("nij,nj->ni", magnitude, bulk)
    bound = terms * (bulk * RELATIVE_ERROR + absolute)
    if error is not None:
        bound += np.einsum("nij,nj->ni", magnitude, error)
    return np.einsum("nij,nj->ni", matrix, vector), bulk, bound


def _side_of(distance: np.ndarray, error: np.ndarray) -> np.ndarray:
    """A Presence: inside is a distance of zero or more."""
    return np.asarray((distance < error).astype(np.int8) + (distance < -error))
