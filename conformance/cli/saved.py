"""The subcommands that work on saved results: baseline, report, compare and merge."""

import argparse
import re
import sys
from collections import Counter
from pathlib import Path

from glpoint.conformance.running.baseline import Baseline, format_baseline, load_baseline
from glpoint.reports import compare as comparing
from glpoint.reports import merge as merging
from glpoint.reports.errors import UserError
from glpoint.reports.piglit import render_piglit
from glpoint.reports.publish import REPORT_FILE, publish, publish_matrix
from glpoint.reports.results import RESULTS_FILE, load_results
from glpoint.reports.summary import caveats, exit_status
from glpoint.reports.terminal import summary_lines
from glpoint.reports.text import one_line
from glpoint.reports.writing import write_file, write_together


def baseline(options: argparse.Namespace) -> int:
    results = load_results(Path(options.results))
    out = options.out and Path(options.out)
    text = format_baseline(results, load_baseline(out) if out and out.is_file() else Baseline())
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


def _folders(arguments: list[str]) -> list[Path]:
    """The folder of a run on several drivers stands for the folders in it."""
    found = []
    for place in map(Path, arguments):
        inner = sorted(file.parent for file in place.glob(f"*/{RESULTS_FILE}"))
        found += inner if inner and not (place / RESULTS_FILE).exists() else [place]
    return found


def report(options: argparse.Namespace) -> int:
    places = _folders(options.results)
    runs = [load_results(place) for place in places]
    folders = [place if place.is_dir() else place.parent for place in places]
    if options.format == "piglit":
        if len(runs) > 1 or not options.out:
            raise UserError("--format piglit takes one results folder, and --out")
        out = Path(options.out)
        _refuse_to_replace_results(out)
        name = re.sub(r"[^\w-]+", "-", out.resolve().name, flags=re.ASCII).strip("-") or "glpoint"
        write_together(out, {RESULTS_FILE: render_piglit(runs[0], name).encode()})
        print(f"wrote {out / RESULTS_FILE}")
        return 0
    if len(runs) == 1:
        out = Path(options.out or folders[0])
        if out.resolve() != folders[0].resolve():
            _refuse_to_replace_results(out, runs[0].run.started)
        publish(runs[0], out)
    else:
        out = Path(
            options.out or (options.results[0] if len(options.results) == 1 else "glpoint-matrix")
        )
        _refuse_to_replace_results(out)
        names = [folder.resolve().name for folder in folders]
        labels = names if max(Counter(names).values()) == 1 else list(map(str, folders))
        publish_matrix(list(zip(labels, runs, folders, strict=True)), out)
    print(f"wrote {out / REPORT_FILE}")
    return 0


def _refuse_to_replace_results(folder: Path, unless_started: str = "") -> None:
    try:
        there = load_results(folder)
    except UserError:
        return
    if there.run.started != unless_started:
        raise UserError(f"{folder} holds the results of a run; choose another --out")


def compare(options: argparse.Namespace) -> int:
    old, new = load_results(Path(options.old)), load_results(Path(options.new))
    comparison = comparing.Comparison(old, new)
    if not comparison.shared:
        raise UserError(f"{options.old} and {options.new} have no judged case in common")
    print("\n".join(comparison.lines()))
    return comparison.exit_status(False)


def merge(options: argparse.Namespace) -> int:
    out, places = Path(options.out), _folders(options.results)
    if out.resolve() in [place.resolve() for place in places]:
        raise UserError(f"{out} is one of the shards; choose another --out")
    results = merging.merge([(str(place), load_results(place)) for place in places])
    publish(results, out)
    print(*(line.text for line in summary_lines(results)), f"Report: {out / REPORT_FILE}", sep="\n")
    return exit_status(results)
