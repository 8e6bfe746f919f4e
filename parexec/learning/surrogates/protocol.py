"""What a surrogate is."""

from collections.abc import Callable
from typing import Protocol, runtime_checkable

import numpy as np

from parexec.problem import Array

Predictor = Callable[[Array], Array]
"""A fitted function, from inputs of shape ``(points, features)`` to shape ``(points,)``."""


class TrainingError(RuntimeError):
    """A fit failed, so that the policy built on it could not be trusted."""


@runtime_checkable
class Surrogate(Protocol):
    """Anything that fits a smooth function to points.

    It may also have a method ``check_size(points, features)``, which raises ``ValueError`` for a
    design that is too large. Training calls that before it does any work.
    """

    def fit(
        self, inputs: Array, targets: Array, start: Predictor | None, rng: np.random.Generator
    ) -> Predictor:
        """Fit ``targets`` at ``inputs``, and change nothing that was passed in.

        Args:
            inputs: Of shape ``(points, features)``, in or near the unit cube.
            targets: Of shape ``(points,)``.
            start: An earlier fit of a similar function, to start from or to ignore.
            rng: The source of any randomness.
        """
        ...
