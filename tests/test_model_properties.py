"""Properties of the model, on seeded random input."""

import math

import numpy as np
import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from equipment.scenes import accepts, block, ideal, lit_pixels, one_point, verdict_on
from glpoint.conformance.explain import generate
from glpoint.conformance.harness.observation import Observation
from glpoint.conformance.judge.verdict import judge
from glpoint.conformance.scene_file import format_scene, parse_scene
from glpoint.reference import disc
from glpoint.reference.commands import SceneError
from glpoint.reference.limits import APIS, typical_limits
from glpoint.reference.model import Expectation
from glpoint.reference.shapes import Surface

sizes = st.integers(1, 24 * 16).map(lambda n: n / 16)
places = st.integers(20 * 64, 40 * 64).map(lambda n: n / 64)
modes = st.sampled_from([[], ["glEnable(GL_POINT_SMOOTH)"], ["glEnable(GL_POINT_SPRITE)"]])


def seeded(test):
    return seed(20)(settings(max_examples=60, deadline=None, database=None)(test))


@seeded
@given(sizes, places, places)
def test_aliased_points_follow_the_two_formulas(size, x, y):
    width = max(1, math.floor(size + 0.5))
    centre = [math.floor(v) + 0.5 if width % 2 else math.floor(v + 0.5) for v in (x, y)]
    left, bottom = (int(v - width / 2) for v in centre)
    assert lit_pixels(ideal(one_point(size, x, y))) == lit_pixels(block(left, bottom, width, width))


@seeded
@given(sizes, places, places)
def test_coverage_sums_to_the_area_and_matches_fine_sampling(size, x, y):
    edges = np.arange(65.0)[None]
    exact = disc.coverage(edges - x, edges - y, np.array([size / 2]))[0]
    assert exact.sum() == pytest.approx(math.pi * size**2 / 4, rel=1e-9)
    fine = (np.arange(64 * 16) + 0.5) / 16
    inside = (fine[None] - x) ** 2 + (fine[:, None] - y) ** 2 < size**2 / 4
    assert np.abs(inside.reshape(64, 16, 64, 16).mean(axis=(1, 3)) - exact).max() < 1 / 16


@seeded
@given(sizes, places, places, modes, st.integers(-5, 5))
def test_a_whole_pixel_move_moves_the_picture(size, x, y, mode, step):
    moved = ideal(one_point(size, x + step, y, *mode))
    assert (np.roll(ideal(one_point(size, x, y, *mode)), step, axis=1) == moved).all()


@seeded
@given(sizes, places, places, modes)
def test_the_ideal_passes_and_a_shifted_one_fails(size, x, y, mode):
    point = one_point(size, x, y, *mode)
    assert not verdict_on(point, ideal(point)).misses
    if lit_pixels(ideal(point)):
        assert not accepts(point, np.roll(ideal(point), 4, axis=0))


@pytest.mark.parametrize("api", APIS)
@seeded
@given(data=st.data())
def test_any_scene_accepts_its_own_ideal_and_survives_a_file(api, data):
    limits = typical_limits(api)
    scene = data.draw(generate.scenes(limits))
    try:
        expected = Expectation(scene, limits)
    except SceneError:
        return
    surface = Surface(scene.samples)
    picture = expected.pictures(surface).picture(0).ideal
    verdict = judge(expected, Observation({}, {}, picture[None], surface))
    assert not [miss for miss in verdict.failures if miss.frame >= 0], format_scene(scene)
    reread = Expectation(parse_scene(format_scene(scene)), limits)
    assert (reread.pictures(surface).picture(0).ideal == picture).all()
