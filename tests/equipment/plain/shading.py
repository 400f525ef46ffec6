"""A fragment's colour: the two textures (3.8), and the built-in fragment shaders.

The shaders' checks of themselves always pass here, so they leave no trace.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from equipment.plain import arithmetic
from equipment.plain.arithmetic import clamp, nearest
from equipment.plain.operations import rgba
from equipment.plain.state import Texture

_TEXELS, _LAST_LEVEL = 64, 6
_INCOMPLETE = rgba(0, 0, 0, 255)  # 3.11.2


class Sprite(NamedTuple):
    s: Callable  # of the column
    t: Callable  # of the row
    width: np.ndarray


# gl_PointCoord of anything but a sprite.
_UNDEFINED = Sprite(lambda column: np.float64(1 / 7), lambda row: np.float64(5 / 7), np.inf)


def shade(state, fragments, sprite=None):
    if state.has_fragment_shader:
        return _run_shader(state, fragments, sprite)
    for number, unit in enumerate(state.units):
        if state.texturing[number] and unit.texture:
            coordinates = _coordinates(state, number, fragments, sprite)
            fragments = fragments._replace(color=_sample(state, unit.texture, *coordinates))
    return fragments


def _coordinates(state, number, fragments, sprite):
    """A unit's s and t, and the pixels over which they go from 0 to 1."""
    if sprite and state.replaces_coordinates[number]:
        return sprite.s(fragments.column), sprite.t(fragments.row), sprite.width
    unit, keep = state.units[number], state.choices.keep
    coordinates = np.array(unit.coordinates, float)
    if not state.has_vertex_program:
        coordinates = keep(keep(coordinates * unit.scale) + unit.shift)
    return *coordinates, np.inf


def _sample(state, texture, s, t, span):
    if texture is Texture.GRADIENT:
        return rgba(_texel(s), _texel(t), 0, 255)
    if texture is Texture.MIPMAPS:
        level = _level(state.choices, span)
        return rgba(20 + 36 * level, 236 - 36 * level, 0, 255)
    return _INCOMPLETE


def _texel(coordinate):
    return 4 * clamp(np.floor(coordinate * _TEXELS), 0, _TEXELS - 1) + 2


def _level(choices, span):
    """3.8.8."""
    scale = 1 if choices.points_have_unit_scale else choices.scale_factor * _TEXELS / span
    return clamp(nearest(np.log2(scale), choices.levels_tie_up), 0, _LAST_LEVEL)


def _run_shader(state, fragments, sprite):
    program, (column, row, covered, color, depth) = state.program, fragments
    if "frag_depth" in program.options:
        depth = 1 - clamp(depth, 0, 1)
    if program.shows == "color" and "discard" not in program.options:
        return fragments._replace(depth=depth)

    point = sprite or _UNDEFINED
    mediump = state.choices.mediump if state.profile.api == "gles2" else arithmetic.double
    s, t = mediump(point.s(column)), mediump(point.t(row))
    if "discard" in program.options:
        covered = covered & ((s - 0.5) ** 2 + (t - 0.5) ** 2 <= 0.25)

    def slope(coordinate, pixel):
        """The difference across each block of two by two pixels (GLSL 1.20 8.8)."""
        return mediump(coordinate(pixel | 1)) - mediump(coordinate(pixel & ~1))

    match program.shows:
        case "point_coord":
            color = rgba(255 * s, 255 * t, color[..., 2], color[..., 3])
        case "texture":
            color = _sample(state, state.units[0].texture, s, t, point.width)
        case "frag_coord":
            color = rgba(255 * s, 255 * t, 4 * (column % 64) + 2, 4 * (row % 64) + 2)
        case "derivatives":
            color = 255 * rgba(
                s, t, 0.5 + 2 * slope(point.s, column), 0.5 + 2 * slope(point.t, row)
            )
        case "texcoord0" | "texcoord1":
            s, t, _ = _coordinates(state, int(program.shows[-1]), fragments, sprite)
            color = 255 * rgba(s, t, 1 / 4, 1 / 2)
    return fragments._replace(covered=covered, color=color, depth=depth)
