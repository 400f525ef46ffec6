"""The reference model: from a scene and a context's limits to everything that is allowed.

topics/         each declares its commands, state and errors; language.py joins them
machine.py      runs the commands: errors, query answers, and a log of the draws
assembly.py     makes that log a table of vertices, each placed in the window and clipped
readings.py     lists the allowed ways to draw each, as shapes.py holds them, from
    size.py, presence.py, paints.py and disputes.py
square.py, disc.py, fragments.py    turn shapes into fragments
operations.py, channels.py          test, blend and store their colours
painter.py, canvas.py               put them together into pictures
"""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from glpoint.reference import commands
from glpoint.reference.assembly import assemble
from glpoint.reference.canvas import Canvas
from glpoint.reference.commands import Scene, SceneError
from glpoint.reference.draws import Vertices
from glpoint.reference.language import LANGUAGE
from glpoint.reference.limits import Limits
from glpoint.reference.machine import Machine
from glpoint.reference.painter import Painter, sheets
from glpoint.reference.queries import Answer
from glpoint.reference.readings import Drawn, Reading, Waiver
from glpoint.reference.shapes import Surface
from glpoint.reference.state import Box
from glpoint.reference.table import chunks, spread

# Undefined values travel as NaN on purpose.
quietly = np.errstate(all="ignore")


class Expectation:
    """What a scene may do. Errors and answers are keyed by the command's place in the scene.

    Raises SceneError for a scene that is wrong, and Unsupported for one that the context lacks
    the means to run. `refused` are the places of calls that a driver refused on a doubtful
    reading, and that so had no effect.
    """

    def __init__(self, scene: Scene, limits: Limits, refused: Collection[int] = ()) -> None:
        _check_framebuffer(scene, limits)
        self.scene, self.limits = scene, limits
        self._machine = Machine(scene, limits, LANGUAGE, refused)
        self._machine.run()
        self.errors = self._machine.errors
        self.answers = self._machine.answers
        self.counts = self._machine.counts
        self.reads = self._machine.reads
        self.draws = self._machine.log.draws

    def pictures(self, surface: Surface, waived: Waiver = Waiver.NONE) -> "Pictures":
        """The surface gives the samples, and the scene the format."""
        points, layout = assemble(self._machine), self.scene.format
        # Without its buffer, a test always passes (GL 2.1 4.1.5 and 4.1.6).
        if not layout.has_depth:
            points = replace(points, depth_function=spread(0, len(points)))
        if not layout.has_stencil:
            points = replace(points, stencil=spread(np.zeros((1, 3), np.intp), len(points)))
        whole = self._machine.start.frame
        return Pictures(points, self.limits, surface._replace(format=layout), whole, waived)


class Pictures:
    """The pictures that some vertices may make in the box `whole`, on a given surface."""

    @quietly
    def __init__(
        self,
        points: Vertices,
        limits: Limits,
        surface: Surface,
        whole: Box,
        waived: Waiver = Waiver.NONE,
    ) -> None:
        self.points, self.limits, self.surface, self.whole = points, limits, surface, whole
        self.drawn = Drawn(points, limits, surface, waived)
        self.readings = self.drawn.readings()
        self.shapes = self.readings[0].shapes
        self.reach = _reach(self.readings)

    def with_points(self, points: Vertices, limits: Limits) -> "Pictures":
        """What other vertices, or other limits, would make of the same surface."""
        return Pictures(points, limits, self.surface, self.whole, self.drawn.waived)

    def paint(self, rows: np.ndarray, box: Box) -> Canvas:
        """`rows` are of one picture."""
        return Canvas(rows, box, self.readings, self.reach)

    def picture(self, frame: int, box: Box | None = None) -> Canvas:
        return self.paint(np.flatnonzero(self.points.frame == frame), box or self.whole)

    def canvas(self, frames: int) -> Canvas:
        """All the pictures at once, given how many the scene reads."""
        rows = np.flatnonzero(self.points.frame >= 0)
        return Canvas(rows, self.whole, self.readings, self.reach, frames)

    @quietly
    def count_answers(self, counts: dict[int, int]) -> dict[int, list[Answer]]:
        """What each occlusion query may return (GL 2.1 4.1.7; ES 3.2 15.1.4)."""
        if not counts:
            return {}
        counter, frame = self.points.counter, self.points.frame
        rows = np.flatnonzero(np.isin(frame, frame[counter >= 0]))
        # The last place takes the points that no query counts.
        passed = np.zeros((2, max(counts.values()) + 2))
        for sheet in sheets(rows, frame, self.reach, self.whole):
            pixels = Painter(sheet, self.readings, self.reach).passed
            for total, each in zip(passed, pixels, strict=True):
                np.add.at(total, counter[sheet.rows], each * max(self.surface.samples, 1))
        unread = set(counter[frame < 0].tolist())  # what they are drawn over is not followed
        answers = {}
        for end, begin in counts.items():
            least, most = map(int, passed[:, begin])
            if self.limits.api == "gles2":
                least, most = min(least, 1), min(most, 1)
            elif begin in unread:
                least = 0
            answers[end] = [Answer("interactions.occlusion", ((least, most),))]
        return answers


def _reach(readings: list[Reading]) -> np.ndarray:
    """For each point, the box that holds it under every reading."""
    first, *others = readings
    reach = np.empty((len(first.shapes), 4), np.int32, order="F")
    for part in chunks(len(reach)):
        reach[part] = first.shapes.view(part).reach()
        for reading in others:
            if len(rows := np.flatnonzero(reading.applies[part]) + part.start):
                some = part if len(rows) == len(reach[part]) else rows
                box = reading.outlines_of(some).reach()
                reach[some, :2] = np.minimum(reach[some, :2], box[:, :2])
                reach[some, 2:] = np.maximum(reach[some, 2:], box[:, 2:])
    return reach


def _check_framebuffer(scene: Scene, limits: Limits) -> None:
    if len(scene.commands) > commands.MOST_COMMANDS:
        raise SceneError(f"a scene may have {commands.MOST_COMMANDS:,} commands at most")
    if not all(1 <= side <= commands.LARGEST_FRAME for side in (scene.width, scene.height)):
        raise SceneError(f"width and height go from 1 to {commands.LARGEST_FRAME}")
    side = max(scene.width, scene.height)
    limits.require_framebuffer(scene.framebuffer, side, scene.format, scene.samples)
