"""The rules that cases are judged by, each with the place in a specification that says so."""

from dataclasses import dataclass

DOCUMENTS = {
    "gl": "OpenGL 2.1",
    "glcore": "OpenGL 4.6 core",
    "gles1": "OpenGL ES 1.1",
    "gles2": "OpenGL ES 3.2",
}


@dataclass(frozen=True)
class Rule:
    id: str
    sentence: str
    sections: dict[str, str]  # by API; a rule holds in the APIs that have a section

    @property
    def apis(self) -> tuple[str, ...]:
        return tuple(self.sections)

    def citation(self, api: str) -> str:
        """Such as `OpenGL 2.1 section 3.3`."""
        api = api if api in self.sections else self.apis[0]
        document, _, section = self.sections[api].rpartition("; ")
        return f"{document or DOCUMENTS[api]} section {section}"


RULES: dict[str, Rule] = {}


def _rule(rule_id: str, sentence: str, **sections: str) -> None:
    RULES[rule_id] = Rule(rule_id, sentence, sections)


_COMPATIBILITY = "OpenGL 4.6 compatibility; "
_SIZE = {"gl": "3.3", "glcore": "14.4", "gles1": "3.3"}
_LEGACY_SIZE = {"gl": "3.3", "gles1": "3.3"}
_LEGACY_SHAPE = {"gl": "3.3.1", "gles1": "3.3.1"}
_SHAPE = {"gl": "3.3.1", "glcore": "14.4.1", "gles1": "3.3.1", "gles2": "13.5.1"}
_ERRORS = {"gl": "2.5", "glcore": "2.3.1", "gles1": "2.5", "gles2": "2.3.1"}
_SHADER = {"gl": "3.3", "glcore": "14.4", "gles2": "13.5"}
_CLIPPING = {"gl": "2.12", "glcore": "13.7", "gles1": "2.11", "gles2": "12.5"}

# fmt: off
_rule("state.initial",
      "A new context has size 1, smoothing and sprites off, no attenuation, a fade threshold of 1 "
      "and user bounds from 0 to the largest size supported.",
      gl="6.2", glcore="23", gles1="6.2")
_rule("state.query",
      "A query returns the value that was set, neither clamped nor rounded.",
      gl="6.1.1", glcore="22.1", gles1="6.1.1")
_rule("state.conversion",
      "A query of another type converts: integers round to nearest and saturate, and only zero "
      "is false.",
      gl="6.1.2", glcore="2.2.2", gles1="6.1.2", gles2="2.2.2")
_rule("state.limits",
      "Each size range contains 1, the aliased maximum reaches the rounded smooth maximum, and "
      "there are at least 4 subpixel bits.",
      gl="3.3.1 and table 6.33", glcore="14.4 and table 23.53", gles1="3.3.1 and table 6.20",
      gles2="13.5 and table 21.40")

_rule("errors.none", "A legal call raises no error.", **_ERRORS)
_rule("errors.size", "A size of zero or less raises GL_INVALID_VALUE.", **_SIZE)
_rule("errors.begin-end",
      "Setting or querying point state between glBegin and glEnd raises GL_INVALID_OPERATION.",
      gl="2.6.3")
_rule("errors.parameter-value",
      "A negative minimum, maximum or fade threshold raises GL_INVALID_VALUE.", **_SIZE)
_rule("errors.parameter-name",
      "A constant that a point command does not take raises GL_INVALID_ENUM.",
      gl="2.5", glcore="14.4", gles1="2.5")
_rule("errors.absent",
      "Point state that exists only in another API raises GL_INVALID_ENUM.",
      glcore="2.3.1", gles1="2.5", gles2="2.3.1")
_rule("errors.no-effect",
      "A call that raises an error changes neither the state nor the picture.",
      gl="2.5", glcore="2.3.1", gles1="2.5")
_rule("errors.not-a-number",
      "NaN, infinity and division by zero may give any picture, but the context lives on.",
      gl="2.1.1", glcore="2.3.4", gles1="2.1.1", gles2="2.3.4")

_rule("aliased.width",
      "An aliased point is a square whose side is the size rounded to the nearest integer.",
      **_LEGACY_SHAPE)
