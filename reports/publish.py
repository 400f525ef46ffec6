"""A results folder: every file in it, written from the results alone."""

import os
from pathlib import Path
from urllib.parse import quote

import msgspec

from glpoint.reports.folder import JUNIT_FILE, REPORT_FILE
from glpoint.reports.html import render_matrix, render_report
from glpoint.reports.junit import render_junit
from glpoint.reports.markdown import render_markdown
from glpoint.reports.results import RESULTS_FILE, Results
from glpoint.reports.writing import cannot_write, write_together


def render_csv(results: Results) -> str:
    return "".join(f"{case.name},{case.status},{case.seconds:.4f}\n" for case in results.cases)


def publish(results: Results, folder: Path) -> None:
    summary = render_markdown(results)
    texts = {
        "results.csv": render_csv(results),
        JUNIT_FILE: render_junit(results),
        "summary.md": summary,
        REPORT_FILE: render_report(results),
    }
    contents = {name: text.encode() for name, text in texts.items()}
    write_together(folder, contents | {RESULTS_FILE: msgspec.json.encode(results) + b"\n"})
    if step_summary := os.environ.get("GITHUB_STEP_SUMMARY"):
        try:
            with Path(step_summary).open("a", encoding="utf-8") as file:
                file.write(summary + "\n")
        except OSError as error:
            raise cannot_write(Path(step_summary), error) from None


def publish_matrix(runs: list[tuple[str, Results, Path]], folder: Path) -> None:
    """Each run is a name, its results and its own folder."""
    columns = [
        (_title(name, results), results, _link(place, folder)) for name, results, place in runs
    ]
    write_together(folder, {REPORT_FILE: render_matrix(columns).encode()})


def _title(name: str, results: Results) -> str:
    return f"{name} ({results.run.label})" if results.run.label not in ("", name) else name


def _link(run_folder: Path, folder: Path) -> str:
    report = run_folder / REPORT_FILE
    try:
        return quote(Path(os.path.relpath(report, folder)).as_posix()) if report.is_file() else ""
    except ValueError:  # on another drive
        return ""
