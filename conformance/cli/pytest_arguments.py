"""What `glpoint run` says to pytest, and to the user about arguments that pytest would refuse."""

import argparse
import os
from difflib import get_close_matches

import pytest

from glpoint.conformance.running import plugin
from glpoint.conformance.running.options import RUN_OPTIONS, RunOptions
from glpoint.conformance.running.suite_folder import SUITE_MODULE
from glpoint.reports.errors import UserError

_UNUSED_PLUGINS = ("cacheprovider", "hypothesispytest", "unraisableexception")


def arguments_for(options: argparse.Namespace) -> list[str]:
    arguments = ["--pyargs", SUITE_MODULE, "-p", plugin.__name__]
    # Remote workers get these too, so none may be a path on this machine.
    arguments += [f"--config-file={os.devnull}", "--noconftest", "--import-mode=importlib"]
    arguments += ["--assert=plain", "-rN", "--no-header"]
    arguments += [f"-pno:{name}" for name in _UNUSED_PLUGINS]
    arguments += [f"--verbosity={options.verbose or -1}"]
    if not options.others:
        arguments += ["-pno:logging"]
    for name, given in zip(RUN_OPTIONS, RunOptions.read(options), strict=True):
        for value in given if isinstance(given, list) else [given]:
            if value is True:
                arguments.append(f"--gl-{name}")
            elif isinstance(value, str):
                arguments.append(f"--gl-{name}={value}")
    return [*arguments, *options.others]


class ArgumentChecker:
    """A pytest plugin. It also makes each bare name a --case."""

    has_started = False  # from then on, the plugin looks after the results folder

    def pytest_load_initial_conftests(self, parser: pytest.Parser, args: list[str]) -> None:
        known, unknown = parser.parse_known_and_unknown_args(args)
        if unknown:
            flag = unknown[0].partition("=")[0]
            near = get_close_matches(flag, [f"--{name}" for name in RUN_OPTIONS], 1)
            hint = f"did you mean {near[0]}?" if near else "glpoint run --help lists them"
            raise UserError(f"run has no option {flag}; {hint}")
        for word in known.file_or_dir[1:]:
            if word.lower().endswith(".toml"):
                raise UserError(f"{word} is no case; use glpoint replay for a scene, or --driver")
            args[len(args) - 1 - args[::-1].index(word)] = f"--gl-case={word}"
        self.has_started = bool(known.collectonly or known.help)

    @pytest.hookimpl(tryfirst=True)
    def pytest_plugin_registered(self, plugin_name: str) -> None:
        if plugin_name == plugin.MAIN_PROCESS:
            self.has_started = True
