"""The findings' score on a seeded sample of the injected faults, and on llvmpipe itself.

The bounds leave room for one more miss, since each version of Mesa has deviations of its own.
"""

import random

import pytest

from equipment.faults.catalogue import FAULTS
from equipment.scoring import Bench, score_pairs, score_singles

pytestmark = pytest.mark.slow

SAMPLE = random.Random(0).sample(
    [name for name, each in FAULTS.items() if "glcore" in each.apis], 40
)


@pytest.fixture(scope="module")
def bench(llvmpipe):
    return Bench(llvmpipe, most=12, api="glcore")


def test_one_fault_gives_one_finding_and_no_wrong_cause(bench):
    score = score_singles(bench, [FAULTS[name] for name in SAMPLE])
    assert score.wrong_cause == []
    assert len(score.missed) <= len(score.scored) * 0.15 and len(score.over_two) <= 3


def test_both_of_two_faults_are_found(bench):
    score = score_pairs(bench, [FAULTS[name] for name in SAMPLE], 10)
    assert score.wrong_cause == []
    assert len(score.missed) <= 2


def test_nearly_all_of_the_real_drivers_failures_have_a_cause(bench):
    failing = {name for name, result in bench.real.items() if result.outcome == "Fail"}
    with_cause = {name for finding in bench.known if finding.cause for name in finding.cases}
    assert len(with_cause) >= len(failing) * 0.9
