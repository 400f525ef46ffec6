"""From a scene's draws to the table of their vertices. Each topic gives its own columns."""

import numpy as np

from glpoint.reference import transform
from glpoint.reference.draws import Vertices
from glpoint.reference.machine import Machine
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


@np.errstate(all="ignore")
def assemble(machine: Machine) -> Vertices:
    log, limits = machine.log, machine.limits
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
        frame=frames.frame_column(machine),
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
