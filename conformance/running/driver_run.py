"""One open driver with its baseline: it runs cases and settles their statuses."""

from collections.abc import Sequence

from glpoint.conformance.harness.choice import open_driver, survey
from glpoint.conformance.harness.drivers import DriverError
from glpoint.conformance.harness.probing import OpenDriver
from glpoint.conformance.running.baseline import Known, is_listed, settle, shipped_baseline
from glpoint.conformance.running.head_start import HeadStart
from glpoint.conformance.running.plan import Plan
from glpoint.conformance.running.prefetch import Prefetcher
from glpoint.conformance.running.recheck import Rechecker
from glpoint.conformance.running.runner import CaseRun, new_result
from glpoint.conformance.running.selection import Selection
from glpoint.conformance.suite.case import Case
from glpoint.reports.results import (
    FAULTS,
    VARIES,
    CaseResult,
    Context,
    ContextLimits,
    DriverInfo,
)
from glpoint.reports.summary import LISTED_AS_SKIP


def open_driver_runs(
    plan: Plan, head_start: HeadStart | None = None
) -> tuple[list["DriverRun"], list[str]]:
    """Also why each driver that `all` passed over is not usable."""
    sessions: list[OpenDriver] = []
    refusals, apis = [], plan.selection.apis
    try:
        if head_start:
            sessions.append(head_start.take())
        elif plan.every_driver:
            for _, opened in survey(plan.timeout):
                if isinstance(opened, DriverError):
                    refusals.append(str(opened))
                elif apis and not opened.limits.keys() & apis:
                    refusals.append(f"driver {opened.driver.name} has no {' or '.join(apis)}")
                    opened.close()
                else:
                    sessions.append(opened)
        else:
            for driver in plan.drivers:
                sessions.append(OpenDriver(driver, plan.timeout))
            sessions = sessions or [open_driver("auto", plan.timeout)]
        if not sessions:
            raise DriverError("\n".join(["no usable OpenGL driver was found", *refusals]))
        _require_what_was_named(plan.selection, sessions)
    except BaseException:
        for session in sessions:
            session.close()
        raise
    return [DriverRun(session, plan) for session in sessions], refusals


def _require_what_was_named(selection: Selection, drivers: list[OpenDriver]) -> None:
    """An API, case or rule that was asked for and that no driver can run would go unjudged."""
    offered = {api for each in drivers for api in each.limits}
    for api in selection.apis:
        if api not in offered:
            drivers[0].require(api)
    for words, cases in selection.wishes().items():
        if not any(case.api in offered for case in cases):
            try:
                drivers[0].require(cases[0].api)
            except DriverError as error:
                raise DriverError(f"{words} selects nothing: {error}") from None


def describe(session: OpenDriver) -> DriverInfo:
    return DriverInfo(
        name=session.driver.name,
        argument=session.driver.argument,
        platform=session.driver.platform,
        opened=session.opened,
        vendor=session.identity.vendor,
        renderer=session.identity.renderer,
        version=session.identity.version,
        apis={
            api: Context(
                title=limits.title,
                renderer=session.strings[api].renderer,
                version=session.strings[api].version,
                limits=ContextLimits(
                    **{name: getattr(limits, name) for name in ContextLimits.__struct_fields__}
                ),
            )
            for api, limits in session.limits.items()
        },
        missing=session.missing,
        notice=session.notice,
        files=session.files,
        stand_in=session.stand_in,
    )


