"""The second implementation does fail when it breaks a rule, so its passing means something."""

from dataclasses import replace

import numpy as np
import pytest

from equipment.plain import gl, smoothing
from equipment.plain.commands import COMMANDS
from equipment.plain.device import PlainDevice
from equipment.plain.variations import LEGAL
from glpoint.conformance.running.runner import CaseRun
from glpoint.conformance.suite.catalogue import cases_up_to

_HONEST = replace(LEGAL["exact"], versions={"gl": (4, 6)})


def _fails(device, rule):
    """Whether a case of this rule, or of this area, fails."""
    return any(
        CaseRun(device, case, explain=False).result.outcome == "Fail"
        for case in cases_up_to("standard")
        if case.api == "gl" and rule in (case.rule, case.area)
    )


def _inverted_rim(x, y, radius):
    return 1 - smoothing.exact_area(x, y, radius)


def _two_steps_low(color):
    return np.where(color < 255, color - 2, color).clip(0)


def _every_sample(alpha, sample, samples, column, row):
    return sample < samples


def _all_but_one_sample(alpha, sample, samples, column, row):
    return sample + 1 < alpha * samples


# What must notice, and what the implementation does behind the exact one's limits.
_CHOICES = {
    "positions coarser than advertised": ("sprite", {"subpixel_bits": 2}),
    "a maximum lower than advertised": ("aliased", {"aliased_range": (1.0, 11.0)}),
    "a step coarser than advertised": ("sprite", {"granularity": 1.0, "snaps_sprites": True}),
    "coverage that falls inward": ("smooth", {"coverage": _inverted_rim}),
    "colours two steps low": ("aliased", {"to_level": _two_steps_low}),
    "arithmetic 1% off": ("attenuation", {"keep": lambda value: value * 1.01}),
    "a mipmap too small": ("sprite.mipmap", {"scale_factor": 4.0}),
    "a mipmap too large": ("sprite.mipmap", {"scale_factor": 0.5}),
    "no mipmaps in a late version": ("sprite.mipmap", {"points_have_unit_scale": True}),
    "alpha 0 covers": ("blending.alpha-to-coverage", {"alpha_to_coverage": _every_sample}),
    "alpha 1 leaves a gap": (
        "blending.alpha-to-coverage",
        {"alpha_to_coverage": _all_but_one_sample},
    ),
    "fewer planes than advertised": ("clipping", {"clip_planes": 7}),
}


@pytest.mark.parametrize(("rule", "faults"), _CHOICES.values(), ids=_CHOICES)
def test_an_illegal_choice_fails(rule, faults):
    device = PlainDevice(replace(_HONEST, **faults))
    device.limits = PlainDevice(_HONEST).limits
    assert _fails(device, rule)


def _without(word):
    return lambda *args: [arg for arg in args if arg != word]


def _swapping(old, new):
    return lambda *args: [new if arg == old else arg for arg in args]


def _not_enabling(switch):
    return "glEnable", _swapping(switch, gl.LINE_SMOOTH)


# The rule that must notice, a command, and what the implementation takes its arguments for.
_MISREADINGS = {
    "no blending": ("blending.once", *_not_enabling(gl.BLEND)),
    "the destination in full": (
        "blending.alpha",
        "glBlendFunc",
        lambda source, _: (source, gl.ONE),
    ),
    "no alpha test": ("blending.alpha-test", *_not_enabling(gl.ALPHA_TEST)),
    "no depth clamp": ("clipping.depth-clamp", *_not_enabling(gl.DEPTH_CLAMP)),
    "no culling": ("clipping.cull", "cull_plane", lambda *_: (0, 0, 0, 0)),
    "no upper origin": (
        "clipping.control",
        "glClipControl",
        _swapping(gl.UPPER_LEFT, gl.LOWER_LEFT),
    ),
    "depth from -1": (
        "clipping.control",
        "glClipControl",
        _swapping(gl.ZERO_TO_ONE, gl.NEGATIVE_ONE_TO_ONE),
    ),
    "no rasterizer discard": ("draws.discard", *_not_enabling(gl.RASTERIZER_DISCARD)),
    "no base vertex": ("draws.any-call", "glDrawElementsBaseVertex", lambda *args: (*args[:3], 0)),
    "no size divisor": ("draws.instanced", "size_divisor", lambda _: (0,)),
    "a clamped capture": ("draws.feedback", "shader_sizes", lambda sizes: (np.minimum(sizes, 12),)),
    "no sRGB encoding": ("framebuffer.format", *_not_enabling(gl.FRAMEBUFFER_SRGB)),
    "no discard": ("sprite.discard", "program", _without("discard")),
    "no second point": ("program.several", "program", _without("twin")),
    "no written depth": ("program.fragment", "program", _without("frag_depth")),
    "no derivatives": ("program.fragment", "program", _swapping("derivatives", "point_coord")),
    "no step by vertex": ("program.source", "program", _swapping("vertex_id", "uniform")),
    "no texture matrix": ("interactions.fixed-function", "texture_matrix", lambda *_: (1, 1, 0, 0)),
}


@pytest.mark.parametrize(("rule", "name", "misread"), _MISREADINGS.values(), ids=_MISREADINGS)
def test_a_misread_command_fails(rule, name, misread, monkeypatch):
    honest = COMMANDS[name]
    faulty = honest._replace(run=lambda context, *args: honest.run(context, *misread(*args)))
    monkeypatch.setitem(COMMANDS, name, faulty)
    assert _fails(PlainDevice(_HONEST), rule)
