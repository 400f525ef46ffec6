"""The pytest plugin. It does nothing, and imports little, unless the suite is among the tests."""

import gc
import os
from pathlib import Path

import pytest

from glpoint.conformance.running.options import RUN_OPTIONS
from glpoint.conformance.running.progress import Progress

SUITE_MODULE = "glpoint.conformance.suite"
INSTALLED_SUITE = (Path(__file__).parent.parent / "suite").resolve()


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
    from glpoint.conformance.running.control import Control

    # Under xdist one process has only the control, and each of the others only a collection.
    collection = Collection(config)
    config.pluginmanager.register(collection, "glpoint-collection")
    if not hasattr(config, "workerinput"):
        config.pluginmanager.register(Control(config, collection), "glpoint-control")
        if config.getoption("gl_level").strip().lower() == "exhaustive":
            config.pluginmanager.register(Progress(config), "glpoint-progress")


def suite_folder(config: pytest.Config) -> Path:
    """That of the checkout that pytest runs in, which stands for the installed one; or that one."""
    checkout = (config.rootpath / "conformance/suite").resolve()
    return checkout if (checkout / "catalogue.py").is_file() else INSTALLED_SUITE


def _reaches_suite(config: pytest.Config, argument: str) -> bool:
    place, suite = argument.partition("::")[0], suite_folder(config)
    path = (config.invocation_params.dir / place).resolve()
    return (
        place.startswith(SUITE_MODULE) or suite.is_relative_to(path) or path.is_relative_to(suite)
    )
