"""The size, its bounds, attenuation, the fade threshold and smoothing (GL 2.1 3.3)."""

import math
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from glpoint.reference.arguments import ENUM, FLOAT, FLOATS, INT, INTS, Argument
from glpoint.reference.commands import FIXED_ONE, Command, SceneError, call
from glpoint.reference.draw_log import DrawLog
from glpoint.reference.enums import GL, Attrib
from glpoint.reference.features import FEATURES
from glpoint.reference.gl_error import GLError
from glpoint.reference.limits import Limits
from glpoint.reference.machine import Machine
from glpoint.reference.precision import RELATIVE_ERROR
from glpoint.reference.queries import Answer, exactly, held, numbers
from glpoint.reference.state import Needs, Piece, State, Value, set_by
from glpoint.reference.topic import Topic
from glpoint.reference.topics import sprites

TOPIC = Topic()

OWN_MAXIMUM = math.inf  # GL_POINT_SIZE_MAX while it is still the implementation's own
_SMALLEST_NORMAL = 2.0**-126
_POINT = [Attrib.POINT_BIT]
_LEGACY: Needs = ["point_parameters", "fixed_function"]
_SIZES = [0.001, 0.5, *(eighths / 8 for eighths in range(8, 193)), 70.0, 300.0]
_COEFFICIENTS = list(product((0.0, 0.25, 1.0, 2.0, 4.0), repeat=3))
_HINTS = (GL.DONT_CARE, GL.FASTEST, GL.NICEST)


def _largest(limits: Limits) -> tuple[float, float]:
    """Bounds on the larger of the implementation's two maxima."""
    ranges = (limits.aliased_sizes, limits.smooth_sizes)
    return max(sizes.least_max for sizes in ranges), max(sizes.most_max for sizes in ranges)


def _parameter(name: GL, initial: Value, needs: Needs, samples: Sequence[Value]) -> Piece[Value]:
    def setter(value: Any, limits: Limits) -> list[Command] | None:
        if value == OWN_MAXIMUM:
            value = _largest(limits)[1]
        values = value if isinstance(value, tuple) else (value,)
        return [call("glPointParameterfv", name, values)] if math.isfinite(values[0]) else None

    return TOPIC.state(Piece(str(name), initial, needs, _POINT, setter, samples))


SIZE = TOPIC.state(
    Piece("GL_POINT_SIZE", 1.0, ["point_size"], _POINT, set_by("glPointSize"), _SIZES)
)
MINIMUM = _parameter(GL.POINT_SIZE_MIN, 0.0, _LEGACY, _SIZES)
MAXIMUM = _parameter(GL.POINT_SIZE_MAX, OWN_MAXIMUM, _LEGACY, _SIZES)
THRESHOLD = _parameter(GL.POINT_FADE_THRESHOLD_SIZE, 1.0, ["point_parameters"], _SIZES)
ATTENUATION: Piece[tuple[float, ...]] = _parameter(
    GL.POINT_DISTANCE_ATTENUATION, (1.0, 0.0, 0.0), _LEGACY, _COEFFICIENTS
)
SMOOTH = TOPIC.switch(GL.POINT_SMOOTH, ["fixed_function"], [Attrib.POINT_BIT, Attrib.ENABLE_BIT])
HINT: Piece[int] = TOPIC.state(
    Piece(
        "GL_POINT_SMOOTH_HINT",
        GL.DONT_CARE,
        ["fixed_function"],
        [Attrib.HINT_BIT],
        set_by("glHint", GL.POINT_SMOOTH_HINT),
        _HINTS,
    )
)
_BOUNDS: dict[int, Piece[float]] = {
    GL.POINT_SIZE_MIN: MINIMUM,
    GL.POINT_SIZE_MAX: MAXIMUM,
    GL.POINT_FADE_THRESHOLD_SIZE: THRESHOLD,
}

TOPIC.absent(GL.POINT_SIZE, "gles2")
TOPIC.absent(GL.POINT_FADE_THRESHOLD_SIZE, "gles2")
TOPIC.absent(GL.POINT_SMOOTH, "glcore", "gles2")
for _name in (GL.POINT_SIZE_MIN, GL.POINT_SIZE_MAX, GL.POINT_DISTANCE_ATTENUATION):
    TOPIC.absent(_name, "glcore", "gles2", revived_by=FEATURES["point_parameters"].extensions)


def _query_numbers(name: GL, piece: Piece[Any], needs: Needs) -> None:
    def answer(state: State) -> Answer:
        value, limits = state[piece], state.start.limits
        if value == OWN_MAXIMUM:
            least, most = _largest(limits)
            return Answer("state.initial", ((held(least, limits)[0], most * (1 + RELATIVE_ERROR)),))
        return numbers(limits, *value) if isinstance(value, tuple) else numbers(limits, value)

    TOPIC.query(name, answer, needs)


_query_numbers(GL.POINT_SIZE, SIZE, [])
_query_numbers(GL.POINT_SIZE_MIN, MINIMUM, ["point_parameters"])
_query_numbers(GL.POINT_SIZE_MAX, MAXIMUM, ["point_parameters"])
_query_numbers(GL.POINT_FADE_THRESHOLD_SIZE, THRESHOLD, ["point_parameters"])
_query_numbers(GL.POINT_DISTANCE_ATTENUATION, ATTENUATION, ["point_parameters"])
TOPIC.query(GL.POINT_SMOOTH_HINT, lambda state: exactly(state[HINT], is_enum=True), HINT.needs)


