"""The answers that state queries may give (GL 2.1 6.1.1, 6.1.2 and the state tables)."""

import math
from typing import NamedTuple

from glpoint.reference import point_state
from glpoint.reference.commands import FIXED_ONE, SIZE_ARRAY_OFFSET, Command, SceneError
from glpoint.reference.enums import GL, enum_name
from glpoint.reference.features import FeatureName
from glpoint.reference.limits import LARGEST_CREDIBLE_SIZE, LEAST_SUBPIXEL_BITS, Limits, Range
from glpoint.reference.precision import FIXED_ERROR, LARGEST_REQUIRED, RELATIVE_ERROR
from glpoint.reference.state import State

ANYTHING = (-math.inf, math.inf)


class Answer(NamedTuple):
    """The range allowed for each value that a query returns."""

    rule: str
    ranges: tuple[Range, ...]
    is_enum: bool = False


def answers(query: Command, state: State, limits: Limits) -> list[Answer]:
    """Every demand on the query's result; a limit has more than one."""
    name = query.args[-1]
    point_state.reject_absent(name, limits)
    if query.name == "glGetTexEnviv":
        if query.args != (GL.POINT_SPRITE, GL.COORD_REPLACE):
            raise SceneError("the model covers only GL_POINT_SPRITE, GL_COORD_REPLACE")
        return [_exactly(state.unit in state.replacing_units)]
    if query.name == "glGetPointerv":
        if name != GL.POINT_SIZE_ARRAY_POINTER_OES:
            raise SceneError("the model covers only GL_POINT_SIZE_ARRAY_POINTER_OES")
        return [_exactly(SIZE_ARRAY_OFFSET if state.array_sizes else 0, "array.state")]
    if query.name == "glIsEnabled":
        return [_enabled(name, state, limits)]
    stored = _limit(name, limits) or [_stored(name, state, limits)]
    return [_convert(answer, query.name) for answer in stored]


def _exactly(value: float, rule: str = "state.query", is_enum: bool = False) -> Answer:
    return Answer(rule, ((float(value), float(value)),), is_enum)


def _held(value: float, limits: Limits) -> Range:
    """A number as an implementation may hold it (2.1.1)."""
    if math.isnan(value):
        return ANYTHING
    error = abs(value) * RELATIVE_ERROR + FIXED_ERROR * limits.lite
    largest = 2.0**15 - 1 if limits.lite else LARGEST_REQUIRED
    return min(value - error, largest), max(value + error, -largest)


def _enabled(name: int, state: State, limits: Limits) -> Answer:
    if name == GL.POINT_SIZE_ARRAY_OES:
        limits.require("size_array")
        return _exactly(state.size_array_enabled, "array.state")
    point_state.check_capability(name, limits)
    if name == GL.TEXTURE_2D:
        return _exactly(state.unit in state.enabled_units)
    return _exactly(name in state.enabled)


def _stored(name: int, state: State, limits: Limits) -> Answer:
    def numbers(*values: float) -> Answer:
        return Answer("state.query", tuple(_held(value, limits) for value in values))

    if name in _STATE_NEEDS:
        limits.require(_STATE_NEEDS[name])
    match name:
        case GL.POINT_SIZE:
            return numbers(state.size)
        case GL.POINT_SIZE_MIN:
            return numbers(state.size_min)
        case GL.POINT_SIZE_MAX if state.size_max is not None:
            return numbers(state.size_max)
        case GL.POINT_SIZE_MAX:
            ranges = (limits.aliased_sizes, limits.smooth_sizes)
            least = _held(max(sizes.least_max for sizes in ranges), limits)[0]
            most = max(sizes.most_max for sizes in ranges) * (1 + RELATIVE_ERROR)
            return Answer("state.initial", ((least, most),))
        case GL.POINT_FADE_THRESHOLD_SIZE:
            return numbers(state.threshold)
        case GL.POINT_DISTANCE_ATTENUATION:
            return numbers(*state.attenuation)
        case GL.POINT_SPRITE_COORD_ORIGIN:
            return _exactly(state.origin, is_enum=True)
        case GL.POINT_SMOOTH_HINT:
            return _exactly(state.hint, is_enum=True)
        case GL.POINT_SIZE_ARRAY_TYPE_OES:
            return _exactly(state.size_array_type, "array.state", is_enum=True)
        case GL.POINT_SIZE_ARRAY_STRIDE_OES:
            return _exactly(state.size_array_stride, "array.state")
        case GL.POINT_SIZE_ARRAY_BUFFER_BINDING_OES:
            return _exactly(state.size_array_buffer, "array.state")
    if name in point_state.CAPABILITIES or name == GL.POINT_SIZE_ARRAY_OES:
        return _enabled(name, state, limits)
    raise SceneError(f"the model does not cover the query {enum_name(name)}")


