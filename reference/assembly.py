"""From a scene's draws to the table of their vertices. Each topic gives its own columns."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from glpoint.reference import transform
from glpoint.reference.draw_log import DrawLog
from glpoint.reference.draws import Vertices
from glpoint.reference.machine import Machine
from glpoint.reference.table import ROWS_AT_ONCE
from glpoint.reference.topics import (
    arrays,
    clipping,
    fragment_operations,
    frames,
    lighting,
    matrices,
    point_parameters,
    polygons,
    programs,
    shader_size,
    sprites,
    textures,
)
from glpoint.reference.transform import Coordinates


def assemble(machine: Machine) -> Vertices:
    log = machine.log
    if log.vertices <= ROWS_AT_ONCE:
        return _assemble(machine, log)
    # A part at a time, to bound the working memory. No part ends inside a triangle.
    between_triangles = np.flatnonzero(np.cumsum(polygons.corner_column(log)) % 3 == 0) + 1
    ends = sorted({*between_triangles[ROWS_AT_ONCE::ROWS_AT_ONCE].tolist(), log.vertices})
    parts = (_assemble(machine, log.part(*rows)) for rows in pairwise([0, *ends]))
    return Vertices.joined(map(_slimmed, parts), log.vertices)


def _slimmed(points: Vertices) -> Vertices:
    """Single precision is ample for error bounds, and for what only a diagnosis reads."""
    names = ("eye_error", "window_error", "clip")
    return replace(points, **{name: getattr(points, name).astype(np.float32) for name in names})


@np.errstate(all="ignore")
def _assemble(machine: Machine, log: DrawLog) -> Vertices:
    limits = machine.limits
    viewport = log.column(matrices.VIEWPORT)
    takes_offsets = programs.where(log, lambda program: program.has_vertex_shader)
    position = Coordinates.exact(arrays.position_column(log, takes_offsets))
    eye = transform.multiply(log.matrix(matrices.MODELVIEW), position, limits)
    clip = transform.multiply(log.matrix(matrices.PROJECTION), eye, limits)
    clip.value[log.emissions > 0, 0] *= -1  # a twin is mirrored
    paint, unit = textures.paint_columns(log)
    return Vertices(
        command=log.spread([draw.place for draw in log.draws], np.intp),
        element=log.elements,
        instance=log.instances,
        frame=frames.frame_column(machine, log),
        color=arrays.color_column(log),
        paint=paint,
        texcoord=textures.texcoord_column(log, unit),
        eye=eye.value,
        eye_error=eye.error,
        clip=clip.value,
        viewport=viewport,
        **point_parameters.columns(log),
        **shader_size.columns(log),
        **programs.columns(log),
        **sprites.columns(log, unit),
        **lighting.columns(log),
        **polygons.resolve(log, clipping.columns(log, eye, clip, viewport)),
        **fragment_operations.columns(log),
    )
