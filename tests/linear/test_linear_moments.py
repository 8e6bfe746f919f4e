"""Corollary 1: the mean, the variance and the law of each trade."""

import numpy as np
import pytest
from scipy import stats

import parexec as px
from parexec import linear, paper
from parexec.problem import next_deviation

MODEL = paper.FIGURE_2[1].model
MIXTURE = px.Model(kappa=(0.1, 0.4, 0.8), zeta=(0.2, 0.3, 0.5), eta=1 / 500, nu=1e-4, sigma=1.0)


@pytest.mark.parametrize("model", [*(case.model for case in paper.FIGURE_2), MIXTURE])
def test_simulated_trades_are_gaussian_with_the_exact_moments(model):
    order = px.Order(100_000, 10, d0=4)
    moments = linear.trade_moments(model, order)
    trades = px.simulate(px.linear_feedback(model, order, clip=False), model, order).trades
    assert trades[:, 0] == pytest.approx(np.full(10_000, moments.mean[0]))
    assert moments.std[0] == 0
    scores = (trades[:, 1:] - moments.mean[1:]) / moments.std[1:]
    assert np.abs(scores.mean(axis=0)).max() < 0.04
    assert np.abs(scores.std(axis=0) - 1).max() < 0.03
    assert min(stats.kstest(column, "norm").pvalue for column in scores.T) > 1e-4


@pytest.mark.parametrize("model", [MODEL, MODEL.replace(kappa=1e-6), MIXTURE])
def test_variance_is_the_sum_of_the_squared_responses_to_each_shock(model):
    steps = 30
    solution, variances = linear.coefficients(model, steps), []
    x, d = np.zeros(steps), np.zeros((steps, model.rates)).squeeze()
    for n, shocks in enumerate(model.sigma * np.eye(steps), 1):
        u = solution.trade(n, x, d)
        variances.append(u @ u)
        x, d = x - u, next_deviation(model, d, u, shocks)
    moments = linear.trade_moments(model, px.Order(100_000, steps))
    assert moments.variance == pytest.approx(variances, rel=1e-9)


@pytest.mark.parametrize("kappa", [1e-9, 4e-4, 0.8])
def test_variances_stay_accurate_over_ten_thousand_steps(kappa):
    """At nu = 0 the deviation after trade n is a random walk with known steps."""
    model, steps = px.Model(kappa, eta=1 / 500, sigma=2), 10_000
    rho, later = 1 - kappa, np.arange(steps - 2, 0, -1)
    share = 1 / (2 + (later - 1) * kappa)  # of the shock before trades 2 to N - 1
    walk = np.append(0, np.cumsum(share**2))
    variances = np.append(kappa**2 * walk[:-1] + (1 - share) ** 2, walk[-1])
    expected = model.sigma * rho / model.eta * np.sqrt(np.append(0, variances))
    assert linear.trade_moments(model, px.Order(1e5, steps)).std == pytest.approx(expected, 1e-9)


def test_mean_trades_are_the_schedule_without_noise():
    table = linear.trade_moments(MODEL, paper.ORDER).table()
    exact = linear.rational_schedule(MODEL.replace(sigma=0), paper.ORDER)
    assert table["mean"].to_numpy() == pytest.approx(np.array(exact, float))
    assert list(table.index) == list(range(1, 11))
