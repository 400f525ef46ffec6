"""The size under a program: gl_PointSize, or glPointSize with program point size off."""

from collections.abc import Iterator

import numpy as np

from glpoint.conformance.suite import layout, paths, pipelines
from glpoint.conformance.suite.case import Area, Setting
from glpoint.conformance.suite.layout import (
    ORANGE,
    READ,
    SCATTERED,
    SIZE_BANDS,
    attenuation,
    draw,
    parameter,
    sweep,
)
from glpoint.reference.commands import Command, Scene, call
from glpoint.reference.enums import GL, Primitive
from glpoint.reference.program import Shows, SizeSource, Stage

AREA = Area("program")

_SIZES = (1, 2, 7, 16, 33)
_STAGES = {"geometry": "geometry", "tessellation": "tessellation"}


def _sized(setting: Setting, stage: Stage = "vertex", shows: Shows = "color") -> list[Command]:
    """glPointSize is set to a decoy."""
    decoy = [call("glPointSize", 5.0)] if setting.limits.has("point_size") else []
    return [*setting.sprites(), *setting.sized_program(stage, shows), *decoy]


@AREA.case("sizes", "program.size", SIZE_BANDS, quick="1-16", apis="gl glcore")
@AREA.case("sizes", "program.size", {"1-16": (1, 16)}, quick=True, apis="gles2")
def whole_sizes(setting: Setting, band: tuple[int, int]) -> Iterator[Scene]:
    """In ES, the sprite area's sweep of the larger sizes is this one."""
    sizes = layout.whole_sizes(band, setting)
    return sweep(setting, sizes, before=_sized(setting), source="shader", room=5)


@AREA.case("fractions", "program.size", both_framebuffers=True)
def fractions(setting: Setting) -> Iterator[Scene]:
    sizes = (1.25, 1.5, 2.5, 2.75, 6.375, 12.625, 30.5)
    return sweep(setting, sizes, layout.subpixel_grid(8) + 1 / 16, _sized(setting), "shader", 5)


@AREA.case("not-a-sprite", "program.size", {"aliased": [], "smooth": [layout.SMOOTH]}, apis="gl")
def legacy_shapes(setting: Setting, before: list[Command]) -> Iterator[Scene]:
    sizes = (1, 2.25, 2.75, 9, 24)
    return sweep(setting, sizes, SCATTERED, [*before, *setting.sized_program()], "shader")


@AREA.case("paths", "program.size")
def any_path(setting: Setting) -> Iterator[Scene]:
    commands = [layout.window(), *_sized(setting), ORANGE]
    commands += [call("shader_sizes", np.array([30, 1, 4, 9, 16.5625, 25, 2, 30]))]
    for path in paths.every_path(setting):
        if path not in paths.LEGACY_PATHS.values():
            commands += [*path(layout.spots(8), range(1, 7)), READ]
    yield setting.scene(commands)


_WRITING = {"written": "sized", "unwritten": "unsized"}


@AREA.case("state-size", "program.state-size", _WRITING, quick="written")
def program_size_off(setting: Setting, size: SizeSource) -> Iterator[Scene]:
    before = [*setting.sprites(), call("program", "vertex", size, "color")]
    return sweep(setting, _SIZES, before=[*before, call("shader_sizes", [11] * 5)], room=11)


@AREA.case("state-size.not-a-sprite", "program.state-size", apis="gl")
def program_size_off_without_sprites(setting: Setting) -> Iterator[Scene]:
    before = [call("program", "vertex", "sized", "color"), call("shader_sizes", [11] * 5)]
    return sweep(setting, _SIZES, before=before, room=11)


@AREA.case("state-size", "program.state-size", _STAGES)
def program_size_off_in_a_later_stage(setting: Setting, stage: Stage) -> Iterator[Scene]:
    before = [*setting.sprites(), call("program", stage, "sized", "color")]
    return sweep(setting, _SIZES, before=[*before, call("shader_sizes", [11] * 5)], room=11)


