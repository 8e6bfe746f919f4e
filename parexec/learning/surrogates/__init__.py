"""Surrogates: what is fitted at each step."""

from parexec.learning.surrogates.adam import Adam
from parexec.learning.surrogates.gaussian_process import GaussianProcess, KernelSum
from parexec.learning.surrogates.lasso import Lasso, Polynomial
from parexec.learning.surrogates.marquardt import LevenbergMarquardt
from parexec.learning.surrogates.network import Network
from parexec.learning.surrogates.perceptron import Perceptron
from parexec.learning.surrogates.protocol import Predictor, Surrogate, TrainingError

__all__ = [
    "Adam",
    "GaussianProcess",
    "KernelSum",
    "Lasso",
    "LevenbergMarquardt",
    "Network",
    "Perceptron",
    "Polynomial",
    "Predictor",
    "Surrogate",
    "TrainingError",
]
