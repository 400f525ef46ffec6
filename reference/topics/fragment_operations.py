"""Multisampling, the tests on fragments, occlusion queries and blending (GL 2.1 3.2.1 and 4.1)."""

from itertools import product

import numpy as np

from glpoint.reference.arguments import BLEND_FACTOR, BYTE, ENUM, FLOAT
from glpoint.reference.commands import SceneError, one_of
from glpoint.reference.draw_log import Draw, DrawLog
from glpoint.reference.enums import GL, BlendFactor
from glpoint.reference.limits import Unsupported
from glpoint.reference.machine import Machine
from glpoint.reference.state import Piece, set_by
from glpoint.reference.topic import Topic

TOPIC = Topic()

_DEPTH_FUNCTIONS = (GL.LESS, GL.GREATER, GL.ALWAYS)
_ALPHA_FUNCTIONS = (GL.ALWAYS, GL.LESS, GL.GREATER)
_NO_BLENDING = (BlendFactor.ONE, BlendFactor.ZERO)
_NOT_COUNTING = -1

MULTISAMPLE = TOPIC.switch(GL.MULTISAMPLE, ["multisample_switch"], initial=True)
DEPTH_TEST = TOPIC.switch(GL.DEPTH_TEST)
DEPTH_FUNCTION: Piece[int] = TOPIC.state(
    Piece("depth function", GL.LESS, setter=set_by("glDepthFunc"), samples=_DEPTH_FUNCTIONS)
)
STENCIL_TEST = TOPIC.switch(GL.STENCIL_TEST)
STENCIL: Piece[tuple[int, ...]] = TOPIC.state(
    Piece(
        "stencil function, reference and operation",
        (GL.ALWAYS, 0, GL.KEEP),
        setter=set_by("stencil"),
        samples=[(GL.ALWAYS, 5, GL.REPLACE), (GL.EQUAL, 5, GL.KEEP), (GL.NOTEQUAL, 5, GL.REPLACE)],
        words=lambda value: f"stencil function {value[0]}",
    )
)
ALPHA_TO_COVERAGE = TOPIC.switch(GL.SAMPLE_ALPHA_TO_COVERAGE, ["alpha_to_coverage"])
ALPHA_TEST = TOPIC.switch(GL.ALPHA_TEST, ["fixed_function"])
ALPHA_FUNCTION: Piece[tuple[int, float]] = TOPIC.state(
    Piece(
        "alpha function and reference",
        (GL.ALWAYS, 0.0),
        ALPHA_TEST.needs,
        setter=set_by("glAlphaFunc"),
        samples=list(product(_ALPHA_FUNCTIONS, (0.125, 0.5, 0.875))),
        words=lambda value: f"alpha function {value[0]}",
    )
)
BLEND = TOPIC.switch(GL.BLEND)
BLEND_FACTORS = TOPIC.state(
    Piece(
        "blend factors",
        _NO_BLENDING,
        setter=set_by("glBlendFunc"),
        samples=list(product(BlendFactor, BlendFactor)),
        words=lambda factors: f"blend factors {factors[0]} and {factors[1]}",
    )
)
SRGB = TOPIC.switch(GL.FRAMEBUFFER_SRGB, ["srgb_switch"])
# The place in the scene of the begin_count that is counting
COUNTER = TOPIC.state(
    Piece(
        "occlusion query",
        _NOT_COUNTING,
        ["occlusion"],
        words=lambda _: "an occlusion query",
        opened_by="begin_count",
    )
)


@TOPIC.command(ENUM, sets=[DEPTH_FUNCTION])
def glDepthFunc(machine: Machine, function: int) -> None:
    machine.state[DEPTH_FUNCTION] = one_of(function, *_DEPTH_FUNCTIONS)


@TOPIC.command(ENUM, BYTE, ENUM, sets=[STENCIL])
def stencil(machine: Machine, function: int, reference: int, operation: int) -> None:
    function = one_of(function, GL.ALWAYS, GL.EQUAL, GL.NOTEQUAL)
    machine.state[STENCIL] = (function, reference, one_of(operation, GL.KEEP, GL.REPLACE))


@TOPIC.command(ENUM, FLOAT, needs=ALPHA_TEST.needs, sets=[ALPHA_FUNCTION])
def glAlphaFunc(machine: Machine, function: int, reference: float) -> None:
    if not 0 <= reference <= 1:
        raise SceneError("the reference goes from 0 to 1")
    function = one_of(function, *_ALPHA_FUNCTIONS)
    machine.state[ALPHA_FUNCTION] = (function, float(machine.as_given(reference)))


@TOPIC.command(BLEND_FACTOR, BLEND_FACTOR, sets=[BLEND_FACTORS])
def glBlendFunc(machine: Machine, source: int, destination: int) -> None:
    machine.state[BLEND_FACTORS] = (BlendFactor(source), BlendFactor(destination))


@TOPIC.before_draw
def _check_float_blending(draw: Draw) -> None:
    """ES 3.2 15.1.5."""
    scene, limits = draw.state.start
    needs_extension = scene.color_format == "rgba32f" and limits.api == "gles2"
    if needs_extension and draw.state[BLEND] and "GL_EXT_float_blend" not in limits.extensions:
        raise Unsupported(f"{limits.title} cannot blend into RGBA32F")


@TOPIC.command(needs=COUNTER.needs, sets=[])
def begin_count(machine: Machine) -> None:
    if not machine.limits.counts_samples:
        raise Unsupported("the driver's occlusion counter has no bits")
    if machine.state[COUNTER] != _NOT_COUNTING:
        raise SceneError("begin_count cannot be nested")
    machine.state[COUNTER] = machine.place


@TOPIC.command(needs=COUNTER.needs, sets=[])
def end_count(machine: Machine) -> None:
    if machine.state[COUNTER] == _NOT_COUNTING:
        raise SceneError("end_count has no begin_count")
    machine.counts[machine.place] = machine.state[COUNTER]
    machine.state[COUNTER] = _NOT_COUNTING


def columns(log: DrawLog) -> dict[str, np.ndarray]:
    return {
        "blend": log.switched(BLEND, BLEND_FACTORS, _NO_BLENDING),
        "alpha_function": log.derive(
            lambda on, test: test[0] if on else 0, ALPHA_TEST, ALPHA_FUNCTION
        ),
        "alpha_reference": log.derive(lambda test: test[1], ALPHA_FUNCTION, kind=float),
        "alpha_to_coverage": log.column(ALPHA_TO_COVERAGE, bool),
        "srgb_switch": log.column(SRGB, bool),
        "multisample": log.column(MULTISAMPLE, bool),
        "depth_function": log.switched(DEPTH_TEST, DEPTH_FUNCTION, 0),
        "stencil": log.switched(STENCIL_TEST, STENCIL, (0, 0, 0)),
        "counter": log.column(COUNTER),
    }
