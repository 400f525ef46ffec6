"""Faults in the forms that a program takes: its source of the size, stages, version and shading."""

from functools import partial

import numpy as np

from equipment.faults.fault import Fault, Shipped
from equipment.faults.parts import (
    cap,
    drop,
    fail_self_check,
    fill_channel,
    grow,
    invert_channel,
    resize,
    shift_channel,
    show_level_for,
    stale,
    under,
    using,
    where,
)
from glpoint.reference.enums import GL, Primitive

from_shader = partial(where, source="shader")
mipmapped = partial(where, shape="sprite", texture="mipmaps")
take_the_decoy = resize(lambda sizes: 3)


def without(option):
    return lambda draw: draw.programmed(without=option)


def count_from_the_first_vertex(draw):
    size, step = draw.state.shader_size
    return draw.under(shader_size=(size - step * draw.elements[0], step))


def step_ignored(draw):
    return draw.under(shader_size=(draw.state.shader_size[0], 0.0))


def first_corner_size_for_all(draw):
    return draw.writing(np.repeat(draw.sizes[::3], 3))


def lose_last_corner(draw):
    """It is drawn as the one before it, since a triangle cannot go without."""
    places = np.arange(len(draw.elements))
    return draw.keeping(np.where(places % 3 == 2, places - 1, places))


def replace_on_triangles(draw):
    """A triangle has no sprite coordinates, so it gets some that are not its own."""
    wrong = tuple((1 - s, 1 - t) for s, t in draw.state.texcoords)
    return draw.under(texcoords=wrong)


def is_shaded_triangle_under_replacement(draw):
    return draw.shape == "triangle" and draw.stage and draw.is_sprite and draw.state.replacing


