"""Takes each part of a failing scene away in turn, on the driver, to learn what the miss needs."""

from dataclasses import dataclass, replace

import numpy as np

from glpoint.conformance.explain.conditions import facts
from glpoint.conformance.explain.shrink import (
    laid_at_a_point,
    plainer_framebuffers,
    plainest_failure,
    simpler_commands,
)
from glpoint.conformance.harness.observation import Device
from glpoint.conformance.harness.process import WorkerLost
from glpoint.conformance.judge.misses import Miss, Symptom
from glpoint.conformance.judge.verdict import Verdict, run_scene
from glpoint.reference.commands import Command, Scene, SceneError
from glpoint.reference.language import DRAWS
from glpoint.reference.limits import Unsupported
from glpoint.reference.shapes import Kind
from glpoint.reference.table import areas, intersect

_MOST_COMMANDS, _MOST_VERTICES, _MOST_PIXELS = 60, 2000, 1 << 21  # of a scene that is cut down
_MOST_TRIES = 64
_OPENER_OF = {"glEndList": "glNewList", "glEnd": "glBegin", "glPopAttrib": "glPushAttrib"}
_OPENER_OF |= {"end_capture": "begin_capture"}
_PLACING = {"positions", "position_grid", "ortho", "frustum", "projection"}
_GENERAL = ("glEnable", "glDisable", "glPointParameter", "glHint")
_OF_MANY_POINTS = (Symptom.PIXELS, Symptom.STRAY)

Slots = dict[int, Command]  # the commands that are left, by the place that each had at first


@dataclass(frozen=True)
class Reduction:
    verdict: Verdict  # of the smallest scene that still has the miss
    miss: Miss
    near_misses: tuple[Verdict, ...]  # scenes that pass, and lack one thing that the miss needs
    needs: set[str]  # the conditions and commands that those lack
    ignored: set[str]  # the commands without which the driver draws or answers the same


@np.errstate(all="ignore")
def reduce_scene(
    device: Device, verdict: Verdict, miss: Miss, rule: str | None, fresh: bool = True
) -> Reduction | None:
    """None for a scene that is too large, or a miss that its commands do not answer for."""
    expectation = verdict.expectation
    is_small = len(expectation.scene.commands) <= _MOST_COMMANDS and verdict.pixels <= _MOST_PIXELS
    if not is_small or sum(each.rows for each in expectation.draws) > _MOST_VERTICES:
        return None
    return _Reducer(device, verdict, miss, rule, fresh).run() if miss.command >= 0 else None


