"""Everything that one run of a scene got wrong."""

from dataclasses import dataclass, field, replace

import numpy as np

from glpoint.conformance.harness.observation import Device, Observation
from glpoint.conformance.judge import coverage, describe, smooth, tiles
from glpoint.conformance.judge.answers import doubtfully_refused, judge_answers, judge_errors
from glpoint.conformance.judge.inspection import Inspection
from glpoint.conformance.judge.misses import OWN_RULES, Miss, Symptom
from glpoint.reference.commands import Scene
from glpoint.reference.model import Expectation
from glpoint.reference.readings import Waiver
from glpoint.reference.shapes import Kind
from glpoint.reference.table import areas
from glpoint.reference.transform import Presence

# Putting a miss into words costs far more than finding it. The rest are counted.
MOST_DESCRIBED = 1000


@dataclass
class Verdict:
    expectation: Expectation
    observation: Observation
    inspection: Inspection | None = None  # of the pictures, if the scene has any
    misses: list[Miss] = field(default_factory=list)
    undescribed: dict[tuple[str, Symptom], int] = field(default_factory=dict)
    # For each smooth point that was measured: size, largest error and mean error
    coverage: list[tuple[float, float, float]] = field(default_factory=list)

    @property
    def failures(self) -> list[Miss]:
        return [miss for miss in self.misses if not miss.symptom.is_warning]

    @property
    def points(self) -> int:
        return int(np.count_nonzero(self.inspection.judged)) if self.inspection else 0

    @property
    def pixels(self) -> int:
        return self.observation.frames.size // 4


def run_scene(device: Device, scene: Scene, rule: str | None = None, fresh: bool = True) -> Verdict:
    expectation = Expectation(scene, device.limits[scene.api])
    device.begin(scene, fresh)
    return judge(expectation, device.finish(), rule)


def judge(expectation: Expectation, observation: Observation, rule: str | None = None) -> Verdict:
    """`rule` is the one that the scene sets out to test, if there is one."""
    if refused := doubtfully_refused(expectation, observation):
        expectation = Expectation(expectation.scene, expectation.limits, refused)
    verdict = Verdict(expectation, observation)
    answers = expectation.answers
    picture_misses = []
    if expectation.reads or expectation.counts:
        pictures = expectation.pictures(observation.surface, _waived(rule))
        answers = answers | pictures.count_answers(expectation.counts)
        inspection = verdict.inspection = Inspection(pictures, observation.frames)
        picture_misses = _picture_misses(verdict, inspection, rule)
    verdict.misses += judge_errors(expectation, observation)
    for miss in judge_answers(expectation, answers, observation):
        is_general = rule and miss.rule == "state.query"
        verdict.misses.append(replace(miss, rule=rule) if rule and is_general else miss)
    verdict.misses += picture_misses
    return verdict


def _waived(rule: str | None) -> Waiver:
    waived = Waiver.NONE
    if rule and rule != "aliased.exact-color":
        waived |= Waiver.EXACT_COLOR
    if rule and not rule.startswith("smooth."):
        waived |= Waiver.SMALL_DISCS
    return waived


def _picture_misses(verdict: Verdict, inspection: Inspection, rule: str | None) -> list[Miss]:
    misses = []
    for code in sorted(set(inspection.symptoms[inspection.symptoms > 0].tolist())):
        rows = np.flatnonzero(inspection.symptoms == code)
        misses += describe.describe_points(inspection, rows[:MOST_DESCRIBED], rule)
        if len(rows) > MOST_DESCRIBED:
            verdict.undescribed[misses[-1].rule, Symptom(code)] = len(rows) - MOST_DESCRIBED
    for symptom in dict.fromkeys(each.symptom for each in inspection.wrong_pixels):
        patches = [each for each in inspection.wrong_pixels if each.symptom is symptom]
        for patch in patches[:MOST_DESCRIBED]:
            misses.append(describe.describe_wrong_pixels(inspection, patch, rule))
        if len(patches) > MOST_DESCRIBED:
            key, more = (misses[-1].rule, symptom), len(patches) - MOST_DESCRIBED
            verdict.undescribed[key] = verdict.undescribed.get(key, 0) + more

    shapes, alone = inspection.pictures.shapes, inspection.alone
    sound = shapes.kind == Kind.SMOOTH
    if not sound.any():
        return misses
    sound &= shapes.presence == Presence.DRAWN
    sound &= coverage.shows_alpha(shapes, inspection.pictures.surface)
    sound &= (inspection.symptoms == Symptom.NONE) & (areas(inspection.windows) > 0)
    discs = alone[sound[alone]]
    if len(discs) and rule in (None, "smooth.local", "smooth.monotonic"):
        misses += _compare_discs(inspection, discs)
    # Judged in its own case, so that a crude driver gets one warning and not one in every area.
    if len(discs) and rule in (None, "smooth.coverage"):
        misses += _measure_coverage(verdict, inspection, discs[smooth.is_measurable(shapes)[discs]])
    return misses


def _disc_miss(inspection: Inspection, row: int, symptom: Symptom, *words: str) -> Miss:
    points = inspection.pictures.points
    where, (expected, actual) = describe.point_words(inspection.pictures, row), words
    x0, y0, x1, y1 = inspection.windows[row].tolist()
    command, frame = int(points.command[row]), int(points.frame[row])
    return Miss(
        symptom, OWN_RULES[symptom], command, where, expected, actual, frame, row, (x0, y0, x1, y1)
    )


def _compare_discs(inspection: Inspection, rows: np.ndarray) -> list[Miss]:
    pictures, misses = inspection.pictures, []
    for row, other, symptom in smooth.compare_discs(
        rows, pictures.points, pictures.shapes, inspection.pixels, inspection.windows
    ):
        is_move = symptom is Symptom.NOT_LOCAL
        relation = "the same coverage as" if is_move else "in every pixel at least the coverage of"
        expected = f"{relation} {describe.point_words(pictures, other)}"
        misses.append(
            _disc_miss(inspection, row, symptom, expected, "another" if is_move else "less")
        )
    return misses


def _measure_coverage(verdict: Verdict, inspection: Inspection, discs: np.ndarray) -> list[Miss]:
    pictures, misses = inspection.pictures, []
    shapes, frames = pictures.shapes.view(discs), pictures.points.frame[discs]
    cutter = tiles.Cutter(
        inspection.pixels, pictures.surface, shapes, frames, inspection.windows[discs]
    )
    largest, total, on_rim = np.zeros((3, len(discs)))
    for batch, geometry, tile in cutter.in_pieces(np.arange(len(discs))):
        worst, summed, count = smooth.coverage_errors(geometry, tile)
        largest[batch] = np.maximum(largest[batch], worst)
        total[batch] += summed
        on_rim[batch] += count
    mean = total / np.maximum(on_rim, 1)
    verdict.coverage += zip(shapes.width.tolist(), largest.tolist(), mean.tolist(), strict=True)
    poor, symptom = (
        np.flatnonzero(largest > smooth.allowed_coverage_error(shapes)),
        Symptom.POOR_COVERAGE,
    )
    for each in poor[:MOST_DESCRIBED].tolist():
        actual = f"a largest error of {largest[each]:.2f} and a mean of {mean[each]:.2f} on the rim"
        misses.append(_disc_miss(inspection, int(discs[each]), symptom, "the exact area", actual))
    if len(poor) > MOST_DESCRIBED:
        verdict.undescribed[OWN_RULES[symptom], symptom] = len(poor) - MOST_DESCRIBED
    return misses
