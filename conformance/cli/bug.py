"""`glpoint bug`."""

import argparse
from pathlib import Path
from urllib.parse import quote

from glpoint.reports import crops
from glpoint.reports.bug import render_bug, shown_example
from glpoint.reports.errors import UserError
from glpoint.reports.folder import load_run
from glpoint.reports.results import Finding
from glpoint.reports.text import one_line
from glpoint.reports.writing import output_path, write_new


def bug(options: argparse.Namespace) -> int:
    results = load_run(Path(options.results))
    finding = _choose(results.findings, options.finding, options.results)
    if options.out is None:
        print(render_bug(results, finding), end="")
        return 0
    out = output_path(options.out)
    _, example = shown_example(finding, {case.name: case for case in results.cases})
    picture = crops.side_by_side(example.crop) if example and example.crop else None
    beside = out.parent / f"{out.name.removesuffix('.md')}.png"
    if picture and (out.is_file() or not out.exists()):  # and not such as /dev/stdout
        files = {out: render_bug(results, finding, quote(beside.name)).encode(), beside: picture}
    else:
        files = {out: render_bug(results, finding).encode()}
    write_new(files, options.force)
    print(f"wrote {' and '.join(map(str, files))}")
    return 0


def _choose(findings: list[Finding], wanted: str, folder: str) -> Finding:
    """By its number, its cause, one of its cases, or words of its title."""
    numbered = [(str(number), each) for number, each in enumerate(findings, 1) if each.cases]
    if not numbered:
        raise UserError(f"the run in {folder} has no findings")
    name = wanted.strip().lower()
    matches = [
        (number, each) for number, each in numbered if name in (number, each.cause, *each.cases)
    ]
    if not matches and name and not name.isdigit():
        matches = [(number, each) for number, each in numbered if name in each.title.lower()]
    if len(matches) == 1:
        return matches[0][1]
    problem = "several findings match" if matches else "no finding matches"
    choices = [f"  {number}. {one_line(each.title)}" for number, each in matches or numbered]
    raise UserError("\n".join([f"{problem} {wanted!r}; give the number of one:", *choices]))
