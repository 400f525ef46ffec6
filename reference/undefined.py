"""Which results of a scene the specifications leave undefined, and why."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from glpoint.reference import paints, size
from glpoint.reference.draws import Role, Source
from glpoint.reference.model import Expectation, Pictures, quietly
from glpoint.reference.queries import ANYTHING
from glpoint.reference.shapes import Kind, Surface
from glpoint.reference.transform import Presence

_NOT_A_NUMBER = "not a number that the GL must be able to hold"


class Undefined(NamedTuple):
    """Any result passes here. A crash or a hang still fails."""

    command: int  # its place in the scene
    what: str
    reason: str
    vertices: int = 0  # how many it is about

    def __str__(self) -> str:
        return f"{self.what} is undefined: {self.reason}"


def undefined_results(
    expectation: Expectation, pictures: Pictures | None = None
) -> list[Undefined]:
    """In the order of the commands. `pictures` saves making the expectation's own again."""
    found = [
        Undefined(place, "the effect", f"an argument is {_NOT_A_NUMBER}")
        for place, errors in expectation.errors.items()
        if any(error.rule == "errors.not-a-number" for error in errors)
    ]
    found += [
        Undefined(place, "the answer", "an earlier command left that state without a value")
        for place, demands in expectation.answers.items()
        if all(bounds == ANYTHING for answer in demands for bounds in answer.ranges)
    ]
    pictures = pictures or expectation.pictures(Surface(expectation.scene.samples))
    for what, reason, rows in undefined_vertices(pictures):
        places, counts = np.unique(pictures.points.command[rows], return_counts=True)
        for place, count in zip(places.tolist(), counts.tolist(), strict=True):
            subject = "1 vertex" if count == 1 else f"{count:,} vertices"
            found.append(Undefined(place, f"{what} of {subject}", reason, count))
    return sorted(found, key=lambda each: each.command)


def undefined_sentences(expectation: Expectation, pictures: Pictures | None = None) -> list[str]:
    """For the user, who counts commands from 1."""
    found = undefined_results(expectation, pictures)
    return [f"command {each.command + 1}: {each}" for each in found]


@quietly
def undefined_vertices(pictures: Pictures) -> list[tuple[str, str, np.ndarray]]:
    """What is undefined, why, and for which rows of the vertex table."""
    points, shapes, found = pictures.points, pictures.shapes, []
    unexplained = shapes.kind == Kind.UNDEFINED
    if unexplained.any():
        for reason, applies in _reasons(pictures):
            found.append(("the picture", reason, unexplained & applies))
            unexplained = unexplained & ~applies
    is_drawn = (shapes.kind != Kind.UNDEFINED) & (shapes.clipping != Presence.DISCARDED)
    off_sprite = is_drawn & ~paints.is_sprite(points)
    reason = "the program reads gl_PointCoord, which only sprites have"
    found.append(("the colour", reason, off_sprite & paints.reads_point_coord(points)))
    found.append(("the shape", reason, off_sprite & points.discards))
    return [(what, reason, np.flatnonzero(rows)) for what, reason, rows in found if rows.any()]


def _reasons(pictures: Pictures) -> Iterator[tuple[str, np.ndarray]]:
    """The first that applies to a vertex is its reason."""
    points, limits = pictures.points, pictures.limits
    no_place = np.isnan(points.window).any(axis=1)
    yield f"its clip w may be zero or less, or a coordinate is {_NOT_A_NUMBER}", no_place
    yield (
        "its polygon is clipped, and the model does not follow the vertices that this makes",
        pictures.drawn.unplaced & (points.role != Role.POINT),
    )
    by_shader, no_size = points.source == Source.SHADER, ~np.isfinite(points.size)
    yield "the program writes no gl_PointSize, or one that is not finite", by_shader & no_size
    yield "gl_PointSize is zero or less", by_shader & (points.size <= 0)
    yield (
        "its size in the array is zero or less, or not finite",
        (points.source == Source.ARRAY) & (no_size | (points.size <= 0)),
    )
    if limits.api == "gles1":
        yield f"the size is {_NOT_A_NUMBER}, or a draw from the size array has spoilt it", no_size
    yield f"the size is {_NOT_A_NUMBER}", no_size
    parameters = np.column_stack([points.attenuation, points.user_range])
    fixed_function = points.source <= Source.ARRAY
    yield (
        "an earlier command left a point parameter without a value",
        fixed_function & np.isnan(parameters).any(axis=1),
    )
    yield (
        "GL_POINT_SIZE_MIN is above GL_POINT_SIZE_MAX",
        fixed_function & np.isnan(size.user_clamp(np.ones((3, len(points))), points, limits)[1]),
    )
    yield "an earlier command left the fade threshold without a value", np.isnan(points.threshold)
    yield "a + b d + c d^2 may be zero or less, or too large to hold", fixed_function
