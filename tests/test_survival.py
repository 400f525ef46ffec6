"""Real crashes, hangs and signals, from a real driver behind equipment/shim.c."""

import os
import signal
import subprocess
import sys
import xml.etree.ElementTree as ET
from pathlib import Path

import pytest

from equipment.command import (
    command_line,
    environment,
    files_in,
    glpoint,
    results_in,
    run,
    statuses_in,
)
from equipment.survival import AFTER, BEFORE, THREE, VICTIM, eventually

pytestmark = pytest.mark.usefixtures("llvmpipe")  # skipped where there is no Mesa


def is_gone(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].startswith("Z")
    except (FileNotFoundError, ProcessLookupError):
        return True


@pytest.mark.parametrize(
    "mode, status, words",
    [
        ("segfault", "Crash", "SIGSEGV"),
        ("abort", "Crash", "SIGABRT"),
        ("exit", "Crash", "exited with status 0"),
        ("lost", "Crash", "context was lost"),
        ("hang", "Timeout", "within 2 s"),
    ],
)
def test_a_dying_driver_costs_one_case(shim, tmp_path, mode, status, words):
    done = glpoint(f"{THREE} --timeout 2 --driver", shim, "--out", tmp_path, SHIM_MODE=mode)
    assert done.returncode == 1
    assert statuses_in(tmp_path) == {BEFORE: "Pass", VICTIM: status, AFTER: "Pass"}
    (case,) = [case for case in results_in(tmp_path)["cases"] if case["name"] == VICTIM]
    assert words in case["message"] and "last words" in case["log"]
    assert "last words" in done.output and "\033[31m<" not in done.output
    assert ET.parse(tmp_path / "junit.xml").getroot().get("errors") == "1"


def test_a_driver_that_will_not_start_again_ends_the_run(shim, tmp_path):
    done = glpoint(
        THREE,
        "--driver",
        shim,
        "--out",
        tmp_path,
        SHIM_MODE="gone",
        SHIM_MARK=str(tmp_path / "mark"),
    )
    assert done.returncode == 2 and "tried 3 times" in done.output
    assert statuses_in(tmp_path) == {BEFORE: "Pass", VICTIM: "Crash"}
    assert not results_in(tmp_path)["run"]["complete"]


@pytest.mark.parametrize("mode", ["dead", "blind"])
def test_a_context_that_is_not_live_gets_no_verdict(shim, tmp_path, mode):
    done = glpoint(THREE, "--driver", shim, "--out", tmp_path, SHIM_MODE=mode)
    assert done.returncode >= 2 and "not live" in done.output
    assert not (tmp_path / "results.json").exists()


@pytest.mark.parametrize("limits", ["nan nan", "0 0", "1 1e9", "64 2"])
def test_absurd_limits_fail_their_rule_and_no_other(shim, tmp_path, limits):
    cases = "gl.state.limits,gl.aliased.maximum.window,gl.aliased.sizes.257-up,gl.sprite.sizes.1-16"
    done = glpoint(
        f"run --baseline none --case {cases} --driver", shim, "--out", tmp_path, SHIM_RANGE=limits
    )
    assert done.returncode == 1
    assert [name for name, status in statuses_in(tmp_path).items() if status != "Pass"] == [
        "gl.state.limits"
    ]
    assert glpoint("report", tmp_path).returncode == 0


@pytest.mark.parametrize(
    "number, workers",
    [(signal.SIGINT, ""), (signal.SIGTERM, ""), (signal.SIGKILL, ""), (signal.SIGINT, "-n 1")],
)
def test_a_stopped_run_leaves_no_worker_and_can_be_resumed(shim, tmp_path, number, workers):
    mark, out = tmp_path / "mark", tmp_path / "out"
    variables = {"SHIM_MODE": "hang-once", "SHIM_MARK": str(mark)}
    arguments = (f"{THREE} --timeout 300 {workers} --driver", shim, "--out", out)
    with subprocess.Popen(
        command_line(*arguments),
        env=environment(**variables),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    ) as process:
        eventually(lambda: mark.exists() and mark.read_text().endswith("\n"))
        eventually((out / "journal.jsonl").exists)
        eventually(lambda: BEFORE in (out / "journal.jsonl").read_text())
        os.killpg(process.pid, number)
        output = process.communicate(timeout=60)[0]
    eventually(lambda: is_gone(int(mark.read_text())))
    if number == signal.SIGKILL:
        with (out / "journal.jsonl").open("a") as journal:
            journal.write('{"name": "gl.aliased.sizes.17-64", "ru')
    else:
        assert process.returncode == 2 and "INCOMPLETE" in output and "Traceback" not in output
        assert statuses_in(out) == {BEFORE: "Pass"} and not results_in(out)["run"]["complete"]

    other = glpoint(*arguments, "--resume", SHIM_RENDERER="another")
    assert (
        other.returncode >= 2 and f"it had --driver {shim}: its renderer is 'llvm" in other.output
    )
    done = glpoint(*arguments, "--resume", **variables)
    assert done.returncode == 0 and "2 passed" in done.output
    assert statuses_in(out) == dict.fromkeys((BEFORE, VICTIM, AFTER), "Pass")
    assert results_in(out)["run"]["complete"] and not (out / "journal.jsonl").exists()
    assert not (out / "unfinished-run").exists()


def test_an_unwritable_folder_is_refused_before_any_case(tmp_path):
    (tmp_path / "file").write_text("")
    for out in (tmp_path / "file", tmp_path / "file/below", "/proc/glpoint"):
        done = glpoint(THREE, "--driver", "llvmpipe", "--out", out)
        assert done.returncode >= 2 and f"cannot write to {out}" in done.output


@pytest.mark.parametrize("room", [2_500, 20_000])
def test_a_full_disk_leaves_the_earlier_results_whole(tmp_path, room):
    """A limit on file size makes writes fail half way, in the journal or in the reports."""
    assert glpoint(f"run --driver llvmpipe --case {BEFORE} --out", tmp_path).returncode == 0
    before = files_in(tmp_path)
    del before["junit.xml"]
    limited = "import os, resource, sys\n"
    limited += f"resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room}))\n"
    limited += "os.execv(sys.argv[1], sys.argv[1:])"
    inner = command_line(THREE, "--driver", "llvmpipe", "--out", tmp_path)
    done = run(
        [sys.executable, "-c", limited, *inner],
        MESA_SHADER_CACHE_DISABLE="true",
        PYTHONDONTWRITEBYTECODE="1",
    )
    assert done.returncode >= 2 and f"cannot write to {tmp_path}" in done.output
    assert files_in(tmp_path / "previous-run") == before
    assert files_in(tmp_path).keys() <= {"junit.xml", "journal.jsonl"}
