"""Each vertex that a scene draws, with the state that it was drawn under."""

from dataclasses import dataclass

import numpy as np

from glpoint.reference.enums import Code
from glpoint.reference.table import Table


class Role(Code):
    POINT = 0
    CORNER = 1  # of a triangle in polygon mode GL_POINT
    FILLED = 2  # a corner of a filled triangle


class Source(Code):
    """Where the size comes from. Only the first two are attenuated."""

    STATE = 0
    ARRAY = 1
    STATE_UNDER_PROGRAM = 2
    SHADER = 3


class Paint(Code):
    """What gives the fragments their colour."""

    COLOR = 0
    GRADIENT = 1
    TEXCOORD = 2
    POINT_COORD = 3
    MIPMAP = 4
    FRAG_COORD = 5
    DERIVATIVES = 6


@dataclass(frozen=True, eq=False)
class Vertices(Table):
    command: np.ndarray  # the command that drew it
    element: np.ndarray  # its place in the vertex arrays
    instance: np.ndarray
    frame: np.ndarray  # the picture that shows it; -1 if none does
    counter: np.ndarray  # the begin_count command that counts it, or -1
    role: np.ndarray
    copies: np.ndarray  # how many points the vertex stages make of it

    source: np.ndarray
    size: np.ndarray  # as requested from that source
    medium_size: np.ndarray  # it passes through GLSL ES 1.00, whose gl_PointSize is mediump
    state_size: np.ndarray  # the glPointSize value, used or not
    attenuation: np.ndarray
    user_range: np.ndarray
    threshold: np.ndarray
    smooth: np.ndarray
    hint: np.ndarray
    sprite: np.ndarray
    multisample: np.ndarray

    color: np.ndarray
    paint: np.ndarray
    texcoord: np.ndarray
    replaced: np.ndarray  # the painting unit has GL_COORD_REPLACE on, or a program samples so
    lower_left: np.ndarray
    shaded: np.ndarray  # a fragment shader runs
    discards: np.ndarray  # and keeps only the disc in the sprite
    checks: np.ndarray  # its Program.checks
    lit: np.ndarray
    fogged: np.ndarray

    eye: np.ndarray
    eye_error: np.ndarray
    clip: np.ndarray
    window: np.ndarray
    window_error: np.ndarray
    by_planes: np.ndarray
    by_sides: np.ndarray
    cull_face: np.ndarray  # 0 when culling is off
    viewport: np.ndarray
    writable: np.ndarray  # the framebuffer, less what the scissor protects
    depth_function: np.ndarray  # 0 when the test is off
    stencil: np.ndarray  # function (0 when off), reference and operation
    blend: np.ndarray  # the two factors; GL_ONE and GL_ZERO when off
    alpha_function: np.ndarray  # 0 when the test is off
    alpha_reference: np.ndarray  # 0 to 1
    alpha_to_coverage: np.ndarray
    srgb_switch: np.ndarray

    @property
    def is_tested(self) -> np.ndarray:
        """Against the depth buffer or the stencil buffer."""
        return np.asarray((self.depth_function != 0) | (self.stencil[:, 0] != 0))
