"""A released case keeps its scenes, or the signatures in users' baselines would go stale.

At a release, `python tests/test_released_scenes.py` adds the new cases to the list.
"""

import hashlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from glpoint.conformance.suite.catalogue import all_cases
from glpoint.reference.limits import Unsupported, typical_limits

LIST = Path(__file__).parent / "formats" / "scene-digests.txt"


def digest(case):
    """Of what the driver is sent, however a scene file would spell it."""
    limits = replace(typical_limits(case.api), default_samples=(4,), object_samples=(4,))
    summed = hashlib.sha256()
    try:
        for scene in case.scenes(limits):
            frame = scene.api, scene.width, scene.height, scene.framebuffer, scene.samples
            summed.update(" ".join(map(str, frame)).encode())
            for name, args in scene.commands:
                summed.update(name.encode())
                for each in args:
                    is_word = isinstance(each, str)
                    summed.update(each.encode() if is_word else np.asarray(each, "<f4").tobytes())
    except Unsupported:
        summed.update(b"unsupported")
    return summed.hexdigest()[:10]


def released():
    return dict(line.split() for line in LIST.read_text().splitlines())


@pytest.mark.parametrize(
    "level", ["quick", "standard", pytest.param("exhaustive", marks=pytest.mark.slow)]
)
def test_released_cases_keep_their_scenes(level):
    cases = all_cases()
    pinned = {name: value for name, value in released().items() if cases[name].level == level}
    assert len(pinned) > 100
    assert [name for name, value in pinned.items() if digest(cases[name]) != value] == []


if __name__ == "__main__":
    digests = {name: digest(case) for name, case in all_cases().items()} | released()
    LIST.write_text("".join(f"{name} {value}\n" for name, value in sorted(digests.items())))
