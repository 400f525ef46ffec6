"""Small scenes from public reports on real drivers: the right picture, and the reported one."""

from pathlib import Path

import numpy as np
import pytest

from glpoint.conformance.harness.observation import Observation
from glpoint.conformance.judge.verdict import judge, run_scene
from glpoint.conformance.scene_file import load_scene
from glpoint.reference.commands import BACKGROUND
from glpoint.reference.limits import typical_limits
from glpoint.reference.model import Expectation
from glpoint.reference.shapes import Surface

FOLDER = Path(__file__).parent / "reported"
ORANGE = (240, 160, 40, 255)


def blank(count=1, side=128):
    return np.full((count, side, side, 4), BACKGROUND, np.uint8)


def with_sprite(frames, x, y, size):
    """The gradient across a sprite, by equations 3.3 and 3.4 of OpenGL 2.1."""
    rows, columns = np.indices(frames.shape[1:3]) + 0.5
    s, t = 0.5 + (columns - x) / size, 0.5 - (rows - y) / size
    inside = (s > 0) & (s < 1) & (t > 0) & (t < 1)
    texels = 4 * np.floor(64 * np.stack([s, t], axis=-1)[inside]) + 2
    frames[0, inside, :2], frames[0, inside, 2:] = texels, (0, 255)
    return frames


def particle(size):
    return with_sprite(blank(), 64 + 64 * 0.008 / 6, 64 + 64 * 0.012 / 6, size)


def strips():
    frames = blank(4)
    frames[0, :, :3] = frames[1, :, -3:] = frames[2, :3] = frames[3, -3:] = ORANGE
    return frames


def right_part(depth):
    """Of a square of 255 pixels; its left edge is on a pixel's centre, and may go either way."""
    frames = blank(side=256)
    frames[0, 1:, -depth:] = ORANGE
    return frames


def triangle(color):
    frames = blank()
    rows, columns = np.indices((128, 128))
    frames[0, (rows >= 24) & (columns >= 24) & (rows + columns <= 123)] = color
    return frames


def corners(size):
    frames = blank()
    for x, y in ((24.25, 24.25), (100.25, 24.25), (24.25, 100.25)):
        with_sprite(frames, x, y, size)
    return frames


# The right pictures, and then some that are wrong in the way of the report.
PICTURES = {
    "particles": (particle(30), particle(5), particle(180)),
    "largest-outside": (strips(), blank(4)),
    "oversize-on-edge": (right_part(128), blank(side=256), right_part(255)),
    "triangle-under-replacement": (triangle((255, 255, 64, 128)), triangle((0, 0, 64, 128))),
    "corner-sprites": (corners(16), corners(1), blank()),
}


@pytest.mark.parametrize("name", PICTURES)
def test_the_right_picture_passes_and_the_reported_ones_fail(name):
    scene = load_scene(FOLDER / f"{name}.toml")
    expectation = Expectation(scene, typical_limits(scene.api))
    right, *wrong = (
        judge(expectation, Observation({}, {}, frames, Surface())) for frames in PICTURES[name]
    )
    assert right.misses == []
    assert all(verdict.failures for verdict in wrong)


@pytest.mark.parametrize("name", PICTURES)
def test_llvmpipe_draws_it_right(name, llvmpipe):
    assert run_scene(llvmpipe, load_scene(FOLDER / f"{name}.toml")).failures == []
