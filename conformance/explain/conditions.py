"""The conditions under which each point was drawn and each call made, as plain words.

A condition is a dict. Each phrase in it can follow "only with", and a key is left out while
there is nothing to say of it.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from glpoint.conformance.explain.sketch import Sketch
from glpoint.conformance.judge.verdict import Verdict
from glpoint.reference.commands import Command, Scene
from glpoint.reference.draw_log import Draw
from glpoint.reference.draws import Paint, Role, Source
from glpoint.reference.enums import GL, Constant
from glpoint.reference.language import DRAWS, QUERIES
from glpoint.reference.model import Expectation, Pictures
from glpoint.reference.queries import Answer
from glpoint.reference.shapes import Kind
from glpoint.reference.topics import clipping, drawing
from glpoint.reference.transform import Presence
from glpoint.reports.evidence import API_WORDS, CALL
from glpoint.reports.when import HISTORY

Condition = dict[str, str]

_SHAPES = {
    Kind.ALIASED: "aliased points",
    Kind.SPRITE: "sprites",
    Kind.SMOOTH: "smooth points",
    Kind.SAMPLED_SQUARE: "multisampled sprites",
    Kind.SAMPLED_DISC: "multisampled discs",
    Kind.TRIANGLE: "triangles",
    Kind.UNDEFINED: "undefined points",
}
_SOURCES = {
    Source.STATE: "sizes from glPointSize",
    Source.ARRAY: "sizes from the size array",
    Source.STATE_UNDER_PROGRAM: "a vertex shader while glPointSize gives the size",
    Source.SHADER: "sizes from a shader",
}
# Commands that change only numbers, which the points' own conditions tell of
_NUMERIC = {"glPointSize", "glPointSizex", "glPointParameterfv", "glPointParameterxv", "color"}
_NUMERIC |= {"glViewport", "glScissor", "modelview", "ortho", "frustum", "projection"}
_CHANGES = {"glPointSize": "the size", "glPointSizex": "the size", "color": "the colour"}
_CHANGES |= {"shader_sizes": "the size", "glPointSizePointerOES": "the size"}
_CHANGES |= {"program": "the program", "fixed_function": "the program", "glTexEnvi": "replacement"}
_CHANGES |= {"modelview": "the modelview matrix", "read": "the picture"}
_MEMORABLE = {
    "glPopAttrib": "an earlier glPopAttrib",
    "glNewList": "a display list",
    "context": "a second context",
}
_NOT_FINITE, _SET_BY = "an earlier value that is not finite", " set by "
HUGE = 1e30  # stands for a value that is larger, or is no number
_LOOK_BACK = 40  # commands
_LONG_DRAW, _FAR_OUT = 1024, 2048


class Moment(NamedTuple):
    """All that sets one command's conditions apart from another's in the same scene."""

    state: int  # the last command that changed more than a number
    past: frozenset[str]
    changes: frozenset[str] | None  # since the last draw; None if there was none
    name: str


def of_scene(scene: Scene) -> Condition:
    condition = {"api": API_WORDS[scene.api]}
    is_object = scene.framebuffer == "object"
    condition["framebuffer"] = "a framebuffer object" if is_object else "the default framebuffer"
    if scene.samples:
        condition["samples"] = "a multisampled framebuffer"
    if scene.color_format != "rgba8":
        condition["color format"] = f"a colour buffer of {scene.color_format}"
    if scene.depth_stencil != "both":
        lacking = {"depth": "stencil", "stencil": "depth", "none": "depth or stencil"}
        condition["depth and stencil"] = f"no {lacking[scene.depth_stencil]} buffer"
    if scene.width != scene.height:
        condition["frame"] = "a framebuffer that is not square"
    return condition


@cache
def _meaning(name: str, first: Any) -> tuple[str, str]:
    """What a command changes, and what is worth remembering of it."""
    if name.startswith("glPointParameter"):
        return str(first), f"an earlier {name}"
    if name in ("glEnable", "glDisable", "glEnableClientState", "glDisableClientState"):
        return str(first), ""
    return _CHANGES.get(name, ""), _MEMORABLE.get(name, "")


def moments(expectation: Expectation) -> list[Moment]:
    """One for each command, as things stand before it."""
    found, errors = [], expectation.errors
    state, past = -1, frozenset[str]()
    changes: frozenset[str] | None = None
    for index, (name, args) in enumerate(expectation.scene.commands):
        found.append(Moment(state, past, changes, name))
        if name in DRAWS:
            changes = frozenset()
            if name != "glDrawArrays" and name != "glVertex4f":
                state = index
            continue
        if name in QUERIES:
            continue
        first = args[0] if args and isinstance(args[0], Constant) else None
        change, memory = _meaning(name, first)
        if change and changes is not None:
            changes |= {change}
        if name.startswith("glPoint") and not math.isfinite(total := _total(args[-1])):
            past |= {_NOT_FINITE, "an earlier NaN"} if math.isnan(total) else {_NOT_FINITE}
        elif index in errors:
            past |= {"an earlier refused call"}
        elif memory:
            past = _remembering(past, memory, change, name)
        if name not in _NUMERIC or first is GL.POINT_SPRITE_COORD_ORIGIN:
            state = index
    return found


@cache
def _remembering(past: frozenset[str], memory: str, change: str, name: str) -> frozenset[str]:
    """Of a point parameter, also which call set it last."""
    if not name.startswith("glPointParameter"):
        return past | {memory}
    others = frozenset(each for each in past if not each.startswith(f"{change}{_SET_BY}"))
    return others | {memory, f"{change}{_SET_BY}{name}"}


def _total(value: Any) -> float:
    if isinstance(value, tuple):
        return float(sum(value))
    return value if isinstance(value, float) else 0


def _of_past(moment: Moment) -> Condition:
    return {f"{HISTORY} {words}": words for words in sorted(moment.past)}


def of_draw(scene: Scene, draw: Draw, moment: Moment) -> Condition:
    form = drawing.phrases(scene.commands[draw.place])
    state = draw.state.phrases() | clipping.phrases(draw.state)
    condition = of_scene(scene) | state | form | _of_past(moment)
    if moment.changes is None:
        return condition | {f"{HISTORY} first": "the first draw"}
    for change in sorted(moment.changes):
        condition[f"{HISTORY} of {change}"] = f"a change of {change} since the last draw"
    return condition


def of_surroundings(expectation: Expectation, moment: Moment) -> Condition:
    """The part of a call's conditions that it shares with its neighbours."""
    return of_scene(expectation.scene) | _of_past(moment)


