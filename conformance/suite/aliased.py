"""Points that are neither smooth nor sprites: whole squares."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from glpoint.conformance.suite import layout, paths
from glpoint.conformance.suite.adapt import as_fixed
from glpoint.conformance.suite.case import Area, Setting
from glpoint.conformance.suite.layout import READ, SIZE_BANDS, draw, positions, sweep, window
from glpoint.reference.commands import Scene, call
from glpoint.reference.enums import GL

AREA = Area("aliased")

_PARITIES = {"odd": (1, 3, 5, 9, 17), "even": (2, 4, 6, 10, 18)}


@AREA.case("sizes", "aliased.width", SIZE_BANDS, quick="1-16", plot="aliased")
def whole_sizes(setting: Setting, band: tuple[int, int]) -> Iterator[Scene]:
    return sweep(setting, layout.whole_sizes(band, setting))


@AREA.case("sizes.257-up", "aliased.width")
def very_large(setting: Setting) -> Iterator[Scene]:
    largest = int(setting.largest)
    return layout.corner_sweep(setting, np.arange(max(1, min(257, largest - 7)), largest + 3.0))


@AREA.case("sizes.fixed", "aliased.width", apis="gles1")
def fixed_sizes(setting: Setting) -> Iterator[Scene]:
    sizes = [*range(1, 65), 100, 2.25, 2.75, 9.375, 9.625]
    for scene in sweep(setting, sizes):
        yield replace(scene, commands=tuple(map(as_fixed, scene.commands)))


_FRACTIONS = {"down": (0.125, 0.25, 0.4, 0.49), "up": (0.51, 0.6, 0.75, 0.875), "half": (0.5,)}


@AREA.case("round", "aliased.width", _FRACTIONS, both_framebuffers=True, plot="aliased")
def fractions(setting: Setting, fractions: tuple[float, ...]) -> Iterator[Scene]:
    small = [whole + part for whole in range(1, 17) for part in fractions]
    large = [whole + part for whole in (*range(17, 65), 100, 127) for part in fractions[1:3]]
    yield from sweep(setting, small, layout.SCATTERED)
    yield from sweep(setting, large or [32.5, 63.5])


@AREA.case("round.large", "aliased.width", both_framebuffers=True)
def large_fractions(setting: Setting) -> Iterator[Scene]:
    return sweep(setting, (70.625, 85.375, 110.625, 140.375, 180.625, 230.625))


@AREA.case("round.paths", "aliased.width")
def fractions_on_any_path(setting: Setting) -> Iterator[Scene]:
    return paths.through(setting, paths.every_path(setting), (2.75, 6.25))


@AREA.case("below-half", "aliased.at-least-one", quick=True)
def below_half(setting: Setting) -> Iterator[Scene]:
    return sweep(setting, (0.001, 0.1, 0.25, 0.49, 0.5, 0.51, 0.9), layout.SCATTERED)


@AREA.case("maximum", "aliased.maximum", quick=True, both_framebuffers=True, plot="aliased")
def maximum(setting: Setting) -> Iterator[Scene]:
    sizes = setting.limits.aliased_sizes
    largest = sizes.most_max if sizes.least_max == sizes.most_max else setting.largest
    return layout.size_sweep(setting, layout.around_maximum(largest))


@AREA.case("subpixel", "aliased.centre", _PARITIES, both_framebuffers=True)
def subpixel(setting: Setting, sizes: tuple[int, ...]) -> Iterator[Scene]:
    return sweep(setting, sizes, layout.subpixel_grid(16))


@AREA.case("boundary", "aliased.centre", _PARITIES, quick="even", both_framebuffers=True)
def either_side_of_a_boundary(setting: Setting, sizes: tuple[int, ...]) -> Iterator[Scene]:
    """As close as the driver's own precision lets the side be told, in small frames."""
    boundary = 0.0 if sizes[0] % 2 else 0.5
    near = max(setting.limits.subpixel * 1.5, 1 / 32)
    sides = [(boundary + sign * gap) % 1 for gap in (near, 2 * near) for sign in (-1, 1)]
    return sweep(setting, sizes[:4], [(x, y) for x in sides for y in sides])


