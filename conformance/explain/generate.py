"""Hypothesis strategies for scenes: some state, then draws with single changes between them."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any, get_args

import numpy as np
from hypothesis import strategies as st

from glpoint.conformance.suite.adapt import adapt, as_fixed
from glpoint.conformance.suite.case import Setting
from glpoint.conformance.suite.layout import READ, parameter, positions
from glpoint.conformance.suite.paths import display_list
from glpoint.conformance.suite.sprite import TEXTURED
from glpoint.conformance.suite.state import bounds, point_state, set_through, switches
from glpoint.reference.commands import Command, Scene, call
from glpoint.reference.enums import GL, Attrib, Primitive
from glpoint.reference.language import LANGUAGE
from glpoint.reference.limits import Limits
from glpoint.reference.program import Option, Program, Shows, SizeSource, Stage
from glpoint.reference.state import Piece
from glpoint.reference.topic import Pieces
from glpoint.reference.topics import point_parameters, sprites
from glpoint.reference.topics.fragment_operations import BLEND_FACTORS
from glpoint.reference.topics.programs import needs_of

_SIDE, _VERTICES = 64, 4
Step = st.SearchStrategy[list[Command]]

_SIZES = st.one_of(st.integers(1, 24).map(float), st.integers(1, 192).map(lambda n: n / 8))
_ODD_VALUES = st.sampled_from([0.0, -1.0, 0.001, 0.5, 70.0, 300.0])
_VALUES = st.one_of(_SIZES, _SIZES, _SIZES, _ODD_VALUES)
_COLUMNS = st.lists(_SIZES, min_size=_VERTICES, max_size=_VERTICES).map(np.array)
_SHORT = GL.UNSIGNED_SHORT
# From a primitive and its vertices, which follow one another, to each call's other arguments
_DRAW_CALLS: dict[str, Callable[[np.ndarray], tuple[Any, ...]]] = {
    "glDrawArrays": lambda chosen: (int(chosen[0]), len(chosen)),
    "glDrawElements": lambda chosen: (_SHORT, chosen, "client"),
    "glDrawArraysInstanced": lambda chosen: (int(chosen[0]), len(chosen), 2),
    "glDrawElementsInstanced": lambda chosen: (_SHORT, chosen, 2, "buffer"),
    "glMultiDrawArrays": lambda chosen: (chosen[[0, 0]], np.array([0, len(chosen)])),
    "glMultiDrawElements": lambda chosen: (_SHORT, chosen, np.array([len(chosen)]), "buffer"),
    "glDrawRangeElements": lambda chosen: (0, int(chosen[-1]), _SHORT, chosen, "client"),
    "glDrawElementsBaseVertex": lambda chosen: (_SHORT, chosen + 5, -5, "buffer"),
    "glDrawArraysIndirect": lambda chosen: (int(chosen[0]), len(chosen), 1),
    "glDrawElementsIndirect": lambda chosen: (_SHORT, chosen + 1, 1, -1),
}


def _calls(name: str, *arguments: Any) -> Step:
    """An argument that is a list is a choice."""
    drawn = [
        each
        if isinstance(each, st.SearchStrategy)
        else st.sampled_from(each if isinstance(each, list) else [each])
        for each in arguments
    ]
    return st.builds(call, st.just(name), *drawn).map(lambda made: [made])


def _then(step: Step, *commands: Command) -> Step:
    return step.map(lambda made: [*made, *commands])


def _any_of(steps: list[Step]) -> Step:
    return st.sampled_from(steps).flatmap(lambda step: step)


def _has_command(limits: Limits, name: str) -> bool:
    return all(map(limits.has, LANGUAGE.commands[name].needs))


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
        steps += [_calls("glPointSize", _VALUES)] * 4
    if names := switches(setting):
        steps += [_calls("glEnable", names)]
    if names := list(bounds(setting)):
        steps += [st.builds(parameter, st.sampled_from(names), _VALUES).map(lambda made: [made])]
    if len(names) > 1:
        steps += _declared([point_parameters.ATTENUATION], setting.limits)
    if has("integer_parameters") and names:
        entry_points = st.sampled_from(["i", "iv"])
        setter = st.builds(set_through, entry_points, st.sampled_from(names), _SIZES)
        steps += [setter.map(lambda made: [made])]
    if has("shaders"):
        steps += [_calls("shader_sizes", _COLUMNS)]
    return steps


def _other_changes(setting: Setting) -> list[Step]:
    """Those that take more than one command, or that no one piece of state stands for."""
    limits, has = setting.limits, setting.limits.has
    box = [st.integers(0, 30)] * 2 + [st.integers(8, 50)] * 2
    by_command = {
        "glScissor": _then(_calls("glScissor", *box), call("glEnable", GL.SCISSOR_TEST)),
        "glViewport": _calls("glViewport", *box),
        "modelview": _calls("modelview", [np.diag([1, 1, z, 1.0]) for z in (0.5, 1.25)]),
        "glBlendFunc": _then(_declared([BLEND_FACTORS], limits)[0], call("glEnable", GL.BLEND)),
        "colors": _calls("colors", [np.random.default_rng(1).integers(0, 256, (_VERTICES, 4))]),
        "mipmaps": _calls("mipmaps"),
        "texture_matrix": _calls("texture_matrix", [0.5, -1.0], 1.5, [0.0, 0.25], 0.125),
        "lighting": _then(_calls("lighting"), call("glEnable", GL.LIGHTING)),
        "fog": _then(_calls("fog"), call("glEnable", GL.FOG)),
        "constant_position": _calls("constant_position", [0.25, -0.125], 0.0625, 0.0, [1.0, 2.0]),
        "constant_size": _calls("constant_size", _SIZES),
        "shader_size": _calls("shader_size", _VALUES, [0.0, 1.25]),
        "instance_offsets": _calls("instance_offsets", [np.array([[0, 0], [0.5, 0.25]])], [1, 2]),
        "size_divisor": _calls("size_divisor", [0, 1, 2]),
        "edge_flags": _calls("edge_flags", [np.array([1, 0, 1, 1])]),
    }
    steps = [step for name, step in by_command.items() if _has_command(limits, name)]
    if names := point_state(setting):
        steps += [_calls(getter, names) for getter in ("glGetFloatv", "glGetIntegerv")]
        steps += [_calls("glGetBooleanv", names)]
    if has("sprite_switch") and has("multitexture"):
        steps += [st.just(TEXTURED), _calls("glTexEnvi", GL.POINT_SPRITE, GL.COORD_REPLACE, [1, 0])]
    if has("size_array"):
        pointer = _calls("glPointSizePointerOES", GL.FIXED, [0, 8], _COLUMNS, ["client", "buffer"])
        steps += [_then(pointer, call("glEnableClientState", GL.POINT_SIZE_ARRAY_OES))]
        steps += [_calls("glPointSize", _SIZES).map(lambda made: [as_fixed(made[0])])]
    if has("compatibility"):
        change = st.one_of(_declared(point_parameters.TOPIC.pieces, limits))
        steps += [change.map(lambda made: [*display_list(1, made), call("glCallList", 1)])]
        push, pop = call("glPushAttrib", Attrib.POINT_BIT), call("glPopAttrib")
        steps += [change.map(lambda made: [push, *made, pop])]
    return steps


@st.composite
def _programs(pick: st.DrawFn, limits: Limits) -> Program:
    """From the plainest, by changes that leave a program that the context can run."""
    program = Program("vertex", "sized", "color")
    changes: list[dict[str, Any]] = [
        {field: pick(st.sampled_from(get_args(kind)))}
        for field, kind in (("size", SizeSource), ("stage", Stage), ("shows", Shows))
    ]
    changes += [{"options": pick(st.frozensets(st.sampled_from(get_args(Option)), max_size=2))}]
    for change in changes:
        changed = replace(program, **change)
        if not changed.contradiction and all(map(limits.has, needs_of(changed))):
            program = changed
    return program


@st.composite
def _draws(pick: st.DrawFn, limits: Limits, program: Program | None, vertex: int) -> list[Command]:
    primitive = program.primitive if program else None
    if primitive is None:
        primitive = pick(st.sampled_from([Primitive.POINTS] * 7 + [Primitive.TRIANGLES]))
    chosen = np.arange(3) + vertex % 2 if primitive == Primitive.TRIANGLES else np.array([vertex])
    if program and "captured" in program.options:
        drawn = call("glDrawArrays", primitive, int(chosen[0]), len(chosen))
        return [call("begin_capture"), drawn, call("end_capture")]
    others = [name for name in _DRAW_CALLS if _has_command(limits, name)]
    name = pick(st.sampled_from(["glDrawArrays"] * (len(others) + 1) + others))
    return [call(name, primitive, *_DRAW_CALLS[name](chosen))]


@st.composite
def _settings(pick: st.DrawFn, limits: Limits) -> Setting:
    """Mostly the usual framebuffer."""
    choices = [Setting(limits, "default", 0, *limits.best_format("default"))] * 4
    if formats := limits.formats("object"):
        counts = (0, *limits.object_samples[:1])
        choices += [Setting(limits, "object", count, *formats[0]) for count in counts]
        choices += [Setting(limits, "object", 0, *pick(st.sampled_from(formats)))]
    return pick(st.sampled_from(choices))


@cache
def _changes(limits: Limits) -> Step:
    """Half of them are changes of point state."""
    setting = Setting(limits)
    of_points, others = _point_changes(setting), _other_changes(setting)
    groups = [of_points, of_points, others, _declared(LANGUAGE.pieces, limits)]
    return _any_of([_any_of(group) for group in groups])


@st.composite
def scenes(pick: st.DrawFn, limits: Limits) -> Scene:
    """Some are beyond the model, which says so with a SceneError."""
    setting, change = pick(_settings(limits)), _changes(limits)
    commands, program = [pick(_places())], None
    if limits.has("shaders") and (not limits.has("fixed_function") or pick(st.booleans())):
        program = pick(_programs(limits))
        commands += [call("program", *program.words), call("shader_sizes", pick(_COLUMNS))]
        if program.shows == "texture":
            commands += [call("gradient")]
        if program.reads_point_coord:
            commands += setting.sprites()
        if program.writes_size and limits.has("program_size_switch"):
            commands += [call("glEnable", GL.PROGRAM_POINT_SIZE)]
    for made in pick(st.lists(change, max_size=4)):
        commands += made
    for vertex in range(pick(st.integers(1, _VERTICES))):
        if vertex:
            commands += pick(change)
        commands += pick(_draws(limits, program, vertex))
    return adapt(setting.scene([*commands, READ], _SIDE), limits)
