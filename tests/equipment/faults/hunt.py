"""Runs the suite on a faulty driver, and tells its new failures from the real driver's own."""

from contextlib import suppress

import numpy as np
import pytest

from equipment.faults.device import FaultyDevice
from equipment.faults.fault import NO_FAULT
from equipment.faults.translation import Translation
from glpoint.conformance.running.baseline import VARIES, shipped_baseline
from glpoint.conformance.running.driver_run import describe
from glpoint.conformance.running.runner import CaseRun
from glpoint.conformance.suite.catalogue import cases_up_to
from glpoint.reference.commands import Scene, call
from glpoint.reference.limits import Unsupported


def varying_cases(session):
    """Those in which the real driver reads memory that it never wrote."""
    known = shipped_baseline(describe(session)).entries
    return {name for name, entry in known.items() if entry.signature == VARIES}


class Hunt:
    def __init__(self, session):
        self.session = session
        self._unfaulted = {}
        self._draws = {}
        self._varying = varying_cases(session)  # they would seem to catch anything

    def unfaulted(self, case):
        if case.name not in self._unfaulted:
            self._unfaulted[case.name] = CaseRun(self.session, case, explain=False).result
        return self._unfaulted[case.name]

    def cases(self, fault):
        """The standard level, in the fault's APIs. Skips the test if the driver has none."""
        apis = [api for api in fault.apis if api in self.session.limits]
        if not apis:
            pytest.skip(f"llvmpipe has no {fault.apis[0]}: {self.session.missing[fault.apis[0]]}")
        if fault.needs_multisampled_window:
            self._require_multisampled_window(apis[0])
        cases = [case for case in cases_up_to("standard") if case.name not in self._varying]
        return [case for case in cases if case.api in apis]

    def _require_multisampled_window(self, api):
        counts = self.session.limits[api].default_samples
        if not counts:
            pytest.skip("llvmpipe offers no multisampled default framebuffer")
        try:
            self.session.begin(Scene(api, (call("read"),), samples=counts[0]), fresh=True)
            self.session.finish()
        except Unsupported as reason:
            pytest.skip(str(reason))

    def run(self, fault, case, explain=False):
        return CaseRun(FaultyDevice(self.session, fault), case, explain=explain).result

    def new_failures(self, fault, cases, explain=False):
        """Lazily. A known failure with another signature is new, as it is to a baseline."""
        for case in cases:
            result = self.run(fault, case, explain)
            if result.outcome == "Fail" and result.signature != self.unfaulted(case).signature:
                yield result

    def first_catch(self, fault):
        """In the fault's own area."""
        return self._first_of(fault, [c for c in self.cases(fault) if c.area == fault.area])

    def first_catch_anywhere(self, fault):
        return self._first_of(fault, self.cases(fault))

    def _first_of(self, fault, cases):
        """Tries the cases of the fault's rule first, and then those of its area."""
        cases.sort(key=lambda case: (case.rule != fault.rule, case.area != fault.area))
        return next(self.new_failures(fault, self.reached(fault, cases)), None)

    def reached(self, fault, cases):
        return (case for case in cases if self._reaches(fault, case))

    @np.errstate(all="ignore")
    def _reaches(self, fault, case):
        """Most cases have no draw that a subtle fault touches, and this costs less than a run."""
        if not (fault.draw or fault.capture or fault.pixels):
            return True
        if case.name not in self._draws:
            limits, draws = self.session.limits[case.api], []
            with suppress(Unsupported):
                for scene in case.scenes(limits):
                    draws += Translation(scene, NO_FAULT, limits).draws
            self._draws[case.name] = draws
        return any(map(fault.may_spoil, self._draws[case.name]))
