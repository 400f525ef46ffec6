"""Asks a context what it is, and proves that it is live before anything is judged on it."""

import ctypes
import math
import re
from typing import Any

from glpoint.conformance.harness.worker.context import Functions, Platform
from glpoint.conformance.harness.worker.protocol import Refusal, Target

VENDOR, RENDERER, VERSION, EXTENSIONS, NUM_EXTENSIONS = 0x1F00, 0x1F01, 0x1F02, 0x1F03, 0x821D
SMOOTH_RANGE, GRANULARITY, ALIASED_RANGE = 0x0B12, 0x0B13, 0x846D
SUBPIXEL_BITS, MAX_VIEWPORT_DIMS, MAX_SAMPLES = 0x0D50, 0x0D3A, 0x8D57
RENDERBUFFER, RENDERBUFFER_SAMPLES, RGBA8 = 0x8D41, 0x8CAB, 0x8058
RGBA, UNSIGNED_BYTE, COLOR_BUFFER_BIT = 0x1908, 0x1401, 0x4000
SAMPLES_PASSED, QUERY_COUNTER_BITS = 0x8914, 0x8864
_SIDE = 64
_VERSION_STRING = re.compile(r"(OpenGL ES(?:-C[ML])? )?(\d+)\.(\d+)")


def probe(platform: Platform, api: str) -> dict[str, Any]:
    """The context's strings, and under `limits` the fields of a Limits."""
    context = platform.create(Target(api, _SIDE, _SIDE, 0))
    try:
        described = _describe(context.gl, api)
    finally:
        context.destroy()
    described["limits"]["default_samples"] = tuple(platform.sample_counts(api))
    return described


def _describe(gl: Functions, api: str) -> dict[str, Any]:
    def string(name: int) -> str:
        return str(gl["glGetString"](name) or b"", errors="replace")

    parsed = _VERSION_STRING.match(string(VERSION))
    if not parsed:
        raise Refusal(f"the context is not live: GL_VERSION is {string(VERSION)[:80]!r}")
    version, lite = (int(parsed[2]), int(parsed[3])), "-CL" in parsed[0]
    if bool(parsed[1]) != api.startswith("gles") or (
        parsed[1] and (version[0] == 1) != (api == "gles1")
    ):
        raise Refusal(f"the driver gave a context of {parsed[0]} instead")
    _prove_live(gl, fixed=api == "gles1")

    if version >= (3, 0):
        count = min(_integers(gl, NUM_EXTENSIONS)[0], 10_000)
        names = [gl["glGetStringi"](EXTENSIONS, index) or b"" for index in range(count)]
        extensions = frozenset(str(name, errors="replace") for name in names)
    else:
        extensions = frozenset(string(EXTENSIONS).split())
    if api == "gl" and version == (3, 1) and "GL_ARB_compatibility" not in extensions:
        raise Refusal("the driver has no compatibility profile")

    def numbers(name: int) -> tuple[float, ...]:
        """A query that writes nothing leaves an absurd limit, which fails its rule."""
        if lite:
            fixed = (ctypes.c_int * 16)(-1, -1)
            gl["glGetFixedv"](name, fixed)
            return fixed[0] / 65536, fixed[1] / 65536
        floats = (ctypes.c_float * 16)(math.nan, math.nan)
        gl["glGetFloatv"](name, floats)
        return floats[0], floats[1]

    has_aliased = api.startswith("gles") or (api == "gl" and version >= (1, 2))
    has_samples = version >= (3, 0) or "GL_ARB_framebuffer_object" in extensions
    return {
        "vendor": string(VENDOR),
        "renderer": string(RENDERER),
        "version": string(VERSION),
        "limits": {
            "api": api,
            "version": version,
            "extensions": extensions,
            "lite": lite,
            "aliased_range": numbers(ALIASED_RANGE) if has_aliased else None,
            "smooth_range": numbers(SMOOTH_RANGE) if api != "gles2" else None,
            "granularity": numbers(GRANULARITY)[0] if not api.startswith("gles") else None,
            "subpixel_bits": _integers(gl, SUBPIXEL_BITS)[0],
            "max_viewport": max(_SIDE, min(*_integers(gl, MAX_VIEWPORT_DIMS)[:2], 2**15)),
            "object_samples": _object_samples(gl) if has_samples else (),
            "counts_samples": api.startswith("gles") or version < (1, 5) or _counter_bits(gl) > 0,
        },
    }


def _integers(gl: Functions, name: int) -> list[int]:
    values = (ctypes.c_int * 16)()
    gl["glGetIntegerv"](name, values)
    return list(values)


def _counter_bits(gl: Functions) -> int:
    bits = ctypes.c_int()
    gl["glGetQueryiv"](SAMPLES_PASSED, QUERY_COUNTER_BITS, ctypes.byref(bits))
    return bits.value


def _prove_live(gl: Functions, fixed: bool) -> None:
    one = 65536 if fixed else 1
    gl["glClearColorx" if fixed else "glClearColor"](one, 0, one, 0)
    gl["glClear"](COLOR_BUFFER_BIT)
    pixel = (ctypes.c_ubyte * 4)()
    gl["glReadPixels"](_SIDE - 3, _SIDE - 2, 1, 1, RGBA, UNSIGNED_BYTE, pixel)
    if tuple(pixel) != (255, 0, 255, 0):
        raise Refusal(
            f"the context is not live: a clear to (255, 0, 255, 0) reads back {tuple(pixel)}"
        )


def _object_samples(gl: Functions) -> tuple[int, ...]:
    """A request is rounded up to a count that exists, so ask for each in turn."""
    name, given = ctypes.c_uint(), ctypes.c_int()
    gl["glGenRenderbuffers"](1, ctypes.byref(name))
    gl["glBindRenderbuffer"](RENDERBUFFER, name)
    found = set()
    for wanted in range(2, min(_integers(gl, MAX_SAMPLES)[0], 64) + 1):
        gl["glRenderbufferStorageMultisample"](RENDERBUFFER, wanted, RGBA8, 1, 1)
        gl["glGetRenderbufferParameteriv"](RENDERBUFFER, RENDERBUFFER_SAMPLES, ctypes.byref(given))
        found.add(given.value)
    gl["glDeleteRenderbuffers"](1, ctypes.byref(name))
    return tuple(sorted(count for count in found if 1 < count <= 64))
