"""One worker process: starting it, talking to it with a time limit, and ending it."""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from typing import Any

from glpoint.conformance.harness.worker import protocol
from glpoint.conformance.harness.worker.log import take_log
from glpoint.reference.enums import GL, Attrib, Primitive

_PIPE_SIZE = 1 << 20


class WorkerLost(Exception):
    """The worker crashed, hung or gave up. It has been ended."""

    def __init__(self, cause: str, log: str = "", timed_out: bool = False) -> None:
        super().__init__(cause)
        self.log, self.timed_out = log, timed_out


class Worker:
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
        assert self._process.stdin and self._process.stdout
        self._requests, self._replies = self._process.stdin, self._process.stdout
        if sys.platform == "linux":
            import fcntl

            with contextlib.suppress(OSError):
                fcntl.fcntl(self._replies, fcntl.F_SETPIPE_SZ, _PIPE_SIZE)
        self._greeted = self._timed_out = False
        self._deadline: float | None = None
        self._ended = threading.Event()
        threading.Thread(target=self._watch, daemon=True).start()
        self.send(opening, 60)

    def _watch(self) -> None:
        """Killing the worker is the one portable way to end a blocked read or write."""
        while not self._ended.wait(0.1):
            deadline = self._deadline
            if deadline is not None and time.monotonic() > deadline:
                self._timed_out = True
                self._kill()

    @contextlib.contextmanager
    def _limited(self, timeout: float) -> Iterator[None]:
        self._deadline = time.monotonic() + timeout
        try:
            yield
        except (OSError, EOFError, pickle.UnpicklingError):
            raise self._loss(timeout) from None
        finally:
            self._deadline = None

    def send(self, request: Any, timeout: float) -> None:
        """If the worker is gone, `receive` says so once it has had the replies that were made."""
        with self._limited(timeout), contextlib.suppress(OSError):
            protocol.send(self._requests, request, (GL, Primitive, Attrib))

    def receive(self, timeout: float) -> Any:
        with self._limited(timeout):
            while not self._greeted:
                if not (line := self._replies.readline()):
                    raise EOFError
                self._greeted = line.strip() == protocol.GREETING.strip()
            reply = pickle.load(self._replies)
        if isinstance(reply, protocol.Refusal):
            raise WorkerLost(str(reply), self.end())
        return reply

    def receive_into(self, room: memoryview, timeout: float) -> None:
        with self._limited(timeout):
            if self._replies.readinto(room) != len(room):  # type: ignore[attr-defined]
                raise EOFError

    def _loss(self, timeout: float) -> WorkerLost:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(2)
        log, status = self.end(), self._process.returncode
        if self._timed_out:
            return WorkerLost(f"the driver did not answer within {timeout:g} s", log, True)
        if -status in list(signal.Signals):
            return WorkerLost(f"the driver's process died of {signal.Signals(-status).name}", log)
        return WorkerLost(f"the driver's process exited with status {status}", log)

    def _kill(self) -> None:
        with contextlib.suppress(OSError):
            if sys.platform != "win32" and self._process.returncode is None:
                os.killpg(self._process.pid, signal.SIGKILL)  # and whatever the driver started
            self._process.kill()

    def end(self) -> str:
        """Returns the rest of the log."""
        if self._ended.is_set():
            return ""
        self._ended.set()
        self._kill()
        self._process.wait()
        log = take_log(self._log.fileno())
        for stream in (self._requests, self._replies, self._log):
            with contextlib.suppress(OSError):
                stream.close()
        return log
