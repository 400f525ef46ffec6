"""Asks a context what it is, and proves that it is live before anything is judged on it."""

import ctypes
import math
from collections.abc import Callable
from typing import Any

from glpoint.conformance.harness.worker import surfaces
from glpoint.conformance.harness.worker.attributes import is_es
from glpoint.conformance.harness.worker.bindings import GL, Functions
from glpoint.conformance.harness.worker.context import Context, Platform
from glpoint.conformance.harness.worker.identity import Identity, integers, string
from glpoint.conformance.harness.worker.protocol import SMALL_SIDE, Refusal, Target, Unavailable
from glpoint.reference.formats import FORMATS, Format

_LARGEST_SIDE = 2**15


def probe(platform: Platform, api: str, files: Callable[[], list[str]]) -> dict[str, Any]:
    """The context's strings, the driver's `files`, and under `limits` the fields of a Limits."""
    context = platform.create(Target(api))
    try:
        gl = context.gl
        described: dict[str, Any] = {
            "vendor": string(gl, GL.VENDOR),
            "renderer": string(gl, GL.RENDERER),
            "version": string(gl, GL.VERSION),
            "files": files(),  # now, since some are unloaded with the last context
        }
        limits = _point_limits(gl, context.identity)
        if surfaces.has_objects(context.identity):
            limits |= _object_limits(context)
    finally:
        context.destroy()
    limits |= _default_limits(platform, context.identity, limits["max_viewport"])
    if not limits["max_default_side"] and not _object_is_sound(
        platform, api, limits["object_formats"]
    ):
        raise Refusal(f"the context is not live: {limits['default_fault']}")
    return described | {"limits": limits}


def _point_limits(gl: Functions, identity: Identity) -> dict[str, Any]:
    api, version, _, lite = identity

    def numbers(name: int) -> tuple[float, ...]:
        """A query that writes nothing leaves an absurd limit, which fails its rule."""
        if lite:
            fixed = (ctypes.c_int * 16)(-1, -1)
            gl["glGetFixedv"](name, fixed)
            return fixed[0] / 65536, fixed[1] / 65536
        floats = (ctypes.c_float * 16)(math.nan, math.nan)
        gl["glGetFloatv"](name, floats)
        return floats[0], floats[1]

    has_aliased = is_es(api) or (api == "gl" and version >= (1, 2))
    viewport = min(*integers(gl, GL.MAX_VIEWPORT_DIMS)[:2], _LARGEST_SIDE)
    limits: dict[str, Any] = identity._asdict() | {
        "aliased_range": numbers(GL.ALIASED_POINT_SIZE_RANGE) if has_aliased else None,
        "smooth_range": numbers(GL.POINT_SIZE_RANGE) if api != "gles2" else None,
        "granularity": None if is_es(api) else numbers(GL.POINT_SIZE_GRANULARITY)[0],
        "subpixel_bits": integers(gl, GL.SUBPIXEL_BITS)[0],
        "max_viewport": max(SMALL_SIDE, viewport),
        "counts_samples": is_es(api) or version < (1, 5) or _counter_bits(gl) > 0,
        "max_clip_planes": _clip_planes(gl, identity),
        "object_formats": frozenset(),
    }
    surfaces.take_errors(gl)  # a query that is refused is for the cases to report
    return limits


def _counter_bits(gl: Functions) -> int:
    bits = ctypes.c_int()
    gl["glGetQueryiv"](GL.SAMPLES_PASSED, GL.QUERY_COUNTER_BITS, ctypes.byref(bits))
    return bits.value


def _clip_planes(gl: Functions, identity: Identity) -> int:
    """GL_MAX_CLIP_DISTANCES is the same query."""
    if identity.api == "gles2" and "GL_EXT_clip_cull_distance" not in identity.extensions:
        return 0
    if identity.api == "gles1" and identity.version < (1, 1):
        return 0
    return max(1, integers(gl, GL.MAX_CLIP_PLANES)[0])


def _has_floats(identity: Identity) -> bool:
    if identity.version < (3, 0):
        return False
    return not is_es(identity.api) or identity.has((3, 2), "GL_EXT_color_buffer_float")


def _may_have_object(identity: Identity, layout: Format) -> bool:
    """Some drivers accept formats that nothing they advertise says how to use."""
    if layout.is_float:
        return _has_floats(identity)
    return not layout.is_srgb or identity.has((3, 0), "GL_EXT_sRGB")


def _object_limits(context: Context) -> dict[str, Any]:
    gl, identity = context.gl, context.identity
    formats = []
    for layout in FORMATS:
        if _may_have_object(identity, layout):
            with surfaces.bound_object(gl, identity, layout) as is_given:
                if is_given:
                    formats.append(layout)
    has_samples = identity.has((3, 0), "GL_ARB_framebuffer_object")
    return {
        "object_formats": frozenset(formats),
        "object_samples": _object_samples(gl) if has_samples else (),
        "max_object_side": max(SMALL_SIDE, integers(gl, GL.MAX_RENDERBUFFER_SIZE)[0]),
    }


def _object_is_sound(platform: Platform, api: str, formats: frozenset[Format]) -> bool:
    if not formats:
        return False
    context, layout = platform.create(Target(api)), min(formats, key=FORMATS.index)
    try:
        with surfaces.bound_object(context.gl, context.identity, layout):
            return not surfaces.pattern_fault(context.gl, api, SMALL_SIDE, SMALL_SIDE, layout)
    finally:
        context.destroy()


def _object_samples(gl: Functions) -> tuple[int, ...]:
    """A request is rounded up to a count that exists, so ask for each in turn."""
    name, given = ctypes.c_uint(), ctypes.c_int()
    gl["glGenRenderbuffers"](1, ctypes.byref(name))
    gl["glBindRenderbuffer"](GL.RENDERBUFFER, name)
    found = set()
    for wanted in range(2, min(integers(gl, GL.MAX_SAMPLES)[0], 64) + 1):
        gl["glRenderbufferStorageMultisample"](GL.RENDERBUFFER, wanted, GL.RGBA8, 1, 1)
        ask = gl["glGetRenderbufferParameteriv"]
        ask(GL.RENDERBUFFER, GL.RENDERBUFFER_SAMPLES, ctypes.byref(given))
        found.add(given.value)
    gl["glDeleteRenderbuffers"](1, ctypes.byref(name))
    surfaces.take_errors(gl)
    return tuple(sorted(count for count in found if 1 < count <= 64))


def _default_limits(platform: Platform, identity: Identity, most: int) -> dict[str, Any]:
    api = identity.api
    formats = [each for each in platform.formats(api) if _has_floats(identity) or not each.is_float]
    side, samples = 0, []
    fault = _default_fault(platform, api, formats[0]) if formats else "it has no known format"
    if not fault:
        side, fault = platform.largest_side(api, formats[0], most)
        samples = platform.sample_counts(api, formats[0])
    if fault:
        which = f"a default framebuffer over {side} pixels" if side else "the default framebuffer"
        fault = f"{which} cannot be used: {fault}"
    return {
        "default_formats": frozenset(formats),
        "default_samples": tuple(samples),
        "max_default_side": side,
        "default_fault": fault,
    }


def _default_fault(platform: Platform, api: str, layout: Format) -> str:
    try:
        context = platform.create(Target(api, format=layout), prove=False)
    except Unavailable as reason:
        return str(reason)
    try:
        return surfaces.pattern_fault(context.gl, api, SMALL_SIDE, SMALL_SIDE, layout)
    finally:
        context.destroy()
