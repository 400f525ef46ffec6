"""A command, and the scene that holds some. The topics say which commands there are.

A name that starts with `gl` is that one GL call. The others stand for a few calls whose form
differs between APIs. docs/commands.md describes each.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from glpoint.reference.features import Api
from glpoint.reference.formats import ColorFormat, DepthStencil, Format
from glpoint.reference.formats import FramebufferKind as FramebufferKind

Storage = Literal["client", "buffer"]
SizeStorage = Literal["client", "buffer", "interleaved_client", "interleaved_buffer"]

BACKGROUND = (0, 0, 255, 0)  # not black, so that a black or transparent fragment shows
FIXED_ONE = 65536
GRADIENT_TEXELS = 64  # the largest texture that every implementation has
SIZE_BUFFER_NAME = 0x7001  # chosen, not generated, so that the binding query has a known answer
SIZE_ARRAY_OFFSET = 16  # where the sizes start in their block of memory

LARGEST_FRAME = 4096
MOST_COMMANDS = 200_000
MOST_VERTICES = 1_000_000
MOST_PIXELS_READ = 64 * 1024 * 1024
MOST_STRIDE = 256
MOST_CAPTURED = 256


class Command(NamedTuple):
    name: str
    args: tuple[Any, ...]


def call(name: str, *args: Any) -> Command:
    return Command(name, args)


@dataclass(frozen=True, eq=False)
class Scene:
    """Commands for a new context of one API, whose framebuffer has been cleared."""

    api: Api
    commands: tuple[Command, ...]
    width: int = 64
    height: int = 64
    framebuffer: FramebufferKind = "default"
    samples: int = 0
    name: str = ""
    color_format: ColorFormat = "rgba8"
    depth_stencil: DepthStencil = "both"

    @property
    def format(self) -> Format:
        return Format(self.color_format, self.depth_stencil)


class SceneError(Exception):
    """A scene that cannot be run as written. `index` is the command at fault, if one is."""

    def __init__(self, cause: str, index: int | None = None) -> None:
        super().__init__(cause)
        self.index = index


def one_of(value: int, *choices: int) -> int:
    for choice in choices:
        if choice == value:
            return choice
    raise SceneError(f"the model covers only {', '.join(map(str, choices))} here")


def ever_enabled(commands: Iterable[Command]) -> set[int]:
    """The capabilities that any of the commands switches on."""
    return {args[0] for name, args in commands if name == "glEnable"}


def matrix_of(name: str, args: tuple[Any, ...]) -> np.ndarray:
    """The 4 by 4 matrix that a command loads, in single precision (GL 2.1 2.11.2)."""
    if name in ("projection", "modelview"):
        return np.asarray(args[0], np.float32)
    left, right, bottom, top, near, far = args
    width, height, depth = right - left, top - bottom, far - near
    if 0 in (width, height, depth):
        raise SceneError("two opposite planes are the same")
    if name == "ortho":
        rows = [
            [2 / width, 0, 0, -(right + left) / width],
            [0, 2 / height, 0, -(top + bottom) / height],
            [0, 0, -2 / depth, -(far + near) / depth],
            [0, 0, 0, 1],
        ]
    else:
        rows = [
            [2 * near / width, 0, (right + left) / width, 0],
            [0, 2 * near / height, (top + bottom) / height, 0],
            [0, 0, -(far + near) / depth, -2 * far * near / depth],
            [0, 0, -1, 0],
        ]
    with np.errstate(over="ignore"):
        return np.array(rows, np.float32)


def grid_of(columns: int, rows: int, x: float, y: float, pitch: float) -> np.ndarray:
    """The positions of position_grid, in single precision."""
    grid = np.full((rows, columns, 4), (0, 0, 0, 1), np.float32)
    with np.errstate(all="ignore"):
        grid[..., 0] = x + pitch * np.arange(columns)
        grid[..., 1] = y + pitch * np.arange(rows)[:, None]
    return grid.reshape(-1, 4)


def mipmap_color(level: int) -> tuple[int, int, int, int]:
    return 20 + 36 * level, 236 - 36 * level, 0, 255


def to_fixed(values: Any) -> np.ndarray:
    """The nearest 16.16 numbers."""
    scaled = np.rint(np.nan_to_num(np.asarray(values, np.float64) * FIXED_ONE))
    return np.asarray(np.clip(scaled, -(2**31), 2**31 - 1), np.int32)
