"""The pytest hooks that start a run, record it and end it. Only the main process has them."""

import signal
import threading
from collections.abc import Generator, Iterable
from pathlib import Path
from types import FrameType
from typing import Any

import msgspec
import pytest

from glpoint.conformance.running.collection import NODE_PREFIX, PLAN_KEY, Collection
from glpoint.conformance.running.driver_run import open_driver_runs
from glpoint.conformance.running.head_start import HEAD_START
from glpoint.conformance.running.options import RunOptions
from glpoint.conformance.running.plan import NothingFailed, make_plan
from glpoint.conformance.running.recorder import Introduction, Recorder
from glpoint.conformance.running.suite_folder import INSTALLED_SUITE, SUITE_MODULE, suite_folder
from glpoint.conformance.suite.catalogue import all_cases
from glpoint.reports.errors import UserError
from glpoint.reports.folder import ResultsFolder
from glpoint.reports.results import Results
from glpoint.reports.shell import command_line
from glpoint.reports.summary import exit_status
from glpoint.reports.terminal import Line, closing_lines, driver_line, loaded_line
from glpoint.reports.text import counted, printable
from glpoint.reports.writing import output_path

_COULD_NOT_RUN = 2
_STRANGERS_SHOWN = 5
_STOPPING = "glpoint cannot go on"
_NOT_THE_CHECKOUT = (
    "warning: this runs the installed glpoint; for the checkout's own code, pip install -e ."
)
_LEGEND = "each mark is a case: . pass, w warning, x known failure, f flake, s skip, F unexpected"
_LETTERS = {"Warn": "w", "Flake": "f"}


