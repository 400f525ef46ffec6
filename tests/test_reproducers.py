"""C reproducers, compiled and run; and the fuzzer."""

import re
from ctypes.util import find_library

import pytest

from equipment import needs
from equipment.command import CHECKOUT, glpoint, run
from equipment.faults.hunt import varying_cases
from glpoint.conformance.explain.fuzz import Fuzzer
from glpoint.conformance.harness.drivers import find_driver
from glpoint.conformance.judge.verdict import run_scene
from glpoint.conformance.running.baseline import shipped_baseline
from glpoint.conformance.running.driver_run import describe
from glpoint.conformance.running.runner import CaseRun
from glpoint.conformance.scene_file import load_scene
from glpoint.conformance.suite.catalogue import cases_up_to

pytestmark = pytest.mark.usefixtures("llvmpipe")  # skipped where there is no Mesa

SCENES = CHECKOUT / "fixtures/scenes"


def built(source):
    program = source.with_suffix("")
    done = run([needs.program("gcc"), "-Wall", "-Werror", source, "-o", program, "-ldl"])
    assert done.returncode == 0, done.output
    return program


def run_on(driver, program, **variables):
    driver = find_driver(str(driver))
    return run(
        [program, driver.opening().library or "libEGL.so.1"],
        **driver.worker_environment() | variables,
    )


def test_it_fails_while_the_fault_is_there_and_passes_without(shim, tmp_path):
    source = tmp_path / "repro.c"
    glpoint("repro gl.aliased.sizes.17-64 --driver", shim, "-o", source, SHIM_MODE="wrong")
    assert "glpoint" not in source.read_text() and source.read_text().count("glPointSize(") == 1
    program = built(source)
    faulty = run_on(shim, program, SHIM_MODE="wrong")
    assert faulty.returncode == 1
    assert re.search(r"expected: 37x37 at .*\nactual: +35x35 at", faulty.stdout)
    assert run_on(shim, program, SHIM_MODE="otherwise-wrong").returncode == 1
    assert run_on("llvmpipe", program).returncode == 0


def test_a_crash_is_reproduced(shim, tmp_path):
    source = tmp_path / "repro.c"
    glpoint("repro gl.aliased.sizes.17-64 --driver", shim, "-o", source, SHIM_MODE="abort")
    assert run_on(shim, built(source), SHIM_MODE="abort").returncode < 0
    assert run_on("llvmpipe", built(source)).returncode == 0


@pytest.mark.parametrize("name", ["osmesa", pytest.param("glfw", marks=pytest.mark.slow), "egl:0"])
def test_it_reaches_the_driver_as_the_run_did(request, monkeypatch, llvmpipe, tmp_path, name):
    skip_unless_faulty(llvmpipe, "attenuation-off-axis.toml")
    if name == "osmesa" and not find_library("OSMesa"):
        pytest.skip("this Mesa no longer has OSMesa")
    if name == "glfw":
        monkeypatch.setenv("DISPLAY", request.getfixturevalue("display"))
        monkeypatch.setenv("WAYLAND_DISPLAY", "")
    glpoint(f"repro --driver {name}", SCENES / "attenuation-off-axis.toml", cwd=tmp_path)
    source = (tmp_path / "repro.c").read_text()
    ways = {"osmesa": "OSMesaMakeCurrent", "glfw": "glfwCreateWindow", "egl:0": "eglQueryDevices"}
    assert [way for way in ways if ways[way] in source] == [name]
    done = run([built(tmp_path / "repro.c")])
    assert done.returncode == 1 and "FAIL" in done.stdout, done.output


def test_a_passing_case_has_nothing_to_reproduce(tmp_path):
    done = glpoint("repro gl.aliased.below-half --driver llvmpipe", cwd=tmp_path)
    assert done.returncode == 2 and "does not fail" in done.output and not list(tmp_path.iterdir())


def test_a_hostile_name_stays_a_comment(shim, tmp_path):
    name = r"*/ #error no ??/ \\\n#error no /*"
    commands = '["glPointSize(37)", "positions([[0.01, 0.01]])", "glDrawArrays(GL_POINTS, 0, 1)"]'
    (tmp_path / "s.toml").write_text(f'name = "{name}"\napi = "gl"\ncommands = {commands}')
    glpoint("repro s.toml --driver", shim, cwd=tmp_path, SHIM_MODE="wrong")
    assert run_on("llvmpipe", built(tmp_path / "repro.c")).returncode == 0


def skip_unless_faulty(session, scene):
    if not run_scene(session, load_scene(SCENES / scene)).failures:
        pytest.skip("this version of the driver does not have the fault")


def test_a_real_fault_fails_on_its_driver_and_passes_on_another(angle, llvmpipe, tmp_path):
    skip_unless_faulty(angle, "stale-size.toml")
    glpoint("repro --driver angle", SCENES / "stale-size.toml", cwd=tmp_path)
    program = built(tmp_path / "repro.c")
    instructions = re.search(r"gcc repro\.c .*", (tmp_path / "repro.c").read_text())[0]
    done = run(["sh", "-c", instructions], cwd=tmp_path)
    assert done.returncode == 1 and "FAIL" in done.stdout
    assert run_on("llvmpipe", program).returncode == (0 if "gles1" in llvmpipe.limits else 2)


@pytest.mark.parametrize(
    "name, level",
    [("llvmpipe", "quick")]
    + [pytest.param(name, "standard", marks=pytest.mark.slow) for name in ("llvmpipe", "angle")],
)
def test_deviations_are_the_drivers_and_not_the_harness(request, tmp_path, name, level):
    """Each kind of failure, made again by a C program that has no part of glpoint in it."""
    session, reproduced = request.getfixturevalue(name), 0
    known = shipped_baseline(describe(session)).entries
    cases = [case for case in cases_up_to(level) if case.api in session.limits]
    if known:
        steady = known.keys() - varying_cases(session)
        listed = [case for case in cases if case.name in steady]
        cases = {(known[case.name].reason, case.api, case.rule): case for case in listed}.values()
    for case in cases:
        if (ran := CaseRun(session, case, False)).result.outcome == "Fail":
            ran.add_examples(session)
            (tmp_path / "repro.c").write_text(ran.result.groups[0].example.reproducer)
            done = run_on(name, built(tmp_path / "repro.c"))
            assert done.returncode == 1, (case.name, done.output)
            reproduced += 1
    if not reproduced:
        pytest.skip("this version of the driver has no deviations")


@pytest.mark.parametrize(
    "name, api, scene, cause",
    [
        ("llvmpipe", "gl", "attenuation-off-axis.toml", "abs-z"),
        ("angle", "gles1", "stale-size.toml", "stale-size"),
    ],
)
def test_the_fuzzer_rediscovers(request, name, api, scene, cause):
    session = request.getfixturevalue(name)
    skip_unless_faulty(session, scene)
    discoveries = Fuzzer(session, [api], seed=1).run(600)
    found = next(each for each in discoveries if each.failure.cause == cause)
    assert len(found.scene.commands) <= 10 and run_scene(session, found.scene).failures


def test_fuzz_shows_progress_and_writes_scenes_that_fail(tmp_path):
    done = glpoint("fuzz --driver softpipe --api gl --seed 3 --time 5.5 --out", tmp_path)
    scenes = sorted(tmp_path.iterdir())
    assert done.returncode == bool(scenes) and re.search(r"Done: \d+ scene", done.stdout)
    for scene in scenes[:1]:
        assert glpoint("replay --driver softpipe", scene).returncode == 1
