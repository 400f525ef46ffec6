"""Programs, draw calls and clipping: what the model makes of each, and that drivers take them."""

import itertools
from typing import get_args

import numpy as np
import pytest

from equipment.command import CHECKOUT
from equipment.scenes import expectation
from glpoint.conformance import api
from glpoint.conformance.judge.verdict import run_scene
from glpoint.reference.commands import Scene, SceneError
from glpoint.reference.draws import Role
from glpoint.reference.limits import Unsupported
from glpoint.reference.notation import format_command, parse_command
from glpoint.reference.program import Option, Program, Shows, SizeSource, Stage
from glpoint.reference.shapes import Surface
from glpoint.reference.transform import Presence
from glpoint.reference.uncovered import UNCOVERED

WINDOW = "ortho(0, 64, 0, 64, -1, 1)"
FOUR = "positions([[8, 8], [24, 8], [8, 24], [24, 24]])"
SIZED = ("program(vertex, sized, color)", "shader_sizes([1, 2, 3, 4])")


def drawn(*commands, api="gles2", **limits):
    return expectation(WINDOW, FOUR, *commands, api=api, **limits).pictures(Surface()).points


def places_and_sizes(points):
    return np.column_stack([points.window[:, :2], points.size]).round(4).tolist()


@pytest.mark.parametrize(
    "draw, elements",
    [
        ("glDrawArraysInstanced(GL_POINTS, 1, 2, 2)", [1, 2, 1, 2]),
        ("glDrawArraysInstanced(GL_POINTS, 1, 2, 0)", []),
        ("glDrawElementsInstanced(GL_POINTS, GL_UNSIGNED_BYTE, [3, 0], 2)", [3, 0, 3, 0]),
        ("glMultiDrawArrays(GL_POINTS, [2, 1, 0], [2, 0, 1])", [2, 3, 0]),
        ("glMultiDrawElements(GL_POINTS, GL_UNSIGNED_SHORT, [3, 1, 0], [1, 2], buffer)", [3, 1, 0]),
        ("glDrawRangeElements(GL_POINTS, 1, 3, GL_UNSIGNED_INT, [2, 1])", [2, 1]),
        ("glDrawElementsBaseVertex(GL_POINTS, GL_UNSIGNED_BYTE, [9, 7], -6)", [3, 1]),
        ("glDrawArraysIndirect(GL_POINTS, 3, 1, 2)", [3, 3]),
        ("glDrawElementsIndirect(GL_POINTS, GL_UNSIGNED_BYTE, [1, 0], 1, 2)", [3, 2]),
    ],
)
def test_each_draw_call_takes_its_elements(draw, elements):
    assert drawn(*SIZED, draw).size.tolist() == [element + 1 for element in elements]
    assert parse_command(format_command(parse_command(draw))).name == draw.partition("(")[0]


def test_a_restart_index_is_compared_before_the_base_vertex_is_added():
    restart = ("glEnable(GL_PRIMITIVE_RESTART)", "glPrimitiveRestartIndex(1)")
    draw = "glDrawElementsBaseVertex(GL_POINTS, GL_UNSIGNED_BYTE, [0, 1, 2], 1)"
    assert drawn(*SIZED, *restart, draw, api="glcore").element.tolist() == [1, 3]
    fixed = "glEnable(GL_PRIMITIVE_RESTART_FIXED_INDEX)"
    draw = "glDrawElements(GL_POINTS, GL_UNSIGNED_BYTE, [1, 255])"
    assert drawn(*SIZED, *restart, fixed, draw, api="glcore").element.tolist() == [1]


def test_instances_take_offsets_and_sizes_by_their_divisors():
    state = ("instance_offsets([[0, 0], [30, 1]], 2)", "size_divisor(1)")
    points = drawn(*SIZED, *state, "glDrawArraysInstanced(GL_POINTS, 1, 1, 3)")
    assert places_and_sizes(points) == [[24, 8, 1], [24, 8, 2], [54, 9, 3]]


@pytest.mark.parametrize(
    "source, sizes",
    [
        ("uniform", [5, 5, 5, 5]),
        ("literal", [5, 5, 5, 5]),
        ("vertex_id", [7, 9, 7, 9]),
        ("instance_id", [5, 5, 7, 7]),
        ("branch", [2, 3, 2, 3]),
    ],
)
def test_each_source_of_the_size(source, sizes):
    state = (SIZED[1], f"program(vertex, {source}, color)", "shader_size(5, 2)")
    assert drawn(*state, "glDrawArraysInstanced(GL_POINTS, 1, 2, 2)").size.tolist() == sizes


