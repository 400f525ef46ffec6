"""Vertex arrays, and the current values that stand in for them (2.7, 2.8)."""

import numpy as np

from equipment.plain import arithmetic, gl
from equipment.plain.commands.table import command
from equipment.plain.state import refuse_unless

_SIZE_BUFFER, _SIZE_OFFSET = 28673, 16


@command(compiled=False)
def positions(context, given, storage="client"):
    given = context.numbers(given)
    whole = np.tile([0.0, 0.0, 0.0, 1.0], (len(given), 1))
    whole[:, : given.shape[1]] = given
    context.state.positions = whole


@command(compiled=False)
def position_grid(context, columns, rows, x, y, pitch, storage="client"):
    row, column = np.divmod(np.arange(columns * rows), columns)
    positions(context, np.column_stack([x + column * pitch, y + row * pitch]))


@command("shaders")
def constant_position(context, *position):
    context.state.positions, context.state.position = None, context.numbers(position)


@command(compiled=False)
def colors(context, given):
    context.state.colors = np.asarray(given, float)


@command(in_block=True)
def color(context, *parts):
    context.state.color = parts
    if not context.nesting:
        context.state.colors = None


@command(compiled=False)
def edge_flags(context, flags):
    context.state.edge_flags = np.asarray(flags).ravel() != 0


@command(compiled=False)
def shader_sizes(context, sizes):
    context.state.shader_sizes = context.numbers(sizes).ravel()


@command("shaders")
def constant_size(context, size):
    context.state.shader_sizes, context.state.shader_size = None, context.numbers(size)


@command("divisors", compiled=False)
def size_divisor(context, divisor):
    context.state.size_divisor = divisor


@command("divisors", compiled=False)
def instance_offsets(context, offsets, divisor):
    context.state.offsets, context.state.offset_divisor = context.numbers(offsets), divisor


@command("restart", compiled=False)
def glPrimitiveRestartIndex(context, index):
    context.state.restart_index = index


# The point size array of ES 1.1


@command()
def glEnableClientState(context, array, on=True):
    refuse_unless(array == gl.POINT_SIZE_ARRAY_OES, gl.INVALID_ENUM)
    context.state.enabled[array] = on


@command()
def glDisableClientState(context, array):
    glEnableClientState(context, array, on=False)


@command()
def glPointSizePointerOES(context, data_type, stride, sizes, storage="client"):
    types = [gl.FIXED] if context.profile.lite else [gl.FIXED, gl.FLOAT]
    refuse_unless(stride >= 0, gl.INVALID_VALUE)
    refuse_unless(data_type in types, gl.INVALID_ENUM)
    state, buffer = context.state, _SIZE_BUFFER if storage.endswith("buffer") else 0
    convert = arithmetic.as_fixed if data_type == gl.FIXED else arithmetic.single
    state.array_sizes = convert(np.asarray(sizes, float).ravel())
    state.size_pointer = _SIZE_OFFSET
    state.values[gl.POINT_SIZE_ARRAY_TYPE_OES] = (data_type,)
    state.values[gl.POINT_SIZE_ARRAY_STRIDE_OES] = (stride,)
    state.values[gl.POINT_SIZE_ARRAY_BUFFER_BINDING_OES] = (buffer,)


@command()
def glGetPointerv(context, name):
    refuse_unless(name == gl.POINT_SIZE_ARRAY_POINTER_OES, gl.INVALID_ENUM)
    return (context.state.size_pointer,)
