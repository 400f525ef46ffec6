"""What decides whether a vertex reaches the window, and where (GL 4.6 13.7, 13.8 and 14.9.2)."""

from collections.abc import Iterable
from itertools import product

import numpy as np

from glpoint.reference import transform
from glpoint.reference.arguments import BYTE, ENUM, FLOAT, INT
from glpoint.reference.commands import Command, SceneError, ever_enabled, one_of
from glpoint.reference.draw_log import Draw, DrawLog
from glpoint.reference.enums import GL
from glpoint.reference.features import ALWAYS, BY_EXTENSION, FEATURES, Feature
from glpoint.reference.limits import Unsupported
from glpoint.reference.machine import Machine
from glpoint.reference.precision import MEDIUM_PRECISION_ERROR
from glpoint.reference.state import Needs, Piece, Setter, State, set_by
from glpoint.reference.table import compact, intersect, spread
from glpoint.reference.topic import Topic
from glpoint.reference.topics import matrices, programs
from glpoint.reference.transform import Coordinates, Presence

TOPIC = Topic()

Plane = tuple[float, ...]

MOST_PLANES = 8  # and the least GL_MAX_COMBINED_CLIP_AND_CULL_DISTANCES
_NO_PLANE = (0.0, 0.0, 0.0, 0.0)  # it clips nothing
_SAMPLE_PLANES = [(1.0, 0.0, 0.0, 0.25), (-0.5, 1.0, 0.0, 0.0), (0.0, 0.0, -1.0, 0.125)]
_ORIGINS = (GL.LOWER_LEFT, GL.UPPER_LEFT)
_DEPTH_MODES = (GL.NEGATIVE_ONE_TO_ONE, GL.ZERO_TO_ONE)


def _plane_needs(index: int) -> Needs:
    title = f"clip plane {index}"
    return [
        "clip_planes",
        FEATURES["clip_planes"]._replace(title=title, least_clip_planes=index + 1),
    ]


def _plane(name: str, needs: Needs, setter: Setter[Plane], words: str = "") -> Piece[Plane]:
    said = {name: words} if words else {}
    return TOPIC.state(
        Piece(name, _NO_PLANE, needs, setter=setter, samples=_SAMPLE_PLANES, words=lambda _: said)
    )


PLANES_ON = [
    TOPIC.switch(GL(GL.CLIP_PLANE0 + index), _plane_needs(index)) for index in range(MOST_PLANES)
]
PLANES = [
    _plane(f"clip plane {index}", _plane_needs(index), set_by("user_plane", index))
    for index in range(MOST_PLANES)
]
CULL_PLANE = _plane(
    "cull plane", ["cull_distance", programs.MODERN_GLSL], set_by("cull_plane"), "a cull distance"
)
DEPTH_CLAMP = TOPIC.switch(
    GL.DEPTH_CLAMP,
    [
        Feature(
            "depth clamping",
            {"gl": (3, 2), "glcore": ALWAYS, "gles2": BY_EXTENSION},
            ("GL_ARB_depth_clamp", "GL_NV_depth_clamp", "GL_EXT_depth_clamp"),
        )
    ],
)
CONTROL: Piece[tuple[int, int]] = TOPIC.state(
    Piece(
        "clip control",
        (GL.LOWER_LEFT, GL.NEGATIVE_ONE_TO_ONE),
        ["clip_control"],
        setter=set_by("glClipControl"),
        samples=list(product(_ORIGINS, _DEPTH_MODES)),
        words=lambda value: {
            "clip origin": f"clip origin {value[0]}",
            "clip depth": f"clip depth mode {value[1]}",
        },
    )
)
DISCARD = TOPIC.switch(GL.RASTERIZER_DISCARD, ["feedback"], saved_by=[], off_after_read=True)
SCISSOR_TEST = TOPIC.switch(GL.SCISSOR_TEST, off_after_read=True)
SCISSOR = TOPIC.state(matrices.box_piece("scissor box", "glScissor"))


def phrases(state: State) -> dict[str, str]:
    """What no one piece says by itself."""
    found = {}
    for plane, switch in zip(PLANES, PLANES_ON, strict=True):
        if plane in state.changed and state[switch]:
            found["any plane"] = "a user clip plane"
        elif plane in state.changed:
            found["idle plane"] = "a clip plane that is set but not enabled"
    return found


def planes_used(commands: Iterable[Command]) -> int:
    """How many clip distances the programs of such a scene write."""
    commands = list(commands)
    used = [args[0] for name, args in commands if name == "user_plane"]
    used += [0 for name, _ in commands if name == "clip_plane"]
    used += [constant - GL.CLIP_PLANE0 for constant in ever_enabled(commands)]
    return max((index + 1 for index in used if 0 <= index < MOST_PLANES), default=0)


@TOPIC.command(BYTE, *[FLOAT] * 4, sets={index: [each] for index, each in enumerate(PLANES)})
def user_plane(machine: Machine, index: int, *plane: float) -> None:
    piece = PLANES[one_of(index, *range(MOST_PLANES))]
    machine.limits.require(*piece.needs)
    machine.state[piece] = tuple(machine.as_given(plane).tolist())


