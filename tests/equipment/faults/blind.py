"""Forty faults written from the specifications and public reports, with no look at the cases.

Leave them as they are: they measure the cases only while they owe nothing to them. Each has the
section that forbids it, in OpenGL 4.6 compatibility unless another document is named, and a scene
that shows it. The scene is of the fault's first API.
"""

from typing import NamedTuple

import numpy as np

from equipment.faults.fault import Fault
from equipment.faults.parts import (
    again_on,
    cap,
    drop,
    drop_below,
    fail_self_check,
    invert_channel,
    resize,
    show_level_for,
    stale,
    under,
    unseen,
    using,
    where,
    without_planes,
)
from equipment.faults.request import LARGEST_INDEX
from equipment.faults.state import NO_PLANE, PLAIN_TEXTURE_MATRIX
from glpoint.reference.commands import Scene
from glpoint.reference.enums import GL, Primitive
from glpoint.reference.notation import parse_command


class Blind(NamedTuple):
    fault: Fault
    section: str
    scene: Scene


BLIND = []


def add(fault, section, commands, **keys):
    texts = f"ortho(0, 64, 0, 64, -8, 8); {commands}; read()".split(";")
    scene = Scene(fault.apis[0], tuple(map(parse_command, texts)), **keys)
    BLIND.append(Blind(fault, section, scene))


def vertex_id_lacks_base(draw):
    size, step = draw.state.shader_size
    return draw.under(shader_size=(size - step * draw.request.arguments["base"], step))


def twin_keeps_the_first_size(draw):
    first = draw.programmed(without="twin")
    mirrored = np.diag([-1, 1, 1, 1]) @ draw.state.matrix("projection")
    return [first, first.under(projection=mirrored)]


def no_point_coord(spot):
    spot.pixels[spot.lit, :2] = 0


def attenuate_state_size(draw):
    def alone(one):
        divisor = np.polyval(one.state.attenuation[::-1], one.distances[0])
        return one.resized(lambda size: size / np.sqrt(divisor))

    return [alone(one) for one in draw.one_by_one()]


def discard_after_depth_is_written(draw):
    return [draw, unseen(draw.programmed(without="discard"))]


def divisor_taken_as_one(draw):
    return draw.writing(np.take(draw.state.shader_sizes[0], draw.instances, mode="clip"))


def after_an_empty_part(draw):
    empty = np.flatnonzero(np.asarray(draw.request.arguments["count"]) == 0)
    return draw.request.parts > (empty[0] if len(empty) else np.inf)


def sizes_restart_with_each_batch(draw):
    return draw.writing(np.resize(draw.sizes[:65536], len(draw.sizes)))


def has_constant_size(state):
    return np.ndim(state.shader_sizes[0]) == 0


def seam(draw):
    """The two triangles that stand in for a wide point both cover their shared diagonal."""
    draws = [draw]
    for one in draw.keeping(draw.sizes > 64).one_by_one():
        (x, y), reach = one.window[0], min(one.sizes[0], one.state.maximum) // 2
        if np.isfinite([x, y]).all():
            draws += [again_on(one, x + step, y + step) for step in np.arange(-reach, reach)]
    return draws


def alpha_test_before_texturing(draw):
    function, reference = draw.state.alpha_function
    alpha = draw.vertex_colors[:, 3] / 255
    passes = {GL.LESS: alpha < reference, GL.GREATER: alpha > reference}.get(function, alpha >= 0)
    return draw.keeping(passes).under(alpha_test=False)


