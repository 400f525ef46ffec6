"""Points and the rest of the pipeline: polygons, depth, stencil and occlusion queries."""

from collections.abc import Iterator, Sequence

import numpy as np

from glpoint.conformance.suite import layout, sprite
from glpoint.conformance.suite.case import Area, Setting
from glpoint.conformance.suite.layout import (
    GREEN,
    ORANGE,
    READ,
    SMOOTH,
    draw,
    points_of_size,
    spots,
)
from glpoint.reference.commands import Command, Scene, call
from glpoint.reference.enums import GL, Primitive

AREA = Area("interactions")

TWO_TRIANGLES = [spots(9)[corner] for corner in (0, 1, 3, 8, 5, 7)]  # one faces each way
POINT_MODE = call("glPolygonMode", GL.FRONT_AND_BACK, GL.POINT)
_DEPTH = call("glEnable", GL.DEPTH_TEST)


def triangles(first: int = 0, count: int = 3) -> Command:
    return draw(first, count, Primitive.TRIANGLES)


def sheet(z: float) -> list[tuple[float, float, float]]:
    """A triangle over the whole picture."""
    return [(-8, -8, z), (280, -8, z), (-8, 280, z)]


_CORNERS = {"plain": [], "culled": [call("glEnable", GL.CULL_FACE)]}
_LEGACY_CORNERS = {
    "smooth": [SMOOTH],
    "sprite": [call("glEnable", GL.POINT_SPRITE)],
    "attenuated": [layout.attenuation(4, 0, 0)],
}


@AREA.case("polygon-mode", "interactions.polygon-mode", _CORNERS, quick="plain")
@AREA.case("polygon-mode", "interactions.polygon-mode", _LEGACY_CORNERS, apis="gl")
def corners_as_points(setting: Setting, before: list[Command]) -> Iterator[Scene]:
    commands = [*points_of_size(setting, 1, TWO_TRIANGLES), POINT_MODE, *before]
    for size in (2.0, 6.0, 18.0):
        commands += [call("glPointSize", size), ORANGE, triangles(0, 6), READ]
    yield setting.scene(commands)


@AREA.case("polygon-mode.shader-size", "interactions.polygon-mode")
def corners_with_shader_sizes(setting: Setting) -> Iterator[Scene]:
    commands = [*points_of_size(setting, 5, TWO_TRIANGLES), *setting.sized_program(), POINT_MODE]
    sizes = call("shader_sizes", np.array([1, 8, 15, 22, 3, 12]))
    yield setting.scene([*commands, sizes, triangles(0, 6), READ])


def _enable(name: GL, *commands: Command) -> list[Command]:
    return [*commands, call("glEnable", name)]


_CULLING = {
    f"cull-{face.name.lower().replace('_', '-')}": _enable(GL.CULL_FACE, call("glCullFace", face))
    for face in (GL.FRONT, GL.BACK, GL.FRONT_AND_BACK)
}
_DESKTOP_STATE = {
    "line-mode": [call("glPolygonMode", GL.FRONT_AND_BACK, GL.LINE)],
    "point-mode": [POINT_MODE],
    "polygon-smooth": _enable(GL.POLYGON_SMOOTH),
}
_LINE_STATE = {"line-state": _enable(GL.LINE_SMOOTH, call("line_width", 5))}
_STIPPLE = {"stipple": _enable(GL.POLYGON_STIPPLE, call("stipple"))}


@AREA.case("unaffected", "interactions.other-state", _CULLING, quick="cull-front-and-back")
@AREA.case("unaffected", "interactions.other-state", _DESKTOP_STATE, apis="gl glcore")
@AREA.case("unaffected", "interactions.other-state", _LINE_STATE, apis="gl gles1")
@AREA.case("unaffected", "interactions.other-state", _STIPPLE, apis="gl")
def state_of_other_primitives(setting: Setting, state: list[Command]) -> Iterator[Scene]:
    commands = list(state)
    for size in (1, 9, 24):
        commands += [*points_of_size(setting, size, spots(2)), draw(0, 2), READ]
    yield setting.scene(commands)