@TOPIC.command(*[FLOAT] * 4, sets=PLANES[:1])
def clip_plane(machine: Machine, *plane: float) -> None:
    user_plane(machine, 0, *plane)


@TOPIC.command(*[FLOAT] * 4, needs=CULL_PLANE.needs, sets=[CULL_PLANE])
def cull_plane(machine: Machine, *plane: float) -> None:
    if (
        CULL_PLANE not in machine.state.changed
        and planes_used(machine.scene.commands) == MOST_PLANES
    ):
        raise Unsupported(f"a cull distance need not fit beside {MOST_PLANES} clip distances")
    machine.state[CULL_PLANE] = tuple(machine.as_given(plane).tolist())


@TOPIC.command(ENUM, ENUM, needs=CONTROL.needs, sets=[CONTROL])
def glClipControl(machine: Machine, origin: int, depth: int) -> None:
    machine.state[CONTROL] = (one_of(origin, *_ORIGINS), one_of(depth, *_DEPTH_MODES))


@TOPIC.command(INT, INT, INT, INT, sets=[SCISSOR])
def glScissor(machine: Machine, x: int, y: int, width: int, height: int) -> None:
    machine.state[SCISSOR] = matrices.box_of(x, y, width, height)


@TOPIC.before_draw
def _check_planes(draw: Draw) -> None:
    state = draw.state
    program = state[programs.PROGRAM]
    if program is None or not (program.stage == "assembly" or "twin" in program.options):
        return
    if any(state[switch] for switch in PLANES_ON) or any(state[CULL_PLANE]):
        raise SceneError(f"the model does not cover a clip or cull plane with program({program})")


def is_upside_down(log: DrawLog) -> np.ndarray:
    return log.derive(lambda control: control[0] == GL.UPPER_LEFT, CONTROL, kind=bool)


def is_discarding(log: DrawLog) -> np.ndarray:
    return log.column(DISCARD, bool)


def controlled(log: DrawLog, clip: Coordinates) -> Coordinates:
    """The clip coordinates that would do the same under the initial clip control."""
    if not log.is_ever_set(CONTROL):
        return clip

    def matrix(control: tuple[int, int]) -> np.ndarray:
        made = np.eye(4)
        if control[0] == GL.UPPER_LEFT:
            made[1, 1] = -1
        if control[1] == GL.ZERO_TO_ONE:
            made[2, 2:] = 2, -1
        return made

    return transform.rearranged(log.derive(matrix, CONTROL, kind=float), clip)


def _by_own_planes(log: DrawLog, eye: Coordinates) -> np.ndarray:
    planes = [
        log.switched(switch, plane, _NO_PLANE)
        for switch, plane in zip(PLANES_ON, PLANES, strict=True)
        if log.is_ever_set(switch)
    ]
    if log.is_ever_set(CULL_PLANE):
        has_shader = programs.where(log, lambda program: program.has_vertex_shader)
        planes.append(np.where(has_shader[:, None], log.column(CULL_PLANE, float), 0))
    presence = np.array(Presence.DRAWN, np.int8)
    for plane in planes:
        if plane.any():
            distance = transform.multiply(plane[:, None], eye, log.limits)
            presence = np.maximum(presence, transform.side_of(distance.value, distance.error)[:, 0])
    return presence


def columns(
    log: DrawLog, eye: Coordinates, clip: Coordinates, viewport: np.ndarray
) -> dict[str, np.ndarray]:
    """Where each vertex lands, and whether it survives to get there."""
    limits, frame, clip = log.limits, log.start.frame, controlled(log, clip)
    window, window_error = transform.to_window(clip, viewport, limits)
    by_x, by_y, by_z = transform.side_of(
        clip.value[:, 3:] - np.abs(clip.value[:, :3]), clip.error[:, :3] + clip.error[:, 3:]
    ).T
    if (clamped := log.column(DEPTH_CLAMP, bool)).any():  # GL 4.6 13.7 and 17.3.4
        by_z[clamped] = Presence.DRAWN
        window[clamped, 2] = np.clip(window[clamped, 2], 0, 1)
    if (inverted := programs.where(log, lambda program: "frag_depth" in program.options)).any():
        window[inverted, 2] = 1 - window[inverted, 2]
        if limits.api == "gles2":  # GLSL ES 1.00 7.2: gl_FragCoord is of medium precision
            window_error[inverted, 2] += MEDIUM_PRECISION_ERROR
    by_planes, by_sides = np.maximum(by_z, _by_own_planes(log, eye)), np.maximum(by_x, by_y)

    overflows = ~(transform.is_in_range(eye, limits) & transform.is_in_range(clip, limits))
    window[overflows] = np.nan
    by_planes[overflows] = by_sides[overflows] = Presence.EITHER
    by_planes[is_discarding(log)] = Presence.DISCARDED
    scissor = log.switched(SCISSOR_TEST, SCISSOR, frame)
    return {
        "window": window,
        "window_error": window_error,
        "by_planes": by_planes,
        "by_sides": by_sides,
        "writable": spread(intersect(compact(scissor), np.array(frame)), log.vertices),
    }
