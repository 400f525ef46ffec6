"""Framebuffers of every format, and window systems that behave as those of real hardware do."""

from dataclasses import replace

import numpy as np
import pytest

from equipment import needs, shims
from equipment.command import glpoint, results_in, run, statuses_in
from glpoint.conformance.explain.reproducer import write_reproducer
from glpoint.conformance.harness.choice import open_driver
from glpoint.conformance.harness.drivers import DriverError, find_driver
from glpoint.conformance.harness.framebuffer import target_of
from glpoint.conformance.harness.probing import OpenDriver
from glpoint.conformance.judge.verdict import judge, run_scene
from glpoint.conformance.running.runner import CaseRun
from glpoint.conformance.scene_file import format_scene, parse_scene
from glpoint.conformance.suite.catalogue import all_cases
from glpoint.reference.commands import Scene, call
from glpoint.reference.enums import GL, Primitive
from glpoint.reference.formats import FORMATS, Format
from glpoint.reference.limits import Unsupported, typical_limits
from glpoint.reference.model import Expectation

pytestmark = pytest.mark.usefixtures("llvmpipe")  # skipped where there is no Mesa

PLAIN, WINDOW, OBJECT = (
    f"gl.aliased.{name}" for name in ("sizes.1-16", "maximum.window", "maximum.fbo")
)


@pytest.fixture(scope="module")
def window_shim(tmp_path_factory):
    return shims.glfw(tmp_path_factory.mktemp("window"))


@pytest.fixture
def on_x11(monkeypatch, display):
    monkeypatch.setenv("DISPLAY", display)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)


def opened(file, mode):
    driver = find_driver(str(file))
    return OpenDriver(replace(driver, environment=driver.environment | {"SHIM_MODE": mode}), 60)


def outcome(session, name):
    result = CaseRun(session, all_cases()[name], False).result
    return result.outcome, result.message


def two_points(api, layout, framebuffer, side=40, samples=0, size=9.0):
    """The second is behind the first."""
    commands = [call("glEnable", GL.DEPTH_TEST)]
    if api == "gles2":
        commands += [call("program", "vertex", "sized", "color")]
        commands += [call("shader_sizes", np.array([size, size]))]
    else:
        commands += [call("glPointSize", size)]
    if layout.is_srgb and api == "gl":
        commands += [call("glEnable", GL.FRAMEBUFFER_SRGB)]
    commands += [call("positions", np.array([[0.02, 0.02, z, 1] for z in (0, 0.5)]), "client")]
    for first, red in enumerate((255, 128)):
        commands += [
            call("color", red, 0, 0, 255),
            call("glDrawArrays", Primitive.POINTS, first, 1),
        ]
    return Scene(api, (*commands, call("read")), side, side, framebuffer, samples, "", *layout)


@pytest.mark.parametrize("api", ["gl", "gles2"])
@pytest.mark.parametrize("framebuffer", ["default", "object"])
def test_each_format_is_what_it_says(llvmpipe, api, framebuffer):
    offered = llvmpipe.limits[api].formats(framebuffer)
    assert {"rgba8", "rgb8", "rgb565"} <= {layout.color_format for layout in offered}
    assert framebuffer == "default" or offered == list(FORMATS)
    for layout in offered:
        llvmpipe.begin(two_points(api, layout, framebuffer), fresh=False)
        seen = llvmpipe.finish()
        half = {"rgb565": 132, "srgb8_alpha8": 188}.get(layout.color_format, 128)
        assert not seen.errors, layout
        assert seen.frames[0, 20, 20].tolist() == [255 if layout.has_depth else half, 0, 0, 255]
        assert seen.frames[0, 39, 39].tolist() == [0, 0, 255, 0 if layout.has_alpha else 255]


