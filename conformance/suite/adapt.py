"""Cases are written for floats and arrays. This rewrites them for contexts that lack those."""

from collections.abc import Iterator
from dataclasses import replace

from glpoint.reference.commands import Command, Scene, call, to_fixed
from glpoint.reference.limits import Limits


def adapt(scene: Scene, limits: Limits) -> Scene:
    if limits.lite:
        return replace(scene, commands=tuple(map(as_fixed, scene.commands)))
    if not limits.has("arrays"):
        return replace(scene, commands=tuple(as_immediate(scene.commands)))
    return scene


def as_fixed(command: Command) -> Command:
    name, args = command
    match name:
        case "glPointSize":
            return call("glPointSizex", int(to_fixed(args[0])))
        case "glPointParameterf":
            return call("glPointParameterx", args[0], int(to_fixed(args[1])))
        case "glPointParameterfv":
            return call("glPointParameterxv", args[0], tuple(to_fixed(args[1]).tolist()))
        case "glGetFloatv":
            return call("glGetFixedv", *args)
    return command


def as_immediate(commands: tuple[Command, ...]) -> Iterator[Command]:
    positions, colors = [], None
    for command in commands:
        name, args = command
        if name == "positions" and args[1] == "client":
            positions = args[0].tolist()
        elif name == "colors":
            colors = args[0].tolist()
        elif name == "glDrawArrays" and positions:
            yield call("glBegin", args[0])
            for element in range(args[1], args[1] + args[2]):
                if colors:
                    yield call("color", *colors[element])
                yield call("glVertex4f", *positions[element])
            yield call("glEnd")
        else:
            if name == "color":
                colors = None
            elif name in ("positions", "position_grid"):  # in a form that is left as it is
                positions = []
            yield command
