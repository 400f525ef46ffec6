"""Gathers the results of a run, wherever its cases ran, and writes the reports at the end."""

import hashlib
import time
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import msgspec

from glpoint.conformance.running.journal import Header, Journal, header_for
from glpoint.conformance.running.plan import Plan
from glpoint.conformance.suite.catalogue import cases_up_to
from glpoint.reports.errors import UserError
from glpoint.reports.results import CaseResult, DriverInfo, Results, Run, timestamp
from glpoint.reports.summary import summarize
from glpoint.reports.writing import write_together


class Introduction(msgspec.Struct):
    """What a process that runs cases says of its driver."""

    driver: DriverInfo
    baseline: str


@dataclass
class _Book:
    """The results of one driver."""

    folder: Path
    earlier: Header | None = None
    introduction: Introduction | None = None
    cases: dict[str, CaseResult] = field(default_factory=dict)
    planned: set[str] = field(default_factory=set)
    stopped: str = ""


class Recorder:
    """Drivers are told apart by a key: the name where there are several, and else nothing."""

    def __init__(self, plan: Plan, out: Path, resume: bool) -> None:
        self.plan, self.out = plan, out
        self._started, self._clock = timestamp(), time.perf_counter()
        self._books: dict[str, _Book] = {}
        write_together(out, {})  # before any work, in case it cannot be written
        for key in [driver.name for driver in plan.drivers] if plan.is_matrix else [""]:
            book = self._books[key] = _Book(out / key)
            if resume and (journal := Journal(book.folder).read()):
                book.earlier, book.cases = journal[0], {case.name: case for case in journal[1]}
                book.planned = set(book.cases)
                plan.finished[key] = list(book.cases)

    @property
    def resumed(self) -> int:
        return sum(map(len, self.plan.finished.values()))

    def introduce(self, key: str, introduction: Introduction) -> None:
        book = self._books[key]
        if book.introduction:
            if difference := book.introduction.driver.difference(introduction.driver):
                raise UserError(f"the workers have different drivers: on one, {difference}")
            return
        plan, journal = self.plan, Journal(book.folder)
        settings = {
            name: hashlib.sha256(msgspec.json.encode(value)).hexdigest()[:16]
            for name, value in (
                ("level", plan.level),
                ("api", sorted(plan.apis)),
                ("shard", plan.shard),
                ("baseline", plan.baseline and plan.baseline.entries),
                ("skips", plan.skips),
                ("flakes", plan.flakes),
            )
        }
        header = header_for(introduction.driver, settings)
        if book.earlier:
            journal.check(book.earlier, header)
        journal.start(header, list(book.cases.values()))
        book.introduction = introduction

    def expect(self, key: str, name: str) -> None:
        self._books[key].planned.add(name)

    def record(self, key: str, encoded: bytes) -> None:
        book, case = self._books[key], msgspec.json.decode(encoded, type=CaseResult)
        book.cases[case.name] = case
        Journal(book.folder).append(encoded)

    def stop(self, key: str, reason: str) -> None:
        self._books[key].stopped = reason

    def results(self, stopped: str) -> dict[Path, Results]:
        """A driver that has no result leaves its folder as it was."""
        return {
            book.folder: self._results(book, book.introduction, book.stopped or stopped)
            for book in self._books.values()
            if book.introduction and book.cases
        }

    def _results(self, book: _Book, introduction: Introduction, stopped: str) -> Results:
        plan, driver = self.plan, introduction.driver
        in_level: Counter[str] = Counter(case.api for case in cases_up_to(plan.level))
        complete = book.planned <= book.cases.keys()
        run = Run(
            level=plan.level,
            started=self._started,
            seconds=round(time.perf_counter() - self._clock, 2),
            baseline=introduction.baseline,
            available={api: in_level[api] for api in plan.apis or driver.apis},
            planned=len(book.planned),
            complete=complete,
            shard=plan.shard,
            stopped="" if complete else stopped,
        )
        return summarize(driver, run, book.cases.values())

    def discard_journals(self) -> None:
        """Only once all is done, so that resuming a run of several drivers repeats none."""
        books = self._books.values()
        if all(book.planned <= book.cases.keys() for book in books):
            for book in books:
                if book.introduction:
                    Journal(book.folder).discard()
