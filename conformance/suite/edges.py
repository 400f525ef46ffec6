"""The largest points at and past the edges of the picture. These belong to the clipping area."""

from collections.abc import Iterator, Sequence

from glpoint.conformance.suite.case import SMALL_FRAME, Setting
from glpoint.conformance.suite.clipping import AREA
from glpoint.conformance.suite.layout import CLEAR_X, CLEAR_Y, ORANGE, READ, draw, positions
from glpoint.conformance.suite.pipelines import Pipeline, every_pipeline, usual_pipeline
from glpoint.reference.commands import Scene, call

Viewport = tuple[int, int, int, int]
Place = tuple[float, float]

_VIEWPORTS: dict[str, Viewport] = {
    "frame": (0, 0, SMALL_FRAME, SMALL_FRAME),
    "viewport": (40, 56, 32, 16),
}


def _around(viewport: Viewport, outside: int) -> list[Place]:
    """A centre past each side and two corners, by so many pixels. At 0 it is just inside."""
    x, y, width, height = viewport
    left, middle, right = (x + CLEAR_X + n for n in (-outside, width // 2, width - 1 + outside))
    low, level, high = (y + CLEAR_Y + n for n in (-outside, height // 2, height - 1 + outside))
    return [
        (left, level),
        (right, level),
        (middle, low),
        (middle, high),
        (left, high),
        (right, low),
    ]


def _one_a_picture(
    setting: Setting, pipeline: Pipeline, viewport: Viewport, size: float, places: Sequence[Place]
) -> Scene:
    x, y, width, height = viewport
    view = call("ortho", *map(float, (x, x + width, y, y + height, -1, 1)))
    commands = [view, call("glViewport", *viewport), *pipeline.start]
    commands += [pipeline.sized(size, len(places)), positions(places), ORANGE]
    for number in range(len(places)):
        commands += [draw(number), READ]
    return setting.scene(commands)


def _largest(setting: Setting) -> int:
    return int(setting.largest)


def _almost_gone(setting: Setting) -> int:
    """So far outside, the largest point still reaches about three pixels in."""
    return max(1, _largest(setting) // 2 - 2)


@AREA.case(
    "largest.at-edge", "clipping.sides", _VIEWPORTS, both_framebuffers=True, twin_level="exhaustive"
)
def largest_at_the_edge(setting: Setting, viewport: Viewport) -> Iterator[Scene]:
    for pipeline in every_pipeline(setting):
        yield _one_a_picture(setting, pipeline, viewport, _largest(setting), _around(viewport, 0))


@AREA.case(
    "largest.outside", "clipping.sides", _VIEWPORTS, both_framebuffers=True, twin_level="exhaustive"
)
def largest_outside(setting: Setting, viewport: Viewport) -> Iterator[Scene]:
    """A guard band that is narrower than the point loses it."""
    places = _around(viewport, _almost_gone(setting))
    places += _around(viewport, max(1, _largest(setting) // 4))[:4]
    yield _one_a_picture(setting, usual_pipeline(setting), viewport, _largest(setting), places)


@AREA.case("largest.far-outside", "clipping.sides", _VIEWPORTS)
def largest_far_outside(setting: Setting, viewport: Viewport) -> Iterator[Scene]:
    """A coordinate that wraps around at a power of two would bring it back into the picture."""
    clear = _largest(setting) // 2 + SMALL_FRAME
    distances = [clear] + [2**bits - 32 for bits in range(11, 17) if 2**bits - 32 > clear]
    if setting.limits.lite:
        distances = [distance for distance in distances if distance < 2**14]
    places = [place for distance in distances for place in _around(viewport, distance)]
    for pipeline in every_pipeline(setting):
        scene = _one_a_picture(setting, pipeline, viewport, _largest(setting), places)
        setup = scene.commands[: -2 * len(places)]
        yield setting.scene([*setup, draw(0, len(places)), READ])


def _oversize(setting: Setting) -> list[float]:
    return [2.0 * _largest(setting), min(_largest(setting) * 4.0 + 1000, 32000)]


@AREA.case("oversize.on-edge", "clipping.sides", _VIEWPORTS, both_framebuffers=True)
def oversize_on_the_edge(setting: Setting, viewport: Viewport) -> Iterator[Scene]:
    x, y, width, height = viewport
    middle, level = x + width // 2 + CLEAR_X, y + height // 2 + CLEAR_Y
    exactly_on = [(x, level), (x + width, level), (middle, y), (middle, y + height)]
    places = [*exactly_on, *_around(viewport, 0)[:4]]
    yield _one_a_picture(setting, usual_pipeline(setting), viewport, _oversize(setting)[0], places)


@AREA.case("oversize.outside", "clipping.sides", apis="gles2")
def oversize_outside(setting: Setting) -> Iterator[Scene]:
    """Only the clamped size keeps these to a strip, or out of the picture."""
    frame = _VIEWPORTS["frame"]
    places = _around(frame, _almost_gone(setting)) + _around(frame, _almost_gone(setting) + 8)[:4]
    for size in _oversize(setting):
        yield _one_a_picture(setting, usual_pipeline(setting), frame, size, places)
