"""The rows of the area `combined`: complete, unchanged, telling, and fit for any context."""

import hashlib
import shutil
from dataclasses import replace

import numpy as np
import pytest

from equipment.combined import FAST_IN_ONE_API, FULL
from equipment.command import CHECKOUT
from equipment.plain.device import PlainDevice
from equipment.plain.variations import HARDWARE, LEGAL
from glpoint.conformance.harness.observation import Observation
from glpoint.conformance.judge.verdict import judge
from glpoint.conformance.suite import combined
from glpoint.conformance.suite.adapt import adapt
from glpoint.conformance.suite.catalogue import cases_up_to
from glpoint.conformance.suite.factors import coverage, fitting, stored
from glpoint.conformance.suite.factors.space import in_order, space_of
from glpoint.reference.commands import call
from glpoint.reference.enums import GL
from glpoint.reference.limits import APIS, Unsupported
from glpoint.reference.model import Expectation
from glpoint.reference.shapes import Kind, Surface

slow = pytest.mark.slow


def rows(api, level="standard"):
    cases = [case for case in cases_up_to(level) if (case.api, case.area) == (api, "combined")]
    return [combined.row_of(case) for case in cases]


# The stored rows


@pytest.mark.parametrize("api", APIS)
def test_the_quick_level_has_one_row_and_every_row_is_legal(api):
    space = space_of(api)
    (quick,) = rows(api, "quick")
    assert len(space.named(quick)) > 8 and not space.blind_spots_of(quick)
    assert [space.named(row) for row in rows(api, "exhaustive") if not space.complete(row)] == []


@pytest.mark.parametrize("api", APIS)
@pytest.mark.parametrize(
    "level, strength", [("standard", 2), pytest.param("exhaustive", 3, marks=slow)]
)
def test_no_possible_combination_is_missing(api, level, strength):
    """If this fails, run `python -m glpoint.conformance.suite.factors.add_rows`."""
    assert coverage.missing(space_of(api), rows(api, level), strength) == {}


def test_a_row_with_a_blind_spot_vouches_only_for_pairs_that_need_one():
    space = space_of("gl")
    missing = coverage.missing(space, [space.complete(["smooth", "scissor", "fog"])], 2)
    left = {pair for pairs in missing.values() for pair in pairs}
    assert ("fog", "scissor") in left and ("smooth", "scissor") not in left
    assert ("smooth", "depth-test") in left and ("sprite", "smooth") not in left


def test_released_rows_are_unchanged():
    """A release adds a line for each file that has grown."""
    released = (CHECKOUT / "tests/formats/combined-rows.txt").read_text().splitlines()
    assert {line.split()[0] for line in released} == {file.name for file in stored.FOLDER.iterdir()}
    for name, count, digest in map(str.split, released):
        lines = (stored.FOLDER / name).read_text().splitlines(keepends=True)[: int(count)]
        assert hashlib.sha256("".join(lines).encode()).hexdigest() == digest, name


@pytest.mark.parametrize("kind", ["pairs", pytest.param("triples", marks=slow)])
def test_the_tool_adds_what_is_missing_and_changes_nothing(kind, tmp_path, monkeypatch):
    from glpoint.conformance.suite.factors import add_rows

    monkeypatch.setattr(stored, "FOLDER", shutil.copytree(stored.FOLDER, tmp_path / "rows"))
    file, space = stored.FOLDER / f"gles1-{kind}.txt", space_of("gles1")
    shortened = "".join(file.read_text().splitlines(keepends=True)[:-12])
    file.write_text(shortened)

    def missing():
        kinds = ["pairs"] if kind == "pairs" else ["pairs", "triples"]
        lines = [line for each in kinds for line in stored.read(each, "gles1")]
        there = [space.with_defaults(line.split()) for line in lines]
        return coverage.missing(space, there, stored.STRENGTHS[kind])

    assert missing()
    add_rows.main(["--kind", kind, "--api", "gles1"])
    grown = file.read_text()
    assert grown.startswith(shortened) and not missing()
    add_rows.main(["--kind", kind, "--api", "gles1"])
    assert file.read_text() == grown


# A pair counts only where it could be seen to fail


def without(*start):
    """A driver that loses the commands which start so."""
    return lambda name, args: None if (name, *args[: len(start) - 1]) == start else args


def with_argument(command, place, value):
    def change(name, args):
        return (*args[:place], value, *args[place + 1 :]) if name == command else args

    return change


def without_option(option):
    def change(name, args):
        return tuple(each for each in args if each != option) if name == "program" else args

    return change


