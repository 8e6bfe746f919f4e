"""Every noise has mean 0 and variance 1, so that sigma alone sets its size."""

import numpy as np
import pytest

import parexec as px
from parexec.problem import draw

RANKS = (np.arange(30_000) + 0.5) / 30_000


@pytest.mark.parametrize("noise", [px.Gaussian(), px.StudentT(6), px.Empirical([1, 2, 9])])
def test_noise_is_standardised(noise):
    values = noise.quantile(RANKS)
    assert (values.mean(), values.var()) == pytest.approx((0, 1), abs=3e-3)


def test_samples_keep_their_shape():
    assert px.Empirical([7, 3]).quantile(np.array([0.01, 0.49, 0.51, 1])).tolist() == [-1, -1, 1, 1]


def test_one_seed_ranks_the_shocks_alike_under_any_noise():
    thin, fat = (draw(n, np.random.default_rng(1), (50,)) for n in (px.Gaussian(), px.StudentT(3)))
    assert (thin.argsort() == fat.argsort()).all()
    assert not np.allclose(thin, fat)


@pytest.mark.parametrize("samples", [[1], [2, 2], [[1, 2], [3, 4]], [1, np.nan], "ab"])
def test_samples_with_no_spread_are_refused(samples):
    with pytest.raises(ValueError, match="samples"):
        px.Empirical(samples)


def test_student_noise_needs_a_variance():
    with pytest.raises(ValueError, match=r"df=2 .* above 2"):
        px.StudentT(2)
