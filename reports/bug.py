"""One finding as a bug report in Markdown, ready for a driver's tracker."""

import re

from glpoint.reports import crops
from glpoint.reports.example_choice import plainest_first
from glpoint.reports.markdown import escaped
from glpoint.reports.results import CaseResult, Crop, Example, Finding, Results
from glpoint.reports.text import counted, miss_words, printable, rerun_command, rule_words

_MOST_CASES = 10
_LONGEST_SENTENCE = 1000
_GLYPHS = {"clear": ".", "right": "#", "either-unlit": "o", "either-lit": "O"}
_GLYPHS |= {"missing": "-", "extra": "+", "wrong": "x"}


def shown_example(
    finding: Finding, cases: dict[str, CaseResult]
) -> tuple[CaseResult, Example | None]:
    for name, group in plainest_first(finding, cases):
        return cases[name], cases[name].groups[group].example
    return cases[finding.cases[0]], None


def render_bug(results: Results, finding: Finding, picture_file: str = "") -> str:
    """`picture_file` names a picture that goes with the report, if one does."""
    case, example = shown_example(finding, {case.name: case for case in results.cases})
    sections = [
        f"# {_text(finding.title)}",
        *_driver(results, case),
        *_fault(finding, case, example),
        *_picture(example.crop if example else None, picture_file),
        *_reproduction(results, case, example),
        "## Cases",
        _bullets(finding.cases[:_MOST_CASES]),
        f"{counted(finding.misses, 'miss', 'misses')} in {counted(len(finding.cases), 'case')}, "
        f"found by glpoint {_text(results.glpoint)} at the {results.run.level} level.",
    ]
    return "\n\n".join(sections) + "\n"


def _text(untrusted: str) -> str:
    return escaped(untrusted, _LONGEST_SENTENCE)


def _bullets(items: list[str]) -> str:
    return "\n".join(f"- {_text(item)}" for item in items)


def _block(text: str, language: str = "text") -> str:
    """Its fence is longer than any that the text holds."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{printable(text).rstrip()}\n{fence}"


def _driver(results: Results, case: CaseResult) -> list[str]:
    driver = results.driver
    context = driver.apis.get(case.api)
    facts = [
        f"Renderer: {context.renderer if context else driver.renderer}",
        f"Version: {context.version if context else driver.version}",
        f"Vendor: {driver.vendor}",
        f"Opened by: {driver.opened}",
    ]
    sections = ["## Driver", _bullets(facts)]
    if driver.files:
        sections += ["Loaded files:", _block("\n".join(driver.files))]
    return sections


def _fault(finding: Finding, case: CaseResult, example: Example | None) -> list[str]:
    facts = [f"What: {finding.what or finding.title}"]
    if finding.what:
        facts.append(f"When: {finding.when or 'wherever the run could show it'}")
    facts.append(f"Evidence: {finding.evidence}")
    if example and miss_words(example.miss) not in finding.evidence:
        facts.append(f"Example: {miss_words(example.miss)}")
    rule = example.miss.rule if example else case.rule
    rules = _bullets([rule_words(rule, case.api)])
    if others := [each for each in finding.rules if each != rule]:
        rules += f"\n\nIt also breaks {_text(', '.join(others))}."
    return ["## What is wrong", _bullets(facts), "## Rule", rules]


def _picture(crop: Crop | None, picture_file: str) -> list[str]:
    if not crop or not (rows := crops.marks_of(crop)):
        return []
    used = [mark for mark in crops.MARKS if any(mark in row for row in rows)]
    drawing = "\n".join("".join(_GLYPHS[mark.id] for mark in row) for row in rows)
    legend = ", ".join(f"`{_GLYPHS[mark.id]}` {mark.words}" for mark in used)
    sections = ["## Picture"]
    if picture_file:
        sections.append(f"![Expected, actual and their difference]({picture_file})")
    corner = f"One character a pixel, with ({crop.x}, {crop.y}) at the bottom left: {legend}."
    return [*sections, corner, _block(drawing)]


def _reproduction(results: Results, case: CaseResult, example: Example | None) -> list[str]:
    shown = example or case.death
    sections = [
        "## To reproduce",
        _block(rerun_command(case, results.driver, results.run.scene), "sh"),
    ]
    if shown and shown.scene:
        sections += ["The smallest scene, for `glpoint replay`:", _block(shown.scene, "toml")]
    elif shown:
        sections += ["The calls:", _block("\n".join(shown.calls))]
    if shown and shown.reproducer:
        sections += ["In C, with no need of glpoint:", _block(shown.reproducer, "c")]
    elif case.outcome != "Warn":
        sections.append(f"`glpoint repro {case.name}` shrinks it to a C program.")
    if case.log:
        sections += ["The driver's last output:", _block(case.log)]
    return sections
