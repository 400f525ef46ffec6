"""Puts a point's miss into words."""

import math

import numpy as np

from glpoint.conformance.judge import tiles
from glpoint.conformance.judge.inspection import Inspection, WrongPixels
from glpoint.conformance.judge.misses import OWN_RULES, Miss, Symptom
from glpoint.reference import square
from glpoint.reference.draws import Paint, Role, Source
from glpoint.reference.model import Pictures
from glpoint.reference.shapes import Kind, disputes
from glpoint.reference.state import Box
from glpoint.reference.transform import Presence

_RULE_OF_KIND = {
    Kind.ALIASED: "aliased.width",
    Kind.SPRITE: "sprite.square",
    Kind.SMOOTH: "smooth.disc",
    Kind.SAMPLED_SQUARE: "multisample.square",
    Kind.SAMPLED_DISC: "multisample.disc",
    Kind.TRIANGLE: "interactions.other-primitives",
    Kind.UNDEFINED: "errors.not-a-number",
}


def likeliest_rule(pictures: Pictures, row: int, symptom: Symptom) -> str:
    """For scenes that name no rule of their own: the most particular one that the point meets."""
    point, kind = pictures.points.take(row), Kind(int(pictures.shapes.kind[row]))
    if symptom is Symptom.COORDINATES:
        return "sprite.point-coord" if point.paint == Paint.POINT_COORD else "sprite.replace"
    if point.by_planes or point.by_sides:
        return "clipping.planes" if point.by_planes else "clipping.sides"
    if point.role == Role.CORNER:
        return "interactions.polygon-mode"
    if symptom is Symptom.PIXELS and (point.depth_function or point.stencil[0]):
        return "interactions.depth-stencil"
    if point.source <= Source.ARRAY and point.attenuation[1:].any():
        return "attenuation.distance"
    if point.source <= Source.ARRAY and point.attenuation[0] != 1:
        return "attenuation.formula"
    if point.source == Source.ARRAY:
        return "array.sizes"
    return _RULE_OF_KIND[kind]


def box_words(box: Box) -> str:
    x0, y0, x1, y1 = box
    return f"{x1 - x0}x{y1 - y0} at ({x0}, {y0})" if x1 > x0 and y1 > y0 else "nothing"


def _color_words(color: np.ndarray) -> str:
    return str(tuple(np.rint(color).astype(int).tolist()))


def _range_words(low: np.ndarray, high: np.ndarray) -> str:
    ranges = (f"{a}" if a == b else f"{a}-{b}" for a, b in zip(low, high, strict=True))
    return f"({', '.join(ranges)})"


def point_words(pictures: Pictures, row: int) -> str:
    points = pictures.points
    x, y = points.window[row, :2].tolist()
    text = f"size {points.size[row]:.6g} at ({x:.7g}, {y:.7g})"
    if points.source[row] <= Source.ARRAY and tuple(points.attenuation[row]) != (1, 0, 0):
        a, b, c = points.attenuation[row].tolist()
        ex, ey, ez = (points.eye[row, :3] + 0.0).tolist()
        text += f", coefficients ({a:.6g}, {b:.6g}, {c:.6g}), eye ({ex:.6g}, {ey:.6g}, {ez:.6g})"
    return text


def implied_diameter(inspection: Inspection, row: int, box: Box) -> float:
    """Of the disc that has as much coverage as the pixels in `box`."""
    pictures = inspection.pictures
    x0, y0, x1, y1 = box
    alpha = inspection.pixels[pictures.points.frame[row], y0:y1, x0:x1] >> 24
    return 2 * math.sqrt(float(alpha.sum()) / max(pictures.shapes.color[row, 3], 1) / math.pi)


def describe_points(inspection: Inspection, rows: np.ndarray, rule: str | None) -> list[Miss]:
    pictures = inspection.pictures
    with np.errstate(all="ignore"):
        ideal_boxes = square.ideal_boxes(pictures.shapes.take(rows)).tolist()
    misses = []
    for row, ideal in zip(rows.tolist(), ideal_boxes, strict=True):
        symptom = Symptom(int(inspection.symptoms[row]))
        box = tuple(inspection.lit_boxes[row].tolist())
        if symptom.is_warning and pictures.shapes.kind[row] > Kind.SPRITE:
            box = tuple(inspection.windows[row].tolist())
        misses.append(
            Miss(
                symptom,
                OWN_RULES.get(symptom) or rule or likeliest_rule(pictures, row, symptom),
                int(pictures.points.command[row]),
                point_words(pictures, row),
                *_expected_and_actual(inspection, row, symptom, tuple(ideal), box),
                int(pictures.points.frame[row]),
                row,
                box,
            )
        )
    return misses


