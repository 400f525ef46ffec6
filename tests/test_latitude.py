"""Where the model must neither accuse a correct driver, nor pass a wrong one."""

import numpy as np
import pytest

from equipment.scenes import block, expectation, ideal, one_point
from glpoint.conformance.harness.observation import Observation
from glpoint.conformance.judge.verdict import judge
from glpoint.reference.enums import GL
from glpoint.reference.shapes import Surface
from glpoint.reference.undefined import undefined_results

SMOOTH, SPRITE = "glEnable(GL_POINT_SMOOTH)", "glEnable(GL_POINT_SPRITE)"
DRAW = "glDrawArrays(GL_POINTS, 0, 1)"
NOTHING = block(0, 0, 0, 0)
STANDARD = ((0.375, 0.125), (0.875, 0.375), (0.125, 0.625), (0.625, 0.875))
FOUR_SAMPLES = Surface(4, STANDARD)


def judged(expected, picture, surface=None, rule=None, errors=None, answers=None):
    seen = Observation(errors or {}, answers or {}, picture[None], surface or Surface())
    return judge(expected, seen, rule)


def outcome(*arguments, **options):
    verdict = judged(*arguments, **options)
    if verdict.failures:
        return "Fail"
    return "Warn" if verdict.misses else "Pass"


def drawn_on(expected, surface):
    return expected.pictures(surface).picture(0).ideal


@pytest.mark.parametrize("state", [[], [SPRITE]])
def test_other_sample_positions_than_those_queried_warn(state):
    point = one_point(6.75, 20.3125, 20.0625, *state)
    upside_down = Surface(4, tuple((x, 1 - y) for x, y in STANDARD))
    assert outcome(point, drawn_on(point, FOUR_SAMPLES), FOUR_SAMPLES) == "Pass"
    assert outcome(point, drawn_on(point, upside_down), FOUR_SAMPLES) == "Warn"
    too_wide = one_point(10, 20.3125, 20.0625, *state)
    assert outcome(point, drawn_on(too_wide, FOUR_SAMPLES), FOUR_SAMPLES) == "Fail"


def test_overlapping_points_warn_of_other_sample_positions_too():
    points = expectation(
        "ortho(0, 64, 0, 64, -1, 1)",
        SPRITE,
        "glPointSize(6)",
        "positions([[20.0625, 20], [21.0625, 21]])",
        "glDrawArrays(GL_POINTS, 0, 2)",
        "read()",
    )
    on_the_edge = Surface(4, ((0.0, 0.5),) * 4)
    assert outcome(points, drawn_on(points, FOUR_SAMPLES), FOUR_SAMPLES) == "Pass"
    assert outcome(points, drawn_on(points, on_the_edge), FOUR_SAMPLES) == "Warn"


@pytest.mark.parametrize(
    "api, version, kept, dropped",
    [
        ("gl", (2, 1), "Warn", "Pass"),
        ("glcore", (4, 1), "Warn", "Pass"),
        ("gl", (4, 5), "Warn", "Pass"),
        ("gl", (4, 6), "Pass", "Pass"),
        ("gles1", (1, 1), "Fail", "Pass"),
        ("gles2", (2, 0), "Pass", "Fail"),
    ],
)
def test_a_centre_outside_the_view_volume(api, version, kept, dropped):
    programs = {
        "gles2": "program(vertex, sized, color)",
        "glcore": "program(vertex, unsized, color)",
    }
    state = [programs[api]] if api in programs else []
    point = one_point(9, -1.5, 20.5, *state, api=api, version=version)
    assert outcome(point, block(0, 16, 3, 9)) == kept
    assert outcome(point, NOTHING) == dropped
    assert outcome(point, block(0, 16, 2, 9)) == "Fail"


def test_the_near_plane_is_not_in_doubt():
    point = one_point(9, -1.5, 20.5, z=9, version=(4, 1))
    assert outcome(point, block(0, 16, 3, 9)) == "Fail"


