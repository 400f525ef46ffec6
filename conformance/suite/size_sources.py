"""The ways in which a program can come by the size. These belong to the program area."""

from collections.abc import Iterator

import numpy as np

from glpoint.conformance.suite import layout
from glpoint.conformance.suite.case import Setting
from glpoint.conformance.suite.layout import (
    GREEN,
    ORANGE,
    READ,
    attenuation,
    draw,
    parameter,
    positions,
    primitive_after,
    spots,
    window,
)
from glpoint.conformance.suite.pipelines import LATER_STAGES, Pipeline, clear_places, shader
from glpoint.conformance.suite.program import AREA
from glpoint.reference.commands import Command, Scene, call
from glpoint.reference.enums import GL, Primitive
from glpoint.reference.program import Option, SizeSource, Stage

_STAGES: dict[str, Stage] = {"vertex": "vertex", **LATER_STAGES}
_SOURCES: dict[str, SizeSource] = {
    "computed": "computed",
    "twice": "twice",
    "branch": "branch",
    "uniform": "uniform",
}
_PROGRAM_SIZE_OFF = call("glDisable", GL.PROGRAM_POINT_SIZE)


def _draw_nine(setting: Setting, pipeline: Pipeline, *before: Command) -> Scene:
    drawing = draw(0, 9, primitive_after(pipeline.start))
    return setting.scene([*pipeline.nine_points(), *before, drawing, READ])


@AREA.case("source", "program.source", _SOURCES, quick="uniform")
def any_source(setting: Setting, source: SizeSource) -> Iterator[Scene]:
    return shader(setting, size=source).every_size(setting)


@AREA.case("source.literal", "program.source")
def literal(setting: Setting, stage: Stage = "vertex") -> Iterator[Scene]:
    """A compiler may move a constant size out of the shader. Each size costs a program."""
    pipeline = shader(setting, stage, "literal")
    sizes = np.minimum([1, 12.375, 70.375], setting.largest)
    offsets = np.array([layout.CLEAR_OF_TIES[0], (0.5, 0.5), (0.5, 0.5)])
    return layout.each_at(setting, sizes, offsets, pipeline.start, "uniform", room=5)


@AREA.case("source.passed", "program.source", LATER_STAGES)
def handed_through(setting: Setting, stage: Stage) -> Iterator[Scene]:
    return shader(setting, stage, "passed").every_size(setting)


def growing(setting: Setting, source: SizeSource, stage: Stage = "vertex") -> list[Command]:
    """Sets nine points up, whose sizes grow with the vertex's or the instance's number."""
    start = shader(setting, stage, source).start
    places = positions(clear_places(np.full(9, 2.375)), "buffer")
    return [window(), *start, call("shader_size", 2.375, 4.0), places, ORANGE]


@AREA.case("source.vertex-id", "program.source")
def by_vertex_id(setting: Setting, stage: Stage = "vertex") -> Iterator[Scene]:
    commands = growing(setting, "vertex_id", stage)
    primitive = primitive_after(commands)
    indexed = call("glDrawElements", primitive, GL.UNSIGNED_BYTE, np.array([8, 1, 5]), "buffer")
    yield setting.scene(
        [*commands, draw(0, 4, primitive), draw(4, 5, primitive), READ, indexed, READ]
    )


@AREA.case("source.instance-id", "program.source")
def by_instance_id(setting: Setting, stage: Stage = "vertex") -> Iterator[Scene]:
    commands = growing(setting, "instance_id", stage)
    primitive = primitive_after(commands)
    commands += [call("instance_offsets", np.array([(0, 0), (0, 42), (0, 84)]), 1)]
    commands += [
        call("shader_size", 2.375, 14.0),
        call("glDrawArraysInstanced", primitive, 0, 3, 3),
    ]
    yield setting.scene([*commands, READ, draw(0, 3, primitive), READ])


@AREA.case("source.every", "program.source", LATER_STAGES, level="exhaustive")
def every_source_in_a_later_stage(setting: Setting, stage: Stage) -> Iterator[Scene]:
    for source in _SOURCES.values():
        yield from shader(setting, stage, source).every_size(setting)
    for builder in (literal, by_vertex_id, by_instance_id):
        yield from builder(setting, stage)


