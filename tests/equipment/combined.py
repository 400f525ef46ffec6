"""For the tests of the area `combined`. FULL is the limits of contexts that have every factor."""

from dataclasses import replace

import pytest

from equipment.plain.device import PlainDevice
from equipment.plain.variations import LEGAL
from glpoint.reference.limits import APIS

_SIZES = (1.0, 255.0)
FULL = PlainDevice(replace(LEGAL["exact"], aliased_range=_SIZES, smooth_range=_SIZES)).limits
FAST_IN_ONE_API = [
    api if api == "gles1" else pytest.param(api, marks=pytest.mark.slow) for api in APIS
]
