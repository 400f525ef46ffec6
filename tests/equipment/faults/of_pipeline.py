"""Faults in clipping, in state over time, and in how points meet the rest of the pipeline."""

import numpy as np

from equipment.faults.fault import Fault, Shipped
from equipment.faults.parts import (
    answering,
    drop,
    grow,
    named,
    round_off,
    sets,
    stale,
    under,
    where,
    without_planes,
)
from equipment.faults.state import commands_for
from glpoint.reference.commands import call
from glpoint.reference.enums import GL, Attrib, Primitive


def outside(box, margin=0.0):
    """Whether each centre is within `margin` sizes of leaving the viewport or the scissor box."""

    def test(draw):
        x, y, width, height = getattr(draw.state, box)
        reach, window = margin * draw.sizes[:, None], draw.window
        return ((window - reach < (x, y)) | (window + reach > (x + width, y + height))).any(axis=1)

    return test


def squeeze_depth(factor):
    return lambda draw: draw.under(
        projection=np.diag([1, 1, factor, 1]) @ draw.state.matrix("projection")
    )


def widen_view_volume(draw):
    """Every centre stays where it was, in a viewport three times as large."""
    x, y, width, height = draw.state.viewport
    return draw.under(
        viewport=(x - width, y - height, 3 * width, 3 * height),
        projection=np.diag([1 / 3, 1 / 3, 1, 1]) @ draw.state.matrix("projection"),
    )


def widen_scissor(draw):
    x, y, width, height = draw.state.scissor
    return draw.under(scissor=(x, y, width + 1, height))


def flip_scissor(draw):
    x, y, width, height = draw.state.scissor
    return draw.under(scissor=(x, draw.target.height - y - height, width, height))


def scale_with_viewport(draw):
    return draw.resized(lambda size: size * draw.state.viewport[2] / draw.target.width)


def stale_until_color_is_set(draw):
    if draw.previous is not None and draw.previous.color is draw.state.color:
        return draw.under(size=draw.previous.size)
    return None


def reset_after_triangles(command, context):
    if named("glDrawArrays", Primitive.TRIANGLES)(command):
        return [command, call("glPointSize", 1.0)]
    return None


def run_while_compiling(piece):
    def run(command, context):
        if command.name == "glNewList":
            context.memory["early"] = []
        if context.compiling and sets(piece)(command):
            context.memory["early"].append(command)
        return [command, *context.memory["early"]] if command.name == "glEndList" else None

    return run


def leave_out_of_lists(is_chosen):
    return lambda command, context: [] if context.compiling and is_chosen(command) else None


def bake_size_into_list(command, context):
    if command.name == "glNewList":
        return [command, call("glPointSize", context.state.size)]
    return None


def pop_forgets(piece, group=Attrib.POINT_BIT):
    def pop(command, context):
        if command.name == "glPopAttrib" and context.saved and context.saved[-1][0] is group:
            return [command, *commands_for(piece, context.state)]
        return None

    return pop


def pop_sets_size(group, wrong):
    def pop(command, context):
        if command.name == "glPopAttrib" and context.saved and context.saved[-1][0] is group:
            return [command, call("glPointSize", wrong(context.saved[-1][1].size))]
        return None

    return pop


def share(piece):
    def switch(command, context):
        if command.name == "context":
            return [command, *commands_for(piece, context.state)]
        return None

    return switch


def stipple_points(spot):
    spot.pixels[::2, ::2] = spot.background


def is_triangle(draw):
    return draw.primitive == Primitive.TRIANGLES


def on_count(wrong):
    return answering(named("end_count"), lambda real, state: wrong(real[0], state))


