"""`glpoint replay`: judges a scene, or a folder of them, on a driver."""

import argparse
import re
from collections import Counter
from pathlib import Path

from glpoint.conformance.cli.scenes import open_session, read_scene
from glpoint.conformance.cli.waiting import still
from glpoint.conformance.harness.probing import OpenDriver
from glpoint.conformance.running.driver_run import describe
from glpoint.conformance.running.options import RUN_OPTIONS
from glpoint.conformance.running.runner import CaseRun, expectations_of, new_result
from glpoint.conformance.suite.case import Case
from glpoint.reference.commands import Scene
from glpoint.reference.model import Expectation
from glpoint.reference.undefined import undefined_sentences
from glpoint.reports.errors import UserError
from glpoint.reports.folder import REPORT_FILE, ResultsFolder, run_in
from glpoint.reports.publish import publish
from glpoint.reports.results import CaseResult, Results, Run, timestamp
from glpoint.reports.summary import exit_status, summarize
from glpoint.reports.terminal import finding_lines
from glpoint.reports.text import bug_report, counted, one_line
from glpoint.reports.writing import output_path

_MOST_UNDEFINED_LISTED = 10


def replay(options: argparse.Namespace) -> int:
    if options.out is None:
        return exit_status(_replay(options))
    with ResultsFolder(output_path(options.out), options.force) as folder:
        if not ((earlier := run_in(folder.path)) and earlier.scene):
            folder.refuse_other_run()
        folder.begin()
        try:
            results = _replay(options)
        except UserError as error:
            folder.abandon(f"the replay could not start: {error}")
            raise
        publish(results, folder.path)
    print(f"Report: {folder.path / REPORT_FILE}")
    return exit_status(results)


def _replay(options: argparse.Namespace) -> Results:
    place, started = Path(options.scene), timestamp()
    is_folder = bool(options.scene) and place.is_dir()
    scenes = {path: read_scene(path) for path in (_scenes_in(place) if is_folder else [place])}
    cases: dict[str, CaseResult] = {}
    with open_session(options) as session:
        driver = describe(session)
        if not any(scene.api in session.limits for scene in scenes.values()):
            session.require(next(iter(scenes.values())).api)
        for path, scene in scenes.items():
            name = _case_name(scene, path.stem if is_folder else "replay", cases)
            with still(f"judging {path}"):
                result = cases[name] = _judge(session, name, scene)
            result.rerun = ["replay", "--driver", driver.argument, str(path)]
            if options.timeout != RUN_OPTIONS["timeout"]["default"]:
                result.rerun += ["--timeout", options.timeout]
            if result.status != "Pass":
                print(bug_report(result, driver))
            elif result.message:
                print(one_line(result.message))
            if is_folder:
                print(_outcome_line(str(path), result), flush=True)
    details = Run(
        level="quick",
        started=started,
        seconds=round(sum(case.seconds for case in cases.values()), 4),
        baseline="",
        available=dict(Counter(case.api for case in cases.values())),
        planned=len(cases),
        complete=True,
        scene=options.scene,
    )
    results = summarize(driver, details, cases.values())
    for line in finding_lines(results):
        print(one_line(line.text))
    if is_folder:
        statuses = ", ".join(f"{n} {status}" for status, n in results.totals.statuses.items())
        print(f"{counted(len(cases), 'scene')}: {statuses}")
    else:
        print(_outcome_line(scene.name or options.scene, result))
    return results


def _scenes_in(folder: Path) -> list[Path]:
    paths = sorted(path for path in folder.glob("*") if path.suffix.lower() == ".toml")
    if not paths:
        raise UserError(f"{folder} holds no scene: no file in it ends in .toml")
    return paths


def _case_name(scene: Scene, stem: str, taken: dict[str, CaseResult]) -> str:
    plain = re.sub(r"[^a-z0-9.]+", "-", stem.lower()).strip("-") or "scene"
    name, number = f"{scene.api}.scene.{plain}", 1
    while name in taken:
        number += 1
        name = f"{scene.api}.scene.{plain}-{number}"
    return name


def _judge(session: OpenDriver, name: str, scene: Scene) -> CaseResult:
    case = Case(name, "", "quick", lambda _: [scene], fresh=True, as_is=True)
    if scene.api in session.limits:
        expectations = list(expectations_of(case, session.limits[scene.api]))
        run = CaseRun(session, case, sample=True, expectations=expectations)
        run.add_examples(session)
        result = run.result
        if isinstance(expectations[0], Expectation) and result.outcome != "Skip":
            result.message = _with_undefined(result.message, expectations[0])
    else:
        reason = f"the driver has no {scene.api}: {session.missing[scene.api]}"
        result = new_result(case, "Skip", reason)
    result.rule = result.groups[0].rule if result.groups else "errors.none"
    return result


def _with_undefined(message: str, expectation: Expectation) -> str:
    """A Pass says little where anything would have passed."""
    sentences = undefined_sentences(expectation)
    if len(sentences) > _MOST_UNDEFINED_LISTED:
        more = f"and {len(sentences) - _MOST_UNDEFINED_LISTED:,} more, which expect lists"
        sentences = [*sentences[:_MOST_UNDEFINED_LISTED], more]
    return "; ".join(filter(None, [message, *sentences]))


def _outcome_line(title: str, result: CaseResult) -> str:
    judged = f"{counted(result.points, 'point')} and {counted(result.pixels, 'pixel')} judged"
    return one_line(f"{title}: {result.status} ({judged})")
