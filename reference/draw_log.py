"""The draws of a scene, and their state as columns with a row for each vertex."""

import copy
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import takewhile
from typing import Any, Literal, NamedTuple

import numpy as np

from glpoint.reference.commands import MOST_VERTICES, Command, SceneError, SizeStorage
from glpoint.reference.enums import Primitive
from glpoint.reference.state import Piece, Start, State


class Span(NamedTuple):
    """Where an array's values are in their pool."""

    start: int
    length: int
    storage: SizeStorage | Literal["constant"] = "client"  # constant: one value, and no array

    @property
    def is_constant(self) -> bool:
        return self.storage == "constant"


class Pool:
    """All the values of one kind that a scene supplies, end to end. Place 0 is a default."""

    def __init__(self, default: Any) -> None:
        self._parts = [np.array([default], np.float32)]
        self.length = 1

    def add(self, values: np.ndarray, storage: SizeStorage = "client") -> Span:
        span = Span(self.length, len(values), storage)
        self._parts.append(values)
        self.length += len(values)
        return span

    def constant(self, value: Any) -> Span:
        return self.add(np.array([value], np.float32))._replace(storage="constant")

    def at(self, places: np.ndarray) -> np.ndarray:
        """A place past the end is that of an array that its draw does not read."""
        if len(self._parts) > 1:
            self._parts = [np.concatenate(self._parts)]
        return self._parts[0].take(places, axis=0, mode="clip").astype(np.float64, order="F")


class Draw(NamedTuple):
    place: int  # in the scene, of the command that caused it
    command: Command
    primitive: Primitive
    elements: range | list[int]  # places in the vertex arrays
    state: State  # a copy, which no later command changes
    instances: int = 1
    emitted: int = 1  # how many rows each element becomes

    @property
    def last_element(self) -> int:
        return self.elements[-1] if isinstance(self.elements, range) else max(self.elements)

    @property
    def rows(self) -> int:
        return len(self.elements) * self.instances * self.emitted


class DrawLog:
    """Columns are stored one after another, which makes numpy's loops long ones."""

    def __init__(self, start: Start) -> None:
        self.start, self.limits = start, start.limits
        self.draws: list[Draw] = []
        self.positions = Pool([0, 0, 0, 1])
        self.colors = Pool([0, 0, 0, 0])
        self.numbers = Pool(0)  # sizes and flags
        self.offsets = Pool([0, 0, 0, 0])
        self.matrices = Pool(np.eye(4))
        self.vertices = 0

    def check_room(self, vertices: int) -> None:
        if self.vertices + vertices > MOST_VERTICES:
            raise SceneError(f"a scene may draw {MOST_VERTICES:,} vertices at most")

    def add(self, draw: Draw) -> None:
        self.draws.append(draw)
        self.vertices += draw.rows

    def since(self, place: int) -> "DrawLog":
        """Of the draws after that command. No column of this log may have been asked for yet."""
        later = copy.copy(self)
        later.draws = list(takewhile(lambda draw: draw.place > place, reversed(self.draws)))[::-1]
        later.vertices = sum(draw.rows for draw in later.draws)
        return later

    def part(self, start: int, stop: int) -> "DrawLog":
        """Of some rows, which may begin and end inside a draw."""
        ends = np.cumsum(self._counts)
        first, last = np.searchsorted(ends, [start, stop - 1], "right").tolist()
        part = copy.copy(self)
        part.draws, part.vertices = self.draws[first : last + 1], stop - start
        part._counts = np.diff(np.minimum(ends[first : last + 1], stop), prepend=start)
        part._row_in_draw, part.elements = self._row_in_draw[start:stop], self.elements[start:stop]
        return part

    @cached_property
    def _counts(self) -> np.ndarray:
        return np.array([draw.rows for draw in self.draws], np.intp)

    @cached_property
    def _row_in_draw(self) -> np.ndarray:
        firsts = np.cumsum(self._counts) - self._counts
        return np.asarray(np.arange(self.vertices) - np.repeat(firsts, self._counts))

    @cached_property
    def elements(self) -> np.ndarray:
        """Rows go by instance, then by element, and then by what is emitted for each."""
        if all(isinstance(draw.elements, range) for draw in self.draws) and self._has_plain_rows:
            firsts = np.array([draw.elements[0] for draw in self.draws], np.intp)
            return np.asarray(np.repeat(firsts, self._counts) + self._row_in_draw)
        parts = [np.zeros(0, np.intp)]
        for draw in self.draws:
            listed = draw.elements
            part = np.arange(listed.start, listed.stop) if isinstance(listed, range) else listed
            if draw.rows > len(part):
                part = np.tile(np.repeat(part, draw.emitted), draw.instances)
            parts.append(np.asarray(part))
        return np.concatenate(parts)

    @cached_property
    def _has_plain_rows(self) -> bool:
        """Whether each element makes one row."""
        return all(draw.instances == draw.emitted == 1 for draw in self.draws)

    @cached_property
    def instances(self) -> np.ndarray:
        if self._has_plain_rows:
            return self.spread([0], np.intp)
        rows_each = self.spread([draw.rows // draw.instances for draw in self.draws], np.intp)
        return np.asarray(self._row_in_draw // rows_each)

    @cached_property
    def emissions(self) -> np.ndarray:
        """0 for an element's first row, and 1 for its second."""
        if self._has_plain_rows:
            return self.spread([0], np.intp)
        emitted = self.spread([draw.emitted for draw in self.draws], np.intp)
        return np.asarray(self._row_in_draw % emitted)

    @cached_property
    def _changes(self) -> list[dict[Piece[Any], Any]]:
        return [draw.state.changed for draw in self.draws]

    @cached_property
    def _ever_set(self) -> set[Piece[Any]]:
        return set().union(*self._changes)

    def _values(self, piece: Piece[Any]) -> list[Any]:
        """One for each draw, or just one if they are all the same."""
        initial = piece.initial_value(self.start)
        if piece not in self._ever_set:
            return [initial]
        values = [changed.get(piece, initial) for changed in self._changes]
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

    def from_array(
        self,
        pool: Pool,
        piece: Piece[Span | None],
        otherwise: np.ndarray,
        elements: np.ndarray | None = None,
    ) -> np.ndarray:
        """Each vertex's element of the array that is the piece's value, where there is one."""
        if not self.is_ever_set(piece):
            return otherwise
        starts, steps = self.derive(_start_and_step, piece).T
        values = pool.at(starts + steps * (self.elements if elements is None else elements))
        if (absent := starts == 0).any():
            values[absent] = otherwise[absent]
        return values

    def is_ever_set(self, piece: Piece[Any]) -> bool:
        return piece in self._ever_set

    def matrix(self, piece: Piece[int]) -> np.ndarray:
        """One for each vertex, or just one if they are all the same."""
        places = self._values(piece)
        return self.matrices.at(np.array(places) if len(places) == 1 else self.column(piece))


def _start_and_step(span: Span | None) -> tuple[int, int]:
    if span is None:
        return 0, 0
    return span.start, 0 if span.is_constant else 1


def array_words(what: str) -> Callable[[Span | None], str]:
    places = {
        "client": "in client memory",
        "buffer": "in a buffer",
        "interleaved_client": "interleaved in client memory",
        "interleaved_buffer": "interleaved in a buffer",
        "constant": "from no array",
    }
    return lambda span: f"{what} {places[span.storage]}" if span else f"no {what}"
