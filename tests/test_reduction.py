"""Cutting a failing scene down tells what its miss needs, and what the driver ignores."""

import pytest

from equipment.faults.catalogue import FAULTS
from equipment.faults.device import FaultyDevice
from equipment.faults.fault import Fault
from equipment.faults.parts import grow, under, where
from glpoint.conformance.explain.reduction import reduce_scene
from glpoint.conformance.harness.process import WorkerLost
from glpoint.conformance.judge.misses import Symptom
from glpoint.conformance.judge.verdict import run_scene
from glpoint.reference.commands import Scene, call
from glpoint.reference.enums import GL, Primitive

ORTHO = call("ortho", 0, 128, 0, 128, -1, 1)
POINT = [
    call("positions", [[40.25, 40.25, 0, 1]], "client"),
    call("glDrawArrays", Primitive.POINTS, 0, 1),
]
WIDE_WHEN_INDEXED = Fault("f", "aliased.width", "gl", draw=grow(2), when=where(path="elements"))


def reduced(device, *commands, fresh=True, **options):
    verdict = run_scene(device, Scene("gl", (*commands, call("read")), **options))
    return reduce_scene(device, verdict, verdict.failures[0], None, fresh)


def names(reduction):
    return [command.name for command in reduction.verdict.expectation.scene.commands]


def indexed(*indices):
    return call("glDrawElements", Primitive.POINTS, GL.UNSIGNED_SHORT, list(indices), "client")


def test_what_makes_no_difference_goes_and_what_does_is_named(llvmpipe):
    idle = [call("glEnable", GL.CULL_FACE), call("glHint", GL.POINT_SMOOTH_HINT, GL.NICEST)]
    commands = [ORTHO, *idle, call("glPointSize", 9), POINT[0], indexed(0)]
    found = reduced(FaultyDevice(llvmpipe, WIDE_WHEN_INDEXED), *commands, framebuffer="object")
    assert names(found) == ["ortho", "glPointSize", "positions", "glDrawElements", "read"]
    assert found.verdict.expectation.scene.framebuffer == "default"
    assert "indexed draws" in found.needs and "a framebuffer object" not in found.needs
    assert found.near_misses and not any(each.failures for each in found.near_misses)
    assert not found.ignored


def test_a_command_without_which_the_picture_is_the_same_is_ignored(llvmpipe):
    fault = Fault("f", "smooth.disc", "gl", draw=under(smooth=False), when=where(shape="smooth"))
    commands = [ORTHO, call("glEnable", GL.POINT_SMOOTH), call("glPointSize", 20), *POINT]
    assert reduced(FaultyDevice(llvmpipe, fault), *commands).ignored == {
        "glEnable(GL_POINT_SMOOTH)"
    }


def test_a_list_goes_with_its_call_and_leaves_its_commands(llvmpipe):
    hint = call("glHint", GL.POINT_SMOOTH_HINT, GL.NICEST)
    listed = [call("glNewList", 1, GL.COMPILE), hint, call("glEndList"), call("glCallList", 1)]
    device = FaultyDevice(llvmpipe, FAULTS["state.hint-not-stored"])
    found = reduced(device, *listed, call("glGetIntegerv", GL.POINT_SMOOTH_HINT))
    assert names(found) == ["glHint", "glGetIntegerv"]
    assert found.ignored == {"glHint(GL_POINT_SMOOTH_HINT)"}


def test_a_point_is_taken_off_its_backdrop_and_then_measured(llvmpipe):
    corners = [[-200, -200, 0, 1], [600, -200, 0, 1], [-200, 600, 0, 1]]
    backdrop = [
        call("positions", corners, "client"),
        call("glDrawArrays", Primitive.TRIANGLES, 0, 3),
    ]
    point = [call("color", 200, 0, 0, 255), call("glPointSize", 9), POINT[0], indexed(0)]
    found = reduced(FaultyDevice(llvmpipe, WIDE_WHEN_INDEXED), ORTHO, *backdrop, *point)
    assert "glDrawArrays" not in names(found)
    assert found.miss.symptom is Symptom.SHAPE and found.miss.actual.endswith("2 px too wide")


class Watched(FaultyDevice):
    """It counts its scenes, and may be lost at one, or lose its fault in a new context."""

    def __init__(self, real, lost_at=0, is_left_over=False):
        super().__init__(real, WIDE_WHEN_INDEXED)
        self.scenes, self._lost_at, self._is_left_over = 0, lost_at, is_left_over

    def begin(self, scene, fresh):
        self.scenes += 1
        if self.scenes == self._lost_at:
            raise WorkerLost("no answer", "")
        super().begin(scene, fresh)
        if self._is_left_over and fresh and self.scenes > 1:
            self._real.finish()
            self._real.begin(scene, fresh)
            self._translation = None


@pytest.mark.parametrize("is_left_over", [False, True])
def test_a_scene_counts_only_if_it_fails_in_a_context_of_its_own(llvmpipe, is_left_over):
    commands = [ORTHO, call("glPointSize", 9), POINT[0], indexed(0)]
    found = reduced(Watched(llvmpipe, is_left_over=is_left_over), *commands, fresh=False)
    assert (found is None) == is_left_over


def test_nothing_more_is_tried_once_the_driver_is_lost(llvmpipe):
    device = Watched(llvmpipe, lost_at=2)
    found = reduced(device, ORTHO, call("glPointSize", 9), POINT[0], indexed(0))
    assert device.scenes == 2 and found.verdict.failures
