"""Imports run one way, as the table in docs/architecture.md says."""

import ast
import re
from graphlib import TopologicalSorter

import pytest

from equipment.command import CHECKOUT

WORKER = "conformance/harness/worker/"
SOURCES = sorted(
    path.relative_to(CHECKOUT).as_posix()
    for folder in ("reference", "reports", "fixtures", "conformance")
    for path in (CHECKOUT / folder).rglob("*.py")
)


def imported_names(source):
    """Wherever in the file the import stands."""
    for node in ast.walk(ast.parse((CHECKOUT / source).read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{source} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def file_of(name):
    parts = name.split(".")[1:]
    candidates = [
        "/".join(parts[:length]) + ending
        for length in range(len(parts), 0, -1)
        for ending in (".py", "/__init__.py")
    ]
    return next(candidate for candidate in candidates if candidate in SOURCES)


@pytest.fixture(scope="module")
def imports():
    return {source: set(imported_names(source)) for source in SOURCES}


@pytest.fixture(scope="module")
def graph(imports):
    return {
        source: {file_of(name) for name in names if name.startswith("glpoint.")}
        for source, names in imports.items()
    }


def test_no_modules_import_each_other_in_a_circle(graph):
    assert len(list(TopologicalSorter(graph).static_order())) == len(SOURCES)


def test_a_layer_imports_only_those_above_it_in_the_table(graph):
    page = (CHECKOUT / "docs/architecture.md").read_text("utf-8")
    table = page.partition("| Layer |")[2].partition("\n\n")[0]
    rows = [re.findall(r"`(\S+)`", row.split("|")[1]) for row in table.splitlines()[2:]]
    heights = {place: height for height, places in enumerate(rows) for place in places}
    assert all((CHECKOUT / place).exists() for place in heights)

    def height(source):
        places = [place for place in heights if source.startswith(place)]
        assert places, f"{source} is not in the table"
        return heights[max(places, key=len)]

    upwards = [
        (source, target)
        for source, targets in graph.items()
        for target in targets
        if height(target) > height(source)
        or (target.startswith(WORKER) and not source.startswith("conformance/"))
    ]
    assert upwards == []


@pytest.mark.parametrize(
    "library, users",
    [
        ("OpenGL", (WORKER,)),
        ("glfw", (WORKER,)),
        ("pytest", ("conformance/running/", "conformance/cli/")),
        ("equipment", ()),
    ],
)
def test_a_library_is_imported_only_where_it_belongs(imports, library, users):
    found = [
        source
        for source, names in imports.items()
        if any(name.split(".")[0] == library for name in names)
    ]
    assert [source for source in found if not source.startswith(users)] == []


def test_the_worker_imports_no_numpy(imports):
    names = {name for source in SOURCES if source.startswith(WORKER) for name in imports[source]}
    assert names and not any(name.split(".")[0] == "numpy" for name in names)
