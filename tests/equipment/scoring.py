"""Runs cases with their diagnosis, on a real driver or a faulty one."""

from glpoint.conformance.running.runner import CaseRun
from glpoint.reports.findings import find


def explained(device, case, driver):
    run = CaseRun(device, case)
    device.driver = driver
    run.add_examples(device)
    return run.result


def findings_of(results):
    cases = [results[name] for name in sorted(results) if results[name]]
    return [finding for finding in find(cases) if finding.kind != "warning"]
