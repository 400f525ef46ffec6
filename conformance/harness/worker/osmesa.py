"""Contexts through OSMesa, which draws into ordinary memory. It has desktop GL only."""

import ctypes
from collections.abc import Callable
from typing import Any

from OpenGL.platform import PLATFORM

from glpoint.conformance.harness.worker.context import Context, Platform, bind
from glpoint.conformance.harness.worker.protocol import Refusal, Target

FORMAT, DEPTH_BITS, STENCIL_BITS, PROFILE = 0x22, 0x30, 0x31, 0x33
CORE_PROFILE, COMPATIBILITY_PROFILE, MAJOR_VERSION, MINOR_VERSION = range(0x34, 0x38)
RGBA, UNSIGNED_BYTE = 0x1908, 0x1401


class OSMesa(Platform):
    opened = "OSMesa"

    def __init__(self) -> None:
        super().__init__()
        try:
            self._library = PLATFORM.OSMesa
        except (ImportError, OSError, AttributeError):
            self._library = None
        if self._library is None:
            raise Refusal("there is no OSMesa library")

    def function(self, name: str, signature: str) -> Callable[..., Any]:
        address = ctypes.cast(getattr(self._library, name), ctypes.c_void_p).value
        return bind(address or 0, signature)

    def _create(self, target: Target, version: tuple[int, int]) -> Context:
        if target.api.startswith("gles"):
            raise Refusal("OSMesa has no OpenGL ES")
        profile = CORE_PROFILE if target.api == "glcore" else COMPATIBILITY_PROFILE
        wanted = [FORMAT, RGBA, DEPTH_BITS, 24, STENCIL_BITS, 8, PROFILE, profile]
        wanted += [MAJOR_VERSION, version[0], MINOR_VERSION, version[1], 0]
        attributes = (ctypes.c_int * len(wanted))(*wanted)
        handle = self.function("OSMesaCreateContextAttribs", "p:pp")(attributes, None)
        if not handle:
            raise Refusal("OSMesaCreateContextAttribs failed")
        return _OSMesaContext(self, handle, target)


class _OSMesaContext(Context):
    def __init__(self, osmesa: OSMesa, handle: int, target: Target) -> None:
        super().__init__(lambda name: osmesa.function("OSMesaGetProcAddress", "p:s")(name.encode()))
        self._osmesa, self._handle, self._target = osmesa, handle, target
        self._memory = ctypes.create_string_buffer(target.width * target.height * 4)

    def make_current(self) -> None:
        size = self._target.width, self._target.height
        make_current = self._osmesa.function("OSMesaMakeCurrent", "b:ppuii")
        if not make_current(self._handle, self._memory, UNSIGNED_BYTE, *size):
            raise Refusal("OSMesaMakeCurrent failed")

    def destroy(self) -> None:
        self._osmesa.function("OSMesaMakeCurrent", "b:ppuii")(None, None, 0, 0, 0)
        self._osmesa.function("OSMesaDestroyContext", "v:p")(self._handle)