def test_constants_stand_in_for_arrays():
    state = ("constant_position(30, 40, 0, 1)", "constant_size(6)")
    points = drawn(*SIZED, *state, "glDrawArrays(GL_POINTS, 90, 2)")
    assert places_and_sizes(points) == [[30, 40, 6]] * 2


def test_a_twin_is_mirrored_and_half_the_size_and_is_captured_so():
    state = (SIZED[1], "program(tessellation_geometry, passed, color, twin, captured)")
    draw = ("begin_capture()", "glDrawArrays(GL_PATCHES, 2, 1)", "end_capture()")
    assert places_and_sizes(drawn(*state, *draw)) == [[8, 24, 3], [56, 24, 1.5]]
    ((answer,),) = expectation(FOUR, *state, *draw, api="gles2").answers.values()
    assert np.mean(answer.ranges, axis=1) == pytest.approx([3, 1.5, 3, 1.5])


def test_a_captured_size_is_neither_clamped_nor_clipped():
    state = ("positions([[9, 9, 9]])", "program(vertex, uniform, color, captured)")
    draw = ("shader_size(1000, 0)", "begin_capture()", "glDrawArrays(GL_POINTS, 0, 1)")
    ((answer,),) = expectation(*state, *draw, "end_capture()", api="gles2").answers.values()
    assert np.mean(answer.ranges) == pytest.approx(1000)


@pytest.mark.parametrize(
    "state, kept",
    [
        (["user_plane(7, 1, 0, 0, -16)", "glEnable(GL_CLIP_DISTANCE7)"], [1, 3]),
        (["user_plane(7, 1, 0, 0, -16)", "glEnable(GL_CLIP_DISTANCE6)"], [0, 1, 2, 3]),
        (["cull_plane(0, -1, 0, 16)"], [0, 1]),
        (["glEnable(GL_RASTERIZER_DISCARD)"], []),
    ],
)
def test_what_discards_a_point(state, kept):
    points = drawn(*SIZED, *state, "glDrawArrays(GL_POINTS, 0, 4)")
    assert np.flatnonzero(points.by_planes == Presence.DRAWN).tolist() == kept


def test_clip_control_turns_y_over_and_moves_the_near_plane():
    state = (
        "glClipControl(GL_UPPER_LEFT, GL_ZERO_TO_ONE)",
        "positions([[8, 8, -0.25], [8, 8, 0.25]])",
    )
    points = drawn(*SIZED, *state, "glDrawArrays(GL_POINTS, 0, 2)")
    assert points.window[0].tolist() == [8, 56, 0.25]
    assert points.by_planes.tolist() == [Presence.DRAWN, Presence.DISCARDED]


@pytest.mark.parametrize("origin", ["GL_LOWER_LEFT", "GL_UPPER_LEFT"])
def test_each_face_has_its_own_polygon_mode(origin):
    state = (f"glClipControl({origin}, GL_NEGATIVE_ONE_TO_ONE)", "glPolygonMode(GL_BACK, GL_POINT)")
    draw = "glDrawElements(GL_TRIANGLES, GL_UNSIGNED_BYTE, [0, 1, 2, 0, 2, 1])"
    points = drawn(*state, "edge_flags([1, 0, 1, 1])", draw, api="gl")
    assert points.role.tolist() == [Role.FILLED] * 3 + [Role.CORNER] * 3
    assert points.writable.any(axis=1).tolist() == [True] * 5 + [False]


def test_the_texture_matrix_acts_only_without_a_vertex_shader():
    state = ("texcoord(0.5, 0.25)", "texture_matrix(0.5, 2, 0.125, 0)")
    draw = "glDrawArrays(GL_POINTS, 0, 1)"
    points = drawn(*state, draw, "program(vertex, unsized, texcoord0)", draw, api="gl")
    assert points.texcoord.tolist() == [[0.375, 0.5], [0.5, 0.25]]


