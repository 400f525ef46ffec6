"""Makes the calls of a job, and collects the driver's errors, answers and pixels."""

import ctypes
import sys
from operator import itemgetter
from typing import Any, NamedTuple

from glpoint.conformance.harness.worker import protocol
from glpoint.conformance.harness.worker.bindings import GL
from glpoint.conformance.harness.worker.context import Context, Platform
from glpoint.conformance.harness.worker.protocol import Call, Job, Name, Out, Refusal, Slot
from glpoint.conformance.harness.worker.surfaces import take_errors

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
    def __init__(self, platform: Platform, status: memoryview) -> None:
        self._platform, self._status = platform, status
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
        try:
            self._switch(0)
            self._call_all(protocol.BODY, job.body)
        except protocol.Unavailable:
            for context in self._contexts.values():
                context.destroy()
            raise
        del self._contexts[0].blocks[:earlier_blocks]
        if self._is_lost():
            raise Refusal("the context was lost")
        pixels = memoryview(self._pixels)[:size]
        return Outcome(self._errors, self._values, pixels, list(self._contexts.values()))

    def _is_lost(self) -> bool:
        gl, reset_query = self._context.gl, self._context.identity.reset_query
        if any(GL.CONTEXT_LOST in codes for codes in self._errors.values()):
            return True
        return bool(reset_query and gl[reset_query]()) or not gl["glGetString"](GL.VERSION)

    def _switch(self, number: int) -> None:
        self._status[Slot.PART] = protocol.NO_PART
        if number in self._contexts:
            self._contexts[number].make_current()
        else:
            self._contexts[number] = self._platform.create(self._job.target)
        context = self._context = self._contexts[number]
        for part, (slot, calls) in enumerate(self._job.setup.items()):
            if slot not in context.made:
                context.made.add(slot)
                self._call_all(part, calls)

    def _prepare(self, part: int, calls: list[Call]) -> None:
        """Looks the functions up first: on Windows, doing so after glBegin raises a GL error."""
        for name in {"glGetError", *map(itemgetter(0), calls)} - {protocol.SWITCH_CONTEXT}:
            self._context.gl[name]
        self._status[Slot.PART] = part

    def _call_all(self, part: int, calls: list[Call]) -> None:
        self._prepare(part, calls)
        gl, status, slot = self._context.gl, self._status, int(Slot.POSITION)
        for position, (name, args, blame, result) in enumerate(calls):
            status[slot] = position
            if result is None:
                gl[name](*args)
            elif name == protocol.SWITCH_CONTEXT:
                self._switch(*args)
                self._prepare(part, calls)
                gl = self._context.gl
            else:
                self._call_with_pointers(name, args, result)
            if blame is not None and (code := gl["glGetError"]()):
                self._errors.setdefault(blame, []).extend([code, *take_errors(gl)])

    def _call_with_pointers(
        self, name: str, args: tuple[Any, ...], result: Name | Out | bool
    ) -> None:
        resolved = [self._resolve(arg) for arg in args]
        returned = self._context.gl[name](*resolved)
        if isinstance(result, Name):
            self._context.names[result.slot] = ctypes.c_int(returned)
        elif isinstance(result, Out) and result.mapped:
            items = _OUT_TYPES[result.code] * result.length
            self._values[result.key] = tuple(items.from_address(returned)) if returned else ()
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
            case protocol.Pointers():
                return (ctypes.c_void_p * len(arg.items))(*map(self._pointer, arg.items))
            case Name():
                name = self._context.names.setdefault(arg.slot, ctypes.c_int())
                return ctypes.byref(name) if arg.address else name.value
            case Out():
                room = (_OUT_TYPES[arg.code] * (arg.length + 32))()
                if arg.code != "s":
                    ctypes.memset(room, _UNWRITTEN, ctypes.sizeof(room))
                return room
            case protocol.Frame():
                return ctypes.addressof(self._pixels) + arg.number * self._job.frame_bytes
        return arg

    def _pointer(self, item: protocol.Block | protocol.Text | int) -> Any:
        if isinstance(item, protocol.Text):
            item = protocol.Block(item.text.encode(), "B")  # bytes objects end in a zero
        return self._resolve(item)

    def _offset_in_block(self, pointer: int) -> int:
        for block in self._context.blocks:
            if 0 <= pointer - _address(block) < len(block):
                return pointer - _address(block)
        return pointer
