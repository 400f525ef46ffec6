"""Contexts through GLFW, on hidden windows: the route on Windows, macOS, X11 and Wayland."""

import ctypes
import sys
from typing import Any

from glpoint.conformance.harness.worker.context import Context, Platform
from glpoint.conformance.harness.worker.protocol import Refusal, Target

_GL_SAMPLES = 0x80A9


class Glfw(Platform):
    opened = "GLFW, hidden window"

    def __init__(self) -> None:
        super().__init__()
        try:
            import glfw
        except (ImportError, OSError) as error:
            raise Refusal(f"GLFW cannot be loaded: {error}") from None
        self._glfw = glfw
        self._last_error = "no reason given"
        glfw.set_error_callback(self._note_error)
        if not glfw.init():
            raise Refusal(f"GLFW cannot start: {self._last_error}")

    def _note_error(self, code: int, description: Any) -> None:
        self._last_error = description.decode(errors="replace")

    def _create(self, target: Target, version: tuple[int, int]) -> Context:
        glfw = self._glfw
        hints = {
            glfw.VISIBLE: False,
            glfw.DECORATED: False,  # a frame forces a least width on Windows
            glfw.COCOA_RETINA_FRAMEBUFFER: False,
            glfw.SAMPLES: target.samples,
            glfw.CONTEXT_VERSION_MAJOR: version[0],
            glfw.CONTEXT_VERSION_MINOR: version[1],
        }
        if target.api.startswith("gles"):
            hints[glfw.CLIENT_API] = glfw.OPENGL_ES_API
        if target.api == "glcore":
            hints[glfw.OPENGL_PROFILE] = glfw.OPENGL_CORE_PROFILE
            hints[glfw.OPENGL_FORWARD_COMPAT] = sys.platform == "darwin"
        glfw.default_window_hints()
        for hint, value in hints.items():
            glfw.window_hint(hint, value)
        window = glfw.create_window(target.width, target.height, "glpoint", None, None)
        if not window:
            raise Refusal(self._last_error)
        if tuple(glfw.get_framebuffer_size(window)) != (target.width, target.height):
            glfw.destroy_window(window)
            raise Refusal(f"the window system gives no {target.width} by {target.height} window")
        return _Window(glfw, window)

    def sample_counts(self, api: str) -> list[int]:
        """GLFW cannot list them; it gives the nearest to what is asked."""
        found = set()
        for wanted in (2, 4, 8, 16, 32):
            try:
                context = self.create(Target(api, 64, 64, wanted))
            except Refusal:
                break
            given = ctypes.c_int()
            context.gl["glGetIntegerv"](_GL_SAMPLES, ctypes.byref(given))
            context.destroy()
            found.add(given.value)
            if wanted > 2 and given.value < wanted:
                break
        return sorted(count for count in found if count > 1)


class _Window(Context):
    def __init__(self, glfw: Any, window: Any) -> None:
        super().__init__(glfw.get_proc_address)
        self._glfw, self._window = glfw, window

    def make_current(self) -> None:
        self._glfw.make_context_current(self._window)

    def destroy(self) -> None:
        self._glfw.destroy_window(self._window)
