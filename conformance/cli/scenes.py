"""`glpoint scene` and `glpoint repro`, and what the commands on scenes share."""

import argparse
from dataclasses import replace
from pathlib import Path

from glpoint.conformance.cli.waiting import still
from glpoint.conformance.explain.reproducer import write_crash_reproducer, write_reproducer
from glpoint.conformance.explain.shrink import fails_alike, isolate, plainest_miss, shrink
from glpoint.conformance.harness.choice import open_driver
from glpoint.conformance.harness.probing import OpenDriver
from glpoint.conformance.harness.process import WorkerLost
from glpoint.conformance.judge.verdict import run_scene
from glpoint.conformance.running.driver_run import describe
from glpoint.conformance.running.options import seconds
from glpoint.conformance.running.selection import no_such_case
from glpoint.conformance.scene_file import format_scene, load_scene
from glpoint.conformance.suite.case import Case
from glpoint.conformance.suite.catalogue import all_cases
from glpoint.reference.commands import Scene
from glpoint.reference.limits import Unsupported
from glpoint.reports.errors import UserError
from glpoint.reports.terminal import driver_line, loaded_line
from glpoint.reports.text import one_line
from glpoint.reports.writing import output_path, write_new


def open_session(options: argparse.Namespace) -> OpenDriver:
    session = open_driver(options.driver, seconds(options.timeout, "--timeout"))
    print(driver_line(describe(session)), flush=True)
    for line in filter(None, [loaded_line(session.files), session.notice, session.stand_in]):
        print(one_line(line), flush=True)
    return session


def read_scene(path: Path) -> Scene:
    with still(f"checking {path}"):
        return load_scene(path)


def refuse_to_replace_input(source: Path, outputs: list[Path]) -> None:
    """Not even --force allows this."""
    if any(path.is_file() and path.samefile(source) for path in outputs):
        raise UserError(f"{source} is the scene itself; choose another --out")


def _case(name: str) -> Case:
    if name.lower() not in all_cases():
        raise no_such_case(name)
    return all_cases()[name.lower()]


def _scenes_of(case: Case, session: OpenDriver) -> list[Scene]:
    try:
        return [replace(each, name=case.name) for each in case.scenes(session.require(case.api))]
    except Unsupported as reason:
        raise UserError(f"{case.name} cannot run here: {reason}") from None


def numbered(path: Path, count: int) -> list[Path]:
    if count == 1:
        return [path]
    return [path.parent / f"{path.stem}-{number + 1}{path.suffix}" for number in range(count)]


def scene(options: argparse.Namespace) -> int:
    case = _case(options.case)
    with open_session(options) as session:
        scenes = _scenes_of(case, session)
    out = Path(f"{case.name}.toml") if options.out is None else output_path(options.out)
    texts = [format_scene(each).encode() for each in scenes]
    files = dict(zip(numbered(out, len(scenes)), texts, strict=True))
    write_new(files, options.force)
    for path in files:
        print(f"wrote {path}")
    return 0


def repro(options: argparse.Namespace) -> int:
    subject, out = options.subject, output_path(options.out)
    is_scene = subject.lower().endswith(".toml") or Path(subject[:255]).is_file()
    loaded, case = (read_scene(Path(subject)), None) if is_scene else (None, _case(subject))
    if loaded:
        refuse_to_replace_input(Path(subject), [out])
    rule = case.rule if case else None
    with open_session(options) as session, still(f"cutting {subject} down"):
        scenes = _scenes_of(case, session) if case else [loaded] if loaded else []
        session.require(scenes[0].api)
        source = _reproducer(session, scenes, rule, out.name)
    if source is None:
        raise UserError(f"{subject} does not fail on this driver, so there is nothing to reproduce")
    write_new({out: source.encode()}, options.force)
    print(f"wrote {options.out}; its first lines say how to build and run it")
    return 0


def _reproducer(
    session: OpenDriver, scenes: list[Scene], rule: str | None, name: str
) -> str | None:
    for each in scenes:
        try:
            verdict = run_scene(session, each, rule)
        except Unsupported:
            continue
        except WorkerLost as lost:
            print(one_line(str(lost)))
            limits = session.limits[each.api]
            return write_crash_reproducer(each, limits, str(lost), session.driver, name=name)
        if failures := verdict.failures:
            alike = [miss for miss in failures if miss.symptom is failures[0].symptom]
            verdict, miss = isolate(session, verdict, plainest_miss(verdict, alike), rule)
            smallest = shrink(
                verdict.expectation.scene,
                lambda candidate, like=miss: bool(fails_alike(session, candidate, like, rule)),  # type: ignore[misc]
            )
            verdict, miss = fails_alike(session, smallest, miss, rule) or (verdict, miss)
            print(one_line(str(miss)))
            return write_reproducer(verdict, miss, session.driver, name=name)
    return None
