"""Faults in where the size comes from: attenuation, programs and the size array."""

from functools import partial

import numpy as np

from equipment.faults.fault import Fault, Shipped
from equipment.faults.parts import (
    EIGHTH,
    answering,
    cap,
    drop,
    drop_below,
    grow,
    ignore,
    move,
    named,
    raising,
    resize,
    sets,
    shift_channel,
    under,
    where,
)
from glpoint.reference.enums import GL

attenuated = partial(where, is_attenuated=True)
from_shader = partial(where, source="shader")
from_array = partial(where, source="array")
_NO_ATTENUATION = (1.0, 0.0, 0.0)


def distance(one):
    return np.linalg.norm(one.eye[0, :3])


def attenuate(measure=distance, power=0.5, coefficients=lambda *abc: abc):
    """The fault does the attenuating, and leaves only the clamps to the real driver."""

    def alone(one):
        a, b, c = coefficients(*one.state.attenuation)
        d = measure(one)
        return one.resized(lambda size: size / (a + b * d + c * d * d) ** power).under(
            attenuation=_NO_ATTENUATION
        )

    return lambda draw: [alone(one) for one in draw.one_by_one()]


def with_coefficients(wrong):
    return lambda draw: draw.under(attenuation=tuple(wrong(*draw.state.attenuation)))


def clamp_first(draw):
    state = draw.state
    clamped = draw.resized(lambda size: np.clip(size, state.minimum, state.maximum))
    return clamped.under(minimum=0.0, maximum=255.0)


