"""From the requested size to the width that is rasterized (GL 2.1 3.3), as intervals.

An interval is an array of three rows: the least value allowed, the exact one, and the most.
"""

from dataclasses import replace

import numpy as np

from glpoint.reference import precision
from glpoint.reference.draws import Source, Vertices
from glpoint.reference.limits import Limits, SizeRange
from glpoint.reference.table import compact, spread

_OUTWARD = np.array([[-1.0], [0.0], [1.0]])


def widen(interval: np.ndarray, operations: int, limits: Limits) -> np.ndarray:
    """Allows for the rounding error of so many operations (2.1.1). Exact values need no rows."""
    error = np.abs(interval) * precision.RELATIVE_ERROR
    if limits.lite:
        error += precision.FIXED_ERROR
    return np.asarray(interval + _OUTWARD * operations * error)


def requested(points: Vertices, limits: Limits) -> np.ndarray:
    """NaN where the size is undefined."""
    size = np.where((points.size > 0) & np.isfinite(points.size), points.size, np.nan)
    interval = widen(size, 1, limits)
    if (medium := compact(points.medium_size)).any():
        interval *= 1 + _OUTWARD * np.where(medium, precision.MEDIUM_PRECISION_ERROR, 0)
    interval[0] = np.minimum(interval[0], precision.LARGEST_REQUIRED)
    return interval


def eye_distance(points: Vertices, limits: Limits) -> np.ndarray:
    reach = np.maximum(np.abs(points.eye[:, :3]) + _OUTWARD[..., None] * points.eye_error[:, :3], 0)
    squared = np.maximum(widen(np.einsum("kni,kni->kn", reach, reach), 3, limits), 0)
    distance = np.maximum(widen(np.sqrt(squared), 1, limits), 0)
    w, w_error = np.abs(points.eye[:, 3]), points.eye_error[:, 3]
    if (w == 1).all():
        return np.asarray(distance)
    divided = widen(distance / np.maximum(w - _OUTWARD * w_error, 0), 1, limits)
    return np.asarray(np.where(w == 1, distance, np.maximum(divided, 0)))


def undivided(points: Vertices) -> Vertices:
    """The text does not say whether the eye w divides the distance. For these it does not."""
    eye = points.eye.copy()
    eye[:, 3] = 1
    return replace(points, eye=eye)


def depends_on_w(points: Vertices) -> np.ndarray:
    if not compact(points.attenuation)[:, 1:].any():
        return spread(False, len(points))
    by_distance = (points.source <= Source.ARRAY) & compact(points.attenuation)[:, 1:].any(axis=1)
    return np.asarray(by_distance & (points.eye[:, 3] != 1))


def attenuation_factor(points: Vertices, limits: Limits) -> np.ndarray:
    """sqrt(1 / (a + b d + c d^2)); NaN where the denominator may be zero, negative or too large."""
    a, b, c = compact(points.attenuation).T
    distance = eye_distance(points, limits)

    def times(coefficient: np.ndarray, interval: np.ndarray) -> np.ndarray:
        ordered = np.where(coefficient < 0, interval[::-1], interval)
        return np.where(coefficient == 0, 0.0, coefficient * ordered)

    # Each term has its own products, and takes part in two sums.
    denominator = widen(a, 2, limits) + widen(times(b, distance), 3, limits)
    denominator += widen(times(c, widen(distance**2, 1, limits)), 3, limits)
    largest = 2.0**15 if limits.lite else precision.LARGEST_REQUIRED
    defined = (denominator[0] > 1 / largest) & (denominator[2] < largest)
    defined &= ((b == 0) & (c == 0)) | (distance[2] ** 2 < largest)  # d comes from its square
    inverse = np.maximum(widen(1 / np.where(defined, denominator[::-1], np.nan), 1, limits), 0)
    return widen(np.sqrt(inverse), 1, limits)


def user_clamp(size: np.ndarray, points: Vertices, limits: Limits) -> np.ndarray:
    low, high = compact(points.user_range).T
    # GL_POINT_SIZE_MAX starts at the implementation's maximum, which the minimum can pass too.
    own_maximum = max(limits.aliased_sizes.least_max, limits.smooth_sizes.least_max)
    defined = low <= np.where(np.isinf(high), own_maximum, high)
    bounded = widen(np.minimum(np.maximum(size, low), high), 1, limits)
    return np.where(defined, bounded, np.nan)


def derived(points: Vertices, limits: Limits) -> np.ndarray:
    """The size before the implementation's own clamp."""
    size = requested(points, limits)
    fixed_function = points.source <= Source.ARRAY
    if not fixed_function.any():
        return size
    # Four operations: the two in the factor are spent even with the default coefficients.
    attenuated = widen(size, 3, limits)
    a, b, c = compact(points.attenuation).T
    if (attenuates := (a != 1) | (b != 0) | (c != 0)).any():
        scaled = widen(size * attenuation_factor(points, limits), 1, limits)
        attenuated = np.where(attenuates, scaled, attenuated)
    return np.where(fixed_function, user_clamp(attenuated, points, limits), size)


