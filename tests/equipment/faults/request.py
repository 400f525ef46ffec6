"""Which vertices a draw call asks for, whichever entry point it comes by."""

from dataclasses import dataclass

import numpy as np

from glpoint.reference.enums import GL, Primitive

# The arguments of each call, after its primitive.
DRAW_CALLS = {
    "glDrawArrays": "first count",
    "glDrawArraysInstanced": "first count instances",
    "glDrawArraysIndirect": "first count instances",
    "glMultiDrawArrays": "first count",
    "glDrawElements": "type indices storage",
    "glDrawElementsInstanced": "type indices instances storage",
    "glDrawElementsIndirect": "type indices instances base",
    "glDrawElementsBaseVertex": "type indices base storage",
    "glDrawRangeElements": "start end type indices storage",
    "glMultiDrawElements": "type indices count storage",
}
LARGEST_INDEX = {
    GL.UNSIGNED_BYTE: 2**8 - 1,
    GL.UNSIGNED_SHORT: 2**16 - 1,
    GL.UNSIGNED_INT: 2**32 - 1,
}


@dataclass(frozen=True, eq=False)
class Request:
    """The three arrays have an item for each vertex that is drawn, in order."""

    commands: list  # as written
    path: str  # arrays, elements, immediate or list
    arguments: dict  # by the names in DRAW_CALLS
    elements: np.ndarray  # with the base vertex added, and without restart indices
    instances: np.ndarray
    parts: np.ndarray  # which draw of a multi-draw
    vertices: np.ndarray  # all that `elements` choose from

    @property
    def entry(self):
        return self.commands[0].name

    @property
    def primitive(self):
        return self.commands[0].args[0]

    @classmethod
    def of_block(cls, commands, path):
        vertices = np.array([args for _, args in commands[1:-1]])
        zeros = np.zeros(len(vertices), int)
        return cls(commands, path, {}, np.arange(len(vertices)), zeros, zeros, vertices)

    @classmethod
    def of_call(cls, command, state):
        primitive, *values = command.args
        given = dict(zip(DRAW_CALLS[command.name].split(), values, strict=True))
        parts = _indexed(given, state) if "indices" in given else _consecutive(given)
        if primitive == Primitive.TRIANGLES:
            parts = [part[: len(part) // 3 * 3] for part in parts]
        once, repeats = np.concatenate(parts), given.get("instances", 1)
        vertices = state.positions[0] if state.positions else np.float32([0, 0, 0, 1])
        if np.ndim(vertices) == 1:
            vertices = np.broadcast_to(vertices, (once.max(initial=0) + 1, 4))
        return cls(
            [command],
            "elements" if "indices" in given else "arrays",
            given,
            np.tile(once, repeats),
            np.repeat(np.arange(repeats), len(once)),
            np.tile(np.repeat(np.arange(len(parts)), list(map(len, parts))), repeats),
            vertices,
        )


def restart_index(index_type, state):
    if state.fixed_restart:
        return LARGEST_INDEX[index_type]
    return state.restart_index if state.restart else -1


def _consecutive(given):
    ranges = zip(np.ravel(given["first"]), np.ravel(given["count"]), strict=True)
    return [np.arange(int(first), int(first + count)) for first, count in ranges]


def _indexed(given, state):
    indices, restart = np.asarray(given["indices"], np.int64), restart_index(given["type"], state)
    ends = np.cumsum(given.get("count", len(indices)), dtype=int)
    return [part[part != restart] + given.get("base", 0) for part in np.split(indices, ends)[:-1]]
