"""Point sprites, which is every point of the core profile and of ES 2 and later."""

from collections.abc import Iterator

import numpy as np

from glpoint.conformance.suite import layout, paths
from glpoint.conformance.suite.case import Area, Setting
from glpoint.conformance.suite.layout import (
    ORANGE,
    READ,
    SCATTERED,
    SIZE_BANDS,
    SMOOTH,
    draw,
    positions,
    sprite_sweep,
    sweep,
)
from glpoint.conformance.suite.state import EntryPoint, set_through
from glpoint.reference.commands import Command, Scene, call
from glpoint.reference.enums import GL
from glpoint.reference.program import Stage

AREA = Area("sprite")

REPLACE = call("glTexEnvi", GL.POINT_SPRITE, GL.COORD_REPLACE, 1)
TEXTURED = [call("gradient"), call("glEnable", GL.TEXTURE_2D), call("texcoord", 0.3, 0.7)]
_SHOWN = (1, 2, 4.5, 16, 31)


def origin(where: GL, entry_point: EntryPoint = "i") -> Command:
    return set_through(entry_point, GL.POINT_SPRITE_COORD_ORIGIN, where)


@AREA.case("sizes", "sprite.square", SIZE_BANDS, quick="1-16", plot="sprite")
def whole_sizes(setting: Setting, band: tuple[int, int]) -> Iterator[Scene]:
    return sprite_sweep(setting, layout.whole_sizes(band, setting))


@AREA.case("subpixel", "sprite.square", both_framebuffers=True)
def subpixel(setting: Setting) -> Iterator[Scene]:
    return sprite_sweep(setting, (1, 1.5, 2, 2.5, 3.25, 4.75, 7.5), layout.subpixel_grid(16))


@AREA.case("fractions", "sprite.square", plot="sprite")
def fractions(setting: Setting) -> Iterator[Scene]:
    sizes = [whole + part for whole in (*range(1, 34), 47, 63) for part in (0.25, 0.5, 0.75)]
    offsets = [(0.0625 + n / 4, 0.9375 - n / 8) for n in range(4)]
    return sprite_sweep(setting, sizes, offsets, color=layout.GREEN)


@AREA.case("fractions.large", "sprite.square")
def large_fractions(setting: Setting) -> Iterator[Scene]:
    """Each size has edges a sixteenth of a pixel from pixel centres, at one of the offsets."""
    return sprite_sweep(setting, (80.125, 150.625), ((0.5, 0.5), (0.125, 0.125)))


@AREA.case("frame.wide", "sprite.square", apis="glcore gles2", both_framebuffers=True)
def oblong_frame(setting: Setting) -> Iterator[Scene]:
    return layout.in_oblong_frame(setting, layout.OBLONG_FRAMES["wide"])


@AREA.case("colors", "sprite.square", apis="gl gles1")
def own_color(setting: Setting) -> Iterator[Scene]:
    colors = call("colors", np.random.default_rng(4).integers(20, 235, (9, 4)))
    commands = [*setting.sprites(), *layout.points_of_size(setting, 12, layout.spots(9)), colors]
    yield setting.scene([*commands, draw(0, 9), READ])


@AREA.case("paths.long", "sprite.square", apis="glcore gles2")
def long_draws(setting: Setting) -> Iterator[Scene]:
    return paths.long_draws(setting)


@AREA.case("paths", "sprite.square", apis="gl glcore gles1")
def any_path(setting: Setting) -> Iterator[Scene]:
    before = [*setting.plain_points(), *setting.sprites()]
    return paths.through(setting, paths.every_path(setting), (2.75, 19.0), before)


@AREA.case("range.minimum", "sprite.range", quick=True)
def below_minimum(setting: Setting) -> Iterator[Scene]:
    return sprite_sweep(setting, (0.001, 0.25, 0.5, 0.875), layout.subpixel_grid(4) + 0.125)


@AREA.case("range.maximum", "sprite.range", both_framebuffers=True, plot="sprite")
def maximum(setting: Setting) -> Iterator[Scene]:
    """One a picture, since the core profile may be read as allowing wider ones."""
    for size in layout.around_maximum(setting.largest)[1:4]:
        yield from layout.size_sweep(setting, np.array([size]), *setting.plain_sprites())


@AREA.case("not-smooth", "sprite.not-smooth", quick=True)
def smoothing_is_ignored(setting: Setting) -> Iterator[Scene]:
    return sprite_sweep(setting, (1, 4, 9, 24), SCATTERED, [SMOOTH])


def on_unit(number: int, *commands: Command) -> list[Command]:
    return [call("glActiveTexture", GL(GL.TEXTURE0 + number)), *commands]


_UNITS = {
    "unit0": [*TEXTURED, REPLACE],
    "unit1": on_unit(1, *TEXTURED, REPLACE),
    "off": TEXTURED,
    "only-unit0": [*TEXTURED, REPLACE, *on_unit(1, *TEXTURED)],
    "only-unit1": [*on_unit(1, REPLACE), *on_unit(0, *TEXTURED)],
}