def truncate_bounds(draw):
    return draw.under(minimum=draw.state.minimum // 1, maximum=draw.state.maximum // 1)


def use_state_size(draw):
    return draw.resized(lambda sizes: draw.state.size)


def use_first_size(draw):
    return draw.resized(lambda sizes: draw.sizes[0])


def sizes_from_the_start(draw):
    """The first vertex of a draw gets size 0 of the array, whichever vertex it is."""
    return draw.resized(lambda sizes: np.roll(sizes, draw.elements.min()))


def clamp_to_user_bounds(draw):
    return draw.resized(lambda sizes: np.clip(sizes, draw.state.minimum, draw.state.maximum))


def read_as_packed(draw):
    _, stride, sizes, _ = draw.state.pointer
    spread = np.full((len(sizes), stride // 4), 1.0)
    spread[:, 0] = sizes
    return draw.resized(lambda _: spread.ravel()[: len(sizes)])


def pointer_with(condition):
    return lambda command: command.name == "glPointSizePointerOES" and condition(*command.args[:2])


def has_pointer(data_type=None, storage=None):
    return lambda draw: (
        data_type in (None, draw.state.pointer[0]) and storage in (None, draw.state.pointer[3])
    )


# fmt: off
FAULTS = [
    Fault("no-root", "attenuation.formula", shipped=Shipped.ATTENUATION, draw=attenuate(power=1),
          when=attenuated()),
    Fault("linear-and-quadratic-swapped", "attenuation.formula", "gl",
          draw=with_coefficients(lambda a, b, c: (a, c, b)), when=attenuated()),
    Fault("constant-alone-ignored", "attenuation.formula", "gl",
          draw=under(attenuation=_NO_ATTENUATION),
          when=attenuated(lambda draw: draw.state.attenuation[1:] == (0, 0))),
    Fault("never-magnifies", "attenuation.formula", "gles1",
          draw=with_coefficients(lambda a, b, c: (a if b or c else max(a, 1), b, c)),
          when=attenuated()),
    Fault("slight-coefficients-ignored", "attenuation.formula", "gl",
          draw=with_coefficients(lambda *abc: np.where(np.abs(abc) < 0.001, 0, abc)),
          when=attenuated()),
    Fault("root-one-percent-low", "attenuation.formula", "gl",
          draw=resize(lambda size: size * 0.99), when=attenuated()),
    Fault("size-rounded-first", "attenuation.formula", "gl", draw=resize(np.rint),
          when=attenuated()),
    Fault("ignored-for-smooth", "attenuation.formula", "gl",
          draw=under(attenuation=_NO_ATTENUATION), when=attenuated(shape="smooth")),
    Fault("ignored-for-sprites", "attenuation.formula", "gles1",
          draw=under(attenuation=_NO_ATTENUATION), when=attenuated(shape="sprite")),
    Fault("ignored-in-lists", "attenuation.formula", "gl", draw=under(attenuation=_NO_ATTENUATION),
          when=attenuated(path="list")),
    Fault("ignored-in-fbo", "attenuation.formula", "gl", Shipped.FRAMEBUFFER_KIND,
          draw=under(attenuation=_NO_ATTENUATION), when=attenuated(is_object=True)),
    Fault("integer-coefficients-ignored", "attenuation.formula", "gl",
          command=ignore(sets("attenuation", through="glPointParameteriv"))),
    Fault("distance-saturates", "attenuation.formula", "gl",
          draw=attenuate(lambda one: min(distance(one), 64)),
          when=attenuated(lambda draw: abs(draw.eye[0, 2]) > 64)),
    Fault("nothing-drawn-at-the-eye", "attenuation.formula", "gl",
          draw=drop(lambda draw: ~draw.eye[:, :3].any(axis=1)), when=attenuated()),
    Fault("ignored-when-textured", "attenuation.formula", "gles1",
          draw=under(attenuation=_NO_ATTENUATION), when=attenuated(textured=True)),
    Fault("distance-in-object-space", "attenuation.distance", "gl",
          draw=attenuate(lambda one: np.linalg.norm(one.positions[0, :3])),
          when=attenuated()),
    Fault("distance-is-clip-w", "attenuation.distance", "gl",
          draw=attenuate(lambda one: one.clip[0, 3]), when=attenuated()),
    Fault("distance-lacks-y", "attenuation.distance", "gl",
          draw=attenuate(lambda one: np.hypot(*one.eye[0, ::2])), when=attenuated()),
    Fault("distance-is-the-sum-of-axes", "attenuation.distance", "gles1",
          draw=attenuate(lambda one: np.abs(one.eye[0, :3]).sum()), when=attenuated()),
    Fault("no-user-clamp", "attenuation.clamp", shipped=Shipped.ATTENUATION,
          draw=under(minimum=0.0, maximum=255.0)),
    Fault("clamps-only-when-attenuating", "attenuation.clamp", "gl", Shipped.ATTENUATION,
          draw=under(minimum=0.0, maximum=255.0), when=where(is_attenuated=False)),
    Fault("clamps-first", "attenuation.clamp", "gl", draw=clamp_first, when=attenuated()),
    Fault("implementation-clamps-first", "attenuation.clamp", "gl", draw=cap(255),
          when=attenuated()),
    Fault("bounds-truncated", "attenuation.clamp", "gl", draw=truncate_bounds),
    Fault("minimum-stops-at-64", "attenuation.clamp", "gl",
          draw=lambda draw: draw.under(minimum=min(draw.state.minimum, 64.0))),

    Fault("size-ignored", "program.size", "glcore", Shipped.SHADER_SIZE_IGNORED,
          draw=under(program_size=False), when=from_shader()),
    Fault("size-99-is-100", "program.size", "glcore", draw=grow(1, 99, 99), when=from_shader()),
    Fault("size-9-is-10", "program.size", "gles2", draw=grow(1, 9, 9), when=from_shader()),
    Fault("size-truncated", "program.size", "gles2", Shipped.TRUNCATION, draw=resize(np.floor),
          when=from_shader()),
    Fault("one-size-a-draw", "program.size", "gl", draw=use_first_size, when=from_shader()),
    Fault("indexed-sizes-from-the-start", "program.size", "gles2", draw=sizes_from_the_start,
          when=from_shader(path="elements")),
    Fault("biased", "program.size", "glcore", draw=move(x=-EIGHTH), when=from_shader()),
    Fault("indexed-sizes-rounded", "program.size", "gles2", Shipped.LEGACY_ROUNDING,
          draw=resize(np.rint), when=from_shader(path="elements")),
    Fault("always-on", "program.state-size", "glcore", draw=under(program_size=True),
          when=where(program=("vertex", "sized", "color"))),
    Fault("always-on-in-geometry", "program.state-size", "gl", draw=under(program_size=True),
          when=where(stage="geometry")),
    Fault("switch-alone-gives-size-one", "program.state-size", "gl", draw=under(size=1.0),
          when=where(program=None, program_size=True)),
    Fault("tiny-size-vanishes", "program.clamp", "gles2", Shipped.VANISHING, draw=drop_below(0.01),
          when=from_shader()),
    Fault("stops-at-127", "program.clamp", "glcore", Shipped.MAXIMUM, draw=cap(127),
          when=from_shader()),
    Fault("geometry-stops-at-64", "program.clamp", "glcore", draw=cap(64),
          when=from_shader(stage="geometry")),
    Fault("attenuates-the-state-size", "program.no-attenuation",
          draw=lambda draw: draw.resized(lambda size: size / draw.state.attenuation[0] ** 0.5),
          when=where(stage="vertex", source="state")),
    Fault("user-bounds-clamp", "program.no-attenuation", draw=clamp_to_user_bounds,
          when=from_shader()),
    Fault("geometry-size-ignored", "program.last-stage", "glcore", Shipped.SHADER_SIZE_IGNORED,
          draw=resize(lambda sizes: 3), when=from_shader(stage="geometry")),
    Fault("tessellation-size-ignored", "program.last-stage", "gles2", Shipped.SHADER_SIZE_IGNORED,
          draw=resize(lambda sizes: 3), when=from_shader(stage="tessellation")),
    Fault("tessellation-size-rounded", "program.last-stage", "glcore", draw=resize(np.rint),
          when=from_shader(stage="tessellation")),
    Fault("size-spoils-a-varying", "program.varyings", "glcore", Shipped.VARYING_CORRUPTED,
          pixels=shift_channel(0, 5), when=from_shader(shows="color")),
    Fault("point-coord-spoils-a-varying", "program.varyings", "gles2", Shipped.VARYING_CORRUPTED,
          pixels=shift_channel(3, -3), when=from_shader(shows="point_coord")),

    Fault("overridden", "array.sizes", shipped=Shipped.ARRAY_OVERRIDDEN, draw=use_state_size,
          when=from_array()),
    Fault("overridden-for-sprites", "array.sizes", shipped=Shipped.ARRAY_OVERRIDDEN,
          draw=use_state_size, when=from_array(shape="sprite")),
    Fault("overridden-when-multisampled", "array.sizes", shipped=Shipped.ARRAY_OVERRIDDEN,
          draw=use_state_size, when=from_array(is_multisampled=True),
          needs_multisampled_window=True),
    Fault("size-77-is-76", "array.sizes", draw=grow(-1, 77, 77), when=from_array()),
    Fault("smooth-sizes-too-wide", "array.sizes", draw=grow(3, low=4),
          when=from_array(shape="smooth")),
    Fault("used-while-disabled", "array.sizes", draw=under(size_array=True),
          when=where(lambda draw: draw.state.pointer)),
    Fault("biased", "array.sizes", draw=move(x=EIGHTH), when=from_array()),
    Fault("overridden-in-fbo", "array.sizes", shipped=Shipped.FRAMEBUFFER_KIND, draw=use_state_size,
          when=from_array(is_object=True)),
    Fault("sizes-repeat-after-256", "array.sizes",
          draw=resize(lambda sizes: np.resize(sizes[:256], len(sizes))), when=from_array()),
    Fault("stride-ignored", "array.layout", draw=read_as_packed,
          when=from_array(lambda draw: draw.state.pointer[1] > 4)),
    Fault("fixed-loses-its-fraction", "array.layout", shipped=Shipped.TRUNCATION,
          draw=resize(np.floor), when=from_array(has_pointer(GL.FIXED))),
    Fault("buffer-ignores-first", "array.layout", draw=sizes_from_the_start,
          when=from_array(has_pointer(storage="buffer"))),
    Fault("attenuated-without-root", "array.attenuated", shipped=Shipped.ATTENUATION,
          draw=attenuate(power=1), when=from_array(is_attenuated=True)),
    Fault("minimum-doubled", "array.attenuated",
          draw=lambda draw: draw.resized(lambda sizes: np.maximum(sizes, 2 * draw.state.minimum)),
          when=from_array()),
    Fault("stops-at-200", "array.attenuated", shipped=Shipped.MAXIMUM, draw=cap(200),
          when=from_array()),
    Fault("packed-stride-reads-as-four", "array.state",
          answer=answering(named("glGetIntegerv", GL.POINT_SIZE_ARRAY_STRIDE_OES),
                           lambda real, state: real[0] or 4)),
    Fault("pointer-reads-as-null", "array.state",
          answer=answering(named("glGetPointerv"), lambda real, state: 0)),
    Fault("shorts-accepted", "array.errors",
          errors=raising(pointer_with(lambda data_type, stride: data_type == GL.SHORT))),
    Fault("negative-stride-is-a-bad-enum", "array.errors",
          errors=raising(pointer_with(lambda data_type, stride: stride < 0), GL.INVALID_ENUM)),
]
# fmt: on
