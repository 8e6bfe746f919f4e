"""What each addition to Algorithm 1 earns, in the family where it matters most."""

import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

from benchmarks.cases import LONG, WIDE, Case
from benchmarks.processes import side_by_side
from benchmarks.report import Report
from benchmarks.trials import Trial, by_seed, train, worst_found, worst_regrets
from parexec.learning import LevenbergMarquardt, Network, Reachable, Scan


@dataclass(frozen=True)
class Test:
    """A family and the number of the target whose markets it uses. ``None`` lets it search."""

    name: str
    case: Case
    target: int | None


@dataclass(frozen=True)
class Device:
    """An addition, and the changes to the ``recipe`` or the ``family`` that switch it.

    They switch it off if it is a ``default``, and otherwise on.
    """

    name: str
    test: Test
    recipe: Mapping[str, Any] = field(default_factory=dict)
    family: Mapping[str, Any] = field(default_factory=dict)
    default: bool = True

    def files(self, folder: str, seeds: int) -> list[Path]:
        """Each seed's family. Devices that train alike share their files."""
        return [Path(folder, f"{self.test.case.name} {[*self.recipe]} {k}") for k in range(seeds)]


_UNTUNED = Test("Wide, untuned", WIDE, 1)
_NARROW = {"points": 4096, "value": Network(16, optimizer=LevenbergMarquardt(12, 0.015))}

_DEVICES = (
    Device("the waiting domain", _UNTUNED, recipe={"domain": Reachable()}),
    Device("the wider network", Test("Wide, by `check`", WIDE, None), recipe=_NARROW),
    Device("tuning", Test("Wide", WIDE, 0), family={"tune": False}),
    Device("polishing", Test("Wide, no noise", WIDE, 2), family={"polish": False}),
    Device("the trail", Test(LONG[1].name, LONG[1], 0), recipe={"trail": False}),
    Device("candidates", _UNTUNED, recipe={"candidates": 4}, default=False),
    Device("haste", _UNTUNED, recipe={"search": Scan(haste=0.005)}, default=False),
    Device("faded noise", _UNTUNED, recipe={"faded_noise": True}, default=False),
)


def run(seeds: int) -> Report:
    """The worst regret and the median time of training, with each device and without it."""
    sides = []
    for device in _DEVICES:
        pair = [Device("default", device.test), device]
        sides += pair if device.default else pair[::-1]
    with tempfile.TemporaryDirectory() as folder:
        files = [side.files(folder, seeds) for side in sides]
        jobs = {
            file: (side.test.case, seed, file, side.recipe)
            for side, own in zip(sides, files, strict=True)
            for seed, file in enumerate(own)
        }
        trainings = dict(zip(jobs, side_by_side(train, jobs.values()), strict=True))
        regrets = np.array(_regrets(sides, files))
    times = [median(trainings[file].seconds for file in own) for own in files]
    columns = ["device", "a default", "family", "regret % with it", "without it", "cut"]
    report = Report([*columns, "time (s) with it, without it"])
    for k, device in zip(range(0, len(sides), 2), _DEVICES, strict=True):
        cut = 1 - regrets[k].max() / regrets[k + 1].max()
        earns = max(cut, 1 - times[k] / times[k + 1]) >= 1 / 3
        shown = report.judged(device.name, f"{cut:.0%}", earns or not device.default)
        head = [device.name, "yes" if device.default else "no", device.test.name]
        timed = f"{times[k]:.0f}, {times[k + 1]:.0f}"
        report.rows.append([*head, *map(by_seed, regrets[k : k + 2]), shown, timed])
    report.notes.append(
        "A default must cut the worst regret of all seeds, or the time, by at least a third."
    )
    return report


def _regrets(sides: list[Device], files: list[list[Path]]) -> list[list[float]]:
    """Each side's worst regret by seed. All are measured together, so as to share references."""
    rows = {}
    for k, side in enumerate(sides):
        if (target := side.test.target) is not None:
            markets = side.test.case.targets[target].markets
            trials = [[Trial(file, side.family, each) for each in markets] for file in files[k]]
            rows[k] = (side.test.case, trials)
    known = dict(zip(rows, worst_regrets([*rows.values()]), strict=True))
    return [
        [*known[k].regrets] if k in known else side_by_side(worst_found, zip(own))
        for k, own in enumerate(files)
    ]