# fmt: off
FAULTS = [
    Fault("literal-rounded", "program.source", "gles2", draw=resize(np.rint),
          when=from_shader(writes="literal")),
    Fault("uniform-stops-at-64", "program.source", "glcore", Shipped.MAXIMUM, draw=cap(64),
          when=from_shader(writes="uniform")),
    Fault("uniform-stale", "program.source", "gles2", draw=stale("shader_size"),
          when=from_shader(writes="uniform")),
    Fault("computed-size-truncated", "program.source", "gl", Shipped.TRUNCATION,
          draw=resize(np.floor), when=from_shader(writes="computed")),
    Fault("first-write-wins", "program.source", draw=take_the_decoy,
          when=from_shader(writes="twice")),
    Fault("write-in-a-branch-lost", "program.source", "gles2", Shipped.SHADER_SIZE_IGNORED,
          draw=resize(lambda sizes: 1), when=from_shader(writes="branch")),
    Fault("vertex-id-lacks-first", "program.source", "gles2", draw=count_from_the_first_vertex,
          when=from_shader(writes="vertex_id", path="arrays")),
    Fault("instance-id-is-zero", "program.source", "glcore", draw=step_ignored,
          when=from_shader(writes="instance_id")),
    Fault("handed-size-truncated", "program.last-stage", "glcore", Shipped.TRUNCATION,
          draw=resize(np.floor), when=from_shader(writes="passed")),
    Fault("tessellation-outranks-geometry", "program.last-stage", "gles2",
          Shipped.SHADER_SIZE_IGNORED, draw=take_the_decoy,
          when=from_shader(stage="tessellation_geometry")),
    Fault("tessellation-stops-at-128", "program.clamp", "glcore", Shipped.MAXIMUM, draw=cap(128),
          when=from_shader(stage="tessellation")),
    Fault("oldest-glsl-rounds", "program.version", "gles2", Shipped.LEGACY_ROUNDING,
          draw=resize(np.rint), when=from_shader(using("oldest"))),
    Fault("newest-glsl-ignores-size", "program.version", "glcore", Shipped.SHADER_SIZE_IGNORED,
          draw=under(program_size=False), when=from_shader(using("newest"))),
    Fault("second-point-lost", "program.several", draw=without("twin"), when=where(using("twin"))),
    Fault("first-corner-size-for-all", "program.several", "glcore", draw=first_corner_size_for_all,
          when=from_shader(using("triangles"))),
    Fault("third-corner-lost", "program.several", "gles2", draw=lose_last_corner,
          when=where(using("triangles"))),
    Fault("pipeline-ignores-size", "program.separate", "glcore", Shipped.SHADER_SIZE_IGNORED,
          draw=under(program_size=False), when=from_shader(using("separate"))),
    Fault("pipeline-takes-the-vertex-stage", "program.separate", "gles2", draw=take_the_decoy,
          when=from_shader(using("separate"), stage="geometry")),
    Fault("assembly-size-ignored", "program.assembly", shipped=Shipped.SHADER_SIZE_IGNORED,
          draw=under(program_size=False), when=where(stage="assembly")),
    Fault("assembly-size-always-on", "program.assembly", draw=under(program_size=True),
          when=where(lambda draw: draw.writes != "unsized", stage="assembly")),
    Fault("point-uniforms-lack-attenuation", "program.point-uniforms",
          draw=under(attenuation=(1.0, 0.0, 0.0)), when=from_shader(writes="point_state")),
    Fault("point-uniforms-lack-minimum", "program.point-uniforms", draw=under(minimum=0.0),
          when=from_shader(writes="point_state")),
    Fault("point-uniforms-lack-threshold", "program.point-uniforms", draw=under(threshold=1.0),
          when=from_shader(writes="point_threshold")),

    Fault("frag-depth-spoils-size", "program.fragment", "glcore", Shipped.REST_OF_SHADER,
          draw=grow(1), when=from_shader(using("frag_depth"))),
    Fault("frag-depth-ignored", "program.fragment", "gles2", draw=without("frag_depth"),
          when=where(using("frag_depth"))),
    Fault("frag-coord-flips-t", "program.fragment", "gles2", Shipped.REST_OF_SHADER,
          pixels=invert_channel(1), when=where(shows="frag_coord")),
    Fault("frag-coord-a-pixel-off", "program.fragment", "glcore", pixels=shift_channel(2, 4),
          when=where(shows="frag_coord")),
    Fault("derivatives-are-zero", "program.fragment", "gles2", pixels=fill_channel(2, 128),
          when=where(shows="derivatives")),
    Fault("points-face-backward", "program.fragment", pixels=fail_self_check,
          when=where(using("front_facing"))),
    Fault("sample-id-out-of-range", "program.fragment", "glcore", pixels=fail_self_check,
          when=where(using("sample_id"), is_multisampled=True)),
    Fault("a-late-varying-spoiled", "program.fragment", "gles2", Shipped.VARYING_CORRUPTED,
          pixels=fail_self_check, when=where(using("varyings"), shows="point_coord")),

    Fault("always-the-base-level", "sprite.mipmap", shipped=Shipped.WRONG_MIPMAP,
          pixels=show_level_for(lambda spot: 64), when=mipmapped()),
    Fault("fixed-function-a-level-too-far", "sprite.mipmap", "gles1", Shipped.WRONG_MIPMAP,
          pixels=show_level_for(lambda spot: spot.size / 2), when=mipmapped()),
    Fault("level-from-the-state-size", "sprite.mipmap", "glcore", Shipped.WRONG_MIPMAP,
          pixels=show_level_for(lambda spot: spot.draw.state.size),
          when=mipmapped(source="shader")),
    Fault("discard-ignored", "sprite.discard", draw=without("discard"),
          when=where(using("discard"))),
    Fault("discard-flips-t", "sprite.discard", "gles2", Shipped.REST_OF_SHADER,
          pixels=invert_channel(1), when=where(using("discard"), shows="point_coord")),
    Fault("discard-takes-the-whole-point", "sprite.discard", "glcore", draw=drop(),
          when=where(using("discard"))),
    Fault("sampler-flips-t", "program.fragment", "gles2", Shipped.SPRITE_COORDINATES,
          pixels=invert_channel(1), when=where(shows="texture", texture="gradient")),

    Fault("replacement-reaches-shaded-triangles", "interactions.other-primitives", "gl",
          Shipped.REPLACED_TRIANGLES, draw=replace_on_triangles,
          when=is_shaded_triangle_under_replacement),
    Fault("point-mode-loses-vertex-ids", "interactions.polygon-mode", "glcore",
          Shipped.POINT_MODE_VERTEX_ID, draw=step_ignored,
          when=from_shader(writes="vertex_id", primitive=Primitive.TRIANGLES)),
    Fault("corners-not-replaced", "interactions.polygon-mode", "gl",
          draw=under(replacing=frozenset()), when=where(primitive=Primitive.TRIANGLES)),
    Fault("edge-flags-ignored", "interactions.polygon-mode", "gl",
          draw=lambda draw: draw.under(edge_flags=np.ones_like(draw.state.edge_flags)),
          when=where(lambda draw: draw.state.edge_flags is not None)),
    Fault("front-mode-for-both-faces", "interactions.polygon-mode", "gl",
          draw=lambda draw: draw.under(polygon_modes=draw.state.polygon_modes[:1] * 2),
          when=where(lambda draw: GL.FILL in draw.state.polygon_modes,
                     primitive=Primitive.TRIANGLES)),
]
# fmt: on
