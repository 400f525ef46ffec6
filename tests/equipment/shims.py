"""Builds shim.c, and gives a driver file for llvmpipe behind it."""

import os
import re
from pathlib import Path

from equipment import needs
from equipment.command import run
from glpoint.conformance.explain.c_source import declarations
from glpoint.conformance.harness.worker.libraries import glfw_library

SOURCE = Path(__file__).with_name("shim.c")
_LLVMPIPE = '[environment]\nLIBGL_ALWAYS_SOFTWARE = "1"\nGALLIUM_DRIVER = "llvmpipe"\n'


def _build(compiler, library, *more):
    names = sorted(set(re.findall(r"\b(?:GL|EGL|GLFW)_[A-Z0-9_]+", SOURCE.read_text())))
    lines = [f"#define {name} {value}\n" for name, value in declarations(names).items()]
    library.with_name("shim_constants.h").write_text("".join(lines))
    options = ["-shared", "-fPIC", "-I", library.parent, "-o", library]
    built = run([needs.program(compiler), *options, SOURCE, *more])
    assert built.returncode == 0, built.output


def _driver_file(folder, text):
    (folder / "shim.toml").write_text(text)
    return folder / "shim.toml"


def system_library(name):
    return run([needs.program("gcc"), f"-print-file-name={name}"]).stdout.strip()


def egl(folder):
    _build("gcc", folder / "libEGL.so", f'-DSYSTEM_EGL="{system_library("libEGL.so.1")}"')
    return _driver_file(folder, f'library = "libEGL.so"\n{_LLVMPIPE}')


def glfw(folder):
    """For X11."""
    real, library = glfw_library(os.environ | {"WAYLAND_DISPLAY": ""}), folder / "libshim.so"
    (folder / "libglfw.so.3").symlink_to(real)  # the name by which the shim needs it
    linking = ["-Wl,--no-as-needed", real, f"-Wl,-rpath,{folder}"]
    _build("gcc", library, f'-DSYSTEM_GLFW="{real}"', *linking)
    return _driver_file(folder, f'platform = "glfw"\n{_LLVMPIPE}PYGLFW_LIBRARY = "{library}"\n')


def opengl32(folder):
    _build("x86_64-w64-mingw32-gcc", folder / "opengl32.dll", SOURCE.with_suffix(".def"))
    return _driver_file(folder, 'platform = "glfw"\nlibrary_path = ["."]\n')
