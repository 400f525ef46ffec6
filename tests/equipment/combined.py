"""The limits of contexts that have every factor."""

from dataclasses import replace

from equipment.plain.device import PlainDevice
from equipment.plain.variations import LEGAL

_SIZES = (1.0, 255.0)
FULL = PlainDevice(replace(LEGAL["exact"], aliased_range=_SIZES, smooth_range=_SIZES)).limits
