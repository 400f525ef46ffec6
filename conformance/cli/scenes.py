"""The subcommands that work on one scene or case: scene, replay, expect and repro."""

import argparse
from dataclasses import replace
from pathlib import Path

from glpoint.conformance import api
from glpoint.conformance.explain.reproducer import write_crash_reproducer, write_reproducer
from glpoint.conformance.explain.shrink import fails_alike, isolate, shrink, smallest_miss
from glpoint.conformance.harness.choice import open_driver
from glpoint.conformance.harness.probing import OpenDriver
from glpoint.conformance.harness.process import WorkerLost
from glpoint.conformance.judge.answers import describe_answer
from glpoint.conformance.judge.verdict import run_scene
from glpoint.conformance.running.driver_run import describe
from glpoint.conformance.running.plan import no_such_case, seconds
from glpoint.conformance.running.runner import CaseRun
from glpoint.conformance.scene_file import format_scene, load_scene
from glpoint.conformance.suite.case import Case
from glpoint.conformance.suite.catalogue import all_cases
from glpoint.reference.commands import Scene
from glpoint.reference.limits import Unsupported
from glpoint.reference.notation import format_command
from glpoint.reference.queries import Answer
from glpoint.reports import png
from glpoint.reports.errors import UserError
from glpoint.reports.publish import REPORT_FILE, publish
from glpoint.reports.results import Run, timestamp
from glpoint.reports.summary import exit_status, summarize
from glpoint.reports.terminal import driver_lines, finding_lines
from glpoint.reports.text import bug_report, counted, one_line
from glpoint.reports.writing import write_file


def open_session(options: argparse.Namespace) -> OpenDriver:
    session = open_driver(options.driver, seconds(options.timeout, "--timeout"))
    print(*driver_lines(describe(session)), sep="\n", flush=True)
    return session


def _case(name: str) -> Case:
    if name.lower() not in all_cases():
        raise no_such_case(name)
    return all_cases()[name.lower()]


def _scenes_of(case: Case, session: OpenDriver) -> list[Scene]:
    try:
        return [replace(each, name=case.name) for each in case.scenes(session.require(case.api))]
    except Unsupported as reason:
        raise UserError(f"{case.name} cannot run here: {reason}") from None


def _numbered(path: Path, count: int) -> list[Path]:
    if count == 1:
        return [path]
    return [path.parent / f"{path.stem}-{number + 1}{path.suffix}" for number in range(count)]


def scene(options: argparse.Namespace) -> int:
    case = _case(options.case)
    with open_session(options) as session:
        scenes = _scenes_of(case, session)
    paths = _numbered(Path(options.out or f"{case.name}.toml"), len(scenes))
    for path, each in zip(paths, scenes, strict=True):
        write_file(path, format_scene(each))
        print(f"wrote {path}")
    return 0


def replay(options: argparse.Namespace) -> int:
    loaded, started = load_scene(options.scene), timestamp()
    case = Case(
        f"{loaded.api}.scene.replay", "", "quick", lambda _: [loaded], fresh=True, as_is=True
    )
    with open_session(options) as session:
        session.require(loaded.api)
        run = CaseRun(session, case, sample=True)
        run.add_examples(session)
        driver, result = describe(session), run.result
    result.rule = result.groups[0].rule if result.groups else "errors.none"
    details = Run(
        level="quick",
        started=started,
        seconds=result.seconds,
        baseline="",
        available={result.api: 1},
        planned=1,
        complete=True,
        scene=options.scene,
    )
    results = summarize(driver, details, [result])
    if result.status != "Pass":
        print(bug_report(result, driver, options.scene))
    for line in finding_lines(results):
        print(one_line(line.text))
    judged = f"{counted(result.points, 'point')} and {counted(result.pixels, 'pixel')} judged"
    print(one_line(f"{loaded.name or options.scene}: {result.status} ({judged})"))
    if options.out:
        publish(results, Path(options.out))
        print(f"Report: {Path(options.out) / REPORT_FILE}")
    return exit_status(results)


def expect(options: argparse.Namespace) -> int:
    loaded = load_scene(options.scene)
    expected = api.expect(loaded)
    print("For a driver with sizes from 1 to 255 in steps of 1/8, and 8 subpixel bits:")
    for index in sorted(expected.errors.keys() | expected.values.keys()):
        if index in expected.errors:
            outcome = " or ".join(expected.errors[index])
        else:
            outcome = describe_answer(Answer("", tuple(expected.values[index])))
        print(f"command {index + 1}, {format_command(loaded.commands[index], 4)}: {outcome}")
    print("No other command raises an error." if expected.errors else "No command raises an error.")
    out = Path(options.out or Path(options.scene).stem + ".png")
    for path, picture in zip(
        _numbered(out, len(expected.pictures)), expected.pictures, strict=True
    ):
        write_file(path, png.encode(picture))
        print(f"wrote {path}")
    return 0


def repro(options: argparse.Namespace) -> int:
    subject = options.subject
    is_scene = subject.lower().endswith(".toml") or Path(subject[:255]).is_file()
    loaded, case = (load_scene(subject), None) if is_scene else (None, _case(subject))
    rule = case.rule if case else None
    with open_session(options) as session:
        scenes = _scenes_of(case, session) if case else [loaded] if loaded else []
        session.require(scenes[0].api)
        source = _reproducer(session, scenes, rule)
    if source is None:
        raise UserError(f"{subject} does not fail on this driver, so there is nothing to reproduce")
    write_file(Path(options.out), source)
    print(f"wrote {options.out}; its first lines say how to build and run it")
    return 0


def _reproducer(session: OpenDriver, scenes: list[Scene], rule: str | None) -> str | None:
    for each in scenes:
        try:
            verdict = run_scene(session, each, rule)
        except Unsupported:
            continue
        except WorkerLost as lost:
            return _crash_reproducer(session, each, lost)
        if failures := verdict.failures:
            alike = [miss for miss in failures if miss.symptom is failures[0].symptom]
            verdict, miss = isolate(session, verdict, smallest_miss(verdict, alike), rule)
            smallest = shrink(
                verdict.expectation.scene,
                lambda candidate, like=miss: bool(fails_alike(session, candidate, like, rule)),  # type: ignore[misc]
            )
            verdict, miss = fails_alike(session, smallest, miss, rule) or (verdict, miss)
            print(one_line(str(miss)))
            return write_reproducer(verdict, miss, session.driver)
    return None


def _crash_reproducer(session: OpenDriver, crashing: Scene, lost: WorkerLost) -> str:
    print(one_line(str(lost)))
    return write_crash_reproducer(crashing, session.limits[crashing.api], str(lost), session.driver)
