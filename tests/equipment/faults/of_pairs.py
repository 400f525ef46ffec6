"""Faults that need two conditions at once, which have nothing to do with each other."""

from equipment.faults.fault import Fault
from equipment.faults.parts import drop, grow, under, where, without_planes

_CONDITIONS = {
    "alpha-test": where(alpha_test=True),
    "attenuation": where(is_attenuated=True),
    "base-vertex": where(entry="glDrawElementsBaseVertex"),
    "blending": where(blending=True),
    "clip-plane": where(lambda draw: draw.state.planes_on),
    "colour-array": where(lambda draw: draw.state.colors is not None),
    "culling": where(culling=True),
    "depth-clamp": where(depth_clamp=True),
    "depth-test": where(depth_test=True),
    "discard": where(lambda draw: "discard" in draw.options),
    "float": where(color_format="rgba16f"),
    "fog": where(fog=True),
    "geometry": where(stage="geometry"),
    "indirect": where(lambda draw: draw.entry.endswith("Indirect")),
    "instancing": where(lambda draw: draw.entry.endswith("Instanced")),
    "lighting": where(lighting=True),
    "multi-draw": where(lambda draw: draw.entry.startswith("glMulti")),
    "multisampling": where(is_multisampled=True),
    "object": where(is_object=True),
    "oldest-glsl": where(lambda draw: "oldest" in draw.options),
    "pipeline": where(lambda draw: "separate" in draw.options),
    "rgb565": where(color_format="rgb565"),
    "scissor": where(scissor_test=True),
    "shader-size": where(source="shader"),
    "size-array": where(source="array"),
    "smooth": where(shape="smooth"),
    "sprite": where(sprite=True),
    "stencil-test": where(stencil_test=True),
    "tessellation": where(stage="tessellation"),
    "texture": where(lambda draw: draw.texture),
    "viewport-offset": where(lambda draw: any(draw.state.viewport[:2])),
}
_EFFECTS = {
    "widens": grow(2),
    "drops": drop(),
    "shifts": lambda draw: draw.moved(x=1),
    "squares": under(smooth=False),
    "skips-blending": under(blending=False),
    "skips-clipping": without_planes(),
    "skips-depth-test": under(depth_test=False),
    "skips-scissor": under(scissor_test=False),
    "skips-stencil-test": under(stencil_test=False),
}


def pair(api, one, other, effect):
    return Fault(
        f"{one}-with-{other}-{effect}",
        "combined.independent",
        api,
        draw=_EFFECTS[effect],
        when=lambda draw: _CONDITIONS[one](draw) and _CONDITIONS[other](draw),
    )


FAULTS = [
    pair("gl", "attenuation", "stencil-test", "widens"),
    pair("gl", "smooth", "scissor", "skips-scissor"),
    pair("gl", "smooth", "lighting", "squares"),
    pair("gl", "fog", "multi-draw", "shifts"),
    pair("gl", "shader-size", "clip-plane", "skips-clipping"),
    pair("gl", "alpha-test", "viewport-offset", "shifts"),
    pair("gl", "lighting", "multisampling", "widens"),
    pair("glcore", "multisampling", "depth-test", "skips-depth-test"),
    pair("glcore", "geometry", "blending", "skips-blending"),
    pair("glcore", "tessellation", "depth-clamp", "drops"),
    pair("glcore", "indirect", "float", "widens"),
    pair("glcore", "pipeline", "culling", "drops"),
    pair("gles1", "size-array", "blending", "widens"),
    pair("gles1", "sprite", "stencil-test", "skips-stencil-test"),
    pair("gles1", "texture", "clip-plane", "skips-clipping"),
    pair("gles1", "colour-array", "object", "shifts"),
    pair("gles2", "instancing", "scissor", "skips-scissor"),
    pair("gles2", "oldest-glsl", "rgb565", "widens"),
    pair("gles2", "discard", "multisampling", "shifts"),
    pair("gles2", "base-vertex", "texture", "drops"),
]
