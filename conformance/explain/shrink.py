"""Cuts a failing scene down, checking on the driver at each step that it still fails."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from glpoint.conformance.harness.observation import Device
from glpoint.conformance.harness.process import WorkerLost
from glpoint.conformance.judge.misses import Miss, Symptom
from glpoint.conformance.judge.verdict import Verdict, run_scene
from glpoint.conformance.scene_file import with_final_read
from glpoint.reference.commands import Command, Scene, SceneError, call
from glpoint.reference.enums import GL, Primitive
from glpoint.reference.language import DRAWS, QUERIES
from glpoint.reference.limits import Unsupported

# Which argument of a command has a value for each vertex
_ARRAYS = {"positions": 0, "colors": 0, "shader_sizes": 0, "glPointSizePointerOES": 2}
_LAST_ONE_WINS = {
    *_ARRAYS,
    *("glPointSize", "glPointSizex", "color", "glViewport", "glScissor", "modelview"),
    *("ortho", "frustum", "projection", "program"),
}

Found = tuple[Verdict, Miss]


def smallest_miss(verdict: Verdict, misses: list[Miss]) -> Miss:
    if verdict.inspection is None or misses[0].row < 0:
        return misses[0]
    widths = np.nan_to_num(verdict.inspection.pictures.shapes.width)
    # A point of a few pixels shows what went wrong better than a point of one.
    return min(misses, key=lambda miss: (widths[miss.row] < 2, widths[miss.row]))


def fails_alike(
    device: Device, scene: Scene, miss: Miss, rule: str | None, fresh: bool = True
) -> Found | None:
    try:
        verdict = run_scene(device, scene, rule, fresh)
    except (SceneError, Unsupported, WorkerLost):
        return None
    alike = [each for each in verdict.misses if each.symptom is miss.symptom]
    if miss.symptom in (Symptom.ERROR, Symptom.VALUE):
        alike = [each for each in alike if each.where == miss.where]
    return (verdict, smallest_miss(verdict, alike)) if alike else None


def isolate(
    device: Device, verdict: Verdict, miss: Miss, rule: str | None, fresh: bool = True
) -> Found:
    """Tries a few likely cuts; cheap enough for every failure of a run."""
    for commands in _likely_cuts(verdict, miss):
        scene = replace(verdict.expectation.scene, commands=with_final_read(commands))
        if found := fails_alike(device, scene, miss, rule, fresh):
            return found
    return verdict, miss


def _likely_cuts(verdict: Verdict, miss: Miss) -> Iterator[list[Command]]:
    if miss.command < 0:
        return
    *before, culprit = verdict.expectation.scene.commands[: miss.command + 1]
    before = [command for command in before if command.name not in QUERIES]
    if miss.frame < 0:
        yield [*_state_only(before), culprit]
    elif verdict.inspection and culprit.name in ("glDrawArrays", "glDrawElements"):
        points = verdict.inspection.pictures.points
        primitive = culprit.args[0]
        count = 3 if primitive == Primitive.TRIANGLES else 1
        first = int(np.searchsorted(points.command, miss.command))
        start = miss.row - (miss.row - first) % count
        elements = points.element[start : start + count]
        state = _state_only(before)
        if all(
            len(args[_ARRAYS[name]]) > elements.max() for name, args in state if name in _ARRAYS
        ):
            state = [_with_vertices(command, elements) for command in state]
            yield [*state, call("glDrawArrays", primitive, 0, count)]
    if miss.frame >= 0:
        before = list(verdict.expectation.scene.commands[: verdict.expectation.reads[miss.frame]])
        yield [command for command in before if command.name not in QUERIES]
    else:
        yield [*before, culprit]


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


def _simplifications(scene: Scene) -> Iterator[Scene]:
    commands = list(scene.commands)
    if scene.samples:
        yield replace(scene, samples=0)
    if scene.framebuffer != "default":
        yield replace(scene, framebuffer="default")
    for index, command in enumerate(commands):
        for simpler in _simpler(command):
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


def _simpler(command: Command) -> Iterator[Command]:
    name, args = command
    if name == "glDrawElements":
        for index in args[2][:4]:
            yield call("glDrawArrays", args[0], int(index), 1)
    elif name == "glDrawArrays" and args[2] > 1:
        primitive, first, count = args
        yield call(name, primitive, first, count // 2)
        yield call(name, primitive, first + count // 2, count - count // 2)
    elif name == "positions" and args[1] != "client":
        yield call(name, args[0], "client")
    elif name == "glPointSize" and args[0] % 1 > 0:
        yield call(name, float(max(1, round(args[0]))))
    elif name == "glPointParameterfv" and len(args[1]) == 3:
        for place in np.flatnonzero(args[1]):
            yield call(
                name, args[0], tuple(0.0 if n == place else v for n, v in enumerate(args[1]))
            )
