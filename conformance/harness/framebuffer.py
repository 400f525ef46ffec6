"""The calls that make a scene's framebuffer, clear it and read it."""

from dataclasses import replace

from glpoint.conformance.harness.calls import Calls
from glpoint.conformance.harness.worker.protocol import Frame, Name, Out, Reply, Target
from glpoint.reference import channels
from glpoint.reference.commands import BACKGROUND, Scene, ever_enabled
from glpoint.reference.enums import GL, BufferBit
from glpoint.reference.formats import Format
from glpoint.reference.limits import Limits, Unsupported
from glpoint.reference.shapes import Surface

_STATUS, _SAMPLES, _POSITION = "status", "samples", "position"
_READABLE, _GREY = "readable", "grey"
_LEAST_ENCODED_GREY = 158  # halfway from 0.5 as it is, 128, to 0.5 in sRGB, 188


def as_drawn(scene: Scene, limits: Limits) -> Scene:
    """In a framebuffer object, if the default framebuffer would not hold it."""
    framebuffer = limits.drawn_in(scene.framebuffer, max(scene.width, scene.height))
    return scene if framebuffer == scene.framebuffer else replace(scene, framebuffer=framebuffer)


def target_of(scene: Scene, limits: Limits) -> Target:
    if as_drawn(scene, limits).framebuffer == "object":
        return Target(scene.api)
    return Target(scene.api, scene.width, scene.height, scene.samples, scene.format)


def reads_floats(scene: Scene) -> bool:
    """ES 3.2 16.1.2: a float buffer cannot be read as bytes."""
    return scene.format.is_float and scene.api.startswith("gles")


