"""One worker process: starting it, talking to it with a time limit, and ending it."""

import contextlib
import io
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from typing import IO, Any, cast

import numpy as np

from glpoint.conformance.harness.worker import protocol
from glpoint.conformance.harness.worker.log import take_log
from glpoint.reference.enums import GL, Attrib, Primitive

_PIPE_SIZE = 1 << 20
_LONGEST_WAIT = 0.2  # on Windows, Ctrl-C is seen only between waits
_GONE = object()


class WorkerLost(Exception):
    """The worker crashed, hung or gave up. It has been ended."""

    def __init__(self, cause: str, log: str = "", timed_out: bool = False) -> None:
        super().__init__(cause)
        self.log, self.timed_out = log, timed_out


def encode(request: Any) -> bytes:
    """Constants travel as plain integers, so that the worker need not import the model."""
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream, pickle.HIGHEST_PROTOCOL)
    as_integers: Any = dict.fromkeys((GL, Primitive, Attrib), lambda value: (int, (int(value),)))
    pickler.dispatch_table = as_integers
    pickler.dump(request)
    return stream.getvalue()


def _widen(pipe: IO[bytes]) -> None:
    if sys.platform == "linux":
        import fcntl

        with contextlib.suppress(OSError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_SIZE)


class WorkerProcess:
    """A thread tends each pipe, so that neither process ever waits for the other to read."""

    def __init__(self, environment: dict[str, str], opening: dict[str, Any]) -> None:
        """Returns at once. The first reply says how the driver was opened."""
        self._log = tempfile.TemporaryFile()  # noqa: SIM115  (lives as long as the process)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "glpoint.conformance.harness.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=environment,
            # Out of the terminal's reach, so that Ctrl-C is not mistaken for a crash.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._replies: queue.SimpleQueue[Any] = queue.SimpleQueue()
        for tend, pipe in ((self._write, self._process.stdin), (self._read, self._process.stdout)):
            _widen(cast(IO[bytes], pipe))
            threading.Thread(target=tend, args=(pipe,), daemon=True).start()
        self.send(opening)

    def _write(self, pipe: IO[bytes]) -> None:
        with contextlib.suppress(OSError), pipe:
            while request := self._requests.get():
                pipe.write(request)
                pipe.flush()

    def _read(self, pipe: io.BufferedReader) -> None:
        try:
            with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError), pipe:
                if protocol.GREETING.strip() not in (line.strip() for line in pipe):
                    return
                while True:
                    reply = pickle.load(pipe)
                    if isinstance(reply, protocol.Reply):
                        pixels = np.empty(reply.pixel_bytes, np.uint8)
                        if pipe.readinto(pixels.data) != len(pixels):
                            return
                        reply = reply, pixels
                    self._replies.put(reply)
        finally:
            self._replies.put(_GONE)

    def send(self, content: Any, turn: int = 0) -> None:
        """If the worker is gone, `receive` says so once it has had the replies that were made."""
        self._requests.put(encode(protocol.Request(turn, content)))

    def receive(self, timeout: float) -> Any:
        """A Reply comes paired with its pixels."""
        deadline = time.monotonic() + timeout
        while True:
            try:
                reply = self._replies.get(timeout=_LONGEST_WAIT)
                break
            except queue.Empty:
                if time.monotonic() > deadline:
                    cause = f"the driver did not answer within {timeout:g} s"
                    raise WorkerLost(cause, self.end(), timed_out=True) from None
        if reply is _GONE:
            raise self._death()
        if isinstance(reply, protocol.Refusal):
            raise WorkerLost(str(reply), self.end())
        return reply

    def _death(self) -> WorkerLost:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(2)
        log, status = self.end(), self._process.returncode
        if -status in list(signal.Signals):
            return WorkerLost(f"the driver's process died of {signal.Signals(-status).name}", log)
        return WorkerLost(f"the driver's process exited with status {status}", log)

    def end(self) -> str:
        """Returns the rest of the log."""
        if self._log.closed:
            return ""
        with contextlib.suppress(OSError):
            if sys.platform != "win32" and self._process.returncode is None:
                os.killpg(self._process.pid, signal.SIGKILL)  # and whatever the driver started
            self._process.kill()
        self._process.wait()
        self._requests.put(b"")
        with self._log:
            return take_log(self._log.fileno())
