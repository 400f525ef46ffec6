"""Plain GL calls as C statements."""

import json
import math
import re
import subprocess
import sys
from collections.abc import Iterable
from typing import Any

import numpy as np

from glpoint.conformance.harness.process import WorkerFault
from glpoint.conformance.harness.worker import protocol
from glpoint.conformance.harness.worker.protocol import Block, Frame, Name, Out, Pointers, Text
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
_MOST_ON_A_LINE = 64
_declared: dict[str, Any] = {}


def declarations(names: Iterable[str]) -> dict[str, Any]:
    """Each constant's value and function's C types. PyOpenGL is imported in another process."""
    names = list(names)
    if unknown := [name for name in names if name not in _declared]:
        command = [sys.executable, "-P", "-m", f"{protocol.__package__}.declarations", *unknown]
        done = subprocess.run(command, capture_output=True, stdin=subprocess.DEVNULL)
        if done.returncode:
            raise WorkerFault(done.stderr.decode(errors="replace").strip().rpartition("\n")[2])
        _declared.update(json.loads(done.stdout))
    return {name: _declared[name] for name in names}


def string(text: str) -> str:
    """A C string literal of plain ASCII."""
    return json.dumps(re.sub(r"[^\n -~]", "_", text)).replace("??", "?\\?")


def comment(text: str) -> str:
    """Text that cannot end a comment or run on into the next line."""
    return re.sub(r"[^ -~]|\\(?= *$)|\?\?", "_", text).replace("*/", "* /").replace("/*", "/ *")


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
        self.functions: dict[str, None] = {"glGetString": None}
        self.constants: dict[str, int] = {}
        self.names: dict[str, None] = {}
        self.blocks: dict[tuple[bytes, str], str] = {}
        self.room = 0  # items in the longest answer
        self.reads_pixels = False

    def declare(self, function: str) -> None:
        self.functions[function] = None

    def call(self, function: str, args: tuple[Any, ...], result: Any) -> None:
        self.declare(function)
        types = declarations([function])[function][1:]
        made = f"{function}({', '.join(map(self._argument, args, types))})"
        if isinstance(result, Name):
            self.statements.append(f"{self._argument(result)} = {made};")
        elif isinstance(result, Out) and result.mapped:
            room = self._argument(result)
            copy = f"memcpy({room}, mapped, {result.length} * sizeof *{room});"
            self.statements.append(f"{{ void *mapped = {made}; if (mapped) {copy} }}")
        elif isinstance(result, Out):
            self.statements.append(f"{self._argument(result)}[0] = {made};")
        else:
            self.statements.append(f"{made};")

    def _argument(self, value: Any, c_type: str = "") -> str:
        match value:
            case Constant():
                self.constants[str(value)] = int(value)
                return str(value)
            case Block():
                return self._block(value)
            case Text():
                text = "\n        ".join(map(string, value.text.splitlines(keepends=True) or [""]))
                return f"(const char *[]){{\n        {text}}}" if value.indirect else text
            case Pointers():
                items = [self._argument(item, "void *") for item in value.items]
                return f"(const void *[]){{{', '.join(items) or 'NULL'}}}"
            case Name():
                self.names[f"{value.slot}_id"] = None
                return f"&{value.slot}_id" if value.address else f"{value.slot}_id"
            case Out():
                self.room = max(self.room, value.length + 32)
                return f"room.{value.code}"
            case Frame():
                self.reads_pixels = True
                return "frame"
            case None:
                return "NULL"
            case float():
                return number(value)
        return f"(const void *){value}" if c_type.endswith("*") else str(value)

    def _block(self, block: Block) -> str:
        key = block.data, block.code
        if key not in self.blocks:
            self.blocks[key] = f"data{len(self.blocks)}"
            self.statements += _array(self.blocks[key], block)
        return f"(char *){self.blocks[key]} + {block.offset}" if block.offset else self.blocks[key]


def _array(name: str, block: Block) -> list[str]:
    """Textures are filled by a loop, so that the program stays short."""
    values = np.frombuffer(block.data, block.code)
    declared = f"static {_ITEM_TYPES[block.code]} {name}"
    if block.code == "B" and len(values) > _MOST_ON_A_LINE and len(values) % 4 == 0:
        texels = values.reshape(-1, 4)
        place = np.arange(len(texels))
        gradient = np.stack(
            [place % 64 * 4 + 2, place // 64 * 4 + 2, 0 * place, 0 * place + 255], 1
        )
        parts = []
        if (texels == texels[0]).all():
            parts = [str(part) for part in texels[0]]
        elif np.array_equal(texels, gradient):
            parts = ["i % 64 * 4 + 2", "i / 64 * 4 + 2", "0", "255"]
        if parts:
            filled = ", ".join(f"{name}[4 * i + {at}] = {part}" for at, part in enumerate(parts))
            return [
                f"{declared}[{len(values)}];",
                f"for (int i = 0; i < {len(texels)}; i++) {filled};",
            ]
    items = list(map(number if block.code in "fd" else str, values.tolist())) or ["0"]
    rows = [items[at : at + _MOST_ON_A_LINE] for at in range(0, len(items), _MOST_ON_A_LINE)]
    listed = ",\n        ".join(map(", ".join, rows))
    return [f"{declared}[] = {{{listed}}};"]
