"""What format the bound framebuffer has, and whether it keeps what is drawn in it."""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager

from glpoint.conformance.harness.worker.attributes import is_es
from glpoint.conformance.harness.worker.bindings import GL, Functions, constant
from glpoint.conformance.harness.worker.identity import Identity, integers
from glpoint.conformance.harness.worker.protocol import SMALL_SIDE
from glpoint.reference.formats import LEAST_DEPTH_BITS, LEAST_STENCIL_BITS, Format

_CHANNELS = ("RED", "GREEN", "BLUE", "ALPHA")
# One for each quarter. Only mid-tones show that a surface encodes them as sRGB.
_TONES = ((51, 102, 153, 204), (204, 51, 102, 153), (153, 204, 51, 102), (102, 153, 204, 51))
_PURE_TONES = ((255, 0, 255, 0), (0, 255, 0, 255), (255, 255, 0, 0), (0, 0, 255, 255))
_ROWS_AT_ONCE = 256
_MOST_ERROR_FLAGS = 8


def take_errors(gl: Functions) -> list[int]:
    """GL has fewer flags than this reads; a driver that never runs out must not hang us."""
    codes: list[int] = []
    while len(codes) < _MOST_ERROR_FLAGS and (code := gl["glGetError"]()):
        codes.append(code)
    return codes


def default_has_format(gl: Functions, identity: Identity, layout: Format) -> bool:
    *color, depth, stencil = _default_bits(gl, identity)
    return (
        tuple(color) == layout.bits
        and (depth >= LEAST_DEPTH_BITS if layout.has_depth else depth == 0)
        and (stencil >= LEAST_STENCIL_BITS if layout.has_stencil else stencil == 0)
    )


def _default_bits(gl: Functions, identity: Identity) -> list[int]:
    parts = (*_CHANNELS, "DEPTH", "STENCIL")
    if identity.api != "glcore":
        return [integers(gl, constant(f"GL_{part}_BITS"))[0] for part in parts]

    def ask(attachment: int, name: int) -> int:
        value = ctypes.c_int()
        query = gl["glGetFramebufferAttachmentParameteriv"]
        query(GL.FRAMEBUFFER, attachment, name, ctypes.byref(value))
        return value.value

    color = GL.BACK_LEFT if integers(gl, GL.DOUBLEBUFFER)[0] else GL.FRONT_LEFT
    attachments = (color, color, color, color, GL.DEPTH, GL.STENCIL)
    bits = [
        ask(attachment, constant(f"GL_FRAMEBUFFER_ATTACHMENT_{part}_SIZE"))
        for attachment, part in zip(attachments, parts, strict=True)
    ]
    take_errors(gl)  # to ask the size of a buffer that is not there is an error, and leaves 0
    return bits


