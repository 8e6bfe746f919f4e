"""What the model and the order accept, and what they say when they refuse."""

import math

import numpy as np
import pytest

import parexec as px
from parexec.problem import checked_state, initial_deviation

MARKET = {"kappa": 0.4, "eta": 0.002}
MIXTURE = px.Model(kappa=(0.4, 0.8), zeta=0.25, eta=0.002)


@pytest.mark.parametrize("name", ["kappa", "eta", "alpha", "nu", "sigma"])
@pytest.mark.parametrize("value", [-0.1, math.nan, math.inf, 10**400, "0.5", None, True, 1j])
def test_a_parameter_that_is_no_positive_number_is_refused_by_name(name, value):
    with pytest.raises(ValueError, match=f"^{name}=.* It must be"):
        px.Model(**{**MARKET, name: value})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"kappa": 0}, "kappa=0 .* above 0 and at most 1"),
        ({"kappa": 1.5}, "kappa=1.5 .* at most 1"),
        ({"eta": 0}, "eta=0 .* above 0"),
        ({"eta": 1e-200}, "eta=1e-200 is too small"),
        ({"alpha": 3.5}, "alpha=3.5 .* at most 3"),
        ({"kappa": ()}, "kappa has 0 entries"),
        ({"kappa": [0.5] * 17}, "kappa has 17 entries"),
        ({"kappa": (0.4, 0.8)}, "zeta=None"),
        ({"kappa": (0.4, 0.8), "zeta": (0.5, 0.6)}, "add up to 1"),
        ({"kappa": (0.2, 0.4, 0.8), "zeta": 0.5}, "one weight for each"),
        ({"zeta": 0.5}, "zeta=0.5"),
        ({"noise": px.Gaussian}, "noise="),
    ],
)
def test_a_market_with_no_meaning_is_refused(change, message):
    with pytest.raises(ValueError, match=message):
        px.Model(**{**MARKET, **change})


def test_two_spellings_of_one_market_are_equal_and_hash_alike():
    assert {px.Model(kappa=[1], eta=np.float32(0.5), zeta=1)} == {px.Model(kappa=1.0, eta=0.5)}
    assert px.Model(kappa=np.array([0.4, 0.8]), zeta=[0.25, 0.75], eta=0.002) == MIXTURE


def test_replacing_a_mixture_by_one_rate_drops_its_weights():
    assert MIXTURE.replace(kappa=0.4) == px.Model(**MARKET)
    with pytest.raises(ValueError, match="'kapa' is not a parameter"):
        MIXTURE.replace(kapa=0.4)


def test_exact_rescaling_keeps_decay_variance_and_urgency_over_the_horizon():
    model = px.Model(**MARKET, nu=1e-4, sigma=2)
    fine = px.rescale(model, steps=10, to=70, exact=True)
    assert (1 - fine.kappa) ** 70 == pytest.approx(0.6**10)
    assert (70 * fine.sigma**2, 70 * fine.nu, fine.eta) == pytest.approx((40, 1e-3, 0.002))


def test_rescaling_past_full_resilience_is_refused():
    with pytest.raises(ValueError, match=r"to=2 would make kappa=2"):
        px.rescale(px.Model(**MARKET), steps=10, to=2)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[("shares", value) for value in (0, -5, math.nan, 1e16, "100")],
        *[("steps", value) for value in (0, 2.5, math.inf, 100_001, True)],
        *[("d0", value) for value in (math.nan, [1, math.inf], "x", [[1, 2]], [])],
    ],
)
def test_a_bad_order_is_refused_by_name(name, value):
    with pytest.raises(ValueError, match=f"^{name}="):
        px.Order(**{"shares": 100, "steps": 4, name: value})


def test_a_whole_float_is_a_number_of_steps():
    assert list(range(px.Order(100, 2.0).steps)) == [0, 1]


def test_one_first_deviation_serves_every_decay_rate():
    assert initial_deviation(MIXTURE, px.Order(1, 1, d0=3)).tolist() == [3, 3]
    with pytest.raises(ValueError, match=r"d0=.* which has 2"):
        initial_deviation(MIXTURE, px.Order(1, 1, d0=(1, 2, 3)))


def test_a_state_broadcasts_with_the_rates_on_the_last_axis():
    _, x, d = checked_state(1, np.ones((4, 1)), np.ones((3, 2)), steps=2, rates=2)
    assert (x.shape, d.shape) == ((4, 3), (4, 3, 2))


@pytest.mark.parametrize(
    ("state", "message"),
    [
        ((0, 1, 0), "n=0"),
        ((3, 1, 0), "n=3"),
        ((1, [1, -1], 0), "x=-1"),
        ((1, 11, 0), "x=11"),
        ((1, 1, math.nan), "d=nan"),
        ((1, 1, [1, 2, 3]), "last axis of length 2"),
        ((1, [1, 2, 3], np.ones((2, 2))), "must broadcast"),
    ],
)
def test_an_impossible_state_is_refused(state, message):
    with pytest.raises(ValueError, match=message):
        checked_state(*state, steps=2, rates=2, shares=10)
