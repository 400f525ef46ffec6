"""Faults in state, queries, limits and errors."""

import math
from dataclasses import replace

import numpy as np

from equipment.faults.fault import Fault, Shipped
from equipment.faults.parts import answering, drop, ignore, named, raising, sets, under, where
from equipment.faults.state import commands_for, setting_of
from glpoint.reference.commands import call
from glpoint.reference.enums import GL, Primitive


def starting(**changes):
    return lambda state: replace(state, **changes)


def advertising(**changes):
    return lambda limits: replace(limits, **changes)


def on_size(query, wrong):
    return answering(named(query, GL.POINT_SIZE), wrong)


def store_minimum_as_maximum(command, context):
    if named("glPointParameteri", GL.POINT_SIZE_MIN)(command):
        return [call(command.name, GL.POINT_SIZE_MAX, command.args[1])]
    return None


def forget_third_coefficient(command, context):
    if named("glPointParameterxv", GL.POINT_DISTANCE_ATTENUATION)(command):
        return [call(command.name, command.args[0], (*command.args[1][:2], 0))]
    return None


def obey_size_in_block(command, context):
    if context.block is not None and sets("size", lambda size: size > 0)(command):
        return [call("glEnd"), command, call("glBegin", Primitive.POINTS)]
    return None


def obey_size_after_block(command, context):
    """The error is raised all the same."""
    if context.block is not None and sets("size", lambda size: size > 0)(command):
        context.memory["late"] = command
    if command.name == "glEnd" and "late" in context.memory:
        return [command, context.memory.pop("late")]
    return None


def ignore_in_block(name):
    return lambda command, context: [] if context.block and command.name == name else None


def refuse_but_store(piece, stored):
    def store(command, context):
        if sets(piece, lambda value: value < 0)(command):
            wrong = replace(context.state, **{piece: stored(setting_of(command)[1])})
            return [command, *commands_for(piece, wrong)]
        return None

    return store


def stick_after(piece, is_poison):
    def stick(command, context):
        if not sets(piece)(command):
            return None
        is_stuck = context.memory.get("stuck")
        context.memory["stuck"] = is_stuck or is_poison(setting_of(command)[1])
        return [] if is_stuck else None

    return stick


def has_drawn_with_no_divisor(draw):
    return draw.previous is not None and draw.previous.attenuation == (0, 0, 0)


_RANGES = {
    "nan": (math.nan, math.nan),
    "zero": (0.0, 0.0),
    "billion": (1.0, 1e9),
    "infinite": (1.0, math.inf),
    "reversed": (64.0, 1.0),
    "negative": (-1.0, 255.0),
}
# fmt: off
ABSURD_LIMITS = [
    *(Fault(f"aliased-range-{name}", "state.limits", "gl gles1 gles2",
            limits=advertising(aliased_range=sizes)) for name, sizes in _RANGES.items()),
    *(Fault(f"smooth-range-{name}", "state.limits", "gl glcore gles1",
            limits=advertising(smooth_range=sizes)) for name, sizes in _RANGES.items()),
    *(Fault(f"granularity-{name}", "state.limits", "gl glcore",
            limits=advertising(granularity=step))
      for name, step in {"nan": math.nan, "negative": -0.5, "billion": 1e9}.items()),
    Fault("no-subpixel-bits", "state.limits", limits=advertising(subpixel_bits=0)),
    Fault("a-billion-subpixel-bits", "state.limits", limits=advertising(subpixel_bits=10**9)),
]

