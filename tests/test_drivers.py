"""Every way to reach a driver, each run for real."""

import re
from dataclasses import replace

import pytest

from equipment import needs
from equipment.command import glpoint, results_in
from glpoint.conformance.harness import choice
from glpoint.conformance.harness.choice import open_driver
from glpoint.conformance.harness.drivers import PRESETS, DriverError, find_driver
from glpoint.conformance.suite.catalogue import all_cases
from glpoint.reports.errors import UserError

pytestmark = pytest.mark.usefixtures("llvmpipe")  # skipped where there is no Mesa

ONE_CASE = "run --case gl.aliased.sizes.1-16"
A_FEW = "--case gl.state.*,*.aliased.sizes.1-16,*.sprite.point-coord.fbo,*.errors.size.zero"
# On a machine with no GPU the last two are llvmpipe again, so only the way in is new.
LEVELS = dict.fromkeys(PRESETS, "standard") | dict.fromkeys(("egl", "egl:0"), "quick")


def mesa_has_osmesa(llvmpipe):
    version = re.search(r"Mesa (\d+)\.(\d+)", llvmpipe.identity.version)
    return (int(version[1]), int(version[2])) < (25, 1)


@pytest.mark.parametrize(
    "name, level",
    [(name, "a-few") for name in ("glfw", "osmesa")]
    + [pytest.param(*row, marks=pytest.mark.slow) for row in LEVELS.items()],
)
def test_the_suite_runs_on(request, monkeypatch, tmp_path, llvmpipe, name, level):
    if name == "glfw":
        monkeypatch.setenv("DISPLAY", request.getfixturevalue("display"))
        monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    if name == "osmesa" and not mesa_has_osmesa(llvmpipe):
        pytest.skip("this Mesa no longer has OSMesa")
    needs.driver(name).close()
    cases = A_FEW if level == "a-few" else f"--level {level}"
    done = glpoint(f"run --driver {name} {cases} --timeout 8 --out", tmp_path)
    results = results_in(tmp_path)
    assert results["run"]["complete"] and results["totals"]["statuses"]["Pass"] >= 10
    assert done.returncode in ([0] if results["run"]["baseline"] else [0, 1]), done.output
    if level == "standard" and len(results["verdicts"]) == 4:
        assert results["totals"]["points"] >= 100_000


def test_auto_says_loudly_when_it_falls_back_to_software(monkeypatch):
    monkeypatch.setenv("LIBGL_ALWAYS_SOFTWARE", "1")
    with open_driver("auto") as session:
        is_software = re.match("llvmpipe|softpipe", session.identity.renderer)
        assert ("SOFTWARE" in session.notice) == bool(is_software) and session.notice


def test_auto_prefers_hardware(monkeypatch, shim):
    """The system's EGL gives software, and the window system's driver calls itself a GPU."""
    posing = find_driver(str(shim))
    posing = replace(posing, environment=posing.environment | {"SHIM_RENDERER": "Fast GPU"})
    monkeypatch.setenv("DISPLAY", ":none")
    monkeypatch.setattr(
        choice, "find_driver", lambda name: posing if name == "glfw" else find_driver("llvmpipe")
    )
    with open_driver("auto") as session:
        assert (session.identity.renderer, session.notice) == ("Fast GPU", "auto chose glfw")


def test_with_no_driver_the_message_says_what_was_tried_and_what_to_install(tmp_path):
    for name in ("libOSMesa.so", *(f"libOSMesa.so.{number}" for number in range(10))):
        (tmp_path / name).write_text("not a library")
    done = glpoint(
        "run --out",
        tmp_path / "out",
        __EGL_VENDOR_LIBRARY_FILENAMES="/none.json",
        VK_ICD_FILENAMES="/none.json",
        LD_LIBRARY_PATH=str(tmp_path),
        DISPLAY="",
        WAYLAND_DISPLAY="",
    )
    assert done.returncode >= 2
    for part in ("no usable OpenGL driver", "driver egl", "driver osmesa", "apt install libegl1"):
        assert part in done.output


