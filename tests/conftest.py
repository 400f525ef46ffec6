import pytest

from equipment.command import glpoint
from glpoint.conformance.harness.choice import open_driver


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="run only the tests that take minutes")


def pytest_collection_modifyitems(config, items):
    wanted = config.getoption("--slow", default=False)
    others = [item for item in items if bool(item.get_closest_marker("slow")) != wanted]
    config.hook.pytest_deselected(items=others)
    items[:] = [item for item in items if bool(item.get_closest_marker("slow")) == wanted]


@pytest.fixture(scope="session")
def quick_run(tmp_path_factory):
    """The results folder of a real run, with llvmpipe's own failures in it."""
    folder = tmp_path_factory.mktemp("quick") / "results"
    done = glpoint("run --driver llvmpipe --level quick --baseline none --out", folder)
    assert done.returncode in (0, 1), done.output
    return folder


@pytest.fixture(scope="session")
def llvmpipe():
    with open_driver("llvmpipe") as session:
        yield session