class DriverRun:
    def __init__(self, session: OpenDriver, plan: Plan) -> None:
        self.session, self._plan = session, plan
        self.info = describe(session)
        self.baseline = shipped_baseline(self.info) if plan.baseline is None else plan.baseline
        self.lost = ""  # why the driver can run nothing more
        self._device = Prefetcher(session)
        self._rechecker = Rechecker(session)
        self._sampled: set[tuple[str, str]] = set()

    def close(self) -> None:
        self.session.close()
        self._rechecker.close()

    def offers(self, case: Case) -> bool:
        """Among several drivers, one that lacks an API that was asked for gets skips."""
        return case.api in (self._plan.selection.apis or self.session.limits)

    def _reason_to_skip(self, case: Case) -> str:
        if is_listed(case.name, self._plan.skips):
            return LISTED_AS_SKIP
        if case.api not in self.session.limits:
            return f"the driver has no {case.api}: {self.session.missing[case.api]}"
        return ""

    def run(self, case: Case, upcoming: Sequence[Case] = ()) -> CaseResult:
        """Raises DriverError when the driver cannot be started again."""
        known = self.baseline.entries.get(case.name)
        if reason := self._reason_to_skip(case):
            result = new_result(case, "Skip", reason)
        else:
            result = self._judge(case, upcoming, known)
        if result.status in self._plan.fail_on and result.message != LISTED_AS_SKIP:
            result.unwanted = known is None or known.status != result.status
        if result.is_unexpected and self.baseline.predates(case.name):
            result.newer_than = self.baseline.release
            news = f"the case is newer than the baseline, which glpoint {result.newer_than} wrote"
            result.message = "; ".join(filter(None, [result.message, news]))
        if result.status != "Pass":
            result.rerun = self._rerun_arguments(result)
        return result

    def _rerun_arguments(self, result: CaseResult) -> list[str]:
        """They show the result, which a baseline that expects it would not."""
        given = self._plan.options
        options = {
            "--driver": self.info.argument,
            "--case": result.name,
            "--baseline": given.get("--baseline") if result.is_unexpected else "none",
            "--timeout": given.get("--timeout"),
            "--fail-on": result.status.lower() if result.status in ("Skip", "Warn") else None,
        }
        words = [word for flag, value in options.items() if value for word in (flag, value)]
        return ["run", *words, "--no-report"]

    def _judge(self, case: Case, upcoming: Sequence[Case], known: Known | None) -> CaseResult:
        upcoming = [each for each in upcoming if not self._reason_to_skip(each)]
        run = CaseRun(
            self._device,
            case,
            sample=(case.api, case.rule) not in self._sampled,
            expectations=self._device.expectations(case, upcoming),
        )
        result = run.result
        if result.sample and result.outcome in ("Pass", "Warn"):
            self._sampled.add((case.api, case.rule))
        else:
            result.sample = None

        # A shipped baseline serves every way to its driver, and some offer fewer framebuffers.
        if result.outcome == "Skip" and self._plan.baseline is None:
            known = None
        settle(result, known)
        is_flaky = is_listed(case.name, self._plan.flakes) or (known and known.status == "Flake")
        if result.is_unexpected and is_flaky:
            result.status = "KnownFlake"
        in_doubt = result.is_unexpected and result.outcome != "Skip"
        try:
            redrawing = []
            if in_doubt and known is None and result.outcome == "Fail":
                redrawing = self._rechecker.redraw(case, run.failed_scenes)
            run.add_examples(self.session)
            if in_doubt and not self._rechecker.is_repeated(redrawing):
                self._rerun(case, result, known)
        except DriverError as error:
            self.lost = str(error)  # the case that brought the driver down is still a result
        return result

    def _rerun(self, case: Case, result: CaseResult, known: Known | None) -> None:
        again = self._rechecker.rerun(case, after_loss=result.outcome in ("Crash", "Timeout"))
        settle(again, known)
        result.seconds = round(result.seconds + again.seconds, 4)
        if not again.is_unexpected and again.outcome != "Skip":
            result.status = "Flake"
            first = result.message if result.outcome in FAULTS else ""
            first = first or result.outcome
            result.message = f"{first}; but {again.status} when rerun in a new worker"
            if result.outcome == "Fail":  # whatever upset that worker may last
                self.session.restart()
        elif result.outcome == again.outcome and result.signature != again.signature:
            result.signature = VARIES
        elif result.interior != again.interior:
            result.interior = ""
