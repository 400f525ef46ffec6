"""What a newcomer, a QA engineer and a CI job expect of the commands and the Python API."""

import re
import shutil
import sys
import time

import numpy as np
import pytest

from equipment.command import CHECKOUT, command_line, glpoint, results_in, run, statuses_in
from glpoint.conformance import api
from glpoint.conformance.cli import waiting
from glpoint.conformance.running.options import RUN_OPTIONS, RunOptions

pytestmark = pytest.mark.usefixtures("llvmpipe")  # skipped where there is no Mesa

SOUND, VICTIM = "gl.aliased.sizes.1-16", "gl.aliased.sizes.17-64"
SCENES = CHECKOUT / "fixtures/scenes"


def scene_text(*commands, api="gl"):
    return f'api = "{api}"\ncommands = {list(commands)}\n'


ONE_POINT = ("positions([[0, 0]])", "glDrawArrays(GL_POINTS, 0, 1)")


def test_every_option_has_its_field():
    assert [name.replace("-", "_") for name in RUN_OPTIONS] == list(RunOptions._fields)


def test_the_summary_says_each_thing_once_and_ends_in_the_verdict(tmp_path):
    done = glpoint(f"run {SOUND}", cwd=tmp_path, PYTEST_ADDOPTS="--log-level=DEBUG -k nothing")
    assert done.returncode == 0 and "w warning" in done.stdout
    assert done.stdout.count("NO GPU") <= 1 and "nothing was judged" not in done.stdout
    assert done.stdout.splitlines()[-1].startswith("No fault was found")


def test_failures_are_listed_rerun_and_given_a_next_step(shim, tmp_path):
    words = f"run -v {SOUND} {VICTIM} --baseline none --driver"
    done = glpoint(words, shim, cwd=tmp_path, SHIM_MODE="wrong")
    assert re.search(rf"{SOUND} PASSED.*\n.*{VICTIM} FAILED", done.stdout)
    _, verdict, repro, *_, baseline = done.stdout.rpartition("\nReport: ")[2].splitlines()
    assert verdict.startswith("The driver does not conform.") and f"glpoint repro {VICTIM}" in repro
    assert baseline.endswith("glpoint baseline glpoint-results --out known.txt")

    out = tmp_path / "glpoint-results"
    assert glpoint("run --last-failed", cwd=tmp_path).returncode == 0
    assert statuses_in(out) == {VICTIM: "Pass"} and results_in(out)["driver"]["name"] == "shim"
    assert "nothing to rerun" in glpoint("run --last-failed", cwd=tmp_path).output
    assert statuses_in(out) == {VICTIM: "Pass"}


def test_cases_are_selected_by_rule():
    listed = glpoint("cases --api gl --rule clipping.*,aliased.width").stdout.splitlines()
    everything = glpoint("cases --api gl").stdout.splitlines()
    wanted = [line for line in everything if re.search(r" (clipping\..*|aliased\.width)$", line)]
    assert listed == wanted and len({line.split()[1] for line in listed}) > 2


@pytest.mark.slow
def test_python_m_and_n_2_import_nothing_from_the_current_folder(tmp_path):
    (tmp_path / "random.py").write_text("raise SystemExit(9)")
    arguments = ["run", "--driver", "llvmpipe", "--rule", "state.limits", "-n", "2"]
    for start in ([sys.executable, "-m", "glpoint"], command_line("")):
        assert run([*start, *arguments], cwd=tmp_path).returncode == 0
        assert {case["rule"] for case in results_in(tmp_path / "glpoint-results")["cases"]} == {
            "state.limits"
        }


@pytest.mark.slow
def test_the_documented_line_runs_the_suite_in_a_pytest_project(tmp_path):
    (line,) = re.findall(r"^pytest -p .*", (CHECKOUT / "docs/running.md").read_text(), re.MULTILINE)
    (tmp_path / "tests").mkdir()
    (tmp_path / "pytest.ini").write_text("[pytest]\n")
    (tmp_path / "tests/test_mine.py").write_text("def test_mine(): assert not open('flag').read()")
    for flag, status, counts in (("", 0, "2 passed"), ("set", 1, "1 failed, 1 passed")):
        (tmp_path / "flag").write_text(flag)
        done = run([sys.executable, "-m", *line.split(), f"--gl-case={SOUND}"], cwd=tmp_path)
        assert done.returncode == status and counts in done.stdout
    assert statuses_in(tmp_path / "glpoint-results") == {SOUND: "Pass"}


