"""The pytest plugin. It does nothing, and imports little, unless the suite is among the tests."""

import gc
import os

import pytest

from glpoint.conformance.running.options import RUN_OPTIONS
from glpoint.conformance.running.progress import Progress
from glpoint.conformance.running.suite_folder import INSTALLED_SUITE, SUITE_MODULE, suite_folder

MAIN_PROCESS = "glpoint-main-process"


class _LessCollecting:
    """A run makes very many small objects and few cycles."""

    def __init__(self) -> None:
        self._thresholds = gc.get_threshold()
        gc.set_threshold(100_000)

    def pytest_collection_finish(self) -> None:
        gc.freeze()

    def pytest_unconfigure(self) -> None:
        gc.set_threshold(*self._thresholds)


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("glpoint", "point size conformance")
    for name, details in RUN_OPTIONS.items():
        group.addoption(f"--gl-{name}", **details)


def pytest_configure(config: pytest.Config) -> None:
    if config.option.help or not any(_reaches_suite(config, arg) for arg in config.args):
        return
    # The arrays here are too small for BLAS threads to do anything but take time to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    config.pluginmanager.register(_LessCollecting(), "glpoint-garbage")
    from glpoint.conformance.running.collection import Collection
    from glpoint.conformance.running.main_process import MainProcess

    # Under xdist the main process only records, and each of the others only runs cases.
    collection = Collection(config)
    config.pluginmanager.register(collection, "glpoint-collection")
    if not hasattr(config, "workerinput"):
        config.pluginmanager.register(MainProcess(config, collection), MAIN_PROCESS)
        if config.getoption("gl_level").strip().lower() == "exhaustive":
            config.pluginmanager.register(Progress(config), "glpoint-progress")


def _reaches_suite(config: pytest.Config, argument: str) -> bool:
    place, suite = argument.partition("::")[0], suite_folder(config.rootpath)
    path = (config.invocation_params.dir / place).resolve()
    if place.startswith(SUITE_MODULE) or path.is_relative_to(suite):
        return True
    # A project of the user's may hold the installed suite in its .venv, which pytest passes over.
    is_checkout = suite != INSTALLED_SUITE or suite.parent.parent == config.rootpath.resolve()
    return is_checkout and suite.is_relative_to(path)
