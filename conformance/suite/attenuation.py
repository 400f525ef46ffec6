"""Distance attenuation and the user's bounds.

Most points here lie on the eye's axis, and the projection spreads them over the picture. So a
driver that mistakes the distance fails the cases about distance, and no others.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from glpoint.conformance.suite import layout, paths
from glpoint.conformance.suite.case import Area, Setting
from glpoint.conformance.suite.layout import (
    ORANGE,
    READ,
    SMOOTH,
    attenuation,
    draw,
    parameter,
    positions,
    sweep,
)
from glpoint.conformance.suite.sprite import TEXTURED
from glpoint.conformance.suite.state import EntryPoint, entry_points, set_through
from glpoint.reference.commands import Command, Scene, call, ever_enabled
from glpoint.reference.enums import GL

AREA = Area("attenuation")

Coefficients = tuple[float, float, float]
_DEPTH_RANGE = 256


class Strip(NamedTuple):
    """Some state, under which a row of points is drawn, and the widest that any of them is."""

    commands: Sequence[Command]
    widest: float


def on_axis(
    setting: Setting,
    strips: Sequence[Strip],
    nearest: float,
    step: float = 1,
    count: int = 1,
    before: Sequence[Command] = (),
) -> Iterator[Scene]:
    """Each strip has `count` points, from `nearest` away and `step` further each.

    A command that a strip shares with the one before is not repeated.
    """
    setting.limits.require("point_parameters")
    sprite = GL.POINT_SPRITE in ever_enabled(before)
    cells = layout.widest(setting, np.array([strip.widest for strip in strips]), sprite) + 4
    points = positions([(0, 0, -nearest - n * step) for n in range(count)])
    for side, by_frame, corners in layout.arrange(setting, cells * count, cells):
        rows = np.concatenate(by_frame)
        first = corners[rows] + cells[rows, None] // 2 + layout.CLEAR_OF_TIES
        shears = np.zeros((len(rows), 4, 4), np.float32)
        shears[:, 0, 2] = -2 * cells[rows] / (side * step)
        shears[:, :2, 3] = 2 * first / side - 1
        shears[:, 0, 3] += shears[:, 0, 2] * nearest
        shears[:, 2, 2], shears[:, 3, 3] = 1 / _DEPTH_RANGE, 1
        commands, drawing, unused_shears = [*before, points], draw(0, count), iter(shears)
        held: set[int] = set()
        for frame in by_frame:
            for row in frame.tolist():
                commands += [each for each in strips[row].commands if id(each) not in held]
                held = set(map(id, strips[row].commands))
                commands += (Command("projection", (next(unused_shears),)), ORANGE, drawing)
            commands.append(READ)
        yield setting.scene(commands, side)


def divisor(coefficients: Sequence[float], distance: float) -> float:
    a, b, c = coefficients
    return math.sqrt(a + b * distance + c * distance**2)


_COEFFICIENTS: dict[str, list[Coefficients]] = {
    "constant": [(4, 0, 0), (0.25, 0, 0), (2, 0, 0)],
    "linear": [(0, 1, 0), (0, 0.125, 0), (1, 0.5, 0)],
    "quadratic": [(0, 0, 1), (0, 0, 0.03125), (1, 0, 0.25)],
    "mixed": [(0.5, 0.25, 0.125), (2, 3, 0.5), (3, 0.25, 0.0625)],
}
_WIDTHS = (1.125, 4.125, 9.125, 20.125, 47.125)


def _formula(
    setting: Setting,
    table: list[Coefficients],
    before: Sequence[Command] = (),
    distances: Sequence[float] = (0.5, 3, 40),
) -> Iterator[Scene]:
    """The sizes are chosen to come out nearly whole, so that rounding plays no part."""
    for distance in distances:
        strips = [
            Strip(
                [attenuation(*abc), call("glPointSize", width * divisor(abc, distance))], width + 6
            )
            for abc in table
            for width in _WIDTHS
        ]
        yield from on_axis(setting, strips, distance, before=before)


@AREA.case("aliased", "attenuation.formula", _COEFFICIENTS, quick="mixed")
@AREA.case("aliased", "attenuation.formula", {"negative": [(3, -0.25, 0.0625), (-1, 4, -0.0625)]})
def aliased(setting: Setting, table: list[Coefficients]) -> Iterator[Scene]:
    return _formula(setting, table)


@AREA.case("smooth", "attenuation.formula", _COEFFICIENTS)
def smooth(setting: Setting, table: list[Coefficients]) -> Iterator[Scene]:
    return _formula(setting, table, [SMOOTH])


@AREA.case("sprite", "attenuation.formula")
def sprite(setting: Setting) -> Iterator[Scene]:
    return _formula(setting, _COEFFICIENTS["mixed"], setting.sprites())


@AREA.case("far", "attenuation.formula", both_framebuffers=True)
def far_away(setting: Setting) -> Iterator[Scene]:
    """Here the slightest coefficients count."""
    return _formula(setting, [(1, 0, 2**-13), (0.25, 2**-11, 0)], distances=[160])


@AREA.case("at-the-eye", "attenuation.formula")
def at_the_eye(setting: Setting) -> Iterator[Scene]:
    """A distance computed as its square times the reciprocal root is NaN here."""
    return _formula(setting, [(4, 1, 1)], distances=[0])


@AREA.case("textured", "attenuation.formula")
def textured_sprites(setting: Setting) -> Iterator[Scene]:
    """As particles are drawn."""
    return _formula(setting, [(1, 0.5, 0.25)], [*setting.sprites(), *TEXTURED], distances=[3])


@AREA.case("fragment-shader", "attenuation.formula", apis="gl")
def fragment_shader(setting: Setting) -> Iterator[Scene]:
    return _formula(
        setting, _COEFFICIENTS["mixed"], [call("program", "fragment", "unsized", "color")]
    )


@AREA.case("entry-point", "attenuation.formula", {"iv": "iv"}, apis="gl")
@AREA.case("entry-point", "attenuation.formula", {"xv": "xv"}, apis="gles1")
def other_entry_point(setting: Setting, entry_point: EntryPoint) -> Iterator[Scene]:
    strips = [
        Strip([set_through(entry_point, GL.POINT_DISTANCE_ATTENUATION, *abc)], 36)
        for abc in ((4, 0, 0), (0, 2, 0), (0, 0, 1), (1, 2, 1))
    ]
    return on_axis(setting, strips, 2, before=[call("glPointSize", 36.0)])


@AREA.case("paths", "attenuation.formula")
def any_path(setting: Setting) -> Iterator[Scene]:
    before = [attenuation(4, 0, 0)]
    return paths.through(setting, paths.every_path(setting), (16.0, 30.0), before)


@AREA.case("by-distance", "attenuation.formula", plot="distance")
def by_distance(setting: Setting) -> Iterator[Scene]:
    strip = Strip([attenuation(1, 0.25, 0.125), call("glPointSize", 40.0)], 40)
    for nearest in (0.25, 4.25, 8.25):
        yield from on_axis(setting, [strip], nearest, 0.5, 8)


@AREA.case("sweep", "attenuation.formula", {"aliased": [], "smooth": [SMOOTH]})
def every_combination(setting: Setting, before: list[Command]) -> Iterator[Scene]:
    """1,350 states by 13 distances."""
    lows = {low: parameter(GL.POINT_SIZE_MIN, low) for low in (1, 3)}
    highs = {high: parameter(GL.POINT_SIZE_MAX, high) for high in (6, 13, 21)}
    sizes = {size: call("glPointSize", size) for size in (1.0, 5.0, 9.0, 15.0, 21.0)}
    table = itertools.product((0.5, 1, 2), (0, 0.125, 1), (0, 2**-6, 2**-4, 0.25, 1))
    formulas = [(attenuation(*abc), divisor(abc, 0.5)) for abc in table]
    strips = [
        Strip([formula, sizes[size], lows[low], highs[high]], min(max(size / least, low), high))
        for low, high, size, (formula, least) in itertools.product(lows, highs, sizes, formulas)
    ]
    strips.sort(key=lambda strip: math.ceil(strip.widest))
    return on_axis(setting, strips, 0.5, 0.5, 13, before)


def _translation(x: float, y: float, z: float, scale: float = 1) -> Command:
    matrix = np.diag([scale, scale, scale, 1.0])
    matrix[:3, 3] = x, y, z
    return call("modelview", matrix)


@AREA.case("modelview", "attenuation.distance", quick=True)
def in_eye_coordinates(setting: Setting) -> Iterator[Scene]:
    """The vertex is at (0, 0, -2). Each matrix puts it elsewhere on the axis."""
    turn = np.array([[0, 1, 0, 0], [1, 0, 0, 0], [0, 0, -2, -10], [0, 0, 0, 1]], float)
    moves = [_translation(0, 0, -2), _translation(0, 0, 0, 3), _translation(0, 0, 1)]
    moves += [call("modelview", turn), _translation(0, 0, 6)]
    for move in moves:  # the last puts it behind the eye
        commands = [call("ortho", -64.1875, 63.8125, -64.25, 63.75, -8.0, 8.0), move]
        commands += [attenuation(0, 1, 0) if move is moves[-1] else attenuation(0, 0, 1)]
        commands += [call("glPointSize", 36.25), positions([(0, 0, -2)])]
        yield setting.scene([*commands, ORANGE, draw(), READ])


def _at_places(
    setting: Setting, view: list[Command], places: Sequence[Sequence[float]], sizes: Sequence[float]
) -> Scene:
    commands = [*view, positions(places)]
    for number, size in enumerate(sizes):
        commands += [call("glPointSize", float(size)), ORANGE, draw(number)]
    return setting.scene([*commands, READ])


_OFF_AXIS = {"aliased": [], "smooth": [SMOOTH]}


@AREA.case("off-axis", "attenuation.distance", _OFF_AXIS, quick="aliased")
def off_axis(setting: Setting, before: list[Command]) -> Iterator[Scene]:
    places = [(x, y, 0.5) for x in (0.5, 0.00390625, -0.625) for y in (0.5, 0.00390625, -0.625)]
    for coefficients in ((0, 0, 4), (0, 2, 0)):
        yield _at_places(setting, [attenuation(*coefficients), *before], places, [16] * 9)


@AREA.case("perspective.on-axis", "attenuation.distance")
def perspective_on_axis(setting: Setting) -> Iterator[Scene]:
    """Neither clip w nor clip z is the distance, and the divide does not scale the size."""
    for distance in (2, 3, 12):
        view = [call("frustum", -1.0029296875, 0.9970703125, -1.00390625, 0.99609375, 1.0, 17.0)]
        view += [attenuation(0, 0, 0.25)]
        yield _at_places(setting, view, [(0, 0, -distance)], [36.125])


@AREA.case("perspective.off-axis", "attenuation.distance")
def perspective_off_axis(setting: Setting) -> Iterator[Scene]:
    view = [call("frustum", -1.0, 1.0, -1.0, 1.0, 1.0, 17.0), attenuation(0, 0, 0.25)]
    slopes = [(x, y) for x in (-0.66015625, 0.66015625) for y in (-0.66015625, 0.00390625)]
    places = [(x * z, y * z, -z) for (x, y), z in zip(slopes, (2, 3, 4, 6), strict=True)]
    yield _at_places(setting, view, places, [28] * 4)


@AREA.case("clamp.plain", "attenuation.clamp", layout.EVERY_KIND, quick="aliased")
def bounds_without_attenuation(setting: Setting, before: list[Command]) -> Iterator[Scene]:
    for low, high in ((10, 24), (17, 17), (0, 0), (0, 3)):
        limits = [parameter(GL.POINT_SIZE_MIN, low), parameter(GL.POINT_SIZE_MAX, high)]
        sizes = (1, 9, 10, 11, 23, 24, 25, 40)
        yield from sweep(setting, sizes, before=[*before, *limits], room=high)


@AREA.case("clamp.fractions", "attenuation.clamp")
def bounds_that_are_not_whole(setting: Setting) -> Iterator[Scene]:
    for low, high in ((4.75, 12.75), (70.75, 90.25)):
        limits = [parameter(GL.POINT_SIZE_MIN, low), parameter(GL.POINT_SIZE_MAX, high)]
        yield from sweep(setting, (2, high + 9), before=[*setting.sprites(), *limits], room=high)


@AREA.case("clamp.attenuated", "attenuation.clamp", layout.EVERY_KIND)
def bounds_after_attenuation(setting: Setting, before: list[Command]) -> Iterator[Scene]:
    """Clamping first and attenuating afterwards gives other sizes."""
    limits = [parameter(GL.POINT_SIZE_MIN, 10), parameter(GL.POINT_SIZE_MAX, 24)]
    for coefficients in ((4, 0, 0), (0.25, 0, 0), (0, 0, 1)):
        strips = [Strip([call("glPointSize", size)], 34) for size in (2.0, 8.0, 16.0, 40.0, 64.0)]
        yield from on_axis(
            setting, strips, 2, before=[*before, *limits, attenuation(*coefficients)]
        )


@AREA.case("clamp.entry-point", "attenuation.clamp", {"fv": "fv"})
@AREA.case("clamp.entry-point", "attenuation.clamp", entry_points("i"), apis="gl")
@AREA.case("clamp.entry-point", "attenuation.clamp", entry_points("x"), apis="gles1")
def bounds_through(setting: Setting, entry_point: EntryPoint) -> Iterator[Scene]:
    ends = {GL.POINT_SIZE_MIN: 6, GL.POINT_SIZE_MAX: 12}
    before = [set_through(entry_point, name, value) for name, value in ends.items()]
    return sweep(setting, (2, 9, 20), before=before, room=12)


@AREA.case("clamp.implementation", "attenuation.clamp")
def implementation_clamp_comes_last(setting: Setting) -> Iterator[Scene]:
    largest = setting.largest
    beyond = parameter(GL.POINT_SIZE_MAX, min(largest * 8, 30000))
    shrunk = Strip([attenuation(4096, 0, 0), call("glPointSize", 64.0 * 40)], 40)
    vanishing = Strip([attenuation(4096, 0, 0), call("glPointSize", 1.0)], 8)
    strips = [shrunk, vanishing]
    if largest <= 1000:
        strips += [Strip([attenuation(0.25, 0, 0), call("glPointSize", largest)], largest)]
    return on_axis(setting, strips, 1, before=[beyond])