@AREA.case("unaffected", "interactions.other-state", layout.SMOOTH_OR_SPRITE, apis="gl gles1")
def points_made_of_triangles(setting: Setting, kind: list[Command]) -> Iterator[Scene]:
    state = [*kind, *_CULLING["cull-front-and-back"]]
    if setting.api == "gl":
        state += [*_STIPPLE["stipple"], *_DESKTOP_STATE["line-mode"]]
    commands = points_of_size(setting, layout.small_if_smooth(15, kind), spots(2))
    yield setting.scene([*state, *commands, draw(0, 2), READ])


@AREA.case("unaffected.polygon-offset", "interactions.other-state")
def polygon_offset(setting: Setting) -> Iterator[Scene]:
    """An offset would push the second point behind the first."""
    places = [(x, y, z) for z in (0, 0.001) for x, y in spots(1)]
    modes = [GL.POLYGON_OFFSET_FILL]
    if setting.limits.has("desktop"):
        modes.append(GL.POLYGON_OFFSET_POINT)
    commands = [
        *points_of_size(setting, 15, places),
        _DEPTH,
        draw(0),
        call("polygon_offset", 30000),
    ]
    yield setting.scene(
        [*commands, *(call("glEnable", mode) for mode in modes), GREEN, draw(1), READ]
    )


_POINT_STATE = {
    "replacement": [call("glEnable", GL.POINT_SPRITE), *sprite.TEXTURED, sprite.REPLACE],
    "smooth": [SMOOTH],
}


@AREA.case("triangle", "interactions.other-primitives", _POINT_STATE, quick="replacement")
def triangles_are_left_alone(setting: Setting, state: list[Command]) -> Iterator[Scene]:
    """Before and after a point, which makes the driver take its point state up."""
    commands = [
        *points_of_size(setting, 1, TWO_TRIANGLES),
        *state,
        call("glPointSize", 20.0),
        ORANGE,
    ]
    yield setting.scene([*commands, triangles(), READ, draw(), triangles(3), READ])


@AREA.case("depth", "interactions.depth-stencil", quick=True, both_framebuffers=True)
@AREA.case("depth", "interactions.depth-stencil", layout.SMOOTH_OR_SPRITE, apis="gl gles1")
def depth(setting: Setting, before: Sequence[Command] = ()) -> Iterator[Scene]:
    """A sheet just behind shows all around the points; one just in front covers them."""
    places = [(x, y, 0.25) for x, y in spots(3)] + sheet(0.248) + sheet(0.252)
    commands = [*before, _DEPTH]
    for size in sorted({layout.small_if_smooth(size, before) for size in (6, 27)}):
        commands += [*points_of_size(setting, size, places)]
        for covering in (triangles(3), triangles(6)):
            commands += [ORANGE, draw(0, 3), GREEN, covering, READ]
        commands += [GREEN, triangles(6), ORANGE, draw(0, 3), READ]
    yield setting.scene(commands)


@AREA.case("stencil", "interactions.depth-stencil", both_framebuffers=True)
def stencil(setting: Setting) -> Iterator[Scene]:
    """Points mark the stencil for a sheet; then a triangle marks it for points."""
    places = [(x, y, 0) for x, y in spots(3)] + sheet(0) + [(0, 21, 0), (127, 21, 0), (64, 90, 0)]
    mark = call("stencil", GL.ALWAYS, 5, GL.REPLACE)
    commands = [*points_of_size(setting, 21, places), call("glEnable", GL.STENCIL_TEST)]
    for function in (GL.EQUAL, GL.NOTEQUAL):
        test = call("stencil", function, 5, GL.KEEP)
        commands += [mark, ORANGE, draw(0, 3), test, GREEN, triangles(3), READ]
        commands += [mark, GREEN, triangles(6), test, ORANGE, draw(0, 3), READ]
    yield setting.scene(commands)


def counted(*commands: Command) -> list[Command]:
    return [call("begin_count"), *commands, call("end_count")]


@AREA.case("occlusion", "interactions.occlusion", quick=True)
def occlusion(setting: Setting) -> Iterator[Scene]:
    places = [(x, y, 0) for x, y in spots(3)] + [(64.25, 100.25, 3)]
    commands = []
    for size in (1, 4, 23):
        commands += points_of_size(setting, size, places)
        commands += [*counted(draw(0)), *counted(draw(1, 2)), *counted(draw(3)), READ]
    # Only a corner of the point, far from its centre, is left to count.
    commands += [call("glScissor", 30, 0, 50, 12), call("glEnable", GL.SCISSOR_TEST)]
    yield setting.scene([*commands, *counted(draw(0)), READ])
