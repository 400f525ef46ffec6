"""Initial values, queries in every type, and the implementation's limits."""

from collections.abc import Iterator
from typing import Literal, get_args

from glpoint.conformance.suite.case import Area, Setting
from glpoint.conformance.suite.layout import ORANGE, READ, draw, parameter, positions, spots, window
from glpoint.reference.commands import Command, Scene, call
from glpoint.reference.enums import GL
from glpoint.reference.features import FeatureName

AREA = Area("state", fresh=True)

EntryPoint = Literal["f", "fv", "i", "iv", "x", "xv"]  # the variants of glPointParameter
DESKTOP_ENTRY_POINTS: tuple[EntryPoint, ...] = ("f", "fv", "i", "iv")
BOUNDS = (GL.POINT_SIZE_MIN, GL.POINT_SIZE_MAX, GL.POINT_FADE_THRESHOLD_SIZE)
_QUERY_APIS = {
    "float": ("glGetFloatv", "gl glcore gles1 gles2"),
    "double": ("glGetDoublev", "gl glcore"),
    "integer": ("glGetIntegerv", "gl glcore gles1 gles2"),
    "integer64": ("glGetInteger64v", "gl glcore gles2"),
    "boolean": ("glGetBooleanv", "gl glcore gles1 gles2"),
    "fixed": ("glGetFixedv", "gles1"),
}


def bounds(setting: Setting) -> tuple[GL, ...]:
    """The one-number point parameters that the context has."""
    if not setting.limits.has("point_parameters"):
        return ()
    return BOUNDS if setting.limits.has("fixed_function") else BOUNDS[2:]


def switches(setting: Setting) -> list[GL]:
    needs: dict[GL, FeatureName] = {
        GL.POINT_SMOOTH: "fixed_function",
        GL.POINT_SPRITE: "sprite_switch",
        GL.PROGRAM_POINT_SIZE: "program_size_switch",
    }
    return [name for name, feature in needs.items() if setting.limits.has(feature)]


def point_state(setting: Setting) -> list[GL]:
    has = setting.limits.has
    names = [GL.POINT_SIZE] if has("point_size") else []
    names += [*bounds(setting), *switches(setting)]
    if len(bounds(setting)) > 1:
        names.append(GL.POINT_DISTANCE_ATTENUATION)
    if has("fixed_function"):
        names.append(GL.POINT_SMOOTH_HINT)
    if has("sprite_origin"):
        names.append(GL.POINT_SPRITE_COORD_ORIGIN)
    return names


def query_everything(setting: Setting, query: str = "glGetFloatv") -> list[Command]:
    return [call(query, name) for name in point_state(setting)]


def _limits(setting: Setting) -> list[GL]:
    has = setting.limits.has
    present = {
        GL.SMOOTH_POINT_SIZE_RANGE: has("point_size"),
        GL.SMOOTH_POINT_SIZE_GRANULARITY: has("desktop"),
        GL.SUBPIXEL_BITS: True,
        GL.ALIASED_POINT_SIZE_RANGE: has("aliased_range"),
    }
    return [name for name, is_present in present.items() if is_present]


@AREA.case("initial.values", "state.initial", quick=True)
def initial_values(setting: Setting) -> Iterator[Scene]:
    queries = query_everything(setting) + [call("glIsEnabled", on) for on in switches(setting)]
    if setting.limits.has("sprite_switch"):
        replacement = call("glGetTexEnviv", GL.POINT_SPRITE, GL.COORD_REPLACE)
        queries.append(replacement)
        if setting.limits.has("multitexture"):
            queries += [call("glActiveTexture", GL.TEXTURE1), replacement]
    yield setting.scene(queries)


@AREA.case("initial.picture", "state.initial")
def initial_picture(setting: Setting) -> Iterator[Scene]:
    """The queries could be right while the rasterizer starts with something else."""
    start = [window(), *setting.plain_points(), positions(spots(2)), ORANGE]
    yield setting.scene([*start, draw(0), call("glPointSize", 24.0), ORANGE, draw(1), READ])


@AREA.case("limits", "state.limits", quick=True)
def limits_are_sound(setting: Setting) -> Iterator[Scene]:
    """The old and the new names of the smooth limits are the same numbers, so one query is both."""
    yield setting.scene(call("glGetFloatv", name) for name in _limits(setting))


@AREA.case("size-as-set", "state.query", quick=True)
def size_as_set(setting: Setting) -> Iterator[Scene]:
    largest = setting.largest
    sizes = [0.001, 0.25, 0.5, 1.5, 2.6, 7.03125, 16.0, largest + 0.75, min(largest * 40, 30000)]
    query = call("glGetFloatv", GL.POINT_SIZE)
    commands = [window(), *setting.plain_points(), positions([(-500, -500, 5)])]
    for mode in [None, *switches(setting)[:2]]:
        commands += [call("glEnable", mode)] if mode else []
        for size in sizes:
            commands += [call("glPointSize", size), query, draw(), query]
    for name in bounds(setting):
        commands += [call("glPointSize", 20.0), parameter(name, 5), query]
    yield setting.scene(commands)


