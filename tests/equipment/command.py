"""Runs the glpoint command as a user would: in a process of its own."""

import json
import os
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]
QUICK = "run --driver llvmpipe --level quick --api gl,gles2 --baseline none"
_MAIN = "import sys; from glpoint.conformance.cli.main import main; sys.exit(main())"


def command_line(words, *more):
    return [sys.executable, "-P", "-c", _MAIN, *words.split(), *map(str, more)]


def environment(**changes):
    """Without what would let an outer pytest or CI job hear of the inner run."""
    hidden = ("PYTEST_", "GITHUB_STEP_SUMMARY")
    hidden += ("PYTHONDONTWRITEBYTECODE",)  # or each run would compile all of glpoint again
    return {k: v for k, v in os.environ.items() if not k.startswith(hidden)} | changes


def run(arguments, cwd=None, **variables):
    done = subprocess.run(
        arguments,
        cwd=cwd,
        env=environment(**variables),
        capture_output=True,
        text=True,
        timeout=600,
    )
    done.output = done.stdout + done.stderr
    assert "Traceback" not in done.output and "INTERNALERROR" not in done.output, done.output
    return done


def glpoint(words, *more, cwd=None, **variables):
    return run(command_line(words, *more), cwd, **variables)


def results_in(folder):
    return json.loads((folder / "results.json").read_text())


def statuses_in(folder):
    return dict(line.split(",")[:2] for line in (folder / "results.csv").read_text().splitlines())
