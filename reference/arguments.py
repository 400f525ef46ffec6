"""The kinds of argument that commands take, and how each is read from a scene file."""

import math
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from typing import Any, NamedTuple, get_args

import numpy as np

from glpoint.reference.commands import SceneError, SizeStorage, Storage
from glpoint.reference.enums import GL, Attrib, BlendFactor, Constant, Primitive
from glpoint.reference.uncovered import refuse_uncovered


class Argument(NamedTuple):
    name: str
    read: Callable[[Any], Any]  # from a number, a word or a list of those
    default: str = ""  # what a last argument is if it is left out
    repeats: bool = False  # a last argument may come any number of times, or not at all


def choose(word: Any, choices: Sequence[str], what: str) -> str:
    by_lower_case = {choice.lower(): choice for choice in choices}
    word = str(word)[:60]
    if word.lower() in by_lower_case:
        return by_lower_case[word.lower()]
    refuse_uncovered(word)
    near = choices if len(choices) <= 5 else get_close_matches(word, choices, 2)
    raise SceneError(f"unknown {what} {word}" + (f"; try {' or '.join(near)}" if near else ""))


def words(literal: Any, default: str = "") -> Argument:
    """One of the words of a Literal type."""
    choices = get_args(literal)
    return Argument("|".join(choices), lambda value: choose(value, choices, "word"), default)


def _constant(family: type[Constant], value: Any) -> Constant:
    return family[choose(value, [f"GL_{name}" for name in family.__members__], "constant")[3:]]


def _integer(value: Any, low: int = -(2**31), high: int = 2**31 - 1) -> int:
    if isinstance(value, str):
        value = _constant(GL, value)
    if not isinstance(value, int) or not low <= value <= high:
        raise SceneError(f"expected a whole number from {low} to {high}")
    return value


def _float(value: Any) -> float:
    if isinstance(value, str):
        return _constant(GL, value)
    if not isinstance(value, int | float) or 3.5e38 < abs(value) < math.inf:
        raise SceneError("expected a single-precision number")
    with np.errstate(over="ignore"):
        return float(np.float32(value))


def _list(value: Any, item: Callable[[Any], Any], least: int, most: float = math.inf) -> list[Any]:
    if not isinstance(value, list) or not least <= len(value) <= most:
        count = least if least == most else f"{least} to {most}".replace("to inf", "or more")
        raise SceneError(f"expected a [list] of {count} items")
    return [item(element) for element in value]


def _position(value: Any) -> list[float]:
    given = _list(value, _float, 2, 4)
    return given + [0.0, 0.0, 0.0, 1.0][len(given) :]


def _byte(value: Any) -> int:
    return _integer(value, 0, 255)


def _array(
    name: str, item: Callable[[Any], Any], kind: type, least: int = 1, most: float = math.inf
) -> Argument:
    return Argument(name, lambda value: np.array(_list(value, item, least, most), kind))


FLOAT = Argument("float", _float)
INT = Argument("int", _integer)
BYTE = Argument("byte", _byte)
ENUM = Argument("enum", lambda value: _integer(value, 0, 0xFFFF))
PRIMITIVE = Argument("primitive", lambda value: _constant(Primitive, value))
ATTRIB = Argument("attrib", lambda value: _constant(Attrib, value))
BLEND_FACTOR = Argument("factor", lambda value: _constant(BlendFactor, value))
STORAGE = words(Storage, default="client")
SIZE_STORAGE = words(SizeStorage, default="client")
FLOATS = Argument("floats", lambda value: tuple(_list(value, _float, 1, 3)))
INTS = Argument("ints", lambda value: tuple(_list(value, _integer, 1, 3)))
COLUMN = _array("column", _float, np.float32, least=0)
INDICES = _array("indices", lambda index: _integer(index, 0), np.int64)
FLAGS = _array("flags", lambda flag: _integer(flag, 0, 1), np.uint8)
OFFSETS = _array("offsets", lambda offset: _list(offset, _float, 2, 2), np.float32)
POSITIONS = _array("positions", _position, np.float32)
COLORS = _array("colors", lambda color: _list(color, _byte, 4, 4), np.uint8)
MATRIX = _array("matrix", lambda row: _list(row, _float, 4, 4), np.float32, least=4, most=4)
