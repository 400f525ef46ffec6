"""The worker's main loop: open the driver, then answer requests until the harness goes away.

Its arguments are the descriptors, or on Windows the handles, of its requests, replies and status.
"""

import gc
import mmap
import os
import pickle
import queue
import sys
import threading
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

from glpoint.conformance.harness.worker import libraries, protocol
from glpoint.conformance.harness.worker.context import Platform
from glpoint.conformance.harness.worker.context_cache import ContextCache
from glpoint.conformance.harness.worker.executor import Executor
from glpoint.conformance.harness.worker.log import take_log
from glpoint.conformance.harness.worker.memory import megabytes_held
from glpoint.conformance.harness.worker.probe import probe
from glpoint.conformance.harness.worker.protocol import (
    Ending,
    Job,
    Opening,
    Refusal,
    Reply,
    Request,
    Slot,
    Started,
    Unavailable,
)

_STDERR = 2
_WATCH_INTERVAL = 0.1
_MOST_BYTES_A_SAMPLE = 48  # the widest colour, depth and stencil, and a second copy of each


class Worker:
    def __init__(self, arguments: list[str]) -> None:
        numbers = list(map(int, arguments))
        if sys.platform == "win32":
            import msvcrt

            numbers = [msvcrt.open_osfhandle(handle, os.O_BINARY) for handle in numbers]
        requests, replies, shared = numbers
        status = mmap.mmap(shared, protocol.STATUS_BYTES)
        self._incoming, self._replies = os.fdopen(requests, "rb"), os.fdopen(replies, "wb")
        self._status = memoryview(status).cast("i")
        self._requests: queue.PriorityQueue[Request] = queue.PriorityQueue()
        self._allowance = 0.0  # megabytes that the largest job so far may need

    def run(self) -> None:
        self._replies.write(protocol.GREETING)
        self._replies.flush()
        self._in_background(self._listen)
        self._to_the_end(self._serve)

    def _in_background(self, work: Callable[[], None]) -> None:
        threading.Thread(target=self._to_the_end, args=(work,), daemon=True).start()

    def _to_the_end(self, work: Callable[[], None]) -> NoReturn:
        """Python's own way out would run the driver's destructors, which may abort."""
        try:
            try:
                work()
            except Refusal as refusal:
                self._send(refusal)
            except OSError as error:
                if not _is_caught_crash(error):
                    raise
                self._send(Refusal(f"the driver crashed: {str(error).removeprefix('exception: ')}"))
        except BaseException as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            what = " ".join(f"{type(error).__name__}: {error}".split())
            self._end(Ending.OWN_FAULT, f"{what} ({Path(place.filename).name}:{place.lineno})")
        os._exit(0)

    def _end(self, ending: Ending, words: str) -> NoReturn:
        self._status[Slot.ENDING] = ending
        os.write(_STDERR, f"\n{words}\n".encode(errors="replace"))
        os._exit(1)

    def _send(self, message: Any, pixels: bytes | memoryview = b"") -> None:
        self._replies.write(pickle.dumps(message))
        self._replies.write(pixels)
        self._replies.flush()

    def _listen(self) -> None:
        """Returns, and so ends the process, when the harness dies; even while the driver hangs."""
        while self._incoming.peek(1):
            self._requests.put(pickle.load(self._incoming))

    def _watch_memory(self, limit: int) -> None:
        while megabytes_held() <= limit + self._allowance:
            time.sleep(_WATCH_INTERVAL)
        words = f"the driver was stopped for taking more than {limit} MB of memory"
        self._end(Ending.TOO_MUCH_MEMORY, words)

    def _serve(self) -> None:
        opening: Opening = self._requests.get().content
        self._in_background(lambda: self._watch_memory(opening.memory_limit))
        before = libraries.loaded_files()

        def files() -> list[str]:
            return libraries.driver_files(before, opening.library, opening.folders)

        platform = _open(opening)
        executor = Executor(platform, self._status)
        contexts = ContextCache(executor)
        self._send(platform.opened)
        while True:
            turn, request = self._requests.get()
            platform.poll()
            if isinstance(request, Job):
                self._run(turn, request, executor, contexts)
            elif request == "devices":
                self._send(platform.devices())
            else:
                try:
                    self._send(probe(platform, request, files))
                except Refusal as refusal:
                    self._send(str(refusal))

    def _run(self, turn: int, job: Job, executor: Executor, contexts: ContextCache) -> None:
        needed = job.area * max(job.samples, 1) * _MOST_BYTES_A_SAMPLE + job.pixel_bytes
        self._allowance = max(self._allowance, needed / 2**20)
        try:
            inherited = contexts.take(job)
        except Unavailable:
            inherited = None
        self._send(Started(turn))
        self._status[Slot.TURN] = turn
        try:
            outcome = executor.run(job, inherited)
        except Unavailable as reason:
            self._status[Slot.TURN] = 0
            self._send(Reply({}, {}, take_log(_STDERR), 0, unavailable=str(reason)))
            return
        self._status[Slot.TURN] = 0
        contexts.put_away(job, outcome)
        log = take_log(_STDERR)
        reply = Reply(outcome.errors, outcome.values, log, job.pixel_bytes, job.floats)
        self._send(reply._replace(megabytes=megabytes_held()), outcome.pixels)


def _is_caught_crash(error: OSError) -> bool:
    """On Windows, ctypes catches an access violation and the like, and raises this."""
    return sys.platform == "win32" and (
        str(error).startswith("exception: ") or (error.winerror or 0) & 0x80000000 != 0
    )


def _open(opening: Opening) -> Platform:
    libraries.prefer_folders(opening.folders)
    if opening.platform == "glfw":
        from glpoint.conformance.harness.worker.window import Glfw

        return Glfw()
    if opening.platform == "osmesa":
        from glpoint.conformance.harness.worker.osmesa import OSMesa

        return OSMesa(opening)
    from glpoint.conformance.harness.worker.egl import Egl

    return Egl(opening)


if __name__ == "__main__":
    gc.set_threshold(100_000)  # jobs are very many small objects, and hold no cycles
    Worker(sys.argv[1:]).run()
