"""Implementations that differ widely, and that the specifications all allow."""

import math

from equipment.plain import arithmetic, smoothing
from equipment.plain.choices import Choices

_LATEST = {"gl": (4, 6), "glcore": (4, 6), "gles1": (1, 1), "gles2": (3, 2)}
_ES_OBJECTS = frozenset(
    {"GL_OES_framebuffer_object", "GL_OES_rgb8_rgba8", "GL_OES_packed_depth_stencil"}
)
_ES_STAGE_SIZES = frozenset({"GL_OES_geometry_point_size", "GL_OES_tessellation_point_size"})
_TENTH = arithmetic.single(0.1)

LEGAL = {
    "exact": Choices(_LATEST, _ES_OBJECTS | _ES_STAGE_SIZES),
    "ties-down-4-bits": Choices(
        _LATEST,
        subpixel_bits=4,
        sizes_tie_up=False,
        centres_tie_up=(False, False),
        coverage=smoothing.supersampled(4),
        aliased_range=(0.25, 10.0),
        smooth_range=(0.25, 10.0),
        fades=True,
        keeps_outside_centres=True,
        draws_past_viewport=False,
        error_flags=4,
    ),
    "maximum-1": Choices(
        _LATEST, aliased_range=(1.0, 1.0), smooth_range=(1.0, 1.0), granularity=1.0, fades=True
    ),
    "maximum-63.375": Choices(
        {"gl": (4, 6), "glcore": (3, 3), "gles2": (3, 0)},
        aliased_range=(1.0, 63.375),
        smooth_range=(1.0, 63.375),
        centres_tie_up=(True, False),
        coverage=smoothing.distance_ramp,
        snaps_sprites=True,
    ),
    "coarse-granularity": Choices(
        {"gl": (3, 3), "glcore": (4, 5)},
        aliased_range=(1.0, 20.0),
        smooth_range=(1.0, 9.0),
        granularity=2.0,
        snaps_sprites=True,
        samples=(2,),
        fades=True,
    ),
    "rounding-down": Choices(
        {"glcore": (4, 6), "gles1": (1, 1), "gles2": (3, 1)},
        to_byte=math.floor,
        to_subpixel=math.floor,
        subpixel_bits=4,
        centres_tie_up=(False, True),
        samples=(8,),
        shades_each_sample=True,
        fades=True,
        aliased_range=(0.5, 9.0),
        smooth_range=(0.5, 9.0),
    ),
    "short-floats": Choices(
        {"gl": (3, 0), "gles2": (3, 0)},
        keep=arithmetic.short_float,
        subpixel_bits=12,
        coverage=smoothing.distance_ramp,
        fades=True,
    ),
    "gl-1.0": Choices(
        {"gl": (1, 0)},
        subpixel_bits=4,
        aliased_range=(1.0, 18.0),
        smooth_range=(1.0, 18.0),
        granularity=0.5,
        coverage=smoothing.centre_only,
    ),
    "gl-1.1-hidden-maximum": Choices(
        {"gl": (1, 1)},
        aliased_range=(1.0, 23.0),
        smooth_range=(0.5, 10.0),
        to_subpixel=math.ceil,
        subpixel_bits=4,
    ),
    "gl-1.1-arb-parameters": Choices(
        {"gl": (1, 1)},
        frozenset({"GL_ARB_point_parameters", "GL_ARB_multisample"}),
        aliased_range=(1.0, 14.0),
        smooth_range=(_TENTH, 2.0),
        granularity=_TENTH,
        fades=True,
    ),
    "gl-1.1-ext-parameters": Choices(
        {"gl": (1, 1)},
        frozenset({"GL_EXT_point_parameters"}),
        aliased_range=(1.0, 8.0),
        smooth_range=(1.0, 7.5),
        sizes_tie_up=False,
        coverage=smoothing.supersampled(2),
    ),
    "gl-2.1": Choices(
        {"gl": (2, 1)},
        aliased_range=(1.0, 24.0),
        smooth_range=(0.5, 17.0),
        coverage=smoothing.centre_only,
        mirrors_odd_rows=True,
        shades_each_sample=True,
        fades=True,
    ),
    "minimum-off-the-grid": Choices(
        {"glcore": (3, 2)},
        smooth_range=(arithmetic.single(0.01), 12.0),
        granularity=0.75,
        snaps_sprites=True,
    ),
    "es-1.1-hidden-step": Choices(
        {"gles1": (1, 1)},
        aliased_range=(1.0, 13.0),
        smooth_range=(1.0, 13.0),
        granularity=0.75,
        snaps_sprites=True,
    ),
    "es-2.0": Choices(
        {"gles2": (2, 0)},
        _ES_OBJECTS,
        aliased_range=(0.125, 63.375),
        subpixel_bits=4,
        draws_past_viewport=False,
    ),
    "es-1.1-common-lite": Choices(
        {"gles1": (1, 1)},
        lite=True,
        keep=arithmetic.fixed_point,
        subpixel_bits=8,
        aliased_range=(1.0, 20.0),
        smooth_range=(0.5, 10.0),
        granularity=0.25,
        coverage=smoothing.supersampled(4),
        fades=True,
    ),
}
