"""Findings as users meet them: in a run, against a baseline, merged, and as a bug report."""

import re

import msgspec
import pytest
from PIL import Image

from equipment.command import CHECKOUT, QUICK, glpoint, results_in
from equipment.faults.device import FaultyDevice
from equipment.faults.fault import Fault
from equipment.faults.parts import lose_middle, under, where
from equipment.scoring import explained
from glpoint.conformance import api
from glpoint.conformance.running.baseline import Known
from glpoint.conformance.running.driver_run import settle
from glpoint.conformance.suite.catalogue import all_cases
from glpoint.reports.bug import render_bug
from glpoint.reports.errors import UserError
from glpoint.reports.findings import find
from glpoint.reports.results import load_results

CASE = "gl.aliased.sizes.17-64"


@pytest.fixture(scope="module")
def wrong_run(shim, tmp_path_factory):
    out = tmp_path_factory.mktemp("wrong") / "out"
    done = glpoint(f"run --baseline none {CASE} --driver", shim, "--out", out, SHIM_MODE="wrong")
    assert done.returncode == 1 and f"glpoint bug 1 {out}" in done.output
    return out


def test_a_bug_report_has_all_that_a_tracker_needs(wrong_run):
    text, driver = glpoint("bug 1", wrong_run).stdout, results_in(wrong_run)["driver"]
    assert text.startswith("# Points are 2 pixels too narrow, only with size 37\n")
    for part in ("Renderer: llvmpipe", *driver["files"], "OpenGL 2.1 section 3.3.1", "When: only"):
        assert part in text
    assert "\n..-" + "#" * 35 + "-..\n" in text
    scene = api.parse_scene(re.search(r"```toml\n(.*?)```", text, re.DOTALL)[1])
    assert len(scene.commands) < 8 and ("glPointSize", (37,)) in scene.commands
    assert re.search(r"```c\n.*glPointSize\(37.*```", text, re.DOTALL)


def test_a_finding_is_chosen_by_number_cause_case_or_title(wrong_run):
    assert (
        len({glpoint("bug", each, wrong_run).stdout for each in ("1", "resized", CASE, "NARROW")})
        == 1
    )
    for unknown in ("2", "0", "", "abs-z"):
        done = glpoint("bug", unknown, wrong_run)
        assert done.returncode == 2 and "1. Points are 2 pixels too narrow" in done.stderr


def test_the_file_comes_with_a_picture_and_replaces_nothing(wrong_run, tmp_path):
    out = tmp_path / "a bug.md"
    assert glpoint("bug 1", wrong_run, "-o", out).returncode == 0
    assert "](a%20bug.png)" in out.read_text()
    width, height = Image.open(tmp_path / "a bug.png").size
    assert width > 3 * height
    out.write_text("edited")
    assert glpoint("bug 1", wrong_run, "-o", out).returncode == 2 and out.read_text() == "edited"


def test_a_drivers_words_cannot_break_out_of_a_report(wrong_run):
    results = load_results(wrong_run)
    results.driver.vendor = "<img src=x> [a](http://x.invalid) @all \033[2J"
    results.cases[0].log = "```\n# a heading"
    text = render_bug(results, results.findings[0])
    assert "````text\n```\n# a heading\n````" in text
    assert not re.search(r"<img|\033|http://|@all", text)


def test_results_of_the_first_release_give_a_bug_report():
    text = glpoint("bug abs-z", CHECKOUT / "tests/formats/1").stdout
    assert "abs(z)" in text and "## Picture" in text and "```c" in text


def test_a_crash_names_its_scene_and_its_last_call(shim, tmp_path):
    done = glpoint(
        f"run --baseline none {CASE} --driver", shim, "--out", tmp_path, SHIM_MODE="segfault"
    )
    (finding,) = results_in(tmp_path)["findings"]
    assert finding["title"] == "The driver crashes in glPointSize"
    assert (
        "scene 1, at glPointSize(37" in finding["evidence"] and finding["evidence"] in done.output
    )
    text = glpoint("bug crash", tmp_path).stdout
    assert "```toml" in text and "```c" in text


def test_a_merged_run_has_the_findings_of_a_serial_one(quick_run, tmp_path):
    for shard in "12":
        glpoint(f"{QUICK} --shard {shard}/2 --out", tmp_path / shard)
    glpoint("merge", tmp_path / "1", tmp_path / "2", "--out", tmp_path / "all")
    merged = results_in(tmp_path / "all")
    assert merged["findings"] and merged["findings"] == results_in(quick_run)["findings"]
    assert not any("evidence" in case for case in merged["cases"])


@pytest.mark.slow
def test_a_parallel_run_has_the_findings_of_a_serial_one(quick_run, tmp_path):
    glpoint(f"{QUICK} -n 2 --out", tmp_path)
    assert results_in(tmp_path)["findings"] == results_in(quick_run)["findings"]


def test_a_known_deviation_hides_no_new_fault_in_the_same_point(llvmpipe):
    smooth = where(shape="smooth")
    deviation = Fault("known", "smooth.disc", "gl", draw=under(smooth=False), when=smooth)
    hole = Fault("new", "smooth.disc", "gl", pixels=lose_middle, sizes=(30, 30))
    names = ("gl.smooth.sizes.17-64", "gl.smooth.hint.nicest")

    def run(device):
        device = FaultyDevice(device, deviation)
        return [explained(device, all_cases()[name], llvmpipe.driver) for name in names]

    before, after = run(llvmpipe), run(FaultyDevice(llvmpipe, hole))
    without_baseline = find(after)
    for old, new in zip(before, after, strict=True):
        assert old.signature == new.signature
        settle(new, Known("Fail", "squares", old.signature, interior=old.interior))
    assert [case.status for case in after] == ["Fail", "ExpectedFail"]
    findings = find(after)
    assert [(each.kind, each.cause) for each in findings] == [
        ("new", "holes"),
        ("known", "no-smoothing"),
    ]
    assert {each.title for each in findings} == {each.title for each in without_baseline}


def test_a_shard_with_broken_evidence_is_refused(llvmpipe):
    fault = Fault("small", "aliased.width", "gl", draw=under(size=1.0))
    result = explained(FaultyDevice(llvmpipe, fault), all_cases()[CASE], llvmpipe.driver)
    result.evidence = msgspec.structs.replace(result.evidence, conditions=[])
    with pytest.raises(UserError, match="broken evidence"):
        find([result])
