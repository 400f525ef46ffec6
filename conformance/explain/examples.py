"""What the report shows of a case: an example of each failure, a sample picture, plot data."""

from dataclasses import replace

import numpy as np

from glpoint.conformance.explain import conditions
from glpoint.conformance.explain.conditions import HUGE
from glpoint.conformance.explain.reproducer import write_crash_reproducer, write_reproducer
from glpoint.conformance.harness.drivers import Driver
from glpoint.conformance.harness.process import WorkerLost
from glpoint.conformance.judge import tiles
from glpoint.conformance.judge.describe import implied_diameter
from glpoint.conformance.judge.inspection import Inspection
from glpoint.conformance.judge.misses import Miss, Symptom
from glpoint.conformance.judge.verdict import Verdict
from glpoint.conformance.scene_file import format_scene
from glpoint.reference import precision
from glpoint.reference.commands import Scene
from glpoint.reference.draws import Source
from glpoint.reference.language import DRAWS
from glpoint.reference.model import Expectation
from glpoint.reference.notation import format_command
from glpoint.reference.shapes import Kind
from glpoint.reference.state import Box
from glpoint.reference.table import areas, enclosing, intersect
from glpoint.reference.topics import drawing
from glpoint.reference.transform import Presence
from glpoint.reports import png, results

_MARGIN = 2
_LARGEST_CROP = 96
_LARGEST_SAMPLE = 40
_CALLS_SHOWN = 24
_MOST_COMMANDS_KEPT = 300
_MOST_OUTLINES = 12
_MOST_PLOTTED, _MOST_OUTLIERS = 300, 24

Row = tuple[float, float, float, float]


def as_record(miss: Miss) -> results.Miss:
    return results.Miss(
        rule=miss.rule,
        where=miss.where,
        expected=miss.expected,
        actual=miss.actual,
        warning=miss.symptom.is_warning,
    )


def _calls(scene: Scene, culprit: int) -> list[str]:
    stop = len(scene.commands)
    if stop > _CALLS_SHOWN and culprit >= 0:
        stop = culprit + 1
    start = max(0, stop - _CALLS_SHOWN)
    target = "framebuffer object" if scene.framebuffer == "object" else "default framebuffer"
    heading = f"// {scene.api}, {scene.width}x{scene.height} {target}"
    if scene.samples:
        heading += f", {scene.samples} samples"
    if (scene.color_format, scene.depth_stencil) != ("rgba8", "both"):
        heading += f", {scene.color_format}, depth and stencil: {scene.depth_stencil}"
    calls = [heading, f"// {start} earlier commands"] if start else [heading]
    return calls + [format_command(command, most_items=6) for command in scene.commands[start:stop]]


def make_death(
    expectation: Expectation, lost: WorkerLost, number: int, name: str, driver: Driver
) -> results.Death:
    scene = replace(expectation.scene, name=name)
    text, command = lost.last_call or ("", None)
    calls = _calls(scene, -1 if command is None else command)
    death = results.Death(number=number, call=text, calls=calls)
    moments = conditions.moments(expectation)
    fatal = [draw for draw in expectation.draws if draw.place == command]
    draws = fatal or expectation.draws[-_MOST_COMMANDS_KEPT:]
    met = [conditions.of_draw(scene, draw, moments[draw.place]) for draw in draws]
    if command is not None and not fatal and scene.commands[command].name in DRAWS:  # of no vertex
        met = [conditions.of_scene(scene), drawing.phrases(scene.commands[command])]
    death.conditions = sorted({words for each in met for words in each.values()})
    if len(scene.commands) <= _MOST_COMMANDS_KEPT:
        death.scene = format_scene(scene)
        death.reproducer = write_crash_reproducer(scene, expectation.limits, str(lost), driver)
    return death


def make_example(verdict: Verdict, miss: Miss, name: str, driver: Driver) -> results.Example:
    scene = verdict.expectation.scene = replace(verdict.expectation.scene, name=name)
    calls = _calls(scene, miss.command)
    example = results.Example(miss=as_record(miss), calls=calls)
    if verdict.inspection and miss.frame >= 0:
        example.crop = _crop(verdict.inspection, miss)
    vertices = len(verdict.inspection.symptoms) if verdict.inspection else 0
    if max(len(scene.commands), vertices) <= _MOST_COMMANDS_KEPT:
        example.scene = format_scene(scene)
        if not miss.symptom.is_warning:
            example.reproducer = write_reproducer(verdict, miss, driver)
    return example


def _framed(box: np.ndarray, whole: Box) -> Box:
    x0, y0, x1, y1 = intersect(box + np.array([-1, -1, 1, 1]) * _MARGIN, np.array(whole)).tolist()
    return x0, y0, x1, y1


def _crop(inspection: Inspection, miss: Miss) -> results.Crop:
    pictures = inspection.pictures
    boxes = np.array([miss.box])
    if miss.row >= 0 and miss.symptom is not Symptom.STRAY:
        boxes = np.array([miss.box, pictures.reach[miss.row]])
    box = _framed(np.array(enclosing(boxes)), pictures.whole)
    if max(box[2] - box[0], box[3] - box[1]) > _LARGEST_CROP:
        box = _around_first_wrong_pixel(inspection, miss.frame, box)
    x0, y0, x1, y1 = box
    canvas, shapes = pictures.picture(miss.frame, box), pictures.shapes
    in_view = (pictures.points.frame == miss.frame) & (shapes.kind < Kind.TRIANGLE)
    in_view &= (areas(intersect(pictures.reach, np.array(box))) > 0) & np.isfinite(shapes.width)
    in_view &= shapes.presence != Presence.DISCARDED
    return results.Crop(
        x=x0,
        y=y0,
        actual=png.encode(tiles.unpack(inspection.pixels[miss.frame, y0:y1, x0:x1])),
        ideal=png.encode(canvas.ideal),
        low=png.encode(canvas.low),
        high=png.encode(canvas.high),
        background=pictures.surface.background,
        outlines=[
            results.Outline(
                shape="disc" if shapes.kind[row] in (Kind.SMOOTH, Kind.SAMPLED_DISC) else "square",
                x=float(shapes.centre[row, 0]),
                y=float(shapes.centre[row, 1]),
                size=float(shapes.width[row]),
            )
            for row in np.flatnonzero(in_view)[:_MOST_OUTLINES]
        ],
    )


