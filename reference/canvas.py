"""Whole pictures: the least and the most that each pixel may hold, and the ideal."""

from functools import cached_property

import numpy as np

from glpoint.reference.painter import Painter, sheets
from glpoint.reference.readings import Reading
from glpoint.reference.state import Box


class Canvas:
    """`low`, `high` and `ideal` are RGBA bytes of `box`, with rows from the bottom up.

    They show `rows` in one picture, or with a count of `frames` in so many, as their first axis.
    """

    def __init__(
        self,
        rows: np.ndarray,
        box: Box,
        readings: list[Reading],
        reach: np.ndarray,
        frames: int | None = None,
    ) -> None:
        self.box = box
        self._rows, self._readings, self._reach, self._frames = rows, readings, reach, frames

    @property
    def low(self) -> np.ndarray:
        return self._bounds[0]

    @property
    def high(self) -> np.ndarray:
        return self._bounds[1]

    @cached_property
    def ideal(self) -> np.ndarray:
        return self._painted(ideal=True)[0]

    @cached_property
    def _bounds(self) -> list[np.ndarray]:
        return self._painted(ideal=False)

    @np.errstate(all="ignore")
    def _painted(self, ideal: bool) -> list[np.ndarray]:
        drawn, (left, bottom, right, top) = self._readings[0].drawn, self.box
        is_one = self._frames is None
        shape = (1 if self._frames is None else self._frames, top - bottom, right - left, 1)
        cleared = np.array(drawn.surface.background, np.uint8).view(np.uint32)
        pictures = [np.full(shape, cleared).view(np.uint8) for _ in range(1 if ideal else 2)]
        for sheet in sheets(self._rows, drawn.points.frame, self._reach, self.box):
            x0, y0, x1, y1 = sheet.box
            frames = slice(None) if is_one else sheet.frames
            painted = Painter(sheet, self._readings, self._reach, ideal).bounds()
            for picture, part in zip(pictures, painted, strict=False):
                picture[frames, y0 - bottom : y1 - bottom, x0 - left : x1 - left] = part
        return [picture[0] for picture in pictures] if is_one else pictures
