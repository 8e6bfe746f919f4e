"""How long a user waits for a plan. Each time is set against another from the same run."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from statistics import median

from benchmarks.report import Report
from benchmarks.versions import NO_HISTORY, ROOT, in_turn

_IMPORTS = "import numpy, pandas, scipy.linalg, typer"
_SMALL = "-m parexec plan --shares 100000 --steps 10 --kappa 0.4 --eta 1/500 --alpha 0.9"
_SMALL_PLANS = {"without noise": _SMALL, "with noise": f"{_SMALL} --nu 1e-4 --sigma 1"}

_DAY = """
import time
import numpy as np
from parexec import Model, Order, desk

model = Model(kappa=0.16, eta=0.001, alpha=0.5, sigma=0.01, law="book")
volume = 1e5 * (1 + 2 * np.linspace(-1, 1, 78) ** 2)
desk.plan(model, Order(1000, 2))  # so that no import is timed
start = time.process_time()
plan = desk.plan(model, Order(500_000, 78), volume=volume, max_participation=0.1)
print(time.process_time() - start, plan.expected_cost)
"""


def run(repeats: int) -> Report:
    """The median of ``repeats`` runs of the day, and of ten times as many of each small plan."""
    report = Report(["work", "time (s)", "against", "its time (s)", "ratio", "target"])
    _small_plans(report, 10 * repeats)
    _day(report, repeats)
    return report


def _small_plans(report: Report, repeats: int) -> None:
    """Time whole processes in turn. The first round compiles, and does not count."""
    commands = [["-c", _IMPORTS], *(line.split() for line in _SMALL_PLANS.values())]
    with tempfile.TemporaryDirectory() as folder:
        # An installed package has its bytecode compiled, and a checkout may not.
        environment = {**os.environ, "PYTHONPYCACHEPREFIX": folder}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        rounds = [[_seconds(c, environment) for c in commands] for _ in range(repeats + 1)]
    imports, *plans = map(median, zip(*rounds[1:], strict=True))
    for name, seconds in zip(_SMALL_PLANS, plans, strict=True):
        _add(report, f"`parexec plan`, 10 steps, {name}", seconds, f"`{_IMPORTS}`", imports, 1.5)


def _day(report: Report, repeats: int) -> None:
    """Plan the same day, on the same shocks, with this version and the earlier one in turn."""
    if (figures := in_turn(_DAY, repeats)) is None:
        report.notes.append(NO_HISTORY)
        return
    seconds, cost, before, old_cost = figures
    _add(report, "`desk.plan`, a noisy day of 78 steps", seconds, "version 0.1.0", before, 0.5)
    change = 100 * (cost / old_cost - 1)
    shown = report.judged("cost of the noisy day", f"{change:+.5f}%", change <= 1e-4)
    report.notes.append(
        f"On the same shocks, the day's expected cost differs from that of version 0.1.0 by "
        f"{shown}. It may rise by at most 0.0001%."
    )


def _add(report: Report, work: str, seconds: float, rival: str, base: float, most: float) -> None:
    shown = report.judged(work, f"{seconds / base:.2f}", seconds <= most * base)
    report.rows.append([work, f"{seconds:.2f}", rival, f"{base:.2f}", shown, f"{most:g}"])


def _seconds(arguments: Sequence[str], environment: Mapping[str, str]) -> float:
    start = time.perf_counter()
    subprocess.check_output([sys.executable, *arguments], cwd=ROOT, env=environment)
    return time.perf_counter() - start
