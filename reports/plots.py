"""Lays out the plots of one API as SVG paths and ticks."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from glpoint.reports.results import CaseResult, Plot
from glpoint.reports.text import counted

Row = tuple[float, float, float, float]
Tick = tuple[int, str]

LEFT, RIGHT = 50, 388
_TOP, _MIDDLE, _ERROR_TOP, BOTTOM = 10, 180, 198, 288
_ROUNDING = 0.011  # rows have two decimals
_TITLES: dict[Plot, str] = {
    "aliased": "Aliased size",
    "smooth": "Smooth size",
    "sprite": "Sprite size",
    "distance": "Size against distance",
    "coverage": "Smooth coverage error",
}
_CROSS = "m-3-3l6 6m0-6l-6 6"
_DIAMOND = "m0-3l3 3-3 3-3-3z"


class Panel(NamedTuple):
    label: str
    top: int
    bottom: int
    ticks: list[Tick]
    paths: dict[str, str]  # by CSS class


class Chart(NamedTuple):
    plot: Plot
    title: str
    note: str
    outside: int
    label: str
    ticks: list[Tick]
    panels: list[Panel]
    legend: list[tuple[str, str, str]]  # CSS class, path, words


class _Axis(dict[float, int]):
    """Maps values to places in the picture. Those past either end are drawn at that end."""

    def __init__(
        self, low: float, high: float, start: int, end: int, bend: Callable[[float], float] = float
    ) -> None:
        self._low, self._high, self._start, self._bend = low, high, start, bend
        self._origin = bend(low)
        self._scale = (end - start) / (bend(high) - self._origin)

    def __missing__(self, value: float) -> int:
        bent = self._bend(min(max(value, self._low), self._high))
        self[value] = place = round(self._start + (bent - self._origin) * self._scale)
        return place

    def ticks(self, values: Iterable[float], gap: int, style: str = "g") -> list[Tick]:
        """Those of `values` that have room, the earlier ones first."""
        kept: list[Tick] = []
        for value in values:
            place = self[value]
            if self._low <= value <= self._high and all(abs(place - at) >= gap for at, _ in kept):
                kept.append((place, format(value, style) if value else "0"))
        return kept


def charts(cases: Iterable[CaseResult]) -> list[Chart]:
    rows: dict[Plot, list[Row]] = defaultdict(list)
    for case in cases:
        for series in [case.series] if case.series else case.outliers:
            rows[series.plot] += series.rows
    return [
        _coverage(rows[plot]) if plot == "coverage" else _sizes(plot, rows[plot])
        for plot in _TITLES
        if rows[plot]
    ]


def _log_axis(most: float, start: int, end: int, gap: int) -> tuple[_Axis, list[Tick]]:
    """Logarithmic, but with room for 0."""
    axis = _Axis(0, max(most, 1) * 1.15, start, end, math.log1p)
    return axis, axis.ticks([0, *(base**power for base in (4, 2) for power in range(10))], gap)


def _marks(places: Iterable[tuple[int, int]], shape: str = "h0") -> str:
    return "".join(f"M{x} {y}{shape}" for x, y in sorted(set(places)))


def _band_paths(inside: list[Row], outside: list[Row], x: _Axis, y: _Axis) -> dict[str, str]:
    spans = sorted({(x[at], y[least], y[most]) for at, least, most, _ in inside + outside})
    return {
        "band": "".join(f"M{at} {least}V{most}" for at, least, most in spans),
        "inside": _marks((x[row[0]], y[row[3]]) for row in inside),
        "outside": _marks(((x[row[0]], y[row[3]]) for row in outside), _CROSS),
    }


def _from_middle(rows: list[Row]) -> list[Row]:
    return [
        (at, (least - most) / 2, (most - least) / 2, measured - (least + most) / 2)
        for at, least, most, measured in rows
    ]


def _sizes(plot: Plot, rows: list[Row]) -> Chart:
    largest = max(max(row[2:]) for row in rows)
    farthest = max(row[0] for row in rows)
    # A request far past the maximum would squeeze all the others into a corner.
    reach = farthest if plot == "distance" else min(farthest, 4 * largest)
    x, x_ticks = _log_axis(reach, LEFT, RIGHT, gap=32)
    y, y_ticks = _log_axis(largest, _MIDDLE, _TOP, gap=21)

    inside: list[Row] = []
    outside: list[Row] = []
    for row in rows:
        is_inside = row[1] - _ROUNDING <= row[3] <= row[2] + _ROUNDING
        (inside if is_inside else outside).append(row)
    errors = _from_middle(inside), _from_middle(outside)
    span = 1.3 * max(1.6, *(row[2] for row in errors[0]), *(abs(row[3]) for row in errors[1]))
    error = _Axis(-span, span, BOTTOM, _ERROR_TOP, _stretch_near_zero)
    steps = [sign * step for step in (0, 1, 10, 100, 1000, 2, 4) for sign in (1, -1)]

    note = f"{len(outside) or 'None'} of {counted(len(rows), 'measurement')} outside the band."
    if farthest > reach * 1.15:
        note += " Larger requests are drawn at the right edge."
    return Chart(
        plot=plot,
        title=_TITLES[plot],
        note=note,
        outside=len(outside),
        label="distance from the eye (eye units)" if plot == "distance" else "requested size (px)",
        ticks=x_ticks,
        panels=[
            Panel("measured size (px)", _TOP, _MIDDLE, y_ticks, _band_paths(inside, outside, x, y)),
            Panel(
                "error (px)",
                _ERROR_TOP,
                BOTTOM,
                error.ticks(steps, gap=11, style="+g"),
                _band_paths(*errors, x, error),
            ),
        ],
        legend=[
            ("band", "m0-3v6", "allowed"),
            ("inside", "h0", "measured"),
            ("outside", _CROSS, "measured, outside"),
        ],
    )


def _stretch_near_zero(error: float) -> float:
    """Keeps an error of one pixel visible beside an error of a thousand."""
    return math.copysign(math.log1p(math.log1p(abs(error))), error)


def _coverage(rows: list[Row]) -> Chart:
    worst = max(row[1] for row in rows)
    top = next((top for top in (0.05, 0.1, 0.25, 0.5) if worst <= top), 1)
    x, x_ticks = _log_axis(max(row[0] for row in rows), LEFT, RIGHT, gap=32)
    y = _Axis(0, top, BOTTOM, _TOP)
    paths = {
        "largest": _marks(((x[row[0]], y[row[1]]) for row in rows), _DIAMOND),
        "inside": _marks((x[row[0]], y[row[2]]) for row in rows),
    }
    ticks = y.ticks([top * step / 5 for step in range(6)], gap=14)
    return Chart(
        plot="coverage",
        title=_TITLES["coverage"],
        note=f"At most {worst:.3g} from the exact area, over {counted(len(rows), 'point')}.",
        outside=0,
        label="size (px)",
        ticks=x_ticks,
        panels=[Panel("error (fraction of a pixel's area)", _TOP, BOTTOM, ticks, paths)],
        legend=[("largest", _DIAMOND, "largest in a point"), ("inside", "h0", "mean")],
    )
