"""Makes the plain implementation a `Device`."""

import struct

import numpy as np

from equipment.plain.choices import Profile
from equipment.plain.framebuffer import sample_pattern
from equipment.plain.playback import play
from equipment.plain.smoothing import PIXEL
from glpoint.conformance.harness.observation import Observation
from glpoint.reference.limits import Limits
from glpoint.reference.shapes import Surface

# The harness hands each query three values filled with 0x5A bytes, and reports all three.
_ANSWER_FORMATS = {
    "glGetFloatv": "3f",
    "glGetDoublev": "3d",
    "glGetIntegerv": "3i",
    "glGetInteger64v": "3q",
    "glGetBooleanv": "3B",
    "glGetFixedv": "3i",
    "glGetTexEnviv": "3i",
    "glGetPointerv": "Q",
}
_UNWRITTEN = {
    name: struct.unpack(layout, b"\x5a" * struct.calcsize(layout))
    for name, layout in _ANSWER_FORMATS.items()
} | {"glIsEnabled": (0,)}


class PlainDevice:
    def __init__(self, choices):
        self._profiles = {api: Profile(api, choices) for api in choices.versions}
        self.limits = {api: _limits(profile) for api, profile in self._profiles.items()}
        self._scene = None

    def begin(self, scene, fresh):
        self._scene = scene

    def finish(self):
        scene, profile = self._scene, self._profiles[self._scene.api]
        commands = [(name, tuple(map(_plain, args))) for name, args in scene.commands]
        errors, answers, pictures = play(
            profile, commands, scene.width, scene.height, scene.samples
        )
        for index, (name, _) in enumerate(commands):
            if name in _UNWRITTEN:
                written = answers.get(index, ())
                answers[index] = written + _UNWRITTEN[name][len(written) :]
        frames = np.frombuffer(b"".join(pictures), np.uint8)
        positions = ()
        if scene.samples and profile.tells_sample_positions:
            positions = tuple((x / PIXEL, y / PIXEL) for x, y in sample_pattern(scene.samples))
        return Observation(
            errors,
            answers,
            frames.reshape(len(pictures), scene.height, scene.width, 4),
            Surface(scene.samples, positions),
        )


def _plain(argument):
    return argument.tolist() if isinstance(argument, np.ndarray | np.generic) else argument


def _limits(profile):
    choices = profile.choices
    return Limits(
        api=profile.api,
        version=profile.version,
        extensions=choices.extensions,
        lite=profile.lite,
        aliased_range=choices.aliased_range if profile.has_aliased_range else None,
        smooth_range=choices.smooth_range if profile.api != "gles2" else None,
        granularity=choices.granularity if profile.desktop else None,
        subpixel_bits=choices.subpixel_bits,
        max_viewport=4096,
        default_samples=choices.samples if profile.has_multisampling else (),
        object_samples=choices.samples if profile.has_multisample_objects else (),
    )
