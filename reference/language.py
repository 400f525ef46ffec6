"""All the topics together: every command that a scene can hold, and every piece of state."""

from glpoint.reference.topic import Topic
from glpoint.reference.topics import (
    arrays,
    attribute_stack,
    capture,
    clipping,
    drawing,
    fragment_operations,
    frames,
    getters,
    implementation,
    lighting,
    lists,
    matrices,
    point_parameters,
    polygons,
    programs,
    shader_size,
    size_array,
    sprites,
    switches,
    textures,
)

TOPICS = (
    point_parameters,
    implementation,
    sprites,
    textures,
    programs,
    size_array,
    arrays,
    shader_size,
    drawing,
    capture,
    lighting,
    matrices,
    clipping,
    polygons,
    fragment_operations,
    switches,
    getters,
    lists,
    attribute_stack,
    frames,
)
LANGUAGE = Topic.joined(module.TOPIC for module in TOPICS)
switches.SETS.update({constant: each.pieces for constant, each in LANGUAGE.capabilities.items()})

QUERIES = frozenset(name for name, rules in LANGUAGE.commands.items() if rules.role == "query")
DRAWS = frozenset(name for name, rules in LANGUAGE.commands.items() if rules.role == "draw")
