"""Each result as it comes, on disk, so that even a killed run can be resumed."""

import contextlib
from pathlib import Path

import msgspec

from glpoint.reports.errors import UserError
from glpoint.reports.results import CaseResult, DriverInfo
from glpoint.reports.version import VERSION
from glpoint.reports.writing import cannot_write, write_together

JOURNAL_FILE = "journal.jsonl"


class Header(msgspec.Struct):
    glpoint: str
    driver: DriverInfo
    settings: dict[str, str]  # those that decide a status


class Journal:
    def __init__(self, folder: Path) -> None:
        self._path = folder / JOURNAL_FILE

    def read(self) -> tuple[Header, list[CaseResult]] | None:
        """A kill may have cut the last line short; that case just runs again."""
        try:
            first, *lines = self._path.read_bytes().split(b"\n")
            header = msgspec.json.decode(first, type=Header)
        except FileNotFoundError:
            return None
        except (OSError, ValueError, msgspec.MsgspecError) as error:
            raise UserError(f"cannot resume from {self._path}: {error}") from None
        cases = []
        for line in lines:
            with contextlib.suppress(msgspec.MsgspecError, ValueError):
                cases.append(msgspec.json.decode(line, type=CaseResult))
        return header, cases

    def check(self, earlier: Header, now: Header) -> None:
        differences = [earlier.driver.difference(now.driver)]
        if earlier.glpoint != now.glpoint:
            differences.append("glpoint's version differs")
        differences += [
            f"--{name} differs"
            for name, value in now.settings.items()
            if earlier.settings.get(name) != value
        ]
        if cause := "; ".join(filter(None, differences)):
            raise UserError(f"cannot resume the run in {self._path.parent}: {cause}")

    def start(self, header: Header, finished: list[CaseResult]) -> None:
        lines = [msgspec.json.encode(each) + b"\n" for each in (header, *finished)]
        write_together(self._path.parent, {JOURNAL_FILE: b"".join(lines)})

    def append(self, encoded: bytes) -> None:
        try:
            with self._path.open("ab") as file:
                file.write(encoded + b"\n")
        except OSError as error:
            raise cannot_write(self._path.parent, error) from None

    def discard(self) -> None:
        self._path.unlink(missing_ok=True)


def header_for(driver: DriverInfo, settings: dict[str, str]) -> Header:
    return Header(VERSION, driver, settings)
