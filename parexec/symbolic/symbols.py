"""The symbols of the linear theory, and the range of each.

``a``, ``b``, ``c``, ``e`` and ``p`` belong to step :math:`n + 1`. ``rho`` is the expression
``1 - kappa``. The symbols carry no assumptions: a sign is proved from ``DOMAIN`` or not at all.
"""

from types import MappingProxyType
from typing import NamedTuple

import sympy as sp

kappa, eta, nu, sigma, omega = sp.symbols("kappa eta nu sigma omega")
x, d, u, epsilon = sp.symbols("x d u epsilon")
a, b, c, e, p = sp.symbols("a b c e p")
X0, d0, N = sp.symbols("X_0 d_0 N")
rho = 1 - kappa

DOMAIN = MappingProxyType(
    {
        kappa: sp.Interval.Lopen(0, 1),
        p: sp.Interval.Lopen(0, 1),
        eta: sp.Interval.open(0, sp.oo),
        nu: sp.Interval(0, sp.oo),
        omega: sp.Interval(0, sp.oo),
    }
)
"""Every market of the model, and every ``p`` of the induction's hypothesis."""


class Quadratic(NamedTuple):
    """The function :math:`a x^2 + b x d + c d^2 + e`, by its four coefficients."""

    a: sp.Expr
    b: sp.Expr
    c: sp.Expr
    e: sp.Expr

    def __call__(self, x: sp.Expr, d: sp.Expr) -> sp.Expr:
        """The value with ``x`` shares left, at deviation ``d``."""
        return self.a * x**2 + self.b * x * d + self.c * d**2 + self.e


ANSATZ = Quadratic(a, b, c, e)
"""The guess for :math:`V^\\circ_{n+1}`."""