_rule("aliased.at-least-one", "A size that rounds to 0 draws one pixel.", **_LEGACY_SHAPE)
_rule("aliased.maximum",
      "Aliased points reach the advertised maximum, and larger sizes are clamped to it.",
      **_LEGACY_SHAPE)
_rule("aliased.centre",
      "An odd square is centred on the pixel that holds the vertex, an even one on the nearest "
      "pixel corner.",
      **_LEGACY_SHAPE)
_rule("aliased.same-data",
      "Every fragment of an aliased point carries the vertex's own colour, depth and texture "
      "coordinates.",
      **_LEGACY_SHAPE)
_rule("aliased.exact-color",
      "With lighting off, a colour given as unsigned bytes is stored exactly.",
      gl="2.14.9", gles1="2.12.8")
_rule("aliased.any-path",
      "A point is the same however its vertex reaches the GL.", gl="2.8", gles1="2.8")

_rule("smooth.disc",
      "A smooth point lights the pixels that a disc of its size touches.", **_LEGACY_SHAPE)
_rule("smooth.supported-size",
      "Size 1 is supported, and any other size is drawn as the nearest one that is.",
      **_LEGACY_SHAPE)
_rule("smooth.alpha-only",
      "Coverage multiplies alpha, and leaves red, green and blue alone.", gl="3.12", gles1="3.2")
_rule("smooth.monotonic",
      "Coverage never falls when the covered part of a pixel grows.", gl="3.2", gles1="3.2")
_rule("smooth.local",
      "Moving a smooth point by whole pixels does not change its coverage.", gl="3.2", gles1="3.2")
_rule("smooth.coverage",
      "Coverage is the area that pixel and disc share; an approximation is legal, and a poor one "
      "gets a warning.",
      **_LEGACY_SHAPE)

_rule("attenuation.formula",
      "The size is divided by the square root of a + b d + c d^2.", **_LEGACY_SIZE)
_rule("attenuation.distance",
      "The distance d is from the eye to the vertex, in all three eye coordinates.",
      **_LEGACY_SIZE)
_rule("attenuation.clamp",
      "After attenuation, even with the default coefficients, the size is clamped to the user's "
      "bounds and then to the implementation's.",
      **_LEGACY_SIZE)

_rule("multisample.disc",
      "A multisampled point that is not a sprite covers the samples in a disc, smooth or not.",
      gl="3.3.3", gles1="3.3.3")
_rule("multisample.square",
      "A multisampled sprite covers the samples in a square of its unrounded size.",
      gl="3.3.3", glcore="14.4.3", gles1="3.3.3", gles2="13.5.2")
_rule("multisample.off",
      "With GL_MULTISAMPLE off, points follow the single-sample rules and cover whole pixels.",
      gl="3.2.1", glcore="14.3.1", gles1="3.2.1")
_rule("multisample.fade",
      "Below the threshold a multisampled point may keep the threshold's width, if its alpha then "
      "falls with the square of the ratio.",
      **_SIZE)
_rule("multisample.no-fade", "Without multisampling the fade threshold does nothing.", **_SIZE)

_rule("sprite.square",
      "A sprite lights the pixels whose centres are in a square of its unrounded size at its "
      "unrounded position.",
      **_SHAPE)
_rule("sprite.range", "A sprite is clamped to the supported range, and reaches both of its ends.",
      **_SIZE, gles2="13.5")
_rule("sprite.not-smooth", "While sprites are on, smoothing is ignored.", **_LEGACY_SIZE)
_rule("sprite.replace",
      "A unit with coordinate replacement gets s and t running from 0 to 1 across the sprite, "
      "r 0 and q 1; other units keep the vertex's.",
      **_LEGACY_SHAPE)
_rule("sprite.point-coord",
      "gl_PointCoord runs from 0 to 1 across the sprite, left to right and top to bottom.",
      gl=_COMPATIBILITY + "14.4.1", glcore="14.4.1", gles2="13.5.1")
_rule("sprite.mipmap", "A textured sprite takes the mipmap level that suits its size.",
      gl="3.8.8", glcore="8.14", gles1="3.7.7", gles2="8.14")
