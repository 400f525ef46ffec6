"""What is asked of EGL, GLFW and OSMesa, by the names of their constants.

The worker and C reproducers both ask from here, so that they reach a driver in the same way.
"""

from glpoint.conformance.harness.worker.protocol import Target
from glpoint.reference.formats import LEAST_DEPTH_BITS, LEAST_STENCIL_BITS, USUAL_FORMAT

Attributes = dict[str, int | str]
Version = tuple[int, int]

GLFW_RESET_NOTIFICATION: Attributes = {"GLFW_CONTEXT_ROBUSTNESS": "GLFW_LOSE_CONTEXT_ON_RESET"}

_MOST_BITS = 64
_RENDERABLE = {"gles1": "EGL_OPENGL_ES_BIT", "gles2": "EGL_OPENGL_ES2_BIT"}
_CHANNELS = ("RED", "GREEN", "BLUE", "ALPHA")


def is_es(api: str) -> bool:
    return api.startswith("gles")


def egl_api(api: str) -> str:
    return "EGL_OPENGL_ES_API" if is_es(api) else "EGL_OPENGL_API"


def angle_display(on_vulkan: bool, headless: bool) -> Attributes:
    wanted: Attributes = {}
    if on_vulkan or headless:
        wanted["EGL_PLATFORM_ANGLE_TYPE_ANGLE"] = "EGL_PLATFORM_ANGLE_TYPE_VULKAN_ANGLE"
    if headless:
        wanted["EGL_PLATFORM_ANGLE_NATIVE_PLATFORM_TYPE_ANGLE"] = "EGL_PLATFORM_SURFACELESS_MESA"
    return wanted


def egl_config(target: Target) -> Attributes:
    wanted: Attributes = {
        "EGL_SURFACE_TYPE": "EGL_PBUFFER_BIT",
        "EGL_RENDERABLE_TYPE": _RENDERABLE.get(target.api, "EGL_OPENGL_BIT"),
    }
    if target.format and target.format.is_float:
        wanted["EGL_COLOR_COMPONENT_TYPE_EXT"] = "EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT"
    return wanted


def egl_config_ranges(target: Target) -> dict[str, tuple[int, int]]:
    """What a configuration must have. eglChooseConfig takes only lower bounds."""
    layout = target.format or USUAL_FORMAT
    sizes = zip(_CHANNELS, layout.bits, strict=True)
    return {f"EGL_{channel}_SIZE": (bits, bits) for channel, bits in sizes} | {
        "EGL_DEPTH_SIZE": (LEAST_DEPTH_BITS, _MOST_BITS) if layout.has_depth else (0, 0),
        "EGL_STENCIL_SIZE": (LEAST_STENCIL_BITS, _MOST_BITS) if layout.has_stencil else (0, 0),
        "EGL_SAMPLES": (target.samples, target.samples),
    }


def egl_context(api: str, version: Version) -> Attributes:
    wanted: Attributes = {}
    if api != "gl":
        wanted["EGL_CONTEXT_MAJOR_VERSION"] = version[0]
    if version[1]:
        wanted["EGL_CONTEXT_MINOR_VERSION"] = version[1]
    if api == "glcore":
        wanted["EGL_CONTEXT_OPENGL_PROFILE_MASK"] = "EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT"
    return wanted


def egl_reset_notification(api: str) -> Attributes:
    """Without it, a GPU that was reset goes on in silence (KHR_robustness)."""
    suffix = "_EXT" if is_es(api) else ""
    return {f"EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY{suffix}": "EGL_LOSE_CONTEXT_ON_RESET"}


def egl_surface(target: Target) -> Attributes:
    wanted: Attributes = {"EGL_WIDTH": target.width, "EGL_HEIGHT": target.height}
    if target.format and target.format.is_srgb:
        wanted["EGL_GL_COLORSPACE"] = "EGL_GL_COLORSPACE_SRGB"
    return wanted


def glfw_window(target: Target, window_system: str) -> Attributes:
    layout = target.format or USUAL_FORMAT
    sizes = zip(_CHANNELS, layout.bits, strict=True)
    hints: Attributes = {f"GLFW_{channel}_BITS": bits for channel, bits in sizes}
    hints |= {
        "GLFW_DEPTH_BITS": 24 if layout.has_depth else 0,
        "GLFW_STENCIL_BITS": 8 if layout.has_stencil else 0,
        "GLFW_SAMPLES": target.samples,
        "GLFW_VISIBLE": 0,
        "GLFW_DECORATED": 0,  # a frame forces a least width on Windows
        "GLFW_COCOA_RETINA_FRAMEBUFFER": 0,
    }
    if layout.is_srgb:
        hints["GLFW_SRGB_CAPABLE"] = 1
    if window_system == "Wayland" and layout.has_alpha:
        hints["GLFW_TRANSPARENT_FRAMEBUFFER"] = 1  # or GLFW passes over every format with alpha
    if is_es(target.api):
        hints["GLFW_CLIENT_API"] = "GLFW_OPENGL_ES_API"
    if target.api == "glcore":
        hints["GLFW_OPENGL_PROFILE"] = "GLFW_OPENGL_CORE_PROFILE"
        if window_system == "macOS":
            hints["GLFW_OPENGL_FORWARD_COMPAT"] = 1
    return hints


def osmesa_context(target: Target) -> Attributes:
    layout = target.format or USUAL_FORMAT
    return {
        "OSMESA_FORMAT": "OSMESA_RGB_565" if layout.color_format == "rgb565" else "OSMESA_RGBA",
        "OSMESA_DEPTH_BITS": 24 if layout.has_depth else 0,
        "OSMESA_STENCIL_BITS": 8 if layout.has_stencil else 0,
        "OSMESA_PROFILE": f"OSMESA_{'CORE' if target.api == 'glcore' else 'COMPAT'}_PROFILE",
    }


def osmesa_pixel_type(target: Target) -> str:
    is_packed = target.format and target.format.color_format == "rgb565"
    return "GL_UNSIGNED_SHORT_5_6_5" if is_packed else "GL_UNSIGNED_BYTE"
