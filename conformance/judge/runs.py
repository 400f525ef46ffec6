"""Pictures as runs of one colour, so that measuring a box takes time by its height, not its area.

The pictures are taken as one, each on top of the last, and that is measured a strip at a time.
A place is a pixel's index in its strip, row after row.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from glpoint.reference.table import Table

_PIXELS_A_STRIP = 1 << 20  # bounds the memory that a picture of noise takes


@dataclass(frozen=True, eq=False)
class Lit(Table):
    """What is lit in each of some boxes."""

    count: np.ndarray
    box: np.ndarray  # all zeros where nothing is
    color: np.ndarray  # packed; it means something only where the next holds
    is_one_color: np.ndarray

    @classmethod
    def nothing(cls, count: int) -> "Lit":
        counts, boxes = np.zeros(count, np.int32), np.zeros((count, 4), np.int32, order="F")
        return cls(counts, boxes, np.zeros(count, np.uint32), np.ones(count, bool))


class Ruler:
    """Measures boxes of packed pictures. No box may be empty."""

    def __init__(self, pixels: np.ndarray, blank: np.uint32, strip: int = _PIXELS_A_STRIP) -> None:
        _, self._height, self._width = pixels.shape
        self._lines, self._blank = pixels.reshape(-1, self._width), blank
        self._lines_a_strip = max(1, strip // self._width)

    def measure(self, frames: np.ndarray, boxes: np.ndarray) -> Lit:
        lit = Lit.nothing(len(boxes))
        for bottom, which, rows in self._strips(frames, boxes):
            self._add(lit, which, self._runs(bottom).measure(rows), bottom, frames)
        return lit

    def survey(self, frames: np.ndarray, boxes: np.ndarray) -> tuple[Lit, np.ndarray, np.ndarray]:
        """Also whether each box shares a pixel with another, and how much each picture has lit."""
        lit, overlapping = Lit.nothing(len(boxes)), np.zeros(len(boxes), bool)
        by_line = [np.zeros(0, np.intp)]
        for bottom, which, rows in self._strips(frames, boxes, every=True):
            runs = self._runs(bottom)
            by_line.append(runs.lit_by_line())
            if len(rows.firsts):
                self._add(lit, which, runs.measure(rows), bottom, frames)
                overlapping[which] |= rows.overlapping()
        return lit, overlapping, np.concatenate(by_line).reshape(-1, self._height).sum(axis=1)

    def _runs(self, bottom: int) -> "_Runs":
        if not bottom:
            return self._first_runs
        return _Runs(self._lines[bottom : bottom + self._lines_a_strip], self._blank)

    @cached_property
    def _first_runs(self) -> "_Runs":
        """Most scenes have no other."""
        return _Runs(self._lines[: self._lines_a_strip], self._blank)

    def _strips(
        self, frames: np.ndarray, boxes: np.ndarray, every: bool = False
    ) -> Iterator[tuple[int, np.ndarray | slice, "_BoxRows"]]:
        """The first line of each strip that has boxes, which those are, and their rows in it."""
        x0, y0, x1, y1 = boxes.T
        below, step = frames.astype(np.int32) * self._height, self._lines_a_strip
        y0, y1 = y0 + below, y1 + below
        for bottom in range(0, len(self._lines), step):
            which: np.ndarray | slice = slice(None)
            if len(self._lines) > step:
                which = np.flatnonzero((y0 < bottom + step) & (y1 > bottom))
            low, high = np.maximum(y0[which] - bottom, 0), np.minimum(y1[which] - bottom, step)
            if every or len(low):
                yield bottom, which, _BoxRows(x0[which], low, x1[which], high, self._width)

    def _add(
        self, lit: Lit, which: np.ndarray | slice, part: Lit, bottom: int, frames: np.ndarray
    ) -> None:
        """Strips come from the bottom up."""
        has_more = part.count > 0
        for edge in (1, 3):
            part.box[:, edge] += np.where(has_more, bottom - frames[which] * self._height, 0)
        if bottom:
            below = lit.take(which)
            had_any = below.count > 0
            both = had_any & has_more
            part.is_one_color[:] &= below.is_one_color & (~both | (below.color == part.color))
            part.color[had_any] = below.color[had_any]
            part.box[had_any & ~has_more] = below.box[had_any & ~has_more]
            part.box[both, :2] = np.minimum(part.box[both, :2], below.box[both, :2])
            part.box[both, 2] = np.maximum(part.box[both, 2], below.box[both, 2])
            part.count[:] += below.count
        for column, values in zip(vars(lit).values(), vars(part).values(), strict=True):
            column[which] = values


class _BoxRows:
    """Each row of some boxes: the places where it starts and stops."""

    def __init__(
        self, x0: np.ndarray, y0: np.ndarray, x1: np.ndarray, y1: np.ndarray, width: int
    ) -> None:
        heights = y1 - y0
        self.firsts = np.cumsum(heights) - heights  # of each box's rows
        before = np.repeat(y0 - self.firsts, heights)
        self.lines = before + np.arange(len(before))
        self.origins = self.lines * width
        self.starts = self.origins + np.repeat(x0, heights)
        self.stops = self.origins + np.repeat(x1, heights)

    def overlapping(self) -> np.ndarray:
        """For each box, whether it shares a pixel with another."""
        order = np.argsort(self.starts, kind="stable")
        starts, stops = self.starts[order], self.stops[order]
        meets_next = starts[1:] < stops[:-1]
        if not meets_next.any():
            return np.zeros(len(self.firsts), bool)
        shares = np.zeros(len(order), bool)
        shares[order[1:]] = starts[1:] < np.maximum.accumulate(stops)[:-1]
        shares[order[:-1]] |= meets_next
        return np.asarray(np.logical_or.reduceat(shares, self.firsts))


class _Runs:
    def __init__(self, strip: np.ndarray, blank: np.uint32) -> None:
        flat, self._width, self._size = strip.reshape(-1), strip.shape[1], strip.size
        is_edge = np.empty(len(flat) + 1, bool)
        np.not_equal(flat[1:], flat[:-1], out=is_edge[1:-1])
        is_edge[:: self._width] = True
        edges = np.flatnonzero(is_edge)
        lit = np.flatnonzero(flat[edges[:-1]] != blank)
        # One more run past the end, so that every search finds one.
        self._starts, self._stops = (np.append(edges[lit + n], len(flat) + n) for n in (0, 1))
        self._colors = flat.take(self._starts, mode="clip")
        self._lit_before = np.cumsum(self._stops - self._starts) - (self._stops - self._starts)

    def lit_by_line(self) -> np.ndarray:
        origins = np.arange(0, self._size + 1, self._width)
        return np.asarray(np.diff(self._lit_before[np.searchsorted(self._starts, origins)]))

    def measure(self, rows: _BoxRows) -> Lit:
        first = np.searchsorted(self._stops, rows.starts, "right")
        last = np.searchsorted(self._starts, rows.stops, "left") - 1
        is_lit = first <= last
        # From here on, only the rows with something in them.
        lit_rows = np.add.reduceat(is_lit, rows.firsts, dtype=np.intp)
        found, kept = np.flatnonzero(lit_rows), np.flatnonzero(is_lit)
        ends = np.cumsum(lit_rows)[found]
        firsts = ends - lit_rows[found]
        first, last, origins = first[kept], last[kept], rows.origins[kept]
        first_start, last_start = self._starts[first], self._starts[last]
        left = np.maximum(first_start, rows.starts[kept])
        right = np.minimum(self._stops[last], rows.stops[kept])
        counts = self._lit_before[last] - self._lit_before[first]
        counts += (right - last_start) - (left - first_start)
        colors = self._colors[first]

        lit = Lit.nothing(len(rows.firsts))
        lit.count[found] = np.add.reduceat(counts, firsts)
        lit.box[found, 0] = np.minimum.reduceat(left - origins, firsts)
        lit.box[found, 1] = rows.lines[kept[firsts]]
        lit.box[found, 2] = np.maximum.reduceat(right - origins, firsts)
        lit.box[found, 3] = rows.lines[kept[ends - 1]] + 1
        lit.color[found] = colors[firsts]
        is_other = (first < last) | (colors != np.repeat(colors[firsts], lit_rows[found]))
        lit.is_one_color[found] = ~np.logical_or.reduceat(is_other, firsts)
        return lit
