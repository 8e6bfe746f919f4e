"""The Bellman step at every node of the grid.

It finds what :func:`parexec.bellman.best_trade` would, and saves work in two ways. The nodes of a
row scan the same trades, so whatever depends on the trade alone is computed once for them all. And
most nodes need no search: where the price is very low the best trade is the largest one allowed,
and where it is very high the best trade is the smallest.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from parexec.bellman import Scan, ValueFunction, trade_cost
from parexec.bellman.search import Objective
from parexec.problem import Array, Model, Step
from parexec.support.threads import batches

SEARCH = Scan(points=21, rounds=2)

_STRIDE = 16
"""A first search, in columns this far apart, finds the band of columns that need one."""

_BATCH = 2048
"""About the number of nodes that are searched together. Threads gain nothing on so few."""


def least_costs(model: Model, x: Array, d: Array, after: ValueFunction, step: Step) -> Array:
    """The cost of the best trade at the nodes ``x`` and ``d``, in rows, layers and columns."""
    # A model is checked whenever it is made, so the step's own market is made only once.
    market, plain = step.market(model), replace(step, activity=1.0)
    objective = partial(_objective, market, lambda _, x, d: after(model, x, d), plain)
    rows, layers, columns = d.shape[:3]
    probed = np.append(np.arange(0, columns - 1, _STRIDE), columns - 1)

    def probe(part: slice) -> Array:
        fractions = SEARCH.minimise(objective(x[part], d[part][:, :, probed]))[0]
        return fractions.reshape(-1, layers, len(probed))

    fractions = _by_rows(probe, rows, layers * len(probed))
    # The band runs from the last probe that buys the most to the first of those that buy the least.
    first = probed[np.maximum((fractions == 1).cumprod(axis=2).sum(axis=2) - 1, 0)]
    last = probed[-np.maximum((fractions[..., ::-1] == 0).cumprod(axis=2).sum(axis=2), 1)]

    def search(part: slice) -> Array:
        costs = objective(x[part], d[part])(np.array([[0.0], [1.0]])).min(axis=0)
        costs = costs.reshape(-1, layers, columns)
        width = int((last[part] - first[part]).max(initial=0)) + 1
        band = np.minimum(first[part], columns - width)[..., None] + np.arange(width)
        nodes = np.arange(len(band))[:, None, None], np.arange(layers)[:, None], band
        costs[nodes] = SEARCH.minimise(objective(x[part], d[part][nodes]))[1].reshape(band.shape)
        return np.asarray(costs)

    return _by_rows(search, rows, layers * columns // 2)


def _objective(model: Model, after: ValueFunction, step: Step, x: Array, d: Array) -> Objective:
    """The cost of buying a fraction of what is allowed, as a search asks for it."""
    trade = step.by_fraction(x)

    def costs(fractions: Array) -> Array:
        shared = fractions.shape[1] == 1
        u = trade(fractions.reshape(-1, *((1, 1, 1) if shared else d.shape[:3])))
        return trade_cost(model, x, d, u, after, step).reshape(len(u), -1)

    return costs


def _by_rows(work: Callable[[slice], Array], rows: int, nodes_in_a_row: int) -> Array:
    count = -(-rows * nodes_in_a_row // _BATCH)
    return np.concatenate([work(part) for part in batches(rows, -(-rows // count))])
