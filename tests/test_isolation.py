"""Contexts are shared for speed, and no case may notice."""

import random
from dataclasses import replace

import pytest

from equipment.command import glpoint, statuses_in
from equipment.faults.hunt import varying_cases
from glpoint.conformance import api
from glpoint.conformance.harness.choice import open_driver
from glpoint.conformance.harness.reuse import trial_commands
from glpoint.conformance.running.runner import CaseRun
from glpoint.conformance.suite.catalogue import all_cases, cases_up_to
from glpoint.reference.enums import GL
from glpoint.reference.limits import APIS
from glpoint.reference.notation import parse_command


def outcomes(session, cases):
    results = [CaseRun(session, case, explain=False).result for case in cases]
    return {result.name: (result.outcome, result.signature, result.points) for result in results}


@pytest.mark.parametrize(
    "driver, level, apis",
    [
        ("llvmpipe", "quick", {"gl"}),
        pytest.param("llvmpipe", "standard", APIS, marks=pytest.mark.slow),
        pytest.param("angle", "standard", APIS, marks=pytest.mark.slow),
    ],
    ids=["llvmpipe-quick", "llvmpipe", "angle"],
)
def test_any_order_gives_the_verdicts_of_new_contexts(request, driver, level, apis):
    session = request.getfixturevalue(driver)
    apis = session.limits.keys() & apis
    varying = varying_cases(session)
    cases = [case for case in cases_up_to(level) if case.api in apis and case.name not in varying]
    if level == "quick":  # the slow tests also mix in those that never share a context
        cases = [case for case in cases if not case.fresh]
    shuffled = random.Random(1).sample(cases, len(cases))
    shared = outcomes(session, shuffled)
    new = outcomes(session, [replace(case, fresh=True) for case in cases])
    assert {name: (shared[name], new[name]) for name in new if shared[name] != new[name]} == {}


@pytest.mark.parametrize("heir", ["depth.fbo", "depth.window"])
def test_an_inherited_framebuffer_has_its_depth_cleared(llvmpipe, monkeypatch, heir):
    monkeypatch.setenv("MALLOC_PERTURB_", "254")  # glibc fills new memory with ones
    cases = [all_cases()[name] for name in ("gl.aliased.sizes.17-64", f"gl.interactions.{heir}")]
    with open_driver("llvmpipe") as session:
        assert [CaseRun(session, case).result.outcome for case in cases] == ["Pass", "Pass"]


@pytest.mark.parametrize(
    "stuck, setter, heir",
    [
        (GL.POINT_SMOOTH, "smooth.alpha-only", "aliased.path.arrays"),
        (GL.POINT_SPRITE, "sprite.colors", "smooth.hint.nicest"),
        (GL.POINT_DISTANCE_ATTENUATION, "attenuation.modelview", "aliased.path.arrays"),
        (GL.CULL_FACE, "interactions.polygon-mode.culled", "interactions.polygon-mode.plain"),
    ],
)
def test_state_that_cannot_be_put_back_spoils_no_other_case(shim, monkeypatch, stuck, setter, heir):
    monkeypatch.setenv("SHIM_STUCK", str(int(stuck)))
    setter, heir = all_cases()[f"gl.{setter}"], all_cases()[f"gl.{heir}"]
    with open_driver(str(shim)) as session:
        found = [CaseRun(session, case).result.outcome for case in (heir, setter, heir)]
    assert found[0] == found[2] == "Pass"


@pytest.mark.parametrize(
    "left_over, samples",
    [
        ("glPointSize(2)", 0),
        ("color(255, 255, 255, 250)", 0),
        ("glViewport(1, 0, 128, 128)", 0),
        ("ortho(-1.1, 1, -1, 1, 1, -1)", 0),
        ("glEnable(GL_POINT_SMOOTH)", 0),
        ("glEnable(GL_POINT_SPRITE)", 0),
        ("glDisable(GL_MULTISAMPLE)", 4),
        ("glPointParameterf(GL_POINT_SIZE_MIN, 2)", 0),
        ("glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, [1, 0, 0.0001])", 0),
    ],
)
def test_the_trial_shows_what_is_left_over(left_over, samples):
    def picture(*before):
        commands = (*before, *trial_commands("gl", 128, 128))
        return api.expect(api.Scene("gl", commands, 128, 128, samples=samples)).pictures[0][
            :32, :32
        ]

    assert (picture(parse_command(left_over)) != picture()).any()


@pytest.mark.parametrize("mode", ["segfault", "hang"])
def test_a_driver_that_dies_in_the_trial_costs_no_case(shim, tmp_path, mode):
    size = next(args[0] for name, args in trial_commands("gl", 128, 128) if name == "glPointSize")
    glpoint(
        "run --case gl.aliased.path.* --timeout 2 --driver",
        *(shim, "--out", tmp_path),
        SHIM_MODE=mode,
        SHIM_SIZE=str(size),
        SHIM_MARK=str(tmp_path / "mark"),
    )
    assert (tmp_path / "mark").exists()
    assert set(statuses_in(tmp_path).values()) == {"Pass"}
