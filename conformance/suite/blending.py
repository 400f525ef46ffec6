"""Blending, the alpha test, and alpha to coverage."""

from collections.abc import Iterator

import numpy as np

from glpoint.conformance.suite import layout, sprite
from glpoint.conformance.suite.case import Area, Setting
from glpoint.conformance.suite.layout import (
    GREEN,
    ORANGE,
    READ,
    SMOOTH,
    draw,
    parameter,
    positions,
    sweep,
    window,
)
from glpoint.conformance.suite.pipelines import (
    ALL_NINE,
    CENTRE_AND_CORNER,
    NINE_COLORS,
    every_pipeline,
    shader,
    usual_pipeline,
    without_shader_size,
)
from glpoint.reference.commands import Command, Scene, call
from glpoint.reference.enums import GL, BlendFactor
from glpoint.reference.program import Stage

AREA = Area("blending")

ADDING = [call("glEnable", GL.BLEND), call("glBlendFunc", BlendFactor.ONE, BlendFactor.ONE)]
OVER = [
    call("glEnable", GL.BLEND),
    call("glBlendFunc", BlendFactor.SRC_ALPHA, BlendFactor.ONE_MINUS_SRC_ALPHA),
]
_GLOWING = [call("glEnable", GL.BLEND), call("glBlendFunc", BlendFactor.SRC_ALPHA, BlendFactor.ONE)]
_DIM = call("color", 60, 40, 0, 50)  # four times this still fits
_ALPHAS = (255, 20, 128, 200, 90, 0, 160, 60, 230)
_TRANSLUCENT = call("colors", np.column_stack([NINE_COLORS[:, :3], _ALPHAS]))
_FADING = parameter(GL.POINT_FADE_THRESHOLD_SIZE, 16)
# A square made of two triangles has its seam on a diagonal. These put pixel centres on either.
_ON_DIAGONALS = ((0.25, 0.25), (0.25, 0.75))


@AREA.case("once", "blending.once", quick=True, both_framebuffers=True, twin_level="exhaustive")
def no_seam(setting: Setting) -> Iterator[Scene]:
    for pipeline in every_pipeline(setting):
        before = [*pipeline.start, *ADDING]
        offsets = layout.CLEAR_OF_TIES if pipeline.is_aliased else _ON_DIAGONALS
        yield from sweep(setting, (1, 2, 7, 16, 33), offsets, before, pipeline.source, 5, _DIM)


@AREA.case("once.large", "blending.once", level="exhaustive")
def no_seam_between_tiles(setting: Setting) -> Iterator[Scene]:
    pipeline = usual_pipeline(setting)
    before, size = [*pipeline.start, *ADDING], min(150.375, setting.largest)
    return sweep(setting, [size], CENTRE_AND_CORNER, before, pipeline.source, color=_DIM)


@AREA.case("once.cut", "blending.once")
def no_seam_from_clipping(setting: Setting) -> Iterator[Scene]:
    """A square that is clipped as a polygon is cut into more triangles."""
    places = [(3.25, 64.25), (124.25, 40.75), (64.25, 3.25), (124.25, 124.25)]
    pipeline = usual_pipeline(setting)
    commands = [window(), *pipeline.start, pipeline.sized(31, 4), positions(places), *ADDING]
    yield setting.scene([*commands, _DIM, draw(0, 4), READ])


@AREA.case("once.smooth", "blending.once", apis="gl gles1")
def no_seam_in_a_disc(setting: Setting) -> Iterator[Scene]:
    return sweep(
        setting, (9, 24), _ON_DIAGONALS, [SMOOTH, *_GLOWING], color=call("color", 100, 80, 0, 255)
    )


@AREA.case("once.multisampled", "blending.once", multisampled=True, twin_level="exhaustive")
def no_seam_among_samples(setting: Setting) -> Iterator[Scene]:
    offsets = [(0.25, 0.25), (0.25, 0.5), (0.5, 0.25), (0.0, 0.25)]
    return layout.sprite_sweep(setting, (2, 7, 16), offsets, ADDING, color=_DIM)


_STAGES: dict[str, Stage] = {"geometry": "geometry", "tessellation": "tessellation"}


@AREA.case("once", "blending.once", _STAGES, apis="gl glcore gles2")
def once_for_each_point_emitted(setting: Setting, stage: Stage) -> Iterator[Scene]:
    before = [*shader(setting, stage).start, *ADDING]
    return sweep(setting, (1, 7, 16), _ON_DIAGONALS, before, "shader", 5, _DIM)


@AREA.case("alpha.translucent", "blending.alpha", quick=True)
def translucent(setting: Setting) -> Iterator[Scene]:
    yield setting.scene([*usual_pipeline(setting).nine_points(), _TRANSLUCENT, *OVER, *ALL_NINE])


@AREA.case("alpha.in-order", "blending.alpha")
def overlapping_in_order(setting: Setting) -> Iterator[Scene]:
    """A driver that sorts the points of one draw, by size or by tile, blends them wrongly."""
    places = [(44.1875 + 5 * n, 48.25 + 9 * (n % 4)) for n in range(9)]
    pipeline = usual_pipeline(setting)
    commands = [window(), *pipeline.start, pipeline.sized(27, 9), positions(places)]
    if pipeline.source == "shader":
        commands.append(call("shader_sizes", np.array([40, 9, 33, 1, 70, 16, 2, 25, 12])))
    yield setting.scene([*commands, _TRANSLUCENT, *OVER, draw(0, 9), READ])


