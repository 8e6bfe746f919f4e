"""The grid solver against the optimal costs of the paper's settings.

The costs in ``reference-costs.csv`` come from a separate solver: backward induction on a
193 × 289 grid with cubic splines and a global search. Each row buys 100,000 shares from d0 = 0.
"""

import time
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import parexec as px
from benchmarks.report import Report


class Row(NamedTuple):
    """A setting, its optimal cost, and the error allowed, in percent."""

    setting: str
    model: px.Model
    order: px.Order
    cost: float
    allowed: float

    def error(self) -> float:
        """The grid solver's error, in percent."""
        value = px.solve(self.model, self.order, "grid").value(1, self.order.shares, 0)
        return 100 * abs(float(value) / self.cost - 1)


def rows() -> list[Row]:
    """Every reference setting."""
    found = []
    for _, row in pd.read_csv(Path(__file__).with_name("reference-costs.csv")).iterrows():
        model = px.Model(**{name: row[name] for name in ("kappa", "eta", "alpha", "nu", "sigma")})
        # Where noise outweighs the impact, the reference itself is known only to about 0.01%.
        noisy = row["setting"] == "table 3" and model.nu == 0 and model.eta < 1 / 500
        order = px.Order(100_000, row["steps"])
        name = row["setting"].capitalize() + (", the noisy row" if noisy else "")
        found.append(Row(name, model, order, row["optimal_cost"], 0.05 if noisy else 0.01))
    return found


def run() -> Report:
    """The largest error and the longest time of each group of settings."""
    groups: dict[tuple[str, float], list[tuple[float, float]]] = {}
    for row in rows():
        start = time.perf_counter()
        result = row.error(), time.perf_counter() - start
        groups.setdefault((row.setting, row.allowed), []).append(result)
    report = Report(["setting", "markets", "largest error %", "target %", "longest time (s)"])
    for (name, allowed), results in groups.items():
        error, seconds = map(max, zip(*results, strict=True))
        shown = report.judged(f"grid, {name}", f"{error:.4f}", error <= allowed)
        report.rows.append([name, str(len(results)), shown, f"{allowed:g}", f"{seconds:.1f}"])
    return report
