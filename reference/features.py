"""What each API has, by version or by extension."""

from typing import Literal, NamedTuple

Api = Literal["gl", "glcore", "gles1", "gles2"]
Version = tuple[int, int]

# Those that more than one module asks about. A topic may keep a Feature of its own.
FeatureName = Literal[
    "fixed_function",
    "desktop",
    "compatibility",
    "fixed_point",
    "point_size",
    "arrays",
    "client_arrays",
    "buffers",
    "int_indices",
    "polygon_offset",
    "aliased_range",
    "multitexture",
    "multisample_switch",
    "point_parameters",
    "integer_parameters",
    "sprite_switch",
    "sprite_origin",
    "size_array",
    "shaders",
    "program_size_switch",
    "geometry",
    "geometry_size",
    "tessellation",
    "tessellation_size",
    "clip_planes",
    "occlusion",
    "get64",
    "framebuffers",
    "rgba8_renderbuffers",
    "depth_stencil_renderbuffers",
    "multisample_framebuffers",
    "sample_positions",
    "textures",
    "assembly",
    "vertex_id",
    "derivatives",
    "frag_depth",
    "sample_id",
    "separate_programs",
    "feedback",
    "instancing",
    "divisors",
    "multi_draw",
    "range_draw",
    "base_vertex",
    "indirect",
    "restart",
    "fixed_restart",
    "constant_position",
    "alpha_to_coverage",
    "srgb_switch",
    "cull_distance",
    "clip_control",
]


class Feature(NamedTuple):
    """Something that a context has from some version on, or by an extension."""

    title: str
    since: dict[Api, Version]  # an API that is not here lacks it, whatever its extensions
    extensions: tuple[str, ...] = ()
    least_clip_planes: int = 0


ALWAYS = (0, 0)
BY_EXTENSION = (99, 0)
_BEYOND_ES2: dict[Api, Version] = {
    "gl": ALWAYS,
    "glcore": ALWAYS,
    "gles1": BY_EXTENSION,
    "gles2": (3, 0),
}


def _since(desktop: Version, es: Version) -> dict[Api, Version]:
    return {"gl": desktop, "glcore": desktop, "gles2": es}


