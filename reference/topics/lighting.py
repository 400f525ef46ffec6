"""Lighting and fog, set up so that they leave the colour as it is (GL 2.1 2.14 and 3.10)."""

import numpy as np

from glpoint.reference.commands import SceneError
from glpoint.reference.draw_log import Draw, DrawLog
from glpoint.reference.enums import GL, Attrib
from glpoint.reference.machine import Machine
from glpoint.reference.state import Needs, Piece
from glpoint.reference.topic import Topic
from glpoint.reference.topics import programs

TOPIC = Topic()

_NEEDS: Needs = ["fixed_function"]


def _set_up(name: str, *saved_by: Attrib) -> Piece[bool]:
    """It does nothing while its switch is off, so nothing need put it back."""
    return TOPIC.state(
        Piece(name, False, _NEEDS, saved_by, setter=lambda *_: [], words=lambda _: {})
    )


LIGHTING = TOPIC.switch(GL.LIGHTING, _NEEDS)
FOG = TOPIC.switch(GL.FOG, _NEEDS)
NEUTRAL_LIGHT = _set_up("neutral light", Attrib.ENABLE_BIT)
NEUTRAL_FOG = _set_up("neutral fog")


@TOPIC.command(needs=_NEEDS, sets=[NEUTRAL_LIGHT])
def lighting(machine: Machine) -> None:
    machine.state[NEUTRAL_LIGHT] = True


@TOPIC.command(needs=_NEEDS, sets=[NEUTRAL_FOG])
def fog(machine: Machine) -> None:
    machine.state[NEUTRAL_FOG] = True


@TOPIC.before_draw
def _check_set_up(draw: Draw) -> None:
    if draw.state[LIGHTING] and not draw.state[NEUTRAL_LIGHT]:
        raise SceneError("the model covers GL_LIGHTING only after lighting()")
    if draw.state[FOG] and not draw.state[NEUTRAL_FOG]:
        raise SceneError("the model covers GL_FOG only after fog()")


def columns(log: DrawLog) -> dict[str, np.ndarray]:
    """A vertex program takes the place of lighting, and a fragment shader that of fog."""
    return {
        "lit": log.derive(
            lambda on, used: on and not (used and used.has_vertex_stage),
            *(LIGHTING, programs.PROGRAM),
            kind=bool,
        ),
        "fogged": log.derive(
            lambda on, used: on and not (used and used.has_fragment_shader),
            *(FOG, programs.PROGRAM),
            kind=bool,
        ),
    }
