"""Commands as text: the form that failure reports print and scene files hold."""

import ast
import math
from collections.abc import Callable
from difflib import get_close_matches
from typing import Any

import numpy as np

from glpoint.reference.commands import SIGNATURES, Command, SceneError
from glpoint.reference.enums import GL, Attrib, Constant, Primitive, enum_name

_SPECIAL_NUMBERS = {"nan": math.nan, "inf": math.inf, "gl_true": 1, "gl_false": 0}


def format_command(command: Command, most_items: int | None = None) -> str:
    """With `most_items`, long arrays are cut short, for people and not for parsing."""
    kinds = SIGNATURES[command.name].arguments
    arguments = (
        enum_name(value) if kind == "enum" and type(value) is int else _format(value, most_items)
        for kind, value in zip(kinds, command.args, strict=True)
    )
    return f"{command.name}({', '.join(arguments)})"


def format_number(value: float) -> str:
    """The shortest text that reads back as the same single-precision number."""
    with np.errstate(over="ignore"):
        return str(np.float32(value)).removesuffix(".0").replace("e+", "e")


def _format(value: Any, most_items: int | None) -> str:
    if isinstance(value, str | int | np.integer):
        return str(value)
    if isinstance(value, float | np.floating):
        text = format_number(float(value))
        return "-0.0" if text == "-0" else text
    items = [_format(item, None) for item in value[:most_items]]
    if len(items) < len(value):
        items.append(f"... {len(value) - len(items)} more")
    return f"[{', '.join(items)}]"


def parse_command(text: str) -> Command:
    """Reads `name(arguments)`. The text is parsed as an expression and never evaluated."""
    try:
        tree = ast.parse(text.strip().removesuffix(";"), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        tree = None
    if not isinstance(tree, ast.Call) or not isinstance(tree.func, ast.Name) or tree.keywords:
        raise SceneError("expected a call such as glPointSize(4)")
    name = _choose(tree.func.id, list(SIGNATURES), "command")
    kinds = SIGNATURES[name].arguments
    values = [_literal(node) for node in tree.args]
    if kinds and kinds[-1].startswith("client|") and len(values) == len(kinds) - 1:
        values.append("client")
    if len(values) != len(kinds):
        raise SceneError(f"{name} takes {len(kinds)} arguments ({', '.join(kinds) or 'none'})")
    return Command(name, tuple(map(_read, kinds, values)))


def _literal(node: ast.expr) -> Any:
    if isinstance(node, ast.Constant) and type(node.value) in (int, float):
        return node.value
    if isinstance(node, ast.Name):
        return _SPECIAL_NUMBERS.get(node.id.lower(), node.id)
    if isinstance(node, ast.List):
        return [_literal(item) for item in node.elts]
    negated = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub) and node.operand
    if isinstance(negated, ast.Constant | ast.Name):
        value = _literal(negated)
        if isinstance(value, int | float):
            return -value
    raise SceneError("an argument must be a number, a name or a [list]")


def _choose(word: Any, choices: list[str], what: str) -> str:
    by_lower_case = {choice.lower(): choice for choice in choices}
    word = str(word)[:60]
    if word.lower() in by_lower_case:
        return by_lower_case[word.lower()]
    near = choices if len(choices) <= 5 else get_close_matches(word, choices, 2)
    raise SceneError(f"unknown {what} {word}" + (f"; try {' or '.join(near)}" if near else ""))


def _read(kind: str, value: Any) -> Any:
    return _choose(value, kind.split("|"), "word") if "|" in kind else READERS[kind](value)


def _constant(family: type[Constant], value: Any) -> Constant:
    return family[_choose(value, [f"GL_{name}" for name in family.__members__], "constant")[3:]]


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


READERS: dict[str, Callable[[Any], Any]] = {
    "float": _float,
    "int": _integer,
    "byte": _byte,
    "enum": lambda value: _integer(value, 0, 0xFFFF),
    "primitive": lambda value: _constant(Primitive, value),
    "attrib": lambda value: _constant(Attrib, value),
    "floats": lambda value: tuple(_list(value, _float, 1, 3)),
    "ints": lambda value: tuple(_list(value, _integer, 1, 3)),
    "column": lambda value: np.array(_list(value, _float, 0), np.float32),
    "indices": lambda value: np.array(_list(value, lambda index: _integer(index, 0), 1), np.int64),
    "positions": lambda value: np.array(_list(value, _position, 1), np.float32),
    "colors": lambda value: np.array(
        _list(value, lambda color: _list(color, _byte, 4, 4), 1), np.uint8
    ),
    "matrix": lambda value: np.array(
        _list(value, lambda row: _list(row, _float, 4, 4), 4, 4), np.float32
    ),
}
