"""Every way to draw (2.6; 4.6 10.4), and transform feedback (4.6 13.3)."""

from typing import NamedTuple

import numpy as np

from equipment.plain import clipping, gl, vertices
from equipment.plain.commands.table import command
from equipment.plain.points import draw_points
from equipment.plain.polygons import draw_triangle
from equipment.plain.sizes import ARBITRARY_SIZE
from equipment.plain.state import refuse_unless

_LARGEST_INDEX = {gl.UNSIGNED_BYTE: 0xFF, gl.UNSIGNED_SHORT: 0xFFFF, gl.UNSIGNED_INT: 0xFFFFFFFF}
_CAPTURE_ROOM = 256
_VERTICES_AT_ONCE = 3 << 13  # whole triangles, in little memory


class Block(NamedTuple):
    primitive: int
    positions: list
    colors: list


@command()
def glDrawArrays(context, primitive, first, count):
    _draw_arrays(context, primitive, first, count)


@command("instancing")
def glDrawArraysInstanced(context, primitive, first, count, instances):
    _draw_arrays(context, primitive, first, count, instances)


@command("indirect")
def glDrawArraysIndirect(context, primitive, first, count, instances):
    _draw_arrays(context, primitive, first, count, instances)


@command("multi_draw")
def glMultiDrawArrays(context, primitive, firsts, counts):
    refuse_unless(all(count >= 0 for count in counts), gl.INVALID_VALUE)
    for first, count in zip(firsts, counts, strict=True):
        _draw_arrays(context, primitive, int(first), int(count))


@command()
def glDrawElements(context, primitive, index_type, indices, storage="client"):
    _draw_elements(context, primitive, index_type, indices)


@command("range_draw")
def glDrawRangeElements(context, primitive, start, end, index_type, indices, storage="client"):
    refuse_unless(start <= end, gl.INVALID_VALUE)
    _draw_elements(context, primitive, index_type, indices)


@command("base_vertex")
def glDrawElementsBaseVertex(context, primitive, index_type, indices, base, storage="client"):
    _draw_elements(context, primitive, index_type, indices, base=base)


@command("instancing")
def glDrawElementsInstanced(context, primitive, index_type, indices, instances, storage="client"):
    _draw_elements(context, primitive, index_type, indices, instances)


@command("indirect")
def glDrawElementsIndirect(context, primitive, index_type, indices, instances, base):
    _draw_elements(context, primitive, index_type, indices, instances, base)


@command("multi_draw")
def glMultiDrawElements(context, primitive, index_type, indices, counts, storage="client"):
    refuse_unless(all(count >= 0 for count in counts), gl.INVALID_VALUE)
    for part in np.split(np.asarray(indices), np.cumsum(counts, dtype=int))[:-1]:
        _draw_elements(context, primitive, index_type, part)


def _draw_arrays(context, primitive, first, count, instances=1):
    refuse_unless(count >= 0, gl.INVALID_VALUE)
    state, indices = context.state, np.arange(first, first + count)
    if state.choices.restarts_arrays and state.on(gl.PRIMITIVE_RESTART):
        indices = indices[indices != state.restart_index]
    _draw_indices(context, primitive, indices, instances)


def _draw_elements(context, primitive, index_type, indices, instances=1, base=0):
    """The restart index is compared before the base vertex is added (4.6 10.3.6)."""
    refuse_unless(index_type in _LARGEST_INDEX, gl.INVALID_ENUM)
    state, indices = context.state, np.asarray(indices, np.int64)
    if state.on(gl.PRIMITIVE_RESTART_FIXED_INDEX):
        indices = indices[indices != _LARGEST_INDEX[index_type]]
    elif state.on(gl.PRIMITIVE_RESTART):
        indices = indices[indices != state.restart_index]
    _draw_indices(context, primitive, indices + base, instances)


def _draw_indices(context, primitive, indices, instances):
    refuse_unless(instances >= 0, gl.INVALID_VALUE)
    state = context.state
    if state.on(gl.BLEND) and context.target.format.dtype == np.float32:
        context.require("float_blending")  # ES 3.2 15.1.5
    if primitive == gl.TRIANGLES:
        indices = indices[: len(indices) // 3 * 3]
    total = len(indices) * instances
    if context.captured is not None and not context.profile.has("geometry"):
        has_room = len(context.captured) + total <= _CAPTURE_ROOM
        refuse_unless(has_room or context.profile.desktop, gl.INVALID_OPERATION)  # ES 3.0 2.15.2
    for start in range(0, total, _VERTICES_AT_ONCE):
        turns = np.arange(start, min(start + _VERTICES_AT_ONCE, total))
        instance, place = np.divmod(turns, len(indices))
        _draw(context, primitive, vertices.fetch(state, indices[place], instance))
    if state.on(gl.POINT_SIZE_ARRAY_OES):  # now indeterminate (ES 1.1 2.8)
        state.values[gl.POINT_SIZE] = (ARBITRARY_SIZE,)


@command()
def glBegin(context, primitive):
    context.block = Block(primitive, [], [])


@command(in_block=True)
def glVertex4f(context, *position):
    if context.block:
        context.block.positions.append(position)
        context.block.colors.append(context.state.color)


@command(in_block=True)
def glEnd(context):
    refuse_unless(context.block, gl.INVALID_OPERATION)
    (primitive, positions, colors), context.block = context.block, None
    count = len(positions) // 3 * 3 if primitive == gl.TRIANGLES else len(positions)
    if count:
        given = context.numbers(positions[:count]), np.array(colors[:count], float)
        _draw(context, primitive, vertices.immediate(context.state, *given))


def _draw(context, primitive, attributes):
    state, target = context.state, context.target
    corners = vertices.process(state, attributes)
    if context.captured is not None:
        context.captured += corners.size[:_CAPTURE_ROOM].tolist()
    if state.on(gl.RASTERIZER_DISCARD):
        return
    if primitive == gl.TRIANGLES and not state.has_option("triangles"):
        for first in range(0, len(corners.size), 3):
            draw_triangle(state, target, corners.take(slice(first, first + 3)))
    else:
        draw_points(state, target, clipping.clip_points(state, corners))


@command("feedback")
def begin_capture(context):
    refuse_unless(context.captured is None, gl.INVALID_OPERATION)
    refuse_unless(context.state.has_option("captured"), gl.INVALID_OPERATION)
    context.captured = []


@command("feedback")
def end_capture(context):
    refuse_unless(context.captured is not None, gl.INVALID_OPERATION)
    sizes, context.captured = context.captured, None
    return tuple(sizes[:_CAPTURE_ROOM])
