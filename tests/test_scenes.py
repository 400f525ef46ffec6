"""Scene files, the commands that take them, and the Python API."""

import re
import sys
from ctypes import c_float
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from equipment.command import CHECKOUT, glpoint, results_in, run
from equipment.scenes import lit_pixels
from glpoint.conformance import api
from glpoint.conformance.harness.jobs import make_job
from glpoint.conformance.scene_file import with_final_read
from glpoint.conformance.suite.catalogue import cases_up_to
from glpoint.reference.limits import Unsupported
from glpoint.reference.model import Expectation

pytestmark = pytest.mark.usefixtures("llvmpipe")  # skipped where there is no Mesa

EXAMPLES = CHECKOUT / "fixtures/scenes"
GOOD = EXAMPLES / "errors-and-queries.toml"


def scene_text(*commands, head='api = "gl"'):
    return f"{head}\ncommands = [\n" + "".join(f"  {command!r},\n" for command in commands) + "]\n"


@pytest.mark.parametrize("path", sorted(EXAMPLES.iterdir()), ids=lambda path: path.name)
def test_each_example_draws_something_within_its_own_bounds(path):
    expected = api.expect(api.load_scene(path))
    (picture,), (low,), (high,) = expected.pictures, expected.lows, expected.highs
    assert lit_pixels(picture) and (low <= picture).all() and (picture <= high).all()


def test_expect_needs_no_driver(tmp_path):
    done = glpoint("expect", GOOD, cwd=tmp_path, __EGL_VENDOR_LIBRARY_FILENAMES="/none.json")
    assert done.returncode == 0
    for line in (
        "glPointSize(-1): GL_INVALID_VALUE",
        "glGetFloatv(GL_POINT_SIZE): 2.6",
        "glGetIntegerv(GL_POINT_SIZE): 3",
    ):
        assert line in done.stdout
    top_down = np.asarray(Image.open(tmp_path / "errors-and-queries.png"))
    assert lit_pixels(top_down[::-1]) == {(x, y) for x in (19, 20, 21) for y in (19, 20, 21)}


def test_replay_passes_and_fails(shim, tmp_path):
    file = tmp_path / "mine.toml"
    file.write_text(
        scene_text("glPointSize(37)", "positions([[0.01, 0.01]])", "glDrawArrays(GL_POINTS, 0, 1)")
    )
    assert glpoint("replay --driver", shim, file).returncode == 0
    done = glpoint("replay --driver", shim, file, "--out", tmp_path / "out", SHIM_MODE="wrong")
    assert (
        done.returncode == 1 and "expected 37x37 at (14, 14), got 35x35 at (15, 15)" in done.stdout
    )
    assert results_in(tmp_path / "out")["totals"]["points"] == 1
    assert glpoint("replay --driver", shim, file, SHIM_MODE="segfault").returncode == 1


def test_a_saved_case_replays(tmp_path):
    assert glpoint("scene gl.aliased.below-half --driver llvmpipe", cwd=tmp_path).returncode == 0
    replayed = api.replay(api.load_scene(tmp_path / "gl.aliased.below-half.toml"), "llvmpipe")
    assert replayed.status == "Pass" and len(lit_pixels(replayed.pictures[0])) == 28


def calls_of(scene, limits):
    """With each number as the C float that the driver gets."""
    job = make_job(scene, limits, fresh=True)
    body = [
        (name, [c_float(arg).value if isinstance(arg, float) else arg for arg in args], *rest)
        for name, args, *rest in job.body
    ]
    return job._replace(body=body)


@pytest.mark.parametrize("level", ["quick", pytest.param("standard", marks=pytest.mark.slow)])
def test_every_case_makes_the_same_calls_as_a_file(llvmpipe, level):
    compared = 0
    for case in cases_up_to(level):
        try:
            limits = llvmpipe.limits[case.api]
            scene = next(case.scenes(limits))
            scene = replace(scene, commands=with_final_read(scene.commands))
            Expectation(scene, limits)
        except (KeyError, Unsupported):
            continue
        reread = api.parse_scene(api.format_scene(scene))
        if not case.name.endswith(".nan"):  # a file keeps no sign for NaN
            assert calls_of(reread, limits) == calls_of(scene, limits), case.name
        compared += 1
    assert compared > 100


