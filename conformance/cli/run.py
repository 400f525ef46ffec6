"""`glpoint run`: pytest on the installed suite, whatever project the current folder holds."""

import argparse
import contextlib
import gc
import os
from pathlib import Path

from glpoint.conformance.running.options import RUN_OPTIONS, seconds
from glpoint.reports.errors import UserError


def run(options: argparse.Namespace) -> int:
    """Imports take as long as a short run, so the driver starts opening before most of them."""
    gc.set_threshold(100_000)
    _isolate_pytest(needs_plugins=bool(options.others))
    plugins = _head_start(options)
    import pytest

    from glpoint.conformance.cli.pytest_arguments import ArgumentChecker, arguments_for

    checker = ArgumentChecker()
    try:
        return int(pytest.main(arguments_for(options), [*plugins, checker]))
    finally:
        if not checker.has_started:
            abandon(options.arguments)


def _head_start(options: argparse.Namespace) -> list[object]:
    """Only where it is certain that this process will run cases on that one driver."""
    driver = options.driver.strip()
    if (
        options.others
        or options.last_failed is not None
        or "," in driver
        or driver.lower() == "all"
    ):
        return []
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the plugin does, before numpy loads
    from glpoint.conformance.running.head_start import HeadStart

    with contextlib.suppress(UserError):  # the plugin reports it
        return [HeadStart(driver, seconds(options.timeout, "--timeout"))]
    return []


def _isolate_pytest(needs_plugins: bool) -> None:
    for name in ("PYTEST_ADDOPTS", "PYTEST_PLUGINS", "PYTEST_DISABLE_PLUGIN_AUTOLOAD"):
        os.environ.pop(name, None)  # they are meant for the user's own tests
    if not needs_plugins:
        os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    os.environ["PYTHONSAFEPATH"] = "1"  # or the processes of -n would import from this folder


def abandon(arguments: list[str]) -> None:
    """A mistake on the command line must not leave the last run's results to pass for its own."""
    from glpoint.reports.folder import ResultsFolder

    lenient = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    lenient.add_argument("--out", nargs="?", default=RUN_OPTIONS["out"]["default"])
    lenient.add_argument("--no-report", nargs="?", const=True)
    options, _ = lenient.parse_known_args(arguments)
    if options.out and not options.no_report:
        folder = ResultsFolder(Path(options.out))
        folder.abandon("the command line was not understood")
        folder.release()
