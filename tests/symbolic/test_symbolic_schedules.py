"""Lemma 1, Proposition 2 and its corollary, and the misprints in them."""

import pytest
import sympy as sp

from parexec import linear, symbolic
from parexec.symbolic import ProofError, cash, printed
from parexec.symbolic.proof import lowest_terms
from parexec.symbolic.symbols import X0, N, b, d0, eta, kappa, nu, rho

B_TILDE = kappa * rho / eta
SMALL = [2, 3, pytest.param(4, marks=pytest.mark.slow)]


@pytest.mark.parametrize("steps", [1, 2, 5])
def test_lemma_1_holds_and_an_unfinished_order_needs_one_more_term(steps):
    unfinished, lemma = symbolic.prove_cash(steps).claims
    assert "P_{N-1} X_N" in unfinished
    assert "Lemma 1" in lemma


def test_cash_proof_fails_if_each_trade_meets_the_wrong_price_move(monkeypatch):
    def reversed_moves(trades, powers, shocks, moves, strict):
        return zip(trades, powers, shocks, moves[::-1], strict=strict)

    monkeypatch.setattr(cash, "zip", reversed_moves, raising=False)
    with pytest.raises(ProofError, match="unfinished"):
        symbolic.prove_cash(3)


@pytest.mark.parametrize("steps", [2, 3, 6])
def test_gradient_relation_needs_a_minus_where_the_paper_has_a_plus(steps):
    assert len(symbolic.prove_gradient(steps).claims) == steps - 1
    with pytest.raises(ProofError, match="marginal costs"):
        symbolic.prove_gradient(steps, printed.GRADIENT_FACTOR)


@pytest.mark.parametrize("steps", SMALL)
def test_proposition_2_is_optimal_and_is_what_the_package_computes(steps):
    trades = printed.schedule(steps)
    assert len(symbolic.prove_proposition_2(steps, trades).claims) == steps
    coded = linear.proposition_2(kappa=kappa, eta=eta, nu=nu, shares=X0, d0=d0, steps=steps)
    assert [lowest_terms(u - v) for u, v in zip(coded, trades, strict=True)] == [0] * steps


def test_a_schedule_that_is_not_optimal_is_rejected():
    with pytest.raises(ProofError, match="same marginal cost"):
        symbolic.prove_proposition_2(3, [X0 / 3] * 3)


def test_at_two_steps_the_last_entry_must_win():
    first, second = printed.schedule(2)
    from_u, from_d, from_x = printed.TILDES
    assert len(symbolic.prove_proposition_2(2).claims) == 2
    assert lowest_terms(first + second) == X0
    with pytest.raises(ProofError, match="add up"):
        symbolic.prove_proposition_2(2, [first, from_u * first + from_d * d0 + from_x * X0])


def test_at_one_step_the_printed_formula_is_zero_over_zero():
    assert [matrix[0, 0] for matrix in printed.weights(1)] == [0, 0, 0]
    with pytest.raises(ProofError, match="divides by zero"):
        printed.schedule(1)
    assert linear.proposition_2(kappa=kappa, eta=eta, nu=nu, shares=X0, steps=1) == [X0]


@pytest.mark.parametrize("steps", SMALL)
def test_corollary_is_proposition_2_without_urgency(steps):
    assert len(symbolic.prove_corollary(steps).claims) == 2 * steps - 1


def test_undefined_b_of_the_corollary_is_b_tilde():
    assert lowest_terms(printed.TILDES[1].subs(nu, 0) - B_TILDE) == 0
    short = -rho * (1 + (N - 2) * kappa) / (eta * (2 + (N - 2) * kappa))
    assert lowest_terms(printed.B_HAT.subs(b, B_TILDE) - short) == 0
    with pytest.raises(ProofError, match="trade 1"):
        symbolic.prove_corollary(3, b_tilde=rho)


def test_inventory_weights_of_the_corollary_count_i_minus_2_middle_trades():
    left = printed.weights(5)[1].subs(nu, 0)
    for i in range(2, 6):
        right = sp.Matrix([[-1 - (i - 2) * kappa, -(i - 2) * B_TILDE, 1]])
        assert (left.row(i - 1) - right).applyfunc(lowest_terms).is_zero_matrix
        assert lowest_terms(left[i - 1, 0] - (-1 - (i - 1) * kappa)) == kappa


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: symbolic.prove_cash(13), "steps=13"),
        (lambda: symbolic.prove_gradient(1), "steps=1"),
        (lambda: symbolic.prove_corollary(7), "steps=7"),
        (lambda: symbolic.prove_proposition_2(3, [X0]), "trades has 1 entries"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
