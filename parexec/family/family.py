"""A family: the optimal policies of a whole range of markets."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from parexec.bellman import LookAhead, Scan, best_trade, last_value, trade_cost
from parexec.evaluation import accuracy
from parexec.family import storage
from parexec.family.polish import Polished
from parexec.family.tuning import tuning
from parexec.family.values import Values
from parexec.learning import Recipe
from parexec.learning.policy import Direct
from parexec.learning.stage import Stage
from parexec.problem import (
    Array,
    Markets,
    Model,
    Order,
    Ranges,
    Step,
    checked_state,
    initial_deviation,
    is_affine,
)
from parexec.support import checks
from parexec.support.files import AnyPath


@dataclass(frozen=True, eq=False, repr=False)
class Family:
    """What :func:`train` and :func:`load` return. Using it needs NumPy only.

    Attributes:
        ranges: The markets that it serves.
        order: The largest and longest order that it serves.
        stages: ``stages[k - 2]`` holds the surrogates for ``k`` trades left. Its ``error`` is
            the relative root mean square error of the value's fit.
        lookahead: What :meth:`policy` does by default.
        step_seconds: How long a step lasts, if :func:`parexec.desk.with_duration` recorded it.
        terms: A desk's terms that were recorded with it, such as the time at which its day starts.
        tune: Whether :meth:`policy` tunes by default. :func:`train` sets it where it chose the
            recipe, and expects bursts or a value with sharp kinks.
        polish: Whether a policy without noise, or a tuned one with faint noise, improves its own
            path as a fixed schedule. :func:`train` sets it where it chose the recipe, and the
            optimum trades in bursts. A family that was learned with haste always does so.
    """

    ranges: Ranges
    order: Order
    stages: tuple[Stage, ...]
    lookahead: bool
    step_seconds: float | None = None
    terms: Mapping[str, float] = field(default_factory=dict)
    tune: bool = False
    polish: bool = False

    @property
    def model(self) -> Model:
        """The values of the parameters that :meth:`policy` is not given."""
        return self.ranges.model

    @property
    def vary(self) -> Mapping[str, tuple[float, float]]:
        """The range of each parameter that varies."""
        return self.ranges.vary

    def market(self, **parameters: Any) -> Model:
        """The model with these parameters changed. It is refused outside the ranges."""
        return self.ranges.one(**parameters)

    def policy(
        self,
        order: Order | None = None,
        *,
        lookahead: bool | None = None,
        tune: bool | None = None,
        **parameters: Any,
    ) -> LookAhead:
        """The policy for one market of the range.

        Args:
            order: The family's own by default. It may have fewer shares, fewer steps and any
                ``d0``, since the value depends on the step only through the trades left. It
                takes the last steps of the family's day, with their volume and caps.
            lookahead: ``True`` searches for the trade that the value surrogate says is best. The
                first trade of the family's full horizon searches two steps deep, which takes a
                hundred times as long for each distinct state. ``False`` reads the trade off the
                policy surrogate. By default, as the recipe said.
            tune: Before the look-ahead's first trade, refit the last layer of each value network
                to this market and order. It takes about as long as simulating 2,000 paths.
                By default, as :attr:`tune` says.
            **parameters: The market. What is not named keeps the model's value.
        """
        model, order = self.market(**parameters), self._served(order)
        lookahead = self.lookahead if lookahead is None else lookahead
        checks.instance("lookahead", lookahead, bool)
        tune = self.tune if tune is None else tune
        checks.instance("tune", tune, bool)
        after = replace(self._values, steps=order.steps)
        if not lookahead:
            return Direct(model, order, after, after.search, self.stages)
        if tune:
            after = tuning(after, model, order)
        bursts, calm = self.polish or after.search.haste, model.sigma == 0
        kind = Polished if bursts and (calm or (tune and is_affine(model))) else LookAhead
        return kind(model, order, after, after.search)

    def trade(self, n: int, x: ArrayLike, d: ArrayLike, **parameters: ArrayLike) -> Array:
        """The untuned look-ahead trade in many markets at once. Parameters broadcast like ``x``."""
        return self._solve(n, x, d, parameters)[0][()]

    def value(self, n: int, x: ArrayLike, d: ArrayLike, **parameters: ArrayLike) -> Array:
        """The value :math:`V_n(x, d)` in many markets at once."""
        return self._solve(n, x, d, parameters)[1][()]

    def trade_cost(
        self, n: int, x: ArrayLike, d: ArrayLike, u: ArrayLike, **parameters: ArrayLike
    ) -> Array:
        """The expected cost of buying ``u`` at a step ``n < N``, and trading optimally after it."""
        checks.whole("n", n, 1, self.order.steps - 1)
        trade = checks.finite("u", u)
        later, markets, left, deviation = self._state(n, x, d, parameters, trade.shape)
        if ((trade < 0) | (trade > left)).any():
            raise ValueError("u is not allowed. Each trade must be from 0 to the shares left, x.")
        after, step = self._values.of(later), self._step(later)
        (least, most), rounding = step.bounds(left), 1e-9 * left
        if ((trade < least - rounding) | (trade > most + rounding)).any():
            raise ValueError(
                f"u is not allowed. Step {n} takes at most {step.cap:.12g} shares, and must leave "
                f"no more than the {step.room:.12g} that the later steps can take."
            )
        return np.asarray(trade_cost(markets, left, deviation, trade, after, step))[()]

    def check(
        self, markets: int = 8, paths: int = 2000, seed: int = 0, *, search: bool = True
    ) -> accuracy.Check:
        """Measure how far the policy is from optimal: on average, and at the worst market.

        Args:
            markets: How many to draw from the ranges, for the mean.
            paths: The number of paths in each.
            seed: The seed of the markets and the shocks.
            search: Look for the worst market: at the corners of the ranges, along the edges from
                the worst corners, and then near the worst found. It about doubles the time.
        """
        return accuracy.check(self.policy, self.ranges, markets, paths, seed, search)

    def save(self, path: AnyPath) -> None:
        """Write the family to ``path``. If that fails or is interrupted, the old file stays."""
        solution = self.ranges, self.order, self.stages, self.lookahead
        storage.write(path, (*solution, self.step_seconds, self.terms, self.tune, self.polish))

    def __repr__(self) -> str:
        ranges = [f"{name} {low:.4g} to {high:.4g}" for name, (low, high) in self.vary.items()]
        order = f"{self.order.shares:,.12g} shares in {self.order.steps} steps"
        return f"Family({order}; {', '.join(ranges) or 'one market'})"

    def _step(self, later: int) -> Step:
        """The step that has ``later`` more trades after it."""
        return self.order.step(self.order.steps - later)

    @cached_property
    def _values(self) -> Values:
        search = Scan(haste=self.stages[-1].haste if self.stages else 0.0)
        return Values(self.order, self.stages, Recipe().rule(self.ranges), search, self.order.steps)

    def _served(self, order: Order | None) -> Order:
        if order is None:
            return self.order
        initial_deviation(self.model, order)
        if order.moves.any():
            raise ValueError(
                "This family was trained without a price forecast, so it cannot serve an order "
                "that has one. Solve that order without the family."
            )
        for name in ("shares", "steps"):
            asked, most = getattr(order, name), getattr(self.order, name)
            if asked > most:
                raise ValueError(
                    f"{name}={asked:.12g} is outside this family's range, which ends at "
                    f"{most:.12g}. Train again with more {name}."
                )
        served = self.order.rest(order.shares, order.steps, order.d0)
        if (order.volume is not None or order.caps is not None) and not (
            np.allclose(order.activity, served.activity, rtol=1e-9, atol=0)
            and np.allclose(order.limits, served.limits, rtol=1e-9, atol=0)
        ):
            raise ValueError(
                "order has a volume or caps that this family was not trained for. Leave them out "
                "to take the family's own, or train again."
            )
        return served

    def _state(
        self,
        n: int,
        x: ArrayLike,
        d: ArrayLike,
        parameters: Mapping[str, ArrayLike],
        others: tuple[int, ...] = (),
    ) -> tuple[int, Markets, Array, Array]:
        """The trades after this one, the markets, and the state in the shape of the result."""
        order, markets = self.order, self.ranges.markets(**parameters)
        step, left, deviation = checked_state(
            n, x, d, steps=order.steps, rates=markets.rates, shares=order.shares
        )
        shape = np.broadcast_shapes(left.shape, markets.shape, others)
        deviation = np.broadcast_to(deviation, shape + deviation.shape[left.ndim :])
        return order.steps - step, markets, np.broadcast_to(left, shape), deviation

    def _solve(
        self, n: int, x: ArrayLike, d: ArrayLike, parameters: Mapping[str, ArrayLike]
    ) -> tuple[Array, Array]:
        later, markets, left, deviation = self._state(n, x, d, parameters)
        if later == 0:
            return left.copy(), np.asarray(last_value(markets, left, deviation, self._step(0)))
        after, search = self._values.of(later), self._values.search
        return best_trade(markets, left, deviation, after, search, self._step(later))


def load(path: AnyPath) -> Family:
    """Read a family that :meth:`Family.save` wrote, in this release or any earlier one.

    The file holds arrays and text only, so reading it runs no code.

    Raises:
        ValueError: If the file is missing, cut short, foreign, too large, or of a newer format.
    """
    return Family(*storage.read(path))
