"""Opens the driver in the background, while `glpoint run` is still importing pytest."""

import threading
from concurrent.futures import Future

from glpoint.conformance.harness.choice import open_driver
from glpoint.conformance.harness.probing import OpenDriver

HEAD_START = "glpoint-head-start"


class HeadStart:
    """It travels as a pytest plugin with no hooks. A worker that nobody takes ends with us."""

    def __init__(self, argument: str, timeout: float) -> None:
        self.__name__ = HEAD_START
        self._opened: Future[OpenDriver] = Future()
        threading.Thread(target=self._open, args=(argument, timeout), daemon=True).start()

    def _open(self, argument: str, timeout: float) -> None:
        try:
            self._opened.set_result(open_driver(argument, timeout))
        except Exception as error:
            self._opened.set_exception(error)

    def take(self) -> OpenDriver:
        """Raises whatever opening it raised."""
        return self._opened.result()
