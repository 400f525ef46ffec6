"""Display lists (GL 2.1 5.4). Errors belong to a list's execution, and not to its compiling."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from glpoint.reference.arguments import ENUM, INT
from glpoint.reference.commands import MOST_COMMANDS, Command, SceneError, one_of
from glpoint.reference.enums import GL
from glpoint.reference.machine import Machine
from glpoint.reference.state import Piece
from glpoint.reference.topic import Topic
from glpoint.reference.topics import arrays

TOPIC = Topic()

LISTS: Piece[Mapping[int, list[Command]]] = TOPIC.state(
    Piece("display lists", {}, ["compatibility"])
)


@dataclass
class _OpenList:
    machine: Machine
    name: int
    mode: int
    body: list[Command] = field(default_factory=list)

    def __call__(self, command: Command) -> bool:
        """Whether the command also runs now."""
        rules = self.machine.language.commands[command.name]
        if rules.role == "query" and _has_open_block(self.body):
            raise SceneError("the model does not cover a query inside a list's glBegin")
        if rules.role == "query" or command.name == "glEndList":
            return True
        if not rules.listable or _turns_colors_off(self.machine, command):
            raise SceneError(f"the model does not cover {command.name} here in a display list")
        self.body.append(command)
        return self.mode == GL.COMPILE_AND_EXECUTE


def _turns_colors_off(machine: Machine, command: Command) -> bool:
    """That is client state, which no list holds."""
    return command.name == "color" and machine.state[arrays.COLORS] is not None


def _has_open_block(body: list[Command]) -> bool:
    is_open = False
    for name, _ in body:
        if name in ("glBegin", "glEnd"):
            if is_open == (name == "glBegin"):
                return True
            is_open = not is_open
    return is_open


@TOPIC.command(INT, ENUM, needs=LISTS.needs)
def glNewList(machine: Machine, name: int, mode: int) -> None:
    if name <= 0:
        raise SceneError("a list's name is a positive number")
    machine.compiler = _OpenList(machine, name, one_of(mode, GL.COMPILE, GL.COMPILE_AND_EXECUTE))


@TOPIC.command(needs=LISTS.needs)
def glEndList(machine: Machine) -> None:
    made, machine.compiler = machine.compiler, None
    if not isinstance(made, _OpenList):
        raise SceneError("glEndList has no glNewList")
    if _has_open_block(made.body):
        raise SceneError("glBegin and glEnd must pair up inside a list")
    machine.state[LISTS] = {**machine.state[LISTS], made.name: made.body}


@TOPIC.command(INT, needs=LISTS.needs, in_block="legal", role="draw")
def glCallList(machine: Machine, name: int) -> None:
    body = machine.state[LISTS].get(name, [])
    machine.steps_in_lists += len(body)
    if machine.steps_in_lists > MOST_COMMANDS:
        raise SceneError(f"lists may run {MOST_COMMANDS:,} commands at most")
    in_block = machine.block is not None
    for command in body:
        if _turns_colors_off(machine, command):
            raise SceneError("a list cannot turn the colour array off")
        if command.name == "glEnd" and in_block:
            raise SceneError("a list cannot end a glBegin that it did not start")
        machine.execute(command)
