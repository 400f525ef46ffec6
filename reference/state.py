"""The state of one context, as far as it bears on points (GL 2.1 3.3.2 and chapter 6)."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from glpoint.reference.enums import GL, Attrib

Box = tuple[int, int, int, int]  # x0, y0, x1, y1; the upper bounds are exclusive


class Program(NamedTuple):
    stage: str
    size: str
    shows: str


class Span(NamedTuple):
    """Where a vertex array's values are in the scene's pool."""

    start: int
    length: int


@dataclass(slots=True)
class State:
    """NaN in a value means that the specification no longer says what it is."""

    viewport: Box
    scissor: Box
    size_array_type: int

    size: float = 1.0
    size_min: float = 0.0
    size_max: float | None = None  # None: still the implementation's own maximum
    threshold: float = 1.0
    attenuation: tuple[float, ...] = (1.0, 0.0, 0.0)
    origin: int = GL.UPPER_LEFT
    hint: int = GL.DONT_CARE
    enabled: frozenset[int] = frozenset({GL.MULTISAMPLE})

    unit: int = 0
    replacing_units: frozenset[int] = frozenset()
    enabled_units: frozenset[int] = frozenset()
    gradient_units: frozenset[int] = frozenset()
    texcoords: list[tuple[float, float]] = field(default_factory=lambda: [(0.0, 0.0)] * 2)
    color: tuple[int, ...] = (255, 255, 255, 255)
    program: Program | None = None

    modelview: int = 0  # places in the scene's pool of matrices; 0 is the identity
    projection: int = 0
    clip_plane: tuple[float, ...] = (0.0, 0.0, 0.0, 0.0)

    positions: Span | None = None
    colors: Span | None = None
    shader_sizes: Span | None = None
    array_sizes: Span | None = None
    size_array_enabled: bool = False
    size_array_stride: int = 0
    size_array_buffer: int = 0
    interleaved: bool = False  # the positions are in the size array's memory

    depth_function: int = GL.LESS
    stencil: tuple[int, ...] = (GL.ALWAYS, 0, GL.KEEP)
    cull_face: int = GL.BACK
    polygon_mode: int = GL.FILL

    saved: list[tuple[Attrib, dict[str, Any]]] = field(default_factory=list)

    def push(self, group: Attrib) -> None:
        self.saved.append((group, {name: getattr(self, name) for name in _GROUPS[group]}))

    def pop(self) -> None:
        group, values = self.saved.pop()
        if group is Attrib.POINT_BIT or group is Attrib.LINE_BIT:
            own = _POINT_ENABLES if group is Attrib.POINT_BIT else {GL.LINE_SMOOTH}
            values["enabled"] = (self.enabled - own) | (values["enabled"] & own)
        for name, value in values.items():
            setattr(self, name, value)


# The "Attribute" column of GL 2.1's state tables.
_POINT_ENABLES = {GL.POINT_SMOOTH, GL.POINT_SPRITE}
_GROUPS = {
    Attrib.POINT_BIT: (
        "size",
        "size_min",
        "size_max",
        "threshold",
        "attenuation",
        "origin",
        "replacing_units",
        "enabled",
    ),
    Attrib.ENABLE_BIT: ("enabled", "enabled_units"),
    Attrib.HINT_BIT: ("hint",),
    Attrib.LINE_BIT: ("enabled",),
}


class Pool:
    """All the values of one kind that a scene supplies, end to end."""

    def __init__(self, first: Any) -> None:
        self._parts = [np.array([first], np.float64)]
        self.length = 1

    def add(self, values: np.ndarray) -> Span:
        span = Span(self.length, len(values))
        self._parts.append(values)
        self.length += len(values)
        return span

    def joined(self) -> np.ndarray:
        return np.concatenate(self._parts, dtype=np.float64)
