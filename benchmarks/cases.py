"""The families that the benchmark trains, where it tests them, and what they must reach."""

from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

import parexec as px
from parexec import paper
from parexec.learning import Sobol
from parexec.paper import Experiment
from parexec.problem import Ranges


@dataclass(frozen=True)
class Target:
    """The regret, in percent, that all of these markets must stay within, if there is one."""

    where: str
    markets: list[dict[str, Any]]
    regret: float | None


@dataclass(frozen=True)
class Case:
    """One family, trained with the default recipe.

    ``nodes`` asks for a smaller grid as the reference, and ``checked`` for a row that sets
    ``Family.check`` against the first target's markets.
    """

    name: str
    experiment: Experiment
    targets: tuple[Target, ...]
    paths: int = 2000
    nodes: tuple[int, int] | None = None
    checked: bool = False


def _published(experiment: Experiment, regret: float) -> Target:
    markets = [experiment.setting(case) for case in experiment.cases]
    return Target(f"the paper's {len(markets)}", markets, regret)


def _corners(experiment: Experiment) -> list[dict[str, float]]:
    vary = experiment.vary
    return [dict(zip(vary, ends, strict=True)) for ends in product(*vary.values())]


def _anywhere(experiment: Experiment, regret: float, inside: int = 8) -> Target:
    unit = Sobol().sample(inside, len(experiment.vary), np.random.default_rng(2023))
    values = Ranges(experiment.model, experiment.vary).spread(unit)
    markets = [{name: float(values[name][row]) for name in values} for row in range(inside)]
    corners = _corners(experiment)
    return Target(f"{len(corners)} corners, {inside} inside", corners + markets, regret)


def _one(name: str, model: px.Model, steps: int, regret: float) -> Case:
    experiment = Experiment(model, order=px.Order(paper.ORDER.shares, steps))
    return Case(name, experiment, (Target("1", [{}], regret),), paths=1000)


def _paper(name: str, experiment: Experiment, regret: float) -> Case:
    return Case(name, experiment, (_published(experiment, regret),))


def _ranged(name: str, experiment: Experiment, regret: float) -> Case:
    return Case(name, experiment, (_anywhere(experiment, regret, inside=4),), paths=1000)


_MARKET = paper.TABLE_1.model
_CALM = _MARKET.replace(alpha=0.7, sigma=0, nu=1e-5)

_WIDE = Experiment(
    _MARKET,
    {"kappa": (0.1, 1), "alpha": (0.5, 1.2), "nu": (0, 1e-4), "sigma": (0, 1)},
    order=px.Order(100_000, 30),
)
_BURSTS = [
    {"kappa": kappa, "alpha": alpha, "nu": 0.0, "sigma": sigma}
    for kappa in (0.1, 0.17, 0.3, 0.55)
    for alpha, sigma in ((0.5, 0.002), (0.5, 0.03), (0.6, 0.005), (0.8, 0.05))
]
"""Slow decay, concave impact, no urgency and faint noise: where an untuned family is weakest."""

_HARD = _anywhere(_WIDE, 0).markets + _BURSTS
_STILL = [{"kappa": k / 20, "alpha": 0.5, "nu": 0.0, "sigma": 0.0} for k in range(2, 14)]

_BOOK = px.Model(kappa=0.4, eta=0.002, alpha=0.5, law="book")
_BOOK_RANGE = {"kappa": (0.1, 0.9), "alpha": (0.45, 1.1)}
_VOLUME = 1e5 * np.array([18, 11, 8, 7, 6, 0, 5, 5, 6, 7, 9, 13])
_DAY = Experiment(
    _BOOK.replace(eta=0.001, sigma=0.01),
    {"kappa": (0.3, 0.7)},
    order=px.Order(500_000, 12, volume=_VOLUME, caps=0.06 * _VOLUME),
)

TABLE_1 = Case(
    "Table 1", paper.TABLE_1, (_published(paper.TABLE_1, 0.005), _anywhere(paper.TABLE_1, 0.02))
)

WIDE = Case(
    "Wide",
    _WIDE,
    (
        Target("16 corners, 8 inside, 16 with bursts", _HARD, 0.3),
        Target("the same, untuned", [{**each, "tune": False} for each in _HARD], None),
        Target("12 with bursts and no noise", _STILL, 0.3),
    ),
    paths=1000,
    checked=True,
)

SHORT = (
    TABLE_1,
    Case(
        "Table 3",
        paper.TABLE_3,
        (_published(paper.TABLE_3, 0.05), _anywhere(paper.TABLE_3, 0.05, inside=24)),
        paths=10_000,
    ),
    _paper("Figure 7, α = 1.1", paper.FIGURE_7_LEFT, 0.1),
    _paper("Figure 7, α = 0.5", paper.FIGURE_7_RIGHT, 0.1),
    _paper("Figure 8, α = 0.9", paper.FIGURE_8, 0.02),
    _one("Power law, 5 rates, α = 1", px.power_law(_MARKET, 0.5, 10, 5), 10, 0.1),
    _one("Power law, 3 rates, α = 0.7", px.power_law(_CALM, 0.5, 10, 3), 10, 0.1),
    WIDE,
    _ranged("Order book", Experiment(_BOOK.replace(sigma=0.02), _BOOK_RANGE), 0.05),
    _ranged(
        "Order book, 2 rates",
        Experiment(_BOOK.replace(kappa=(0.2, 0.7), zeta=0.5), {"alpha": (0.45, 1.1)}),
        0.05,
    ),
    _ranged("A day with caps", _DAY, 0.05),
)
"""Up to 30 steps."""

_BASES = (
    (paper.FIGURE_7_RIGHT.cases[0].model, 30),
    (_MARKET.replace(alpha=0.9), 10),
    (_MARKET.replace(alpha=1.1), 10),
)

LONG = tuple(
    replace(
        _one(f"N = 1,000, α = {model.alpha:g}", px.rescale(model, before, 1000), 1000, 0.1),
        paths=200,
        nodes=(41, 129),
    )
    for model, before in _BASES
)
"""Three markets, each cut into 1,000 steps."""
