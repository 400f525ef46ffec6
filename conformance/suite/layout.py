"""Building blocks for cases: a few points placed by hand, or thousands packed into frames."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from glpoint.conformance.suite.case import SMALL_FRAME, Setting, SizeInput
from glpoint.reference import size as sizing
from glpoint.reference.commands import Command, Scene, Storage, call, ever_enabled
from glpoint.reference.enums import GL, Primitive
from glpoint.reference.limits import Unsupported
from glpoint.reference.program import Program

# No channel is like another, so that a swapped or dropped one shows. Most points are opaque, so
# that a fault in how coverage meets alpha fails the case about that and not all smooth ones.
ORANGE = call("color", 240, 160, 40, 255)
GREEN = call("color", 70, 230, 110, 180)
SMOOTH = call("glEnable", GL.POINT_SMOOTH)
READ = call("read")
# Well away from every boundary, whether the width is odd or even. Cases that are not about
# position use it, so that a driver that misplaces points a little fails only those that are.
CLEAR_X, CLEAR_Y = 0.1875, 0.25
CLEAR_OF_TIES = ((CLEAR_X, CLEAR_Y),)
SCATTERED = ((0.25, 0.25), (0.75, 0.375), (0.375, 0.875), (0.625, 0.625))
# Bands of whole sizes, so that a fault in one range of sizes names it.
SIZE_BANDS = {"1-16": (1, 16), "17-64": (17, 64), "65-128": (65, 128), "129-256": (129, 256)}
# The points of OpenGL 2.1 and ES 1.1 that drivers tend to draw as a pair of triangles.
SMOOTH_OR_SPRITE = {"smooth": [SMOOTH], "sprite": [call("glEnable", GL.POINT_SPRITE)]}
EVERY_KIND = {"aliased": [], **SMOOTH_OR_SPRITE}
OBLONG_FRAMES = {"wide": (3001, 45), "tall": (45, 3001)}

_ONE_SIZE_A_DRAW: tuple[SizeInput, ...] = ("state", "uniform")
_PIXELS_A_SCENE = 1 << 21
_FRAME_SIDES = (SMALL_FRAME, 512, 1024, 2048, 4096)
_GAP = 4  # between cells: room for a smooth rim, and to measure a point that is a little off


def window(side: int = SMALL_FRAME) -> Command:
    """Makes x and y window coordinates."""
    return call("ortho", 0.0, float(side), 0.0, float(side), -1.0, 1.0)


def positions(rows: Any, storage: Storage = "client") -> Command:
    rows = np.asarray(rows, np.float32)
    filled = np.zeros((len(rows), 4), np.float32)
    filled[:, 3] = 1
    filled[:, : rows.shape[1]] = rows
    return call("positions", filled, storage)


def draw(first: int = 0, count: int = 1, primitive: Primitive = Primitive.POINTS) -> Command:
    return call("glDrawArrays", primitive, first, count)


def primitive_after(commands: Iterable[Command]) -> Primitive:
    """What to draw, for points to come out of the program that the commands choose."""
    programs = [Program.of(*args) for name, args in commands if name == "program"]
    return Primitive.PATCHES if programs and programs[-1].has_tessellation else Primitive.POINTS


def parameter(name: GL, *values: float) -> Command:
    if len(values) == 1:
        return call("glPointParameterf", name, float(values[0]))
    return call("glPointParameterfv", name, tuple(map(float, values)))


def attenuation(a: float, b: float, c: float) -> Command:
    return parameter(GL.POINT_DISTANCE_ATTENUATION, a, b, c)


def spots(count: int, pitch: int = 42) -> list[tuple[float, float]]:
    """Well separated places in a small frame."""
    across = SMALL_FRAME // pitch
    x, y = pitch // 2 + CLEAR_X, pitch // 2 + CLEAR_Y
    return [(x + n % across * pitch, y + n // across * pitch) for n in range(count)]


def points_of_size(setting: Setting, size: float, places: Any) -> list[Command]:
    """Sets up `places` to be drawn at one size, in whichever way the API has."""
    if setting.api == "gles2":
        sized = [*setting.sized_program(), call("shader_sizes", np.full(len(places), size))]
    else:
        sized = [*setting.plain_points(), call("glPointSize", float(size))]
    return [window(), *sized, positions(places), ORANGE]


def in_colors(colors: np.ndarray, sizes: Iterable[float]) -> Iterator[Command]:
    """A picture for each size, with a point of each colour."""
    for size in sizes:
        yield from (call("glPointSize", size), ORANGE, call("colors", colors))
        yield from (draw(0, len(colors)), READ)


def small_if_smooth(size: float, before: Sequence[Command]) -> float:
    """A disc this small may be a square, so a driver without smoothing fails only that area."""
    is_smooth = any(command is SMOOTH for command in before)
    return min(size, 7) if is_smooth else size


def in_oblong_frame(setting: Setting, frame: tuple[int, int]) -> Iterator[Scene]:
    """Other frames are square powers of two, where a mix-up of the sides changes nothing."""
    width, height = (min(side, setting.largest_side) for side in frame)
    along = np.linspace(12, max(width, height) - 13, 8).astype(int)
    places = np.stack([along, 12 + 2 * np.arange(8)], axis=1)[:, :: 1 if width > height else -1]
    view = call("ortho", 0.0, float(width), 0.0, float(height), -1.0, 1.0)
    commands = []
    for size in (5, 12):
        commands += [*points_of_size(setting, size, places + np.tile(SCATTERED, (2, 1))), view]
        commands += [draw(0, 8), READ]
    yield replace(setting.scene(commands), width=width, height=height)


def whole_sizes(band: tuple[int, int], setting: Setting) -> np.ndarray:
    """Past the maximum they would all be the same point, so a few will do."""
    low, high = band
    return np.arange(low, min(high, max(low, int(setting.largest)) + 2) + 1, dtype=float)


def subpixel_grid(steps: int) -> np.ndarray:
    return np.indices((steps, steps)).reshape(2, -1).T / steps


def widest(setting: Setting, sizes: np.ndarray, sprite: bool) -> np.ndarray:
    """The most pixels across that a correct driver draws for each size."""
    interval = np.tile(sizes, (3, 1))
    unrounded = sizing.unrounded_width(interval, np.array(sprite), setting.limits, lenient=True)
    capped = np.minimum(np.maximum(sizes, 1), setting.largest)
    return np.asarray(np.ceil(np.maximum(np.minimum(unrounded[2], setting.largest), capped)), int)


def pack(widths: np.ndarray, heights: np.ndarray, side: int) -> tuple[np.ndarray, np.ndarray]:
    """Shelves cells in order. Returns the frame and the lower left corner of each."""
    ends = np.concatenate([[0], np.cumsum(widths)])
    frames, corners = np.empty(len(widths), int), np.empty((len(widths), 2), int)
    start = frame = y = 0
    while start < len(widths):
        stop = max(start + 1, int(np.searchsorted(ends, ends[start] + side, "right")) - 1)
        height = int(heights[start:stop].max())
        if y and y + height > side:
            frame, y = frame + 1, 0
        frames[start:stop] = frame
        corners[start:stop, 0], corners[start:stop, 1] = ends[start:stop] - ends[start], y
        start, y = stop, y + height
    return frames, corners


def arrange(
    setting: Setting, widths: np.ndarray, heights: np.ndarray
) -> Iterator[tuple[int, list[np.ndarray], np.ndarray]]:
    """For each scene: the side of its frames, the cells in each frame, and every cell's corner."""
    area, widest_cell = int((widths * heights).sum()), int(widths.max())
    sides = [side for side in _FRAME_SIDES if widest_cell <= side <= setting.largest_side]
    if not sides:
        raise Unsupported(f"no framebuffer here holds {widest_cell} pixels across")
    # A small frame, unless there would be many of them or they would be mostly empty.
    side = next(
        (
            side
            for side in sides
            if area <= max(3 * SMALL_FRAME**2, side**2 // 2)
            or (side > SMALL_FRAME and side >= min(3 * widest_cell, 1024))
        ),
        sides[-1],
    )
    frames, corners = pack(widths, heights, side)
    by_frame = np.split(np.arange(len(frames)), np.flatnonzero(np.diff(frames)) + 1)
    step = max(1, _PIXELS_A_SCENE // side**2)
    for first in range(0, len(by_frame), step):
        yield side, by_frame[first : first + step], corners


def sweep(
    setting: Setting,
    sizes: Iterable[float] | np.ndarray,
    offsets: Any = CLEAR_OF_TIES,
    before: Sequence[Command] = (),
    source: SizeInput = "state",
    room: float = 0,
    color: Command = ORANGE,
) -> Iterator[Scene]:
    """Every size at every offset within a pixel, after the commands `before`.

    Cells are large enough for the size, or for `room` if that is more.
    """
    each_size = np.array(list(sizes), np.float32).astype(float)
    sizes, offsets = np.repeat(each_size, len(offsets)), np.tile(offsets, (len(each_size), 1))
    return each_at(setting, sizes, offsets, before, source, room, color)


def each_at(
    setting: Setting,
    sizes: np.ndarray,
    offsets: np.ndarray,
    before: Sequence[Command] = (),
    source: SizeInput = "state",
    room: float = 0,
    color: Command = ORANGE,
) -> Iterator[Scene]:
    """A sweep in which each size has one offset of its own."""
    sprite = not setting.limits.has("fixed_function") or GL.POINT_SPRITE in ever_enabled(before)
    cells = widest(setting, np.maximum(sizes, room), sprite) + _GAP + 1
    primitive = primitive_after(before)

    for side, by_frame, corners in arrange(setting, cells, cells):
        rows = np.concatenate(by_frame)
        centres = corners[rows] + (cells[rows, None] - 1) // 2 + offsets[rows]
        commands = [window(side), *before, positions(centres)]
        commands += _size_array(setting, source, sizes[rows])
        for frame in by_frame:
            changes = np.flatnonzero(np.diff(sizes[frame])) + 1
            bounds = [0, *(changes if source in _ONE_SIZE_A_DRAW else ()), len(frame)]
            for start, stop in pairwise(bounds):
                commands += one_size(source, sizes[frame[start]])
                # A driver that misses a lone change of size is the sequence area's to catch.
                commands.append(color)
                commands.append(draw(int(frame[start] - rows[0]), int(stop - start), primitive))
            commands.append(READ)
        yield setting.scene(commands, side)


def one_size(source: SizeInput, size: float) -> list[Command]:
    """Sets the size of the next draw, unless each vertex brings its own."""
    if source == "state":
        return [call("glPointSize", float(size))]
    if source == "uniform":
        return [call("shader_size", float(size), 0.0)]
    return []


def _size_array(setting: Setting, source: SizeInput, sizes: np.ndarray) -> list[Command]:
    if source == "shader":
        return [call("shader_sizes", sizes)]
    if source == "array":
        data_type = GL.FIXED if setting.limits.lite else GL.FLOAT
        pointer = call("glPointSizePointerOES", data_type, 0, sizes, "client")
        return [pointer, call("glEnableClientState", GL.POINT_SIZE_ARRAY_OES)]
    return []


def sprite_sweep(
    setting: Setting,
    sizes: Iterable[float] | np.ndarray,
    offsets: Any = CLEAR_OF_TIES,
    before: Sequence[Command] = (),
    **options: Any,
) -> Iterator[Scene]:
    start, source = setting.plain_sprites()
    return sweep(setting, sizes, offsets, [*start, *before], source, **options)


def corner_sweep(
    setting: Setting, sizes: np.ndarray, before: Sequence[Command] = (), source: SizeInput = "state"
) -> Iterator[Scene]:
    """For points too large to read back: two opposite corners of each, which show all four edges.

    The viewport is centred on the point and mostly off the framebuffer, and a scissor box keeps
    each draw to the cell that its corner should land in.
    """
    cell, per_row = 16, SMALL_FRAME // 16
    span = 1 << int(min(sizes.max(), setting.largest) + 4 * cell).bit_length()
    span = min(span, 1 << setting.limits.max_viewport.bit_length() - 1)
    sizes = sizes[np.minimum(sizes, setting.largest) <= span - 2 * cell]
    if not len(sizes):
        raise Unsupported(f"viewports end at {setting.limits.max_viewport} pixels")
    half, primitive = span / 2, primitive_after(before)
    start = [call("ortho", -half, half, -half, half, -1.0, 1.0), *before]
    for chunk in np.array_split(sizes, -(-len(sizes) // 2048)):
        commands = [*start, positions([CLEAR_OF_TIES[0]] * len(chunk))]
        commands += _size_array(setting, source, chunk)
        for number in range(2 * len(chunk)):
            size, place = float(chunk[number // 2]), number % per_row**2
            x, y = place % per_row * cell, place // per_row * cell
            away = int(min(size, setting.largest) / 2) * (1 if number % 2 else -1)
            shift = cell // 2 + away - span // 2
            if place == 0:
                commands.append(call("glEnable", GL.SCISSOR_TEST))
            commands += one_size(source, size)
            commands += [call("glViewport", x + shift, y + shift, span, span)]
            commands += [
                call("glScissor", x, y, cell, cell),
                ORANGE,
                draw(number // 2, 1, primitive),
            ]
            if place == per_row**2 - 1 or number == 2 * len(chunk) - 1:
                commands.append(READ)
        yield setting.scene(commands)


def size_sweep(
    setting: Setting, sizes: np.ndarray, before: Sequence[Command] = (), source: SizeInput = "state"
) -> Iterator[Scene]:
    """Whole points where they fit a frame, and corners where they do not."""
    fits = np.minimum(sizes, setting.largest) <= min(1000, setting.largest_side // 2)
    if fits.any():
        yield from sweep(setting, sizes[fits], before=before, source=source)
    if not fits.all():
        yield from corner_sweep(setting, sizes[~fits], before, source)


def around_maximum(largest: float) -> np.ndarray:
    return np.array([max(1, largest - 1), largest, largest + 1, largest * 2, largest + 30000])


def size_steps(setting: Setting, low: float, high: float) -> np.ndarray:
    """Every advertised step in (low, high]; eighths where none is advertised."""
    step = float(np.clip(setting.limits.size_step or 0.125, 1 / 16, 1))
    sizes = np.round(np.arange(1, high / step + 1.001) * step, 5)
    return np.asarray(sizes[(sizes > low) & (sizes <= high)])
