"""Faults injected between the harness and a real llvmpipe must each make a case fail."""

import math
import tracemalloc
from dataclasses import replace

import pytest

from equipment.faults.catalogue import COSTLY, DOUBTFUL, FAULTS
from equipment.faults.fault import NO_FAULT, Fault, Shipped
from equipment.faults.hunt import Hunt
from equipment.faults.of_calls import ABSURD_LIMITS
from equipment.faults.of_shapes import CRUDE_COVERAGE
from glpoint.conformance.suite.catalogue import all_cases
from glpoint.reference.rules import RULES

MOST_BYTES = 256 << 20


@pytest.fixture(scope="module")
def hunt(llvmpipe):
    return Hunt(llvmpipe)


def a_case_a_rule(cases):
    """Of the cheapest level that has one."""
    ordered = sorted(cases, key=lambda case: case.level != "quick")
    return list({case.rule: case for case in reversed(ordered)}.values())


def about_range_ends(cases):
    rules = ("state.limits", "aliased.maximum", "sprite.range", "program.clamp")
    return [case for case in cases if case.rule in rules and case.framebuffer == "default"]


def a_case_a_builder(cases):
    """The first row of each table. The attenuation sweeps have only more of the same commands."""
    short = [case for case in cases if ".sweep." not in case.name]
    return list({(case.api, case.builder): case for case in reversed(short)}.values())


def test_every_rule_has_a_fault():
    assert {fault.rule for fault in (*FAULTS.values(), CRUDE_COVERAGE)} == set(RULES)


def test_every_kind_that_drivers_have_shipped_has_a_fault():
    assert {fault.shipped for fault in FAULTS.values()} - {None} == set(Shipped)


@pytest.mark.parametrize(
    "fault",
    [
        pytest.param(fault, id=name, marks=[pytest.mark.slow] if name in COSTLY else [])
        for name, fault in FAULTS.items()
    ],
)
def test_fault_is_caught_in_its_own_area(hunt, fault):
    assert hunt.first_catch(fault), f"no case in the area {fault.area} fails newly"


@pytest.mark.parametrize("fault", DOUBTFUL.values(), ids=DOUBTFUL)
def test_doubtful_behaviour_warns_and_does_not_fail(hunt, fault):
    cases = hunt.reached(fault, [case for case in hunt.cases(fault) if case.rule == fault.rule])
    outcomes = {(hunt.unfaulted(case).outcome, hunt.run(fault, case).outcome) for case in cases}
    assert ("Pass", "Warn") in outcomes
    assert all(real == "Fail" for real, faulty in outcomes if faulty == "Fail")


def test_crude_coverage_is_a_warning_with_a_larger_error(hunt):
    case = all_cases()["gl.smooth.coverage"]
    crude, real = hunt.run(CRUDE_COVERAGE, case, explain=True), hunt.run(NO_FAULT, case, True)

    def total_error(result):
        return sum(mean for _, _, mean, _ in result.series.rows)

    assert crude.outcome == "Warn"
    assert total_error(crude) > total_error(real)


def test_wrapper_with_no_fault_changes_nothing(hunt):
    for case in a_case_a_rule(hunt.cases(NO_FAULT)):
        wrapped, real = hunt.run(NO_FAULT, case), hunt.unfaulted(case)
        assert (wrapped.outcome, wrapped.signature) == (real.outcome, real.signature), case.name


def redraw(draw):
    first, rest = draw.keeping(slice(3)), draw.keeping(slice(3, None))
    if draw.source == "shader":
        first = first.flattened()
    return [part.moved(0, 0).tinted(1, 1, 1, 1) for part in (first, rest)]


@pytest.mark.parametrize(
    "select", [a_case_a_rule, pytest.param(a_case_a_builder, marks=pytest.mark.slow)]
)
def test_rewriting_draws_to_no_effect_is_not_caught(hunt, select):
    """Or a fault could be caught for what the rewriting does, and not for what it is."""
    harmless = Fault("harmless", "errors.none", draw=redraw)
    failures = hunt.new_failures(harmless, select(hunt.cases(harmless)))
    assert [result.name for result in failures] == []


def absurd_in_each_api(limits):
    sizes = {"gl": (math.nan,) * 2, "glcore": (1, 1e9), "gles1": (64, 1), "gles2": (0, 0)}
    return replace(
        limits,
        aliased_range=limits.aliased_range and sizes[limits.api],
        smooth_range=limits.smooth_range and sizes[limits.api],
    )


MIXED = Fault("mixed", "state.limits", limits=absurd_in_each_api)


@pytest.mark.parametrize(
    ("fault", "select"),
    [
        pytest.param(MIXED, about_range_ends, id="mixed"),
        pytest.param(MIXED, a_case_a_builder, id="mixed-all", marks=pytest.mark.slow),
        *(
            pytest.param(fault, about_range_ends, id=fault.name, marks=pytest.mark.slow)
            for fault in ABSURD_LIMITS
        ),
    ],
)
def test_absurd_limits_fail_their_rule_and_upset_nothing(hunt, fault, select):
    cases = select(hunt.cases(fault))
    tracemalloc.start()
    try:
        results = [hunt.run(fault, case) for case in cases]
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()

    assert [result.name for result in results if result.outcome in ("Crash", "Timeout")] == []
    assert peak < MOST_BYTES
    blamed = {
        result.api for result in results for group in result.groups if group.rule == "state.limits"
    }
    assert blamed == {case.api for case in cases}
