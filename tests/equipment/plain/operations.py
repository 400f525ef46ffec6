"""The per-fragment operations, in their order (4.1; 4.6 17.3)."""

import operator
from typing import NamedTuple

import numpy as np

from equipment.plain import gl
from equipment.plain.arithmetic import clamp, nearest

_COMPARISONS = {
    gl.LESS: operator.lt,
    gl.GREATER: operator.gt,
    gl.EQUAL: operator.eq,
    gl.NOTEQUAL: operator.ne,
    gl.ALWAYS: lambda new, old: np.ones(np.broadcast(new, old).shape, bool),
}
_BLEND_FACTORS = {
    gl.ZERO: lambda alpha: 0,
    gl.ONE: lambda alpha: 1,
    gl.SRC_ALPHA: lambda alpha: alpha,
    gl.ONE_MINUS_SRC_ALPHA: lambda alpha: 1 - alpha,
}


def rgba(*channels):
    color = np.empty((*np.broadcast(*channels).shape, 4))
    for place, channel in enumerate(channels):
        color[..., place] = channel
    return color


class Fragments(NamedTuple):
    """Arrays that broadcast over (sample, primitive, row, column). Colours have one axis more."""

    column: np.ndarray
    row: np.ndarray
    covered: np.ndarray
    color: np.ndarray
    depth: np.ndarray

    def with_alpha_times(self, factor):
        red, green, blue, alpha = np.moveaxis(self.color, -1, 0)
        return self._replace(color=rgba(red, green, blue, alpha * factor))


def write(state, target, fragments):
    column, row, covered, color, depth = fragments
    buffer_format, sample = target.format, target.sample_numbers
    if not buffer_format.is_float:
        color = clamp(color, 0, 255)
    if state.on(gl.SAMPLE_ALPHA_TO_COVERAGE) and target.multisampling(state):
        alpha = clamp(color[..., 3] / 255, 0, 1)
        covered = covered & state.choices.alpha_to_coverage(
            alpha, sample, target.planes, column, row
        )
    if state.on(gl.ALPHA_TEST):
        covered = covered & _passes_alpha_test(state, buffer_format, color[..., 3])

    address = (sample * target.height + row) * target.width + column
    covered = _spread(covered, address.shape)

    def listed(values):
        return _spread(values, address.shape)[covered]

    where, encodes = address[covered], target.encodes_srgb(state)
    blends = state.on(gl.BLEND)
    if blends:
        source = _spread(color, (*address.shape, 4))[covered]
    else:
        source = listed(buffer_format.encode(color, encodes))
    tests_depth = state.on(gl.DEPTH_TEST) and target.has_depth
    tests_stencil = state.on(gl.STENCIL_TEST) and target.has_stencil
    if not (blends or tests_depth or tests_stencil):
        target.colors[where] = source  # of several for one sample, numpy keeps the last
        target.passed += len(where)
        return

    depths = listed(nearest(clamp(depth, 0, 1) / target.depth_unit)) if tests_depth else None
    for turn in _turns(where):
        if tests_stencil:
            function, reference, _ = state.stencil
            turn = turn[_COMPARISONS[function](reference, target.stencils[where[turn]])]
        if tests_depth:
            passes = _COMPARISONS[state.depth_function](depths[turn], target.depths[where[turn]])
            turn = turn[passes]
            target.depths[where[turn]] = depths[turn]
        landing, colors = where[turn], source[turn]
        if tests_stencil and state.stencil[2] == gl.REPLACE:
            target.stencils[landing] = state.stencil[1]
        if blends:
            colors = _blend(state, buffer_format, colors, target.colors[landing], encodes)
        target.colors[landing] = colors
        target.passed += len(turn)


def _spread(values, shape):
    whole = np.empty(shape, values.dtype)
    whole[...] = values
    return whole


def _turns(where):
    """Places in `where`, in groups that name no sample twice and keep each sample's order."""
    order = np.argsort(where, kind="stable")
    places, is_first = np.arange(len(where)), np.diff(where[order], prepend=-1) != 0
    earlier = places - np.maximum.accumulate(np.where(is_first, places, 0))
    if not earlier.any():
        return [places]
    return np.split(order[np.argsort(earlier, kind="stable")], np.bincount(earlier).cumsum()[:-1])


def _passes_alpha_test(state, buffer_format, alpha):
    function, reference = state.alpha_test
    if state.choices.tests_alpha_as_float or buffer_format.is_float:
        return _COMPARISONS[function](np.float32(alpha / 255), np.float32(reference))
    return _COMPARISONS[function](nearest(alpha), nearest(255 * reference))


def _blend(state, buffer_format, source, stored, encodes):
    def kept(color):
        coarse = state.choices.blends_coarsely and not encodes
        return buffer_format.nearest_storable(color) if coarse else color

    source, destination = kept(source), buffer_format.decode(stored, encodes)
    of_source, of_destination = (
        _BLEND_FACTORS[factor](source[:, 3:] / 255) for factor in state.blend_factors
    )
    mixed = kept(source * of_source) + kept(destination * of_destination)
    if not buffer_format.is_float:
        mixed = clamp(mixed, 0, 255)
    return buffer_format.encode(mixed, encodes)
