"""What is wrong with a point or a call, as measured and with no formula behind it.

Each gets several descriptions, the most exact first. A finding uses the first that fits all of
its misses.
"""

import numpy as np

from glpoint.conformance.judge import tiles
from glpoint.conformance.judge.answers import allowed_codes, describe_codes
from glpoint.conformance.judge.inspection import Inspection
from glpoint.conformance.judge.measure import Counter
from glpoint.conformance.judge.misses import Miss, Symptom
from glpoint.conformance.judge.verdict import Verdict
from glpoint.reference import square
from glpoint.reference.commands import FIXED_ONE
from glpoint.reference.enums import GL, BlendFactor
from glpoint.reference.shapes import Kind
from glpoint.reference.table import enclosing, intersect
from glpoint.reports.evidence import VANISHING, WRONG_COLOR, WRONG_SIZE
from glpoint.reports.results import Cause

Effects = tuple[Cause, ...]

_LOOKED_AT_CLOSELY = 24  # points of a wrong colour in a scene; the others get what those share
_CHANNELS = ("red", "green", "blue", "alpha")
_LARGEST_INTEGERS = (2.0**31 - 1, 2.0**63)


def _effect(effect_id: str, text: str) -> Cause:
    return Cause(id=effect_id, text=text)


_WRONG_SHAPE = _effect("symptom-shape", "points have a wrong size, place or shape")
_WRONG_SIZE = _effect(WRONG_SIZE, "points are too wide or too narrow")
_WRONG_COLOR = _effect(WRONG_COLOR, "points have a wrong colour")
_OF_SYMPTOM = {
    Symptom.SHAPE: (_WRONG_SHAPE,),
    Symptom.MISSING: (_effect(VANISHING, "points are not drawn"), _WRONG_SHAPE),
    Symptom.NOT_DISCARDED: (_effect("kept", "points that should be discarded are drawn"),),
    Symptom.COLOR: (_WRONG_COLOR,),
    Symptom.COORDINATES: (_WRONG_COLOR,),
    Symptom.COVERAGE_IN_COLOR: (_WRONG_COLOR,),
    Symptom.NOT_MONOTONIC: (_effect("not-monotonic", Symptom.NOT_MONOTONIC.words), _WRONG_SHAPE),
    Symptom.NOT_LOCAL: (_effect("not-local", Symptom.NOT_LOCAL.words), _WRONG_SHAPE),
    Symptom.STRAY: (_effect("stray", "pixels are lit where no point is"), _WRONG_SHAPE),
}
_IN_A_CROWD = (_effect("symptom-pixels", "pixels are wrong where points meet"),)
_TRIANGLES = (_effect("triangles", "triangles get wrong pixels"), *_IN_A_CROWD)


def effects_of_symptom(symptom: Symptom) -> Effects:
    return _OF_SYMPTOM.get(symptom, _IN_A_CROWD)


def at_fault(inspection: Inspection) -> np.ndarray:
    """The points that failed, and those of a crowd that have a wrong pixel within reach.

    A triangle among points is their backdrop, so its wrong pixels are laid at them.
    """
    failed, pictures = inspection.failed, inspection.pictures
    for wrong in inspection.wrong_pixels:
        if wrong.symptom is Symptom.PIXELS:
            touches = Counter(wrong.mask).count(pictures.reach[wrong.rows]) > 0
            is_point = pictures.shapes.kind[wrong.rows] != Kind.TRIANGLE
            choices = touches & is_point, is_point
            failed[wrong.rows[next(filter(np.any, choices), touches)]] = True
    return failed


def plain_triangles(inspection: Inspection) -> np.ndarray:
    """Not those that share a picture with a wrong point, or reveal the depth or stencil of one."""
    points, shapes = inspection.pictures.points, inspection.pictures.shapes
    is_triangle = shapes.kind == Kind.TRIANGLE
    has_wrong_point = np.isin(points.frame, points.frame[at_fault(inspection) & ~is_triangle])
    return np.asarray(is_triangle & ~points.is_tested & ~has_wrong_point)


