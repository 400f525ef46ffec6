"""From the size asked for to the width drawn (3.3; 4.6 14.4; ES 3.2 13.5)."""

from quicktions import Fraction

from equipment.plain import gl
from equipment.plain.arithmetic import clamp, nearest, rational, root

# Where the text says "undefined", a size that no model would guess.
ARBITRARY_SIZE = Fraction(11, 2)


def requested(state, vertex):
    """The derived size, before the implementation's clamp."""
    program = state.program
    if program is None or program.stage == "fragment":
        size = vertex.size if state.on(gl.POINT_SIZE_ARRAY_OES) else _value(state, gl.POINT_SIZE)
        return _attenuate(state, size, vertex.eye) if state.profile.has_parameters else size
    if state.profile.desktop and not state.on(gl.PROGRAM_POINT_SIZE):
        return _value(state, gl.POINT_SIZE)
    if program.size == "sized":
        return vertex.size if vertex.size > 0 else ARBITRARY_SIZE
    return 1 if state.profile.api == "gles2" and program.stage != "vertex" else ARBITRARY_SIZE


def _value(state, name):
    return rational(state.values[name][0])


def _attenuate(state, size, eye):
    keep = state.profile.choices.keep
    coefficients = state.values[gl.POINT_DISTANCE_ATTENUATION]
    if coefficients != (1, 0, 0):
        a, b, c = map(rational, coefficients)
        length = keep(root(keep(sum(keep(part * part) for part in eye[:3]))))
        distance = keep(length / abs(eye[3])) if eye[3] else 0
        divisor = keep(keep(a + keep(b * distance)) + keep(keep(c * distance) * distance))
        size = keep(size / keep(root(divisor))) if divisor > 0 else ARBITRARY_SIZE
    low, high = _value(state, gl.POINT_SIZE_MIN), _value(state, gl.POINT_SIZE_MAX)
    return clamp(size, low, high) if low <= high else ARBITRARY_SIZE


def aliased_width(choices, size):
    return clamp(nearest(size, choices.sizes_tie_up), 1, int(choices.aliased_range[1]))


def width_and_fade(state, size, is_square, multisampling):
    """For all but aliased points."""
    choices, api = state.profile.choices, state.profile.api
    low, high = choices.aliased_range if api == "gles2" else choices.smooth_range
    snaps = api != "gles2" and (choices.snaps_sprites or not is_square)
    if state.profile.fixed_function and not snaps:
        low, high = min(low, choices.aliased_range[0]), max(high, choices.aliased_range[1])
    low, high = Fraction(low), Fraction(high)

    width, fade = clamp(size, low, high), 1
    if multisampling and choices.fades and state.profile.has_parameters:
        threshold = _value(state, gl.POINT_FADE_THRESHOLD_SIZE)
        if width < threshold:
            width, fade = min(threshold, high), choices.keep(choices.keep(width / threshold) ** 2)
    if snaps and low < high:
        step = Fraction(choices.granularity)
        on_grid = clamp(1 + step * nearest((width - 1) / step, choices.sizes_tie_up), low, high)
        width = min((on_grid, low, high), key=lambda supported: abs(supported - width))
    return width, fade
