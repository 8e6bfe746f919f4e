"""Proposition 1 and Lemma 2: derived, equal to the paper's and to the numbers, and able to fail."""

import numpy as np
import pytest
import sympy as sp

import parexec as px
from parexec import linear, problem, symbolic
from parexec.symbolic import ProofError, derivation, printed, prove_equal
from parexec.symbolic.symbols import (
    ANSATZ,
    N,
    a,
    b,
    c,
    d,
    epsilon,
    eta,
    kappa,
    nu,
    p,
    rho,
    sigma,
    u,
    x,
)

MODEL = px.Model(kappa=0.4, eta=1 / 1000, nu=5e-5, sigma=2.0)
MARKET = (kappa, eta, nu, sigma)


@pytest.fixture(scope="module")
def step():
    return symbolic.derive_step()


def sign_changes(expression):
    """Every copy of ``expression`` in which one term of one sum has its sign changed."""
    for i, part in enumerate(expression.args):
        for changed in [*([-part] if expression.is_Add else []), *sign_changes(part)]:
            yield expression.func(*expression.args[:i], changed, *expression.args[i + 1 :])


def test_derived_recursion_is_the_papers(step):
    assert len(symbolic.prove_recursion(printed.RECURSION, printed.FEEDBACK).claims) == 5
    assert sp.expand(2 * step.curvature - printed.DENOMINATOR) == 0
    assert derivation.last_value() == printed.TERMINAL


def test_symbolic_model_is_the_simulators():
    point = {kappa: MODEL.kappa, eta: MODEL.eta, nu: MODEL.nu, x: 7e4, d: 12.0, u: -3e3}
    cost, after = derivation.stage_cost(x, d, u), derivation.next_deviation(d, u)
    assert float(cost.subs(point)) == pytest.approx(problem.stage_cost(MODEL, 7e4, 12.0, -3e3))
    assert float(after.subs(point)) == pytest.approx(problem.next_deviation(MODEL, 12.0, -3e3))


@pytest.mark.parametrize("change", [{}, {"nu": 0}, {"kappa": 1}, {"kappa": 0.03, "nu": 1e-2}])
def test_derived_recursion_is_what_the_numeric_code_computes(step, change):
    model = MODEL.replace(**change)
    market, solution = [getattr(model, str(s)) for s in MARKET], linear.coefficients(model, 12)
    back = sp.lambdify([*MARKET, *ANSATZ], [*step.value, step.trade.diff(x), -step.trade.diff(d)])
    rows = [[*sp.lambdify(MARKET, list(derivation.last_value()))(*market), 1, 0]]
    for _ in range(11):
        rows.append(back(*market, *rows[-1][:4]))
    np.testing.assert_allclose(solution.table(), rows[::-1], rtol=1e-10, atol=1e-13)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["a", "b", "c", "e", "feedback"])
def test_any_one_sign_changed_is_rejected(name, step, monkeypatch):
    monkeypatch.setattr(derivation, "derive_step", lambda: step)  # Derive once, not 80 times.
    original = printed.FEEDBACK if name == "feedback" else getattr(printed.RECURSION, name)
    mutants = list(sign_changes(original))
    assert len(mutants) >= 2
    for mutant in mutants:
        claim = (
            (printed.RECURSION, mutant)
            if name == "feedback"
            else (printed.RECURSION._replace(**{name: mutant}), printed.FEEDBACK)
        )
        with pytest.raises(ProofError, match="feedback" if name == "feedback" else f"{name}_n"):
            symbolic.prove_recursion(*claim)


def test_shock_enters_without_the_papers_extra_half_trade():
    later = sp.expand(ANSATZ(x - u, rho * d + eta * u + epsilon)).coeff(epsilon, 1)
    assert later.coeff(u) == 2 * eta * c - b
    assert sp.expand((1 - 2 * b + 4 * eta * c) / 2 - later.coeff(u)) == sp.S.Half


@pytest.mark.parametrize("recursion", [None, printed.RECURSION], ids=["derived", "printed"])
def test_positivity_holds_for_every_horizon(recursion):
    claims = symbolic.prove_positivity(recursion).claims
    assert [claim.split(":")[0] for claim in claims[:-1]] == ["base"] * 3 + ["step"] * 5
    assert claims[-1] == "so c_n < 0 if kappa < 1"


@pytest.mark.slow
@pytest.mark.parametrize("name", ["a", "b", "c"])
def test_positivity_proof_fails_with_any_one_sign_changed(name):
    for mutant in sign_changes(getattr(printed.RECURSION, name)):
        with pytest.raises(ProofError, match="has the form"):
            symbolic.prove_positivity(printed.RECURSION._replace(**{name: mutant}))


@pytest.mark.parametrize(("new_p", "claim"), [(p - 1, "p_n > 0"), (p + kappa, "p_n < 1")])
def test_positivity_proof_fails_if_the_form_is_kept_and_p_leaves_its_range(new_p, claim):
    with pytest.raises(ProofError, match=claim):
        symbolic.prove_positivity(symbolic.value_from_p(new_p.subs(p, 2 * a / eta)))


def test_formulas_in_the_papers_proof_of_lemma_2_are_right(step):
    new = printed.DENOMINATOR.xreplace(dict(zip(ANSATZ, step.value, strict=True)))
    top = 2 * c * (2 * a + 2 * nu - eta) - (1 - b) ** 2
    first = 4 * eta * kappa + 4 * nu
    assert prove_equal("relation", new, first + 4 * eta**2 * kappa**2 * top / printed.DENOMINATOR)
    last = dict(zip(ANSATZ, printed.TERMINAL, strict=True))
    second = (32 * eta * kappa * nu + 16 * nu**2 + 4 * eta**2 * kappa**2 * (4 - kappa**2)) / first
    assert prove_equal("step N - 1", new.xreplace(last), second)


@pytest.mark.slow
def test_p_without_urgency_has_its_closed_form_for_every_horizon():
    closed = (2 - kappa) / (2 + (N - 2) * kappa)
    new_p = 2 * symbolic.derive_step(symbolic.value_from_p(closed)).value.a.subs(nu, 0) / eta
    assert closed.subs(N, 1) == 1
    assert prove_equal("one more step", new_p, closed.subs(N, N + 1))
