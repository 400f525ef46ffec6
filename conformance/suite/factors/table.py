"""The factors, their values, and the constraints between them.

A row has one value of each factor. The first value that an API has is its default there, and rows
name only the others. So a new factor must start with a value that changes nothing.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from glpoint.conformance.suite import layout
from glpoint.conformance.suite.factors import draws
from glpoint.conformance.suite.factors.sketch import Sketch, Witness
from glpoint.reference.commands import Command, call
from glpoint.reference.enums import GL, BlendFactor

Change = Callable[[Sketch], Sketch]


def sets(**fields: Any) -> Change:
    return lambda sketch: replace(sketch, **fields)


def sends(*commands: Command) -> Change:
    return lambda sketch: replace(sketch, state=(*sketch.state, *commands))


def enables(switch: GL) -> Change:
    return sends(call("glEnable", switch))


def shown_by(witness: Witness) -> Change:
    return lambda sketch: replace(sketch, witnesses=sketch.witnesses | {witness})


def option(name: str) -> Change:
    return lambda sketch: replace(sketch, options=(*sketch.options, name))


def sprite_texture(command: str) -> Change:
    """Sampled at gl_PointCoord by a fragment shader, and otherwise at replaced coordinates."""

    def change(sketch: Sketch) -> Sketch:
        if sketch.stage not in ("", "assembly"):
            return replace(sketch, shows="texture", state=(*sketch.state, call(command)))
        replacing = call("glTexEnvi", GL.POINT_SPRITE, GL.COORD_REPLACE, 1)
        return sends(call(command), *_TEXTURING, replacing)(sketch)

    return change


@dataclass(frozen=True)
class Value:
    name: str
    changes: tuple[Change, ...]
    apis: tuple[str, ...]
    needs: tuple[str, ...]
    excludes: str


def value(
    name: str,
    *changes: Change,
    apis: str = "gl glcore gles1 gles2",
    needs: str = "",
    excludes: str = "",
) -> Value:
    """`needs` is groups of names between commas: a row must have one name of each group.

    A value needs what makes it legal, and also what makes its effect show.
    """
    groups = tuple(needs.split(",")) if needs else ()
    return Value(name, changes, tuple(apis.split()), groups, excludes)


def optional(*values: Value) -> tuple[Value, ...]:
    return value(f"no-{values[0].name}"), *values


_TEXTURING = call("glEnable", GL.TEXTURE_2D), call("texcoord", 0.3, 0.7)

_FIXED = "gl gles1"
_DESKTOP = "gl glcore"
_MODERN = "gl glcore gles2"

_FIXED_VERTICES = "fixed-function fragment-shader-only"
_LATER_STAGE = "geometry-shader tessellation tessellation-geometry"
_GLSL_VERTICES = f"vertex-shader {_LATER_STAGE}"
_GLSL = f"fragment-shader-only {_GLSL_VERTICES}"
_SIZE_ATTRIBUTE = "size-attribute size-computed size-written-twice size-in-branch size-passed-on"
_SIZE_IDS = "size-from-vertex-id size-from-instance-id"
_OWN_SIZE = f"{_SIZE_ATTRIBUTE} {_SIZE_IDS} size-constant size-uniform size-literal"
_DERIVED_SIZE = f"{_FIXED_VERTICES} size-from-gl-point"
_SHOWS_ALPHA = "vertex-color point-coord"
_SHOWS_COORDINATES = "sprite-texture point-coord frag-coord derivatives"
_INSTANCED = "instanced instanced-elements indirect indirect-elements"
_CORNERS = "polygon-mode back-polygon-mode"
_TRIANGLES = f"{_CORNERS} points-from-triangles"
# The model does not follow the vertices that clipping adds to a polygon, nor say what sprite
# coordinates its corners have.
_NOT_FOR_CORNERS = (
    f"{_LATER_STAGE} clip-plane last-clip-plane cull-distance depth-clamp zero-to-one on-edge "
    "past-edge mipmaps point-coord frag-coord derivatives discard lower-left-origin captured"
)
_ONLY_FROM_BUFFERS = "indirect indirect-elements size-from-vertex-id"
_NOT_IMMEDIATE = f"{_SIZE_ATTRIBUTE} {_SIZE_IDS} size-constant color-array"


def _stage(name: str, stage: str, apis: str = _MODERN, needs: str = "") -> Value:
    return value(name, sets(stage=stage), apis=apis, needs=needs)


def _source(name: str, source: str, given: str, needs: str = _GLSL_VERTICES) -> Value:
    return value(name, sets(source=source, size_input=given), apis=_MODERN, needs=needs)


def _shown(name: str, shows: str) -> Value:
    return value(name, sets(shows=shows), apis=_MODERN, needs=f"sprite, {_GLSL}")


def _option(name: str, needs: str = _GLSL, excludes: str = "") -> Value:
    change = option(name.replace("-", "_"))
    return value(name, change, apis=_MODERN, needs=needs, excludes=excludes)


def _plane(name: str, which: str) -> Value:
    return value(name, sets(plane=which), shown_by(Witness.CLIPPED), excludes="assembly twin")


def _polygon_mode(name: str, face: GL, facing: str, apis: str) -> Value:
    mode = sends(call("glPolygonMode", face, GL.POINT))
    return value(name, mode, sets(corners=facing), apis=apis, excludes=_NOT_FOR_CORNERS)


def _blending(source: BlendFactor, destination: BlendFactor) -> Change:
    return sends(call("glEnable", GL.BLEND), call("glBlendFunc", source, destination))


# Changes are made in this order. An `ignored-` value is the same state where it must do nothing.
# It is a value apart, so that it cannot stand in for the one that has an effect.
FACTORS: dict[str, tuple[Value, ...]] = {
    # The framebuffer
    "framebuffer": (value("window"), value("fbo", sets(framebuffer="object"))),
    "samples": (value("single-sampled"), value("multisampled", sets(multisampled=True))),
    "color format": (
        value("rgba8"),
        value("rgb8", sets(color_format="rgb8")),
        value("rgb565", sets(color_format="rgb565")),
        value("srgb", sets(color_format="srgb8_alpha8"), apis=_MODERN),
        value("rgba16f", sets(color_format="rgba16f"), apis=_MODERN),
        value("rgba32f", sets(color_format="rgba32f"), apis=_MODERN),
    ),
    "other buffers": (
        value("depth-and-stencil"),
        value("depth-only", sets(depth_stencil="depth")),
        value("stencil-only", sets(depth_stencil="stencil")),
        value("color-only", sets(depth_stencil="none")),
    ),
    # The size
    "stage": (
        value("fixed-function", apis=_FIXED),
        _stage("vertex-shader", "vertex"),
        _stage("geometry-shader", "geometry"),
        _stage("tessellation", "tessellation"),
        _stage("tessellation-geometry", "tessellation_geometry"),
        _stage("fragment-shader-only", "fragment", "gl"),
        _stage("assembly", "assembly", "gl", "vertex-color"),
    ),
    "source of the size": (
        value("size-state", apis="gl glcore gles1"),
        value("size-array", sets(size_input="array"), apis="gles1"),
        _source("size-attribute", "sized", "attribute", f"assembly {_GLSL_VERTICES}"),
        _source("size-constant", "sized", "constant", f"assembly {_GLSL_VERTICES}"),
        _source("size-uniform", "uniform", "uniform", f"assembly {_GLSL_VERTICES}"),
        _source("size-literal", "literal", "uniform"),
        _source("size-computed", "computed", "attribute"),
        _source("size-written-twice", "twice", "attribute"),
        _source("size-in-branch", "branch", "attribute"),
        _source("size-passed-on", "passed", "attribute", _LATER_STAGE),
        _source("size-from-vertex-id", "vertex_id", "uniform"),
        _source(
            "size-from-instance-id", "instance_id", "uniform", f"{_GLSL_VERTICES}, {_INSTANCED}"
        ),
        value("size-from-gl-point", sets(source="point_state"), apis="gl", needs=_GLSL_VERTICES),
    ),
    "size": (
        value("medium"),
        value("small", sets(size=2)),
        value("fractional", sets(size=9.625)),
        value("wide", sets(size=66)),
    ),
    "size divisor": optional(
        value(
            "size-divisor",
            sets(size_divisor=True),
            apis=_MODERN,
            needs=f"{_SIZE_ATTRIBUTE}, {_GLSL_VERTICES}, {_INSTANCED}",
        )
    ),
    "attenuation": optional(
        value("attenuation", sets(attenuated=True), apis=_FIXED, needs=_DERIVED_SIZE),
        value(
            "ignored-attenuation",
            sends(layout.attenuation(4, 0, 0)),
            apis="gl",
            excludes=_DERIVED_SIZE,
        ),
    ),
    "bounds": (
        value("no-bounds"),
        value("minimum", sets(bound="minimum"), apis=_FIXED, needs=_DERIVED_SIZE),
        value("maximum", sets(bound="maximum"), apis=_FIXED, needs=_DERIVED_SIZE),
        value(
            "ignored-bounds",
            sends(layout.parameter(GL.POINT_SIZE_MIN, 5), layout.parameter(GL.POINT_SIZE_MAX, 7)),
            apis="gl",
            needs=_OWN_SIZE,
        ),
    ),
    # Shape and colour
    "sprite": (value("no-sprite", apis=_FIXED), value("sprite", sets(sprite=True))),
    "smooth": optional(
        value("smooth", enables(GL.POINT_SMOOTH), apis=_FIXED, excludes="sprite multisampled"),
        value("ignored-smooth", enables(GL.POINT_SMOOTH), apis=_FIXED, needs="sprite multisampled"),
    ),
    "what is shown": (
        value("vertex-color"),
        value("texture", sends(call("gradient"), *_TEXTURING), apis=_FIXED, needs="fixed-function"),
        value("sprite-texture", sprite_texture("gradient"), needs="sprite"),
        value("mipmaps", sprite_texture("mipmaps"), needs="sprite"),
        _shown("point-coord", "point_coord"),
        _shown("frag-coord", "frag_coord"),
        _shown("derivatives", "derivatives"),
    ),
    "color array": optional(value("color-array", sets(color_array=True), needs=_SHOWS_ALPHA)),
    "origin": (
        value("upper-left-origin"),
        value(
            "lower-left-origin",
            sends(call("glPointParameteri", GL.POINT_SPRITE_COORD_ORIGIN, GL.LOWER_LEFT)),
            apis=_DESKTOP,
            needs=_SHOWS_COORDINATES,
        ),
    ),
    # Programs
    "GLSL version": (value("usual-glsl"), _option("oldest"), _option("newest")),
    "separate programs": optional(_option("separate", _GLSL_VERTICES)),
    "transform feedback": optional(
        _option(
            "captured",
            f"{_GLSL_VERTICES}, {_OWN_SIZE}, arrays constant-position instanced",
        )
    ),
    "discard": optional(_option("discard", f"sprite, {_GLSL}")),
    "gl_FragDepth": optional(
        value(
            "frag-depth",
            option("frag_depth"),
            shown_by(Witness.MOVED_IN_DEPTH),
            apis=_MODERN,
            needs=f"{_GLSL}, depth-test",
            excludes=_CORNERS,
        )
    ),
    "gl_FrontFacing": optional(_option("front-facing", excludes=_CORNERS)),
    "gl_SampleID": optional(_option("sample-id", f"{_GLSL}, multisampled")),
    "varyings": optional(_option("varyings", _GLSL_VERTICES)),
    # Draw calls
    "primitive": (
        value("points"),
        _polygon_mode("polygon-mode", GL.FRONT_AND_BACK, "front", _DESKTOP),
        _polygon_mode("back-polygon-mode", GL.BACK, "back", "gl"),
        value(
            "points-from-triangles",
            option("triangles"),
            sets(corners="front"),
            apis=_MODERN,
            needs="geometry-shader",
            excludes="captured",
        ),
        _option("twin", f"geometry-shader tessellation-geometry, {_OWN_SIZE}"),
    ),
    "array draw": (
        value("arrays"),
        value("multi-draw", sets(array_draw=draws.multi_arrays), apis=_MODERN),
        value("immediate", sets(array_draw=draws.immediate), apis="gl", excludes=_NOT_IMMEDIATE),
        value(
            "display-list", sets(array_draw=draws.display_list), apis="gl", excludes=_NOT_IMMEDIATE
        ),
        value(
            "constant-position",
            sets(array_draw=draws.constant_position),
            apis="glcore gles2",
            excludes=_TRIANGLES,
        ),
    ),
    "indexed draw": optional(
        value("elements", sets(indexed_draw=draws.elements)),
        value("multi-elements", sets(indexed_draw=draws.multi_elements), apis=_MODERN),
        value("range-elements", sets(indexed_draw=draws.range_elements), apis=_MODERN),
        value("base-vertex", sets(indexed_draw=draws.base_vertex), apis=_MODERN),
        value(
            "restart",
            sets(indexed_draw=draws.restart),
            apis=_DESKTOP,
            excludes=f"{_TRIANGLES} tessellation tessellation-geometry",
        ),
        value(
            "fixed-restart",
            sets(indexed_draw=draws.fixed_restart),
            apis=_MODERN,
            excludes=f"{_TRIANGLES} tessellation tessellation-geometry",
        ),
    ),
    "instanced draw": optional(
        value("instanced", sets(instanced_draw=draws.instanced), apis=_MODERN),
        value("instanced-elements", sets(instanced_draw=draws.instanced_elements), apis=_MODERN),
        value("indirect", sets(instanced_draw=draws.indirect), apis=_MODERN),
        value("indirect-elements", sets(instanced_draw=draws.indirect_elements), apis=_MODERN),
    ),
    "storage": (
        value("client-arrays", apis="gl gles1 gles2", excludes=_ONLY_FROM_BUFFERS),
        value("buffers", sets(storage="buffer")),
    ),
    "rasterizer discard": optional(
        value("rasterizer-discard", shown_by(Witness.DISCARDED), apis=_MODERN)
    ),
    "culling": optional(value("cull-face", sets(culling=True))),
    # Fixed function
    "lighting": optional(
        value(
            "lighting",
            sends(call("lighting")),
            enables(GL.LIGHTING),
            apis=_FIXED,
            needs=_FIXED_VERTICES,
        )
    ),
    "fog": optional(
        value("fog", sends(call("fog")), enables(GL.FOG), apis=_FIXED, needs=_FIXED_VERTICES)
    ),
    "texture matrix": optional(
        value(
            "texture-matrix",
            sends(call("texture_matrix", 0.5, 0.25, 0.375, 0.125)),
            apis=_FIXED,
            needs="fixed-function, texture sprite-texture mipmaps",
        )
    ),
    # Clipping
    "viewport": optional(value("viewport-offset", sets(viewport_offset=True))),
    "edge": optional(
        value("on-edge", shown_by(Witness.ON_EDGE)), value("past-edge", shown_by(Witness.PAST_EDGE))
    ),
    "user plane": optional(_plane("clip-plane", "first"), _plane("last-clip-plane", "last")),
    "cull distance": optional(
        value(
            "cull-distance",
            shown_by(Witness.CULLED),
            apis=_MODERN,
            needs=_GLSL_VERTICES,
            excludes="twin",
        )
    ),
    "depth clamp": optional(
        value("depth-clamp", enables(GL.DEPTH_CLAMP), shown_by(Witness.PAST_NEAR), apis=_MODERN)
    ),
    "clip origin": optional(value("clip-upper-left", sets(upper_left=True), apis=_MODERN)),
    "clip depth": optional(
        value("zero-to-one", sets(zero_to_one=True), shown_by(Witness.PAST_NEAR), apis=_MODERN)
    ),
    # Fragment operations
    "scissor": optional(value("scissor", shown_by(Witness.SCISSORED))),
    "alpha test": optional(
        value("alpha-test", enables(GL.ALPHA_TEST), shown_by(Witness.ALPHA_TESTED), apis=_FIXED)
    ),
    "alpha to coverage": optional(
        value(
            "alpha-to-coverage",
            enables(GL.SAMPLE_ALPHA_TO_COVERAGE),
            shown_by(Witness.TRANSPARENT),
            needs=f"multisampled, {_SHOWS_ALPHA}",
        )
    ),
    "stencil": optional(
        value("stencil-test", shown_by(Witness.STENCILLED), needs="depth-and-stencil stencil-only"),
        value("ignored-stencil-test", shown_by(Witness.STENCILLED), needs="depth-only color-only"),
    ),
    "depth": optional(
        value("depth-test", shown_by(Witness.BEHIND_BAR), needs="depth-and-stencil depth-only"),
        value("ignored-depth-test", shown_by(Witness.BEHIND_BAR), needs="stencil-only color-only"),
    ),
    "occlusion query": optional(value("occlusion-query", sets(counted=True), apis=_MODERN)),
    "blending": (
        value("no-blending"),
        value("additive-blending", _blending(BlendFactor.ONE, BlendFactor.ONE)),
        value(
            "alpha-blending",
            _blending(BlendFactor.SRC_ALPHA, BlendFactor.ONE_MINUS_SRC_ALPHA),
            sets(alpha=160),
            needs=_SHOWS_ALPHA,
        ),
    ),
}

# What one API alone rules out, in the form of `needs`.
IMPOSSIBLE = {"gles1": ("fbo, multisampled",)}

# A row's three draw calls never meet in one point, so there are no pairs among them.
DRAW_FACTORS = ("array draw", "indexed draw", "instanced draw")


@dataclass(frozen=True)
class BlindSpot:
    """Values that together keep a row from vouching for its other pairs.

    Such rows are drawn and judged like any other. But they count only for pairs that cannot be
    had without the blind spot.
    """

    reason: str
    when: str  # groups between commas, as in `needs`
    apis: str = "gl glcore gles1 gles2"


BLIND_SPOTS = (
    # One value hides the effect of another.
    BlindSpot("a disc this small may be a square", "small, smooth discard"),
    BlindSpot("a clamped point shows no near plane", "depth-clamp, zero-to-one frag-depth"),
    BlindSpot("alpha 0 draws nothing anyway", "alpha-to-coverage, alpha-test alpha-blending"),
    BlindSpot(
        "only blue shows it, and that is full", "point-coord, color-array, additive-blending"
    ),
    BlindSpot("its own blue is full already", "derivatives, small, additive-blending"),
    BlindSpot("a corner's coordinates are undefined", f"{_CORNERS}, sprite-texture"),
    BlindSpot("few windows have this format", "window, srgb rgba16f rgba32f stencil-only"),
    # Real drivers are known to fail these, by the labels of docs/deviations.md.
    BlindSpot("no-smoothing, smooth-range, coverage-above-one", "smooth"),
    BlindSpot("square-samples", "multisampled, no-sprite"),
    BlindSpot("truncation, no-rounding", "fractional, no-sprite, no-smooth"),
    BlindSpot("array-attenuation", "size-array, attenuation minimum maximum"),
    BlindSpot("size-source", "ignored-attenuation, size-state"),
    BlindSpot("scissor-row", "fbo, clip-upper-left, scissor"),
    BlindSpot("unclamped-alpha", "small, derivatives, alpha-test"),
    BlindSpot("back-facing", "front-facing"),
    BlindSpot("one-polygon-mode", "back-polygon-mode"),
    BlindSpot("shift, past the left edge", "twin, no-sprite, on-edge past-edge"),
    BlindSpot("lit-alpha", "lighting, alpha-blending alpha-to-coverage", "gles1"),
    BlindSpot("base-vertex, indirect-indices", "base-vertex indirect-elements", "gles2"),
    BlindSpot("frag-coord-flip", "window, frag-coord", "gles2"),
    BlindSpot("index-buffer", "elements, buffers", "gles1"),
    BlindSpot("sides-kept, sides-dropped", "past-edge", "gles1 gles2"),
)