@AREA.case("state-size.no-program", "program.state-size", apis="gl")
def switch_without_a_program(setting: Setting) -> Iterator[Scene]:
    return sweep(setting, _SIZES, before=[call("glEnable", GL.PROGRAM_POINT_SIZE)])


@AREA.case("clamp.minimum", "program.clamp", quick=True)
def tiny(setting: Setting) -> Iterator[Scene]:
    offsets = layout.subpixel_grid(4) + 0.125
    return sweep(setting, (0.001, 0.25, 0.75), offsets, _sized(setting), "shader", 5)


@AREA.case("clamp.maximum", "program.clamp")
def huge(setting: Setting) -> Iterator[Scene]:
    sizes = layout.around_maximum(setting.largest)[:-1]
    return layout.size_sweep(setting, sizes, _sized(setting), "shader")


@AREA.case("clamp", "program.clamp", _STAGES)
def clamped_in_a_later_stage(setting: Setting, stage: Stage) -> Iterator[Scene]:
    sizes = (0.25, setting.largest + 40) if setting.largest <= 1000 else (0.25,)
    return sweep(setting, sizes, SCATTERED[:1], _sized(setting, stage), "shader", 5)


@AREA.case("no-attenuation.state-size", "program.no-attenuation", quick=True)
def state_size_is_not_attenuated(setting: Setting) -> Iterator[Scene]:
    before = [attenuation(4, 0, 0), call("program", "vertex", "unsized", "color")]
    return sweep(setting, _SIZES, before=before)


_IGNORED = {
    "shader-size": [attenuation(4, 0, 0)],
    "user-bounds": [parameter(GL.POINT_SIZE_MIN, 5), parameter(GL.POINT_SIZE_MAX, 12)],
}


@AREA.case("no-attenuation", "program.no-attenuation", _IGNORED)
def shader_size_is_left_alone(setting: Setting, before: list[Command]) -> Iterator[Scene]:
    return sweep(setting, _SIZES, before=[*before, *_sized(setting)], source="shader", room=5)


@AREA.case("stage", "program.last-stage", _STAGES, quick="geometry")
def last_stage(setting: Setting, stage: Stage) -> Iterator[Scene]:
    return sweep(setting, (*_SIZES, 4.5), SCATTERED[:2], _sized(setting, stage), "shader", 5)


@AREA.case("stage.unwritten", "program.last-stage", _STAGES, apis="gles2")
def one_by_default(setting: Setting, stage: Stage) -> Iterator[Scene]:
    primitive = Primitive.PATCHES if stage == "tessellation" else Primitive.POINTS
    commands = [layout.window(), call("program", stage, "unsized", "color"), ORANGE]
    yield setting.scene([*commands, layout.positions(layout.spots(4)), draw(0, 4, primitive), READ])


@AREA.case("stage.sizes", "program.last-stage", pipelines.LATER_STAGES)
def every_size_in_a_later_stage(setting: Setting, stage: Stage) -> Iterator[Scene]:
    pipeline = pipelines.shader(setting, stage)
    yield from pipeline.every_size(setting)
    yield from layout.corner_sweep(setting, np.array([setting.largest]), pipeline.start, "shader")


@AREA.case("clamp.maximum", "program.clamp", pipelines.LATER_STAGES)
def huge_in_a_later_stage(setting: Setting, stage: Stage) -> Iterator[Scene]:
    sizes = layout.around_maximum(setting.largest)[2:4]
    return layout.corner_sweep(setting, sizes, _sized(setting, stage), "shader")


_SHOWS = {"size": "color", "point-coord": "point_coord"}


@AREA.case("varyings", "program.varyings", _SHOWS, quick="size")
def varyings_stay_intact(setting: Setting, shows: Shows) -> Iterator[Scene]:
    colors = np.random.default_rng(5).integers(20, 235, (9, 4))
    commands = [layout.window(), *_sized(setting, shows=shows), layout.positions(layout.spots(9))]
    commands += [call("shader_sizes", np.arange(1, 36, 4)), call("colors", colors)]
    yield setting.scene([*commands, draw(0, 9), READ])