@AREA.case("size-as-set.fixed", "state.query", apis="gles1")
def fixed_size_as_set(setting: Setting) -> Iterator[Scene]:
    commands = []
    for size in (1, 0x4000, 0x10000, 0x28001, 0x10FFFF, 0x12C8000, 0x7FFF0000):
        commands += [call("glPointSizex", size), call("glGetFixedv", GL.POINT_SIZE)]
        commands += [call("glGetFloatv", GL.POINT_SIZE)]
    yield setting.scene(commands)


def set_through(entry_point: EntryPoint, name: GL, *values: float) -> Command:
    """One point parameter, through the given variant of glPointParameter."""
    scale = 65536 if entry_point.startswith("x") else 1
    given = tuple(v if entry_point.startswith("f") else int(v * scale) for v in map(float, values))
    return call(f"glPointParameter{entry_point}", name, given if "v" in entry_point else given[0])


def entry_points(kind: Literal["f", "i", "x"]) -> dict[str, EntryPoint]:
    """The scalar and the vector variant of one type, as the rows of a case."""
    return {variant: variant for variant in get_args(EntryPoint) if variant.startswith(kind)}


@AREA.case("parameters", "state.query", entry_points("f"))
@AREA.case("parameters", "state.query", entry_points("i"), apis="gl glcore")
@AREA.case("parameters", "state.query", entry_points("x"), apis="gles1")
def parameters_as_set(setting: Setting, entry_point: EntryPoint) -> Iterator[Scene]:
    """Everything is queried after each call, so that a value stored in the wrong place shows."""
    setting.limits.require("point_parameters")
    changes = [
        set_through(entry_point, name, value)
        for number, name in enumerate(bounds(setting))
        for value in (0, 3000.5, 0.25, 7.5 + number)
    ]
    if entry_point.endswith("v") and setting.limits.has("fixed_function"):
        for coefficients in ((2.5, 3.25, 4.75), (0, 1, 300)):
            changes += [set_through(entry_point, GL.POINT_DISTANCE_ATTENUATION, *coefficients)]
    if setting.limits.has("sprite_origin"):
        for origin in (GL.LOWER_LEFT, GL.UPPER_LEFT):
            changes += [set_through(entry_point, GL.POINT_SPRITE_COORD_ORIGIN, origin)]
    yield setting.scene(each for change in changes for each in (change, *query_everything(setting)))


@AREA.case("switches", "state.query")
def switches_as_set(setting: Setting) -> Iterator[Scene]:
    queries = [call("glIsEnabled", name) for name in switches(setting)]
    changes = [call(verb, name) for name in switches(setting) for verb in ("glEnable", "glDisable")]
    if setting.limits.has("fixed_function"):
        queries += [call("glGetIntegerv", GL.POINT_SMOOTH_HINT)]
        hints = (GL.NICEST, GL.FASTEST, GL.DONT_CARE)
        changes += [call("glHint", GL.POINT_SMOOTH_HINT, hint) for hint in hints]
    if setting.limits.has("sprite_switch") and setting.limits.has("multitexture"):
        queries += [call("glGetTexEnviv", GL.POINT_SPRITE, GL.COORD_REPLACE)]
        for on in (1, 0):
            for unit in (GL.TEXTURE1, GL.TEXTURE0):
                changes += [call("glActiveTexture", unit)]
                changes += [call("glTexEnvi", GL.POINT_SPRITE, GL.COORD_REPLACE, on)]
    yield setting.scene(each for change in changes for each in (change, *queries))


def in_another_type(setting: Setting, query: str) -> Iterator[Scene]:
    everything = query_everything(setting, query)
    if query == "glGetFixedv":  # constants convert in a way of their own
        everything.remove(call(query, GL.POINT_SMOOTH_HINT))
    commands = everything + [call(query, name) for name in _limits(setting)]
    sizes = (0.25, 0.75, 2.4, 2.6, 7.0, 300.7, 20000.25) if setting.limits.has("point_size") else ()
    for value in sizes:
        commands += [call("glPointSize", value)]
        commands += [parameter(name, value + n) for n, name in enumerate(bounds(setting))]
        if len(bounds(setting)) > 1:
            commands += [parameter(GL.POINT_DISTANCE_ATTENUATION, value, 0, value + 1)]
        commands += everything
    commands += [call("glEnable", name) for name in switches(setting)]
    yield setting.scene(commands + everything)


@AREA.case("get.fixed.constant", "state.conversion", apis="gles1")
def constants_are_not_scaled(setting: Setting) -> Iterator[Scene]:
    yield setting.scene([call("glGetFixedv", GL.POINT_SMOOTH_HINT)])


def saturated(setting: Setting, query: str) -> Iterator[Scene]:
    size = 40000.0 if query == "glGetFixedv" else 3e9
    yield setting.scene([call("glPointSize", size), call(query, GL.POINT_SIZE)])


for _type, (_query, _apis) in _QUERY_APIS.items():
    AREA.case("get", "state.conversion", {_type: _query}, apis=_apis, quick="integer")(
        in_another_type
    )
    if _type in ("integer", "fixed"):
        AREA.case(
            "saturate", "state.conversion", {_type: _query}, apis=_apis.removesuffix("gles2")
        )(saturated)
