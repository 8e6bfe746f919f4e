"""The comparators LF and VWAP."""

import numpy as np
import pytest

import parexec as px

MODEL = px.Model(kappa=0.4, eta=1 / 1000, nu=5e-5, sigma=8.0)
MIXTURE = MODEL.replace(kappa=(0.4, 0.8), zeta=0.3)
ORDER = px.Order(shares=100_000, steps=10)


@pytest.mark.parametrize("model", [MODEL, MIXTURE], ids=["one rate", "two rates"])
def test_clipping_stops_the_sales_and_costs_more(model):
    free, clipped = (
        px.simulate(px.linear_feedback(model, ORDER, clip=clip), model, ORDER, paths=2000)
        for clip in (False, True)
    )
    assert free.trades.min() < 0
    assert clipped.trades.min() == 0
    assert clipped.remaining.min() == 0
    assert np.all(clipped.remaining[:, -1] == 0)
    assert clipped.mean_cost > free.mean_cost


def test_clipped_feedback_waits_when_dear_and_finishes_when_cheap():
    policy = px.linear_feedback(MODEL, ORDER)
    assert policy.trade(3, 500, [1e4, -1e4]).tolist() == [0, 500]
    assert policy.trade(10, 500, [1e4, -1e4]).tolist() == [500, 500]


def test_feedback_ignores_the_exponent_and_the_noise():
    other = px.linear_feedback(MODEL.replace(alpha=0.5, sigma=0), ORDER)
    assert other.trade(2, 6e4, 20) == px.linear_feedback(MODEL, ORDER).trade(2, 6e4, 20)


def test_exact_feedback_beats_every_one_rate_belief_in_a_mixed_market():
    market = MIXTURE.replace(sigma=0)
    policies = {str(k): px.linear_feedback(MODEL.replace(kappa=k), ORDER) for k in (0.4, 0.68, 0.8)}
    policies |= {"VWAP": px.vwap(ORDER), "exact": px.linear_feedback(market, ORDER)}
    gains = px.compare(policies, market, ORDER, baseline="exact", paths=2)["gain %"]
    assert gains.drop("exact").max() < 0


@pytest.mark.parametrize("model", [MODEL, MIXTURE], ids=["one rate", "two rates"])
def test_vwap_trades_evenly_whatever_happens(model):
    trades = px.simulate(px.vwap(ORDER), model, ORDER, paths=5).trades
    assert trades == pytest.approx(np.full((5, 10), 10_000))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: px.linear_feedback(ORDER, MODEL), "model="),
        (lambda: px.linear_feedback(MODEL, ORDER, clip="no"), "clip='no'"),
        (lambda: px.linear_feedback(MODEL, ORDER).trade(1, -1, 0), "x=-1"),
        (lambda: px.linear_feedback(MODEL.replace(alpha=0.9), ORDER).value(1, 1, 0), "alpha=0.9"),
        (lambda: px.vwap(MODEL), "order="),
        (lambda: px.vwap(ORDER).trade(11, 1, 0), "n=11"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
