"""What a case is, and how an area declares its own."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, cast

from glpoint.conformance.suite.adapt import adapt
from glpoint.reference.commands import Command, FramebufferKind, Scene, call
from glpoint.reference.enums import GL
from glpoint.reference.features import Api
from glpoint.reference.formats import ColorFormat, DepthStencil
from glpoint.reference.limits import Limits, Unsupported
from glpoint.reference.program import Shows, Stage
from glpoint.reference.rules import RULES
from glpoint.reports.results import Level, Plot

SMALL_FRAME = 128
# Sweeps "up to the maximum" stop here where no maximum can be queried or believed.
_TESTED_WITHOUT_MAXIMUM = 64

# Where a sweep's sizes go: glPointSize, a shader's attribute or uniform, or ES 1's size array.
SizeInput = Literal["state", "shader", "uniform", "array"]


@dataclass(frozen=True)
class Setting:
    """Where a case runs."""

    limits: Limits
    framebuffer: FramebufferKind = "default"
    samples: int = 0
    color_format: ColorFormat = "rgba8"
    depth_stencil: DepthStencil = "both"
    needs_window: bool = False  # no framebuffer object may stand in for the default one

    @property
    def api(self) -> Api:
        return self.limits.api

    @property
    def largest(self) -> float:
        """The size that sweeps go up to."""
        ranges = {
            "glcore": [self.limits.smooth_sizes],
            "gles2": [self.limits.aliased_sizes],
        }.get(self.api, [self.limits.smooth_sizes, self.limits.aliased_sizes])
        known = max(sizes.least_max for sizes in ranges)
        is_sure = all(sizes.least_max == sizes.most_max for sizes in ranges)
        return known if is_sure else max(known + 8, _TESTED_WITHOUT_MAXIMUM)

    @property
    def largest_side(self) -> int:
        """Of a picture."""
        side = self.limits.largest_side(self.framebuffer)
        if self.needs_window or not self.limits.has("framebuffers"):
            return side
        return max(side, self.limits.largest_side("object"))

    def with_color(self, color_format: ColorFormat) -> "Setting":
        """With the most depth and stencil that the driver offers beside that colour."""
        offered = self.limits.formats(self.framebuffer)
        beside = [each.depth_stencil for each in offered if each.color_format == color_format]
        return replace(self, color_format=color_format, depth_stencil=next(iter(beside), "both"))

    def scene(self, commands: Iterable[Command], side: int = SMALL_FRAME) -> Scene:
        return Scene(
            self.api,
            tuple(commands),
            side,
            side,
            self.framebuffer,
            self.samples,
            color_format=self.color_format,
            depth_stencil=self.depth_stencil,
        )

    def plain_points(self) -> list[Command]:
        """Makes glPointSize the size of what is drawn next, in every API that has it."""
        return [call("program", "vertex", "unsized", "color")] if self.api == "glcore" else []

    def sprites(self) -> list[Command]:
        return [call("glEnable", GL.POINT_SPRITE)] if self.limits.has("fixed_function") else []

    def plain_sprites(self) -> tuple[list[Command], SizeInput]:
        """Sprites in the plainest way that the API has, and the source of their size."""
        if self.api == "gles2":
            return self.sized_program(), "shader"
        return [*self.plain_points(), *self.sprites()], "state"

    def sized_program(self, stage: Stage = "vertex", shows: Shows = "color") -> list[Command]:
        switch = [] if self.api == "gles2" else [call("glEnable", GL.PROGRAM_POINT_SIZE)]
        return [call("program", stage, "sized", shows), *switch]


Builder = Callable[..., Iterable[Scene]]


@dataclass(frozen=True)
class Case:
    name: str
    rule: str
    level: Level
    builder: Builder
    arguments: tuple[Any, ...] = ()
    framebuffer: FramebufferKind = "default"
    multisampled: bool = False
    fresh: bool = False  # each scene needs a context that nothing has used
    plot: Plot | None = None
    as_is: bool = False  # a user's scene, which is not rewritten for older contexts

    @cached_property
    def api(self) -> Api:
        return cast(Api, self.name.split(".")[0])

    @property
    def area(self) -> str:
        return self.name.split(".")[1]

    def scenes(self, limits: Limits) -> Iterator[Scene]:
        counts: tuple[int, ...] = (0,)
        if self.multisampled:
            is_object = self.framebuffer == "object"
            counts = limits.object_samples if is_object else limits.default_samples
            if not counts:
                where = "framebuffer object" if is_object else "default framebuffer"
                raise Unsupported(f"the driver offers no multisampled {where}")
        needs_window = self.name.endswith(".window")
        if needs_window:
            _require_window(limits, SMALL_FRAME)
        best = limits.best_format(self.framebuffer)
        for samples in counts:
            setting = Setting(limits, self.framebuffer, samples, *best, needs_window)
            for scene in self.builder(setting, *self.arguments):
                if needs_window:
                    _require_window(limits, max(scene.width, scene.height))
                yield scene if self.as_is else adapt(scene, limits)


def _require_window(limits: Limits, side: int) -> None:
    if side > limits.max_default_side:
        ends = f"the default framebuffer ends at {limits.max_default_side} pixels"
        raise Unsupported(limits.default_fault or ends)


class Area:
    def __init__(self, name: str, fresh: bool = False) -> None:
        """`fresh` leaves out multisampled cases, whose contexts cost ten times as much."""
        self.name, self._fresh = name, fresh
        self.cases: list[Case] = []

    def case(
        self,
        name: str,
        rule: str,
        table: Mapping[str, Any] | None = None,
        *,
        apis: str = "",
        quick: bool | str = False,
        level: Level = "standard",
        both_framebuffers: bool = False,
        multisampled: bool = False,
        twin_level: Level | None = None,
        plot: Plot | None = None,
    ) -> Callable[[Builder], Builder]:
        """Declares `api.area.name[.row][.window|.fbo]` for each API of the rule, or of `apis`.

        Each row of `table` is a case, and its value the builder's second argument. `quick` puts
        the case, or the row that it names, in the quick level. Of two framebuffers that takes the
        window, or the object if they are multisampled; the other has `twin_level`, if it is given.
        """
        rows = {"": ()} if table is None else {f".{key}": (row,) for key, row in table.items()}

        def declare(builder: Builder) -> Builder:
            for api in apis.split() or RULES[rule].apis:
                targets: dict[str, FramebufferKind] = {"": "default"}
                if both_framebuffers or multisampled:
                    targets = {".window": "default", ".fbo": "object"}
                if multisampled and api == "gles1":
                    del targets[".fbo"]
                quick_target = list(targets)[-1 if multisampled else 0]
                for suffix, framebuffer in targets.items():
                    own_level = level if suffix == quick_target else twin_level or level
                    for key, arguments in rows.items():
                        is_quick = quick in (True, key[1:]) and suffix == quick_target
                        self.cases.append(
                            Case(
                                f"{api}.{self.name}.{name}{key}{suffix}",
                                rule,
                                "quick" if is_quick else own_level,
                                builder,
                                arguments,
                                framebuffer,
                                multisampled,
                                self._fresh and not multisampled,
                                plot,
                            )
                        )
            return builder

        return declare
