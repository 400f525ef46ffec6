"""Every user plane, cull distances and clip control. These belong to the clipping area."""

from collections.abc import Iterator

import numpy as np

from glpoint.conformance.suite import layout, sprite
from glpoint.conformance.suite.case import Setting
from glpoint.conformance.suite.clipping import AREA
from glpoint.conformance.suite.layout import READ, draw
from glpoint.conformance.suite.pipelines import (
    ALL_NINE,
    LATER_STAGES,
    every_pipeline,
    shader,
    usual_pipeline,
)
from glpoint.reference.commands import Command, Scene, call
from glpoint.reference.enums import GL
from glpoint.reference.program import Stage

# Each passes two pixels from the centres of a row or a column, and so through their squares.
_PLANES = (
    (1.0, 0.0, 0.0, -23.0),
    (-1.0, 0.0, 0.0, 65.0),
    (0.0, 1.0, 0.0, -61.0),
    (0.0, -1.0, 0.0, 103.0),
)


def _plane(index: int) -> list[Command]:
    equation = _PLANES[index % len(_PLANES)]
    return [call("user_plane", index, *equation), call("glEnable", GL(GL.CLIP_PLANE0 + index))]


def _plane_count(setting: Setting) -> int:
    setting.limits.require("clip_planes")
    return min(setting.limits.max_clip_planes, 8)


@AREA.case("user-plane.each", "clipping.planes")
def each_plane_alone(setting: Setting) -> Iterator[Scene]:
    commands = next(every_pipeline(setting)).nine_points()
    for index in range(_plane_count(setting)):
        commands += [*_plane(index), *ALL_NINE, call("glDisable", GL(GL.CLIP_PLANE0 + index))]
        commands += [call("user_plane", index, 0.0, 0.0, 0.0, 1.0)]  # harmless if it stays on
    yield setting.scene(commands)


@AREA.case("user-plane.all", "clipping.planes")
def all_planes_at_once(setting: Setting) -> Iterator[Scene]:
    planes = [each for index in range(_plane_count(setting)) for each in _plane(index)]
    yield setting.scene([*usual_pipeline(setting).nine_points(), *planes, *ALL_NINE])


@AREA.case("user-plane", "clipping.planes", LATER_STAGES, apis="gl glcore gles2")
def planes_after_a_later_stage(setting: Setting, stage: Stage) -> Iterator[Scene]:
    commands = shader(setting, stage).nine_points()
    commands += [*_plane(0), *_plane(_plane_count(setting) - 1)]
    yield setting.scene([*commands, draw(0, 9, layout.primitive_after(commands)), READ])


@AREA.case("user-plane.off-again", "clipping.planes", apis="gl glcore gles2")
def distances_that_are_not_enabled(setting: Setting) -> Iterator[Scene]:
    """The shader still writes the distance: beside another plane, and with none on at all."""
    commands = [*shader(setting).nine_points(), *_plane(0), *_plane(1)]
    for name in (GL.CLIP_PLANE0, GL.CLIP_PLANE1):
        commands += [call("glDisable", name), *ALL_NINE]
    yield setting.scene(commands)


@AREA.case("user-plane.point-coord", "clipping.planes")
def planes_leave_coordinates_whole(setting: Setting) -> Iterator[Scene]:
    if setting.api == "gles1":
        commands = [*usual_pipeline(setting).nine_points(), *sprite.TEXTURED, sprite.REPLACE]
    else:
        commands = shader(setting, shows="point_coord").nine_points()
    yield setting.scene([*commands, *_plane(_plane_count(setting) - 1), *ALL_NINE])


@AREA.case("cull", "clipping.cull", quick=True)
@AREA.case("cull", "clipping.cull", LATER_STAGES, level="exhaustive")
def culled_by_the_centre(setting: Setting, stage: Stage = "vertex") -> Iterator[Scene]:
    commands = shader(setting, stage).nine_points()
    picture = [draw(0, 9, layout.primitive_after(commands)), READ]
    for equation in _PLANES[:2]:
        commands += [call("cull_plane", *equation), *picture]
    yield setting.scene(commands)


@AREA.case("cull.with-planes", "clipping.cull", level="exhaustive")
def culled_and_clipped(setting: Setting) -> Iterator[Scene]:
    commands = [*shader(setting).nine_points(), *_plane(0), call("cull_plane", *_PLANES[2])]
    yield setting.scene([*commands, *ALL_NINE])


_UPSIDE_DOWN = call("glClipControl", GL.UPPER_LEFT, GL.NEGATIVE_ONE_TO_ONE)


@AREA.case(
    "control.origin",
    "clipping.control",
    quick=True,
    both_framebuffers=True,
    twin_level="exhaustive",
)
def upside_down(setting: Setting) -> Iterator[Scene]:
    yield setting.scene([*next(every_pipeline(setting)).nine_points(), _UPSIDE_DOWN, *ALL_NINE])


@AREA.case("control.point-coord", "clipping.control", both_framebuffers=True)
def coordinates_stay_upright(setting: Setting) -> Iterator[Scene]:
    """Before the change and after it, since drivers keep the flip in a uniform."""
    commands = shader(setting, shows="point_coord").nine_points()
    yield setting.scene([*commands, *ALL_NINE, _UPSIDE_DOWN, *ALL_NINE])
    if setting.limits.has("sprite_origin"):
        yield setting.scene([*commands, sprite.origin(GL.LOWER_LEFT), _UPSIDE_DOWN, *ALL_NINE])


@AREA.case("control.replacement", "clipping.control", apis="gl", both_framebuffers=True)
def replaced_coordinates_stay_upright(setting: Setting) -> Iterator[Scene]:
    commands = [*layout.points_of_size(setting, 16, layout.spots(9)), *setting.sprites()]
    yield setting.scene([*commands, *sprite.TEXTURED, sprite.REPLACE, _UPSIDE_DOWN, *ALL_NINE])


@AREA.case("control.depth", "clipping.control")
def near_plane_at_zero(setting: Setting) -> Iterator[Scene]:
    depths = np.array([-1.01, -0.99, -0.5, -0.01, 0.01, 0.5, 0.99, 1.01, -0.25])
    control = call("glClipControl", GL.LOWER_LEFT, GL.ZERO_TO_ONE)
    for pipeline in every_pipeline(setting):
        yield setting.scene([*pipeline.nine_points(depths=depths), control, *ALL_NINE])