LOSSES = {
    "srgb": without("glEnable", GL.FRAMEBUFFER_SRGB),
    "size-array": without("glEnableClientState"),
    "size-divisor": without("size_divisor"),
    "size-from-vertex-id": with_argument("program", 1, "uniform"),
    "size-from-instance-id": with_argument("program", 1, "uniform"),
    "attenuation": without("glPointParameterfv", GL.POINT_DISTANCE_ATTENUATION),
    "minimum": without("glPointParameterf", GL.POINT_SIZE_MIN),
    "maximum": without("glPointParameterf", GL.POINT_SIZE_MAX),
    "smooth": without("glEnable", GL.POINT_SMOOTH),
    "texture": without("glEnable", GL.TEXTURE_2D),
    "color-array": without("colors"),
    "lower-left-origin": without("glPointParameteri", GL.POINT_SPRITE_COORD_ORIGIN),
    "discard": without_option("discard"),
    "frag-depth": without_option("frag_depth"),
    "twin": without_option("twin"),
    "polygon-mode": without("glPolygonMode"),
    "back-polygon-mode": without("glPolygonMode"),
    "base-vertex": with_argument("glDrawElementsBaseVertex", 3, 0),
    "indirect-elements": with_argument("glDrawElementsIndirect", 4, 0),
    "restart": without("glEnable", GL.PRIMITIVE_RESTART),
    "fixed-restart": without("glEnable", GL.PRIMITIVE_RESTART_FIXED_INDEX),
    "rasterizer-discard": without("glEnable", GL.RASTERIZER_DISCARD),
    "viewport-offset": without("glViewport"),
    "clip-plane": without("user_plane"),
    "last-clip-plane": without("user_plane"),
    "cull-distance": without("cull_plane"),
    "depth-clamp": without("glEnable", GL.DEPTH_CLAMP),
    "clip-upper-left": with_argument("glClipControl", 0, GL.LOWER_LEFT),
    "zero-to-one": with_argument("glClipControl", 1, GL.NEGATIVE_ONE_TO_ONE),
    "scissor": without("glEnable", GL.SCISSOR_TEST),
    "alpha-test": without("glEnable", GL.ALPHA_TEST),
    "alpha-to-coverage": without("glEnable", GL.SAMPLE_ALPHA_TO_COVERAGE),
    "stencil-test": without("glEnable", GL.STENCIL_TEST),
    "depth-test": without("glEnable", GL.DEPTH_TEST),
    "additive-blending": without("glEnable", GL.BLEND),
    "alpha-blending": without("glEnable", GL.BLEND),
}


_FOUR_SAMPLES = ((0.375, 0.125), (0.875, 0.375), (0.125, 0.625), (0.625, 0.875))


def hidden_losses(row, limits):
    scene = fitting.drawn(row, limits).scene
    has_positions = scene.samples and limits.has("sample_positions")
    surface = Surface(scene.samples, _FOUR_SAMPLES if has_positions else ())
    expectation = Expectation(scene, limits)
    allowed = expectation.pictures(surface).picture(0)

    def fails(picture):
        if np.any((picture < allowed.low) | (picture > allowed.high)):
            return True
        verdict = judge(expectation, Observation({}, {}, picture[None], surface))
        return any(miss.frame >= 0 for miss in verdict.failures)

    assert not fails(allowed.ideal), in_order(row)
    for name in in_order(row & LOSSES.keys()):
        changed = [(command, LOSSES[name](command, args)) for command, args in scene.commands]
        kept = tuple(call(command, *args) for command, args in changed if args is not None)
        lossy = Expectation(replace(scene, commands=kept), limits).pictures(surface).picture(0)
        always_encodes = name == "srgb" and limits.api == "gles2"
        if not always_encodes and not fails(lossy.ideal):
            yield name, " ".join(space_of(limits.api).named(row))


@pytest.mark.parametrize("api", APIS)
@pytest.mark.parametrize("step", [20, pytest.param(1, marks=slow)])
def test_losing_any_one_factor_of_a_row_fails_it(api, step):
    clear = [row for row in rows(api) if not space_of(api).blind_spots_of(row)]
    chosen = clear[step - 1 :: step]
    hidden = [each for row in chosen for each in hidden_losses(row, FULL[api])]
    assert len(chosen) > 0
    assert hidden == []


# Contexts that lack something


@pytest.mark.parametrize("api", FAST_IN_ONE_API)
def test_a_context_that_lacks_one_value_keeps_the_pairs_that_do_not_need_it(api):
    space, stored_rows = space_of(api), rows(api)
    for name in space.named(frozenset(space.names)):
        assert coverage.lost_without(space, stored_rows, name) == [], name


def test_a_pair_can_be_lost_with_a_third_value():
    space = space_of("gles1")
    row = space.complete(["stencil-only", "fbo", "stencil-test", "ignored-depth-test", "fog"])
    assert ("fog", "ignored-depth-test") in coverage.lost_without(space, [row], "stencil-only")


def test_a_row_says_what_it_left_out():
    limits = replace(FULL["glcore"], version=(3, 3), object_samples=(), default_samples=())
    names = "multisampled tessellation size-passed-on sample-id scissor"
    scenes = replace(combined.AREA.cases[0], arguments=(names,)).scenes(limits)
    scene = next(scenes)
    assert scene.samples == 0 and call("glEnable", GL.SCISSOR_TEST) in scene.commands
    assert call("program", "geometry", "passed", "color") in scene.commands
    with pytest.raises(Unsupported, match=r"with multisampled, tessellation, sample-id$"):
        next(scenes)


@pytest.mark.parametrize("variation", LEGAL | HARDWARE)
@pytest.mark.parametrize("step", [40, pytest.param(3, marks=slow)])
def test_rows_have_a_defined_picture_under_any_legal_limits(variation, step):
    for api, limits in PlainDevice((LEGAL | HARDWARE)[variation]).limits.items():
        for row in rows(api)[::step]:
            scene = adapt(fitting.fit(row, limits).scene, limits)
            pictures = Expectation(scene, limits).pictures(Surface(scene.samples))
            kinds = pictures.shapes.kind
            assert np.any(kinds < Kind.TRIANGLE), space_of(api).named(row)
            assert not np.any(kinds == Kind.UNDEFINED), space_of(api).named(row)


def test_the_guide_lists_every_value():
    page = (CHECKOUT / "docs/combinations.md").read_text("utf-8")
    names = {name for api in APIS for name in space_of(api).names if not name.startswith("no-")}
    assert [name for name in names if f"`{name}`" not in page] == []
