"""Samples, the per-fragment tests (4.1), and reading back."""

import operator

import numpy as np
from quicktions import Fraction

from equipment.plain import gl
from equipment.plain.arithmetic import clamp, nearest
from equipment.plain.smoothing import PIXEL

DEEPEST = (1 << 24) - 1
_CLEAR_COLOR = bytes((0, 0, 255, 0))
_COMPARISONS = {
    gl.LESS: operator.lt,
    gl.GREATER: operator.gt,
    gl.EQUAL: operator.eq,
    gl.NOTEQUAL: operator.ne,
    gl.ALWAYS: lambda *_: True,
}
# In sixteenths of a pixel. They are lopsided on purpose, and some lie on the pixel's edge.
_PATTERNS = {
    0: [(8, 8)],
    2: [(3, 5), (12, 13)],
    4: [(1, 6), (7, 15), (10, 2), (14, 9)],
    8: [(0, 7), (2, 13), (4, 0), (6, 10), (9, 4), (11, 15), (13, 2), (15, 9)],
}


def sample_pattern(samples):
    return [(x * PIXEL // 16, y * PIXEL // 16) for x, y in _PATTERNS[samples]]


class Framebuffer:
    def __init__(self, width, height, samples, choices):
        self.width, self.height, self.samples = width, height, samples
        self._choices = choices
        self.pattern = sample_pattern(samples)
        self.passed = 0  # samples, for occlusion queries
        self.clear()

    def clear(self):
        self._colors = [bytearray(_CLEAR_COLOR) * (self.width * self.height) for _ in self.pattern]
        self._depths, self._stencils = {}, {}

    def multisampling(self, state):
        return self.samples > 0 and state.enabled.get(gl.MULTISAMPLE, True)

    def tested_places(self, state):
        """(a place in the pixel, the samples that it decides, the parities of rows it is for)"""
        if not self.multisampling(state):
            return [((PIXEL // 2, PIXEL // 2), range(len(self.pattern)), (0, 1))]
        if not self._choices.mirrors_odd_rows:
            return [(at, [sample], (0, 1)) for sample, at in enumerate(self.pattern)]
        return [
            ((PIXEL - x if parity else x, y), [sample], (parity,))
            for sample, (x, y) in enumerate(self.pattern)
            for parity in (0, 1)
        ]

    def writable(self, state):
        """The columns and the rows that fragments can reach."""
        boxes = [(0, 0, self.width, self.height)]
        boxes += [state.scissor] * state.on(gl.SCISSOR_TEST)
        boxes += [state.viewport] * (not self._choices.draws_past_viewport)
        return [
            range(max(box[axis] for box in boxes), min(box[axis] + box[axis + 2] for box in boxes))
            for axis in (0, 1)
        ]

    def write(self, state, samples, row, start, colors, depth):
        """A run of fragments at one depth, with four bytes of `colors` each."""
        first = row * self.width + start
        tested = state.on(gl.DEPTH_TEST) or state.on(gl.STENCIL_TEST)
        for sample in samples:
            plane = self._colors[sample]
            if not tested:
                plane[4 * first : 4 * first + len(colors)] = colors
                self.passed += len(colors) // 4
                continue
            for step in range(len(colors) // 4):
                pixel = first + step
                if self._test(state, (sample, pixel), depth):
                    plane[4 * pixel : 4 * pixel + 4] = colors[4 * step : 4 * step + 4]
                    self.passed += 1

    def _test(self, state, where, depth):
        function, reference, operation = state.stencil
        stencilled = state.on(gl.STENCIL_TEST)
        if stencilled and not _COMPARISONS[function](reference, self._stencils.get(where, 0)):
            return False
        if state.on(gl.DEPTH_TEST):
            if not _COMPARISONS[state.depth_function](depth, self._depths.get(where, DEEPEST)):
                return False
            self._depths[where] = depth
        if stencilled and operation == gl.REPLACE:
            self._stencils[where] = reference
        return True

    def read(self):
        """The mean of each pixel's samples, as RGBA bytes from the bottom row up."""
        count = len(self._colors)
        if count == 1:
            return bytes(self._colors[0])
        totals = sum(np.frombuffer(plane, np.uint8).astype(np.uint16) for plane in self._colors)
        means = [self._choices.to_byte(Fraction(total, count)) for total in range(255 * count + 1)]
        return np.array(means, np.uint8)[totals].tobytes()


def stored_depth(depth, offset_units):
    return clamp(nearest(depth * DEEPEST) + offset_units, 0, DEEPEST)
