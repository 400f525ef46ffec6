"""The GLSL behind the `program` command, for each API and version."""

from glpoint.reference.enums import GL
from glpoint.reference.limits import Limits
from glpoint.reference.state import Program

# Locations 1 and 6 alias no built-in attribute, even on drivers that alias.
POSITION, SIZE, COLOR = 0, 1, 6
ATTRIBUTES = {"position": POSITION, "size": SIZE, "color": COLOR}
_DECOY_SIZE = "3.0"


def sources(program: Program, limits: Limits, clips: bool) -> dict[GL, str]:
    """Each stage hands on one vec4: the colour in `tint`. Later ones also get the size."""
    dialect = _Dialect(program, limits)
    later_stage = program.stage in ("geometry", "tessellation")
    stages = {}
    if program.stage != "fragment":
        stages[GL.VERTEX_SHADER] = _vertex(program, dialect, later_stage, clips)
    writes = "gl_PointSize = {}[0];" * (program.size == "sized")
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
        later_stage = program.stage in ("geometry", "tessellation")
        self.compatibility = limits.api == "gl"
        self.es = limits.api == "gles2"
        if self.es:
            major, minor = min(limits.version, (3, 2) if later_stage else (3, 0))
            self.modern = major >= 3
            self.header = f"#version {major}{minor}0 es\n" if self.modern else "#version 100\n"
            needed = ["shader"] * (limits.version < (3, 2)) + ["point_size"] * (
                program.size == "sized"
            )
            self._extensions = [
                max(  # OES before EXT
                    name
                    for name in (f"GL_{body}_{program.stage}_{part}" for body in ("OES", "EXT"))
                    if name in limits.extensions
                )
                for part in needed * later_stage
            ]
        else:
            self.modern = later_stage or not self.compatibility
            number = 400 if program.stage == "tessellation" else 150
            legacy = 120 if limits.version >= (2, 1) else 110
            profile = " compatibility" * self.compatibility
            self.header = f"#version {number}{profile}\n" if self.modern else f"#version {legacy}\n"
            self._extensions = []

    def shader(self, declarations: str, body: str, extended: bool = True) -> str:
        extensions = "".join(f"#extension {name} : require\n" for name in self._extensions)
        return f"{self.header}{extensions * extended}{declarations}\nvoid main() {{ {body} }}\n"


def _vertex(program: Program, dialect: _Dialect, later_stage: bool, clips: bool) -> str:
    given, handed = ("in", "out") if dialect.modern else ("attribute", "varying")
    sized = program.size == "sized"
    declarations = [f"{given} float size;"] * sized
    if dialect.compatibility:
        color = "gl_Color"
        body = ["vec4 eye = gl_ModelViewMatrix * gl_Vertex;"]
        body += ["gl_Position = gl_ProjectionMatrix * eye;"] + ["gl_ClipVertex = eye;"] * clips
    else:
        color = "color"
        declarations += [f"{given} vec4 position; {given} vec4 color;"]
        declarations += ["uniform mat4 modelview, projection;"] + ["uniform vec4 plane;"] * clips
        body = ["vec4 eye = modelview * position;", "gl_Position = projection * eye;"]
        body += ["gl_ClipDistance[0] = dot(plane, eye);"] * clips
    if program.shows.startswith("texcoord"):
        body += ["gl_TexCoord[{0}] = gl_MultiTexCoord{0};".format(program.shows[-1])]
    if later_stage:
        declarations += ["out vec4 v_tint; out float v_size;"]
        body += [f"v_tint = {color}; v_size = {'size' if sized else '1.0'};"]
        body += [f"gl_PointSize = {_DECOY_SIZE};"]
    else:
        declarations += [f"{handed} vec4 tint;"]
        body += [f"tint = {color};"] + ["gl_PointSize = size;"] * sized
    return dialect.shader("\n".join(declarations), "\n".join(body), extended=False)


def _fragment(program: Program, dialect: _Dialect) -> str:
    declarations = ["precision mediump float;"] * dialect.es
    tint = "gl_Color" if program.stage == "fragment" else "tint"
    if tint == "tint":
        declarations += [f"{'in' if dialect.modern else 'varying'} vec4 tint;"]
    declarations += ["out vec4 result;"] * dialect.modern
    if program.shows.startswith("texcoord"):
        scale = "vec4(1.0, 1.0, 0.5, 0.5) + vec4(0.0, 0.0, 0.25, 0.0)"
        value = f"gl_TexCoord[{program.shows[-1]}] * {scale}"
    else:
        value = f"vec4(gl_PointCoord, {tint}.ba)" if program.shows == "point_coord" else tint
    result = "result" if dialect.modern else "gl_FragColor"
    return dialect.shader("\n".join(declarations), f"{result} = {value};", extended=False)
