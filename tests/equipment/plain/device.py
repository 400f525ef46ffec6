"""Makes the plain implementation a `Device`."""

import struct

from equipment.plain import sampling
from equipment.plain.playback import play
from equipment.plain.profile import Profile
from glpoint.conformance.harness.observation import Observation
from glpoint.reference.formats import Format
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
        errors, answers, pictures = play(profile, scene)
        for index, (name, _) in enumerate(scene.commands):
            if name in _UNWRITTEN:
                written = answers.get(index, ())
                answers[index] = written + _UNWRITTEN[name][len(written) :]
        positions = ()
        if scene.samples and profile.has("sample_positions"):
            positions = tuple(map(tuple, sampling.pattern(scene.samples).tolist()))
        return Observation(errors, answers, pictures, Surface(scene.samples, positions))


def _limits(profile):
    choices = profile.choices
    return Limits(
        api=profile.api,
        version=profile.version,
        extensions=frozenset(f"GL_{name}" for name in profile.extensions),
        lite=profile.lite,
        aliased_range=choices.aliased_range if profile.has("aliased_range") else None,
        smooth_range=choices.smooth_range if profile.api != "gles2" else None,
        granularity=choices.granularity if profile.desktop else None,
        subpixel_bits=choices.subpixel_bits,
        max_viewport=choices.max_viewport,
        default_samples=choices.samples if profile.has("multisampling") else (),
        object_samples=choices.samples if profile.has("multisample_objects") else (),
        max_clip_planes=profile.clip_planes,
        default_formats=frozenset(Format(*pair) for pair in profile.window_formats()),
        object_formats=frozenset(Format(*pair) for pair in profile.object_formats()),
    )
