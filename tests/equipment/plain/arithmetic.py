"""Doubles, and the coarser kinds of number that an implementation may compute in (2.1.1)."""

import math
import struct

import numpy as np

FIXED_ONE = 1 << 16
LARGEST_SINGLE = 3.4028234663852886e38
_LARGEST_HALF = 65504.0
_SHORT_MANTISSA_BITS = 18


def c_float(value):
    """What a C float holds of one number."""
    if abs(value) > LARGEST_SINGLE:
        return math.copysign(math.inf, value)
    return struct.unpack("f", struct.pack("f", value))[0]


def finite(value):
    """Results are unspecified for NaN and infinity, so any number may stand in for them."""
    if math.isnan(value):
        return 1.0
    return max(-LARGEST_SINGLE, min(value, LARGEST_SINGLE))


def clamp(values, low, high):
    """NaN becomes `high`."""
    return np.fmax(np.fmin(values, high), low)


def saturate(whole, bits=32):
    return max(-(1 << bits - 1), min(whole, (1 << bits - 1) - 1))


def nearest(values, ties_up=True):
    return np.floor(values + 0.5) if ties_up else np.ceil(values - 0.5)


def as_fixed(values):
    """The 16.16 numbers that an application passes for these."""
    return fixed_point(np.round(single(values) * FIXED_ONE) / FIXED_ONE)


# Each of these takes the results of an operation, and gives what is kept of them.


def double(values):
    return values


def single(values):
    return clamp(values, -LARGEST_SINGLE, LARGEST_SINGLE).astype(np.float32).astype(float)


def half(values):
    return clamp(values, -_LARGEST_HALF, _LARGEST_HALF).astype(np.float16).astype(float)


def short_float(values):
    """Chops to 18 bits, which loses up to 0.76 parts in 100,000."""
    mantissa, exponent = np.frexp(values)
    kept = np.trunc(np.ldexp(mantissa, _SHORT_MANTISSA_BITS))
    return np.ldexp(kept, exponent - _SHORT_MANTISSA_BITS)


def fixed_point(values):
    """Chops to 16.16, and saturates on overflow (ES 1.1 2.1.1)."""
    return clamp(np.floor(values * FIXED_ONE), -(2.0**31), 2.0**31 - 1) / FIXED_ONE
