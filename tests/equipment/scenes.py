"""Short ways to put a scene to the model, and a made-up picture to the judge."""

from dataclasses import replace

import numpy as np

from glpoint.conformance.harness.observation import Observation
from glpoint.conformance.judge.verdict import judge
from glpoint.reference.commands import BACKGROUND, Scene
from glpoint.reference.limits import typical_limits
from glpoint.reference.model import Expectation
from glpoint.reference.notation import parse_command
from glpoint.reference.shapes import Surface

WHITE = (255, 255, 255, 255)


def expectation(*commands, api="gl", **limits):
    scene = Scene(api, tuple(map(parse_command, commands)))
    return Expectation(scene, replace(typical_limits(api), **limits))


def one_point(size, x, y, *state, z=0, api="gl", **limits):
    """In window coordinates."""
    return expectation(
        "ortho(0, 64, 0, 64, -8, 8)",
        *state,
        f"shader_sizes([{size}])" if api == "gles2" else f"glPointSize({size})",
        f"positions([[{x}, {y}, {z}]])",
        "glDrawArrays(GL_POINTS, 0, 1)",
        "read()",
        api=api,
        **limits,
    )


def ideal(expected, samples=0):
    return expected.pictures(Surface(samples)).picture(0).ideal


def lit_pixels(picture):
    return {(x, y) for y, x in np.argwhere((picture != BACKGROUND).any(axis=2)).tolist()}


def block(x, y, width, height, color=WHITE):
    picture = np.full((64, 64, 4), BACKGROUND, np.uint8)
    picture[y : y + height, x : x + width] = color
    return picture


def verdict_on(expected, picture, samples=0):
    return judge(expected, Observation({}, {}, picture[None], Surface(samples)))


def accepts(expected, picture, samples=0):
    return not verdict_on(expected, picture, samples).failures