def transform_replaced_coordinates(spot):
    matrix, lit = np.array(spot.draw.state.texture_matrices[1]), spot.lit
    wrong = (spot.pixels[lit, :2] / 256) * matrix[:2] + matrix[2:]
    spot.pixels[lit, :2] = np.clip(wrong * 64 // 1, 0, 63) * 4 + 2


def replaces_on_transformed_unit1(draw):
    state = draw.state
    return (
        draw.is_sprite
        and 1 in state.replacing & state.textured_units
        and state.texture_matrices[1] != PLAIN_TEXTURE_MATRIX
    )


def near_plane_stays_at_minus_w(draw):
    _, _, z, w = draw.clip.T
    between = (-w <= z) & (z < 0) & (draw.sizes > 1)
    if not between.any():
        return None
    return [draw.keeping(~between), draw.keeping(between).under(depth_clamp=True)]


def past_the_guard_band(draw):
    """It is twice the viewport, however small that is."""
    clip = draw.clip
    return (np.abs(clip[:, :2]) > 2 * clip[:, 3:]).any(axis=1)


def snap_to_pixel_corners(draw):
    return [one.moved(*np.rint(one.window[0]) - one.window[0]) for one in draw.one_by_one()]


SIZED = "glEnable(GL_PROGRAM_POINT_SIZE)"
ONE = "positions([[20.25, 30.25]]); glDrawArrays(GL_POINTS, 0, 1)"
PATCH = "positions([[20.25, 30.25]]); glDrawArrays(GL_PATCHES, 0, 1)"
THREE = "positions([[12.25, 12.25], [50.25, 12.25], [12.25, 50.25]])"
FIRST, SECOND = "glDrawArrays(GL_POINTS, 0, 1)", "glDrawArrays(GL_POINTS, 1, 1)"
REPLACED = (
    "glEnable(GL_TEXTURE_2D); glEnable(GL_POINT_SPRITE); "
    "glTexEnvi(GL_POINT_SPRITE, GL_COORD_REPLACE, 1)"
)
OVER = "glEnable(GL_BLEND); glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA)"

# fmt: off
# The source of the size

add(Fault("evaluation-shader-keeps-first-write", "program.source", "glcore gl",
          draw=resize(lambda sizes: 3),
          when=where(stage="tessellation", writes="twice", source="shader")),
    "11.2.3.4", f"{SIZED}; program(tessellation, twice, color); shader_sizes([9]); {PATCH}")
add(Fault("pipeline-misses-a-uniform", "program.separate", "gles2", draw=stale("shader_size"),
          when=where(lambda draw: draw.previous and draw.previous.program == draw.state.program
                     and "separate" in draw.options, writes="uniform")),
    "ES 3.2 7.6.1", f"program(vertex, uniform, color, separate); {THREE}; shader_size(4, 0); "
    f"{FIRST}; shader_size(9, 0); {SECOND}")
add(Fault("vertex-id-lacks-base-vertex", "program.source", "glcore", draw=vertex_id_lacks_base,
          when=where(lambda draw: draw.request.arguments.get("base"), writes="vertex_id")),
    "10.4", f"{SIZED}; program(vertex, vertex_id, color); shader_size(5, 2); {THREE}; "
    "glDrawElementsBaseVertex(GL_POINTS, GL_UNSIGNED_SHORT, [0, 1], 1)")
add(Fault("separate-stage-drops-handed-size", "program.separate", "glcore gl",
          draw=resize(lambda sizes: 1),
          when=where(using("separate"), writes="passed", source="shader")),
    "7.4.1", f"{SIZED}; program(geometry, passed, color, separate); shader_sizes([9]); {ONE}")
add(Fault("one-size-an-invocation", "program.several", "gles2", draw=twin_keeps_the_first_size,
          when=where(using("twin"))),
    "ES 3.2 11.3.4.4", f"program(geometry, sized, color, twin); shader_sizes([12]); {ONE}")
add(Fault("point-coord-follows-the-draw-mode", "program.several", "glcore", pixels=no_point_coord,
          when=where(using("triangles"), shows="point_coord")),
    "14.4.1", f"{SIZED}; program(geometry, sized, point_coord, triangles); "
    f"shader_sizes([8, 8, 8]); {THREE}; glDrawArrays(GL_TRIANGLES, 0, 3)")
add(Fault("assembly-attenuates-state-size", "program.assembly", "gl", draw=attenuate_state_size,
          when=where(lambda draw: draw.state.attenuation != (1, 0, 0), stage="assembly",
                     source="state")),
    "ARB_vertex_program 3.3", "program(assembly, unsized, color); glPointSize(16); "
    f"glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, [4, 0, 0]); {ONE}")
add(Fault("point-uniforms-miss-a-new-maximum", "program.point-uniforms", "gl",
          draw=stale("maximum"),
          when=where(lambda draw: draw.previous and draw.previous.size == draw.state.size,
                     writes="point_state", source="shader")),
    "GLSL 1.20 7.5", f"{SIZED}; program(vertex, point_state, color); glPointSize(16); {THREE}; "
    f"{FIRST}; glPointParameterf(GL_POINT_SIZE_MAX, 6); {SECOND}")

# GLSL versions

add(Fault("oldest-glsl-flips-t-in-objects", "program.version", "gles2", pixels=invert_channel(1),
          when=where(using("oldest"), shows="point_coord", is_object=True)),
    "ES 3.2 13.5.1", f"program(vertex, sized, point_coord, oldest); shader_sizes([16]); {ONE}",
    framebuffer="object")
add(Fault("oldest-glsl-lacks-the-lower-clamp", "program.version", "gles2", draw=drop_below(0.5),
          when=where(using("oldest"))),
    "ES 3.2 13.5", f"program(vertex, sized, color, oldest); shader_sizes([0.125]); {ONE}")
add(Fault("newest-glsl-loses-smoothing", "program.version", "gl", draw=under(smooth=False),
          when=where(using("newest"), shape="smooth")),
    "14.4.1", "program(vertex, unsized, color, newest); glEnable(GL_POINT_SMOOTH); "
    f"glPointSize(20); {ONE}")

# The fragment shader

add(Fault("tested-frag-depth-spoils-size", "program.fragment", "glcore",
          draw=resize(lambda sizes: 1),
          when=where(using("frag_depth"), depth_test=True, source="shader")),
    "14.4", f"{SIZED}; glEnable(GL_DEPTH_TEST); program(vertex, sized, color, frag_depth); "
    f"shader_sizes([9]); {ONE}")
add(Fault("discarded-corners-write-depth", "sprite.discard", "gles2",
          draw=discard_after_depth_is_written, when=where(using("discard"), depth_test=True)),
    "ES 3.2 13.8", "glEnable(GL_DEPTH_TEST); program(vertex, sized, color, discard); "
    f"shader_sizes([24]); {ONE}; program(vertex, sized, color); color(200, 40, 0, 255); "
    f"positions([[20.25, 30.25, -4]]); {FIRST}")
add(Fault("dfdy-ignores-the-origin", "program.fragment", "glcore gl", pixels=invert_channel(3),
          when=where(shows="derivatives", origin=GL.LOWER_LEFT)),
    "14.4.1", f"{SIZED}; glPointParameteri(GL_POINT_SPRITE_COORD_ORIGIN, GL_LOWER_LEFT); "
    f"program(vertex, sized, derivatives); shader_sizes([16]); {ONE}")
add(Fault("upper-left-turns-points-away", "program.fragment", "glcore gl", pixels=fail_self_check,
          when=where(lambda draw: draw.state.clip_control[0] == GL.UPPER_LEFT
                     and "front_facing" in draw.options)),
    "15.2.2", "glClipControl(GL_UPPER_LEFT, GL_NEGATIVE_ONE_TO_ONE); glPointSize(8); "
    f"program(vertex, unsized, color, front_facing); {ONE}")
add(Fault("level-from-the-unattenuated-size", "sprite.mipmap", "gl gles1",
          pixels=show_level_for(lambda spot: spot.size),
          when=where(lambda draw: draw.state.replacing >= draw.state.textured_units, program=None,
                     shape="sprite", texture="mipmaps", is_attenuated=True)),
    "8.14.1", f"mipmaps(); {REPLACED}; glPointSize(32); "
    f"glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, [16, 0, 0]); {ONE}")
add(Fault("point-coord-takes-a-late-varying", "program.fragment", "gles2", pixels=fail_self_check,
          when=where(using("varyings"), shows="point_coord", stage="geometry")),
    "ES 3.2 13.5.1", f"program(geometry, sized, point_coord, varyings); shader_sizes([8]); {ONE}")

# Draw calls

add(Fault("size-divisor-taken-as-one", "draws.instanced", "gles2", draw=divisor_taken_as_one,
          when=where(lambda draw: draw.state.size_divisor > 1 and not has_constant_size(draw.state),
                     writes="sized")),
    "ES 3.2 10.3.2", "program(vertex, sized, color); shader_sizes([4, 9]); size_divisor(2); "
    "instance_offsets([[0, 0], [16, 0], [32, 0]], 1); positions([[12.25, 30.25]]); "
    "glDrawArraysInstanced(GL_POINTS, 0, 1, 3)")
add(Fault("indirect-instance-id-is-zero", "draws.instanced", "glcore",
          draw=lambda draw: draw.under(shader_size=(draw.state.shader_size[0], 0.0)),
          when=where(lambda draw: draw.entry.endswith("Indirect"), writes="instance_id")),
    "11.1.3.9", f"{SIZED}; program(vertex, instance_id, color); shader_size(4, 3); "
    "instance_offsets([[0, 0], [16, 0]], 1); positions([[12.25, 30.25]]); "
    "glDrawArraysIndirect(GL_POINTS, 0, 1, 2)")
add(Fault("multi-draw-stops-at-an-empty-part", "draws.any-call", "gl glcore",
          draw=drop(after_an_empty_part),
          when=where(lambda draw: draw.entry.startswith("glMulti"))),
    "10.4", f"glPointSize(5); {THREE}; glMultiDrawArrays(GL_POINTS, [0, 1, 2], [1, 0, 1])")
add(Fault("restart-compared-after-base-vertex", "draws.any-call", "glcore gl",
          draw=drop(lambda draw: draw.elements == draw.state.restart_index),
          when=where(path="elements", restart=True, fixed_restart=False)),
    "10.3.6", f"program(vertex, unsized, color); glPointSize(5); {THREE}; "
    "glEnable(GL_PRIMITIVE_RESTART); glPrimitiveRestartIndex(2); "
    "glDrawElementsBaseVertex(GL_POINTS, GL_UNSIGNED_SHORT, [0, 1], 1)")
add(Fault("largest-short-always-restarts", "draws.any-call", "gles2",
          draw=drop(lambda draw: draw.elements - draw.request.arguments.get("base", 0)
                    == LARGEST_INDEX[GL.UNSIGNED_SHORT]),
          when=where(lambda draw: draw.indices[0] == GL.UNSIGNED_SHORT, path="elements")),
    "ES 3.2 10.3.4", "program(vertex, uniform, color); shader_size(5, 0); "
    "position_grid(256, 256, 0.25, 0.25, 0.125); "
    "glDrawElements(GL_POINTS, GL_UNSIGNED_SHORT, [65535])")
add(Fault("sizes-restart-with-each-batch", "draws.long", "glcore",
          draw=sizes_restart_with_each_batch,
          when=where(lambda draw: len(draw.elements) > 65536, source="shader")),
    "10.4", f"{SIZED}; program(vertex, vertex_id, color); shader_size(1, 0.00003); "
    "position_grid(256, 257, -1019.75, -1019.75, 4); glDrawArrays(GL_POINTS, 0, 65792)")
add(Fault("constant-size-stale", "draws.constant", "gles2", draw=stale("shader_sizes"),
          when=where(lambda draw: draw.previous and draw.previous.program == draw.state.program
                     and has_constant_size(draw.previous) and has_constant_size(draw.state))),
    "ES 3.2 10.2.1", f"program(vertex, sized, color); {THREE}; constant_size(4); {FIRST}; "
    f"constant_size(9); {SECOND}")
add(Fault("capture-clamped-while-rasterizing", "draws.feedback", "gles2", capture=cap(255),
          when=where(rasterizer_discard=False)),
    "ES 3.2 12.2.2", "program(vertex, sized, color, captured); shader_sizes([1000]); "
    f"positions([[20.25, 30.25]]); begin_capture(); {FIRST}; end_capture()")

# Fragment operations

add(Fault("wide-points-have-a-seam", "blending.once", "glcore", draw=seam,
          when=where(lambda draw: (draw.sizes > 64).any(), blending=True,
                     primitive=Primitive.POINTS)),
    "14.4.1", "program(vertex, unsized, color); glEnable(GL_BLEND); glBlendFunc(GL_ONE, GL_ONE); "
    f"color(60, 60, 0, 60); glPointSize(80); {ONE}")
add(Fault("sprite-alpha-tested-before-texturing", "blending.alpha-test", "gl gles1",
          draw=alpha_test_before_texturing,
          when=where(lambda draw: draw.texture, is_sprite=True, alpha_test=True, program=None)),
    "17.3.2", f"gradient(); {REPLACED}; glEnable(GL_ALPHA_TEST); glAlphaFunc(GL_GREATER, 0.5); "
    f"color(255, 255, 0, 40); glPointSize(16); {ONE}")
add(Fault("alpha-to-coverage-outlives-multisampling", "blending.alpha-to-coverage", "glcore gl",
          draw=drop(lambda draw: draw.vertex_colors[:, 3] < 128),
          when=where(lambda draw: draw.target.samples, alpha_to_coverage=True, multisample=False)),
    "17.3.1", "program(vertex, unsized, color); glDisable(GL_MULTISAMPLE); glPointSize(8); "
    f"glEnable(GL_SAMPLE_ALPHA_TO_COVERAGE); color(255, 255, 0, 40); {ONE}",
    framebuffer="object", samples=4)
add(Fault("no-coverage-without-an-alpha-channel", "blending.alpha", "gl gles1",
          draw=under(smooth=False), when=where(shape="smooth", blending=True, has_alpha=False)),
    "17.1", f"glEnable(GL_POINT_SMOOTH); {OVER}; glPointSize(20); {ONE}",
    framebuffer="object", color_format="rgb8")

# Fixed function

add(Fault("lighting-loses-the-size-array", "interactions.fixed-function", "gles1",
          draw=under(size_array=False), when=where(lighting=True)),
    "ES 1.1 2.8", "lighting(); glEnable(GL_LIGHTING); glPointSizePointerOES(GL_FLOAT, 0, [9]); "
    f"glEnableClientState(GL_POINT_SIZE_ARRAY_OES); {ONE}")
add(Fault("fog-takes-the-sprite-coordinates", "interactions.fixed-function", "gl gles1",
          draw=under(replacing=frozenset()), when=where(fog=True, is_sprite=True)),
    "14.4.1", f"fog(); glEnable(GL_FOG); gradient(); {REPLACED}; glPointSize(16); {ONE}")
add(Fault("second-texture-matrix-reaches-sprites", "interactions.fixed-function", "gl gles1",
          pixels=transform_replaced_coordinates,
          when=where(replaces_on_transformed_unit1, program=None, texture="gradient")),
    "14.4.1", f"glActiveTexture(GL_TEXTURE1); gradient(); {REPLACED}; "
    f"texture_matrix(0.5, 0.5, 0.25, 0); glPointSize(16); {ONE}")
add(Fault("replacement-looks-at-the-front-mode", "interactions.polygon-mode", "gl",
          draw=under(replacing=frozenset()),
          when=where(primitive=Primitive.TRIANGLES, polygon_modes=(GL.FILL, GL.POINT),
                     is_sprite=True)),
    "14.6.4", f"gradient(); {REPLACED}; glPointSize(16); glPolygonMode(GL_BACK, GL_POINT); "
    f"{THREE}; glDrawElements(GL_TRIANGLES, GL_UNSIGNED_BYTE, [0, 2, 1])")

# Clipping

add(Fault("geometry-hands-on-four-distances", "clipping.planes", "glcore",
          draw=without_planes(4, 5, 6, 7),
          when=where(stage="geometry")),
    "13.7", "program(geometry, unsized, color); glPointSize(8); user_plane(5, 1, 0, 0, -30); "
    f"glEnable(GL_CLIP_PLANE5); {ONE}")
add(Fault("clip-distances-hide-the-cull-distance", "clipping.cull", "glcore gl",
          draw=under(cull_plane=NO_PLANE), when=where(lambda draw: draw.state.planes_on)),
    "13.7", "program(vertex, unsized, color); glPointSize(8); user_plane(0, 0, 1, 0, 0); "
    f"glEnable(GL_CLIP_PLANE0); cull_plane(1, 0, 0, -30); {ONE}")
add(Fault("wide-points-keep-the-old-near-plane", "clipping.control", "gl glcore",
          draw=near_plane_stays_at_minus_w,
          when=where(lambda draw: draw.state.clip_control[1] == GL.ZERO_TO_ONE, depth_clamp=False,
                     primitive=Primitive.POINTS)),
    "13.7", "glClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE); glPointSize(8); "
    f"positions([[20.25, 30.25, 4]]); {FIRST}")
add(Fault("guard-band-shrinks-with-the-viewport", "clipping.sides", "gles2",
          draw=drop(past_the_guard_band)),
    "ES 3.2 12.5", "glViewport(24, 24, 16, 16); program(vertex, sized, color); shader_sizes([40]); "
    f"positions([[-47, 33]]); {FIRST}")

# Framebuffers

add(Fault("depth-alone-brings-a-stencil", "framebuffer.format", "gles2",
          formats=lambda target: {"depth_stencil": "both"} if target.depth_stencil == "depth"
          else None),
    "ES 3.2 15.1.2", "glEnable(GL_STENCIL_TEST); stencil(GL_EQUAL, 1, GL_KEEP); "
    f"program(vertex, sized, color); shader_sizes([8]); {ONE}",
    framebuffer="object", depth_stencil="depth")
add(Fault("blended-points-skip-srgb", "framebuffer.format", "glcore gl",
          draw=under(srgb_switch=False), when=where(blending=True, color_format="srgb8_alpha8")),
    "17.3.7", f"glEnable(GL_FRAMEBUFFER_SRGB); {OVER}; program(vertex, unsized, color); "
    f"color(120, 60, 0, 128); glPointSize(8); {ONE}",
    framebuffer="object", color_format="srgb8_alpha8")
add(Fault("colour-only-path-snaps-textured-sprites", "framebuffer.format", "gles2",
          draw=snap_to_pixel_corners, when=where(depth_stencil="none", shows="texture", samples=0)),
    "ES 3.2 13.5.1", "gradient(); program(vertex, sized, texture); shader_sizes([8.6]); "
    f"{ONE}", framebuffer="object", depth_stencil="none")
# fmt: on
