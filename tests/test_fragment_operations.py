"""Blending, the tests, discard, paints and formats, against values worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from equipment.crossings import crossings
from equipment.plain.device import PlainDevice
from equipment.plain.variations import HARDWARE, LEGAL
from equipment.scenes import block, expectation, ideal, lit_pixels, one_point
from glpoint.conformance.harness.observation import Observation
from glpoint.conformance.judge.misses import Symptom
from glpoint.conformance.judge.verdict import judge, run_scene
from glpoint.conformance.scene_file import format_scene
from glpoint.reference.limits import APIS, typical_limits
from glpoint.reference.model import Expectation
from glpoint.reference.shapes import Surface

SMOOTH, SPRITE = "glEnable(GL_POINT_SMOOTH)", "glEnable(GL_POINT_SPRITE)"
OVER = "glEnable(GL_BLEND)", "glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA)"
ADD = "glEnable(GL_BLEND)", "glBlendFunc(GL_ONE, GL_ONE)"
HALF_RED = "color(200, 0, 0, 128)"
REPLACE = SPRITE, "glEnable(GL_TEXTURE_2D)", "glTexEnvi(GL_POINT_SPRITE, GL_COORD_REPLACE, 1)"
FOUR_SAMPLES = Surface(4, ((0.375, 0.125), (0.875, 0.375), (0.125, 0.625), (0.625, 0.875)))
NOTHING = block(0, 0, 0, 0)


def with_keys(expected, **keys):
    return Expectation(replace(expected.scene, **keys), expected.limits)


def symptoms(expected, picture, surface=None):
    seen = Observation({}, {}, picture[None], surface or Surface())
    return {miss.symptom for miss in judge(expected, seen).misses}


def fails(*arguments):
    return any(not symptom.is_warning for symptom in symptoms(*arguments))


def opaque(picture):
    return np.dstack([picture[..., :3], np.full(picture.shape[:2], 255, np.uint8)])


@pytest.mark.parametrize("surface", [Surface(), FOUR_SAMPLES])
@pytest.mark.parametrize("on_the_seam", [(150, 0, 63, 96), (0, 0, 255, 0)], ids=["twice", "never"])
def test_each_fragment_is_blended_once(surface, on_the_seam):
    point = one_point(8, 20, 20, SPRITE, HALF_RED, *OVER)
    picture = block(16, 16, 8, 8, (100, 0, 127, 64))

    assert (point.pictures(surface).picture(0).ideal == picture).all()
    assert not symptoms(point, picture, surface)
    picture[19, 19] = on_the_seam
    assert fails(point, picture, surface)


@pytest.mark.parametrize(
    "state, keys, color",
    [
        ([HALF_RED, *OVER], {}, (100, 0, 127, 64)),
        (["glEnable(GL_STENCIL_TEST)", "stencil(GL_EQUAL, 0, GL_REPLACE)"], {}, (255,) * 4),
        (["glEnable(GL_DEPTH_TEST)", "glDepthFunc(GL_ALWAYS)"], {}, (255,) * 4),
        (["glEnable(GL_ALPHA_TEST)", "glAlphaFunc(GL_GREATER, 0.5)"], {}, (255,) * 4),
        ([HALF_RED], {"color_format": "rgba16f"}, (200, 0, 0, 128)),
    ],
)
def test_a_lone_point_is_one_whole_square_under_any_operation(state, keys, color):
    tie = with_keys(one_point(3.5, 20.25, 20.25, *state), **keys)
    assert not symptoms(tie, block(19, 19, 3, 3, color))
    assert not symptoms(tie, block(18, 18, 4, 4, color))
    assert symptoms(tie, block(19, 18, 3, 4, color)) == {Symptom.SHAPE}


@pytest.mark.parametrize(
    "state, lacking",
    [
        (["glEnable(GL_DEPTH_TEST)", "glDepthFunc(GL_GREATER)"], "stencil"),
        (["glEnable(GL_STENCIL_TEST)", "stencil(GL_EQUAL, 1, GL_KEEP)"], "depth"),
    ],
)
def test_a_test_hides_a_point_only_where_its_buffer_exists(state, lacking):
    point, square = one_point(3, 20.5, 20.5, *state), block(19, 19, 3, 3)
    assert (symptoms(point, NOTHING), symptoms(point, square)) == (set(), {Symptom.NOT_DISCARDED})
    point = with_keys(point, depth_stencil=lacking)
    assert (symptoms(point, NOTHING), symptoms(point, square)) == ({Symptom.MISSING}, set())


@pytest.mark.parametrize("state, red", [([], 120), (["glEnable(GL_DEPTH_TEST)"], 60)])
def test_both_of_tessellations_points_are_blended(state, red):
    point = expectation(
        *ADD,
        *state,
        "program(tessellation, unsized, color)",
        "color(60, 0, 0, 0)",
        "glPointSize(4)",
        "positions([[0, 0]])",
        "glDrawArrays(GL_PATCHES, 0, 1)",
        "read()",
        api="glcore",
    )
    assert not symptoms(point, block(30, 30, 4, 4, (red, 0, 255, 0)))
    assert symptoms(point, block(30, 30, 4, 4, (180 - red, 0, 255, 0))) == {Symptom.COLOR}


def test_overlapping_points_blend_in_order():
    points = expectation(
        "ortho(0, 64, 0, 64, -1, 1)",
        *OVER,
        "glPointSize(4)",
        "positions([[20, 20], [22, 20]])",
        "colors([[200, 0, 0, 128], [0, 200, 0, 128]])",
        "glDrawArrays(GL_POINTS, 0, 2)",
        "read()",
    )
    picture = ideal(points)
    assert picture[20, 19:23].tolist()[::3] == [[100, 0, 127, 64], [0, 100, 127, 64]]
    assert picture[20, 21].tolist() == [50, 100, 63, 96]
    assert not symptoms(points, picture)
    picture[20, 21] = (100, 50, 63, 96)
    assert symptoms(points, picture) == {Symptom.PIXELS}


@pytest.mark.parametrize("color_format", ["rgba8", "rgb8", "rgb565", "srgb8_alpha8", "rgba32f"])
def test_a_blended_smooth_point_is_held_to_its_disc(color_format):
    def point(size=20, x=30.25, state=(SMOOTH, *OVER)):
        drawn = one_point(size, x, 30.25, "glEnable(GL_FRAMEBUFFER_SRGB)", *state)
        return with_keys(drawn, color_format=color_format)

    assert not symptoms(point(), ideal(point()))
    assert fails(point(), ideal(point(size=21.75)))
    assert fails(point(), ideal(point(x=31)))
    assert fails(point(), ideal(point(state=[SMOOTH])))  # coverage is not blended
    assert fails(point(), ideal(point(state=OVER)))
    assert fails(point(size=3), ideal(point(x=-9))) or color_format == "rgb565"


def test_a_faded_point_blends_by_its_faded_alpha():
    fade = "glPointParameterf(GL_POINT_FADE_THRESHOLD_SIZE, 8)"
    point = one_point(4, 20, 20, SPRITE, fade, "color(200, 0, 0, 255)", *OVER)
    assert not symptoms(point, block(18, 18, 4, 4, (200, 0, 0, 255)), FOUR_SAMPLES)
    assert not symptoms(point, block(16, 16, 8, 8, (50, 0, 191, 16)), FOUR_SAMPLES)
    assert fails(point, block(16, 16, 8, 8, (200, 0, 0, 64)), FOUR_SAMPLES)


def test_the_alpha_test_takes_alpha_after_coverage():
    test = "glEnable(GL_ALPHA_TEST)", "glAlphaFunc(GL_GREATER, 0.5)"
    point, untested = (
        one_point(12, 30.25, 30.25, SMOOTH, *test),
        one_point(12, 30.25, 30.25, SMOOTH),
    )
    picture = ideal(untested)
    assert fails(point, picture)
    picture[picture[..., 3] <= 128] = NOTHING[0, 0]
    assert (ideal(point) == picture).all()
    assert not symptoms(point, picture)


@pytest.mark.parametrize(
    "alpha, drawn, found",
    [
        (0, None, set()),
        (0, (200, 0, 0, 0), {Symptom.NOT_DISCARDED}),
        (255, (200, 0, 0, 255), set()),
        (255, (150, 0, 64, 191), {Symptom.COLOR}),
        (128, (100, 0, 128, 64), set()),
        (128, (200, 0, 0, 128), {Symptom.DISPROPORTIONATE}),
        (128, None, {Symptom.DISPROPORTIONATE}),
    ],
)
def test_alpha_to_coverage(alpha, drawn, found):
    state = SPRITE, f"color(200, 0, 0, {alpha})", "glEnable(GL_SAMPLE_ALPHA_TO_COVERAGE)"
    point = one_point(8, 20, 20, *state)
    picture = block(16, 16, 8, 8, drawn) if drawn else NOTHING
    assert symptoms(point, picture, FOUR_SAMPLES) == found
    assert not symptoms(point, block(16, 16, 8, 8, (200, 0, 0, alpha)))  # without samples


def test_the_alpha_test_takes_an_unclamped_alpha_from_a_float_buffer():
    test = "glEnable(GL_ALPHA_TEST)", "glAlphaFunc(GL_LESS, 0)"
    point = one_point(2, 20, 20, SPRITE, "program(vertex, unsized, derivatives)", *test)
    in_floats = with_keys(point, color_format="rgba32f")
    drawn = ideal(in_floats)  # alpha is -1/2
    assert len(lit_pixels(drawn)) == 4
    assert (fails(in_floats, drawn), fails(in_floats, NOTHING)) == (False, True)
    assert (fails(point, drawn), fails(point, NOTHING)) == (True, False)


def test_discard_leaves_the_disc():
    point = one_point(8, 20, 20, "program(vertex, sized, color, discard)", api="gles2")
    disc = {(x, y) for x in range(64) for y in range(64) if np.hypot(x - 19.5, y - 19.5) <= 4}
    picture = ideal(point)
    assert lit_pixels(picture) == disc
    assert not symptoms(point, picture)
    assert fails(point, block(16, 16, 8, 8))
    picture[16, 18] = NOTHING[0, 0]
    assert fails(point, picture)


@pytest.mark.parametrize(
    "api, version, size, levels",
    [
        ("gl", (4, 6), 16, {2, 3}),
        ("gl", (4, 6), 64, {0, 1}),
        ("gl", (2, 1), 16, {0, 2, 3}),
        ("gles1", (1, 1), 8, {0, 3, 4}),
        ("gles2", (3, 0), 18, {2, 3}),
        ("gles2", (3, 2), 18, {2}),
    ],
)
def test_a_sprites_mipmap_level(api, version, size, levels):
    state = ["program(vertex, sized, texture)"] if api == "gles2" else REPLACE
    point = one_point(size, 32, 32, "mipmaps()", *state, api=api, version=version)
    corner = 32 - size // 2
    colors = [(20 + 36 * level, 236 - 36 * level, 0, 255) for level in range(7)]
    fitting = [not symptoms(point, block(corner, corner, size, size, color)) for color in colors]
    assert set(np.flatnonzero(fitting)) == levels


@pytest.mark.parametrize("shows, rest", [("frag_coord", [74, 78]), ("derivatives", [191, 64])])
def test_what_a_program_shows_beside_the_coordinates(shows, rest):
    point = one_point(8, 20, 20, f"program(vertex, sized, {shows})", api="gles2")
    picture = ideal(point)
    assert picture[19, 18].tolist() == [80, 143, *rest]  # s = 5/16 and t = 9/16
    assert not symptoms(point, picture)
    for channel in range(4):
        wrong = picture.copy()
        wrong[19, 18, channel] += 4
        assert symptoms(point, wrong) == {Symptom.COORDINATES}


def test_sprites_at_a_polygons_corners_have_coordinates():
    corners = expectation(
        "ortho(0, 64, 0, 64, -1, 1)",
        "gradient()",
        *REPLACE,
        "glPointSize(16)",
        "glPolygonMode(GL_FRONT_AND_BACK, GL_POINT)",
        "positions([[12, 12], [50, 12], [12, 50]])",
        "glDrawArrays(GL_TRIANGLES, 0, 3)",
        "read()",
    )
    picture = ideal(corners)
    assert picture[4, 4].tolist() == [10, 250, 0, 255]
    assert not symptoms(corners, picture)
    picture[4:20, 4:20] = (2, 2, 0, 255)
    assert symptoms(corners, picture) == {Symptom.COORDINATES}


@pytest.mark.parametrize(
    "color_format, state, right, wrong",
    [
        ("rgb8", [], (100, 60, 20, 255), (100, 60, 20, 128)),
        ("rgb565", [], (99, 61, 16, 255), (123, 61, 16, 255)),
        ("srgb8_alpha8", [], (100, 60, 20, 128), (168, 133, 79, 128)),
        (
            "srgb8_alpha8",
            ["glEnable(GL_FRAMEBUFFER_SRGB)"],
            (168, 133, 79, 128),
            (100, 60, 20, 128),
        ),
        ("rgba16f", ADD, (100, 60, 255, 128), (100, 60, 20, 128)),
    ],
)
def test_each_format_holds_a_colour_in_its_own_way(color_format, state, right, wrong):
    point = one_point(3, 20.5, 20.5, "color(100, 60, 20, 128)", *state)
    point = with_keys(point, color_format=color_format)

    def picture(color):
        drawn = opaque(NOTHING) if color_format in ("rgb8", "rgb565") else NOTHING.copy()
        drawn[19:22, 19:22] = color
        return drawn

    assert (ideal(point) == picture(right)).all()
    assert not symptoms(point, picture(right))
    assert symptoms(point, picture(wrong)) == {Symptom.COLOR}


def test_a_float_buffer_is_not_clamped_between_draws():
    draw = "glDrawArrays(GL_POINTS, 0, 1)"
    points = expectation(
        "positions([[0.01, 0.01]])",
        *ADD,
        "color(200, 0, 0, 128)",
        draw,
        draw,
        "glBlendFunc(GL_ZERO, GL_SRC_ALPHA)",
        draw,
        "read()",
    )
    assert ideal(points)[32, 32, 0] == 128
    assert ideal(with_keys(points, color_format="rgba32f"))[32, 32, 0] == 201
    assert fails(with_keys(points, color_format="rgba32f"), ideal(points))


@pytest.mark.parametrize("api", APIS)
def test_every_crossing_accepts_its_own_ideal(api):
    for expected in crossings(typical_limits(api), api, 25):
        surface = Surface(expected.scene.samples)
        seen = Observation({}, {}, expected.pictures(surface).canvas(1).ideal, surface)
        wrong = [miss for miss in judge(expected, seen).misses if miss.frame >= 0]
        assert not wrong, format_scene(expected.scene)


@pytest.mark.slow
@pytest.mark.parametrize("variation", ["exact", "rounding-down", "short-floats", "no-rgba8"])
def test_no_crossing_accuses_the_second_implementation(variation):
    device = PlainDevice((LEGAL | HARDWARE)[variation])
    for limits in device.limits.values():
        scenes = [expected.scene for expected in crossings(limits, variation, 100)]
        assert len(scenes) > 50
        for scene in scenes:
            assert not run_scene(device, scene).failures, format_scene(scene)
