"""Puts statements into a C program that reaches the driver in the way that the worker does."""

import os
import re
import shlex
import sys
import textwrap
from functools import cache
from importlib.resources import files
from pathlib import PurePath
from typing import Any

import jinja2

from glpoint.conformance.explain.c_source import Source, comment, declarations
from glpoint.conformance.harness.drivers import Driver
from glpoint.conformance.harness.framebuffer import reads_floats, target_of
from glpoint.conformance.harness.worker import attributes, libraries
from glpoint.conformance.harness.worker.protocol import VERSIONS, Opening
from glpoint.reference.commands import Scene
from glpoint.reference.limits import Limits

_STRING_OR_COMMENT = re.compile(r'"[^"\n]*"|/\*.*?\*/', re.DOTALL)
_CONSTANT = re.compile(r"\b(?:EGL|GLFW|OSMESA|GL)_[A-Z0-9_]+\b")
_FUNCTION = re.compile(r"\b(?:egl|OSMesa)[A-Z]\w+(?=\()")


def _pairs(wanted: attributes.Attributes) -> str:
    return "".join(f"{name}, {value}, " for name, value in wanted.items())


def _path_literal(path: str) -> str:
    """Unlike a message, a path must keep every byte."""
    plain = range(ord(" "), ord("~") + 1)
    parts = [chr(byte) if byte in plain else f"\\{byte:03o}" for byte in os.fsencode(path)]
    return '"' + "".join(f"\\{part}" if part in '"\\?' else part for part in parts) + '"'


@cache
def _template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        trim_blocks=True, keep_trailing_newline=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {"pairs": _pairs, "string": _path_literal}
    return environment.from_string((files(__package__) / name).read_text("utf-8"))


def render(
    scene: Scene, limits: Limits, source: Source, about: list[str], driver: Driver, name: str
) -> str:
    opening, environment = driver.opening(), driver.worker_environment()
    library, described = _library(opening, environment)
    platform = _template(f"{opening.platform}.c.j2").render(
        attributes=attributes,
        opening=opening,
        target=target_of(scene, limits),
        versions=", ".join(f"{{{major}, {minor}}}" for major, minor in VERSIONS[scene.api]),
        numbered_versions=VERSIONS[scene.api],
        window_system=libraries.window_system(environment),
        client_library=libraries.client_library(scene.api, opening),
        opengl32=libraries.in_folders(["opengl32.dll"], opening.folders),
    )
    code = _STRING_OR_COMMENT.sub("", platform)
    constants = sorted({*_CONSTANT.findall(code), "GL_RENDERER"})
    platform_functions = sorted(set(_FUNCTION.findall(code)))
    declared = declarations([*constants, *platform_functions, *source.functions])
    return _template("reproducer.c.j2").render(
        scene=scene,
        title=comment(scene.name or "A fault in point rasterization"),
        about=[comment(line) for text in about for line in textwrap.wrap(comment(text), 94)],
        command=comment(_command(driver, name)),
        library=library,
        library_words=described,
        constants={name: declared[name] for name in constants} | source.constants,
        platform=platform,
        platform_functions=[_prototype(name, declared[name]) for name in platform_functions],
        functions={name: _prototype(name, declared[name]) for name in source.functions},
        source=source,
        floats=reads_floats(scene),
    )


def _prototype(name: str, types: Any) -> str:
    result, *arguments = types
    return f"{result}, {name}, {', '.join(arguments) or 'void'}"


def _library(opening: Opening, environment: dict[str, str]) -> tuple[str, str]:
    """The one that the program opens unless it is told another, and what it is."""
    if opening.platform == "glfw":
        usual = {"win32": "glfw3.dll", "darwin": "libglfw.3.dylib"}.get(
            sys.platform, "libglfw.so.3"
        )
        return libraries.glfw_library(environment) or usual, "GLFW"
    kind = "EGL" if opening.platform == "egl" else "OSMesa"
    names = libraries.file_names(kind)
    return opening.library or libraries.in_folders(names, opening.folders) or names[0], kind


def _command(driver: Driver, name: str) -> str:
    """Builds the program, and runs it on that driver."""
    file = PurePath(name)
    program = file.stem if file.suffix else f"{name}.out"
    variables = driver.variables().items()
    if sys.platform == "win32":
        settings = [f'set "{variable}={value}"' for variable, value in variables]
        return " && ".join([f'gcc "{name}" -o "{program}.exe"', *settings, f'".\\{program}.exe"'])
    settings = [f"{variable}={shlex.quote(value)}" for variable, value in variables]
    build = f"gcc {shlex.quote(name)} -o {shlex.quote(program)} -ldl"
    return f"{build} && {' '.join([*settings, shlex.quote(f'./{program}')])}"
