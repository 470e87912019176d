"""A few seconds of the simulation."""

import os
import subprocess
import sys

import pytest

from tests.support.site import ROOT
from tools.simulation.run import failure_of, report
from tools.simulation.scenario import scenario


@pytest.mark.parametrize("first", range(1, 21, 10))
def test_scenarios_pass(first):
    for seed in range(first, first + 10):
        assert not failure_of(*scenario(seed)), report(*scenario(seed))


def test_a_seed_fixes_every_frame_and_result_with_its_time():
    command = [sys.executable, "-m", "tools.simulation", "1000"]
    digests = {
        subprocess.check_output(
            command, cwd=ROOT, env=os.environ | {"PYTHONHASHSEED": salt}
        ).splitlines()[-1]
        for salt in "12"
    }
    assert len(digests) == 1


@pytest.mark.parametrize(
    "seed",
    [444, 1315, 1380, 1492, 1495, 2081, 2112, 2238, 10129, 11070, 11318, 12069, 12507, 21018],
)
def test_scenarios_that_found_a_fault(seed):
    assert not failure_of(*scenario(seed)), report(*scenario(seed))
