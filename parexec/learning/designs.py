"""Experimental designs: where in the unit cube to put the training points."""

from dataclasses import dataclass
from typing import Protocol, runtime_checkable

import numpy as np

from parexec.problem import Array


@runtime_checkable
class Design(Protocol):
    """Anything that spreads points over the unit cube. It is asked afresh at each step."""

    def sample(self, points: int, dimensions: int, rng: np.random.Generator) -> Array:
        """An array of shape ``(points, dimensions)``, with entries from 0 to 1."""
        ...


@dataclass(frozen=True)
class Uniform:
    """Independent uniform points, the paper's default. They leave clusters and gaps."""

    def sample(self, points: int, dimensions: int, rng: np.random.Generator) -> Array:
        """Points of shape ``(points, dimensions)``."""
        return rng.random((points, dimensions))


@dataclass(frozen=True)
class LatinHypercube:
    """Along each axis, one point in each of ``points`` equal slices."""

    def sample(self, points: int, dimensions: int, rng: np.random.Generator) -> Array:
        """Points of shape ``(points, dimensions)``."""
        from scipy.stats import qmc  # slow to import, and not needed to trade

        return np.asarray(qmc.LatinHypercube(dimensions, rng=rng).random(points))


@dataclass(frozen=True)
class Sobol:
    """A scrambled low-discrepancy sequence. It is most even when ``points`` is a power of two."""

    def sample(self, points: int, dimensions: int, rng: np.random.Generator) -> Array:
        """Points of shape ``(points, dimensions)``."""
        from scipy.stats import qmc

        return np.asarray(
            qmc.Sobol(dimensions, rng=rng).random_base2((points - 1).bit_length())[:points]
        )
