"""Clip planes, the sides of the view volume, the scissor box and the viewport."""

from collections.abc import Iterator, Sequence

from glpoint.conformance.suite import layout
from glpoint.conformance.suite.case import SMALL_FRAME, Area, Setting
from glpoint.conformance.suite.layout import (
    READ,
    SMOOTH_OR_SPRITE,
    draw,
    points_of_size,
    small_if_smooth,
    spots,
)
from glpoint.reference.commands import Command, Scene, call
from glpoint.reference.enums import GL

AREA = Area("clipping")

_FAR_SIDE = SMALL_FRAME - 0.75


def _around_the_edge(outside: float) -> list[tuple[float, float]]:
    """One centre past each side and two corners, by so many pixels; inside if negative."""
    low, high = 0.25 - outside, _FAR_SIDE + outside
    return [(low, 64.25), (high, 40.25), (64.25, low), (88.25, high), (low, low), (high, high)]


@AREA.case("near-far", "clipping.planes", quick=True)
@AREA.case("near-far", "clipping.planes", SMOOTH_OR_SPRITE, apis="gl gles1")
def near_and_far(setting: Setting, before: Sequence[Command] = ()) -> Iterator[Scene]:
    depths = (-8, -1.01, -0.99, 0, 0.99, 1.01, 8)
    places = [(x, y, z, 1) for (x, y), z in zip(spots(7), depths, strict=True)]
    places += [(-105.25, -105.25, 0, -1)]  # behind the eye
    for size in (1, small_if_smooth(15, before)):
        yield setting.scene([*before, *points_of_size(setting, size, places), draw(0, 8), READ])


@AREA.case("user-plane", "clipping.planes", apis="gl glcore gles1")
@AREA.case("user-plane", "clipping.planes", SMOOTH_OR_SPRITE, apis="gl gles1")
def user_plane(setting: Setting, before: Sequence[Command] = ()) -> Iterator[Scene]:
    """The plane passes through every square, and cuts none."""
    places = [(64.25 + gap, 12.25 + 20 * n) for n, gap in enumerate((-5, -1, 0, 1, 5))]
    for sign in (1.0, -1.0):
        plane = [call("clip_plane", sign, 0.0, 0.0, -64.0 * sign), call("glEnable", GL.CLIP_PLANE0)]
        commands = [*before, *points_of_size(setting, small_if_smooth(15, before), places), *plane]
        yield setting.scene([*commands, draw(0, 5), READ])


@AREA.case("depth-clamp", "clipping.depth-clamp", quick=True)
@AREA.case("depth-clamp", "clipping.depth-clamp", SMOOTH_OR_SPRITE, apis="gl")
def depth_clamp(setting: Setting, before: Sequence[Command] = ()) -> Iterator[Scene]:
    """Switched on and off again; then each point meets one at middle depth."""
    depths = (-8, -1.01, 0.5, 1.01, 8)
    places = [(x, y, z) for (x, y), z in zip(spots(5), depths, strict=True)]
    places += [(x + 2, y + 2, 0) for x, y in spots(5)]
    on, off = call("glEnable", GL.DEPTH_CLAMP), call("glDisable", GL.DEPTH_CLAMP)
    commands = [*before, *points_of_size(setting, small_if_smooth(15, before), places)]
    commands += [on, draw(0, 5), READ, off, draw(0, 5), READ, on, call("glEnable", GL.DEPTH_TEST)]
    opaque_green = call("color", 70, 230, 110, 255)
    yield setting.scene([*commands, draw(5, 5), opaque_green, draw(0, 5), READ])


@AREA.case("depth-clamp.user-plane", "clipping.depth-clamp")
def depth_clamp_lifts_no_other_plane(setting: Setting) -> Iterator[Scene]:
    places = [(x, y, z) for (x, y), z in zip(spots(6), (0, 8, -8) * 2, strict=True)]
    commands = [*points_of_size(setting, 15, places), call("glEnable", GL.DEPTH_CLAMP)]
    commands += [call("clip_plane", 0.0, 1.0, 0.0, -42.0), call("glEnable", GL.CLIP_PLANE0)]
    yield setting.scene([*commands, draw(0, 6), READ])


@AREA.case("centre-inside", "clipping.sides", both_framebuffers=True)
@AREA.case("centre-inside", "clipping.sides", SMOOTH_OR_SPRITE, apis="gl gles1")
def centre_inside(setting: Setting, before: Sequence[Command] = ()) -> Iterator[Scene]:
    for outside in (0, -3):
        commands = points_of_size(setting, small_if_smooth(15, before), _around_the_edge(outside))
        yield setting.scene([*before, *commands, draw(0, 6), READ])


@AREA.case("centre-outside", "clipping.sides", quick=True, both_framebuffers=True)
@AREA.case("centre-outside", "clipping.sides", SMOOTH_OR_SPRITE, apis="gl gles1")
def centre_outside(setting: Setting, before: Sequence[Command] = ()) -> Iterator[Scene]:
    for outside in (1, 5):
        commands = points_of_size(setting, small_if_smooth(15, before), _around_the_edge(outside))
        yield setting.scene([*before, *commands, draw(0, 6), READ])


@AREA.case("centre-outside.far", "clipping.sides")
def centre_far_outside(setting: Setting) -> Iterator[Scene]:
    """Past a narrow guard band."""
    commands = points_of_size(setting, 60, _around_the_edge(24)[:4])
    yield setting.scene([*commands, draw(0, 4), READ])


_KINDS: dict[str, list[Command]] = {"square": []}


@AREA.case("scissor", "clipping.scissor", _KINDS, quick=True, both_framebuffers=True)
@AREA.case("scissor", "clipping.scissor", {"smooth": [layout.SMOOTH]}, apis="gl gles1")
def scissor(setting: Setting, before: list[Command]) -> Iterator[Scene]:
    """The box holds some centres and not others."""
    commands = [*points_of_size(setting, 25, spots(9)), *before]
    for box in ((18, 25, 83, 84), (30, 15, 80, 45), (62, 64, 1, 1), (60, 60, 0, 0)):
        commands += [call("glScissor", *box), call("glEnable", GL.SCISSOR_TEST), draw(0, 9), READ]
    yield setting.scene(commands)


@AREA.case("viewport", "clipping.viewport", quick=True, both_framebuffers=True)
def viewport(setting: Setting) -> Iterator[Scene]:
    for x, y, width, height in ((24, 40, 64, 64), (7, 3, 100, 50), (-64, -32, 256, 256)):
        wanted = [(40.25, 51.25), (70.25, 80.25)]
        if height == 50:
            wanted = [(40.25, 43.25), (70.25, 30.25)]
        places = [
            ((u - x) * SMALL_FRAME / width, (v - y) * SMALL_FRAME / height) for u, v in wanted
        ]
        moved = call("glViewport", x, y, width, height)
        yield setting.scene([*points_of_size(setting, 11, places), moved, draw(0, 2), READ])


@AREA.case("viewport.edge", "clipping.viewport")
def viewport_edge(setting: Setting) -> Iterator[Scene]:
    """What falls past the viewport is undefined, but what falls inside is not."""
    places = [(4.5, 64.5), (122.5, 20.5), (64.5, 2.5), (40.5, 126.5)]
    moved = call("glViewport", 32, 24, 64, 64)
    yield setting.scene([*points_of_size(setting, 11, places), moved, draw(0, 4), READ])
