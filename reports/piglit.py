"""The results as piglit stores them (results_version 10), for its summary tools."""

import json
from typing import Any

from glpoint.reports.results import CaseResult, Results
from glpoint.reports.text import bug_report, one_line, rerun_command

_INERT = str.maketrans("<>&\"'", "\u2039\u203a\uff06\u201d\u2019")


def _time(seconds: float) -> dict[str, Any]:
    return {"__type__": "TimeAttribute", "start": 0.0, "end": seconds}


def _test(case: CaseResult, results: Results) -> dict[str, Any]:
    # piglit's pages do not escape every field, so markup is replaced by look-alikes.
    report = "" if case.status == "Pass" else bug_report(case, results.driver)
    return {
        "__type__": "TestResult",
        "result": case.outcome.lower(),
        "command": rerun_command(case, results.driver).translate(_INERT),
        "out": report.translate(_INERT),
        "err": "",
        "returncode": None,
        "subtests": {"__type__": "Subtests"},
        "time": _time(case.seconds),
        "environment": "",
        "exception": None,
        "traceback": None,
        "dmesg": "",
        "images": None,
        "pid": [],
    }


def render_piglit(results: Results, name: str) -> str:
    """piglit makes a folder of `name`, so it must be a safe one. Outcomes ignore the baseline."""
    driver = one_line(f"{results.driver.renderer}, {results.driver.version}").translate(_INERT)
    return json.dumps(
        {
            "__type__": "TestrunResult",
            "results_version": 10,
            "name": name,
            "info": {"system": {"glxinfo": driver}},
            "options": {"level": results.run.level},
            "time_elapsed": _time(results.run.seconds),
            "tests": {
                "@".join(["glpoint", *case.name.split(".", 2)]): _test(case, results)
                for case in results.cases
            },
        },
        indent=1,
    )
