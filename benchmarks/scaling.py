"""Runs the standard level ten times over in one process, and prints time and memory as it goes."""

import resource
import time

from glpoint.conformance.harness.choice import open_driver
from glpoint.conformance.running.runner import CaseRun
from glpoint.conformance.suite.catalogue import cases_up_to


def main() -> None:
    kept, started = [], time.perf_counter()
    with open_driver("llvmpipe") as session:
        cases = [case for case in cases_up_to("standard") if case.api in session.limits]
        for times in range(1, 11):
            kept += [CaseRun(session, case).result for case in cases]
            points, seconds = sum(result.points for result in kept), time.perf_counter() - started
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
            print(f"{times:2}x {points:10,} points {seconds:6.1f} s {peak:5.0f} MB", flush=True)
    print(f"worker: {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
