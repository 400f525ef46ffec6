"""What a topic declares: its state, the commands that change it, and the queries that read it.

Everything else about that state follows from the declaration: glEnable, glGet, glPushAttrib,
putting it back in a shared context, its row in the docs and its use by the fuzzer.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Literal, NamedTuple, TypeVar

from glpoint.reference.arguments import Argument
from glpoint.reference.commands import Command, call
from glpoint.reference.enums import GL, Attrib
from glpoint.reference.features import Api
from glpoint.reference.gl_error import GLError
from glpoint.reference.limits import Limits
from glpoint.reference.queries import Answer
from glpoint.reference.state import Needs, Piece, State, Value

Function = TypeVar("Function", bound=Callable[..., Any])
Pieces = Sequence[Piece[Any]]
InBlock = Literal["legal", "error", "unmodelled"]  # between glBegin and glEnd (GL 2.1 2.6.3)


@dataclass(frozen=True)
class CommandRules:
    run: Callable[..., None]  # with the Machine, and then the command's arguments
    arguments: tuple[Argument, ...]
    needs: Needs = ()
    floating: bool = False  # absent from Common-Lite
    # The state that it leaves changed, perhaps by its first argument. None if its context can
    # serve no other scene afterwards, or must have served none before.
    sets: Pieces | Mapping[int, Pieces] | None = None
    in_block: InBlock = "unmodelled"
    listable: bool = False  # the model covers it in a display list
    role: Literal["draw", "query"] | None = None

    def pieces_set(self, args: tuple[Any, ...]) -> Pieces | None:
        return self.sets.get(args[0]) if isinstance(self.sets, Mapping) else self.sets


class Capability(NamedTuple):
    """What glEnable switches. With several pieces, `selector` holds the place of the one meant."""

    pieces: Sequence[Piece[bool]]
    selector: Piece[int] | None = None
    off_after_read: bool = False  # it would keep read() from clearing the picture

    def piece(self, state: State) -> Piece[bool]:
        return self.pieces[state[self.selector] if self.selector else 0]


class Query(NamedTuple):
    needs: Needs
    answers: Callable[[State], list[Answer]]  # every demand on the result


class Absence(NamedTuple):
    apis: Sequence[Api]
    revived_by: Sequence[str]  # extensions


@dataclass
class Topic:
    """The declarations of one topic, or of them all."""

    pieces: list[Piece[Any]] = field(default_factory=list)
    commands: dict[str, CommandRules] = field(default_factory=dict)
    capabilities: dict[int, Capability] = field(default_factory=dict)
    queries: dict[int, Query] = field(default_factory=dict)
    absences: dict[int, Absence] = field(default_factory=dict)
    draw_checks: list[Callable[..., None]] = field(default_factory=list)

    @classmethod
    def joined(cls, topics: Iterable["Topic"]) -> "Topic":
        whole = cls()
        for topic in topics:
            for table in fields(cls):
                into, part = getattr(whole, table.name), getattr(topic, table.name)
                (into.update if isinstance(into, dict) else into.extend)(part)
        return whole

    def state(self, piece: Piece[Value]) -> Piece[Value]:
        self.pieces.append(piece)
        return piece

    def switch(
        self,
        constant: GL,
        needs: Needs = (),
        saved_by: Sequence[Attrib] = (Attrib.ENABLE_BIT,),
        initial: bool = False,
        off_after_read: bool = False,
    ) -> Piece[bool]:
        """State that glEnable and glDisable set."""

        def setter(on: bool, limits: Limits) -> list[Command]:
            return [call("glEnable" if on else "glDisable", constant)]

        piece = Piece(str(constant), initial, needs, saved_by, setter, samples=(True, False))
        self.capabilities[constant] = Capability([piece], off_after_read=off_after_read)
        return self.state(piece)

    def command(
        self, *arguments: Argument, name: str = "", **rules: Any
    ) -> Callable[[Function], Function]:
        """Declares the command that the function is named for. `rules` are CommandRules."""

        def declare(run: Function) -> Function:
            self.commands[name or run.__name__] = CommandRules(run, arguments, **rules)
            return run

        return declare

    def query(self, constant: GL, answer: Callable[[State], Answer], needs: Needs = ()) -> None:
        self.queries[constant] = Query(needs, lambda state: [answer(state)])

    def absent(self, constant: GL, *apis: Api, revived_by: Sequence[str] = ()) -> None:
        self.absences[constant] = Absence(apis, revived_by)

    def before_draw(self, check: Function) -> Function:
        """It gets each Draw, and raises SceneError if that is unsafe or beyond the model."""
        self.draw_checks.append(check)
        return check

    def reject_absent(self, constant: int, limits: Limits) -> None:
        """Another API's constant is an invalid one here, unless an extension may bring it back."""
        absence = self.absences.get(constant)
        if absence is None or limits.api not in absence.apis:
            return
        if limits.extensions.isdisjoint(absence.revived_by):
            raise GLError("errors.absent", GL.INVALID_ENUM)
        raise GLError("errors.absent", GL.INVALID_ENUM, GL.NO_ERROR)
