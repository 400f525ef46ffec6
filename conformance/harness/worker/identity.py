"""Which API and version a context is, and its extensions."""

import ctypes
import re
from typing import NamedTuple

from glpoint.conformance.harness.worker.attributes import Version, is_es
from glpoint.conformance.harness.worker.bindings import GL, Functions
from glpoint.conformance.harness.worker.protocol import Refusal

_VERSION_STRING = re.compile(r"(OpenGL ES(?:-C[ML])? )?(\d+)\.(\d+)")


class Identity(NamedTuple):
    api: str
    version: Version
    extensions: frozenset[str]
    lite: bool

    def has(self, since: Version, *extensions: str) -> bool:
        return self.version >= since or not self.extensions.isdisjoint(extensions)

    @property
    def reset_query(self) -> str:
        """The function that tells whether the GPU was reset, if there is one."""
        if self.version >= ((3, 2) if is_es(self.api) else (4, 5)):
            return "glGetGraphicsResetStatus"
        for vendor in ("EXT", "KHR") if is_es(self.api) else ("ARB",):
            if f"GL_{vendor}_robustness" in self.extensions:
                return f"glGetGraphicsResetStatus{vendor}"
        return ""


def string(gl: Functions, name: int) -> str:
    return str(gl["glGetString"](name) or b"", errors="replace")


def integers(gl: Functions, name: int) -> list[int]:
    values = (ctypes.c_int * 16)()
    gl["glGetIntegerv"](name, values)
    return list(values)


def identify(gl: Functions, api: str) -> Identity:
    text = string(gl, GL.VERSION)
    parsed = _VERSION_STRING.match(text)
    if not parsed:
        raise Refusal(f"the context is not live: GL_VERSION is {text[:80]!r}")
    version = int(parsed[2]), int(parsed[3])
    if bool(parsed[1]) != is_es(api) or (parsed[1] and (version[0] == 1) != (api == "gles1")):
        raise Refusal(f"the driver gave a context of {parsed[0]} instead")
    if version >= (3, 0):
        count = min(integers(gl, GL.NUM_EXTENSIONS)[0], 10_000)
        names = [gl["glGetStringi"](GL.EXTENSIONS, index) or b"" for index in range(count)]
        extensions = frozenset(str(name, errors="replace") for name in names)
    else:
        extensions = frozenset(string(gl, GL.EXTENSIONS).split())
    if api == "gl" and version == (3, 1) and "GL_ARB_compatibility" not in extensions:
        raise Refusal("the driver has no compatibility profile")
    return Identity(api, version, extensions, "-CL" in parsed[0])
