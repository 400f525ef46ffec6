"""Pictures as runs of one colour, so that measuring a box takes time by its height, not its area.

A place is a pixel's index with all the pictures laid end to end, row after row.
"""

from dataclasses import dataclass

import numpy as np

from glpoint.conformance.judge.tiles import BLANK
from glpoint.reference.table import Table


class BoxRows:
    """Each row of some boxes, none of them empty: the places where it starts and stops."""

    def __init__(self, frames: np.ndarray, boxes: np.ndarray, shape: tuple[int, ...]) -> None:
        _, height, width = shape
        x0, y0, x1, y1 = boxes.T
        self.heights = y1 - y0
        self.firsts = np.cumsum(self.heights) - self.heights  # of each box's rows
        before = np.repeat(frames * height + y0 - self.firsts, self.heights)
        self.lines = before + np.arange(len(before))
        self.origins = self.lines * width
        self.starts = self.origins + np.repeat(x0, self.heights)
        self.stops = self.origins + np.repeat(x1, self.heights)

    def overlapping(self) -> np.ndarray:
        """For each box, whether it shares a pixel with another."""
        order = np.argsort(self.starts, kind="stable")
        starts, stops = self.starts[order], self.stops[order]
        meets_next = starts[1:] < stops[:-1]
        shares = np.zeros(len(order), bool)
        if meets_next.any():
            shares[order[1:]] = starts[1:] < np.maximum.accumulate(stops)[:-1]
            shares[order[:-1]] |= meets_next
        return np.asarray(np.logical_or.reduceat(shares, self.firsts))


@dataclass(frozen=True, eq=False)
class Lit(Table):
    """What is lit in each of some boxes."""

    count: np.ndarray
    box: np.ndarray  # all zeros where nothing is
    color: np.ndarray  # packed; it means something only where the next holds
    is_one_color: np.ndarray


class Runs:
    def __init__(self, pixels: np.ndarray) -> None:
        _, height, width = pixels.shape
        self._height = height
        flat = pixels.reshape(-1)
        is_edge = np.empty(len(flat) + 1, bool)
        np.not_equal(flat[1:], flat[:-1], out=is_edge[1:-1])
        is_edge[::width] = True
        edges = np.flatnonzero(is_edge)
        lit = np.flatnonzero(flat[edges[:-1]] != BLANK)
        # One more run past the end, so that every search finds one.
        self._starts, self._stops = (np.append(edges[lit + n], len(flat) + n) for n in (0, 1))
        self._colors = flat.take(self._starts, mode="clip")
        self._lit_before = np.cumsum(self._stops - self._starts) - (self._stops - self._starts)
        frame_starts = np.searchsorted(self._starts, np.arange(len(pixels) + 1) * height * width)
        self.lit_by_frame = np.diff(self._lit_before[frame_starts])

    def measure(self, rows: BoxRows) -> Lit:
        height = self._height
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

        count = len(rows.firsts)
        lit = Lit(
            np.zeros(count, np.intp),
            np.zeros((count, 4), np.intp),
            np.zeros(count, colors.dtype),
            np.ones(count, bool),
        )
        lit.count[found] = np.add.reduceat(counts, firsts)
        lit.box[found, 0] = np.minimum.reduceat(left - origins, firsts)
        lit.box[found, 1] = rows.lines[kept[firsts]] % height
        lit.box[found, 2] = np.maximum.reduceat(right - origins, firsts)
        lit.box[found, 3] = rows.lines[kept[ends - 1]] % height + 1
        lit.color[found] = colors[firsts]
        is_other = (first < last) | (colors != np.repeat(colors[firsts], lit_rows[found]))
        lit.is_one_color[found] = ~np.logical_or.reduceat(is_other, firsts)
        return lit