def test_the_example_in_the_docs_runs():
    code = re.search(r"```python\n(.*?)```", (CHECKOUT / "docs/scenes.md").read_text(), re.S)[1]
    done = run([sys.executable, "-P", "-c", code], cwd=CHECKOUT)
    assert done.stdout.splitlines() == re.findall(r"  # (.*)", code)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_scene_reads_the_same_however_it_was_saved(tmp_path, encoding):
    text = GOOD.read_text().replace("\n", " \r\n\r\n").upper()
    (tmp_path / "scene.toml").write_bytes(text.encode(encoding))
    assert api.load_scene(tmp_path / "scene.toml").commands == api.load_scene(GOOD).commands


ONE, DRAW_TWO = "positions([[0, 0]])", "glDrawArrays(GL_POINTS, 0, 2)"
TWO, ENABLE = "positions([[0, 0], [1, 1]])", "glEnableClientState(GL_POINT_SIZE_ARRAY_OES)"


@pytest.mark.parametrize(
    "api_name, commands, cause",
    [
        ("gl", ["__import__('os').system('id')"], "expected a call"),
        ("gl", ["glPointSize(open('x', 'w'))"], "must be a number, a name or a"),
        ("gl", ["glPointSize(9**9**9)"], "must be a number"),
        ("gl", ["glPointSize(" + "[" * 5000 + "]" * 5000 + ")"], "expected a call"),
        ("gl", ["glPointSize(" + "9" * 400 + ")"], "single-precision"),
        ("gl", ["glPointSise(2)"], "try glPointSize"),
        ("gl", ["glPointSize(1, 2)"], "takes 1 argument"),
        ("gl", ["glEnable(GL_POINT_SMOTH)"], "try GL_POINT_SMOOTH"),
        ("gl", ["glGetFloatv(0x86A3)"], "does not cover the query"),
        ("gl", ["glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, [1])"], "three coefficients"),
        ("gl", [DRAW_TWO], "before positions"),
        ("gl", [ONE, DRAW_TWO], "only 1 positions"),
        ("gl", [ONE, "glDrawArrays(GL_POINTS, -1, 1)"], "negative"),
        ("gl", [ONE, "glDrawArrays(GL_POINTS, 0, 2147483647)"], "vertices at most"),
        ("gl", [ONE, "glDrawElements(GL_POINTS, GL_UNSIGNED_BYTE, [0, 1])"], "only 1 positions"),
        ("gl", [TWO, "colors([[1, 2, 3, 4]])", DRAW_TWO], "only 1 colors"),
        ("gl", [TWO, "context(1)", DRAW_TWO], "before positions"),
        ("gl", [TWO, "program(vertex, sized, color)", "shader_sizes([4])", DRAW_TWO], "only 1"),
        ("gl", ["glNewList(1, GL_COMPILE)", "glCallList(1)"], "in a display list"),
        ("gl", ["glBegin(GL_POINTS)"], "ends inside glBegin"),
        ("gles1", [TWO, ENABLE, DRAW_TWO], "never given"),
        (
            "gles1",
            [TWO, ENABLE, "glPointSizePointerOES(GL_FLOAT, 0, [4])", DRAW_TWO],
            "only 1 sizes",
        ),
        ("gles1", ["glPointSizePointerOES(GL_FLOAT, 2000000000, [4])"], "a stride is"),
        ("gles2", ["glPointSize(2)"], "lacks glPointSize"),
        ("glcore", [TWO, DRAW_TWO], "only after program"),
    ],
)
def test_a_mistake_gets_file_line_and_cause(api_name, commands, cause):
    with pytest.raises(api.UserError, match=f"^mine.toml:{2 + len(commands)}: .*{cause}"):
        api.parse_scene(scene_text(*commands, head=f'api = "{api_name}"'), "mine.toml")


@pytest.mark.parametrize(
    "text, cause",
    [
        (scene_text("read()", head='api = "gl"\nwidth = 100000'), ":2: width goes from 1 to 4096"),
        (
            scene_text(*["read()"] * 9, head='api = "gl"\nwidth = 4096\nheight = 4096'),
            "pixels at most",
        ),
        (scene_text("read()", head='api = "metal"'), ":1: api must be one of"),
        (scene_text("read()", head='format = 2\napi = "gl"'), ":1: format 2"),
        (scene_text(), "1 to 200,000 commands"),
        (
            scene_text(
                "glPointSize(255)",
                "positions([" + "[0, 0]," * 1000 + "])",
                *["glDrawArrays(GL_POINTS, 0, 1000)"] * 300,
            ),
            "overlap",
        ),
    ],
)
def test_scenes_past_the_limits_are_refused(text, cause):
    with pytest.raises(api.UserError, match=cause):
        api.parse_scene(text)
