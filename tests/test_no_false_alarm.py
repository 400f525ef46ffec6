"""The suite fails no implementation that the specifications allow, however odd its choices."""

import ast
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from equipment import plain
from equipment.plain import smoothing
from equipment.plain.device import PlainDevice
from equipment.plain.variations import LEGAL
from glpoint.conformance.judge.verdict import run_scene
from glpoint.conformance.running.runner import CaseRun
from glpoint.conformance.suite.catalogue import cases_up_to
from glpoint.reference.commands import FIXED_ONE, Scene, call
from glpoint.reference.enums import GL, Primitive

_LEAST_JUDGED = {"quick": (15, 200), "standard": (50, 5000)}  # cases and points
# The quick level is part of the standard one, so it is left to the variations that cost little.
_RUNS = [(name, "quick") for name in LEGAL if name == "exact" or len(LEGAL[name].versions) == 1]
_RUNS += [pytest.param(name, "standard", marks=pytest.mark.slow) for name in LEGAL]


def run_suite(device, level, area=None):
    return [
        CaseRun(device, case, explain=False).result
        for case in cases_up_to(level)
        if case.api in device.limits and area in (None, case.area)
    ]


@pytest.mark.parametrize(("variation", "level"), _RUNS)
def test_a_legal_variation_fails_no_case(variation, level, capsys):
    least_cases, least_points = _LEAST_JUDGED[level]
    results = run_suite(PlainDevice(LEGAL[variation]), level)
    outcomes = Counter(result.outcome for result in results)
    judged, points = len(results) - outcomes["Skip"], sum(result.points for result in results)
    if level == "standard":
        with capsys.disabled():
            print(
                f"\n{variation}: {judged} cases, {points} points, "
                f"{outcomes['Fail']} Fail, {outcomes['Warn']} Warn"
            )
    assert {each.name: each.misses[0] for each in results if each.outcome == "Fail"} == {}
    assert judged >= least_cases
    assert points >= least_points
    if variation == "exact":  # which also gets no warning, and skips nothing
        assert set(outcomes) == {"Pass"}


def _inverted_rim(x, y, radius):
    return 1 - smoothing.exact_area(x, y, radius)


# The area that must notice, and what the implementation does behind the exact one's limits.
_ILLEGAL = {
    "positions coarser than advertised": ("sprite", {"subpixel_bits": 2}),
    "a maximum lower than advertised": ("aliased", {"aliased_range": (1.0, 11.0)}),
    "a step coarser than advertised": ("sprite", {"granularity": 1.0, "snaps_sprites": True}),
    "coverage that falls inward": ("smooth", {"coverage": _inverted_rim}),
    "colours two steps low": (
        "aliased",
        {"to_level": lambda color: np.where(color < 255, color - 2, color).clip(0)},
    ),
    "arithmetic 1% off": ("attenuation", {"keep": lambda value: value * 1.01}),
}


@pytest.mark.parametrize(("area", "faults"), _ILLEGAL.values(), ids=_ILLEGAL)
def test_an_illegal_variation_fails(area, faults):
    honest = replace(LEGAL["exact"], versions={"gl": (4, 6)})
    device = PlainDevice(replace(honest, **faults))
    device.limits = PlainDevice(honest).limits
    assert "Fail" in {result.outcome for result in run_suite(device, "quick", area)}


def test_keeping_outside_centres_fails_before_gl_4_6():
    keeping = replace(LEGAL["exact"], versions={"gl": (4, 6)}, keeps_outside_centres=True)
    device = PlainDevice(keeping)
    device.limits = {"gl": replace(device.limits["gl"], version=(4, 5))}
    assert "Fail" in {result.outcome for result in run_suite(device, "quick", "clipping")}


def _one_point(*place):
    return (
        call("positions", np.array([[*place, 1.0]]), "client"),
        call("glDrawArrays", Primitive.POINTS, 0, 1),
        call("read"),
    )


def test_sprite_coordinates_may_be_taken_at_a_sample_with_multisampling_off():
    commands = (
        call("glDisable", GL.MULTISAMPLE),
        call("glEnable", GL.POINT_SPRITE),
        call("program", "vertex", "unsized", "point_coord"),
        call("glPointSize", 6.0),
        *_one_point(0, 0, 0),
    )
    verdict = run_scene(PlainDevice(LEGAL["gl-2.1"]), Scene("gl", commands, samples=4))
    assert (verdict.points, verdict.misses) == (1, [])


def test_a_distance_whose_square_overflows_fixed_point_is_undefined():
    commands = (
        call("ortho", -1.0, 1.0, -1.0, 1.0, 0.0, 1024.0),
        call("glPointParameterxv", GL.POINT_DISTANCE_ATTENUATION, (0, FIXED_ONE // 128, 0)),
        call("glPointSizex", 16 * FIXED_ONE),
        *_one_point(0, 0, -512),
    )
    verdict = run_scene(PlainDevice(LEGAL["es-1.1-common-lite"]), Scene("gles1", commands))
    assert verdict.observation.frames[..., 3].any()
    assert verdict.misses == []


def _imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_only_the_adapter_imports_glpoint():
    libraries = ("collections", "dataclasses", "functools", "enum", "itertools", "math", "numpy")
    allowed = ("equipment.plain.", "operator", "struct", "typing", *libraries)
    reaching_out = {
        path.name
        for path in Path(plain.__file__).parent.rglob("*.py")
        for name in _imports(path)
        if not name.startswith(allowed) or name.startswith("equipment.plain.device")
    }
    assert reaching_out == {"device.py"}
