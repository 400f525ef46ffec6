"""From object to window coordinates, and clipping (2.11, 2.12)."""

from typing import NamedTuple

from quicktions import Fraction

from equipment.plain import gl


class Vertex(NamedTuple):
    eye: tuple
    clip: tuple
    color: tuple  # from 0 to 255
    size: Fraction  # from the size array or the shader's attribute


def ortho(left, right, bottom, top, near, far):
    return [
        [2 / (right - left), 0, 0, (left + right) / (left - right)],
        [0, 2 / (top - bottom), 0, (bottom + top) / (bottom - top)],
        [0, 0, 2 / (near - far), (near + far) / (near - far)],
        [0, 0, 0, 1],
    ]


def frustum(left, right, bottom, top, near, far):
    return [
        [2 * near / (right - left), 0, (left + right) / (right - left), 0],
        [0, 2 * near / (top - bottom), (bottom + top) / (top - bottom), 0],
        [0, 0, (near + far) / (near - far), 2 * near * far / (near - far)],
        [0, 0, -1, 0],
    ]


def transform(state, position, color, size):
    keep = state.profile.choices.keep
    eye = _times(state.modelview, position, keep)
    return Vertex(eye, _times(state.projection, eye, keep), color, size)


def _times(matrix, vector, keep):
    """Adding 0 and multiplying by 1 lose nothing (2.1.1)."""
    result = []
    for row in matrix:
        total = 0
        for column, entry in row:
            if vector[column]:
                term = vector[column] if entry == 1 else keep(entry * vector[column])
                total = keep(total + term) if total else term
        result.append(total)
    return tuple(result)


def _user_distance(state, vertex):
    if not state.on(gl.CLIP_PLANE0):
        return 0
    return sum(factor * part for factor, part in zip(state.clip_plane, vertex.eye, strict=True))


def survives_as_point(state, vertex):
    x, y, z, w = vertex.clip
    if w <= 0 or abs(z) > w or _user_distance(state, vertex) < 0:
        return False
    return state.profile.keeps_outside_centres or (abs(x) <= w and abs(y) <= w)


def clip_polygon(state, corners):
    half_spaces = [lambda vertex: _user_distance(state, vertex)] + [
        lambda vertex, axis=axis, sign=sign: vertex.clip[3] + sign * vertex.clip[axis]
        for axis in range(3)
        for sign in (1, -1)
    ]
    for distance in half_spaces:
        kept = []
        for start, end in edges(corners):
            here, there = distance(start), distance(end)
            if here >= 0:
                kept.append(start)
            if here * there < 0:
                kept.append(_part_way(start, end, Fraction(here) / (here - there)))
        corners = kept
    return corners


def edges(corners):
    return zip(corners, corners[1:] + corners[:1], strict=True)


def _part_way(start, end, share):
    def mix(first, second):
        return tuple(a + (b - a) * share for a, b in zip(first, second, strict=True))

    size = start.size + (end.size - start.size) * share
    return Vertex(*map(mix, start[:3], end[:3]), size)


def window(state, vertex):
    """x and y on the subpixel grid, and depth from 0 to 1."""
    choices = state.profile.choices
    keep, steps = choices.keep, 1 << choices.subpixel_bits
    x, y, z, w = vertex.clip
    if w != 1:
        x, y, z = (keep(Fraction(part) / w) for part in (x, y, z))

    def place(normalized, start, length):
        half = Fraction(length, 2)
        unsnapped = keep(keep(normalized * half) + (start + half))
        return Fraction(choices.to_subpixel(unsnapped * steps), steps)

    left, bottom, width, height = state.viewport
    return place(x, left, width), place(y, bottom, height), Fraction(z + 1, 2)
