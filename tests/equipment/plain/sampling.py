"""Where a pixel's samples lie (3.2.1), and ways to turn alpha into coverage (4.1.3)."""

from functools import cache

import numpy as np

# In sixteenths of a pixel. They are lopsided on purpose, and some lie on the pixel's edge.
_SIXTEENTHS = {
    0: [(8, 8)],
    2: [(3, 5), (12, 13)],
    4: [(1, 6), (7, 15), (10, 2), (14, 9)],
    8: [(0, 7), (2, 13), (4, 0), (6, 10), (9, 4), (11, 15), (13, 2), (15, 9)],
}
_DITHER = (np.array([[0, 2], [3, 1]]) + 0.5) / 4


@cache
def pattern(samples):
    """An (x, y) for each sample, from the pixel's lower left corner."""
    if samples in _SIXTEENTHS:
        return np.array(_SIXTEENTHS[samples]) / 16
    steps = np.arange(samples)
    return np.column_stack([steps, (7 * steps + 3) % samples]) * 32 // samples / 32


def other_pattern(samples):
    """As many places, which are not those that the query gives."""
    return (pattern(samples)[:, ::-1] + (3 / 16, 6 / 16)) % 1


# Each of these says which of `samples` an alpha from 0 to 1 covers, in the pixel (column, row).


def first_samples(alpha, sample, samples, column, row):
    return sample + 0.5 < alpha * samples


def last_samples_rounding_down(alpha, sample, samples, column, row):
    return samples - sample <= alpha * samples


def dithered(alpha, sample, samples, column, row):
    turned = (sample + column + 3 * row) % samples
    return turned + _DITHER[row % 2, column % 2] < alpha * samples
