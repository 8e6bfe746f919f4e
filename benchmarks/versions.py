"""Running a script under this version of the package, and under version 0.1.0."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from parexec.paper import Experiment

ROOT = Path(__file__).parents[1]

NO_HISTORY = "Version 0.1.0 was not timed. That needs a clone with its history."

_EARLIER = "f2fb740"
"""The last commit of version 0.1.0."""

_TRAINING = """
import time
from parexec import Gaussian, Model, Order, train

model, order, vary = {!r}, {!r}, {!r}
train(model, Order(1000, 2), vary, progress=False)  # so that no import is timed
start = time.process_time()
train(model, order, vary, progress=False)
print(time.process_time() - start)
"""


def training_seconds(experiment: Experiment, repeats: int) -> list[float] | None:
    """The CPU time of the default training, now and under 0.1.0, as :func:`in_turn` gives it."""
    script = _TRAINING.format(experiment.model, experiment.order, dict(experiment.vary))
    return in_turn(script, repeats)


def in_turn(script: str, repeats: int) -> list[float] | None:
    """The median of each number that ``script`` prints on one thread: now, then under 0.1.0.

    It is ``None`` if git does not have that version, as in a clone without its history.
    """
    try:
        command = ["git", "archive", _EARLIER, "parexec"]
        archive = subprocess.check_output(command, cwd=ROOT, stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        return None
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        rounds = [_printed(script, ROOT) + _printed(script, Path(folder)) for _ in range(repeats)]
    return [median(column) for column in zip(*rounds, strict=True)]


def _printed(script: str, root: Path) -> list[float]:
    environment = {**os.environ, "OMP_NUM_THREADS": "1", "PYTHONPATH": str(root)}
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=root, env=environment)
    return [float(word) for word in printed.split()]