FEATURES: dict[FeatureName, Feature] = {
    "fixed_function": Feature("fixed-function drawing", {"gl": ALWAYS, "gles1": ALWAYS}),
    "desktop": Feature("desktop OpenGL", {"gl": ALWAYS, "glcore": ALWAYS}),
    "compatibility": Feature("the compatibility profile", {"gl": ALWAYS}),
    "fixed_point": Feature("fixed-point commands", {"gles1": ALWAYS}),
    "point_size": Feature("glPointSize", {"gl": ALWAYS, "glcore": ALWAYS, "gles1": ALWAYS}),
    "arrays": Feature(
        "vertex arrays", {"gl": (1, 1), "glcore": ALWAYS, "gles1": ALWAYS, "gles2": ALWAYS}
    ),
    "client_arrays": Feature(
        "arrays in client memory", {"gl": ALWAYS, "gles1": ALWAYS, "gles2": ALWAYS}
    ),
    "buffers": Feature(
        "buffer objects", {"gl": (1, 5), "glcore": ALWAYS, "gles1": (1, 1), "gles2": ALWAYS}
    ),
    "int_indices": Feature(
        "32-bit indices",
        _BEYOND_ES2,
        ("GL_OES_element_index_uint",),
    ),
    "polygon_offset": Feature(
        "polygon offset", {"gl": (1, 1), "glcore": ALWAYS, "gles1": ALWAYS, "gles2": ALWAYS}
    ),
    "aliased_range": Feature(
        "the aliased size range query", {"gl": (1, 2), "gles1": ALWAYS, "gles2": ALWAYS}
    ),
    "multitexture": Feature("texture units", {"gl": (1, 3), "gles1": ALWAYS}),
    "multisample_switch": Feature(
        "GL_MULTISAMPLE",
        {"gl": (1, 3), "glcore": ALWAYS, "gles1": ALWAYS},
        ("GL_ARB_multisample",),
    ),
    "point_parameters": Feature(
        "point parameters",
        {"gl": (1, 4), "glcore": ALWAYS, "gles1": (1, 1)},
        ("GL_ARB_point_parameters", "GL_EXT_point_parameters"),
    ),
    "integer_parameters": Feature("glPointParameteri", {"gl": (1, 4), "glcore": ALWAYS}),
    "sprite_switch": Feature(
        "point sprites", {"gl": (2, 0), "gles1": (1, 1)}, ("GL_ARB_point_sprite",)
    ),
    "sprite_origin": Feature("a choice of sprite origin", {"gl": (2, 0), "glcore": ALWAYS}),
    "size_array": Feature("the point size array", {"gles1": (1, 1)}),
    "shaders": Feature("shaders", {"gl": (2, 0), "glcore": ALWAYS, "gles2": ALWAYS}),
    "program_size_switch": Feature("GL_PROGRAM_POINT_SIZE", {"gl": (2, 0), "glcore": ALWAYS}),
    "geometry": Feature(
        "geometry shaders",
        {"gl": (3, 2), "glcore": ALWAYS, "gles2": (3, 2)},
        ("GL_OES_geometry_shader", "GL_EXT_geometry_shader"),
    ),
    "geometry_size": Feature(
        "gl_PointSize in geometry shaders",
        {"gl": (3, 2), "glcore": ALWAYS, "gles2": BY_EXTENSION},
        ("GL_OES_geometry_point_size", "GL_EXT_geometry_point_size"),
    ),
    "tessellation": Feature(
        "tessellation shaders",
        {"gl": (4, 0), "glcore": (4, 0), "gles2": (3, 2)},
        ("GL_OES_tessellation_shader", "GL_EXT_tessellation_shader"),
    ),
    "tessellation_size": Feature(
        "gl_PointSize in tessellation shaders",
        {"gl": (4, 0), "glcore": (4, 0), "gles2": BY_EXTENSION},
        ("GL_OES_tessellation_point_size", "GL_EXT_tessellation_point_size"),
    ),
    "clip_planes": Feature(
        "user clip planes",
        {**_since(ALWAYS, es=BY_EXTENSION), "gles1": (1, 1)},
        ("GL_EXT_clip_cull_distance",),
    ),
    "occlusion": Feature("occlusion queries", {"gl": (1, 5), "glcore": ALWAYS, "gles2": (3, 0)}),
    "get64": Feature("glGetInteger64v", {"gl": (3, 2), "glcore": ALWAYS, "gles2": (3, 0)}),
    "framebuffers": Feature(
        "framebuffer objects",
        {"gl": (3, 0), "glcore": ALWAYS, "gles1": BY_EXTENSION, "gles2": ALWAYS},
        ("GL_ARB_framebuffer_object", "GL_OES_framebuffer_object"),
    ),
    "rgba8_renderbuffers": Feature("RGBA8 renderbuffers", _BEYOND_ES2, ("GL_OES_rgb8_rgba8",)),
    "depth_stencil_renderbuffers": Feature(
        "packed depth and stencil renderbuffers", _BEYOND_ES2, ("GL_OES_packed_depth_stencil",)
    ),
    "multisample_framebuffers": Feature(
        "multisampled framebuffer objects",
        {"gl": (3, 0), "glcore": ALWAYS, "gles2": (3, 0)},
        ("GL_ARB_framebuffer_object",),
    ),
    "sample_positions": Feature(
        "glGetMultisamplefv", {"gl": (3, 2), "glcore": ALWAYS, "gles2": (3, 1)}
    ),
    "textures": Feature(
        "textures", {"gl": (1, 3), "glcore": ALWAYS, "gles1": ALWAYS, "gles2": ALWAYS}
    ),
    "assembly": Feature(
        "assembly vertex programs", {"gl": BY_EXTENSION}, ("GL_ARB_vertex_program",)
    ),
    "vertex_id": Feature("gl_VertexID", _since((3, 0), es=(3, 0))),
    "derivatives": Feature(
        "derivatives in shaders", _since((2, 0), es=(3, 0)), ("GL_OES_standard_derivatives",)
    ),
    "frag_depth": Feature("gl_FragDepth", _since((2, 0), es=(3, 0)), ("GL_EXT_frag_depth",)),
    "sample_id": Feature(
        "gl_SampleID",
        _since((4, 0), es=(3, 2)),
        ("GL_ARB_sample_shading", "GL_OES_sample_variables"),
    ),
    "separate_programs": Feature(
        "separate programs", _since((4, 1), es=(3, 1)), ("GL_ARB_separate_shader_objects",)
    ),
    "feedback": Feature("transform feedback", _since((3, 0), es=(3, 0))),
    "instancing": Feature("instanced draws", _since((3, 1), es=(3, 0))),
    "divisors": Feature("attribute divisors", _since((3, 3), es=(3, 0))),
    "multi_draw": Feature(
        "glMultiDraw",
        {**_since((1, 4), es=BY_EXTENSION), "gles1": BY_EXTENSION},
        ("GL_EXT_multi_draw_arrays",),
    ),
    "range_draw": Feature("glDrawRangeElements", _since((1, 2), es=(3, 0))),
    "base_vertex": Feature(
        "a base vertex",
        _since((3, 2), es=(3, 2)),
        (
            "GL_ARB_draw_elements_base_vertex",
            "GL_OES_draw_elements_base_vertex",
            "GL_EXT_draw_elements_base_vertex",
        ),
    ),
    "indirect": Feature("indirect draws", _since((4, 0), es=(3, 1)), ("GL_ARB_draw_indirect",)),
    "restart": Feature("a chosen restart index", {"gl": (3, 1), "glcore": ALWAYS}),
    "fixed_restart": Feature(
        "a fixed restart index", _since((4, 3), es=(3, 0)), ("GL_ARB_ES3_compatibility",)
    ),
    "constant_position": Feature(
        "draws with no position array", {"glcore": ALWAYS, "gles2": ALWAYS}
    ),
    "alpha_to_coverage": Feature(
        "alpha to coverage", {**_since((1, 3), es=ALWAYS), "gles1": ALWAYS}, ("GL_ARB_multisample",)
    ),
    "srgb_switch": Feature("GL_FRAMEBUFFER_SRGB", {"gl": (3, 0), "glcore": ALWAYS}),
    "cull_distance": Feature(
        "cull distances",
        _since((4, 5), es=BY_EXTENSION),
        ("GL_ARB_cull_distance", "GL_EXT_clip_cull_distance"),
    ),
    "clip_control": Feature(
        "glClipControl",
        _since((4, 5), es=BY_EXTENSION),
        ("GL_ARB_clip_control", "GL_EXT_clip_control"),
    ),
}
