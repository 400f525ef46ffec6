"""Calls that must be refused, and numbers that must be survived."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from glpoint.conformance.suite.case import Area, Setting
from glpoint.conformance.suite.layout import (
    ORANGE,
    READ,
    attenuation,
    draw,
    parameter,
    points_of_size,
    positions,
    spots,
    window,
)
from glpoint.conformance.suite.state import (
    BOUNDS,
    EntryPoint,
    bounds,
    entry_points,
    query_everything,
    set_through,
)
from glpoint.reference.commands import Command, Scene, call
from glpoint.reference.enums import GL, Primitive

AREA = Area("errors", fresh=True)

_BAD_SIZES = {
    "zero": [0.0],
    "negative-zero": [-0.0],
    "negative": [-1.0, -0.25, -1e-20, -64.0, -3e38],
}
_BEGIN, _END = call("glBegin", Primitive.POINTS), call("glEnd")


@AREA.case("size", "errors.size", _BAD_SIZES, quick="zero")
def bad_size(setting: Setting, sizes: list[float]) -> Iterator[Scene]:
    yield setting.scene(call("glPointSize", size) for size in sizes)


@AREA.case("size.fixed", "errors.size", apis="gles1")
def bad_fixed_size(setting: Setting) -> Iterator[Scene]:
    yield setting.scene(call("glPointSizex", size) for size in (0, -1, -65536, -(2**31)))


@AREA.case("legal", "errors.none", quick=True)
def legal_calls(setting: Setting) -> Iterator[Scene]:
    sizes = (2.0**-16, 0.001, 0.4, 1.0, setting.largest + 1, 30000.0, 4e9)
    commands = []
    if setting.limits.has("point_size"):
        commands += [call("glPointSize", size) for size in sizes]
    commands += [parameter(name, value) for name in bounds(setting) for value in (0, -0.0, 30000)]
    if len(bounds(setting)) > 1:
        commands += [attenuation(0, 0, 0)]
    if commands:
        yield setting.scene(commands)
    yield setting.scene([*points_of_size(setting, 1, spots(1)), draw(), READ])


@AREA.case("legal.negative-coefficients", "errors.none", apis="gl gles1")
def negative_coefficients(setting: Setting) -> Iterator[Scene]:
    """Only the bounds and the threshold are listed as refusing negative values."""
    query = call("glGetFloatv", GL.POINT_DISTANCE_ATTENUATION)
    commands = [*points_of_size(setting, 9, spots(1)), attenuation(3, -0.25, -2), query]
    yield setting.scene([*commands, *_trial(attenuation(-1, 0, 0), attenuation(1, 0, 0))])


@AREA.case("negative", "errors.parameter-value", entry_points("f"), quick="f")
@AREA.case("negative", "errors.parameter-value", entry_points("i"), apis="gl glcore")
@AREA.case("negative", "errors.parameter-value", entry_points("x"), apis="gles1")
def negative_parameter(setting: Setting, entry_point: EntryPoint) -> Iterator[Scene]:
    setting.limits.require("point_parameters")
    values = (-1, -300) if entry_point.startswith("i") else (-1, -300, -(2.0**-16))
    yield setting.scene(
        set_through(entry_point, name, value) for name in bounds(setting) for value in values
    )


def _variants(setting: Setting) -> list[EntryPoint]:
    variants: list[EntryPoint] = ["f", "fv"]
    if setting.limits.has("integer_parameters"):
        variants += ["i", "iv"]
    if setting.limits.has("fixed_point"):
        variants += ["x", "xv"]
    return variants


@AREA.case("unknown-parameter", "errors.parameter-name", quick=True)
def unknown_parameter(setting: Setting) -> Iterator[Scene]:
    names = (GL.POINT_SIZE, GL.POINT_SIZE_RANGE, GL.DEPTH_TEST)
    commands = [set_through(each, name, 2) for each in _variants(setting) for name in names]
    if setting.limits.has("fixed_function"):
        commands += [call("glHint", GL.POINT_SMOOTH_HINT, GL.POINT_SMOOTH)]
    yield setting.scene(commands + query_everything(setting))


@AREA.case("one-coefficient", "errors.parameter-name", apis="gl gles1")
def one_coefficient(setting: Setting) -> Iterator[Scene]:
    yield setting.scene([parameter(GL.POINT_DISTANCE_ATTENUATION, 2)])


@AREA.case("unknown-origin", "errors.parameter-name", apis="gl glcore")
def unknown_origin(setting: Setting) -> Iterator[Scene]:
    origin = GL.POINT_SPRITE_COORD_ORIGIN
    yield setting.scene([set_through("i", origin, GL.NICEST), call("glGetIntegerv", origin)])


_ABSENT_SWITCHES = {
    "glcore": [GL.POINT_SMOOTH, GL.POINT_SPRITE],
    "gles1": [GL.PROGRAM_POINT_SIZE],
    "gles2": [GL.POINT_SMOOTH, GL.POINT_SPRITE, GL.PROGRAM_POINT_SIZE],
}
_ABSENT_VALUES = {
    "glcore": [*BOUNDS[:2], GL.POINT_DISTANCE_ATTENUATION],
    "gles1": [GL.POINT_SPRITE_COORD_ORIGIN],
    "gles2": [GL.POINT_SIZE, *BOUNDS, GL.POINT_DISTANCE_ATTENUATION],
}


@AREA.case("absent.switches", "errors.absent", quick=True)
def absent_switches(setting: Setting) -> Iterator[Scene]:
    verbs = ("glEnable", "glIsEnabled", "glDisable")
    yield setting.scene(
        call(verb, name) for name in _ABSENT_SWITCHES[setting.api] for verb in verbs
    )


@AREA.case("absent.queries", "errors.absent")
def absent_queries(setting: Setting) -> Iterator[Scene]:
    yield setting.scene(call("glGetFloatv", name) for name in _ABSENT_VALUES[setting.api])


@AREA.case("absent.parameters", "errors.absent", apis="glcore gles1")
def absent_parameters(setting: Setting) -> Iterator[Scene]:
    values = (GL.LOWER_LEFT, 0, 0) if setting.api == "gles1" else (1, 0, 0)
    yield setting.scene(parameter(name, *values) for name in _ABSENT_VALUES[setting.api])


def _setters(setting: Setting) -> list[Command]:
    """Each would visibly change a point of size 9, or what a query returns."""
    commands = [call("glDisable", GL.POINT_SMOOTH), call("glEnable", GL.POINT_SMOOTH)]
    commands += [call("glHint", GL.POINT_SMOOTH_HINT, GL.NICEST)]
    if setting.limits.has("point_parameters"):
        commands += [set_through(each, GL.POINT_SIZE_MAX, 3) for each in _variants(setting)]
        commands += [attenuation(9, 0, 0)]
    return commands


_QUERY_TYPES = ("Float", "Double", "Integer", "Boolean")
Offenders = Callable[[Setting], list[Command]]
_IN_BLOCK: dict[str, Offenders] = {
    "size": lambda setting: [call("glPointSize", 21.0), call("glPointSize", 9.0)],
    "bad-size": lambda setting: [call("glPointSize", -1.0)],
    "setters": _setters,
    "queries": lambda setting: [
        *(call(f"glGet{kind}v", GL.POINT_SIZE) for kind in _QUERY_TYPES),
        call("glIsEnabled", GL.POINT_SMOOTH),
    ],
}


@AREA.case("begin-end", "errors.begin-end", _IN_BLOCK, quick="size")
def inside_a_block(setting: Setting, offenders: Offenders) -> Iterator[Scene]:
    """One block a call, since only the first error is kept. A vertex on each side of it."""
    commands = [window(), call("glPointSize", 9.0), ORANGE]
    before, after = (call("glVertex4f", x, y, 0.0, 1.0) for x, y in spots(2))
    for offender in offenders(setting):
        commands += [_BEGIN, offender, _END, _BEGIN, before, offender, after, _END]
        commands += [*query_everything(setting), READ]
    yield setting.scene(commands)


@AREA.case("no-effect", "errors.no-effect", quick=True)
def no_effect(setting: Setting) -> Iterator[Scene]:
    commands = points_of_size(setting, 9, spots(1))
    commands += [parameter(name, 12 + n * 4) for n, name in enumerate(bounds(setting)[:2])]
    offenders = [call("glPointSize", size) for size in (0.0, -0.0, -20.0)]
    if setting.api == "gles1":
        offenders += [call("glPointSizex", size) for size in (0, -65536)]
    for entry_point in _variants(setting):
        offenders += [set_through(entry_point, name, -20) for name in bounds(setting)]
    for size in (9.0, 14.0, 21.0)[: 3 if len(bounds(setting)) > 1 else 1]:
        commands += [call("glPointSize", size)]
        for offender in offenders:
            commands += [offender, *query_everything(setting)]
        commands += [ORANGE, draw(), READ]
    yield setting.scene(commands)


_NOT_NUMBERS = {"nan": math.nan, "infinity": math.inf}


@AREA.case("not-a-number", "errors.not-a-number", _NOT_NUMBERS, quick="infinity")
def not_a_number(setting: Setting, value: float) -> Iterator[Scene]:
    """After each, a sane value must work again."""
    commands = points_of_size(setting, 9, spots(1))
    for odd in (value, -value):
        if setting.api == "gles2":
            commands += _trial(*(call("shader_sizes", np.array([size])) for size in (odd, 9)))
        else:
            commands += _trial(call("glPointSize", odd), call("glPointSize", 9.0))
        for name, sane in zip(bounds(setting)[::-1], (1, 64, 0), strict=False):
            commands += _trial(parameter(name, odd), parameter(name, sane))
        if len(bounds(setting)) > 1:
            commands += _trial(attenuation(1, odd, odd), attenuation(1, 0, 0))
    yield setting.scene(commands)


def _trial(odd: Command, sane: Command) -> list[Command]:
    return [odd, ORANGE, draw(), READ, sane, ORANGE, draw(), READ]


@AREA.case("undefined-size", "errors.not-a-number", apis="gl gles1")
def undefined_size(setting: Setting) -> Iterator[Scene]:
    commands = [window(), call("glPointSize", 9.0), positions(spots(1))]
    commands += _trial(attenuation(0, 0, 0), attenuation(1, 0, 0))
    commands += [parameter(GL.POINT_SIZE_MAX, 12)]
    commands += _trial(parameter(GL.POINT_SIZE_MIN, 20), parameter(GL.POINT_SIZE_MIN, 0))
    yield setting.scene(commands)


@AREA.case("undefined-size.shader", "errors.not-a-number", apis="gl glcore gles2")
def undefined_size_from_a_shader(setting: Setting) -> Iterator[Scene]:
    commands = [window(), *setting.sprites(), *setting.sized_program(), positions(spots(1))]
    for odd in (0.0, -9.0):
        commands += _trial(*(call("shader_sizes", np.array([size])) for size in (odd, 9)))
    yield setting.scene(commands)
