"""The C types of the GL functions that glpoint calls.

PyOpenGL's own wrappers are not used for these. They consume glGetError, refuse some bad
arguments before the driver sees them, and may take a function from another library than the
one that made the context.
"""

import ctypes
from typing import Any

TYPES: dict[str, tuple[Any, str]] = {
    "v": (None, "void"),
    "b": (ctypes.c_ubyte, "unsigned char"),
    "i": (ctypes.c_int, "int"),
    "u": (ctypes.c_uint, "unsigned"),
    "z": (ctypes.c_ssize_t, "intptr_t"),
    "f": (ctypes.c_float, "float"),
    "d": (ctypes.c_double, "double"),
    "p": (ctypes.c_void_p, "const void *"),
    "s": (ctypes.c_char_p, "const char *"),
}

# The result's letter, a colon, and the arguments' letters.
_BY_SIGNATURE = {
    "v:": "End EndList LoadIdentity PopAttrib PopMatrix PushMatrix",
    "v:u": "ActiveTexture Begin BindVertexArray CallList Clear CompileShader CullFace DepthFunc "
    "Disable DisableClientState DisableVertexAttribArray Enable EnableClientState "
    "EnableVertexAttribArray EndQuery LinkProgram MatrixMode PushAttrib UseProgram",
    "v:uu": "AttachShader BeginQuery BindBuffer BindFramebuffer BindRenderbuffer BindTexture "
    "Hint NewList PolygonMode",
    "v:f": "LineWidth PointSize",
    "v:i": "LineWidthx PointSizex",
    "v:p": "LoadMatrixf LoadMatrixx PolygonStipple",
    "v:uf": "PointParameterf",
    "v:ui": "PatchParameteri PointParameteri PointParameterx",
    "v:up": "ClipPlane ClipPlanef ClipPlanex GetBooleanv GetDoublev GetFixedv GetFloatv "
    "GetInteger64v GetIntegerv GetPointerv PointParameterfv PointParameteriv PointParameterxv",
    "v:ip": "DeleteRenderbuffers GenBuffers GenFramebuffers GenQueries GenRenderbuffers "
    "GenTextures GenVertexArrays",
    "v:ff": "PolygonOffset",
    "v:ii": "PolygonOffsetx",
    "v:uui": "TexEnvi TexParameteri",
    "v:uup": "BindAttribLocation GetMultisamplefv GetQueryObjectuiv GetRenderbufferParameteriv "
    "GetQueryiv GetTexEnviv",
    "v:uii": "DrawArrays",
    "v:uip": "PointSizePointer",
    "v:uiu": "StencilFunc",
    "v:uuu": "StencilOp",
    "v:bbbb": "Color4ub",
    "v:ffff": "ClearColor Vertex4f",
    "v:iiii": "ClearColorx Scissor Viewport",
    "v:iuip": "ColorPointer VertexPointer",
    "v:uiup": "DrawElements",
    "v:uzpu": "BufferData",
    "v:uipp": "GetProgramInfoLog GetShaderInfoLog ShaderSource",
    "v:uuii": "RenderbufferStorage",
    "v:uuuu": "FramebufferRenderbuffer",
    "v:iibp": "UniformMatrix4fv",
    "v:uffff": "MultiTexCoord4f VertexAttrib4f",
    "v:uiiii": "MultiTexCoord4x",
    "v:iffff": "Uniform4f",
    "v:uiuii": "RenderbufferStorageMultisample",
    "v:uiubip": "VertexAttribPointer",
    "v:iiiiuup": "ReadPixels",
    "v:uiiiiiuup": "TexImage2D",
    "v:iiiiiiiiuu": "BlitFramebuffer",
    "u:": "CreateProgram GetError",
    "u:u": "CheckFramebufferStatus CreateShader",
    "b:u": "IsEnabled",
    "i:up": "GetUniformLocation",
    "s:u": "GetString",
    "s:uu": "GetStringi",
}
_SIGNATURES = {
    f"gl{name}": signature for signature, names in _BY_SIGNATURE.items() for name in names.split()
}


def signature_of(function: str) -> str:
    return _SIGNATURES[function[:-3] if function.endswith(("ARB", "EXT", "OES")) else function]