@AREA.case("clamp.source", "program.clamp", {"uniform": "uniform", "literal": "literal"})
def constants_are_clamped_too(setting: Setting, source: SizeSource) -> Iterator[Scene]:
    sizes = np.array([0.001, min(setting.largest * 2, 16000)])
    return layout.corner_sweep(setting, sizes, shader(setting, size=source).start, "uniform")


@AREA.case("state-size.both", "program.state-size")
def program_size_off_in_both_stages(setting: Setting) -> Iterator[Scene]:
    pipeline = shader(setting, "tessellation_geometry", "passed")
    yield _draw_nine(setting, pipeline, _PROGRAM_SIZE_OFF)


@AREA.case("stage.unwritten.both", "program.last-stage", apis="gles2")
def one_by_default_after_both_stages(setting: Setting) -> Iterator[Scene]:
    yield _draw_nine(setting, shader(setting, "tessellation_geometry", "unsized"))


_VERSIONS: dict[str, Option] = {"oldest": "oldest", "newest": "newest"}


@AREA.case("version", "program.version", _VERSIONS, quick="oldest")
def in_another_glsl_version(setting: Setting, version: Option) -> Iterator[Scene]:
    return shader(setting, "vertex", "sized", "color", version).every_size(setting)


@AREA.case("version.point-coord", "program.version", _VERSIONS)
def coordinates_in_another_version(setting: Setting, version: Option) -> Iterator[Scene]:
    yield _draw_nine(setting, shader(setting, "vertex", "sized", "point_coord", version))


@AREA.case("version.clamp", "program.version", _VERSIONS)
@AREA.case("separate.clamp", "program.separate", {"vertex": "separate"})
def clamped_by_each_compiler(setting: Setting, option: Option) -> Iterator[Scene]:
    """A driver may put the clamp into the shader, on each path that compiles one."""
    sizes = np.array([0.001, min(setting.largest * 2, 16000)])
    start = shader(setting, "vertex", "sized", "color", option).start
    return layout.corner_sweep(setting, sizes, start, "shader")


@AREA.case("version.stages", "program.version", _VERSIONS, level="exhaustive")
def later_stages_in_another_version(setting: Setting, version: Option) -> Iterator[Scene]:
    for stage in ("geometry", "tessellation"):
        yield _draw_nine(setting, shader(setting, stage, "passed", "color", version))


_EMITTERS: dict[str, Stage] = {"geometry": "geometry", "both": "tessellation_geometry"}


@AREA.case("several.twins", "program.several", _EMITTERS, quick="geometry")
def two_sizes_from_one_point(setting: Setting, stage: Stage) -> Iterator[Scene]:
    start = shader(setting, stage, "sized", "color", "twin").start
    sizes = np.array([2, 4.75, 18, 28.75, 44.75])
    places = [(6.1875, 9.25), (20.5, 9.5), (46.1875, 14.25), (24.5, 48.5), (30.5, 96.5)]
    commands = [window(), *start, call("shader_sizes", np.minimum(sizes, setting.largest))]
    drawing = draw(0, 5, primitive_after(start))
    yield setting.scene([*commands, positions(places), ORANGE, drawing, READ])


@AREA.case("several.triangles", "program.several", {"sized": "sized", "passed": "passed"})
def three_sizes_from_a_triangle(setting: Setting, source: SizeSource) -> Iterator[Scene]:
    """What comes out is points, so the faces that are culled make no difference."""
    commands = shader(setting, "geometry", source, "color", "triangles").nine_points()
    culling = [call("glEnable", GL.CULL_FACE), call("glCullFace", GL.FRONT_AND_BACK)]
    picture = [draw(0, 9, Primitive.TRIANGLES), READ]
    yield setting.scene([*commands, *picture, *culling, *picture])


@AREA.case("several.point-coord", "program.several", level="exhaustive")
def coordinates_of_points_from_a_triangle(setting: Setting) -> Iterator[Scene]:
    commands = shader(setting, "geometry", "sized", "point_coord", "triangles").nine_points()
    yield setting.scene([*commands, draw(0, 9, Primitive.TRIANGLES), READ])


@AREA.case("separate", "program.separate", _STAGES, quick="vertex")
def separate_programs(setting: Setting, stage: Stage) -> Iterator[Scene]:
    """A linker that sees one stage at a time must not drop the size as unused."""
    source: SizeSource = "sized" if stage == "vertex" else "passed"
    return shader(setting, stage, source, "color", "separate").every_size(setting)