def _is_unspecified(value: float) -> bool:
    """Not a number to the specification (2.1.1), or too small for every float to hold."""
    return not math.isfinite(value) or 0 < abs(value) < _SMALLEST_NORMAL


def _any_outcome() -> GLError:
    return GLError("errors.not-a-number", GL.NO_ERROR, GL.INVALID_VALUE)


@TOPIC.command(
    FLOAT, needs=["point_size"], floating=True, sets=[SIZE], in_block="error", listable=True
)
def glPointSize(machine: Machine, size: float) -> None:
    if _is_unspecified(size):
        machine.state[SIZE] = math.nan
        raise _any_outcome()
    if size <= 0:
        raise GLError("errors.size", GL.INVALID_VALUE)
    machine.state[SIZE] = size


@TOPIC.command(INT, needs=["fixed_point"], sets=[SIZE])
def glPointSizex(machine: Machine, size: int) -> None:
    glPointSize(machine, size / FIXED_ONE)


def _declare_entry_point(suffix: str, argument: Argument, needs: Needs) -> None:
    is_vector = suffix.endswith("v")
    sets: dict[int, list[Piece[Any]]] = {name: [piece] for name, piece in _BOUNDS.items()}
    sets[GL.POINT_DISTANCE_ATTENUATION] = [ATTENUATION]
    sets[GL.POINT_SPRITE_COORD_ORIGIN] = [sprites.ORIGIN]

    @TOPIC.command(
        ENUM,
        argument,
        name=f"glPointParameter{suffix}",
        needs=needs,
        floating=suffix.startswith("f"),
        sets=sets,
        in_block="error",
        listable=True,
    )
    def set_parameter(machine: Machine, name: int, given: Any) -> None:
        machine.language.reject_absent(name, machine.limits)
        values = tuple(given) if is_vector else (given,)
        if name == GL.POINT_SPRITE_COORD_ORIGIN:
            sprites.set_origin(machine, values[0])
            return
        if suffix.startswith("x"):
            values = tuple(value / FIXED_ONE for value in values)
        if name == GL.POINT_DISTANCE_ATTENUATION:
            _set_attenuation(machine, values, is_vector)
        else:
            _set_bound(machine.state, name, values[0])


_declare_entry_point("f", FLOAT, ["point_parameters"])
_declare_entry_point("fv", FLOATS, ["point_parameters"])
_declare_entry_point("i", INT, ["integer_parameters"])
_declare_entry_point("iv", INTS, ["integer_parameters"])
_declare_entry_point("x", INT, ["fixed_point", "point_parameters"])
_declare_entry_point("xv", INTS, ["fixed_point", "point_parameters"])


def _set_bound(state: State, name: int, value: float) -> None:
    if name not in _BOUNDS:
        raise GLError("errors.parameter-name", GL.INVALID_ENUM)
    if _is_unspecified(value):
        state[_BOUNDS[name]] = math.nan
        raise _any_outcome()
    if value < 0:
        raise GLError("errors.parameter-value", GL.INVALID_VALUE)
    state[_BOUNDS[name]] = value


def _set_attenuation(machine: Machine, values: tuple[float, ...], is_vector: bool) -> None:
    state, unknown = machine.state, (math.nan, math.nan, math.nan)
    if not is_vector:
        state[ATTENUATION] = unknown
        raise GLError(
            "errors.parameter-name",
            GL.INVALID_ENUM,
            disputed=[GL.NO_ERROR],
            reason="ARB_point_parameters refuses three coefficients through a one-value call, "
            "but the core specifications do not repeat that",
        )
    if len(values) != 3:
        raise SceneError("GL_POINT_DISTANCE_ATTENUATION takes three coefficients")
    if any(map(_is_unspecified, values)):
        state[ATTENUATION] = unknown
        raise _any_outcome()
    is_negative = min(values) < 0
    if not (is_negative and machine.place in machine.refused):
        state[ATTENUATION] = values
    if is_negative:
        raise GLError(
            "errors.none",
            GL.NO_ERROR,
            disputed=[GL.INVALID_VALUE],
            reason="no error is listed for negative coefficients, but the state tables give "
            "them a type that is not negative",
        )


@TOPIC.command(ENUM, ENUM, needs=HINT.needs, sets=[HINT], in_block="error", listable=True)
def glHint(machine: Machine, target: int, mode: int) -> None:
    if target != GL.POINT_SMOOTH_HINT:
        raise SceneError("the model covers only GL_POINT_SMOOTH_HINT")
    if mode not in _HINTS:
        raise GLError("errors.parameter-name", GL.INVALID_ENUM)
    machine.state[HINT] = GL(mode)


def columns(log: DrawLog) -> dict[str, np.ndarray]:
    return {
        "state_size": log.column(SIZE, float),
        "attenuation": log.column(ATTENUATION, float),
        "user_range": log.derive(lambda low, high: (low, high), MINIMUM, MAXIMUM, kind=float),
        "threshold": log.column(THRESHOLD, float),
        "smooth": log.column(SMOOTH, bool),
        "hint": log.column(HINT),
    }
