"""GL, ES, EGL and OSMesa as `OpenGL.raw` declares them, bound to addresses that the caller finds.

PyOpenGL runs here on a platform of our own, which loads no library. On its usual platforms it
consumes glGetError, refuses some bad arguments before the driver sees them, and may take a
function from another library than the one that made the context. A process has one platform, so
only the worker imports this: the harness may be inside a program with a PyOpenGL of its own.
"""

import ctypes
import importlib
import os
import pkgutil
import re
import sys
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple

import OpenGL
from OpenGL.plugins import PlatformPlugin

from glpoint.conformance.harness.worker.protocol import Refusal

# Not in the Khronos registry, or not in PyOpenGL 3.1.6's copy of it.
UNDECLARED = {
    "EGL_PLATFORM_SURFACELESS_MESA": 0x31DD,
    "EGL_PLATFORM_ANGLE_ANGLE": 0x3202,
    "EGL_PLATFORM_ANGLE_TYPE_ANGLE": 0x3203,
    "EGL_PLATFORM_ANGLE_TYPE_VULKAN_ANGLE": 0x3450,
    "EGL_PLATFORM_ANGLE_NATIVE_PLATFORM_TYPE_ANGLE": 0x348F,
    "EGL_COLOR_COMPONENT_TYPE_EXT": 0x3339,
    "EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT": 0x333B,
}


class Declaration(NamedTuple):
    """Every pointer is a plain address, so that nothing is converted or refused on the way."""

    result: Any
    arguments: tuple[Any, ...]


def _plain_type(declared: Any) -> Any:
    if declared is None or declared is ctypes.c_char_p:
        return declared
    is_number = getattr(declared, "_type_", None) in list("bBhHiIlLqQfd")
    return declared if is_number else ctypes.c_void_p


class _NoLibrary:
    """PyOpenGL 3.1 fetches a few functions as it is imported. They are never called."""

    def __getattr__(self, name: str) -> Callable[[], None]:
        if not name.startswith(("gl", "egl")):
            raise AttributeError(name)
        return lambda: None


def declaring_platform() -> Any:
    """PyOpenGL calls this by name, from the first import of its `platform`."""
    from OpenGL.platform.baseplatform import BasePlatform

    class DeclaringPlatform(BasePlatform):  # type: ignore[misc]
        GL = GLES1 = GLES2 = GLES3 = EGL = OSMesa = _NoLibrary()
        DEFAULT_FUNCTION_TYPE = staticmethod(getattr(ctypes, "WINFUNCTYPE", ctypes.CFUNCTYPE))

        def nullFunction(
            self, name: str, dll: Any, resultType: Any, argTypes: Any, **_: Any
        ) -> Declaration:
            return Declaration(_plain_type(resultType), tuple(map(_plain_type, argTypes)))

        createBaseFunction = nullFunction

    return DeclaringPlatform()


def _install_platform() -> None:
    # ERROR_CHECKING is left on. No checker reaches our functions, and with it off PyOpenGL 3.1
    # cannot import its EGL and ES 2 declarations.
    OpenGL.ERROR_CHECKING = True
    OpenGL.USE_ACCELERATE = False
    os.environ |= {"PYOPENGL_PLATFORM": "glpoint", "PYOPENGL_DISPATCH": "ctypes"}
    PlatformPlugin("glpoint", f"{__name__}.declaring_platform")
    # PyOpenGL 4 makes its modules from tables, and can list them only once it has made one.
    importlib.import_module("OpenGL.raw.GL.VERSION.GL_1_0")


assert "OpenGL.platform" not in sys.modules, "PyOpenGL already has a platform"
_install_platform()


@cache
def _modules_in(package: str) -> list[str]:
    try:
        path = importlib.import_module(package).__path__
    except ModuleNotFoundError:
        return []
    return sorted(f"{package}.{module.name}" for module in pkgutil.iter_modules(path))


@cache
def _vendors() -> set[str]:
    packages = _modules_in("OpenGL.raw.GL") + _modules_in("OpenGL.raw.GLES2")
    return {package.rpartition(".")[2] for package in packages} - {"VERSION"}


def _vendor_of(name: str) -> str:
    """The suffix of an extension's function or constant, such as OES."""
    separator = "_" if name.isupper() else ""
    return max(
        (each for each in _vendors() if name.endswith(separator + each)), key=len, default=""
    )


def _modules_for(name: str) -> Iterator[str]:
    """Where a function or constant may be declared: the versions, then its vendor's extensions."""
    if name.upper().startswith("OSMESA"):
        yield "OpenGL.raw.osmesa.mesa"
        return
    apis = ["EGL"] if name.upper().startswith("EGL") else ["GL", "GLES2", "GLES1"]
    if vendor := _vendor_of(name):
        for api in reversed(apis):
            yield from _modules_in(f"OpenGL.raw.{api}.{vendor}")
    for api in apis:
        yield from _modules_in(f"OpenGL.raw.{api}.VERSION")


@cache
def _contents(module: str) -> dict[str, Any]:
    try:
        return vars(importlib.import_module(module))
    except AttributeError:  # some of PyOpenGL 3.1's extensions use types that it lacks
        return {}


def names_in(package: str) -> list[str]:
    """The functions and constants of a package under `OpenGL.raw`."""
    modules = map(_contents, _modules_in(f"OpenGL.raw.{package}"))
    return [name for each in modules for name in each if isinstance(each[name], Declaration | int)]


def _find(name: str) -> Any:
    for module in _modules_for(name):
        if name in (declared := _contents(module)):
            return declared[name]
    # An extension that is newer than this PyOpenGL has what its core twin has.
    if vendor := _vendor_of(name):
        return _find(name.removesuffix(vendor).rstrip("_"))
    raise LookupError(f"PyOpenGL {OpenGL.__version__} does not declare {name}")


@cache
def declaration(function: str) -> Declaration:
    if function.endswith("GetProcAddress"):  # PyOpenGL leaves OSMesa's out
        return Declaration(ctypes.c_void_p, (ctypes.c_char_p,))
    found: Declaration = _find(function)
    if re.match(r"glGetString|eglQuery\w*String", function):
        return found._replace(result=ctypes.c_char_p)
    return found


@cache
def constant(name: str) -> int:
    return UNDECLARED[name] if name in UNDECLARED else int(_find(name))


def egl_error_name(code: int) -> str:
    for module in _modules_in("OpenGL.raw.EGL.VERSION"):
        for name, value in _contents(module).items():
            if name.startswith("EGL_") and isinstance(value, int) and value == code:
                return name
    return f"EGL error 0x{code:04X}"


class _Constants:
    def __init__(self, prefix: str) -> None:
        self._prefix = prefix

    def __getattr__(self, name: str) -> int:
        value = constant(self._prefix + name)
        setattr(self, name, value)
        return value


GL, EGL = _Constants("GL_"), _Constants("EGL_")


@cache
def _function_type(name: str) -> Any:
    from OpenGL.platform import PLATFORM

    result, arguments = declaration(name)
    return PLATFORM.DEFAULT_FUNCTION_TYPE(result, *arguments)


class Functions(dict[str, Callable[..., Any]]):
    """Functions by name, all from one library."""

    def __init__(self, address_of: Callable[[str], int | None]) -> None:
        self._address_of = address_of

    def __missing__(self, name: str) -> Callable[..., Any]:
        function_type = _function_type(name)
        address = self._address_of(name)
        if not address:
            raise Refusal(f"the driver has no entry point {name}")
        self[name] = function_type(address)
        return self[name]
