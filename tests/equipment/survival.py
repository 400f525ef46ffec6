"""What the tests of a dying driver share, on Linux and under Wine."""

import time

BEFORE, VICTIM, AFTER = "gl.aliased.sizes.1-16", "gl.aliased.sizes.17-64", "gl.aliased.below-half"
THREE = f"run --baseline none --case {BEFORE},{VICTIM},{AFTER}"


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)
