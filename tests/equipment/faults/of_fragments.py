"""Faults in blending, fixed-function shading, newer clipping state and framebuffer formats."""

from functools import partial

import numpy as np

from equipment.faults.fault import Fault, Shipped
from equipment.faults.parts import (
    again_on,
    cap,
    drop,
    grow,
    invert_channel,
    resize,
    shift_channel,
    under,
    where,
    without_planes,
)
from equipment.faults.state import NO_PLANE, PLAIN_TEXTURE_MATRIX
from glpoint.reference.enums import GL, Primitive

blended = partial(where, blending=True, primitive=Primitive.POINTS)
_NO_ATTENUATION = (1.0, 0.0, 0.0)


def centre_lands_twice(draw):
    ones = draw.keeping(np.isfinite(draw.window).all(axis=1)).one_by_one()
    return [draw, *(again_on(one, *one.window[0]) for one in ones)]


def is_replacing_under_a_matrix(draw):
    state = draw.state
    return any(state.texture_matrices[unit] != PLAIN_TEXTURE_MATRIX for unit in state.replacing)


def with_clip_control(origin=None, depth=None):
    def draw_with(draw):
        real_origin, real_depth = draw.state.clip_control
        return draw.under(clip_control=(origin or real_origin, depth or real_depth))

    return draw_with


def is_upper_left(draw):
    return draw.state.clip_control[0] == GL.UPPER_LEFT


def pixels_outside(draw):
    """How far each centre is from the framebuffer."""
    window = draw.window
    return np.maximum(-window, window - (draw.target.width, draw.target.height)).max(axis=1)


def formats_for(**wrong):
    """Each keyword maps the format that is asked for to the one that is used."""
    return lambda target: {
        key: used.get(getattr(target, key), getattr(target, key)) for key, used in wrong.items()
    }


# fmt: off
FAULTS = [
    Fault("centre-lands-twice", "blending.once", draw=centre_lands_twice, when=blended()),
    Fault("smooth-centre-lands-twice", "blending.once", "gl", draw=centre_lands_twice,
          when=blended(shape="smooth")),
    Fault("sampled-centre-lands-twice", "blending.once", "glcore", draw=centre_lands_twice,
          when=blended(is_multisampled=True)),
    Fault("sprites-not-blended", "blending.once", "gles1", draw=under(blending=False),
          when=where(shape="sprite")),
    Fault("blending-loses-smoothing", "blending.alpha", "gl", Shipped.SMOOTHING_LOST,
          draw=under(smooth=False), when=blended(shape="smooth")),
    Fault("smooth-points-not-blended", "blending.alpha", "gles1", draw=under(blending=False),
          when=where(shape="smooth")),
    Fault("blended-alpha-a-fifth-low", "blending.alpha", "gl",
          draw=lambda draw: draw.tinted(1, 1, 1, 0.8), when=blended()),
    Fault("alpha-test-skipped", "blending.alpha-test", draw=under(alpha_test=False)),
    Fault("smooth-points-skip-alpha-test", "blending.alpha-test", "gl",
          draw=under(alpha_test=False), when=where(shape="smooth")),
    Fault("alpha-to-coverage-ignored", "blending.alpha-to-coverage",
          draw=under(alpha_to_coverage=False), when=where(is_multisampled=True)),
    Fault("alpha-to-coverage-without-samples", "blending.alpha-to-coverage", "gles2",
          draw=drop(lambda draw: draw.vertex_colors[:, 3] < 128),
          when=where(alpha_to_coverage=True, samples=0)),

    Fault("lighting-loses-attenuation", "interactions.fixed-function",
          draw=under(attenuation=_NO_ATTENUATION), when=where(lighting=True)),
    Fault("fog-widens", "interactions.fixed-function", draw=grow(1), when=where(fog=True)),
    Fault("texture-matrix-reaches-sprites", "interactions.fixed-function",
          pixels=shift_channel(0, 16), when=where(is_replacing_under_a_matrix, shape="sprite")),
    Fault("ignored-for-replaced-sprites", "attenuation.formula", "gl", Shipped.TEXTURED_ATTENUATION,
          draw=under(attenuation=_NO_ATTENUATION),
          when=where(lambda draw: draw.state.replacing, shape="sprite", textured=True)),

    *(Fault(f"plane{plane}-ignored", "clipping.planes", api, draw=without_planes(plane))
      for plane, api in {1: "gles1", 5: "gl", 7: "glcore"}.items()),
    Fault("planes-ignored-after-tessellation", "clipping.planes", "glcore",
          draw=without_planes(), when=where(stage="tessellation")),
    Fault("largest-lost-far-outside", "clipping.sides", "gles2", Shipped.LARGEST_AT_EDGE,
          draw=drop(lambda draw: pixels_outside(draw) > 100)),
    Fault("oversize-lost-on-the-edge", "clipping.sides", "gles2", Shipped.LARGEST_AT_EDGE,
          draw=drop(lambda draw: (draw.sizes > draw.state.maximum) & (pixels_outside(draw) > -2))),
    Fault("depth-clamp-ignored", "clipping.depth-clamp", draw=under(depth_clamp=False)),
    Fault("depth-clamp-lifts-user-planes", "clipping.depth-clamp", "gl",
          draw=without_planes(), when=where(depth_clamp=True)),
    Fault("cull-distance-ignored", "clipping.cull", draw=under(cull_plane=NO_PLANE)),
    Fault("upper-left-ignored", "clipping.control", draw=with_clip_control(origin=GL.LOWER_LEFT)),
    Fault("zero-to-one-ignored", "clipping.control", "glcore",
          draw=with_clip_control(depth=GL.NEGATIVE_ONE_TO_ONE)),
    Fault("upper-left-flips-t-in-fbo", "clipping.control", "glcore", Shipped.CLIP_CONTROL_FLIP,
          pixels=invert_channel(1), when=where(is_upper_left, shows="point_coord", is_object=True)),

    *(Fault(f"{name}-widens", "framebuffer.format", api, draw=grow(2),
            when=where(color_format=name))
      for name, api in {"rgb8": "gl", "rgb565": "gles1", "srgb8_alpha8": "gles2",
                        "rgba16f": "glcore", "rgba32f": "gl"}.items()),
    Fault("rgb565-window-stops-at-16", "framebuffer.format", "gles2", Shipped.FRAMEBUFFER_KIND,
          draw=cap(16), when=where(color_format="rgb565", is_object=False)),
    Fault("colour-only-path-rounds", "framebuffer.format", "glcore", Shipped.LEGACY_ROUNDING,
          draw=resize(np.rint), when=where(depth_stencil="none")),
    Fault("depth-test-rejects-without-a-buffer", "framebuffer.format", "gl", draw=drop(),
          when=where(depth_stencil="none", depth_test=True)),
    Fault("stencil-alone-brings-a-depth-buffer", "framebuffer.format", "glcore",
          formats=formats_for(depth_stencil={"stencil": "both"})),
    Fault("srgb-never-encoded", "framebuffer.format", "glcore", draw=under(srgb_switch=False),
          when=where(color_format="srgb8_alpha8")),
]
# fmt: on
