"""Cuts a failing scene down, checking on the driver at each step that it still fails."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from glpoint.conformance.explain.effects import at_fault
from glpoint.conformance.harness.observation import Device
from glpoint.conformance.harness.process import WorkerLost
from glpoint.conformance.judge.misses import Miss, Symptom
from glpoint.conformance.judge.verdict import Verdict, run_scene
from glpoint.conformance.scene_file import with_final_read
from glpoint.reference import square
from glpoint.reference.commands import Command, Scene, SceneError, call
from glpoint.reference.enums import GL, Primitive
from glpoint.reference.language import DRAWS, QUERIES
from glpoint.reference.limits import Unsupported
from glpoint.reference.shapes import Kind
from glpoint.reference.table import areas, intersect

# Which argument of a command has a value for each vertex
_ARRAYS = {"positions": 0, "colors": 0, "shader_sizes": 0, "glPointSizePointerOES": 2}
_LAST_ONE_WINS = {
    *_ARRAYS,
    *("glPointSize", "glPointSizex", "color", "glViewport", "glScissor", "modelview"),
    *("ortho", "frustum", "projection", "program", "glBlendFunc", "glAlphaFunc", "glClipControl"),
    *("shader_size", "size_divisor", "instance_offsets", "cull_plane", "glDepthFunc", "stencil"),
}
_BASES = {"glDrawElementsBaseVertex": 3, "glDrawElementsIndirect": 4}  # the base vertex
_MOST_WRITTEN_OUT = 1024  # vertices of a grid
_WHOLE_DRAWS = DRAWS - {"glVertex4f", "glCallList"}
# Widths at which a pixel's error, and a shape that is not round, are plain to see
_PLAIN_SQUARE, _PLAIN_DISC = 5, 14
_PLAIN_FRAMEBUFFER = (
    ("samples", 0),
    ("framebuffer", "default"),
    ("color_format", "rgba8"),
    ("depth_stencil", "both"),
)

Found = tuple[Verdict, Miss]


def plainest_miss(verdict: Verdict, misses: list[Miss]) -> Miss:
    """One that stands clear of the others, and is as wrong as can be for its size."""
    inspection = verdict.inspection
    if inspection is None or len(misses) == 1 or any(miss.row < 0 for miss in misses):
        return misses[0]
    rows = np.array([miss.row for miss in misses])
    shapes, boxes = inspection.pictures.shapes.take(rows), inspection.lit_boxes[rows]
    with np.errstate(all="ignore"):
        widths = np.nan_to_num(shapes.width)
        errors = np.abs(boxes - square.ideal_boxes(shapes)).sum(axis=1)
    shared = Counter((miss.frame, miss.box) for miss in misses)
    is_merged = np.array([shared[miss.frame, miss.box] > 1 for miss in misses]) & (areas(boxes) > 0)
    plain = np.where(shapes.kind <= Kind.SPRITE, _PLAIN_SQUARE, _PLAIN_DISC)
    awkwardness = np.abs(np.log2(np.maximum(widths, 0.5) / plain)) - np.minimum(errors, 4) / 4
    return misses[int(np.lexsort((awkwardness, is_merged))[0])]


def plainest_failure(verdict: Verdict, misses: list[Miss]) -> Miss:
    """Of misses with several symptoms. A wrong call, and then a single point, says the most."""
    symptom = min(miss.symptom for miss in misses)
    return plainest_miss(verdict, [miss for miss in misses if miss.symptom is symptom])


def laid_at_a_point(verdict: Verdict, miss: Miss) -> Miss:
    """The judge names what is due at a wrong pixel, which may be only the points' backdrop."""
    inspection = verdict.inspection
    if miss.symptom is not Symptom.PIXELS or not inspection:
        return miss
    points, kind = inspection.pictures.points, inspection.pictures.shapes.kind
    rows = np.flatnonzero(at_fault(inspection) & (points.frame == miss.frame))
    rows = rows[kind[rows] != Kind.TRIANGLE]
    if miss.row in rows or not len(rows):
        return miss
    return replace(miss, row=int(rows[0]), command=int(points.command[rows[0]]))


def try_scene(device: Device, scene: Scene, rule: str | None, fresh: bool) -> Verdict | None:
    """None for a scene that cannot run, or that brings the driver down."""
    try:
        return run_scene(device, scene, rule, fresh)
    except (SceneError, Unsupported, WorkerLost):
        return None


def fails_alike(
    device: Device, scene: Scene, miss: Miss, rule: str | None, fresh: bool = True
) -> Found | None:
    if not (verdict := try_scene(device, scene, rule, fresh)):
        return None
    alike = [each for each in verdict.misses if each.symptom is miss.symptom]
    if miss.symptom in (Symptom.ERROR, Symptom.VALUE):
        alike = [each for each in alike if each.where == miss.where]
    alike = [each for each in alike if _is_same(each, miss)] or alike
    return (verdict, plainest_miss(verdict, alike)) if alike else None


