"""`glpoint run`: pytest on the installed suite, whatever project the current folder holds."""

import argparse
import gc
import os

from glpoint.conformance.running.options import RUN_OPTIONS

_UNUSED_PLUGINS = ("cacheprovider", "hypothesispytest", "logging", "unraisableexception")


def run(options: argparse.Namespace) -> int:
    # The arrays here are too small for BLAS threads to do anything but take time to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A run makes very many small objects and few cycles.
    gc.set_threshold(100_000)
    import pytest

    from glpoint.conformance.running import plugin

    arguments = ["--pyargs", plugin.SUITE_MODULE, "-p", plugin.__name__]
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
    status = pytest.main([*arguments, *options.others])
    gc.freeze()  # or leaving Python would search them all once more
    return int(status)
