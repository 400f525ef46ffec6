"""The ways in which an API makes a square point, and nine points that suit any of them."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from glpoint.conformance.suite import layout
from glpoint.conformance.suite.case import Setting, SizeInput
from glpoint.conformance.suite.layout import positions, window
from glpoint.reference.commands import Command, Scene, Storage, call
from glpoint.reference.enums import GL
from glpoint.reference.program import Option, Shows, SizeSource, Stage

NINE_SIZES = np.array([7, 2.375, 34.375, 1, 20.625, 16, 4.625, 25, 12.375])
NINE_COLORS = np.array([(40 + 25 * n, 230 - 20 * n, 30 + 70 * (n % 3), 255) for n in range(9)])
# A rounded or truncated size shows at one of these two offsets, and no edge comes within 3/16 of a
# pixel's centre. So a driver that misplaces points a little fails only the cases about position.
CENTRE_AND_CORNER = ((0.5, 0.5), (0.0, 0.0))
FRACTIONS = (2.375, 4.625, 12.375, 30.625, 70.375, 150.625)
LATER_STAGES: dict[str, Stage] = {
    "geometry": "geometry",
    "tessellation": "tessellation",
    "both": "tessellation_geometry",
}
ALL_NINE = [layout.draw(0, 9), layout.READ]
WHOLE_SIZES = (1, 2, 7, 16, 33, 64, 129)
_DECOY = call("glPointSize", 5.0)


class Pipeline(NamedTuple):
    """The commands that choose it, and where it takes its sizes from."""

    start: Sequence[Command]
    source: SizeInput
    is_aliased: bool = False

    def sized(self, size: float, count: int) -> Command:
        if self.source == "shader":
            return call("shader_sizes", np.full(count, size))
        return layout.one_size(self.source, size)[0]

    def nine_points(
        self, storage: Storage = "client", depths: Iterable[float] = ()
    ) -> list[Command]:
        """Sets them up, each with its own colour and, from a shader, its own size."""
        if self.source != "shader":
            sizes = np.full(9, 9.0 if self.is_aliased else 12.375)
            sizing = self.sized(sizes[0], 9)
        else:
            sizes, sizing = NINE_SIZES, call("shader_sizes", NINE_SIZES)
        places = np.column_stack([clear_places(sizes), list(depths) or np.zeros(9)])
        arrays = [sizing, positions(places, storage), call("colors", NINE_COLORS)]
        return [window(), *self.start, *arrays]

    def every_size(self, setting: Setting, *before: Command) -> Iterator[Scene]:
        """Whole sizes and fractions, from 1 to large."""
        start = [*self.start, *before]
        sizes = np.array(WHOLE_SIZES if self.is_aliased else sorted(WHOLE_SIZES + FRACTIONS))
        sizes = sizes[sizes <= max(1, setting.largest)]
        return layout.each_at(setting, sizes, clear_offsets(sizes), start, self.source, room=5)


def clear_offsets(sizes: np.ndarray) -> np.ndarray:
    """Where in its pixel each size is best seen."""
    fraction = np.asarray(sizes)[:, None] % 1
    centre, corner = CENTRE_AND_CORNER
    return np.select([fraction == 0, fraction < 0.5], [layout.CLEAR_OF_TIES, centre], corner)


def clear_places(sizes: np.ndarray) -> np.ndarray:
    return np.asarray(np.floor(layout.spots(len(sizes))) + clear_offsets(sizes))


def shader(
    setting: Setting,
    stage: Stage = "vertex",
    size: SizeSource = "sized",
    shows: Shows = "color",
    *options: Option,
) -> Pipeline:
    """Sprites whose size a program writes. glPointSize is set to a decoy."""
    start = [*setting.sprites(), call("program", stage, size, shows, *options)]
    if setting.api != "gles2":
        start += [call("glEnable", GL.PROGRAM_POINT_SIZE), _DECOY]
    return Pipeline(start, "uniform" if size in ("uniform", "literal") else "shader")


def without_shader_size(setting: Setting) -> Iterator[Pipeline]:
    """Those that take the size from glPointSize."""
    has = setting.limits.has
    if has("fixed_function"):
        yield Pipeline([], "state", is_aliased=True)
    if has("sprite_switch") or setting.api == "glcore":
        yield Pipeline(setting.plain_sprites()[0], "state")


def every_pipeline(setting: Setting) -> Iterator[Pipeline]:
    yield from without_shader_size(setting)
    if setting.limits.has("shaders"):
        yield shader(setting)


def usual_pipeline(setting: Setting) -> Pipeline:
    """The newest that the context has."""
    return list(every_pipeline(setting))[-1]
