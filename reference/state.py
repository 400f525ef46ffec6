"""How a piece of GL state is declared, and the values of all the pieces in one context."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from glpoint.reference.commands import Command, Scene, call
from glpoint.reference.enums import Attrib, Constant
from glpoint.reference.features import Feature, FeatureName
from glpoint.reference.limits import Limits

Box = tuple[int, int, int, int]  # x0, y0, x1, y1; the upper bounds are exclusive
Needs = Sequence[FeatureName | Feature]
Value = TypeVar("Value")
# The commands that give a piece some value; None if there are none in this context.
Setter = Callable[[Value, Limits], list[Command] | None]


class Start(NamedTuple):
    """What initial values may depend on."""

    scene: Scene
    limits: Limits

    @property
    def frame(self) -> Box:
        return 0, 0, self.scene.width, self.scene.height


@dataclass(frozen=True, eq=False)
class Piece(Generic[Value]):
    """One piece of state. Values are immutable, and NaN is one that is no longer specified."""

    name: str
    initial: Value | Callable[[Start], Value]
    needs: Needs = ()
    saved_by: Sequence[Attrib] = ()  # the "Attribute" column of the state tables
    setter: Setter[Value] | None = None
    samples: Sequence[Value] = ()  # for the fuzzer
    # A phrase for a value, or several by their subjects. Switches and constants need none.
    words: Callable[[Value], str | dict[str, str]] | None = None
    # Real drivers draw differently after it has been put back than if it was never set.
    leaves_traces: bool = False
    # The command that begins something for as long as the value is not the initial one
    opened_by: str = ""

    def initial_value(self, start: Start) -> Value:
        return self.initial(start) if callable(self.initial) else self.initial

    def phrases(self, value: Value) -> dict[str, str]:
        """Such as `GL_BLEND on`, by subject. Numbers get none."""
        if self.words:
            said = self.words(value)
            return said if isinstance(said, dict) else {self.name: said}
        if isinstance(value, bool):
            return {self.name: f"{self.name} {'on' if value else 'off'}"}
        return {self.name: f"{self.name} {value}"} if isinstance(value, Constant) else {}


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

    def phrases(self) -> dict[str, str]:
        """For whatever is not as it was at first."""
        found: dict[str, str] = {}
        for piece, value in self.changed.items():
            if value != piece.initial_value(self.start):
                found |= piece.phrases(value)
        return found

    def copy(self) -> "State":
        return State(self.start, self.changed.copy())