def clamp(size: np.ndarray, sizes: SizeRange) -> np.ndarray:
    """Where the maximum is unknown, the exact row stays with the request."""
    least = np.array([[sizes.least_min], [sizes.most_min], [sizes.most_min]])
    most = np.array([[sizes.least_max], [sizes.most_max], [sizes.most_max]])
    return np.asarray(np.minimum(np.maximum(size, least), most))


def aliased_width(size: np.ndarray, limits: Limits) -> np.ndarray:
    """3.3.1: rounded, at least 1, then clamped. A fractional maximum may go either way."""
    sizes = limits.aliased_sizes
    size = clamp(size, sizes)
    width = np.floor(size + 0.5)
    width[0] = np.minimum(np.ceil(size[0] - 0.5), np.floor(sizes.least_max))
    return np.asarray(np.maximum(width, 1))


def supported_width(size: np.ndarray, sizes: SizeRange, step: float, assumed: bool) -> np.ndarray:
    """3.3.1: the nearest supported width.

    `sizes` and `step` give the widths that must be supported. There may be more, so the width
    used is no further from the request than the nearest of those. An `assumed` step stands for
    every step up to it, so it tells only how far apart the widths are.
    """
    nearest = clamp(size, sizes)
    gap = np.abs(size - nearest)
    if not np.isfinite(sizes.most_max):
        gap += step / 2
    elif assumed:
        from_ends = np.minimum(nearest - sizes.most_min, sizes.most_max - nearest)
        gap += np.minimum(from_ends, step / 2)
    elif step > 0:
        # The gradations take in both the minimum and 1. Where they cannot, either will do.
        for origin in {sizes.most_min, 1.0}:
            on_grid = origin + np.rint((nearest - origin) / step) * step
            on_grid = np.clip(on_grid, sizes.most_min, sizes.most_max)
            gap = np.maximum(gap, np.minimum(np.abs(size - on_grid), np.abs(size - sizes.most_min)))
    return np.asarray(size + _OUTWARD * np.minimum(gap, np.abs(size - 1)))


def in_steps(size: np.ndarray, step: float) -> np.ndarray:
    """Also the multiples of `step` on either side of the size."""
    below, above = np.floor(size[1] / step) * step, np.ceil(size[1] / step) * step
    return np.stack([np.minimum(size[0], below), size[1], np.maximum(size[2], above)])


def sprite_sizes(limits: Limits) -> SizeRange:
    """The implementation's clamp on sprites: the wider of its ranges, where it has two."""
    if limits.api == "gles2":
        return limits.aliased_sizes
    if limits.api == "glcore":
        return limits.smooth_sizes
    smooth, aliased = limits.smooth_sizes, limits.aliased_sizes
    return SizeRange(
        min(smooth.least_min, aliased.least_min),
        max(smooth.most_min, aliased.most_min),
        max(smooth.least_max, aliased.least_max),
        max(smooth.most_max, aliased.most_max),
    )


def unrounded_width(
    size: np.ndarray, sprite: np.ndarray, limits: Limits, lenient: bool
) -> np.ndarray:
    """The width of a sprite, or of a disc. ES 2 and later support every size in their range.

    To be lenient is to assume a coarse step where none is known, and to count on no more sprite
    widths than the smooth ones.
    """
    smooth, sprites = limits.smooth_sizes, sprite_sizes(limits)
    if limits.api == "gles2":
        return clamp(size, sprites)
    assumed = precision.ASSUMED_COARSE_STEP if lenient else precision.ASSUMED_FINE_STEP
    step = assumed if limits.size_step is None else limits.size_step

    def within(sizes: SizeRange, supported: SizeRange) -> np.ndarray:
        width = supported_width(clamp(size, sizes), supported, step, limits.size_step is None)
        return clamp(width, sizes)

    if not sprite.any():
        return within(smooth, smooth)
    expected = smooth._replace(least_max=sprites.least_max, most_max=sprites.most_max)
    if lenient:
        sprites, expected = sprites._replace(least_max=smooth.least_max), smooth
    for_sprites = within(sprites, expected)
    return for_sprites if sprite.all() else np.where(sprite, for_sprites, within(smooth, smooth))


def clamped(size: np.ndarray, sprite: np.ndarray, limits: Limits, lenient: bool) -> np.ndarray:
    """The derived size of a multisampled point, which is what meets the fade threshold."""
    smooth, sprites = limits.smooth_sizes, sprite_sizes(limits)
    if lenient:
        sprites = sprites._replace(least_max=smooth.least_max)
    return np.where(sprite, clamp(size, sprites), clamp(size, smooth))


def fade(size: np.ndarray, points: Vertices, limits: Limits) -> np.ndarray:
    """The factor of equation 3.2, for a size that has been clamped."""
    return np.asarray(np.clip(widen((size / points.threshold) ** 2, 3, limits), 0, 1))
