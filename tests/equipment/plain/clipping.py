"""Clipping and culling (2.12; 4.6 13.7), and the way on to window coordinates (4.6 13.8)."""

import numpy as np

from equipment.plain import gl
from equipment.plain.arithmetic import clamp
from equipment.plain.state import NO_PLANE
from equipment.plain.vertices import Vertices, times

# Planes in clip coordinates.
_SIDES = [(1, 0, 0, 1), (-1, 0, 0, 1), (0, 1, 0, 1), (0, -1, 0, 1)]
_FAR = (0, 0, -1, 1)
_NEAR = {gl.NEGATIVE_ONE_TO_ONE: (0, 0, 1, 1), gl.ZERO_TO_ONE: (0, 0, 1, 0)}
_FAR_AWAY = 2.0**30  # pixels
_SIZE, _EDGE_FLAG, _DISTANCES = 12, 13, 14  # columns, after those of eye, clip and colour


def _distances(state, corners, sides):
    """A column for each plane of the clip volume. Negative is outside."""
    planes = list(sides)
    if not state.on(gl.DEPTH_CLAMP):
        planes += [_NEAR[state.clip_depth], _FAR]
    distances = corners.clip @ np.array(planes, float).reshape(-1, 4).T
    user_planes = [
        plane for index, plane in enumerate(state.user_planes) if state.on(gl.CLIP_PLANE0 + index)
    ]
    if user_planes:
        return np.hstack([distances, _eye_distances(state, corners, user_planes)])
    return distances


def _eye_distances(state, corners, planes):
    return times(np.array(planes, float), corners.eye, state.choices.keep)


def clip_points(state, points):
    sides = [] if state.profile.keeps_outside_centres else _SIDES
    kept = (_distances(state, points, sides) >= 0).all(axis=1) & (points.clip[:, 3] > 0)
    if state.has_vertex_shader and state.cull_plane is not NO_PLANE:
        kept &= _eye_distances(state, points, [state.cull_plane])[:, 0] >= 0
    return points if kept.all() else points.take(kept)


def clip_polygon(state, corners):
    distances = _distances(state, corners, _SIDES)
    # A row holds all that is known of a corner, so that one sum interpolates it.
    rows = list(np.column_stack([*corners, distances]))
    for plane in range(-distances.shape[1], 0):
        kept = []
        for start, end in edges(rows):
            here, there = start[plane], end[plane]
            if here >= 0:
                kept.append(start)
            if here * there < 0:
                inside, outside = (start, end) if here > 0 else (end, start)
                share = inside[plane] / (inside[plane] - outside[plane])
                crossing = inside + (outside - inside) * share
                crossing[_EDGE_FLAG] = 1 if here > 0 else start[_EDGE_FLAG]
                kept.append(crossing)
        rows = kept
    table = np.array(rows).reshape(-1, _DISTANCES + distances.shape[1])
    clipped = Vertices(*np.hsplit(table[:, :_SIZE], 3), table[:, _SIZE], table[:, _EDGE_FLAG])
    return clipped.take(clipped.clip[:, 3] > 0)


def edges(corners):
    return zip(corners, corners[1:] + corners[:1], strict=True)


def window(state, corners):
    """(x, y) on the subpixel grid, and depths."""
    choices = state.choices
    keep, steps = choices.keep, 1 << choices.subpixel_bits
    clip, w = corners.clip[:, :3], corners.clip[:, 3:]
    normalized = np.where(w == 1, clip, keep(clip / w))
    if state.clip_origin == gl.UPPER_LEFT:
        normalized[:, 1] *= -1

    left, bottom, width, height = state.viewport
    half, middle = (width / 2, height / 2), (left + width / 2, bottom + height / 2)
    place = clamp(keep(keep(normalized[:, :2] * half) + middle), -_FAR_AWAY, _FAR_AWAY)
    z = normalized[:, 2]
    depth = z if state.clip_depth == gl.ZERO_TO_ONE else (z + 1) / 2
    return choices.to_subpixel(place * steps) / steps, depth