@AREA.case("separate.uniform", "program.separate", {"vertex": "vertex", "geometry": "geometry"})
def a_pipeline_follows_its_uniform(setting: Setting, stage: Stage) -> Iterator[Scene]:
    """Nothing else changes between the draws, and its program is not the current one."""
    commands = shader(setting, stage, "uniform", "color", "separate").nine_points()
    for number, size in enumerate((4.375, 20.375, 8.375)):
        commands += [call("shader_size", size, 0.0), draw(number)]
    yield setting.scene([*commands, READ])


@AREA.case("separate.point-coord", "program.separate", level="exhaustive")
def separate_coordinates(setting: Setting) -> Iterator[Scene]:
    yield _draw_nine(setting, shader(setting, "vertex", "sized", "point_coord", "separate"))


@AREA.case("separate.state-size", "program.separate", apis="gl glcore")
def separate_with_program_size_off(setting: Setting) -> Iterator[Scene]:
    pipeline = shader(setting, "vertex", "sized", "color", "separate")
    yield _draw_nine(setting, pipeline, _PROGRAM_SIZE_OFF)


@AREA.case("assembly", "program.assembly", {"sized": "sized", "uniform": "uniform"}, quick="sized")
def assembly(setting: Setting, source: SizeSource) -> Iterator[Scene]:
    """As aliased points, which need no later version, and as sprites."""
    pipeline = shader(setting, "assembly", source)
    aliased = pipeline._replace(start=pipeline.start[1:], is_aliased=True)
    yield from aliased.every_size(setting)
    yield from pipeline.every_size(setting)


@AREA.case("assembly.state-size", "program.assembly", {"written": "sized", "unwritten": "unsized"})
def assembly_with_program_size_off(setting: Setting, source: SizeSource) -> Iterator[Scene]:
    yield _draw_nine(setting, shader(setting, "assembly", source), _PROGRAM_SIZE_OFF)


@AREA.case("assembly.no-attenuation", "program.assembly")
def assembly_is_not_attenuated(setting: Setting) -> Iterator[Scene]:
    yield _draw_nine(setting, shader(setting, "assembly"), attenuation(4, 0, 0))


@AREA.case("assembly.no-attenuation.state-size", "program.assembly")
def nor_is_the_state_size_under_assembly(setting: Setting) -> Iterator[Scene]:
    yield _draw_nine(setting, shader(setting, "assembly"), _PROGRAM_SIZE_OFF, attenuation(4, 0, 0))


@AREA.case("point-uniforms.size", "program.point-uniforms", quick=True)
def uniforms_follow_the_state(setting: Setting) -> Iterator[Scene]:
    """Each member changes alone between two draws of one program."""
    changes = [call("glPointSize", 12.0), call("glPointSize", 32.0), attenuation(4, 0, 0)]
    changes += [parameter(GL.POINT_SIZE_MIN, 21), parameter(GL.POINT_SIZE_MIN, 1)]
    changes += [parameter(GL.POINT_SIZE_MAX, 7)]
    commands = [window(), *shader(setting, size="point_state").start, positions(spots(6)), GREEN]
    for number, change in enumerate(changes):
        commands += [change, draw(number)]
    yield setting.scene([*commands, READ])


@AREA.case("point-uniforms.coefficients", "program.point-uniforms")
def each_coefficient_has_its_member(setting: Setting) -> Iterator[Scene]:
    commands = [call("ortho", -64.1875, 63.8125, -64.25, 63.75, -8.0, 8.0), positions([(0, 0, -4)])]
    commands += [*shader(setting, size="point_state").start, call("glPointSize", 36.0), ORANGE]
    for coefficients in ((0, 1, 0), (0, 0, 1), (1, 1, 0.25)):
        commands += [attenuation(*coefficients), draw(), READ]
    yield setting.scene(commands)


@AREA.case("point-uniforms.threshold", "program.point-uniforms")
def threshold_as_a_size(setting: Setting) -> Iterator[Scene]:
    start = shader(setting, size="point_threshold").start
    commands = [window(), *start, positions(spots(3)), ORANGE, draw(0)]
    for number, threshold in enumerate((9, 24), 1):
        commands += [parameter(GL.POINT_FADE_THRESHOLD_SIZE, threshold), draw(number)]
    yield setting.scene([*commands, READ])
