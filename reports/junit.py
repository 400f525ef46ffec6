"""junit.xml, as Jenkins and GitLab read it: a suite for each API, a class for each area."""

import xml.etree.ElementTree as ET

from glpoint.reports.results import CaseResult, Results
from glpoint.reports.summary import caveats, headline, judged_anything
from glpoint.reports.text import bug_report, miss_words, one_line


def render_junit(results: Results) -> str:
    root = ET.Element("testsuites", name="glpoint")
    driver = results.driver
    for api, verdict in results.verdicts.items():
        suite = ET.SubElement(root, "testsuite", name=one_line(f"glpoint.{driver.name}.{api}"))
        suite.set("timestamp", one_line(results.run.started.removesuffix("Z")))
        properties = ET.SubElement(suite, "properties")
        facts = {"renderer": driver.renderer, "version": driver.version, "verdict": verdict.text}
        if results.run.label:
            facts["label"] = results.run.label
        for name, value in facts.items():
            ET.SubElement(properties, "property", name=name, value=one_line(value))
        suite.extend(_test_case(case, results) for case in results.cases if case.api == api)
    if not results.run.complete:  # or a run cut short would look green
        _add_unfinished(root, " ".join(caveats(results)), driver.name)
    elif not judged_anything(results):
        _add_unfinished(root, headline(results), driver.name)
    return _document(root)


def render_unfinished(reason: str, driver_name: str) -> str:
    """Stands in for the results of a run that has none yet."""
    root = ET.Element("testsuites", name="glpoint")
    _add_unfinished(root, reason, driver_name)
    return _document(root)


def _add_unfinished(root: ET.Element, reason: str, driver_name: str) -> None:
    name = ".".join(filter(None, ["glpoint", driver_name, "run"]))
    suite = ET.SubElement(root, "testsuite", name=one_line(name))
    test = ET.SubElement(suite, "testcase", classname="glpoint", name="run.complete", time="0")
    ET.SubElement(test, "error", message=one_line(reason))


def _document(root: ET.Element) -> str:
    for element in (*root, root):
        _count(element)
    ET.indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + ET.tostring(root, encoding="unicode") + "\n"


def _test_case(case: CaseResult, results: Results) -> ET.Element:
    area = ".".join(case.name.split(".")[:2])
    test = ET.Element("testcase", classname=area, name=case.name, time=f"{case.seconds:.4f}")
    message = case.message or (miss_words(case.misses[0]) if case.misses else case.status)
    if case.is_unexpected:
        tag = "error" if case.status in ("Crash", "Timeout") else "failure"
        detail = ET.SubElement(test, tag, message=one_line(message), type=case.status)
        detail.text = bug_report(case, results.driver, results.run.scene)
    elif case.status == "Skip":
        ET.SubElement(test, "skipped", message=one_line(message))
    elif case.status != "Pass":
        if case.status in ("ExpectedFail", "KnownFlake"):
            ET.SubElement(
                test, "skipped", message=one_line(f"{case.status}: {case.known or message}")
            )
        ET.SubElement(test, "system-out").text = bug_report(case, results.driver, results.run.scene)
    return test


def _count(element: ET.Element) -> None:
    tests = list(element.iter("testcase"))
    element.set("tests", str(len(tests)))
    element.set("time", f"{sum(float(test.get('time', 0)) for test in tests):.3f}")
    for attribute, tag in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
        if (attribute, element.tag) != ("skipped", "testsuites"):  # not in Jenkins's schema
            element.set(attribute, str(len(list(element.iter(tag)))))
