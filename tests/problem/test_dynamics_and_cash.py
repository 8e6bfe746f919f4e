"""One step of the market and the trader's cash, against sums done by hand."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import parexec as px
from parexec import problem

ROOT = px.Model(kappa=0.25, eta=0.5, alpha=0.5, nu=0.01)


def test_one_step_matches_the_sum_by_hand():
    x, d, u = np.array([26.0, 4.0, 16.0])
    assert problem.next_deviation(ROOT, d, u, 0.5) == 3 + 2 + 0.5
    assert problem.stage_cost(ROOT, x, d, u) == (3 + 1) * 16 + 1


def test_a_sale_pushes_the_price_down_as_far_as_a_purchase_lifts_it():
    assert problem.impact(ROOT, np.array([-16.0, 0.0, 16.0])).tolist() == [-2, 0, 2]


def test_each_rate_decays_alone_and_the_market_shows_their_weighted_sum():
    model = px.Model(kappa=(0.5, 1.0), zeta=0.25, eta=0.1)
    d, u = np.array([8.0, 4.0]), np.array(10.0)
    assert problem.next_deviation(model, d, u, 1.0).tolist() == [6, 2]
    assert problem.total_deviation(model, d) == 5
    assert problem.impact_cost(model, d, u) == (1 + 0.5) * 10


def test_a_batch_of_markets_costs_what_each_does_alone():
    state, kappas, alphas = np.array([26.0, 4.0, 16.0]), [0.2, 0.9], [0.5, 1.2]
    alone = [ROOT.replace(kappa=k, alpha=a) for k, a in zip(kappas, alphas, strict=True)]
    batch = problem.Markets.of(ROOT, kappa=kappas, alpha=alphas)
    expected = [problem.stage_cost(model, *state) for model in alone]
    assert problem.stage_cost(batch, *state) == pytest.approx(expected)


def test_cash_pays_the_mid_price_the_deviation_and_half_of_both_impacts():
    model, order = px.Model(kappa=0.5, eta=0.2), px.Order(30, 2)
    cash = problem.cash_balance(model, order, [10, 20], price=100, gamma=0.1, cash=5000)
    first, second = (100 + 0.5 + 1) * 10, (101 + 1 + 1 + 2) * 20
    assert cash == pytest.approx([5000, 5000 - first, 5000 - first - second])


@settings(max_examples=25)
@given(st.integers(1, 8), st.floats(0, 1), st.integers(0, 1000))
def test_lemma_1_gives_the_cash_left_after_paying_trade_by_trade(steps, gamma, seed):
    rng = np.random.default_rng(seed)
    order, trades = px.Order(50, steps, d0=1.5), 50 * rng.dirichlet(np.ones(steps), size=3)
    shocks, moves = rng.normal(size=(2, 3, steps))
    path = {"price": 20, "gamma": gamma, "shocks": shocks, "price_moves": moves}
    stepwise = problem.cash_balance(ROOT, order, trades, **path)[:, -1]
    assert problem.terminal_cash(ROOT, order, trades, **path) == pytest.approx(stepwise)


@pytest.mark.parametrize(("trades", "message"), [([1, 1], "add up"), ([3], "last axis")])
def test_lemma_1_refuses_a_schedule_for_another_order(trades, message):
    with pytest.raises(ValueError, match=message):
        problem.terminal_cash(ROOT, px.Order(3, 2), trades, price=1)
