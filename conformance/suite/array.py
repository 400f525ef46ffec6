"""The point size array of OpenGL ES 1.1."""

from collections.abc import Iterator, Sequence

import numpy as np

from glpoint.conformance.suite import layout, paths
from glpoint.conformance.suite.case import Area, Setting
from glpoint.conformance.suite.layout import (
    ORANGE,
    READ,
    SCATTERED,
    SIZE_BANDS,
    attenuation,
    draw,
    parameter,
    positions,
    spots,
    sweep,
    window,
)
from glpoint.reference.commands import Command, Scene, SizeStorage, call
from glpoint.reference.enums import GL
from glpoint.reference.limits import Unsupported

AREA = Area("array")

ENABLE = call("glEnableClientState", GL.POINT_SIZE_ARRAY_OES)
DISABLE = call("glDisableClientState", GL.POINT_SIZE_ARRAY_OES)
_DECOY = call("glPointSize", 5.0)
_SIZES = np.array([3, 20, 1, 8, 31, 2, 16, 25, 10], np.float32)
_VALUES = (
    GL.POINT_SIZE_ARRAY_TYPE_OES,
    GL.POINT_SIZE_ARRAY_STRIDE_OES,
    GL.POINT_SIZE_ARRAY_BUFFER_BINDING_OES,
    GL.POINT_SIZE_ARRAY_OES,
)
_QUERIES = [
    call("glIsEnabled", GL.POINT_SIZE_ARRAY_OES),
    call("glGetPointerv", GL.POINT_SIZE_ARRAY_POINTER_OES),
    *(call("glGetIntegerv", name) for name in _VALUES[:3]),
]


def pointer(
    data_type: GL = GL.FIXED,
    stride: int = 0,
    storage: SizeStorage = "client",
    sizes: np.ndarray = _SIZES,
) -> Command:
    return call("glPointSizePointerOES", data_type, stride, sizes, storage)


def _nine_points(setting: Setting, *commands: Command) -> Scene:
    return setting.scene([window(), _DECOY, positions(spots(9)), *commands])


@AREA.case("sizes", "array.sizes", SIZE_BANDS, quick="1-16")
def whole_sizes(setting: Setting, band: tuple[int, int]) -> Iterator[Scene]:
    sizes = layout.whole_sizes(band, setting)
    return sweep(setting, sizes, before=[_DECOY], source="array", room=5)


@AREA.case("kind", "array.sizes", layout.EVERY_KIND)
def every_kind(setting: Setting, before: list[Command]) -> Iterator[Scene]:
    sizes = (0.25, 1, 2.25, 2.75, 9, 24)
    return sweep(setting, sizes, SCATTERED, [_DECOY, *before], "array", 5)


@AREA.case("long", "array.sizes", both_framebuffers=True)
def long_array(setting: Setting) -> Iterator[Scene]:
    return sweep(setting, np.resize([1, 2, 3], 1100), source="array")


@AREA.case("multisampled", "array.sizes", multisampled=True)
def multisampled_sprites(setting: Setting) -> Iterator[Scene]:
    return sweep(setting, (2, 9, 24), SCATTERED[:2], [_DECOY, *setting.sprites()], "array", 5)


@AREA.case("disabled", "array.sizes")
def only_while_enabled(setting: Setting) -> Iterator[Scene]:
    """Drawing from the array leaves the current size undefined, so it is set again."""
    picture = [ORANGE, draw(0, 9), READ]
    yield _nine_points(setting, pointer(), *picture, ENABLE, *picture, DISABLE, _DECOY, *picture)


@AREA.case("size-set-later", "array.sizes")
def point_size_does_not_win_back(setting: Setting) -> Iterator[Scene]:
    yield _nine_points(
        setting, ENABLE, pointer(), call("glPointSize", 6.0), ORANGE, draw(0, 9), READ
    )


_LAYOUTS = {
    f"{data_type.name.lower()}.{spacing}.{storage}": (data_type, stride, prefix + storage)
    for data_type in (GL.FIXED, GL.FLOAT)
    for spacing, stride, prefix in (
        ("packed", (0, 4), ""),
        ("strided", (8, 12, 64), ""),
        ("interleaved", (20, 32), "interleaved_"),
    )
    for storage in ("client", "buffer")
}


