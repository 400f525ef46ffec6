"""glGet and its conversions (6.1.2; ES 1.1 6.1.2)."""

from equipment.plain import gl
from equipment.plain.arithmetic import FIXED_ONE, nearest, rational, saturate, single
from equipment.plain.state import GLError

GETTERS = (
    "glGetFloatv",
    "glGetDoublev",
    "glGetIntegerv",
    "glGetInteger64v",
    "glGetBooleanv",
    "glGetFixedv",
)
_ENUMERATED = (gl.POINT_SMOOTH_HINT, gl.POINT_SPRITE_COORD_ORIGIN, gl.POINT_SIZE_ARRAY_TYPE_OES)


def get(state, getter, name):
    if name in state.enabled:
        values = (int(state.enabled[name]),)
    elif name in state.values:
        values = state.values[name]
    else:
        raise GLError(gl.INVALID_ENUM)

    def whole(value, scale=1, bits=32):
        return saturate(nearest(rational(value) * scale, state.profile.choices.sizes_tie_up), bits)

    convert = {
        "glGetFloatv": single,
        "glGetDoublev": float,
        "glGetIntegerv": whole,
        "glGetInteger64v": lambda value: whole(value, bits=64),
        "glGetBooleanv": lambda value: int(value != 0),
        "glGetFixedv": lambda value: whole(value, 1 if name in _ENUMERATED else FIXED_ONE),
    }[getter]
    return tuple(map(convert, values))
