"""Levenberg–Marquardt: a least-squares fit that uses the curvature of the error."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np
import scipy  # its parts load on first use, and trading needs none of these

from parexec.learning.surrogates.perceptron import Floats, Perceptron, clipped_away
from parexec.problem import Array
from parexec.support import checks

MAX_WEIGHTS = 5_000
MAX_JACOBIAN = 500_000_000
"""Limit on weights × points, which sets the time of an iteration."""

_SAMPLE, _FEWEST = 1.5, 512
"""The curvature is estimated from so many points for each weight, and from at least so many."""

_STEPS = 25
"""Quasi-Newton steps in an iteration. Together they take about as long as the curvature does."""

_COLD, _WARM = 1e-1, 3e-5
"""Dampings, relative to the mean curvature. Single precision seldom factors below the second."""


@dataclass(frozen=True)
class LevenbergMarquardt:
    r"""Steps :math:`-(A^\top A + \lambda I)^{-1} A^\top r`, for errors :math:`r` with Jacobian A.

    The damping :math:`\lambda` falls after an iteration that helps and rises after one that does
    not. The matrix is expensive to form and cheap to use. So it is estimated from a part of the
    points, and each iteration uses it for 25 steps of L-BFGS on all of them, of which the step
    above is the first. Errors far above the usual count by their size and not their square, as in
    Huber's loss, so that a few kinks in rare states do not bend the fit everywhere else.

    An iteration takes time in proportion to the cube of the weights, so it suits small networks.

    Attributes:
        iterations: The most iterations from a warm start. From random weights, three times as many.
        gain: Stop once an iteration cuts the squared error by less than this fraction.
    """

    iterations: int = 10
    gain: float = 0.03

    def __post_init__(self) -> None:
        iterations = checks.whole("iterations", self.iterations, 1, 10_000)
        object.__setattr__(self, "iterations", iterations)
        object.__setattr__(self, "gain", checks.number("gain", self.gain, 0, 1))

    def check_size(self, sizes: Sequence[int], points: int) -> None:
        """Refuse a fit that is too large. ``sizes`` counts the inputs and each layer."""
        weights = sum((inputs + 1) * outputs for inputs, outputs in pairwise(sizes))
        if weights > MAX_WEIGHTS or weights * points > MAX_JACOBIAN:
            raise ValueError(
                f"A network of {weights:,} weights on {points:,} points is too large for "
                f"LevenbergMarquardt, which takes {MAX_WEIGHTS:,} weights and {MAX_JACOBIAN:,} "
                "weights × points. Lower width, depth or points, or use optimizer=Adam()."
            )

    def minimise(
        self,
        network: Perceptron,
        inputs: Array,
        targets: Array,
        *,
        clipped: bool,
        warm: bool,
        rng: np.random.Generator,
    ) -> Perceptron:
        """``network`` with weights that fit ``targets`` better."""
        self.check_size(network.sizes, len(targets))
        # Centred inputs make the first layer's weights nearly independent of its biases.
        network, damping = network.rescaled(0.5, 1 / 3, 0, 1), _WARM if warm else _COLD
        weights = np.concatenate([layer.ravel() for layer in network.layers])
        with np.errstate(all="ignore"):  # a wild step is simply not taken
            shown = np.vstack([3 * inputs.T - 1.5, np.ones(len(inputs))]).astype(np.float32, "C")
            problem = _Problem(network, shown, targets.astype(np.float32), clipped)
            for turn in range(self.iterations if warm else 3 * self.iterations):
                weights, damping, gain = problem.improve(weights, damping, turn)
                # A heavily damped step gains little even far from the minimum.
                if gain == 0 or (gain < self.gain and damping < 1e-4):
                    break
        return network.with_weights(weights).rescaled(-1.5, 3, 0, 1)


@dataclass(frozen=True)
class _Problem:
    network: Perceptron
    inputs: Floats
    targets: Floats
    clipped: bool

    def improve(self, weights: Floats, damping: float, turn: int) -> tuple[Floats, float, float]:
        """One iteration: new weights and damping, and the fraction of the error that it saved."""
        errors, factors = self._linearised(weights)
        # These scales make least squares minimise a smooth Huber loss.
        usual = 2 * float(np.sqrt(np.mean(errors**2))) or 1.0
        trust = np.sqrt(usual / np.hypot(usual, errors))

        count = min(max(int(_SAMPLE * len(weights)), _FEWEST), len(errors))
        rows = (turn * count + np.arange(count)) % len(errors)
        scales = trust[rows] * (len(errors) / count) ** 0.5
        blocks = [(a.take(rows, 1) * scales)[:, None] * b.take(rows, 1) for a, b in factors]
        jacobian = np.concatenate([block.reshape(-1, count) for block in blocks])
        gram = jacobian @ jacobian.T  # NumPy computes half of a symmetric product

        while damping < 1e4:
            damped = gram.copy().T
            np.fill_diagonal(damped, gram.diagonal() + damping * gram.diagonal().mean())
            root, failed = scipy.linalg.lapack.spotrf(damped, lower=1, clean=0, overwrite_a=1)
            best, gain = (weights, 0.0) if failed else self._descend(weights, trust, root)
            if gain > 0:
                return best, max(damping / 3, _WARM), gain
            damping *= 4
        return weights, damping, 0.0

    def _descend(self, weights: Floats, trust: Floats, root: Floats) -> tuple[Floats, float]:
        """L-BFGS in the coordinates in which the matrix ``root @ root.T`` is the identity."""
        solve = partial(scipy.linalg.blas.strsv, root, lower=1)

        def squared(step: Array) -> tuple[float, Array]:
            moved = weights + solve(step, trans=1)
            errors, factors = self._linearised(moved)
            pull = errors * trust**2
            gradient = np.concatenate([((a * pull) @ b.T).ravel() for a, b in factors])
            return float(pull @ errors) / 2, solve(gradient).astype(np.float64)

        # Its first step has length 1, so the unit is the length of the Levenberg–Marquardt step.
        before, gradient = squared(origin := np.zeros(len(weights)))
        unit = float(np.linalg.norm(gradient))
        if not unit > 0:
            return weights, 0.0

        def scaled(step: Array) -> tuple[float, Array]:
            error, slope = squared(unit * step) if step.any() else (before, gradient)
            return error / unit**2, slope / unit

        descent = scipy.optimize.fmin_l_bfgs_b
        step, after, _ = descent(scaled, origin, m=_STEPS, factr=0, pgtol=0, maxfun=_STEPS)
        return weights + solve(unit * step, trans=1), float(1 - after * unit**2 / before)

    def _linearised(self, weights: Floats) -> tuple[Floats, list[tuple[Floats, Floats]]]:
        """The errors, and for each layer the two factors of their Jacobian."""
        output, slopes, signals = self.network.with_weights(weights).derivatives(self.inputs)
        errors = output - self.targets
        if self.clipped:
            wrong = ~clipped_away(errors, self.targets)
            errors, slopes = errors * wrong, [slope * wrong for slope in slopes]
        return errors, list(zip(slopes, signals, strict=True))
