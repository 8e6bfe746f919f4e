"""How much work a training gets, when the caller gives no recipe.

The choice depends on the problem alone, never on the clock, so that one seed gives one result.
The benchmark's part ``devices`` measures what the additions in the table below earn.
"""

from dataclasses import dataclass
from typing import Any

from parexec.bellman import GaussHermite
from parexec.bellman.quadrature import Even
from parexec.family.tuning import MAX_TUNED_STEPS
from parexec.learning import LevenbergMarquardt, Network, Recipe
from parexec.learning.day import has_caps
from parexec.learning.domains import Waiting
from parexec.problem import Gaussian, Order, Ranges
from parexec.schedules import is_convex

_CONCAVE = 0.8
"""Below this ``alpha``, unless the cost is convex, the optimum is bursts with waits between."""

_LONG, _NEAR = 60, 12
"""An order of more steps than the first is long, and only so many of its last steps differ much."""

_POLICY = Network(12, 2, output="clipped", optimizer=LevenbergMarquardt(iterations=2))
_ROUGH = Network(8, 2, output="clipped", optimizer=LevenbergMarquardt(iterations=1))

# Each row that applies changes the choices of the rows above it. "width" and "iterations" are the
# value network's, and "far" replaces "iterations" far from the end of a long order.
_TABLE: dict[str, dict[str, Any]] = {
    # A smooth value needs few points, and the look-ahead never reads the policy network.
    "always": {"points": 1024, "width": 16, "iterations": 4, "far": 2, "policy": _POLICY},
    # Kinks are a small part of the domain, and Gauss–Hermite knots miss them.
    "kinks": {"points": 4096, "iterations": 12, "far": 3, "quadrature": Even()},
    # An error in the value of waiting is repeated at every step of the wait.
    "bursts": {"domain": Waiting()},
    # The number of bursts, and so the shape of the value, changes across the range.
    "wide bursts": {"points": 6144, "width": 24, "iterations": 5},
    # One market's value is a simple surface, but its errors add up over many steps.
    "one long market": {
        **{"points": 1024, "iterations": 5, "far": 1},
        **{"quadrature": GaussHermite(3), "policy": _ROUGH, "trail": True},
    },
}


@dataclass(frozen=True)
class Effort:
    """A recipe for each step in the order of learning, and whether to tune and polish policies."""

    recipes: list[Recipe]
    tune: bool = False
    polish: bool = False


def effort_for(ranges: Ranges, order: Order) -> Effort:
    """The effort that suits these markets and this order."""
    alpha, long = ranges.bounds("alpha")[0], order.steps > _LONG
    convex = alpha >= 1 or is_convex(ranges.model.replace(alpha=alpha), order)
    # Mildly concave impact leads to bursts too, unless urgency outweighs the order's own push.
    push = ranges.bounds("eta")[1] * order.shares**alpha
    patient = ranges.bounds("nu")[0] * order.shares * order.steps < push / 2
    one_market = ranges.vary.keys() <= {"eta"} and ranges.model.rates == 1 and order.is_plain
    applies = {
        "always": True,
        "kinks": alpha < _CONCAVE or has_caps(order),
        "bursts": not convex and (alpha < _CONCAVE or patient or long),
        "wide bursts": not convex and alpha < _CONCAVE and {"kappa", "alpha"} <= set(ranges.vary),
        "one long market": long and one_market,
    }
    chosen = {key: value for row in _TABLE if applies[row] for key, value in _TABLE[row].items()}
    if not isinstance(ranges.model.noise, Gaussian):
        chosen["quadrature"] = None
    width, *iterations = (chosen.pop(key) for key in ("width", "iterations", "far"))
    networks = (Network(width, optimizer=LevenbergMarquardt(each, 0.015)) for each in iterations)
    near, far = (Recipe(value=network, **chosen) for network in networks)
    recipes = [far if long and k >= _NEAR else near for k in range(max(order.steps - 1, 1))]
    # After a trail, tuning gains nothing on a value without kinks.
    tune = applies["kinks"] or (applies["bursts"] and not applies["one long market"])
    return Effort(recipes, tune and order.steps <= MAX_TUNED_STEPS, applies["bursts"])
