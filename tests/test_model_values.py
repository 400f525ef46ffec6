"""The model against values worked out from the specifications."""

import math
import sys

import numpy as np
import pytest

from equipment.command import run
from equipment.scenes import accepts, block, expectation, ideal, lit_pixels, one_point, verdict_on
from glpoint.conformance.judge.answers import allowed_codes
from glpoint.reference import disc
from glpoint.reference.enums import GL
from glpoint.reference.limits import Unsupported
from glpoint.reference.shapes import Surface

SMOOTH, SPRITE = "glEnable(GL_POINT_SMOOTH)", "glEnable(GL_POINT_SPRITE)"


def square(x, y, side):
    return {(x + i, y + j) for i in range(side) for j in range(side)}


def test_the_model_needs_no_gl_and_no_pytest():
    code = (
        "import sys, pkgutil, importlib, glpoint.reference as package\n"
        "for module in pkgutil.iter_modules(package.__path__):\n"
        "    importlib.import_module(f'glpoint.reference.{module.name}')\n"
        "print(*sys.modules)"
    )
    loaded = run([sys.executable, "-P", "-c", code]).stdout.split()
    assert "glpoint.reference.model" in loaded
    assert not {"OpenGL", "glfw", "pytest", "glpoint.conformance", "glpoint.reports"} & set(loaded)


@pytest.mark.parametrize("x, y", [(2.0, 3.0), (2.5, 3.5), (2.99, 3.01), (2.01, 3.99)])
def test_figure_3_2_odd_width(x, y):
    """Any vertex in one pixel gives the 3 by 3 block around that pixel."""
    assert lit_pixels(ideal(one_point(3, x, y))) == square(1, 2, 3)


@pytest.mark.parametrize("x, y", [(2.5, 2.5), (3.0, 3.0), (3.49, 2.51), (2.51, 3.49)])
def test_figure_3_2_even_width(x, y):
    """Any vertex within half a pixel of a corner gives the 4 by 4 block around that corner."""
    assert lit_pixels(ideal(one_point(4, x, y))) == square(1, 1, 4)


@pytest.mark.parametrize("size, side", [(0.2, 1), (1.49, 1), (1.51, 2), (2.6, 3), (40, 10)])
def test_aliased_width_is_rounded_then_clamped(size, side):
    picture = ideal(one_point(size, 30.25, 30.25, aliased_range=(1, 10), smooth_range=(1, 10)))
    assert len(lit_pixels(picture)) == side**2


def test_a_tie_may_go_either_way_but_must_give_a_whole_square():
    tie = one_point(3.5, 20.25, 20.25)
    assert accepts(tie, block(19, 19, 3, 3)) and accepts(tie, block(18, 18, 4, 4))
    assert not accepts(tie, block(19, 18, 3, 4))
    assert not accepts(tie, block(18, 18, 3, 3))


@pytest.mark.parametrize("bits, allowed", [(4, True), (8, False)])
def test_the_centre_may_be_off_by_one_subpixel_step(bits, allowed):
    point = one_point(1, 20.96875, 20.5, subpixel_bits=bits)
    assert accepts(point, block(21, 20, 1, 1)) == allowed
    assert not accepts(point, block(20, 20, 2, 1)) and not accepts(point, block(0, 0, 0, 0))


@pytest.mark.parametrize("channel", range(4))
def test_every_channel_of_point_and_background_is_judged(channel):
    point = one_point(5, 20.25, 20.25)
    for x, y in ((19, 21), (60, 2)):
        picture = block(18, 18, 5, 5)
        picture[y, x, channel] ^= 4
        assert not accepts(point, picture)


def test_a_miss_reads_like_a_bug_report():
    expected = expectation(
        "glPointSize(16)",
        "glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, [0, 0, 4])",
        "positions([[0.5, 0.5, 0.5]])",
        "glDrawArrays(GL_POINTS, 0, 1)",
        "read()",
    )
    (miss,) = verdict_on(expected, block(40, 40, 16, 16)).misses
    assert str(miss).endswith("expected 9x9 at (44, 44), got 16x16 at (40, 40), 7 px too wide")


@pytest.mark.parametrize(
    "state, width",
    [
        (["glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, [4, 0, 0])"], 30),
        (["glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, [3, 1, 0])"], 15),  # d is 13
        (["glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, [1, 2, 1])"], 60 / 14),
        (["glPointParameterf(GL_POINT_SIZE_MAX, 7)"], 7),
        (
            [
                "glPointParameterf(GL_POINT_SIZE_MAX, 900)",
                "glPointParameterf(GL_POINT_SIZE_MIN, 800)",
            ],
            255,
        ),
    ],
)
def test_derived_size(state, width):
    point = one_point(60, 3, 12, SPRITE, *state, z=-4)
    assert point.pictures(Surface()).shapes.width[0] == pytest.approx(width)


