"""The text of each stage of a program.

Each stage before rasterization works with three values: `tint`, the colour; `size`; and `eye`,
where there are planes. The last one writes gl_PointSize and all that the fragment shader reads.
"""

from ctypes import c_float
from dataclasses import dataclass, field
from functools import lru_cache

from glpoint.conformance.harness.glsl.dialect import Dialect, Extras
from glpoint.reference.draws import Paint
from glpoint.reference.enums import GL
from glpoint.reference.features import FeatureName
from glpoint.reference.limits import Limits
from glpoint.reference.program import FAILED_CHECK_COLOR, Program, Shows, SizeSource

# Locations 1, 6 and 7 alias no built-in attribute in use, even on drivers that alias.
POSITION, SIZE, COLOR, OFFSET = 0, 1, 6, 7
ATTRIBUTES = {"position": POSITION, "size_in": SIZE, "color": COLOR, "offset": OFFSET}
GAIN = (4.0, 0.25, 0.0, 1.0)  # a uniform, so that no compiler can see that it changes nothing

_DECOY = "gl_PointSize = 3.0;"
_SIZE_IN_VERTEX_SHADER: dict[SizeSource, str] = {
    "vertex_id": "size_and_step.x + size_and_step.y * float(gl_VertexID)",
    "instance_id": "size_and_step.x + size_and_step.y * float(gl_InstanceID)",
    "point_threshold": "gl_Point.fadeThresholdSize",
    "point_state": "clamp(gl_Point.size * inversesqrt(gl_Point.distanceConstantAttenuation\n"
    "    + gl_Point.distanceLinearAttenuation * length(eye.xyz)\n"
    "    + gl_Point.distanceQuadraticAttenuation * dot(eye.xyz, eye.xyz)),\n"
    "    gl_Point.sizeMin, gl_Point.sizeMax)",
}
_WRITING: dict[SizeSource, str] = {
    "uniform": "gl_PointSize = size_and_step.x{scale};",
    "literal": "gl_PointSize = {literal}{scale};",
    "computed": "gl_PointSize = (size * gain.x * gain.y + gain.z){scale};",
    "twice": _DECOY + " gl_PointSize = size{scale};",
    "branch": "if (size < 8.0) gl_PointSize = size * gain.w{scale};\n"
    "else if (gain.w > 0.5) gl_PointSize = size{scale}; else " + _DECOY,
}
_SHOWN: dict[Shows, str] = {
    "color": "tint",
    "point_coord": "vec4(gl_PointCoord, tint.ba)",
    "texcoord0": "gl_TexCoord[0] * vec4(1.0, 1.0, 0.5, 0.5) + vec4(0.0, 0.0, 0.25, 0.0)",
    "texcoord1": "gl_TexCoord[1] * vec4(1.0, 1.0, 0.5, 0.5) + vec4(0.0, 0.0, 0.25, 0.0)",
    "texture": "{texture}(picture, gl_PointCoord)",
    "frag_coord": "vec4(gl_PointCoord, (4.0 * mod(floor(gl_FragCoord.xy), 64.0) + 2.0) / 255.0)",
    "derivatives": "vec4(gl_PointCoord, 0.5 + 2.0 * dFdx(gl_PointCoord.x), "
    "0.5 + 2.0 * dFdy(gl_PointCoord.y))",
}
# With the colour, these fill seven of the eight vectors that ES 2.0 must have.
_MORE_VARYINGS = {
    f"more{number}": f"tint.{order} * 0.5 + vec4(0.0625, 0.125, 0.25, 0.375) * {number / 4 - 0.25}"
    for number, order in enumerate(("gbar", "barg", "argb", "abgr", "grab", "rbag"), 2)
}
_SPOILT = f"vec4{tuple(channel / 255 for channel in FAILED_CHECK_COLOR)}"


@dataclass
class Shader:
    kind: GL
    features: list[FeatureName] = field(default_factory=list)
    declarations: list[str] = field(default_factory=list)
    body: list[str] = field(default_factory=list)
    attributes: list[str] = field(default_factory=list)
    uniforms: list[str] = field(default_factory=list)
    text: str = ""


