"""The state of other primitives (3.4, 3.5) and of the fragment operations (4.1); reading back."""

from equipment.plain import gl
from equipment.plain.arithmetic import clamp
from equipment.plain.commands.table import command
from equipment.plain.state import refuse_unless


@command()
def glPolygonMode(context, faces, mode):
    refuse_unless(faces == gl.FRONT_AND_BACK or context.profile.api == "gl", gl.INVALID_ENUM)
    for face in (gl.FRONT, gl.BACK):
        if faces in (face, gl.FRONT_AND_BACK):
            context.state.polygon_modes[face] = mode


@command()
def glCullFace(context, face):
    context.state.culled_face = face


@command()
def polygon_offset(context, units):
    context.state.offset_units = units


@command()
def stipple(context):
    context.state.chequered = True


@command()
def line_width(context, width):
    refuse_unless(width > 0, gl.INVALID_VALUE)  # no command draws a line


@command()
def glScissor(context, x, y, width, height):
    refuse_unless(min(width, height) >= 0, gl.INVALID_VALUE)
    context.state.scissor = (x, y, width, height)


@command("fixed_function")
def glAlphaFunc(context, function, reference):
    context.state.alpha_test = (function, clamp(context.numbers(reference), 0, 1))


@command()
def stencil(context, function, reference, operation):
    context.state.stencil = (function, reference, operation)


@command()
def glDepthFunc(context, function):
    context.state.depth_function = function


@command()
def glBlendFunc(context, source, destination):
    context.state.blend_factors = (source, destination)


@command()
def begin_count(context):
    context.target.passed = 0


@command()
def end_count(context):
    passed = context.target.passed
    return (passed if context.profile.desktop else min(passed, 1),)


@command(compiled=False)
def read(context):
    for switch in (gl.SCISSOR_TEST, gl.RASTERIZER_DISCARD):
        if context.state.on(switch):
            context.state.enabled[switch] = False
    context.target.read(next(context.pictures))
    context.target.clear()
