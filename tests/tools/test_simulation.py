"""A few seconds of the simulation."""

import json
import os
import subprocess
import sys

import pytest

from tests.support.site import ROOT
from tests.support.virtual import virtual
from tools.simulation.run import Run, failure_of, report
from tools.simulation.scenario import Setup, Step, scenario
from tools.simulation.shares import Shares
from tools.simulation.windows import edges_of

REGRESSIONS = json.loads((ROOT / "tests/data/regressions.json").read_text())


@pytest.mark.parametrize("first", range(1, 21, 10))
def test_scenarios_pass(first):
    for seed in range(first, first + 10):
        assert not failure_of(*scenario(seed)), report(*scenario(seed))


def test_a_seed_fixes_every_frame_and_result_with_its_time():
    command = [sys.executable, "-m", "tools.simulation", "1000", "--seed", "1"]
    digests = {
        subprocess.check_output(
            command, cwd=ROOT, env=os.environ | {"PYTHONHASHSEED": salt}
        ).splitlines()[-1]
        for salt in "12"
    }
    assert len(digests) == 1


@virtual
async def test_most_windows_open_or_close_in_a_scenarios_first_quarter_of_an_hour():
    begins = Run(scenario(1)[0]).host_time() % 86400
    commands = (s.detail for seed in range(20) for s in scenario(seed)[1] if s.kind == "command")
    edges = [at for one in commands for at in edges_of(one.get("slide", {}).get("during"))]
    assert sum(begins < at < begins + 900 for at in edges) > len(edges) / 2


def test_a_run_that_has_judged_too_little_fails():
    check, shares = "results that are ok", Shares()
    for number in range(1000):
        shares.note(check, judged=number >= 50)
    assert shares.too_low() == []
    shares.note(check, judged=False)
    assert shares.too_low() == [check]


def test_each_run_starts_from_a_new_seed_and_tells_it():
    command = [sys.executable, "-m", "tools.simulation", "0"]
    first, second = (subprocess.check_output(command, cwd=ROOT).split()[:4] for _ in range(2))
    assert (first[2], first[3] != second[3]) == (b"--seed", True)


@pytest.mark.parametrize("name", REGRESSIONS)
def test_steps_that_found_a_fault(name):
    setup, steps = Setup(**REGRESSIONS[name]["setup"]), REGRESSIONS[name]["steps"]
    assert not failure_of(setup, [Step(*step) for step in steps])
