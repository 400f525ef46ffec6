"""The view volume, the user's plane and the scissor box (GL 2.1 2.12 and 4.1.2)."""

import numpy as np

from glpoint.reference import transform
from glpoint.reference.arguments import FLOAT, INT
from glpoint.reference.commands import SceneError
from glpoint.reference.draw_log import Draw, DrawLog
from glpoint.reference.enums import GL
from glpoint.reference.features import ALWAYS, BY_EXTENSION, Feature
from glpoint.reference.machine import Machine
from glpoint.reference.state import Piece, set_by
from glpoint.reference.table import intersect
from glpoint.reference.topic import Topic
from glpoint.reference.topics import matrices, programs
from glpoint.reference.transform import Coordinates, Presence

TOPIC = Topic()

_NO_PLANE = (0.0, 0.0, 0.0, 0.0)  # it clips nothing

PLANE_ON = TOPIC.switch(GL.CLIP_PLANE0, ["clip_planes"])
PLANE: Piece[tuple[float, ...]] = TOPIC.state(
    Piece("clip plane", _NO_PLANE, ["clip_planes"], setter=set_by("clip_plane"))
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
SCISSOR_TEST = TOPIC.switch(GL.SCISSOR_TEST, off_after_read=True)
SCISSOR = TOPIC.state(matrices.box_piece("scissor box", "glScissor"))


@TOPIC.command(FLOAT, FLOAT, FLOAT, FLOAT, needs=PLANE.needs, sets=[PLANE])
def clip_plane(machine: Machine, *plane: float) -> None:
    machine.state[PLANE] = tuple(machine.as_given(plane).tolist())


@TOPIC.command(INT, INT, INT, INT, sets=[SCISSOR])
def glScissor(machine: Machine, x: int, y: int, width: int, height: int) -> None:
    machine.state[SCISSOR] = matrices.box_of(x, y, width, height)


@TOPIC.before_draw
def _check_plane(draw: Draw) -> None:
    program = draw.state[programs.PROGRAM]
    if program and program.has_later_stage and draw.state[PLANE_ON]:
        raise SceneError(f"the model does not cover a clip plane with a {program.stage} program")


def _by_user_plane(log: DrawLog, eye: Coordinates) -> np.ndarray:
    plane = log.switched(PLANE_ON, PLANE, _NO_PLANE)
    if not plane.any():
        return np.array(Presence.DRAWN, np.int8)
    distance = transform.multiply(plane[:, None], eye, log.limits)
    return transform.side_of(distance.value, distance.error)[:, 0]


def columns(
    log: DrawLog, eye: Coordinates, clip: Coordinates, viewport: np.ndarray
) -> dict[str, np.ndarray]:
    """Where each vertex lands, and whether it survives to get there."""
    limits, frame = log.limits, log.start.frame
    window, window_error = transform.to_window(clip, viewport, limits)
    by_x, by_y, by_z = transform.side_of(
        clip.value[:, 3:] - np.abs(clip.value[:, :3]), clip.error[:, :3] + clip.error[:, 3:]
    ).T
    if (clamped := log.column(DEPTH_CLAMP, bool)).any():  # GL 4.6 13.7 and 17.3.4
        by_z[clamped] = Presence.DRAWN
        window[clamped, 2] = np.clip(window[clamped, 2], 0, 1)
    by_planes, by_sides = np.maximum(by_z, _by_user_plane(log, eye)), np.maximum(by_x, by_y)

    overflows = ~(transform.is_in_range(eye, limits) & transform.is_in_range(clip, limits))
    window[overflows] = np.nan
    by_planes[overflows] = by_sides[overflows] = Presence.EITHER
    return {
        "window": window,
        "window_error": window_error,
        "by_planes": by_planes,
        "by_sides": by_sides,
        "writable": intersect(log.switched(SCISSOR_TEST, SCISSOR, frame), np.array(frame)),
    }
