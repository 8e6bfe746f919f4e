"""Every choice that Algorithm 1 leaves open."""

from dataclasses import dataclass, field, replace
from typing import Any

from parexec.bellman import GaussHermite, Quadrature, Quantizer, Scan, Search
from parexec.bellman.quadrature import no_shock
from parexec.learning.designs import Design, Sobol, Uniform
from parexec.learning.domains import Box, Domain, Reachable
from parexec.learning.surrogates import Adam, LevenbergMarquardt, Network, Surrogate
from parexec.problem import Array, Gaussian, Ranges
from parexec.support import checks

MAX_POINTS = 1_000_000

_POLICY = Network(output="clipped", optimizer=LevenbergMarquardt(iterations=2))
_PARTS = {
    "design": Design,
    "domain": Domain,
    "quadrature": Quadrature | None,
    "search": Search,
    "value": Surrogate,
    "policy": Surrogate,
}


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """How one step of Algorithm 1 is done.

    The defaults are thorough. Given no recipe, ``train`` suits the effort to the problem instead.
    It then uses neither ``candidates`` nor ``faded_noise``, which gain little in the benchmark.

    Attributes:
        points: The paper's :math:`M`, the number of training states, drawn afresh at each step.
        design: How they are spread over the unit cube.
        domain: Which states the unit cube stands for.
        quadrature: The rule for the expectation. ``None`` takes five Gauss–Hermite knots for
            Gaussian noise, and a quantizer of nine knots for any other.
        search: How the best trade is found at each training state.
        value: The surrogate for the value.
        policy: The surrogate for the fraction of the shares left that is bought.
        dimensionless: Show the surrogates ratios of prices, and learn a relative value.
        smoothed: Fit the value averaged over the coming shock, and not the value itself. That is a
            smoother function, and a trade then needs no quadrature.
        warm_start: Start each fit from the one of the step after.
        lookahead: By default trade by a search on the value, and not by the policy surrogate.
        tolerance: A fit of the value fails if its root mean square error is more than this
            fraction of the targets' own root mean square.
        candidates: States drawn for each one that is kept. Above 1, a state is the likelier to be
            kept, the worse the step after was fitted near it.
        faded_noise: Measure the noise by what is left of a shock at the next trade. Where decay
            is fast, the whole shock would make the unit of value far too large.
        trail: Keep a state at which the policy buys little or nothing for the step before, and add
            back there what the fit missed, so that errors do not add up. For one decay rate.

    Example:
        >>> Recipe().replace(points=1024, design=Uniform()).points
        1024
    """

    points: int = 4096
    design: Design = field(default_factory=Sobol)
    domain: Domain = field(default_factory=Reachable)
    quadrature: Quadrature | None = None
    search: Search = field(default_factory=Scan)
    value: Surrogate = field(default_factory=Network)
    policy: Surrogate = _POLICY
    dimensionless: bool = True
    smoothed: bool = True
    warm_start: bool = True
    lookahead: bool = True
    tolerance: float = 0.1
    candidates: int = 1
    faded_noise: bool = False
    trail: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", checks.whole("points", self.points, 16, MAX_POINTS))
        object.__setattr__(self, "tolerance", checks.number("tolerance", self.tolerance, 0))
        most = MAX_POINTS // self.points
        object.__setattr__(self, "candidates", checks.whole("candidates", self.candidates, 1, most))
        for name in (
            "dimensionless",
            "smoothed",
            "warm_start",
            "lookahead",
            "faded_noise",
            "trail",
        ):
            checks.instance(name, getattr(self, name), bool)
        for name, kind in _PARTS.items():
            part = getattr(self, name)
            if isinstance(part, type) or not isinstance(part, kind):
                protocol = getattr(kind, "__name__", "Quadrature")
                raise ValueError(
                    f"{name}={part!r} is not allowed. "
                    f"It must be an object with the methods of a {protocol}."
                )
        if isinstance(self.value, Network) and self.value.output != "plain":
            raise ValueError(
                f"value has output={self.value.output!r}, which is for fractions. Use 'plain'."
            )

    @classmethod
    def paper(
        cls, points: int = 8000, epochs: int = 3000, deviations: tuple[float, float] = (0, 100)
    ) -> "Recipe":
        """The recipe of the paper's Section 4.

        Uniform points in a box, 50 quantizer knots, and two networks of 3 × 16 ELU units,
        each fitted from random weights by Adam in batches of 64. Inputs and values are scaled to
        the unit cube, and the policy network gives a sigmoid fraction. Only the search is not the
        paper's: it is global here, and local there.

        Args:
            points: The paper's :math:`M`.
            epochs: The paper's :math:`E`.
            deviations: The range of ``d`` in the box, in currency per share.
        """
        network = Network(activation="elu", optimizer=Adam(epochs))
        return cls(
            points=points,
            design=Uniform(),
            domain=Box(*checks.pair("deviations", deviations)),
            quadrature=Quantizer(50),
            value=network,
            policy=replace(network, output="sigmoid"),
            dimensionless=False,
            smoothed=False,
            warm_start=False,
            lookahead=False,
        )

    def replace(self, **changes: Any) -> "Recipe":
        """A copy with some choices changed."""
        return replace(self, **changes)

    def rule(self, ranges: Ranges) -> tuple[Array, Array]:
        """The knots and weights of the expectation in these markets."""
        noise = ranges.model.noise
        if ranges.bounds("sigma")[1] == 0:
            return no_shock()
        default = GaussHermite(5) if isinstance(noise, Gaussian) else Quantizer(9)
        knots, weights = (self.quadrature or default).rule(noise)
        return checks.finite("knots", knots), checks.finite("weights", weights)
