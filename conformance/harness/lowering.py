"""Turns a scene's commands into plain GL calls, for the worker and for C reproducers.

A command that no topic here translates is the GL call of the same name, with the same arguments.
Only scenes that the model has accepted come here, so every array is long enough for its draws.
"""

from collections.abc import Iterable

from glpoint.conformance.harness.call_writer import CallWriter
from glpoint.conformance.harness.calls import SETUP, Calls
from glpoint.conformance.harness.topics import (
    arrays,
    capture,
    clipping,
    drawing,
    fragment_operations,
    frames,
    getters,
    lighting,
    matrices,
    point_parameters,
    polygons,
    programs,
    shader_size,
    size_array,
    textures,
)
from glpoint.reference.commands import Command, Scene
from glpoint.reference.limits import Limits

_TOPICS = (
    arrays,
    capture,
    clipping,
    drawing,
    fragment_operations,
    frames,
    getters,
    lighting,
    matrices,
    point_parameters,
    polygons,
    programs,
    shader_size,
    size_array,
    textures,
)
_TRANSLATIONS = {name: each for topic in _TOPICS for name, each in topic.TRANSLATE.items()}


class Lowering:
    def __init__(self, scene: Scene, limits: Limits) -> None:
        writer = self._writer = CallWriter(scene, limits)
        first = writer.making("framebuffer")
        writer.framebuffer.create(first)
        arrays.prepare(writer, first)
        self.body = writer.calls
        writer.framebuffer.prepare(self.body)
        writer.framebuffer.describe(self.body)
        if self.body:
            self.body.blame(SETUP)
        self._lower(enumerate(scene.commands))
        self.setup, self.frames = writer.setup, writer.frames
        for calls in self.setup.values():
            calls.blame(SETUP)

    def undo(self, undoing: list[Command]) -> Calls:
        """The calls for `undoing`, and those that leave the arrays off and the picture clear."""
        writer = self._writer
        writer.calls = Calls(writer.limits)
        self._lower((SETUP, command) for command in undoing)
        arrays.switch_all_off(writer)
        writer.framebuffer.clear(writer.calls)
        writer.calls.blame(SETUP)
        return writer.calls

    def _lower(self, numbered: Iterable[tuple[int, Command]]) -> None:
        """No error is read between glBegin and glEnd, where glGetError is itself one."""
        writer, calls = self._writer, self._writer.calls
        for place, (name, args) in numbered:
            writer.place = place
            translate = _TRANSLATIONS.get(name)
            if translate is None:
                calls.append((name, args, None if writer.in_block else writer.place, None))
                continue
            before = len(calls)
            translate(writer, *args)
            if len(calls) > before and not writer.in_block:
                calls.blame(writer.place)
