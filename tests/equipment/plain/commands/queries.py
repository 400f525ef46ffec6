"""glGet and its conversions (6.1.2; ES 1.1 6.1.2)."""

from equipment.plain import gl
from equipment.plain.arithmetic import FIXED_ONE, c_float, finite, nearest, saturate
from equipment.plain.commands.table import command
from equipment.plain.state import refuse_unless

_ENUMERATED = (gl.POINT_SMOOTH_HINT, gl.POINT_SPRITE_COORD_ORIGIN, gl.POINT_SIZE_ARRAY_TYPE_OES)


@command(compiled=False)
def glGetFloatv(context, name):
    return tuple(map(c_float, _values(context.state, name)))


@command(compiled=False)
def glGetDoublev(context, name):
    return tuple(map(float, _values(context.state, name)))


@command(compiled=False)
def glGetBooleanv(context, name):
    return tuple(1 if value else 0 for value in _values(context.state, name))


@command(compiled=False)
def glGetIntegerv(context, name):
    return _integers(context.state, name)


@command(compiled=False)
def glGetInteger64v(context, name):
    return _integers(context.state, name, bits=64)


@command(compiled=False)
def glGetFixedv(context, name):
    return _integers(context.state, name, scale=1 if name in _ENUMERATED else FIXED_ONE)


def _integers(state, name, scale=1, bits=32):
    ties_up = state.choices.sizes_tie_up
    return tuple(
        saturate(int(nearest(finite(value) * scale, ties_up)), bits)
        for value in _values(state, name)
    )


def _values(state, name):
    if name in state.enabled:
        return (int(state.enabled[name]),)
    refuse_unless(name in state.values, gl.INVALID_ENUM)
    return state.values[name]
