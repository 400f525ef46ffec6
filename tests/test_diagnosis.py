"""A finding says truly what is wrong and when, with one finding for each fault."""

import fnmatch

import pytest

from equipment.faults.catalogue import FAULTS
from equipment.faults.device import FaultyDevice
from equipment.faults.fault import Fault
from equipment.faults.parts import grow, lose_middle, move, shift_channel, under, where
from equipment.scoring import explained, findings_of
from glpoint.conformance.explain.evidence import Collector
from glpoint.conformance.judge.verdict import run_scene
from glpoint.conformance.suite.catalogue import cases_up_to
from glpoint.reference.commands import Scene, call
from glpoint.reports.plots import charts


@pytest.fixture(scope="module")
def results_of(llvmpipe):
    def run(patterns, *faults):
        device = llvmpipe
        for fault in faults:
            device = FaultyDevice(device, FAULTS.get(fault, fault))
        cases = [
            case
            for case in cases_up_to("standard")
            if any(fnmatch.fnmatch(case.name, pattern) for pattern in patterns.split())
        ]
        if missing := {case.api for case in cases} - llvmpipe.limits.keys():
            pytest.skip(f"llvmpipe has no {missing.pop()}")
        return {case.name: explained(device, case, llvmpipe.driver) for case in cases}

    return run


def injected(rule="aliased.width", **hooks):
    return Fault("injected", rule, "gl", **hooks)


@pytest.mark.parametrize(
    ("fault", "patterns", "cause"),
    [
        ("aliased.truncated", "gl.aliased.round.up.*", "truncation"),
        ("aliased.rounded-up", "gles1.aliased.round.down.window", "rounding-up"),
        ("sequence.size-stale-until-color", "gl.sequence.change.size.*", "stale-size"),
        ("sequence.size-stale-on-growth", "glcore.sequence.change.size.*", "stale-size"),
        ("sequence.maximum-stale", "gles1.sequence.change.maximum.*", "stale-state"),
        ("aliased.stops-at-64", "gl.aliased.sizes.65-128", "lower-maximum"),
        ("aliased.maximum-not-enforced", "gl.aliased.maximum.window", "no-maximum"),
        ("aliased.half-a-pixel-off", "gl.aliased.boundary.even.*", "offset"),
        ("smooth.ignored", "gl.smooth.hint*", "no-smoothing"),
        ("attenuation.no-root", "gl.attenuation.aliased.mixed", "no-root"),
        # Here the points grow until they run into each other.
        ("attenuation.no-root", "gl.attenuation.aliased.constant", "no-root"),
        ("attenuation.no-user-clamp", "gl.attenuation.clamp.plain.aliased", "no-user-clamp"),
        ("sprite.rounded", "glcore.sprite.fractions", "legacy-rounding"),
        ("multisample.fades-without-samples", "gl.multisample.no-fade.*", "single-sample-fade"),
        ("sprite.origin-ignored", "glcore.sprite.origin.lower-left.*", "flipped-t"),
        ("array.overridden", "gles1.array.layout.fixed.packed.*", "state-size"),
    ],
)
def test_a_known_formula_is_named(results_of, fault, patterns, cause):
    results = results_of(patterns, fault)
    (finding,) = findings_of(results)
    assert finding.cause == cause
    assert finding.cases == sorted(name for name, each in results.items() if each.outcome == "Fail")


@pytest.mark.parametrize(
    ("fault", "patterns", "title"),
    [
        (
            "aliased.size-37-is-38",
            "gl.aliased.sizes.17-64",
            "Points are 1 pixel too wide, only with size 37",
        ),
        # The wrong size is that of the draw before, by chance.
        (
            "aliased.size-201-is-200",
            "gles1.aliased.sizes.129-256",
            "Points are 1 pixel too narrow, only with size 201",
        ),
        (
            injected(draw=grow(2, 100, 119)),
            "gl.aliased.sizes.65-128",
            "Points are 2 pixels too wide, or points are 1.02 times as wide as is due, "
            "only with sizes 100 to 119",
        ),
        (
            injected(draw=under(size=1.0), when=where(path="elements")),
            "gl.aliased.path.* gl.aliased.sizes.1-16",
            "Points are always 1 by 1, only with indexed draws",
        ),
        (
            injected("smooth.disc", draw=grow(2), when=where(shape="smooth")),
            "gl.smooth.sizes.1-16 gl.smooth.sizes.17-64 gl.aliased.sizes.1-16",
            "Points are 2 pixels too wide, only with smooth points",
        ),
        (
            "aliased.corner-missing-at-size-50",
            "gl.aliased.sizes.17-64",
            "Pixels are missing inside points, only with size 50",
        ),
        ("aliased.green-three-steps-low", "gl.aliased.sizes.1-16", "Green is too low"),
        (
            "errors.zero-accepted",
            "gl.errors.size*",
            "No error is raised where GL_INVALID_VALUE is due, only with value 0",
        ),
    ],
)
def test_without_a_formula_it_says_what_was_measured_and_when(results_of, fault, patterns, title):
    assert [finding.title for finding in findings_of(results_of(patterns, fault))] == [title]


