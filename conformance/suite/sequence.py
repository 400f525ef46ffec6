"""State over time: one change between two draws, display lists, the attribute stack, contexts."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from glpoint.conformance.suite import array, paths, sprite
from glpoint.conformance.suite.case import Area, Setting
from glpoint.conformance.suite.layout import (
    GREEN,
    ORANGE,
    READ,
    SMOOTH,
    attenuation,
    draw,
    parameter,
    points_of_size,
    positions,
    spots,
    window,
)
from glpoint.conformance.suite.pipelines import shader
from glpoint.conformance.suite.state import (
    DESKTOP_ENTRY_POINTS,
    bounds,
    query_everything,
    set_through,
    switches,
)
from glpoint.reference.commands import Command, Scene, call
from glpoint.reference.enums import GL, Attrib, Primitive
from glpoint.reference.program import SizeSource, Stage

AREA = Area("sequence", fresh=True)


class Change(NamedTuple):
    """Two values of one piece of state, and what must be set for the difference to show."""

    apis: str
    first: Command
    second: Command
    start: Callable[[Setting], Sequence[Command]] = Setting.plain_points


def _size(size: float) -> Command:
    return call("glPointSize", float(size))


def _switch(apis: str, name: GL, start: Callable[[Setting], Sequence[Command]]) -> Change:
    return Change(apis, call("glDisable", name), call("glEnable", name), start)


def _bound(name: GL, first: float, second: float) -> Change:
    return Change(_LEGACY, parameter(name, first), parameter(name, second), lambda _: [_size(12)])


def _program_sizes(setting: Setting) -> list[Command]:
    return [*setting.sprites(), *setting.sized_program(), _size(6), _SHADER_SIZES]


def _along_the_axis(setting: Setting) -> list[Command]:
    """Moves the spots onto the eye's axis, from 2.08 to 2.25 away, and shows them in a row."""
    to_axis = [[0, 0, 0, 0], [0, 0, 0, 0], [-1 / 1024, -3 / 1024, 0, -2], [0, 0, 0, 1]]
    to_row = [[0, 0, -8, -17 - 22.28125 / 64], [0, 0, 0, 2**-8], [0, 0, 0.125, 0], [0, 0, 0, 1]]
    matrices = call("modelview", np.array(to_axis)), call("projection", np.array(to_row))
    return [*matrices, _size(12.25)]


_LEGACY = "gl gles1"
_SHADER_SIZES = call("shader_sizes", np.full(6, 14))
_REPLACING = [_size(16), *sprite.TEXTURED]
CHANGES = {
    "size": Change("gl glcore gles1", _size(4), _size(8)),
    "size-from-one": Change("gl glcore gles1", _size(1), _size(21)),
    "size-slightly": Change(_LEGACY, _size(4.125), _size(4.875), Setting.sprites),
    "size-fixed": Change("gles1", call("glPointSizex", 4 << 16), call("glPointSizex", 8 << 16)),
    "size-smooth": Change(_LEGACY, _size(10), _size(24), lambda _: [SMOOTH]),
    "size-sprite": Change(_LEGACY, _size(4), _size(8), Setting.sprites),
    "minimum": _bound(GL.POINT_SIZE_MIN, 0, 20),
    "maximum": _bound(GL.POINT_SIZE_MAX, 30, 5),
    "attenuation": Change(
        _LEGACY, attenuation(1, 0, 0), attenuation(4, 0, 0), lambda _: [_size(16)]
    ),
    "coefficients": Change(
        _LEGACY, attenuation(16, 0, 0), attenuation(4, 0, 0), lambda _: [_size(16)]
    ),
    "linear": Change(_LEGACY, attenuation(1, 2**-6, 0), attenuation(1, 3.5, 0), _along_the_axis),
    "quadratic": Change(_LEGACY, attenuation(1, 0, 2**-8), attenuation(1, 0, 1.6), _along_the_axis),
    "smooth": _switch(_LEGACY, GL.POINT_SMOOTH, lambda _: [_size(24)]),
    "sprite": _switch(_LEGACY, GL.POINT_SPRITE, lambda _: [*_REPLACING, sprite.REPLACE]),
    "replace": Change(
        _LEGACY,
        call("glTexEnvi", GL.POINT_SPRITE, GL.COORD_REPLACE, 0),
        sprite.REPLACE,
        lambda setting: [*_REPLACING, *setting.sprites()],
    ),
    "origin": Change(
        "gl glcore",
        sprite.origin(GL.UPPER_LEFT),
        sprite.origin(GL.LOWER_LEFT),
        lambda setting: [*sprite.showing_coordinates(setting), _SHADER_SIZES],
    ),
    "program-size": _switch("gl glcore", GL.PROGRAM_POINT_SIZE, _program_sizes),
    "program": Change(
        "gl", call("fixed_function"), call("program", "vertex", "sized", "color"), _program_sizes
    ),
    "shader-size": Change(
        "gl glcore gles2",
        call("shader_sizes", np.full(6, 4)),
        _SHADER_SIZES,
        lambda setting: [*setting.sprites(), *setting.sized_program()],
    ),
    "array-pointer": Change(
        "gles1", array.pointer(sizes=np.full(6, 4)), array.pointer(), lambda _: [array.ENABLE]
    ),
}
_MULTISAMPLED = {
    "multisample": _switch(
        "gl glcore gles1", GL.MULTISAMPLE, lambda setting: [*setting.plain_sprites()[0], _size(20)]
    ),
    "threshold": Change(
        "gl glcore gles1",
        parameter(GL.POINT_FADE_THRESHOLD_SIZE, 1),
        parameter(GL.POINT_FADE_THRESHOLD_SIZE, 20),
        lambda setting: [*setting.plain_sprites()[0], _size(10)],
    ),
}


