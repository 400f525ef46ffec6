"""What a driver did with a scene, and what it takes to be a driver to the rest of glpoint."""

import hashlib
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from glpoint.reference.commands import Scene
from glpoint.reference.features import Api
from glpoint.reference.limits import Limits
from glpoint.reference.shapes import Surface


@dataclass
class Observation:
    """Errors and answers are keyed by the command's place in the scene."""

    errors: dict[int, list[int]]
    answers: dict[int, tuple[float, ...]]
    frames: np.ndarray  # (pictures, height, width, 4) bytes, with rows from the bottom up
    surface: Surface
    log: str = ""

    def digest(self) -> bytes:
        """Equal when the driver did the very same."""
        digest = hashlib.sha256(repr((self.errors, self.answers)).encode())
        digest.update(np.ascontiguousarray(self.frames).data)
        return digest.digest()


class Device(Protocol):
    """`begin` and `finish` alternate. Between them the caller is free to do other work."""

    limits: dict[Api, Limits]

    def begin(self, scene: Scene, fresh: bool) -> None:
        """Without `fresh`, the scene may get a context that another has used."""

    def finish(self) -> Observation: ...