@AREA.case("layout", "array.layout", _LAYOUTS, quick="fixed.strided.buffer")
def every_layout(setting: Setting, row: tuple[GL, Sequence[int], SizeStorage]) -> Iterator[Scene]:
    data_type, strides, storage = row
    if data_type == GL.FLOAT and setting.limits.lite:
        raise Unsupported(f"{setting.limits.title} lacks float arrays")
    sizes = np.where(_SIZES > 1, _SIZES + np.resize([0, 0.125, -0.125], 9), _SIZES)
    commands = [ENABLE, ORANGE]
    for stride in strides:
        commands += [pointer(data_type, stride, storage, sizes), draw(0, 4), draw(4, 5), READ]
    yield _nine_points(setting, *commands)


@AREA.case("path", "array.layout", paths.ARRAY_PATHS)
def any_path(setting: Setting, path: paths.Path) -> Iterator[Scene]:
    yield _nine_points(setting, ENABLE, pointer(), ORANGE, *path(spots(9), range(2, 8)), READ)


_ATTENUATED = {
    "constant": [attenuation(4, 0, 0)],
    "bounds": [parameter(GL.POINT_SIZE_MIN, 6), parameter(GL.POINT_SIZE_MAX, 18)],
    "sprite": [attenuation(4, 0, 0), call("glEnable", GL.POINT_SPRITE)],
}


@AREA.case("attenuated", "array.attenuated", _ATTENUATED, quick="constant")
def attenuated(setting: Setting, before: list[Command]) -> Iterator[Scene]:
    return sweep(setting, (2, 8, 16, 30, 40), before=[_DECOY, *before], source="array", room=6)


@AREA.case("attenuated.distance", "array.attenuated")
def attenuated_by_distance(setting: Setting) -> Iterator[Scene]:
    shear = np.array([[0, 0, -0.5, -1.24609375], [0, 0, 0, 2**-8], [0, 0, 0.125, 0], [0, 0, 0, 1]])
    commands = [call("projection", shear), attenuation(0, 0, 1), _DECOY, ENABLE]
    commands += [positions([(0, 0, -d) for d in (1, 2, 3, 4)])]
    commands += [pointer(sizes=np.array([12, 12, 27, 20]))]
    yield setting.scene([*commands, ORANGE, draw(0, 4), READ])


@AREA.case("maximum", "array.attenuated")
def clamped_to_maximum(setting: Setting) -> Iterator[Scene]:
    return layout.size_sweep(setting, layout.around_maximum(setting.largest), [_DECOY], "array")


@AREA.case("state.initial", "array.state", quick=True)
def initial_state(setting: Setting) -> Iterator[Scene]:
    yield setting.scene(_QUERIES)


@AREA.case("state.as-set", "array.state")
def state_as_set(setting: Setting) -> Iterator[Scene]:
    changes = [pointer(GL.FIXED, 12), ENABLE, pointer(GL.FIXED, 4, "buffer"), DISABLE]
    changes += [pointer(GL.FLOAT, 0)]
    yield setting.scene(each for change in changes for each in (change, *_QUERIES))


@AREA.case("state.other-types", "array.state")
def state_in_other_types(setting: Setting) -> Iterator[Scene]:
    getters = ("glGetFloatv", "glGetBooleanv", "glGetIntegerv")
    queries = [call(getter, name) for getter in getters for name in _VALUES]
    yield setting.scene([*queries, pointer(GL.FIXED, 12, "buffer"), ENABLE, *queries])


@AREA.case("state.as-fixed", "array.state")
def state_as_fixed(setting: Setting) -> Iterator[Scene]:
    queries = [call("glGetFixedv", name) for name in _VALUES]
    yield setting.scene([*queries, pointer(GL.FIXED, 12, "buffer"), ENABLE, *queries])


_BAD_TYPES = (GL.BYTE, GL.UNSIGNED_BYTE, GL.SHORT, GL.UNSIGNED_SHORT, GL.INT, GL.DOUBLE)
_OFFENDERS = {
    "type": [pointer(data_type, 4) for data_type in _BAD_TYPES],
    "stride": [pointer(GL.FIXED, -1), pointer(GL.FIXED, -4), pointer(GL.FLOAT, -4)],
}


@AREA.case("errors", "array.errors", _OFFENDERS, quick="type")
def refused(setting: Setting, offenders: list[Command]) -> Iterator[Scene]:
    commands = [ENABLE, pointer(GL.FIXED, 8, sizes=_SIZES[::-1])]
    if setting.limits.lite:
        offenders = [*offenders, pointer(GL.FLOAT)]
    for offender in offenders:
        commands += [offender, *_QUERIES]
    # A driver that took a negative stride would read from before the array.
    if offenders[0].args[1] >= 0:
        commands += [ORANGE, draw(0, 9), READ]
    yield _nine_points(setting, *commands)