def test_a_window_that_would_encode_unasked_gives_no_verdict(llvmpipe):
    """Mesa makes every 8-bit window of desktop GL able to encode."""
    scene = two_points("gl", Format("rgba8", "none"), "default")
    scene = replace(scene, commands=(call("glEnable", GL.FRAMEBUFFER_SRGB), *scene.commands))
    with pytest.raises(Unsupported, match="cannot encode sRGB"):
        run_scene(llvmpipe, scene)
    assert not run_scene(llvmpipe, replace(scene, framebuffer="object")).failures


def test_scene_files_keep_the_format():
    scene = two_points("gl", Format("rgb565", "stencil"), "object")
    assert parse_scene(format_scene(scene)).format == ("rgb565", "stencil")
    assert "color_format" not in format_scene(two_points("gl", Format(), "object"))


def test_an_object_gets_a_small_window():
    target = target_of(two_points("gl", Format(), "object", side=4096), typical_limits("gl"))
    assert (target.width, target.height, target.format) == (64, 64, None)


@pytest.mark.parametrize(
    "api, layout, framebuffer, samples",
    [
        ("gl", Format("rgb565", "depth"), "default", 0),
        ("gl", Format("srgb8_alpha8", "none"), "object", 0),
        ("gles2", Format("rgba16f", "stencil"), "object", 4),
    ],
)
def test_reproducers_make_the_format(llvmpipe, tmp_path, api, layout, framebuffer, samples):
    """The pictures of a point of 3 are judged as those of 9, so the program must find no fault."""
    scene = two_points(api, layout, framebuffer, samples=samples)
    llvmpipe.begin(two_points(api, layout, framebuffer, samples=samples, size=3.0), fresh=True)
    verdict = judge(Expectation(scene, llvmpipe.limits[api]), llvmpipe.finish())
    text = write_reproducer(verdict, verdict.failures[0], llvmpipe.driver)
    for source, status in ((text, 0), (text.replace("9.0", "3.0"), 1)):
        (tmp_path / "r.c").write_text(source)
        built = run([needs.program("gcc"), "-Wall", "-Werror", "r.c", "-ldl"], cwd=tmp_path)
        assert built.returncode == 0, built.output
        done = run(["./a.out"], cwd=tmp_path, **llvmpipe.driver.variables())
        assert done.returncode == status, done.output


def test_a_driver_without_rgba8_is_judged_on_what_it_has(shim):
    with opened(shim, "no-rgba8") as session:
        assert session.limits["gl"].best_format("default") == ("rgb565", "both")
        for name in (PLAIN, WINDOW, OBJECT, "gles2.sprite.point-coord.fbo"):
            assert outcome(session, name) == ("Pass", ""), name
    with opened(shim, "no-rgba8") as session, pytest.raises(Unsupported, match="of RGBA8"):
        run_scene(session, two_points("gl", Format(), "default"))


@pytest.mark.parametrize("mode", ["unowned", "srgb"])
def test_an_object_stands_in_for_a_surface_that_loses_its_pixels(shim, tmp_path, mode):
    cases = f"run --baseline none --case {PLAIN},{WINDOW},{OBJECT} --driver"
    done = glpoint(cases, shim, "--out", tmp_path, SHIM_MODE=mode)
    assert done.returncode == 0 and "Framebuffer objects take its place" in done.output
    assert statuses_in(tmp_path) == {PLAIN: "Pass", WINDOW: "Skip", OBJECT: "Pass"}
    assert "cannot be used: a clear to" in results_in(tmp_path)["driver"]["stand_in"]


@pytest.mark.slow
@pytest.mark.parametrize("mode, side", [("unowned", 0), ("partly-owned", 256), ("srgb", 0)])
def test_hidden_windows_that_own_no_pixels_or_some(on_x11, window_shim, tmp_path, mode, side):
    with opened(window_shim, mode) as session:
        assert {limits.max_default_side for limits in session.limits.values()} == {side}
        assert not run_scene(session, two_points("gl", Format(), "default", side=600)).failures
    glpoint("run --level quick --driver", window_shim, "--out", tmp_path, SHIM_MODE=mode)
    results = results_in(tmp_path)
    failed = [case for case in results["cases"] if case["outcome"] in ("Fail", "Crash", "Timeout")]
    # An object is upside down inside the driver, so a known failure may have another signature.
    assert all(case.get("known") for case in failed) or not results["run"]["baseline"]
    statuses = statuses_in(tmp_path)
    assert statuses[PLAIN] == "Pass"
    assert all(name.endswith(".window") for name in statuses if statuses[name] == "Skip")