_STATE_NEEDS: dict[int, FeatureName] = {
    GL.POINT_SIZE_MIN: "point_parameters",
    GL.POINT_SIZE_MAX: "point_parameters",
    GL.POINT_FADE_THRESHOLD_SIZE: "point_parameters",
    GL.POINT_DISTANCE_ATTENUATION: "point_parameters",
    GL.POINT_SPRITE_COORD_ORIGIN: "sprite_origin",
    GL.POINT_SMOOTH_HINT: "fixed_function",
    GL.POINT_SIZE_ARRAY_TYPE_OES: "size_array",
    GL.POINT_SIZE_ARRAY_STRIDE_OES: "size_array",
    GL.POINT_SIZE_ARRAY_BUFFER_BINDING_OES: "size_array",
}


def _limit(name: int, limits: Limits) -> list[Answer]:
    """A limit must be sound, and the same as when the context was first asked."""
    advertised: tuple[float, ...] | None
    sound: tuple[Range, ...]
    match name:
        case GL.SMOOTH_POINT_SIZE_RANGE:
            limits.require("point_size")
            advertised, sound = limits.smooth_range, ((0, 1), (1, LARGEST_CREDIBLE_SIZE))
        case GL.ALIASED_POINT_SIZE_RANGE:
            limits.require("aliased_range")
            least_max = math.ceil(limits.smooth_sizes.least_max - 0.5)
            advertised, sound = limits.aliased_range, ((0, 1), (least_max, LARGEST_CREDIBLE_SIZE))
        case GL.SMOOTH_POINT_SIZE_GRANULARITY:
            limits.require("desktop")
            advertised = None if limits.granularity is None else (limits.granularity,)
            sizes = limits.smooth_sizes
            meaningless = sizes.least_min == sizes.most_max or math.isinf(sizes.most_max)
            sound = ((0, LARGEST_CREDIBLE_SIZE if meaningless else sizes.most_max),)
        case GL.SUBPIXEL_BITS:
            advertised, sound = (limits.subpixel_bits,), ((LEAST_SUBPIXEL_BITS, 64),)
        case _:
            return []
    same = tuple(_held(value, limits) for value in advertised or ())
    return [Answer("state.limits", sound)] + [Answer("state.query", same)] * bool(same)


def _convert(answer: Answer, query: str) -> Answer:
    """6.1.2 of GL 2.1 and of ES 1.1."""

    def convert(low: float, high: float) -> Range:
        if (low, high) == ANYTHING:
            return ANYTHING
        if query == "glGetBooleanv":
            return float(low > 0 or high < 0), float(low != 0 or high != 0)
        if query == "glGetFixedv" and not answer.is_enum:
            # The text says "converted to an integer" without saying which way.
            low, high = _saturate(low * FIXED_ONE, 32), _saturate(high * FIXED_ONE, 32)
            return math.floor(low), math.ceil(high)
        if query in ("glGetIntegerv", "glGetInteger64v"):
            bits = 32 if query == "glGetIntegerv" else 64
            return math.ceil(_saturate(low, bits) - 0.5), math.floor(_saturate(high, bits) + 0.5)
        return low, high

    return answer._replace(ranges=tuple(convert(*bounds) for bounds in answer.ranges))


def _saturate(value: float, bits: int) -> float:
    return max(-(2.0 ** (bits - 1)), min(value, 2.0 ** (bits - 1) - 1))
