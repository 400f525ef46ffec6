"""From the size asked for to the width drawn (3.3; 4.6 14.4; ES 3.2 13.5), for many points."""

import numpy as np

from equipment.plain import gl
from equipment.plain.arithmetic import clamp, finite, nearest
from equipment.plain.state import NO_PLANE

# Where the text says "undefined", a size that no model would guess.
ARBITRARY_SIZE = 5.5
_AFTER_100 = {"vertex_id", "instance_id", "derivatives", "frag_depth", "sample_id", "separate"}


def written(state, attributes, eye):
    """What the program writes to gl_PointSize."""
    keep = state.choices.keep
    match state.program.size:
        case "sized" | "computed" | "twice" | "branch" | "passed":
            size = attributes.size
        case "uniform" | "literal":
            size = state.uniform_size
        case "vertex_id":
            size = keep(state.uniform_size + keep(state.uniform_step * attributes.index))
        case "instance_id":
            size = keep(state.uniform_size + keep(state.uniform_step * attributes.instance))
        case "point_state":
            size = _attenuate(state, _value(state, gl.POINT_SIZE), eye)
        case "point_threshold":
            size = _value(state, gl.POINT_FADE_THRESHOLD_SIZE)
        case "unsized":
            size = ARBITRARY_SIZE
    if _is_glsl_es_100(state):
        size = state.choices.mediump(size)  # GLSL ES 1.00 7.1
    return np.full(len(eye), size, float)


def _is_glsl_es_100(state):
    if state.profile.api != "gles2":
        return False
    stage, size, shows, options = state.program
    clips = any(plane is not NO_PLANE for plane in (*state.user_planes, state.cull_plane))
    needs_more = clips or stage != "vertex" or not _AFTER_100.isdisjoint({size, shows, *options})
    return state.profile.version < (3, 0) or ("oldest" in options and not needs_more)


def requested(state, points):
    """The derived size, before the implementation's clamp."""
    if not state.has_vertex_program:
        size = points.size
        if not state.on(gl.POINT_SIZE_ARRAY_OES):
            size = np.full(len(size), _value(state, gl.POINT_SIZE))
        return _attenuate(state, size, points.eye) if state.profile.has("parameters") else size
    if state.profile.desktop and not state.on(gl.PROGRAM_POINT_SIZE):
        return np.full(len(points.size), _value(state, gl.POINT_SIZE))
    program = state.program
    if state.profile.api == "gles2" and program.stage != "vertex" and program.size == "unsized":
        return np.ones(len(points.size))
    return np.where(points.size > 0, points.size, ARBITRARY_SIZE)


def _value(state, name):
    return float(finite(state.values[name][0]))


def _attenuate(state, size, eye):
    keep = state.choices.keep
    coefficients = state.values[gl.POINT_DISTANCE_ATTENUATION]
    if coefficients != (1, 0, 0):
        a, b, c = map(finite, coefficients)
        length = keep(np.sqrt(keep(keep(eye[:, :3] ** 2).sum(axis=1))))
        distance = keep(length / abs(eye[:, 3]))
        divisor = keep(keep(a + keep(b * distance)) + keep(keep(c * distance) * distance))
        size = np.where(divisor > 0, keep(size / keep(np.sqrt(divisor))), ARBITRARY_SIZE)
    low, high = _value(state, gl.POINT_SIZE_MIN), _value(state, gl.POINT_SIZE_MAX)
    return clamp(size, low, high) if low <= high else np.full(len(eye), ARBITRARY_SIZE)


def aliased_width(choices, size):
    return clamp(nearest(size, choices.sizes_tie_up), 1, int(choices.aliased_range[1]))


def width_and_fade(state, size, is_square, multisampling):
    """For all but aliased points. The fade is None where there is none."""
    choices, profile = state.choices, state.profile
    if profile.api == "gles2":
        (low, high), snaps = choices.aliased_range, choices.snaps_es_sizes
    else:
        (low, high), snaps = choices.smooth_range, choices.snaps_sprites or not is_square
    if profile.fixed_function and not snaps:
        low, high = min(low, choices.aliased_range[0]), max(high, choices.aliased_range[1])

    width, fade = clamp(size, low, high), None
    if multisampling and choices.fades and profile.has("parameters"):
        threshold = _value(state, gl.POINT_FADE_THRESHOLD_SIZE)
        derived = clamp(size, 0, high) if choices.fades_before_clamping else width
        fade = np.where(derived < threshold, choices.keep(derived / threshold), 1)
        fade = choices.keep(fade**2)
        width = clamp(np.maximum(width, threshold), low, high)
    if snaps and low < high:
        width = _nearest_supported(choices, width, low, high)
    return width, fade


def _nearest_supported(choices, width, low, high):
    """The steps are counted from 1, and both ends of the range are supported too."""
    step = choices.granularity
    supported = clamp(1 + step * nearest((width - 1) / step, choices.sizes_tie_up), low, high)
    for end in (low, high):
        supported = np.where(abs(end - width) < abs(supported - width), end, supported)
    return supported
