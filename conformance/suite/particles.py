"""Attenuated, textured sprites, as particle systems draw them. These belong to attenuation."""

from collections.abc import Iterator

import numpy as np

from glpoint.conformance.suite import array, layout, paths
from glpoint.conformance.suite.attenuation import AREA
from glpoint.conformance.suite.case import Setting
from glpoint.conformance.suite.layout import ORANGE, READ, attenuation, draw, parameter, positions
from glpoint.conformance.suite.sprite import REPLACE, TEXTURED, on_unit
from glpoint.reference.commands import Command, Scene, call
from glpoint.reference.enums import GL

_TEXTURES = {"unit0": [*TEXTURED, REPLACE], "unit1": on_unit(1, *TEXTURED, REPLACE)}
_SHADERS = {
    "point-coord": [call("program", "fragment", "unsized", "point_coord")],
    "texcoord": [REPLACE, call("program", "fragment", "unsized", "texcoord0")],
}
_WITH_UNIT0 = _TEXTURES["unit0"]
# The eye's axis meets the picture clear of every tie.
_FRUSTUM = call("frustum", -1.0029296875, 0.9970703125, -1.00390625, 0.99609375, 1.0, 40.0)


@AREA.case("particles.perspective", "attenuation.formula", _TEXTURES)
@AREA.case("particles.perspective", "attenuation.formula", _SHADERS, apis="gl")
def in_perspective(setting: Setting, painting: list[Command]) -> Iterator[Scene]:
    """The size that is set is far larger than any drawn, and the matrix scales as well."""
    commands = [_FRUSTUM, *setting.sprites(), *painting, attenuation(0, 0, 1)]
    commands += [parameter(GL.POINT_SIZE_MIN, 8), parameter(GL.POINT_SIZE_MAX, 50)]
    commands += [call("glPointSize", 180.0), positions([(0, 0, 0.5)], "buffer"), ORANGE]
    for distance in (2, 6, 12, 36):
        matrix = np.diag([2.0, 3, 2, 1])
        matrix[2, 3] = -1 - distance
        commands += [call("modelview", matrix), draw(), READ]
    yield setting.scene(commands)


@AREA.case(
    "particles.constant", "attenuation.formula", both_framebuffers=True, twin_level="exhaustive"
)
def whatever_the_distance(setting: Setting) -> Iterator[Scene]:
    """A driver that mistakes the distance is still judged on the size and the coordinates."""
    for divisor in (2, 0.5):
        before = [*_WITH_UNIT0, attenuation(divisor**2, 0, 0)]
        sizes = np.array([2, 7, 16, 40]) * divisor
        yield from layout.sprite_sweep(setting, sizes, before=before, room=40)


@AREA.case("particles.paths", "attenuation.formula", apis="gl")
def on_any_path(setting: Setting) -> Iterator[Scene]:
    before = [*setting.sprites(), *_WITH_UNIT0, attenuation(4, 0, 0)]
    return paths.through(setting, paths.every_path(setting), (14.0, 48.0), before)


@AREA.case("particles.multisampled", "attenuation.formula", multisampled=True, level="exhaustive")
def multisampled(setting: Setting) -> Iterator[Scene]:
    before = [*_WITH_UNIT0, attenuation(4, 0, 0)]
    return layout.sprite_sweep(setting, (4, 15, 48), before=before)


@array.AREA.case("textured", "array.sizes")
def from_the_size_array(setting: Setting) -> Iterator[Scene]:
    before = [*setting.sprites(), *_WITH_UNIT0, call("glPointSize", 5.0)]
    return layout.sweep(setting, (1, 2, 7, 16, 40), before=before, source="array", room=5)
