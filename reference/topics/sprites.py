"""Point sprites, coordinate replacement and its origin (GL 2.1 3.3 and 3.3.1)."""

import numpy as np

from glpoint.reference.arguments import ENUM, INT
from glpoint.reference.commands import SceneError
from glpoint.reference.draw_log import DrawLog
from glpoint.reference.enums import GL, Attrib
from glpoint.reference.gl_error import GLError
from glpoint.reference.machine import Machine
from glpoint.reference.queries import exactly
from glpoint.reference.state import Piece, set_by
from glpoint.reference.topic import Topic
from glpoint.reference.topics import programs, textures

TOPIC = Topic()

_ORIGINS = (GL.UPPER_LEFT, GL.LOWER_LEFT)

SPRITE = TOPIC.switch(GL.POINT_SPRITE, ["sprite_switch"], [Attrib.POINT_BIT, Attrib.ENABLE_BIT])
ORIGIN: Piece[int] = TOPIC.state(
    Piece(
        "GL_POINT_SPRITE_COORD_ORIGIN",
        GL.UPPER_LEFT,
        ["sprite_origin"],
        [Attrib.POINT_BIT],
        set_by("glPointParameteri", GL.POINT_SPRITE_COORD_ORIGIN),
        _ORIGINS,
        leaves_traces=True,
    )
)
REPLACING = [
    TOPIC.state(
        Piece(f"GL_COORD_REPLACE on unit {unit}", False, ["sprite_switch"], [Attrib.POINT_BIT])
    )
    for unit in textures.UNITS
]

TOPIC.absent(
    GL.POINT_SPRITE,
    "glcore",
    "gles2",
    revived_by=["GL_ARB_point_sprite", "GL_NV_point_sprite", "GL_OES_point_sprite"],
)
TOPIC.absent(GL.POINT_SPRITE_COORD_ORIGIN, "gles1")
TOPIC.query(
    GL.POINT_SPRITE_COORD_ORIGIN, lambda state: exactly(state[ORIGIN], is_enum=True), ORIGIN.needs
)


def set_origin(machine: Machine, origin: float) -> None:
    machine.limits.require(*ORIGIN.needs)
    if origin not in _ORIGINS:
        raise GLError(
            "errors.parameter-name",
            GL.INVALID_ENUM,
            disputed=[GL.INVALID_VALUE],
            reason="no error is listed for a bad origin; only the general rule of 2.5 applies",
        )
    machine.state[ORIGIN] = GL(int(origin))


@TOPIC.command(
    ENUM, ENUM, INT, needs=["sprite_switch"], sets=REPLACING, in_block="error", listable=True
)
def glTexEnvi(machine: Machine, target: int, name: int, value: int) -> None:
    if (target, name) != (GL.POINT_SPRITE, GL.COORD_REPLACE) or value not in (0, 1):
        raise SceneError("the model covers only GL_POINT_SPRITE, GL_COORD_REPLACE, 0 or 1")
    machine.state[REPLACING[machine.state[textures.UNIT]]] = bool(value)


@TOPIC.command(ENUM, ENUM, needs=["sprite_switch"], in_block="error", role="query")
def glGetTexEnviv(machine: Machine, target: int, name: int) -> None:
    machine.language.reject_absent(name, machine.limits)
    if (target, name) != (GL.POINT_SPRITE, GL.COORD_REPLACE):
        raise SceneError("the model covers only GL_POINT_SPRITE, GL_COORD_REPLACE")
    machine.answer(exactly(machine.state[REPLACING[machine.state[textures.UNIT]]]))


def columns(log: DrawLog, unit: np.ndarray) -> dict[str, np.ndarray]:
    """`unit` is the one that paints each vertex."""
    always_sprites = not log.limits.has("fixed_function")
    samples_at_coord = programs.where(log, lambda program: program.shows == "texture")
    return {
        "sprite": log.derive(lambda on: on or always_sprites, SPRITE, kind=bool),
        "replaced": textures.of_unit(log, REPLACING, unit, bool) | samples_at_coord,
        "lower_left": log.derive(lambda origin: origin == GL.LOWER_LEFT, ORIGIN, kind=bool),
    }
