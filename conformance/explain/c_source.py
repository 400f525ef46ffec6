"""Plain GL calls as C statements."""

import json
import math
import re
from typing import Any

import numpy as np

from glpoint.conformance.harness.worker.protocol import Block, Frame, Name, Out, Text
from glpoint.conformance.harness.worker.prototypes import TYPES, signature_of
from glpoint.reference.enums import Constant
from glpoint.reference.notation import format_number

_ITEM_TYPES = {
    "f": "float",
    "d": "double",
    "i": "int",
    "I": "unsigned",
    "H": "unsigned short",
    "B": "unsigned char",
}


def string(text: str) -> str:
    """A C string literal of plain ASCII."""
    return json.dumps(re.sub(r"[^\n -~]", "_", text)).replace("??", "?\\?")


def comment(text: str) -> str:
    """Text that cannot end a comment or run on into the next line."""
    return re.sub(r"[^ -~]|\\|\?\?", "_", text).replace("*/", "* /").replace("/*", "/ *")


def number(value: float) -> str:
    if math.isnan(value):
        return "NAN"
    if math.isinf(value):
        return "INFINITY" if value > 0 else "-INFINITY"
    text = format_number(value)
    return text if re.search(r"[.e]", text) else f"{text}.0"


class Source:
    """Collects statements, and what they need declared."""

    def __init__(self) -> None:
        self.statements: list[str] = []
        self.functions: dict[str, str] = {}
        self.constants: dict[str, Constant] = {}
        self.names: dict[str, None] = {}
        self.blocks: dict[bytes, str] = {}
        self.uses_room = False
        self.declare("glGetString")

    def declare(self, function: str) -> None:
        result, arguments = signature_of(function).split(":")
        self.functions[function] = ", ".join(TYPES[kind][1] for kind in result + (arguments or "v"))

    def call(self, function: str, args: tuple[Any, ...], result: Any) -> None:
        self.declare(function)
        kinds = signature_of(function).split(":")[1]
        arguments = ", ".join(map(self._argument, args, kinds))
        target = ""
        if isinstance(result, Name):
            target = f"{self._argument(result)} = "
        elif isinstance(result, Out):
            target = f"{self._argument(result)}[0] = "
        self.statements.append(f"{target}{function}({arguments});")

    def _argument(self, value: Any, kind: str = "") -> str:
        match value:
            case Constant():
                self.constants[str(value)] = value
                return str(value)
            case Block():
                return self._block(value)
            case Text():
                text = "\n        ".join(map(string, value.text.splitlines(keepends=True)))
                return f"(const char *[]){{\n        {text}}}" if value.indirect else text
            case Name():
                self.names[f"{value.slot}_id"] = None
                return f"{'&' * value.address}{value.slot}_id"
            case Out():
                self.uses_room = True
                return f"room.{value.code}"
            case Frame():
                return "pixels"
            case None:
                return "NULL"
            case float():
                return number(value)
        return f"(const void *){value}" if kind == "p" else str(value)

    def _block(self, block: Block) -> str:
        if block.data not in self.blocks:
            name = self.blocks[block.data] = f"data{len(self.blocks)}"
            values = np.frombuffer(block.data, block.code)
            declared = f"static {_ITEM_TYPES[block.code]} {name}"
            if block.code == "B" and len(values) == 64 * 64 * 4 and _is_gradient(values):
                self.statements += [
                    f"{declared}[64 * 64 * 4];",
                    f"for (int i = 0; i < 64 * 64; i++) {name}[4 * i] = i % 64 * 4 + 2, "
                    f"{name}[4 * i + 1] = i / 64 * 4 + 2, {name}[4 * i + 3] = 255;",
                ]
            else:
                items = map(number if block.code in "fd" else str, values.tolist())
                self.statements.append(f"{declared}[] = {{{', '.join(items)}}};")
        name = self.blocks[block.data]
        return f"(char *){name} + {block.offset}" if block.offset else name


def _is_gradient(values: np.ndarray) -> bool:
    return bool((values[:256:4] == 4 * np.arange(64) + 2).all())
