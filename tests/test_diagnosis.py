"""A fault that is a known wrong formula is named, and no other is."""

import pytest

from equipment.faults.catalogue import FAULTS
from equipment.faults.hunt import Hunt
from glpoint.reports.findings import NO_FORMULA, find

# The fault, the start of the names of the cases to run, and the cause
EXPLAINED = [
    ("aliased.truncated", "gl.aliased.round.up", "truncation"),
    ("aliased.rounded-up", "gles1.aliased.round.down.window", "rounding-up"),
    ("sequence.size-stale-until-color", "gl.sequence.change.size", "stale-size"),
    ("sequence.size-stale-on-growth", "glcore.sequence.change.size", "stale-size"),
    ("sequence.maximum-stale", "gles1.sequence.change.maximum", "stale-state"),
    ("aliased.stops-at-64", "gl.aliased.maximum", "lower-maximum"),
    ("aliased.maximum-not-enforced", "gl.aliased.maximum.window", "higher-maximum"),
    ("aliased.half-a-pixel-off", "gl.aliased.boundary.even", "offset"),
    ("smooth.ignored", "gl.smooth.hint", "no-smoothing"),
    ("attenuation.no-root", "gl.attenuation.aliased.mixed", "no-root"),
    # Here the points grow until they run into each other.
    ("attenuation.no-root", "gl.attenuation.aliased.constant", "no-root"),
    ("attenuation.no-user-clamp", "gl.attenuation.clamp.plain.aliased", "no-user-clamp"),
    ("sprite.rounded", "glcore.sprite.fractions", "legacy-rounding"),
    ("sprite.origin-ignored", "glcore.sprite.origin.lower-left", "flipped-t"),
    ("array.overridden", "gles1.array.layout.fixed.packed", "state-size"),
]
UNEXPLAINED = [
    ("aliased.size-37-is-38", "gl.aliased.sizes.17-64"),
    ("aliased.corner-missing-at-size-50", "gl.aliased.sizes.17-64"),
    ("aliased.green-three-steps-low", "gl.aliased.same-data.color"),
    # The wrong size is that of the draw before, by chance.
    ("array.size-77-is-76", "gles1.array.sizes.65-128"),
    ("aliased.size-201-is-200", "gles1.aliased.sizes.129-256"),
    ("attenuation.linear-and-quadratic-swapped", "gl.attenuation.aliased.mixed"),
]


@pytest.fixture(scope="module")
def failures_of(llvmpipe):
    hunt = Hunt(llvmpipe)

    def run(fault_id, prefix):
        fault = FAULTS[fault_id]
        cases = [case for case in hunt.cases(fault) if case.name.startswith(prefix)]
        results = list(hunt.new_failures(fault, cases, explain=True))
        assert results
        return results

    return run


def bounds_of(results, cause_id):
    causes = [cause for result in results for group in result.groups for cause in group.causes]
    return [cause.bounds for cause in causes if cause.id == cause_id]


@pytest.mark.parametrize(("fault_id", "prefix", "cause"), EXPLAINED)
def test_top_finding_names_the_cause(failures_of, fault_id, prefix, cause):
    results = failures_of(fault_id, prefix)
    top = find(results)[0]
    assert top.cause == cause
    assert top.cases == sorted(result.name for result in results)


@pytest.mark.parametrize(("fault_id", "prefix"), UNEXPLAINED)
def test_fault_that_no_formula_covers_gets_no_cause(failures_of, fault_id, prefix):
    findings = find(failures_of(fault_id, prefix))
    assert {(finding.cause, finding.evidence) for finding in findings} == {("", NO_FORMULA)}


def test_real_maximum_is_measured(failures_of):
    results = failures_of("aliased.stops-one-short", "gl.aliased.maximum.window")
    assert bounds_of(results, "lower-maximum") == [{"maximum": (254, 254)}]


def test_offset_is_measured_closely(failures_of):
    results = failures_of("aliased.biased-in-fbo", "gl.aliased.subpixel.even.fbo")
    (bounds,) = bounds_of(results, "offset")
    for (low, high), real in ((bounds["x"], 0), (bounds["y"], 0.125)):
        assert low <= real <= high < low + 0.125
