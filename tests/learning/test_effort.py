"""What the default training spends its effort on."""

from dataclasses import replace

import numpy as np
import pytest

import parexec as px
from parexec import learning, paper
from parexec.bellman import LookAhead
from parexec.bellman.quadrature import Even
from parexec.family.effort import effort_for
from parexec.family.tuning import MAX_TUNED_STEPS
from parexec.learning.coordinates import Coordinates
from parexec.learning.domains import Waiting
from parexec.problem import Markets, Ranges

MODEL = paper.TABLE_1.model


def test_kinks_and_bursts_are_tuned_and_only_bursts_are_polished():
    def chosen(model, vary, order):
        effort = effort_for(Ranges(model, vary), order)
        return effort.tune, effort.polish

    short, concave = px.Order(1000, 10), {"alpha": (0.5, 1)}
    assert chosen(MODEL, {}, short) == (False, False)
    assert chosen(MODEL, concave, short) == (True, True)
    assert chosen(MODEL.replace(law="book"), concave, short) == (True, False)
    assert chosen(MODEL, {}, px.Order(1000, 10, caps=200)) == (True, False)
    assert chosen(MODEL, concave, px.Order(1000, MAX_TUNED_STEPS + 1)) == (False, True)
    mild = MODEL.replace(alpha=0.9)
    assert chosen(mild, {}, paper.ORDER) == (False, False)
    assert chosen(mild, {"nu": (0, 1e-4)}, paper.ORDER) == (True, True)
    assert chosen(mild, {}, px.Order(100_000, 100)) == (False, True)


def test_only_bursts_across_a_wide_range_pay_for_a_wider_network():
    def width(model, vary):
        return effort_for(Ranges(model, vary), paper.ORDER).recipes[0].value.width

    concave = {"alpha": (0.5, 1)}
    wide = {**concave, "kappa": (0.1, 1)}
    assert width(MODEL, wide) > width(MODEL, concave) == width(MODEL.replace(law="book"), wide)


@pytest.mark.slow
@pytest.mark.parametrize("sigma", [0, 0.3])
def test_a_mildly_concave_range_without_urgency_finds_the_bursts_at_its_slowest_decay(sigma):
    model, order = MODEL.replace(nu=0, sigma=sigma), px.Order(100_000, 20)
    family = px.train(model, order, {"kappa": (0.1, 1), "alpha": (0.8, 1.2)})
    policy = family.policy(kappa=0.1, alpha=0.8)
    assert px.regret(policy, px.solve(policy.model, order, "grid"), 200)[0] < 0.15


def test_haste_takes_a_trade_that_looks_a_little_worse_than_waiting_and_reports_its_true_cost():
    def objective(fraction):
        return 1 + np.minimum(fraction, np.array([0.001, 0.1]) + 10 * (fraction - 0.5) ** 2)

    assert learning.Scan().minimise(objective)[0].tolist() == [0, 0]
    fractions, costs = learning.Scan(haste=0.01).minimise(objective)
    assert fractions == pytest.approx([0.5, 0], abs=1e-3)
    assert costs == pytest.approx(objective(fractions), rel=1e-12)


def test_even_knots_average_a_kink_better_than_as_many_of_gauss_hermite():
    from scipy.stats import norm

    kinks = np.linspace(-2, 2, 41)
    exact = norm.pdf(kinks) - kinks * norm.sf(kinks)
    even, hermite = (
        np.abs(np.maximum(knots - kinks[:, None], 0) @ weights - exact).max()
        for knots, weights in (r.rule(px.Gaussian()) for r in (Even(9), learning.GaussHermite(9)))
    )
    assert even < 0.6 * hermite


def test_the_domain_for_bursts_favours_calm_markets_and_still_spans_the_range():
    ranges = Ranges(MODEL, {"kappa": (0.1, 1), "alpha": (0.5, 1.2), "sigma": (0, 1)})
    unit = learning.Sobol().sample(2048, Waiting().dimensions(ranges), np.random.default_rng(0))
    usual, waiting = (
        domain.states(unit, ranges, paper.ORDER, 10)[0]
        for domain in (learning.Reachable(), Waiting())
    )
    hard = [
        np.mean((m.kappas[0] < 0.3) & (m.alpha < 0.7) & (m.sigma < 0.1)) for m in (usual, waiting)
    ]
    assert hard[1] > 1.8 * hard[0]
    assert waiting.kappas[0].max() > 0.99
    assert waiting.alpha.max() > 1.19


@pytest.mark.slow
def test_a_long_order_without_noise_is_still_polished_after_it_is_saved(tmp_path):
    model = px.rescale(MODEL.replace(alpha=0.9, sigma=0), 10, 70)
    order = px.Order(100_000, 70)
    px.train(model, order).save(tmp_path / "long.npz")
    policy = px.load(tmp_path / "long.npz").policy()
    rough = LookAhead(model, order, policy.after, policy.search)
    polished, unpolished = (px.simulate(p, model, order, 1).mean_cost for p in (policy, rough))
    assert polished < unpolished < 1.001 * polished
    assert polished < (1 + 1e-6) * px.best_schedule(model, order).cost
    assert policy.trade(2, 50_000, 3) == rough.trade(2, 50_000, 3)


def test_faded_noise_leaves_no_trace_of_a_shock_that_is_gone_by_the_next_trade():
    ranges = Ranges(MODEL.replace(kappa=1), {"sigma": (0, 1)})
    markets, x, d = Markets.of(ranges.model, sigma=[0, 1]), np.full(2, 100.0), np.zeros(2)
    whole = Coordinates.over(ranges, 5, dimensionless=True).covering(markets, x, d)
    assert np.ptp(whole(markets, x, d)[1]) > 0
    for shown in replace(whole, faded_noise=True)(markets, x, d):
        assert np.array_equal(*shown)