_rule("sprite.discard", "A shader discards just those fragments of a sprite that it means to.",
      gl=_COMPATIBILITY + "15.2", glcore="15.2", gles2="14.2")
_rule("sprite.origin",
      "With the origin at the lower left, t runs from bottom to top.", gl="3.3.1", glcore="14.4.1")

_rule("program.size",
      "With program point size on, as it always is in ES, the size is gl_PointSize.", **_SHADER)
_rule("program.state-size",
      "With program point size off, the size is the glPointSize value.", gl="3.3", glcore="14.4")
_rule("program.clamp", "gl_PointSize is clamped to the implementation's range.", **_SHADER)
_rule("program.no-attenuation",
      "A vertex shader turns attenuation off, and the user's bounds do not clamp gl_PointSize.",
      gl="3.3")
_rule("program.last-stage",
      "The last vertex processing stage decides the size.",
      gl=_COMPATIBILITY + "14.4", glcore="14.4", gles2="13.5")
_rule("program.varyings",
      "Writing the size or reading gl_PointCoord leaves other varyings intact.",
      gl="3.3.1", glcore="14.4.1", gles2="13.5.1")

_rule("program.source",
      "The size is the last value written to gl_PointSize, however the shader came by it.",
      **_SHADER)
_rule("program.version", "gl_PointSize and gl_PointCoord work alike in every version of GLSL.",
      gl=_COMPATIBILITY + "1.3.1", glcore="1.3.1", gles2="1.6.1")
_rule("program.several", "Each point that a geometry shader emits has the size written for it.",
      gl=_COMPATIBILITY + "11.3.4.5", glcore="11.3.4.5", gles2="11.3.4.4")
_rule("program.separate", "Points are the same when each stage is a program of its own.",
      gl=_COMPATIBILITY + "7.4", glcore="7.4", gles2="7.4")
_rule("program.assembly",
      "An assembly vertex program's result.pointsize is the size while program point size is on.",
      gl="ARB_vertex_program; 3.3")
_rule("program.point-uniforms", "The gl_Point uniforms hold the point state of the draw.",
      gl="GLSL 1.20; 7.5")
_rule("program.fragment",
      "Whatever else a fragment shader reads or writes, the size and gl_PointCoord stay right, and "
      "a point faces front.",
      gl=_COMPATIBILITY + "15.2", glcore="15.2", gles2="14.2")

_rule("draws.any-call", "A point is the same by every draw call, and a restart index draws none.",
      gl=_COMPATIBILITY + "10.4", glcore="10.4", gles1="2.8", gles2="10.5")
_rule("draws.instanced", "Each instance of a point has its own place and size.",
      gl=_COMPATIBILITY + "10.4", glcore="10.4", gles2="10.5")
_rule("draws.constant", "An attribute whose array is off has its current value.",
      gl="2.8", glcore="10.2", gles2="10.2")
_rule("draws.long", "Every point of a long draw is drawn.",
      gl="2.8", glcore="10.4", gles1="2.8", gles2="10.5")
_rule("draws.feedback", "Transform feedback captures gl_PointSize as written, with no clamp.",
      gl=_COMPATIBILITY + "13.3", glcore="13.3", gles2="12.2")
_rule("draws.discard", "With rasterizer discard on, no point is drawn.",
      gl=_COMPATIBILITY + "14.1", glcore="14.1", gles2="13.1")

_BLENDING = {"gl": "4.1.8", "glcore": "17.3.6", "gles1": "4.1.7", "gles2": "15.1.5"}
_rule("blending.once", "Each fragment of a point is blended exactly once.", **_BLENDING)
_rule("blending.alpha", "Blending takes a point's alpha after coverage and the fade.", **_BLENDING)
_rule("blending.alpha-test", "The alpha test takes a point's alpha after coverage and the fade.",
      gl="4.1.4", gles1="4.1.4")
_rule("blending.alpha-to-coverage",
      "With alpha to coverage, alpha 0 covers no sample, and alpha 1 all that the point does.",
      gl="4.1.3", glcore="17.3.1", gles1="4.1.3", gles2="15.1.1")

