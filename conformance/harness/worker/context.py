"""What the three ways to a context (EGL, GLFW, OSMesa) have in common."""

import ctypes
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cache
from typing import Any

from glpoint.conformance.harness.worker import surfaces
from glpoint.conformance.harness.worker.attributes import Attributes, Version
from glpoint.conformance.harness.worker.bindings import Functions, constant
from glpoint.conformance.harness.worker.identity import Identity, identify
from glpoint.conformance.harness.worker.protocol import VERSIONS, Refusal, Target, Unavailable
from glpoint.reference.formats import DEPTH_STENCILS, ColorFormat, DepthStencil, Format


def attribute_list(attributes: Attributes, end: int) -> Any:
    flat = [item for pair in attributes.items() for item in pair]
    numbers = [constant(item) if isinstance(item, str) else item for item in flat]
    return (ctypes.c_int * (len(numbers) + 1))(*numbers, end)


class Context(ABC):
    """A default framebuffer, and a context on it."""

    identity: Identity

    def __init__(self, address_of: Callable[[str], int | None]) -> None:
        self.gl = Functions(address_of)
        self.names: dict[str, Any] = {}
        self.made: set[str] = set()  # the parts of a setup that it has had
        self.blocks: list[bytes] = []  # client arrays that the context may still point at

    @abstractmethod
    def make_current(self) -> None: ...

    @abstractmethod
    def destroy(self) -> None: ...


def _prove_window(context: Context, target: Target, layout: Format) -> None:
    size = target.width, target.height
    if fault := surfaces.pattern_fault(context.gl, target.api, *size, layout):
        raise Unavailable(f"a window of {size[0]} by {size[1]} loses its pixels: {fault}")


class Platform(ABC):
    opened = ""  # how the driver was reached, for people
    has_windows = False  # unlike other surfaces, a window may not own its pixels

    def __init__(self) -> None:
        self._versions = dict(VERSIONS)
        self._identities: dict[str, Identity] = {}

    def create(self, target: Target, prove: bool = True) -> Context:
        """A current context of the newest version on offer.

        Raises Unavailable if it is only this surface that cannot be had, or, with `prove`, if it
        is a window that does not keep what is drawn in it.
        """
        try:
            context = self._create_newest(target)
        except Refusal as refusal:
            if target == Target(target.api):
                raise
            self._create_newest(Target(target.api)).destroy()
            raise Unavailable(f"the window system refuses the surface: {refusal}") from None
        try:
            if target.api not in self._identities:
                self._identities[target.api] = identify(context.gl, target.api)
            context.identity = self._identities[target.api]
            if target.format:
                self._check_format(context, target.format)
                if prove and self.has_windows:
                    _prove_window(context, target, target.format)
        except Refusal:
            context.destroy()
            raise
        return context

    def _create_newest(self, target: Target) -> Context:
        refusals = []
        for version in self._versions[target.api]:
            try:
                context = self._create(target, version)
            except Refusal as refusal:
                refusals.append(refusal)
                continue
            self._versions[target.api] = [version]
            try:
                context.make_current()
            except Refusal:
                context.destroy()
                raise
            return context
        raise refusals[-1]

    @abstractmethod
    def _create(self, target: Target, version: Version) -> Context: ...

    def _check_format(self, context: Context, layout: Format) -> None:
        """GLFW and OSMesa give the nearest format to the one that is asked for."""
        if not surfaces.default_has_format(context.gl, context.identity, layout):
            raise Unavailable(f"the driver offers no default framebuffer of {layout.title}")

    def _offers(self, target: Target) -> bool:
        try:
            context = self.create(target, prove=False)
        except Unavailable:
            return False
        context.destroy()
        return True

    def _formats_by_trial(self, api: str, colors: list[ColorFormat]) -> list[Format]:
        """Depth and stencil are tried with the best colour format, and assumed of the others."""

        @cache
        def offers(color: ColorFormat, others: DepthStencil) -> bool:
            return self._offers(Target(api, format=Format(color, others)))

        best = next(
            (color for color in colors for each in DEPTH_STENCILS if offers(color, each)), None
        )
        if best is None:
            return []
        others = [each for each in DEPTH_STENCILS if offers(best, each)]
        return [
            Format(color, each) for color in colors if offers(color, others[0]) for each in others
        ]

    @abstractmethod
    def formats(self, api: str) -> list[Format]:
        """Those that the default framebuffer is offered in, best first."""

    def sample_counts(self, api: str, layout: Format) -> list[int]:
        """Those that the default framebuffer is offered with."""
        return []

    def largest_side(self, api: str, layout: Format, most: int) -> tuple[int, str]:
        """Of the default framebuffer; and what is wrong with a larger one, if it is not refused."""
        return most, ""

    def poll(self) -> None:  # noqa: B027
        """Called between jobs."""

    def devices(self) -> list[bool]:
        """For each device that could be opened by number, whether it is software."""
        return []
