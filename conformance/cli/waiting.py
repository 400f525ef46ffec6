"""Signs of life during work that may take long and cannot report on itself."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from glpoint.reports.text import one_line

SECONDS_BETWEEN_LINES = 5.0


@contextmanager
def still(doing: str) -> Iterator[None]:
    """Says nothing if the work is soon done."""
    done, started = threading.Event(), time.monotonic()

    def report() -> None:
        while not done.wait(SECONDS_BETWEEN_LINES):
            line = one_line(f"still {doing} ({time.monotonic() - started:.0f} s)")
            print(line, file=sys.stderr, flush=True)

    thread = threading.Thread(target=report, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
