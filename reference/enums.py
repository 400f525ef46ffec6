"""The GL constants that glpoint uses, with the values of the Khronos registry."""

from enum import EnumType, IntEnum


class _CodeType(EnumType):
    # numpy asks each operand's type for attributes that it lacks; Python 3.11 is slow to say no.
    __getattr__ = type.__getattribute__


class Code(IntEnum, metaclass=_CodeType):
    """A named number that is compared with arrays."""


class Constant(Code):
    """A number that prints as its name in C."""

    def __str__(self) -> str:
        return f"GL_{self.name}"

    __repr__ = __str__

    def __format__(self, format_spec: str) -> str:
        return format(int(self), format_spec) if format_spec else str(self)


class GL(Constant):
    # Errors
    NO_ERROR = 0
    INVALID_ENUM = 0x0500
    INVALID_VALUE = 0x0501
    INVALID_OPERATION = 0x0502
    STACK_OVERFLOW = 0x0503
    STACK_UNDERFLOW = 0x0504
    OUT_OF_MEMORY = 0x0505
    INVALID_FRAMEBUFFER_OPERATION = 0x0506
    CONTEXT_LOST = 0x0507

    # Point state
    POINT_SMOOTH = 0x0B10
    POINT_SIZE = 0x0B11
    POINT_SIZE_MIN = 0x8126
    POINT_SIZE_MAX = 0x8127
    POINT_FADE_THRESHOLD_SIZE = 0x8128
    POINT_DISTANCE_ATTENUATION = 0x8129
    POINT_SPRITE = 0x8861
    POINT_SPRITE_COORD_ORIGIN = 0x8CA0
    COORD_REPLACE = 0x8862
    LOWER_LEFT = 0x8CA1
    UPPER_LEFT = 0x8CA2
    PROGRAM_POINT_SIZE = 0x8642
    POINT_SMOOTH_HINT = 0x0C51
    DONT_CARE = 0x1100
    FASTEST = 0x1101
    NICEST = 0x1102

    # The size array
    POINT_SIZE_ARRAY_OES = 0x8B9C
    POINT_SIZE_ARRAY_TYPE_OES = 0x898A
    POINT_SIZE_ARRAY_STRIDE_OES = 0x898B
    POINT_SIZE_ARRAY_POINTER_OES = 0x898C
    POINT_SIZE_ARRAY_BUFFER_BINDING_OES = 0x8B9F

    # Limits. The SMOOTH_ names of GL 1.2 are the same numbers as the older ones
    POINT_SIZE_RANGE = 0x0B12
    POINT_SIZE_GRANULARITY = 0x0B13
    SMOOTH_POINT_SIZE_RANGE = 0x0B12
    SMOOTH_POINT_SIZE_GRANULARITY = 0x0B13
    ALIASED_POINT_SIZE_RANGE = 0x846D
    SUBPIXEL_BITS = 0x0D50
    MAX_VIEWPORT_DIMS = 0x0D3A

    # Data types
    BYTE = 0x1400
    UNSIGNED_BYTE = 0x1401
    SHORT = 0x1402
    UNSIGNED_SHORT = 0x1403
    INT = 0x1404
    UNSIGNED_INT = 0x1405
    FLOAT = 0x1406
    DOUBLE = 0x140A
    FIXED = 0x140C

    # State that points meet
    MULTISAMPLE = 0x809D
    SCISSOR_TEST = 0x0C11
    DEPTH_TEST = 0x0B71
    STENCIL_TEST = 0x0B90
    CLIP_PLANE0 = 0x3000
    CLIP_PLANE1 = 0x3001
    CLIP_PLANE2 = 0x3002
    CLIP_PLANE3 = 0x3003
    CLIP_PLANE4 = 0x3004
    CLIP_PLANE5 = 0x3005
    CLIP_DISTANCE0 = 0x3000
    CLIP_DISTANCE1 = 0x3001
    CLIP_DISTANCE2 = 0x3002
    CLIP_DISTANCE3 = 0x3003
    CLIP_DISTANCE4 = 0x3004
    CLIP_DISTANCE5 = 0x3005
    CLIP_DISTANCE6 = 0x3006
    CLIP_DISTANCE7 = 0x3007
    NEGATIVE_ONE_TO_ONE = 0x935E
    ZERO_TO_ONE = 0x935F
    PRIMITIVE_RESTART = 0x8F9D
    PRIMITIVE_RESTART_FIXED_INDEX = 0x8D69
    RASTERIZER_DISCARD = 0x8C89
    LIGHTING = 0x0B50
    FOG = 0x0B60
    BLEND = 0x0BE2
    ALPHA_TEST = 0x0BC0
    SAMPLE_ALPHA_TO_COVERAGE = 0x809E
    DEPTH_CLAMP = 0x864F
    TEXTURE_2D = 0x0DE1
    TEXTURE0 = 0x84C0
    TEXTURE1 = 0x84C1
    LESS = 0x0201
    EQUAL = 0x0202
    GREATER = 0x0204
    NOTEQUAL = 0x0205
    ALWAYS = 0x0207
    KEEP = 0x1E00
    REPLACE = 0x1E01

    # State of other primitives
    CULL_FACE = 0x0B44
    FRONT = 0x0404
    BACK = 0x0405
    FRONT_AND_BACK = 0x0408
    POINT = 0x1B00
    LINE = 0x1B01
    FILL = 0x1B02
    LINE_SMOOTH = 0x0B20
    POLYGON_SMOOTH = 0x0B41
    POLYGON_STIPPLE = 0x0B42
    POLYGON_OFFSET_POINT = 0x2A01
    POLYGON_OFFSET_FILL = 0x8037

    # Display lists
    COMPILE = 0x1300
    COMPILE_AND_EXECUTE = 0x1301

    # Used only in setting a scene up
    VENDOR = 0x1F00
    RENDERER = 0x1F01
    VERSION = 0x1F02
    EXTENSIONS = 0x1F03
    NUM_EXTENSIONS = 0x821D
    DITHER = 0x0BD0
    MODELVIEW = 0x1700
    PROJECTION = 0x1701
    VERTEX_ARRAY = 0x8074
    COLOR_ARRAY = 0x8076
    ARRAY_BUFFER = 0x8892
    ELEMENT_ARRAY_BUFFER = 0x8893
    STATIC_DRAW = 0x88E4
    RGBA = 0x1908
    RGBA8 = 0x8058
    RGB8 = 0x8051
    RGB565 = 0x8D62
    SRGB8_ALPHA8 = 0x8C43
    RGBA16F = 0x881A
    RGBA32F = 0x8814
    DEPTH24_STENCIL8 = 0x88F0
    DEPTH_COMPONENT16 = 0x81A5
    STENCIL_INDEX8 = 0x8D48
    FRAMEBUFFER_SRGB = 0x8DB9
    FRAMEBUFFER = 0x8D40
    READ_FRAMEBUFFER = 0x8CA8
    DRAW_FRAMEBUFFER = 0x8CA9
    RENDERBUFFER = 0x8D41
    COLOR_ATTACHMENT0 = 0x8CE0
    DEPTH_ATTACHMENT = 0x8D00
    STENCIL_ATTACHMENT = 0x8D20
    FRAMEBUFFER_COMPLETE = 0x8CD5
    SAMPLES = 0x80A9
    MAX_SAMPLES = 0x8D57
    RENDERBUFFER_SAMPLES = 0x8CAB
    SAMPLE_POSITION = 0x8E50
    NEAREST = 0x2600
    CLAMP_TO_EDGE = 0x812F
    TEXTURE_MIN_FILTER = 0x2801
    TEXTURE_MAG_FILTER = 0x2800
    TEXTURE_WRAP_S = 0x2802
    TEXTURE_WRAP_T = 0x2803
    TEXTURE_ENV = 0x2300
    TEXTURE_ENV_MODE = 0x2200
    VERTEX_SHADER = 0x8B31
    FRAGMENT_SHADER = 0x8B30
    GEOMETRY_SHADER = 0x8DD9
    TESS_CONTROL_SHADER = 0x8E88
    TESS_EVALUATION_SHADER = 0x8E87
    PATCH_VERTICES = 0x8E72
    PROGRAM_SEPARABLE = 0x8258
    VERTEX_PROGRAM_ARB = 0x8620
    PROGRAM_FORMAT_ASCII_ARB = 0x8875
    TRANSFORM_FEEDBACK_BUFFER = 0x8C8E
    INTERLEAVED_ATTRIBS = 0x8C8C
    STREAM_READ = 0x88E1
    DRAW_INDIRECT_BUFFER = 0x8F3F
    EDGE_FLAG_ARRAY = 0x8079
    TEXTURE = 0x1702
    NEAREST_MIPMAP_NEAREST = 0x2700
    LIGHT0 = 0x4000
    DIFFUSE = 0x1201
    LIGHT_MODEL_AMBIENT = 0x0B53
    COLOR_MATERIAL = 0x0B57
    FOG_DENSITY = 0x0B62
    FOG_COLOR = 0x0B66
    SAMPLES_PASSED = 0x8914
    ANY_SAMPLES_PASSED = 0x8C2F
    QUERY_RESULT = 0x8866


