"""The options of a run: `--name` for `glpoint run`, and `--gl-name` for pytest.

This module imports nothing heavy, so that `glpoint --help` stays fast.
"""

import argparse
import math
import re
from typing import Any, NamedTuple, Self

from glpoint.conformance.defaults import DEFAULT_TIMEOUT
from glpoint.reports.errors import UserError

RUN_OPTIONS: dict[str, dict[str, Any]] = {
    "driver": {
        "default": "auto",
        "metavar": "NAME",
        "help": "auto (default), egl, egl:N, glfw, osmesa, llvmpipe, softpipe, zink, angle, "
        "swiftshader or a .toml file; a comma list or all for several",
    },
    "api": {
        "metavar": "LIST",
        "help": "any of gl, glcore, gles1, gles2, with commas (default: all that the driver has)",
    },
    "level": {
        "default": "standard",
        "metavar": "LEVEL",
        "help": "quick, standard (default) or exhaustive",
    },
    "case": {
        "action": "append",
        "metavar": "NAME",
        "help": "only this case, whatever its level; * is a wildcard; may be repeated",
    },
    "rule": {
        "action": "append",
        "metavar": "RULE",
        "help": "only the cases of this rule; * is a wildcard; may be repeated",
    },
    "last-failed": {
        "nargs": "?",
        "const": "",
        "metavar": "DIR",
        "help": "run only what was unexpected in DIR (default: the --out folder), as it was run",
    },
    "baseline": {
        "default": "auto",
        "metavar": "FILE",
        "help": "known deviations: a file, none, or auto (default) for a shipped one that fits",
    },
    "skips": {
        "action": "append",
        "metavar": "FILE",
        "help": "cases not to run: a regular expression a line",
    },
    "flakes": {
        "action": "append",
        "metavar": "FILE",
        "help": "cases whose failures do not count: a regular expression a line",
    },
    "fail-on": {
        "metavar": "LIST",
        "help": "skip, warn or skip,warn: those that the baseline does not list are unexpected",
    },
    "label": {"default": "", "metavar": "TEXT", "help": "a name for the build, for the reports"},
    "out": {
        "default": "glpoint-results",
        "metavar": "DIR",
        "help": "where the results go (default: glpoint-results)",
    },
    "force": {"action": "store_true", "help": "replace files that would otherwise be protected"},
    "no-report": {"action": "store_true", "help": "write nothing, and leave --out as it is"},
    "timeout": {
        "default": str(DEFAULT_TIMEOUT),
        "metavar": "SECONDS",
        "help": f"how long the driver may take over one scene (default: {DEFAULT_TIMEOUT:g})",
    },
    "shard": {"metavar": "I/N", "help": "run the I-th of N parts, counting from 1"},
    "resume": {"action": "store_true", "help": "go on with the unfinished run in the --out folder"},
}


def seconds(text: str, flag: str) -> float:
    found = re.fullmatch(r"(.*?)([smh]?)", text.strip(), re.DOTALL)
    assert found
    try:
        value = float(found[1]) * {"m": 60, "h": 3600}.get(found[2], 1)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise UserError(f"{flag} takes a positive time such as 30, 90s or 5m, not {text!r}")
    return value


class RunOptions(NamedTuple):
    """The values of RUN_OPTIONS, in its order, as they were typed."""

    driver: str
    api: str | None
    level: str
    case: list[str] | None
    rule: list[str] | None
    last_failed: str | None
    baseline: str
    skips: list[str] | None
    flakes: list[str] | None
    fail_on: str | None
    label: str
    out: str
    force: bool
    no_report: bool
    timeout: str
    shard: str | None
    resume: bool

    @classmethod
    def read(cls, parsed: argparse.Namespace, prefix: str = "") -> Self:
        return cls(*(getattr(parsed, prefix + name) for name in cls._fields))

    def given(self, name: str) -> str:
        """Empty where the option has its default."""
        value: str = getattr(self, name)
        return "" if value == RUN_OPTIONS[name]["default"] else value
