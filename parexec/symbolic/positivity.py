"""Lemma 2 for every horizon, by an induction on the one number that fixes the coefficients."""

import sympy as sp

from parexec.symbolic import printed
from parexec.symbolic.derivation import derive_step, last_value
from parexec.symbolic.proof import Proof, prove_equal, prove_positive
from parexec.symbolic.symbols import ANSATZ, DOMAIN, Quadratic, e, eta, kappa, p, rho


def value_from_p(p: sp.Expr) -> Quadratic:
    r"""The value function :math:`(p (\eta x + \rho d)^2 - \rho^2 d^2) / (2\eta) + e`."""
    return Quadratic(eta * p / 2, rho * p, -(rho**2) * (1 - p) / (2 * eta), e)


def prove_positivity(recursion: Quadratic | None = None) -> Proof:
    r"""Prove Lemma 2 for every :math:`N`, and all ``0 < kappa <= 1``, ``eta > 0``, ``nu >= 0``.

    The hypothesis is that the coefficients of step :math:`n + 1` are :func:`value_from_p` of some
    :math:`p` in (0, 1]. It holds at step :math:`N`. It makes the denominator positive, and it
    passes to step :math:`n` with :math:`p_n < 1`. So :math:`c_n < 0` if :math:`\kappa < 1`.

    Args:
        recursion: The coefficients of step ``n``, in terms of the next step's ``a, b, c, e``.
            By default, those that :func:`derive_step` finds.

    Example:
        >>> prove_positivity().claims[3]
        'step: the denominator is positive'
    """
    recursion = derive_step().value if recursion is None else recursion
    hypothesis = dict(zip(ANSATZ, value_from_p(p), strict=True))
    new = Quadratic(*(sp.sympify(part, strict=True).xreplace(hypothesis) for part in recursion))
    new_p = 2 * new.a / eta

    proof = Proof()
    for name, last, form in zip("abc", last_value(), value_from_p(sp.S.One), strict=False):
        proof += prove_equal(f"base: {name}_N has the form, with p_N = 1", last, form)
    return (
        proof
        + prove_positive("step: the denominator is positive", printed.DENOMINATOR.subs(hypothesis))
        + prove_equal("step: b_n has the form, with p_n = 2 a_n / eta", new.b, rho * new_p)
        + prove_equal("step: c_n has the form, with the same p_n", new.c, value_from_p(new_p).c)
        + prove_positive("step: p_n > 0", new_p)
        + prove_positive("step: p_n < 1", 1 - new_p)
        + prove_positive(
            "so c_n < 0 if kappa < 1", -new.c, DOMAIN | {kappa: sp.Interval.open(0, 1)}
        )
    )
