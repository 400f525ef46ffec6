"""`glpoint fuzz`."""

import argparse
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from hypothesis.configuration import set_hypothesis_home_dir

from glpoint.conformance.cli.scenes import open_session
from glpoint.conformance.explain.fuzz import Discovery, Fuzzer
from glpoint.conformance.running.options import seconds
from glpoint.conformance.running.plan import chosen_apis
from glpoint.conformance.scene_file import format_scene
from glpoint.reports.errors import UserError
from glpoint.reports.text import counted, one_line
from glpoint.reports.writing import output_path, write_file, write_together

_SECONDS_BETWEEN_LINES = 5


def fuzz(options: argparse.Namespace) -> int:
    duration, apis, out = (
        seconds(options.time, "--time"),
        chosen_apis(options.api),
        output_path(options.out),
    )
    write_together(out, {})
    with open_session(options) as session, tempfile.TemporaryDirectory() as scratch:
        set_hypothesis_home_dir(scratch)
        for api in apis:
            session.require(api)
        fuzzer = Fuzzer(session, apis or list(session.limits), options.seed)
        started = last_line = time.monotonic()

        def show_progress() -> None:
            nonlocal last_line
            if time.monotonic() - last_line >= _SECONDS_BETWEEN_LINES:
                last_line = time.monotonic()
                print(
                    f"[{last_line - started:.0f} of {duration:g} s] {fuzzer.progress}", flush=True
                )

        try:
            for discovery in fuzzer.run(duration, show_progress):
                _save(discovery, out, time.monotonic() - started)
        except KeyboardInterrupt:
            print(f"{fuzzer.progress}; the scenes found so far are in {out}")
            raise
    print(f"Done: {fuzzer.progress}")
    if not fuzzer.scenes and not fuzzer.discoveries:
        raise UserError("the time was too short to judge a scene")
    return 1 if fuzzer.discoveries else 0


def _save(discovery: Discovery, folder: Path, elapsed: float) -> None:
    """Scenes from earlier runs stay as they are."""
    scene, failure = discovery.scene, discovery.failure
    text = f"# {one_line(failure.detail)}\n{format_scene(replace(scene, name=failure.title))}"
    stem, number = f"{scene.api}-{failure.cause or 'failure'}", 1
    while (
        path := folder / f"{stem}-{number}.toml"
    ).exists() and path.read_bytes() != text.encode():
        number += 1
    write_file(path, text)
    print(one_line(f"found after {elapsed:.0f} s, in {scene.api}: {failure.title}"))
    print(one_line(f"    {failure.detail}"))
    print(f"    {path} ({counted(len(scene.commands), 'command')})", flush=True)
