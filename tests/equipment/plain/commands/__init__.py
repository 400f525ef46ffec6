"""A function for each command of docs/commands.md, by topic."""

from equipment.plain.commands import (
    arrays,
    draws,
    fragments,
    lists,
    point_state,
    programs,
    queries,
    textures,
    transform,
)
from equipment.plain.commands.table import COMMANDS

__all__ = [
    "COMMANDS",
    "arrays",
    "draws",
    "fragments",
    "lists",
    "point_state",
    "programs",
    "queries",
    "textures",
    "transform",
]
