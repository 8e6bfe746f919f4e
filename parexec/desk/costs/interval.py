"""How far a plan's true cost may be from the stated one, and what a rule of thumb says of it."""

import math
from dataclasses import dataclass

import numpy as np

from parexec.calibration.market import Market
from parexec.desk.costs.allowed import Allowed
from parexec.desk.planning import Plan
from parexec.problem import Array, initial_deviation, schedule_cost
from parexec.support.tables import fixed, places_for
from parexec.support.text import filled

WRONG_LAW = 1.4
"""The factor that is allowed either way because the fitted law is not the true one.

It was set from simulated markets that no fitted law describes, such as those of the benchmark.
"""


@dataclass(frozen=True, repr=False)
class CostInterval:
    """A plan's expected cost with its range, in currency. An end that is open is ``None``.

    Three doubts enter, and are added as independent errors in the logarithm of the impact: the
    luck of the sample, the size of the child orders, and a factor of 1.4 for a wrong law. A law
    that misses the price's response moves the end on that side further out.

    Attributes:
        estimate: The plan's ``expected_cost``.
        low: The least that the data allow.
        high: The most.
        value: The order's shares times the price, for basis points.
        rule_of_thumb: The impact cost by the square-root law, with a prefactor of 1. The price
            then peaks at the daily volatility times the square root of the order's part of the
            daily volume, and the order pays two thirds of that on average.
        impact: The plan's own impact cost, to compare with that.
    """

    estimate: float
    low: float | None
    high: float | None
    value: float
    rule_of_thumb: float | None
    impact: float

    def __contains__(self, cost: float) -> bool:
        return (self.low is None or self.low <= cost) and (self.high is None or cost <= self.high)

    def __repr__(self) -> str:
        low, high = (None if end is None else self._money(end) for end in (self.low, self.high))
        if low and high:
            span = f"The data allow from {low} to {high}."
        elif low or high:
            side, other = ("at least", "upper") if low else ("at most", "lower")
            span = f"The data say {side} {low or high}, and leave the {other} end open."
        else:
            span = "The data put no bounds on it, so do not rely on this figure."
        lines = [f"Expected cost: {self._money(self.estimate)}. {span}"]
        if self.rule_of_thumb is not None:
            lines.append(
                f"The cost of impact alone is {self._money(self.impact)}. For the same order, the "
                f"square-root rule of thumb gives {self._money(self.rule_of_thumb)}, with the "
                f"price moving by {1.5e4 * self.rule_of_thumb / self.value:.1f} bp at its peak."
            )
        return filled(*lines)

    def _money(self, cost: float) -> str:
        return f"{fixed(cost, places_for(self.estimate, 3))} ({1e4 * cost / self.value:.1f} bp)"


def cost_interval(market: Market, plan: Plan, allowed: Allowed) -> CostInterval:
    """The range of ``plan``'s cost in the markets that are ``allowed``."""
    d0 = initial_deviation(plan.model, plan.purchase)
    own = _impacts(plan, allowed, 0 * d0)
    whole = _impacts(plan, allowed, d0) if d0.any() else own
    errors = [np.log([own.min(), own.max()]) - np.log(own[0])]
    missed = 0.0
    if "eta" in allowed.doubted:
        errors.append(np.log([1 / WRONG_LAW, WRONG_LAW]))
        if market.crowd is not None:
            errors.append(np.log(market.crowd.child_range(allowed.participation)))
        if (ratio := allowed.fit.reproduced) is not None and ratio.estimate and 1 not in ratio:
            missed = -math.log(ratio.estimate)
    logs = np.linalg.norm(errors, axis=0) * [-1, 1] + [min(missed, 0), max(missed, 0)]
    inherited = (whole - own) - (whole - own)[0]  # what a deviation at the start adds
    ends = plan.expected_cost + own[0] * np.expm1(logs) + [inherited.min(), inherited.max()]
    estimates = [getattr(allowed.fit, name) for name in allowed.doubted]
    eta_is_open = "eta" in allowed.doubted and None in (allowed.fit.eta.low, allowed.fit.eta.high)
    low, high = (
        None if eta_is_open or any(getattr(one, side) is None for one in estimates) else float(end)
        for side, end in zip(("low", "high"), ends, strict=True)
    )
    shares, rule = plan.order.shares, None
    value = shares * (plan.price or market.price)
    if market.volatility:
        rule = 2 / 3 * value * market.volatility * math.sqrt(shares / market.daily_volume)
    impact = float(plan.costs["impact"]["optimal"])
    return CostInterval(plan.expected_cost, low, high, value, rule, impact)


def _impacts(plan: Plan, allowed: Allowed, d0: Array) -> Array:
    """What the plan's trades pay for impact in each market, from the deviation ``d0``."""
    order = plan.purchase
    return np.array(
        [
            schedule_cost(model.replace(nu=0), order.shares, d0, plan.trades, order.activity)[0]
            for model in allowed.models
        ]
    )
