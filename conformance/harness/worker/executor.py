"""Makes the calls of a job, and collects the driver's errors, answers and pixels."""

import ctypes
import sys
from typing import Any, NamedTuple

from glpoint.conformance.harness.worker import protocol
from glpoint.conformance.harness.worker.context import Context, Platform
from glpoint.conformance.harness.worker.protocol import Call, Job, Name, Out, Refusal

_MOST_ERROR_FLAGS = 8  # GL has fewer; a driver that never says GL_NO_ERROR must not hang us
_CONTEXT_LOST, _VERSION = 0x0507, 0x1F02
_UNWRITTEN = 0x5A
_OUT_TYPES: dict[str, Any] = {
    "B": ctypes.c_ubyte,
    "i": ctypes.c_int,
    "I": ctypes.c_uint,
    "q": ctypes.c_int64,
    "f": ctypes.c_float,
    "d": ctypes.c_double,
    "P": ctypes.c_size_t,
    "s": ctypes.c_char,
}


def _address(data: bytes) -> int:
    return ctypes.cast(ctypes.c_char_p(data), ctypes.c_void_p).value or 0


class Outcome(NamedTuple):
    errors: dict[int, list[int]]
    values: dict[int | str, tuple[float, ...]]
    pixels: memoryview  # until the next job is run
    contexts: list[Context]


class Executor:
    def __init__(self, platform: Platform) -> None:
        self._platform = platform
        self._pixels = ctypes.create_string_buffer(1)

    def run(self, job: Job, inherited: Context | None = None) -> Outcome:
        self._job = job
        self._errors: dict[int, list[int]] = {}
        self._values: dict[int | str, tuple[float, ...]] = {}
        size = job.pixel_bytes
        if size > len(self._pixels):
            self._pixels = ctypes.create_string_buffer(size)
        # Pixels that the driver fails to write must not pass for an earlier picture.
        ctypes.memset(self._pixels, _UNWRITTEN, size)

        self._contexts = {0: inherited} if inherited else {}
        # The arrays of the job before stay until this one has switched them off.
        earlier_blocks = len(inherited.blocks) if inherited else 0
        self._switch(0)
        self._call_all(job.body)
        del self._contexts[0].blocks[:earlier_blocks]
        lost = any(_CONTEXT_LOST in codes for codes in self._errors.values())
        if lost or not self._context.gl["glGetString"](_VERSION):
            raise Refusal("the context was lost")
        pixels = memoryview(self._pixels)[:size]
        return Outcome(self._errors, self._values, pixels, list(self._contexts.values()))

    def _switch(self, number: int) -> None:
        if number in self._contexts:
            self._contexts[number].make_current()
        else:
            self._contexts[number] = self._platform.create(self._job.target)
        context = self._context = self._contexts[number]
        for slot, calls in self._job.setup.items():
            if slot not in context.made:
                context.made.add(slot)
                self._call_all(calls)

    def _call_all(self, calls: list[Call]) -> None:
        gl = self._context.gl
        for name, args, blame, result in calls:
            if result is None:
                gl[name](*args)
            elif name == protocol.SWITCH_CONTEXT:
                self._switch(*args)
                gl = self._context.gl
            else:
                self._call_with_pointers(name, args, result)
            if blame is not None and (code := gl["glGetError"]()):
                codes = self._errors.setdefault(blame, [])
                while code and len(codes) < _MOST_ERROR_FLAGS:
                    codes.append(code)
                    code = gl["glGetError"]()

    def _call_with_pointers(
        self, name: str, args: tuple[Any, ...], result: Name | Out | bool
    ) -> None:
        resolved = [self._resolve(arg) for arg in args]
        returned = self._context.gl[name](*resolved)
        if isinstance(result, Name):
            self._context.names[result.slot] = ctypes.c_int(returned)
        elif isinstance(result, Out):
            self._values[result.key] = (returned,)
        for arg, room in zip(args, resolved, strict=True):
            if isinstance(arg, Out) and arg.code == "s":
                print(room.value.decode(errors="replace"), end="", file=sys.stderr, flush=True)
            elif isinstance(arg, Out) and arg.code == "P":
                self._values[arg.key] = (self._offset_in_block(room[0]),)
            elif isinstance(arg, Out):
                self._values[arg.key] = tuple(room[: arg.length])

    def _resolve(self, arg: Any) -> Any:
        match arg:
            case protocol.Block():
                self._context.blocks.append(arg.data)
                return _address(arg.data) + arg.offset
            case protocol.Text():
                text = arg.text.encode()
                return (ctypes.c_char_p * 1)(text) if arg.indirect else text
            case Name():
                name = self._context.names.setdefault(arg.slot, ctypes.c_int())
                return ctypes.byref(name) if arg.address else name.value
            case Out():
                room = (_OUT_TYPES[arg.code] * (arg.length + 32))()
                ctypes.memset(room, _UNWRITTEN * (arg.code != "s"), ctypes.sizeof(room))
                return room
            case protocol.Frame():
                return ctypes.addressof(self._pixels) + arg.number * self._job.frame_bytes
        return arg

    def _offset_in_block(self, pointer: int) -> int:
        for block in self._context.blocks:
            if 0 <= pointer - _address(block) < len(block):
                return pointer - _address(block)
        return pointer
