"""What the topics write a scene's GL calls with."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

from glpoint.conformance.harness.calls import SETUP, Calls
from glpoint.conformance.harness.framebuffer import Framebuffer
from glpoint.conformance.harness.worker.protocol import Block, Name
from glpoint.reference.commands import Scene, Storage, ever_enabled
from glpoint.reference.enums import GL
from glpoint.reference.limits import Limits

Notes = TypeVar("Notes")
Function = TypeVar("Function", bound=Callable[..., None])


class Translations(dict[str, Callable[..., None]]):
    """By command: a function of the CallWriter and the command's arguments."""

    def command(self, translate: Function) -> Function:
        self[translate.__name__] = translate
        return translate


class CallWriter:
    def __init__(self, scene: Scene, limits: Limits) -> None:
        self.scene, self.limits = scene, limits
        self.fixed_function = limits.has("fixed_function")
        self.framebuffer = Framebuffer(scene, limits)
        self.setup: dict[str, Calls] = {}  # what makes each object, once in a context
        self.calls = Calls(limits)
        self.place = SETUP  # of the command in hand
        self.in_block = False
        self.context = 0
        self.frames = 0
        self._notes: dict[tuple[int, Any], Any] = {}

    @cached_property
    def commands_used(self) -> set[str]:
        return {command.name for command in self.scene.commands}

    @cached_property
    def ever_enabled(self) -> set[int]:
        return ever_enabled(self.scene.commands)

    def notes(self, kind: Callable[[], Notes]) -> Notes:
        """A topic's record of the current context, so that it makes no call that is not needed."""
        key = self.context, kind
        if key not in self._notes:
            self._notes[key] = kind()
        found: Notes = self._notes[key]
        return found

    def making(self, slot: str) -> Calls:
        return self.setup.setdefault(slot, Calls(self.limits))

    def gl_object(self, generator: str, slot: str) -> Name:
        return Name(slot) if slot in self.setup else self.making(slot).generate(generator, slot)

    def buffer(self, slot: str, storage: Storage) -> Name | None:
        """None for client memory."""
        if storage == "client" and self.limits.has("client_arrays"):
            return None
        return self.gl_object("glGenBuffers", slot)

    def store(self, data: Block, target: GL, buffer: Name | int | None) -> Any:
        """The pointer to hand to GL: the data itself, or offset 0 in a buffer left bound."""
        if buffer is None:
            return data
        self.calls.add("glBindBuffer", target, buffer)
        self.calls.add("glBufferData", target, len(data.data), data, GL.STATIC_DRAW)
        return None
