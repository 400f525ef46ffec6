"""Contexts through EGL, on pbuffers. No display server is needed."""

import ctypes
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from OpenGL.platform import PLATFORM

from glpoint.conformance.harness.worker.context import Context, Platform, bind
from glpoint.conformance.harness.worker.protocol import EGL_RENDERABLE_BITS, Refusal, Target

ALPHA_SIZE, BLUE_SIZE, GREEN_SIZE, RED_SIZE, DEPTH_SIZE, STENCIL_SIZE = range(0x3021, 0x3027)
SAMPLES, SURFACE_TYPE, NONE, RENDERABLE_TYPE = 0x3031, 0x3033, 0x3038, 0x3040
EXTENSIONS, HEIGHT, WIDTH = 0x3055, 0x3056, 0x3057
MAJOR_VERSION, MINOR_VERSION, PROFILE_MASK = 0x3098, 0x30FB, 0x30FD
OPENGL_ES_API, OPENGL_API = 0x30A0, 0x30A2
PLATFORM_DEVICE, PLATFORM_SURFACELESS, PLATFORM_ANGLE = 0x313F, 0x31DD, 0x3202
ANGLE_TYPE, ANGLE_VULKAN, ANGLE_NATIVE_PLATFORM = 0x3203, 0x3450, 0x348F
PBUFFER_BIT = CORE_PROFILE_BIT = 1
_LARGEST_IDLE = 128 * 128

_SIGNATURES = {
    "eglBindAPI": "u:u",
    "eglChooseConfig": "u:pppip",
    "eglCreateContext": "p:pppp",
    "eglCreatePbufferSurface": "p:ppp",
    "eglDestroyContext": "u:pp",
    "eglDestroySurface": "u:pp",
    "eglGetConfigAttrib": "u:ppip",
    "eglGetDisplay": "p:p",
    "eglGetError": "i:",
    "eglGetPlatformDisplayEXT": "p:upp",
    "eglGetProcAddress": "p:s",
    "eglInitialize": "u:ppp",
    "eglMakeCurrent": "u:pppp",
    "eglQueryDeviceStringEXT": "s:pi",
    "eglQueryDevicesEXT": "u:ipp",
    "eglQueryString": "s:pi",
}


class _SurfaceKind(NamedTuple):
    config: int
    width: int
    height: int
    samples: int


def _attributes(pairs: dict[int, int]) -> Any:
    flat = [number for pair in pairs.items() for number in pair] + [NONE]
    return (ctypes.c_int * len(flat))(*flat)


def _exported(library: Any, name: str) -> int | None:
    function = getattr(library, name, None)
    return ctypes.cast(function, ctypes.c_void_p).value if function else None


