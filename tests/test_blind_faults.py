"""The forty faults that were written without a look at the cases."""

import pytest

from equipment.faults.blind import BLIND
from equipment.faults.device import FaultyDevice
from equipment.faults.hunt import Hunt
from glpoint.conformance.judge.verdict import judge
from glpoint.reference.limits import Unsupported
from glpoint.reference.model import Expectation

pytestmark = pytest.mark.slow
each_blind_fault = pytest.mark.parametrize("blind", BLIND, ids=lambda blind: blind.fault.id)


def observed(device, scene):
    device.begin(scene, fresh=False)
    return device.finish()


@each_blind_fault
def test_fault_changes_its_own_scene_and_the_judge_objects(llvmpipe, blind):
    scene = blind.scene
    if scene.api not in llvmpipe.limits:
        pytest.skip(f"llvmpipe has no {scene.api}")
    try:
        expectation = Expectation(scene, llvmpipe.limits[scene.api])
        real = observed(llvmpipe, scene)
    except Unsupported as reason:
        pytest.skip(str(reason))
    faulty = observed(FaultyDevice(llvmpipe, blind.fault), scene)

    assert faulty.errors == real.errors == {}
    assert faulty.answers != real.answers or (faulty.frames != real.frames).any()
    assert judge(expectation, faulty).failures


@each_blind_fault
def test_fault_is_caught_at_the_standard_level(hunt, blind):
    assert hunt.first_catch_anywhere(blind.fault)


@pytest.fixture(scope="module")
def hunt(llvmpipe):
    return Hunt(llvmpipe)
