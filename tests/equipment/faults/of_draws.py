"""Faults in draw calls, instancing and transform feedback."""

import numpy as np

from equipment.faults.fault import Fault, Shipped
from equipment.faults.parts import cap, drop, resize, under, where
from equipment.faults.request import DRAW_CALLS, LARGEST_INDEX, restart_index
from glpoint.reference.enums import GL, Primitive


def lose_last_vertex(draw):
    return draw.keeping(slice(-1))


def ignore_base_vertex(draw):
    base = draw.request.arguments["base"]
    is_safe = base and (draw.elements - base).max() < len(draw.request.vertices)
    return draw.choosing(draw.elements - base) if is_safe else None


def stop_at_restart(draw):
    given = draw.request.arguments
    restarts = np.flatnonzero(given["indices"] == restart_index(given["type"], draw.state))
    return draw.keeping(slice(restarts[0])) if len(restarts) else None


def offsets_advance_every_instance(draw):
    offsets, divisor = draw.state.offsets
    if divisor == 1:
        return None
    return draw.under(offsets=(np.resize(offsets, (draw.instances.max() + 1, 2)), 1))


def has_no_array(draw):
    state = draw.state
    is_placed_by_a_constant = state.positions and state.positions[1] is None
    return is_placed_by_a_constant and state.colors is None and np.ndim(state.shader_sizes[0]) == 0


def places(draw):
    return np.arange(len(draw.elements))


def is_clipped(draw):
    clip = draw.clip
    return (np.abs(clip[:, :3]) > clip[:, 3:]).any(axis=1)


_NEWER_CALLS = [name for name in DRAW_CALLS if name not in ("glDrawArrays", "glDrawElements")]

# fmt: off
FAULTS = [
    *(Fault(f"{name}-loses-the-last", "draws.any-call", "glcore", draw=lose_last_vertex,
            when=where(entry=name, primitive=Primitive.POINTS)) for name in _NEWER_CALLS),
    Fault("multi-draw-draws-one-part", "draws.any-call", "gl",
          draw=drop(lambda draw: draw.request.parts > 0)),
    Fault("range-leaves-out-its-end", "draws.any-call", "gles2",
          draw=drop(lambda draw: draw.elements == draw.request.arguments["end"]),
          when=where(entry="glDrawRangeElements")),
    Fault("base-vertex-ignored", "draws.any-call", "gles2", draw=ignore_base_vertex,
          when=where(entry="glDrawElementsBaseVertex")),
    Fault("indirect-base-vertex-ignored", "draws.any-call", "glcore", draw=ignore_base_vertex,
          when=where(entry="glDrawElementsIndirect")),
    Fault("indirect-draws-use-the-state-size", "draws.any-call", "glcore",
          draw=under(program_size=False), when=where(entry="glDrawArraysIndirect")),
    Fault("fixed-restart-ends-the-draw", "draws.any-call", "gles2", draw=stop_at_restart,
          when=where(path="elements", fixed_restart=True)),
    Fault("restart-ends-the-draw", "draws.any-call", "gl", draw=stop_at_restart,
          when=where(path="elements", restart=True)),
    Fault("largest-byte-always-restarts", "draws.any-call", "gles2",
          draw=drop(lambda draw: draw.elements == LARGEST_INDEX[GL.UNSIGNED_BYTE]),
          when=where(lambda draw: draw.indices[0] == GL.UNSIGNED_BYTE, path="elements")),

    Fault("one-instance-only", "draws.instanced", draw=drop(lambda draw: draw.instances > 0)),
    Fault("offset-divisor-taken-as-one", "draws.instanced", "glcore",
          draw=offsets_advance_every_instance),
    Fault("first-instance-size-for-all", "draws.instanced", "gles2",
          draw=lambda draw: draw.writing(np.full(len(draw.sizes), draw.sizes[0])),
          when=where(lambda draw: draw.state.size_divisor, source="shader")),

    Fault("dropped-with-no-array", "draws.constant", "gles2", Shipped.NO_ARRAY, draw=drop(),
          when=where(has_no_array)),
    Fault("constant-size-is-one", "draws.constant", "glcore", draw=resize(lambda sizes: 1),
          when=where(lambda draw: np.ndim(draw.state.shader_sizes[0]) == 0, writes="sized")),

    Fault("count-wraps-at-16-bits", "draws.long", shipped=Shipped.SPARSE,
          draw=drop(lambda draw: places(draw) >= len(draw.elements) % 65536),
          when=where(lambda draw: len(draw.elements) > 65536)),
    Fault("a-point-lost-between-batches", "draws.long", "gles2", Shipped.SPARSE,
          draw=drop(lambda draw: places(draw) == 65535)),

    Fault("captured-size-clamped", "draws.feedback", shipped=Shipped.CAPTURE, capture=cap(255)),
    Fault("captured-size-at-least-one", "draws.feedback", "gles2", Shipped.CAPTURE,
          capture=resize(lambda sizes: 1, high=1)),
    Fault("state-size-captured", "draws.feedback", "glcore", Shipped.CAPTURE,
          capture=lambda draw: draw.writing(np.full(len(draw.elements), draw.state.size)),
          when=where(program_size=False)),
    Fault("clipped-points-not-captured", "draws.feedback", "gles2", capture=drop(is_clipped)),
    Fault("nothing-captured-under-discard", "draws.feedback", "glcore", capture=drop(),
          when=where(rasterizer_discard=True)),
    Fault("captured-points-are-one-pixel", "draws.feedback", "glcore", draw=resize(lambda sizes: 1),
          when=where(lambda draw: "captured" in draw.options)),
    Fault("rasterizer-discard-ignored", "draws.discard", draw=under(rasterizer_discard=False)),
]
# fmt: on
