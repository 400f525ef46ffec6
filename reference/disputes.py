"""Pictures that only a doubtful reading of the text allows. They warn, with the reason."""

from enum import Enum

import numpy as np

from glpoint.reference import precision, size
from glpoint.reference.draws import Role, Source, Vertices
from glpoint.reference.enums import BlendFactor
from glpoint.reference.limits import Limits
from glpoint.reference.surface import Surface
from glpoint.reference.table import compact, spread
from glpoint.reference.transform import Presence


class Dispute(Enum):
    UNKNOWN_STEP = "it needs a size step coarser than 1/8, and the step cannot be queried"
    FEWER_SPRITE_WIDTHS = "sprites need only have the smooth widths, and theirs cannot be queried"
    OVERHANG = "it needs samples outside their pixel, and their positions cannot be queried"
    OTHER_POSITIONS = (
        "it needs samples elsewhere than glGetMultisamplefv says, but that gives only where "
        "they are shaded"
    )
    CLAMP_UNDER_PROGRAM = "the text does not say whether the user's clamp holds under a program"
    PAST_CORE_RANGE = "the core profile permits more widths, without saying if past its range"
    KEPT_PAST_SIDE = (
        "its centre is outside the view volume, which discards it before OpenGL 4.6, but Khronos "
        "changed that text because drivers keep such points"
    )
    FADE_UNCLAMPED = (
        "it fades by a size below the supported range, as ARB_point_parameters can be read"
    )
    EIGHTHS = "it needs the size kept in eighths, and ES does not say how finely it is kept"
    COARSE_ALPHA = "it needs a coarse alpha, which may have 2 bits where the framebuffer has none"


def is_sampled(points: Vertices, surface: Surface) -> np.ndarray:
    return np.asarray(compact(points.multisample) & (surface.samples > 0))


def disputes(points: Vertices, limits: Limits, surface: Surface) -> dict[Dispute, np.ndarray]:
    """Those that bear on any of the points, and on which."""
    sampled, sprite = is_sampled(points, surface), compact(points.sprite)
    found = {Dispute.OTHER_POSITIONS if surface.positions else Dispute.OVERHANG: sampled}
    if limits.api == "gles2":
        found[Dispute.EIGHTHS] = compact(points.size) % precision.ASSUMED_FINE_STEP > 0
    elif limits.size_step is None:
        found[Dispute.UNKNOWN_STEP] = sprite | compact(points.smooth) | sampled
    sizes = limits.smooth_sizes
    if limits.has("fixed_function") and limits.aliased_sizes.most_max > sizes.most_max:
        found[Dispute.FEWER_SPRITE_WIDTHS] = sprite
    if (by_state := compact(points.source) == Source.STATE_UNDER_PROGRAM).any():
        low, high = compact(points.user_range).T
        in_user_range = (low <= points.size) & (points.size <= high)
        found[Dispute.CLAMP_UNDER_PROGRAM] = by_state & ~in_user_range
        if limits.api == "glcore":
            past_range = (points.size < sizes.most_min) | (points.size > sizes.least_max)
            found[Dispute.PAST_CORE_RANGE] = by_state & past_range
    if limits.has("desktop") and limits.version < (4, 6):
        past_side = (points.by_sides == Presence.DISCARDED) & (points.by_planes < points.by_sides)
        found[Dispute.KEPT_PAST_SIDE] = past_side & (compact(points.role) == Role.POINT)
    if sampled.any() and limits.has("point_parameters"):
        _, derived, most = size.derived(points, limits)
        least = np.where(sprite, size.sprite_sizes(limits).most_min, sizes.most_min)
        found[Dispute.FADE_UNCLAMPED] = sampled & (most < least) & (derived < points.threshold)
    # GL 2.1 2.14.9, ES 1.1 2.12.8 and ES 2.0 2.1.2. GL 3.0 is the last to say so.
    is_old = limits.version < ((3, 1) if limits.has("desktop") else (3, 0))
    if is_old and not surface.format.has_alpha:
        found[Dispute.COARSE_ALPHA] = blends(points) | (compact(points.alpha_function) > 0)
    return {each: spread(rows, len(points)) for each, rows in found.items() if rows.any()}


def blends(points: Vertices) -> np.ndarray:
    source, destination = compact(points.blend).T
    return np.asarray((source != BlendFactor.ONE) | (destination != BlendFactor.ZERO))