class Primitive(Constant):
    POINTS = 0x0000
    TRIANGLES = 0x0004
    PATCHES = 0x000E


class BlendFactor(Constant):
    ZERO = 0
    ONE = 1
    SRC_ALPHA = 0x0302
    ONE_MINUS_SRC_ALPHA = 0x0303


class MapBit(Constant):
    MAP_READ_BIT = 0x01


class StageBit(Constant):
    """The stages of a program pipeline."""

    VERTEX_SHADER_BIT = 0x01
    FRAGMENT_SHADER_BIT = 0x02
    GEOMETRY_SHADER_BIT = 0x04
    TESS_CONTROL_SHADER_BIT = 0x08
    TESS_EVALUATION_SHADER_BIT = 0x10


class Attrib(Constant):
    """The groups of state that glPushAttrib saves."""

    POINT_BIT = 0x00000002
    LINE_BIT = 0x00000004
    ENABLE_BIT = 0x00002000
    HINT_BIT = 0x00008000


class BufferBit(Constant):
    """The buffers that glClear clears."""

    DEPTH_BUFFER_BIT = 0x00000100
    STENCIL_BUFFER_BIT = 0x00000400
    COLOR_BUFFER_BIT = 0x00004000


def enum_name(value: int) -> str:
    """The C name of a GL constant, or its number where glpoint does not know it."""
    try:
        return str(GL(value))
    except ValueError:
        return f"0x{value:04X}"
