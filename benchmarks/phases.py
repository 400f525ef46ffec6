"""Where a run's time goes on llvmpipe. The phases take turns here; in a run they overlap."""

import time
from collections import Counter
from collections.abc import Iterable

from glpoint.conformance.harness.choice import open_driver
from glpoint.conformance.judge.verdict import judge
from glpoint.conformance.running.runner import expectations_of
from glpoint.conformance.suite.case import Case
from glpoint.conformance.suite.catalogue import cases_up_to
from glpoint.reference.limits import Unsupported


def phases(cases: Iterable[Case]) -> dict[str, float]:
    seconds: dict[str, float] = {}
    scenes: Counter[str] = Counter()
    since = 0.0

    def end(phase: str) -> None:
        nonlocal since
        before, since = since, time.perf_counter()
        seconds[phase] = seconds.get(phase, 0) + since - before
        scenes[phase] += 1

    with open_driver("llvmpipe") as session:
        since = time.perf_counter()
        for case in cases:
            for expectation in expectations_of(case, session.limits[case.api]):
                if isinstance(expectation, Unsupported):
                    continue
                end("building scenes and running the model")
                ticket = session.submit(expectation.scene, case.fresh)
                end("turning commands into calls")
                observation = session.collect(ticket)
                is_new = ticket.job.handover is None
                end(f"the driver, context {'always new' if is_new else 'shared if it can be'}")
                judge(expectation, observation, case.rule)
                end("judging")
    return {f"{phase} ({scenes[phase]:,} scenes)": spent for phase, spent in seconds.items()}


def main() -> None:
    standard = cases_up_to("standard")
    sweep = [case for case in standard if case.name.startswith("gl.attenuation.sweep.")]
    for name, cases in (("standard", standard), ("quick", cases_up_to("quick")), ("sweep", sweep)):
        print(name)
        for phase, spent in sorted(phases(cases).items()):
            print(f"  {spent:6.2f} s  {phase}")


if __name__ == "__main__":
    main()
