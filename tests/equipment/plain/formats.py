"""How colours are stored and read back (4.6 2.3.5, 17.3.7, 18.2).

A stored colour is one element of an array, which holds its four channels.
"""

import numpy as np

from equipment.plain.arithmetic import clamp, nearest


class _Format:
    dtype, is_float, is_srgb = np.uint8, False, False

    def __init__(self, choices):
        self._choices = choices

    def pack(self, channels):
        channels = np.ascontiguousarray(channels, self.dtype)
        word = {1: np.uint32, 2: np.uint64, 4: "V16"}[channels.itemsize]
        return channels.view(word)[..., 0]

    def unpack(self, stored):
        return stored[..., None].view(self.dtype)


class Bytes(_Format):
    def __init__(self, choices, has_alpha=True, is_srgb=False):
        super().__init__(choices)
        self._has_alpha, self.is_srgb = has_alpha, is_srgb

    def encode(self, color, to_srgb):
        return self.pack(self._choices.to_level(_to_srgb(color) if to_srgb else color))

    def decode(self, stored, from_srgb):
        color = self.unpack(stored).astype(float)
        return _from_srgb(color) if from_srgb else color

    def nearest_storable(self, color):
        return nearest(color)

    def to_bytes(self, stored):
        if not self._has_alpha:
            stored = stored | self.pack([0, 0, 0, 255])
        return self.unpack(stored)


class Packed565(_Format):
    """Alpha is carried in 8 bits, and lost on reading."""

    _BITS = np.array([5, 6, 5, 8])
    _LARGEST = (1 << _BITS) - 1

    def encode(self, color, to_srgb):
        if self._choices.shifts_bits:
            return self.pack(nearest(color).astype(int) >> 8 - self._BITS)
        # A level that `decode` gave must come back as itself.
        return self.pack(self._choices.to_level(np.round(color * self._LARGEST / 255, 9)))

    def decode(self, stored, from_srgb):
        return self.unpack(stored) * 255.0 / self._LARGEST

    def nearest_storable(self, color):
        return nearest(color * self._LARGEST / 255) * 255 / self._LARGEST

    def to_bytes(self, stored):
        if self._choices.shifts_bits:
            high = self.unpack(stored) << 8 - self._BITS
            color = high | high >> self._BITS
        else:
            color = self._choices.to_level(self.decode(stored, from_srgb=False))
        color[..., 3] = 255
        return color


class Floats(_Format):
    is_float = True

    def __init__(self, choices, dtype):
        super().__init__(choices)
        self.dtype = dtype

    def encode(self, color, to_srgb):
        return self.pack(color / 255)

    def decode(self, stored, from_srgb):
        return self.unpack(stored).astype(float) * 255

    def nearest_storable(self, color):
        return self.decode(self.encode(color, to_srgb=False), from_srgb=False)

    def to_bytes(self, stored):
        """The application rounds these itself."""
        return nearest(clamp(self.decode(stored, from_srgb=False), 0, 255))


def named(name, choices):
    match name:
        case "rgba8":
            return Bytes(choices)
        case "rgb8":
            return Bytes(choices, has_alpha=False)
        case "srgb8_alpha8":
            return Bytes(choices, is_srgb=True)
        case "rgb565":
            return Packed565(choices)
        case "rgba16f":
            return Floats(choices, np.float16)
        case "rgba32f":
            return Floats(choices, np.float32)
    raise ValueError(f"no colour format is called {name}")


def _to_srgb(color):
    linear = color[..., :3] / 255
    curved = np.where(linear < 1, 1.055 * linear**0.41666 - 0.055, 1)
    return _with_rgb(color, np.where(linear < 0.0031308, 12.92 * linear, curved))


def _from_srgb(color):
    curved = color[..., :3] / 255
    linear = np.where(curved < 1, ((curved + 0.055) / 1.055) ** 2.4, 1)
    return _with_rgb(color, np.where(curved <= 0.04045, curved / 12.92, linear))


def _with_rgb(color, rgb):
    return np.concatenate([255 * rgb, color[..., 3:]], axis=-1)
