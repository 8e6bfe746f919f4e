"""Proposition 1, derived: one step of the Bellman equation on a quadratic value function."""

from dataclasses import dataclass

import sympy as sp

from parexec.symbolic.proof import Proof, lowest_terms, prove_equal
from parexec.symbolic.symbols import ANSATZ, Quadratic, d, epsilon, eta, nu, rho, sigma, u, x


@dataclass(frozen=True)
class Step:
    """One step of backward induction, solved.

    Attributes:
        objective: The expected cost of trading ``u`` now and optimally afterwards.
        curvature: Its second derivative in ``u``. The rest is a minimum only if this is above 0,
            which :func:`prove_positivity` shows.
        trade: The ``u`` at which its slope is zero, in terms of ``x`` and ``d``.
        value: The objective at that trade.
    """

    objective: sp.Expr
    curvature: sp.Expr
    trade: sp.Expr
    value: Quadratic


def stage_cost(x: sp.Expr, d: sp.Expr, u: sp.Expr) -> sp.Expr:
    """:func:`parexec.problem.stage_cost` at ``alpha = 1``, on symbols."""
    return (rho * d + eta * u / 2) * u + nu * (x - u) ** 2


def next_deviation(d: sp.Expr, u: sp.Expr) -> sp.Expr:
    """:func:`parexec.problem.next_deviation` at ``alpha = 1`` before the shock, on symbols."""
    return rho * d + eta * u


def expectation(expression: sp.Expr) -> sp.Expr:
    """The mean of a quadratic in the shock ``epsilon``, of mean 0 and variance ``sigma**2``.

    Example:
        >>> expectation((d + epsilon) ** 2)
        d**2 + sigma**2
    """
    polynomial = sp.sympify(expression, strict=True).as_poly(epsilon)
    if polynomial is None or polynomial.degree() > 2:
        raise ValueError(
            f"expression={expression} is not allowed. It must be a polynomial of degree at most 2 "
            "in epsilon, since only two moments of the shock are given."
        )
    return polynomial.nth(0) + polynomial.nth(2) * sigma**2


def last_value() -> Quadratic:
    """:math:`V^\\circ_N`: the cost of buying all that is left."""
    return _collect(stage_cost(x, d, x))


def derive_step(after: Quadratic = ANSATZ) -> Step:
    """Put ``after`` into the Bellman equation, take the expectation, minimise, and collect terms.

    Example:
        >>> derive_step().curvature
        2*a - 2*b*eta + 2*c*eta**2 + eta + 2*nu
    """
    later = after(x - u, next_deviation(d, u) + epsilon)
    objective = stage_cost(x, d, u) + expectation(later)
    curvature = lowest_terms(objective.diff(u, 2))
    trade = -lowest_terms(objective.diff(u).subs(u, 0)) / curvature
    return Step(objective, curvature, trade, _collect(objective.subs(u, trade)))


def prove_recursion(recursion: Quadratic, feedback: sp.Expr) -> Proof:
    """Prove that a claimed recursion and feedback are the ones that :func:`derive_step` finds.

    Args:
        recursion: The coefficients of step ``n``, in terms of the next step's ``a, b, c, e``.
        feedback: The trade of step ``n``, in terms of those and of ``x`` and ``d``.
    """
    step, proof = derive_step(), Proof()
    for name, claimed, derived in zip("abce", recursion, step.value, strict=True):
        proof += prove_equal(f"{name}_n solves the Bellman equation", claimed, derived)
    return proof + prove_equal("the feedback is the best trade", feedback, step.trade)


def _collect(value: sp.Expr) -> Quadratic:
    """The coefficients of ``value``, which must have no terms but the ansatz's."""
    parts = value.diff(x, 2) / 2, value.diff(x, d), value.diff(d, 2) / 2, value
    result = Quadratic(*(lowest_terms(part.subs({x: 0, d: 0})) for part in parts))
    prove_equal("the value has the form of the ansatz", value, result(x, d))
    return result
