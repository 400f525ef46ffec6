"""From the arrays to clip coordinates, by fixed function (2.11, 2.14) or the built-in programs.

Each array here has a row for each vertex.
"""

from typing import NamedTuple

import numpy as np

from equipment.plain import arithmetic, gl, sizes


class Attributes(NamedTuple):
    position: np.ndarray
    color: np.ndarray
    size: np.ndarray  # from the size array or the shader's attribute
    edge_flag: np.ndarray
    index: np.ndarray
    instance: np.ndarray


class Vertices(NamedTuple):
    eye: np.ndarray
    clip: np.ndarray
    color: np.ndarray
    size: np.ndarray  # from the size array, or as the last stage wrote it
    edge_flag: np.ndarray  # 1 if a boundary edge begins here (2.6.2)

    def take(self, rows):
        return Vertices(*(column[rows] for column in self))


def fetch(state, index, instance):
    """2.8; with divisors, 4.6 10.3.4."""

    def read(array, current, divisor=0):
        if array is None or not len(array):
            return np.full((len(index), *np.shape(current)), current, float)
        return array.take(instance // divisor if divisor else index, axis=0, mode="clip")

    position = read(state.positions, state.position)
    if state.offsets is not None and state.has_vertex_shader:
        offsets = read(state.offsets, (0, 0), state.offset_divisor)
        position[:, :2] = state.choices.keep(position[:, :2] + offsets)
    if state.on(gl.POINT_SIZE_ARRAY_OES):
        size = read(state.array_sizes, 0)
    else:
        size = read(state.shader_sizes, state.shader_size, state.size_divisor)
    color, edge_flag = read(state.colors, state.color), read(state.edge_flags, 1)
    return Attributes(position, color, size, edge_flag, index, instance)


def immediate(state, positions, colors):
    """Between glBegin and glEnd no array is read."""
    zeros = np.zeros(len(positions), int)
    return Attributes(positions, colors, zeros + state.shader_size, zeros + 1, zeros, zeros)


def process(state, attributes):
    """What leaves the last stage before clipping."""
    keep = state.choices.keep
    eye = times(state.modelview, attributes.position, keep)
    clip = times(state.projection, eye, keep)
    color = attributes.color
    if _computes_color(state):
        color = keep(color / 255) * 255
    corners = Vertices(eye, clip, color, attributes.size, attributes.edge_flag)
    if not state.has_vertex_program:
        return corners

    corners = corners._replace(size=sizes.written(state, attributes, eye))
    if state.program.stage.startswith("tessellation"):
        corners = _each_twice(corners)
    if state.has_option("twin"):
        corners = _each_twice(corners)
        corners.clip[1::2, 0] *= -1
        corners.size[1::2] /= 2
    return corners


def _computes_color(state):
    """Only an unlit colour of the fixed-function APIs must arrive exactly (2.14.9)."""
    return state.on(gl.LIGHTING) or not state.profile.fixed_function


def _each_twice(corners):
    return corners.take(np.arange(len(corners.size)).repeat(2))


def times(matrix, vectors, keep):
    """Adding 0 and multiplying by 1 lose nothing (2.1.1)."""
    if matrix is None:
        return vectors
    if keep is arithmetic.double:
        return vectors @ matrix.T
    vectors = vectors[:, None, :]
    terms = vectors * matrix
    terms = np.where((matrix == 1) | (vectors == 1), terms, keep(terms))
    total = terms[..., 0]
    for column in (1, 2, 3):
        term = terms[..., column]
        total = np.where(total * term == 0, total + term, keep(total + term))
    return total
