"""What a small plan loads, and how."""

import gc
import subprocess
import sys

import pytest
import scipy

from parexec.support.memory import collecting_seldom

PLAN = "plan --shares 100000 --steps 10 --kappa 0.4 --eta 1/500 --alpha 0.9"
HEAVY = {"tensorflow", "matplotlib", "sympy", "sklearn", "openpyxl", "gymnasium", "tqdm"}
HEAVY |= {"parexec.calibration.calibrating"}


def last_line(script, *arguments):
    command = [sys.executable, "-c", script, *arguments]
    return subprocess.check_output(command, text=True).splitlines()[-1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "needed"), [("", {"linalg"}), ("--nu 1e-4 --sigma 1", {"special"})]
)
def test_a_small_plan_loads_no_heavy_module(flags, needed):
    script = "import atexit, sys; atexit.register(lambda: print(*sys.modules))\n"
    script += "from parexec.cli import main; main()"
    loaded = set(last_line(script, *PLAN.split(), *flags.split()).split())
    assert "parexec.desk.planning" in loaded
    assert loaded & HEAVY == set()
    assert {part for part in scipy.submodules if f"scipy.{part}" in loaded} <= needed


def test_a_command_collects_garbage_seldom_and_leaves_the_collector_as_it_was():
    def collections():
        before = gc.get_stats()[0]["collections"]
        assert [[] for _ in range(20_000)]
        return gc.get_stats()[0]["collections"] - before

    with collecting_seldom():
        assert collections() <= 1
    assert collections() >= 5
