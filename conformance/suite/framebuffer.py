"""Framebuffers of other formats, for which drivers choose other paths."""

from collections.abc import Iterator
from dataclasses import replace

from glpoint.conformance.suite import layout
from glpoint.conformance.suite.blending import OVER
from glpoint.conformance.suite.case import Area, Setting
from glpoint.conformance.suite.layout import SMOOTH
from glpoint.conformance.suite.pipelines import ALL_NINE, every_pipeline, shader, usual_pipeline
from glpoint.reference.commands import Scene, call
from glpoint.reference.enums import GL
from glpoint.reference.formats import ColorFormat, DepthStencil

AREA = Area("framebuffer")

_COLORS: dict[str, ColorFormat] = {
    "rgb8": "rgb8",
    "rgb565": "rgb565",
    "srgb": "srgb8_alpha8",
    "half-float": "rgba16f",
    "float": "rgba32f",
}
_BUFFERS: dict[str, DepthStencil] = {"no-stencil": "depth", "no-depth": "stencil", "bare": "none"}


@AREA.case("color", "framebuffer.format", _COLORS, quick="rgb565", both_framebuffers=True)
def any_color_format(setting: Setting, color_format: ColorFormat) -> Iterator[Scene]:
    setting = setting.with_color(color_format)
    commands = usual_pipeline(setting).nine_points()
    if color_format == "srgb8_alpha8" and setting.limits.has("srgb_switch"):
        commands += [*ALL_NINE, call("glEnable", GL.FRAMEBUFFER_SRGB)]
    yield setting.scene([*commands, *ALL_NINE])


@AREA.case("buffers", "framebuffer.format", _BUFFERS, both_framebuffers=True)
def without_depth_or_stencil(setting: Setting, depth_stencil: DepthStencil) -> Iterator[Scene]:
    """Each test would hide the points, if its buffer were there."""
    setting = replace(setting, depth_stencil=depth_stencil)
    depth = [call("glEnable", GL.DEPTH_TEST), call("glDepthFunc", GL.GREATER)]
    stencil = [call("glEnable", GL.STENCIL_TEST), call("stencil", GL.EQUAL, 5, GL.KEEP)]
    commands = [*usual_pipeline(setting).nine_points(), *depth, *ALL_NINE]
    yield setting.scene([*commands, call("glDisable", GL.DEPTH_TEST), *stencil, *ALL_NINE])


@AREA.case("every-kind", "framebuffer.format", _COLORS, both_framebuffers=True, level="exhaustive")
def every_kind_in_any_format(setting: Setting, color_format: ColorFormat) -> Iterator[Scene]:
    return _every_kind(setting.with_color(color_format))


@AREA.case("every-kind.bare", "framebuffer.format", both_framebuffers=True, level="exhaustive")
def every_kind_with_nothing_to_test_against(setting: Setting) -> Iterator[Scene]:
    return _every_kind(replace(setting, depth_stencil="none"))


def _every_kind(setting: Setting) -> Iterator[Scene]:
    for pipeline in every_pipeline(setting):
        yield from pipeline.every_size(setting)
    if setting.limits.has("shaders"):
        yield setting.scene([*shader(setting, shows="point_coord").nine_points(), *ALL_NINE])
    if setting.limits.has("fixed_function") and setting.color_format != "rgba32f":
        yield from layout.sweep(setting, (5, 22), before=[SMOOTH, *OVER])
