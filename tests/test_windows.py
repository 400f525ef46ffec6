"""The Windows build of Python under Wine, and GLFW under Weston. Wine's opengl32.dll is not
Microsoft's, so the shim stands in front of it where a test needs Windows's traps."""

import contextlib
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from equipment import needs, shims
from equipment.command import CHECKOUT, environment, glpoint, results_in, run, statuses_in
from equipment.survival import AFTER, BEFORE, THREE, VICTIM, eventually

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("llvmpipe")]

PYTHON = CHECKOUT / "build/windows/python.exe"


def on_windows(word):
    return "Z:" + str(word).replace("/", "\\") if isinstance(word, Path) else word


class Wine:
    def __init__(self, prefix, display):
        self.variables = {
            "WINEPREFIX": str(prefix),
            "WINEDEBUG": "-all",
            # Wine would put its own opengl32 in the place of any other, which Windows does not.
            "WINEDLLOVERRIDES": "mscoree,mshtml,winedbg.exe,winemenubuilder.exe=;opengl32=n,b",
            "DISPLAY": display,
            "WAYLAND_DISPLAY": "",
            "LIBGL_ALWAYS_SOFTWARE": "1",
            "GALLIUM_DRIVER": "llvmpipe",
        }

    def call(self, program, *arguments):
        """With no pipes, which Wine's services would keep open."""
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        command = [needs.program(program), *arguments]
        subprocess.run(command, env=environment(**self.variables), timeout=600, **quiet)

    def command(self, words, *more):
        return ["wine", PYTHON, "-m", "glpoint", *words.split(), *map(on_windows, more)]

    def glpoint(self, words, *more, cwd=None, **variables):
        return self.run(self.command(words, *more), cwd, **variables)

    def run(self, command, cwd=None, **variables):
        """Python needs pipes for its standard streams under Wine, and writes Windows's encoding."""
        done = subprocess.run(
            command,
            cwd=cwd,
            env=environment(**self.variables | variables),
            input="",
            capture_output=True,
            encoding="cp1252",
            errors="replace",
            timeout=1200,
        )
        done.output = done.stdout + done.stderr
        assert "Traceback" not in done.output, done.output
        return done


@pytest.fixture(scope="module")
def wine(tmp_path_factory, display):
    wine = Wine(tmp_path_factory.mktemp("wine"), display)
    wine.call("wineboot", "--init")
    wine.call("wineserver", "--wait")  # the session that made the prefix cannot open windows
    installed = run([CHECKOUT / ".ci/windows"], PYTHON=sys.executable)
    assert installed.returncode == 0, installed.output
    wine.call("wineserver", "--persistent")
    wine.call("wine", "cmd", "/c", "exit")
    yield wine
    wine.call("wineserver", "--kill")  # this prefix's, and no other


@pytest.fixture(scope="module")
def opengl32(tmp_path_factory):
    return shims.opengl32(tmp_path_factory.mktemp("vendor"))


def assert_as_the_baseline(done, folder):
    results = results_in(folder)
    assert results["run"]["complete"] and results["totals"]["statuses"]["Pass"] >= 50
    assert done.returncode in ([0] if results["run"]["baseline"] else [0, 1]), done.output
    assert not {"Crash", "Timeout", "Flake"} & results["totals"]["statuses"].keys()
    return results


def test_the_suite_runs_on_windows_with_two_workers(wine, tmp_path):
    """`auto` must pass over the libEGL.dll that some other program left on PATH."""
    (tmp_path / "libEGL.dll").write_text("not the GPU's")
    out = tmp_path / "the résults"
    done = wine.glpoint("run -n 2 --timeout 120 --out", out, WINEPATH=on_windows(tmp_path))
    driver = assert_as_the_baseline(done, out)["driver"]
    assert driver["opened"] == "GLFW, hidden window on Windows"
    assert [file.lower() for file in driver["files"]] == [r"c:\windows\system32\opengl32.dll"]


def test_library_path_chooses_opengl32_and_its_traps_are_avoided(wine, opengl32, tmp_path):
    """This one raises an error for a look-up after glBegin, and loads only while standard input
    is no pipe."""
    cases = "run --timeout 120 --baseline none --case gl.errors.begin-end*,gl.*.immediate* --driver"
    done = wine.glpoint(
        cases, opengl32, "--out", tmp_path, SHIM_MODE="stalls", SHIM_RENDERER="mine"
    )
    results = results_in(tmp_path)
    assert results["driver"]["renderer"] == "mine"
    assert on_windows(opengl32.with_name("opengl32.dll")) in results["driver"]["files"]
    assert done.returncode == 0 and set(statuses_in(tmp_path).values()) == {"Pass"}, done.output


def test_what_cannot_open_on_windows_says_why(wine, tmp_path):
    (tmp_path / "empty").mkdir()
    (tmp_path / "mine.toml").write_text('platform = "glfw"\nlibrary_path = ["empty"]')
    done = wine.glpoint("drivers osmesa llvmpipe", tmp_path / "mine.toml")
    assert done.returncode == 2 and "apt" not in done.output
    for part in ("no OSMesa library", "folder of osmesa.dll", "no library was loaded from"):
        assert part in done.output