@AREA.case("boundary.large", "aliased.centre")
def large_near_boundaries(setting: Setting) -> Iterator[Scene]:
    offsets = [(x, (x + 0.5) % 1) for x in (0.09375, 0.40625, 0.59375, 0.90625)]
    return sweep(setting, (*range(7, 41), 63, 64, 99, 100), offsets)


@AREA.case("boundary.very-large", "aliased.centre")
def very_large_near_boundaries(setting: Setting) -> Iterator[Scene]:
    offsets = [(0.09375, 0.90625), (0.90625, 0.09375), (0.40625, 0.59375), (0.59375, 0.40625)]
    yield from sweep(setting, (161,), offsets[:2])
    yield from sweep(setting, (160,), offsets[2:])


@AREA.case("frame", "aliased.centre", layout.OBLONG_FRAMES, both_framebuffers=True)
def oblong_frame(setting: Setting, frame: tuple[int, int]) -> Iterator[Scene]:
    return layout.in_oblong_frame(setting, frame)


@AREA.case("same-data.color", "aliased.same-data", quick=True)
def own_color(setting: Setting) -> Iterator[Scene]:
    colors = np.random.default_rng(3).integers(1, 255, (16, 4))
    colors[:5] = [
        (0, 0, 0, 0),
        (255, 255, 255, 255),
        (255, 0, 0, 0),
        (0, 255, 0, 1),
        (0, 0, 0, 255),
    ]
    commands = [window(), positions(layout.spots(16, 32))]
    yield setting.scene([*commands, *layout.in_colors(colors, (1.0, 8.0, 27.0))])


@AREA.case("same-data.texture", "aliased.same-data")
def own_texture_coordinates(setting: Setting) -> Iterator[Scene]:
    """Replacement is on, and must do nothing while sprites are off."""
    start = [call("gradient"), call("glEnable", GL.TEXTURE_2D), call("texcoord", 0.3, 0.7)]
    if setting.limits.has("sprite_switch"):
        start += [call("glTexEnvi", GL.POINT_SPRITE, GL.COORD_REPLACE, 1)]
    return sweep(setting, (1, 6, 21), before=start)


@AREA.case("same-data.depth", "aliased.same-data")
def own_depth(setting: Setting) -> Iterator[Scene]:
    """A second point just behind is hidden everywhere, and one just in front nowhere."""
    places = [(x, y, z) for z in (0.25, 0.249, 0.251) for x, y in layout.spots(2)]
    commands = [*layout.points_of_size(setting, 25, places), call("glEnable", GL.DEPTH_TEST)]
    yield setting.scene([*commands, draw(0, 2), layout.GREEN, draw(2), draw(5), READ])


@AREA.case("path", "aliased.any-path", paths.ARRAY_PATHS, quick="short-indices")
@AREA.case("path", "aliased.any-path", paths.LEGACY_PATHS | paths.INT_PATHS, apis="gl")
def any_path(setting: Setting, path: paths.Path) -> Iterator[Scene]:
    return paths.through(setting, [path], (1.0, 6.0, 23.0))


@AREA.case("path.long", "aliased.any-path")
def long_draws(setting: Setting) -> Iterator[Scene]:
    return paths.long_draws(setting)


@AREA.case("exact-color", "aliased.exact-color", quick=True)
def every_byte_arrives(setting: Setting) -> Iterator[Scene]:
    """Each of the 256 values in each channel, from the colour array and as the current colour."""
    colors = (np.arange(256)[:, None] * (1, 3, 5, 7) + (0, 64, 128, 192)) % 256
    places = np.indices((16, 16)).reshape(2, -1).T * 8 + (4 + layout.CLEAR_X, 4 + layout.CLEAR_Y)
    commands = [*layout.points_of_size(setting, 2, places), call("colors", colors)]
    commands += [draw(0, 256), READ]
    for number, color in enumerate(colors.tolist()):
        commands += [call("color", *color), draw(number)]
    yield setting.scene([*commands, READ])