@lru_cache(maxsize=1024)
def shaders(program: Program, limits: Limits, extras: Extras) -> list[Shader]:
    """In the order of the pipeline."""
    writer = _Writer(program, limits, extras)
    made = [writer.vertex()] if program.has_vertex_shader else []
    if program.has_tessellation:
        made += [writer.control(), writer.evaluation()]
    if program.has_geometry:
        made += [writer.geometry()]
    return [writer.finish(shader) for shader in (*made, writer.fragment())]


class _Writer:
    def __init__(self, program: Program, limits: Limits, extras: Extras) -> None:
        self._program, self._limits, self._extras = program, limits, extras
        self._dialect = dialect = Dialect(program, limits, extras)
        self._is_separate = "separate" in program.options
        self._in, self._out = ("in", "out") if dialect.modern else ("attribute", "varying")
        # ES 3.2 7.4.1: between separate programs even the precision must match.
        self._precision = "highp " if dialect.es and self._is_separate else ""
        self._handed_on = {"tint": "vec4"}
        if program.size not in ("unsized", "uniform", "literal", "passed"):
            self._handed_on["size"] = "float"
        if extras.clip_planes or extras.culls:
            self._handed_on["eye"] = "vec4"

    def finish(self, shader: Shader) -> Shader:
        body = "\n".join(shader.body)
        planes = [f"plane{index}" for index in range(self._extras.clip_planes)]
        kinds = dict.fromkeys(("modelview", "projection"), "mat4")
        kinds |= dict.fromkeys(("size_and_step", "gain", "cull_plane", *planes), "vec4")
        shader.uniforms = [name for name in kinds if name in body]
        if self._is_separate:
            shader.features.append("separate_programs")
        if shader.kind != GL.FRAGMENT_SHADER:  # these change gl_PerVertex, which must match
            if self._extras.clip_planes:
                shader.features.append("clip_planes")
            if self._extras.culls:
                shader.features.append("cull_distance")
        lines = [*self._dialect.header(shader.features), *shader.declarations]
        lines += [f"uniform {kinds[name]} {name};" for name in shader.uniforms]
        shader.text = "\n".join([*lines, "void main() {", body, "}", ""])
        return shader

    def vertex(self) -> Shader:
        shader, program = Shader(GL.VERTEX_SHADER), self._program
        if self._dialect.compatibility:
            position, color = "gl_Vertex", "gl_Color"
            modelview, projection = "gl_ModelViewMatrix", "gl_ProjectionMatrix"
        else:
            position = self._attribute(shader, "vec4", "position")
            color = self._attribute(shader, "vec4", "color")
            modelview, projection = "modelview", "projection"
        if self._extras.offsets:
            position = f"({position} + vec4({self._attribute(shader, 'vec2', 'offset')}, 0.0, 0.0))"
        shader.body += [f"vec4 eye = {modelview} * {position};", f"vec4 tint = {color};"]
        shader.body += [f"gl_Position = {projection} * eye;"]
        if program.reads_size_attribute:
            shader.body += [f"float size = {self._attribute(shader, 'float', 'size_in')};"]
        elif program.size in _SIZE_IN_VERTEX_SHADER:
            shader.body += [f"float size = {_SIZE_IN_VERTEX_SHADER[program.size]};"]
        if program.paint == Paint.TEXCOORD:
            shader.body += [f"gl_TexCoord[{program.unit}] = gl_MultiTexCoord{program.unit};"]
        if program.has_later_stage:
            shader.body += ["gl_PointSize = size;" if program.size == "passed" else _DECOY]
            self._hand_on(shader, "v")
        else:
            self._declare_results(shader)
            shader.body += self._results()
        return shader

    def control(self) -> Shader:
        shader = Shader(GL.TESS_CONTROL_SHADER, ["tessellation"], ["layout(vertices = 1) out;"])
        shader.body += [
            *self._take(shader, "v"),
            "gl_TessLevelOuter[0] = gl_TessLevelOuter[1] = 1.0;",
        ]
        shader.body += ["gl_out[gl_InvocationID].gl_Position = gl_in[0].gl_Position;"]
        if self._program.size == "passed":
            shader.body += ["gl_out[gl_InvocationID].gl_PointSize = size;"]
        if self._limits.has("tessellation_size"):
            shader.features.append("tessellation_size")
        self._hand_on(shader, "c", element="[gl_InvocationID]")
        return shader

    def evaluation(self) -> Shader:
        program, layout = self._program, "layout(isolines, point_mode) in;"
        shader = Shader(GL.TESS_EVALUATION_SHADER, ["tessellation"], [layout])
        shader.body += [*self._take(shader, "c"), "gl_Position = gl_in[0].gl_Position;"]
        if can_write_size := self._limits.has("tessellation_size"):
            shader.features.append("tessellation_size")
        if not program.has_geometry:
            self._declare_results(shader)
            shader.body += self._results()
            return shader
        if can_write_size:
            shader.body += ["gl_PointSize = size;" if program.size == "passed" else _DECOY]
        self._hand_on(shader, "e")
        return shader

    def geometry(self) -> Shader:
        program = self._program
        taken, corners = ("triangles", 3) if "triangles" in program.options else ("points", 1)
        # Each point's scales: that of its clip coordinates, and that of its size
        emitted = [("", "")]
        if "twin" in program.options:
            emitted += [(" * vec4(-1.0, 1.0, 1.0, 1.0)", " * 0.5")]
        layout = f"layout({taken}) in; layout(points, max_vertices = {corners * len(emitted)}) out;"
        shader = Shader(GL.GEOMETRY_SHADER, ["geometry"], [layout])
        if self._limits.has("geometry_size"):
            shader.features.append("geometry_size")
        shader.body += [f"for (int n = 0; n < {corners}; n++) {{"]
        shader.body += self._take(shader, "e" if program.has_tessellation else "v", vertex="n")
        self._declare_results(shader)
        for mirror, scale in emitted:
            shader.body += [f"gl_Position = gl_in[n].gl_Position{mirror};", *self._results(scale)]
            shader.body += ["EmitVertex();"]
        shader.body += ["}"]
        return shader

    def _attribute(self, shader: Shader, kind: str, name: str) -> str:
        shader.declarations.append(f"{self._in} {kind} {name};")
        shader.attributes.append(name)
        return name

    def _redeclare_built_ins(
        self, shader: Shader, way: str, name: str = "", more: str = ""
    ) -> None:
        """Separate programs must (GL 4.6 7.4.1), but in ES only between two vertex stages."""
        is_needed = not self._dialect.es or self._program.has_later_stage
        if self._is_separate and is_needed:
            members = f"{self._precision}vec4 gl_Position; {self._precision}float gl_PointSize;"
            shader.declarations.append(f"{way} gl_PerVertex {{ {members}{more} }}{name};")

    def _hand_on(self, shader: Shader, prefix: str, element: str = "") -> None:
        self._redeclare_built_ins(shader, "out", " gl_out[]" if element else "")
        for name, kind in self._handed_on.items():
            shader.declarations.append(f"out {kind} {prefix}_{name}{'[]' if element else ''};")
            shader.body.append(f"{prefix}_{name}{element} = {name};")

    def _take(self, shader: Shader, prefix: str, vertex: str = "0") -> list[str]:
        self._redeclare_built_ins(shader, "in", " gl_in[]")
        statements = []
        for name, kind in self._handed_on.items():
            shader.declarations.append(f"in {kind} {prefix}_{name}[];")
            statements.append(f"{kind} {name} = {prefix}_{name}[{vertex}];")
        if self._program.size == "passed":
            statements.append(f"float size = gl_in[{vertex}].gl_PointSize;")
        return statements

    def _varyings(self) -> dict[str, str]:
        """Those that the fragment shader gets, each with its value."""
        more = _MORE_VARYINGS if "varyings" in self._program.options else {}
        return {"paint": "tint", **more}

    def _declare_results(self, shader: Shader) -> None:
        extras, distances = self._extras, ""
        if extras.clip_planes:
            distances += f" {self._precision}float gl_ClipDistance[{extras.clip_planes}];"
        if extras.culls:
            distances += f" {self._precision}float gl_CullDistance[1];"
        self._redeclare_built_ins(shader, "out", more=distances)
        shader.declarations += [
            f"{self._out} {self._precision}vec4 {name};" for name in self._varyings()
        ]

    def _results(self, scale: str = "") -> list[str]:
        """What the last stage writes for a point, but for its position."""
        program, extras, statements = self._program, self._extras, []
        if program.writes_size:
            writing = _WRITING.get(program.size, "gl_PointSize = size{scale};")
            literal = c_float(extras.literal).value  # as a scene's file would keep it
            statements += [writing.format(scale=scale, literal=f"{literal:#.9g}")]
        statements += [f"{name} = {value};" for name, value in self._varyings().items()]
        if extras.clip_planes and not self._dialect.modern:
            return [*statements, "gl_ClipVertex = eye;"]
        for index in range(extras.clip_planes):
            plane = f"gl_ClipPlane[{index}]" if self._dialect.compatibility else f"plane{index}"
            statements += [f"gl_ClipDistance[{index}] = dot({plane}, eye);"]
        if extras.culls:
            statements += ["gl_CullDistance[0] = dot(cull_plane, eye);"]
        return statements

    def fragment(self) -> Shader:
        shader, program, dialect = Shader(GL.FRAGMENT_SHADER), self._program, self._dialect
        if dialect.es:
            shader.declarations += ["precision mediump float;"]
        if program.has_vertex_shader:
            taken = "in" if dialect.modern else "varying"
            shader.declarations += [
                f"{taken} {self._precision}vec4 {name};" for name in self._varyings()
            ]
        if program.shows == "texture":
            shader.declarations += [f"uniform {'mediump ' if dialect.es else ''}sampler2D picture;"]
        if program.shows == "derivatives":
            shader.features.append("derivatives")
        texture = "texture" if dialect.modern else "texture2D"
        shader.body += [f"vec4 tint = {'paint' if program.has_vertex_shader else 'gl_Color'};"]
        shader.body += [f"vec4 shown = {_SHOWN[program.shows].format(texture=texture)};"]
        self._add_options(shader)
        if dialect.modern:
            shader.declarations += ["out vec4 result;"]
        shader.body += [f"{'result' if dialect.modern else 'gl_FragColor'} = shown;"]
        return shader

    def _add_options(self, shader: Shader) -> None:
        options, faults = self._program.options, []
        if "front_facing" in options:
            faults += ["!gl_FrontFacing"]
        if "sample_id" in options:
            shader.features.append("sample_id")
            faults += ["gl_SampleID < 0 || gl_SampleID >= max(gl_NumSamples, 1)"]
        if "varyings" in options:
            faults += [
                f"!all(lessThan(abs({name} - ({value})), vec4(1.0 / 64.0)))"
                for name, value in _MORE_VARYINGS.items()
            ]
        shader.body += [f"if ({fault}) shown = {_SPOILT};" for fault in faults]
        if "frag_depth" in options:
            shader.features.append("frag_depth")
            is_extension = self._dialect.es and not self._dialect.modern
            depth = "gl_FragDepthEXT" if is_extension else "gl_FragDepth"
            shader.body += [f"{depth} = 1.0 - gl_FragCoord.z;"]
        if "discard" in options:
            shader.body += ["if (length(gl_PointCoord - 0.5) > 0.5) discard;"]


def assembly(program: Program) -> str:
    """In the language of ARB_vertex_program."""
    lines = ["!!ARBvp1.0", "TEMP eye;"]
    for result, matrix, vector in (
        ("eye", "modelview", "vertex.position"),
        ("result.position", "projection", "eye"),
    ):
        lines += [
            f"DP4 {result}.{axis}, state.matrix.{matrix}.row[{row}], {vector};"
            for row, axis in enumerate("xyzw")
        ]
    lines += ["MOV result.color, vertex.color;", "ABS result.fogcoord.x, eye.z;"]
    lines += [f"MOV result.texcoord[{unit}], vertex.texcoord[{unit}];" for unit in (0, 1)]
    if program.writes_size:
        source = "program.local[0]" if program.size == "uniform" else f"vertex.attrib[{SIZE}]"
        lines += [f"MOV result.pointsize.x, {source}.x;"]
    return "\n".join([*lines, "END", ""])
