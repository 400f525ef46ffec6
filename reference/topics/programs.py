"""Programs, and where the size comes from (GL 2.1 3.3, GL 4.6 14.4 and ES 3.2 13.5)."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from glpoint.reference.arguments import words
from glpoint.reference.commands import Command, SceneError, call
from glpoint.reference.draw_log import Draw, DrawLog, Span, start_of
from glpoint.reference.draws import Paint, Source
from glpoint.reference.enums import GL, Primitive
from glpoint.reference.limits import Limits, Unsupported
from glpoint.reference.machine import Machine
from glpoint.reference.state import Piece
from glpoint.reference.topic import Topic
from glpoint.reference.topics import arrays, size_array

TOPIC = Topic()

Stage = Literal["vertex", "geometry", "tessellation", "fragment"]
SizeSource = Literal["sized", "unsized"]
Shows = Literal["color", "point_coord", "texcoord0", "texcoord1"]

_PAINTS: dict[Shows, Paint] = {
    "color": Paint.COLOR,
    "point_coord": Paint.POINT_COORD,
    "texcoord0": Paint.TEXCOORD,
    "texcoord1": Paint.TEXCOORD,
}


@dataclass(frozen=True)
class Program:
    """The harness writes GLSL from this, and the model knows the result."""

    stage: Stage  # the last one before rasterization
    size: SizeSource
    shows: Shows

    @property
    def has_vertex_stage(self) -> bool:
        return self.stage != "fragment"

    @property
    def has_later_stage(self) -> bool:
        return self.stage in ("geometry", "tessellation")

    @property
    def writes_size(self) -> bool:
        return self.size != "unsized"

    @property
    def paint(self) -> Paint:
        return _PAINTS[self.shows]

    @property
    def unit(self) -> int:
        return 1 if self.shows == "texcoord1" else 0

    def __str__(self) -> str:
        return f"{self.stage}, {self.size}, {self.shows}"


def _use(program: Program | None, limits: Limits) -> list[Command]:
    if program:
        return [call("program", program.stage, program.size, program.shows)]
    # Without fixed function, no scene can draw before it has chosen its own program.
    return [call("fixed_function")] if limits.has("fixed_function") else []


PROGRAM: Piece[Program | None] = TOPIC.state(
    Piece("program", None, ["shaders"], setter=_use, words=lambda program: str(program or "none"))
)
PROGRAM_SIZE = TOPIC.switch(GL.PROGRAM_POINT_SIZE, ["program_size_switch"])

TOPIC.absent(GL.PROGRAM_POINT_SIZE, "gles1", "gles2")


@TOPIC.command(words(Stage), words(SizeSource), words(Shows), needs=["shaders"], sets=[PROGRAM])
def program(machine: Machine, stage: Stage, size: SizeSource, shows: Shows) -> None:
    chosen, limits = Program(stage, size, shows), machine.limits
    if stage == "geometry":
        limits.require("geometry_size" if chosen.writes_size else "geometry")
    if stage == "tessellation":
        limits.require("tessellation_size" if chosen.writes_size else "tessellation")
    if stage == "fragment" or chosen.paint == Paint.TEXCOORD:
        limits.require("compatibility")
    if (stage == "fragment" and chosen.writes_size) or (
        chosen.has_later_stage and chosen.paint == Paint.TEXCOORD
    ):
        raise SceneError(f"there is no {size} {stage} program that shows {shows}")
    if shows == "point_coord" and limits.api == "gl" and limits.version < (2, 1):
        raise Unsupported(f"{limits.title} lacks gl_PointCoord, which is in GLSL 1.20")
    machine.state[PROGRAM] = chosen


@TOPIC.command(needs=["compatibility", "shaders"], sets=[PROGRAM])
def fixed_function(machine: Machine) -> None:
    machine.state[PROGRAM] = None


@TOPIC.before_draw
def _check_program(draw: Draw) -> None:
    program, limits = draw.state[PROGRAM], draw.state.start.limits
    if program is None and not limits.has("fixed_function"):
        raise SceneError(f"{limits.api} can draw only after program(...)")
    if program and program.writes_size and draw.state[arrays.SHADER_SIZES] is None:
        raise SceneError("it draws with a sized program before shader_sizes(...)")
    tessellates = program is not None and program.stage == "tessellation"
    if (draw.primitive == Primitive.PATCHES) != tessellates:
        raise SceneError("GL_PATCHES and a tessellation program go together")


def source_column(log: DrawLog) -> np.ndarray:
    def source(program: Program | None, switched_on: bool, from_array: bool) -> Source:
        if program is None or not program.has_vertex_stage:
            return Source.ARRAY if from_array else Source.STATE
        if switched_on or log.limits.api == "gles2":
            return Source.SHADER
        return Source.STATE_UNDER_PROGRAM

    return log.derive(source, PROGRAM, PROGRAM_SIZE, size_array.ENABLED)


def written_size_column(log: DrawLog) -> np.ndarray:
    """gl_PointSize as the last stage leaves it; NaN where that is undefined."""

    def unwritten(program: Program | None) -> float:
        defaults_to_one = log.limits.api == "gles2" and program and program.has_later_stage
        return 1.0 if defaults_to_one else math.nan

    def start(program: Program | None, sizes: Span | None) -> int:
        return start_of(sizes) if program and program.writes_size else 0

    starts = log.derive(start, PROGRAM, arrays.SHADER_SIZES)
    return log.from_array(log.sizes, starts, log.derive(unwritten, PROGRAM, kind=float))


def copies_column(log: DrawLog) -> np.ndarray:
    """Tessellation makes an isoline of each vertex, and a point of each of its two ends."""
    return log.derive(lambda used: 2 if used and used.stage == "tessellation" else 1, PROGRAM)