@pytest.mark.slow
def test_a_window_is_proved_each_time_that_one_is_made(on_x11, window_shim):
    with opened(window_shim, "partly-owned") as session:
        session.limits["gl"] = replace(session.limits["gl"], max_default_side=4096)
        with pytest.raises(Unsupported, match="loses its pixels"):
            run_scene(session, two_points("gl", Format(), "default", side=600))


def test_a_refused_surface_is_a_skip_with_the_errors_name(shim):
    with opened(shim, "refused") as session:
        with pytest.raises(Unsupported, match=r"refuses the surface.*EGL_BAD_ALLOC"):
            run_scene(session, two_points("gl", Format(), "default", side=600))
        assert outcome(session, OBJECT) == ("Pass", "")


def test_the_maxima_of_pbuffers_and_renderbuffers_are_respected(shim):
    with opened(shim, "small-pbuffers") as session:
        assert not run_scene(session, two_points("gl", Format(), "default", side=600)).failures
        assert outcome(session, WINDOW)[0] in ("Pass", "Skip")
    with opened(shim, "small-renderbuffers") as session:
        with pytest.raises(Unsupported, match="object ends at 256"):
            run_scene(session, two_points("gl", Format(), "object", side=600))
        assert outcome(session, OBJECT)[0] in ("Pass", "Skip")


def test_no_function_is_looked_up_between_begin_and_end(shim):
    """The shim raises an error for that, as Windows does. `state` cases get new contexts."""
    vertex = call("glVertex4f", 0.01, 0.01, 0.0, 1.0)
    block = [
        call("glBegin", Primitive.POINTS),
        call("color", 255, 0, 0, 255),
        vertex,
        call("glEnd"),
    ]
    scene = Scene("gl", (*block, call("context", 1), *block, call("read")))
    with opened(shim, "") as session:
        session.begin(scene, fresh=True)
        assert session.finish().errors == {}


def test_egl_before_1_5_takes_core_functions_from_the_library_beside_it(tmp_path):
    file = shims.egl(tmp_path)
    with pytest.raises(DriverError, match="no entry point glGetString"):
        opened(file, "egl-1.4")  # and not from the system's
    (tmp_path / "libGLESv2.so.2").symlink_to(shims.system_library("libGLESv2.so.2"))
    with opened(file, "egl-1.4") as session:
        assert list(session.limits) == ["gles2"]
        assert outcome(session, "gles2.sprite.point-coord.fbo") == ("Pass", "")


def test_a_reset_is_asked_about_through_egl(shim):
    with opened(shim, "reset") as session:
        assert outcome(session, "gl.aliased.sizes.17-64") == ("Crash", "the context was lost")


@pytest.mark.slow
def test_glfw_is_polled_and_asks_about_resets(on_x11, window_shim, monkeypatch, tmp_path):
    monkeypatch.setenv("SHIM_MARK", str(tmp_path / "mark"))
    opened(window_shim, "polled").close()
    assert (tmp_path / "mark").exists()
    with opened(window_shim, "reset") as session:
        assert outcome(session, "gl.aliased.sizes.17-64") == ("Crash", "the context was lost")


def test_the_session_type_does_not_outrank_the_display_that_is_there(on_x11, monkeypatch):
    monkeypatch.setenv("XDG_SESSION_TYPE", "wayland")
    monkeypatch.setenv("WAYLAND_DISPLAY", "left-over")
    with open_driver("glfw") as session:
        assert session.opened.endswith("on X11")
