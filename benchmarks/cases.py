"""The families that the benchmark trains, where it tests them, and what they must reach."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

import parexec as px
from parexec import paper
from parexec.learning import Sobol, Uniform
from parexec.paper import Experiment
from parexec.problem import Ranges


@dataclass(frozen=True)
class Target:
    """The regret, in percent, that a ``share`` of these markets must stay within."""

    where: str
    markets: list[dict[str, float]]
    regret: float
    share: float = 1.0


@dataclass(frozen=True)
class Case:
    """One family, trained with the default recipe."""

    name: str
    experiment: Experiment
    targets: tuple[Target, ...]
    paths: int = 2000


def _published(experiment: Experiment, regret: float) -> Target:
    markets = [experiment.setting(case) for case in experiment.cases]
    return Target(f"the paper's {len(markets)}", markets, regret)


def _markets(experiment: Experiment, count: int, design: Sobol | Uniform) -> list[dict[str, float]]:
    unit = design.sample(count, len(experiment.vary), np.random.default_rng(2023))
    values = Ranges(experiment.model, experiment.vary).spread(unit)
    return [{name: float(values[name][row]) for name in values} for row in range(count)]


def _anywhere(experiment: Experiment, regret: float) -> Target:
    vary = experiment.vary
    corners = [dict(zip(vary, ends, strict=True)) for ends in product(*vary.values())]
    markets = corners + _markets(experiment, 24, Sobol())
    return Target(f"{len(corners)} corners, 24 inside", markets, regret)


def _one(name: str, model: px.Model, steps: int, regret: float) -> Case:
    experiment = Experiment(model, order=px.Order(paper.ORDER.shares, steps))
    return Case(name, experiment, (Target("1", [{}], regret),), paths=1000)


def _paper(name: str, experiment: Experiment, regret: float) -> Case:
    return Case(name, experiment, (_published(experiment, regret),))


_MARKET = paper.TABLE_1.model
_LINEAR_MIXTURE = replace(paper.FIGURE_8, model=paper.FIGURE_8.model.replace(alpha=1.0))
_EVERYTHING = Experiment(
    _MARKET, {**paper.TABLE_1.vary, "alpha": (0.5, 1.2), "nu": (0, 1e-4), "sigma": (0, 1)}
)
_CALM = _MARKET.replace(sigma=0, nu=1e-5)

TABLE_1 = Case(
    "Table 1", paper.TABLE_1, (_published(paper.TABLE_1, 0.01), _anywhere(paper.TABLE_1, 0.03))
)

SHORT = (
    TABLE_1,
    Case(
        "Table 3",
        paper.TABLE_3,
        (_published(paper.TABLE_3, 0.2), _anywhere(paper.TABLE_3, 0.2)),
        paths=10_000,
    ),
    _paper("Figure 7, α = 1.1", paper.FIGURE_7_LEFT, 0.1),
    _paper("Figure 7, α = 0.5", paper.FIGURE_7_RIGHT, 0.1),
    _paper("Figure 8, α = 1", _LINEAR_MIXTURE, 0.02),
    _paper("Figure 8, α = 0.9", paper.FIGURE_8, 0.02),
    _one("Power law, 5 rates, α = 1", px.power_law(_MARKET, 0.5, 10, 5), 10, 0.1),
    _one(
        "Power law, 4 rates, α = 1.1", px.power_law(_CALM.replace(alpha=1.1), 0.5, 10, 4), 10, 0.1
    ),
    _one(
        "Power law, 3 rates, α = 0.7", px.power_law(_CALM.replace(alpha=0.7), 0.5, 10, 3), 10, 0.1
    ),
    Case(
        "Five parameters",
        _EVERYTHING,
        (Target("95% of 100 at random", _markets(_EVERYTHING, 100, Uniform()), 0.3, 0.95),),
    ),
)
"""Up to 30 steps."""

_BASES = (
    (paper.FIGURE_7_RIGHT.cases[0].model, 30),
    (_MARKET.replace(alpha=0.8), 10),
    (_MARKET.replace(alpha=1.1), 10),
)

LONG = tuple(
    _one(f"N = {steps}, α = {model.alpha:g}", px.rescale(model, before, steps), steps, 0.2)
    for steps in (100, 390)
    for model, before in _BASES
)
"""The same three markets, cut into 100 and 390 steps."""
