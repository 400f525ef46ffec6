"""The calls that make a scene's framebuffer, clear it and read it."""

from glpoint.conformance.harness.calls import Calls
from glpoint.conformance.harness.worker.protocol import Frame, Name, Out, Reply
from glpoint.reference.commands import BACKGROUND, Scene, ever_enabled
from glpoint.reference.enums import GL
from glpoint.reference.limits import Limits, Unsupported
from glpoint.reference.shapes import Surface

_COLOR, _DEPTH, _STENCIL = 0x4000, 0x0100, 0x0400
_STATUS, _SAMPLES, _POSITION, _READABLE = "status", "samples", "position", "readable"


class Framebuffer:
    def __init__(self, scene: Scene, limits: Limits) -> None:
        self._scene, self._limits = scene, limits
        self._size = scene.width, scene.height
        self._suffix = "OES" if scene.api == "gles1" else ""
        self._is_object = scene.framebuffer == "object"
        self._drawn = Name("drawn") if self._is_object else 0
        # ES may refuse a blit from the default framebuffer, whose format cannot be known.
        can_blit = limits.has("desktop") and limits.has("multisample_framebuffers")
        self._resolves = scene.samples > 0 and (self._is_object or can_blit)
        self._needs_depth = bool(ever_enabled(scene.commands) & {GL.DEPTH_TEST, GL.STENCIL_TEST})

    def create(self, calls: Calls) -> None:
        if self._resolves:
            self._create_object(calls, "resolved", 0, depth=False)
            calls.add("glBindFramebuffer", GL.FRAMEBUFFER, 0)
        if self._is_object:
            self._create_object(calls, "drawn", self._scene.samples, depth=True)
        calls.add("glDisable", GL.DITHER)
        calls.add_numbers("glClearColor", (), [channel / 255 for channel in BACKGROUND])
        calls.add("glClear", _COLOR)

    def prepare(self, calls: Calls) -> None:
        """The scene that made the framebuffer may have had no use for depth and stencil."""
        if self._needs_depth:
            calls.add("glClear", _DEPTH | _STENCIL)

    def _create_object(self, calls: Calls, slot: str, samples: int, depth: bool) -> None:
        oes = self._suffix
        calls.add(
            f"glBindFramebuffer{oes}",
            GL.FRAMEBUFFER,
            calls.generate(f"glGenFramebuffers{oes}", slot),
        )
        buffers = {GL.RGBA8: [GL.COLOR_ATTACHMENT0]}
        if depth:
            buffers[GL.DEPTH24_STENCIL8] = [GL.DEPTH_ATTACHMENT, GL.STENCIL_ATTACHMENT]
        for layout, attachments in buffers.items():
            name = calls.generate(f"glGenRenderbuffers{oes}", f"{slot}_{layout.name.lower()}")
            calls.add(f"glBindRenderbuffer{oes}", GL.RENDERBUFFER, name)
            if samples:
                storage = "glRenderbufferStorageMultisample"
                calls.add(storage, GL.RENDERBUFFER, samples, layout, *self._size)
            else:
                calls.add(f"glRenderbufferStorage{oes}", GL.RENDERBUFFER, layout, *self._size)
            for attachment in attachments:
                attach = f"glFramebufferRenderbuffer{oes}"
                calls.add(attach, GL.FRAMEBUFFER, attachment, GL.RENDERBUFFER, name)

    def describe(self, calls: Calls) -> None:
        """Asks whether it can be used, and for its samples, which the model needs."""
        if self._is_object:
            check = f"glCheckFramebufferStatus{self._suffix}"
            calls.add(check, GL.FRAMEBUFFER, result=Out(_STATUS, "I"))
        elif self._scene.samples:
            self._read(calls, (1, 1), Out(_READABLE, "B", 4))
        if self._limits.has("multisample_switch") or self._limits.api == "gles2":
            calls.add("glGetIntegerv", GL.SAMPLES, Out(_SAMPLES, "i"))
        for sample in range(self._scene.samples * self._limits.has("sample_positions")):
            room = Out(f"{_POSITION} {sample}", "f", 2)
            calls.add("glGetMultisamplefv", GL.SAMPLE_POSITION, sample, room)

    def clear(self, calls: Calls) -> None:
        calls.add("glClear", _COLOR | (_DEPTH | _STENCIL) * self._needs_depth)

    def read(self, calls: Calls, frame: int) -> None:
        self._read(calls, self._size, Frame(frame))

    def _read(self, calls: Calls, size: tuple[int, int], room: Frame | Out) -> None:
        if self._resolves:
            calls.add("glBindFramebuffer", GL.DRAW_FRAMEBUFFER, Name("resolved"))
            calls.add("glBlitFramebuffer", 0, 0, *size, 0, 0, *size, _COLOR, GL.NEAREST)
            calls.add("glBindFramebuffer", GL.READ_FRAMEBUFFER, Name("resolved"))
        calls.add("glReadPixels", 0, 0, *size, GL.RGBA, GL.UNSIGNED_BYTE, room)
        if self._resolves:
            calls.add("glBindFramebuffer", GL.FRAMEBUFFER, self._drawn)


def surface_of(reply: Reply, scene: Scene) -> Surface:
    """From the answers to `Framebuffer.describe`."""
    values = reply.values
    if values.get(_STATUS, (GL.FRAMEBUFFER_COMPLETE,)) != (GL.FRAMEBUFFER_COMPLETE,):
        raise Unsupported("the driver does not accept an RGBA8 framebuffer object of this kind")
    if values.get(_READABLE, BACKGROUND) != BACKGROUND:
        raise Unsupported("the driver cannot read back its multisampled default framebuffer")
    samples = int(values.get(_SAMPLES, (0,))[0])
    if not 0 <= samples <= 64:
        samples = scene.samples
    positions = [values.get(f"{_POSITION} {sample}") for sample in range(samples)]
    known = [(at[0], at[1]) for at in positions if at and all(0 <= part <= 1 for part in at)]
    return Surface(samples, tuple(known) if len(known) == samples else ())
