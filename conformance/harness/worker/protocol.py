"""What passes between the harness and its worker: plain GL calls out, raw results back."""

from enum import IntEnum
from typing import Any, Literal, NamedTuple

from glpoint.reference.formats import Format

# The worker's first words. If it dies before them, no driver was involved.
GREETING = b"\nglpoint worker ready\n"
SWITCH_CONTEXT = "switch context"
# Newest first, for drivers that give exactly the version that is asked for.
VERSIONS = {
    "gl": [(1, 0)],
    "glcore": [(4, 6), (4, 5), (4, 4), (4, 3), (4, 2), (4, 1), (4, 0), (3, 3), (3, 2)],
    "gles1": [(1, 1), (1, 0)],
    "gles2": [(3, 2), (3, 1), (3, 0), (2, 0)],
}
SMALL_SIDE = 64  # of a surface that is there only to carry a context

PlatformName = Literal["egl", "glfw", "osmesa"]
DisplayName = Literal["surfaceless", "device", "default", "angle", "angle-vulkan"]


class Opening(NamedTuple):
    """The first request: how to reach the driver."""

    platform: PlatformName
    library: str
    folders: list[str]  # where libraries are looked for first
    display: DisplayName
    device: int
    memory_limit: int  # in megabytes


class Block(NamedTuple):
    """A pointer into constant data. `code` is the struct module's letter for its items."""

    data: bytes
    code: str
    offset: int = 0


class Text(NamedTuple):
    """A pointer to one string, or with `indirect` to a list of one."""

    text: str
    indirect: bool = False


class Pointers(NamedTuple):
    """A pointer to an array of pointers: into blocks, to strings, or offsets in a buffer."""

    items: tuple[Block | Text | int, ...]


class Name(NamedTuple):
    """The name of a GL object, or with `address` a pointer to it."""

    slot: str
    address: bool = False


class Out(NamedTuple):
    """Room for an answer, which is returned under `key`. Code P is a pointer, and s a log.

    As a call's result, with `mapped`, it is what the returned pointer points at: nothing if NULL.
    """

    key: int | str
    code: str
    length: int = 1
    mapped: bool = False


class Frame(NamedTuple):
    """Room for the pixels of one picture."""

    number: int


# The function; its arguments; the command to blame for errors that are pending after it, or
# None to leave them; and where the result goes. That last is None if all the arguments are
# plain numbers, and True if there is merely no result.
Call = tuple[str, tuple[Any, ...], int | None, Name | Out | bool | None]


class Target(NamedTuple):
    """A context and its default framebuffer, which needs no format if nothing is drawn in it."""

    api: str
    width: int = SMALL_SIDE
    height: int = SMALL_SIDE
    samples: int = 0
    format: Format | None = None


class Job(NamedTuple):
    target: Target
    setup: dict[str, list[Call]]  # for each object that it needs, and the context may lack
    body: list[Call]
    frames: int
    frame_bytes: int
    handover: "Handover | None" = None  # None: it needs a new context, and leaves it to no other
    floats: bool = False  # pixels are read as floats, and not as bytes
    samples: int = 0  # of the framebuffer that it draws in, which may be an object

    @property
    def pixel_bytes(self) -> int:
        return self.frames * self.frame_bytes

    @property
    def area(self) -> int:
        """Of one picture, in pixels."""
        return self.frame_bytes // (16 if self.floats else 4)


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
    floats: bool = False
    unavailable: str = ""  # why there was no surface for it, so that nothing ran
    megabytes: float = 0  # that the worker holds afterwards


class Refusal(Exception):
    """The driver cannot do what was asked, or has stopped working."""


class Unavailable(Refusal):
    """The driver works, but there is no surface of this kind to be had."""


class Slot(IntEnum):
    """The integers in the memory that the harness can still read when the worker is gone."""

    TURN = 0  # of the job whose calls are being made
    PART = 1  # BODY, or the place of a part in the job's setup; NO_PART between calls of a job
    POSITION = 2  # of the call in that part
    ENDING = 3


BODY, NO_PART = -1, -2
STATUS_BYTES = 4 * len(Slot)


class Ending(IntEnum):
    """Why the worker ended itself. The last line of its log says more."""

    NONE = 0
    OWN_FAULT = 1
    TOO_MUCH_MEMORY = 2
