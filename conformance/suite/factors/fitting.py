"""Fits a row to a context, so that what the context lacks costs only the pairs that need it."""

from functools import lru_cache
from typing import NamedTuple

from glpoint.conformance.suite.adapt import adapt
from glpoint.conformance.suite.factors.drawing import scene_of
from glpoint.conformance.suite.factors.space import Pattern, Row, sketch_of, space_of
from glpoint.reference.commands import Scene
from glpoint.reference.limits import Limits, Unsupported
from glpoint.reference.model import Expectation


class Fitted(NamedTuple):
    row: Row
    scene: Scene


def drawn(row: Row, limits: Limits) -> Fitted | None:
    """None if the context lacks something that the row needs."""
    try:
        scene = scene_of(sketch_of(row), limits)
        Expectation(adapt(scene, limits), limits)
    except Unsupported:
        return None
    return Fitted(row, scene)


def _in_either_framebuffer(row: Row | None, limits: Limits) -> Fitted | None:
    if row is None:
        return None
    return drawn(row, limits) or drawn(row ^ {"window", "fbo"}, limits)


@lru_cache(maxsize=64)
def lacking(limits: Limits) -> tuple[Pattern, ...]:
    """The values that the context cannot draw even in their plainest row."""
    space = space_of(limits.api)
    return tuple(
        (frozenset({name}),)
        for name in space.names
        if name not in space.defaults and not _in_either_framebuffer(space.complete([name]), limits)
    )


def fit(row: Row, limits: Limits) -> Fitted:
    """Raises Unsupported if the context cannot draw even the plainest row."""
    space = space_of(limits.api)
    if whole := _in_either_framebuffer(row, limits):
        return whole
    avoiding = lacking(limits)
    if most := _in_either_framebuffer(space.fitted(row, avoiding), limits):
        return most

    # The context has each value that is left, but not all of them together.
    fitted, kept = _in_either_framebuffer(space.defaults, limits), list[str]()
    if fitted is None:
        raise Unsupported("the driver offers no framebuffer for the plainest row")
    for name in space.named(row):
        if more := _in_either_framebuffer(space.complete([*kept, name], avoiding), limits):
            fitted = more
            kept.append(name)
    return fitted