# fmt: off
FAULTS = [
    Fault("depth-planes-two-percent-out", "clipping.planes", draw=squeeze_depth(0.98)),
    Fault("wide-points-pass-depth-planes", "clipping.planes", "glcore", draw=squeeze_depth(0.01),
          when=where(lambda draw: draw.sizes[0] > 1)),
    Fault("smooth-points-pass-depth-planes", "clipping.planes", "gl", draw=squeeze_depth(0.01),
          when=where(shape="smooth")),
    Fault("user-plane-ignored", "clipping.planes", "gles1", draw=without_planes()),
    Fault("sprites-ignore-user-plane", "clipping.planes", "gl", draw=without_planes(),
          when=where(shape="sprite")),
    Fault("dropped-at-the-edge", "clipping.sides", "gles2", Shipped.DROPPED_AT_EDGE,
          draw=drop(outside("viewport"))),
    Fault("dropped-on-touching-the-edge", "clipping.sides", "gl",
          draw=drop(outside("viewport", 0.5))),
    Fault("sprites-dropped-on-touching-the-edge", "clipping.sides", "gl",
          draw=drop(outside("viewport", 0.5)), when=where(shape="sprite")),
    Fault("large-points-dropped-far-outside", "clipping.sides", "gles2", Shipped.DROPPED_AT_EDGE,
          draw=drop(lambda draw: (draw.window < -16).any(axis=1))),
    Fault("kept-past-the-edge", "clipping.sides", "gles1", draw=widen_view_volume),
    Fault("scissored-by-centre", "clipping.scissor", "gl", draw=drop(outside("scissor")),
          when=where(scissor_test=True)),
    Fault("scissor-a-column-wide", "clipping.scissor", "gl", draw=widen_scissor),
    Fault("scissor-flipped-in-fbo", "clipping.scissor", "glcore", Shipped.FRAMEBUFFER_KIND,
          draw=flip_scissor, when=where(is_object=True)),
    Fault("viewport-scales-size", "clipping.viewport", draw=scale_with_viewport),
    Fault("viewport-origin-ignored", "clipping.viewport", "gles2",
          draw=lambda draw: draw.under(viewport=(0, 0, *draw.state.viewport[2:]))),

    Fault("size-stale-until-color", "sequence.change", "gl glcore gles1",
          draw=stale_until_color_is_set),
    Fault("size-stale-on-growth", "sequence.change", "glcore",
          draw=stale("size", lambda old, new: new > old)),
    Fault("size-stale-on-return-to-one", "sequence.change", "gl",
          draw=stale("size", lambda old, new: new == 1)),
    Fault("size-stale-on-a-small-change", "sequence.change", "gl",
          draw=stale("size", lambda old, new: old // 1 == new // 1)),
    Fault("size-stale-when-smooth", "sequence.change", "gles1", draw=stale("size"),
          when=where(shape="smooth")),
    Fault("size-stale-between-blocks", "sequence.change", "gl", draw=stale("size"),
          when=where(path="immediate")),
    Fault("size-stale-when-indexed", "sequence.change", "glcore", draw=stale("size"),
          when=where(path="elements")),
    *(Fault(f"{piece.replace('_', '-')}-stale", "sequence.change", api, draw=stale(piece))
      for piece, api in {
          "minimum": "gl", "maximum": "gles1", "attenuation": "gl", "smooth": "gl", "sprite": "gl",
          "replacing": "gles1", "origin": "glcore", "program_size": "glcore", "program": "gl",
          "shader_sizes": "gles2", "pointer": "gles1", "size_array": "gles1",
          "multisample": "glcore",
      }.items()),
    Fault("size-lost-after-a-triangle", "sequence.change", "glcore", command=reset_after_triangles),
    Fault("modelview-stale-when-attenuating", "sequence.change", "gl", draw=stale("modelview"),
          when=where(is_attenuated=True)),
    Fault("later-coefficients-stale", "sequence.change", "gl",
          draw=stale("attenuation", lambda old, new: old[0] == new[0])),
    Fault("size-stale-in-lists", "sequence.lists", draw=stale("size"), when=where(path="list")),
    Fault("size-set-while-compiling", "sequence.lists", command=run_while_compiling("size")),
    Fault("threshold-not-compiled", "sequence.lists",
          command=leave_out_of_lists(sets("threshold"))),
    Fault("integer-minimum-not-compiled", "sequence.lists",
          command=leave_out_of_lists(sets("minimum", through="glPointParameteri"))),
    Fault("hint-not-compiled", "sequence.lists", command=leave_out_of_lists(named("glHint"))),
    Fault("bad-size-not-compiled", "sequence.lists",
          command=leave_out_of_lists(sets("size", lambda size: size <= 0))),
    Fault("size-baked-into-lists", "sequence.lists", command=bake_size_into_list),
    *(Fault(f"pop-forgets-{piece}", "sequence.attrib", command=pop_forgets(piece))
      for piece in ("size", "maximum", "threshold", "attenuation", "origin", "replacing")),
    Fault("enable-bit-forgets-sprite", "sequence.attrib",
          command=pop_forgets("sprite", Attrib.ENABLE_BIT)),
    Fault("pop-clamps-size", "sequence.attrib",
          command=pop_sets_size(Attrib.POINT_BIT, lambda size: min(size, 255.0))),
    Fault("line-bit-restores-size", "sequence.attrib",
          command=pop_sets_size(Attrib.LINE_BIT, float)),
    Fault("contexts-share-size", "sequence.contexts", command=share("size")),
    Fault("contexts-share-attenuation", "sequence.contexts", "gles1", command=share("attenuation")),
    Fault("contexts-share-origin", "sequence.contexts", "glcore", command=share("origin")),

    Fault("corners-are-one-pixel", "interactions.polygon-mode", draw=under(size=1.0),
          when=where(is_triangle)),
    Fault("corners-not-smooth", "interactions.polygon-mode", "gl", draw=under(smooth=False),
          when=where(is_triangle)),
    Fault("corners-not-culled", "interactions.polygon-mode", "glcore", draw=under(culling=False),
          when=where(is_triangle)),
    Fault("points-culled", "interactions.other-state", "gles2", Shipped.FOREIGN_STATE, draw=drop(),
          when=where(culling=True)),
    Fault("sprites-culled", "interactions.other-state", "gl", Shipped.FOREIGN_STATE, draw=drop(),
          when=where(culling=True, shape="sprite")),
    Fault("smooth-points-stippled", "interactions.other-state", "gl", Shipped.FOREIGN_STATE,
          pixels=stipple_points, when=where(stipple=True, shape="smooth")),
    Fault("points-stippled", "interactions.other-state", "gl", Shipped.FOREIGN_STATE,
          pixels=stipple_points, when=where(stipple=True)),
    Fault("line-smoothing-rounds-points", "interactions.other-state", "gl", pixels=round_off,
          when=where(line_smooth=True)),
    Fault("line-mode-widens-points", "interactions.other-state", "glcore", draw=grow(1),
          when=where(polygon_modes=(GL.LINE, GL.LINE))),
    Fault("points-offset", "interactions.other-state", "gles2", Shipped.FOREIGN_STATE,
          draw=lambda draw: draw.moved(depth=0.002), when=where(polygon_offset=True)),
    Fault("smoothing-dims-triangles", "interactions.other-primitives",
          shipped=Shipped.FOREIGN_STATE, draw=lambda draw: draw.tinted(1, 1, 1, 0.9),
          when=lambda draw: draw.shape == "triangle" and draw.state.smooth),
    Fault("depth-test-skipped", "interactions.depth-stencil", "glcore",
          draw=under(depth_test=False)),
    Fault("sprites-skip-depth-test", "interactions.depth-stencil", "gl",
          draw=under(depth_test=False), when=where(shape="sprite")),
    Fault("depth-slightly-far", "interactions.depth-stencil", "gles2",
          draw=lambda draw: draw.moved(depth=0.002)),
    Fault("stencil-test-skipped-in-fbo", "interactions.depth-stencil", "gl",
          draw=under(stencil_test=False), when=where(is_object=True)),
    Fault("counts-one-too-few", "interactions.occlusion", "glcore",
          answer=on_count(lambda count, state: count - (count > 100))),
    Fault("counts-scissored-points-as-none", "interactions.occlusion", "gles2",
          answer=on_count(lambda count, state: count * (not state.scissor_test))),
]
# fmt: on
