"""The worker's main loop: open the driver, then answer requests until the harness goes away."""

import gc
import os
import pickle
import queue
import sys
import threading
from typing import IO, Any

from glpoint.conformance.harness.worker import protocol
from glpoint.conformance.harness.worker.context import Platform
from glpoint.conformance.harness.worker.context_cache import ContextCache
from glpoint.conformance.harness.worker.executor import Executor
from glpoint.conformance.harness.worker.log import take_log
from glpoint.conformance.harness.worker.probe import probe
from glpoint.conformance.harness.worker.protocol import Job, Refusal, Reply, Request, Started

_STDOUT, _STDERR = 1, 2


def main() -> None:
    gc.set_threshold(100_000)  # jobs are very many small objects, and hold no cycles
    # Whatever the driver prints goes to the log, and not into the replies.
    replies = os.fdopen(os.dup(_STDOUT), "wb")
    os.dup2(_STDERR, _STDOUT)
    replies.write(protocol.GREETING)
    replies.flush()
    requests: queue.PriorityQueue[Request] = queue.PriorityQueue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    try:
        _serve(requests, replies)
    except Refusal as refusal:
        _send(replies, refusal)
    os._exit(0)


def _send(replies: IO[bytes], message: Any, pixels: bytes | memoryview = b"") -> None:
    replies.write(pickle.dumps(message))
    replies.write(pixels)
    replies.flush()


def _listen(requests: queue.PriorityQueue[Request]) -> None:
    """Ends the process when the harness dies, even while the driver hangs."""
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _serve(requests: queue.PriorityQueue[Request], replies: IO[bytes]) -> None:
    platform = _open(**requests.get().content)
    executor = Executor(platform)
    contexts = ContextCache(executor)
    _send(replies, platform.opened)
    while True:
        turn, request = requests.get()
        if isinstance(request, Job):
            inherited = contexts.take(request)
            _send(replies, Started(turn))
            outcome = executor.run(request, inherited)
            contexts.put_away(request, outcome)
            reply = Reply(outcome.errors, outcome.values, take_log(_STDERR), request.pixel_bytes)
            _send(replies, reply, outcome.pixels)
        elif request == "devices":
            _send(replies, platform.devices())
        else:
            try:
                _send(replies, probe(platform, request))
            except Refusal as refusal:
                _send(replies, str(refusal))


def _open(platform: str, library: str, display: str, device: int) -> Platform:
    if platform == "glfw":
        from glpoint.conformance.harness.worker.window import Glfw

        return Glfw()
    if platform == "osmesa":
        from glpoint.conformance.harness.worker.osmesa import OSMesa

        return OSMesa()
    from glpoint.conformance.harness.worker.egl import Egl

    return Egl(library, display, device)


if __name__ == "__main__":
    main()