def _is_same(first: Miss, second: Miss) -> bool:
    return (first.where, first.box, first.actual) == (second.where, second.box, second.actual)


def isolate(
    device: Device, verdict: Verdict, miss: Miss, rule: str | None, fresh: bool = True
) -> Found:
    """Tries a few likely cuts; cheap enough for every failure of a run."""
    # A point that misses in another way may be showing another fault.
    is_exact = miss.frame >= 0 and miss.symptom not in (Symptom.PIXELS, Symptom.STRAY)
    for commands in _likely_cuts(verdict, miss):
        scene = replace(verdict.expectation.scene, commands=with_final_read(commands))
        found = fails_alike(device, scene, miss, rule, fresh)
        if found and (not is_exact or found[1].box == miss.box or _is_crowded(verdict, miss)):
            return found
    return verdict, miss


def _is_crowded(verdict: Verdict, miss: Miss) -> bool:
    """Whether what it lit reaches another point, so that alone it will look different."""
    assert verdict.inspection
    pictures = verdict.inspection.pictures
    reach = pictures.reach[pictures.points.frame == miss.frame]
    return int(np.count_nonzero(areas(intersect(reach, np.array(miss.box))))) > 1


def _likely_cuts(verdict: Verdict, miss: Miss) -> Iterator[list[Command]]:
    if miss.command < 0:
        return
    commands = verdict.expectation.scene.commands
    *before, culprit = commands[: miss.command + 1]
    before = [command for command in before if command.name not in QUERIES]
    state = _state_only(before)
    if miss.frame < 0:
        yield [*state, culprit]
        yield [*before, culprit]
        return
    yield from _one_primitive(verdict, miss, state, culprit)
    if culprit.name in _WHOLE_DRAWS:
        yield [*state, culprit]
        # Stale state needs the draw before.
        if draws := [place for place, each in enumerate(before) if each.name in _WHOLE_DRAWS]:
            yield [*_state_only(before[: draws[-1]]), *before[draws[-1] :], culprit]
    picture = commands[: verdict.expectation.reads[miss.frame]]
    yield [command for command in picture if command.name not in QUERIES]


def _one_primitive(
    verdict: Verdict, miss: Miss, state: list[Command], culprit: Command
) -> Iterator[list[Command]]:
    """By the plainest call, and then by the culprit's own."""
    assert verdict.inspection
    points = verdict.inspection.pictures.points
    draw = next((each for each in verdict.expectation.draws if each.place == miss.command), None)
    if draw is None or culprit.name not in _WHOLE_DRAWS:
        return
    count = 3 if draw.primitive == Primitive.TRIANGLES else 1
    first = int(np.searchsorted(points.command, miss.command))
    start = miss.row - (miss.row - first) % count
    elements = points.element[start : start + count]
    state = [_as_positions(command) for command in state]
    if all(len(args[_ARRAYS[name]]) > elements.max() for name, args in state if name in _ARRAYS):
        state = [_with_vertices(command, elements) for command in state]
        yield [*state, call("glDrawArrays", draw.primitive, 0, count)]
        if culprit.name == "glDrawElements":
            primitive, data_type, _, storage = culprit.args
            yield [*state, call(culprit.name, primitive, data_type, np.arange(count), storage)]


def _state_only(commands: list[Command]) -> list[Command]:
    """Without the draws, and without the settings that later ones replace."""
    kept: dict[Any, Command] = {}
    for index, command in enumerate(commands):
        name, args = command
        key: Any = index
        if name == "read":
            kept.pop(("switch", GL.SCISSOR_TEST), None)
        if name in DRAWS or name in ("read", "glBegin", "glEnd"):
            continue
        if name in ("glEnable", "glDisable") and args[0] != GL.TEXTURE_2D:
            key = ("switch", args[0])
        elif name.startswith("glPointParameter"):
            key = ("parameter", args[0])
        elif name in _LAST_ONE_WINS:
            key = name
        kept.pop(key, None)
        kept[key] = command
    return list(kept.values())


def _as_positions(command: Command) -> Command:
    """A grid, written out so that single vertices can be taken from it."""
    if command.name != "position_grid":
        return command
    columns, rows, x, y, pitch, storage = command.args
    row, column = np.divmod(np.arange(columns * rows), columns)
    vertices = x + column * pitch, y + row * pitch, np.zeros(len(row)), np.ones(len(row))
    return call("positions", np.column_stack(vertices).astype(np.float32), storage)


def _with_vertices(command: Command, elements: np.ndarray) -> Command:
    if command.name not in _ARRAYS:
        return command
    args, place = list(command.args), _ARRAYS[command.name]
    values = np.asarray(args[place])
    args[place] = (
        values[elements[elements < len(values)]] if len(values) > elements.min() else values
    )
    return Command(command.name, tuple(args))


