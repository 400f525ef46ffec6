"""Each result as it comes, on disk, so that even a killed run can be resumed."""

import contextlib
from pathlib import Path

import msgspec

from glpoint.reports.errors import UserError
from glpoint.reports.folder import JOURNAL_FILE
from glpoint.reports.results import CaseResult, DriverInfo
from glpoint.reports.text import option_differences
from glpoint.reports.writing import cannot_write, write_together


class Header(msgspec.Struct):
    glpoint: str
    driver: DriverInfo
    settings: dict[str, str]  # the options that decide a status, by flag

    def obstacle(self, now: "Header") -> str:
        """Why this run cannot go on as `now`; empty if it can."""
        if self.glpoint != now.glpoint:
            return f"it was made by glpoint {self.glpoint}, and this is {now.glpoint}"
        causes = [
            f"it had {then}, and this run has {instead}"
            for then, instead in option_differences(self.settings, now.settings)
        ]
        if difference := now.driver.difference(self.driver):
            causes.insert(0, f"it had --driver {self.driver.argument}: {difference}")
        return "; ".join(causes)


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
