"""glGet and glIsEnabled, for the state that the other topics declare (GL 2.1 6.1.1)."""

from glpoint.reference.arguments import ENUM
from glpoint.reference.commands import SceneError
from glpoint.reference.enums import GL, enum_name
from glpoint.reference.machine import Machine
from glpoint.reference.queries import Answer, converted, exactly
from glpoint.reference.state import Needs
from glpoint.reference.topic import Topic
from glpoint.reference.topics import switches

TOPIC = Topic()


def _stored(machine: Machine, name: int) -> list[Answer]:
    machine.language.reject_absent(name, machine.limits)
    if query := machine.language.queries.get(name):
        machine.limits.require(*query.needs)
        return query.answers(machine.state)
    if name in machine.language.capabilities:
        return [exactly(machine.state[switches.piece_of(machine, name)])]
    raise SceneError(f"the model does not cover the query {enum_name(name)}")


def _declare_getter(getter: str, needs: Needs = (), floating: bool = False) -> None:
    @TOPIC.command(
        ENUM, name=getter, needs=needs, floating=floating, in_block="error", role="query"
    )
    def get(machine: Machine, name: int) -> None:
        machine.answer(*(converted(answer, getter) for answer in _stored(machine, name)))


_declare_getter("glGetFloatv", floating=True)
_declare_getter("glGetDoublev", ["desktop"])
_declare_getter("glGetIntegerv")
_declare_getter("glGetInteger64v", ["get64"])
_declare_getter("glGetBooleanv")
_declare_getter("glGetFixedv", ["fixed_point"])


@TOPIC.command(ENUM, in_block="error", role="query")
def glIsEnabled(machine: Machine, name: int) -> None:
    if name == GL.POINT_SIZE_ARRAY_OES:  # it is switched by a call of its own
        machine.answer(*_stored(machine, name))
    else:
        machine.answer(exactly(machine.state[switches.piece_of(machine, name)]))
