"""The size, the parameters and the switches (3.3)."""

from equipment.plain import gl
from equipment.plain.arithmetic import FIXED_ONE, c_float
from equipment.plain.commands.table import command
from equipment.plain.state import GLError, refuse_unless

BOUNDS_AND_THRESHOLD = (gl.POINT_SIZE_MIN, gl.POINT_SIZE_MAX, gl.POINT_FADE_THRESHOLD_SIZE)


@command()
def glPointSize(context, size):
    _set_size(context.state, c_float(size))


@command()
def glPointSizex(context, size):
    _set_size(context.state, size / FIXED_ONE)


def _set_size(state, size):
    if size <= 0:
        raise GLError(gl.INVALID_VALUE)
    state.values[gl.POINT_SIZE] = (size,)


@command("parameters")
def glPointParameterf(context, name, value):
    _set_scalar(context.state, name, c_float(value))


@command("parameters")
def glPointParameterfv(context, name, values):
    _set_vector(context.state, name, [c_float(value) for value in values])


@command("parameters")
def glPointParameteri(context, name, value):
    glPointParameterf(context, name, value)


@command("parameters")
def glPointParameteriv(context, name, values):
    glPointParameterfv(context, name, values)


@command("parameters")
def glPointParameterx(context, name, value):
    _set_scalar(context.state, name, value / FIXED_ONE)


@command("parameters")
def glPointParameterxv(context, name, values):
    _set_vector(context.state, name, [value / FIXED_ONE for value in values])


def _set_vector(state, name, values):
    if name != gl.POINT_DISTANCE_ATTENUATION or name not in state.values:
        _set_scalar(state, name, values[0])
        return
    refuses = state.profile.api == "gles1" and state.choices.refuses_negative_coefficients
    if refuses and min(values) < 0:
        raise GLError(gl.INVALID_VALUE)
    state.values[name] = (*values, 0, 0)[:3]


def _set_scalar(state, name, value):
    refuse_unless(name in state.values, gl.INVALID_ENUM)
    if name == gl.POINT_SPRITE_COORD_ORIGIN:
        refuse_unless(value in (gl.LOWER_LEFT, gl.UPPER_LEFT), gl.INVALID_ENUM)
    elif name not in BOUNDS_AND_THRESHOLD:
        raise GLError(gl.INVALID_ENUM)
    elif value < 0:
        raise GLError(gl.INVALID_VALUE)
    state.values[name] = (value,)


@command("fixed_function")
def glHint(context, name, mode):
    refuse_unless(name == gl.POINT_SMOOTH_HINT, gl.INVALID_ENUM)
    refuse_unless(mode in (gl.DONT_CARE, gl.FASTEST, gl.NICEST), gl.INVALID_ENUM)
    context.state.values[name] = (mode,)


@command()
def glEnable(context, switch, on=True):
    refuse_unless(switch != gl.POINT_SIZE_ARRAY_OES, gl.INVALID_ENUM)
    table, key = _find_switch(context.state, switch)
    table[key] = on


@command()
def glDisable(context, switch):
    glEnable(context, switch, on=False)


@command(compiled=False)
def glIsEnabled(context, switch):
    table, key = _find_switch(context.state, switch)
    return (int(table[key]),)


def _find_switch(state, switch):
    if switch == gl.TEXTURE_2D and state.profile.fixed_function:
        return state.texturing, state.active_unit
    refuse_unless(switch in state.enabled, gl.INVALID_ENUM)
    return state.enabled, switch
