"""Exact numbers, and the coarser kinds that an implementation may compute in (2.1.1)."""

import math
import struct

from quicktions import Fraction

HALF = Fraction(1, 2)
FIXED_ONE = 1 << 16
LARGEST_SINGLE = 3.4028234663852886e38
_ROOT_BITS = 64
_SHORT_MANTISSA_BITS = 18


def single(value):
    """What a C float holds of the value."""
    if abs(value) > LARGEST_SINGLE:
        return math.copysign(math.inf, value)
    return struct.unpack("f", struct.pack("f", value))[0]


def rational(value):
    """Results are unspecified for NaN and infinity, so any number may stand in for them."""
    if not math.isfinite(value):
        return Fraction(1 if math.isnan(value) else math.copysign(LARGEST_SINGLE, value))
    return Fraction(value)


def clamp(value, low, high):
    return max(low, min(value, high))


def saturate(whole, bits=32):
    return clamp(whole, -(1 << bits - 1), (1 << bits - 1) - 1)


def nearest(value, ties_up=True):
    twice, below = 2 * value.numerator, value.denominator
    return (twice + below - (not ties_up)) // (2 * below)


def root(value):
    scaled = value.numerator * value.denominator << 2 * _ROOT_BITS
    return Fraction(math.isqrt(scaled), value.denominator << _ROOT_BITS)


# Each of these takes the exact result of an operation, and gives what is kept of it.


def exact(value):
    return value


def short_float(value):
    """Chops to 18 bits, which loses up to 0.76 parts in 100,000."""
    mantissa, exponent = math.frexp(value)
    kept = math.trunc(math.ldexp(mantissa, _SHORT_MANTISSA_BITS))
    return kept * Fraction(2) ** (exponent - _SHORT_MANTISSA_BITS)


def fixed_point(value):
    """Chops to 16.16, and saturates on overflow (ES 1.1 2.1.1)."""
    return Fraction(saturate(math.floor(value * FIXED_ONE)), FIXED_ONE)