def test_a_formula_that_fits_some_points_by_chance_is_not_named(results_of):
    results = results_of("gl.attenuation.aliased.mixed", "attenuation.linear-and-quadratic-swapped")
    (finding,) = findings_of(results)
    assert finding.basis == "measurement" and finding.cause == "wrong-size"


def test_a_formula_is_not_named_without_new_scenes(results_of):
    results = results_of("gl.aliased.round.up.window", "aliased.truncated")
    for result in results.values():
        evidence = result.evidence
        evidence.failures = [each for each in evidence.failures if not each.is_probe]
    assert "formula" not in [finding.basis for finding in findings_of(results)]


def test_an_offset_is_measured_closely(results_of):
    results = results_of("gl.aliased.subpixel.even.*", "aliased.biased-in-fbo")
    (finding,) = findings_of(results)
    assert finding.title == "Points are shifted 0.125 pixels up, only with a framebuffer object"


def test_two_faults_in_the_same_points_are_two_findings(results_of):
    shifted = injected("aliased.centre", draw=move(x=0.25))
    patterns = "gl.aliased.round.up.window gl.aliased.subpixel.*.window"
    findings = findings_of(results_of(patterns, "aliased.truncated", shifted))
    shift, truncation = sorted(findings, key=lambda finding: finding.cause)
    assert shift.cause == "offset" and truncation.what.startswith("the size is truncated")


@pytest.mark.parametrize(
    ("spoil", "what"),
    [(lose_middle, "pixels are missing inside points"), (shift_channel(1, -4), "green is too low")],
)
def test_a_fault_inside_a_known_failure_is_seen(results_of, spoil, what):
    known = injected(draw=under(smooth=False), when=where(shape="smooth"))
    hidden = injected(pixels=spoil, sizes=(30, 40))
    case = "gl.smooth.sizes.17-64"
    before, after = results_of(case, known), results_of(case, hidden, known)
    assert before[case].interior != after[case].interior
    assert [finding.cause for finding in findings_of(before)] == ["no-smoothing"]
    findings = {finding.what: finding for finding in findings_of(after)}
    assert len(findings) == 2 and findings[what].when == "only with sizes 30 to 40"
    assert "given that smoothing is ignored" in findings[what].evidence


def test_the_example_names_the_difference_and_is_cut_down(results_of):
    results = results_of("gl.aliased.sizes.17-64", "aliased.size-37-is-38")
    (finding,) = findings_of(results)
    name, group = finding.examples[0]
    example = results[name].groups[group].example
    assert example.miss.actual.endswith("1 px too wide") and len(example.calls) < 9


def test_the_plots_show_failing_measurements(results_of):
    results = results_of("gl.attenuation.aliased.mixed", "attenuation.no-root")
    (chart,) = charts(results.values())
    assert chart.plot == "distance" and chart.outside


def test_a_formula_and_a_fitted_width_do_not_prop_each_other_up(results_of):
    """The glPointSize value, halved, happens to be the one size that this fault draws."""
    fault = "interactions.point-mode-loses-vertex-ids"
    findings = findings_of(results_of("glcore.interactions.polygon-mode.vertex-id", fault))
    assert len(findings) == 1 and findings[0].cause != "state-size"


def test_points_that_meet_do_not_vouch_for_a_formula_or_blame_their_backdrop(results_of):
    """In these rows points blend over triangles, and stale sizes would excuse any picture."""
    fault = injected(pixels=shift_channel(0, 40), when=where())
    results = results_of("gl.combined.pairs.0017 gl.combined.pairs.013[45]", fault)
    causes = {finding.cause for finding in findings_of(results)}
    assert causes and causes.isdisjoint({"stale-size", "triangles"})


