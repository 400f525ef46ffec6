"""The reference model: from a scene and a context's limits to everything that is allowed.

topics/         each declares its commands, state and errors; language.py joins them
machine.py      runs the commands: errors, query answers, and a log of the draws
assembly.py     makes that log a table of vertices, each placed in the window and clipped
size.py         attenuates, clamps and rounds its size
shapes.py       picks the rasterization rule, and lists the allowed readings
square.py, disc.py, fragments.py, canvas.py    turn shapes into pixels
"""

import numpy as np

from glpoint.reference import commands
from glpoint.reference.assembly import assemble
from glpoint.reference.canvas import Canvas
from glpoint.reference.commands import Scene, SceneError
from glpoint.reference.draws import Vertices
from glpoint.reference.language import DRAWS, LANGUAGE
from glpoint.reference.limits import Limits, Unsupported
from glpoint.reference.machine import Machine
from glpoint.reference.queries import Answer
from glpoint.reference.shapes import Reading, Surface, readings
from glpoint.reference.state import Box
from glpoint.reference.topics import drawing

# Undefined values travel as NaN on purpose.
quietly = np.errstate(all="ignore")


class Expectation:
    """What a scene may do. Errors and answers are keyed by the command's place in the scene.

    Raises SceneError for a scene that is wrong, and Unsupported for one that the context lacks
    the means to run.
    """

    def __init__(self, scene: Scene, limits: Limits) -> None:
        _check_framebuffer(scene, limits)
        self.scene, self.limits = scene, limits
        self._machine = Machine(scene, limits, LANGUAGE)
        self._machine.run()
        self.errors = self._machine.errors
        self.answers = self._machine.answers
        self.counts = self._machine.counts
        self.reads = self._machine.reads
        self.draws = self._machine.log.draws

    def conditions(self, place: int) -> dict[str, str]:
        """Phrases for the state at a draw, query or error, and for a draw's form, by subject.

        Each can follow "only with". Numbers, and whatever is as it was at first, have none.
        """
        state, command = self._machine.states.get(place), self.scene.commands[place]
        found = state.phrases() if state else {}
        return found | drawing.phrases(command) if command.name in DRAWS else found

    def pictures(self, surface: Surface) -> "Pictures":
        return Pictures(assemble(self._machine), self.limits, surface, self._machine.start.frame)


class Pictures:
    """The pictures that some vertices may make in the box `whole`, on a given surface."""

    @quietly
    def __init__(self, points: Vertices, limits: Limits, surface: Surface, whole: Box) -> None:
        self.points, self.limits, self.surface, self.whole = points, limits, surface, whole
        self.readings = readings(points, limits, surface)
        self.shapes = self.readings[0].shapes
        self.reach = _reach(self.readings)

    @quietly
    def paint(self, rows: np.ndarray, box: Box) -> Canvas:
        canvas = Canvas(box, self.points, self.readings, self.surface)
        canvas.paint(rows, self.reach)
        return canvas

    def picture(self, frame: int, box: Box | None = None) -> Canvas:
        return self.paint(np.flatnonzero(self.points.frame == frame), box or self.whole)

    @quietly
    def count_answers(self, counts: dict[int, int]) -> dict[int, list[Answer]]:
        """What each occlusion query may return (GL 2.1 4.1.7; ES 3.2 15.1.4)."""
        counter = self.points.counter
        passed: dict[int, tuple[int, int]] = {}
        for frame in np.unique(self.points.frame[counter >= 0]):
            canvas = Canvas(self.whole, self.points, self.readings, self.surface)
            passed |= canvas.paint(np.flatnonzero(self.points.frame == frame), self.reach)
        answers = {}
        for end, begin in counts.items():
            rows = np.flatnonzero(counter == begin).tolist()
            least, most = (sum(passed.get(row, (0, 0))[side] for row in rows) for side in (0, 1))
            if self.limits.api == "gles2":
                least, most = min(least, 1), min(most, 1)
            elif (self.points.frame[rows] < 0).any():
                least = 0
            answers[end] = [Answer("interactions.occlusion", ((least, most),))]
        return answers


def _reach(options: list[Reading]) -> np.ndarray:
    """For each point, the box that holds it under every reading."""
    reach = options[0].shapes.reach()
    for option in options[1:]:
        other = option.shapes.reach()
        both = np.hstack([np.minimum(reach, other)[:, :2], np.maximum(reach, other)[:, 2:]])
        reach = np.where(option.applies[:, None], both, reach)
    return reach


def _check_framebuffer(scene: Scene, limits: Limits) -> None:
    if len(scene.commands) > commands.MOST_COMMANDS:
        raise SceneError(f"a scene may have {commands.MOST_COMMANDS:,} commands at most")
    if not all(1 <= side <= commands.LARGEST_FRAME for side in (scene.width, scene.height)):
        raise SceneError(f"width and height go from 1 to {commands.LARGEST_FRAME}")
    if max(scene.width, scene.height) > limits.max_viewport:
        raise Unsupported(f"viewports end at {limits.max_viewport} pixels")
    is_object = scene.framebuffer == "object"
    if is_object:
        limits.require("framebuffers")
        limits.require("rgba8_renderbuffers")
        limits.require("depth_stencil_renderbuffers")
    offered = limits.object_samples if is_object else limits.default_samples
    if scene.samples and scene.samples not in offered:
        where = "framebuffer object" if is_object else "default framebuffer"
        raise Unsupported(f"the driver offers no {where} with {scene.samples} samples")
