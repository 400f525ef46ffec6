"""No command replaces what is the user's, or another command's results, unless forced."""

import shutil

import numpy as np
import pytest
from PIL import Image

from equipment.command import CHECKOUT, files_in, glpoint, results_in

pytestmark = pytest.mark.usefixtures("llvmpipe")  # skipped where there is no Mesa

SCENE, CASE = CHECKOUT / "fixtures/scenes/point-coord.toml", "gl.aliased.below-half"
MINE = b'{"mine": true}\n'


@pytest.mark.parametrize(
    "words, name",
    [
        *(
            (f"run {CASE} --out .", name)
            for name in ("summary.md", "results.json", "results.csv", "junit.xml", "report.html")
        ),
        (f"run {CASE} --out .", "journal.jsonl"),
        ("replay SCENE --out .", "summary.md"),
        ("report RUN --out .", "report.html"),
        ("report RUN RUN --out .", "report.html"),
        ("report RUN --format piglit --out .", "results.json"),
        ("baseline RUN --out notes.txt", "notes.txt"),
        ("expect SCENE", "point-coord.png"),
        (f"scene {CASE} --driver llvmpipe", f"{CASE}.toml"),
    ],
)
def test_a_file_of_the_users_is_refused(quick_run, tmp_path, words, name):
    (tmp_path / name).write_bytes(MINE)
    arguments = [{"SCENE": SCENE, "RUN": quick_run}.get(word, word) for word in words.split()]
    done = glpoint("", *arguments, cwd=tmp_path)
    assert done.returncode >= 2 and name in done.output and "--force" in done.output
    assert (tmp_path / name).read_bytes() == MINE


@pytest.mark.slow
@pytest.mark.parametrize(
    "words, name",
    [
        (f"run {CASE} --out .", "summary.md"),
        (f"scene {CASE}", f"{CASE}.toml"),
        ("repro gl.aliased.sizes.17-64 --out bug.c", "bug.c"),
    ],
)
def test_force_replaces_it_and_the_same_command_again_needs_none(shim, tmp_path, words, name):
    (tmp_path / name).write_bytes(MINE)
    for more, status in (("", {2, 4}), ("--force", {0}), ("", {0})):
        done = glpoint(f"{words} {more} --driver", shim, cwd=tmp_path, SHIM_MODE="wrong")
        assert done.returncode in status, done.output
    assert (tmp_path / name).read_bytes() != MINE
    if name == "bug.c":
        assert (
            " bug.c " in (tmp_path / name).read_text()
            and "repro.c" not in (tmp_path / name).read_text()
        )


def test_a_folder_of_the_first_release_is_reused_without_force(tmp_path):
    shutil.copy(CHECKOUT / "tests/formats/1/results.json", tmp_path)
    assert glpoint("report", tmp_path).returncode == 0
    assert glpoint(f"run {CASE} --driver llvmpipe --out", tmp_path).returncode == 0
    assert results_in(tmp_path / "previous-run")["glpoint"] == "0.1.0"


def test_a_whole_run_is_not_replaced_by_less(quick_run, tmp_path):
    out = shutil.copytree(quick_run, tmp_path / "out")
    shutil.copy(CHECKOUT / "tests/formats/1/results.json", out / "old.json")
    before = files_in(out)
    for arguments in (["replay", SCENE, "--out", out], ["report", out / "old.json"]):
        done = glpoint("", *arguments)
        assert done.returncode == 2 and "holds the results of a run" in done.output
    assert files_in(out) == before


def test_expect_replaces_only_its_own_picture(tmp_path):
    scene = shutil.copy(SCENE, tmp_path / "a.toml")
    done = glpoint("expect a.toml --force -o", scene, cwd=tmp_path)
    assert done.returncode == 2 and scene.read_bytes() == SCENE.read_bytes()
    Image.fromarray(np.zeros((4, 4, 4), np.uint8)).save(tmp_path / "a.png")
    statuses = [
        glpoint(f"expect a.toml {more}", cwd=tmp_path).returncode for more in ("", "--force", "")
    ]
    assert statuses == [2, 0, 0]


def test_the_baseline_of_another_driver_is_not_updated(quick_run, tmp_path):
    text = "# renderer: softpipe\ngl.state.limits,Fail\n"
    (tmp_path / "known.txt").write_text(text)
    done = glpoint("baseline", quick_run, "--out", tmp_path / "known.txt")
    assert done.returncode == 2 and "the baseline of softpipe" in done.output
    assert (tmp_path / "known.txt").read_text() == text


@pytest.mark.parametrize(
    "words",
    [
        "run",
        "merge RUN",
        "report RUN",
        "baseline RUN",
        "replay SCENE",
        "expect SCENE",
        "repro SCENE",
        "fuzz",
    ],
)
def test_an_empty_out_is_not_the_current_folder(quick_run, tmp_path, words):
    arguments = [{"SCENE": SCENE, "RUN": quick_run}.get(word, word) for word in words.split()]
    done = glpoint("", *arguments, "--out", "", cwd=tmp_path)
    assert done.returncode >= 2 and "--out is empty" in done.output
    assert not list(tmp_path.iterdir())
