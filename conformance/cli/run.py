"""`glpoint run`: pytest on the installed suite, whatever project the current folder holds."""

import argparse
import os

import pytest

from glpoint.conformance.running import plugin
from glpoint.conformance.running.options import RUN_OPTIONS
from glpoint.conformance.running.suite_folder import SUITE_MODULE

_UNUSED_PLUGINS = ("cacheprovider", "hypothesispytest", "logging", "unraisableexception")


def run(options: argparse.Namespace) -> int:
    arguments = ["--pyargs", SUITE_MODULE, "-p", plugin.__name__]
    # Remote workers get these too, so none may be a path on this machine.
    arguments += [f"--config-file={os.devnull}", "--noconftest", "--import-mode=importlib"]
    arguments += ["--assert=plain", "-q", "-rN", *(f"-pno:{name}" for name in _UNUSED_PLUGINS)]
    for name in RUN_OPTIONS:
        given = getattr(options, name)
        for value in given if isinstance(given, list) else [given]:
            if value is True:
                arguments.append(f"--gl-{name}")
            elif isinstance(value, str):
                arguments.append(f"--gl-{name}={value}")
    return int(pytest.main([*arguments, *options.others]))
