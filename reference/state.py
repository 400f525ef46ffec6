"""How a piece of GL state is declared, and the values of all the pieces in one context."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from glpoint.reference.commands import Command, call
from glpoint.reference.enums import Attrib
from glpoint.reference.features import Feature, FeatureName
from glpoint.reference.limits import Limits

Box = tuple[int, int, int, int]  # x0, y0, x1, y1; the upper bounds are exclusive
Needs = Sequence[FeatureName | Feature]
Value = TypeVar("Value")
# The commands that give a piece some value; None if there are none in this context.
Setter = Callable[[Value, Limits], list[Command] | None]


class Start(NamedTuple):
    """What initial values may depend on."""

    limits: Limits
    frame: Box


def plain_words(value: Any) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, tuple):
        return f"({', '.join(map(plain_words, value))})"
    return f"{value:g}" if isinstance(value, float) else str(value)


@dataclass(frozen=True, eq=False)
class Piece(Generic[Value]):
    """One piece of state. Values are immutable, and NaN is one that is no longer specified."""

    name: str
    initial: Value | Callable[[Start], Value]
    needs: Needs = ()
    saved_by: Sequence[Attrib] = ()  # the "Attribute" column of the state tables
    setter: Setter[Value] | None = None
    samples: Sequence[Value] = ()  # for the fuzzer
    words: Callable[[Value], str] | None = plain_words  # None: bookkeeping, and not GL's
    # Real drivers draw differently after it has been put back than if it was never set.
    leaves_traces: bool = False
    # The command that begins something for as long as the value is not the initial one
    opened_by: str = ""

    def initial_value(self, start: Start) -> Value:
        return self.initial(start) if callable(self.initial) else self.initial


def set_by(name: str, *leading: Any) -> Setter[Any]:
    """For a piece whose value is the last argument of a command, or the last few."""

    def setter(value: Any, limits: Limits) -> list[Command]:
        values = value if isinstance(value, tuple) else (value,)
        return [call(name, *leading, *values)]

    return setter


class State:
    def __init__(self, start: Start, changed: dict[Piece[Any], Any] | None = None) -> None:
        self.start = start
        self.changed = changed or {}  # the pieces that have been set

    def __getitem__(self, piece: Piece[Value]) -> Value:
        if piece in self.changed:
            value: Value = self.changed[piece]
            return value
        return piece.initial_value(self.start)

    def __setitem__(self, piece: Piece[Value], value: Value) -> None:
        self.changed[piece] = value

    def copy(self) -> "State":
        return State(self.start, self.changed.copy())
