"""Guards a results folder: one writer at a time, no file of the user's replaced, nothing stale.

A run begins by moving the results before it into a subfolder, and leaves a junit.xml that holds an
error. Only results of its own replace that, so a run that is killed or cannot start is never green.
"""

import contextlib
import re
from pathlib import Path
from typing import Self

import msgspec
from filelock import FileLock, Timeout

from glpoint.reports.errors import UserError
from glpoint.reports.junit import render_unfinished
from glpoint.reports.results import RESULTS_FILE, Results, Run, load_results
from glpoint.reports.writing import cannot_write, write_together

REPORT_FILE, JUNIT_FILE, JOURNAL_FILE = "report.html", "junit.xml", "journal.jsonl"
PREVIOUS_RUN, UNFINISHED_RUN = "previous-run", "unfinished-run"
_LOCK_FILE = ".glpoint.lock"

# What the start of each file holds if glpoint wrote it, in this release or an earlier one.
_OWN_STARTS = {
    RESULTS_FILE: rb'"format":\s*\d+,\s*"glpoint":|"tests": \{\s*"glpoint@',
    "results.csv": rb"\Agl(core|es1|es2)?\.[a-z]+\.[a-z0-9.-]+,[A-Za-z()]+,[\d.]+\r?\n",
    JUNIT_FILE: rb'<testsuites name="glpoint"',
    "summary.md": rb"\A## glpoint: ",
    REPORT_FILE: rb"<title>glpoint: ",
    JOURNAL_FILE: rb'\A\{"glpoint":',
}
_REPORTS = [name for name in _OWN_STARTS if name != JOURNAL_FILE]
_START_BYTES = 4096


def _start_of(path: Path) -> bytes:
    if not path.is_file():
        return b""
    with contextlib.suppress(OSError), path.open("rb") as file:
        return file.read(_START_BYTES)
    return b""


def _is_own(path: Path) -> bool:
    return bool(re.search(_OWN_STARTS[path.name], _start_of(path)))


class _OnlyRun(msgspec.Struct):
    run: Run


def run_in(folder: Path) -> Run | None:
    """That of the results in the folder, if it has any that can be read."""
    try:
        return msgspec.json.decode((folder / RESULTS_FILE).read_bytes(), type=_OnlyRun).run
    except (OSError, ValueError, RecursionError, msgspec.MsgspecError):
        return None


