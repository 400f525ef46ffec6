"""Gathers the results of a run, wherever its cases ran, and writes the reports at the end."""

import time
from collections import Counter
from dataclasses import dataclass, field

import msgspec

from glpoint.conformance.running.journal import Header, Journal
from glpoint.conformance.running.plan import Plan, contents_of
from glpoint.conformance.suite.catalogue import cases_up_to
from glpoint.reports.errors import UserError
from glpoint.reports.folder import ResultsFolder
from glpoint.reports.publish import publish, publish_matrix
from glpoint.reports.results import CaseResult, DriverInfo, Results, Run, timestamp
from glpoint.reports.summary import summarize
from glpoint.reports.version import VERSION


class Introduction(msgspec.Struct):
    """What a process that runs cases says of its driver."""

    driver: DriverInfo
    baseline: str


@dataclass
class _DriverRecord:
    folder: ResultsFolder | None  # None with --no-report
    earlier: Header | None = None  # that of the run being resumed
    introduction: Introduction | None = None
    journal: Journal | None = None
    cases: dict[str, CaseResult] = field(default_factory=dict)
    planned: set[str] = field(default_factory=set)
    stopped: str = ""

    @property
    def is_complete(self) -> bool:
        return self.planned <= self.cases.keys()


class Recorder:
    """Drivers are told apart by a key: the name where there are several, and else nothing."""

    def __init__(self, plan: Plan, out: ResultsFolder | None, resume: bool) -> None:
        self.plan, self._out = plan, out
        self._started, self._clock = timestamp(), time.perf_counter()
        self._records: dict[str, _DriverRecord] = {}
        for key in [driver.name for driver in plan.drivers] if plan.is_matrix else [""]:
            folder = out.begin_driver(key) if out and key else out
            record = self._records[key] = _DriverRecord(folder)
            if folder and resume and (journal := Journal(folder.path).read()):
                record.earlier, record.cases = journal[0], {case.name: case for case in journal[1]}
                record.planned = set(record.cases)
                plan.finished[key] = list(record.cases)

    @property
    def resumed(self) -> int:
        return sum(map(len, self.plan.finished.values()))

    def introduce(self, key: str, introduction: Introduction) -> None:
        record = self._records[key]
        if record.introduction:
            if difference := record.introduction.driver.difference(introduction.driver):
                raise UserError(f"the workers have different drivers: on one, {difference}")
            return
        if record.folder and record.earlier:
            obstacle = record.earlier.obstacle(self._header(introduction))
            if obstacle:
                raise UserError(f"cannot resume the run in {record.folder.path}: {obstacle}")
        record.introduction = introduction

    def _header(self, introduction: Introduction) -> Header:
        plan, selection = self.plan, self.plan.selection
        baseline = plan.options.get("--baseline", "auto")
        if plan.baseline and plan.baseline.name:
            entries = [
                f"{name} {known.status} {known.signature} {known.interior}"
                for name, known in plan.baseline.entries.items()
            ]
            baseline = f"{plan.baseline.file_name} {contents_of(entries)}"
        settings = {
            "--level": selection.level,
            "--api": ",".join(sorted(selection.apis)),
            "--shard": "/".join(map(str, selection.shard or ())),
            "--baseline": baseline,
            "--skips": plan.options.get("--skips", ""),
            "--flakes": plan.options.get("--flakes", ""),
            "--fail-on": ",".join(plan.fail_on).lower(),
            "--label": plan.label,
        }
        return Header(VERSION, introduction.driver, settings)

    def expect(self, key: str, name: str) -> None:
        self._records[key].planned.add(name)

    def record(self, key: str, encoded: bytes) -> None:
        record, case = self._records[key], msgspec.json.decode(encoded, type=CaseResult)
        finished = list(record.cases.values()) if record.journal is None else []
        record.cases[case.name] = case
        if record.folder and record.introduction and record.journal is None:
            # Not before: a run that gets no result must leave an earlier one resumable.
            if record.earlier is None:
                record.folder.set_journal_aside()
            record.journal = Journal(record.folder.path)
            record.journal.start(self._header(record.introduction), finished)
        if record.journal:
            record.journal.append(encoded)

    def stop(self, key: str, reason: str) -> None:
        self._records[key].stopped = reason

    def results(self, stopped: str) -> dict[str, Results]:
        """By key, for the drivers that have any."""
        return {
            key: self._results(record, record.introduction, record.stopped or stopped)
            for key, record in self._records.items()
            if record.introduction and record.cases
        }

    def _results(self, record: _DriverRecord, introduction: Introduction, stopped: str) -> Results:
        plan, selection, driver = self.plan, self.plan.selection, introduction.driver
        in_level = Counter(case.api for case in cases_up_to(selection.level))
        run = Run(
            level=selection.level,
            started=self._started,
            seconds=round(time.perf_counter() - self._clock, 2),
            baseline=introduction.baseline,
            available={api: in_level[api] for api in selection.apis or driver.apis},
            planned=len(record.planned),
            complete=record.is_complete,
            shard=selection.shard,
            stopped="" if record.is_complete else stopped,
            label=plan.label,
            options=plan.options,
            fail_on=plan.fail_on,
        )
        return summarize(driver, run, record.cases.values())

    def publish(self, runs: dict[str, Results]) -> None:
        out = self._out
        assert out
        for key, results in runs.items():
            publish(results, out.path / key)
        if self.plan.is_matrix:
            publish_matrix([(key, each, out.path / key) for key, each in runs.items()], out.path)
            out.drop_unfinished_mark()
        # Only once all is done, so that resuming a run of several drivers repeats none.
        if all(record.is_complete for record in self._records.values()):
            for record in self._records.values():
                if record.folder and record.introduction:
                    if record.cases:
                        Journal(record.folder.path).discard()
                    if record.earlier:
                        record.folder.drop_unfinished_reports()
                    if not record.planned:  # its shard or filter left this driver nothing to do
                        record.folder.drop_unfinished_mark()
