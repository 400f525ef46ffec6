"""Times glpoint on llvmpipe beside Debian's piglit, as whole processes. See docs/figures.md."""

import argparse
import gzip
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
import xml.etree.ElementTree as ET
from ast import literal_eval
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

GLPOINT = [str(Path(sys.executable).parent / "glpoint")]
SWEEP = "gl.attenuation.sweep.aliased,gl.attenuation.sweep.smooth"
PIGLIT_SWEEP, PIGLIT_SWEEP_POINTS = "arb_point_parameters-point-attenuation", 35_100
PIGLIT_ENVIRONMENT = {
    "PIGLIT_PLATFORM": "surfaceless_egl",
    "LIBGL_ALWAYS_SOFTWARE": "1",
    "GALLIUM_DRIVER": "llvmpipe",
}


class Timing(NamedTuple):
    seconds: float
    megabytes: float  # of the largest process
    status: int


def timed(command: list[str], variables: dict[str, str] | None = None) -> Timing:
    started = time.perf_counter()
    quiet: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen(command, env=os.environ | (variables or {}), **quiet)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    return Timing(time.perf_counter() - started, usage.ru_maxrss / 1024, process.returncode)


def piglit_tests() -> list[list[str]]:
    """The command of each test about points, from piglit's own list."""
    listing = next(Path("/usr/lib").glob("*/piglit/tests/opengl.xml.gz"), None)
    if listing is None:
        sys.exit("piglit is not installed: apt install piglit")
    options = ET.fromstring(gzip.decompress(listing.read_bytes())).iter("option")
    commands = [
        literal_eval(each.attrib["value"]) for each in options if each.get("name") == "command"
    ]
    return [
        [str(listing.parents[1] / "bin" / program), *arguments]
        for program, *arguments in commands
        if re.search("(?<!fixed_)(?<!general-)point(?!er)", program)
    ]


def run_piglit(tests: list[list[str]]) -> dict[str, float]:
    timings = [timed([*command, "-auto", "-fbo"], PIGLIT_ENVIRONMENT) for command in tests]
    failed = sum(timing.status != 0 for timing in timings)
    return {"seconds": sum(timing.seconds for timing in timings), "failed": failed}


def run_glpoint(*options: str, driver: str = "llvmpipe") -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        timing = timed([*GLPOINT, "run", "--driver", driver, "--out", folder, *options])
        if timing.status > 1:
            sys.exit(f"glpoint run {' '.join(options)} could not run")
        results = json.loads((Path(folder) / "results.json").read_text())
    return {
        "seconds": timing.seconds,
        "MB": timing.megabytes,
        "points": results["totals"]["points"],
        "in cases": sum(case["seconds"] for case in results["cases"]),
    }


def ratios(medians: dict[str, dict[str, float]], piglit_seconds: float) -> list[str]:
    seconds = {name: figures["seconds"] for name, figures in medians.items()}
    sweep = medians["glpoint sweep"]
    their_rate = PIGLIT_SWEEP_POINTS / seconds["piglit sweep"]
    whole, started = (
        sweep["points"] / sweep[part] / their_rate for part in ("seconds", "in cases")
    )
    return [
        f"standard: {seconds['standard'] / piglit_seconds:.2f}x piglit's time",
        f"quick: {seconds['quick'] / piglit_seconds:.2f}x piglit's time",
        f"sweep: {whole:.2f}x piglit's rate as a whole process, and {started:.2f}x once started",
        f"sweep: start-up and reports take {sweep['seconds'] - sweep['in cases']:.2f} s",
        f"llvmpipe: {seconds['standard, no baseline'] / seconds['standard']:.2f}x with no baseline",
        f"zink: {seconds['zink, no baseline'] / seconds['zink']:.2f}x with no baseline",
        f"largest process: {max(figures.get('MB', 0) for figures in medians.values()):.0f} MB",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--exhaustive", action="store_true", help="also run that level, once")
    parser.add_argument("--warm", action="store_true", help="the shader cache is already full")
    options = parser.parse_args()
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed glpoint has its bytecode
    tests = piglit_tests()
    sweep = [command for command in tests if command[0].endswith(PIGLIT_SWEEP)]

    work: dict[str, Callable[[], dict[str, float]]] = {
        "piglit sweep": lambda: run_piglit(sweep),
        "glpoint sweep": lambda: run_glpoint("--case", SWEEP),
        f"piglit, {len(tests)} tests": lambda: run_piglit(tests),
        "standard": run_glpoint,
        "standard -n 2": lambda: run_glpoint("-n", "2"),
        "quick": lambda: run_glpoint("--level", "quick"),
        "standard, no baseline": lambda: run_glpoint("--baseline", "none"),
        "zink": lambda: run_glpoint(driver="zink"),
        "zink, no baseline": lambda: run_glpoint("--baseline", "none", driver="zink"),
        "--help": lambda: {"seconds": timed([*GLPOINT, "--help"]).seconds},
    }
    if not options.warm:
        for job in work.values():
            job()
    # Rounds are interleaved, so that a busy moment is shared.
    rounds = [{name: job() for name, job in work.items()} for _ in range(options.runs)]
    medians = {
        name: {key: statistics.median(each[name][key] for each in rounds) for key in figures}
        for name, figures in rounds[0].items()
    }
    if options.exhaustive:
        medians["exhaustive"] = run_glpoint("--level", "exhaustive")
    for name, figures in medians.items():
        print(
            f"{name:22}", ", ".join(f"{round(value, 3):,} {key}" for key, value in figures.items())
        )

    print()
    print(*ratios(medians, medians[f"piglit, {len(tests)} tests"]["seconds"]), sep="\n")


if __name__ == "__main__":
    main()