_rule("framebuffer.format",
      "Points are the same in every colour format, with or without depth and stencil.",
      gl=_COMPATIBILITY + "9.1", glcore="9.1", gles1="4", gles2="9.1")

_rule("combined.independent", "Every rule holds whatever other state is set.",
      gl="3.3", glcore="14.4", gles1="3.3", gles2="13.5")

_rule("array.sizes",
      "An enabled size array gives each point and sprite its size, in place of glPointSize.",
      gles1="2.8")
_rule("array.layout",
      "Sizes are fixed or float, packed at stride 0, and may be in client memory or a buffer.",
      gles1="2.8")
_rule("array.attenuated", "Sizes from the array are attenuated and clamped.", gles1="3.3")
_rule("array.state",
      "The array starts disabled, null and packed, and queries return its type, stride, pointer "
      "and buffer.",
      gles1="6.2")
_rule("array.errors",
      "A wrong type raises GL_INVALID_ENUM, and a negative stride GL_INVALID_VALUE.", gles1="2.5")

_rule("clipping.planes",
      "Near, far and user planes keep or discard a whole point by its centre.", **_CLIPPING)
_rule("clipping.sides",
      "A point whose centre is past a side of the view volume is discarded up to GL 4.5 and in "
      "ES 1.1, kept from ES 2.0 on, and either in GL 4.6; older desktop GL that keeps it warns.",
      **_CLIPPING)
_rule("clipping.depth-clamp",
      "With depth clamping on, the near and far planes discard no point, and its depth stops at "
      "them.",
      gl=_COMPATIBILITY + "13.7", glcore="13.7", gles2="EXT_depth_clamp, for OpenGL ES 3.2; 12.5")
_rule("clipping.cull", "A point with a negative cull distance is discarded.",
      gl=_COMPATIBILITY + "13.7", glcore="13.7",
      gles2="EXT_clip_cull_distance, for OpenGL ES 3.2; 12.5")
_rule("clipping.control",
      "Clip control moves a point and its near plane, and leaves its size and coordinates alone.",
      gl=_COMPATIBILITY + "13.7", glcore="13.7", gles2="EXT_clip_control, for OpenGL ES 3.2; 12.5")
_rule("clipping.scissor", "The scissor box cuts a point pixel by pixel.",
      gl="4.1.2", glcore="14.9.2", gles1="4.1.2", gles2="13.8.2")
_rule("clipping.viewport",
      "The viewport moves a point's centre and does not scale its size; past it, the point is "
      "drawn as it is inside, or cut.",
      gl="2.11.1", glcore="13.8.1", gles1="2.10.1", gles2="12.6.1")

_rule("sequence.change", "A change of point state holds from the next draw on, and not before.",
      gl="2.1", glcore="2.1", gles1="2.1", gles2="2.1")
_rule("sequence.lists",
      "Point commands are compiled into display lists, and act when the list runs.", gl="5.4")
_rule("sequence.attrib",
      "GL_POINT_BIT saves and restores all point state, and GL_ENABLE_BIT its switches.",
      gl="6.1.15")
_rule("sequence.contexts", "Point state belongs to one context.",
      gl="2.2", glcore="2.5", gles1="2.2")

_rule("interactions.polygon-mode",
      "In polygon mode GL_POINT a polygon's corners are drawn as points.",
      gl="3.5.4", glcore="14.6.4")
_rule("interactions.other-state", "Polygon and line state has no effect on points.",
      gl="3.5", glcore="14.6", gles1="3.5", gles2="13.7")
_rule("interactions.other-primitives", "Point state has no effect on filled triangles.",
      **_LEGACY_SHAPE)
_rule("interactions.fixed-function",
      "Lighting, fog and the texture matrix leave size, shape and replaced coordinates alone.",
      **_LEGACY_SHAPE)
_rule("interactions.depth-stencil",
      "Every fragment of a point takes the depth and stencil tests, at the vertex's depth.",
      gl="4.1", glcore="17.3", gles1="4.1", gles2="15.1")
_rule("interactions.occlusion", "An occlusion query counts every fragment of a point.",
      gl="4.1.7", glcore="17.3.5", gles2="15.1.4")
# fmt: on
