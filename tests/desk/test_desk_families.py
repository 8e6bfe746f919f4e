"""A family's kappa, nu and sigma hold for the length of step that it was trained on."""

from dataclasses import replace
from pathlib import Path

import pytest

import parexec as px
from parexec import desk

UNTIMED = px.load(Path(__file__).parents[1] / "data/family-v1.npz")
TIMED = desk.with_duration(UNTIMED, "25min")
REST = px.Order(60_000, 4, d0=10)


@pytest.mark.parametrize("duration", ["20min", "19min30s", None])
def test_steps_of_about_the_trained_length_give_the_familys_own_trade(duration):
    plan = desk.plan(TIMED, REST, duration=duration, paths=2)
    assert plan.trade_now == pytest.approx(UNTIMED.trade(2, 60_000, 10), rel=1e-3)


@pytest.mark.parametrize(
    ("given", "stale"), [({}, "of kappa, nu, sigma for"), ({"kappa": 0.3}, "of nu, sigma for")]
)
def test_steps_of_another_length_are_refused_with_the_lengths_that_fit(given, stale):
    with pytest.raises(ValueError, match=f"steps of 0:02:30.*{stale}.*0:20:00, and 2 take 0:10:00"):
        desk.plan(TIMED, REST, duration="10min", **given)


@pytest.mark.slow
def test_another_length_is_served_once_nothing_is_left_at_the_old_one():
    kappa = desk.kappa_from_half_life("5min", duration="5min", steps=2)
    model, order = px.Model(kappa=0.5, eta=0.002), px.Order(1000, 3)
    family = desk.with_duration(px.train(model, order, {"kappa": (0.2, 0.6)}), "15min")
    plan = desk.plan(family, replace(order, steps=2), duration="5min", kappa=kappa)
    assert plan.due.tolist() == [0, 150]
    assert plan.expected_cost == pytest.approx(0.002 * 500**2 * (2 - kappa), rel=1e-6)


def test_a_family_with_no_recorded_length_takes_any():
    assert desk.plan(UNTIMED, REST, duration="4s", paths=2).due.tolist() == [0, 1, 2, 3]
