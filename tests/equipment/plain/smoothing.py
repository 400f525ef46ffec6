"""Ways to find the coverage of a pixel that the edge of a disc crosses (3.2).

Lengths are whole numbers of 1/PIXEL. (x, y) is the pixel's lower left corner, seen from the disc's
centre. Each way is local, and never gives less for more of the pixel.
"""

import math

from quicktions import Fraction

from equipment.plain.arithmetic import clamp

PIXEL = 1 << 28


def exact_area(x, y, radius):
    right, top = x + PIXEL, y + PIXEL
    area = _corner(right, top, radius) - _corner(x, top, radius)
    area -= _corner(right, y, radius) - _corner(x, y, radius)
    return Fraction(clamp(area, 0, PIXEL**2), PIXEL**2)


def _corner(x, y, radius):
    """The signed area of the disc inside the rectangle from its centre to (x, y)."""
    sign = -1 if (x < 0) != (y < 0) else 1
    x, y = min(abs(x), radius), min(abs(y), radius)
    if x * x + y * y <= radius**2:
        return sign * x * y
    # Two right triangles, and the sector between them; only its angle is not exact.
    height, reach = math.isqrt(radius**2 - x * x), math.isqrt(radius**2 - y * y)
    angle = math.atan2(y, reach) - math.atan2(height, x)
    return sign * (x * height + y * reach + round(angle * radius**2)) // 2


def supersampled(side):
    offsets = [(2 * step + 1) * PIXEL // (2 * side) for step in range(side)]

    def share_of_grid(x, y, radius):
        inside = sum((x + dx) ** 2 + (y + dy) ** 2 < radius**2 for dx in offsets for dy in offsets)
        return Fraction(inside, side * side)

    return share_of_grid


centre_only = supersampled(1)


def distance_ramp(x, y, radius):
    distance = math.isqrt((x + PIXEL // 2) ** 2 + (y + PIXEL // 2) ** 2)
    return Fraction(clamp(radius - distance + PIXEL // 2, 0, PIXEL), PIXEL)
