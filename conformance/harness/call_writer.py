"""What the topics write a scene's GL calls with."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, TypeVar

from glpoint.conformance.harness.calls import SETUP, Calls
from glpoint.conformance.harness.framebuffer import Framebuffer
from glpoint.conformance.harness.worker.protocol import Block, Name
from glpoint.reference.commands import Scene, Storage, ever_enabled
from glpoint.reference.enums import GL
from glpoint.reference.features import FeatureName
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

    @cached_property
    def draws_indirectly(self) -> bool:
        return any(name.endswith("Indirect") for name in self.commands_used)

    @cached_property
    def _needs_buffers(self) -> bool:
        """gl_VertexID is defined only if every array is in one (GL 4.6 compatibility 11.1.3.9)."""
        if self.draws_indirectly or not self.limits.has("client_arrays"):
            return True
        return "program" in self.commands_used and any(
            name == "program" and "vertex_id" in args for name, args in self.scene.commands
        )

    def entry_point(self, function: str, feature: FeatureName) -> str:
        """With the suffix of the extension that gives it. Those of ARB that are used have none."""
        extension = self.limits.extension_for(feature)
        vendor = extension.split("_")[1] if extension else ""
        return function if vendor == "ARB" else function + vendor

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
        if storage == "client" and not self._needs_buffers:
            return None
        return self.gl_object("glGenBuffers", slot)

    @contextmanager
    def stored(self, data: Block, target: GL, buffer: Name | int | None) -> Iterator[Any]:
        """The pointer to hand to GL meanwhile: the data itself, or offset 0 in the bound buffer."""
        if buffer is None:
            yield data
            return
        self.calls.add("glBindBuffer", target, buffer)
        self.calls.add("glBufferData", target, len(data.data), data, GL.STATIC_DRAW)
        yield None
        self.calls.add("glBindBuffer", target, 0)
