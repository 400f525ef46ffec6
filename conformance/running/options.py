"""The options of a run: `--name` for `glpoint run`, and `--gl-name` for pytest.

This module imports nothing heavy, so that `glpoint --help` stays fast.
"""

from typing import Any

from glpoint.conformance.defaults import DEFAULT_TIMEOUT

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
        "help": "run only this case, whatever its level; * is a wildcard; may be repeated",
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
    "out": {
        "default": "glpoint-results",
        "metavar": "DIR",
        "help": "where the results go (default: glpoint-results)",
    },
    "timeout": {
        "default": str(DEFAULT_TIMEOUT),
        "metavar": "SECONDS",
        "help": f"how long the driver may take over one scene (default: {DEFAULT_TIMEOUT:g})",
    },
    "shard": {"metavar": "I/N", "help": "run the I-th of N parts, counting from 1"},
    "resume": {"action": "store_true", "help": "go on with the unfinished run in the --out folder"},
}
