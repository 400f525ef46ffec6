"""The suite fails no implementation that the specifications allow, however odd its choices."""

import ast
import multiprocessing
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from equipment import plain
from equipment.plain.choices import Choices
from equipment.plain.device import PlainDevice
from equipment.plain.profile import FEATURES, Profile
from equipment.plain.variations import HARDWARE, LEGAL
from equipment.plain_runs import results_and_peak, run_suite
from glpoint.conformance.judge.verdict import run_scene
from glpoint.reference import features
from glpoint.reference.commands import FIXED_ONE, Scene, call
from glpoint.reference.enums import GL, Primitive

_LEAST_JUDGED = {"quick": (15, 200), "standard": (50, 5000)}  # cases and points
_MOST_MEGABYTES = 500
_BEYOND_ES_1 = tuple(f"gles1.framebuffer.color.{name}." for name in ("srgb", "half-float", "float"))
# The quick level is part of the standard one, so a few variations do for it.
_RUNS = [(name, "quick") for name in ("exact", "gl-1.0", "gl-2.1", "es-2.0", "es-1.1-common-lite")]
_RUNS += [pytest.param(name, "standard", marks=pytest.mark.slow) for name in LEGAL]


def _assert_none_fails(results, variation, level, capsys):
    least_cases, least_points = _LEAST_JUDGED[level]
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


@pytest.mark.parametrize(("variation", "level"), _RUNS)
def test_a_legal_variation_fails_no_case(variation, level, capsys):
    results = run_suite(LEGAL[variation], level)
    _assert_none_fails(results, variation, level, capsys)
    if variation == "exact":  # which also gets no warning, and skips only what no driver has
        unpassed = {each.name: each.outcome for each in results if each.outcome != "Pass"}
        assert all(name.startswith(_BEYOND_ES_1) for name in unpassed), unpassed
        assert set(unpassed.values()) <= {"Skip"}


@pytest.mark.slow
@pytest.mark.parametrize("variation", HARDWARE)
def test_the_limits_of_real_hardware_fail_no_case_and_fit_in_memory(variation, capsys):
    """The one process does the judge's work, and holds the driver's framebuffers too."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as new_process:
        results, megabytes = new_process.submit(results_and_peak, variation).result()
    _assert_none_fails(results, f"{variation} ({megabytes} MB)", "standard", capsys)
    assert megabytes < _MOST_MEGABYTES


_MINOR_VERSIONS = {
    "gl": {1: range(6), 2: range(2), 3: range(4), 4: range(7)},
    "glcore": {3: (2, 3), 4: range(7)},
    "gles1": {1: (1,)},
    "gles2": {2: (0,), 3: range(3)},
}


@pytest.mark.parametrize("api", _MINOR_VERSIONS)
def test_both_agree_on_what_each_version_has(api):
    """A feature that glpoint thinks absent would be skipped, and no variation would notice."""
    shared = FEATURES.keys() & features.FEATURES.keys()
    assert len(shared) >= 20
    for major, minors in _MINOR_VERSIONS[api].items():
        for minor in minors:
            choices = Choices({api: (major, minor)})
            limits, profile = PlainDevice(choices).limits[api], Profile(api, choices)
            assert limits.features & shared == set(filter(profile.has, shared)), limits.title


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


# For each doubtful choice: an API, a number of samples, and commands that bring it out.
_DOUBTFUL = {
    "keeps_outside_centres": ("gl", 0, (call("glPointSize", 9.0), *_one_point(1.0625, 0, 0))),
    "fades_before_clamping": (
        "gl",
        4,
        (call("glEnable", GL.POINT_SPRITE), call("glPointSize", 0.5), *_one_point(0, 0, 0)),
    ),
    "refuses_negative_coefficients": (
        "gles1",
        0,
        (
            call("glPointSize", 9.0),
            call("glPointParameterfv", GL.POINT_DISTANCE_ATTENUATION, (4.0, -0.5, 0.0)),
            *_one_point(0, 0, -0.5),
        ),
    ),
    "covers_elsewhere": ("gl", 4, (call("glPointSize", 9.0), *_one_point(0.01, 0.02, 0))),
    "snaps_es_sizes": (
        "gles2",
        0,
        (
            call("program", "vertex", "sized", "color"),
            call("shader_sizes", np.array([6.06])),
            *_one_point(0.515625 / 32, 0.25 / 32, 0),
        ),
    ),
}


@pytest.mark.parametrize("choice", _DOUBTFUL)
def test_a_doubtful_choice_warns_and_does_not_fail(choice):
    api, samples, commands = _DOUBTFUL[choice]
    versions = {"gl": (4, 1), "gles1": (1, 1), "gles2": (3, 0)}
    usual = Choices(versions, fades=True)
    scene = Scene(api, commands, samples=samples)
    assert run_scene(PlainDevice(usual), scene).misses == []
    misses = run_scene(PlainDevice(replace(usual, **{choice: True})), scene).misses
    assert {miss.symptom.is_warning for miss in misses} == {True}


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
