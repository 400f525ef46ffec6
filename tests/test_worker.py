"""The worker's process: whose fault its end is, what it loaded, and how it is launched."""

import sys

import pytest

from equipment import needs, shims
from equipment.command import glpoint, results_in, statuses_in
from glpoint.conformance.harness import choice, worker_queue
from glpoint.conformance.harness.choice import open_driver
from glpoint.conformance.harness.drivers import DriverError, find_driver
from glpoint.conformance.harness.jobs import make_job
from glpoint.conformance.harness.process import WorkerFault, WorkerLost
from glpoint.conformance.judge.verdict import run_scene
from glpoint.reference.commands import Scene, call
from glpoint.reports.errors import UserError

pytestmark = pytest.mark.usefixtures("llvmpipe")  # skipped where there is no Mesa

CASE = "gl.aliased.sizes.17-64"
SIZES = Scene("gl", tuple(call("glPointSize", size) for size in (5.0, 6.0, 37.0, 8.0)))


def with_lines(shim, folder, lines):
    (folder / "mine.toml").write_text(
        lines + "\n" + shim.read_text().replace("libEGL.so", str(shim.with_name("libEGL.so")))
    )
    return folder / "mine.toml"


@pytest.mark.parametrize("mode", ["segfault", "exit", "hang"])
def test_a_loss_names_its_last_call(shim, monkeypatch, mode):
    monkeypatch.setenv("SHIM_MODE", mode)
    with open_driver(str(shim)) as session, pytest.raises(WorkerLost) as lost:
        session.timeout = 2 if mode == "hang" else 60
        run_scene(session, SIZES)
    assert lost.value.last_call == ("glPointSize(37.0)", 2)


def test_a_driver_that_runs_away_with_memory_is_stopped(shim, monkeypatch, tmp_path):
    file = with_lines(shim, tmp_path, "memory_limit = 300")
    monkeypatch.setenv("SHIM_MODE", "hungry")
    with open_driver(str(file), 60) as session:
        with pytest.raises(WorkerLost, match="more than 300 MB") as lost:
            run_scene(session, SIZES)
        assert lost.value.timed_out and lost.value.last_call.command == 2
        assert "last words" in lost.value.log
    monkeypatch.setenv("SHIM_MODE", "reserving")  # a terabyte of addresses, and no memory
    with open_driver(str(file), 60) as session:
        assert not run_scene(session, SIZES).failures


@pytest.mark.parametrize("bad", [("glPointSize", ("text",)), ("glNoSuchFunction", ())])
def test_an_exception_in_the_worker_is_not_the_drivers(monkeypatch, bad):
    def spoiled(*args):
        return make_job(*args)._replace(body=[(*bad, None, None)])

    monkeypatch.setattr(worker_queue, "make_job", spoiled)
    with open_driver("llvmpipe") as session:
        for _ in range(2):
            with pytest.raises(WorkerFault, match=r"no fault of the driver: \w+Error.*\.py:\d+"):
                run_scene(session, SIZES)


def test_a_worker_that_cannot_start_is_not_passed_over_for_another_driver(tmp_path):
    (tmp_path / "OpenGL.py").write_text("raise ImportError('a broken install')")
    done = glpoint(f"run --case {CASE} --out", tmp_path / "out", PYTHONPATH=str(tmp_path))
    assert done.returncode >= 2 and "no fault of the driver" in done.output
    assert "a broken install" in done.output and "cure" not in done.output


def test_a_library_path_that_supplies_nothing_is_refused(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "mine.toml").write_text('library_path = ["lib"]')
    with pytest.raises(DriverError, match=r"no library was loaded from.*another: .*libEGL"):
        open_driver(str(tmp_path / "mine.toml"))
    (tmp_path / "lib/libEGL.so.1").symlink_to(shims.system_library("libEGL.so.1"))
    open_driver(str(tmp_path / "mine.toml")).close()


def test_the_files_that_were_loaded_are_recorded_and_shown(shim, tmp_path):
    done = glpoint(f"run --case {CASE} --driver", shim, "--out", tmp_path)
    library = str(shim.with_name("libEGL.so"))
    assert library in results_in(tmp_path)["driver"]["files"]
    assert f"libEGL.so from {shim.parent}" in done.output
    assert library in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize("system", ["win32", "darwin"])
def test_auto_tries_no_stray_egl_and_cures_fit_the_system(monkeypatch, system):
    def refuse(driver, timeout):
        raise driver.error("no")

    monkeypatch.setattr(choice, "OpenDriver", refuse)
    monkeypatch.setattr(sys, "platform", system)
    with pytest.raises(DriverError) as error:
        open_driver("auto")
    assert "driver glfw" in str(error.value) and "driver egl" not in str(error.value)
    assert not any("apt" in find_driver(name).cure for name in choice.PRESETS)


def test_a_launcher_may_print_and_read(shim, tmp_path):
    script = tmp_path / "noisy"
    script.write_text('#!/bin/sh\ntouch "$1"; shift; cat; while echo; do sleep 0.01; done & "$@"\n')
    script.chmod(0o755)
    file = with_lines(shim, tmp_path, f'launcher = ["./noisy", "{tmp_path / "ran"}"]')
    with open_driver(str(file)) as session:
        assert not run_scene(session, SIZES).failures and (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    "line, cause",
    [
        ('launcher = ["no-such-program"]', "no-such-program cannot be started"),
        ('launcher = ["false"]', "did not start under its launcher"),
        ('launcher = "gdb"', "launcher must be a"),
        ("launcher = [1]", "a list of words"),
        ("memory_limit = 0", "number of megabytes"),
    ],
)
def test_a_mistaken_launcher_or_limit(shim, tmp_path, line, cause):
    with pytest.raises(UserError, match=cause):
        open_driver(str(with_lines(shim, tmp_path, line)))


@pytest.mark.slow
def test_under_gdb_a_crash_has_its_backtrace(shim, tmp_path):
    words = [needs.program("gdb"), "-batch", "-ex", "run", "-ex", "backtrace 3", "--args"]
    file = with_lines(shim, tmp_path, f"launcher = {words}")
    arguments = f"run --baseline none --timeout 120 --case {CASE},gl.aliased.below-half --driver"
    glpoint(arguments, file, "--out", tmp_path / "out", SHIM_MODE="segfault")
    assert statuses_in(tmp_path / "out") == {CASE: "Crash", "gl.aliased.below-half": "Pass"}
    logs = [case.get("log", "") for case in results_in(tmp_path / "out")["cases"]]
    assert any("SIGSEGV" in log and "in point_size" in log for log in logs)


@pytest.mark.parametrize("megabytes, workers", [(1, 3), (100_000, 1)])
def test_a_worker_that_has_grown_is_replaced(monkeypatch, megabytes, workers):
    monkeypatch.setattr(worker_queue, "_MOST_MEGABYTES", megabytes)
    monkeypatch.setattr(worker_queue, "_LEAST_SCENES", 2)
    with open_driver("llvmpipe") as session:
        used = set()
        for _ in range(6):
            ticket = session.submit(SIZES, fresh=True)
            assert not session.collect(ticket).errors
            used.add(ticket.sent_to)
    assert len(used) == workers
