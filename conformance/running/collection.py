"""Cases as pytest items, in whichever process runs them."""

from collections.abc import Generator, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import msgspec
import pytest

from glpoint.conformance.harness.drivers import DriverError
from glpoint.conformance.running.driver_run import DriverRun, open_driver_runs
from glpoint.conformance.running.plan import Plan
from glpoint.conformance.running.prefetch import CASES_AHEAD
from glpoint.conformance.running.recorder import Introduction
from glpoint.conformance.running.suite_folder import INSTALLED_SUITE, suite_folder
from glpoint.conformance.suite.case import Case
from glpoint.conformance.suite.catalogue import AREAS, all_cases
from glpoint.reports.errors import UserError
from glpoint.reports.results import CaseResult
from glpoint.reports.text import bug_report, printable

PLAN_KEY = "glpoint_plan"
NODE_PREFIX = "conformance/suite/"


class Collection:
    def __init__(self, config: pytest.Config) -> None:
        self.plan: Plan | None = None
        self.driver_runs: list[DriverRun] = []
        self._introduced: set[str] = set()
        if hasattr(config, "workerinput"):
            self.plan = msgspec.json.decode(config.workerinput[PLAN_KEY], type=Plan)
        self._folders = {INSTALLED_SUITE, suite_folder(config.rootpath)}
        self._refusal = ""
        self._places: dict[pytest.Item, int] = {}
        config.add_cleanup(self.close)

    def close(self) -> None:
        for driver_run in self.driver_runs:
            driver_run.close()

    def key(self, driver_run: DriverRun) -> str:
        assert self.plan
        return driver_run.info.name if self.plan.is_matrix else ""

    def introduction(self, driver_run: DriverRun) -> Introduction:
        return Introduction(driver_run.info, driver_run.baseline.file_name)

    @cached_property
    def _cases(self) -> list[Case]:
        assert self.plan
        return self.plan.selection.cases()

    def items_of(self, area: "AreaFile") -> Iterator["CaseItem"]:
        plan = self.plan
        assert plan
        if self._refusal:
            return
        if not self.driver_runs:
            try:
                self.driver_runs, _ = open_driver_runs(plan)
            except UserError as error:
                self._refusal = printable(str(error))
                raise area.CollectError(self._refusal) from None
        cases = [case for case in self._cases if case.area == area.path.stem]
        for driver_run in self.driver_runs:
            key = self.key(driver_run)
            finished = set(plan.finished.get(key, ()))
            for case in cases:
                if driver_run.offers(case) and case.name not in finished:
                    name = f"{key}/{case.name}" if key else case.name
                    yield CaseItem.from_parent(area, name=name, case=case, driver_run=driver_run)

    @pytest.hookimpl(wrapper=True)
    def pytest_collect_file(
        self, file_path: Path, parent: pytest.Collector
    ) -> Generator[None, Any, Any]:
        others = yield
        if file_path.suffix != ".py" or file_path.resolve().parent not in self._folders:
            return others
        if file_path.stem not in AREAS:
            return []
        # The same ids on every machine, wherever glpoint is installed.
        nodeid = NODE_PREFIX + file_path.name
        return [AreaFile.from_parent(parent, path=file_path, nodeid=nodeid, collection=self)]

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        order = {name: number for number, name in enumerate(all_cases())}

        def place(item: pytest.Item) -> tuple[int, int]:
            if not isinstance(item, CaseItem):
                return -1, 0
            return self.driver_runs.index(item.driver_run), order[item.case.name]

        items.sort(key=place)

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_protocol(self, item: pytest.Item, nextitem: pytest.Item | None) -> None:
        if not isinstance(item, CaseItem):
            return
        coming: list[Any] = [nextitem]  # xdist tells a worker of no more
        if not hasattr(item.config, "workerinput"):
            self._places = self._places or {each: n for n, each in enumerate(item.session.items)}
            start = self._places[item] + 1
            coming = item.session.items[start : start + CASES_AHEAD]
        item.upcoming = [
            each.case
            for each in coming
            if isinstance(each, CaseItem) and each.driver_run is item.driver_run
        ]

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        """Results travel inside reports, so remote workers need no shared folder."""
        report = yield
        if isinstance(item, CaseItem) and call.when == "call":
            key = self.key(item.driver_run)
            parcel = {"key": key, "lost": item.driver_run.lost}
            if key not in self._introduced:
                self._introduced.add(key)
                parcel["introduction"] = _encode(self.introduction(item.driver_run))
            if item.result:
                parcel |= {"result": _encode(item.result), "status": item.result.status}
                item.result = None
            report.__dict__["glpoint"] = parcel
        return report


def _encode(record: msgspec.Struct) -> str:
    return msgspec.json.encode(record).decode()


class AreaFile(pytest.File):
    def __init__(self, *, collection: Collection, **details: Any) -> None:
        super().__init__(**details)
        self._collection = collection

    def collect(self) -> Iterator[pytest.Item]:
        return self._collection.items_of(self)


class _Unexpected(Exception):
    """Its text is the bug report."""


class CaseItem(pytest.Item):
    def __init__(self, *, case: Case, driver_run: DriverRun, **details: Any) -> None:
        super().__init__(**details)
        self.case, self.driver_run = case, driver_run
        self.upcoming: list[Case] = []
        self.result: CaseResult | None = None

    def runtest(self) -> None:
        driver_run = self.driver_run
        try:
            result = self.result = (
                None if driver_run.lost else driver_run.run(self.case, self.upcoming)
            )
        except DriverError as error:
            result, driver_run.lost = None, str(error)
        if result is None:
            pytest.skip("not run: the driver cannot be started again")
        if result.is_unexpected:
            raise _Unexpected(bug_report(result, driver_run.info))
        if result.status == "Skip":
            pytest.skip(printable(result.message))
        if result.status in ("ExpectedFail", "KnownFlake"):
            pytest.xfail(printable(result.known or result.status))

    def repr_failure(self, excinfo: pytest.ExceptionInfo[BaseException], style: Any = None) -> Any:
        if isinstance(excinfo.value, _Unexpected | pytest.xfail.Exception):
            return str(excinfo.value)
        return super().repr_failure(excinfo, style)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, f"{self.name} "  # without the space, -v would turn its dots into ::
