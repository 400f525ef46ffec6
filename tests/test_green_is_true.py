"""Nothing old, partial or unjudged may pass for a clean run."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import time
import xml.etree.ElementTree as ET
from contextlib import closing

import pytest

from equipment.command import command_line, environment, files_in, glpoint, results_in, statuses_in
from glpoint.conformance.running import baseline
from glpoint.conformance.running.baseline import Baseline, load_baseline
from glpoint.conformance.running.driver_run import open_driver_runs
from glpoint.conformance.running.options import RUN_OPTIONS, RunOptions
from glpoint.conformance.running.plan import make_plan
from glpoint.conformance.suite.catalogue import all_cases
from glpoint.reports import shell
from glpoint.reports.results import Run
from glpoint.reports.summary import expectation_line, summarize

pytestmark = pytest.mark.usefixtures("llvmpipe")  # skipped where there is no Mesa

SOUND, VICTIM = "gl.aliased.sizes.1-16", "gl.aliased.sizes.17-64"


def is_green(folder):
    """As a CI job that publishes every junit.xml would see it."""
    roots = [ET.parse(file).getroot() for file in folder.rglob("junit.xml")]
    return all(root.get("errors") == root.get("failures") == "0" for root in roots)


def edited(source, folder, change):
    results = results_in(source)
    change(results)
    results["totals"]["cases"], results["findings"] = len(results["cases"]), []
    folder.mkdir(parents=True)
    (folder / "results.json").write_text(json.dumps(results))
    return folder


def first_pass(results):
    return next(case for case in results["cases"] if case["status"] == "Pass")


def test_the_rerun_line_shows_the_failure_and_leaves_the_report(shim, tmp_path):
    (tmp_path / "my known.txt").write_text(f"{SOUND},Fail\n")
    options = ("--driver", shim, "--baseline", "my known.txt", "--timeout", "90")
    done = glpoint(f"run {SOUND} {VICTIM}", *options, cwd=tmp_path, SHIM_MODE="wrong")
    before = files_in(tmp_path / "glpoint-results")
    lines = [line for line in done.stdout.splitlines() if line.startswith("rerun: glpoint ")]
    for line, status in zip(lines, ("UnexpectedImprovement(Pass)", "Fail"), strict=True):
        assert "--timeout 90" in line
        again = glpoint("", *shlex.split(line)[2:], cwd=tmp_path, SHIM_MODE="wrong")
        assert again.returncode == 1 and f"judged: 1 {status}\n" in again.stdout
    assert files_in(tmp_path / "glpoint-results") == before


@pytest.mark.parametrize(
    "kind, word, quoted",
    [
        ("cmd", r"C:\gl\a.toml", r"C:\gl\a.toml"),
        ("powershell", r"C:\Program Files\a.toml", r'"C:\Program Files\a.toml"'),
        ("cmd", "a,b's", '"a,b\'s"'),
        ("cmd", "my dir\\", '"my dir\\\\"'),
        ("cmd", "%TEMP%", '""^%"TEMP"^%""'),
        ("powershell", "$it's", "'$it''s'"),
        ("posix", r"C:\gl", r"'C:\gl'"),
    ],
)
def test_words_are_quoted_for_the_shell(kind, word, quoted):
    assert shell.command_line(["glpoint", word], kind) == f"glpoint {quoted}"


@pytest.mark.parametrize(
    "variables, kind",
    [({}, "powershell"), ({"PROMPT": "$P$G"}, "cmd"), ({"MSYSTEM": "1"}, "posix")],
)
def test_the_shell_on_windows_is_told_by_its_variables(monkeypatch, variables, kind):
    with monkeypatch.context() as patch:
        patch.setattr(shell.sys, "platform", "win32")
        patch.setattr(shell.os, "environ", variables)
        found = shell.users_shell()
    assert found == kind


@pytest.mark.parametrize(
    "words", ["--api glcore,gles2", f"--case glcore.state.limits,{SOUND}"], ids=["api", "case"]
)
def test_what_is_asked_for_by_name_and_cannot_run_is_an_error(tmp_path, words):
    done = glpoint(f"run --driver llvmpipe {words}", cwd=tmp_path, MESA_GL_VERSION_OVERRIDE="2.1")
    assert done.returncode >= 2 and "driver llvmpipe has no glcore" in done.output
    assert not is_green(tmp_path)


@pytest.mark.parametrize(
    "words",
    [
        "run --driver nvidai",
        "run --drivr x",
        "run --level",
        pytest.param("run -k (", marks=pytest.mark.slow),
        "merge missing",
    ],
)
def test_a_run_that_cannot_start_leaves_nothing_green_and_loses_nothing(quick_run, tmp_path, words):
    out = shutil.copytree(quick_run, tmp_path / "out")
    command, *options = words.split()
    for _ in range(2):
        assert glpoint(command, "--out", out, *options).returncode >= 2
    assert list(out.rglob("junit.xml")) == [out / "junit.xml"] and not is_green(out)
    assert set(files_in(out)) == {"junit.xml"}
    assert results_in(out / "previous-run") == results_in(quick_run)
    for reader in (["report", out], ["compare", quick_run, out], ["baseline", out]):
        done = glpoint("", *reader)
        assert done.returncode == 2 and str(out / "previous-run") in done.output


@pytest.mark.slow
def test_a_folder_has_one_writer_and_a_killed_run_frees_it(shim, quick_run, tmp_path):
    mark, out = tmp_path / "mark", shutil.copytree(quick_run, tmp_path / "out")
    variables = {"SHIM_MODE": "hang-once", "SHIM_MARK": str(mark)}
    arguments = (f"run {SOUND} {VICTIM} --timeout 300 --driver", shim, "--out", out)
    with subprocess.Popen(
        command_line(*arguments),
        env=environment(**variables),
        stdout=subprocess.DEVNULL,
        start_new_session=True,
    ) as process:
        try:
            while not (mark.exists() and (out / "journal.jsonl").exists()):
                assert process.poll() is None
                time.sleep(0.02)
            for other in (["run", SOUND], ["report", quick_run]):
                done = glpoint("", *other, "--out", out)
                assert done.returncode >= 2 and "another glpoint is writing" in done.output
        finally:
            os.killpg(process.pid, signal.SIGKILL)
    assert not is_green(out) and "--resume finishes it" in glpoint("report", out).output

    done = glpoint(*arguments, "--resume", "--baseline", "none", "--api", "gl")
    assert "it had no --api, and this run has --api gl; it had --baseline auto, and" in done.output
    assert glpoint(*arguments, "--resume", **variables).returncode == 0 and is_green(out)
    assert results_in(out / "previous-run") == results_in(quick_run)


@pytest.mark.slow
def test_no_driver_of_an_earlier_run_passes_for_one_of_this(shim, tmp_path):
    for drivers, label in (("llvmpipe,softpipe", "a"), (f"llvmpipe,{shim}", "build 7")):
        done = glpoint(f"run {SOUND} --driver {drivers} --label", label, "--out", tmp_path)
        assert done.returncode == 0
    assert {file.parent.name for file in tmp_path.rglob("junit.xml")} == {"llvmpipe", "shim"}
    assert statuses_in(tmp_path / "softpipe/previous-run") == {SOUND: "Pass"}
    assert glpoint("report", tmp_path).returncode == 0
    page = (tmp_path / "report.html").read_text()
    assert "llvmpipe (build 7)" in page and "softpipe" not in page
    assert glpoint("run --driver nvidai,zink --out", tmp_path).returncode >= 2
    assert list(tmp_path.rglob("junit.xml")) == [tmp_path / "junit.xml"]


@pytest.mark.parametrize(
    "change, option, status, words",
    [
        (lambda new: first_pass(new).update(outcome="Skip"), "", 1, "Pass -> Skip"),
        (lambda new: new["cases"].remove(first_pass(new)), "", 1, "lost the coverage of 1 case"),
        (lambda new: new["run"].update(complete=False), "", 2, "a run is incomplete"),
        (lambda new: first_pass(new).update(outcome="Warn"), "", 0, "New warnings"),
        (lambda new: first_pass(new).update(outcome="Warn"), "--fail-on warn", 1, "Pass -> Warn"),
        (lambda new: new["run"].update(label="build 7"), "", 0, "new: build 7: llvmpipe"),
    ],
)
def test_compare_calls_only_a_whole_run_clean(quick_run, tmp_path, change, option, status, words):
    done = glpoint(f"compare {option}", quick_run, edited(quick_run, tmp_path / "new", change))
    assert done.returncode == status and words in done.stdout


def test_compare_pairs_the_drivers_of_two_folders(quick_run, tmp_path):
    for place in ("old/a", "old/b", "new/a"):
        edited(quick_run, tmp_path / place, lambda results: None)
    done = glpoint("compare old new", cwd=tmp_path)
    assert done.returncode == 1 and "b: Not clean: lost coverage" in done.stdout
    assert glpoint("compare old old", cwd=tmp_path).returncode == 0
    edited(quick_run, tmp_path / "new/b", lambda new: first_pass(new).update(outcome="Crash"))
    done = glpoint("compare old new", cwd=tmp_path)
    assert done.returncode == 1 and "Pass -> Crash" in done.stdout.partition("=== b")[2]


@pytest.mark.parametrize(
    "filtered", ["-k 16", pytest.param("--skips list", marks=pytest.mark.slow)]
)
def test_shards_with_different_filters_do_not_merge(tmp_path, filtered):
    (tmp_path / "list").write_text("nothing")
    for number, more in ((1, filtered), (2, "")):
        words = f"run --driver llvmpipe {SOUND} {VICTIM} --shard {number}/2 --out {number} {more}"
        assert glpoint(words, cwd=tmp_path).returncode == 0
    done = glpoint("merge 1 2", cwd=tmp_path)
    assert done.returncode == 2 and f"2 was run with no {filtered.split()[0]}," in done.output


@pytest.mark.slow
def test_a_new_skip_fails_on_request_until_it_is_known(tmp_path):
    skipped = "gl.multisample.square.fbo"  # softpipe has no multisampling
    words = f"run --driver softpipe {SOUND} {skipped} --fail-on skip,warn --baseline"
    done = glpoint(words, "none", cwd=tmp_path)
    assert done.returncode == 1 and not is_green(tmp_path) and "--fail-on skip" in done.stdout
    glpoint("baseline glpoint-results --out known.txt", cwd=tmp_path)
    assert f"{skipped},Skip" in (tmp_path / "known.txt").read_text()
    assert glpoint(words, "known.txt", cwd=tmp_path).returncode == 0 and is_green(tmp_path)


def test_a_baseline_tells_new_cases_from_regressions(quick_run, tmp_path):
    glpoint("baseline", quick_run, "--out", tmp_path / "known.txt")
    assert load_baseline(tmp_path / "known.txt").release == results_in(quick_run)["glpoint"]
    (tmp_path / "old.txt").write_text("# format: 1\ngl.later.listed,Fail\n")
    old = load_baseline(tmp_path / "old.txt")
    assert old.release == "0.1.0" and old.predates("gl.later.added")
    assert not old.predates(SOUND) and not old.predates("gl.later.listed")
    assert not Baseline().predates("gl.later.added")


def test_a_run_counts_failures_in_new_cases_apart(shim, monkeypatch):
    monkeypatch.setenv("SHIM_MODE", "wrong")
    monkeypatch.setattr(baseline, "_released_cases", lambda release: {SOUND})
    known = Baseline("old.txt", entries={SOUND: baseline.Known("Fail")}, release="0.1.0")
    defaults = RunOptions(*(details.get("default") for details in RUN_OPTIONS.values()))
    plan = make_plan(defaults._replace(driver=str(shim)))
    plan.baseline = known
    (driver_run,), _ = open_driver_runs(plan)
    with closing(driver_run):
        cases = [driver_run.run(all_cases()[name]) for name in (SOUND, VICTIM)]
    assert cases[1].status == "Fail" and "newer than the baseline" in cases[1].message
    run = Run(
        level="quick",
        started="",
        seconds=0,
        baseline="old.txt",
        available={},
        planned=2,
        complete=True,
    )
    line = expectation_line(summarize(driver_run.info, run, cases))
    assert line.endswith(
        "1 in cases added since glpoint 0.1.0 wrote it, and 1 in cases that it knew."
    )
