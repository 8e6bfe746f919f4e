"""The three policies, against their limits and the exact solution of linear impact."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import parexec as px
from parexec.problem import Markets, Ranges, next_deviation, stage_cost
from parexec.unknown import Belief, adaptive, adaptive_robust, robust

pytestmark = pytest.mark.slow

MODEL = px.Model(kappa=0.5, eta=0.002, nu=2e-4, sigma=1)
ORDER = px.Order(shares=100_000, steps=5)
VARY = {"kappa": (0.2, 0.8), "eta": (0.001, 0.003), "sigma": (0, 5)}
PRIOR = Belief(kappa=0.5, eta=0.002, kappa_sd=0.1, eta_sd=0.0004)
TRUTH = MODEL.replace(kappa=0.3, eta=0.0026)
BUILDERS = {
    "adaptive": adaptive,
    "robust": robust,
    "robust regret": partial(robust, worst="regret"),
    "adaptive robust": adaptive_robust,
    "adaptive robust regret": partial(adaptive_robust, worst="regret"),
}
each_policy = pytest.mark.parametrize("build", BUILDERS.values(), ids=BUILDERS)


@pytest.fixture(scope="module")
def family():
    return px.train(MODEL, ORDER, VARY, recipe=px.Recipe(points=2048))


def trades(policy, model=TRUTH, order=ORDER, paths=8):
    return px.simulate(policy, model, order, paths).trades


@each_policy
@pytest.mark.parametrize("order", [ORDER, px.Order(40_000, steps=3, d0=5), px.Order(10, steps=1)])
def test_with_a_certain_prior_it_is_the_known_market_policy(family, build, order):
    policy = build(family, Belief(kappa=0.7, eta=0.0015), order, sigma=2)
    known = family.policy(order, kappa=0.7, eta=0.0015, sigma=2)
    expected = trades(known, order=order)
    np.testing.assert_allclose(trades(policy, order=order), expected, atol=1e-3 * order.shares)


def test_a_region_of_no_size_makes_the_robust_policies_plug_in_the_mean(family):
    pairs = (robust, family.policy()), (adaptive_robust, adaptive(family, PRIOR))
    for build, plug_in in pairs:
        np.testing.assert_allclose(trades(build(family, PRIOR, level=0)), trades(plug_in), atol=100)


@pytest.mark.parametrize("name", [name for name in BUILDERS if "adaptive" in name])
def test_without_noise_a_learner_is_optimal_from_the_third_trade(family, name):
    market = TRUTH.replace(sigma=0)
    run = px.simulate(BUILDERS[name](family, PRIOR, sigma=0), market, ORDER, paths=1)
    state = 3, run.remaining[0, 2], run.deviations[0, 2]
    best = px.linear_feedback(market, ORDER).trade(*state)
    assert run.trades[0, 2] == pytest.approx(best, abs=300)
    assert abs(family.policy(sigma=0).trade(*state) - best) > 600, "a fixed guess must miss"


@pytest.mark.parametrize("worst", ["cost", "regret"])
@pytest.mark.parametrize(("n", "x", "d"), [(1, 100_000, 0), (3, 50_000, 40)])
def test_the_robust_trade_is_the_minimax_of_the_exact_linear_costs(family, worst, n, x, d):
    u, cases = np.linspace(0, x, 5001), []
    for kappa, eta in zip(*PRIOR.region(), strict=True):
        market = MODEL.replace(kappa=kappa, eta=eta, sigma=0)
        rest = px.linear.coefficients(market, ORDER.steps).value
        cost = stage_cost(market, x, d, u) + rest(n + 1, x - u, next_deviation(market, d, u))
        cases.append(cost - (cost.min() if worst == "regret" else 0))
    trade = robust(family, PRIOR, worst=worst, sigma=0).trade(n, x, d)
    assert trade == pytest.approx(u[np.max(cases, axis=0).argmin()], abs=0.003 * x)


@pytest.mark.parametrize("name", ["adaptive", "adaptive robust"])
def test_the_posterior_covers_the_truth_as_often_as_it_claims(family, name):
    paths, rng = 3000, np.random.default_rng(0)
    truth = {"kappa": rng.normal(0.5, 0.1, paths), "eta": rng.normal(0.002, 0.0004, paths)}
    markets = Markets.of(MODEL, **truth)
    trader = BUILDERS[name](family, PRIOR, sigma=5).start(paths)
    x, d = np.full(paths, ORDER.shares), np.zeros(paths)
    for n in range(1, ORDER.steps + 1):
        u = trader.trade(n, x, d)
        x, d = x - u, next_deviation(markets, d, u, rng.normal(0, 5, paths))
        for level in (0.5, 0.9):
            for parameter, values in truth.items():
                low, high = trader.belief.interval(parameter, level)
                covered = np.mean((low <= values) & (values <= high))
                assert abs(covered - level) < 4 * np.sqrt(level * (1 - level) / paths)
    assert trader.belief.kappa_sd.mean() < PRIOR.kappa_sd / 2, "it must have learned"


@each_policy
def test_paths_are_independent_and_no_memory_outlasts_a_run(family, build):
    policy = build(family, PRIOR)
    many = trades(policy, paths=240)  # more than one batch of the search
    elsewhere = trades(policy, MODEL)
    np.testing.assert_allclose(trades(policy), many[:8], atol=20)
    assert np.ptp([*many[:, 0], *elsewhere[:, 0]]) == 0, "the first trade cannot know the market"


@each_policy
def test_a_market_beyond_the_family_is_still_traded_to_the_end(family, build):
    wild = px.Model(kappa=(0.02, 1), zeta=0.8, eta=0.02, sigma=3, noise=px.StudentT(3))
    bought = trades(build(family, PRIOR), wild)
    assert bought.min() >= 0
    np.testing.assert_allclose(bought.sum(axis=1), ORDER.shares)


def test_a_trader_learns_from_the_fill_and_a_refused_step_loses_nothing(family):
    trader = adaptive(family, PRIOR, sigma=0).start()
    assert trader.trade(1, 100_000, 0) > 20_000
    with pytest.raises(ValueError, match="n=3 is out of turn: the next step is 2"):
        trader.trade(3, 90_000, 25)
    with pytest.raises(ValueError, match="each of the 1 paths"):
        trader.trade(2, [90_000, 80_000], 25)
    trader.trade(2, 90_000, 25)
    assert trader.belief.eta == pytest.approx(25 / 10_000)


def test_only_the_policies_that_learn_need_gaussian_noise(family):
    heavy = replace(family, ranges=Ranges(MODEL.replace(noise=px.StudentT(4)), VARY))
    assert 0 < robust(heavy, PRIOR).trade(2, 60_000, 50) < 60_000
    for build in (adaptive, adaptive_robust):
        with pytest.raises(ValueError, match="Gaussian noise only"):
            build(heavy, PRIOR)


@each_policy
def test_what_the_family_cannot_serve_is_refused_at_once(family, build):
    mixture = replace(family, ranges=Ranges(px.Model((0.4, 0.8), 0.002, zeta=0.5), {}))
    narrow = replace(family, ranges=Ranges(MODEL, {"kappa": (0.2, 0.8)}))
    for arguments, known, message in [
        ((mixture, PRIOR), {}, "2 decay rates"),
        ((narrow, PRIOR), {}, "range for eta"),
        ((family, Belief(0.9, 0.002)), {}, "kappa=0.9 is outside"),
        ((family, Belief([0.4, 0.5], 0.002)), {}, "single numbers"),
        ((PRIOR, family), {}, "must be a Family"),
        ((family, PRIOR, px.Order(100, steps=6)), {}, "steps=6 is outside"),
        ((family, PRIOR), {"kappa": 0.5}, "Put it in the prior"),
        ((family, PRIOR), {"sigma": 9}, "sigma=9 is outside"),
    ]:
        with pytest.raises(ValueError, match=message):
            build(*arguments, **known)


@pytest.mark.parametrize("build", [robust, adaptive_robust])
def test_a_region_beyond_the_family_or_an_unknown_criterion_is_refused(family, build):
    with pytest.raises(ValueError, match=r"kappa from 0\.1\d* to 0\.8\d*, which is outside"):
        build(family, PRIOR, level=0.999)
    with pytest.raises(ValueError, match="worst='loss'"):
        build(family, PRIOR, worst="loss")