@pytest.mark.parametrize("api", ["gl", "gles1"])
def test_refusing_negative_coefficients_warns_and_must_then_change_nothing(api):
    setting = "glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, [6, -0.5, 0])"
    point = one_point(10, 0.25, 0.25, setting, "glViewport(20, 20, 64, 64)", z=-4, api=api)
    attenuated, plain = block(18, 18, 5, 5), block(15, 15, 10, 10)
    refused = {1: [GL.INVALID_VALUE]}
    assert (outcome(point, attenuated), outcome(point, plain)) == ("Pass", "Fail")
    assert outcome(point, plain, errors=refused) == "Warn"
    assert outcome(point, attenuated, errors=refused) == "Fail"
    assert outcome(point, plain, errors={1: [GL.INVALID_ENUM]}) == "Fail"


def test_a_fade_below_the_supported_range_warns():
    point = one_point(0.5, 20.5, 20.5, SPRITE)

    def with_alpha(alpha):
        return judged(point, block(20, 20, 1, 1, (255, 255, 255, alpha)), FOUR_SAMPLES)

    assert not with_alpha(255).misses
    (warning,) = with_alpha(64).misses
    assert warning.symptom.is_warning
    assert "ARB_point_parameters" in warning.actual


def test_a_warning_gives_only_the_reason_that_explains_it():
    point = one_point(9, -1.5, 20.5, SPRITE, version=(4, 1))
    (warning,) = judged(point, block(0, 16, 3, 9), FOUR_SAMPLES).misses
    assert "outside the view volume" in warning.actual
    assert "glGetMultisamplefv" not in warning.actual


def test_es_sizes_kept_in_eighths_warn():
    point = one_point(16.5625, 21.1875, 21.25, "program(vertex, sized, color)", api="gles2")
    assert outcome(point, block(13, 13, 16, 17)) == "Pass"
    assert outcome(point, block(13, 13, 16, 16)) == "Warn"
    assert outcome(point, block(13, 13, 16, 15)) == "Fail"


@pytest.mark.parametrize("options, most", [(", oldest", 1025), ("", 1024)])
def test_glsl_es_1_00_has_a_size_of_medium_precision_on_es_3_too(options, most):
    program = f"program(vertex, sized, color{options})"
    point = one_point(1024, 32, 32, program, api="gles2", aliased_range=(1, 2047))
    assert point.pictures(Surface()).shapes.most[0] == pytest.approx(most, abs=0.02)