def one_change(setting: Setting, change: Change) -> Iterator[Scene]:
    """There and back in one picture, then again with a read between. Nothing else is touched."""
    commands = [window(), *change.start(setting), positions(spots(6)), ORANGE]
    there, back = change.first, change.second
    commands += [there, draw(0), back, draw(1), there, draw(2), READ]
    yield setting.scene([*commands, back, draw(3), READ, there, draw(4), READ])


for _name, _change in (CHANGES | _MULTISAMPLED).items():
    AREA.case(
        f"change.{_name}",
        "sequence.change",
        {"up": _change, "down": _change._replace(first=_change.second, second=_change.first)},
        apis=_change.apis,
        quick="up" if _name in ("size", "shader-size") else False,
        multisampled=_name in _MULTISAMPLED,
    )(one_change)


@AREA.case("change.indexed", "sequence.change", apis="gl glcore gles1")
def between_indexed_draws(setting: Setting) -> Iterator[Scene]:
    commands = [window(), *setting.plain_points(), positions(spots(3)), ORANGE]
    for number, size in enumerate((4, 8, 4)):
        indices = (GL.UNSIGNED_SHORT, np.array([number]), "client")
        commands += [_size(size), call("glDrawElements", Primitive.POINTS, *indices)]
    yield setting.scene([*commands, READ])


@AREA.case("change.distance", "sequence.change", apis=_LEGACY)
def only_the_modelview_changes(setting: Setting) -> Iterator[Scene]:
    shear = np.array([[0, 0, -0.5, -1.24609375], [0, 0, 0, 2**-8], [0, 0, 0.125, 0], [0, 0, 0, 1]])
    commands = [call("projection", shear), attenuation(0, 0, 1), _size(24.25), ORANGE]
    commands += [positions([(0, 0, -1)])]
    for distance in (1, 4, 2):
        commands += [call("modelview", np.diag([1.0, 1, distance, 1])), draw()]
    yield setting.scene([*commands, READ])


@AREA.case("change.triangle-between", "sequence.change")
def size_outlasts_a_triangle(setting: Setting) -> Iterator[Scene]:
    """The rasterizer is set up for another primitive, and then for points again."""
    places = [*spots(2), (10, 60), (60, 60), (10, 110)]
    commands = [*points_of_size(setting, 12, places), draw(0), draw(2, 3, Primitive.TRIANGLES)]
    yield setting.scene([*commands, draw(1), READ])


@AREA.case("change.array-switch", "sequence.change", apis="gles1")
def array_switch(setting: Setting) -> Iterator[Scene]:
    commands = [window(), _size(6), array.pointer(), positions(spots(9)), ORANGE, draw(0)]
    commands += [array.ENABLE, draw(1), array.DISABLE, _size(6), draw(3), READ]
    yield setting.scene(commands)