class Egl(Platform):
    def __init__(self, library: str, display: str, device: int) -> None:
        super().__init__()
        self._is_system_library = not library
        self._library = _load(library)
        self.function = cache(self._function)
        self._configs = cache(self._find_configs)
        self._idle: dict[_SurfaceKind, int] = {}
        self._extensions = (self.function("eglQueryString")(None, EXTENSIONS) or b"").decode()
        if display == "surfaceless" and "_platform_surfaceless" not in self._extensions:
            display = "device" if self._devices() else "default"
        self.display = self._open(display, device)
        self.opened = f"EGL, {display} platform" + (f", device {device}" * (display == "device"))
        self.check("eglInitialize", self.display, None, None)

    def _function(self, name: str) -> Callable[..., Any]:
        address = _exported(self._library, name)
        if not address and name != "eglGetProcAddress":
            address = self.function("eglGetProcAddress")(name.encode())
        if not address:
            raise Refusal(f"the EGL library has no {name}")
        return bind(address, _SIGNATURES[name])

    def check(self, name: str, *args: Any) -> Any:
        if result := self.function(name)(*args):
            return result
        raise Refusal(f"{name} failed with EGL error 0x{self.function('eglGetError')():04X}")

    def _open(self, display: str, device: int) -> Any:
        native, attributes = None, {}
        if display == "default":
            return self.check("eglGetDisplay", None)
        if display == "device":
            devices = self._devices()
            if device >= len(devices):
                raise Refusal(f"there is no EGL device {device}; EGL lists {len(devices)}")
            platform, native = PLATFORM_DEVICE, devices[device]
        elif display == "surfaceless":
            platform = PLATFORM_SURFACELESS
        else:
            platform = PLATFORM_ANGLE
            if display == "angle-vulkan" or "_platform_surfaceless" in self._extensions:
                attributes[ANGLE_TYPE] = ANGLE_VULKAN
            if "_platform_surfaceless" in self._extensions:
                attributes[ANGLE_NATIVE_PLATFORM] = PLATFORM_SURFACELESS
        return self.check("eglGetPlatformDisplayEXT", platform, native, _attributes(attributes))

    def _devices(self) -> list[int]:
        if "EGL_EXT_platform_device" not in self._extensions:
            return []
        found, count = (ctypes.c_void_p * 64)(), ctypes.c_int()
        self.function("eglQueryDevicesEXT")(len(found), found, ctypes.byref(count))
        return list(filter(None, found[: count.value]))

    def devices(self) -> list[bool]:
        describe = "eglQueryDeviceStringEXT"
        return [
            b"EGL_MESA_device_software" in (self.function(describe)(device, EXTENSIONS) or b"")
            for device in self._devices()
        ]

    def _find_configs(self, api: str) -> dict[int, int]:
        """The first RGBA8 pbuffer configuration for each number of samples."""
        color = dict.fromkeys((RED_SIZE, GREEN_SIZE, BLUE_SIZE, ALPHA_SIZE), 8)
        wanted = {SURFACE_TYPE: PBUFFER_BIT, RENDERABLE_TYPE: EGL_RENDERABLE_BITS[api]}
        wanted |= color | {DEPTH_SIZE: 16, STENCIL_SIZE: 8}
        found, count = (ctypes.c_void_p * 1024)(), ctypes.c_int()
        self.check(
            "eglChooseConfig", self.display, _attributes(wanted), found, 1024, ctypes.byref(count)
        )

        def attribute(config: int, name: int) -> int:
            value = ctypes.c_int()
            self.check("eglGetConfigAttrib", self.display, config, name, ctypes.byref(value))
            return value.value

        return {
            attribute(config, SAMPLES): config
            for config in filter(None, reversed(found[: count.value]))
            if all(attribute(config, name) == bits for name, bits in color.items())
        }

    def sample_counts(self, api: str) -> list[int]:
        return sorted(count for count in self._configs(api) if count > 1)

    def _create(self, target: Target, version: tuple[int, int]) -> Context:
        config = self._configs(target.api).get(target.samples)
        if config is None:
            raise Refusal("EGL has no RGBA8 pbuffer configuration with depth and stencil for it")
        wanted = {} if target.api == "gl" else {MAJOR_VERSION: version[0]}
        if version[1]:
            wanted[MINOR_VERSION] = version[1]
        if target.api == "glcore":
            wanted[PROFILE_MASK] = CORE_PROFILE_BIT
        return _EglContext(self, target, config, wanted)

    def take_surface(self, kind: _SurfaceKind) -> int:
        if kind in self._idle:
            return self._idle.pop(kind)
        size = _attributes({WIDTH: kind.width, HEIGHT: kind.height})
        return int(self.check("eglCreatePbufferSurface", self.display, kind.config, size))

    def put_surface(self, surface: int, kind: _SurfaceKind) -> None:
        """A small multisampled one is kept, since it holds no state and is slow to make."""
        if kind.samples and kind.width * kind.height <= _LARGEST_IDLE and kind not in self._idle:
            self._idle[kind] = surface
        else:
            self.function("eglDestroySurface")(self.display, surface)

    def address_of(self, api: str, name: str) -> int | None:
        address: int | None = self.function("eglGetProcAddress")(name.encode())
        if address or not self._is_system_library:
            return address
        # Before EGL 1.5, core functions come only from the API's own library.
        client = {"gles1": "GLES1", "gles2": "GLES2"}.get(api, "GL")
        return _exported(getattr(PLATFORM, client, None), name)


class _EglContext(Context):
    def __init__(self, egl: Egl, target: Target, config: int, wanted: dict[int, int]) -> None:
        super().__init__(lambda name: egl.address_of(target.api, name))
        self._egl = egl
        self._api = OPENGL_ES_API if target.api.startswith("gles") else OPENGL_API
        egl.check("eglBindAPI", self._api)
        self._handle = egl.check("eglCreateContext", egl.display, config, None, _attributes(wanted))
        self._kind = _SurfaceKind(config, target.width, target.height, target.samples)
        self._surface = egl.take_surface(self._kind)

    def make_current(self) -> None:
        egl = self._egl
        egl.check("eglBindAPI", self._api)
        egl.check("eglMakeCurrent", egl.display, self._surface, self._surface, self._handle)

    def destroy(self) -> None:
        egl = self._egl
        egl.function("eglMakeCurrent")(egl.display, None, None, None)
        egl.function("eglDestroyContext")(egl.display, self._handle)
        egl.put_surface(self._surface, self._kind)


def _load(path: str) -> Any:
    try:
        library = ctypes.CDLL(path) if path else getattr(PLATFORM, "EGL", None)
    except (OSError, ImportError) as error:
        raise Refusal(f"the EGL library cannot be loaded: {error}") from None
    if library is None:
        raise Refusal("there is no EGL library")
    return library
