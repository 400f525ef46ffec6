"""The two ways in, bad options, and runs that are split up."""

import shutil
import socket
import subprocess
import sys
import time

import pytest

from equipment.command import (
    CHECKOUT,
    QUICK,
    command_line,
    environment,
    files_in,
    glpoint,
    results_in,
    run,
    statuses_in,
)

pytestmark = pytest.mark.usefixtures("llvmpipe")  # skipped where there is no Mesa

FILES = {"results.json", "results.csv", "junit.xml", "report.html", "summary.md"}


def verdicts(folder):
    results = results_in(folder)
    cases = [(c["name"], c["status"], c.get("signature"), c["points"]) for c in results["cases"]]
    return cases, results["totals"], results["verdicts"], results["findings"]


def test_bare_pytest_in_the_checkout_is_the_same_suite(quick_run, tmp_path):
    options = [
        "--gl-driver=llvmpipe",
        "--gl-level=quick",
        "--gl-api=gl,gles2",
        "--gl-baseline=none",
    ]
    done = run([sys.executable, "-m", "pytest", *options, f"--gl-out={tmp_path}"], cwd=CHECKOUT)
    assert done.returncode == int(results_in(quick_run)["totals"]["unexpected"] > 0)
    assert set(files_in(tmp_path)) == FILES
    assert verdicts(tmp_path) == verdicts(quick_run)


def test_a_run_ignores_the_project_that_it_is_started_in(tmp_path):
    (tmp_path / "conftest.py").write_text("raise SystemExit(9)")
    (tmp_path / "pytest.ini").write_text("[pytest]\naddopts = --no-such-option")
    (tmp_path / "numpy.py").write_text("raise SystemExit(9)")
    done = run(command_line("run --driver llvmpipe -k gl.aliased.below-half"), cwd=tmp_path)
    assert done.returncode == 0 and "Filtered: 1 of" in done.output
    assert statuses_in(tmp_path / "glpoint-results") == {"gl.aliased.below-half": "Pass"}


@pytest.mark.parametrize(
    "words, cause",
    [
        ("--driver nvidai", "unknown driver 'nvidai'"),
        ("--driver missing.toml", "missing.toml: cannot be read"),
        ("--api vulkan", "unknown API 'vulkan'"),
        ("--level fast", "unknown level 'fast'"),
        ("--shard 0/2", "--shard takes I/N"),
        ("--timeout soon", "--timeout takes a positive time"),
        ("--baseline missing.txt", "missing.txt: cannot be read"),
        ("--case gl.aliased.belowhalf", "try gl.aliased.below-half"),
        ("--dist load --tx socket=127.0.0.1:0", "cannot reach a worker"),
        ("-k nothing_has_this", "nothing was judged: -k nothing_has_this leaves none"),
        ("--drivr llvmpipe", "run has no option --drivr; did you mean --driver?"),
        ("gl.aliased", "there is no case gl.aliased; for all that start so, try 'gl.aliased*'"),
        ("my.toml", "use glpoint replay"),
        ("--rule aliased.widht", "there is no rule aliased.widht; try aliased.width"),
        ("--case gl.aliased.below-half --api gles2", "it is for gl, and --api is gles2"),
        ("--case gl.smooth.grid.*", "it needs --level exhaustive"),
        ("--case gl.aliased.below-half --shard 2/2", "shard 2/2 is empty"),
        ("--fail-on flake", "use skip, warn"),
        ("--last-failed", "glpoint-results cannot be read"),
        ("--out=", "--out is empty"),
        ("--driver softpipe --case gl.multisample.square.fbo", "Nothing was judged"),
    ],
)
def test_a_run_that_judges_nothing_says_why_and_is_not_a_success(tmp_path, words, cause):
    done = glpoint(f"run {words}", cwd=tmp_path)
    assert done.returncode >= 2 and cause in done.output


def test_help_loads_nothing_heavy():
    code = (
        "import sys; from glpoint.conformance.cli import main; main._parser(); print(*sys.modules)"
    )
    assert not {"numpy", "pytest", "msgspec"} & set(
        run([sys.executable, "-P", "-c", code]).stdout.split()
    )


def test_two_processes_give_the_serial_result(quick_run, tmp_path):
    glpoint(f"{QUICK} -n 2 --out", tmp_path)
    assert verdicts(tmp_path) == verdicts(quick_run)


