"""Every draw call, instances, draws with no array, long draws and transform feedback."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from glpoint.conformance.suite import array, layout
from glpoint.conformance.suite.case import Area, Setting
from glpoint.conformance.suite.interactions import counted
from glpoint.conformance.suite.layout import ORANGE, READ, draw, positions, window
from glpoint.conformance.suite.pipelines import (
    NINE_COLORS,
    NINE_SIZES,
    clear_places,
    every_pipeline,
    shader,
    usual_pipeline,
)
from glpoint.conformance.suite.size_sources import growing
from glpoint.reference.commands import Command, Scene, Storage, call
from glpoint.reference.enums import GL, Primitive
from glpoint.reference.program import SizeSource, Stage

AREA = Area("draws")

_POINTS, _SHORT = Primitive.POINTS, GL.UNSIGNED_SHORT
_STORAGES: tuple[Storage, ...] = ("client", "buffer")
# Each draws some of nine points, and not from the first on, so that an offset that is lost shows.
Form = Callable[[Storage], list[Command]]


def _elements(data_type: GL, indices: list[int], storage: Storage) -> Command:
    return call("glDrawElements", _POINTS, data_type, np.array(indices), storage)


def _multi_arrays(storage: Storage) -> list[Command]:
    return [call("glMultiDrawArrays", _POINTS, np.array([6, 1, 4]), np.array([3, 2, 1]))]


def _multi_elements(storage: Storage) -> list[Command]:
    indices, counts = np.array([8, 2, 4, 7, 1, 5]), np.array([2, 1, 3])
    return [call("glMultiDrawElements", _POINTS, _SHORT, indices, counts, storage)]


def _range(storage: Storage) -> list[Command]:
    return [call("glDrawRangeElements", _POINTS, 2, 7, _SHORT, np.array([7, 2, 4, 5]), storage)]


def _base_vertex(storage: Storage) -> list[Command]:
    return [
        call("glDrawElementsBaseVertex", _POINTS, _SHORT, np.array(indices), base, storage)
        for indices, base in (([4, 0, 2], 4), ([12, 11], -10))
    ]


def _indirect_arrays(storage: Storage) -> list[Command]:
    return [call("glDrawArraysIndirect", _POINTS, 2, 6, 1)]


def _indirect_elements(storage: Storage) -> list[Command]:
    return [call("glDrawElementsIndirect", _POINTS, _SHORT, np.array([6, 0, 2, 3]), 1, 2)]


def _fixed_restart(storage: Storage) -> list[Command]:
    return [
        call("glEnable", GL.PRIMITIVE_RESTART_FIXED_INDEX),
        _elements(GL.UNSIGNED_BYTE, [255, 8, 255, 255, 1], storage),
        _elements(_SHORT, [2, 0xFFFF, 4, 6, 0xFFFF], storage),
    ]


def _restart(storage: Storage) -> list[Command]:
    """The index is a vertex that exists, and is drawn again once restart is off."""
    return [
        call("glPrimitiveRestartIndex", 2),
        call("glEnable", GL.PRIMITIVE_RESTART),
        _elements(_SHORT, [1, 2, 4, 2, 2, 8], storage),
        READ,
        call("glDisable", GL.PRIMITIVE_RESTART),
        _elements(_SHORT, [1, 2], storage),
    ]


_MULTI: dict[str, Form] = {"multi-arrays": _multi_arrays, "multi-elements": _multi_elements}
_NEWER: dict[str, Form] = {
    "range": _range,
    "base-vertex": _base_vertex,
    "indirect-arrays": _indirect_arrays,
    "indirect-elements": _indirect_elements,
    "fixed-restart": _fixed_restart,
}


@AREA.case("call", "draws.any-call", _MULTI, quick="multi-arrays", apis="gles1")
@AREA.case("call", "draws.any-call", _MULTI | _NEWER, quick="range", apis="gl glcore gles2")
@AREA.case("call", "draws.any-call", {"restart": _restart}, apis="gl glcore")
def any_call(setting: Setting, form: Form) -> Iterator[Scene]:
    commands = []
    for storage in _STORAGES:
        commands += [*usual_pipeline(setting).nine_points(storage), *form(storage), READ]
    yield setting.scene(commands)


_WITH_AN_EMPTY_DRAW = np.array([[0, 2, 1], [2, 0, 1], [2, 1, 0]])
_THREE = np.array([6, 1, 4])
_EMPTY_DRAWS = {
    "all": [call("glMultiDrawArrays", _POINTS, _THREE, np.zeros(3, int)), draw(0, 9)],
    "arrays": [call("glMultiDrawArrays", _POINTS, _THREE, each) for each in _WITH_AN_EMPTY_DRAW],
    "elements": [
        call("glMultiDrawElements", _POINTS, _SHORT, _THREE, each, "buffer")
        for each in _WITH_AN_EMPTY_DRAW
    ],
}


@AREA.case("call.empty", "draws.any-call", _EMPTY_DRAWS)
def empty_draws_among_others(setting: Setting, drawings: list[Command]) -> Iterator[Scene]:
    commands = usual_pipeline(setting).nine_points("buffer")
    for drawing in drawings:
        commands += [drawing, READ]
    yield setting.scene(commands)


@AREA.case("call.size-array", "draws.any-call", _MULTI, apis="gles1")
def any_call_with_the_size_array(setting: Setting, form: Form) -> Iterator[Scene]:
    commands = [window(), positions(layout.spots(9)), array.ENABLE, array.pointer(), ORANGE]
    yield setting.scene([*commands, *form("client"), READ])


@AREA.case("call.vertex-id", "draws.any-call", apis="gl glcore gles2")
def vertex_id_in_any_call(setting: Setting) -> Iterator[Scene]:
    for form in (_multi_arrays, _base_vertex, _indirect_arrays):
        yield setting.scene([*growing(setting, "vertex_id"), *form("buffer"), READ])


@AREA.case("call.no-restart", "draws.any-call")
def the_largest_index_is_a_vertex(setting: Setting) -> Iterator[Scene]:
    """Other APIs always restart there, so a GL that is built on one of them may lose it."""
    pipeline = usual_pipeline(setting)
    grid = call("position_grid", 16, 16, 4.1875, 4.25, 8.0, "client")
    commands = [window(), *pipeline.start, pipeline.sized(3, 256), grid, ORANGE]
    yield setting.scene([*commands, _elements(GL.UNSIGNED_BYTE, [0, 255, 254], "client"), READ])


def _in_a_wide_grid(setting: Setting) -> list[Command]:
    """Sets 65,536 points up, of which the last 512 are in the picture."""
    pipeline = shader(setting, size="uniform") if setting.api == "gles2" else None
    pipeline = pipeline or next(every_pipeline(setting))
    grid = call("position_grid", 32, 2048, 2.1875, 2.25 - 4 * (2048 - 16), 4.0, "client")
    return [window(), *pipeline.start, pipeline.sized(2, 0), grid, ORANGE]


@AREA.case("call.no-restart.short", "draws.any-call")
def the_largest_short_is_a_vertex(setting: Setting) -> Iterator[Scene]:
    drawing = _elements(_SHORT, [0xFFFD, 0xFFFF, 0xFEFF], "client")
    yield setting.scene([*_in_a_wide_grid(setting), drawing, READ])


def _restarts_in_each_call(restart: int) -> list[Command]:
    """With the base vertex, 2 becomes 3: an index is compared before that is added."""
    indices = np.array([2, restart, 5, 0])
    return [
        call("glDrawElementsBaseVertex", _POINTS, _SHORT, indices, 1, "buffer"),
        call("glDrawElementsIndirect", _POINTS, _SHORT, indices, 1, 1),
        call("glDrawElementsInstanced", _POINTS, _SHORT, indices, 1, "buffer"),
    ]


_RESTARTS = {
    "chosen": (3, [call("glPrimitiveRestartIndex", 3), call("glEnable", GL.PRIMITIVE_RESTART)]),
    "fixed": (0xFFFF, [call("glEnable", GL.PRIMITIVE_RESTART_FIXED_INDEX)]),
}


@AREA.case("call.restart-in-any", "draws.any-call", _RESTARTS, apis="gl glcore")
@AREA.case("call.restart-in-any", "draws.any-call", {"fixed": _RESTARTS["fixed"]}, apis="gles2")
def restart_in_any_call(setting: Setting, row: tuple[int, list[Command]]) -> Iterator[Scene]:
    restart, switching_on = row
    commands = [*usual_pipeline(setting).nine_points("buffer"), *switching_on]
    for drawing in _restarts_in_each_call(restart):
        yield setting.scene([*commands, drawing, READ])


# Each draws the lowest row of nine points, three times.
_INSTANCED = {
    "arrays": call("glDrawArraysInstanced", _POINTS, 0, 3, 3),
    "elements": call("glDrawElementsInstanced", _POINTS, _SHORT, np.array([2, 0, 1]), 3, "buffer"),
    "indirect": call("glDrawElementsIndirect", _POINTS, _SHORT, np.array([1, 0]), 3, 1),
}
_ROWS = call("instance_offsets", np.array([(0, 0), (0, 42), (0, 84)]), 1)


@AREA.case("instanced", "draws.instanced", _INSTANCED, quick="arrays")
def instances(setting: Setting, drawing: Command) -> Iterator[Scene]:
    """The size goes by the vertex, then by the instance, then by every second instance."""
    commands = [*shader(setting).nine_points("buffer"), _ROWS, drawing, READ]
    commands += [call("shader_sizes", np.array([30.375, 2.375, 16.375]))]
    commands += [positions(clear_places(np.full(3, 2.375)), "buffer")]
    for divisor in (1, 2, 0):
        commands += [call("size_divisor", divisor), drawing, READ]
    yield setting.scene(commands)


@AREA.case("instanced.divisors", "draws.instanced")
def each_array_has_its_own_divisor(setting: Setting) -> Iterator[Scene]:
    """Three instances share the first place, and the fourth has the second."""
    commands = [window(), *shader(setting).start, positions(layout.spots(1)), ORANGE]
    commands += [call("shader_sizes", np.array([9, 25, 16, 3])), call("size_divisor", 1)]
    commands += [call("instance_offsets", np.array([(0, 0), (0, 42), (0, 84), (42, 0)]), 3)]
    yield setting.scene([*commands, call("glDrawArraysInstanced", _POINTS, 0, 1, 4), READ])


@AREA.case("instanced.client-arrays", "draws.instanced", level="exhaustive")
def instances_from_client_memory(setting: Setting) -> Iterator[Scene]:
    """A draw that is not instanced reads the first element, whatever its first vertex."""
    commands = [*shader(setting).nine_points(), call("size_divisor", 1), draw(3, 3), READ, _ROWS]
    yield setting.scene([*commands, call("size_divisor", 0), _INSTANCED["arrays"], READ])


@AREA.case("instanced.many", "draws.instanced")
def one_point_many_times(setting: Setting) -> Iterator[Scene]:
    """As particles are drawn. There are more instances than a byte counts."""
    offsets = np.indices((18, 18)).reshape(2, -1).T * 7
    commands = [window(), *shader(setting).start, positions([(4.1875, 4.25)]), ORANGE]
    commands += [call("shader_sizes", np.resize([1, 2, 3, 4, 5], 324)), call("size_divisor", 1)]
    commands += [call("instance_offsets", offsets, 1)]
    for count in (324, 1, 0):
        commands += [call("glDrawArraysInstanced", _POINTS, 0, 1, count), READ]
    yield setting.scene(commands)


@AREA.case("instanced.state-size", "draws.instanced", apis="gl glcore")
def instances_of_the_state_size(setting: Setting) -> Iterator[Scene]:
    commands = [window(), *setting.sprites(), call("program", "vertex", "unsized", "color")]
    commands += [call("glPointSize", 16.0), positions(layout.spots(3)), ORANGE, _ROWS]
    yield setting.scene([*commands, _INSTANCED["arrays"], READ])


@AREA.case("constant.size", "draws.constant", quick=True)
def size_without_an_array(setting: Setting) -> Iterator[Scene]:
    pipeline = shader(setting)
    commands = pipeline.nine_points()
    for number, size in enumerate(NINE_SIZES.tolist()):
        commands += [call("constant_size", size), draw(number)]
    yield setting.scene([*commands, READ, pipeline.sized(9, 9), draw(0), READ])


@AREA.case(
    "constant.everything",
    "draws.constant",
    apis="glcore gles2",
    both_framebuffers=True,
    twin_level="exhaustive",
)
def no_array_at_all(setting: Setting) -> Iterator[Scene]:
    commands = [window(), *shader(setting).start, ORANGE]
    for size, (x, y) in zip(NINE_SIZES.tolist(), clear_places(NINE_SIZES).tolist(), strict=True):
        commands += [call("constant_position", x, y, 0.0, 1.0), call("constant_size", size), draw()]
    yield setting.scene([*commands, READ])


@AREA.case("constant.position", "draws.constant", apis="glcore gles2")
def position_without_an_array(setting: Setting) -> Iterator[Scene]:
    commands = [window(), *shader(setting).start, call("shader_sizes", np.array([3, 24])), ORANGE]
    commands += [call("constant_position", 64.1875, 64.25, 0.0, 1.0)]
    yield setting.scene([*commands, draw(0), READ, draw(1), READ])


def _grid(setting: Setting, columns: int, rows: int, size: int) -> Scene:
    """One draw of so many points, with a pixel between them."""
    setting.limits.require("arrays")
    pitch = size + 1
    width, height = columns * pitch + 2, rows * pitch + 2
    pipeline = shader(setting, size="uniform") if setting.api == "gles2" else None
    pipeline = pipeline or next(every_pipeline(setting))
    commands = [call("ortho", 0.0, float(width), 0.0, float(height), -1.0, 1.0), *pipeline.start]
    storage = "buffer" if setting.limits.has("buffers") else "client"
    commands += [call("position_grid", columns, rows, 2.1875, 2.125, float(pitch), storage)]
    commands += [pipeline.sized(size, 0), ORANGE, draw(0, columns * rows), READ]
    return replace(setting.scene(commands), width=width, height=height)


@AREA.case("long.4096", "draws.long", quick=True)
def past_a_batch(setting: Setting) -> Iterator[Scene]:
    yield _grid(setting, 65, 64, 1)


@AREA.case("long.65536", "draws.long")
def past_sixteen_bits(setting: Setting) -> Iterator[Scene]:
    yield _grid(setting, 257, 256, 2)


@AREA.case("long.indexed", "draws.long", apis="gl glcore gles2")
def indices_past_sixteen_bits(setting: Setting) -> Iterator[Scene]:
    scene = _grid(setting, 257, 256, 2)
    drawing = _elements(GL.UNSIGNED_INT, [65791, 0, 65535, 65536, 32768, 65540], "client")
    yield replace(scene, commands=(*scene.commands[:-2], drawing, READ))


@AREA.case("long.arrays", "draws.long")
def every_array_goes_on_past_sixteen_bits(setting: Setting) -> Iterator[Scene]:
    """A driver that splits a draw must move each array on. No power of two is a multiple of 3."""
    scene, count = _grid(setting, 257, 256, 2), 257 * 256
    commands = [*scene.commands[:-2], call("colors", np.resize(NINE_COLORS[:3], (count, 4)))]
    sizes = np.resize([1, 2, 2], count)
    if setting.limits.has("shaders"):
        commands += [*shader(setting).start, call("shader_sizes", sizes)]
    elif setting.limits.has("size_array"):
        data_type = GL.FIXED if setting.limits.lite else GL.FLOAT
        commands += [call("glPointSizePointerOES", data_type, 0, sizes, "client"), array.ENABLE]
    yield replace(scene, commands=(*commands, *scene.commands[-2:]))


@AREA.case("long.million", "draws.long", level="exhaustive")
def a_million(setting: Setting) -> Iterator[Scene]:
    yield _grid(setting, 1000, 1000, 1)


def _captured(*drawing: Command) -> list[Command]:
    return [call("begin_capture"), *drawing, call("end_capture")]


def _capturing(
    setting: Setting, stage: Stage = "vertex", size: SizeSource = "sized"
) -> list[Command]:
    return shader(setting, stage, size, "color", "captured").nine_points("buffer")


_DISCARD = call("glEnable", GL.RASTERIZER_DISCARD)


@AREA.case("feedback.sizes", "draws.feedback", quick=True)
def captured_and_drawn(setting: Setting) -> Iterator[Scene]:
    yield setting.scene([*_capturing(setting), *_captured(draw(0, 4), draw(4, 5)), READ])


@AREA.case("feedback.unclamped", "draws.feedback")
def captured_before_the_clamp(setting: Setting) -> Iterator[Scene]:
    """A driver may clamp only when it rasterizes. The scissor hides what it draws."""
    sizes = np.array([0.001, 0.25, setting.largest + 0.5, 1000, setting.largest + 745])
    commands = [*_capturing(setting), call("shader_sizes", sizes), call("glScissor", 0, 0, 0, 0)]
    commands += [call("glEnable", GL.SCISSOR_TEST), *_captured(draw(0, 5)), READ]
    yield setting.scene([*commands, _DISCARD, *_captured(draw(0, 5)), READ])


@AREA.case("feedback.clipped", "draws.feedback")
def captured_before_clipping(setting: Setting) -> Iterator[Scene]:
    pipeline = shader(setting, "vertex", "sized", "color", "captured")
    commands = pipeline.nine_points("buffer", depths=np.resize([0, 3, -3], 9))
    yield setting.scene([*commands, *_captured(draw(0, 9)), READ])


@AREA.case("feedback.state-size", "draws.feedback", apis="gl glcore")
def captured_though_unused(setting: Setting) -> Iterator[Scene]:
    commands = [*_capturing(setting), call("glDisable", GL.PROGRAM_POINT_SIZE)]
    yield setting.scene([*commands, *_captured(draw(0, 9)), READ])


@AREA.case("feedback.instanced", "draws.feedback", level="exhaustive")
def captured_from_instances(setting: Setting) -> Iterator[Scene]:
    commands = [*_capturing(setting), _ROWS]
    yield setting.scene([*commands, *_captured(_INSTANCED["arrays"]), READ])


@AREA.case("feedback", "draws.feedback", {"geometry": "geometry", "tessellation": "tessellation"})
def captured_from_a_later_stage(setting: Setting, stage: Stage) -> Iterator[Scene]:
    commands = _capturing(setting, stage)
    drawing = _captured(draw(0, 9, layout.primitive_after(commands)))
    unclamped = [call("shader_sizes", np.resize([0.25, setting.largest + 745], 9)), _DISCARD]
    yield setting.scene([*commands, *drawing, READ, *unclamped, *drawing, READ])


@AREA.case("discard", "draws.discard", quick=True)
def nothing_is_rasterized(setting: Setting) -> Iterator[Scene]:
    """And points come back, at their size, once it is off."""
    commands = [*usual_pipeline(setting).nine_points(), draw(0, 3), _DISCARD, draw(3, 3)]
    yield setting.scene([*commands, call("glDisable", GL.RASTERIZER_DISCARD), draw(6, 3), READ])


@AREA.case("discard.counted", "draws.discard", level="exhaustive")
def nothing_is_counted(setting: Setting) -> Iterator[Scene]:
    commands = [*usual_pipeline(setting).nine_points(), _DISCARD]
    yield setting.scene([*commands, *counted(draw(0, 9)), READ])
