"""What the three ways to a context (EGL, GLFW, OSMesa) have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from OpenGL.platform import PLATFORM

from glpoint.conformance.harness.worker.protocol import VERSIONS, Refusal, Target
from glpoint.conformance.harness.worker.prototypes import TYPES, signature_of


def bind(address: int, signature: str) -> Callable[..., Any]:
    """A function at an address, with the calling convention of PyOpenGL's platform."""
    types = [TYPES[letter][0] for letter in signature.replace(":", "")]
    function: Callable[..., Any] = PLATFORM.DEFAULT_FUNCTION_TYPE(*types)(address)
    return function


class Functions(dict[str, Callable[..., Any]]):
    """GL functions by name, all from the library that made the context."""

    def __init__(self, address_of: Callable[[str], int | None]) -> None:
        self._address_of = address_of

    def __missing__(self, name: str) -> Callable[..., Any]:
        address = self._address_of(name)
        if not address:
            raise Refusal(f"the driver has no entry point {name}")
        self[name] = bind(address, signature_of(name))
        return self[name]


class Context(ABC):
    """An RGBA8 framebuffer with depth and stencil, and a context on it."""

    def __init__(self, address_of: Callable[[str], int | None]) -> None:
        self.gl = Functions(address_of)
        self.names: dict[str, Any] = {}
        self.made: set[str] = set()  # the parts of a setup that it has had
        self.blocks: list[bytes] = []  # client arrays that the context may still point at

    @abstractmethod
    def make_current(self) -> None: ...

    @abstractmethod
    def destroy(self) -> None: ...


class Platform(ABC):
    opened = ""  # how the driver was reached, for people

    def __init__(self) -> None:
        self._versions = dict(VERSIONS)

    def create(self, target: Target) -> Context:
        """A current context of the newest version on offer."""
        refusals = []
        for version in self._versions[target.api]:
            try:
                context = self._create(target, version)
            except Refusal as refusal:
                refusals.append(refusal)
                continue
            self._versions[target.api] = [version]
            context.make_current()
            return context
        raise refusals[-1]

    @abstractmethod
    def _create(self, target: Target, version: tuple[int, int]) -> Context: ...

    def sample_counts(self, api: str) -> list[int]:
        """Those that the default framebuffer is offered with."""
        return []

    def devices(self) -> list[bool]:
        """For each device that could be opened by number, whether it is software."""
        return []
