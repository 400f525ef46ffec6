"""The subcommands that work on saved results: baseline, report, compare and merge."""

import argparse
import re
import sys
from collections import Counter
from pathlib import Path

from glpoint.conformance.running.baseline import Baseline, format_baseline, identity, load_baseline
from glpoint.conformance.running.plan import chosen_mild_outcomes
from glpoint.reports import merge as merging
from glpoint.reports.compare import Comparison
from glpoint.reports.errors import UserError
from glpoint.reports.folder import REPORT_FILE, ResultsFolder, load_run, run_folders, run_in
from glpoint.reports.piglit import render_piglit
from glpoint.reports.publish import publish, publish_matrix
from glpoint.reports.results import RESULTS_FILE, Results
from glpoint.reports.summary import caveats, exit_status
from glpoint.reports.terminal import closing_lines
from glpoint.reports.text import counted, one_line
from glpoint.reports.writing import output_path, write_file, write_together


def baseline(options: argparse.Namespace) -> int:
    results = load_run(Path(options.results))
    out = None if options.out is None else output_path(options.out)
    earlier = _baseline_to_update(out, results, options.force) if out else Baseline()
    text = format_baseline(results, earlier)
    notes = [
        note for note in caveats(results) if note.startswith(("INCOMPLETE", "Filtered", "This is"))
    ]
    flaky = [case.name for case in results.cases if case.status.endswith("Flake")]
    notes += [f"{name} is flaky, and belongs in a flakes file" for name in flaky]
    for note in notes:
        print(f"note: {one_line(note)}", file=sys.stderr)
    if out:
        write_file(out, text)
        print(f"wrote {out}; check each entry against the specification, and its reason")
    else:
        print(text, end="")
    return 0


def _baseline_to_update(path: Path, results: Results, force: bool) -> Baseline:
    if not path.is_file() or not path.stat().st_size:
        return Baseline()
    advice = "choose another --out, or replace it with --force"
    try:
        earlier = load_baseline(path)
    except UserError as error:
        if force:
            return Baseline()
        raise UserError(f"{error}; mend it, {advice}") from None
    renderer = identity(results.driver)["renderer"]
    made_for = earlier.made_for.get("renderer", renderer)
    if made_for.lower() != renderer.lower() and not force:
        raise UserError(f"{path} is the baseline of {made_for}, not of {renderer}; {advice}")
    return earlier


def _folders(arguments: list[str]) -> list[Path]:
    return [folder for place in arguments for folder in run_folders(Path(place))]


def report(options: argparse.Namespace) -> int:
    places = _folders(options.results)
    runs = [load_run(place) for place in places]
    folders = [place if place.is_dir() else place.parent for place in places]
    is_piglit = options.format == "piglit"
    if is_piglit and (len(runs) > 1 or options.out is None):
        raise UserError("--format piglit takes one results folder, and --out")
    if options.out is not None:
        out = output_path(options.out)
    elif len(runs) == 1:
        out = folders[0]
    else:
        out = Path(options.results[0] if len(options.results) == 1 else "glpoint-matrix")

    with ResultsFolder(out, options.force) as folder:
        if is_piglit:
            folder.refuse_other_run()
            folder.refuse_foreign_files([RESULTS_FILE])
            name = re.sub(r"[^\w-]+", "-", out.resolve().name, flags=re.ASCII).strip("-")
            write_together(out, {RESULTS_FILE: render_piglit(runs[0], name or "glpoint").encode()})
        elif len(runs) == 1:
            if run_in(out) != runs[0].run:
                folder.refuse_other_run()
            folder.refuse_foreign_files()
            publish(runs[0], out)
        else:
            folder.refuse_other_run()
            folder.refuse_foreign_files([REPORT_FILE])
            names = [each.resolve().name for each in folders]
            names = names if max(Counter(names).values()) == 1 else list(map(str, folders))
            publish_matrix(list(zip(names, runs, folders, strict=True)), out)
    print(f"wrote {out / (RESULTS_FILE if is_piglit else REPORT_FILE)}")
    return 0


def compare(options: argparse.Namespace) -> int:
    fail_on_warnings = "Warn" in chosen_mild_outcomes(options.fail_on)
    old, new = _runs_by_name(options.old), _runs_by_name(options.new)
    is_matrix = len(old) > 1 or len(new) > 1
    if not is_matrix:  # two builds may well have different names
        new = dict(zip(old, new.values(), strict=True))
    comparisons = {name: Comparison(old[name], new[name]) for name in old if name in new}
    if not comparisons:
        raise UserError(
            f"{options.old} and {options.new} have no driver in common: "
            f"one has {', '.join(old)}, and the other {', '.join(new)}"
        )
    statuses = []
    for name, comparison in comparisons.items():
        if is_matrix:
            print(one_line(f"=== {name}"))
        print(*comparison.lines(), sep="\n")
        statuses.append(comparison.exit_status(fail_on_warnings))
    for name in sorted(new.keys() - old.keys()):
        print(one_line(f"=== {name}: only in {options.new}, so not compared"))
    for name in sorted(old.keys() - new.keys()):
        print(one_line(f"=== {name}: Not clean: lost coverage, since {options.new} lacks it"))
        statuses.append(1)
    if is_matrix:
        unclean = sum(status != 0 for status in statuses)
        print(f"\n{unclean} of {counted(len(statuses), 'driver')} not clean")
    if not any(comparison.shared for comparison in comparisons.values()):
        raise UserError(f"{options.old} and {options.new} have no judged case in common")
    return 1 if 1 in statuses else max(statuses)


def _runs_by_name(argument: str) -> dict[str, Results]:
    """The name of its subfolder; for a run that has none, that of its driver."""
    place = Path(argument)
    runs = {folder: load_run(folder) for folder in run_folders(place)}
    return {run.driver.name if each == place else each.name: run for each, run in runs.items()}


def merge(options: argparse.Namespace) -> int:
    out, places = output_path(options.out), _folders(options.results)
    if out.resolve() in [(each if each.is_dir() else each.parent).resolve() for each in places]:
        raise UserError(f"{out} is one of the shards; choose another --out")
    folder = ResultsFolder(out, options.force)
    try:
        results = merging.merge([(str(place), load_run(place)) for place in places])
        folder.begin()
        publish(results, out)
    except UserError as error:
        folder.abandon(f"the shards could not be merged: {error}")
        raise
    finally:
        folder.release()
    print(*(line.text for line in closing_lines({"": results}, out)), sep="\n")
    return exit_status(results)
