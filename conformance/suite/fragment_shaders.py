"""gl_PointCoord beside what else a fragment shader does, and the mipmaps of sprites."""

from collections.abc import Iterator

import numpy as np

from glpoint.conformance.suite import layout, program, sprite
from glpoint.conformance.suite.case import Setting
from glpoint.conformance.suite.interactions import counted, sheet, triangles
from glpoint.conformance.suite.layout import GREEN, READ, draw, positions
from glpoint.conformance.suite.pipelines import ALL_NINE, shader
from glpoint.reference.commands import Command, Scene, call
from glpoint.reference.enums import GL
from glpoint.reference.program import Option, Shows

_DEPTH = call("glEnable", GL.DEPTH_TEST)
_SHOWN: dict[str, Shows] = {
    "texture": "texture",
    "frag-coord": "frag_coord",
    "derivatives": "derivatives",
}


def _nine(setting: Setting, shows: Shows, *options: Option) -> list[Command]:
    return shader(setting, "vertex", "sized", shows, *options).nine_points()


@program.AREA.case(
    "fragment", "program.fragment", _SHOWN, quick="frag-coord", both_framebuffers=True
)
def coordinates_and_more(setting: Setting, shows: Shows) -> Iterator[Scene]:
    """Drivers turn y over for one of the two framebuffers, in each of these by itself."""
    texture = [call("gradient")] if shows == "texture" else []
    commands = [*_nine(setting, shows), *texture]
    yield setting.scene([*commands, *ALL_NINE])
    if setting.limits.has("sprite_origin"):
        yield setting.scene([*commands, sprite.origin(GL.LOWER_LEFT), *ALL_NINE])


@program.AREA.case("fragment.front-facing", "program.fragment", both_framebuffers=True)
def points_face_the_front(setting: Setting) -> Iterator[Scene]:
    yield setting.scene([*_nine(setting, "point_coord", "front_facing"), *ALL_NINE])


_CHECKED: dict[str, Shows] = {"color": "color", "point-coord": "point_coord"}


@program.AREA.case("fragment.varyings", "program.fragment", _CHECKED)
def many_varyings(setting: Setting, shows: Shows) -> Iterator[Scene]:
    yield setting.scene([*_nine(setting, shows, "varyings"), *ALL_NINE])


@program.AREA.case("fragment.varyings.geometry", "program.fragment", level="exhaustive")
def many_varyings_through_a_later_stage(setting: Setting) -> Iterator[Scene]:
    pipeline = shader(setting, "geometry", "passed", "point_coord", "varyings")
    yield setting.scene([*pipeline.nine_points(), *ALL_NINE])


@program.AREA.case(
    "fragment.sample-id", "program.fragment", multisampled=True, twin_level="exhaustive"
)
def shaded_by_the_sample(setting: Setting) -> Iterator[Scene]:
    yield setting.scene([*_nine(setting, "point_coord", "sample_id"), *ALL_NINE])


def _sheet_halfway(setting: Setting) -> list[Command]:
    """It shows wherever the depth is still behind 0.5."""
    plain = [*shader(setting).start, call("shader_sizes", np.ones(3))]
    return [*plain, positions(sheet(0)), GREEN, triangles(), READ]


@program.AREA.case("fragment.depth", "program.fragment")
def depth_is_written(setting: Setting) -> Iterator[Scene]:
    pipeline = shader(setting, "vertex", "sized", "point_coord", "frag_depth")
    commands = [*pipeline.nine_points(depths=np.resize([-0.5, 0.5], 9)), _DEPTH, *ALL_NINE]
    yield setting.scene([*commands, draw(0, 9), *_sheet_halfway(setting)])


@sprite.AREA.case(
    "discard",
    "sprite.discard",
    _CHECKED,
    quick="color",
    both_framebuffers=True,
    twin_level="exhaustive",
)
def round_by_discarding(setting: Setting, shows: Shows) -> Iterator[Scene]:
    yield setting.scene([*_nine(setting, shows, "discard"), *ALL_NINE])


@sprite.AREA.case("discard.large", "sprite.discard", level="exhaustive")
def large_and_round(setting: Setting) -> Iterator[Scene]:
    start = shader(setting, "vertex", "sized", "color", "discard").start
    return layout.sweep(setting, [min(120, setting.largest)], before=start, source="shader")


@sprite.AREA.case("discard.depth", "sprite.discard")
def discarded_corners_leave_no_depth(setting: Setting) -> Iterator[Scene]:
    pipeline = shader(setting, "vertex", "sized", "color", "discard")
    commands = [*pipeline.nine_points(depths=np.full(9, 0.5)), _DEPTH]
    drawing = counted(draw(0, 9)) if setting.limits.has("occlusion") else [draw(0, 9)]
    yield setting.scene([*commands, *drawing, *_sheet_halfway(setting)])


# At most of these, every scale factor that the specifications allow gives the same level.
_MIPMAPPED = (1, 2, 5, 9, 16, 18, 21, 36, 64, 80)
_FIXED_MIPMAPS = [call("mipmaps"), call("glEnable", GL.TEXTURE_2D), sprite.REPLACE]


def _mipmapped_sizes(setting: Setting) -> list[int]:
    return [size for size in _MIPMAPPED if size <= setting.largest]


@sprite.AREA.case(
    "mipmap.shader", "sprite.mipmap", apis="gl", both_framebuffers=True, twin_level="exhaustive"
)
@sprite.AREA.case(
    "mipmap.shader",
    "sprite.mipmap",
    apis="glcore gles2",
    quick=True,
    both_framebuffers=True,
    twin_level="exhaustive",
)
def level_by_size(setting: Setting) -> Iterator[Scene]:
    before = [*shader(setting, shows="texture").start, call("mipmaps")]
    return layout.sweep(setting, _mipmapped_sizes(setting), before=before, source="shader")


@sprite.AREA.case(
    "mipmap.fixed",
    "sprite.mipmap",
    apis="gl gles1",
    quick=True,
    both_framebuffers=True,
    twin_level="exhaustive",
)
def level_by_size_in_fixed_function(setting: Setting) -> Iterator[Scene]:
    return layout.sprite_sweep(setting, _mipmapped_sizes(setting), before=_FIXED_MIPMAPS)


@sprite.AREA.case("mipmap.attenuated", "sprite.mipmap", apis="gl gles1")
def level_by_attenuated_size(setting: Setting) -> Iterator[Scene]:
    before = [*sprite.on_unit(1, *_FIXED_MIPMAPS), layout.attenuation(16, 0, 0)]
    return layout.sprite_sweep(setting, (20, 36, 72), before=before)


@sprite.AREA.case("mipmap.not-replaced", "sprite.mipmap", apis="gl gles1")
def constant_coordinates_take_the_first_level(setting: Setting) -> Iterator[Scene]:
    before = [*_FIXED_MIPMAPS[:-1], call("texcoord", 0.3, 0.7)]
    return layout.sprite_sweep(setting, (1, 4, 16), before=before)


@sprite.AREA.case("mipmap.clamped", "sprite.mipmap", apis="gl gles1")
def level_by_clamped_size(setting: Setting) -> Iterator[Scene]:
    bounds = [layout.parameter(GL.POINT_SIZE_MIN, 9), layout.parameter(GL.POINT_SIZE_MAX, 18)]
    return layout.sprite_sweep(setting, (2, 64), before=[*_FIXED_MIPMAPS, *bounds], room=9)
