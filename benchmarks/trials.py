"""Train the benchmark's families, and measure their regrets."""

import time
from collections import ChainMap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import parexec as px
from benchmarks.cases import Case
from benchmarks.processes import gigabytes, import_scipy, side_by_side
from parexec import grid
from parexec.bellman import LookAhead
from parexec.evaluation import accuracy
from parexec.family.effort import effort_for
from parexec.problem import Array, Policy, Ranges
from parexec.support.tables import fixed


class Training(NamedTuple):
    """Seconds to train, and peak gigabytes."""

    seconds: float
    memory: float


class Trial(NamedTuple):
    """A saved family, what to change in it, and a market as ``Family.policy`` takes it."""

    file: Path
    changes: Mapping[str, Any]
    market: Mapping[str, Any]


class Worst(NamedTuple):
    """The kind of reference, each seed's worst regret, and the largest standard error of those."""

    kind: str
    regrets: Array
    error: float


def train(case: Case, seed: int, path: Path, changes: Mapping[str, Any] | None = None) -> Training:
    """Train and save one family. The time leaves out the imports.

    ``changes`` are made to the default recipe of every step.
    """
    import_scipy()
    start = time.perf_counter()
    model, order, vary = case.experiment.model, case.experiment.order, case.experiment.vary
    if changes:
        effort = effort_for(Ranges(model, vary), order)
        changed = {recipe: recipe.replace(**changes) for recipe in effort.recipes}
        by_step = dict(enumerate((changed[recipe] for recipe in reversed(effort.recipes)), 1))
        family = px.train(model, order, vary, seed, recipe=by_step.__getitem__, progress=False)
        family = replace(family, tune=effort.tune, polish=effort.polish)
    else:
        family = px.train(model, order, vary, seed, progress=False)
    seconds = time.perf_counter() - start
    family.save(path)
    return Training(seconds, gigabytes())


def worst_regrets(rows: Sequence[tuple[Case, list[list[Trial]]]]) -> list[Worst]:
    """The result of each row of trials, by seed and market. A market's reference is solved once."""
    shared: dict[str, tuple[Case, dict[str, Trial]]] = {}
    for case, seeds in rows:
        for trial in chain(*seeds):
            market = {name: value for name, value in trial.market.items() if name != "tune"}
            shared.setdefault(f"{case.name} {market}", (case, {}))[1][repr(trial)] = trial
    measured = ChainMap(*side_by_side(_regrets, shared.values()))
    results = []
    for _, seeds in rows:
        worst = [max(measured[repr(trial)] for trial in trials) for trials in seeds]
        regrets, errors, kinds = zip(*worst, strict=True)
        results.append(Worst(kinds[0], np.array(regrets), max(errors)))
    return results


def worst_found(file: Path) -> float:
    """The worst regret that a saved family's own search finds, without being told where to look."""
    return px.load(file).check(markets=1).worst


def by_seed(regrets: Iterable[float]) -> str:
    """The regrets of all seeds, for one cell of a table."""
    return " / ".join(fixed(value, 3) for value in regrets)


def _regrets(case: Case, trials: dict[str, Trial]) -> dict[str, tuple[float, float, str]]:
    """The regret, its standard error and the kind of reference, for trials in one market."""
    figures, kind, reference = {}, "", None
    for key, (file, changes, market) in trials.items():
        policy = replace(px.load(file), **changes).policy(**market)
        if reference is None or kind == "fixed schedule":  # that search starts from the policy
            kind, reference = _reference(policy, case.nodes)
        _, regret, error = accuracy.against(policy, reference, case.paths, seed=0)
        figures[key] = regret, error, kind
    return figures


def _reference(policy: LookAhead, nodes: tuple[int, int] | None) -> tuple[str, Policy]:
    if nodes is None:
        return accuracy.best_known(policy)
    return "small grid", grid.solve(policy.model, policy.order, nodes)