def test_the_listing_gives_limits_or_the_cure():
    done = glpoint("drivers", DISPLAY="", WAYLAND_DISPLAY="")
    assert done.returncode == 0
    assert re.search(
        r"^llvmpipe: llvmpipe.*\n  loaded .*libEGL.*\n  gl .*Mesa.*\n +aliased 1 to \d+",
        done.stdout,
        re.M,
    )
    assert all(re.search(f"^{name}: ", done.stdout, re.M) for name in PRESETS)
    named = glpoint("drivers egl:999")
    assert named.returncode == 2 and "no EGL device 999" in named.stdout and "cure:" in named.stdout


def test_an_es_driver_without_rgba8_renderbuffers_gets_its_best(llvmpipe):
    limits = replace(llvmpipe.limits["gles2"], version=(2, 0), extensions=frozenset())
    scenes = all_cases()["gles2.sprite.subpixel.fbo"].scenes(limits)
    assert {scene.color_format for scene in scenes} == {"rgb565"}


def test_a_preset_checks_its_renderer(tmp_path):
    (tmp_path / "mine.toml").write_text('renderer = "Imaginary"')
    with pytest.raises(DriverError, match="should be 'Imaginary'"):
        open_driver(str(tmp_path / "mine.toml"))


def test_several_drivers_get_a_folder_each_and_a_matrix(tmp_path):
    glpoint(f"{ONE_CASE} --driver llvmpipe,softpipe --out", tmp_path)
    for name in ("llvmpipe", "softpipe"):
        assert results_in(tmp_path / name)["driver"]["renderer"].startswith(name)
        assert f"{name}/report.html" in (tmp_path / "report.html").read_text()


def test_all_runs_what_is_usable(tmp_path):
    done = glpoint(
        "run --driver all --api gl --case gl.state.limits --out",
        tmp_path,
        DISPLAY="",
        WAYLAND_DISPLAY="",
    )
    assert done.returncode == 0, done.output
    assert {"egl", "llvmpipe", "softpipe"} <= {path.name for path in tmp_path.iterdir()}


def test_an_api_that_is_asked_for_and_missing_is_an_error(angle, tmp_path):
    done = glpoint("run --driver angle --api gl,gles2 --case *.state.limits --out", tmp_path)
    assert done.returncode >= 2 and "has no gl" in done.output


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_driver_file_reads_the_same_however_it_was_saved(tmp_path, encoding):
    (tmp_path / "lib").mkdir()
    text = '\r\n Platform = " EGL "\r\nDEVICE = 1\r\nlibrary_path = ["lib"]\r\n'
    text += "[Environment]\r\nKeep_Case = 1\r\n"
    (tmp_path / "new build.toml").write_bytes(text.encode(encoding))
    driver = find_driver(str(tmp_path / "new build.toml"))
    assert (driver.name, driver.platform, driver.display, driver.device) == (
        "new-build",
        "egl",
        "device",
        1,
    )
    assert driver.environment == {"Keep_Case": "1"}
    assert driver.worker_environment()["LD_LIBRARY_PATH"].startswith(str(tmp_path / "lib"))


@pytest.mark.parametrize(
    "line, cause",
    [
        ('platfrom = "egl"', "unknown key 'platfrom'; try platform"),
        ('platform = "wgl"', "must be one of egl"),
        ("platform = egl", "not valid TOML"),
        ('device = "one"', "whole number"),
        ('name = "../up"', "a name has"),
        ('library_path = ["nowhere"]', "not a folder"),
        ('renderer = "("', "not a regular expression"),
        ("format = 2", "format 2"),
        ("format = 1", "no keys"),
    ],
)
def test_a_mistake_in_a_driver_file_gets_file_line_and_cause(tmp_path, line, cause):
    (tmp_path / "mine.toml").write_text(f"# mine\n{line}\n")
    with pytest.raises(UserError, match=f"mine.toml:2: .*{cause}"):
        find_driver(str(tmp_path / "mine.toml"))
