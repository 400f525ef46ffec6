"""Wrong formulas that drivers have shipped, each as a change to what the model is told."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from glpoint.reference import size as sizing
from glpoint.reference.draws import Source, Vertices
from glpoint.reference.limits import LARGEST_CREDIBLE_SIZE, Limits

# The columns that a formula changes, for all the vertices; several where it has variants.
Changes = Iterator[dict[str, Any]]


class Formula(NamedTuple):
    id: str
    text: str
    changes: Callable[[Vertices, Limits], Changes]
    least_share: float  # of the points that it changes, those that must have been drawn wrong
    needs_samples: bool


_NEARLY_ZERO = 1e-4  # where a driver divides by zero, it draws its largest point

FORMULAS: list[Formula] = []


def _formula(
    formula_id: str, text: str, least_share: float = 0, needs_samples: bool = False
) -> Callable[[Any], None]:
    return lambda changes: FORMULAS.append(
        Formula(formula_id, text, changes, least_share, needs_samples)
    )


def _on_axis(points: Vertices, distance: np.ndarray) -> dict[str, Any]:
    eye = np.zeros_like(points.eye)
    eye[:, 2], eye[:, 3] = distance, 1
    return {"eye": eye}


def _final_size(points: Vertices, size: np.ndarray) -> dict[str, Any]:
    """Makes `size` the derived size."""
    unbounded = np.tile([0, np.inf], (len(points), 1))
    return {"size": size, "source": np.full(len(points), Source.SHADER), "user_range": unbounded}


def _is_attenuated(points: Vertices) -> bool:
    return bool((points.attenuation != (1, 0, 0)).any())


@_formula("abs-z", "attenuation uses abs(z) for the distance from the eye")
def _abs_z(points: Vertices, limits: Limits) -> Changes:
    if points.attenuation[:, 1:].any():
        yield _on_axis(points, np.maximum(np.abs(points.eye[:, 2]), _NEARLY_ZERO))


@_formula("clip-z", "attenuation uses clip z for the distance from the eye")
def _clip_z(points: Vertices, limits: Limits) -> Changes:
    if points.attenuation[:, 1:].any():
        yield _on_axis(points, points.clip[:, 2])
        signs = np.ones_like(points.attenuation)
        signs[:, 1] = np.sign(points.clip[:, 2])
        yield _on_axis(points, points.clip[:, 2]) | {"attenuation": points.attenuation * signs}


@_formula("no-attenuation", "attenuation is ignored")
def _no_attenuation(points: Vertices, limits: Limits) -> Changes:
    if _is_attenuated(points):
        yield {"attenuation": np.tile([1.0, 0, 0], (len(points), 1))}


@_formula("no-root", "attenuation leaves out the square root")
def _no_root(points: Vertices, limits: Limits) -> Changes:
    if _is_attenuated(points):
        yield {"size": points.size * sizing.attenuation_factor(points, limits)[1]}


@_formula("no-user-clamp", "GL_POINT_SIZE_MIN and GL_POINT_SIZE_MAX are ignored")
def _no_user_clamp(points: Vertices, limits: Limits) -> Changes:
    yield {"user_range": np.tile([0, np.inf], (len(points), 1))}


@_formula("as-fixed-function", "a program's size is attenuated or clamped as without a program")
def _as_fixed_function(points: Vertices, limits: Limits) -> Changes:
    yield {"source": np.minimum(points.source, Source.ARRAY)}


@_formula("state-size", "the glPointSize value is used in place of the array's or the shader's")
def _state_size(points: Vertices, limits: Limits) -> Changes:
    if not limits.has("point_size"):
        return
    # Drawing from the array makes the value undefined, but such a driver never draws from it.
    is_known = ~np.isnan(points.state_size)
    yield {
        "size": points.state_size[
            np.maximum.accumulate(np.where(is_known, np.arange(len(points)), 0))
        ]
    }


@_formula("higher-minimum", "sizes below 1 are drawn as 1, though the advertised range goes lower")
def _higher_minimum(points: Vertices, limits: Limits) -> Changes:
    if sizing.sprite_sizes(limits).most_min < 1:
        yield _final_size(points, np.maximum(sizing.derived(points, limits)[1], 1))


@_formula("truncation", "the size is truncated, not rounded")
def _truncation(points: Vertices, limits: Limits) -> Changes:
    yield _final_size(points, np.maximum(np.floor(sizing.derived(points, limits)[2]), 1))


@_formula("rounding-up", "the size is rounded up, not to the nearest integer")
def _rounding_up(points: Vertices, limits: Limits) -> Changes:
    yield _final_size(points, np.ceil(sizing.derived(points, limits)[0]))


@_formula("no-rounding", "aliased points are drawn as sprites, with the size not rounded")
def _no_rounding(points: Vertices, limits: Limits) -> Changes:
    aliased = ~(points.smooth | points.multisample)
    yield {"sprite": points.sprite | (aliased & (points.size % 1 != 0))}
    if _is_attenuated(points):
        yield {"sprite": points.sprite | aliased}


@_formula("legacy-rounding", "the size of sprites is rounded, as that of aliased points is")
def _legacy_rounding(points: Vertices, limits: Limits) -> Changes:
    if points.sprite.any():
        yield _final_size(points, np.maximum(np.rint(sizing.derived(points, limits)[1]), 1))


@_formula("no-smoothing", "smoothing is ignored: the points are squares")
def _no_smoothing(points: Vertices, limits: Limits) -> Changes:
    yield {"smooth": np.zeros_like(points.smooth)}
    yield {"sprite": points.sprite | points.smooth}


@_formula("square-samples", "multisampled points are squares, not discs")
def _square_samples(points: Vertices, limits: Limits) -> Changes:
    yield {"sprite": points.sprite | (points.multisample & ~points.smooth)}
    yield {"sprite": points.sprite | points.multisample}


@_formula("always-multisampled", "switching GL_MULTISAMPLE off has no effect", needs_samples=True)
def _always_multisampled(points: Vertices, limits: Limits) -> Changes:
    on = np.ones_like(points.multisample)
    if not points.multisample.all():
        yield {"multisample": on}
        yield {"multisample": on, "sprite": on}


@_formula("flipped-t", "the sprite's t runs the wrong way")
def _flipped_t(points: Vertices, limits: Limits) -> Changes:
    if points.paint.any():
        yield {"lower_left": ~points.lower_left}


@_formula("no-side-clipping", "points whose centre is outside the view volume are kept")
def _no_side_clipping(points: Vertices, limits: Limits) -> Changes:
    yield {"by_sides": np.zeros_like(points.by_sides)}


@_formula("side-clipping", "points whose centre is outside the view volume are dropped whole")
def _side_clipping(points: Vertices, limits: Limits) -> Changes:
    yield {"by_planes": np.maximum(points.by_planes, points.by_sides)}


def _earlier_draws(points: Vertices) -> Iterator[np.ndarray]:
    """For each vertex, one of the draw before its own; then one of the first draw."""
    draw_starts = np.maximum.accumulate(
        np.where(np.diff(points.command, prepend=-1) != 0, np.arange(len(points)), 0)
    )
    yield np.maximum(draw_starts - 1, 0)
    yield np.zeros_like(draw_starts)


# In a sweep, one size that comes out a pixel short is also the size of the draw before.
@_formula("stale-size", "the size is stale: it is that of an earlier draw", least_share=1 / 8)
def _stale_size(points: Vertices, limits: Limits) -> Changes:
    for earlier in _earlier_draws(points):
        yield {"size": points.size[earlier]}
    yield {"size": np.where(points.source == Source.STATE, 1.0, points.size)}


@_formula("stale-state", "point state is stale: it is that of an earlier draw")
def _stale_state(points: Vertices, limits: Limits) -> Changes:
    columns = ("attenuation", "user_range", "smooth", "sprite", "replaced", "lower_left")
    for earlier in _earlier_draws(points):
        yield {column: getattr(points, column)[earlier] for column in columns}


def with_maximum(limits: Limits, maximum: float) -> Limits:
    """As if every range ended at `maximum`."""
    aliased, smooth = limits.aliased_range, limits.smooth_range
    return replace(
        limits,
        aliased_range=aliased and (aliased[0], maximum),
        smooth_range=smooth and (smooth[0], maximum),
    )


def unclamped(limits: Limits) -> Limits:
    return with_maximum(limits, LARGEST_CREDIBLE_SIZE)