class _Reducer:
    def __init__(
        self, device: Device, verdict: Verdict, miss: Miss, rule: str | None, fresh: bool
    ) -> None:
        self._device, self._rule, self._fresh = device, rule, fresh
        self._verdict, self._miss = verdict, laid_at_a_point(verdict, miss)
        self._slots: Slots = dict(enumerate(self._scene.commands))
        self._tries_left, self._is_lost = _MOST_TRIES, False
        self._near_misses: list[Verdict] = []
        self._needs: set[str] = set()
        self._ignored: list[Command] = []

    @property
    def _scene(self) -> Scene:
        return self._verdict.expectation.scene

    @property
    def _culprit(self) -> int:
        """The slot of the command that misses."""
        return list(self._slots)[self._miss.command]

    def run(self) -> Reduction | None:
        for change in list(plainer_framebuffers(self._scene)):
            self._try(replace(self._scene, **change), self._slots)
        # The other draws go first, since a point that stands alone can be told from another.
        for _, place in sorted(
            ((command.name in DRAWS, place) for place, command in self._slots.items()), reverse=True
        ):
            if place in self._slots and not self._drop(place):
                self._simplify(place)
        if not self._fresh and not self._stands_alone():
            return None
        # What went after a near miss was drawn was not needed after all.
        left = {_subject(command) for command in self._slots.values()}
        needs = self._needs & (facts(self._verdict, self._miss.command) | left)
        ignored = {_call_words(each) for each in self._ignored if _subject(each) in left}
        return Reduction(self._verdict, self._miss, tuple(self._near_misses), needs, ignored)

    def _stands_alone(self) -> bool:
        """In a shared context, what an earlier scene left behind may stand in for a command."""
        self._fresh, self._tries_left = True, 1
        return self._try(self._scene, self._slots)

    def _drop(self, place: int) -> bool:
        """The commands between two that go together stay, and are then executed at once."""
        if self._is_essential(place):
            return False
        command, slots = self._slots[place], self._slots
        openers = [n for n in slots if n < place and slots[n].name == _OPENER_OF.get(command.name)]
        gone = [place, *openers[-1:]]
        if command.name == "glEndList":
            gone += [n for n in slots if n > place and slots[n].name == "glCallList"][:1]
        fewer = {n: each for n, each in slots.items() if n not in gone}
        return self._try(self._scene, fewer, command)

    def _is_essential(self, place: int) -> bool:
        """The miss could not even be looked for without it."""
        name, culprit = self._slots[place].name, self._culprit
        if name == "read":
            return place == max(self._slots) and self._miss.frame >= 0
        if name == "color" and self._miss.symptom in _OF_MANY_POINTS:
            return True  # or a point would not show against its backdrop
        later = {each.name for n, each in self._slots.items() if place < n < culprit}
        is_in_use = place < culprit and name not in later and self._miss.frame >= 0
        return place == culprit or (name in _PLACING and is_in_use)

    def _simplify(self, place: int) -> None:
        while any(
            self._try(self._scene, self._slots | {place: simpler})
            for simpler in simpler_commands(self._slots[place])
        ):
            pass

    def _try(self, scene: Scene, slots: Slots, dropped: Command | None = None) -> bool:
        """Goes on from that scene, if it has the same miss."""
        if not (verdict := self._draw(replace(scene, commands=tuple(slots.values())))):
            return False
        if same := [each for each in verdict.failures if self._is_same(verdict, each)]:
            self._verdict, self._slots = verdict, slots
            self._miss = laid_at_a_point(verdict, plainest_failure(verdict, same))
            return True
        if not verdict.failures and self._culprit in slots:
            command = list(slots).index(self._culprit)
            if self._miss.frame < 0 or _is_in_view(verdict, command):
                self._note_near_miss(verdict, command, dropped)
        return False

    def _draw(self, scene: Scene) -> Verdict | None:
        if self._is_lost or not self._tries_left:
            return None
        self._tries_left -= 1
        try:
            return run_scene(self._device, scene, self._rule, self._fresh)
        except (SceneError, Unsupported):
            return None
        except WorkerLost:
            self._is_lost = True  # each further try could cost the whole timeout
            return None

    def _is_same(self, verdict: Verdict, other: Miss) -> bool:
        """A point that misses in another way may be showing another fault."""
        miss = self._miss
        if other.command < 0:
            return False
        if miss.frame < 0 or other.frame < 0:
            return (other.where, other.actual) == (miss.where, miss.actual)
        ours, theirs = _outline(self._verdict, miss), _outline(verdict, other)
        if miss.symptom in _OF_MANY_POINTS:  # alone, one of them may show what is wrong
            boxes = np.array([other.box, theirs])
            return bool(areas(intersect(boxes, np.array(miss.box))).any())
        return (other.symptom, other.box, theirs) == (miss.symptom, miss.box, ours)

    def _note_near_miss(self, verdict: Verdict, command: int, dropped: Command | None) -> None:
        self._near_misses.append(verdict)
        self._needs |= facts(self._verdict, self._miss.command) - facts(verdict, command)
        if dropped:
            self._needs.add(_subject(dropped))
            if self._is_unchanged(verdict, command):
                self._ignored.append(dropped)

    def _is_unchanged(self, verdict: Verdict, command: int) -> bool:
        before, after = self._verdict.observation, verdict.observation
        if self._miss.symptom is Symptom.VALUE:
            return before.answers.get(self._miss.command) == after.answers.get(command)
        is_drawn = self._miss.frame >= 0 and self._miss.symptom is not Symptom.MISSING
        return is_drawn and np.array_equal(before.frames, after.frames)


def _outline(verdict: Verdict, miss: Miss) -> tuple[int, ...]:
    """The box that the point should keep within."""
    assert verdict.inspection
    return tuple(verdict.inspection.pictures.reach[miss.row].tolist())


def _is_in_view(verdict: Verdict, command: int) -> bool:
    """A scene whose points have left the picture passes, and that says nothing."""
    if not verdict.inspection:
        return False
    pictures = verdict.inspection.pictures
    centre, half = pictures.shapes.centre, pictures.shapes.width[:, None] / 2
    is_near = ((centre + half >= 0) & (centre - half <= pictures.whole[2:])).all(axis=1)
    is_near |= pictures.shapes.kind == Kind.TRIANGLE
    return bool((is_near & (pictures.points.command == command)).any())


def _subject(command: Command) -> str:
    """The state that a general call sets; else the command's name."""
    return str(command.args[0]) if command.name.startswith(_GENERAL) else command.name


def _call_words(command: Command) -> str:
    subject = _subject(command)
    return subject if subject == command.name else f"{command.name}({subject})"
