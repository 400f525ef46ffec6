"""A failing row is cut down to the factors that matter, and says them."""

from dataclasses import replace

import pytest

from equipment.plain.device import PlainDevice
from equipment.plain.variations import LEGAL
from glpoint.conformance.explain.combinations import failing_factors
from glpoint.conformance.harness.process import WorkerLost
from glpoint.conformance.running.driver_run import describe
from glpoint.conformance.running.runner import CaseRun
from glpoint.conformance.suite.catalogue import all_cases
from glpoint.reference.commands import call, ever_enabled
from glpoint.reference.enums import GL
from glpoint.reports.text import bug_report

_OTHERS = "rgb565 color-array cull-face viewport-offset stencil-test occlusion-query elements"


class Faulty(PlainDevice):
    """`fault` takes a scene, and gives the one that is drawn in its place."""

    def __init__(self, fault):
        super().__init__(LEGAL["exact"])
        self._fault, self.scenes = fault, 0

    def begin(self, scene, fresh):
        self.scenes += 1
        super().begin(scene, fresh)

    def finish(self):
        self._scene = self._fault(self._scene)
        return super().finish()


def row(names, api="glcore"):
    return replace(all_cases()[f"{api}.combined.pairs.0001"], arguments=(names,))


def uses(scene, command):
    return any(name == command for name, _ in scene.commands)


def losing(switch, when):
    def fault(scene):
        lost = [
            call("glDisable", switch)
            if name == "glEnable" and args == (switch,)
            else call(name, *args)
            for name, args in scene.commands
        ]
        return replace(scene, commands=tuple(lost)) if when(scene) else scene

    return fault


NO_PLANE_WHEN_INSTANCED = losing(GL.CLIP_PLANE0, lambda scene: uses(scene, "glDrawArraysInstanced"))
NO_SCISSOR_IN_WINDOWS = losing(GL.SCISSOR_TEST, lambda scene: scene.framebuffer == "default")


def said(device, case):
    return [culprit.words for culprit in failing_factors(device, case)]


def test_only_the_factors_that_matter_are_named():
    case = row(f"geometry-shader size-in-branch instanced clip-plane scissor {_OTHERS}")
    assert said(Faulty(NO_PLANE_WHEN_INSTANCED), case) == ["instanced, clip-plane"]


def test_two_faults_in_one_row_are_both_named_and_a_default_can_be_part_of_one():
    device = Faulty(lambda scene: NO_SCISSOR_IN_WINDOWS(NO_PLANE_WHEN_INSTANCED(scene)))
    found = said(device, row(f"instanced clip-plane scissor {_OTHERS}"))
    assert sorted(found) == ["instanced, clip-plane", "window, scissor"]


def test_a_fault_of_all_programs_is_not_laid_at_the_one_in_the_row():
    device = Faulty(losing(GL.SCISSOR_TEST, lambda scene: uses(scene, "program")))
    case = row("tessellation size-passed-on sprite scissor", "gl")
    assert said(device, case) == ["vertex-shader, scissor"]


def test_a_cause_that_is_known_costs_a_scene_for_each_of_its_values():
    device = Faulty(NO_PLANE_WHEN_INSTANCED)
    said(device, row(f"instanced clip-plane {_OTHERS}"))
    before = device.scenes
    assert said(device, row("fbo wide instanced clip-plane scissor")) == ["instanced, clip-plane"]
    assert device.scenes == before + 2


def test_the_answer_does_not_depend_on_the_rows_that_came_before():
    """The two causes share a value, so taking that out would hide one behind the other."""
    no_plane_when_culling = losing(
        GL.CLIP_PLANE0, lambda scene: GL.CULL_FACE in ever_enabled(scene.commands)
    )
    both = row("instanced cull-face clip-plane")
    answers = []
    for earlier in ("instanced clip-plane", "cull-face clip-plane"):
        device = Faulty(lambda scene: no_plane_when_culling(NO_PLANE_WHEN_INSTANCED(scene)))
        said(device, row(earlier))
        answers.append(said(device, both))
    assert answers == [["cull-face, clip-plane", "instanced, clip-plane"]] * 2


def test_a_driver_that_fails_everything_is_searched_once():
    def fault(scene):
        return replace(scene, commands=(call("glViewport", 0, 0, 0, 0), *scene.commands))

    device = Faulty(fault)
    assert said(device, row("rgb565 scissor cull-face")) == ["no factor at all"]
    before = device.scenes
    assert said(device, row("wide elements")) == ["no factor at all"] and device.scenes == before


def dying(timed_out):
    def fault(scene):
        if {GL.SCISSOR_TEST, GL.CULL_FACE} <= ever_enabled(scene.commands):
            raise WorkerLost("it died", "", timed_out=timed_out)
        return scene

    return Faulty(fault)


def test_a_crash_is_shrunk_too_but_a_hang_ends_the_search():
    case = row(f"scissor {_OTHERS}")
    assert said(dying(timed_out=False), case) == ["cull-face, scissor"]
    hanging = dying(timed_out=True)
    assert said(hanging, case) == [] and hanging.scenes == 1


@pytest.mark.parametrize("name", ["glcore.combined.pairs.0001", "gl.clipping.viewport.edge"])
def test_nothing_is_said_of_a_row_that_passes_or_of_another_case(name):
    assert said(Faulty(lambda scene: scene), all_cases()[name]) == []


def test_the_result_and_the_terminal_say_the_factors(llvmpipe):
    device = Faulty(NO_PLANE_WHEN_INSTANCED)
    device.driver = llvmpipe.driver
    run = CaseRun(device, row(f"instanced clip-plane {_OTHERS}"))
    run.add_examples(device)
    assert run.result.factors == [["instanced", "clip-plane"]]
    first_line = bug_report(run.result, describe(llvmpipe)).splitlines()[0]
    assert first_line.endswith("Fail: it fails with only: instanced, clip-plane")
