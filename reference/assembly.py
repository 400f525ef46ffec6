"""From a scene's draws to the table of their vertices. Each topic gives its own columns."""

import numpy as np

from glpoint.reference import transform
from glpoint.reference.draw_log import DrawLog
from glpoint.reference.draws import Source, Vertices
from glpoint.reference.machine import Machine
from glpoint.reference.topics import (
    arrays,
    clipping,
    fragment_operations,
    frames,
    matrices,
    point_parameters,
    polygons,
    programs,
    size_array,
    sprites,
    textures,
)
from glpoint.reference.transform import Coordinates


@np.errstate(all="ignore")
def assemble(machine: Machine) -> Vertices:
    log, limits = machine.log, machine.limits
    viewport = log.column(matrices.VIEWPORT)
    position = Coordinates.exact(arrays.position_column(log))
    eye = transform.multiply(log.matrix(matrices.MODELVIEW), position, limits)
    clip = transform.multiply(log.matrix(matrices.PROJECTION), eye, limits)
    source = programs.source_column(log)
    paint, unit = textures.paint_columns(log)
    return Vertices(
        command=log.spread([draw.place for draw in log.draws], np.intp),
        element=log.elements,
        frame=frames.frame_column(machine),
        copies=programs.copies_column(log),
        source=source,
        size=_requested_size(log, source),
        color=arrays.color_column(log),
        paint=paint,
        texcoord=textures.texcoord_column(log, unit),
        eye=eye.value,
        eye_error=eye.error,
        clip=clip.value,
        viewport=viewport,
        **point_parameters.columns(log),
        **sprites.columns(log, unit),
        **clipping.columns(log, eye, clip, viewport),
        **polygons.columns(log),
        **fragment_operations.columns(log),
    )


def _requested_size(log: DrawLog, source: np.ndarray) -> np.ndarray:
    size = log.column(point_parameters.SIZE, float)
    if (from_array := source == Source.ARRAY).any():
        size = np.where(from_array, size_array.size_column(log), size)
    if (from_shader := source == Source.SHADER).any():
        size = np.where(from_shader, programs.written_size_column(log), size)
    return size
