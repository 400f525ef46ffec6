"""Antialiased points: discs, with coverage in alpha."""

from collections.abc import Iterator

import numpy as np

from glpoint.conformance.suite import layout, paths, sprite
from glpoint.conformance.suite.case import Area, Setting
from glpoint.conformance.suite.layout import SCATTERED, SIZE_BANDS, SMOOTH, sweep
from glpoint.reference.commands import Scene, call
from glpoint.reference.enums import GL
from glpoint.reference.program import Option, Stage

AREA = Area("smooth")

_CENTRED = ((0.5, 0.5), (0.0, 0.0))


@AREA.case("sizes", "smooth.disc", SIZE_BANDS, quick="1-16", plot="smooth")
def whole_sizes(setting: Setting, band: tuple[int, int]) -> Iterator[Scene]:
    return sweep(setting, layout.whole_sizes(band, setting), before=[SMOOTH])


@AREA.case("subpixel", "smooth.disc", both_framebuffers=True)
def subpixel(setting: Setting) -> Iterator[Scene]:
    return sweep(setting, (2, 3.5, 8, 16, 17.5, 24), layout.subpixel_grid(8), [SMOOTH])


_HINTS = {"fastest": GL.FASTEST, "nicest": GL.NICEST, "dont-care": GL.DONT_CARE}


@AREA.case("hint", "smooth.disc", _HINTS)
def with_hint(setting: Setting, hint: GL) -> Iterator[Scene]:
    before = [SMOOTH, call("glHint", GL.POINT_SMOOTH_HINT, hint)]
    return sweep(setting, (1, 4, 9.5, 24), SCATTERED, before)


@AREA.case("paths", "smooth.disc")
def any_path(setting: Setting) -> Iterator[Scene]:
    return paths.through(setting, paths.every_path(setting), (9.0, 24.0), [SMOOTH])


_STAGES = {"fragment": "fragment", "vertex": "vertex"}


@AREA.case("shader", "smooth.disc", _STAGES, apis="gl")
def with_a_shader(setting: Setting, stage: Stage) -> Iterator[Scene]:
    before = [SMOOTH, call("program", stage, "unsized", "color")]
    return sweep(setting, (3, 8, 17, 30), SCATTERED, before)


_BUILDS: dict[str, Option] = {"oldest": "oldest", "newest": "newest", "separate": "separate"}


@AREA.case("shader", "smooth.disc", _BUILDS, apis="gl")
def with_a_shader_built_otherwise(setting: Setting, option: Option) -> Iterator[Scene]:
    """A driver may smooth by adding to the fragment shader, on each path that compiles one."""
    before = [SMOOTH, call("program", "vertex", "unsized", "color", option)]
    return sweep(setting, (8, 17, 30), SCATTERED, before)


@AREA.case("textured", "smooth.disc")
def with_a_texture(setting: Setting) -> Iterator[Scene]:
    return sweep(setting, (8, 21), SCATTERED[:2], [SMOOTH, *sprite.TEXTURED])


@AREA.case("size-one", "smooth.supported-size", quick=True)
def size_one(setting: Setting) -> Iterator[Scene]:
    return sweep(setting, (1,), layout.subpixel_grid(8), [SMOOTH])


@AREA.case("range.minimum", "smooth.supported-size")
def at_and_below_minimum(setting: Setting) -> Iterator[Scene]:
    least = max(setting.limits.smooth_sizes.most_min, 2.0**-10)
    return sweep(setting, (least, least / 2, least / 50), (*_CENTRED, *SCATTERED), [SMOOTH])


@AREA.case("range.maximum", "smooth.supported-size", plot="smooth")
def at_and_past_maximum(setting: Setting) -> Iterator[Scene]:
    largest = setting.limits.smooth_sizes.least_max
    sizes = np.append(layout.around_maximum(largest), largest + 12)
    if largest > 1000:  # the corners of a disc's box are empty, so those would show nothing
        sizes = np.array([1000.0]) if largest > 4000 else sizes[1:4:2]
    return sweep(setting, sizes, before=[SMOOTH])


@AREA.case("granularity", "smooth.supported-size", plot="smooth")
def between_steps(setting: Setting) -> Iterator[Scene]:
    step = setting.limits.size_step or 0.125
    parts = np.array([0, 0.25, 0.5, 0.75, 1, 1.4, 2.6]) * step
    sizes = [whole + part for whole in (1, 3, 8, 16, 31) for part in (*parts, 0.4, 0.9)]
    return sweep(setting, sizes, SCATTERED[:2], [SMOOTH])


@AREA.case("alpha-only", "smooth.alpha-only", quick=True)
def alpha_only(setting: Setting) -> Iterator[Scene]:
    colors = np.array([(255, 255, 255, 255), (200, 100, 50, 128), (9, 250, 130, 70), (90, 0, 0, 0)])
    commands = [layout.window(), SMOOTH, layout.positions(layout.spots(4))]
    yield setting.scene([*commands, *layout.in_colors(colors, (1.0, 5.0, 22.0))])


@AREA.case("monotonic", "smooth.monotonic", quick=True)
def growing(setting: Setting) -> Iterator[Scene]:
    sizes = (*np.arange(1, 10, 0.5), 12, 14, 16, 20, 21)
    return sweep(setting, sizes, (*_CENTRED, (0.25, 0.625)), [SMOOTH])


@AREA.case("whole-pixel-move", "smooth.local", quick=True, both_framebuffers=True)
def moved(setting: Setting) -> Iterator[Scene]:
    """Cells of odd and even widths put the copies at every remainder of x and y."""
    return sweep(setting, (2, 5, 6.5, 12), [(0.25, 0.625)] * 24 + [(0.5, 0.5)] * 8, [SMOOTH])


@AREA.case("coverage", "smooth.coverage", quick=True, plot="coverage")
def exact_area(setting: Setting) -> Iterator[Scene]:
    sizes = (1, 1.5, 2, 3, 4, 6, 8, 10, 13, 16, 24, 32)
    return sweep(setting, sizes, (*_CENTRED, *SCATTERED[:2]), [SMOOTH])
