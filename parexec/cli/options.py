"""The options that both commands take. They arrive as text, for ``numbers`` to read."""

from typing import Annotated, Any

import typer


def option(metavar: str, help: str) -> Any:
    """An option named after its argument."""
    return typer.Option(metavar=metavar, help=help)


Shares = Annotated[str | None, option("N", "Size of the order, in shares: 100000, 100,000 or 1e5.")]
Steps = Annotated[
    str | None, option("N", "Number of trades, evenly spaced in time. At most 2,000.")
]
D0 = Annotated[
    list[str] | None,
    option(
        "X",
        "Deviation of the price above its mid, one step before the first trade, in currency per "
        "share. Give it once, or once for each decay rate. Default 0.",
    ),
]
Kappa = Annotated[
    list[str] | None,
    option(
        "X",
        "Resilience: the fraction of the deviation that fades in one step, above 0 and at most 1. "
        "Repeat the flag for several decay rates.",
    ),
]
Zeta = Annotated[
    list[str] | None,
    option(
        "X",
        "Weight of each decay rate, a fraction. Repeat it; the weights add up to 1. With two "
        "rates, the first weight is enough.",
    ),
]
Eta = Annotated[
    str | None,
    option("X", "Impact: a trade of u shares moves the price by eta * u^alpha, in currency."),
]
Alpha = Annotated[
    str | None,
    option("X", "Exponent of the impact, no unit: 1 is linear, 0.5 the square root. Default 1."),
]
Nu = Annotated[
    str | None,
    option("X", "Urgency: each step is charged nu * (shares left)^2, in currency. Default 0."),
]
Sigma = Annotated[
    str | None,
    option(
        "X",
        "Noise: the standard deviation of one step's shock to the deviation, in currency per "
        "share. Default 0.",
    ),
]
Duration = Annotated[
    str | None,
    option("TIME", "Time for the order: 30min, 1800s or 0.5h. A step lasts duration / steps."),
]
HalfLife = Annotated[
    list[str] | None,
    option("TIME", "Time in which half of the impact fades. With --duration it gives kappa."),
]
Price = Annotated[
    str | None,
    option("X", "Price of a share, in currency. A plan then shows costs in basis points too."),
]
Depth = Annotated[
    str | None,
    option("N", "Shares at each level of a flat book. With --tick it gives eta, and alpha 1."),
]
Tick = Annotated[str | None, option("X", "Distance between the book's levels, in currency.")]
DailyVolume = Annotated[
    str | None,
    option(
        "N",
        "Shares that the market trades in a day. With --volatility and --price it gives eta by "
        "the square-root law, and alpha 0.5. The law is for a whole order and is applied to each "
        "trade, so equal trades cost more the more --steps there are.",
    ),
]
Prefactor = Annotated[
    str | None,
    option(
        "X",
        "For --daily-volume: how many daily standard deviations a day's volume moves the price. "
        "Default 1; fit it to your own fills.",
    ),
]
RiskAversion = Annotated[
    str | None,
    option(
        "X",
        "Weight of the cost's variance, per unit of currency. With --volatility, --price and "
        "--duration it gives nu.",
    ),
]
Volatility = Annotated[
    str | None, option("X", "Standard deviation of one day's return: 0.02 or 2%.")
]
Day = Annotated[
    str | None, option("TIME", "Length of the trading day, for --risk-aversion. Default 6.5h.")
]
Paths = Annotated[str, option("N", "Number of simulated paths behind each mean.")]
Seed = Annotated[str, option("N", "Seed of the random numbers. One seed gives one result.")]