def test_exact_coverage_of_known_figures():
    def coverage(x, y, diameter):
        edges = np.arange(5.0)[None]
        return disc.coverage(edges - x, edges - y, np.array([diameter / 2]))[0]

    assert coverage(1.5, 1.5, 1)[1, 1] == pytest.approx(math.pi / 4, abs=1e-12)
    assert coverage(2, 2, 2)[1:3, 1:3] == pytest.approx(math.pi / 4, abs=1e-12)
    # The circle through a pixel's corners leaves a segment in each of its four neighbours.
    around = coverage(1.5, 1.5, math.sqrt(2))
    assert around[1, 1] == pytest.approx(1) and around[1, 2] == pytest.approx(math.pi / 8 - 0.25)
    assert coverage(2, 2, 4)[3, 3] == pytest.approx(math.pi / 3 + 1 - math.sqrt(3), abs=1e-12)


def test_coverage_goes_to_alpha_only():
    picture = ideal(one_point(2, 20, 20, SMOOTH, "color(10, 20, 30, 200)"))
    assert picture[19, 20].tolist() == [10, 20, 30, round(200 * math.pi / 4)]


def test_a_crude_disc_warns_and_a_square_fails():
    point = one_point(20, 30.25, 30.25, SMOOTH)
    crude = ideal(point)
    crude[..., 3] = np.where(crude[..., 3] > 127, 255, 0)
    assert accepts(point, crude) and verdict_on(point, crude).misses
    assert not verdict_on(point, ideal(point)).misses
    assert not accepts(point, block(20, 20, 20, 20))


def test_sprite_is_not_rounded_and_has_coordinates():
    assert lit_pixels(ideal(one_point(2.5, 20.375, 20, SPRITE))) == {
        (x, y) for x in (19, 20, 21) for y in (19, 20)
    }
    picture = ideal(one_point(4, 20, 20, "program(vertex, sized, point_coord)", api="gles2"))
    assert picture[18, 18, :2].tolist() == [32, 223]  # s = 1/8 and t = 7/8


def test_fade_is_optional_but_width_and_alpha_must_agree():
    point = one_point(4, 20, 20, SPRITE, "glPointParameterf(GL_POINT_FADE_THRESHOLD_SIZE, 8)")
    faded = (255, 255, 255, 64)
    assert accepts(point, block(18, 18, 4, 4), 4) and accepts(point, block(16, 16, 8, 8, faded), 4)
    assert not accepts(point, block(16, 16, 8, 8), 4)
    assert not accepts(point, block(18, 18, 4, 4, faded), 4)
    assert not accepts(point, block(16, 16, 8, 8, faded))


@pytest.mark.parametrize(
    "commands, codes",
    [
        (["glPointSize(0)"], [GL.INVALID_VALUE]),
        (["glPointSize(-0.0)"], [GL.INVALID_VALUE]),
        (["glPointSize(nan)"], [GL.NO_ERROR, GL.INVALID_VALUE]),
        (["glBegin(GL_POINTS)", "glPointSize(2)", "glEnd()"], [GL.INVALID_OPERATION]),
        (["glPointParameterf(GL_POINT_SIZE, 2)"], [GL.INVALID_ENUM]),
        (
            ["glNewList(1, GL_COMPILE)", "glPointSize(0)", "glEndList()", "glCallList(1)"],
            [GL.INVALID_VALUE],
        ),
    ],
)
def test_errors_fall_on_the_last_command(commands, codes):
    errors = expectation(*commands).errors
    assert {index: allowed_codes(each) for index, each in errors.items()} == {
        len(commands) - 1: codes
    }


@pytest.mark.parametrize(
    "size, query, bounds",
    [
        (2.6, "glGetIntegerv", (3, 3)),
        (2.5, "glGetIntegerv", (2, 3)),
        (3e9, "glGetIntegerv", (2**31 - 1, 2**31 - 1)),
        (0.25, "glGetBooleanv", (1, 1)),
        (40000, "glGetFixedv", (2**31 - 1, 2**31 - 1)),
    ],
)
def test_queries_convert(size, query, bounds):
    expected = expectation(f"glPointSize({size})", f"{query}(GL_POINT_SIZE)", api="gles1")
    assert expected.answers[1][0].ranges == (bounds,)


def test_features_go_by_version_and_extension():
    command = "glPointParameterf(GL_POINT_SIZE_MIN, 2)"
    with pytest.raises(Unsupported, match="point parameters"):
        expectation(command, version=(1, 3))
    for name in ("GL_ARB_point_parameters", "GL_EXT_point_parameters"):
        assert not expectation(command, version=(1, 1), extensions=frozenset([name])).errors
    with pytest.raises(Unsupported, match="aliased"):
        expectation("glGetFloatv(GL_ALIASED_POINT_SIZE_RANGE)", version=(1, 1))
    lite = expectation("glPointSizePointerOES(GL_FLOAT, 0, [1])", api="gles1", lite=True)
    assert allowed_codes(lite.errors[0]) == [GL.INVALID_ENUM]


def test_an_unknown_maximum_is_at_least_the_smooth_one():
    point = one_point(21, 30.5, 30.5, version=(1, 1), aliased_range=None, smooth_range=(1, 10.6))
    assert accepts(point, block(20, 20, 21, 21)) and accepts(point, block(25, 25, 11, 11))
    assert not accepts(point, block(26, 26, 9, 9))
