"""Puts a point's miss into words."""

import math

import numpy as np

from glpoint.conformance.judge import tiles
from glpoint.conformance.judge.inspection import Inspection, WrongPixels
from glpoint.conformance.judge.misses import OWN_RULES, Miss, Symptom
from glpoint.reference import square
from glpoint.reference.draws import Paint, Role, Source
from glpoint.reference.model import Pictures
from glpoint.reference.shapes import Kind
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

_STEADY = 10  # steps; a channel that may vary by more says too little of coverage
_PLAINLY = 0.25  # pixels
_LEAST_SQUARE = 10  # a smaller disc, too, may light all of its box but the border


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


def coverage_in(inspection: Inspection, row: int, box: Box) -> np.ndarray:
    """How much of each pixel in `box` a point covers; NaN where its colour cannot tell."""
    pictures = inspection.pictures
    shapes, surface = pictures.shapes, pictures.surface
    x0, y0, x1, y1 = box
    tile = tiles.unpack(inspection.pixels[pictures.points.frame[row], y0:y1, x0:x1])
    low, high = shapes.color_low[row].astype(float), shapes.color_high[row].astype(float)
    contrast = np.where(high - low <= _STEADY, (low + high) / 2 - surface.background, 0)
    if shapes.kind[row] == Kind.SMOOTH:  # its coverage is all in alpha
        contrast[:3] = 0
    if shapes.coordinates[row]:
        contrast[:2] = 0
    channel = int(np.abs(contrast).argmax())
    if abs(contrast[channel]) < _STEADY or shapes.blends[row]:
        return np.full(tile.shape[:2], np.nan)
    return np.asarray((tile[..., channel] - float(surface.background[channel])) / contrast[channel])


def implied_diameter(inspection: Inspection, row: int, box: Box) -> float:
    """Of the disc that has as much coverage as the pixels in `box`; or NaN."""
    return 2 * math.sqrt(max(coverage_in(inspection, row, box).sum(), 0) / math.pi)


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
    lit = inspection.pixels[frame, y0:y1, x0:x1] != inspection.blank
    actual = box_words(box)
    if kind <= Kind.SPRITE:
        expected = box_words(ideal)
        if not lit.all():
            actual += f" with only {np.count_nonzero(lit)} of its pixels lit"
        elif lit.any() and symptom is Symptom.SHAPE:
            actual += _box_difference(ideal, box)
        if shapes.discards[row]:
            expected = f"the disc that the program keeps of {expected}"
            if lit.any() and symptom is Symptom.SHAPE:
                actual = f"{_rim_words(inspection, row, box)}, within {box_words(box)}"
    else:
        shape = "square of side" if kind == Kind.SAMPLED_SQUARE else "disc of diameter"
        expected = f"a {shape} {width:.4g}"
        if lit.any() and symptom in (Symptom.SHAPE, Symptom.DISPUTED):
            actual = _soft_difference(inspection, row, box, lit)

    if shapes.presence[row] == Presence.DISCARDED:
        expected = "nothing"
        if symptom is not Symptom.DISPUTED:
            return expected, actual
    if symptom in (Symptom.COLOR, Symptom.COORDINATES, Symptom.COVERAGE_IN_COLOR):
        return _first_wrong_pixel(inspection, row, box) or (
            f"{expected} in {_color_words(shapes.color[row])}",
            "another colour",
        )
    if symptom is Symptom.DISPUTED:
        reasons = inspection.reasons(row)
        return expected, f"{actual} ({'; or '.join(reasons)})"
    if symptom is Symptom.PARTLY_CUT:
        return f"{expected}, whole or cut at the viewport", f"one {symptom.words}"
    if symptom in (Symptom.NOT_MONOTONIC, Symptom.UNEVEN_RESOLVE, Symptom.DISPROPORTIONATE):
        return expected, symptom.words
    return expected, actual


