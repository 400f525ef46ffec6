"""Display lists (5.4), and the attribute stack (6.1.15)."""

from typing import NamedTuple

from equipment.plain import gl
from equipment.plain.commands.point_state import BOUNDS_AND_THRESHOLD
from equipment.plain.commands.table import command
from equipment.plain.state import refuse_unless

_ATTRIBUTE_STACK_DEPTH = 16
_LIST_NESTING = 64
_OUTSIDE_ENABLE_BIT = (
    gl.RASTERIZER_DISCARD,
    gl.PRIMITIVE_RESTART,
    gl.PRIMITIVE_RESTART_FIXED_INDEX,
)


class OpenList(NamedTuple):
    number: int
    mode: int
    commands: list


@command(compiled=False)
def glNewList(context, number, mode):
    refuse_unless(context.open_list is None, gl.INVALID_OPERATION)
    refuse_unless(number != 0, gl.INVALID_VALUE)
    context.open_list = OpenList(number, mode, [])


@command(compiled=False)
def glEndList(context):
    refuse_unless(context.open_list, gl.INVALID_OPERATION)
    context.lists[context.open_list.number] = context.open_list.commands
    context.open_list = None


@command(in_block=True)
def glCallList(context, number):
    if context.nesting < _LIST_NESTING:
        context.nesting += 1
        for name, args in context.lists.get(number, []):
            context.execute(name, args)
        context.nesting -= 1


@command()
def glPushAttrib(context, mask):
    refuse_unless(len(context.attribute_stack) < _ATTRIBUTE_STACK_DEPTH, gl.STACK_OVERFLOW)
    places = _places_in_groups(context.state, mask)
    context.attribute_stack.append([(table, key, table[key]) for table, key in places])


@command()
def glPopAttrib(context):
    refuse_unless(context.attribute_stack, gl.STACK_UNDERFLOW)
    for table, key, value in context.attribute_stack.pop():
        table[key] = value


def _places_in_groups(state, mask):
    """(table, key) for each piece of state."""
    values, switches, per_unit = [], [], []
    if mask & gl.POINT_BIT:
        values += [gl.POINT_SIZE, gl.POINT_SPRITE_COORD_ORIGIN, gl.POINT_DISTANCE_ATTENUATION]
        values += BOUNDS_AND_THRESHOLD
        switches += [gl.POINT_SMOOTH, gl.POINT_SPRITE]
        per_unit.append(state.replaces_coordinates)
    if mask & gl.ENABLE_BIT:
        switches += [name for name in state.enabled if name not in _OUTSIDE_ENABLE_BIT]
        per_unit.append(state.texturing)
    if mask & gl.HINT_BIT:
        values.append(gl.POINT_SMOOTH_HINT)
    if mask & gl.LINE_BIT:
        switches.append(gl.LINE_SMOOTH)
    places = [(state.values, name) for name in values if name in state.values]
    places += [(state.enabled, name) for name in switches if name in state.enabled]
    return places + [(table, unit) for table in per_unit for unit in range(len(table))]
