"""The ways in which vertices can reach the GL, as a table that several areas share."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from glpoint.conformance.suite.case import Setting
from glpoint.conformance.suite.layout import (
    CLEAR_X,
    CLEAR_Y,
    ORANGE,
    READ,
    draw,
    points_of_size,
    positions,
    spots,
    window,
)
from glpoint.reference.commands import Command, Scene, Storage, call
from glpoint.reference.enums import GL, Primitive

Places = list[tuple[float, float]]
# From all the places, and the range of them to draw, to the commands that do it
Path = Callable[[Places, range], list[Command]]


def immediate(places: Places, chosen: range) -> list[Command]:
    vertices = [call("glVertex4f", *places[index], 0.0, 1.0) for index in chosen]
    return [call("glBegin", Primitive.POINTS), *vertices, call("glEnd")]


def in_list(places: Places, chosen: range) -> list[Command]:
    return [*display_list(1, immediate(places, chosen)), call("glCallList", 1)]


def display_list(name: int, body: Sequence[Command], mode: GL = GL.COMPILE) -> list[Command]:
    return [call("glNewList", name, mode), *body, call("glEndList")]


def arrays(storage: Storage) -> Path:
    return lambda places, chosen: [positions(places, storage), draw(chosen.start, len(chosen))]


def indexed(data_type: GL, storage: Storage) -> Path:
    return lambda places, chosen: [
        positions(places, storage),
        call("glDrawElements", Primitive.POINTS, data_type, np.array(chosen[::-1]), storage),
    ]


ARRAY_PATHS = {
    "arrays": arrays("client"),
    "buffer": arrays("buffer"),
    "byte-indices": indexed(GL.UNSIGNED_BYTE, "client"),
    "short-indices": indexed(GL.UNSIGNED_SHORT, "client"),
    "buffer-indices": indexed(GL.UNSIGNED_SHORT, "buffer"),
}
INT_PATHS = {"int-indices": indexed(GL.UNSIGNED_INT, "client")}
LEGACY_PATHS: dict[str, Path] = {"immediate": immediate, "display-list": in_list}


def every_path(setting: Setting) -> list[Path]:
    limits = setting.limits
    usable = dict(ARRAY_PATHS) if limits.has("arrays") else {}
    if not limits.has("buffers"):
        usable = {name: path for name, path in usable.items() if "buffer" not in name}
    if limits.has("arrays") and limits.has("int_indices"):
        usable |= INT_PATHS
    return [*usable.values(), *(LEGACY_PATHS.values() if setting.api == "gl" else [])]


def through(
    setting: Setting, paths: Sequence[Path], sizes: Sequence[float], before: Sequence[Command] = ()
) -> Iterator[Scene]:
    """A picture for each path, with three points of each size, up to three sizes."""
    places = spots(3 * len(sizes))
    commands = [window(), *before]
    for path in paths:
        for number, size in enumerate(sizes):
            commands += [call("glPointSize", size), ORANGE]
            commands += path(places, range(3 * number, 3 * number + 3))
        commands.append(READ)
    yield setting.scene(commands)


def long_draws(setting: Setting) -> Iterator[Scene]:
    """More points in one draw than the batches that drivers split draws into."""
    side, steps = 512, range(4, 508, 7)
    places = [(x + CLEAR_X, y + CLEAR_Y) for y in steps for x in steps]
    commands = [*points_of_size(setting, 2, places), window(side)]
    commands += [draw(0, len(places)), READ]
    if setting.limits.has("arrays"):
        commands += [*ARRAY_PATHS["short-indices"](places, range(len(places))), READ]
    yield setting.scene(commands, side)
