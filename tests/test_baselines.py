"""Baselines, skips and flakes: their files, and what they do to a run."""

import re

import msgspec
import pytest

from equipment.command import CHECKOUT, glpoint, statuses_in
from glpoint.conformance.running import baseline as baselines
from glpoint.conformance.running.runner import new_result
from glpoint.conformance.suite.catalogue import all_cases
from glpoint.reports.errors import UserError
from glpoint.reports.results import load_results

VICTIM, OTHER = "gl.aliased.sizes.17-64", "gl.aliased.sizes.1-16"
SHIPPED = sorted((CHECKOUT / "fixtures/baselines").iterdir())


@pytest.fixture
def run_with(shim, tmp_path):
    def run(mode, *more):
        out = tmp_path / "out"
        done = glpoint(
            f"run --case {VICTIM},{OTHER} --driver",
            *(shim, "--out", out, *more),
            SHIM_MODE=mode,
            SHIM_MARK=str(tmp_path / "mark"),
        )
        return done, statuses_in(out)[VICTIM]

    return run


def test_the_life_of_a_known_failure(run_with, tmp_path):
    done, status = run_with("wrong", "--baseline", "none")
    assert (done.returncode, status) == (1, "Fail")
    for part in ("aliased.width", "OpenGL 2.1 section 3.3.1", "glPointSize(37)", "got 35x35 at"):
        assert part in done.output
    assert re.search(rf"rerun: glpoint run --driver \S+ --case {VICTIM}", done.output)

    file = tmp_path / "known.txt"
    assert glpoint("baseline", tmp_path / "out", "--out", file).returncode == 0
    done, status = run_with("wrong", "--baseline", file)
    assert (done.returncode, status) == (0, "ExpectedFail") and "does not conform" in done.output

    done, status = run_with("otherwise-wrong", "--baseline", file)
    assert (done.returncode, status) == (1, "Fail") and "fails differently" in done.output
    done, status = run_with("abort", "--baseline", file)
    assert (done.returncode, status) == (1, "Crash")
    done, status = run_with("", "--baseline", file)
    assert (done.returncode, status) == (1, "UnexpectedImprovement(Pass)")


def test_a_failure_that_differs_from_run_to_run_can_be_known(run_with, tmp_path):
    assert run_with("unsteady", "--baseline", "none")[1] == "Fail"
    file = tmp_path / "known.txt"
    glpoint("baseline", tmp_path / "out", "--out", file)
    assert f"# signature {VICTIM} varies" in file.read_text()
    for mode in ("wrong", "otherwise-wrong"):
        assert run_with(mode, "--baseline", file)[1] == "ExpectedFail"

    run_with("wrong", "--baseline", "none")
    glpoint("baseline", tmp_path / "out", "--out", file)
    assert f"# signature {VICTIM} varies" in file.read_text()


def test_one_entry_covers_a_fault_that_fails_or_crashes(run_with, tmp_path):
    file = tmp_path / "known.txt"
    file.write_text(f"{VICTIM},ExpectedFail\n")
    updates = []
    for mode in ("wrong", "segfault"):
        done, status = run_with(mode, "--baseline", file)
        assert (done.returncode, status) == (0, "ExpectedFail")
        glpoint("baseline", tmp_path / "out", "--out", file)
        updates.append(file.read_text())
    assert updates[0] == updates[1]
    assert f"{VICTIM},ExpectedFail" in updates[1] and f"# signature {VICTIM} " in updates[1]
    assert run_with("otherwise-wrong", "--baseline", file)[1] == "Fail"


@pytest.mark.parametrize(
    "known, statuses",
    [
        ("Fail", "better better better ExpectedFail Crash Timeout"),
        ("Crash", "better better better better ExpectedFail Timeout"),
        ("Timeout", "better better better better Crash ExpectedFail"),
        ("ExpectedFail", "Pass Warn Skip ExpectedFail ExpectedFail Timeout"),
        ("Pass", "Pass Warn Skip Fail Crash Timeout"),
    ],
)
def test_each_outcome_against_each_entry(known, statuses):
    outcomes = ("Pass", "Warn", "Skip", "Fail", "Crash", "Timeout")
    for outcome, status in zip(outcomes, statuses.split(), strict=True):
        result = new_result(all_cases()[VICTIM], outcome)
        baselines.settle(result, baselines.Known(known))
        assert result.status == status.replace("better", f"UnexpectedImprovement({outcome})")


def test_a_change_inside_the_failing_points_is_another_failure(quick_run, tmp_path):
    results = load_results(quick_run)
    case = next(case for case in results.cases if case.status == "Pass")
    case.outcome, case.signature, case.interior = "Fail", "0a", "1b"
    (tmp_path / "file").write_text(baselines.format_baseline(results, baselines.Baseline()))
    known = baselines.load_baseline(tmp_path / "file").entries[case.name]
    for interior, status in (("1b", "ExpectedFail"), ("", "ExpectedFail"), ("2c", "Fail")):
        case.status, case.interior = "Fail", interior
        baselines.settle(case, known)
        assert case.status == status


