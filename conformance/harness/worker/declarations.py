"""Prints PyOpenGL's prototypes and constants as JSON, for C reproducers.

It gives those that its arguments name, and also the usual ones, so that it is seldom run twice.
"""

import ctypes
import json
import sys
from typing import Any

from glpoint.conformance.harness.worker import bindings
from glpoint.conformance.harness.worker.window import glfw_constant, load_glfw

_C_TYPES = {
    None: "void",
    ctypes.c_ssize_t: "intptr_t",
    ctypes.c_size_t: "size_t",
    ctypes.c_byte: "signed char",
    ctypes.c_ubyte: "unsigned char",
    ctypes.c_short: "short",
    ctypes.c_ushort: "unsigned short",
    ctypes.c_int: "int",
    ctypes.c_uint: "unsigned",
    ctypes.c_float: "float",
    ctypes.c_double: "double",
    ctypes.c_char_p: "const char *",
    ctypes.c_void_p: "const void *",
}


def _declared(name: str) -> Any:
    """A constant's value; or a function's C types, the result's first."""
    if name.startswith("GLFW_"):
        return glfw_constant(load_glfw(), name)
    if name.startswith(("GL_", "EGL_", "OSMESA_")):
        return bindings.constant(name)
    result, arguments = bindings.declaration(name)
    types = [_C_TYPES.get(each, "int64_t") for each in (result, *arguments)]
    return ["void *" if result is ctypes.c_void_p else types[0], *types[1:]]


def _usual_names() -> list[str]:
    names = ["GL_RENDERER", *bindings.UNDECLARED, *bindings.names_in("EGL.VERSION")]
    names += [name for name in bindings.names_in("EGL.EXT") if name.endswith("EXT")]
    core = bindings.names_in("GL.VERSION") + bindings.names_in("GLES1.VERSION")
    names += [name for name in core if name.startswith("gl")]
    return names + [name for name in bindings.names_in("GLES1.OES") if name.endswith("OES")]


if __name__ == "__main__":
    json.dump({name: _declared(name) for name in [*_usual_names(), *sys.argv[1:]]}, sys.stdout)
