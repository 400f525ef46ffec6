"""What a scene is drawn on."""

from typing import NamedTuple

from glpoint.reference import channels
from glpoint.reference.formats import USUAL_FORMAT, Format


class Surface(NamedTuple):
    """The framebuffer: its samples, where in a pixel the driver says they lie, and its format."""

    samples: int = 0
    positions: tuple[tuple[float, float], ...] = ()
    format: Format = USUAL_FORMAT

    @property
    def background(self) -> tuple[int, int, int, int]:
        return channels.background(self.format)

    @property
    def cleared(self) -> channels.Color:
        return [channels.exactly(float(value)) for value in self.background]