@pytest.mark.parametrize(
    "mode, status, words",
    [
        ("segfault", "Crash", "access violation"),
        ("abort", "Crash", "exited with status 3"),
        ("hang", "Timeout", "within 5 s"),
        ("hungry", "Timeout", "more than 400 MB"),
    ],
)
def test_a_dying_driver_costs_one_case_on_windows(wine, opengl32, tmp_path, mode, status, words):
    file = opengl32.with_name(f"{mode}.toml")
    file.write_text(f"{opengl32.read_text()}memory_limit = 400\n")
    limit = 5 if mode == "hang" else 120
    done = wine.glpoint(
        f"{THREE} --timeout {limit} --driver", file, "--out", tmp_path, SHIM_MODE=mode
    )
    assert done.returncode == 1, done.output
    assert statuses_in(tmp_path) == {BEFORE: "Pass", VICTIM: status, AFTER: "Pass"}
    (case,) = [case for case in results_in(tmp_path)["cases"] if case["name"] == VICTIM]
    assert words in case["message"] and "last words" in case["log"]


def test_a_killed_run_can_be_resumed_on_windows(wine, opengl32, tmp_path):
    mark, out = tmp_path / "mark", tmp_path / "out"
    variables = {"SHIM_MODE": "hang-once", "SHIM_MARK": on_windows(mark)}
    arguments = (f"{THREE} --timeout 300 --driver", opengl32, "--out", out)
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    settings = environment(**wine.variables | variables)
    with subprocess.Popen(wine.command(*arguments), env=settings, cwd=tmp_path, **pipes) as process:
        try:
            eventually(lambda: mark.exists() or process.poll() is not None, seconds=120)
            eventually((out / "journal.jsonl").exists, seconds=120)
            eventually(lambda: BEFORE in (out / "journal.jsonl").read_text(), seconds=120)
            assert workers_in(tmp_path)
        finally:
            process.kill()
    eventually(lambda: not workers_in(tmp_path), seconds=120)
    done = wine.glpoint(*arguments, "--resume", **variables)
    assert done.returncode == 0 and "2 passed" in done.output, done.output
    assert statuses_in(out) == dict.fromkeys((BEFORE, VICTIM, AFTER), "Pass")


def workers_in(folder):
    """Each Windows process is a Linux one too."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            is_worker = b"harness.worker" in (process / "cmdline").read_bytes()
            if is_worker and (process / "cwd").resolve() == folder.resolve():
                found.append(process.name)
    return found


def test_a_reproducer_builds_and_runs_on_windows(wine, opengl32, tmp_path):
    wine.glpoint(f"repro {VICTIM} --driver", opengl32, cwd=tmp_path, SHIM_MODE="wrong")
    assert re.search(r'gcc "repro.c" -o "repro.exe"', (tmp_path / "repro.c").read_text())
    compiler = needs.program("x86_64-w64-mingw32-gcc")
    built = run([compiler, "-Wall", "-Werror", "repro.c", "-o", "repro.exe"], cwd=tmp_path)
    assert built.returncode == 0, built.output
    faulty = wine.run(["wine", "repro.exe"], tmp_path, SHIM_MODE="wrong")
    assert faulty.returncode == 1 and "actual:   35x35" in faulty.stdout, faulty.output
    assert wine.run(["wine", "repro.exe"], tmp_path).returncode == 0


@pytest.fixture
def weston(display):
    """The variables of a Wayland session. Weston's headless back end has no seat, which GLFW
    needs. A socket's path must be short."""
    with tempfile.TemporaryDirectory() as runtime:
        arguments = ["--backend=x11-backend.so", "--use-pixman", "--socket=test", "--no-config"]
        with subprocess.Popen(
            [needs.program("weston"), *arguments, "--idle-time=0"],
            env=os.environ | {"DISPLAY": display, "XDG_RUNTIME_DIR": runtime},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        ) as server:
            try:
                eventually(
                    lambda: server.poll() is not None or Path(runtime, "test").exists(), seconds=120
                )
                assert server.poll() is None, "weston did not start"
                yield {
                    "XDG_RUNTIME_DIR": runtime,
                    "WAYLAND_DISPLAY": "test",
                    "DISPLAY": "",
                    "LIBGL_ALWAYS_SOFTWARE": "1",
                }
            finally:
                server.terminate()


def test_the_suite_and_its_reproducers_run_on_wayland(weston, tmp_path):
    done = glpoint("run --driver glfw --level quick --timeout 120 --out", tmp_path, **weston)
    results = assert_as_the_baseline(done, tmp_path)
    assert results["driver"]["opened"].endswith("on Wayland")
    assert not results["driver"].get("stand_in")
    examples = [
        group.get("example") for case in results["cases"] for group in case.get("groups", [])
    ]
    for source in [each["reproducer"] for each in examples if each and each.get("reproducer")][:1]:
        (tmp_path / "r.c").write_text(source)
        assert (
            run([needs.program("gcc"), "-Wall", "-Werror", "r.c", "-ldl"], tmp_path).returncode == 0
        )
        assert run(["./a.out"], tmp_path, **weston).returncode == 1