def _expected_and_actual(
    inspection: Inspection, row: int, symptom: Symptom, ideal: Box, box: Box
) -> tuple[str, str]:
    pictures = inspection.pictures
    shapes, frame = pictures.shapes, pictures.points.frame[row]
    kind, width = shapes.kind[row], shapes.width[row]
    x0, y0, x1, y1 = box
    lit = inspection.pixels[frame, y0:y1, x0:x1] != tiles.BLANK
    actual = box_words(box)
    if kind <= Kind.SPRITE:
        expected = box_words(ideal)
        if not lit.all():
            actual += f" with only {np.count_nonzero(lit)} of its pixels lit"
    else:
        is_square = kind == Kind.SAMPLED_SQUARE
        expected = f"a {'square of side' if is_square else 'disc of diameter'} {width:.4g}"
        if lit.any():
            across = implied_diameter(inspection, row, box)
            if is_square:
                across *= math.sqrt(math.pi) / 2
            actual = f"the area of one of {across:.1f}, within {actual}"

    if shapes.presence[row] == Presence.DISCARDED:
        return "nothing", actual
    if symptom in (Symptom.COLOR, Symptom.COORDINATES, Symptom.COVERAGE_IN_COLOR):
        return _first_wrong_pixel(inspection, row, box) or (
            f"{expected} in {_color_words(shapes.color[row])}",
            "another colour",
        )
    if symptom is Symptom.DISPUTED:
        reasons = disputes(pictures.points.take([row]), pictures.limits, pictures.surface)
        return expected, f"{actual} ({'; or '.join(reasons)})"
    if symptom in (Symptom.NOT_MONOTONIC, Symptom.UNEVEN_RESOLVE):
        return expected, symptom.words
    return expected, actual


def _first_wrong_pixel(inspection: Inspection, row: int, box: Box) -> tuple[str, str] | None:
    pictures = inspection.pictures
    canvas = pictures.paint(np.array([row]), box)
    x0, y0, x1, y1 = box
    seen = inspection.pixels[pictures.points.frame[row], y0:y1, x0:x1]
    if pictures.shapes.kind[row] == Kind.SMOOTH:  # a pixel that is lit has the point's colour
        is_lit = seen != tiles.BLANK
        canvas.low[is_lit, :3] = pictures.shapes.color_low[row, :3]
        canvas.high[is_lit, :3] = pictures.shapes.color_high[row, :3]
    wrong = np.argwhere(~tiles.within(seen, canvas.low, canvas.high))
    if not len(wrong):
        return None
    y, x = wrong[0].tolist()
    expected = f"{_range_words(canvas.low[y, x], canvas.high[y, x])} at ({x + x0}, {y + y0})"
    return expected, f"{_color_words(tiles.unpack(seen)[y, x])}; {len(wrong)} pixels are wrong"


def describe_wrong_pixels(inspection: Inspection, patch: WrongPixels, rule: str | None) -> Miss:
    pictures = inspection.pictures
    ys, xs = np.nonzero(patch.mask)
    x, y = int(xs[0]), int(ys[0])
    box = (int(xs.min()), int(ys.min()), int(xs.max()) + 1, int(ys.max()) + 1)
    canvas = pictures.picture(patch.frame, (x, y, x + 1, y + 1))
    reach = pictures.reach[patch.rows]
    touching = patch.rows[((reach[:, :2] <= (x, y)) & (reach[:, 2:] > (x, y))).all(axis=1)]
    shapes = touching[pictures.shapes.kind[touching] < Kind.TRIANGLE]
    row = int([-1, *touching, *shapes][-1])

    # With no point to blame, the one drawn nearest gives the rule.
    drawn = np.flatnonzero(pictures.points.frame == patch.frame)
    if row < 0 and len(drawn):
        distance = np.nan_to_num(np.hypot(*(pictures.shapes.centre[drawn] - (x, y)).T), nan=1e9)
        row = int(drawn[distance.argmin()])
    actual = tiles.unpack(inspection.pixels[patch.frame, y, x : x + 1])[0]
    return Miss(
        patch.symptom,
        rule or (likeliest_rule(pictures, row, patch.symptom) if row >= 0 else "errors.none"),
        int(pictures.points.command[row]) if row >= 0 else -1,
        f"pixel ({x}, {y}), one of {len(xs)} within {box_words(box)}",
        _range_words(canvas.low[0, 0], canvas.high[0, 0]),
        _color_words(actual),
        patch.frame,
        row,
        box,
    )
