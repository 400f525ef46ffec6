"""The implementation's limits: each must be sound, and the same as when it was first asked."""

import math
from collections.abc import Sequence

from glpoint.reference.enums import GL
from glpoint.reference.limits import LARGEST_CREDIBLE_SIZE, LEAST_SUBPIXEL_BITS, Limits, Range
from glpoint.reference.queries import Answer, numbers
from glpoint.reference.state import State
from glpoint.reference.topic import Query, Topic

TOPIC = Topic()


def _demands(limits: Limits, advertised: Sequence[float] | None, *sound: Range) -> list[Answer]:
    if advertised is None:
        return [Answer("state.limits", sound)]
    return [Answer("state.limits", sound), numbers(limits, *advertised)]


def _smooth_range(state: State) -> list[Answer]:
    limits = state.start.limits
    return _demands(limits, limits.smooth_range, (0, 1), (1, LARGEST_CREDIBLE_SIZE))


def _aliased_range(state: State) -> list[Answer]:
    limits = state.start.limits
    least_max = math.ceil(limits.smooth_sizes.least_max - 0.5)
    return _demands(limits, limits.aliased_range, (0, 1), (least_max, LARGEST_CREDIBLE_SIZE))


def _granularity(state: State) -> list[Answer]:
    limits = state.start.limits
    advertised = None if limits.granularity is None else [limits.granularity]
    sizes = limits.smooth_sizes
    meaningless = sizes.least_min == sizes.most_max or math.isinf(sizes.most_max)
    return _demands(
        limits, advertised, (0, LARGEST_CREDIBLE_SIZE if meaningless else sizes.most_max)
    )


def _subpixel_bits(state: State) -> list[Answer]:
    limits = state.start.limits
    return _demands(limits, [limits.subpixel_bits], (LEAST_SUBPIXEL_BITS, 64))


TOPIC.queries[GL.SMOOTH_POINT_SIZE_RANGE] = Query(["point_size"], _smooth_range)
TOPIC.queries[GL.ALIASED_POINT_SIZE_RANGE] = Query(["aliased_range"], _aliased_range)
TOPIC.queries[GL.SMOOTH_POINT_SIZE_GRANULARITY] = Query(["desktop"], _granularity)
TOPIC.queries[GL.SUBPIXEL_BITS] = Query([], _subpixel_bits)