def of_call(expectation: Expectation, index: int) -> tuple[Condition, float]:
    """Also the value that it sets, or should answer with."""
    if index < 0:
        return {CALL: "the setting up of a scene"}, 0
    name, args = expectation.scene.commands[index]
    condition = {CALL: name}
    constants = [each for each in args if isinstance(each, Constant)]
    if constants:
        condition["name"] = str(constants[-1 if name in QUERIES else 0])
    if storage := [each for each in args[-1:] if isinstance(each, str) and "buffer" in each]:
        condition["storage"] = f"data in a {storage[0].removeprefix('interleaved_')}"
    if errors := expectation.errors.get(index):
        condition["error"] = f"calls that break {errors[0].rule}"
    if demands := expectation.answers.get(index):
        condition |= _of_setter(expectation.scene.commands[:index], constants[-1:])
        ranges = demands[-1].ranges  # none, where nothing is to be captured
        return condition | _of_answer(demands[-1]), plain(ranges[0][1]) if ranges else 0
    return condition, plain(value_of(Command(name, args)))


def _of_setter(before: tuple[Command, ...], asked: list[Constant]) -> Condition:
    """How the value that a query asks for was last set."""
    is_listed = False
    for name, args in reversed(before[-_LOOK_BACK:]):
        is_listed = name == "glEndList" or (is_listed and name != "glNewList")
        subject = GL.POINT_SIZE if name in ("glPointSize", "glPointSizex") else args and args[0]
        if name not in QUERIES and isinstance(subject, Constant) and subject in asked:
            return {
                "setter": f"values{_SET_BY}{name}" + (" in a display list" if is_listed else "")
            }
    return {}


def _of_answer(answer: Answer) -> Condition:
    return {"answer": "answers that are constants"} if answer.is_enum else {}


def value_of(command: Command) -> float:
    value = command.args[-1] if command.name.startswith("glPoint") else 0
    value = value[0] if isinstance(value, tuple) and value else value
    return value if isinstance(value, float | int) else 0


def plain(value: float) -> float:
    return float(f"{value:.5g}") if abs(value) < HUGE else math.copysign(HUGE, value)


def of_points(sketch: Sketch, is_inside: np.ndarray) -> tuple[list[Condition], np.ndarray]:
    """The distinct conditions, and which of them each point has."""
    keys, phrases, masks = zip(*_traits(sketch, is_inside), strict=True)
    codes = sketch.real.shapes.kind + 8 * sketch.points.source.astype(np.int64)
    codes += (64 << np.arange(len(masks))) @ np.array(masks)
    distinct, places = np.unique(codes, return_inverse=True)
    return [_of_code(code, keys, phrases) for code in distinct.tolist()], places


