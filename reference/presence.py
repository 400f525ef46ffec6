"""Whether a point is drawn at all: clipping, culling, and the tests on a cleared framebuffer."""

import numpy as np

from glpoint.reference.draws import Role, Vertices
from glpoint.reference.enums import GL
from glpoint.reference.limits import Limits
from glpoint.reference.precision import DEPTH_ERROR
from glpoint.reference.table import compact
from glpoint.reference.transform import Presence


def clipping(points: Vertices, limits: Limits) -> tuple[np.ndarray, np.ndarray]:
    """The Presence after clipping and culling; and the vertices that the model cannot place."""
    if limits.api == "gles2":  # ES 2.0 2.13
        presence = points.by_planes.copy()
    elif limits.version >= (4, 6):  # GL 4.6 13.7
        presence = np.maximum(points.by_planes, np.minimum(points.by_sides, Presence.EITHER))
    else:  # GL 2.1 2.12, and the same in every version to 4.5 and in ES 1.1
        presence = np.maximum(points.by_planes, points.by_sides)
    x, y, depth = points.window.T
    unplaced = np.isnan(x) | np.isnan(y) | np.isnan(depth)

    if compact(points.role).any():
        corners = np.flatnonzero(points.role != Role.POINT).reshape(-1, 3)
        # Clipping makes new vertices, which the model does not follow.
        clipped = (points.by_planes > 0) | ((points.by_sides > 0) & (points.role == Role.CORNER))
        unplaced[corners] = (unplaced | clipped)[corners].any(axis=1, keepdims=True)
        presence[corners] = np.where(unplaced[corners], Presence.EITHER, _culling(points, corners))
    return presence.astype(np.int8), unplaced


def _culling(points: Vertices, corners: np.ndarray) -> np.ndarray:
    """GL 2.1 3.5.1. A sliver may face either way, or be dropped."""
    first, second, third = points.window[corners.T, :2]
    along, across = second - first, third - first
    twice_area = along[:, 0] * across[:, 1] - along[:, 1] * across[:, 0]
    face = points.cull_face[corners[:, 0]]
    culled = (face == GL.FRONT_AND_BACK) | (face == np.where(twice_area > 0, GL.FRONT, GL.BACK))
    sliver = np.abs(twice_area) < np.abs(along).sum(axis=1) + np.abs(across).sum(axis=1) + 1
    presence = np.where(culled, Presence.DISCARDED, Presence.DRAWN)
    return np.asarray(np.where(sliver, Presence.EITHER, presence)[:, None])


def depth_bounds(points: Vertices) -> tuple[np.ndarray, np.ndarray]:
    depth, error = points.window[:, 2], points.window_error[:, 2] + DEPTH_ERROR
    return np.fmax(depth - error, 0), np.fmin(depth + error, 1)


def tests_on_cleared(points: Vertices) -> np.ndarray:
    """The Presence that the stencil and depth tests give against 0 and 1 (4.1.5 and 4.1.6)."""
    function, reference, _ = compact(points.stencil).T
    depth_function = compact(points.depth_function)
    fails = (function == GL.EQUAL) & (reference != 0)
    fails |= (function == GL.NOTEQUAL) & (reference == 0)
    presence = np.where(fails | (depth_function == GL.GREATER), Presence.DISCARDED, Presence.DRAWN)
    if (less := depth_function == GL.LESS).any():
        at_the_back = less & (depth_bounds(points)[1] >= 1)
        presence = np.maximum(presence, np.where(at_the_back, Presence.EITHER, Presence.DRAWN))
    return presence


def landings(points: Vertices) -> np.ndarray:
    """How many of a point's coincident copies pass, if the first does. It may bar the others."""
    copies = compact(points.copies)
    if (copies == 1).all():
        return copies
    function, _, operation = compact(points.stencil).T
    barred = (function == GL.NOTEQUAL) & (operation == GL.REPLACE)
    return np.where(
        barred | np.isin(compact(points.depth_function), (GL.LESS, GL.GREATER)), 1, copies
    )
