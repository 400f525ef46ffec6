"""Pair coverage, measured below the suite: from the GL calls that reach the worker.

`python tests/test_combined_coverage.py` prints the table of docs/figures.md.
"""

import pytest

from equipment import needs
from equipment.combined import FAST_IN_ONE_API, FULL
from equipment.command import CHECKOUT
from equipment.sent_calls import conditions_of
from glpoint.conformance.harness.jobs import make_job
from glpoint.conformance.suite.catalogue import cases_up_to
from glpoint.conformance.suite.factors import coverage, fitting
from glpoint.conformance.suite.factors.space import space_of
from glpoint.reference.limits import APIS


def drawn_conditions(limits, level="standard"):
    """For each draw of points, all that is true of it, defaults too."""
    space = space_of(limits.api)
    for case in cases_up_to(level):
        if (case.api, case.area) == (limits.api, "combined"):
            job = make_job(next(case.scenes(limits)), limits, fresh=True)
            for found in conditions_of(job, limits):
                # Many programs have only one version to be written in, which is then the usual one.
                yield (space.with_defaults(found) - {"arrays"}) | found | {"usual-glsl"}


def pairs(limits, draws):
    """Those that the context can draw, and that these draws do not vouch for."""
    space, lacking = space_of(limits.api), fitting.lacking(limits)
    missing = coverage.missing(space, draws, 2).values()
    return [pair for some in missing for pair in some if space.complete(pair, lacking)]


@pytest.mark.parametrize("api", FAST_IN_ONE_API)
def test_the_standard_level_sends_every_possible_pair(api):
    limits = FULL[api]
    assert fitting.lacking(limits) == ()
    assert pairs(limits, list(drawn_conditions(limits))) == []
    possible = len(pairs(limits, []))
    assert (
        f"| `{api}` | {possible:,} of {possible:,} |" in (CHECKOUT / "docs/figures.md").read_text()
    )


def test_the_measure_misses_a_condition_that_is_not_sent():
    limits = FULL["gles1"]
    assert ("sprite", "fog") in pairs(limits, [draw - {"fog"} for draw in drawn_conditions(limits)])
    quick = pairs(limits, list(drawn_conditions(limits, "quick")))
    assert len(quick) > len(pairs(limits, [])) / 2


@pytest.mark.slow
@pytest.mark.parametrize("driver", ["llvmpipe", "softpipe"])
def test_a_real_driver_is_sent_nearly_every_pair_that_it_has(driver):
    """It may have two values and refuse them together, as a format with multisampling."""
    with needs.driver(driver) as opened:
        for limits in opened.limits.values():
            missing = pairs(limits, list(drawn_conditions(limits)))
            assert len(missing) < len(pairs(limits, [])) / 100, missing


if __name__ == "__main__":
    contexts = [FULL]
    for name in ("llvmpipe", "softpipe"):
        with needs.driver(name) as opened:
            contexts.append(opened.limits)
    for api in APIS:
        cells = []
        for limits in (each[api] for each in contexts):
            possible = len(pairs(limits, []))
            sent = possible - len(pairs(limits, list(drawn_conditions(limits))))
            cells.append(f"{sent:,} of {possible:,}")
        print(f"| `{api}` | {' | '.join(cells)} |")