@pytest.mark.slow
def test_a_flake_is_told_from_the_steady_failures_around_it(shim, tmp_path):
    """By then the worker that redraws failures is no longer a new one for each."""
    steady = [name for name in all_cases() if re.match(r"gl\.attenuation\..*off-axis", name)]
    flaky = "gles1.aliased.sizes.17-64"
    words = f"run --baseline none --case {','.join([*steady, flaky])} --driver"
    variables = {"SHIM_MODE": "wrong-once", "SHIM_MARK": str(tmp_path / "mark")}
    glpoint(words, shim, "--out", tmp_path / "out", **variables)
    statuses = statuses_in(tmp_path / "out")
    assert statuses.pop(flaky) == "Flake" and "Flake" not in statuses.values()


def test_a_failure_that_a_new_worker_does_not_repeat_is_a_flake(run_with):
    done, status = run_with("wrong-once")
    assert (done.returncode, status) == (0, "Flake")


def test_a_known_failure_that_passes_by_chance_is_a_flake_and_stays_known(run_with, tmp_path):
    file = tmp_path / "known.txt"
    file.write_text(f"{VICTIM},Fail\n")
    done, status = run_with("right-once", "--baseline", file)
    assert (done.returncode, status) == (0, "Flake")
    glpoint("baseline", tmp_path / "out", "--out", file)
    assert f"{VICTIM},Fail" in file.read_text()


@pytest.mark.parametrize("option, expected", [("--flakes", "KnownFlake"), ("--skips", "Skip")])
def test_lists(run_with, tmp_path, option, expected):
    (tmp_path / "list.txt").write_text("# why\n\n  SIZES\\.17-.* \r\n", encoding="utf-16")
    done, status = run_with("wrong", option, tmp_path / "list.txt")
    assert (done.returncode, status) == (0, expected)
    assert "The driver conforms" not in done.output


TEXT = "# A reason\ngl.a.b,Fail\ngl.a.c,Crash\n# signature gl.a.b 0a1b\n"


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-be"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "  \n\n \t").replace(",", " , ").encode(),
        TEXT.replace(",", ";").replace("\n", ";\n").encode(),
        TEXT.replace(",", "\t").encode(),
        TEXT.upper().replace("A REASON", "A reason").encode(),
        TEXT.replace("Fail", "Fail,0.25").replace("gl.a.c", '"gl.a.c"').encode(),
    ],
)
def test_a_baseline_reads_the_same_however_it_was_saved(tmp_path, data):
    (tmp_path / "file").write_bytes(data)
    entries = baselines.load_baseline(tmp_path / "file").entries
    assert {name: (k.status, k.reason, k.signature) for name, k in entries.items()} == {
        "gl.a.b": ("Fail", "A reason", "0a1b"),
        "gl.a.c": ("Crash", "A reason", ""),
    }


@pytest.mark.parametrize(
    "load, data, cause",
    [
        (baselines.load_baseline, b"\ngl.a.b\n", "expected name,Status"),
        (baselines.load_baseline, b"\ngl.a.b,Failed\n", "unknown status"),
        (baselines.load_baseline, b"gl.a.b,Fail\ngl.a.b,Crash\n", "is Fail on line 1"),
        (baselines.load_baseline, b"\n# format: 2\n", "format 1"),
        (baselines.load_baseline, b"\n# caf\xe9\n", "not UTF-8"),
        (baselines.load_patterns, b"fine\ngl.(\n", "not a regular expression"),
    ],
)
def test_a_mistake_gets_file_line_and_cause(tmp_path, load, data, cause):
    (tmp_path / "file").write_bytes(data)
    with pytest.raises(UserError, match=f"file:2: .*{cause}"):
        load(tmp_path / "file")


def test_updating_keeps_reasons_and_the_cases_that_did_not_run(quick_run):
    results = load_results(quick_run)
    failing = next(case for case in results.cases if case.name.endswith("sizes.1-16"))
    failing.outcome = failing.status = "Fail"
    known = baselines.Known("Fail", "mine")
    names = (failing.name, "gl.smooth.grid.0-4", "gl.state.limits")
    text = baselines.format_baseline(
        results, baselines.Baseline(entries=dict.fromkeys(names, known))
    )
    assert f"# mine\n{failing.name},Fail\ngl.smooth.grid.0-4,Fail\n" in text
    assert "gl.state.limits" not in text


@pytest.mark.parametrize(
    "version, name",
    [
        ("4.5 (Compatibility Profile) Mesa 22.3.6", "llvmpipe-22.3.6.txt"),
        ("4.5 (Compatibility Profile) Mesa 25.0.7-2~bpo12+1", "llvmpipe-25.0.7.txt"),
        ("4.5 (Compatibility Profile) Mesa 25.0.7-devel (git-0123)", ""),
        ("4.5 (Compatibility Profile) Mesa 22.3.60", ""),
    ],
)
def test_auto_takes_a_baseline_only_for_its_upstream_version(quick_run, version, name):
    driver = load_results(quick_run).driver
    driver = msgspec.structs.replace(
        driver, version=version, renderer="llvmpipe (LLVM 19, 128 bits)"
    )
    assert baselines.shipped_baseline(driver).name == name
    assert not baselines.shipped_baseline(msgspec.structs.replace(driver, renderer="GPU")).name


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.name)
def test_shipped_entries_are_real_cases_with_documented_reasons(path):
    baseline, page = baselines.load_baseline(path), (CHECKOUT / "docs/deviations.md").read_text()
    assert baseline.entries and not baseline.strangers(all_cases())
    for known in baseline.entries.values():
        labels = re.findall(r"\[([a-z-]+)\]", known.reason)
        assert labels and all(f"| {label} |" in page for label in labels), known.reason
        assert known.signature or known.status != "Fail"