_FUNCTIONS = {"over": OVER, "glowing": _GLOWING}


@AREA.case("alpha.smooth", "blending.alpha", _FUNCTIONS, apis="gl gles1")
def smooth_rims(setting: Setting, blending: list[Command]) -> Iterator[Scene]:
    return sweep(setting, (1, 3.5, 8, 17, 30), layout.SCATTERED[:2], [SMOOTH, *blending])


@AREA.case("alpha.smooth.translucent", "blending.alpha", apis="gl gles1")
def coverage_times_alpha(setting: Setting) -> Iterator[Scene]:
    return sweep(setting, (5, 22), before=[SMOOTH, *OVER], color=GREEN)


@AREA.case(
    "alpha.faded",
    "blending.alpha",
    apis="gl glcore gles1",
    multisampled=True,
    twin_level="exhaustive",
)
def faded(setting: Setting) -> Iterator[Scene]:
    return layout.sprite_sweep(setting, (4, 8, 12, 20), before=[_FADING, *OVER], room=16)


@AREA.case("alpha.particles", "blending.alpha", apis="gl gles1", level="exhaustive")
def glowing_particles(setting: Setting) -> Iterator[Scene]:
    before = [*sprite.TEXTURED, sprite.REPLACE, layout.attenuation(4, 0, 0), *_GLOWING]
    return layout.sprite_sweep(setting, (8, 32, 62), before=before)


def _alpha_test(function: GL, reference: float) -> list[Command]:
    return [call("glEnable", GL.ALPHA_TEST), call("glAlphaFunc", function, reference)]


@AREA.case("alpha-test.squares", "blending.alpha-test", quick=True)
def whole_points_pass_or_not(setting: Setting) -> Iterator[Scene]:
    commands = [*next(every_pipeline(setting)).nine_points(), _TRANSLUCENT]
    for function in (GL.GREATER, GL.LESS):
        commands += [*_alpha_test(function, 0.4375), *ALL_NINE]
    yield setting.scene(commands)


@AREA.case("alpha-test.smooth", "blending.alpha-test")
def the_test_sees_coverage(setting: Setting) -> Iterator[Scene]:
    """Coverage comes first, so one test keeps the inside of the disc and the other its rim."""
    for function, reference in ((GL.GREATER, 0.875), (GL.LESS, 0.5)):
        yield from sweep(setting, (9, 24), before=[SMOOTH, *_alpha_test(function, reference)])


@AREA.case("alpha-test.textured", "blending.alpha-test")
def the_test_sees_the_texture(setting: Setting) -> Iterator[Scene]:
    """Its alpha of 1 replaces the vertex's, so the first test keeps all and the second none."""
    commands = [*list(without_shader_size(setting))[-1].nine_points(), _TRANSLUCENT]
    commands += sprite.TEXTURED
    for function in (GL.GREATER, GL.LESS):
        commands += [*_alpha_test(function, 0.4375), *ALL_NINE]
    yield setting.scene(commands)


@AREA.case("alpha-test.faded", "blending.alpha-test", multisampled=True, level="exhaustive")
def the_test_sees_the_fade(setting: Setting) -> Iterator[Scene]:
    before = [_FADING, *_alpha_test(GL.GREATER, 0.4375)]
    return layout.sprite_sweep(setting, (4, 8, 14, 20), before=before, room=16)


_TO_COVERAGE = call("glEnable", GL.SAMPLE_ALPHA_TO_COVERAGE)


@AREA.case(
    "to-coverage",
    "blending.alpha-to-coverage",
    quick=True,
    multisampled=True,
    twin_level="exhaustive",
)
def alpha_to_coverage(setting: Setting) -> Iterator[Scene]:
    pipeline = usual_pipeline(setting)
    yield setting.scene([*pipeline.nine_points(), _TRANSLUCENT, _TO_COVERAGE, *ALL_NINE])


@AREA.case(
    "to-coverage.faded",
    "blending.alpha-to-coverage",
    apis="gl glcore gles1",
    multisampled=True,
    level="exhaustive",
)
def faded_to_coverage(setting: Setting) -> Iterator[Scene]:
    before = [_FADING, _TO_COVERAGE]
    return layout.sprite_sweep(setting, (4, 12, 20), before=before, room=16, color=ORANGE)


@AREA.case(
    "to-coverage.switched-off",
    "blending.alpha-to-coverage",
    apis="gl glcore gles1",
    multisampled=True,
    twin_level="exhaustive",
)
def no_coverage_with_multisampling_off(setting: Setting) -> Iterator[Scene]:
    commands = [*usual_pipeline(setting).nine_points(), _TRANSLUCENT, _TO_COVERAGE]
    yield setting.scene([*commands, call("glDisable", GL.MULTISAMPLE), *ALL_NINE])


@AREA.case("to-coverage.single-sampled", "blending.alpha-to-coverage")
def no_samples_to_cover(setting: Setting) -> Iterator[Scene]:
    pipeline = usual_pipeline(setting)
    yield setting.scene([*pipeline.nine_points(), _TRANSLUCENT, _TO_COVERAGE, *ALL_NINE])
