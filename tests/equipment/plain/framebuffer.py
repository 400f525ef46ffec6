"""The buffers, their samples (3.2.1), and reading back."""

from functools import cached_property

import numpy as np

from equipment.plain import formats, gl, sampling
from equipment.plain.choices import ShadedAt

SAMPLES_AT_ONCE = 1 << 16  # which keeps the arrays of a large primitive in the cache
_CLEAR_COLOR = np.array([0.0, 0.0, 255.0, 0.0])
_CENTRE, _NEAR_A_CORNER = (0.5, 0.5), (1 / 32, 31 / 32)


class Framebuffer:
    """Each buffer is flat, in the order (sample, row, column)."""

    def __init__(self, profile, scene):
        self._profile, self._choices = profile, profile.choices
        self.width, self.height, self.samples = scene.width, scene.height, scene.samples
        self.planes = max(scene.samples, 1)
        self.sample_numbers = np.arange(self.planes)[:, None, None, None]
        self.format = formats.named(scene.color_format, self._choices)
        self.has_depth = scene.depth_stencil in ("both", "depth")
        self.has_stencil = scene.depth_stencil in ("both", "stencil")
        self.depth_unit = 1 / ((1 << self._choices.depth_bits) - 1)
        self.passed = 0  # samples, for occlusion queries
        self._length = self.planes * self.height * self.width

    @cached_property
    def colors(self):
        return np.full(self._length, self.format.encode(_CLEAR_COLOR, to_srgb=False))

    @cached_property
    def depths(self):
        return np.full(self._length, round(1 / self.depth_unit), np.int32)

    @cached_property
    def stencils(self):
        return np.zeros(self._length, np.uint8)

    def clear(self):
        """A buffer is made anew when it is next used."""
        for buffer in ("colors", "depths", "stencils"):
            vars(self).pop(buffer, None)

    def multisampling(self, state):
        return self.samples > 0 and state.enabled.get(gl.MULTISAMPLE, True)

    def encodes_srgb(self, state):
        return self.format.is_srgb and (state.on(gl.FRAMEBUFFER_SRGB) or not self._profile.desktop)

    def tested_places(self, state, row):
        """The x and y, within its pixel, that decide whether a sample is covered."""
        if not self.multisampling(state):
            return _CENTRE
        pattern = sampling.other_pattern if self._choices.covers_elsewhere else sampling.pattern
        x, y = pattern(self.samples).T[..., None, None, None]
        if self._choices.mirrors_odd_rows:
            x = np.where(row % 2, 1 - x, x)
        return x, y

    def shaded_places(self, state):
        """3.2.1 permits each of these with GL_MULTISAMPLE off as well."""
        if not self.samples or self._choices.shaded_at is ShadedAt.CENTRE:
            return _CENTRE
        if self._choices.shaded_at is ShadedAt.EACH_SAMPLE or state.has_option("sample_id"):
            return sampling.pattern(self.samples).T[..., None, None, None]
        return _NEAR_A_CORNER

    def writable(self, state):
        """The columns and the rows that fragments can reach."""
        boxes = [(0, 0, self.width, self.height)]
        if state.on(gl.SCISSOR_TEST):
            boxes.append(state.scissor)
        if not self._choices.draws_past_viewport:
            boxes.append(state.viewport)
        return [
            range(max(box[axis] for box in boxes), min(box[axis] + box[axis + 2] for box in boxes))
            for axis in (0, 1)
        ]

    def read(self, picture):
        """Fills `picture` with RGBA bytes, from the bottom row up."""
        pixels, samples = picture.reshape(-1, 4), self.colors.reshape(self.planes, -1)
        for start in range(0, len(pixels), SAMPLES_AT_ONCE):
            part = slice(start, start + SAMPLES_AT_ONCE)
            pixels[part] = self.format.to_bytes(self._resolve(samples[:, part]))

    def _resolve(self, samples):
        """The mean of each pixel's samples."""
        if self.planes == 1:
            return samples[0]
        resolved, mixed = samples[0].copy(), (samples != samples[0]).any(axis=0)
        linearly = self.format.is_srgb and self._choices.resolves_linearly
        mean = self.format.decode(samples[:, mixed], linearly).mean(axis=0)
        resolved[mixed] = self.format.encode(mean, linearly)
        return resolved
