"""Hypothesis strategies for scenes: some state, then draws with single changes between them."""

from functools import partial
from typing import Any

import numpy as np
from hypothesis import strategies as st

from glpoint.conformance.suite.adapt import adapt, as_fixed
from glpoint.conformance.suite.case import Setting
from glpoint.conformance.suite.layout import READ, draw, parameter, positions
from glpoint.conformance.suite.paths import display_list
from glpoint.conformance.suite.sprite import TEXTURED
from glpoint.conformance.suite.state import bounds, point_state, set_through, switches
from glpoint.reference.commands import Command, FramebufferKind, Scene, call
from glpoint.reference.enums import GL, Attrib, Primitive
from glpoint.reference.language import LANGUAGE
from glpoint.reference.limits import Limits
from glpoint.reference.state import Piece
from glpoint.reference.topic import Pieces
from glpoint.reference.topics import point_parameters, sprites

_SIDE, _VERTICES = 64, 4
Step = st.SearchStrategy[list[Command]]

_SIZES = st.one_of(st.integers(1, 24).map(float), st.integers(1, 192).map(lambda n: n / 8))
_ODD_VALUES = st.sampled_from([0.0, -1.0, 0.001, 0.5, 70.0, 300.0])
_VALUES = st.one_of(_SIZES, _SIZES, _SIZES, _ODD_VALUES)


def _one(command: st.SearchStrategy[Command]) -> Step:
    return command.map(lambda made: [made])


def _calls(name: str, *arguments: Any) -> Step:
    """An argument that is a list is a choice."""
    drawn = [
        each
        if isinstance(each, st.SearchStrategy)
        else st.sampled_from(each if isinstance(each, list) else [each])
        for each in arguments
    ]
    return _one(st.builds(call, st.just(name), *drawn))


@st.composite
def _places(pick: st.DrawFn) -> Command:
    """One in each quarter of the picture, on a grid of sixteenths of a pixel; a few stray."""
    rows = []
    for corner in range(_VERTICES):
        spread = pick(st.sampled_from([32, 32, 32, 32, 320]))
        x, y = (
            side * 0.5 + pick(st.integers(-spread, spread)) / (8 * _SIDE)
            for side in (corner % 2 * 2 - 1, corner // 2 * 2 - 1)
        )
        rows.append((x, y, pick(st.sampled_from([-0.5, 0.5, -0.25, 0.0, 0.75, 1.5]))))
    return positions(rows, pick(st.sampled_from(["client", "client", "buffer"])))


def _declared(pieces: Pieces, limits: Limits) -> list[Step]:
    """A step for each piece of state that the context has, and that gives values to try."""
    return [
        st.sampled_from(piece.samples).map(partial(_set, piece, limits))
        for piece in pieces
        if piece.samples and all(map(limits.has, piece.needs))
    ]


def _set(piece: Piece[Any], limits: Limits, value: Any) -> list[Command]:
    assert piece.setter
    return piece.setter(value, limits) or []


def _point_changes(setting: Setting) -> list[Step]:
    """Also through other entry points than the setters', and with values that are refused."""
    has = setting.limits.has
    steps = _declared([*point_parameters.TOPIC.pieces, *sprites.TOPIC.pieces], setting.limits)
    if has("point_size"):
        steps += [_calls("glPointSize", _VALUES)] * 3
    if names := switches(setting):
        steps += [_calls("glEnable", names)]
    if names := list(bounds(setting)):
        steps += [_one(st.builds(parameter, st.sampled_from(names), _VALUES))]
    if len(names) > 1:
        steps += _declared([point_parameters.ATTENUATION], setting.limits)
    if has("integer_parameters") and names:
        entry_points = st.sampled_from(["i", "iv"])
        steps += [_one(st.builds(set_through, entry_points, st.sampled_from(names), _SIZES))]
    return steps


def _other_changes(setting: Setting) -> list[Step]:
    """Those that take more than one command, or that no one piece of state stands for."""
    has = setting.limits.has
    column = st.lists(_SIZES, min_size=_VERTICES, max_size=_VERTICES).map(np.array)
    box = [st.integers(0, 30)] * 2 + [st.integers(8, 50)] * 2
    steps = [
        _calls("glScissor", *box).map(lambda made: [*made, call("glEnable", GL.SCISSOR_TEST)]),
        _calls("glViewport", *box),
        _calls("modelview", st.sampled_from([0.5, 1.25]).map(lambda s: np.diag([1, 1, s, 1.0]))),
    ]
    if names := point_state(setting):
        getters = st.sampled_from(["glGetFloatv", "glGetIntegerv", "glGetBooleanv"])
        steps += [_one(st.builds(call, getters, st.sampled_from(names)))]
    if has("sprite_switch") and has("multitexture"):
        steps += [st.just(TEXTURED), _calls("glTexEnvi", GL.POINT_SPRITE, GL.COORD_REPLACE, [1, 0])]
    if has("shaders"):
        stages = ["vertex"] * 3 + [s for s in ("geometry",) if has("geometry_size")]
        program = _calls("program", stages, "sized", ["color", "point_coord"])
        sizes = _calls("shader_sizes", column)
        steps += [st.tuples(program, sizes).map(lambda both: both[0] + both[1]), sizes]
    if has("size_array"):
        pointer = _calls("glPointSizePointerOES", GL.FIXED, [0, 8], column, ["client", "buffer"])
        steps += [
            pointer.map(lambda made: [*made, call("glEnableClientState", GL.POINT_SIZE_ARRAY_OES)])
        ]
        steps += [_calls("glPointSize", _SIZES).map(lambda made: [as_fixed(made[0])])]
    if has("compatibility"):
        change = st.one_of(_point_changes(setting))
        steps += [change.map(lambda made: [*display_list(1, made), call("glCallList", 1)])]
        push, pop = call("glPushAttrib", Attrib.POINT_BIT), call("glPopAttrib")
        steps += [change.map(lambda made: [push, *made, pop])]
    return steps


@st.composite
def scenes(pick: st.DrawFn, limits: Limits) -> Scene:
    targets: list[tuple[FramebufferKind, int]] = [("default", 0)] * 3
    if limits.has("framebuffers"):
        targets += [("object", count) for count in (0, *limits.object_samples[:1])]
    setting = Setting(limits, *pick(st.sampled_from(targets)))
    choices = _point_changes(setting) * 2 + _other_changes(setting)
    choices += _declared(LANGUAGE.pieces, limits)
    change = st.sampled_from(choices).flatmap(lambda step: step)

    commands = [pick(_places()), *setting.plain_points()]
    if limits.api == "gles2":
        commands += [
            *setting.sized_program(),
            call("shader_sizes", np.full(_VERTICES, pick(_SIZES))),
        ]
    for made in pick(st.lists(change, max_size=4)):
        commands += made
    for vertex in range(pick(st.integers(1, _VERTICES))):
        if vertex:
            commands += pick(change)
        indexed = call(
            "glDrawElements", Primitive.POINTS, GL.UNSIGNED_SHORT, np.array([vertex]), "client"
        )
        commands += [pick(st.sampled_from([draw(vertex)] * 3 + [indexed]))]
    return adapt(setting.scene([*commands, READ], _SIDE), limits)
