"""A fragment's colour: the gradient texture, and the built-in programs of docs/commands.md."""

import math

from quicktions import Fraction

from equipment.plain.arithmetic import clamp

_TEXELS = 64
_UNDEFINED_COORDINATES = (Fraction(1, 7), Fraction(5, 7))


def shade(state, color, sprite=None):
    """From 0 to 255, unrounded. Red varies with the sprite's s alone, and green with its t."""
    if state.program:
        return _run_program(state, color, sprite)
    for unit in (0, 1):
        if state.texturing[unit] and state.has_gradient[unit]:
            s, t = _coordinates(state, unit, sprite)
            color = (_texel(s), _texel(t), 0, 255)
    return color


def varies_across_sprite(state):
    return state.program.shows != "color" if state.program else any(state.texturing)


def _coordinates(state, unit, sprite):
    return sprite if sprite and state.replaces_coordinates[unit] else state.texcoords[unit]


def _texel(coordinate):
    return 4 * clamp(math.floor(coordinate * _TEXELS), 0, _TEXELS - 1) + 2


def _run_program(state, color, sprite):
    shows = state.program.shows
    if shows == "color":
        return color
    if shows == "point_coord":
        (s, t), rest = sprite or _UNDEFINED_COORDINATES, color[2:]
    else:
        (s, t), rest = (
            _coordinates(state, int(shows[-1]), sprite),
            (Fraction(255, 4), Fraction(255, 2)),
        )
    return (255 * clamp(s, 0, 1), 255 * clamp(t, 0, 1), *rest)
