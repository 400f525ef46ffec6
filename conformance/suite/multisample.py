"""Points on multisampled framebuffers, at every sample count offered, and the fade."""

from collections.abc import Iterator

from glpoint.conformance.suite import layout
from glpoint.conformance.suite.attenuation import Strip, on_axis
from glpoint.conformance.suite.case import Area, Setting
from glpoint.conformance.suite.layout import (
    GREEN,
    SCATTERED,
    SMOOTH,
    parameter,
    sprite_sweep,
    sweep,
)
from glpoint.reference.commands import Command, Scene, call
from glpoint.reference.enums import GL

AREA = Area("multisample")

_OFF = call("glDisable", GL.MULTISAMPLE)
_THRESHOLD = parameter(GL.POINT_FADE_THRESHOLD_SIZE, 16)
_FRACTIONAL = (1, 1.5, 2.5, 3.25, 6.75)
_WHOLE = (*range(4, 41), 64)
_AROUND_THRESHOLD = (2, 4, 8, 12, 15, 16, 20)


@AREA.case(
    "disc", "multisample.disc", {"plain": [], "smooth": [SMOOTH]}, quick="plain", multisampled=True
)
def disc(setting: Setting, before: list[Command]) -> Iterator[Scene]:
    yield from sweep(setting, _FRACTIONAL, layout.subpixel_grid(4) + 1 / 16, before)
    yield from sweep(setting, _WHOLE[:: 4 if before else 1], before=before)


@AREA.case("disc.inside", "multisample.disc", multisampled=True)
def inside_of_a_disc(setting: Setting) -> Iterator[Scene]:
    """The scissor hides the rim, so this judges the rest on a driver whose rim is known bad."""
    commands = []
    for size, side in ((12, 6), (40, 24), (170, 112)):
        reach = min(side, int(setting.limits.smooth_sizes.least_max * 0.6)) // 2
        commands += layout.points_of_size(setting, size, [(64.25, 64.25)])
        commands += [call("glScissor", 64 - reach, 64 - reach, 2 * reach, 2 * reach)]
        commands += [call("glEnable", GL.SCISSOR_TEST), GREEN, layout.draw(), layout.READ]
    yield setting.scene(commands)


@AREA.case("square", "multisample.square", quick=True, multisampled=True)
def square(setting: Setting) -> Iterator[Scene]:
    yield from sprite_sweep(setting, _FRACTIONAL, layout.subpixel_grid(4) + 1 / 16)
    yield from sprite_sweep(setting, _WHOLE, SCATTERED[1:2])


@AREA.case("square.range", "multisample.square", multisampled=True)
def tiny_and_large_squares(setting: Setting) -> Iterator[Scene]:
    """All in one frame, since large multisampled frames are slow."""
    return sprite_sweep(setting, (0.001, 0.75, *range(41, 64), 100, 150), SCATTERED[:1])


@AREA.case("square.maximum", "multisample.square", apis="gl gles2", multisampled=True)
def largest_squares(setting: Setting) -> Iterator[Scene]:
    sizes = layout.around_maximum(setting.largest)[1:4:2]
    return layout.corner_sweep(setting, sizes, *setting.plain_sprites())


@AREA.case("square.smooth", "multisample.square", apis="gl gles1", multisampled=True)
def square_despite_smoothing(setting: Setting) -> Iterator[Scene]:
    return sprite_sweep(setting, (2.5, 9, 20), SCATTERED, [SMOOTH])


@AREA.case("square.shader", "multisample.square", apis="gl glcore", multisampled=True)
def square_from_a_shader(setting: Setting) -> Iterator[Scene]:
    before = [*setting.sprites(), *setting.sized_program(shows="point_coord")]
    return sweep(setting, (2.5, 9, 20), SCATTERED, before, "shader")


@AREA.case("off.square", "multisample.off", quick=True, multisampled=True)
def switched_off(setting: Setting) -> Iterator[Scene]:
    return sweep(setting, (1, 2, 2.6, 5, 16), SCATTERED, [*setting.plain_points(), _OFF])


@AREA.case("off.smooth", "multisample.off", apis="gl gles1", multisampled=True)
def smooth_when_switched_off(setting: Setting) -> Iterator[Scene]:
    return sweep(setting, (5, 12, 20), SCATTERED, [_OFF, SMOOTH])


@AREA.case("fade.sprite", "multisample.fade", quick=True, multisampled=True)
def fading_sprites(setting: Setting) -> Iterator[Scene]:
    return sprite_sweep(
        setting, _AROUND_THRESHOLD, SCATTERED[:2], [_THRESHOLD], room=16, color=GREEN
    )


@AREA.case("fade.disc", "multisample.fade", apis="gl gles1", multisampled=True)
def fading_discs(setting: Setting) -> Iterator[Scene]:
    return sweep(setting, _AROUND_THRESHOLD, SCATTERED[:2], [_THRESHOLD], room=16, color=GREEN)


@AREA.case("fade.attenuated", "multisample.fade", apis="gl gles1", multisampled=True)
def fading_with_distance(setting: Setting) -> Iterator[Scene]:
    strips = [Strip([call("glPointSize", size * 2.0)], 22) for size in _AROUND_THRESHOLD]
    before = [*setting.sprites(), _THRESHOLD, layout.attenuation(0, 0, 1)]
    return on_axis(setting, strips, 2, before=before)


@AREA.case("no-fade.single-sampled", "multisample.no-fade", quick=True)
def no_fade_without_samples(setting: Setting) -> Iterator[Scene]:
    before = [*setting.plain_points(), _THRESHOLD]
    yield from sweep(setting, _AROUND_THRESHOLD, before=before, room=16)
    if setting.limits.has("multisample_switch"):
        yield from sweep(setting, _AROUND_THRESHOLD, before=[*before, _OFF], room=16)


@AREA.case("no-fade.switched-off", "multisample.no-fade", multisampled=True)
def no_fade_when_switched_off(setting: Setting) -> Iterator[Scene]:
    before = [*setting.plain_points(), _THRESHOLD, _OFF]
    return sweep(setting, _AROUND_THRESHOLD, before=before, room=16)
