"""Lighting, fog and the texture matrix. These belong to interactions."""

from collections.abc import Iterator

from glpoint.conformance.suite.attenuation import Strip, on_axis
from glpoint.conformance.suite.case import Setting
from glpoint.conformance.suite.interactions import AREA
from glpoint.conformance.suite.layout import SMOOTH, attenuation, sprite_sweep, sweep
from glpoint.conformance.suite.pipelines import ALL_NINE, without_shader_size
from glpoint.conformance.suite.sprite import REPLACE, TEXTURED, on_unit
from glpoint.reference.commands import Command, Scene, call
from glpoint.reference.enums import GL

_RULE = "interactions.fixed-function"
_MATRIX = call("texture_matrix", 0.5, -0.5, 0.25, 0.75)
# Each makes the driver generate another vertex program, which must still write the size.
_STATES = {
    "lighting": [call("lighting"), call("glEnable", GL.LIGHTING)],
    "fog": [call("fog"), call("glEnable", GL.FOG)],
    "texture-matrix": [_MATRIX],
}
_ALL_AT_ONCE = [command for state in _STATES.values() for command in state]


@AREA.case("fixed.size", _RULE, _STATES, quick="lighting")
def size_is_left_alone(setting: Setting, state: list[Command]) -> Iterator[Scene]:
    aliased = next(without_shader_size(setting))
    yield setting.scene([*aliased.nine_points(), *state, *ALL_NINE])


@AREA.case("fixed.attenuated", _RULE)
def attenuation_is_left_alone(setting: Setting) -> Iterator[Scene]:
    return sweep(setting, (2, 14, 48), before=[*_ALL_AT_ONCE, attenuation(4, 0, 0)])


@AREA.case("fixed.by-distance", _RULE)
def the_distance_is_left_alone(setting: Setting) -> Iterator[Scene]:
    """Lighting and fog also take the eye's distance, and may share its register."""
    strips = [Strip([call("glPointSize", size)], 24) for size in (15.375, 63.375)]
    return on_axis(setting, strips, 3, before=[*_ALL_AT_ONCE, attenuation(0, 0, 1)])


@AREA.case("fixed.smooth", _RULE)
def discs_are_left_alone(setting: Setting) -> Iterator[Scene]:
    return sweep(setting, (3, 7), before=[*_ALL_AT_ONCE, SMOOTH])


@AREA.case("fixed.replaced", _RULE, _STATES)
def replaced_coordinates_are_left_alone(setting: Setting, state: list[Command]) -> Iterator[Scene]:
    return sprite_sweep(setting, (2, 16, 31), before=[*state, *TEXTURED, REPLACE])


@AREA.case("fixed.size-array", _RULE, apis="gles1")
def the_size_array_is_left_alone(setting: Setting) -> Iterator[Scene]:
    return sweep(
        setting,
        (1, 8, 21),
        before=[*_ALL_AT_ONCE, call("glPointSize", 5.0)],
        source="array",
        room=5,
    )


@AREA.case("fixed.own-coordinates", _RULE)
def the_matrix_moves_what_is_not_replaced(setting: Setting) -> Iterator[Scene]:
    yield from sprite_sweep(setting, (2, 16), before=[_MATRIX, *TEXTURED])
    before = [REPLACE, *on_unit(1, _MATRIX, *TEXTURED)]
    yield from sprite_sweep(setting, (2, 16), before=before)
    yield from sprite_sweep(setting, (2, 16), before=[*before, REPLACE])
