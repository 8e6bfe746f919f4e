"""Optimal order execution under transient price impact, for a whole range of markets at once."""

from parexec.comparison import compare
from parexec.linear import linear_feedback, vwap
from parexec.problem import Empirical, Gaussian, Model, Order, Policy, StudentT, rescale
from parexec.simulation import Run, simulate
from parexec.tables import Table

__all__ = [
    "Empirical",
    "Gaussian",
    "Model",
    "Order",
    "Policy",
    "Run",
    "StudentT",
    "Table",
    "compare",
    "linear_feedback",
    "rescale",
    "simulate",
    "vwap",
]
