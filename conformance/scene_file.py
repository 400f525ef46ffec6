"""Scenes as TOML files. docs/scenes.md describes the format."""

import json
import re
from pathlib import Path

import numpy as np

from glpoint.conformance.user_files import FileError, TomlFile, read_text
from glpoint.reference import commands
from glpoint.reference.commands import Command, Scene, SceneError, call
from glpoint.reference.formats import COLOR_FORMATS, DEPTH_STENCILS
from glpoint.reference.language import DRAWS
from glpoint.reference.limits import APIS, Unsupported, typical_limits
from glpoint.reference.model import Expectation
from glpoint.reference.notation import format_command, parse_command
from glpoint.reference.shapes import Surface
from glpoint.reference.table import areas
from glpoint.reports.text import one_line

_KEYS = {
    "name": str,
    "api": str,
    "width": int,
    "height": int,
    "framebuffer": str,
    "samples": int,
    "color_format": str,
    "depth_stencil": str,
    "commands": list,
}
_RANGES = {"width": (1, commands.LARGEST_FRAME), "height": (1, commands.LARGEST_FRAME)}
_RANGES["samples"] = (0, 64)
_LONGEST_COMMAND = 2 << 20
_MOST_OVERLAPPING, _MOST_OVERDRAW = 20_000, 200_000_000


def load_scene(path: str | Path) -> Scene:
    return parse_scene(read_text(Path(path)), str(path))


def parse_scene(text: str, origin: str = "scene") -> Scene:
    """Refuses, with `origin` and the line, whatever the model cannot judge or is unsafe to run."""
    file = TomlFile(text, origin, _KEYS)
    values = file.values
    api = file.choice("api", APIS)
    for key, (least, most) in _RANGES.items():
        if not least <= values.get(key, least) <= most:
            raise file.error(key, f"{key} goes from {least} to {most}")
    texts = values.get("commands", [])
    if not 1 <= len(texts) <= commands.MOST_COMMANDS:
        raise file.error("commands", f"a scene has 1 to {commands.MOST_COMMANDS:,} commands")

    parsed = []
    for index, entry in enumerate(texts):
        try:
            if not isinstance(entry, str) or len(entry) > _LONGEST_COMMAND:
                raise SceneError(
                    f"a command is text in quotes, up to {_LONGEST_COMMAND:,} characters"
                )
            parsed.append(parse_command(entry))
        except SceneError as error:
            raise _error_at(file, texts, index, str(error)) from None
    scene = Scene(
        api,
        with_final_read(parsed),
        values.get("width", 64),
        values.get("height", 64),
        file.choice("framebuffer", ("default", "object"), "default"),
        values.get("samples", 0),
        values.get("name", ""),
        file.choice("color_format", COLOR_FORMATS, "rgba8"),
        file.choice("depth_stencil", DEPTH_STENCILS, "both"),
    )
    try:
        _check_overlap(Expectation(scene, typical_limits(api)))
    except SceneError as error:
        last = len(texts) - 1
        raise _error_at(
            file, texts, last if error.index is None else min(error.index, last), str(error)
        ) from None
    except Unsupported as error:
        # Typical limits have every command of their API. Framebuffers are the driver's affair.
        if error.index is not None:
            raise _error_at(file, texts, error.index, str(error)) from None
    return scene


def _check_overlap(expectation: Expectation) -> None:
    """Points that overlap are judged one by one, which is slow."""
    scene, pictures = expectation.scene, expectation.pictures(Surface(expectation.scene.samples))
    frames, covered = pictures.points.frame + 1, areas(pictures.reach)
    crowded = (np.bincount(frames, covered) > scene.width * scene.height)[frames]
    if crowded.sum() > _MOST_OVERLAPPING or covered[crowded].sum() > _MOST_OVERDRAW:
        raise SceneError(
            f"at most {_MOST_OVERLAPPING:,} points of {_MOST_OVERDRAW:,} pixels in all may overlap"
        )


def with_final_read(listed: list[Command]) -> tuple[Command, ...]:
    """What is drawn after the last read() would otherwise go unjudged."""
    last = next((name for name, _ in reversed(listed) if name in DRAWS or name == "read"), "read")
    return tuple(listed) if last == "read" else (*listed, call("read"))


def _error_at(file: TomlFile, texts: list[object], index: int, cause: str) -> FileError:
    """TOML parsers keep no positions, so the commands are looked for in the text, in order."""
    start = re.search(r"^\s*commands\s*=", file.text, re.IGNORECASE | re.MULTILINE)
    position = line_start = start.end() if start else 0
    for entry in texts[: index + 1]:
        opening = str(entry).strip().split("\n")[0][:200]
        while (found := file.text.find(opening, position)) >= 0:
            position = found + len(opening)
            if "#" not in file.text[max(file.text.rfind("\n", 0, found), found - 200, 0) : found]:
                line_start = found
                break
    shown = one_line(str(texts[index]).strip()[:60])
    return FileError(file.path, file.line_at(line_start), f"command {index + 1}, {shown}: {cause}")


def format_scene(scene: Scene) -> str:
    lines = ["format = 1"]
    if scene.name:
        lines.append(f"name = {json.dumps(one_line(scene.name), ensure_ascii=False)}")
    lines += [f'api = "{scene.api}"', f"width = {scene.width}", f"height = {scene.height}"]
    usual = Scene(scene.api, ())
    for key in ("framebuffer", "samples", "color_format", "depth_stencil"):
        if getattr(scene, key) != getattr(usual, key):
            lines.append(f"{key} = {json.dumps(getattr(scene, key))}")
    lines += ["commands = [", *(f'    "{format_command(each)}",' for each in scene.commands), "]"]
    return "\n".join(lines) + "\n"
