"""Commands as text: the form that failure reports print and scene files hold."""

import ast
import math
from typing import Any

import numpy as np

from glpoint.reference.arguments import ENUM, Argument, choose
from glpoint.reference.commands import Command, SceneError
from glpoint.reference.enums import enum_name
from glpoint.reference.language import LANGUAGE

_SPECIAL_NUMBERS = {"nan": math.nan, "inf": math.inf, "gl_true": 1, "gl_false": 0}


def _kinds(name: str, count: int) -> tuple[Argument, ...]:
    """Those of a command that is given so many arguments."""
    kinds = LANGUAGE.commands[name].arguments
    if kinds and kinds[-1].repeats:
        return kinds[:-1] + kinds[-1:] * (count - len(kinds) + 1)
    return kinds


def format_command(command: Command, most_items: int | None = None) -> str:
    """With `most_items`, long arrays are cut short, for people and not for parsing."""
    kinds = _kinds(command.name, len(command.args))
    arguments = (
        enum_name(value) if kind is ENUM and type(value) is int else _format(value, most_items)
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
    name = choose(tree.func.id, list(LANGUAGE.commands), "command")
    values = [_literal(node) for node in tree.args]
    kinds = _kinds(name, len(values))
    if len(values) == len(kinds) - 1 and kinds[-1].default:
        values.append(kinds[-1].default)
    if len(values) != len(kinds):
        listed = ", ".join(kind.name for kind in kinds)
        raise SceneError(f"{name} takes {len(kinds)} arguments ({listed or 'none'})")
    return Command(name, tuple(kind.read(value) for kind, value in zip(kinds, values, strict=True)))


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
