"""The paper's Table 2 in full: its own recipe, at each of its sizes."""

import time

import parexec as px
from benchmarks.processes import side_by_side
from benchmarks.report import Report
from parexec import paper


def run() -> Report:
    """The paper's errors and times, beside ours under the same recipe on one core."""
    sizes = ["inputs", "M", "E"]
    report = Report([*sizes, "paper's error %", "our regret %", "paper's minutes", "our minutes"])
    results = side_by_side(_row, [(row,) for row in reversed(paper.TABLE_2_ROWS)])[::-1]
    for row, (regrets, minutes) in zip(paper.TABLE_2_ROWS, results, strict=True):
        errors = [" / ".join(f"{value:.2f}" for value in pair) for pair in (row.errors, regrets)]
        size = [", ".join(("x", "d", *row.vary)), f"{row.points:,}", f"{row.epochs:,}"]
        report.rows.append([*size, *errors, f"{row.minutes:.1f}", f"{minutes:.1f}"])
    report.notes.append("Each pair is at κ = 0.4 and κ = 0.8.")
    return report


def _row(row: paper.Effort) -> tuple[list[float], float]:
    """The regret at each test market, and the minutes of one training."""
    experiment = paper.TABLE_2
    recipe = px.Recipe.paper(row.points, row.epochs, experiment.deviations or (0, 100))
    vary = {name: experiment.vary[name] for name in row.vary}
    regrets, family, minutes = [], None, 0.0
    for case in experiment.cases:
        if family is None or "kappa" not in vary:
            start = time.perf_counter()
            family = px.train(case.model, experiment.order, vary, recipe=recipe, progress=False)
            minutes = (time.perf_counter() - start) / 60
        policy = family.policy(kappa=case.model.kappa)
        regrets.append(px.regret(policy, px.solve(case.model, experiment.order), paper.PATHS)[0])
    return regrets, minutes
