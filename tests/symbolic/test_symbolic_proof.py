"""The two checks that the proofs rest on accept what is true and nothing else."""

import pytest
import sympy as sp

from parexec.symbolic import ProofError, expectation, positive_form, prove_equal, prove_positive
from parexec.symbolic.symbols import DOMAIN, epsilon, eta, kappa, nu, p, rho, sigma, x


def test_identity_is_found_through_nested_fractions():
    proof = prove_equal("first", 1 / (1 + 1 / kappa), kappa / (kappa + 1)) + prove_equal("2", 2, 2)
    assert repr(proof) == "✓ first\n✓ 2"


def test_a_tiny_difference_is_a_difference():
    with pytest.raises(ProofError, match="'close' is false"):
        prove_equal("close", kappa, kappa + sp.Rational(1, 10**40))


@pytest.mark.parametrize(
    "expression", [sp.sqrt(kappa), sp.nan, sp.zoo, 1 / (rho**2 - sp.expand(rho**2))]
)
def test_what_is_no_ratio_of_polynomials_proves_nothing(expression):
    with pytest.raises(ProofError, match="not a ratio of polynomials"):
        prove_equal("claim", expression, 0)


@pytest.mark.parametrize(
    "expression", [2 - kappa, eta * kappa + nu, (p - 2) / (kappa - 3), 1 - p * rho]
)
def test_positive_form_is_the_same_function_with_no_minus_sign(expression):
    form = positive_form(expression)
    back = {s: 1 / sp.Symbol(s.name.removeprefix("s_")) - 1 for s in form.atoms(sp.Dummy)}
    assert sp.cancel(form.subs(back) - expression) == 0
    assert "-" not in str(form)


@pytest.mark.parametrize(
    "expression",
    [
        -eta,
        sp.S.Zero,
        nu,
        rho,
        1 - kappa * p,
        eta - nu,
        kappa - sp.Rational(1, 10**9),
        1 / rho,
        (1 - kappa**2) / rho,
        (2 * kappa - 1) ** 2,
    ],
    ids=str,
)
def test_what_fails_at_even_one_point_is_not_proved_positive(expression):
    with pytest.raises(ProofError, match="'claim' is not proved"):
        prove_positive("claim", expression)


def test_an_open_end_makes_a_sign_strict():
    domain = DOMAIN | {kappa: sp.Interval.open(0, 1)}
    assert prove_positive("rho > 0", rho, domain).claims == ("rho > 0",)


def test_expectation_agrees_with_the_gaussian_integral():
    quadratic, spread = (x + 3 * epsilon) ** 2 + epsilon, sp.Symbol("spread", positive=True)
    density = sp.exp(-((epsilon / spread) ** 2) / 2) / (spread * sp.sqrt(2 * sp.pi))
    integral = sp.integrate(sp.expand(quadratic * density), (epsilon, -sp.oo, sp.oo))
    assert sp.expand(expectation(quadratic).subs(sigma, spread) - integral) == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: prove_equal("claim", 0.5 * eta, eta / 2), "no floats"),
        (lambda: prove_equal("claim", "eta", eta), "SymPy expression"),
        (lambda: prove_positive("claim", 1 + x**2), "domain gives x the range None"),
        (lambda: expectation(epsilon**4), "degree at most 2"),
        (lambda: expectation(sp.exp(epsilon)), "degree at most 2"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
