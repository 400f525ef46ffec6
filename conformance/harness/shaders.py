"""The GLSL behind the `program` command, for each API and version."""

from glpoint.reference.enums import GL
from glpoint.reference.limits import Limits
from glpoint.reference.topics.programs import Program

# Locations 1 and 6 alias no built-in attribute, even on drivers that alias.
POSITION, SIZE, COLOR = 0, 1, 6
ATTRIBUTES = {"position": POSITION, "size": SIZE, "color": COLOR}
_DECOY_SIZE = "3.0"


def sources(program: Program, limits: Limits, clips: bool) -> dict[GL, str]:
    """Each stage hands on one vec4: the colour in `tint`. Later ones also get the size."""
    dialect = _Dialect(program, limits)
    stages = {}
    if program.has_vertex_stage:
        stages[GL.VERTEX_SHADER] = _vertex(program, dialect, clips)
    writes = "gl_PointSize = {}[0];" if program.writes_size else ""
    if program.stage == "geometry":
        stages[GL.GEOMETRY_SHADER] = dialect.shader(
            "layout(points) in; layout(points, max_vertices = 1) out;\n"
            "in vec4 v_tint[]; in float v_size[]; out vec4 tint;",
            "gl_Position = gl_in[0].gl_Position; tint = v_tint[0]; "
            f"{writes.format('v_size')} EmitVertex();",
        )
    if program.stage == "tessellation":
        stages[GL.TESS_CONTROL_SHADER] = dialect.shader(
            "layout(vertices = 1) out;\n"
            "in vec4 v_tint[]; in float v_size[]; out vec4 c_tint[]; out float c_size[];",
            "gl_out[gl_InvocationID].gl_Position = gl_in[0].gl_Position;\n"
            "c_tint[gl_InvocationID] = v_tint[0]; c_size[gl_InvocationID] = v_size[0];\n"
            "gl_TessLevelOuter[0] = 1.0; gl_TessLevelOuter[1] = 1.0;",
        )
        stages[GL.TESS_EVALUATION_SHADER] = dialect.shader(
            "layout(isolines, point_mode) in;\nin vec4 c_tint[]; in float c_size[]; out vec4 tint;",
            f"gl_Position = gl_in[0].gl_Position; tint = c_tint[0]; {writes.format('c_size')}",
        )
    stages[GL.FRAGMENT_SHADER] = _fragment(program, dialect)
    return stages


class _Dialect:
    def __init__(self, program: Program, limits: Limits) -> None:
        self.compatibility = limits.api == "gl"
        self.es = limits.api == "gles2"
        self.extensions: list[str] = []
        if self.es:
            major, minor = min(limits.version, (3, 2) if program.has_later_stage else (3, 0))
            self.modern = major >= 3
            self.version = f"{major}{minor}0 es" if self.modern else "100"
            if program.has_later_stage and limits.version < (3, 2):
                self.extensions.append(_extension(f"{program.stage}_shader", limits))
            if program.has_later_stage and program.writes_size:
                self.extensions.append(_extension(f"{program.stage}_point_size", limits))
        elif program.has_later_stage or not self.compatibility:
            self.modern = True
            self.version = "400" if program.stage == "tessellation" else "150"
            if self.compatibility:
                self.version += " compatibility"
        else:
            self.modern = False
            self.version = "120" if limits.version >= (2, 1) else "110"

    def shader(self, declarations: str, body: str, extended: bool = True) -> str:
        lines = [f"#version {self.version}"]
        if extended:
            lines += [f"#extension {name} : require" for name in self.extensions]
        return "\n".join([*lines, declarations, f"void main() {{ {body} }}\n"])


def _extension(name: str, limits: Limits) -> str:
    return f"GL_OES_{name}" if f"GL_OES_{name}" in limits.extensions else f"GL_EXT_{name}"


def _vertex(program: Program, dialect: _Dialect, clips: bool) -> str:
    given, handed = ("in", "out") if dialect.modern else ("attribute", "varying")
    declarations = [f"{given} float size;"] if program.writes_size else []
    if dialect.compatibility:
        color = "gl_Color"
        body = ["vec4 eye = gl_ModelViewMatrix * gl_Vertex;"]
        body += ["gl_Position = gl_ProjectionMatrix * eye;"]
        if clips:
            body += ["gl_ClipVertex = eye;"]
    else:
        color = "color"
        declarations += [f"{given} vec4 position; {given} vec4 color;"]
        declarations += ["uniform mat4 modelview, projection;"]
        body = ["vec4 eye = modelview * position;", "gl_Position = projection * eye;"]
        if clips:
            declarations += ["uniform vec4 plane;"]
            body += ["gl_ClipDistance[0] = dot(plane, eye);"]
    if program.shows.startswith("texcoord"):
        body += [f"gl_TexCoord[{program.unit}] = gl_MultiTexCoord{program.unit};"]
    if program.has_later_stage:
        declarations += ["out vec4 v_tint; out float v_size;"]
        body += [f"v_tint = {color}; v_size = {'size' if program.writes_size else '1.0'};"]
        body += [f"gl_PointSize = {_DECOY_SIZE};"]
    else:
        declarations += [f"{handed} vec4 tint;"]
        body += [f"tint = {color};"]
        if program.writes_size:
            body += ["gl_PointSize = size;"]
    return dialect.shader("\n".join(declarations), "\n".join(body), extended=False)


def _fragment(program: Program, dialect: _Dialect) -> str:
    declarations = ["precision mediump float;"] if dialect.es else []
    tint = "tint" if program.has_vertex_stage else "gl_Color"
    if program.has_vertex_stage:
        declarations += [f"{'in' if dialect.modern else 'varying'} vec4 tint;"]
    if dialect.modern:
        declarations += ["out vec4 result;"]
    if program.shows.startswith("texcoord"):
        scale = "vec4(1.0, 1.0, 0.5, 0.5) + vec4(0.0, 0.0, 0.25, 0.0)"
        value = f"gl_TexCoord[{program.unit}] * {scale}"
    else:
        value = f"vec4(gl_PointCoord, {tint}.ba)" if program.shows == "point_coord" else tint
    result = "result" if dialect.modern else "gl_FragColor"
    return dialect.shader("\n".join(declarations), f"{result} = {value};", extended=False)