_PLAIN = {name: CHANGES[name] for name in ("size", "minimum", "maximum", "attenuation", "smooth")}
_SAVED = _PLAIN | {name: CHANGES[name] for name in ("sprite", "replace")}
_SAVED["origin"] = CHANGES["origin"]._replace(
    start=lambda setting: [*_REPLACING, *setting.sprites(), sprite.REPLACE]
)
_SAVED["threshold"] = _MULTISAMPLED["threshold"]


def _switch_everything(setting: Setting) -> list[Command]:
    enables = [call("glEnable", name) for name in switches(setting)]
    if setting.limits.has("fixed_function"):
        return [call("glHint", GL.POINT_SMOOTH_HINT, GL.NICEST), *enables]
    return enables


def _point(number: int) -> list[Command]:
    return paths.immediate(spots(6), range(number, number + 1))


@AREA.case("change.immediate", "sequence.change", _PLAIN, apis="gl")
def between_blocks(setting: Setting, change: Change) -> Iterator[Scene]:
    """Drivers merge neighbouring blocks, and must not do so across a change."""
    commands = [window(), *change.start(setting), ORANGE]
    for number, value in enumerate((change.first, change.second) * 2):
        commands += [value, *_point(number)]
    yield setting.scene([*commands, READ])


@AREA.case("list", "sequence.lists", _SAVED, quick="size")
def compiled(setting: Setting, change: Change) -> Iterator[Scene]:
    """Compiling changes nothing; running does, and the change outlasts the list."""
    queries = query_everything(setting)
    commands = [window(), *change.start(setting), ORANGE, change.first]
    commands += [*paths.display_list(1, [change.second]), *queries, *_point(0)]
    commands += [call("glCallList", 1), *queries, *_point(1)]
    commands += paths.display_list(2, [change.first, *_point(2)], GL.COMPILE_AND_EXECUTE)
    commands += [*queries, READ, change.second, call("glCallList", 2), *_point(3)]
    yield setting.scene([*commands, READ])


@AREA.case("list.vertices", "sequence.lists")
def state_at_the_time_of_the_call(setting: Setting) -> Iterator[Scene]:
    inner = [*_point(0), _size(13), *_point(1), _size(2), GREEN, *_point(2)]
    commands = [window(), _size(3), *paths.display_list(1, inner)]
    for size in (7, 18):
        commands += [_size(size), ORANGE, call("glCallList", 1), READ]
    yield setting.scene(commands)


@AREA.case("list.entry-points", "sequence.lists")
def compiled_entry_points(setting: Setting) -> Iterator[Scene]:
    commands = []
    for number, entry_point in enumerate(DESKTOP_ENTRY_POINTS, 2):
        body = [set_through(entry_point, GL.POINT_SIZE_MIN, number)]
        if entry_point.endswith("v"):
            body += [set_through(entry_point, GL.POINT_DISTANCE_ATTENUATION, number, 7, 9)]
        commands += [*paths.display_list(1, body), *query_everything(setting)]
        commands += [call("glCallList", 1), *query_everything(setting)]
    yield setting.scene(commands)


@AREA.case("list.switches", "sequence.lists")
def compiled_switches(setting: Setting) -> Iterator[Scene]:
    body, queries = _switch_everything(setting), query_everything(setting)
    yield setting.scene([*paths.display_list(1, body), *queries, call("glCallList", 1), *queries])


@AREA.case("list.errors", "sequence.lists")
def errors_wait_for_the_call(setting: Setting) -> Iterator[Scene]:
    query = call("glGetFloatv", GL.POINT_SIZE)
    commands = [*paths.display_list(1, [_size(-1)]), call("glCallList", 1), query]
    begin, vertex, end = _point(0)
    commands += [*paths.display_list(2, [_size(9)]), window(), ORANGE]
    yield setting.scene([*commands, begin, call("glCallList", 2), vertex, end, query, READ])


def _push_and_pop(setting: Setting, change: Change, group: Attrib) -> Iterator[Scene]:
    for saved, passing in ((change.first, change.second), (change.second, change.first)):
        commands = [window(), *change.start(setting), ORANGE, saved]
        commands += [call("glPushAttrib", group), *_point(0), passing, *_point(1)]
        commands += [call("glPopAttrib"), *query_everything(setting), *_point(2)]
        yield setting.scene([*commands, READ])