class MainProcess:
    def __init__(self, config: pytest.Config, collection: Collection) -> None:
        self._config, self._collection = config, collection
        self._options = RunOptions.read(config.option, "gl_")
        self._out: ResultsFolder | None = None
        self._recorder: Recorder | None = None
        self._opening: list[str] = []
        self._closing: list[Line] = []
        self._errors: list[str] = []
        self._interrupted = False
        self._handlers: dict[signal.Signals, Any] = {}  # as they were before the run

    def _on_signals(self, handler: Any, *numbers: signal.Signals) -> None:
        if threading.current_thread() is threading.main_thread():
            for number in numbers:
                self._handlers.setdefault(number, signal.signal(number, handler))

    def pytest_unconfigure(self) -> None:
        """The summary is written here, so that none of pytest's own lines follows the verdict."""
        reporter = self._config.pluginmanager.get_plugin("terminalreporter")
        if reporter and self._closing:
            reporter.write_sep("=", "glpoint")
            for text, color in self._closing:
                reporter.write_line(printable(text), **({color: True} if color else {}))
            reporter.flush()
        if self._out:
            self._out.release()
        for number, handler in self._handlers.items():
            signal.signal(number, handler)

    @pytest.hookimpl(wrapper=True)
    def pytest_sessionstart(self, session: pytest.Session) -> Generator[None, None, None]:
        self._session = session
        self._on_signals(_interrupt, signal.SIGINT, signal.SIGTERM)
        try:
            self._prepare()
        except UserError as error:
            raise self._refusal(str(error), isinstance(error, NothingFailed)) from None
        try:
            yield
        except Exception as error:
            from execnet import HostNotFound  # here, because only xdist needs it

            if not isinstance(error, OSError | EOFError | HostNotFound):
                raise
            raise self._refusal(f"cannot reach a worker of --tx: {error}") from None

    def _refusal(self, cause: str, keeps_results: bool = False) -> pytest.UsageError:
        if self._out and not keeps_results:
            self._out.abandon(f"the run could not start: {cause}")
        return pytest.UsageError(printable(cause))

    def _prepare(self) -> None:
        config, collection, options = self._config, self._collection, self._options
        if options.no_report and options.resume:
            raise UserError("--resume needs the --out folder, which --no-report leaves alone")
        if not options.no_report and not config.option.collectonly:
            self._out = ResultsFolder(output_path(options.out), options.force)
        plan = collection.plan = make_plan(options)
        plan.options |= _pytest_filters(config)
        if self._out:
            self._out.begin()
        if suite_folder(config.rootpath) != INSTALLED_SUITE and not config.option.pyargs:
            self._opening.append(_NOT_THE_CHECKOUT)
        if plan.baseline:
            strangers = plan.baseline.strangers(all_cases())
            self._opening += [f"warning: {text}" for text in strangers[:_STRANGERS_SHOWN]]
            if len(strangers) > _STRANGERS_SHOWN:
                self._opening += [f"warning: and {len(strangers) - _STRANGERS_SHOWN} more like it"]
        gateways = getattr(config.option, "tx", None) or []
        if all("popen" in gateway for gateway in gateways):
            head_start = config.pluginmanager.get_plugin(HEAD_START)
            collection.driver_runs, refusals = open_driver_runs(plan, head_start)
            self._opening += [f"passed over: {refusal}" for refusal in refusals]
            plan.drivers = [driver_run.session.driver for driver_run in collection.driver_runs]
        elif plan.every_driver:
            raise UserError("with remote workers, name the drivers instead of all")
        if config.option.collectonly:
            return
        recorder = self._recorder = Recorder(plan, self._out, options.resume)
        for driver_run in collection.driver_runs:
            recorder.introduce(collection.key(driver_run), collection.introduction(driver_run))
            self._opening += [driver_line(driver_run.info), loaded_line(driver_run.info.files)]
            if "SOFTWARE" not in driver_run.info.notice:  # that one is in the summary
                self._opening.append(driver_run.info.notice)
        if options.resume:
            self._opening.append(f"resuming: {counted(recorder.resumed, 'case')} finished before")
        if config.option.verbose <= 0:
            self._opening.append(_LEGEND)
        if gateways:
            collection.close()
        if reporter := config.pluginmanager.get_plugin("terminalreporter"):
            reporter.showfspath = False  # the areas take turns, and each turn would get a line
            for line in filter(None, self._opening):
                reporter.write_line(printable(line))

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput[PLAN_KEY] = msgspec.json.encode(self._collection.plan).decode()

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        self._expect(item.nodeid for item in session.items)

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_node_collection_finished(self, ids: list[str]) -> None:
        self._expect(ids)

    def _expect(self, nodeids: Iterable[str]) -> None:
        for nodeid in nodeids:
            if self._recorder and nodeid.startswith(NODE_PREFIX):
                key, _, name = nodeid.partition("::")[2].rpartition("/")
                self._recorder.expect(key, name)

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self._errors.append("a worker could not collect the cases")

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        parcel, recorder = getattr(report, "glpoint", None), self._recorder
        if parcel is None or recorder is None:
            return
        key = parcel["key"]
        try:
            if "introduction" in parcel:
                recorder.introduce(
                    key, msgspec.json.decode(parcel["introduction"], type=Introduction)
                )
            if "result" in parcel and not self._is_stopping:
                recorder.record(key, parcel.pop("result").encode())
        except UserError as error:
            self._stop(str(error))
        if parcel["lost"] and parcel["lost"] not in self._errors:
            recorder.stop(key, parcel["lost"].split("\n")[0])
            if recorder.plan.is_matrix:
                self._errors.append(parcel["lost"])
            else:
                self._stop(parcel["lost"])

    @property
    def _is_stopping(self) -> bool:
        return self._session.shouldstop == _STOPPING

    def _stop(self, reason: str) -> None:
        self._errors.append(reason)
        self._session.shouldstop = _STOPPING
        if scheduler := self._config.pluginmanager.get_plugin("dsession"):
            scheduler.shouldstop = _STOPPING

    def pytest_report_teststatus(self, report: pytest.TestReport) -> tuple[str, str, str] | None:
        status = getattr(report, "glpoint", {}).get("status") if report.passed else ""
        return ("passed", _LETTERS[status], status.upper()) if status in _LETTERS else None

    def pytest_keyboard_interrupt(self, excinfo: pytest.ExceptionInfo[BaseException]) -> None:
        self._interrupted = excinfo.type is KeyboardInterrupt

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        recorder = self._recorder
        if recorder is None:
            return
        # A second Ctrl-C must not cost the results that the first one left.
        self._on_signals(signal.SIG_IGN, signal.SIGINT, signal.SIGTERM)
        self._collection.close()
        stopped = "it was interrupted" if self._interrupted else "pytest stopped early"
        runs = recorder.results(self._errors[0].split("\n")[0] if self._errors else stopped)
        if runs:
            self._publish(recorder, runs)
        else:
            self._errors = self._errors or [self._why_nothing_ran(stopped)]
            if self._out:
                self._out.abandon(self._errors[0])
        self._closing += [Line(f"error: {error}", "red") for error in dict.fromkeys(self._errors)]

        statuses = [exit_status(results) for results in runs.values()]
        if self._errors or self._interrupted:
            session.exitstatus = _COULD_NOT_RUN
        elif session.exitstatus != pytest.ExitCode.INTERNAL_ERROR:
            # A failure with no result behind it is one of glpoint's own, or of another test.
            failed = 1 in statuses or (session.testsfailed and not max(statuses))
            session.exitstatus = 1 if failed else max(statuses)

    def _publish(self, recorder: Recorder, runs: dict[str, Results]) -> None:
        written = None
        try:
            if self._out:
                recorder.publish(runs)
                written = self._out.path
        except UserError as error:
            self._errors.append(str(error))
        self._closing += closing_lines(runs, written)

    def _why_nothing_ran(self, stopped: str) -> str:
        filters = _pytest_filters(self._config)
        if self._session.testscollected or self._interrupted:
            cause = stopped
        elif filters:
            words = command_line(word for pair in filters.items() for word in pair)
            cause = f"{words} leaves none of the cases; glpoint cases lists their names"
        else:
            cause = "the driver lacks the APIs of all the cases selected"
        return f"no case was run, so nothing was judged: {cause}"


def _pytest_filters(config: pytest.Config) -> dict[str, str]:
    """pytest's own ways to leave cases out, by flag."""
    option, suite = config.option, suite_folder(config.rootpath)
    parts = [
        argument
        for argument in config.args
        if argument.startswith(f"{SUITE_MODULE}.") or Path(argument).resolve().parent == suite
    ]
    filters = {
        "-k": option.keyword,
        "-m": option.markexpr,
        "--deselect": ",".join(option.deselect or []),
        "--ignore": ",".join([*(option.ignore or []), *(option.ignore_glob or [])]),
        "the path": ",".join(parts),
    }
    return {flag: value for flag, value in filters.items() if value}


def _interrupt(number: int, frame: FrameType | None) -> None:
    raise KeyboardInterrupt
