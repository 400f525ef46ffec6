"""Sprites at a polygon's corners, and triangles among sprites. These belong to interactions."""

from collections.abc import Iterator

import numpy as np

from glpoint.conformance.suite import layout, pipelines
from glpoint.conformance.suite.case import Setting
from glpoint.conformance.suite.interactions import AREA, POINT_MODE, TWO_TRIANGLES, triangles
from glpoint.conformance.suite.layout import ORANGE, READ, draw, points_of_size
from glpoint.conformance.suite.size_sources import growing
from glpoint.conformance.suite.sprite import REPLACE, TEXTURED, on_unit
from glpoint.reference.commands import Command, Scene, call
from glpoint.reference.enums import GL, Primitive
from glpoint.reference.program import Stage

_CORNERS = np.array([0, 1, 3, 8, 5, 7])  # of the nine points: a triangle that faces each way


def _corners_of_nine() -> Command:
    return call("glDrawElements", Primitive.TRIANGLES, GL.UNSIGNED_SHORT, _CORNERS, "client")


@AREA.case(
    "polygon-mode.replacement",
    "interactions.polygon-mode",
    apis="gl",
    both_framebuffers=True,
    twin_level="exhaustive",
)
def textured_corners(setting: Setting) -> Iterator[Scene]:
    commands = [*points_of_size(setting, 1, TWO_TRIANGLES), *setting.sprites(), *TEXTURED]
    commands += [REPLACE, POINT_MODE]
    for size in (2.0, 16.0, 33.0):
        commands += [call("glPointSize", size), ORANGE, triangles(0, 6), READ]
    yield setting.scene(commands)


@AREA.case(
    "polygon-mode.point-coord",
    "interactions.polygon-mode",
    both_framebuffers=True,
    twin_level="exhaustive",
)
def corners_that_read_their_coordinates(setting: Setting) -> Iterator[Scene]:
    start = pipelines.shader(setting, shows="point_coord").nine_points()
    yield setting.scene([*start, POINT_MODE, _corners_of_nine(), READ])


@AREA.case("polygon-mode.fractions", "interactions.polygon-mode", level="exhaustive")
def corners_keep_fractions_and_colors(setting: Setting) -> Iterator[Scene]:
    for pipeline in pipelines.every_pipeline(setting):
        yield setting.scene([*pipeline.nine_points(), POINT_MODE, _corners_of_nine(), READ])


@AREA.case(
    "polygon-mode.multisampled", "interactions.polygon-mode", multisampled=True, level="exhaustive"
)
def multisampled_corners(setting: Setting) -> Iterator[Scene]:
    start = pipelines.shader(setting).nine_points()
    yield setting.scene([*start, POINT_MODE, _corners_of_nine(), READ])


_REPLACED_IN_SHADER = {
    "vertex.unit0": ("vertex", 0),
    "vertex.unit1": ("vertex", 1),
    "fragment.unit0": ("fragment", 0),
}


@AREA.case("triangle.shader", "interactions.other-primitives", _REPLACED_IN_SHADER, apis="gl")
def replacement_leaves_a_shader_alone(setting: Setting, row: tuple[Stage, int]) -> Iterator[Scene]:
    """Before and after a sprite, for which the driver rewrites the shader's input."""
    stage, unit = row
    commands = [*points_of_size(setting, 20, TWO_TRIANGLES), *setting.sprites()]
    commands += on_unit(unit, REPLACE, call("texcoord", 0.75, 1.0))
    commands += [call("program", stage, "unsized", f"texcoord{unit}")]
    yield setting.scene([*commands, triangles(), READ, draw(), triangles(3), READ])


@AREA.case("triangle.replacement-alone", "interactions.other-primitives")
def replacement_without_sprites(setting: Setting) -> Iterator[Scene]:
    commands = [*points_of_size(setting, 20, TWO_TRIANGLES), *TEXTURED, REPLACE]
    yield setting.scene([*commands, triangles(), READ, draw(), triangles(3), READ])


@AREA.case("triangle.size", "interactions.other-primitives", level="exhaustive")
def size_state_leaves_triangles_alone(setting: Setting) -> Iterator[Scene]:
    commands = [*points_of_size(setting, 40, TWO_TRIANGLES), layout.attenuation(4, 0, 0)]
    commands += [layout.parameter(GL.POINT_FADE_THRESHOLD_SIZE, 60), *setting.sprites()]
    yield setting.scene([*commands, triangles(), READ, draw(), triangles(3), READ])


_FACES = {"front": GL.FRONT, "back": GL.BACK}


@AREA.case("polygon-mode", "interactions.polygon-mode", _FACES, apis="gl", both_framebuffers=True)
def one_face_as_points(setting: Setting, face: GL) -> Iterator[Scene]:
    """The other face is filled. A driver that turns y over must turn the faces over too."""
    commands = [*points_of_size(setting, 9, TWO_TRIANGLES), call("glPolygonMode", face, GL.POINT)]
    picture = [triangles(0, 6), READ]
    yield setting.scene([*commands, *picture, *setting.sprites(), *picture])


@AREA.case("polygon-mode.vertex-id", "interactions.polygon-mode")
def corners_keep_their_vertex_ids(setting: Setting) -> Iterator[Scene]:
    yield setting.scene([*growing(setting, "vertex_id"), POINT_MODE, _corners_of_nine(), READ])


@AREA.case("polygon-mode.instance-id", "interactions.polygon-mode")
def corners_keep_their_instance_ids(setting: Setting) -> Iterator[Scene]:
    commands = [*growing(setting, "instance_id"), POINT_MODE]
    commands += [call("instance_offsets", np.array([(0, 0), (20, 20), (60, 60)]), 1)]
    indices = (GL.UNSIGNED_SHORT, _CORNERS[:3], 3, "buffer")
    drawing = call("glDrawElementsInstanced", Primitive.TRIANGLES, *indices)
    yield setting.scene([*commands, drawing, READ])


@AREA.case("polygon-mode.edge-flags", "interactions.polygon-mode", apis="gl")
def only_corners_that_start_an_edge(setting: Setting) -> Iterator[Scene]:
    """Points themselves have no edges, and are drawn whatever the flag."""
    flags = call("edge_flags", np.array([1, 0, 0, 1, 0, 0, 0, 0, 1]))
    for pipeline in pipelines.every_pipeline(setting):
        commands = [*pipeline.nine_points(), flags, POINT_MODE]
        yield setting.scene([*commands, _corners_of_nine(), READ, draw(0, 9), READ])
