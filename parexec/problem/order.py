"""What is to be bought, and in how many steps."""

from dataclasses import dataclass

from parexec.problem import checks

MAX_STEPS = 100_000
MAX_SOLVED_STEPS = 2_000
"""The limit of the numerical solvers. The linear theory and the simulator go on to the other."""

MAX_SHARES = 1e15


@dataclass(frozen=True)
class Order:
    """A purchase of ``shares`` in ``steps`` trades.

    Attributes:
        shares: The paper's :math:`X_0`, above 0. It need not be whole.
        steps: The number of trades :math:`N`, from 1 to 100,000.
        d0: The deviation of the price one step before the first trade, in currency per share.
            With several decay rates it is one number for them all, or one for each.

    Example:
        >>> Order(shares=100_000, steps=10)
        Order(shares=100000.0, steps=10, d0=0.0)
    """

    shares: float
    steps: int
    d0: float | tuple[float, ...] = 0.0

    def __post_init__(self) -> None:
        d0: float | tuple[float, ...]
        if checks.is_sequence(self.d0):
            d0 = tuple(checks.number("d0", entry) for entry in checks.finite("d0", self.d0))
            if not d0:
                raise ValueError("d0=() is not allowed. It must hold at least one number.")
        else:
            d0 = checks.number("d0", self.d0)
        shares = checks.number("shares", self.shares, 0, MAX_SHARES, above=True)
        object.__setattr__(self, "shares", shares)
        object.__setattr__(self, "steps", checks.whole("steps", self.steps, 1, MAX_STEPS))
        object.__setattr__(self, "d0", d0)