@AREA.case("replace", "sprite.replace", _UNITS, quick="unit0", both_framebuffers=True)
def replacement(setting: Setting, before: list[Command]) -> Iterator[Scene]:
    return sprite_sweep(setting, _SHOWN, SCATTERED[:2], before)


_SEEN_IN_SHADER = {
    "fragment.unit0": ("fragment", 0, 0),
    "fragment.unit1": ("fragment", 1, 1),
    "vertex.unit0": ("vertex", 0, 0),
    "vertex.other-unit": ("vertex", 0, 1),
}


@AREA.case("replace.strq", "sprite.replace", _SEEN_IN_SHADER, apis="gl")
def all_four_coordinates(setting: Setting, row: tuple[Stage, int, int]) -> Iterator[Scene]:
    stage, replaced, shown = row
    before = [*on_unit(replaced, REPLACE), *on_unit(shown, call("texcoord", 0.3, 0.7))]
    before += [call("program", stage, "unsized", f"texcoord{shown}")]
    return sprite_sweep(setting, _SHOWN, SCATTERED[:2], before)


def showing_coordinates(setting: Setting) -> list[Command]:
    """In the way that the API has: a texture in ES 1, and gl_PointCoord elsewhere."""
    if setting.api == "gles1":
        return [*setting.sprites(), *TEXTURED, REPLACE]
    return [*setting.sprites(), *setting.sized_program(shows="point_coord")]


@AREA.case("point-coord", "sprite.point-coord", quick=True, both_framebuffers=True)
def point_coord(setting: Setting) -> Iterator[Scene]:
    return sweep(setting, (*_SHOWN, 64), SCATTERED[:2], showing_coordinates(setting), "shader")


@AREA.case("point-coord.geometry", "sprite.point-coord")
def point_coord_after_a_later_stage(setting: Setting) -> Iterator[Scene]:
    before = [*setting.sprites(), *setting.sized_program("geometry", "point_coord")]
    return sweep(setting, (4.5, 16), SCATTERED[:2], before, "shader")


@AREA.case("point-coord.clamped", "sprite.point-coord")
def coordinates_of_a_clamped_point(setting: Setting) -> Iterator[Scene]:
    sizes = np.array([0.25, min(setting.largest * 2, 16000)])
    return layout.size_sweep(setting, sizes, showing_coordinates(setting), "shader")


@AREA.case("point-coord.cut", "sprite.point-coord")
@AREA.case("replace.cut", "sprite.replace", apis="gles1")
def coordinates_of_a_cut_point(setting: Setting) -> Iterator[Scene]:
    """The part that is inside the picture keeps its own part of the range."""
    places = [(3.25, 64.25), (124.25, 40.25), (64.25, 3.25), (88.25, 124.25)]
    size = call("glPointSize", 24.0) if setting.api == "gles1" else call("shader_sizes", [24] * 4)
    commands = [layout.window(), *showing_coordinates(setting), size, positions(places)]
    yield setting.scene([*commands, ORANGE, draw(0, 4), READ])


@AREA.case("clip-w", "sprite.point-coord")
@AREA.case("clip-w.replace", "sprite.replace", apis="gles1")
def clip_w(setting: Setting) -> Iterator[Scene]:
    weights = (0.25, 0.5, 2, 3, 8, 40)
    places = [(x * w, y * w, 0, w) for (x, y), w in zip(layout.spots(6), weights, strict=True)]
    size = call("glPointSize", 16.0) if setting.api == "gles1" else call("shader_sizes", [16] * 6)
    commands = [layout.window(), *showing_coordinates(setting), size, positions(places)]
    yield setting.scene([*commands, ORANGE, draw(0, 6), READ])


@AREA.case("clip-w.replace", "sprite.replace", apis="gl")
def clip_w_with_a_texture(setting: Setting) -> Iterator[Scene]:
    places = [(x * w, y * w, 0, w) for (x, y), w in zip(layout.spots(3), (0.5, 2, 8), strict=True)]
    commands = [*layout.points_of_size(setting, 16, places), *setting.sprites(), *TEXTURED]
    yield setting.scene([*commands, REPLACE, draw(0, 3), READ])


_ORIGINS = {"lower-left": GL.LOWER_LEFT, "upper-left": GL.UPPER_LEFT}


@AREA.case("origin", "sprite.origin", _ORIGINS, quick="lower-left", both_framebuffers=True)
def origin_of_point_coord(setting: Setting, where: GL) -> Iterator[Scene]:
    entry_points: list[EntryPoint] = ["i", "f", "iv", "fv"]
    for entry_point in entry_points:
        before = [*showing_coordinates(setting), origin(GL.LOWER_LEFT), origin(where, entry_point)]
        if where == GL.LOWER_LEFT:
            del before[-2]
        yield from sweep(setting, (4.5, 16), SCATTERED[1:2], before, "shader")


@AREA.case("origin.texture", "sprite.origin", apis="gl", both_framebuffers=True)
def origin_of_replacement(setting: Setting) -> Iterator[Scene]:
    return sprite_sweep(setting, _SHOWN, SCATTERED[:2], [*TEXTURED, REPLACE, origin(GL.LOWER_LEFT)])
