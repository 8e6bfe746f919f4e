"""The backward loop over the grid's nodes."""

from functools import partial

from parexec.bellman import LookAhead, ValueFunction, last_value
from parexec.grid.axes import Axes
from parexec.grid.shocks import Averaging
from parexec.grid.step import SEARCH, least_costs
from parexec.grid.tables import Table
from parexec.problem import Model, Order, initial_deviation, is_affine
from parexec.problem.order import MAX_SOLVED_STEPS
from parexec.support import checks
from parexec.support.memory import keep_freed_memory
from parexec.support.progress import with_bar

MAX_STEPS = MAX_SOLVED_STEPS
MAX_NODES = 100_000_000
"""Limit on nodes × steps, which is about 1 GB of tables."""

_MOST_WITH_LAYERS = 1_000_000
"""Limit on the nodes of a grid with two decay rates, whose steps need about 0.5 kB for each."""

_NODES = {1: (73, 185, 1), 2: (49, 129, 13)}
"""The rows, columns and layers of the default grid, by the number of decay rates."""


def solve(model: Model, order: Order, nodes: tuple[int, ...] = ()) -> LookAhead:
    """The optimal buy-only policy for one market with one or two decay rates.

    Each step searches for the best trade at every node, averages the result over the shock, and
    interpolates it with cubic splines. Time and memory are proportional to nodes × steps, which
    may be at most 100 million. With two decay rates and the default nodes, that is 1,216 steps.

    With two decay rates, the second axis of the grid is a weighted mean of the two deviations, and
    a third axis is their difference. It covers the differences that the order can meet from its own
    ``d0``. Beyond those, values follow straight lines and are less accurate.

    One corner is hard for any grid. Under the order-book law with ``alpha > 1``, the value has an
    infinite slope at ``d = 0``. If a forecast makes the trader wait there, and no noise smooths the
    value, errors reach several percent. Without noise, use :func:`~parexec.best_schedule`.

    Args:
        model: The market.
        order: The order, of at most 2,000 steps.
        nodes: The number of nodes along ``x``, along ``d`` and, with two decay rates, along the
            third axis, which may be left out. The default is ``(73, 185)`` with one decay rate,
            and ``(49, 129, 13)`` with two.
    """
    initial_deviation(model, order)
    axes = Axes.around(model, order, *_checked_nodes(nodes, model, order))
    keep_freed_memory()
    averaging = Averaging.over(model, axes) if model.sigma else None

    def expected(n: int, after: ValueFunction | None) -> Table:
        """The value at step ``n``, before the shock that precedes it is seen."""
        step = order.step(n)
        # More than the caps can take is never left, and the value has a kink there.
        within = axes.up_to(step.cap + step.room)
        x, level, gap = within.nodes
        d = within.join(level, gap)
        if after is None:
            values = last_value(model, x, d, step)
        else:
            values = least_costs(model, x, d, after, step)
        table = Table.through(within, values)
        return table if averaging is None else Table.through(within, values + averaging.gain(table))

    after: list[ValueFunction] = [partial(last_value, step=order.step(order.steps))]
    if model.sigma and not is_affine(model):
        after = [expected(order.steps, None)]
    for n in with_bar(range(order.steps - 1, 1, -1), "Solving", delay=0.5):
        after.append(expected(n, after[-1]))
    return LookAhead(model, order, after, SEARCH)


def fits(model: Model, order: Order) -> bool:
    """Whether :func:`solve` takes this market and this order, with its default nodes."""
    try:
        _checked_nodes((), model, order)
    except ValueError:
        return False
    return True


def _checked_nodes(nodes: tuple[int, ...], model: Model, order: Order) -> tuple[int, int, int]:
    """The numbers of rows, columns and layers, refused if the grid would not fit."""
    if model.rates not in _NODES:
        raise ValueError(
            f"The grid takes one or two decay rates, and kappa={model.kappa} has {model.rates}. "
            "Use method='neural'."
        )
    checks.whole("steps", order.steps, 1, MAX_STEPS)
    default = _NODES[model.rates]
    if checks.is_sequence(nodes) and len(nodes) == 0:
        nodes = default[: 1 + model.rates]
    counts, layers = nodes, default[2]
    if model.rates == 2 and checks.is_sequence(nodes) and len(nodes) == 3:
        counts, layers = nodes[:2], checks.whole("nodes", nodes[2], 4, 101)
    form = "a pair, as in (73, 185). With two decay rates it may have a third number"
    rows, columns = (checks.whole("nodes", n, 9, 2_001) for n in checks.pair("nodes", counts, form))
    size = rows * columns * layers
    if model.rates == 2 and size > _MOST_WITH_LAYERS:
        raise ValueError(
            f"nodes={nodes} is too many. The grid would have {size:,} nodes, and with two decay "
            f"rates it may have at most {_MOST_WITH_LAYERS:,}."
        )
    if size * order.steps > MAX_NODES:
        raise ValueError(
            f"nodes={nodes} is too many for {order.steps:,} steps. The grid would have {size:,} "
            f"nodes, and nodes times steps must be at most {MAX_NODES:,}. "
            f"Take at most {MAX_NODES // size:,} steps, or fewer nodes, or use method='neural'."
        )
    return rows, columns, layers
