"""Texture units (3.8), and coordinate replacement (3.3)."""

from equipment.plain import gl
from equipment.plain.commands.table import command
from equipment.plain.state import Texture, refuse_unless


def _unit(context):
    return context.state.units[context.state.active_unit]


@command()
def glActiveTexture(context, unit):
    refuse_unless(unit - gl.TEXTURE0 in (0, 1), gl.INVALID_ENUM)
    context.state.active_unit = unit - gl.TEXTURE0


@command()
def gradient(context):
    _unit(context).texture = Texture.GRADIENT


@command()
def mipmaps(context):
    _unit(context).texture = Texture.MIPMAPS


@command(in_block=True)
def texcoord(context, s, t):
    _unit(context).coordinates = context.numbers((s, t))


@command("fixed_function")
def texture_matrix(context, scale_s, scale_t, shift_s, shift_t):
    _unit(context).scale = context.numbers((scale_s, scale_t))
    _unit(context).shift = context.numbers((shift_s, shift_t))


@command("sprite_switch")
def glTexEnvi(context, target, name, value):
    refuse_unless((target, name) == (gl.POINT_SPRITE, gl.COORD_REPLACE), gl.INVALID_ENUM)
    refuse_unless(value in (0, 1), gl.INVALID_ENUM)
    context.state.replaces_coordinates[context.state.active_unit] = bool(value)


@command("sprite_switch", compiled=False)
def glGetTexEnviv(context, target, name):
    refuse_unless((target, name) == (gl.POINT_SPRITE, gl.COORD_REPLACE), gl.INVALID_ENUM)
    return (int(context.state.replaces_coordinates[context.state.active_unit]),)
