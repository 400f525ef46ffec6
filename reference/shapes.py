"""What each point may look like under one reading: its rule, width, place and colour."""

from dataclasses import dataclass

import numpy as np

from glpoint.reference import precision
from glpoint.reference.enums import Code
from glpoint.reference.operations import Operations
from glpoint.reference.surface import Surface as Surface
from glpoint.reference.table import Table, compact, intersect


class Kind(Code):
    ALIASED = 0
    SPRITE = 1
    SMOOTH = 2
    SAMPLED_SQUARE = 3
    SAMPLED_DISC = 4
    TRIANGLE = 5
    UNDEFINED = 6  # any picture


@dataclass(frozen=True, eq=False)
class Outlines(Table):
    kind: np.ndarray
    clipping: np.ndarray  # the Presence that clipping and culling decide
    centre: np.ndarray
    slack: np.ndarray  # how far the centre may be off, in x and in y
    least: np.ndarray  # the width
    width: np.ndarray
    most: np.ndarray
    fade: np.ndarray  # the least, ideal and most factor of alpha
    writable: np.ndarray  # no fragment lands outside this box

    def reach(self) -> np.ndarray:
        """The box that holds every pixel that any allowed shape touches, and its centre's."""
        half = np.maximum(self.most, 1) / 2 + _MARGIN[self.kind]
        box = np.empty((len(self), 4), order="F")
        for axis in (0, 1):
            centre, extent = self.centre[:, axis], half + self.slack[:, axis]
            box[:, axis] = np.ceil(centre - extent - 0.5)
            box[:, axis + 2] = np.floor(centre + extent + 0.5)
        box[np.isnan(box[:, 0] + box[:, 1])] = 0
        box[self.kind >= Kind.TRIANGLE] = (-np.inf, -np.inf, np.inf, np.inf)
        return intersect(box, compact(self.writable)).astype(np.int32)


# How far outside the shape the centre of a touched pixel can be, by Kind.
_MARGIN = np.array([0, 0, 0.5 + precision.RIM_WIDTH, 0.5, 0.5, 0, 0])


@dataclass(frozen=True, eq=False)
class Shapes(Outlines, Operations):
    defined: np.ndarray  # outside this box, past the viewport, the point may be cut
    color: np.ndarray  # the ideal RGBA of a fragment, 0 to 255
    source_low: np.ndarray  # and its bounds
    source_high: np.ndarray
    coordinates: np.ndarray  # the Paint that shows sprite coordinates in red and green, or 0
    coordinate_slack: np.ndarray  # how far from the pixel's centre they may be evaluated
    place_error: np.ndarray  # the relative error of gl_FragCoord
    lower_left: np.ndarray
    discards: np.ndarray  # outside the disc of gl_PointCoord
    untouched_coverage: np.ndarray  # the most that a smooth point gives a pixel that it misses

    # Alone on a cleared framebuffer:
    presence: np.ndarray  # after the tests too
    color_low: np.ndarray  # a full pixel, as it is read
    color_high: np.ndarray
    is_solid: np.ndarray  # every fragment passes the tests, and differs from the background
