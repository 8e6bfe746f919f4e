"""The dynamics and the cost of one step. Every solver and the simulator use these.

With one decay rate ``d`` has the shape of ``x``. With several it has one more axis, the last.
"""

from collections.abc import Sequence

import numpy as np

from parexec.problem.checks import Array
from parexec.problem.model import AnyMarket


def components(model: AnyMarket, d: Array) -> list[Array]:
    """The deviation of each decay rate, as a list."""
    return [d] if model.rates == 1 else [np.asarray(d)[..., m] for m in range(model.rates)]


def stack(parts: Sequence[Array]) -> Array:
    """The inverse of :func:`components`."""
    if len(parts) == 1:
        return parts[0]
    # Each rate stays contiguous in memory, which is how it is read again.
    return np.moveaxis(np.stack(np.broadcast_arrays(*parts)), 0, -1)


def total_deviation(model: AnyMarket, d: Array) -> Array:
    r"""The deviation that the market shows, :math:`\sum_m \zeta_m d^m`."""
    return _weighted_sum(model.zetas, components(model, d))


def recovered_deviation(model: AnyMarket, d: Array) -> Array:
    r"""What is left of ``d`` at the next trade, :math:`\sum_m \zeta_m (1-\kappa_m) d^m`."""
    zetas: Sequence[Array | float] = model.zetas
    weights = [zeta * rho for zeta, rho in zip(zetas, _persistence(model), strict=True)]
    return _weighted_sum(weights, components(model, d))


def signed_power(u: Array, alpha: Array | float) -> Array:
    """``u`` to the power ``alpha``, with the sign of ``u``: a sale moves the price down."""
    return np.copysign(np.abs(u) ** alpha, u)


def impact(model: AnyMarket, u: Array) -> Array:
    r"""How far a trade of ``u`` shares moves the price, :math:`\eta |u|^\alpha \mathrm{sgn}(u)`."""
    return np.asarray(model.eta * signed_power(u, model.alpha))


def next_deviation(model: AnyMarket, d: Array, u: Array, shock: Array | float = 0.0) -> Array:
    r"""The deviation one step later, :math:`(1-\kappa) d + \eta u^\alpha + \epsilon`."""
    push = impact(model, u) + shock
    parts = zip(_persistence(model), components(model, d), strict=True)
    return stack([rho * part + push for rho, part in parts])


def impact_cost(model: AnyMarket, d: Array, u: Array) -> Array:
    """Money paid above the mid-price for ``u`` shares, at deviation ``d``.

    Half of the trade's own impact is paid, because the order walks up the book.
    """
    return (recovered_deviation(model, d) + impact(model, u) / 2) * u


def urgency_cost(model: AnyMarket, x: Array, u: Array) -> Array:
    r"""The penalty :math:`\nu (x-u)^2` on the shares still left after the trade."""
    return np.asarray(model.nu * (x - u) ** 2)


def stage_cost(model: AnyMarket, x: Array, d: Array, u: Array) -> Array:
    """Cost of buying ``u`` of the ``x`` shares left, at deviation ``d``: impact plus urgency."""
    return impact_cost(model, d, u) + urgency_cost(model, x, u)


def _persistence(model: AnyMarket) -> list[Array | float]:
    """The fraction of each deviation that outlasts a step."""
    kappas: Sequence[Array | float] = model.kappas
    return [1 - kappa for kappa in kappas]


def _weighted_sum(weights: Sequence[Array | float], parts: Sequence[Array]) -> Array:
    terms = [weight * part for weight, part in zip(weights, parts, strict=True)]
    return np.asarray(sum(terms[1:], terms[0]))
