"""gl_PointSize, and whether it is the size (GL 2.1 3.3, GL 4.6 14.4 and ES 3.2 13.5)."""

import math
from typing import Any

import numpy as np

from glpoint.reference.arguments import COLUMN, FLOAT, INT
from glpoint.reference.commands import SceneError
from glpoint.reference.draw_log import Draw, DrawLog
from glpoint.reference.draws import Source
from glpoint.reference.enums import GL
from glpoint.reference.machine import Machine
from glpoint.reference.program import Program
from glpoint.reference.state import Piece, set_by
from glpoint.reference.topic import Topic
from glpoint.reference.topics import arrays, point_parameters, programs, size_array
from glpoint.reference.topics.programs import PROGRAM

TOPIC = Topic()

PROGRAM_SIZE = TOPIC.switch(GL.PROGRAM_POINT_SIZE, ["program_size_switch"])
ATTRIBUTE = TOPIC.state(arrays.array_piece("shader sizes", ["shaders"]))
DIVISOR = TOPIC.state(
    Piece(
        "divisor of shader sizes",
        0,
        ["divisors"],
        setter=set_by("size_divisor"),
        words=lambda _: "a size for each instance",
    )
)
SIZE_AND_STEP = TOPIC.state(Piece("shader size and step", (1.0, 0.0), ["shaders"]))

TOPIC.absent(GL.PROGRAM_POINT_SIZE, "gles1", "gles2")


@TOPIC.command(COLUMN, needs=["shaders"], sets=[])
def shader_sizes(machine: Machine, sizes: Any) -> None:
    machine.state[ATTRIBUTE] = machine.log.numbers.add(np.asarray(sizes, np.float32))


@TOPIC.command(FLOAT, needs=["shaders"], sets=[])
def constant_size(machine: Machine, size: float) -> None:
    machine.state[ATTRIBUTE] = machine.log.numbers.constant(size)


@TOPIC.command(INT, needs=DIVISOR.needs, sets=[DIVISOR])
def size_divisor(machine: Machine, divisor: int) -> None:
    if divisor < 0:
        raise SceneError("a divisor cannot be negative")
    machine.state[DIVISOR] = divisor


@TOPIC.command(FLOAT, FLOAT, needs=["shaders"], sets=[])  # each program gets it anew
def shader_size(machine: Machine, size: float, step: float) -> None:
    if not (math.isfinite(size) and math.isfinite(step)):
        raise SceneError("GLSL has no literal for that")
    program = machine.state[PROGRAM]
    if program and program.size == "literal":
        programs.change_to(machine, program)
    machine.state[SIZE_AND_STEP] = (float(np.float32(size)), float(np.float32(step)))


@TOPIC.before_draw
def _check_attribute(draw: Draw) -> None:
    state = draw.state
    program, sizes = state[PROGRAM], state[ATTRIBUTE]
    if sizes:
        last = (draw.instances - 1) // state[DIVISOR] if state[DIVISOR] else draw.last_element
        arrays.check_length(sizes, last, "shader sizes")
    elif program and program.reads_size_attribute:
        raise SceneError("it draws with a sized program before shader_sizes(...)")


def columns(log: DrawLog) -> dict[str, np.ndarray]:
    """Where each point's size comes from, and the size that is asked for there."""

    def source_of(program: Program | None, switched_on: bool, from_array: bool) -> Source:
        if program is None or not program.has_vertex_stage:
            return Source.ARRAY if from_array else Source.STATE
        if not switched_on and log.limits.api != "gles2":
            return Source.STATE_UNDER_PROGRAM
        return Source.STATE if program.size == "point_state" else Source.SHADER

    source = log.derive(source_of, PROGRAM, PROGRAM_SIZE, size_array.ENABLED)
    size = log.column(point_parameters.SIZE, float)
    if (from_array := source == Source.ARRAY).any():
        size = np.where(from_array, size_array.size_column(log), size)
    if (from_shader := source == Source.SHADER).any():
        size = np.where(from_shader, written_size(log), size)
    return {"source": source, "size": size}


def written_size(log: DrawLog) -> np.ndarray:
    """gl_PointSize as the last stage leaves it; NaN where that is undefined."""

    def common_to_draw(
        program: Program | None, size_and_step: tuple[float, float], threshold: float
    ) -> tuple[float, float, float]:
        """The size, and what each vertex and each instance adds to it."""
        size, step = size_and_step
        match program and program.size:
            case "uniform" | "literal":
                return size, 0, 0
            case "vertex_id":
                return size, step, 0
            case "instance_id":
                return size, 0, step
            case "point_threshold":
                return threshold, 0, 0
        defaults_to_one = log.limits.api == "gles2" and program and program.has_later_stage
        return 1 if defaults_to_one else math.nan, 0, 0

    size, by_vertex, by_instance = log.derive(
        common_to_draw, PROGRAM, SIZE_AND_STEP, point_parameters.THRESHOLD, kind=float
    ).T
    if by_vertex.any() or by_instance.any():
        size = size + by_vertex * log.elements + by_instance * log.instances
    if (from_attribute := programs.where(log, lambda used: used.reads_size_attribute)).any():
        divisor = log.column(DIVISOR)
        elements = np.where(divisor > 0, log.instances // np.maximum(divisor, 1), log.elements)
        size = np.where(
            from_attribute, log.from_array(log.numbers, ATTRIBUTE, size, elements), size
        )
    if log.emissions.any():  # a twin is half the size
        size = np.where(log.emissions > 0, size / 2, size)
    return np.asarray(size)
