"""The commands that set point state, and the errors that they raise (GL 2.1 3.3)."""

import math
from collections.abc import Sequence

from glpoint.reference.commands import FIXED_ONE, SceneError
from glpoint.reference.enums import GL, enum_name
from glpoint.reference.features import FEATURES, FeatureName
from glpoint.reference.limits import Limits
from glpoint.reference.state import State

SMALLEST_NORMAL = 2.0**-126


class GLError(Exception):
    """The command raises one of `codes`, and changes nothing (2.5).

    NO_ERROR among them makes the error optional. `disputed` outcomes get a warning instead of
    a failure, for the given reason.
    """

    def __init__(
        self, rule: str, *codes: int, disputed: Sequence[int] = (), reason: str = ""
    ) -> None:
        self.rule, self.codes, self.disputed, self.reason = rule, codes, disputed, reason


# What a context needs for each capability. None means that every context has it.
CAPABILITIES: dict[int, FeatureName | None] = {
    GL.POINT_SMOOTH: "fixed_function",
    GL.POINT_SPRITE: "sprite_switch",
    GL.PROGRAM_POINT_SIZE: "program_size_switch",
    GL.MULTISAMPLE: "multisample_switch",
    GL.SCISSOR_TEST: None,
    GL.DEPTH_TEST: None,
    GL.STENCIL_TEST: None,
    GL.CLIP_PLANE0: "clip_planes",
    GL.TEXTURE_2D: "multitexture",
    GL.CULL_FACE: None,
    GL.LINE_SMOOTH: "point_size",
    GL.POLYGON_SMOOTH: "desktop",
    GL.POLYGON_STIPPLE: "compatibility",
    GL.POLYGON_OFFSET_POINT: "desktop",
    GL.POLYGON_OFFSET_FILL: "polygon_offset",
}
_LEGACY = {
    GL.POINT_SMOOTH,
    GL.POINT_SPRITE,
    GL.POINT_SIZE_MIN,
    GL.POINT_SIZE_MAX,
    GL.POINT_DISTANCE_ATTENUATION,
}
_ABSENT = {
    "gl": set(),
    "glcore": _LEGACY,
    "gles1": {GL.PROGRAM_POINT_SIZE, GL.POINT_SPRITE_COORD_ORIGIN},
    "gles2": _LEGACY | {GL.PROGRAM_POINT_SIZE, GL.POINT_SIZE, GL.POINT_FADE_THRESHOLD_SIZE},
}
_REVIVED_BY: dict[int, tuple[str, ...]] = {
    GL.POINT_SPRITE: ("GL_ARB_point_sprite", "GL_NV_point_sprite", "GL_OES_point_sprite"),
    **dict.fromkeys(
        (GL.POINT_SIZE_MIN, GL.POINT_SIZE_MAX, GL.POINT_DISTANCE_ATTENUATION),
        FEATURES["point_parameters"].extensions,
    ),
}
_BOUNDS: dict[int, str] = {
    GL.POINT_SIZE_MIN: "size_min",
    GL.POINT_SIZE_MAX: "size_max",
    GL.POINT_FADE_THRESHOLD_SIZE: "threshold",
}


def reject_absent(name: int, limits: Limits) -> None:
    """A constant of another API is an invalid one here, unless an extension may bring it back."""
    if name in _ABSENT[limits.api]:
        revived = not limits.extensions.isdisjoint(_REVIVED_BY.get(name, ()))
        raise GLError("errors.absent", GL.INVALID_ENUM, *[GL.NO_ERROR] * revived)


def check_capability(capability: int, limits: Limits) -> None:
    reject_absent(capability, limits)
    if capability not in CAPABILITIES:
        raise SceneError(f"the model does not cover the capability {enum_name(capability)}")
    if needed := CAPABILITIES[capability]:
        limits.require(needed)
    if capability == GL.POLYGON_OFFSET_POINT:
        limits.require("polygon_offset")


def _unspecified(value: float) -> bool:
    """Not a number to the specification (2.1.1), or too small for every float to hold."""
    return not math.isfinite(value) or 0 < abs(value) < SMALLEST_NORMAL


def _any_outcome() -> GLError:
    return GLError("errors.not-a-number", GL.NO_ERROR, GL.INVALID_VALUE)


def set_size(state: State, size: float) -> None:
    if _unspecified(size):
        state.size = math.nan
        raise _any_outcome()
    if size <= 0:
        raise GLError("errors.size", GL.INVALID_VALUE)
    state.size = size


def set_parameter(
    state: State, limits: Limits, entry_point: str, name: int, values: Sequence[float]
) -> None:
    """`entry_point` is what follows glPointParameter, such as `fv`."""
    reject_absent(name, limits)
    if name == GL.POINT_SPRITE_COORD_ORIGIN:
        limits.require("sprite_origin")
        _set_origin(state, values[0])
        return
    if entry_point.startswith("x"):
        values = [value / FIXED_ONE for value in values]
    if name == GL.POINT_DISTANCE_ATTENUATION:
        _set_attenuation(state, values, vector=entry_point.endswith("v"))
    elif name not in _BOUNDS:
        raise GLError("errors.parameter-name", GL.INVALID_ENUM)
    elif _unspecified(values[0]):
        setattr(state, _BOUNDS[name], math.nan)
        raise _any_outcome()
    elif values[0] < 0:
        raise GLError("errors.parameter-value", GL.INVALID_VALUE)
    else:
        setattr(state, _BOUNDS[name], values[0])


def _set_attenuation(state: State, values: Sequence[float], vector: bool) -> None:
    if not vector:
        state.attenuation = (math.nan,) * 3
        raise GLError(
            "errors.parameter-name",
            GL.INVALID_ENUM,
            disputed=[GL.NO_ERROR],
            reason="ARB_point_parameters refuses three coefficients through a one-value call, "
            "but the core specifications do not repeat that",
        )
    if len(values) != 3:
        raise SceneError("GL_POINT_DISTANCE_ATTENUATION takes three coefficients")
    if any(map(_unspecified, values)):
        state.attenuation = (math.nan,) * 3
        raise _any_outcome()
    state.attenuation = tuple(values)


def _set_origin(state: State, origin: float) -> None:
    if origin not in (GL.LOWER_LEFT, GL.UPPER_LEFT):
        raise GLError(
            "errors.parameter-name",
            GL.INVALID_ENUM,
            disputed=[GL.INVALID_VALUE],
            reason="no error is listed for a bad origin; only the general rule of 2.5 applies",
        )
    state.origin = int(origin)


def set_hint(state: State, target: int, mode: int) -> None:
    if target != GL.POINT_SMOOTH_HINT:
        raise SceneError("the model covers only GL_POINT_SMOOTH_HINT")
    if mode not in (GL.DONT_CARE, GL.FASTEST, GL.NICEST):
        raise GLError("errors.parameter-name", GL.INVALID_ENUM)
    state.hint = mode


def check_size_pointer(limits: Limits, data_type: int, stride: int) -> None:
    """ES 1.1 2.8. Where both arguments are wrong, either error will do."""
    accepted = [GL.FIXED] if limits.lite else [GL.FIXED, GL.FLOAT]
    codes = [GL.INVALID_ENUM] * (data_type not in accepted) + [GL.INVALID_VALUE] * (stride < 0)
    if codes:
        raise GLError("array.errors", *codes)