def test_replay_takes_a_folder(shim, tmp_path):
    for name, size in (("Good one.toml", 5), ("good-one.toml", 6), ("bad.toml", 37)):
        (tmp_path / name).write_text(scene_text(f"glPointSize({size})", *ONE_POINT))
    done = glpoint("replay . --out out --driver", shim, cwd=tmp_path, SHIM_MODE="wrong")
    assert done.returncode == 1 and "3 scenes: 1 Fail, 2 Pass" in done.stdout
    assert statuses_in(tmp_path / "out")["gl.scene.bad"] == "Fail"
    assert f"glpoint replay --driver {shim} bad.toml" in (tmp_path / "out/report.html").read_text()


def test_expect_gives_each_points_size_and_box(tmp_path):
    commands = [
        "glPointSize(4.6)",
        "positions([[0, 0], [0, 0, 2]])",
        "glDrawArrays(GL_POINTS, 0, 2)",
    ]
    commands += ["glEnable(GL_POINT_SMOOTH)", "glPointSize(5)", "glDrawArrays(GL_POINTS, 0, 1)"]
    (tmp_path / "a.toml").write_text(scene_text(*commands))
    assert glpoint("expect a.toml", cwd=tmp_path).stdout.splitlines()[1:4] == [
        "command 3, size 4.6 at (32, 32): an aliased square of side 5, on 5x5 at (30, 30)",
        "command 3, size 4.6 at (32, 32): clipped",
        "command 6, size 5 at (32, 32): a smooth disc of diameter 5, on 6x6 at (29, 29)",
    ]


def test_an_undefined_result_is_named_with_its_reason(tmp_path):
    text = scene_text("program(vertex, unsized, color)", *ONE_POINT, api="gles2")
    (tmp_path / "a.toml").write_text(text)
    (sentence,) = api.expect(api.parse_scene(text)).undefined
    assert sentence.startswith(
        "command 3: the picture of 1 vertex is undefined: the program writes no"
    )
    assert sentence in glpoint("expect a.toml", cwd=tmp_path).stdout
    done = glpoint("replay a.toml --driver llvmpipe", cwd=tmp_path)
    assert done.returncode == 0 and sentence in done.stdout


def test_long_work_shows_that_it_is_going_on(monkeypatch, capsys):
    monkeypatch.setattr(waiting, "SECONDS_BETWEEN_LINES", 0.01)
    said = ""
    with waiting.still("judging a.toml"):
        while "\n" not in said:
            time.sleep(0.01)
            said += capsys.readouterr().err
    assert said.startswith("still judging a.toml (")


def test_the_api_takes_paths(shim, tmp_path):
    scene = shutil.copy(SCENES / "point-coord.toml", tmp_path / "a.toml")
    assert api.replay(scene, shim).status == "Pass"
    assert len(api.expect(scene).pictures) == 1


def test_pictures_from_any_renderer_are_judged():
    scene = api.parse_scene(scene_text("glPointSize(-1)", "glPointSize(8)", *ONE_POINT))

    def square(side):
        picture = np.full((64, 64, 4), (0, 0, 255, 0), np.uint8)
        picture[32 - side // 2 : 32 + side // 2, 32 - side // 2 : 32 + side // 2] = 255
        return picture

    assert api.judge(scene, [square(8)]).status == "Pass"
    wrong = api.judge(scene, [square(4)])
    assert wrong.status == "Fail" and "expected 8x8 at (28, 28), got 4x4" in wrong.messages[0]
    assert api.judge(scene, [square(4)], sizes=(1, 4)).status == "Pass"
    for pictures, cause in (
        (square(8), "a list of 1 picture"),
        ([square(8)[..., :3]], r"shape \(64, 64, 4\)"),
        ([square(8) / 255], "is float64"),
    ):
        with pytest.raises(api.UserError, match=cause):
            api.judge(scene, pictures)
