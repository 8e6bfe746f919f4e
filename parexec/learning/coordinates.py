"""What a surrogate is shown of a state, and the unit in which it learns the value."""

from dataclasses import dataclass

import numpy as np

from parexec.problem import AnyMarket, Array, Ranges, components, impact


@dataclass(frozen=True)
class Coordinates:
    r"""The map from a market and a state to a surrogate's inputs.

    Plain coordinates are the paper's: ``x``, ``d`` and the parameters that vary.

    Dimensionless ones use the model's symmetry. The cost per share left depends on four prices,
    the impact :math:`\eta x^\alpha`, the deviation, the noise :math:`\sigma` and the urgency
    :math:`\nu x`, and doubles when they all do. So only their ratios are inputs, and the value is
    learned in units of :math:`x S`, where :math:`S` is the root of the sum of the squares of the
    first three. All inputs are then bounded, errors are relative, and :math:`V(0, d) = 0` exactly.

    Saved families depend on these formulas, so a change to them is a change of the file format.

    Attributes:
        dimensionless: Which of the two it is.
        parameters: Names of the parameters that are inputs.
        horizon: The number of steps trained, which sets the least urgency that can matter.
    """

    dimensionless: bool
    parameters: tuple[str, ...]
    horizon: int

    @classmethod
    def over(cls, ranges: Ranges, horizon: int, *, dimensionless: bool) -> "Coordinates":
        """Coordinates with just the inputs that can change over ``ranges``."""
        names = tuple(ranges.vary)
        if dimensionless:
            prices = (name for name in ("nu", "sigma") if ranges.bounds(name)[1] > 0)
            names = (*prices, *(name for name in names if name in ("kappa", "alpha", "zeta")))
        return cls(dimensionless, names, horizon)

    def __call__(self, model: AnyMarket, x: Array, d: Array) -> tuple[Array, Array | float]:
        """The inputs, with a row for each state, and the unit of value, in the states' shape."""
        if not self.dimensionless:
            columns = [x, *components(model, d), *(_plain(model, n) for n in self.parameters)]
            return _rows(columns), 1.0
        parts = zip(model.zetas, model.kappas, components(model, d), strict=True)
        deviations = [zeta * (1 - kappa) * part for zeta, kappa, part in parts]
        push = impact(model, x)
        squares = model.rates * sum(part * part for part in deviations) + push * push
        price = np.sqrt(squares + (model.sigma**2 + 1e-300))
        columns = [part / price for part in (push, *deviations)]
        for name in self.parameters:
            if name == "sigma":
                columns.append(model.sigma / price)
            elif name == "nu":
                # Logarithmic between an urgency that takes the whole horizon to be felt and one
                # that ends the order at once, and flat outside.
                urgency = model.nu * x
                columns.append(np.log((price + self.horizon * urgency) / (price + urgency / 2)))
            elif name == "kappa":
                columns.append(np.log(model.kappas[0] + 1 / self.horizon))
            else:
                columns.append(_plain(model, name))
        return _rows(columns), x * price


def _plain(model: AnyMarket, name: str) -> Array:
    return np.asarray(
        getattr(model, name + "s")[0] if name in ("kappa", "zeta") else getattr(model, name)
    )


def _rows(columns: list[Array]) -> Array:
    """Columns side by side. Each stays contiguous, which is how a network reads them."""
    return np.stack(np.broadcast_arrays(*columns)).reshape(len(columns), -1).T