FAULTS = [
    *ABSURD_LIMITS,
    Fault("smooth-range-lacks-one", "state.limits", "gl",
          limits=advertising(smooth_range=(1.5, 255.0))),
    Fault("aliased-maximum-below-smooth", "state.limits", "gl",
          limits=advertising(aliased_range=(1.0, 63.0))),

    Fault("starts-at-size-two", "state.initial", shipped=Shipped.INITIAL_STATE,
          start=starting(size=2.0)),
    Fault("starts-with-maximum-one", "state.initial", "gles1", Shipped.INITIAL_STATE,
          start=starting(maximum=1.0)),
    Fault("starts-with-minimum-one", "state.initial", "gl", start=starting(minimum=1.0)),
    Fault("starts-with-threshold-zero", "state.initial", "glcore", start=starting(threshold=0.0)),
    Fault("starts-at-lower-left", "state.initial", "glcore", start=starting(origin=GL.LOWER_LEFT)),
    Fault("starts-replacing-unit1", "state.initial", "gl",
          start=starting(replacing=frozenset({1}))),
    Fault("rasterizer-starts-smooth", "state.initial", "gl", draw=under(smooth=True)),
    Fault("threshold-cannot-be-queried", "state.initial", "glcore", Shipped.INITIAL_STATE,
          errors=raising(named("glGetFloatv", GL.POINT_FADE_THRESHOLD_SIZE), GL.INVALID_ENUM)),

    Fault("size-query-clamped", "state.query",
          answer=on_size("glGetFloatv", lambda real, state: np.minimum(real, 255))),
    Fault("size-query-at-least-one", "state.query", "glcore",
          answer=on_size("glGetFloatv", lambda real, state: np.maximum(real, 1))),
    Fault("size-query-in-sixteenths", "state.query", "gl",
          answer=on_size("glGetFloatv", lambda real, state: np.rint(real * 16) / 16)),
    Fault("size-query-user-clamped", "state.query", "gl",
          answer=on_size("glGetFloatv", lambda real, state: np.maximum(real, state.minimum))),
    Fault("size-query-attenuated", "state.query", "gl",
          answer=on_size("glGetFloatv", lambda real, state: real / state.attenuation[0] ** 0.5)),
    Fault("integer-minimum-lands-in-maximum", "state.query", "gl",
          command=store_minimum_as_maximum),
    Fault("fixed-vector-loses-third", "state.query", "gles1", command=forget_third_coefficient),
    Fault("hint-not-stored", "state.query", "gl", command=ignore(named("glHint"))),
    Fault("sprite-reads-as-smooth", "state.query", "gl",
          answer=answering(named("glIsEnabled", GL.POINT_SPRITE), lambda _, state: state.smooth)),

    Fault("integer-query-truncates", "state.conversion", "gl",
          answer=on_size("glGetIntegerv", lambda real, state: np.floor(state.size))),
    Fault("integer64-query-rounds-up", "state.conversion", "glcore",
          answer=on_size("glGetInteger64v", lambda real, state: np.ceil(state.size))),
    Fault("boolean-query-via-integer", "state.conversion", "gl",
          answer=on_size("glGetBooleanv", lambda real, state: state.size >= 0.5)),
    Fault("double-query-clamped", "state.conversion", "glcore",
          answer=on_size("glGetDoublev", lambda real, state: np.minimum(real, 255))),
    Fault("fixed-query-not-scaled", "state.conversion", "gles1",
          answer=on_size("glGetFixedv", lambda real, state: np.rint(real / 65536))),
    Fault("integer-range-swapped", "state.conversion", "gles2",
          answer=answering(named("glGetIntegerv", GL.ALIASED_POINT_SIZE_RANGE),
                           lambda real, state: real[1::-1])),

    Fault("large-size-refused", "errors.none", "gl",
          errors=raising(sets("size", lambda size: size > 255), GL.INVALID_VALUE)),
    Fault("small-size-refused", "errors.none", "glcore",
          errors=raising(sets("size", lambda size: 0 < size < 0.01), GL.INVALID_VALUE)),
    Fault("zero-threshold-refused", "errors.none", "gl",
          errors=raising(sets("threshold", lambda value: value == 0), GL.INVALID_VALUE)),
    Fault("zero-accepted", "errors.size", errors=raising(sets("size", lambda size: size == 0))),
    Fault("negative-zero-accepted", "errors.size", "glcore",
          errors=raising(sets("size", lambda size: size == 0 and math.copysign(1, size) < 0))),
    Fault("small-negative-accepted", "errors.size", "gl",
          errors=raising(sets("size", lambda size: -1e-6 < size < 0))),
    Fault("fixed-zero-accepted", "errors.size", "gles1", errors=raising(named("glPointSizex", 0))),
    Fault("wrong-code-for-size", "errors.size", "gl",
          errors=raising(sets("size", lambda size: size < 0), GL.INVALID_OPERATION)),
    Fault("two-errors-for-size", "errors.size", "gl",
          errors=raising(named("glPointSize", 0), GL.INVALID_VALUE, GL.INVALID_VALUE)),
    Fault("size-obeyed-in-block", "errors.begin-end", command=obey_size_in_block),
    Fault("size-obeyed-after-block", "errors.begin-end", command=obey_size_after_block),
    Fault("parameter-silent-in-block", "errors.begin-end",
          command=ignore_in_block("glPointParameteriv")),
    Fault("integer-query-silent-in-block", "errors.begin-end",
          command=ignore_in_block("glGetIntegerv")),
    Fault("negative-threshold-accepted", "errors.parameter-value", "glcore",
          errors=raising(sets("threshold", lambda value: value < 0, "glPointParameteriv"))),
    Fault("negative-maximum-accepted", "errors.parameter-value", "gles1",
          errors=raising(sets("maximum", lambda value: value < 0, "glPointParameterx"))),
    Fault("size-as-a-parameter", "errors.parameter-name", "gl",
          errors=raising(named("glPointParameterfv", GL.POINT_SIZE))),
    Fault("any-origin-accepted", "errors.parameter-name", "glcore",
          errors=raising(sets("origin"))),
    Fault("core-takes-smoothing", "errors.absent", "glcore",
          errors=raising(named("glEnable", GL.POINT_SMOOTH))),
    Fault("es-answers-for-size", "errors.absent", "gles2",
          errors=raising(named("glGetFloatv", GL.POINT_SIZE))),
    Fault("refused-size-resets", "errors.no-effect",
          command=refuse_but_store("size", lambda size: 1.0)),
    Fault("refused-minimum-becomes-zero", "errors.no-effect", "gl",
          command=refuse_but_store("minimum", lambda value: 0.0)),
    Fault("size-sticks-after-nan", "errors.not-a-number", "glcore",
          command=stick_after("size", math.isnan)),
    Fault("minimum-sticks-after-infinity", "errors.not-a-number", "gl",
          command=stick_after("minimum", math.isinf)),
    Fault("draw-lost-after-division-by-zero", "errors.not-a-number", "gl", draw=drop(),
          when=where(has_drawn_with_no_divisor)),
]
# fmt: on
