"""Reads the conditions of each draw of points off the GL calls that a worker is sent.

It knows the names that the area `combined` gives to conditions, but nothing of how rows make them.
"""

import re
from collections import defaultdict

import numpy as np

from glpoint.conformance.harness.worker.protocol import Block
from glpoint.reference.enums import GL, BlendFactor, Primitive

_POSITION, _SIZE, _COLOR = 0, 1, 6
_DRAWS = {
    "glDrawArrays": "arrays",
    "glMultiDrawArrays": "multi-draw",
    "glBegin": "immediate",
    "glCallList": "display-list",
    "glDrawElements": "elements",
    "glMultiDrawElements": "multi-elements",
    "glDrawRangeElements": "range-elements",
    "glDrawElementsBaseVertex": "base-vertex",
    "glDrawArraysInstanced": "instanced",
    "glDrawElementsInstanced": "instanced-elements",
    "glDrawArraysIndirect": "indirect",
    "glDrawElementsIndirect": "indirect-elements",
}
_SWITCHES = {
    GL.CULL_FACE: "cull-face",
    GL.LIGHTING: "lighting",
    GL.FOG: "fog",
    GL.DEPTH_CLAMP: "depth-clamp",
    GL.SCISSOR_TEST: "scissor",
    GL.ALPHA_TEST: "alpha-test",
    GL.SAMPLE_ALPHA_TO_COVERAGE: "alpha-to-coverage",
    GL.RASTERIZER_DISCARD: "rasterizer-discard",
    GL.CLIP_PLANE0: "clip-plane",
}
_IN_SHADERS = {
    "discard;": "discard",
    "gl_FragDepth": "frag-depth",
    "gl_FrontFacing": "front-facing",
    "gl_SampleID": "sample-id",
    "gl_CullDistance[0] =": "cull-distance",
    "layout(triangles) in": "points-from-triangles",
    "more7": "varyings",
}
# The first that the shaders' text matches
_SOURCES = {
    r"gl_VertexID": "size-from-vertex-id",
    r"gl_InstanceID": "size-from-instance-id",
    r"gl_Point\.size": "size-from-gl-point",
    r"= gl_in\[\w+\]\.gl_PointSize": "size-passed-on",
    r"if \(.*gl_PointSize": "size-in-branch",
    r"gl_PointSize = \(size \*": "size-computed",
    r"gl_PointSize = 3\.0; gl_PointSize =": "size-written-twice",
    r"gl_PointSize = size_and_step|pointsize.x, program\.local": "size-uniform",
    r"gl_PointSize = \d\.?\d*\.\d{4,}": "size-literal",
    r"gl_PointSize = size|pointsize.x, vertex\.attrib": "size-attribute",
}
_COLOR_STORAGE = {
    GL.RGB8: "rgb8",
    GL.RGB565: "rgb565",
    GL.SRGB8_ALPHA8: "srgb",
    GL.RGBA16F: "rgba16f",
    GL.RGBA32F: "rgba32f",
}
# The oldest GLSL that has a word: in desktop GL, in ES, and in either with the extension
_OLDEST_GLSL = {
    "gl_PointCoord": (120, 100, {}),
    "gl_VertexID": (130, 300, {}),
    "gl_InstanceID": (150, 300, {}),
    "gl_ClipDistance": (130, 300, {}),
    "gl_CullDistance": (450, 300, {"GL_ARB_cull_distance": 150}),
    "dFdx": (110, 300, {"GL_OES_standard_derivatives": 100}),
    "gl_FragDepth": (110, 300, {"GL_EXT_frag_depth": 100}),
    "gl_SampleID": (400, 320, {"GL_ARB_sample_shading": 150, "GL_OES_sample_variables": 300}),
    "EmitVertex": (150, 320, {"GL_OES_geometry_shader": 310}),
    "gl_TessLevel": (400, 320, {"GL_OES_tessellation_shader": 310}),
    "separate": (410, 310, {"GL_ARB_separate_shader_objects": 150}),
    "captured": (110, 300, {}),
}


def conditions_of(job, limits):
    """A set of names for each call that draws points. Defaults go unnamed."""
    context = _Context(job.target, limits)
    for calls in (*job.setup.values(), job.body):
        for function, args, *_ in calls:
            context.follow(re.sub("(OES|EXT|ARB)$", "", function), args)
    # These two are of the picture: the same call is also made under discard, or at the edge.
    shared = {"rasterizer-discard", "on-edge", "past-edge"}
    everywhere = shared.intersection(name for draw in context.draws for name in draw)
    return [draw | everywhere for draw in context.draws]