def shrink(scene: Scene, still_fails: Callable[[Scene], bool]) -> Scene:
    """Until no one command can go, and no draw or number can be made simpler."""
    while True:
        commands = list(scene.commands)
        for length in _halvings(len(commands)):
            for start in reversed(range(0, len(commands), length if length > 3 else 1)):
                shorter = commands[:start] + commands[start + length :]
                if len(shorter) < len(commands) and still_fails(
                    replace(scene, commands=tuple(shorter))
                ):
                    commands = shorter
        trimmed = replace(scene, commands=tuple(commands))
        simpler = next(filter(still_fails, _simplifications(trimmed)), None)
        if simpler is None and len(commands) == len(scene.commands):
            return trimmed
        while simpler is not None:
            trimmed = simpler
            simpler = next(filter(still_fails, _simplifications(trimmed)), None)
        scene = trimmed


def _halvings(count: int) -> list[int]:
    """Threes and twos too, since glBegin and glEnd or a push and a pop can only go together."""
    return [1 << power for power in range(count.bit_length() - 2, 1, -1)] + [1, 3, 2]


def plainer_framebuffers(scene: Scene) -> Iterator[dict[str, Any]]:
    """Each as a change to one of the scene's fields."""
    return ({name: plain} for name, plain in _PLAIN_FRAMEBUFFER if getattr(scene, name) != plain)


def _simplifications(scene: Scene) -> Iterator[Scene]:
    commands = list(scene.commands)
    yield from (replace(scene, **change) for change in plainer_framebuffers(scene))
    for index, command in enumerate(commands):
        for simpler in simpler_commands(command):
            yield replace(scene, commands=(*commands[:index], simpler, *commands[index + 1 :]))
    draws = [args for name, args in commands if name == "glDrawArrays"]
    lengths = [len(args[_ARRAYS[name]]) for name, args in commands if name in _ARRAYS]
    used = np.unique([n for _, first, count in draws for n in range(first, first + count)])
    if 0 < len(used) < max(lengths, default=0):
        renumbered = [
            call(each.name, each.args[0], int(np.searchsorted(used, each.args[1])), each.args[2])
            if each.name == "glDrawArrays"
            else _with_vertices(each, used)
            for each in commands
        ]
        yield replace(scene, commands=tuple(renumbered))


def _plainer_draws(name: str, args: tuple[Any, ...]) -> Iterator[Command]:
    """Fewer vertices, fewer instances, or a plainer call."""
    primitive = args[0]
    if "Elements" in name:
        place = 4 if "Range" in name else 2
        indices, base = np.asarray(args[place]), args[_BASES[name]] if name in _BASES else 0
        for index in indices[:4].tolist():
            yield call("glDrawArrays", primitive, index + base, 1)
        if name != "glDrawElements":
            yield call("glDrawElements", primitive, args[place - 1], indices + base, "client")
        if len(indices) > 1 and "Multi" not in name:
            for half in np.array_split(indices, 2):
                yield Command(name, (*args[:place], half, *args[place + 1 :]))
    elif name == "glMultiDrawArrays":
        for first, count in zip(args[1], args[2], strict=True):
            yield call("glDrawArrays", primitive, int(first), int(count))
    else:
        first, count, *instances = args[1:]
        if instances:
            yield call("glDrawArrays", primitive, first, count)
        if count > 1:
            yield call(name, primitive, first, count // 2, *instances)
            yield call(name, primitive, first + count // 2, count - count // 2, *instances)
    if ("Instanced" in name or "Indirect" in name) and args[3] > 1:
        yield Command(name, (*args[:3], args[3] - 1 if args[3] < 8 else args[3] // 2, *args[4:]))


def _plainer_programs(stage: str, size: str, shows: str, *options: str) -> Iterator[Command]:
    for dropped in options:
        yield call("program", stage, size, shows, *(each for each in options if each != dropped))
    if shows != "color":
        yield call("program", stage, size, "color", *options)
    if size not in ("sized", "unsized"):
        yield call("program", stage, "sized", shows, *options)
    if stage == "geometry":
        yield call("program", "vertex", size, shows, *options)


def simpler_commands(command: Command) -> Iterator[Command]:
    name, args = command
    if name in _WHOLE_DRAWS:
        yield from _plainer_draws(name, args)
    elif name == "program":
        yield from _plainer_programs(*args)
    elif name == "position_grid" and args[0] * args[1] <= _MOST_WRITTEN_OUT:
        yield _as_positions(command)
    elif name == "positions" and args[1] != "client":
        yield call(name, args[0], "client")
    elif name == "glPointSize" and args[0] % 1 > 0:
        yield call(name, float(max(1, round(args[0]))))
    elif name == "glPointParameterfv" and len(args[1]) == 3:
        for place in np.flatnonzero(args[1]):
            yield call(
                name, args[0], tuple(0.0 if n == place else v for n, v in enumerate(args[1]))
            )
