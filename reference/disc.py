"""The exact area that a disc shares with each pixel (GL 2.1 3.3.1), in closed form."""

import numpy as np


def coverage(x_edges: np.ndarray, y_edges: np.ndarray, radius: np.ndarray) -> np.ndarray:
    """From pixel edges, (n, w + 1) and (n, h + 1), measured from n centres, to (n, h, w)."""
    corner = _area_to_corner(x_edges[:, None, :], y_edges[:, :, None], radius[:, None, None])
    return np.asarray(np.clip(np.diff(np.diff(corner, axis=1), axis=2), 0, 1))


def _area_to_corner(x: np.ndarray, y: np.ndarray, radius: np.ndarray) -> np.ndarray:
    """The signed area of the disc inside the rectangle from its centre to (x, y)."""
    width, height = np.minimum(np.abs(x), radius), np.minimum(np.abs(y), radius)
    # The rectangle's top leaves the disc here. Beyond that, the arc bounds the area.
    leaves = np.sqrt(radius**2 - height**2)
    under_arc = _area_under_arc(width, radius) - _area_under_arc(leaves, radius)
    area = np.where(width <= leaves, width * height, leaves * height + under_arc)
    return np.asarray(np.sign(x) * np.sign(y) * area)


def _area_under_arc(x: np.ndarray, radius: np.ndarray) -> np.ndarray:
    """The integral of sqrt(r^2 - t^2) from 0 to x."""
    height = np.sqrt(np.maximum(radius**2 - x**2, 0))
    return np.asarray((x * height + radius**2 * np.arctan2(x, height)) / 2)
