"""A short summary in Markdown, for a CI job's page."""

import re

from glpoint.reports.results import Results
from glpoint.reports.summary import caveats, expectation_line, headline
from glpoint.reports.text import counted, one_line

_MOST_ROWS = 25
_LONGEST_TEXT = 400


def escaped(untrusted: str, longest: int = _LONGEST_TEXT) -> str:
    """Escapes all that could start markup, HTML, a link or a mention."""
    text = one_line(untrusted[:longest])
    text = re.sub(r"[\\`*_{}\[\]|~#!$]", r"\\\g<0>", text)
    return re.sub(r"[&<>@]|:(?=/)|(?<=www)\.", lambda found: f"&#{ord(found[0])};", text)


def _table(heads: tuple[str, ...], rows: list[tuple[str, ...]]) -> list[str]:
    if not rows:
        return []
    lines = ["", f"| {' | '.join(heads)} |", "|---" * len(heads) + "|"]
    lines += [f"| {' | '.join(map(escaped, row))} |" for row in rows[:_MOST_ROWS]]
    if len(rows) > _MOST_ROWS:
        lines += ["", f"And {len(rows) - _MOST_ROWS} more, in report.html."]
    return lines


def render_markdown(results: Results) -> str:
    driver, totals = results.driver, results.totals
    statuses = ", ".join(f"{count} {status}" for status, count in totals.statuses.items())
    label = f" ({escaped(results.run.label)})" if results.run.label else ""
    lines = [f"## glpoint: {escaped(driver.renderer)}{label}", ""]
    lines += [f"**{headline(results)}** {escaped(expectation_line(results))}", ""]
    lines += [
        f"Version {escaped(driver.version)}, level {results.run.level}: "
        f"{counted(totals.points, 'point')} in {counted(totals.cases, 'case')} "
        f"({escaped(statuses)})."
    ]
    lines += [line for caveat in caveats(results) for line in ("", f"> Note: {escaped(caveat)}")]
    lines += _table(
        ("API", "Verdict"), [(api, each.text) for api, each in results.verdicts.items()]
    )
    lines += _table(
        ("Finding", "Kind", "Cases", "Misses"),
        [
            (each.title, each.kind, str(len(each.cases)), str(each.misses))
            for each in results.findings
        ],
    )
    lines += _table(
        ("Unexpected", "Status"),
        [(case.name, case.status) for case in results.cases if case.is_unexpected],
    )
    return "\n".join(lines) + "\n"
