"""What passes between the harness and its worker: plain GL calls out, raw results back."""

from typing import Any, NamedTuple

# Libraries may print before the worker can take its standard output away from them.
GREETING = b"\nglpoint worker ready\n"
SWITCH_CONTEXT = "switch context"
# Newest first, for drivers that give exactly the version that is asked for.
VERSIONS = {
    "gl": [(1, 0)],
    "glcore": [(4, 6), (4, 5), (4, 4), (4, 3), (4, 2), (4, 1), (4, 0), (3, 3), (3, 2)],
    "gles1": [(1, 1), (1, 0)],
    "gles2": [(3, 2), (3, 1), (3, 0), (2, 0)],
}
EGL_RENDERABLE_BITS = {"gl": 8, "glcore": 8, "gles1": 1, "gles2": 4}


class Block(NamedTuple):
    """A pointer into constant data. `code` is the struct module's letter for its items."""

    data: bytes
    code: str
    offset: int = 0


class Text(NamedTuple):
    """A pointer to one string, or with `indirect` to a list of one."""

    text: str
    indirect: bool = False


class Name(NamedTuple):
    """The name of a GL object, or with `address` a pointer to it."""

    slot: str
    address: bool = False


class Out(NamedTuple):
    """Room for an answer, which is returned under `key`. Code P is a pointer, and s a log."""

    key: int | str
    code: str
    length: int = 1


class Frame(NamedTuple):
    """Room for the pixels of one picture."""

    number: int


# The function; its arguments; the command to blame for errors that are pending after it, or
# None to leave them; and where the result goes. That last is None if all the arguments are
# plain numbers, and True if there is merely no result.
Call = tuple[str, tuple[Any, ...], int | None, Name | Out | bool | None]


class Target(NamedTuple):
    api: str
    width: int
    height: int
    samples: int


class Job(NamedTuple):
    target: Target
    setup: dict[str, list[Call]]  # for each object that it needs, and the context may lack
    body: list[Call]
    frames: int
    frame_bytes: int
    handover: "Handover | None" = None  # None: it needs a new context, and leaves it to no other

    @property
    def pixel_bytes(self) -> int:
        return self.frames * self.frame_bytes


class Handover(NamedTuple):
    """A later job with the same key may have the context, after `undo`, if it passes `trial`."""

    trial: bytes  # a pickled Job, which is the same for framebuffers that are alike
    state: str
    undo: list[Call]

    @property
    def key(self) -> tuple[bytes, str]:
        return self.trial, self.state


class Request(NamedTuple):
    """Of those that wait, the worker takes the lowest turn first."""

    turn: int
    content: Any


class Started(NamedTuple):
    """From here on, a crash is the job's own and not that of a handover."""

    turn: int


class Reply(NamedTuple):
    """It comes after Started, and the pixels of all the frames come after it."""

    errors: dict[int, list[int]]
    values: dict[int | str, tuple[float, ...]]
    log: str
    pixel_bytes: int


class Refusal(Exception):
    """The driver cannot do what was asked, or has stopped working."""