def effects_of(inspection: Inspection, rows: np.ndarray) -> list[Effects]:
    shapes = inspection.pictures.shapes
    ideal_boxes = square.ideal_boxes(shapes.take(rows))
    is_triangle = plain_triangles(inspection)
    found: list[Effects] = []
    colors: list[Effects] = []
    for row, ideal in zip(rows.tolist(), ideal_boxes, strict=True):
        symptom = Symptom(int(inspection.symptoms[row]))
        effects = _TRIANGLES if is_triangle[row] else effects_of_symptom(symptom)
        if symptom is Symptom.SHAPE:
            effects = (*_of_shape(inspection, row, ideal), *effects)
        elif effects == (_WRONG_COLOR,):
            if len(colors) < _LOOKED_AT_CLOSELY:
                colors.append(_of_color(inspection, row))
                shared = tuple(each for each in colors[0] if all(each in other for other in colors))
                effects = (*colors[-1], *effects)
            else:
                effects = (*shared, *effects)
        found.append(effects)
    return found


def _of_shape(inspection: Inspection, row: int, ideal: np.ndarray) -> Effects:
    pictures, box = inspection.pictures, inspection.lit_boxes[row]
    shapes = pictures.shapes
    x0, y0, x1, y1 = box.tolist()
    if x1 <= x0:
        return _OF_SYMPTOM[Symptom.MISSING][:1]
    if (intersect(box, shapes.writable[row]) != box).any():
        return (_effect("past-scissor", "points light pixels outside the scissor box"),)
    is_lit = inspection.pixels[pictures.points.frame[row], y0:y1, x0:x1] != inspection.blank
    play = 0 if shapes.kind[row] <= Kind.SPRITE else 1
    wider, taller = (box[2:] - box[:2] - (ideal[2:] - ideal[:2])).tolist()
    if shapes.kind[row] == Kind.ALIASED and x1 - x0 != y1 - y0 and wider != taller and is_lit.all():
        return (_effect("oblong", "points are not square"),)
    if min(wider, taller) > 2 * play:
        return (_effect("too-wide", "points are too wide"), _WRONG_SIZE)
    if max(wider, taller) < -play:
        return (_effect("too-narrow", "points are too narrow"), _WRONG_SIZE)
    if play:
        inner = is_lit[len(is_lit) // 4 : -len(is_lit) // 4, (x1 - x0) // 4 : (x0 - x1) // 4]
        return () if inner.all() else (_effect("holes", "pixels are missing inside points"),)
    if not is_lit.all():
        is_grown = max(wider, taller) > 0 and not is_lit[[0, -1]].all()
        return () if is_grown else (_effect("holes", "pixels are missing inside points"),)
    if wider != taller:
        return ()
    return (_effect("misplaced", "points are of the right size, in the wrong place"),)


def _against_model(inspection: Inspection, row: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The pixels of a point and around it, and the least and the most that they may be."""
    pictures = inspection.pictures
    x0, y0, x1, y1 = box = enclosing(np.array([inspection.lit_boxes[row], pictures.reach[row]]))
    canvas = pictures.paint(np.array([row]), box)
    return inspection.pixels[pictures.points.frame[row], y0:y1, x0:x1], canvas.low, canvas.high


def wrong_pixels_of(inspection: Inspection, row: int) -> float:
    """A pixel that is lit or unlit in error counts for more than one of a wrong colour."""
    if not inspection.lit_boxes[row].any():
        return float(inspection.pictures.shapes.width[row] ** 2)
    pixels, low, high = _against_model(inspection, row)
    wrong = ~tiles.within(pixels, low, high)
    misplaced = (pixels == inspection.blank) | (tiles.pack(high) == inspection.blank)
    return np.count_nonzero(wrong & misplaced) + np.count_nonzero(wrong & ~misplaced) / 100


def _of_color(inspection: Inspection, row: int) -> Effects:
    pixels, low, high = _against_model(inspection, row)
    shapes, is_lit = inspection.pictures.shapes, pixels != inspection.blank
    if shapes.kind[row] == Kind.SMOOTH and not shapes.blends[row]:
        low[..., :3], high[..., :3] = shapes.color_low[row, :3], shapes.color_high[row, :3]
    values = tiles.unpack(pixels)[is_lit]
    below, above = (values < low[is_lit]).any(axis=0), (values > high[is_lit]).any(axis=0)
    wrong = np.flatnonzero(below | above).tolist()
    names = ("s", "t", *_CHANNELS[2:]) if shapes.coordinates[row] else _CHANNELS
    effects = []
    source, destination = inspection.pictures.points.blend[row]
    if source == BlendFactor.SRC_ALPHA and len(wrong) > 1:
        # More alpha moves every channel towards the point's own colour.
        rises = shapes.color[row, :3] > inspection.pictures.surface.background[:3]
        rises |= destination == BlendFactor.ONE
        towards, away = np.where(rises, above[:3], below[:3]), np.where(rises, below[:3], above[:3])
        if towards.any() != away.any():
            way = "high" if towards.any() else "low"
            return _effect(f"{way}-alpha", f"alpha is too {way}"), _effect(
                "wrong-alpha", "alpha is wrong"
            )
    if len(wrong) == 1:
        channel, name = wrong[0], names[wrong[0]]
        subject = f"the sprite's {name}" if len(name) == 1 else name
        if len(values) > 1 and np.ptp(values[:, channel]) == 0 and values[0, channel] in (0, 255):
            effects.append(
                _effect(f"fixed-{name}", f"{subject} is always {values[0, channel] // 255}")
            )
        if below[channel] != above[channel]:
            way = "low" if below[channel] else "high"
            effects.append(_effect(f"{way}-{name}", f"{subject} is too {way}"))
        effects.append(_effect(f"wrong-{name}", f"{subject} is wrong"))
    if wrong and shapes.coordinates[row] and max(wrong) < 2:
        effects.append(_effect("wrong-coordinates", "sprite coordinates are wrong"))
    return tuple(effects)


def effects_of_call(verdict: Verdict, miss: Miss) -> Effects:
    expectation, observation = verdict.expectation, verdict.observation
    if miss.symptom is Symptom.ERROR:
        due = allowed_codes(expectation.errors.get(miss.command, []))
        raised = observation.errors.get(miss.command, [])
        wrong_error = _effect("symptom-error", "calls raise a wrong error")
        plainly = f"{describe_codes(raised)} is raised in error" if raised else "no error is raised"
        return (
            _of_error(due, raised),
            _effect("wrong-error" if raised else "no-error", plainly),
            wrong_error,
        )
    wrong_answer = _effect("symptom-answer", "queries give a wrong answer")
    demands, values = expectation.answers.get(miss.command), observation.answers.get(miss.command)
    if not demands or not values or not 0 < len(demands[-1].ranges) <= len(values):
        return (wrong_answer,)
    low, high = np.array(demands[-1].ranges).T
    effects = _of_answer(low, high, np.array(values[: len(low)]))
    if refused := [place for place in expectation.errors if place < miss.command]:
        given = expectation.scene.commands[max(refused)].args
        if values[0] in [each for each in given if isinstance(each, int | float)]:
            effects += (
                _effect("refused-but-kept", "a refused call changes the state all the same"),
            )
    exact = _effect("one-answer", f"{miss.where} gives {miss.actual}, not {miss.expected}")
    fixed = _effect("fixed-answer", f"the answer is {miss.actual}, whatever is due")
    return (*effects, exact, fixed, wrong_answer)


def _of_error(due: list[int], raised: list[int]) -> Cause:
    if not raised:
        return _effect("no-error", f"no error is raised where {describe_codes(due)} is due")
    instead = "none" if due in ([], [GL.NO_ERROR]) else describe_codes(due)
    return _effect(
        "wrong-error", f"{describe_codes(raised, ' then ')} is raised where {instead} is due"
    )


def _of_answer(low: np.ndarray, high: np.ndarray, values: np.ndarray) -> Effects:
    def is_right(answer: np.ndarray) -> np.ndarray:
        return np.asarray((low <= answer) & (answer <= high))

    is_wrong = ~is_right(values)
    if not is_wrong.any():  # it is another demand that fails
        return ()
    if np.isin(high[is_wrong], _LARGEST_INTEGERS).all():
        return (
            _effect(
                "overflow", "an answer too large for its type overflows, and does not saturate"
            ),
        )
    if is_right(values / FIXED_ONE).all():
        return (_effect("times-65536", "the answer is 65536 times too large"),)
    if len(values) > 1 and not is_wrong[0] and not values[1:].any():
        return (_effect("first-value", "only the first value of several is kept"),)
    if len(values) > 1 and is_right(values[::-1]).all():
        return (_effect("reversed-answer", "the values come in reverse order"),)
    return ()
