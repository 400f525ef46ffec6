"""Where vertices land: the matrices and the viewport (2.11), and the clip volume (4.6 13.7)."""

from equipment.plain import gl
from equipment.plain.commands.table import command
from equipment.plain.state import refuse_unless


@command()
def modelview(context, rows):
    context.state.modelview = context.numbers(rows)


@command()
def projection(context, rows):
    context.state.projection = context.numbers(rows)


@command()
def ortho(context, left, right, bottom, top, near, far):
    rows = [
        [2 / (right - left), 0, 0, (left + right) / (left - right)],
        [0, 2 / (top - bottom), 0, (bottom + top) / (bottom - top)],
        [0, 0, 2 / (near - far), (near + far) / (near - far)],
        [0, 0, 0, 1],
    ]
    projection(context, rows)


@command()
def frustum(context, left, right, bottom, top, near, far):
    rows = [
        [2 * near / (right - left), 0, (left + right) / (right - left), 0],
        [0, 2 * near / (top - bottom), (bottom + top) / (top - bottom), 0],
        [0, 0, (near + far) / (near - far), 2 * near * far / (near - far)],
        [0, 0, -1, 0],
    ]
    projection(context, rows)


@command()
def glViewport(context, x, y, width, height):
    refuse_unless(min(width, height) >= 0, gl.INVALID_VALUE)
    most = context.profile.choices.max_viewport
    context.state.viewport = (x, y, min(width, most), min(height, most))


@command("clip_planes")
def user_plane(context, index, *plane):
    refuse_unless(0 <= index < context.profile.clip_planes, gl.INVALID_ENUM)
    context.state.user_planes[index] = context.numbers(plane)


@command("clip_planes")
def clip_plane(context, *plane):
    user_plane(context, 0, *plane)


@command("cull_distance")
def cull_plane(context, *plane):
    context.state.cull_plane = context.numbers(plane)


@command("clip_control")
def glClipControl(context, origin, depth):
    refuse_unless(origin in (gl.LOWER_LEFT, gl.UPPER_LEFT), gl.INVALID_ENUM)
    refuse_unless(depth in (gl.NEGATIVE_ONE_TO_ONE, gl.ZERO_TO_ONE), gl.INVALID_ENUM)
    context.state.clip_origin, context.state.clip_depth = origin, depth
