"""The state of one context, with its initial values (6.2)."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from equipment.plain import gl

WHITE = (255, 255, 255, 255)
NO_PLANE = (0, 0, 0, 0)


class GLError(Exception):
    """Raised before the command has changed anything (2.5)."""

    def __init__(self, code):
        self.code = code


def refuse_unless(condition, code):
    if not condition:
        raise GLError(code)


class Program(NamedTuple):
    stage: str
    size: str
    shows: str
    options: frozenset[str]


class Texture(Enum):
    GRADIENT = auto()
    MIPMAPS = auto()


@dataclass
class TextureUnit:
    texture: Texture | None = None
    coordinates: tuple[float, float] = (0, 0)
    scale: tuple[float, float] = (1, 1)  # the texture matrix
    shift: tuple[float, float] = (0, 0)


class State:
    def __init__(self, profile, width, height):
        self.profile, self.choices = profile, profile.choices
        self.values = _initial_values(profile)  # by the name that glGet takes
        self.enabled = dict.fromkeys(_switches(profile), False)
        if gl.MULTISAMPLE in self.enabled:
            self.enabled[gl.MULTISAMPLE] = True

        self.active_unit = 0
        self.units = [TextureUnit(), TextureUnit()]
        self.texturing = [False, False]
        self.replaces_coordinates = [False, False]

        self.modelview = self.projection = None  # the identity
        self.user_planes = [NO_PLANE] * profile.clip_planes
        self.cull_plane = NO_PLANE
        self.clip_origin, self.clip_depth = gl.LOWER_LEFT, gl.NEGATIVE_ONE_TO_ONE
        self.viewport = self.scissor = (0, 0, width, height)

        self.program = None
        self.uniform_size, self.uniform_step = 1.0, 0.0

        # An array that is None is off, and the current value stands in for it.
        self.positions = self.colors = self.shader_sizes = self.offsets = self.edge_flags = None
        self.position, self.color, self.shader_size = (0, 0, 0, 1), WHITE, 0.0
        self.size_divisor = self.offset_divisor = 0
        self.array_sizes, self.size_pointer = None, 0
        self.restart_index = 0

        self.alpha_test = (gl.ALWAYS, 0.0)
        self.stencil = (gl.ALWAYS, 0, gl.KEEP)
        self.depth_function = gl.LESS
        self.blend_factors = (gl.ONE, gl.ZERO)

        self.polygon_modes = {gl.FRONT: gl.FILL, gl.BACK: gl.FILL}
        self.culled_face = gl.BACK
        self.offset_units = 0
        self.chequered = False

    def on(self, switch):
        return self.enabled.get(switch, False)

    def has_option(self, option):
        return self.program is not None and option in self.program.options

    @property
    def has_vertex_program(self):
        return self.program is not None and self.program.stage != "fragment"

    @property
    def has_vertex_shader(self):
        return self.has_vertex_program and self.program.stage != "assembly"

    @property
    def has_fragment_shader(self):
        return self.program is not None and self.program.stage != "assembly"


def _switches(profile):
    present = {
        gl.POINT_SMOOTH: profile.fixed_function,
        gl.POINT_SPRITE: profile.has("sprite_switch"),
        gl.PROGRAM_POINT_SIZE: profile.has("program_size"),
        gl.POINT_SIZE_ARRAY_OES: profile.api == "gles1",
        gl.MULTISAMPLE: profile.has("multisampling") and profile.api != "gles2",
        gl.SAMPLE_ALPHA_TO_COVERAGE: profile.has("multisampling"),
        gl.LIGHTING: profile.fixed_function,
        gl.FOG: profile.fixed_function,
        gl.ALPHA_TEST: profile.fixed_function,
        gl.DEPTH_CLAMP: profile.has("depth_clamp"),
        gl.RASTERIZER_DISCARD: profile.has("feedback"),
        gl.FRAMEBUFFER_SRGB: profile.has("srgb_switch"),
        gl.PRIMITIVE_RESTART: profile.has("restart"),
        gl.PRIMITIVE_RESTART_FIXED_INDEX: profile.has("fixed_restart"),
        gl.LINE_SMOOTH: profile.api != "gles2",
        gl.POLYGON_SMOOTH: profile.desktop,
        gl.POLYGON_STIPPLE: profile.api == "gl",
        gl.POLYGON_OFFSET_POINT: profile.desktop and profile.version >= (1, 1),
        gl.POLYGON_OFFSET_FILL: profile.version >= (1, 1),
    }
    everywhere = [gl.SCISSOR_TEST, gl.DEPTH_TEST, gl.STENCIL_TEST, gl.CULL_FACE, gl.BLEND]
    planes = range(gl.CLIP_PLANE0, gl.CLIP_PLANE0 + profile.clip_planes)
    return [*everywhere, *planes, *(switch for switch in present if present[switch])]


def _initial_values(profile):
    choices = profile.choices
    values = {gl.SUBPIXEL_BITS: (choices.subpixel_bits,)}
    if profile.api != "gles2":
        values[gl.POINT_SIZE] = (1,)
        values[gl.POINT_SIZE_RANGE] = choices.smooth_range
    if profile.has("aliased_range"):
        values[gl.ALIASED_POINT_SIZE_RANGE] = choices.aliased_range
    if profile.desktop:
        values[gl.POINT_SIZE_GRANULARITY] = (choices.granularity,)
    if profile.fixed_function:
        values[gl.POINT_SMOOTH_HINT] = (gl.DONT_CARE,)
    if profile.has("parameters"):
        values[gl.POINT_FADE_THRESHOLD_SIZE] = (1,)
    if profile.has("parameters") and profile.fixed_function:
        values[gl.POINT_SIZE_MIN] = (0,)
        values[gl.POINT_SIZE_MAX] = (max(choices.aliased_range[1], choices.smooth_range[1]),)
        values[gl.POINT_DISTANCE_ATTENUATION] = (1, 0, 0)
    if profile.has("origin"):
        values[gl.POINT_SPRITE_COORD_ORIGIN] = (gl.UPPER_LEFT,)
    if profile.api == "gles1":
        values[gl.POINT_SIZE_ARRAY_TYPE_OES] = (gl.FIXED if profile.lite else gl.FLOAT,)
        values[gl.POINT_SIZE_ARRAY_STRIDE_OES] = (0,)
        values[gl.POINT_SIZE_ARRAY_BUFFER_BINDING_OES] = (0,)
    return values
