"""The draw calls of a row. Each draws the same vertices in its own way."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from glpoint.reference.commands import Command, Storage, call
from glpoint.reference.enums import GL, Primitive

# The arrays start with vertices that no call asks for. They show if `first`, a base vertex or a
# restart index is lost.
DECOYS = 2
FIXED_RESTART_INDEX = 255  # of GL_UNSIGNED_BYTE
INSTANCES = 2


class Batch(NamedTuple):
    """What one call is to draw: the vertices `chosen` of arrays that are already set."""

    primitive: Primitive
    chosen: range
    positions: np.ndarray
    storage: Storage

    @property
    def indices(self) -> np.ndarray:
        return np.array(self.chosen)

    @property
    def halves(self) -> np.ndarray:
        """Two counts that add up to all of it, with no triangle split."""
        corners = 3 if self.primitive == Primitive.TRIANGLES else 1
        first = len(self.chosen) // corners // 2 * corners
        return np.array([first, len(self.chosen) - first])


Draw = Callable[[Batch], list[Command]]


def arrays(batch: Batch) -> list[Command]:
    return [call("glDrawArrays", batch.primitive, batch.chosen.start, len(batch.chosen))]


def multi_arrays(batch: Batch) -> list[Command]:
    firsts = np.array([0, batch.halves[0]]) + batch.chosen.start
    return [call("glMultiDrawArrays", batch.primitive, firsts, batch.halves)]


def immediate(batch: Batch) -> list[Command]:
    vertices = [call("glVertex4f", *batch.positions[index].tolist()) for index in batch.chosen]
    return [call("glBegin", batch.primitive), *vertices, call("glEnd")]


def display_list(batch: Batch) -> list[Command]:
    compiling = [call("glNewList", 1, GL.COMPILE), *immediate(batch), call("glEndList")]
    return [*compiling, call("glCallList", 1)]


def constant_position(batch: Batch) -> list[Command]:
    commands = []
    for index in batch.chosen:
        commands.append(call("constant_position", *batch.positions[index].tolist()))
        commands.append(call("glDrawArrays", batch.primitive, index, 1))
    return commands


def _elements(batch: Batch, data_type: GL, indices: np.ndarray) -> Command:
    return call("glDrawElements", batch.primitive, data_type, indices, batch.storage)


def elements(batch: Batch) -> list[Command]:
    return [_elements(batch, GL.UNSIGNED_SHORT, batch.indices)]


def multi_elements(batch: Batch) -> list[Command]:
    indices = GL.UNSIGNED_SHORT, batch.indices, batch.halves
    return [call("glMultiDrawElements", batch.primitive, *indices, batch.storage)]


def range_elements(batch: Batch) -> list[Command]:
    ends, indices = (batch.chosen[0], batch.chosen[-1]), (GL.UNSIGNED_BYTE, batch.indices)
    return [call("glDrawRangeElements", batch.primitive, *ends, *indices, batch.storage)]


def base_vertex(batch: Batch) -> list[Command]:
    indices = GL.UNSIGNED_SHORT, batch.indices - DECOYS, DECOYS
    return [call("glDrawElementsBaseVertex", batch.primitive, *indices, batch.storage)]


def _restarted(batch: Batch, switch: GL, index: int) -> list[Command]:
    draw = _elements(batch, GL.UNSIGNED_BYTE, np.insert(batch.indices, 1, index))
    return [call("glEnable", switch), draw, call("glDisable", switch)]


def restart(batch: Batch) -> list[Command]:
    return [call("glPrimitiveRestartIndex", 1), *_restarted(batch, GL.PRIMITIVE_RESTART, 1)]


def fixed_restart(batch: Batch) -> list[Command]:
    return _restarted(batch, GL.PRIMITIVE_RESTART_FIXED_INDEX, FIXED_RESTART_INDEX)


def instanced(batch: Batch) -> list[Command]:
    counts = batch.chosen.start, len(batch.chosen), INSTANCES
    return [call("glDrawArraysInstanced", batch.primitive, *counts)]


def instanced_elements(batch: Batch) -> list[Command]:
    indices = GL.UNSIGNED_SHORT, batch.indices, INSTANCES
    return [call("glDrawElementsInstanced", batch.primitive, *indices, batch.storage)]


def indirect(batch: Batch) -> list[Command]:
    counts = batch.chosen.start, len(batch.chosen), INSTANCES
    return [call("glDrawArraysIndirect", batch.primitive, *counts)]


def indirect_elements(batch: Batch) -> list[Command]:
    indices = GL.UNSIGNED_SHORT, batch.indices - DECOYS, INSTANCES, DECOYS
    return [call("glDrawElementsIndirect", batch.primitive, *indices)]
