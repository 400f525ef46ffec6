"""A list of plain GL calls under construction."""

from typing import Any

import numpy as np

from glpoint.conformance.harness.worker.protocol import Block, Call, Name, Out
from glpoint.reference.commands import to_fixed
from glpoint.reference.limits import Limits

SETUP = -1  # in place of a command's index, for errors in the harness's own calls


def block(values: Any, code: str, offset: int = 0) -> Block:
    return Block(np.asarray(values, code).tobytes(), code, offset)


def _fixed_twin(function: str) -> str:
    if function.endswith("fv"):
        return function.removesuffix("fv") + "xv"
    return function.removesuffix("f") + "x"


class Calls(list[Call]):
    def __init__(self, limits: Limits) -> None:
        self.limits = limits

    def add(self, function: str, *args: Any, result: Name | Out | None = None) -> None:
        plain = not any(isinstance(arg, tuple) for arg in args)
        self.append((function, args, None, result or (None if plain else True)))

    def blame(self, index: int) -> None:
        """Reads the errors after the last call, and lays them at the command `index`."""
        function, args, _, result = self[-1]
        self[-1] = (function, args, index, result)

    def generate(self, function: str, slot: str) -> Name:
        self.add(function, 1, Name(slot, address=True))
        return Name(slot)

    def add_numbers(self, function: str, leading: tuple[Any, ...], numbers: Any) -> None:
        """Calls a function of floats, or on Common-Lite its fixed-point twin."""
        if self.limits.lite:
            self.add(_fixed_twin(function), *leading, *to_fixed(numbers).tolist())
        else:
            self.add(function, *leading, *map(float, numbers))

    def add_vector(self, function: str, leading: tuple[Any, ...], numbers: Any) -> None:
        if self.limits.lite:
            self.add(_fixed_twin(function), *leading, block(to_fixed(numbers), "i"))
        else:
            self.append((function, (*leading, block(numbers, "f")), None, True))
