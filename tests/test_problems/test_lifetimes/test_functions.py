"""Densities, hazards, quantiles and renewal functions, against SciPy and exact series."""

import numpy as np
import pytest
from scipy import special, stats

from problems.lifetimes import Exponential, Gamma, Lognormal, Mixture, Weibull

PAIRS = [
    (Weibull(shape=2.5, scale=40), stats.weibull_min(2.5, scale=40)),
    (Weibull(shape=0.6, scale=40), stats.weibull_min(0.6, scale=40)),
    (Exponential(mean=30), stats.expon(scale=30)),
    (Gamma(shape=3.5, scale=9), stats.gamma(3.5, scale=9)),
    (Lognormal(mu=3, sigma=0.7), stats.lognorm(0.7, scale=np.exp(3))),
]
TIMES, SHARES = np.array([-1, 1e-6, 3, 40, 250]), np.array([0, 1e-12, 0.1, 0.5, 0.999999, 1])


@pytest.mark.parametrize(("life", "reference"), PAIRS)
def test_each_family(life, reference):
    assert life.density(TIMES) == pytest.approx(reference.pdf(TIMES), rel=1e-9, abs=0)
    assert life.hazard(TIMES) == pytest.approx(
        reference.pdf(TIMES) / reference.sf(TIMES), rel=1e-9, abs=0
    )
    assert life.quantile(SHARES) == pytest.approx(reference.ppf(SHARES), rel=1e-8, abs=0)
    assert float(life.quantile(0.5)) == pytest.approx(reference.median())


def test_a_mixture_and_the_far_tail():
    (weak, one), (strong, other) = PAIRS[3:]
    life = Mixture(parts=[{"weight": 0.2, "lifetime": weak}, {"weight": 0.8, "lifetime": strong}])
    assert life.density(TIMES) == pytest.approx(0.2 * one.pdf(TIMES) + 0.8 * other.pdf(TIMES))
    assert life.cdf(life.quantile(SHARES[:-1])) == pytest.approx(SHARES[:-1], rel=1e-9, abs=0)
    assert Weibull(shape=3, scale=1).hazard([0, 1e6]) == pytest.approx([0, 3e12])
    assert weak.hazard([9e6, 1e20, np.inf]) == pytest.approx(1 / 9, rel=1e-5)


@pytest.mark.parametrize("shape", [0.5, 1, 2, 30])
@pytest.mark.parametrize("scale", [1e-6, 1e4])
def test_renewals_of_gamma_lives_add_up_the_sums_of_their_shapes(shape, scale):
    times = shape * np.array([0, 1e-3, 0.3, 1, 2.2, 40])
    exact = special.gammainc(shape * np.arange(1, 500)[:, None], times).sum(axis=0)
    found = Gamma(shape=shape, scale=scale).renewal_function(times * scale)
    assert found == pytest.approx(exact, rel=3e-6, abs=0)


def test_a_long_horizon_keeps_its_constant_term_or_warns():
    life = Gamma(shape=2, scale=1)
    assert life.renewal_function(1e4) == pytest.approx(4999.75, abs=0.005)
    with pytest.warns(UserWarning, match="may be off"):
        assert life.renewal_function(1e6) == pytest.approx(5e5, abs=1)
    assert np.isnan(life.renewal_function(np.nan))


def test_renewals_of_a_weibull_life_agree_with_a_simulation():
    life = Weibull(shape=3, scale=10)
    ends = life.sample(400_000, np.random.default_rng(0)).reshape(-1, 8).cumsum(axis=1)
    counts = (ends <= 21).sum(axis=1)
    assert life.renewal_function(21) == pytest.approx(counts.mean(), abs=4 * stats.sem(counts))
