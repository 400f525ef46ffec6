"""Contexts through GLFW, on hidden windows: the route on Windows, macOS, X11 and Wayland."""

import os
from typing import Any

from glpoint.conformance.harness.worker import attributes, libraries
from glpoint.conformance.harness.worker.attributes import Version
from glpoint.conformance.harness.worker.bindings import GL
from glpoint.conformance.harness.worker.context import Context, Platform
from glpoint.conformance.harness.worker.identity import integers
from glpoint.conformance.harness.worker.protocol import SMALL_SIDE, Refusal, Target, Unavailable
from glpoint.reference.formats import Format

_LARGEST_FRAME = 4096  # of any scene


def load_glfw() -> Any:
    # On Windows there is one build, and pyGLFW must first load the C runtime that it comes with.
    if os.name != "nt" and (library := libraries.glfw_library(os.environ)):
        os.environ["PYGLFW_LIBRARY"] = library
    try:
        import glfw
    except (ImportError, OSError) as error:
        raise Refusal(f"GLFW cannot be loaded: {error}") from None
    return glfw


def glfw_constant(glfw: Any, value: int | str) -> int:
    return int(getattr(glfw, value.removeprefix("GLFW_"))) if isinstance(value, str) else value


class Glfw(Platform):
    has_windows = True

    def __init__(self) -> None:
        super().__init__()
        self._glfw = glfw = load_glfw()
        self._system = libraries.window_system(os.environ)
        self.opened = f"GLFW, hidden window on {self._system}"
        self._last_error = "no reason given"
        self._without_notification: set[str] = set()
        self._formats: list[Format] | None = None
        self._sample_counts: list[int] | None = None
        self._largest: tuple[int, str] | None = None
        glfw.set_error_callback(self._note_error)
        if self._system in ("X11", "Wayland") and glfw.get_version() >= (3, 4, 0):
            glfw.init_hint(glfw.PLATFORM, getattr(glfw, f"PLATFORM_{self._system.upper()}"))
        if not glfw.init():
            raise Refusal(f"GLFW cannot start: {self._last_error}")

    def _note_error(self, code: int, description: Any) -> None:
        self._last_error = description.decode(errors="replace")

    def _create(self, target: Target, version: Version) -> Context:
        glfw = self._glfw
        hints = attributes.glfw_window(target, self._system)
        hints["GLFW_CONTEXT_VERSION_MAJOR"], hints["GLFW_CONTEXT_VERSION_MINOR"] = version
        window = None
        if target.api not in self._without_notification:
            window = self._open_window(target, hints | attributes.GLFW_RESET_NOTIFICATION)
        if not window:
            if not (window := self._open_window(target, hints)):
                raise Refusal(self._last_error)
            self._without_notification.add(target.api)
        size = tuple(glfw.get_framebuffer_size(window))
        if target.format and size != (target.width, target.height):
            glfw.destroy_window(window)
            raise Refusal(f"it gives no window of {target.width} by {target.height}")
        return _Window(glfw, window)

    def _open_window(self, target: Target, hints: attributes.Attributes) -> Any:
        glfw = self._glfw
        glfw.default_window_hints()
        for hint, value in hints.items():
            glfw.window_hint(glfw_constant(glfw, hint), glfw_constant(glfw, value))
        return glfw.create_window(target.width, target.height, "glpoint", None, None)

    def poll(self) -> None:
        """A window system ends, or calls hung, a program that leaves its events unread."""
        self._glfw.poll_events()

    def formats(self, api: str) -> list[Format]:
        """They are the window system's, whatever the API. GLFW has no way to ask for floats."""
        if self._formats is None:
            self._formats = self._formats_by_trial(api, ["rgba8", "rgb8", "rgb565", "srgb8_alpha8"])
        return self._formats

    def largest_side(self, api: str, layout: Format, most: int) -> tuple[int, str]:
        """A window may own only the pixels that would be on a screen, whatever its API."""
        if self._largest is None:
            side, fault = min(most, _LARGEST_FRAME), ""
            while side > SMALL_SIDE:
                try:
                    self.create(Target(api, side, side, format=layout)).destroy()
                    break
                except Unavailable as reason:
                    side, fault = side // 2, str(reason)
            self._largest = side, fault
        return self._largest

    def sample_counts(self, api: str, layout: Format) -> list[int]:
        """GLFW cannot list them; it gives the nearest to what is asked."""
        if self._sample_counts is None:
            self._sample_counts = self._try_sample_counts(api, layout)
        return self._sample_counts

    def _try_sample_counts(self, api: str, layout: Format) -> list[int]:
        found = set()
        for wanted in (2, 4, 8, 16, 32):
            if wanted in found:
                continue
            try:
                context = self.create(Target(api, samples=wanted, format=layout))
            except Unavailable:
                break
            given = integers(context.gl, GL.SAMPLES)[0]
            context.destroy()
            found.add(given)
            if wanted > 2 and given < wanted:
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
