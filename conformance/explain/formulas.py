"""Wrong formulas that drivers have shipped, each as a change to what the model is told."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from glpoint.conformance.explain.sketch import Changes, Sketch
from glpoint.reference import size as sizing
from glpoint.reference.draws import Paint, Source, Vertices
from glpoint.reference.limits import LARGEST_CREDIBLE_SIZE, Limits
from glpoint.reference.program import CHECKS, FAILED_CHECK_COLOR, Option
from glpoint.reports.results import Cause

# Nothing where the formula has no bearing on any point. Else its variants, the plainest first.
Variants = Iterator[Changes]


class Formula(NamedTuple):
    cause: Cause
    variants: Callable[[Sketch], Variants]


_NEARLY_ZERO = 1e-4  # where a driver divides by zero, it draws its largest point
_NUDGE = 1e-5  # an attenuated size that should be whole may come out on either side
_MOST_EARLIER_DRAWS = 2

# Where two fit equally well, the earlier is named first.
FORMULAS: list[Formula] = []


def _formula(formula_id: str, text: str) -> Callable[[Callable[[Sketch], Variants]], None]:
    return lambda variants: FORMULAS.append(Formula(Cause(id=formula_id, text=text), variants))


def _on_axis(points: Vertices, distance: np.ndarray) -> Changes:
    eye = np.zeros_like(points.eye)
    eye[:, 2], eye[:, 3] = distance, 1
    return {"eye": eye}


@_formula("abs-z", "attenuation uses abs(z) for the distance from the eye")
def _abs_z(sketch: Sketch) -> Variants:
    points = sketch.points
    if points.attenuation[:, 1:].any():
        yield _on_axis(points, np.maximum(np.abs(points.eye[:, 2]), _NEARLY_ZERO))


@_formula("clip-z", "attenuation uses clip z for the distance from the eye")
def _clip_z(sketch: Sketch) -> Variants:
    points = sketch.points
    if points.attenuation[:, 1:].any():
        on_axis = _on_axis(points, np.maximum(np.abs(points.clip[:, 2]), _NEARLY_ZERO))
        signs = np.ones_like(points.attenuation)
        signs[:, 1] = np.sign(points.clip[:, 2])
        yield on_axis | {"attenuation": points.attenuation * signs}
        yield on_axis


@_formula("no-attenuation", "attenuation is ignored")
def _no_attenuation(sketch: Sketch) -> Variants:
    if sketch.is_attenuated.any():
        yield {"attenuation": np.broadcast_to([1.0, 0, 0], sketch.points.attenuation.shape)}


@_formula("no-root", "attenuation leaves out the square root")
def _no_root(sketch: Sketch) -> Variants:
    if sketch.is_attenuated.any():
        points = sketch.points
        (a, b, c), distance = points.attenuation.T, np.linalg.norm(points.eye[:, :3], axis=1)
        again = points.size / np.sqrt(a + b * distance + c * distance**2)
        yield {"size": np.where(sketch.is_attenuated, again, points.size)}


@_formula("no-user-clamp", "GL_POINT_SIZE_MIN and GL_POINT_SIZE_MAX are ignored")
def _no_user_clamp(sketch: Sketch) -> Variants:
    if _has_bounds(sketch.points):
        yield {"user_range": np.broadcast_to([0, np.inf], sketch.points.user_range.shape)}


def _has_bounds(points: Vertices) -> bool:
    return bool(points.user_range[:, 0].any() or np.isfinite(points.user_range[:, 1]).any())


@_formula("truncated-bounds", "GL_POINT_SIZE_MIN and GL_POINT_SIZE_MAX lose their fractions")
def _truncated_bounds(sketch: Sketch) -> Variants:
    bounds = sketch.points.user_range
    if (np.floor(bounds) != bounds).any():
        yield {"user_range": np.floor(bounds)}


@_formula("as-fixed-function", "a program's size is attenuated or clamped as without a program")
def _as_fixed_function(sketch: Sketch) -> Variants:
    points = sketch.points
    if points.source is not sketch.real.points.source or points.source.max() <= Source.ARRAY:
        return
    if _has_bounds(points) or (points.attenuation != (1, 0, 0)).any():
        yield {"source": np.minimum(points.source, Source.ARRAY)}


@_formula("state-size", "the glPointSize value is used in place of the array's or the shader's")
def _state_size(sketch: Sketch) -> Variants:
    points = sketch.points
    is_real = points.size is sketch.real.points.size
    if is_real and sketch.limits.has("point_size") and (points.source != Source.STATE).any():
        # Drawing from the array makes the value undefined, but such a driver never draws from it.
        yield {"size": points.state_size[_latest(~np.isnan(points.state_size))]}


def _latest(is_chosen: np.ndarray) -> np.ndarray:
    """For each row, the last chosen one up to it."""
    return np.maximum.accumulate(np.where(is_chosen, np.arange(len(is_chosen)), 0))


@_formula("higher-minimum", "sizes below 1 are drawn as 1, though the advertised range goes lower")
def _higher_minimum(sketch: Sketch) -> Variants:
    if sizing.sprite_sizes(sketch.limits).most_min < 1 and (sketch.size < 1).any():
        yield sketch.with_size(np.maximum(sketch.derived, 1))


@_formula("no-maximum", "the advertised maximum size is not enforced")
def _no_maximum(sketch: Sketch) -> Variants:
    if (sketch.derived > sketch.maximum).any():
        yield {"limits": with_maximum(sketch.limits, LARGEST_CREDIBLE_SIZE)}


@_formula("no-minimum", "the advertised minimum size is not enforced")
def _no_minimum(sketch: Sketch) -> Variants:
    if (~sketch.is_aliased & (sketch.derived < sketch.minimum)).any():
        aliased, smooth = sketch.limits.aliased_range, sketch.limits.smooth_range
        ranges = {"aliased_range": aliased, "smooth_range": smooth}
        lowered: Changes = {name: (0.0, each[1]) for name, each in ranges.items() if each}
        yield {"limits": replace(sketch.limits, **lowered)}


def _rounded(sketch: Sketch, rounding: Callable[[np.ndarray], np.ndarray]) -> Variants:
    if (sketch.derived % 1).any():
        nudges = (_NUDGE, -_NUDGE) if (sketch.derived != sketch.points.size).any() else (0.0,)
        for nudge in nudges:
            yield sketch.with_size(np.maximum(rounding(sketch.derived * (1 + nudge)), 1))


@_formula("legacy-rounding", "the size is rounded to a whole number, as an aliased point's is")
def _legacy_rounding(sketch: Sketch) -> Variants:
    if not sketch.is_aliased.all():
        yield from _rounded(sketch, np.rint)
        if (sketch.derived % 2 == 0.5).any():
            yield from _rounded(sketch, lambda size: np.floor(size + 0.5))


@_formula("truncation", "the size is truncated to a whole number")
def _truncation(sketch: Sketch) -> Variants:
    return _rounded(sketch, np.floor)


@_formula("truncation-off-centre", "the size is truncated, and the square is left off centre")
def _truncation_off_centre(sketch: Sketch) -> Variants:
    """One corner is placed for the size that was asked for, to within a quarter of a pixel."""
    fraction = np.where(sketch.is_aliased & (sketch.size > 1), sketch.size % 1, 0)
    if fraction.any():
        play = np.where(fraction > 0, fraction / 2 + 0.25, 0)
        error = sketch.points.window_error + np.outer(play, (1, 1, 0))
        yield sketch.with_size(sketch.size - fraction) | {"window_error": error}


@_formula("rounding-up", "the size is rounded up to a whole number")
def _rounding_up(sketch: Sketch) -> Variants:
    return _rounded(sketch, lambda size: np.ceil(size * (1 - 2 * _NUDGE)))


@_formula("no-rounding", "aliased points are drawn as sprites, with the size not rounded")
def _no_rounding(sketch: Sketch) -> Variants:
    if (unrounded := sketch.is_aliased & (sketch.derived % 1 != 0)).any():
        yield _as_sprites(sketch, unrounded)


def _as_sprites(sketch: Sketch, chosen: np.ndarray) -> Changes:
    """Their shape and their range of sizes, but not their texture coordinates."""
    points, limits = sketch.points, sketch.limits
    changes: Changes = {"sprite": points.sprite | chosen}
    if points.replaced.any():
        changes["replaced"] = points.replaced & points.sprite
    if limits.aliased_sizes.least_max > limits.smooth_sizes.most_max:
        changes["limits"] = with_maximum(limits, limits.aliased_sizes.least_max)
    return changes


@_formula("no-smoothing", "smoothing is ignored, so that the points are squares")
def _no_smoothing(sketch: Sketch) -> Variants:
    points = sketch.points
    if (is_smooth := sketch.is_round & ~sketch.is_sampled).any():
        yield _as_sprites(sketch, is_smooth)
        yield {"smooth": points.smooth & ~is_smooth}


@_formula("square-samples", "multisampled points are squares, not discs")
def _square_samples(sketch: Sketch) -> Variants:
    if (is_disc := sketch.is_round & sketch.is_sampled).any():
        yield _as_sprites(sketch, is_disc)


@_formula("always-multisampled", "switching GL_MULTISAMPLE off has no effect")
def _always_multisampled(sketch: Sketch) -> Variants:
    if sketch.real.surface.samples and not sketch.is_sampled.all():
        yield {"multisample": np.ones_like(sketch.is_sampled)}


@_formula("never-multisampled", "points are drawn as with GL_MULTISAMPLE off")
def _never_multisampled(sketch: Sketch) -> Variants:
    if sketch.is_sampled.any():
        yield {"multisample": np.zeros_like(sketch.is_sampled)}


@_formula("single-sample-fade", "points fade below the threshold, though not multisampled")
def _single_sample_fade(sketch: Sketch) -> Variants:
    points = sketch.points
    if (fades := ~sketch.is_sampled & (sketch.derived < points.threshold)).any():
        color = points.color.copy()
        color[fades, 3] *= (sketch.derived / points.threshold)[fades] ** 2
        yield sketch.with_size(np.where(fades, points.threshold, sketch.derived)) | {"color": color}


@_formula("flipped-t", "the sprite's t runs the wrong way")
def _flipped_t(sketch: Sketch) -> Variants:
    if sketch.points.paint.any():
        yield {"lower_left": ~sketch.points.lower_left}


def _failed_check(sketch: Sketch, option: Option) -> Variants:
    points = sketch.points
    if (fails := points.checks >> CHECKS.index(option) & 1 == 1).any():
        yield {
            "color": np.where(fails[:, None], FAILED_CHECK_COLOR, points.color),
            "paint": np.where(fails, Paint.COLOR, points.paint),
        }


@_formula("back-facing", "gl_FrontFacing is false")
def _back_facing(sketch: Sketch) -> Variants:
    return _failed_check(sketch, "front_facing")


@_formula("wrong-sample-id", "gl_SampleID is out of range")
def _wrong_sample_id(sketch: Sketch) -> Variants:
    return _failed_check(sketch, "sample_id")


@_formula("spoilt-varying", "a varying reaches the fragment shader with a wrong value")
def _spoilt_varying(sketch: Sketch) -> Variants:
    return _failed_check(sketch, "varyings")


@_formula("no-side-clipping", "points whose centre is outside the view volume are kept")
def _no_side_clipping(sketch: Sketch) -> Variants:
    if sketch.points.by_sides.any():
        yield {"by_sides": np.zeros_like(sketch.points.by_sides)}


@_formula("side-clipping", "points whose centre is outside the view volume are dropped whole")
def _side_clipping(sketch: Sketch) -> Variants:
    points = sketch.points
    if points.by_sides.any():
        yield {"by_planes": np.maximum(points.by_planes, points.by_sides)}


def _stale(sketch: Sketch, *columns: str) -> Variants:
    """The values of the draw before; of the few before that; and of the first draw."""
    points, real = sketch.points, sketch.real.points
    if points.command[0] == points.command[-1]:
        return
    # A column that another formula has set no longer says what an earlier draw had.
    kept = {
        name: column for name in columns if (column := getattr(points, name)) is getattr(real, name)
    }
    if not (varying := {name: each for name, each in kept.items() if (each != each[0]).any()}):
        return
    before = np.maximum(_latest(np.diff(points.command, prepend=-1) != 0) - 1, 0)
    earlier = [before]
    while len(earlier) < _MOST_EARLIER_DRAWS and earlier[-1].any():
        earlier.append(before[earlier[-1]])
    if earlier[-1].any():
        earlier.append(np.zeros_like(before))
    for rows in earlier:
        yield {name: column[rows] for name, column in varying.items()}


@_formula("stale-size", "the size is stale: it is that of an earlier draw")
def _stale_size(sketch: Sketch) -> Variants:
    return _stale(sketch, "size")


@_formula("stale-state", "point state is stale: it is that of an earlier draw")
def _stale_state(sketch: Sketch) -> Variants:
    shape = ("smooth", "sprite", "multisample")
    return _stale(sketch, "attenuation", "user_range", *shape, "replaced", "lower_left")


def with_maximum(limits: Limits, maximum: float) -> Limits:
    """As if every range ended at `maximum`."""
    aliased, smooth = limits.aliased_range, limits.smooth_range
    return replace(
        limits,
        aliased_range=aliased and (aliased[0], maximum),
        smooth_range=smooth and (smooth[0], maximum),
    )
