"""Progress and time left, for runs that take minutes."""

import time
from typing import Any

import pytest

_SECONDS_BETWEEN_LINES = 10


class Progress:
    """Bands of sizes repeat for each API, so counting cases gives a fair estimate."""

    def __init__(self, config: pytest.Config) -> None:
        self._config = config
        self._weights: dict[str, int] = {}
        self._total = self._done = 0
        self._started = self._last_line = time.monotonic()

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        self.pytest_xdist_node_collection_finished([item.nodeid for item in session.items])

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_node_collection_finished(self, ids: list[str]) -> None:
        self._weights = {nodeid: _weight(nodeid) for nodeid in ids}
        self._total = sum(self._weights.values())

    @pytest.hookimpl(trylast=True)
    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.when != "teardown":
            return
        self._done += self._weights.get(report.nodeid, 0)
        now = time.monotonic()
        reporter: Any = self._config.pluginmanager.get_plugin("terminalreporter")
        if reporter and self._done and now - self._last_line >= _SECONDS_BETWEEN_LINES:
            self._last_line, share = now, self._done / self._total
            left = (now - self._started) * (1 - share) / share
            reporter.write(
                f"\n{share:.0%} of the work is done; about {left:.0f} s left\n", flush=True
            )


def _weight(nodeid: str) -> int:
    """Roughly the time, in ordinary cases. That of a grid goes with the area of its points."""
    band = nodeid.partition(".grid.")[2].partition("-")[0]
    if not band:
        return 1
    pixels = (min(int(band), 60) + 7) ** 2
    return 3 + pixels * (3 if ".smooth." in nodeid else 1) // (60 if int(band) < 64 else 100)