@pytest.mark.parametrize(
    ("fault", "patterns", "cause"),
    [
        ("program.points-face-backward", "gl*.program.fragment.front-facing.*", "back-facing"),
        ("attenuation.bounds-truncated", "gl.attenuation.clamp.*", "truncated-bounds"),
    ],
)
def test_a_formula_is_named_though_another_fits_some_points(results_of, fault, patterns, cause):
    assert [finding.cause for finding in findings_of(results_of(patterns, fault))] == [cause]


def test_a_wrong_answer_and_a_wrong_picture_of_one_state_are_one_finding(results_of):
    patterns = "glcore.sprite.origin.* glcore.state.parameters.* glcore.state.get.*"
    (finding,) = findings_of(results_of(patterns, "sprite.origin-not-set-by-fv"))
    assert finding.cause == "flipped-t" and "glcore.state.parameters.fv" in finding.cases
    assert "gives GL_UPPER_LEFT, not GL_LOWER_LEFT" in finding.evidence


def test_a_crowded_row_is_diagnosed_from_the_factors_that_matter(results_of):
    """This row blends over a backdrop, so that no point of it can be measured."""
    fault = injected(draw=grow(2), when=where(path="elements"))
    results = results_of("gl.combined.pairs.0004", fault)
    (result,) = results.values()
    assert "pixels outside their allowed range" in [group.symptom for group in result.groups]
    (finding,) = findings_of(results)
    assert "too wide" in finding.what
    name, group = finding.examples[0]
    assert ", with only " in results[name].groups[group].symptom


def test_a_capture_that_should_be_empty_is_a_row_too(llvmpipe):
    commands = [call("program", "vertex", "sized", "color", "captured")]
    commands += [call("begin_capture"), call("end_capture"), call("read")]
    collector = Collector()
    collector.add(run_scene(llvmpipe, Scene("glcore", tuple(commands))))
    assert {"call": "end_capture"} in collector.evidence().conditions


def test_one_wrong_size_is_not_laid_at_a_formula_that_the_driver_has_elsewhere(results_of):
    results = results_of("gles1.array.attenuated.* gles1.array.sizes.*", "array.size-77-is-76")
    (finding,) = [each for each in findings_of(results) if "gles1.array.sizes.65-128" in each.cases]
    assert finding.title == "Points are 1 pixel too narrow, only with size 77"


def test_a_test_that_is_skipped_is_named_though_no_point_can_be_measured(results_of):
    fault = "interactions.stencil-test-skipped-in-fbo"
    (finding,) = findings_of(results_of("gl.combined.pairs.001[34]", fault))
    assert finding.what == "the picture is as without glEnable(GL_STENCIL_TEST)"


def test_a_size_that_makes_no_difference_is_no_part_of_the_condition(results_of):
    """These cases draw their smooth points in just one size."""
    fault = injected(pixels=shift_channel(1, -40), when=where(shape="smooth"))
    (finding,) = findings_of(results_of("gl.smooth.hint* gl.aliased.sizes.1-16", fault))
    assert finding.when == "only with smooth points"


def test_another_faults_points_have_no_say_in_a_measured_width(results_of):
    patterns = "gl.interactions.polygon-mode.* gles1.array.attenuated.*"
    findings = findings_of(results_of(patterns, "interactions.corners-are-one-pixel"))
    assert "points are always 1 by 1" in [finding.what for finding in findings]


def test_points_that_another_fault_loses_do_not_speak_against_a_formula(results_of):
    patterns = "gl.draws.call.empty.arrays gl.framebuffer.buffers.bare.fbo"
    findings = findings_of(results_of(patterns, "sprite.rounded"))
    assert {finding.cause for finding in findings} <= {"legacy-rounding", "vanishing"}
    assert "legacy-rounding" in [finding.cause for finding in findings]


def test_a_point_that_is_not_drawn_vouches_for_no_formula_that_makes_it_small(results_of):
    findings = findings_of(results_of("gl.program.clamp.source.*", "clipping.scissored-by-centre"))
    assert [finding.cause for finding in findings] == ["vanishing"]
