"""glpoint's Python API. Every release keeps these names; docs/scenes.md describes them."""

from dataclasses import dataclass

import numpy as np

from glpoint.conformance.defaults import DEFAULT_TIMEOUT
from glpoint.conformance.harness.choice import open_driver
from glpoint.conformance.harness.process import WorkerLost
from glpoint.conformance.judge.answers import allowed_codes
from glpoint.conformance.judge.verdict import run_scene
from glpoint.conformance.scene_file import format_scene, load_scene, parse_scene
from glpoint.reference.commands import Scene, SceneError
from glpoint.reference.enums import enum_name
from glpoint.reference.limits import Limits, Unsupported, typical_limits
from glpoint.reference.model import Expectation
from glpoint.reference.shapes import Surface
from glpoint.reports.errors import UserError
from glpoint.reports.text import rule_words

__all__ = [
    "Expected",
    "Replayed",
    "Scene",
    "UserError",
    "expect",
    "format_scene",
    "load_scene",
    "parse_scene",
    "replay",
]


@dataclass(frozen=True)
class Expected:
    """Keys are places in `scene.commands`. Pictures are (height, width, 4), indexed [y, x]."""

    errors: dict[int, list[str]]
    values: dict[int, list[tuple[float, float]]]
    pictures: list[np.ndarray]
    lows: list[np.ndarray]
    highs: list[np.ndarray]


@dataclass(frozen=True)
class Replayed:
    status: str  # Pass, Warn, Fail, Skip, Crash or Timeout
    messages: list[str]
    pictures: list[np.ndarray]


def _expectation(scene: Scene, limits: Limits) -> Expectation:
    try:
        return Expectation(scene, limits)
    except SceneError as error:
        place = "" if error.index is None else f"command {error.index + 1}: "
        raise UserError(f"{place}{error}") from None


def expect(scene: Scene) -> Expected:
    """What a recent, ordinary driver may do: sizes 1 to 255 in eighths, 8 subpixel bits."""
    try:
        expectation = _expectation(scene, typical_limits(scene.api))
    except Unsupported as error:
        raise UserError(str(error)) from None
    pictures = expectation.pictures(Surface(scene.samples))
    canvases = [pictures.picture(frame) for frame in range(len(expectation.reads))]
    answers = expectation.answers | pictures.count_answers(expectation.counts)
    return Expected(
        errors={
            index: [enum_name(code) for code in allowed_codes(errors)]
            for index, errors in expectation.errors.items()
        },
        values={index: list(demands[-1].ranges) for index, demands in sorted(answers.items())},
        pictures=[canvas.ideal for canvas in canvases],
        lows=[canvas.low for canvas in canvases],
        highs=[canvas.high for canvas in canvases],
    )


def replay(scene: Scene, driver: str = "auto", timeout: float = DEFAULT_TIMEOUT) -> Replayed:
    with open_driver(driver, timeout) as session:
        try:
            _expectation(scene, session.require(scene.api))
            verdict = run_scene(session, scene)
        except Unsupported as reason:
            return Replayed("Skip", [str(reason)], [])
        except WorkerLost as lost:
            return Replayed("Timeout" if lost.timed_out else "Crash", [str(lost), lost.log], [])
    return Replayed(
        "Fail" if verdict.failures else "Warn" if verdict.misses else "Pass",
        [f"{miss}; rule {rule_words(miss.rule, scene.api)}" for miss in verdict.misses],
        list(verdict.observation.frames),
    )