@cache
def _of_code(code: int, keys: tuple[str, ...], phrases: tuple[str, ...]) -> Condition:
    condition = {"shape": _SHAPES[Kind(code % 8)], "source": _SOURCES[Source(code // 8 % 8)]}
    return condition | {key: phrases[bit] for bit, key in enumerate(keys) if code & 64 << bit}


def facts(verdict: Verdict, command: int) -> set[str]:
    """The phrases that are true of a call, or of any point that it draws."""
    expectation = verdict.expectation
    moment = moments(expectation)[command]
    draws = [draw for draw in expectation.draws if draw.place == command]
    found = [of_draw(expectation.scene, draw, moment) for draw in draws]
    if draws and verdict.inspection:
        sketch = Sketch(verdict.inspection.pictures)
        distinct, places = of_points(sketch, np.zeros(1, bool))
        found += [distinct[place] for place in np.unique(places[sketch.points.command == command])]
    else:
        found += [of_surroundings(expectation, moment), of_call(expectation, command)[0]]
    return {words for each in found for words in each.values()}


def of_one_of_many(pictures: Pictures, row: int) -> Condition:
    """For a scene so large that its points are not looked at one by one."""
    shape, source = Kind(pictures.shapes.kind[row]), Source(pictures.points.source[row])
    return {"shape": _SHAPES[shape], "source": _SOURCES[source], "count": "a great many points"}


def _traits(sketch: Sketch, is_inside: np.ndarray) -> Iterator[tuple[str, str, Any]]:
    points, shapes = sketch.points, sketch.real.shapes
    is_odd = np.rint(sketch.width) % 2 == 1
    yield "parity", "odd widths", is_odd & sketch.is_aliased
    yield "parity", "even widths", ~is_odd & sketch.is_aliased
    yield "thin", "widths of 1", sketch.width <= 1
    yield "fraction", "fractional sizes", sketch.size % 1 > 0
    yield "range", "sizes above the maximum", sketch.derived > sketch.maximum
    yield "range", "sizes below 1", sketch.derived < 1
    yield "role", "the corners of polygons", points.role == Role.CORNER
    shows_level = (points.paint == Paint.MIPMAP) & points.replaced
    yield "paint", "a mipmap level on show", shows_level
    yield "paint", "sprite coordinates on show", (shapes.coordinates > 0) & ~shows_level
    yield "instance", "instances after the first", points.instance > 0
    yield "alpha", "translucent colours", points.color[:, 3] < 255
    yield "clip w", "a clip w other than 1", points.clip[:, 3] != 1
    yield "planes", "points past a near, far or user plane", points.by_planes == Presence.DISCARDED
    if (points.attenuation != (1, 0, 0)).any():
        by_distance = points.attenuation[:, 1:].any(axis=1)
        yield "attenuated", "attenuation", by_distance | (points.attenuation[:, 0] != 1)
        yield "by distance", "attenuation by distance", by_distance
        yield "axis", "points off the eye's axis", by_distance & points.eye[:, :2].any(axis=1)
    yield "minimum", "GL_POINT_SIZE_MIN above 0", points.user_range[:, 0] > 0
    yield "maximum", "GL_POINT_SIZE_MAX set", points.user_range[:, 1] < np.inf
    low, high = points.user_range.T
    is_bounded = (points.source <= Source.ARRAY) & (
        (sketch.derived == low) | (sketch.derived == high)
    )
    yield "bounded", "sizes that GL_POINT_SIZE_MIN or GL_POINT_SIZE_MAX decides", is_bounded
    yield "tested", "a depth or stencil test", points.is_tested
    yield "fade", "sizes below the fade threshold", np.maximum(sketch.size, 1) < points.threshold
    yield (
        "first threshold",
        "sizes below 1 or the fade threshold",
        sketch.derived < points.threshold,
    )
    if not is_inside.all():
        half, centre, box = sketch.width[:, None] / 2, shapes.centre, shapes.defined
        is_cut = ((centre - half < box[:, :2]) | (centre + half > box[:, 2:])).any(axis=1)
        yield "cut", "points cut by an edge", is_cut
        yield "sides", "centres outside the viewport", points.by_sides == Presence.DISCARDED
    yield "place", f"x from {_FAR_OUT} up", shapes.centre[:, 0] >= _FAR_OUT
    if len(points) > 1:
        is_first = np.diff(points.command, prepend=-1) != 0
        first = np.maximum.accumulate(np.where(is_first, np.arange(len(points)), 0))
        place, before = np.arange(len(points)) - first, points.size[np.maximum(first - 1, 0)]
        yield f"{HISTORY} in the draw", "vertices after a draw's first", place > 0
        yield (
            "mixed",
            "a size other than that of the draw's first",
            points.size != points.size[first],
        )
        yield "long", f"vertices after a draw's first {_LONG_DRAW}", place >= _LONG_DRAW
        yield (
            f"{HISTORY} size",
            "a larger size than the last draw's",
            (points.size > before) & (first > 0),
        )
        yield (
            f"{HISTORY} size",
            "a smaller size than the last draw's",
            (points.size < before) & (first > 0),
        )
