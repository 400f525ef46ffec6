"""What each point may look like: which rasterization rule applies, with what latitude."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from glpoint.reference import precision, size
from glpoint.reference.commands import GRADIENT_TEXELS
from glpoint.reference.draws import Paint, Role, Source, Vertices
from glpoint.reference.enums import GL, Code
from glpoint.reference.limits import Limits
from glpoint.reference.table import Table, intersect
from glpoint.reference.transform import Presence


class Kind(Code):
    ALIASED = 0
    SPRITE = 1
    SMOOTH = 2
    SAMPLED_SQUARE = 3
    SAMPLED_DISC = 4
    TRIANGLE = 5
    UNDEFINED = 6  # any picture


class Surface(NamedTuple):
    """The framebuffer's samples, and where in a pixel they lie if the driver can say."""

    samples: int = 0
    positions: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True, eq=False)
class Shapes(Table):
    kind: np.ndarray
    presence: np.ndarray
    centre: np.ndarray
    slack: np.ndarray  # how far the centre may be off, in x and in y
    least: np.ndarray  # the width
    width: np.ndarray
    most: np.ndarray
    color: np.ndarray  # the ideal RGBA, 0 to 255
    color_low: np.ndarray
    color_high: np.ndarray
    coordinates: np.ndarray  # the Paint that shows sprite coordinates in red and green, or 0
    coordinate_slack: np.ndarray  # how far from the pixel's centre they may be evaluated
    lower_left: np.ndarray
    writable: np.ndarray  # no fragment lands outside this box
    defined: np.ndarray  # and outside this one, past the viewport, any may

    def reach(self) -> np.ndarray:
        """The box that holds every pixel that any allowed shape touches, and its centre's."""
        half = (np.maximum(self.most, 1) / 2 + _MARGIN[self.kind])[:, None] + self.slack
        box = np.hstack([np.ceil(self.centre - half - 0.5), np.floor(self.centre + half + 0.5)])
        box[self.kind >= Kind.TRIANGLE] = (-np.inf, -np.inf, np.inf, np.inf)
        box[np.isnan(box).any(axis=1)] = 0
        return intersect(box, self.writable).astype(np.intp)


# How far outside the shape the centre of a touched pixel can be, by Kind.
_MARGIN = np.array([0, 0, 0.5 + precision.RIM_WIDTH, 0.5, 0.5, 0, 0])


class Reading(NamedTuple):
    """One way to draw the points in `applies`. A disputed one earns a warning."""

    shapes: Shapes
    applies: np.ndarray
    disputed: bool = False


def disputes(points: Vertices, limits: Limits, surface: Surface) -> dict[str, np.ndarray]:
    """Where the text is unclear or a limit cannot be queried: the reason, and for which points."""
    sampled = points.multisample & (surface.samples > 0)
    by_state = points.source == Source.STATE_UNDER_PROGRAM
    low, high = points.user_range.T
    sizes = limits.smooth_sizes
    found = {
        _UNKNOWN_STEP: (points.sprite | points.smooth | sampled) & _step_unknown(limits),
        _FEWER_SPRITE_WIDTHS: points.sprite & _sprites_outgrow_discs(limits),
        _OVERHANG: sampled & (not surface.positions),
        _CLAMP_UNDER_PROGRAM: by_state & ~((low <= points.size) & (points.size <= high)),
        _PAST_CORE_RANGE: by_state
        & (limits.api == "glcore")
        & ((points.size < sizes.most_min) | (points.size > sizes.least_max)),
    }
    return {reason: applies for reason, applies in found.items() if applies.any()}


_UNKNOWN_STEP = "it needs a size step coarser than 1/8, and the step cannot be queried"
_FEWER_SPRITE_WIDTHS = "sprites need only have the smooth widths, and theirs cannot be queried"
_OVERHANG = "it needs samples outside their pixel, and their positions cannot be queried"
_CLAMP_UNDER_PROGRAM = "the text does not say whether the user's clamp holds under a program"
_PAST_CORE_RANGE = "the core profile permits more widths, without saying if past its range"


def _step_unknown(limits: Limits) -> bool:
    return limits.size_step is None and limits.api != "gles2"


