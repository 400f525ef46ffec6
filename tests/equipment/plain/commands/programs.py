"""The built-in programs, and the fixed functions that they replace."""

from equipment.plain.commands.table import command
from equipment.plain.state import Program

# The features that a word of the description needs.
_NEEDS = {
    "vertex": ["shaders"],
    "fragment": ["shaders"],
    "assembly": ["assembly"],
    "geometry": ["geometry"],
    "tessellation": ["tessellation"],
    "tessellation_geometry": ["tessellation", "geometry"],
    "vertex_id": ["vertex_id"],
    "instance_id": ["instancing"],
    "derivatives": ["derivatives"],
    "separate": ["separate_programs"],
    "captured": ["feedback"],
    "frag_depth": ["frag_depth"],
    "sample_id": ["sample_id"],
}


@command()
def program(context, stage, size, shows, *options):
    for word in (stage, size, shows, *options):
        for feature in _NEEDS.get(word, []):
            context.require(feature)
    context.state.program = Program(stage, size, shows, frozenset(options))


@command()
def shader_size(context, size, step):
    context.state.uniform_size, context.state.uniform_step = context.numbers((size, step))


@command()
def fixed_function(context):
    context.state.program = None


@command("fixed_function")
def lighting(context):
    """No command sets another light, so `vertices.py` knows this one."""


@command("fixed_function")
def fog(context):
    """At density 0 the fog factor is exactly 1 (3.10)."""
