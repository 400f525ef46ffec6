"""Runs a scene's commands as a GL implementation would. The topics say what each one does.

This also decides whether a scene is safe to hand to a driver: one that would read past an array
raises SceneError.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from glpoint.reference.commands import FIXED_ONE, Command, Scene, SceneError, to_fixed
from glpoint.reference.draw_log import Draw, DrawLog
from glpoint.reference.enums import GL, Primitive
from glpoint.reference.gl_error import GLError
from glpoint.reference.limits import Limits, Unsupported
from glpoint.reference.queries import Answer
from glpoint.reference.state import Start, State
from glpoint.reference.topic import Topic


@dataclass
class Block:
    """What has happened since glBegin. Its errors are read after glEnd."""

    primitive: Primitive
    vertices: int = 0
    errors: list[GLError] = field(default_factory=list)


class Machine:
    """Errors and answers are keyed by the command's place in the scene."""

    def __init__(
        self, scene: Scene, limits: Limits, language: Topic, refused: Collection[int] = ()
    ) -> None:
        self.scene, self.limits, self.language = scene, limits, language
        self.refused = refused  # places where the driver raised a disputed error
        self.start = Start(scene, limits)
        self.state = State(self.start)
        self.contexts = {0: self.state}
        self.place = 0  # of the command in the scene
        self.command: Command  # the one that is running, which may be in a display list
        self.block: Block | None = None
        # While a display list is open: takes each command, and says whether it also runs now.
        self.compiler: Callable[[Command], bool] | None = None
        self.steps_in_lists = 0

        self.errors: dict[int, list[GLError]] = {}
        self.answers: dict[int, list[Answer]] = {}
        self.counts: dict[int, int] = {}  # end_count's place: begin_count's place
        self.reads: list[int] = []
        self.frames: dict[tuple[int, int], int] = {}  # by picture, the read() that shows it
        self.log = DrawLog(self.start)

    def run(self) -> None:
        available = set()
        for place, command in enumerate(self.scene.commands):
            self.place = place
            try:
                if command.name not in available:
                    self._require(command.name)
                    available.add(command.name)
                if self.compiler is None or self.compiler(command):
                    self.execute(command)
            except (SceneError, Unsupported) as error:
                error.index = self.place
                raise
        if self.block or self.compiler:
            raise SceneError("the scene ends inside glBegin or glNewList")
        for state in self.contexts.values():
            if openers := unfinished(state):
                raise SceneError(f"the scene ends inside {openers[0]}")

    def _require(self, name: str) -> None:
        rules = self.language.commands[name]
        self.limits.require(*rules.needs)
        if rules.floating and self.limits.lite:
            raise Unsupported(f"{self.limits.title} lacks {name}")

    def execute(self, command: Command) -> None:
        rules, self.command = self.language.commands[command.name], command
        try:
            if self.block and rules.in_block != "legal":
                self._refuse_in_block(command)
            rules.run(self, *command.args)
        except GLError as error:
            self.report(error)

    def report(self, error: GLError) -> None:
        if self.block:
            self.block.errors.append(error)
        else:
            self.errors.setdefault(self.place, []).append(error)

    def _refuse_in_block(self, command: Command) -> None:
        rules = self.language.commands[command.name]
        if rules.in_block == "unmodelled":
            raise SceneError(f"the model does not cover {command.name} inside glBegin")
        # A command that is wrong in two ways may report either.
        codes: list[int] = [GL.INVALID_OPERATION]
        kept, self.state = self.state, State(self.start)
        try:
            rules.run(self, *command.args)
        except GLError as error:
            codes += [code for code in (*error.codes, *error.disputed) if code != GL.NO_ERROR]
        finally:
            self.state = kept
            self.answers.pop(self.place, None)
        raise GLError("errors.begin-end", *codes)

    def answer(self, *demands: Answer) -> None:
        self.answers[self.place] = list(demands)

    def draw(self, draw: Draw) -> None:
        if not draw.rows:
            return
        self.log.check_room(draw.rows)
        self.check(draw)
        self.log.add(draw)

    def check(self, draw: Draw) -> None:
        for check in self.language.draw_checks:
            check(draw)

    def as_given(self, values: Any, fixed: bool = False) -> np.ndarray:
        """The numbers that reach the driver. Common-Lite takes them all in fixed point."""
        if fixed or self.limits.lite:
            return np.asarray(to_fixed(values) / FIXED_ONE)
        return np.asarray(values, np.float32)


def unfinished(state: State) -> list[str]:
    """The commands that have begun something that has not been ended."""
    return [
        piece.opened_by
        for piece, value in state.changed.items()
        if piece.opened_by and value != piece.initial
    ]