def _box_difference(ideal: Box, box: Box) -> str:
    left, bottom, right, top = (got - due for got, due in zip(box, ideal, strict=True))
    wider, taller = right - left, top - bottom
    if wider and wider == taller:
        return f", {abs(wider)} px too {'wide' if wider > 0 else 'narrow'}"
    if wider or taller:
        moves = [(wider, "too wide", "too narrow"), (taller, "too tall", "too short")]
    else:
        moves = [(left, "to the right", "to the left"), (bottom, "too high", "too low")]
    return "".join(f", {abs(by)} px {more if by > 0 else less}" for by, more, less in moves if by)


def _soft_difference(inspection: Inspection, row: int, box: Box, lit: np.ndarray) -> str:
    """The first of its shape, size, place and single pixels that is plainly not as it should be."""
    shapes, within = inspection.pictures.shapes, f"within {box_words(box)}"
    is_square = shapes.kind[row] == Kind.SAMPLED_SQUARE
    diameter = implied_diameter(inspection, row, box)
    side = diameter * math.sqrt(math.pi) / 2
    half, centre, defined = shapes.width[row] / 2, shapes.centre[row], shapes.defined[row]
    if not is_square and min(lit.shape) >= _LEAST_SQUARE and lit[1:-1, 1:-1].all():
        return f"a square, {within}"
    if (centre - half >= defined[:2]).all() and (centre + half <= defined[2:]).all():
        across = side if is_square else diameter
        if across < shapes.least[row] - _PLAINLY or across > shapes.most[row] + _PLAINLY:
            return f"the area of one of {across:.1f}, {within}"
        middle = np.add(box[:2], box[2:]) / 2
        if np.abs(middle - centre).max() > 0.5 + _PLAINLY:
            return f"one centred near ({middle[0]:g}, {middle[1]:g}), {within}"
    if not lit[lit.shape[0] // 2, lit.shape[1] // 2]:
        return f"one with its middle unlit, {within}"
    return f"{_rim_words(inspection, row, box)}, {within}"


def _rim_words(inspection: Inspection, row: int, box: Box) -> str:
    """The pixel whose coverage is furthest from the ideal."""
    pictures = inspection.pictures
    x0, y0, x1, y1 = box
    ideal = pictures.paint(np.array([row]), box).ideal.astype(int)
    seen = tiles.unpack(inspection.pixels[pictures.points.frame[row], y0:y1, x0:x1]).astype(int)
    # A smooth point's coverage is all in alpha.
    channels = slice(3, 4) if pictures.shapes.kind[row] == Kind.SMOOTH else slice(4)
    errors = np.abs(seen - ideal)[..., channels].sum(axis=2)
    y, x = divmod(int(errors.argmax()), x1 - x0)
    got, due = _color_words(seen[y, x]), _color_words(ideal[y, x])
    return f"{got} at ({x + x0}, {y + y0}) in place of {due}"


def _first_wrong_pixel(inspection: Inspection, row: int, box: Box) -> tuple[str, str] | None:
    pictures = inspection.pictures
    canvas = pictures.paint(np.array([row]), box)
    x0, y0, x1, y1 = box
    seen = inspection.pixels[pictures.points.frame[row], y0:y1, x0:x1]
    # A pixel that is lit has the point's colour.
    if pictures.shapes.kind[row] == Kind.SMOOTH and not pictures.shapes.blends[row]:
        is_lit = seen != inspection.blank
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
    words = _color_words(actual)
    if patch.symptom is Symptom.DISPUTED and row >= 0:
        reasons = [each.value for each, rows in pictures.drawn.disputes.items() if rows[row]]
        words += f" ({'; or '.join(reasons)})" if reasons else ""
    return Miss(
        patch.symptom,
        rule or (likeliest_rule(pictures, row, patch.symptom) if row >= 0 else "errors.none"),
        int(pictures.points.command[row]) if row >= 0 else -1,
        f"pixel ({x}, {y}), one of {len(xs)} within {box_words(box)}",
        _range_words(canvas.low[0, 0], canvas.high[0, 0]),
        words,
        patch.frame,
        row,
        box,
    )