def _sprites_outgrow_discs(limits: Limits) -> bool:
    return limits.has("fixed_function") and (
        limits.aliased_sizes.most_max > limits.smooth_sizes.most_max
    )


def readings(points: Vertices, limits: Limits, surface: Surface) -> list[Reading]:
    """Every allowed way to draw the points. The first is the ideal and applies to all."""
    derived = size.derived(points, limits)
    sampled = points.multisample & (surface.samples > 0)
    can_fade = sampled & limits.has("point_parameters")
    derived[:, sampled & np.isnan(points.threshold)] = np.nan
    disputed = disputes(points, limits, surface)

    leniencies: list[dict[str, np.ndarray]] = [{}]
    if disputed:
        leniencies.append(disputed)
    found = []
    for lenient in leniencies:
        applies = np.any(list(lenient.values()), axis=0) if lenient else np.ones(len(points), bool)
        shapes = _shapes(points, derived, surface, limits, lenient)
        found.append(Reading(shapes, applies, bool(lenient)))
        if not can_fade.any():
            continue
        clamped = size.clamped(derived, points.sprite, limits, bool(lenient))
        if (may_fade := can_fade & (clamped[0] < points.threshold)).any():
            threshold = size.widen(np.tile(points.threshold, (3, 1)), 1, limits)
            widened = np.where(may_fade & ~np.isnan(derived), threshold, derived)
            factor = np.where(may_fade, size.fade(clamped, points, limits), 1)
            faded = _fade(_shapes(points, widened, surface, limits, lenient), np.nan_to_num(factor))
            found.append(Reading(faded, applies & may_fade, bool(lenient)))
    return found


def _shapes(
    points: Vertices,
    derived: np.ndarray,
    surface: Surface,
    limits: Limits,
    lenient: dict[str, np.ndarray],
) -> Shapes:
    sampled = points.multisample & (surface.samples > 0)
    kind = np.where(points.smooth, Kind.SMOOTH, Kind.ALIASED)
    kind[points.sprite] = Kind.SPRITE
    kind[sampled] = np.where(points.sprite, Kind.SAMPLED_SQUARE, Kind.SAMPLED_DISC)[sampled]

    if _CLAMP_UNDER_PROGRAM in lenient:
        clamped = size.user_clamp(derived, points, limits)
        derived = _hull(derived, clamped, lenient[_CLAMP_UNDER_PROGRAM])
    width = size.aliased_width(derived, limits)
    if kind.any():
        unrounded = size.unrounded_width(derived, points.sprite, limits, bool(lenient))
        width = np.where(kind == Kind.ALIASED, width, unrounded)
    if _PAST_CORE_RANGE in lenient:
        width = _hull(width, derived, lenient[_PAST_CORE_RANGE])

    slack = points.window_error[:, :2] + limits.subpixel
    if _OVERHANG in lenient:
        slack[lenient[_OVERHANG]] += precision.SAMPLE_OVERHANG

    presence, broken = _presence(points, limits)
    kind[points.role == Role.FILLED] = Kind.TRIANGLE
    broken |= np.isnan(width).any(axis=0) & (kind != Kind.TRIANGLE)
    kind[broken & (presence != Presence.DISCARDED)] = Kind.UNDEFINED
    color, color_low, color_high, coordinates = _colors(points)
    return Shapes(
        kind,
        presence,
        points.window[:, :2],
        slack,
        width[0],
        width[1],
        width[2],
        color,
        color_low,
        color_high,
        coordinates,
        # 3.2.1: with samples, anywhere in the pixel, even while GL_MULTISAMPLE is off
        np.full(len(points), 0.5 if surface.samples else 0.0),
        points.lower_left,
        points.writable,
        intersect(points.viewport, points.writable),
    )


def _hull(first: np.ndarray, second: np.ndarray, where: np.ndarray) -> np.ndarray:
    both = np.stack([np.minimum(first[0], second[0]), first[1], np.maximum(first[2], second[2])])
    return np.where(where, both, first)


