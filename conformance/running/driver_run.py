"""One open driver with its baseline: it runs cases and settles their statuses."""

from collections.abc import Sequence

from glpoint.conformance.harness.choice import open_driver, survey
from glpoint.conformance.harness.drivers import DriverError
from glpoint.conformance.harness.probing import OpenDriver
from glpoint.conformance.harness.worker_queue import WorkerQueue
from glpoint.conformance.running.baseline import Known, is_listed, settle, shipped_baseline
from glpoint.conformance.running.plan import Plan
from glpoint.conformance.running.prefetch import Prefetcher
from glpoint.conformance.running.runner import CaseRun, new_result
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


def open_driver_runs(plan: Plan) -> tuple[list["DriverRun"], list[str]]:
    """Also why each driver that `all` passed over is not usable."""
    sessions: list[OpenDriver] = []
    refusals = []
    try:
        if plan.every_driver:
            for _, opened in survey(plan.timeout):
                if isinstance(opened, DriverError):
                    refusals.append(str(opened))
                elif plan.apis and not opened.limits.keys() & plan.apis:
                    refusals.append(f"driver {opened.driver.name} has no {' or '.join(plan.apis)}")
                    opened.close()
                else:
                    sessions.append(opened)
        else:
            for driver in plan.drivers:
                sessions.append(OpenDriver(driver, plan.timeout))
            sessions = sessions or [open_driver("auto", plan.timeout)]
        if not sessions:
            raise DriverError("\n".join(["no usable OpenGL driver was found", *refusals]))
        if plan.apis and not any(api in each.limits for each in sessions for api in plan.apis):
            sessions[0].require(plan.apis[0])
    except BaseException:
        for session in sessions:
            session.close()
        raise
    return [DriverRun(session, plan) for session in sessions], refusals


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
    )


class DriverRun:
    def __init__(self, session: OpenDriver, plan: Plan) -> None:
        self.session, self._plan = session, plan
        self.info = describe(session)
        self.baseline = shipped_baseline(self.info) if plan.baseline is None else plan.baseline
        self.lost = ""  # why the driver can run nothing more
        self._device = Prefetcher(session)
        self._reruns = WorkerQueue(session.driver, session.timeout, session.limits)
        self._sampled: set[tuple[str, str]] = set()

    def close(self) -> None:
        self.session.close()
        self._reruns.close()

    def offers(self, case: Case) -> bool:
        """An API that was asked for and is missing gets skips, and not silence."""
        return case.api in (self._plan.apis or self.session.limits)

    def _reason_to_skip(self, case: Case) -> str:
        if is_listed(case.name, self._plan.skips):
            return LISTED_AS_SKIP
        if case.api not in self.session.limits:
            return f"the driver has no {case.api}: {self.session.missing[case.api]}"
        return ""

    def run(self, case: Case, upcoming: Sequence[Case] = ()) -> CaseResult:
        """Raises DriverError when the driver cannot be started again."""
        if reason := self._reason_to_skip(case):
            return new_result(case, "Skip", reason)
        known = self.baseline.entries.get(case.name)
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
        try:
            if result.is_unexpected and result.outcome != "Skip":
                self._rerun(case, result, known)
            run.add_examples(self.session)
        except DriverError as error:
            self.lost = str(error)  # the case that brought the driver down is still a result
        return result

    def _rerun(self, case: Case, result: CaseResult, known: Known | None) -> None:
        self._reruns.restart(prove=result.outcome in ("Crash", "Timeout"))
        again = CaseRun(self._reruns, case, explain=False).result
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
