"""glpoint's Python API. Every release keeps these names; docs/scenes.md describes them."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from glpoint.conformance.defaults import DEFAULT_TIMEOUT
from glpoint.conformance.harness.choice import open_driver
from glpoint.conformance.harness.observation import Observation
from glpoint.conformance.harness.process import WorkerLost
from glpoint.conformance.judge import verdict as verdicts
from glpoint.conformance.judge.answers import allowed_codes
from glpoint.conformance.scene_file import format_scene, load_scene, parse_scene
from glpoint.reference.commands import Scene, SceneError
from glpoint.reference.enums import enum_name
from glpoint.reference.limits import Limits, Unsupported, typical_limits
from glpoint.reference.model import Expectation
from glpoint.reference.shapes import Surface
from glpoint.reference.undefined import undefined_sentences
from glpoint.reports.errors import UserError
from glpoint.reports.results import Outcome
from glpoint.reports.text import counted, rule_words

__all__ = [
    "Expected",
    "Replayed",
    "Scene",
    "UserError",
    "expect",
    "format_scene",
    "judge",
    "load_scene",
    "parse_scene",
    "replay",
]

SceneOrFile = Scene | str | os.PathLike[str]


@dataclass(frozen=True)
class Expected:
    """Keys are places in `scene.commands`. Pictures are (height, width, 4), indexed [y, x]."""

    errors: dict[int, list[str]]
    values: dict[int, list[tuple[float, float]]]
    pictures: list[np.ndarray]
    lows: list[np.ndarray]
    highs: list[np.ndarray]
    undefined: list[str] = field(default_factory=list)  # where anything passes, and why


@dataclass(frozen=True)
class Replayed:
    status: Outcome
    messages: list[str]
    pictures: list[np.ndarray]
    undefined: list[str] = field(default_factory=list)


def _expectation(scene: Scene, limits: Limits) -> Expectation:
    try:
        return Expectation(scene, limits)
    except SceneError as error:
        place = "" if error.index is None else f"command {error.index + 1}: "
        raise UserError(f"{place}{error}") from None


def _as_scene(scene: SceneOrFile) -> Scene:
    if isinstance(scene, str | os.PathLike):
        return load_scene(os.fspath(scene))
    return scene


def expect(scene: SceneOrFile) -> Expected:
    """What a recent, ordinary driver may do: sizes 1 to 255 in eighths, 8 subpixel bits."""
    scene = _as_scene(scene)
    try:
        expectation = _expectation(scene, typical_limits(scene.api))
    except Unsupported as error:
        raise UserError(str(error)) from None
    pictures = expectation.pictures(Surface(scene.samples))
    canvas = pictures.canvas(len(expectation.reads))
    answers = expectation.answers | pictures.count_answers(expectation.counts)
    return Expected(
        errors={
            index: [enum_name(code) for code in allowed_codes(errors)]
            for index, errors in expectation.errors.items()
        },
        values={index: list(demands[-1].ranges) for index, demands in sorted(answers.items())},
        pictures=list(canvas.ideal),
        lows=list(canvas.low),
        highs=list(canvas.high),
        undefined=undefined_sentences(expectation, pictures),
    )


def replay(
    scene: SceneOrFile, driver: str | os.PathLike[str] = "auto", timeout: float = DEFAULT_TIMEOUT
) -> Replayed:
    scene = _as_scene(scene)
    with open_driver(os.fspath(driver), timeout) as session:
        try:
            expectation = _expectation(scene, session.require(scene.api))
            session.begin(scene, fresh=True)
            verdict = verdicts.judge(expectation, session.finish())
        except Unsupported as reason:
            return Replayed("Skip", [str(reason)], [])
        except WorkerLost as lost:
            return Replayed("Timeout" if lost.timed_out else "Crash", [str(lost), lost.log], [])
    return _replayed(verdict)


def judge(
    scene: SceneOrFile,
    pictures: Sequence[ArrayLike],
    *,
    sizes: tuple[float, float] = (1, 255),
    subpixel_bits: int = 8,
) -> Replayed:
    """Judges what any renderer drew: a picture for each read(). It judges no error or query.

    Each picture starts cleared to (0, 0, 255, 0). `sizes` is the renderer's range, for all points.
    """
    scene = _as_scene(scene)
    if not 0 < sizes[0] <= sizes[1]:
        raise UserError(f"sizes is the least and the largest point size, not {sizes}")
    typical = typical_limits(scene.api)
    limits = replace(
        typical,
        aliased_range=sizes if typical.aliased_range else None,
        smooth_range=sizes if typical.smooth_range else None,
        subpixel_bits=subpixel_bits,
    )
    try:
        expectation = _expectation(scene, limits)
    except Unsupported as error:
        raise UserError(str(error)) from None
    frames = _frames(scene, len(expectation.reads), pictures)
    verdict = verdicts.judge(expectation, Observation({}, {}, frames, Surface(scene.samples)))
    verdict.misses = [miss for miss in verdict.misses if miss.frame >= 0]
    return _replayed(verdict)


def _frames(scene: Scene, reads: int, pictures: Sequence[ArrayLike]) -> np.ndarray:
    if not reads:
        raise UserError("the scene has no read(), so there is no picture to judge")
    if len(pictures) != reads:
        raise UserError(
            f"the scene needs a list of {counted(reads, 'picture')}, one for each read(), "
            f"and this has {len(pictures)}"
        )
    arrays, shape = [np.asarray(each) for each in pictures], (scene.height, scene.width, 4)
    for number, array in enumerate(arrays, 1):
        if array.shape != shape or array.dtype != np.uint8:
            raise UserError(
                f"picture {number} is {array.dtype} of shape {array.shape}, "
                f"and must be uint8 of shape {shape}"
            )
    return np.ascontiguousarray(np.stack(arrays))


def _replayed(verdict: verdicts.Verdict) -> Replayed:
    api = verdict.expectation.scene.api
    return Replayed(
        "Fail" if verdict.failures else "Warn" if verdict.misses else "Pass",
        [f"{miss}; rule {rule_words(miss.rule, api)}" for miss in verdict.misses],
        list(verdict.observation.frames),
        undefined_sentences(verdict.expectation),
    )
