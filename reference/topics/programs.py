"""Which program is in use, and what a context needs for it (GL 2.1 2.15; GL 4.6 chapter 7)."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from glpoint.reference.arguments import words
from glpoint.reference.commands import Command, SceneError, call
from glpoint.reference.draw_log import Draw, DrawLog
from glpoint.reference.draws import Paint
from glpoint.reference.enums import Attrib, Primitive
from glpoint.reference.features import ALWAYS, Feature, FeatureName
from glpoint.reference.limits import Limits
from glpoint.reference.machine import Machine, unfinished
from glpoint.reference.program import Option, Program, Shows, SizeSource, Stage
from glpoint.reference.state import Piece
from glpoint.reference.topic import Topic

TOPIC = Topic()

_POINT_COORD = Feature(
    "gl_PointCoord, which is in GLSL 1.20", {"gl": (2, 1), "glcore": ALWAYS, "gles2": ALWAYS}
)
MODERN_GLSL = Feature(
    "GLSL 1.50 or GLSL ES 3.00", {"gl": (3, 2), "glcore": ALWAYS, "gles2": (3, 0)}
)
_MORE_VARYINGS = Feature(
    "room for so many varyings", {"gl": (3, 0), "glcore": ALWAYS, "gles2": (3, 0)}
)
_BLOCKS = Feature("interface blocks", {"gl": (3, 2), "glcore": ALWAYS, "gles2": (3, 2)})
_NEEDS_OF_WORD: dict[str, list[FeatureName | Feature]] = {
    "fragment": ["compatibility"],
    "assembly": ["assembly"],
    "vertex_id": ["vertex_id"],
    "instance_id": ["instancing", MODERN_GLSL],
    "point_state": ["compatibility"],
    "point_threshold": ["compatibility"],
    "derivatives": ["derivatives"],
    "separate": ["separate_programs", MODERN_GLSL],
    "captured": ["feedback"],
    "frag_depth": ["frag_depth"],
    "sample_id": ["sample_id", MODERN_GLSL],
}
_STAGE_PHRASES: dict[Stage, str] = {
    "vertex": "a vertex shader as the last stage",
    "geometry": "a geometry shader and no tessellation",
    "tessellation": "tessellation as the last stage",
    "tessellation_geometry": "tessellation and a geometry shader",
    "fragment": "a fragment shader alone",
    "assembly": "an assembly vertex program",
}
_SIZE_PHRASES: dict[SizeSource, str] = {
    "computed": "a computed gl_PointSize",
    "twice": "gl_PointSize written twice",
    "branch": "gl_PointSize written in a branch",
    "passed": "gl_PointSize handed through the stages",
    "uniform": "a size from a uniform",
    "literal": "a size that is a literal",
    "vertex_id": "a size from gl_VertexID",
    "instance_id": "a size from gl_InstanceID",
    "point_state": "a size from the gl_Point uniforms",
    "point_threshold": "a size from gl_Point.fadeThresholdSize",
}
_SHOWN_PHRASES: dict[Shows, str] = {
    "point_coord": "a shader that shows gl_PointCoord",
    "texcoord0": "a shader that shows gl_TexCoord[0]",
    "texcoord1": "a shader that shows gl_TexCoord[1]",
    "texture": "a shader that samples a texture",
    "frag_coord": "a shader that shows gl_FragCoord",
    "derivatives": "a shader that shows derivatives",
}
_OPTION_PHRASES: dict[Option, str] = {
    "oldest": "the oldest GLSL",
    "newest": "the newest GLSL",
    "separate": "separate programs",
    "triangles": "points that a geometry shader makes of triangles",
    "twin": "two points from one geometry invocation",
    "captured": "a size that is captured",
    "discard": "a shader that discards",
    "frag_depth": "a shader that writes gl_FragDepth",
    "front_facing": "a shader that reads gl_FrontFacing",
    "sample_id": "a shader that reads gl_SampleID",
    "varyings": "many varyings",
}


def _use(program: Program | None, limits: Limits) -> list[Command]:
    if program:
        return [call("program", *program.words)]
    # Without fixed function, no scene can draw before it has chosen its own program.
    return [call("fixed_function")] if limits.has("fixed_function") else []


def _phrases(program: Program | None) -> dict[str, str]:
    if program is None:
        return {}
    found = {"program": "a program", "stage": _STAGE_PHRASES[program.stage]}
    if program.writes_size:
        found["writes size"] = "a program that writes gl_PointSize"
    if program.size not in ("sized", "unsized"):
        found["size source"] = _SIZE_PHRASES[program.size]
    if program.has_geometry:
        found["geometry"] = "a geometry shader"
    if program.has_tessellation:
        found["tessellation"] = "tessellation"
    if program.has_later_stage:
        found["later stage"] = "a stage after the vertex shader"
    if program.shows != "color":
        found["shows"] = _SHOWN_PHRASES[program.shows]
    return found | {option: _OPTION_PHRASES[option] for option in program.options}


PROGRAM: Piece[Program | None] = TOPIC.state(
    Piece("program", None, ["shaders"], setter=_use, words=_phrases)
)


def needs_of(program: Program) -> Iterator[FeatureName | Feature]:
    is_separate = "separate" in program.options
    if program.has_geometry:
        yield "geometry"
        if program.writes_size or is_separate:
            yield "geometry_size"
    if program.has_tessellation:
        yield "tessellation"
        is_last = not program.has_geometry
        if (program.writes_size and is_last) or program.size == "passed" or is_separate:
            yield "tessellation_size"
    if is_separate and program.has_later_stage:
        yield _BLOCKS
    if program.paint == Paint.TEXCOORD:
        yield "compatibility"
    if program.reads_point_coord:
        yield _POINT_COORD
    has_more_inputs = "frag_depth" in program.options or program.paint in (
        Paint.FRAG_COORD,
        Paint.TEXCOORD,
    )
    if "varyings" in program.options and has_more_inputs:  # GLSL ES 1.00 appendix A.7
        yield _MORE_VARYINGS
    for word in program.words:
        yield from _NEEDS_OF_WORD.get(word, [])


@TOPIC.command(
    words(Stage),
    words(SizeSource),
    words(Shows),
    words(Option)._replace(repeats=True),
    needs=["shaders"],
    sets=[PROGRAM],
)
def program(machine: Machine, *choices: Any) -> None:
    chosen = Program.of(*choices)
    if chosen.contradiction:
        raise SceneError(f"there is no such program: {chosen.contradiction}")
    machine.limits.require(*needs_of(chosen))
    if chosen.stage == "assembly" and any(
        name == "glPushAttrib" and args[0] == Attrib.ENABLE_BIT
        for name, args in machine.scene.commands
    ):
        raise SceneError("the model does not cover GL_ENABLE_BIT with an assembly program")
    change_to(machine, chosen)


@TOPIC.command(needs=["compatibility", "shaders"], sets=[PROGRAM])
def fixed_function(machine: Machine) -> None:
    change_to(machine, None)


def change_to(machine: Machine, chosen: Program | None) -> None:
    if "begin_capture" in unfinished(machine.state):
        raise SceneError("the program cannot change inside begin_capture")
    machine.state[PROGRAM] = chosen


@TOPIC.before_draw
def _check_program(draw: Draw) -> None:
    program, limits = draw.state[PROGRAM], draw.state.start.limits
    if program is None and not limits.has("fixed_function"):
        raise SceneError(f"{limits.api} can draw only after program(...)")
    taken = program.primitive if program else None
    if (draw.primitive == Primitive.PATCHES) != (taken == Primitive.PATCHES):
        raise SceneError("GL_PATCHES and a tessellation program go together")
    if taken is not None and draw.primitive != taken:
        raise SceneError(f"program({program}) takes only {taken}")


def where(log: DrawLog, holds: Callable[[Program], bool]) -> np.ndarray:
    """For each vertex, whether it is drawn with such a program."""
    return log.derive(lambda used: used is not None and holds(used), PROGRAM, kind=bool)


def columns(log: DrawLog) -> dict[str, np.ndarray]:
    is_es, is_es2 = log.limits.api == "gles2", log.limits.version < (3, 0)
    return {
        "medium_size": where(log, lambda used: is_es and (is_es2 or "oldest" in used.options)),
        "copies": log.derive(lambda used: used.copies if used else 1, PROGRAM),
        "shaded": where(log, lambda used: used.has_fragment_shader),
        "discards": where(log, lambda used: "discard" in used.options),
        "checks": log.derive(lambda used: used.checks if used else 0, PROGRAM),
    }
