"""Reports for CI, reports rebuilt from saved results, and files from earlier releases."""

import json
import re
import shutil
import xml.etree.ElementTree as ET

import jsonschema
import msgspec
import pytest

from equipment import needs
from equipment.command import CHECKOUT, files_in, glpoint, results_in, run, statuses_in
from glpoint.conformance import api
from glpoint.conformance.harness.drivers import find_driver
from glpoint.conformance.running.baseline import load_baseline
from glpoint.reports.results import Results, load_results

SCHEMA = json.loads((CHECKOUT / "reports/results.schema.json").read_text())
FORMAT_1 = CHECKOUT / "tests/formats/1"
HOSTILE = (
    '</script><img src=x onerror=alert(1)> ]]> &amp; "q" | [a](http://x.invalid) \033[2J ../../up'
)


def test_results_fit_the_schema_and_the_schema_is_current(quick_run):
    jsonschema.validate(results_in(quick_run), SCHEMA)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(results_in(quick_run) | {"cases": [{}]}, SCHEMA)

    def fields(schema):
        return {
            name: (set(part["properties"]), set(part["required"]))
            for name, part in schema["$defs"].items()
        }

    assert fields(SCHEMA) == fields(msgspec.json.schema(Results))


def test_csv_is_deqp_runners(quick_run):
    lines = (quick_run / "results.csv").read_text().splitlines()
    names = [line.split(",")[0] for line in lines]
    assert names == sorted(names) and len(names) == results_in(quick_run)["totals"]["cases"]
    assert all(
        re.fullmatch(r"[^, ]+,(Pass|Warn|Fail|Skip|Crash|Timeout),[\d.]+", line) for line in lines
    )


def test_junit_counts_agree(quick_run):
    root, statuses = ET.parse(quick_run / "junit.xml").getroot(), statuses_in(quick_run)
    tests = root.findall("testsuite/testcase")
    assert {test.get("name") for test in tests} == set(statuses) and root.get("tests") == str(
        len(tests)
    )
    failed = {test.get("name") for test in tests if test.find("failure") is not None}
    assert failed == {name for name, status in statuses.items() if status == "Fail"}
    assert all(test.get("classname") and float(test.get("time")) >= 0 for test in tests)


def test_every_report_is_rebuilt_from_results_json_alone(quick_run, tmp_path):
    shutil.copy(quick_run / "results.json", tmp_path)
    assert glpoint("report", tmp_path).returncode == 0
    assert files_in(tmp_path) == files_in(quick_run)


def test_several_folders_give_a_matrix_that_replaces_no_report(quick_run, tmp_path):
    assert glpoint("report", quick_run, FORMAT_1, "--out", tmp_path).returncode == 0
    assert "only differences" in (tmp_path / "report.html").read_text().lower()
    done = glpoint("report", quick_run, FORMAT_1, "--out", quick_run)
    assert done.returncode == 2 and "holds the results of a run" in done.output


def test_a_hostile_renderer_stays_text_everywhere(shim, tmp_path):
    out, step = tmp_path / "out", tmp_path / "step.md"
    step.write_text("earlier step\n")
    done = glpoint(
        "run --case gl.aliased.sizes.17-64 --driver",
        *(shim, "--out", out),
        SHIM_RENDERER=HOSTILE,
        SHIM_MODE="wrong",
        GITHUB_STEP_SUMMARY=str(step),
    )
    assert done.returncode == 1 and "\033[2J" not in done.output
    assert results_in(out)["driver"]["renderer"] == HOSTILE
    renderer = ET.parse(out / "junit.xml").find(".//property[@name='renderer']").get("value")
    assert renderer == HOSTILE.replace("\033", "\\x1b")
    assert "<img src=x" not in (out / "report.html").read_text()
    summary = step.read_text()
    assert summary.startswith("earlier step\n## glpoint") and "does not conform" in summary
    assert not re.search(r"<|\033|http://|(?<!\\)\[", summary)
    assert {path.name for path in tmp_path.iterdir()} == {"out", "step.md"}


@pytest.mark.parametrize(
    "damage, cause",
    [
        (lambda text: text[: len(text) // 2], "is damaged"),
        (lambda text: "[]", "is damaged"),
        (lambda text: text.replace('"format":1', '"format":2'), "upgrade glpoint"),
        (lambda text: text.replace('"status":"Pass"', '"status":"Fine"'), "is damaged"),
        (lambda text: text.replace('"name":"gl.', '"name":"../gl.'), "is damaged"),
        (lambda text: re.sub(r'"cases":\d+', '"cases":1', text), "do not agree"),
    ],
)
def test_damaged_or_newer_results_are_refused(quick_run, tmp_path, damage, cause):
    (tmp_path / "results.json").write_text(damage((quick_run / "results.json").read_text()))
    done = glpoint("report", tmp_path)
    assert done.returncode == 2 and cause in done.output and len(list(tmp_path.iterdir())) == 1


def test_compare_lists_regressions_fixes_and_changes(quick_run, tmp_path):
    for label, changes in (("old", {1: "a", 2: "a", 3: "a"}), ("new", {0: "a", 2: "b", 3: "a"})):
        results = results_in(quick_run)
        passing = [case for case in results["cases"] if case["status"] == "Pass"]
        for place, signature in changes.items():
            passing[place].update(outcome="Fail", status="ExpectedFail", signature=signature)
        (tmp_path / label).mkdir()
        (tmp_path / label / "results.json").write_text(json.dumps(results))
    done = glpoint("compare old new", cwd=tmp_path)
    assert done.returncode == 1 and passing[3]["name"] not in done.stdout
    for heading, case in zip(("Regressions", "Fixes", "Changed failures"), passing, strict=False):
        assert f"{heading}:\n  {case['name']}:" in done.stdout
    assert glpoint("compare old", quick_run, cwd=tmp_path).returncode == 0


def test_piglit_reads_the_export(quick_run, tmp_path):
    piglit, out = needs.program("piglit"), tmp_path / "export"
    assert glpoint("report", quick_run, "--format", "piglit", "--out", out).returncode == 0
    # Debian's piglit starts with whichever python3 comes first, and its modules are the system's.
    system = {"PATH": "/usr/bin:/bin"}
    console = run([piglit, "summary", "console", out], **system)
    counts = results_in(quick_run)["totals"]["statuses"]
    assert console.returncode == 0
    for status in ("Pass", "Fail", "Warn"):
        assert re.search(rf"{status.lower()}: +{counts.get(status, 0)}\n", console.stdout)
    assert run([piglit, "summary", "html", tmp_path / "pages", out], **system).returncode == 0
    assert "aliased" in (tmp_path / "pages/index.html").read_text()


def test_files_of_format_1_open_whole():
    stored = json.loads((FORMAT_1 / "results.json").read_text())
    assert json.loads(msgspec.json.encode(load_results(FORMAT_1))) == stored
    known = load_baseline(FORMAT_1 / "baseline.txt").entries["gl.attenuation.off-axis.aliased"]
    assert known.status == "Fail" and "abs(z)" in known.reason and known.signature
    assert api.expect(api.load_scene(FORMAT_1 / "scene.toml")).errors == {2: ["GL_INVALID_VALUE"]}
    driver = find_driver(str(FORMAT_1 / "driver.toml"))
    assert (driver.name, driver.device, driver.environment) == ("nightly", 1, {"DEBUG": "1"})
