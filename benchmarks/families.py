"""The default training of each case on each seed, against the case's targets."""

import tempfile
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.cases import LONG, TABLE_1, Case
from benchmarks.processes import side_by_side
from benchmarks.report import Report
from benchmarks.trials import Trial, by_seed, train, worst_found, worst_regrets


def run(cases: Sequence[Case], seeds: int) -> tuple[Report, list[float]]:
    """A row for each target, and each case's median time.

    Each training has one core and a process of its own.
    """
    with tempfile.TemporaryDirectory() as folder:

        def files(case: Case) -> list[Path]:
            return [Path(folder, f"{case.name} {seed}") for seed in range(seeds)]

        jobs = [(case, seed, file) for case in cases for seed, file in enumerate(files(case))]
        trainings = iter(side_by_side(train, jobs, fresh=True))
        rows = [
            (case, [[Trial(file, {}, market) for market in target.markets] for file in files(case)])
            for case in cases
            for target in case.targets
        ]
        results = iter(worst_regrets(rows))
        checked = [(file,) for case in cases if case.checked for file in files(case)]
        found = iter(side_by_side(worst_found, checked) if checked else ())
    columns = ["family", "time (s)", "memory (GB)", "markets", "against"]
    report, times = Report([*columns, "regret % by seed", "s.e.", "target %"]), []
    for case in cases:
        seconds, memory = zip(*islice(trainings, seeds), strict=True)
        times.append(median(seconds))
        head = [case.name, f"{median(seconds):.1f}", f"{max(memory):.2f}"]
        for index, target in enumerate(case.targets):
            kind, worst, error = next(results)
            most = np.inf if target.regret is None else target.regret
            shown = report.judged(case.name, by_seed(worst), bool((worst <= most).all()))
            tail = [shown, f"{error:.3f}", f"{most:g}" if target.regret else "none"]
            report.rows.append([*head, target.where, kind, *tail])
            head = ["", "", ""]
            if case.checked and index == 0:
                own = np.array(list(islice(found, seeds)))
                met = bool(((worst / 2 <= own) & (own <= most)).all())
                shown = report.judged(f"check, {case.name}", by_seed(own), met)
                tail = [shown, "", f"{most:g}, and at least half of the row above"]
                report.rows.append([*head, "the worst that `check` finds", kind, *tail])
    return report, times


def horizons(seeds: int) -> Report:
    """The long cases, with their times set against Table 1's in the same run."""
    report, (short, *long) = run([replace(TABLE_1, targets=()), *LONG], seeds)
    ratio = max(long) / short
    shown = report.judged("time for 1,000 steps", f"{ratio:.1f}", ratio <= 30)
    report.notes.append(
        f"The slowest takes {shown} times as long as Table 1's family of 10 steps, which took "
        f"{short:.1f} s in the same way. The target is at most 30."
    )
    return report
