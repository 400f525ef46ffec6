"""Runs the glpoint command as a user would: in a process of its own."""

import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from glpoint.conformance.cli.main import main

CHECKOUT = Path(__file__).parents[2]
QUICK = "run --driver llvmpipe --level quick --api gl,gles2 --baseline none"
_MAIN = "import sys; from glpoint.conformance.cli.main import main; sys.exit(main())"
_PRELOADED = ["glpoint.conformance.running.main_process", "glpoint.conformance.cli.main", "xdist"]
_TIMEOUT = 600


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
        timeout=_TIMEOUT,
    )
    return _without_traceback(done)


def _without_traceback(done):
    done.output = done.stdout + done.stderr
    assert "Traceback" not in done.output and "INTERNALERROR" not in done.output, done.output
    return done


def glpoint(words, *more, cwd=None, **variables):
    """Forked from a process that has done the imports, which are most of a short run's time."""
    arguments = [*words.split(), *map(str, more)]
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return run(command_line("", *arguments), cwd, **variables)
    forks = multiprocessing.get_context("forkserver")
    forks.set_forkserver_preload(_PRELOADED)
    with tempfile.TemporaryDirectory() as folder:
        streams = [Path(folder, name) for name in ("stdout", "stderr")]
        details = (arguments, cwd, environment(**variables), streams)
        process = forks.Process(target=_as_the_command, args=details)
        process.start()
        process.join(_TIMEOUT)
        status = process.exitcode
        process.kill()
        texts = [stream.read_text() for stream in streams]
    assert status is not None, f"no end within {_TIMEOUT} s: {texts}"
    return _without_traceback(subprocess.CompletedProcess(arguments, status, *texts))


def _as_the_command(arguments, cwd, variables, streams):
    os.chdir(cwd or ".")
    os.environ.clear()
    os.environ.update(variables)
    for descriptor, stream in enumerate(streams, 1):
        os.dup2(os.open(stream, os.O_WRONLY | os.O_CREAT), descriptor)
    sys.exit(main(arguments))


def files_in(folder):
    """By name, without the lock and the subfolders."""
    return {
        path.name: path.read_bytes()
        for path in folder.iterdir()
        if path.is_file() and path.name != ".glpoint.lock"
    }


def results_in(folder):
    return json.loads((folder / "results.json").read_text())


def statuses_in(folder):
    return dict(line.split(",")[:2] for line in (folder / "results.csv").read_text().splitlines())
