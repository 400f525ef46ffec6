"""Turns crops into what the page shows: visible pictures, a diff, and the exact values."""

import base64
import re
import zlib
from functools import reduce
from typing import NamedTuple

from PIL import Image, ImageChops

from glpoint.reports import png
from glpoint.reports.results import Crop, Outline

_BACKDROP = (30, 44, 84)
_UNDER_LIT = (84, 84, 84)  # unlike the backdrop, so that a dark pixel of alpha 0 shows
_LEAST_OPACITY = 56  # so that its colour shows too
_OPACITY = [_LEAST_OPACITY + alpha * (255 - _LEAST_OPACITY) // 255 for alpha in range(256)]
_NONZERO = [0] + [255] * 255
_MOST_OUTLINES = 32
_PANEL_SIDE, _PANEL_GAP = 256, 8


class Mark(NamedTuple):
    """What the diff says of a pixel. `id` names its glyph in the page."""

    id: str
    words: str
    color: tuple[int, int, int]
    is_wrong: bool = False


MARKS = (
    Mark("clear", "rightly unlit", _BACKDROP),
    Mark("right", "rightly lit", (128, 141, 163)),
    Mark("either-unlit", "either way, unlit", (48, 64, 104)),
    Mark("either-lit", "either way, lit", (104, 118, 143)),
    Mark("missing", "missing", (86, 190, 245), is_wrong=True),
    Mark("extra", "extra", (255, 138, 76), is_wrong=True),
    Mark("wrong", "wrong value", (245, 220, 80), is_wrong=True),
)


class Region(NamedTuple):
    mark: Mark
    pixels: int
    path: str


class Comparison(NamedTuple):
    """Pictures are PNGs in base64. Paths and outlines are in pixels from the top left."""

    x: int
    y: int
    width: int
    height: int
    expected: str
    actual: str
    diff: str
    regions: list[Region]
    outlines: list[Outline]
    values: str  # packed: RGBA planes of actual, ideal, low and high, then a byte of MARKS each

    @property
    def has_wrong_pixels(self) -> bool:
        return any(region.mark.is_wrong for region in self.regions)


def pack(data: bytes) -> str:
    """For the page's script to unpack. A canvas would lose the colour of pixels of alpha 0."""
    return base64.b64encode(zlib.compress(data)).decode()


def sample_picture(crop: Crop) -> str:
    """Empty if the picture is damaged."""
    image = png.load(crop.actual)
    return _encode(_visible(image, crop)) if image else ""


def _planes(crop: Crop) -> list[Image.Image] | None:
    """Actual, ideal, low and high; None if one is absent or damaged."""
    loaded = [png.load(data) for data in (crop.actual, crop.ideal, crop.low, crop.high)]
    planes = [plane for plane in loaded if plane]
    return planes if len(planes) == 4 and len({plane.size for plane in planes}) == 1 else None


def marks_of(crop: Crop) -> list[list[Mark]]:
    """The diff, top row first."""
    if not (planes := _planes(crop)):
        return []
    actual, _, low, high = planes
    marks = [MARKS[code] for code in _classify(actual, low, high, crop).tobytes()]
    return [marks[start : start + actual.width] for start in range(0, len(marks), actual.width)]


def side_by_side(crop: Crop) -> bytes | None:
    """Expected, actual and diff in one PNG, magnified."""
    if not (planes := _planes(crop)):
        return None
    actual, ideal, low, high = planes
    diff = _classify(actual, low, high, crop)
    diff.putpalette([channel for mark in MARKS for channel in mark.color])
    scale = max(1, _PANEL_SIDE // max(actual.size))
    width, height = actual.width * scale, actual.height * scale
    sheet = Image.new("RGB", (3 * width + 2 * _PANEL_GAP, height), "white")
    for place, panel in enumerate(
        (_visible(ideal, crop), _visible(actual, crop), diff.convert("RGB"))
    ):
        magnified = panel.resize((width, height), Image.Resampling.NEAREST)
        sheet.paste(magnified, (place * (width + _PANEL_GAP), 0))
    return png.save(sheet)


def compare(crop: Crop) -> Comparison | None:
    """None if a picture is absent or damaged."""
    if not (planes := _planes(crop)):
        return None
    actual, ideal, low, high = planes
    diff = _classify(actual, low, high, crop)
    marks = diff.tobytes()
    diff.putpalette([channel for mark in MARKS for channel in mark.color])
    return Comparison(
        x=crop.x,
        y=crop.y,
        width=actual.width,
        height=actual.height,
        expected=_encode(_visible(ideal, crop)),
        actual=_encode(_visible(actual, crop)),
        diff=_encode(diff),
        regions=[
            Region(mark, marks.count(code), _path(marks, code, actual.width) if code > 1 else "")
            for code, mark in enumerate(MARKS)
            if code in marks
        ],
        outlines=[
            Outline(each.shape, each.x - crop.x, crop.y + actual.height - each.y, each.size)
            for each in crop.outlines[:_MOST_OUTLINES]
            if each.size >= 0
        ],
        values=pack(b"".join(each.tobytes() for each in (actual, ideal, low, high)) + marks),
    )


def _encode(image: Image.Image) -> str:
    return base64.b64encode(png.save(image)).decode()


def _differs(first: Image.Image, second: Image.Image) -> Image.Image:
    """A mask of the pixels that differ in any channel."""
    return reduce(ImageChops.lighter, ImageChops.difference(first, second).split()).point(_NONZERO)


def _visible(image: Image.Image, crop: Crop) -> Image.Image:
    shown = Image.new("RGB", image.size, _UNDER_LIT)
    shown.paste(image.convert("RGB"), mask=image.getchannel("A").point(_OPACITY))
    is_lit = _differs(image, Image.new("RGBA", image.size, crop.background))
    return Image.composite(shown, Image.new("RGB", image.size, _BACKDROP), is_lit)


def _classify(actual: Image.Image, low: Image.Image, high: Image.Image, crop: Crop) -> Image.Image:
    """Each pixel's place in MARKS."""

    def outside(image: Image.Image) -> Image.Image:
        return _differs(image, ImageChops.darker(ImageChops.lighter(image, low), high))

    both, no = ImageChops.darker, ImageChops.invert
    background = Image.new("RGBA", actual.size, crop.background)
    is_lit, is_wrong = _differs(actual, background), outside(actual)
    may_be_lit = ImageChops.lighter(_differs(low, background), _differs(high, background))
    is_open = both(may_be_lit, no(outside(background)))
    masks = {  # each is painted over those before it
        "right": is_lit,
        "either-unlit": is_open,
        "either-lit": both(is_open, is_lit),
        "missing": is_wrong,
        "extra": both(is_wrong, is_lit),
        "wrong": both(both(is_wrong, is_lit), may_be_lit),
    }
    marks = Image.new("L", actual.size)
    for code, mark in enumerate(MARKS[1:], 1):
        marks.paste(code, mask=masks[mark.id])
    return marks


def _path(marks: bytes, code: int, width: int) -> str:
    """A rectangle for each run of `code` in a row."""
    runs = re.compile(bytes([code]) + b"+")
    return "".join(
        f"M{run.start() - start} {y}h{len(run[0])}v1h-{len(run[0])}z"
        for y, start in enumerate(range(0, len(marks), width))
        for run in runs.finditer(marks, start, start + width)
    )