@pytest.mark.parametrize(
    "commands, cause",
    [
        (["glDrawElementsBaseVertex(GL_POINTS, GL_UNSIGNED_BYTE, [1], 3)"], "only 4 positions"),
        (["glDrawElementsBaseVertex(GL_POINTS, GL_UNSIGNED_BYTE, [1], -2)"], "negative"),
        (["glDrawRangeElements(GL_POINTS, 0, 4, GL_UNSIGNED_BYTE, [1])"], "only 4 positions"),
        (["glDrawRangeElements(GL_POINTS, 2, 3, GL_UNSIGNED_BYTE, [1])"], "from start to end"),
        (["glMultiDrawArrays(GL_POINTS, [0, 3], [1, 2])"], "only 4 positions"),
        (["glMultiDrawElements(GL_POINTS, GL_UNSIGNED_BYTE, [0], [2])"], "add up"),
        (["size_divisor(1)", "glDrawArraysInstanced(GL_POINTS, 0, 1, 5)"], "only 4 shader sizes"),
        (["instance_offsets([[0, 0]], 2)", "glDrawArraysIndirect(GL_POINTS, 0, 1, 3)"], "only 1"),
        (["edge_flags([1])", "glDrawArrays(GL_POINTS, 0, 2)"], "only 1 edge flags"),
        (["glDrawArraysInstanced(GL_POINTS, 0, 4, 2000000000)"], "vertices at most"),
        (["position_grid(60000, 60000, 0, 0, 1)"], "positions at most"),
        (["begin_capture()"], "option captured"),
        (["program(vertex, sized, color, captured)", "begin_capture()", SIZED[0]], "cannot change"),
        (["program(vertex, passed, color)"], "no such program"),
        (["program(vertex, sized, texture)", "glDrawArrays(GL_POINTS, 0, 1)"], "before gradient"),
        (["glEnable(GL_FOG)", "glDrawArrays(GL_POINTS, 0, 1)"], "only after fog"),
        (["glRenderMode(GL_SELECT)"], "does not cover selection"),
        (["glDrawArrays(GL_LINES, 0, 2)"], "does not cover lines"),
        (["program(vertex, sized, color, spirv)"], "does not cover SPIR-V"),
    ],
)
def test_what_is_unsafe_or_not_covered_is_refused_with_its_cause(commands, cause):
    lines = ", ".join(map(repr, [FOUR, *SIZED, *commands]))
    with pytest.raises(api.UserError, match=cause):
        api.parse_scene(f'api = "gl"\ncommands = [{lines}]')


def test_the_docs_have_every_word_of_programs_and_all_that_is_not_covered():
    page = (CHECKOUT / "docs/commands.md").read_text()
    words = [word for kind in (Stage, SizeSource, Shows, Option) for word in get_args(kind)]
    assert [word for word in words if f"`{word}`" not in page] == []
    page = (CHECKOUT / "docs/rules.md").read_text().lower()
    assert [subject for subject in UNCOVERED if subject.lower() not in page] == []


def programs(options_at_once):
    """Each stage with each size and each colour, and with so many of the options."""
    for stage in get_args(Stage):
        plain = "unsized" if stage == "fragment" else "sized"
        yield from (Program.of(stage, size, "color") for size in get_args(SizeSource))
        yield from (Program.of(stage, plain, shows) for shows in get_args(Shows))
        for options in itertools.combinations(get_args(Option), options_at_once):
            yield Program.of(stage, plain, "point_coord", *options)


@pytest.mark.slow
@pytest.mark.parametrize("driver", ["llvmpipe", "angle"])
def test_every_program_builds(request, driver):
    """A shader that the driver refuses would be reported as the driver's error."""
    session, built = request.getfixturevalue(driver), 0
    extras = [
        "user_plane(1, 1, 0, 0, 0)",
        "cull_plane(1, 0, 0, 0)",
        "instance_offsets([[1, 1]], 1)",
    ]
    apis = [name for name in session.limits if name != "gles1"]
    tried = [(each, []) for each in programs(2)] + [(each, extras) for each in programs(1)]
    for name, (program, more) in itertools.product(apis, tried):
        commands = tuple(map(parse_command, [*more, f"program({program})"]))
        try:
            verdict = run_scene(session, Scene(name, commands), fresh=False)
        except (SceneError, Unsupported):
            continue
        assert not verdict.misses, (name, str(program), more, verdict.observation.log)
        built += 1
    assert built > 50
