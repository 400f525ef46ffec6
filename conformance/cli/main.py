"""The `glpoint` command. Each subcommand's module is imported only when it is used."""

import argparse
import os
import signal
import sys
from importlib import import_module
from typing import Any

from glpoint.conformance.running.options import RUN_OPTIONS
from glpoint.reports.errors import UserError
from glpoint.reports.version import VERSION

_COULD_NOT_RUN = 2
_EPILOG = "Exit status: 0 nothing unexpected, 1 something unexpected, 2 or more could not run."


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="glpoint",
        description="Checks how OpenGL and OpenGL ES drivers handle point size.",
        epilog=_EPILOG,
    )
    parser.add_argument("--version", action="store_true", help="print glpoint's version")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, module: str, about: str, *shared: str, **details: Any) -> Any:
        added = subparsers.add_parser(
            name, help=about, description=about.capitalize() + ".", allow_abbrev=False, **details
        )
        added.set_defaults(module=module)
        for option in shared:
            declared = dict(RUN_OPTIONS[option])
            if option == "driver" and name != "run":
                declared["help"] = declared["help"].partition(";")[0]
            added.add_argument(f"--{option}", **declared)
        return added.add_argument

    passed_on = f"A bare name is a --case. Others, such as -k, -x and -n, go to pytest. {_EPILOG}"
    add = command("run", "run", "run the suite on a driver", *RUN_OPTIONS, epilog=passed_on)
    add("--verbose", "-v", action="count", default=0, help="list each case as it ends")
    command("drivers", "listing", "list the drivers that work here, and why the others do not")(
        "names", nargs="*", metavar="NAME", help="only these; each must open"
    )
    command("cases", "listing", "list the cases and their rules", "level", "api", "case", "rule")

    add = command("baseline", "saved", "write a baseline from a results folder", "force")
    add("results", metavar="DIR")
    add("--out", "-o", metavar="FILE", help="a baseline to write or update (default: print it)")
    add = command(
        "report", "saved", "rebuild the reports, or with several folders a matrix", "force"
    )
    add("results", nargs="+", metavar="DIR")
    add("--format", choices=["html", "piglit"], default="html", type=str.lower)
    add("--out", "-o", metavar="DIR", help="default: DIR itself, or glpoint-matrix for several")
    add = command("compare", "saved", "list regressions and fixes between two results folders")
    add("old", metavar="OLD")
    add("new", metavar="NEW")
    add("--fail-on", metavar="LIST", help="warn: new warnings fail too, as lost coverage does")
    add = command("bug", "bug", "write a finding as a bug report in Markdown", "force")
    add("finding", metavar="FINDING", help="its number, its cause, a case, or words of its title")
    add("results", nargs="?", default=RUN_OPTIONS["out"]["default"], metavar="DIR")
    add("--out", "-o", metavar="FILE", help="with a PNG beside it (default: print it)")
    add = command("merge", "saved", "join the shards of a run", "out", "force")
    add("results", nargs="+", metavar="DIR")

    add = command("scene", "scenes", "save a case as a scene", "driver", "timeout", "force")
    add("case", metavar="CASE")
    add("--out", "-o", metavar="FILE", help="default: CASE.toml, numbered if there are several")
    add = command("replay", "replay", "judge scenes on a driver", "driver", "timeout", "force")
    add("scene", metavar="SCENE", help="a scene's file, or a folder of them")
    add("--out", "-o", metavar="DIR", help="write results and a report there")
    add = command(
        "expect", "expect", "print and draw what a scene should give; needs no driver", "force"
    )
    add("scene", metavar="SCENE")
    add("--out", "-o", metavar="PNG", help="default: the scene's name with .png, in this folder")
    add = command(
        "repro", "scenes", "write a C program that shows a failure", "driver", "timeout", "force"
    )
    add("subject", metavar="CASE-or-SCENE")
    add("--out", "-o", default="repro.c", metavar="FILE", help="default: repro.c")
    add = command(
        "fuzz", "fuzzing", "look for failures in generated scenes", "driver", "api", "timeout"
    )
    add("--seed", type=int, default=0, metavar="N", help="default: 0")
    add("--time", default="60", metavar="T", help="seconds, or such as 5m (default: 60)")
    add("--out", "-o", default="glpoint-fuzz", metavar="DIR", help="default: glpoint-fuzz")
    return parser


def main(arguments: list[str] | None = None) -> int:
    parser = _parser()
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        options, others = parser.parse_known_args(arguments)
    except SystemExit as stop:
        if stop.code and arguments[:1] == ["run"]:
            import_module(f"{__package__}.run").abandon(arguments[1:])
        raise
    if others and options.command != "run":
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    if options.version:
        print("glpoint", VERSION)
        return 0
    if options.command is None:
        parser.print_help()
        return _COULD_NOT_RUN
    options.others, options.arguments = others, arguments[1:]
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        status: int = getattr(import_module(f"{__package__}.{options.module}"), options.command)(
            options
        )
        sys.stdout.flush()
    except UserError as error:
        text = import_module("glpoint.reports.text").printable(str(error))
        print(f"glpoint: {text}", file=sys.stderr)
    except KeyboardInterrupt:
        print("glpoint: interrupted", file=sys.stderr)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    else:
        return status
    return _COULD_NOT_RUN
