"""Runs the suite on the second implementation. A new process can import this, unlike a test."""

import re
from pathlib import Path

from equipment.plain.device import PlainDevice
from equipment.plain.variations import HARDWARE
from glpoint.conformance.running.runner import CaseRun
from glpoint.conformance.suite.catalogue import cases_up_to


def run_suite(choices, level, explain=False):
    device = PlainDevice(choices)
    cases = [case for case in cases_up_to(level) if case.api in device.limits]
    return [CaseRun(device, case, explain=explain).result for case in cases]


def results_and_peak(variation):
    """The peak is in MB. getrusage would count the memory of the process that started this one."""
    results = run_suite(HARDWARE[variation], "standard", explain=True)
    kilobytes = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]
    return results, int(kilobytes) // 1024
