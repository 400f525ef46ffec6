"""The language of cases: commands, what arguments they take, and the scene that holds them.

A name that starts with `gl` is that one GL call. The others stand for a few calls whose form
differs between APIs. docs/scenes.md describes each.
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


class Signature(NamedTuple):
    """Each kind of argument is a key of notation.READERS, or words to choose from."""

    arguments: tuple[str, ...]
    needs: tuple[Any, ...]
    floating: bool  # absent from Common-Lite


def _takes(arguments: str = "", needs: str = "", floating: bool = False) -> Signature:
    return Signature(tuple(arguments.split()), tuple(needs.split()), floating)


_STORAGE = "client|buffer"
SIGNATURES = {
    # Point state
    "glPointSize": _takes("float", "point_size", floating=True),
    "glPointSizex": _takes("int", "fixed_point"),
    "glPointParameterf": _takes("enum float", "point_parameters", floating=True),
    "glPointParameterfv": _takes("enum floats", "point_parameters", floating=True),
    "glPointParameteri": _takes("enum int", "integer_parameters"),
    "glPointParameteriv": _takes("enum ints", "integer_parameters"),
    "glPointParameterx": _takes("enum int", "fixed_point point_parameters"),
    "glPointParameterxv": _takes("enum ints", "fixed_point point_parameters"),
    "glEnable": _takes("enum"),
    "glDisable": _takes("enum"),
    "glHint": _takes("enum enum", "fixed_function"),
    "glTexEnvi": _takes("enum enum int", "sprite_switch"),
    "glPointSizePointerOES": _takes(
        f"enum int column {_STORAGE}|interleaved_client|interleaved_buffer", "size_array"
    ),
    "glEnableClientState": _takes("enum", "size_array"),
    "glDisableClientState": _takes("enum", "size_array"),
    # Queries
    "glGetFloatv": _takes("enum", floating=True),
    "glGetDoublev": _takes("enum", "desktop"),
    "glGetIntegerv": _takes("enum"),
    "glGetInteger64v": _takes("enum", "get64"),
    "glGetBooleanv": _takes("enum"),
    "glGetFixedv": _takes("enum", "fixed_point"),
    "glGetPointerv": _takes("enum", "size_array"),
    "glGetTexEnviv": _takes("enum enum", "sprite_switch"),
    "glIsEnabled": _takes("enum"),
    # Where vertices land
    "ortho": _takes("float float float float float float"),
    "frustum": _takes("float float float float float float"),
    "projection": _takes("matrix"),
    "modelview": _takes("matrix"),
    "clip_plane": _takes("float float float float", "clip_planes"),
    "glViewport": _takes("int int int int"),
    "glScissor": _takes("int int int int"),
    # What they look like
    "color": _takes("byte byte byte byte"),
    "glActiveTexture": _takes("enum", "multitexture"),
    "gradient": _takes("", "multitexture"),
    "texcoord": _takes("float float", "multitexture"),
    "program": _takes(
        "vertex|geometry|tessellation|fragment sized|unsized color|point_coord|texcoord0|texcoord1",
        "shaders",
    ),
    "fixed_function": _takes("", "compatibility shaders"),
    # Drawing
    "positions": _takes(f"positions {_STORAGE}"),
    "colors": _takes("colors"),
    "shader_sizes": _takes("column", "shaders"),
    "glDrawArrays": _takes("primitive int int", "arrays"),
    "glDrawElements": _takes(f"primitive enum indices {_STORAGE}", "arrays"),
    "glBegin": _takes("primitive", "compatibility"),
    "glVertex4f": _takes("float float float float", "compatibility"),
    "glEnd": _takes("", "compatibility"),
    "read": _takes(),
    # State that points meet, or must ignore
    "glDepthFunc": _takes("enum"),
    "stencil": _takes("enum byte enum"),
    "begin_count": _takes("", "occlusion"),
    "end_count": _takes("", "occlusion"),
    "glPolygonMode": _takes("enum enum", "desktop"),
    "glCullFace": _takes("enum"),
    "polygon_offset": _takes("int", "polygon_offset"),
    "stipple": _takes("", "compatibility"),
    "line_width": _takes("byte", "fixed_function"),
    # Saving and replaying state
    "glNewList": _takes("int enum", "compatibility"),
    "glEndList": _takes("", "compatibility"),
    "glCallList": _takes("int", "compatibility"),
    "glPushAttrib": _takes("attrib", "compatibility"),
    "glPopAttrib": _takes("", "compatibility"),
    "context": _takes("byte"),
}
QUERIES = frozenset(name for name in SIGNATURES if name.startswith(("glGet", "glIs")))
DRAWS = frozenset({"glDrawArrays", "glDrawElements", "glVertex4f", "glCallList"})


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


def to_fixed(values: Any) -> np.ndarray:
    """The nearest 16.16 numbers."""
    scaled = np.rint(np.nan_to_num(np.asarray(values, np.float64) * FIXED_ONE))
    return np.asarray(np.clip(scaled, -(2**31), 2**31 - 1), np.int32)
