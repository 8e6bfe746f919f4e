"""Proposition 1 against methods that share nothing with it."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import parexec as px
from parexec import grid, linear
from parexec.problem import next_deviation, stage_cost

MODEL = px.Model(kappa=0.4, eta=1 / 1000, nu=5e-5, sigma=2.0)
MIXTURE = px.Model(kappa=(0.4, 0.8), zeta=0.5, eta=1 / 500, nu=1e-4, sigma=1.0)
ORDER = px.Order(shares=100_000, steps=10)
seeded = settings(max_examples=40, deadline=None, derandomize=True, database=None)


@st.composite
def markets(draw, max_rates=4):
    rates = draw(st.integers(1, max_rates))
    kappas = draw(st.lists(st.floats(0.01, 1), min_size=rates, max_size=rates))
    weights = np.array(draw(st.lists(st.floats(0.01, 1), min_size=rates, max_size=rates)))
    return px.Model(
        kappa=tuple(kappas),
        zeta=tuple(weights / weights.sum()),
        eta=draw(st.floats(1e-4, 1e-2)),
        nu=draw(st.just(0.0) | st.floats(1e-7, 1e-2)),
        sigma=draw(st.floats(0, 3)),
    )


def best_fixed_schedule(model, steps, shares, d0):
    """The trades and the cost without noise, from one linear system in all the trades."""
    rho, zeta, n = 1 - np.array(model.kappas), np.array(model.zetas), np.arange(steps)
    kernel = rho ** np.abs(n[:, None] - n)[..., None] @ zeta
    later = np.triu(np.ones((steps, steps)), 1)
    hessian = model.eta * kernel + 2 * model.nu * later.T @ later
    slope = rho ** (n[:, None] + 1) @ (zeta * d0)
    system = np.block([[hessian, np.ones((steps, 1))], [np.ones((1, steps)), np.zeros((1, 1))]])
    trades = np.linalg.solve(system, np.append(-slope, shares))[:-1]
    return trades, trades @ hessian @ trades / 2 + slope @ trades


def states(model, values):
    return values[0] if model.rates == 1 else np.array(values[: model.rates])


deviations = st.lists(st.floats(-50, 50), min_size=4, max_size=4)


@seeded
@given(markets(), st.integers(1, 25), deviations)
def test_schedule_and_value_solve_the_quadratic_program(model, steps, values):
    model, d0 = model.replace(sigma=0), states(model, values)
    trades, cost = best_fixed_schedule(model, steps, 1e5, d0)
    assert linear.schedule(model, px.Order(1e5, steps, d0)) == pytest.approx(trades, abs=1e-4)
    value = linear.coefficients(model, steps).value(1, 1e5, d0)
    assert value == pytest.approx(cost, rel=1e-9, abs=1e-3)


@seeded
@given(markets(), st.integers(1, 9), st.floats(-1e5, 1e5), deviations)
def test_value_and_trade_solve_the_bellman_equation_of_the_simulator(model, n, x, values):
    solution, d = linear.coefficients(model, 10), states(model, values)

    def objective(u):
        # Two knots integrate a quadratic exactly.
        shocked = [next_deviation(model, d, u, sign * model.sigma) for sign in (-1, 1)]
        later = np.mean([solution.value(n + 1, x - u, after) for after in shocked])
        return stage_cost(model, x, d, u) + later

    best = solution.trade(n, x, d)
    assert objective(best) == pytest.approx(solution.value(n, x, d), rel=1e-9, abs=1e-5)
    rise = objective(best + 1e4) - objective(best)
    assert rise > 0
    assert objective(best - 1e4) - objective(best) == pytest.approx(rise, rel=1e-7)


@seeded
@given(markets())
def test_several_rates_solve_the_riccati_equation(model):
    rho, zeta = 1 - np.array(model.kappas), np.array(model.zetas)
    eta, nu, solution = model.eta, model.nu, linear.coefficients(model, 8)
    decay, push = np.diag([1, *rho]), np.array([-1, *[eta] * model.rates])
    e, h = np.eye(model.rates + 1)[0], np.array([0, *(zeta * rho)])
    form, constant = (eta * np.outer(e, e) + np.outer(e, h) + np.outer(h, e)) / 2, 0.0
    for _ in range(7):
        r, s = eta / 2 + nu + push @ form @ push, h / 2 - nu * e + decay @ form @ push
        constant += model.sigma**2 * (1 - e) @ form @ (1 - e)
        form = nu * np.outer(e, e) + decay @ form @ decay - np.outer(s, s) / r
    assert solution.a[0] == pytest.approx(form[0, 0], rel=1e-8)
    assert np.ravel(solution.b[0]) == pytest.approx(2 * form[0, 1:], abs=1e-9)
    assert np.ravel(solution.c[0]) == pytest.approx(form[1:, 1:].ravel(), abs=1e-9 / eta)
    assert solution.e[0] == pytest.approx(constant, abs=1e-7 / eta)
    assert np.append(solution.theta[0], -solution.phi[0]) == pytest.approx(-s / r, 1e-7, 1e-7)


def test_two_rates_give_the_reference_cost_and_first_trade():
    policy = px.linear_feedback(MIXTURE, ORDER, clip=False)
    assert policy.value(1, 1e5, 0.0) == pytest.approx(4_108_476.154, abs=1e-3)
    assert policy.trade(1, 1e5, 0.0) == pytest.approx(31_410.39, abs=1e-2)


@pytest.mark.parametrize(("kappa", "zeta"), [((0.4, 0.4), 0.3), ((0.4, 0.9), 1.0)])
def test_a_mixture_that_is_one_rate_gives_its_solution(kappa, zeta):
    mixed = linear.coefficients(MODEL.replace(kappa=kappa, zeta=zeta), 10).table()
    np.testing.assert_allclose(mixed, linear.coefficients(MODEL, 10).table(), rtol=1e-12)


@pytest.mark.parametrize("model", [MODEL, MIXTURE], ids=["one rate", "two rates"])
def test_simulated_cost_is_the_value(model):
    policy = px.linear_feedback(model, ORDER, clip=False)
    run = px.simulate(policy, model, ORDER, paths=20_000)
    assert abs(run.mean_cost - policy.value(1, 1e5, 0.0)) < 4 * run.standard_error


def test_cost_with_several_rates_uses_each_steps_own_deviation():
    """The paper's value function has the first step's deviation in every term of its sum."""
    model = MIXTURE.replace(sigma=0)
    policy = px.linear_feedback(model, ORDER, clip=False)
    run = px.simulate(policy, model, ORDER, paths=1)
    x, d, u = run.remaining[0, :-1], run.deviations[0, :-1], run.trades[0]
    value = policy.value(1, 1e5, 0.0)
    assert stage_cost(model, x, d, u).sum() == pytest.approx(value, rel=1e-12)
    assert stage_cost(model, x, d[0], u).sum() < 0.7 * value


@pytest.mark.slow
def test_grid_solver_finds_the_linear_solution_where_no_trade_is_clipped():
    model = MODEL.replace(kappa=0.8, eta=1 / 500, nu=0, sigma=1)
    exact, numeric = linear.coefficients(model, 10), grid.solve(model, ORDER)
    assert numeric.value(1, 1e5, 0.0) == pytest.approx(exact.value(1, 1e5, 0.0), rel=1e-5)
    assert numeric.trade(1, 1e5, 0.0) == pytest.approx(exact.trade(1, 1e5, 0.0), rel=1e-3)


@pytest.mark.parametrize("steps", [1, 2, 3, 10])
def test_round_trip_from_rest_profits_only_with_three_steps_or_more(steps):
    value = linear.round_trip_value(MODEL, steps)
    assert value < 0 if steps >= 3 else value == 0


@pytest.mark.parametrize("change", [{"sigma": 0}, {"kappa": 1}])
def test_round_trip_from_rest_needs_noise_and_memory(change):
    assert linear.round_trip_value(MODEL.replace(**change), 10) == 0


def test_round_trip_value_is_what_the_feedback_earns():
    solution, rng = linear.coefficients(MODEL, 10), np.random.default_rng(0)
    x, d, cost = np.zeros(40_000), np.full(40_000, 3.0), 0.0
    for n in range(1, 11):
        u = solution.trade(n, x, d)
        cost = cost + stage_cost(MODEL, x, d, u)
        x, d = x - u, next_deviation(MODEL, d, u, rng.normal(0, MODEL.sigma, x.shape))
    assert np.all(x == 0)
    assert cost.mean() == pytest.approx(linear.round_trip_value(MODEL, 10, 3), abs=cost.std() / 50)


def test_arrays_broadcast_and_cannot_be_changed():
    solution = linear.coefficients(MIXTURE, 10)
    x, d = np.array([[1e4], [5e4]]), np.arange(6.0).reshape(3, 2)
    for method in (solution.trade, solution.value):
        assert method(2, x, d).shape == (2, 3)
        assert method(2, x, d)[1, 2] == pytest.approx(method(2, 5e4, d[2]))
    with pytest.raises(ValueError, match="read-only"):
        solution.a[0] = 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: linear.coefficients(MODEL.replace(alpha=0.9), 10), "alpha=0.9"),
        (lambda: linear.coefficients(MODEL, 0), "steps=0"),
        (lambda: linear.coefficients(MODEL, 10**6), "steps=1000000"),
        (lambda: linear.coefficients(ORDER, 10), "model="),
        (lambda: linear.coefficients(MODEL, 10).value(0, 1, 0), "n=0"),
        (lambda: linear.coefficients(MIXTURE, 10).trade(1, 1, [0, 0, 0]), "d has shape"),
        (lambda: linear.round_trip_value(MODEL, 10, np.nan), "d0=nan"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
