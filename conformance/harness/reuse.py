"""When one scene may inherit another's context, which costs less than a new one.

What the first scene set is put back, and the context must then draw a trial picture exactly as a
new one does. That picture cannot show every piece of state. So the two scenes must also touch
the same ones of the rest: a piece that a faulty driver fails to put back can then spoil no case
that does not test that piece anyway.
"""

from typing import Any

import numpy as np

from glpoint.reference.commands import Command, Scene, call
from glpoint.reference.enums import Primitive
from glpoint.reference.features import Api
from glpoint.reference.language import LANGUAGE
from glpoint.reference.limits import Limits
from glpoint.reference.state import Piece, Start
from glpoint.reference.topic import Pieces
from glpoint.reference.topics import (
    arrays,
    clipping,
    fragment_operations,
    matrices,
    point_parameters,
    sprites,
)

_SHOWN_BY_TRIAL = {
    point_parameters.SIZE,
    point_parameters.MINIMUM,
    point_parameters.THRESHOLD,
    point_parameters.ATTENUATION,
    point_parameters.SMOOTH,
    sprites.SPRITE,
    arrays.COLOR,
    matrices.MODELVIEW,
    matrices.PROJECTION,
    matrices.VIEWPORT,
    clipping.SCISSOR,
    clipping.SCISSOR_TEST,
    fragment_operations.MULTISAMPLE,
}
_TELLING_SIZE, _FAR = 14.625, 2048


def plan_reuse(scene: Scene, limits: Limits) -> tuple[str, list[Command]] | None:
    """The state that an heir must touch too, and the commands that undo the scene, if any can."""
    touched = _pieces_set(scene)
    if touched is None or limits.lite or not limits.has("arrays"):
        return None
    start, undo = Start(scene, limits), []
    for piece in touched:
        commands = piece.setter(piece.initial_value(start), limits) if piece.setter else None
        if commands is None or piece.leaves_traces:
            return None
        undo += commands
    return "; ".join(piece.name for piece in touched if piece not in _SHOWN_BY_TRIAL), undo


def _pieces_set(scene: Scene) -> Pieces | None:
    found: set[Piece[Any]] = set()
    for name, args in scene.commands:
        pieces = LANGUAGE.commands[name].pieces_set(args)
        if pieces is None:
            return None
        found.update(pieces)
    return [piece for piece in LANGUAGE.pieces if piece in found]


def trial_commands(api: Api, width: int, height: int) -> list[Command]:
    """Three points in the lower left corner. They leave the state as they found it.

    The first is drawn as things stand. No two rules draw the second alike, and it is so far away
    that the slightest attenuation shows. The third has the size put back.
    """
    places = [(3.3, 3.8, 0), (16.1, 16.8, _FAR / 2), (28.3, 28.8, 0)]
    clip = [(2 * x / width - 1, 2 * y / height - 1, z, 1) for x, y, z in places]
    commands = [call("positions", np.array(clip), "client")]
    if api == "gles2":
        commands += [call("program", "vertex", "sized", "color")]
        commands += [call("shader_sizes", np.array([1, _TELLING_SIZE, 1]))]
    elif api == "glcore":
        commands += [call("program", "vertex", "unsized", "color")]
    commands += [call("glDrawArrays", Primitive.POINTS, 0, 1)]
    for number, size, depth in ((1, _TELLING_SIZE, _FAR), (2, 1.0, 1)):
        if api != "gles2":
            commands += [call("glPointSize", size)]
        commands += [call("projection", np.diag([1, 1, 1 / depth, 1]))]
        commands += [call("glDrawArrays", Primitive.POINTS, number, 1)]
    return [*commands, call("read")]