def _presence(points: Vertices, limits: Limits) -> tuple[np.ndarray, np.ndarray]:
    """Clipping and culling; and the vertices for which the model can say nothing."""
    if limits.api == "gles2":  # ES 2.0 2.13
        by_sides = np.zeros_like(points.by_sides)
    elif limits.version >= (4, 6):  # GL 4.6 13.7
        by_sides = np.minimum(points.by_sides, Presence.EITHER)
    else:  # GL 2.1 2.12, and the same in every version to 4.5 and in ES 1.1
        by_sides = points.by_sides
    presence = np.maximum(points.by_planes, by_sides)
    broken = np.isnan(points.window).any(axis=1)

    corners = np.flatnonzero(points.role != Role.POINT).reshape(-1, 3)
    if len(corners):
        # Clipping makes new vertices, which the model does not follow.
        clipped = (points.by_planes > 0) | ((points.by_sides > 0) & (points.role == Role.CORNER))
        broken[corners] = (broken | clipped)[corners].any(axis=1, keepdims=True)
        presence[corners] = np.where(broken[corners], Presence.EITHER, _culling(points, corners))
    return presence, broken


def _culling(points: Vertices, corners: np.ndarray) -> np.ndarray:
    """GL 2.1 3.5.1. A sliver may face either way, or be dropped."""
    first, second, third = points.window[corners.T, :2]
    along, across = second - first, third - first
    twice_area = along[:, 0] * across[:, 1] - along[:, 1] * across[:, 0]
    face = points.cull_face[corners[:, 0]]
    culled = (face == GL.FRONT_AND_BACK) | (face == np.where(twice_area > 0, GL.FRONT, GL.BACK))
    sliver = np.abs(twice_area) < np.abs(along).sum(axis=1) + np.abs(across).sum(axis=1) + 1
    presence = np.where(culled, Presence.DISCARDED, Presence.DRAWN)
    return np.asarray(np.where(sliver, Presence.EITHER, presence)[:, None])


def shown_as(paint: np.ndarray, coordinate: np.ndarray) -> np.ndarray:
    """The channel value that shows a texture coordinate: a texel of the gradient, or itself."""
    texel = np.clip(np.floor(coordinate * GRADIENT_TEXELS), 0, GRADIENT_TEXELS - 1)
    itself = np.clip(coordinate, 0, 1) * 255
    return np.asarray(np.where(paint == Paint.GRADIENT, 4 * texel + 2, itself))


def _colors(points: Vertices) -> tuple[np.ndarray, ...]:
    """The ideal, least and most colour, and which points show sprite coordinates (3.3.1)."""
    paint = points.paint
    color = low = high = points.color
    is_sprite = points.sprite & (points.role == Role.POINT)
    shows_coordinates = is_sprite & (points.replaced | (paint == Paint.POINT_COORD))
    coordinates = np.where(shows_coordinates, paint, Paint.COLOR)
    if paint.any():
        color = color.copy()
        color[paint == Paint.GRADIENT, 2:] = (0, 255)
        color[paint == Paint.TEXCOORD, 2:] = (255 / 4, 255 / 2)  # r is 0 and q is 1
        low, high = color.copy(), color.copy()
        painted = paint != Paint.COLOR
        error = precision.MEDIUM_PRECISION_ERROR
        for bound, nudge in ((low, -error), (color, 0), (high, error)):
            bound[painted, :2] = shown_as(paint[:, None], points.texcoord + nudge)[painted]
        # gl_PointCoord is undefined off sprites, and the text is silent on a polygon's corners.
        unknown = (paint == Paint.POINT_COORD) | (coordinates > 0)
        unknown |= painted & points.replaced & points.sprite & (points.role == Role.CORNER)
        low[unknown, :2], high[unknown, :2] = 0, 255
    return color, *quantize(low, high), coordinates


def quantize(low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The 8-bit values that a range of colours may be stored as."""
    return (
        np.maximum(np.ceil(low) - precision.COLOR_ERROR, 0).astype(np.uint8),
        np.minimum(np.floor(high) + precision.COLOR_ERROR, 255).astype(np.uint8),
    )


def _fade(shapes: Shapes, factor: np.ndarray) -> Shapes:
    """3.13: the factor multiplies alpha and nothing else."""
    low, high = shapes.color_low.copy(), shapes.color_high.copy()
    low[:, 3], high[:, 3] = quantize(low[:, 3] * factor[0], high[:, 3] * factor[2])
    color = shapes.color.copy()
    color[:, 3] *= factor[1]
    return replace(shapes, color=color, color_low=low, color_high=high)
