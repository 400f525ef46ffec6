"""Contexts through EGL, on pbuffers. No display server is needed."""

import ctypes
import math
from functools import cache
from typing import Any

from glpoint.conformance.harness.worker import attributes, libraries
from glpoint.conformance.harness.worker.attributes import Attributes, Version
from glpoint.conformance.harness.worker.bindings import EGL, Functions, constant, egl_error_name
from glpoint.conformance.harness.worker.context import Context, Platform, attribute_list
from glpoint.conformance.harness.worker.protocol import DisplayName, Opening, Refusal, Target
from glpoint.reference.formats import FORMATS, Format

_LARGEST_IDLE = 128 * 128
_MOST_CONFIGS, _MOST_DEVICES = 4096, 64


def _listed(wanted: Attributes) -> Any:
    return attribute_list(wanted, EGL.NONE)


class Egl(Platform):
    def __init__(self, opening: Opening) -> None:
        super().__init__()
        self._opening = opening
        if opening.library:
            self._library = libraries.load(opening.library)
        else:
            self._library = libraries.load_first("EGL", opening.folders)
        if not libraries.exported(self._library, "eglGetProcAddress"):
            raise Refusal("the EGL library has no eglGetProcAddress")
        self.egl = Functions(self._egl_address)
        self._configs, self._attribute = cache(self._list_configs), cache(self._ask_config)
        self._config, self._client_library = cache(self._find_config), cache(self._load_client)
        self._idle: dict[Target, int] = {}
        self._extensions = self._extensions_of(None)
        display = opening.display
        if display == "surfaceless" and "EGL_MESA_platform_surfaceless" not in self._extensions:
            display = "device" if self._devices() else "default"
        self.display = self._open(display, opening.device)
        self.opened = f"EGL, {display} platform"
        if display == "device":
            self.opened += f", device {opening.device}"
        major, minor = ctypes.c_int(), ctypes.c_int()
        self.check("eglInitialize", self.display, ctypes.byref(major), ctypes.byref(minor))
        self._is_recent = (major.value, minor.value) >= (1, 5)
        self._extensions |= self._extensions_of(self.display)
        self._without_notification: set[str] = set()

    def _egl_address(self, name: str) -> int | None:
        return libraries.exported(self._library, name) or self._looked_up(name)

    def _looked_up(self, name: str) -> int | None:
        address: int | None = self.egl["eglGetProcAddress"](name.encode())
        return address

    def _extensions_of(self, display: int | None) -> set[str]:
        text = self.egl["eglQueryString"](display, EGL.EXTENSIONS) or b""
        return set(text.decode(errors="replace").split())

    def check(self, name: str, *args: Any) -> Any:
        if result := self.egl[name](*args):
            return result
        raise Refusal(f"{name} failed with {egl_error_name(self.egl['eglGetError']())}")

    def _open(self, display: DisplayName, device: int) -> Any:
        native = None
        wanted: Attributes = {}
        if display == "default":
            return self.check("eglGetDisplay", None)
        if display == "device":
            devices = self._devices()
            if device >= len(devices):
                raise Refusal(f"there is no EGL device {device}; EGL lists {len(devices)}")
            platform, native = EGL.PLATFORM_DEVICE_EXT, devices[device]
        elif display == "surfaceless":
            platform = EGL.PLATFORM_SURFACELESS_MESA
        else:
            platform = EGL.PLATFORM_ANGLE_ANGLE
            is_headless = "EGL_MESA_platform_surfaceless" in self._extensions
            wanted = attributes.angle_display(display == "angle-vulkan", is_headless)
        return self.check("eglGetPlatformDisplayEXT", platform, native, _listed(wanted))

    def _devices(self) -> list[int]:
        if "EGL_EXT_platform_device" not in self._extensions:
            return []
        found, count = (ctypes.c_void_p * _MOST_DEVICES)(), ctypes.c_int()
        self.egl["eglQueryDevicesEXT"](len(found), found, ctypes.byref(count))
        return list(filter(None, found[: count.value]))

    def devices(self) -> list[bool]:
        return [
            b"EGL_MESA_device_software"
            in (self.egl["eglQueryDeviceStringEXT"](device, EGL.EXTENSIONS) or b"")
            for device in self._devices()
        ]

    def _list_configs(self, *wanted: tuple[str, int | str]) -> list[int]:
        found, count = (ctypes.c_void_p * _MOST_CONFIGS)(), ctypes.c_int()
        listed = _listed(dict(wanted))
        self.check("eglChooseConfig", self.display, listed, found, len(found), ctypes.byref(count))
        return list(filter(None, found[: count.value]))

    def _ask_config(self, config: int, name: str) -> int:
        value = ctypes.c_int()
        self.check("eglGetConfigAttrib", self.display, config, constant(name), ctypes.byref(value))
        return value.value

    def _find_config(self, api: str, samples: int, layout: Format | None) -> int | None:
        if layout and layout.is_float and "EGL_EXT_pixel_format_float" not in self._extensions:
            return None
        if layout and layout.is_srgb and "EGL_KHR_gl_colorspace" not in self._extensions:
            return None
        target = Target(api, samples=samples, format=layout)
        configs = self._configs(*attributes.egl_config(target).items())
        ranges = attributes.egl_config_ranges(target).items()
        for config in configs:
            if all(low <= self._attribute(config, name) <= high for name, (low, high) in ranges):
                return config
        return configs[0] if configs and layout is None else None

    def formats(self, api: str) -> list[Format]:
        listed = [layout for layout in FORMATS if self._config(api, 0, layout)]
        return [
            layout for layout in listed if not layout.is_srgb or self._gives_pbuffer(api, layout)
        ]

    def _gives_pbuffer(self, api: str, layout: Format) -> bool:
        """Nothing in a configuration says whether it can be sRGB."""
        target, config = Target(api, format=layout), self._config(api, 0, layout)
        assert config
        try:
            self.put_surface(self._take_surface(target, config), target)
        except Refusal:
            return False
        return True

    def sample_counts(self, api: str, layout: Format) -> list[int]:
        configs = self._configs(*attributes.egl_config(Target(api, format=layout)).items())
        counts = {self._attribute(config, "EGL_SAMPLES") for config in configs}
        return sorted(count for count in counts if count > 1 and self._config(api, count, layout))

    def largest_side(self, api: str, layout: Format, most: int) -> tuple[int, str]:
        """EGL 1.5 3.4. Some drivers leave these at 0."""
        config = self._config(api, 0, layout)
        width, height, pixels = (
            self._attribute(config, f"EGL_MAX_PBUFFER_{what}")
            for what in ("WIDTH", "HEIGHT", "PIXELS")
        )
        return min(
            side for side in (width, height, math.isqrt(max(pixels, 0)), most) if side > 0
        ), ""

    def _check_format(self, context: Context, layout: Format) -> None:
        """The configuration has it."""

    def _create(self, target: Target, version: Version) -> Context:
        config = self._config(target.api, target.samples, target.format)
        if config is None:
            kind = f"of {target.format.title}" if target.format else "for it"
            raise Refusal(f"EGL has no pbuffer configuration {kind}")
        self.check("eglBindAPI", constant(attributes.egl_api(target.api)))
        handle = self._create_context(target.api, config, version)
        try:
            return _EglContext(self, target, handle, self._take_surface(target, config))
        except Refusal:
            self.egl["eglDestroyContext"](self.display, handle)
            raise

    def _create_context(self, api: str, config: int, version: Version) -> int:
        wanted = attributes.egl_context(api, version)
        can_notify = "EGL_EXT_create_context_robustness" in self._extensions
        if can_notify and api not in self._without_notification:
            notified = _listed(wanted | attributes.egl_reset_notification(api))
            if handle := self.egl["eglCreateContext"](self.display, config, None, notified):
                return int(handle)
        handle = self.check("eglCreateContext", self.display, config, None, _listed(wanted))
        self._without_notification.add(api)
        return int(handle)

    def _take_surface(self, target: Target, config: int) -> int:
        if target in self._idle:
            return self._idle.pop(target)
        wanted = _listed(attributes.egl_surface(target))
        return int(self.check("eglCreatePbufferSurface", self.display, config, wanted))

    def put_surface(self, surface: int, target: Target) -> None:
        """A small multisampled one is kept, since it holds no state and is slow to make."""
        is_small = target.width * target.height <= _LARGEST_IDLE
        if target.samples and is_small and target not in self._idle:
            self._idle[target] = surface
        else:
            self.egl["eglDestroySurface"](self.display, surface)

    def address_of(self, api: str, name: str) -> int | None:
        """Before EGL 1.5, core functions may come only from exports, and what eglGetProcAddress
        gives for them need not be callable (EGL_KHR_get_all_proc_addresses)."""
        finds_all = self._is_recent or "EGL_KHR_get_all_proc_addresses" in self._extensions
        if finds_all and (address := self._looked_up(name)):
            return address
        return (
            libraries.exported(self._client_library(api), name)
            or libraries.exported(self._library, name)
            or self._looked_up(name)
        )

    def _load_client(self, api: str) -> Any:
        path = libraries.client_library(api, self._opening)
        try:
            return libraries.load(path) if path else None
        except Refusal:
            return None


class _EglContext(Context):
    def __init__(self, platform: Egl, target: Target, handle: int, surface: int) -> None:
        super().__init__(lambda name: platform.address_of(target.api, name))
        self._platform, self._target = platform, target
        self._handle, self._surface = handle, surface

    def make_current(self) -> None:
        platform, surface = self._platform, self._surface
        platform.check("eglBindAPI", constant(attributes.egl_api(self._target.api)))
        platform.check("eglMakeCurrent", platform.display, surface, surface, self._handle)

    def destroy(self) -> None:
        platform = self._platform
        platform.egl["eglMakeCurrent"](platform.display, None, None, None)
        platform.egl["eglDestroyContext"](platform.display, self._handle)
        platform.put_surface(self._surface, self._target)
