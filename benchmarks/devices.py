"""What each addition to Algorithm 1 earns, in the family where it matters most."""

import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.cases import LONG, WIDE, Case
from benchmarks.processes import side_by_side
from benchmarks.report import Report
from benchmarks.trials import Trial, by_seed, train, worst_regrets
from parexec.learning import LevenbergMarquardt, Network, Reachable, Scan


@dataclass(frozen=True)
class Device:
    """An addition, and the changes to the ``recipe`` or the ``family`` that switch it.

    They switch it off if it is a ``default``, and otherwise on. It is judged at the markets of its
    case's target number ``target``.
    """

    name: str
    case: Case
    target: int
    recipe: Mapping[str, Any] = field(default_factory=dict)
    family: Mapping[str, Any] = field(default_factory=dict)
    default: bool = True


_TUNED, _UNTUNED, _STILL = range(3)
_NARROW = {"points": 4096, "value": Network(16, optimizer=LevenbergMarquardt(12, 0.015))}

_DEVICES = (
    Device("the waiting domain", WIDE, _UNTUNED, recipe={"domain": Reachable()}),
    Device("the wider network", WIDE, _UNTUNED, recipe=_NARROW),
    Device("tuning", WIDE, _TUNED, family={"tune": False}),
    Device("polishing", WIDE, _STILL, family={"polish": False}),
    Device("the trail", LONG[1], 0, recipe={"trail": False}),
    Device("candidates", WIDE, _UNTUNED, recipe={"candidates": 4}, default=False),
    Device("haste", WIDE, _UNTUNED, recipe={"search": Scan(haste=0.005)}, default=False),
    Device("faded noise", WIDE, _UNTUNED, recipe={"faded_noise": True}, default=False),
)


def run(seeds: int) -> Report:
    """The worst regret and the median time of training, with each device and without it."""
    with tempfile.TemporaryDirectory() as folder:
        jobs: dict[Path, tuple[Case, int, Path, Mapping[str, Any]]] = {}
        rows = []
        for device in _DEVICES:
            sides = [Device("default", device.case, device.target), device]
            for side in sides if device.default else reversed(sides):
                case, markets = side.case, side.case.targets[side.target].markets
                files = [Path(folder, f"{case.name} {[*side.recipe]} {k}") for k in range(seeds)]
                jobs |= {file: (case, seed, file, side.recipe) for seed, file in enumerate(files)}
                rows.append((case, [[Trial(f, side.family, m) for m in markets] for f in files]))
        trainings = dict(zip(jobs, side_by_side(train, jobs.values()), strict=True))
        regrets = [worst.regrets for worst in worst_regrets(rows)]
    times = [median(trainings[trials[0].file].seconds for trials in row) for _, row in rows]
    columns = ["device", "a default", "family", "regret % with it", "without it", "cut"]
    report = Report([*columns, "time (s) with it, without it"])
    for k, device in zip(range(0, len(rows), 2), _DEVICES, strict=True):
        cut = 1 - regrets[k].max() / regrets[k + 1].max()
        earns = max(cut, 1 - times[k] / times[k + 1]) >= 1 / 3
        shown = report.judged(device.name, f"{cut:.0%}", earns or not device.default)
        family = device.case.name + {_UNTUNED: ", untuned", _STILL: ", no noise"}.get(
            device.target, ""
        )
        head = [device.name, "yes" if device.default else "no", family]
        timed = f"{times[k]:.0f}, {times[k + 1]:.0f}"
        report.rows.append([*head, *map(by_seed, regrets[k : k + 2]), shown, timed])
    report.notes.append(
        "A default must cut the worst regret of all seeds, or the time, by at least a third."
    )
    return report