@pytest.mark.parametrize("side, right", [(9, "Pass"), (36, "Pass"), (10, "Fail"), (20, "Fail")])
def test_an_eye_w_divides_the_distance_or_does_not(side, right):
    point = expectation(
        "glPointSize(32)",
        "glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, [0, 0, 1])",
        "positions([[0, 0, -3.6, 4]])",
        DRAW,
        "read()",
    )
    assert outcome(point, block(32 - side // 2, 32 - side // 2, side, side)) == right


def test_past_the_viewport_a_point_is_drawn_rightly_or_cut():
    point = one_point(11, 62.5, 32.5, "glViewport(0, 0, 32, 32)")
    assert outcome(point, block(26, 11, 11, 11)) == outcome(point, block(26, 11, 6, 11)) == "Pass"
    assert outcome(point, block(26, 11, 7, 11)) == "Warn"
    assert outcome(point, block(26, 11, 12, 11)) == "Fail"
    for color in ((255, 0, 0, 255), (128, 128, 255, 128)):
        picture = block(26, 11, 11, 11)
        picture[15, 34] = color
        assert outcome(point, picture) == "Fail"


def test_a_point_wholly_past_the_viewport_is_judged():
    state = "program(vertex, sized, color)", "glViewport(0, 0, 32, 32)"
    point = one_point(5, 81, 33, *state, api="gles2")
    assert outcome(point, NOTHING) == outcome(point, block(38, 14, 5, 5)) == "Pass"
    assert outcome(point, block(38, 14, 5, 5, (255, 0, 0, 255))) == "Fail"


@pytest.mark.parametrize("bits", [4, 8])
def test_a_small_smooth_point_is_no_square(bits):
    point = one_point(7, 20.5, 20.5, SMOOTH, subpixel_bits=bits)
    assert outcome(point, ideal(point)) == "Pass"
    assert outcome(point, block(17, 17, 7, 7)) == "Fail"
    assert outcome(point, block(17, 17, 7, 7), rule="smooth.disc") == "Fail"
    assert outcome(point, block(17, 17, 7, 7), rule="clipping.planes") == "Pass"


def test_full_coverage_of_every_pixel_that_a_small_disc_touches_only_warns():
    assert outcome(one_point(5, 20.5, 20.5, SMOOTH), block(18, 18, 5, 5)) == "Warn"


@pytest.mark.parametrize(
    "state, count",
    [
        ([], 50),
        (["glEnable(GL_DEPTH_TEST)"], 25),
        (["glEnable(GL_DEPTH_TEST)", "glDepthFunc(GL_ALWAYS)"], 50),
        (["glEnable(GL_STENCIL_TEST)", "stencil(GL_NOTEQUAL, 1, GL_REPLACE)"], 25),
    ],
)
def test_an_occlusion_query_counts_both_of_tessellations_points(state, count):
    expected = expectation(
        *state,
        "program(tessellation, unsized, color)",
        "glPointSize(5)",
        "positions([[0.01, 0.01]])",
        "begin_count()",
        "glDrawArrays(GL_PATCHES, 0, 1)",
        "end_count()",
        "read()",
        api="glcore",
    )
    ((answer,),) = expected.pictures(Surface()).count_answers(expected.counts).values()
    assert answer.ranges == ((count, count),)


@pytest.mark.parametrize(
    "state, rule, right",
    [
        ([], None, "Fail"),
        ([SPRITE], "aliased.exact-color", "Fail"),
        ([], "aliased.width", "Pass"),
        (["lighting()", "glEnable(GL_LIGHTING)"], None, "Pass"),
        (["fog()", "glEnable(GL_FOG)"], None, "Pass"),
        (["program(fragment, unsized, color)"], None, "Pass"),
    ],
)
def test_an_unlit_byte_colour_arrives_exactly(state, rule, right):
    point = one_point(3, 20.5, 20.5, "color(10, 128, 200, 77)", *state)
    assert outcome(point, block(19, 19, 3, 3, (10, 128, 200, 77)), rule=rule) == "Pass"
    for off in np.eye(4, dtype=int):
        assert outcome(point, block(19, 19, 3, 3, (10, 128, 200, 77) - off), rule=rule) == right


@pytest.mark.parametrize(
    "api, state, words",
    [
        ("gles2", ["program(vertex, unsized, color)"], "writes no gl_PointSize"),
        ("gles2", ["program(vertex, sized, color)", "shader_sizes([-1])"], "zero or less"),
        ("gl", ["glPointSize(nan)"], "the size is not a number"),
        ("gl", ["glPointParameterf(GL_POINT_SIZE_MIN, 300)"], "GL_POINT_SIZE_MIN is above"),
        ("gl", ["glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, [0, 0, 0])"], "a + b d"),
        ("gl", ["program(vertex, unsized, point_coord)"], "only sprites have"),
        ("gl", ["positions([[0, 0, 0, 0]])"], "clip w"),
    ],
)
def test_an_undefined_picture_has_its_reason(api, state, words):
    expected = expectation("positions([[0, 0]])", *state, DRAW, "read()", api=api)
    last = undefined_results(expected)[-1]
    assert (last.command, last.vertices) == (len(state) + 1, 1)
    assert words in str(last)


def test_only_what_is_undefined_is_called_so():
    assert undefined_results(one_point(3, 20, 20)) == []
    expected = expectation("glPointSize(inf)", "glGetFloatv(GL_POINT_SIZE)")
    assert [each.what for each in undefined_results(expected)] == ["the effect", "the answer"]
