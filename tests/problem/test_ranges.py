"""Which markets lie in a range."""

import copy

import numpy as np
import pytest

import parexec as px
from parexec.problem import Ranges

MODEL = px.Model(kappa=0.5, eta=0.001, nu=1e-4)
RANGES = Ranges(MODEL, {"eta": (1e-4, 1 / 450), "kappa": (0.4, 0.8)})


def test_what_is_not_named_keeps_the_models_value():
    assert RANGES.one(kappa=0.8, nu=1e-4) == MODEL.replace(kappa=0.8)


def test_an_end_typed_as_a_decimal_is_inside():
    assert RANGES.one(eta=0.00222222222223).eta == pytest.approx(1 / 450)


def test_sizes_spread_over_decades_and_the_rest_evenly():
    ranges = Ranges(MODEL, {"eta": (1e-4, 1e-2), "kappa": (0.4, 0.8), "sigma": (0, 4)})
    values = ranges.spread(np.repeat([[0], [0.5], [1]], 3, axis=1))
    assert values["kappa"] == pytest.approx([0.4, 0.6, 0.8])
    assert values["eta"] == pytest.approx([1e-4, 1e-3, 1e-2])
    assert values["sigma"] == pytest.approx([0, 1, 4])


def test_with_two_rates_zeta_is_the_first_weight():
    ranges = Ranges(MODEL.replace(kappa=(0.4, 0.8), zeta=0.5), {"zeta": (0.2, 0.6)})
    assert ranges.one(zeta=0.25).zetas == ranges.one(zeta=(0.25, 0.75)).zetas == (0.25, 0.75)


def test_ranges_can_be_copied_as_another_process_needs():
    assert copy.deepcopy(RANGES) == RANGES


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"kappa": 0.9}, "kappa=0.9 is outside this family's range, 0.4 to 0.8"),
        ({"kappa": np.nan}, "kappa=nan"),
        ({"nu": 0}, "trained at nu=0.0001 only"),
        ({"gamma": 1}, "'gamma' is not a parameter"),
    ],
)
def test_a_market_outside_is_refused(values, message):
    with pytest.raises(ValueError, match=message):
        RANGES.one(**values)


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"kappa": (0.8, 0.4)}, "reversed"),
        ({"kappa": (0.4, 0.4)}, "empty"),
        ({"kappa": (0.4, 1.2)}, "kappa=1.2"),
        ({"kappa": 0.4}, r"must be \(low, high\)"),
        ({"zeta": (0.2, 0.4)}, "two decay rates"),
        ({"gamma": (0, 1)}, "not a parameter"),
        (["kappa"], "must map names"),
    ],
)
def test_a_bad_range_is_refused(vary, message):
    with pytest.raises(ValueError, match=message):
        Ranges(MODEL, vary)
