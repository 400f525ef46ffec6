"""The state of one context, with its initial values (6.2)."""

from typing import NamedTuple

from equipment.plain import gl

IDENTITY = tuple(((column, 1),) for column in range(4))  # rows of (column, entry), without zeros
WHITE = (255, 255, 255, 255)

_PARAMETERS = (
    gl.POINT_SIZE_MIN,
    gl.POINT_SIZE_MAX,
    gl.POINT_FADE_THRESHOLD_SIZE,
    gl.POINT_DISTANCE_ATTENUATION,
)


class GLError(Exception):
    """Raised before the command has changed anything (2.5)."""

    def __init__(self, code):
        self.code = code


class Program(NamedTuple):
    stage: str
    size: str
    shows: str


class State:
    def __init__(self, profile, width, height):
        self.profile = profile
        self.values = _initial_values(profile)  # by the name that glGet takes
        self.enabled = dict.fromkeys(_switches(profile), False)
        if gl.MULTISAMPLE in self.enabled:
            self.enabled[gl.MULTISAMPLE] = True

        self.unit = 0
        self.texturing = [False, False]
        self.has_gradient = [False, False]
        self.replaces_coordinates = [False, False]
        self.texcoords = [(0, 0), (0, 0)]

        self.modelview = self.projection = IDENTITY
        self.clip_plane = (0, 0, 0, 0)
        self.viewport = self.scissor = (0, 0, width, height)
        self.program = None
        self.color = WHITE
        self.positions = self.colors = self.shader_sizes = self.array_sizes = None
        self.size_pointer = 0

        self.depth_function = gl.LESS
        self.stencil = (gl.ALWAYS, 0, gl.KEEP)
        self.polygon_modes = {gl.FRONT: gl.FILL, gl.BACK: gl.FILL}
        self.culled_face = gl.BACK
        self.offset_units = 0
        self.chequered = False

    def on(self, switch):
        return self.enabled.get(switch, False)

    def save(self, mask):
        """(table, key, value) for all that glPushAttrib keeps of these groups (6.1.15)."""
        values, switches, per_unit = [], [], []
        if mask & gl.POINT_BIT:
            values += [gl.POINT_SIZE, gl.POINT_SPRITE_COORD_ORIGIN, *_PARAMETERS]
            switches += [gl.POINT_SMOOTH, gl.POINT_SPRITE]
            per_unit.append(self.replaces_coordinates)
        if mask & gl.ENABLE_BIT:
            switches += self.enabled
            per_unit.append(self.texturing)
        if mask & gl.HINT_BIT:
            values.append(gl.POINT_SMOOTH_HINT)
        if mask & gl.LINE_BIT:
            switches.append(gl.LINE_SMOOTH)
        places = [(self.values, name) for name in values if name in self.values]
        places += [(self.enabled, name) for name in switches if name in self.enabled]
        places += [(table, unit) for table in per_unit for unit in range(len(table))]
        return [(table, key, table[key]) for table, key in places]


def _switches(profile):
    compatibility = profile.api == "gl"
    present = {
        gl.POINT_SMOOTH: profile.fixed_function,
        gl.POINT_SPRITE: profile.has_sprite_switch,
        gl.PROGRAM_POINT_SIZE: profile.has_program_size,
        gl.POINT_SIZE_ARRAY_OES: profile.api == "gles1",
        gl.MULTISAMPLE: profile.has_multisampling and profile.api != "gles2",
        gl.CLIP_PLANE0: profile.api != "gles2",
        gl.LINE_SMOOTH: profile.api != "gles2",
        gl.POLYGON_SMOOTH: profile.desktop,
        gl.POLYGON_STIPPLE: compatibility,
        gl.POLYGON_OFFSET_POINT: profile.desktop and profile.version >= (1, 1),
        gl.POLYGON_OFFSET_FILL: profile.version >= (1, 1),
    }
    everywhere = [gl.SCISSOR_TEST, gl.DEPTH_TEST, gl.STENCIL_TEST, gl.CULL_FACE]
    return everywhere + [switch for switch, is_present in present.items() if is_present]


def _initial_values(profile):
    choices = profile.choices
    values = {gl.SUBPIXEL_BITS: (choices.subpixel_bits,)}
    if profile.api != "gles2":
        values[gl.POINT_SIZE] = (1,)
        values[gl.POINT_SIZE_RANGE] = choices.smooth_range
    if profile.has_aliased_range:
        values[gl.ALIASED_POINT_SIZE_RANGE] = choices.aliased_range
    if profile.desktop:
        values[gl.POINT_SIZE_GRANULARITY] = (choices.granularity,)
    if profile.fixed_function:
        values[gl.POINT_SMOOTH_HINT] = (gl.DONT_CARE,)
    if profile.has_parameters:
        values[gl.POINT_FADE_THRESHOLD_SIZE] = (1,)
    if profile.has_parameters and profile.fixed_function:
        values[gl.POINT_SIZE_MIN] = (0,)
        values[gl.POINT_SIZE_MAX] = (max(choices.aliased_range[1], choices.smooth_range[1]),)
        values[gl.POINT_DISTANCE_ATTENUATION] = (1, 0, 0)
    if profile.has_origin:
        values[gl.POINT_SPRITE_COORD_ORIGIN] = (gl.UPPER_LEFT,)
    if profile.api == "gles1":
        values[gl.POINT_SIZE_ARRAY_TYPE_OES] = (gl.FIXED if profile.lite else gl.FLOAT,)
        values[gl.POINT_SIZE_ARRAY_STRIDE_OES] = (0,)
        values[gl.POINT_SIZE_ARRAY_BUFFER_BINDING_OES] = (0,)
    return values