@pytest.mark.slow
def test_two_processes_give_the_serial_result_in_every_api(tmp_path):
    for name, more in (("serial", ""), ("parallel", "-n 2")):
        glpoint(
            f"run --driver llvmpipe --level quick --baseline none {more} --out", tmp_path / name
        )
    serial = results_in(tmp_path / "serial")
    assert (
        serial["run"]["complete"] and serial["verdicts"].keys() == serial["driver"]["apis"].keys()
    )
    assert verdicts(tmp_path / "parallel") == verdicts(tmp_path / "serial")


def test_a_remote_worker_needs_no_shared_folder(quick_run, tmp_path):
    here, there = tmp_path / "here", tmp_path / "there"
    here.mkdir(), there.mkdir()
    (here / "skips.txt").write_text("below-half")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    serve = [sys.executable, "-u", "-m", "execnet.script.socketserver", f"127.0.0.1:{port}"]
    log = tmp_path / "server.log"
    with (
        log.open("w") as file,
        subprocess.Popen(serve, cwd=there, env=environment(), stdout=file) as server,
    ):
        try:
            while "Accept loop" not in log.read_text():
                assert server.poll() is None
                time.sleep(0.02)
            # With no EGL on the controller's side, only the worker can have drawn anything.
            done = glpoint(
                f"{QUICK} --skips skips.txt --dist load --tx socket=127.0.0.1:{port} --out out",
                cwd=here,
                __EGL_VENDOR_LIBRARY_FILENAMES="/none.json",
            )
        finally:
            server.kill()
    assert done.returncode in (0, 1), done.output
    assert statuses_in(here / "out") == {
        name: "Skip" if "below-half" in name else status
        for name, status in statuses_in(quick_run).items()
    }
    assert not list(there.rglob("results.json"))


def test_shards_merge_into_the_serial_result_or_are_refused_by_name(quick_run, tmp_path):
    one, two, other, out = (tmp_path / name for name in ("one", "two", "other", "out"))
    glpoint(f"{QUICK} --shard 1/2 --out", one)
    glpoint(f"{QUICK} --shard 2/2 --out", two)
    merged = glpoint("merge", two, one, "--out", out)
    assert merged.returncode == int(results_in(quick_run)["totals"]["unexpected"] > 0)
    assert verdicts(out) == verdicts(quick_run) and set(files_in(out)) == FILES

    shutil.copytree(two, other)
    text = (other / "results.json").read_text()
    (other / "results.json").write_text(text.replace('"renderer":"llvmpipe', '"renderer":"gpu'))
    for folders, cause in (
        ([one], "missing shard 2/2"),
        ([one, two, two], f"shard 2/2 is repeated: {two}"),
        ([one, other], f"{other} is of another driver"),
        ([one, quick_run], f"{quick_run} is not a shard"),
    ):
        done = glpoint("merge", *folders, "--out", out)
        assert done.returncode == 2 and cause in done.output


@pytest.mark.slow
def test_a_wheel_and_a_git_install_each_run_outside_the_checkout(tmp_path):
    clone, venv = tmp_path / "clone", tmp_path / "venv"
    subprocess.run(["git", "clone", "-q", CHECKOUT, clone], check=True)
    subprocess.run([sys.executable, "-m", "venv", venv], check=True)
    pip = [venv / "bin/python", "-m", "pip", "-q"]
    subprocess.run([*pip, "wheel", "--no-deps", "-w", tmp_path, clone], check=True)
    (wheel,) = tmp_path.glob("glpoint-*.whl")
    for name, source in (("wheel", wheel), ("git", f"git+file://{clone}")):
        subprocess.run([*pip, "install", "--no-compile", source], check=True)
        away, out = clone.rename(tmp_path / "away"), tmp_path / f"results-{name}"
        options = ["--driver", "llvmpipe", "--level", "quick", "--out", out]
        done, results = run([venv / "bin/glpoint", "run", *options], cwd=tmp_path), results_in(out)
        assert done.returncode in ([0] if results["run"]["baseline"] else [0, 1])
        assert results["totals"]["cases"] > 100 and results["run"]["complete"]
        assert run([venv / "bin/python", "-m", "glpoint", "cases"], cwd=tmp_path).returncode == 0
        away.rename(clone)
        bare = [venv / "bin/pytest", "--gl-driver=llvmpipe", "--gl-case=gl.state.limits"]
        done = run([*bare, f"--gl-out={out}"], cwd=clone)
        assert done.returncode == 0 and "runs the installed glpoint" in done.output
        subprocess.run([*pip, "uninstall", "-y", "glpoint"], check=True)
