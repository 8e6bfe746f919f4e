"""The paper's way to fit a network: Keras, and Adam on small batches."""

from dataclasses import dataclass
from functools import cache
from threading import Lock
from typing import Any

import numpy as np

from parexec.learning.surrogates.backend import tensorflow
from parexec.learning.surrogates.perceptron import Perceptron, clipped_away
from parexec.problem import Array, checks

_STEPS = 4096
"""Batches in one compiled call."""

_IN_USE = Lock()
"""Fits of one architecture share a Keras model, into which each call loads its own state."""


@dataclass(frozen=True)
class Adam:
    """Stochastic gradient descent on a Keras ``Sequential`` model, with Keras's Adam.

    The arithmetic is that of ``model.fit`` with a squared error. The loop over batches is compiled,
    which saves the time that ``fit`` spends in Python on each.

    Attributes:
        epochs: The paper's :math:`E`, the number of passes through the points.
        batch: The points in one step.
        rate: The learning rate.
    """

    epochs: int = 3000
    batch: int = 64
    rate: float = 1e-3

    def __post_init__(self) -> None:
        object.__setattr__(self, "epochs", checks.whole("epochs", self.epochs, 1, 1_000_000))
        object.__setattr__(self, "batch", checks.whole("batch", self.batch, 1, 4096))
        object.__setattr__(self, "rate", checks.number("rate", self.rate, 0, above=True))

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
        architecture = network.sizes, network.activation, network.sigmoid
        descend, memory = _descent(*architecture, clipped, self.rate)
        weights = [part for layer in network.layers for part in (layer[:, :-1].T, layer[:, -1])]
        state = [*map(tensorflow().constant, weights), *memory]
        data = np.column_stack([inputs, targets]).astype(np.float32)
        # Index -1 fills up the last batch of an epoch, and counts for nothing.
        filler = np.full(-len(data) % self.batch, -1)
        together = max(_STEPS * self.batch // (len(data) + len(filler)), 1)
        for done in range(0, self.epochs, together):
            epochs = min(together, self.epochs - done)
            rows = np.zeros((together, len(data) + len(filler)), np.int32)
            rows[:epochs] = [np.append(rng.permutation(len(data)), filler) for _ in range(epochs)]
            steps = np.asarray(rows[:epochs].size // self.batch, np.int32)
            with _IN_USE:
                state = descend(state, data, rows.reshape(-1, self.batch), steps)
        pairs = zip(state[: len(weights) : 2], state[1 : len(weights) : 2], strict=True)
        return network.with_layers([np.vstack([kernel, bias]).T for kernel, bias in pairs])


@cache
def _descent(
    sizes: tuple[int, ...], activation: str, sigmoid: bool, clipped: bool, rate: float
) -> tuple[Any, list[Any]]:
    """The compiled loop for one architecture, and Adam's empty memory."""
    tf = tensorflow()
    keras = tf.keras
    hidden = [keras.layers.Dense(size, activation) for size in sizes[1:-1]]
    last = keras.layers.Dense(1, "sigmoid" if sigmoid else None)
    model = keras.Sequential([keras.Input(sizes[:1]), *hidden, last])
    adam = keras.optimizers.Adam(rate)
    adam.build(model.trainable_variables)

    def loss(data: Any, rows: Any) -> Any:
        batch, counts = tf.gather(data, tf.maximum(rows, 0)), tf.cast(rows >= 0, tf.float32)
        targets = batch[:, -1]
        errors = model(batch[:, :-1])[:, 0] - targets
        if clipped:
            errors = tf.where(clipped_away(errors, targets), 0.0, errors)
        return tf.reduce_sum(counts * errors**2) / tf.reduce_sum(counts)

    def step(data: Any, rows: Any) -> None:
        with tf.GradientTape() as tape:
            error = loss(data, rows)
        adam.apply(tape.gradient(error, model.trainable_variables))

    def descend(state: Any, data: Any, rows: Any, steps: Any) -> Any:
        def advance(index: Any) -> Any:
            step(data, rows[index])
            return (index + 1,)

        variables = [*model.trainable_variables, *adam.variables]
        for variable, value in zip(variables, state, strict=True):
            variable.assign(value)
        tf.while_loop(lambda index: index < steps, advance, (0,))
        return [tf.convert_to_tensor(variable) for variable in variables]

    compiled = tf.function(descend, jit_compile=True, autograph=False)
    return compiled, [tf.convert_to_tensor(variable) for variable in adam.variables]