def pattern_fault(gl: Functions, api: str, width: int, height: int, layout: Format) -> str:
    """How the bound framebuffer fails to keep a pattern that covers it; empty if it does keep it.

    A hidden window need not own its pixels (GL 2.1 4.1.1), and may encode them unasked.
    """
    xs, ys = (0, width // 2, width), (0, height // 2, height)
    quarters = [
        (xs[i], ys[j], xs[i + 1] - xs[i], ys[j + 1] - ys[j]) for j in (0, 1) for i in (0, 1)
    ]
    tones = _PURE_TONES if layout.is_srgb else _TONES
    gl["glDisable"](GL.DITHER)
    gl["glEnable"](GL.SCISSOR_TEST)
    for quarter, tone in zip(quarters, tones, strict=True):
        gl["glScissor"](*quarter)
        _clear(gl, api, tone)
    gl["glScissor"](0, 0, width, height)
    gl["glDisable"](GL.SCISSOR_TEST)
    gl["glEnable"](GL.DITHER)
    for (x, y, across, up), tone in zip(quarters, tones, strict=True):
        for row in range(0, up if across else 0, _ROWS_AT_ONCE):
            rows = min(_ROWS_AT_ONCE, up - row)
            if fault := _band_fault(gl, (x, y + row, across, rows), tone, layout):
                return fault
    return ""


def _clear(gl: Functions, api: str, tone: tuple[int, ...]) -> None:
    if api == "gles1":
        gl["glClearColorx"](*(round(part * 65536 / 255) for part in tone))
    else:
        gl["glClearColor"](*(part / 255 for part in tone))
    gl["glClear"](GL.COLOR_BUFFER_BIT)


def _band_fault(
    gl: Functions, box: tuple[int, int, int, int], tone: tuple[int, ...], layout: Format
) -> str:
    count = box[2] * box[3]
    room = ctypes.create_string_buffer(4 * count)
    gl["glReadPixels"](*box, GL.RGBA, GL.UNSIGNED_BYTE, room)
    if take_errors(gl):
        return "reading it back is an error"
    pixels = room.raw
    for seen, written, bits in zip(pixels, tone, layout.bits, strict=False):
        expected, step = (written, 255 / (2 ** min(bits, 8) - 1)) if bits else (255, 0)
        if abs(seen - expected) > step:  # either neighbour of a value may be stored
            return f"a clear to {tone} reads back {tuple(pixels[:4])}"
    if pixels != pixels[:4] * count:
        return f"a clear to {tone} reaches only some of its pixels"
    return ""


def has_objects(identity: Identity) -> bool:
    if is_es(identity.api):
        return identity.has((2, 0), "GL_OES_framebuffer_object")
    return identity.has((3, 0), "GL_ARB_framebuffer_object")


@contextmanager
def bound_object(gl: Functions, identity: Identity, layout: Format) -> Iterator[bool]:
    """A small framebuffer object; and whether the driver gave it, in just that format."""
    suffix = "OES" if identity.api == "gles1" else ""

    def call(function: str, *args: object) -> int:
        result: int = gl[function + suffix](*args)
        return result

    def color_bits() -> Iterator[int]:
        for channel in _CHANNELS:
            name, bits = constant(f"GL_RENDERBUFFER_{channel}_SIZE"), ctypes.c_int()
            call("glGetRenderbufferParameteriv", GL.RENDERBUFFER, name, ctypes.byref(bits))
            yield bits.value

    packed = not is_es(identity.api) or identity.has((3, 0), "GL_OES_packed_depth_stencil")
    buffers = layout.renderbuffers(packed)
    framebuffer, names = ctypes.c_uint(), (ctypes.c_uint * len(buffers))()
    call("glGenFramebuffers", 1, ctypes.byref(framebuffer))
    call("glBindFramebuffer", GL.FRAMEBUFFER, framebuffer)
    call("glGenRenderbuffers", len(names), names)
    for name, (storage, attachments) in zip(names, buffers.items(), strict=True):
        call("glBindRenderbuffer", GL.RENDERBUFFER, name)
        internal = constant(f"GL_{storage}")
        call("glRenderbufferStorage", GL.RENDERBUFFER, internal, SMALL_SIDE, SMALL_SIDE)
        for attachment in attachments:
            point = constant(f"GL_{attachment}")
            call("glFramebufferRenderbuffer", GL.FRAMEBUFFER, point, GL.RENDERBUFFER, name)
    call("glBindRenderbuffer", GL.RENDERBUFFER, names[0])
    # A driver may store more bits than were asked for. In RGB565 that would show.
    is_as_asked = layout.color_format != "rgb565" or tuple(color_bits()) == layout.bits
    is_complete = call("glCheckFramebufferStatus", GL.FRAMEBUFFER) == GL.FRAMEBUFFER_COMPLETE
    yield not take_errors(gl) and is_complete and is_as_asked
    call("glBindFramebuffer", GL.FRAMEBUFFER, 0)
    call("glDeleteFramebuffers", 1, ctypes.byref(framebuffer))
    call("glDeleteRenderbuffers", len(names), names)
