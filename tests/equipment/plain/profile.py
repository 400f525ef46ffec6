"""One API of an implementation, and what its version and extensions bring."""

from itertools import product

_ALWAYS, _NEVER = (1, 0), (99, 0)
_APIS = ("gl", "glcore", "gles1", "gles2")

# The first version of each of _APIS that has it, and the extensions that bring it sooner.
FEATURES = {
    "fixed_function": (_ALWAYS, _NEVER, _ALWAYS, _NEVER, ""),
    "aliased_range": ((1, 2), _NEVER, _ALWAYS, _ALWAYS, ""),
    "multisampling": ((1, 3), _ALWAYS, _ALWAYS, _ALWAYS, "ARB_multisample"),
    "parameters": ((1, 4), _ALWAYS, _ALWAYS, _NEVER, "ARB_point_parameters EXT_point_parameters"),
    "sprite_switch": ((2, 0), _NEVER, _ALWAYS, _NEVER, "ARB_point_sprite"),
    "origin": ((2, 0), _ALWAYS, _NEVER, _NEVER, ""),
    "program_size": ((2, 0), _ALWAYS, _NEVER, _NEVER, "ARB_vertex_program"),
    "assembly": (_NEVER, _NEVER, _NEVER, _NEVER, "ARB_vertex_program"),
    "shaders": ((2, 0), _ALWAYS, _NEVER, _ALWAYS, ""),
    "geometry": ((3, 2), _ALWAYS, _NEVER, (3, 2), "OES_geometry_shader"),
    "tessellation": ((4, 0), (4, 0), _NEVER, (3, 2), "OES_tessellation_shader"),
    "separate_programs": ((4, 1), (4, 1), _NEVER, (3, 1), "ARB_separate_shader_objects"),
    "vertex_id": ((3, 0), _ALWAYS, _NEVER, (3, 0), ""),
    "derivatives": ((2, 0), _ALWAYS, _NEVER, (3, 0), "OES_standard_derivatives"),
    "frag_depth": ((2, 0), _ALWAYS, _NEVER, (3, 0), "EXT_frag_depth"),
    "sample_id": ((4, 0), (4, 0), _NEVER, (3, 2), "ARB_sample_shading OES_sample_variables"),
    "instancing": ((3, 1), _ALWAYS, _NEVER, (3, 0), "ARB_draw_instanced"),
    "divisors": ((3, 3), (3, 3), _NEVER, (3, 0), "ARB_instanced_arrays"),
    "multi_draw": ((1, 4), _ALWAYS, _NEVER, _NEVER, "EXT_multi_draw_arrays"),
    "range_draw": ((1, 2), _ALWAYS, _NEVER, (3, 0), ""),
    "base_vertex": ((3, 2), _ALWAYS, _NEVER, (3, 2), "OES_draw_elements_base_vertex"),
    "indirect": ((4, 0), (4, 0), _NEVER, (3, 1), "ARB_draw_indirect"),
    "restart": ((3, 1), _ALWAYS, _NEVER, _NEVER, ""),
    "fixed_restart": ((4, 3), (4, 3), _NEVER, (3, 0), "ARB_ES3_compatibility"),
    "feedback": ((3, 0), _ALWAYS, _NEVER, (3, 0), ""),
    "clip_planes": (_ALWAYS, _ALWAYS, _ALWAYS, _NEVER, "EXT_clip_cull_distance"),
    "cull_distance": ((4, 5), (4, 5), _NEVER, _NEVER, "ARB_cull_distance EXT_clip_cull_distance"),
    "clip_control": ((4, 5), (4, 5), _NEVER, _NEVER, "ARB_clip_control EXT_clip_control"),
    "depth_clamp": ((3, 2), _ALWAYS, _NEVER, _NEVER, "ARB_depth_clamp EXT_depth_clamp"),
    "srgb_switch": ((3, 0), _ALWAYS, _NEVER, _NEVER, "ARB_framebuffer_sRGB"),
    "float_blending": ((3, 0), _ALWAYS, _NEVER, _NEVER, "EXT_float_blend"),
    "objects": ((3, 0), _ALWAYS, _NEVER, _ALWAYS, "OES_framebuffer_object"),
    "multisample_objects": ((3, 0), _ALWAYS, _NEVER, (3, 0), ""),
    "sample_positions": ((3, 2), _ALWAYS, _NEVER, (3, 1), ""),
    # What a renderbuffer can hold
    "rgba8": (_ALWAYS, _ALWAYS, _NEVER, (3, 0), "OES_rgb8_rgba8"),
    "rgb8": (_ALWAYS, _ALWAYS, _NEVER, (3, 0), "OES_rgb8_rgba8"),
    "rgb565": ((4, 1), (4, 1), _ALWAYS, _ALWAYS, ""),
    "srgb8_alpha8": ((3, 0), _ALWAYS, _NEVER, (3, 0), ""),
    "rgba16f": ((3, 0), _ALWAYS, _NEVER, (3, 2), "EXT_color_buffer_float"),
    "rgba32f": ((3, 0), _ALWAYS, _NEVER, (3, 2), "EXT_color_buffer_float"),
    "packed_depth_stencil": (_ALWAYS, _ALWAYS, _NEVER, (3, 0), "OES_packed_depth_stencil"),
}
_IN_ANY_WINDOW = ("rgba8", "rgb8", "rgb565")


class Profile:
    def __init__(self, api, choices):
        self.api, self.choices = api, choices
        self.version = choices.versions[api]
        self.extensions = frozenset(choices.extensions.get(api, ()))
        self._features = {
            name: self.version >= since[_APIS.index(api)]
            or not self.extensions.isdisjoint(extensions.split())
            for name, (*since, extensions) in FEATURES.items()
        }
        self.lite = choices.lite and api == "gles1"
        self.desktop = api in ("gl", "glcore")
        self.fixed_function = self.has("fixed_function")
        self.clip_planes = choices.clip_planes if self.has("clip_planes") else 0
        self.keeps_outside_centres = api == "gles2" or (
            self.desktop and choices.keeps_outside_centres
        )

    def has(self, feature):
        return self._features[feature]

    def window_formats(self):
        """(colour, depth and stencil) pairs."""
        offered = self.choices.color_formats
        colors = [name for name in offered if name in _IN_ANY_WINDOW or self.has(name)]
        return frozenset(product(colors, self.choices.depth_stencil))

    def object_formats(self):
        if not self.has("objects"):
            return frozenset()
        colors = filter(self.has, self.choices.color_formats)
        others = set(self.choices.depth_stencil)
        if not self.has("packed_depth_stencil"):
            others.discard("both")
        return frozenset(product(colors, others))
