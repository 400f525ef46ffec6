"""One worker process: starting it, talking to it with a time limit, and ending it."""

import contextlib
import io
import mmap
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from typing import IO, Any, NamedTuple

import numpy as np

from glpoint.conformance.harness.drivers import Driver, DriverError
from glpoint.conformance.harness.worker import protocol
from glpoint.conformance.harness.worker.log import take_log
from glpoint.conformance.harness.worker.protocol import Ending, Job, Slot
from glpoint.reference.enums import Constant

_PIPE_SIZE = 1 << 20
_LONGEST_WAIT = 0.2  # on Windows, Ctrl-C is seen only between waits
_GONE = object()
_WINDOWS_CRASHES = {
    0xC0000005: "an access violation",
    0xC00000FD: "a stack overflow",
    0xC0000374: "a corrupt heap",
    0xC0000409: "a failed check",
}


class LastCall(NamedTuple):
    """The GL call that had been begun. A driver that defers its work dies in a later one."""

    text: str  # as in C, with "..." for each pointer and name
    # Its place in the scene; between glBegin and glEnd, that of glEnd. None in the harness's setup.
    command: int | None


class WorkerLost(Exception):
    """The driver crashed, hung, ran away with memory or gave up. The worker has been ended."""

    def __init__(
        self, cause: str, log: str = "", timed_out: bool = False, last_call: LastCall | None = None
    ) -> None:
        super().__init__(cause)
        self.log, self.timed_out, self.last_call = log, timed_out, last_call


