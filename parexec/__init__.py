"""Optimal order execution under transient price impact, for a whole range of markets at once."""

from importlib import import_module
from types import ModuleType

from parexec.accuracy import Check, regret
from parexec.comparison import compare
from parexec.family import Family, load
from parexec.learning import Recipe, TrainingError
from parexec.linear import linear_feedback, vwap
from parexec.problem import Empirical, Gaussian, Model, Order, Policy, StudentT, rescale
from parexec.problem.kernels import power_law
from parexec.schedules import best_schedule
from parexec.simulation import Run, simulate
from parexec.solving import solve, train
from parexec.tables import Table

__all__ = [
    "Check",
    "Empirical",
    "Family",
    "Gaussian",
    "Model",
    "Order",
    "Policy",
    "Recipe",
    "Run",
    "StudentT",
    "Table",
    "TrainingError",
    "best_schedule",
    "compare",
    "linear_feedback",
    "load",
    "power_law",
    "regret",
    "rescale",
    "simulate",
    "solve",
    "train",
    "vwap",
]


def __getattr__(name: str) -> ModuleType:
    """Import on first use the parts that not every program needs, as in ``px.plot``."""
    if name in ("desk", "paper", "plot", "symbolic", "unknown"):
        return import_module(f"parexec.{name}")
    raise AttributeError(f"module 'parexec' has no attribute {name!r}")
