"""The draws of a scene, and their state as columns with a row for each vertex."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from glpoint.reference.commands import MOST_VERTICES, Command, SceneError
from glpoint.reference.enums import Primitive
from glpoint.reference.state import Piece, Start, State


class Span(NamedTuple):
    """Where an array's values are in their pool."""

    start: int
    length: int
    storage: str = "client"


class Pool:
    """All the values of one kind that a scene supplies, end to end. Place 0 is a default."""

    def __init__(self, default: Any) -> None:
        self._parts = [np.array([default], np.float64)]
        self.length = 1

    def add(self, values: np.ndarray, storage: str = "client") -> Span:
        span = Span(self.length, len(values), storage)
        self._parts.append(values)
        self.length += len(values)
        return span

    def at(self, places: np.ndarray) -> np.ndarray:
        joined = np.concatenate(self._parts, dtype=np.float64)
        return joined.T.take(places, axis=-1).T


class Draw(NamedTuple):
    place: int  # in the scene, of the command that caused it
    command: Command
    primitive: Primitive
    elements: range | list[int]  # places in the vertex arrays
    state: State

    @property
    def last_element(self) -> int:
        return self.elements[-1] if isinstance(self.elements, range) else max(self.elements)


class DrawLog:
    """Columns are stored one after another, which makes numpy's loops long ones."""

    def __init__(self, start: Start) -> None:
        self.start, self.limits = start, start.limits
        self.draws: list[Draw] = []
        self.positions = Pool([0, 0, 0, 1])
        self.colors = Pool([0, 0, 0, 0])
        self.sizes = Pool(0)
        self.matrices = Pool(np.eye(4))
        self.vertices = 0

    def check_room(self, vertices: int) -> None:
        if self.vertices + vertices > MOST_VERTICES:
            raise SceneError(f"a scene may draw {MOST_VERTICES:,} vertices at most")

    def add(self, draw: Draw) -> None:
        self.draws.append(draw)
        self.vertices += len(draw.elements)

    @cached_property
    def elements(self) -> np.ndarray:
        listed: list[int] = []
        for draw in self.draws:
            listed.extend(draw.elements)
        return np.array(listed, np.intp)

    @cached_property
    def _counts(self) -> np.ndarray:
        return np.array([len(draw.elements) for draw in self.draws], np.intp)

    @cached_property
    def _ever_set(self) -> set[Piece[Any]]:
        return set().union(*(draw.state.changed for draw in self.draws))

    def _values(self, piece: Piece[Any]) -> list[Any]:
        """One for each draw, or just one if they are all the same."""
        initial = piece.initial_value(self.start)
        if piece not in self._ever_set:
            return [initial]
        values = [draw.state.changed.get(piece, initial) for draw in self.draws]
        return values[:1] if values.count(values[0]) == len(values) else values

    def spread(self, values: Sequence[Any], kind: type) -> np.ndarray:
        """From a value for each draw, or one for all, which then takes no memory."""
        by_draw: np.ndarray = np.array(values, kind)
        if len(by_draw) == 1:
            # As np.broadcast_to, which takes five times as long.
            shape, strides = (self.vertices, *by_draw.shape[1:]), (0, *by_draw.strides[1:])
            return np.ndarray(shape, kind, by_draw.tobytes(), strides=strides)
        return np.repeat(by_draw.T, self._counts, axis=-1).T

    def column(self, piece: Piece[Any], kind: type = np.intp) -> np.ndarray:
        return self.spread(self._values(piece), kind)

    def derive(
        self, function: Callable[..., Any], *pieces: Piece[Any], kind: type = np.intp
    ) -> np.ndarray:
        """The column of a function of the pieces' values."""
        values = [self._values(piece) for piece in pieces]
        draws = max(map(len, values))
        in_full = [each if len(each) == draws else each * draws for each in values]
        return self.spread(list(map(function, *in_full)), kind)

    def switched(self, switch: Piece[bool], piece: Piece[Any], otherwise: Any) -> np.ndarray:
        """The piece's column where the switch is on."""
        kind = np.array(otherwise).dtype.type
        return self.derive(lambda on, value: value if on else otherwise, switch, piece, kind=kind)

    def from_array(self, pool: Pool, starts: np.ndarray, otherwise: np.ndarray) -> np.ndarray:
        """Each vertex's element of the array that starts there; a start of 0 is no array."""
        if not starts.any():
            return otherwise
        given = starts > 0
        values = pool.at(np.where(given, starts + self.elements, 0))
        values[~given] = otherwise[~given]
        return values

    def matrix(self, piece: Piece[int]) -> np.ndarray:
        """One for each vertex, or just one if they are all the same."""
        places = self._values(piece)
        return self.matrices.at(np.array(places) if len(places) == 1 else self.column(piece))


def start_of(span: Span | None) -> int:
    return span.start if span else 0


def span_words(span: Span | None) -> str:
    return span.storage.replace("_", " ") if span else "none"