def _around_first_wrong_pixel(inspection: Inspection, frame: int, box: Box) -> Box:
    x0, y0, x1, y1 = box
    canvas = inspection.pictures.picture(frame, box)
    wrong = ~tiles.within(inspection.pixels[frame, y0:y1, x0:x1], canvas.low, canvas.high)
    y, x = divmod(int(wrong.argmax()), x1 - x0)
    side = _LARGEST_CROP // 2
    x, y = max(x0, x0 + x - side // 4), max(y0, y0 + y - side // 4)
    return x, y, min(x + side, x1), min(y + side, y1)


def make_sample(inspection: Inspection) -> results.Crop | None:
    """The largest point that makes a small picture."""
    pictures = inspection.pictures
    rows = np.flatnonzero(inspection.judged & (pictures.shapes.presence == Presence.DRAWN))
    if not len(rows):
        return None
    boxes = inspection.windows[rows]
    sides = (boxes[:, 2:] - boxes[:, :2]).max(axis=1)
    best = int(np.where(sides <= _LARGEST_SAMPLE, sides, -sides).argmax())
    x0, y0, x1, y1 = _framed(boxes[best], pictures.whole)
    picture = inspection.pixels[pictures.points.frame[rows[best]], y0:y1, x0:x1]
    picture = picture[: _LARGEST_SAMPLE + 2 * _MARGIN, : _LARGEST_SAMPLE + 2 * _MARGIN]
    actual = png.encode(tiles.unpack(picture))
    return results.Crop(x=x0, y=y0, actual=actual, background=pictures.surface.background)


def outliers(verdict: Verdict) -> list[results.Series]:
    """The failing points whose size is outside the band, each for the plot that it belongs in."""
    if not (inspection := verdict.inspection):
        return []
    points, kind = inspection.pictures.points, inspection.pictures.shapes.kind
    by_distance = (points.source <= Source.ARRAY) & points.attenuation[:, 1:].any(axis=1)
    is_plain = (points.attenuation == (1, 0, 0)).all(axis=1) | (points.source > Source.ARRAY)
    chosen: dict[results.Plot, np.ndarray] = {
        "distance": by_distance & (kind == Kind.ALIASED),
        "aliased": is_plain & (kind == Kind.ALIASED),
        "sprite": is_plain & (kind == Kind.SPRITE),
        "smooth": is_plain & (kind == Kind.SMOOTH),
    }
    is_sized = inspection.failed & (inspection.pictures.shapes.presence == Presence.DRAWN)
    found = []
    for plot, belongs in chosen.items():
        if (belongs & is_sized).any():
            rows = plot_rows(verdict, plot, belongs & is_sized)
            if outside := [row for row in rows if not row[1] <= row[3] <= row[2]]:
                step = -(-len(outside) // _MOST_OUTLIERS)
                found.append(results.Series(plot=plot, rows=outside[::step]))
    return found


def plot_rows(verdict: Verdict, plot: results.Plot, chosen: np.ndarray | None = None) -> list[Row]:
    """One row for each distinct request and measurement."""
    inspection = verdict.inspection
    if plot == "coverage":
        return [
            (size, round(worst, 3), round(mean, 3), 0) for size, worst, mean in verdict.coverage
        ]
    if inspection is None:
        return []
    points, shapes = inspection.pictures.points, inspection.pictures.shapes
    rows = inspection.alone if chosen is None else inspection.alone[chosen[inspection.alone]]
    half = shapes.most[rows, None] / 2
    is_whole = (shapes.centre[rows] - half >= shapes.defined[rows, :2]) & (
        shapes.centre[rows] + half <= shapes.defined[rows, 2:]
    )
    rows = rows[is_whole.all(axis=1)]
    x = np.linalg.norm(points.eye[rows, :3], axis=1) if plot == "distance" else points.size[rows]
    least, most, boxes = shapes.least[rows], shapes.most[rows], inspection.lit_boxes[rows]
    measured = (boxes[:, 2:] - boxes[:, :2]).max(axis=1).astype(float)
    if plot == "smooth":
        boxes = np.where(inspection.failed[rows, None], boxes, inspection.windows[rows]).tolist()
        measured[:] = [
            implied_diameter(inspection, *each) for each in zip(rows.tolist(), boxes, strict=True)
        ]
        judged = least >= precision.DIAMETER_JUDGED_FROM - 0.5
        error = np.where(judged, precision.DIAMETER_ERROR, 2 * precision.RIM_WIDTH)
        least, most = np.maximum(least - error, 0), most + error
    elif plot == "sprite":  # a side of s holds this many pixel centres, counting ties both ways
        least, most = np.ceil(least) - 1, np.floor(most) + 1
    table = np.unique(np.round(np.stack([x, least, most, measured], axis=1), 2), axis=0)
    table = table[(np.abs(table) < HUGE).all(axis=1)]
    return [tuple(row) for row in table[:: -(-len(table) // _MOST_PLOTTED) or 1].tolist()]