@AREA.case("attrib.point-bit", "sequence.attrib", _SAVED, quick="size")
def point_bit(setting: Setting, change: Change) -> Iterator[Scene]:
    return _push_and_pop(setting, change, Attrib.POINT_BIT)


@AREA.case(
    "attrib.enable-bit", "sequence.attrib", {k: _SAVED[k] for k in ("size", "smooth", "sprite")}
)
def enable_bit(setting: Setting, change: Change) -> Iterator[Scene]:
    return _push_and_pop(setting, change, Attrib.ENABLE_BIT)


@AREA.case("attrib.other-bits", "sequence.attrib")
def other_bits(setting: Setting) -> Iterator[Scene]:
    yield from _push_and_pop(setting, CHANGES["size"], Attrib.LINE_BIT)
    hints = (call("glHint", GL.POINT_SMOOTH_HINT, hint) for hint in (GL.FASTEST, GL.NICEST))
    hint = Change("gl", next(hints), next(hints))
    for group in (Attrib.HINT_BIT, Attrib.POINT_BIT):
        yield from _push_and_pop(setting, hint, group)


@AREA.case("attrib.nested", "sequence.attrib")
def nested(setting: Setting) -> Iterator[Scene]:
    commands = [window(), ORANGE]
    for size in (3, 9.25, 300.5, 14):
        commands += [_size(size), call("glPushAttrib", Attrib.POINT_BIT)]
    for number in range(4):
        commands += [call("glPopAttrib"), call("glGetFloatv", GL.POINT_SIZE)]
        commands += _point(number) if number != 1 else []
    yield setting.scene([*commands, READ])


@AREA.case("contexts", "sequence.contexts", _PLAIN, quick="size", apis=_LEGACY)
@AREA.case("contexts", "sequence.contexts", {"size": CHANGES["size"]}, quick=True, apis="glcore")
def two_contexts(setting: Setting, change: Change) -> Iterator[Scene]:
    start = [window(), *change.start(setting), positions(spots(6)), ORANGE]
    queries = query_everything(setting)
    commands = [*start, change.second, draw(0), call("context", 1), *queries]
    commands += [*start, change.first, draw(1), call("context", 0), *queries, draw(2), READ]
    yield setting.scene([*commands, call("context", 1), *queries, draw(3), READ])


@AREA.case("contexts.queries", "sequence.contexts")
def nothing_is_shared(setting: Setting) -> Iterator[Scene]:
    commands = [*_switch_everything(setting), *(parameter(name, 7) for name in bounds(setting))]
    if setting.limits.has("sprite_origin"):
        commands.append(sprite.origin(GL.LOWER_LEFT))
    for number in (1, 0):
        commands += [call("context", number), *query_everything(setting)]
    yield setting.scene(commands)


def _with_program(stage: Stage, size: SizeSource) -> Command:
    return call("program", stage, size, "color")


def _uniform_size(setting: Setting) -> Sequence[Command]:
    return [*shader(setting, size="uniform").start, call("shader_size", 9.0, 0.0), _SHADER_SIZES]


_BETWEEN_PROGRAMS = {
    "uniform": (call("shader_size", 4.0, 0.0), call("shader_size", 21.0, 0.0)),
    "source": (_with_program("vertex", "literal"), _with_program("vertex", "sized")),
    "stage": (_with_program("vertex", "uniform"), _with_program("geometry", "sized")),
}


@AREA.case("change", "sequence.change", _BETWEEN_PROGRAMS, apis="gl glcore gles2")
def between_programs(setting: Setting, pair: tuple[Command, Command]) -> Iterator[Scene]:
    return one_change(setting, Change(setting.api, *pair, _uniform_size))


@AREA.case("change.after-triangles", "sequence.change", apis="gl glcore gles2")
def one_program_for_triangles_and_points(setting: Setting) -> Iterator[Scene]:
    """The variant that is compiled for triangles needs neither the size nor the coordinates."""
    commands = shader(setting, shows="point_coord").nine_points()
    sheet = draw(2, 3, Primitive.TRIANGLES)
    yield setting.scene([*commands, sheet, READ, draw(0, 9), READ, sheet, READ, draw(0, 9), READ])
