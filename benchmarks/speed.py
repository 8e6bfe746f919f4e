"""Training against the paper's recipe and its Keras fits, and simulation against training."""

import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

import parexec as px
from benchmarks import recipes
from benchmarks.cases import TABLE_1, WIDE
from benchmarks.processes import alone
from benchmarks.report import Report
from benchmarks.trials import train
from benchmarks.versions import NO_HISTORY, training_seconds
from parexec.learning.surrogates.backend import tensorflow

_FITS, _POINTS, _EPOCHS, _SHORT = 18, 8000, 3000, 10


def run(seeds: int) -> Report:
    """Ratios of times and memory for the family of Table 1, and of times for the wide one."""
    baseline = alone(_keras_seconds)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "family.npz")
        runs = [alone(train, TABLE_1, seed, file) for seed in range(seeds)]
        (few, held), (many, more) = (alone(_simulation, file, n) for n in (10_000, 400_000))
    seconds, memory = max(run.seconds for run in runs), max(run.memory for run in runs)
    report = recipes.run(seeds)

    def add(name: str, text: str, target: str = "", met: bool = True) -> None:
        report.rows.append([name, report.judged(name, text, met), target])

    ratio, growth = baseline / seconds, many / few / 40
    add("The paper's 18 Keras fits, extrapolated", f"{baseline / 60:.0f} min")
    add(f"`px.train`, the slowest of {seeds} seeds", f"{seconds:.1f} s")
    add("Times faster than that extrapolation", f"{ratio:,.0f}", "at least 4,500", ratio >= 4500)
    add("Peak memory in training", f"{memory:.2f} GB", "under 1.5 GB", memory < 1.5)
    add("Simulating 10,000 paths", f"{few:.2f} s")
    share = few / min(run.seconds for run in runs)
    add("The same, over the quickest training", f"{share:.3f}", "under 0.3", share < 0.3)
    add("Time per path, 400,000 paths over 10,000", f"{growth:.2f}", "under 1.25", growth < 1.25)
    add("Working memory at 10,000 and 400,000 paths", f"{held:.0f}, {more:.0f} MB")
    add("The second over the first", f"{more / held:.2f}", "under 2", more < 2 * held)
    if wide := training_seconds(WIDE.experiment, seeds):
        now, before = wide
        add("The wide family's CPU time, now and in version 0.1.0", f"{now:.0f}, {before:.0f} s")
        add("The first over the second", f"{now / before:.2f}", "at most 0.5", now <= before / 2)
    else:
        report.notes.append(NO_HISTORY)
    return report


def _keras_seconds() -> float:
    """The paper's fits alone, scaled up from the fastest of five short runs of ``model.fit``."""
    keras = tensorflow().keras
    inputs = np.random.default_rng(0).random((_POINTS, 5), np.float32)
    hidden = [keras.layers.Dense(16, "elu") for _ in range(3)]
    model = keras.Sequential([keras.Input((5,)), *hidden, keras.layers.Dense(1)])
    model.compile("adam", "mse")
    times = []
    for _ in range(6):  # the first one compiles, and so is never the fastest
        start = time.perf_counter()
        model.fit(inputs, inputs.prod(axis=1), batch_size=64, epochs=_SHORT, verbose=0)
        times.append(time.perf_counter() - start)
    return min(times) / _SHORT * _EPOCHS * _FITS


def _simulation(file: Path, paths: int) -> tuple[float, float]:
    """The best of three times, and the megabytes held beyond the result itself."""
    policy = px.load(file).policy(alpha=0.9)
    times = []
    for _ in range(3):
        start = time.perf_counter()
        px.simulate(policy, policy.model, policy.order, paths)
        times.append(time.perf_counter() - start)
    tracemalloc.start()
    result = px.simulate(policy, policy.model, policy.order, paths)
    kept, peak = tracemalloc.get_traced_memory()
    del result
    return min(times), (peak - kept) / 1e6
