"""Scenes that the model and the judge take a part at a time."""

import sys
from dataclasses import replace

import numpy as np
import pytest

from equipment.command import run
from equipment.crossings import crossings
from glpoint.conformance.harness.observation import Observation
from glpoint.conformance.judge.misses import Symptom
from glpoint.conformance.judge.verdict import MOST_DESCRIBED, judge
from glpoint.conformance.scene_file import format_scene
from glpoint.reference import painter
from glpoint.reference.commands import BACKGROUND, Scene
from glpoint.reference.limits import typical_limits
from glpoint.reference.model import Expectation
from glpoint.reference.notation import parse_command
from glpoint.reference.shapes import Surface
from glpoint.reference.table import ROWS_AT_ONCE

WIDE = replace(typical_limits("gl"), aliased_range=(1, 8191), smooth_range=(1, 8191))


def large(side, *commands):
    listed = [parse_command(each) for each in (f"ortho(0, {side}, 0, {side}, -1, 1)", *commands)]
    return Expectation(Scene("gl", tuple(listed), side, side), WIDE)


def verdict_on(expected, frames):
    return judge(expected, Observation({}, {}, frames, Surface()))


def test_a_long_draw_keeps_each_draws_state_and_its_triangles_whole():
    first = ROWS_AT_ONCE - 1
    expected = large(
        1200,
        "position_grid(200, 200, 2.5, 2.5, 5, buffer)",
        f"glDrawArrays(GL_POINTS, 0, {first})",
        "glPointSize(3)",
        "glPolygonMode(GL_FRONT_AND_BACK, GL_POINT)",
        "glDrawElements(GL_TRIANGLES, GL_UNSIGNED_SHORT, [39000, 39100, 39999])",
        "color(10, 20, 30, 40)",
        f"glDrawArrays(GL_POINTS, {first}, 5000)",
        "read()",
    )
    picture = np.full((1200, 1200, 4), BACKGROUND, np.uint8)
    for element in [*range(first + 5000), 39000, 39100, 39999]:
        x, y, half = 2 + element % 200 * 5, 2 + element // 200 * 5, 0 if element < first else 1
        color = (10, 20, 30, 40) if first <= element < first + 5000 else 255
        picture[y - half : y + half + 1, x - half : x + half + 1] = color
    assert (expected.pictures(Surface()).picture(0).ideal == picture).all()
    verdict = verdict_on(expected, picture[None])
    assert (verdict.points, verdict.misses) == (first + 5003, [])

    picture[2 + 180 * 5, 2] = BACKGROUND
    (miss,) = verdict_on(expected, picture[None]).misses
    assert (miss.symptom, miss.row) == (Symptom.SHAPE, 180 * 200 + 3)


@pytest.mark.parametrize("x, y", [(60, 60), (561, 562), (1040, 1040)])
def test_every_piece_of_a_large_sprite_is_judged(x, y):
    expected = large(
        1100,
        "glEnable(GL_POINT_SPRITE)",
        "program(vertex, unsized, point_coord)",
        "glPointSize(1000)",
        "positions([[550, 550]])",
        "glDrawArrays(GL_POINTS, 0, 1)",
        "read()",
    )
    picture = np.full((1100, 1100, 4), BACKGROUND, np.uint8)
    s = np.rint((np.arange(1000) + 0.5) / 1000 * 255)
    picture[50:1050, 50:1050] = np.dstack(np.broadcast_arrays(s, s[::-1, None], 255, 255))
    assert not verdict_on(expected, picture[None]).misses
    picture[y, x, 0] ^= 8
    assert [miss.symptom for miss in verdict_on(expected, picture[None]).misses] == [
        Symptom.COORDINATES
    ]


def test_each_of_many_pictures_of_overlapping_points_is_judged():
    count = MOST_DESCRIBED + 50
    start = "glPointSize(3)", "positions([[5.5, 5.5], [6.5, 5.5]])"
    expected = large(16, *start, *["glDrawArrays(GL_POINTS, 0, 2)", "read()"] * count)
    frames = np.full((count, 16, 16, 4), BACKGROUND, np.uint8)
    frames[:, 4:7, 4:8] = 255
    assert (expected.pictures(Surface()).canvas(count).ideal == frames).all()
    assert not verdict_on(expected, frames).misses
    frames[777, 5, 5] = 0
    assert [miss.frame for miss in verdict_on(expected, frames).misses] == [777]


@pytest.mark.parametrize("api", ["gl", "gles2"])
def test_painting_one_by_one_gives_what_painting_many_at_once_does(api, monkeypatch):
    def painted(pictures, counts, threshold):
        monkeypatch.setattr(painter, "_PIXELS_WORTH_A_TURN", threshold)
        canvas = pictures.picture(0)
        return np.array([canvas.low, canvas.high, canvas.ideal], int), pictures.count_answers(
            counts
        )

    for expected in crossings(typical_limits(api), 7, 20):
        pictures = expected.pictures(Surface(expected.scene.samples))
        (apart, counted), (together, also) = (
            painted(pictures, expected.counts, threshold) for threshold in (1, 10**9)
        )
        assert counted == also
        assert np.abs(apart - together).max() <= 1, format_scene(expected.scene)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak memory as Linux gives it")
def test_a_million_points_are_judged_within_500_mb(tmp_path, llvmpipe):
    scene = tmp_path / "million.toml"
    scene.write_text(
        'api = "gl"\nwidth = 4096\nheight = 4096\nframebuffer = "object"\ncommands = [\n'
        '"ortho(0, 4096, 0, 4096, -1, 1)", "position_grid(1000, 1000, 2.5, 2.5, 4, buffer)",\n'
        '"glDrawArrays(GL_POINTS, 0, 1000000)"]\n'
    )
    code = (
        "import sys\nfrom glpoint.conformance import api\n"
        "print(api.replay(api.load_scene(sys.argv[1]), 'llvmpipe', 300).status)\n"
        "print(next(line.split()[1] for line in open('/proc/self/status') if 'VmHWM' in line))"
    )
    status, kilobytes = run([sys.executable, "-P", "-c", code, scene]).stdout.split()
    assert status == "Pass"
    assert int(kilobytes) < 500_000
