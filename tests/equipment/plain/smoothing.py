"""Ways to find the coverage of pixels that the edge of a disc crosses (3.2).

(x, y) are the pixels' lower left corners, seen from the disc's centre. Each way is local, and never
gives less for more of the pixel.
"""

import numpy as np

from equipment.plain.arithmetic import clamp


def exact_area(x, y, radius):
    area = _corner(x + 1, y + 1, radius) - _corner(x, y + 1, radius)
    area -= _corner(x + 1, y, radius) - _corner(x, y, radius)
    return clamp(area, 0, 1)


def _corner(x, y, radius):
    """The signed area of the disc inside the rectangle from its centre to (x, y)."""
    sign = np.sign(x * y)
    x, y = np.minimum(abs(x), radius), np.minimum(abs(y), radius)
    # Where the disc's edge cuts the rectangle: two right triangles, and the sector between them.
    height, reach = np.sqrt(radius**2 - x * x), np.sqrt(radius**2 - y * y)
    angle = np.arctan2(y, reach) - np.arctan2(height, x)
    cut = (x * height + y * reach + angle * radius**2) / 2
    return sign * np.where(x * x + y * y <= radius**2, x * y, cut)


def supersampled(side):
    steps = (np.arange(side) + 0.5) / side

    def share_of_grid(x, y, radius):
        inside = (x + steps[:, None, None]) ** 2 + (y + steps[:, None]) ** 2 < radius**2
        return inside.mean(axis=(0, 1))

    return share_of_grid


centre_only = supersampled(1)


def distance_ramp(x, y, radius):
    return clamp(radius - np.hypot(x + 0.5, y + 0.5) + 0.5, 0, 1)
