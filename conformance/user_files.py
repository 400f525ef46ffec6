"""Reading the files that users edit, however their editor saved them."""

import codecs
import re
import tomllib
from collections.abc import Iterator
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar

from glpoint.reports.errors import UserError

Word = TypeVar("Word", bound=str)

LARGEST_FILE = 16 * 1024 * 1024
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class FileError(UserError):
    def __init__(self, path: Path | str, line: int | None, cause: str) -> None:
        super().__init__(f"{path}:{line}: {cause}" if line else f"{path}: {cause}")


def read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise FileError(path, None, f"cannot be read: {error.strerror}") from None
    if len(data) > LARGEST_FILE:
        raise FileError(path, None, f"is larger than the limit of {LARGEST_FILE // 2**20} MiB")
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:  # UTF-16 without its mark
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise FileError(path, line, "is not UTF-8 or UTF-16 text; save it as UTF-8") from None
    text = re.sub(r"\r+\n|\r", "\n", text.replace("\ufeff", "").removesuffix("\x1a"))
    return text.replace("\u00a0", " ")


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, without their outer spaces."""
    for number, line in enumerate(text.split("\n"), 1):
        if line := line.strip():
            yield number, line


class TomlFile:
    """A table whose keys may be in any letter case, with errors that name the line."""

    def __init__(self, text: str, path: Path | str, types: dict[str, type]) -> None:
        self.path, self.text = path, text
        self.values: dict[str, Any] = {}
        try:
            table = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            cause, _, place = str(error).partition(" (at ")
            line = re.match(r"line (\d+)", place)
            number = int(line[1]) if line else text.rstrip().count("\n") + 1
            raise FileError(path, number, f"is not valid TOML: {cause}") from None
        lowered = {key.strip().lower(): value for key, value in table.items()}
        if len(lowered) < len(table):
            raise FileError(path, None, "a key is given twice, in different letter cases")
        version = lowered.pop("format", 1)
        if type(version) is not int:
            raise self.error("format", "format must be a whole number, without quotes")
        if version != 1:
            raise self.error("format", f"format {version!r} is not one that this glpoint reads (1)")
        for key, value in lowered.items():
            if key not in types:
                near = get_close_matches(key, types, 1) or types
                raise self.error(key, f"unknown key {key!r}; try {', '.join(near)}")
            if type(value) is not types[key]:
                raise self.error(key, f"{key} must be {_TYPE_NAMES[types[key]]}")
            self.values[key] = value.strip() if isinstance(value, str) else value

    def choice(self, key: str, choices: tuple[Word, ...], default: Word | None = None) -> Word:
        given = self.values.get(key, default or "").lower()
        for choice in choices:
            if choice == given:
                return choice
        raise self.error(key, f"{key} must be one of {', '.join(choices)}")

    def error(self, key: str, cause: str) -> FileError:
        pattern = rf"""^[ \t]*\[*["']?{re.escape(key)}["']?[ \t]*[=\].]"""
        found = re.search(pattern, self.text, re.IGNORECASE | re.MULTILINE)
        return FileError(self.path, self.line_at(found.start()) if found else 1, cause)

    def line_at(self, position: int) -> int:
        return self.text.count("\n", 0, position) + 1


_TYPE_NAMES = {str: "text in quotes", int: "a whole number", list: "a [list]", dict: "a table"}