def _numbers(data):
    return np.frombuffer(data.data[data.offset :], data.code)


class _Context:
    def __init__(self, target, limits):
        self.target, self.limits, self.draws = target, limits, []
        self.last = {}  # the arguments of each function, and of each function and first argument
        self.enabled = set()
        self.texts = defaultdict(dict)  # of each program or pipeline, by kind of shader
        self.capturing_programs, self.program = set(), None
        self.attached = defaultdict(dict)  # each framebuffer's storage, by attachment
        self.arrays, self.in_buffer, self.values = {}, set(), {}
        self.compiling = self.counting = False

    def given(self, *key, otherwise=None):
        return self.last.get(key, otherwise)

    def follow(self, function, args):
        self.last[function,] = args
        if args and not isinstance(args[0], Block):
            self.last[function, args[0]] = args[1:]
        match function, args:
            case "glEnable" | "glEnableClientState" | "glEnableVertexAttribArray", (what,):
                self.enabled.add(what)
            case "glDisable" | "glDisableClientState" | "glDisableVertexAttribArray", (what,):
                self.enabled.discard(what)
            case "glAttachShader", (program, _):
                kind, source = self.given("glCreateShader")[0], self.given("glShaderSource")[2]
                self.texts[program.slot][kind] = source[0][0].text
            case "glUseProgramStages", (pipeline, _, program):
                self.texts[pipeline.slot] |= self.texts[program.slot]
                if program.slot in self.capturing_programs:
                    self.capturing_programs.add(pipeline.slot)
            case "glTransformFeedbackVaryings", (program, *_):
                self.capturing_programs.add(program.slot)
            case "glUseProgram" | "glBindProgramPipeline", (program,):
                self.program = program.slot if program else None
            case "glFramebufferRenderbuffer", (_, attachment, *_):
                self.attached[self.framebuffer()][attachment] = self.storage
            case "glRenderbufferStorage", (_, storage, *size):
                self.storage = storage, 0, size
            case "glRenderbufferStorageMultisample", (_, samples, storage, *size):
                self.storage = storage, samples, size
            case "glVertexPointer", _:
                self.point_at(_POSITION, args[-1])
            case "glPointSizePointer", _:
                self.point_at(_SIZE, args[-1])
            case "glVertexAttribPointer", (attribute, *_):
                self.point_at(attribute, args[-1])
            case "glLoadMatrixf", (data,):
                mode = GL(self.given("glMatrixMode")[0]).name.lower()
                self.values[mode] = _numbers(data).reshape(4, 4).T
            case "glUniformMatrix4fv" | "glProgramUniformMatrix4fv", (*_, location, _, _, data):
                self.values[location.slot.split("_")[-1]] = _numbers(data).reshape(4, 4).T
            case "glUniform4f" | "glProgramUniform4f", (*_, location, size, step, _, _):
                if location.slot.endswith("size_and_step"):
                    self.values["size"] = size, step
            case "glProgramLocalParameter4f", (_, _, size, step, _, _):
                self.values["size"] = size, step
            case "glNewList" | "glEndList", _:
                self.compiling = function == "glNewList"
            case "glBeginQuery" | "glEndQuery", _:
                self.counting = function == "glBeginQuery"
            case _ if function in _DRAWS and not self.compiling:
                self.draw(function, self.given("glBegin") if function == "glCallList" else args)

    def framebuffer(self):
        (bound,) = self.given("glBindFramebuffer", GL.FRAMEBUFFER, otherwise=(0,))
        return bound

    def point_at(self, attribute, pointer):
        self.in_buffer.discard(attribute)
        if not isinstance(pointer, Block):
            self.in_buffer.add(attribute)
            pointer = self.given("glBufferData", GL.ARRAY_BUFFER)[1]._replace(offset=pointer or 0)
        self.arrays[attribute] = np.frombuffer(pointer.data[pointer.offset :], "f")

    def draw(self, function, args):
        shaders = self.texts[self.program] if self.program else {}
        text = "\n".join(shaders.values())
        if GL.VERTEX_PROGRAM_ARB in self.enabled:
            text = self.given("glProgramString")[-1].text
        found = {name for part, name in _IN_SHADERS.items() if part in text}
        found |= {name for switch, name in _SWITCHES.items() if switch in self.enabled}
        face, mode = self.given("glPolygonMode", otherwise=(0, GL.FILL))
        if args[0] == Primitive.TRIANGLES and mode == GL.POINT:
            found.add("back-polygon-mode" if face == GL.BACK else "polygon-mode")
        elif args[0] == Primitive.TRIANGLES and "points-from-triangles" not in found:
            return
        found |= {*self.surface(), *self.stages(shaders, text), *self.vertices(function)}
        found |= {*self.sizing(text, found)}
        found |= {
            *self.painting(shaders, found),
            *self.clipping(),
            *self.fragment_operations(found),
        }
        self.draws.append(found)

    def surface(self):
        if self.framebuffer():
            attached = self.attached[self.framebuffer()]
            storage, samples, self.size = attached[GL.COLOR_ATTACHMENT0]
            color = _COLOR_STORAGE.get(storage)
            depth, stencil = GL.DEPTH_ATTACHMENT in attached, GL.STENCIL_ATTACHMENT in attached
            yield "fbo"
        else:
            layout, samples = self.target.format, self.target.samples
            color = {"rgba8": None, "srgb8_alpha8": "srgb"}.get(layout[0], layout[0])
            depth, stencil = layout.has_depth, layout.has_stencil
            self.size = self.target.width, self.target.height
        if color:
            yield color
        if samples:
            yield "multisampled"
        if not (depth and stencil):
            yield "depth-only" if depth else "stencil-only" if stencil else "color-only"

    def stages(self, shaders, text):
        geometry, tessellation = GL.GEOMETRY_SHADER in shaders, GL.TESS_EVALUATION_SHADER in shaders
        if text.startswith("!!ARBvp"):
            yield "assembly"
        elif tessellation:
            yield "tessellation-geometry" if geometry else "tessellation"
        elif shaders:
            first = "vertex-shader" if GL.VERTEX_SHADER in shaders else "fragment-shader-only"
            yield "geometry-shader" if geometry else first
        if text.count("EmitVertex") > 1:
            yield "twin"
        linking = []
        if shaders and self.given("glUseProgram") == (0,):
            linking.append("separate")
        if self.program in self.capturing_programs:
            linking.append("captured")
        yield from linking
        if shaders:
            yield from self.versions(" ".join([text, *linking]))

    def versions(self, text):
        """One version can be both the oldest and the newest that will do."""
        limits, version = self.limits, int(re.search(r"#version (\d+)", text)[1])
        needed = [{"gl": 110, "glcore": 140, "gles2": 100}[limits.api]]
        for word, (desktop, es, extended) in _OLDEST_GLSL.items():
            if word in text:
                earlier = [since for name, since in extended.items() if name in limits.extensions]
                needed.append(min([es if limits.api == "gles2" else desktop, *earlier]))
        if version <= max(needed):
            yield "oldest"
        if version == 100 * limits.version[0] + 10 * limits.version[1]:
            yield "newest"

    def vertices(self, function):
        if _POSITION in self.in_buffer:
            yield "buffers"
        if {GL.COLOR_ARRAY, _COLOR} & self.enabled:
            yield "color-array"
        if self.given("glVertexAttribDivisor", _SIZE, otherwise=(0,))[0]:
            yield "size-divisor"
        if function == "glDrawArrays" and not {GL.VERTEX_ARRAY, _POSITION} & self.enabled:
            yield "constant-position"
        elif GL.PRIMITIVE_RESTART in self.enabled:
            yield "restart"
        elif GL.PRIMITIVE_RESTART_FIXED_INDEX in self.enabled:
            yield "fixed-restart"
        else:
            yield _DRAWS[function]

    def eye(self):
        return self.arrays[_POSITION].reshape(-1, 4) @ self.values["modelview"].T

    def requested_size(self, source, text):
        """Of the first vertex that is drawn, the third in the arrays."""
        if source in ("size-state", "size-from-gl-point"):
            return self.given("glPointSize")[0]
        if source == "size-constant":
            return self.given("glVertexAttrib1f", _SIZE)[0]
        if source == "size-literal":
            return float(re.findall(r"gl_PointSize = ([0-9.]+)", text)[-1])
        if source in ("size-uniform", "size-from-vertex-id", "size-from-instance-id"):
            size, step = self.values["size"]
            return size + 2 * step if source == "size-from-vertex-id" else size
        return self.arrays[_SIZE][2]

    def sizing(self, text, found):
        source = "size-array" if GL.POINT_SIZE_ARRAY_OES in self.enabled else "size-state"
        if self.limits.api == "gles2" or GL.PROGRAM_POINT_SIZE in self.enabled:
            source = next(name for pattern, name in _SOURCES.items() if re.search(pattern, text))
        if source == "size-attribute" and _SIZE not in self.enabled:
            source = "size-constant"
        yield source

        size = self.requested_size(source, text)
        has_vertex_stage = bool(text) and "fragment-shader-only" not in found
        is_derived = source == "size-from-gl-point" or not has_vertex_stage
        coefficients = self.given("glPointParameterfv", GL.POINT_DISTANCE_ATTENUATION)
        if coefficients:
            yield "attenuation" if is_derived else "ignored-attenuation"
        if coefficients and is_derived:
            distance = np.linalg.norm(self.eye()[2, :3])
            size /= np.sqrt(_numbers(coefficients[0])[:3] @ (1, distance, distance**2))
        (least,) = self.given("glPointParameterf", GL.POINT_SIZE_MIN, otherwise=(0,))
        (most,) = self.given("glPointParameterf", GL.POINT_SIZE_MAX, otherwise=(np.inf,))
        if not least <= size <= most and not is_derived:
            yield "ignored-bounds"
        elif not least <= size <= most:
            yield "minimum" if size < least else "maximum"
            size = np.clip(size, least, most)
        if (size / 2 if "twin" in found else size) < 4.5:
            yield "small"
        elif size > 64:
            yield "wide"
        elif 0.25 < size % 1 < 0.75:
            yield "fractional"

    def painting(self, shaders, found):
        sprite = GL.POINT_SPRITE in self.enabled or not self.limits.has("fixed_function")
        if sprite:
            yield "sprite"
        if GL.POINT_SMOOTH in self.enabled:
            yield "ignored-smooth" if sprite or "multisampled" in found else "smooth"
        if self.given("glPointParameteri", GL.POINT_SPRITE_COORD_ORIGIN) == (GL.LOWER_LEFT,):
            yield "lower-left-origin"
        if "texture" in self.values:
            yield "texture-matrix"
        shown = re.search("vec4 shown = (.*)", shaders.get(GL.FRAGMENT_SHADER, ""))
        shown = shown[1] if shown else ""
        replaced = self.given("glTexEnvi", GL.POINT_SPRITE) == (GL.COORD_REPLACE, 1)
        if "texture" in shown or (GL.TEXTURE_2D in self.enabled and replaced):
            level = self.given("glTexImage2D")[1]
            yield "mipmaps" if level else "sprite-texture"
        elif GL.TEXTURE_2D in self.enabled:
            yield "texture"
        elif "dFdx" in shown:
            yield "derivatives"
        elif "gl_PointCoord" in shown:
            yield "frag-coord" if "gl_FragCoord" in shown else "point-coord"

    def clipping(self):
        last = GL.CLIP_PLANE0 + self.limits.max_clip_planes - 1
        if {last - 1, last} & self.enabled:  # a cull distance takes the very last
            yield "last-clip-plane"
        origin, depth = self.given("glClipControl", otherwise=(0, 0))
        if origin == GL.UPPER_LEFT:
            yield "clip-upper-left"
        if depth == GL.ZERO_TO_ONE:
            yield "zero-to-one"
        x, y, width, _ = self.given("glViewport", otherwise=(0, 0, *self.size))
        if x or y:
            yield "viewport-offset"
        clip = self.eye() @ self.values["projection"].T
        past = (np.max(clip[:, 0] / clip[:, 3]) - 1) * width / 2
        if past > -1.1:
            yield "past-edge" if past > 0 else "on-edge"

    def fragment_operations(self, found):
        if GL.DEPTH_TEST in self.enabled:
            yield "ignored-depth-test" if found & {"stencil-only", "color-only"} else "depth-test"
        if GL.STENCIL_TEST in self.enabled:
            yield "ignored-stencil-test" if found & {"depth-only", "color-only"} else "stencil-test"
        if self.counting:
            yield "occlusion-query"
        if GL.BLEND in self.enabled:
            adds = self.given("glBlendFunc") == (BlendFactor.ONE, BlendFactor.ONE)
            yield "additive-blending" if adds else "alpha-blending"