class ResultsFolder:
    """As a context, it is locked for writing. The system frees the lock of a run that dies."""

    def __init__(self, path: Path, force: bool = False) -> None:
        self.path, self._force = path, force
        self._lock = FileLock(path / _LOCK_FILE, timeout=0)
        self._drivers: dict[str, ResultsFolder] = {}
        self._has_begun = False

    def __enter__(self) -> Self:
        self._acquire()
        return self

    def __exit__(self, *exception: object) -> None:
        self.release()

    def _acquire(self) -> None:
        if self._lock.is_locked:
            return
        write_together(self.path, {})
        try:
            self._lock.acquire()
        except Timeout:
            raise UserError(
                f"another glpoint is writing to {self.path}; wait for it, or choose another --out"
            ) from None
        except OSError as error:
            raise cannot_write(self.path, error) from None

    def release(self) -> None:
        for folder in self._drivers.values():
            folder.release()
        self._lock.release()

    def refuse_foreign_files(self, names: list[str] = _REPORTS) -> None:
        paths = [self.path / name for name in names]
        foreign = [str(path) for path in paths if path.is_file() and not _is_own(path)]
        if foreign and not self._force:
            raise UserError(
                f"glpoint did not write {', '.join(foreign)}; choose another --out, "
                "or replace it with --force"
            )

    def refuse_other_run(self) -> None:
        """For a command whose output is not a run of the suite."""
        has_run = run_in(self.path) or _is_own(self.path / JOURNAL_FILE)
        if has_run and not self._force:
            raise UserError(
                f"{self.path} holds the results of a run; choose another --out, "
                "or replace them with --force"
            )

    def begin(self, driver_name: str = "") -> None:
        """Until `release`, the folder is this run's."""
        self._acquire()
        self.refuse_foreign_files(list(_OWN_STARTS))
        self._set_aside()
        self._mark_unfinished("the run did not finish", driver_name)

    def begin_driver(self, name: str) -> "ResultsFolder":
        """The subfolder for one of several drivers."""
        folder = self._driver_folder(name)
        folder.begin(name)
        return folder

    def abandon(self, reason: str) -> None:
        """After an error that left no results. It makes no folder, and raises nothing."""
        with contextlib.suppress(UserError, OSError):
            if self.path.is_dir():
                self._acquire()
                self._set_aside()
                if _is_own(self.path / JUNIT_FILE) or not (self.path / JUNIT_FILE).exists():
                    self._mark_unfinished(reason)

    def _mark_unfinished(self, reason: str, driver_name: str = "") -> None:
        write_together(self.path, {JUNIT_FILE: render_unfinished(reason, driver_name).encode()})

    def _driver_folder(self, name: str) -> "ResultsFolder":
        if name not in self._drivers:
            self._drivers[name] = ResultsFolder(self.path / name, self._force)
        return self._drivers[name]

    def _set_aside(self) -> None:
        if self._has_begun:
            return
        drivers = self._earlier_drivers()
        for name in drivers:
            folder = self._driver_folder(name)
            folder._acquire()
            folder._set_aside()
        # CI looks for junit.xml in subfolders too. `glpoint report` can rebuild it, and a matrix.
        rebuildable = [JUNIT_FILE, REPORT_FILE] if drivers else [JUNIT_FILE]
        self._remove([self.path / name for name in rebuildable if _is_own(self.path / name)])
        paths = [self.path / name for name in _REPORTS]
        if reports := [path for path in paths if _is_own(path) or (self._force and path.is_file())]:
            run = run_in(self.path)
            self._move(reports, UNFINISHED_RUN if run and not run.complete else PREVIOUS_RUN)
        self._has_begun = True

    def _earlier_drivers(self) -> list[str]:
        """The subfolders of a run on several drivers, if that is what the folder holds."""
        if (self.path / RESULTS_FILE).exists():
            return []
        if not _is_own(self.path / REPORT_FILE) and not _is_own(self.path / JUNIT_FILE):
            return []
        return [
            junit.parent.name
            for junit in sorted(self.path.glob(f"*/{JUNIT_FILE}"))
            if f'<testsuite name="glpoint.{junit.parent.name}.'.encode() in _start_of(junit)
        ]

    def set_journal_aside(self) -> None:
        """For a run that starts afresh where another could have been resumed."""
        if (journal := self.path / JOURNAL_FILE).is_file():
            self._move([journal], UNFINISHED_RUN)

    def drop_unfinished_reports(self) -> None:
        """Once the run that they were of has been resumed."""
        aside = self.path / UNFINISHED_RUN
        if not (aside / JOURNAL_FILE).exists():
            self._remove([aside / name for name in _REPORTS if _is_own(aside / name)])
            with contextlib.suppress(OSError):
                aside.rmdir()

    def drop_unfinished_mark(self) -> None:
        """For a run on several drivers, where each has a junit.xml of its own."""
        self._remove([self.path / JUNIT_FILE])

    def _move(self, paths: list[Path], subfolder: str) -> None:
        aside = self.path / subfolder
        if self.path / RESULTS_FILE in paths:
            self._remove([aside / name for name in _REPORTS if _is_own(aside / name)])
        try:
            aside.mkdir(exist_ok=True)
            for path in paths:
                path.replace(aside / path.name)
        except OSError as error:
            raise cannot_write(aside, error) from None

    def _remove(self, paths: list[Path]) -> None:
        try:
            for path in paths:
                path.unlink(missing_ok=True)
        except OSError as error:
            raise cannot_write(self.path, error) from None


def _is_unfinished(folder: Path) -> bool:
    if (folder / RESULTS_FILE).exists():
        return False
    return (folder / JOURNAL_FILE).exists() or _is_own(folder / JUNIT_FILE)


def run_folders(place: Path) -> list[Path]:
    """The folder of a run on several drivers stands for the folders in it."""
    if not place.is_dir() or (place / RESULTS_FILE).exists() or _is_unfinished(place):
        return [place]
    inner = [
        folder
        for folder in sorted(place.glob("*"))
        if folder.name not in (PREVIOUS_RUN, UNFINISHED_RUN)
        and ((folder / RESULTS_FILE).exists() or _is_unfinished(folder))
    ]
    return inner or [place]


def load_run(place: Path) -> Results:
    """As `load_results`, but it says so where the last run left none."""
    if not _is_unfinished(place):
        return load_results(place)
    can_resume = (place / JOURNAL_FILE).exists() or any(place.glob(f"*/{JOURNAL_FILE}"))
    if can_resume:
        cause = "is still going, or was killed; --resume finishes it"
    else:
        cause = f"left no results; {JUNIT_FILE} says why"
    if (place / PREVIOUS_RUN / RESULTS_FILE).exists():
        cause += f". The results of an earlier one are in {place / PREVIOUS_RUN}"
    raise UserError(f"the last run in {place} {cause}")
