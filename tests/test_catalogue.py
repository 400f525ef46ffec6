"""The cases as a whole, the docs that list them, and the layering of the code."""

import re
from fnmatch import fnmatchcase

import pytest

from equipment.command import CHECKOUT
from glpoint.conformance.suite.catalogue import AREAS, all_cases, cases_up_to
from glpoint.reference.language import LANGUAGE
from glpoint.reference.rules import RULES

DOCS = CHECKOUT / "docs"


@pytest.mark.parametrize("rule", RULES.values(), ids=RULES)
def test_every_rule_has_a_quick_case_in_each_of_its_apis(rule):
    assert {case.api for case in cases_up_to("quick") if case.rule == rule.id} == set(rule.apis)


def test_names_are_well_formed_and_unique():
    pattern = rf"(gl|glcore|gles1|gles2)\.({'|'.join(AREAS)})\.[a-z0-9.-]+"
    assert [name for name in all_cases() if not re.fullmatch(pattern, name)] == []
    modules = [__import__(f"glpoint.conformance.suite.{area}", fromlist=["AREA"]) for area in AREAS]
    assert sum(len(module.AREA.cases) for module in modules) == len(all_cases())


def test_no_released_case_name_has_gone():
    released = [
        name
        for file in (CHECKOUT / "fixtures/releases").iterdir()
        for name in file.read_text().split()
    ]
    assert len(released) > 700 and not set(released) - set(all_cases())


def test_the_rules_page_lists_every_rule():
    page = (DOCS / "rules.md").read_text()
    assert [
        rule.id for rule in RULES.values() if f"| `{rule.id}` | {rule.sentence} |" not in page
    ] == []


def test_each_statement_of_the_manual_pages_has_its_rule_and_cases():
    rows = re.findall(
        r"^\|.*\| `([a-z.-]+)` \| (`.*`) \|$", (DOCS / "manual-pages.md").read_text(), re.M
    )
    assert len(rows) > 40
    for rule, patterns in rows:
        for pattern in re.findall(r"`(.*?)`", patterns):
            named = {case.rule for name, case in all_cases().items() if fnmatchcase(name, pattern)}
            assert rule in named, (rule, pattern)


def test_every_command_is_documented():
    page = (DOCS / "commands.md").read_text()
    families = ("glPointParameter", "glGet")
    assert [
        name
        for name in LANGUAGE.commands
        if f"`{name}" not in page and not name.startswith(families)
    ] == []


def test_links_in_the_docs_lead_somewhere():
    for page in [CHECKOUT / "README.md", *DOCS.glob("*.md")]:
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)