class WorkerFault(DriverError):
    """A fault of glpoint's own. It ends the run, so that no case lays it at the driver."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"glpoint's worker failed, which is no fault of the driver: {cause}")


def encode(request: Any) -> bytes:
    """Constants travel as plain integers, so that the worker need not import the model."""
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream, pickle.HIGHEST_PROTOCOL)
    as_integers: Any = dict.fromkeys(Constant.__subclasses__(), lambda value: (int, (int(value),)))
    pickler.dispatch_table = as_integers
    pickler.dump(request)
    return stream.getvalue()


def _widen(pipe: IO[bytes]) -> None:
    if sys.platform == "linux":
        import fcntl

        with contextlib.suppress(OSError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_SIZE)


def _handing_over(descriptors: list[int]) -> tuple[list[int], dict[str, Any]]:
    """The numbers by which a child will know them, and the options that start it with them.

    It is also put out of the terminal's reach, so that Ctrl-C is not mistaken for a crash.
    """
    if sys.platform == "win32":
        import msvcrt

        handles = list(map(msvcrt.get_osfhandle, descriptors))
        for handle in handles:
            os.set_handle_inheritable(handle, True)
        return handles, {
            "startupinfo": subprocess.STARTUPINFO(lpAttributeList={"handle_list": list(handles)}),
            "creationflags": subprocess.CREATE_NEW_PROCESS_GROUP,
        }
    return descriptors, {"pass_fds": descriptors, "start_new_session": True}


def _as_bytes(floats: np.ndarray) -> np.ndarray:
    """As glReadPixels converts them (GL 4.6 18.2.9). ES reads float buffers only as floats."""
    with np.errstate(invalid="ignore"):
        return np.asarray(np.rint(np.clip(np.nan_to_num(floats), 0, 1) * 255), np.uint8)


def _describe_call(calls: list[protocol.Call], position: int) -> LastCall:
    function, args, _, _ = calls[position]
    words = [
        "..." if isinstance(arg, tuple) else "NULL" if arg is None else str(arg) for arg in args
    ]
    command = next((blame for _, _, blame, _ in calls[position:] if blame is not None), -1)
    return LastCall(f"{function}({', '.join(words)})", command if command >= 0 else None)


class WorkerProcess:
    """A thread tends each pipe, so that neither process ever waits for the other to read."""

    def __init__(self, driver: Driver) -> None:
        """Returns at once. The first reply says how the driver was opened."""
        opening, environment = driver.opening(), driver.worker_environment()
        self._is_launched = bool(driver.launcher)
        self._log = tempfile.TemporaryFile()  # noqa: SIM115  (lives as long as the process)
        command = [*driver.launcher, sys.executable, "-P", "-m", protocol.__package__ or ""]
        try:
            pipes = self._spawn(command, environment)
        except OSError as error:
            self._log.close()
            raise driver.error(f"{command[0]} cannot be started: {error.strerror}") from None
        self._has_started = False
        self._fault: WorkerFault | None = None
        self._unanswered: dict[int, Job] = {}  # by turn
        self._turn = 0
        self._requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._replies: queue.SimpleQueue[Any] = queue.SimpleQueue()
        for tend, pipe in zip((self._write, self._read), pipes, strict=True):
            _widen(pipe)
            threading.Thread(target=tend, args=(pipe,), daemon=True).start()
        self.send(opening)

    def _spawn(self, command: list[str], environment: dict[str, str]) -> tuple[Any, Any]:
        """The pipes to and from it. They are not its standard streams: drivers and launchers print
        there, and on Windows a DLL cannot load while a thread is reading standard input."""
        (its_input, requests), (replies, its_output) = os.pipe(), os.pipe()
        pipes = os.fdopen(requests, "wb"), os.fdopen(replies, "rb")
        try:
            with tempfile.TemporaryFile() as status:
                status.truncate(protocol.STATUS_BYTES)
                self._status = mmap.mmap(status.fileno(), protocol.STATUS_BYTES)
                numbers, options = _handing_over([its_input, its_output, status.fileno()])
                self._process = subprocess.Popen(
                    [*command, *map(str, numbers)],
                    stdin=subprocess.DEVNULL,
                    stdout=self._log,
                    stderr=self._log,
                    env=environment,
                    **options,
                )
        finally:
            os.close(its_input)
            os.close(its_output)
        return pipes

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
                self._has_started = True
                while True:
                    reply = pickle.load(pipe)
                    if isinstance(reply, protocol.Reply):
                        pixels = np.empty(reply.pixel_bytes, np.uint8)
                        if pipe.readinto(pixels.data) != len(pixels):
                            return
                        reply = reply, _as_bytes(pixels.view("f")) if reply.floats else pixels
                    self._replies.put(reply)
        finally:
            self._replies.put(_GONE)

    def send(self, content: Any, turn: int = 0) -> None:
        """If the worker is gone, `receive` says so once it has had the replies that were made."""
        if isinstance(content, Job):
            self._unanswered[turn] = content
        self._requests.put(encode(protocol.Request(turn, content)))

    def receive(self, timeout: float) -> Any:
        """A Reply comes paired with its pixels."""
        if self._fault:
            raise self._fault
        deadline = time.monotonic() + timeout
        while True:
            try:
                reply = self._replies.get(timeout=_LONGEST_WAIT)
                break
            except queue.Empty:
                if time.monotonic() > deadline:
                    cause = f"the driver did not answer within {timeout:g} s"
                    raise self._lost(cause, self.end(), timed_out=True) from None
        if reply is _GONE:
            raise self._death()
        if isinstance(reply, protocol.Refusal):
            raise self._lost(str(reply), self.end())
        if isinstance(reply, protocol.Started):
            self._unanswered.pop(self._turn, None)
            self._turn = reply.turn
        return reply

    def _read_status(self) -> list[int]:
        return memoryview(self._status[:]).cast("i").tolist()

    def _lost(self, cause: str, log: str, timed_out: bool = False) -> WorkerLost:
        status, last_call = self._read_status(), None
        job, part = self._unanswered.get(status[Slot.TURN]), status[Slot.PART]
        if job and part != protocol.NO_PART:
            calls = job.body if part == protocol.BODY else list(job.setup.values())[part]
            if status[Slot.POSITION] < len(calls):
                last_call = _describe_call(calls, status[Slot.POSITION])
        return WorkerLost(cause, log, timed_out, last_call)

    def _death(self) -> WorkerLost | WorkerFault:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(2)
        log, status = self.end(), self._process.returncode
        ending = self._read_status()[Slot.ENDING]
        earlier, _, last_words = log.rpartition("\n")
        if ending == Ending.TOO_MUCH_MEMORY:
            # Left alone it would have timed out, and which comes first depends on the machine.
            return self._lost(last_words, earlier.strip(), timed_out=True)
        if ending == Ending.OWN_FAULT:
            self._fault = WorkerFault(last_words)
        elif not self._has_started and status >= 0:
            under = " under its launcher" if self._is_launched else ""
            self._fault = WorkerFault(
                f"it did not start{under}: {last_words or f'status {status}'}"
            )
        if self._fault:
            return self._fault
        if -status in list(signal.Signals):
            return self._lost(f"the driver's process died of {signal.Signals(-status).name}", log)
        if status in _WINDOWS_CRASHES:
            return self._lost(f"the driver's process died of {_WINDOWS_CRASHES[status]}", log)
        return self._lost(f"the driver's process exited with status {status}", log)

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