class Framebuffer:
    def __init__(self, scene: Scene, limits: Limits) -> None:
        self._scene, self._limits = scene, limits
        self._size = scene.width, scene.height
        self._suffix = "OES" if scene.api == "gles1" else ""
        self._is_object = as_drawn(scene, limits).framebuffer == "object"
        self._drawn = Name("drawn") if self._is_object else 0
        # ES may refuse a blit from the default framebuffer, whose format cannot be known.
        can_blit = limits.has("desktop") and limits.has("multisample_framebuffers")
        self._resolves = scene.samples > 0 and (self._is_object or can_blit)
        enabled = ever_enabled(scene.commands)
        self._needs_depth = bool(enabled & {GL.DEPTH_TEST, GL.STENCIL_TEST})
        self._switches_srgb = GL.FRAMEBUFFER_SRGB in enabled and limits.has("desktop")

    def create(self, calls: Calls) -> None:
        if self._resolves:
            self._create_object(calls, "resolved", 0, Format(self._scene.color_format, "none"))
            calls.add("glBindFramebuffer", GL.FRAMEBUFFER, 0)
        if self._is_object:
            self._create_object(calls, "drawn", self._scene.samples, self._scene.format)
            # These two start at the size of the window, which is small.
            calls.add("glViewport", 0, 0, *self._size)
            calls.add("glScissor", 0, 0, *self._size)
        calls.add("glDisable", GL.DITHER)
        self._clear_to(calls, [channel / 255 for channel in BACKGROUND])

    def _clear_to(self, calls: Calls, color: list[float]) -> None:
        calls.add_numbers("glClearColor", (), color)
        calls.add("glClear", BufferBit.COLOR_BUFFER_BIT)

    def prepare(self, calls: Calls) -> None:
        """The scene that made the framebuffer may have had no use for depth and stencil."""
        if self._needs_depth:
            calls.add("glClear", BufferBit.DEPTH_BUFFER_BIT | BufferBit.STENCIL_BUFFER_BIT)

    def _create_object(self, calls: Calls, slot: str, samples: int, layout: Format) -> None:
        oes = self._suffix
        calls.add(
            f"glBindFramebuffer{oes}",
            GL.FRAMEBUFFER,
            calls.generate(f"glGenFramebuffers{oes}", slot),
        )
        packed = self._limits.has("depth_stencil_renderbuffers")
        for storage, attachments in layout.renderbuffers(packed).items():
            name = calls.generate(f"glGenRenderbuffers{oes}", f"{slot}_{storage.lower()}")
            calls.add(f"glBindRenderbuffer{oes}", GL.RENDERBUFFER, name)
            if samples:
                allocate = "glRenderbufferStorageMultisample"
                calls.add(allocate, GL.RENDERBUFFER, samples, GL[storage], *self._size)
            else:
                calls.add(f"glRenderbufferStorage{oes}", GL.RENDERBUFFER, GL[storage], *self._size)
            for attachment in attachments:
                attach = f"glFramebufferRenderbuffer{oes}"
                calls.add(attach, GL.FRAMEBUFFER, GL[attachment], GL.RENDERBUFFER, name)

    def describe(self, calls: Calls) -> None:
        """Asks whether it can be used, and for its samples, which the model needs."""
        if self._is_object:
            check = f"glCheckFramebufferStatus{self._suffix}"
            calls.add(check, GL.FRAMEBUFFER, result=Out(_STATUS, "I"))
        else:
            self._try_default(calls)
        if self._limits.has("multisample_switch") or self._limits.api == "gles2":
            calls.add("glGetIntegerv", GL.SAMPLES, Out(_SAMPLES, "i"))
        if self._limits.has("sample_positions"):
            for sample in range(self._scene.samples):
                room = Out(f"{_POSITION} {sample}", "f", 2)
                calls.add("glGetMultisamplefv", GL.SAMPLE_POSITION, sample, room)

    def _try_default(self, calls: Calls) -> None:
        scene = self._scene
        if scene.samples:
            self._read(calls, (1, 1), Out(_READABLE, "f" if reads_floats(scene) else "B", 4))
        # A window system may withhold sRGB in silence, and the query for it may be wrong.
        if scene.format.is_srgb and (self._switches_srgb or not self._limits.has("desktop")):
            # Mesa encodes no clear of a new context until its buffer has been read.
            self._read(calls, (1, 1), Out(_GREY, "B", 4))
            self._switch_srgb(calls, "glEnable")
            self._clear_to(calls, [0.5] * 4)
            self._switch_srgb(calls, "glDisable")
            self._read(calls, (1, 1), Out(_GREY, "B", 4))
            self._clear_to(calls, [channel / 255 for channel in BACKGROUND])

    def _switch_srgb(self, calls: Calls, function: str) -> None:
        if self._switches_srgb:
            calls.add(function, GL.FRAMEBUFFER_SRGB)

    def clear(self, calls: Calls) -> None:
        mask: int = BufferBit.COLOR_BUFFER_BIT
        if self._needs_depth:
            mask |= BufferBit.DEPTH_BUFFER_BIT | BufferBit.STENCIL_BUFFER_BIT
        calls.add("glClear", mask)

    def read(self, calls: Calls, frame: int) -> None:
        self._read(calls, self._size, Frame(frame))

    def _read(self, calls: Calls, size: tuple[int, int], room: Frame | Out) -> None:
        if self._resolves:
            box = 0, 0, *size
            calls.add("glBindFramebuffer", GL.DRAW_FRAMEBUFFER, Name("resolved"))
            calls.add("glBlitFramebuffer", *box, *box, BufferBit.COLOR_BUFFER_BIT, GL.NEAREST)
            calls.add("glBindFramebuffer", GL.READ_FRAMEBUFFER, Name("resolved"))
        data_type = GL.FLOAT if reads_floats(self._scene) else GL.UNSIGNED_BYTE
        calls.add("glReadPixels", 0, 0, *size, GL.RGBA, data_type, room)
        if self._resolves:
            calls.add("glBindFramebuffer", GL.FRAMEBUFFER, self._drawn)


def surface_of(reply: Reply, scene: Scene) -> Surface:
    """From the answers to `Framebuffer.describe`."""
    values = reply.values
    if values.get(_STATUS, (GL.FRAMEBUFFER_COMPLETE,)) != (GL.FRAMEBUFFER_COMPLETE,):
        raise Unsupported(
            f"the driver does not accept this framebuffer object of {scene.format.title}"
        )
    scale = 255 if reads_floats(scene) else 1
    cleared = tuple(scale * channel for channel in values.get(_READABLE, ()))
    if cleared and cleared != channels.background(scene.format):
        raise Unsupported("the driver cannot read back its multisampled default framebuffer")
    if values.get(_GREY, (255,))[0] < _LEAST_ENCODED_GREY:
        raise Unsupported("the driver offers no default framebuffer that encodes sRGB")
    # Mesa makes these able to encode unasked, and then encodes what is drawn but not a clear.
    may_encode = _STATUS not in values and scene.color_format in ("rgba8", "rgb8")
    if may_encode and GL.FRAMEBUFFER_SRGB in ever_enabled(scene.commands):
        raise Unsupported("no window system promises a default framebuffer that cannot encode sRGB")
    samples = int(values.get(_SAMPLES, (0,))[0])
    if not 0 <= samples <= 64:
        samples = scene.samples
    positions = [values.get(f"{_POSITION} {sample}") for sample in range(samples)]
    known = [(at[0], at[1]) for at in positions if at and all(0 <= part <= 1 for part in at)]
    return Surface(samples, tuple(known) if len(known) == samples else ())
