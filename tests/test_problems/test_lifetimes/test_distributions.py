import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from problems.lifetimes import Exponential, Gamma, Lognormal, Mixture, Weibull

MIXTURE = Mixture.parse(
    {
        "parts": [
            {"weight": 0.3, "shape": 3, "scale": 2},
            {"weight": 0.7, "distribution": "exponential", "mean": 9},
        ]
    }
)
PEERS = [
    (Weibull(shape=2.5, scale=10), stats.weibull_min(2.5, scale=10)),
    (Weibull(shape=0.6, scale=10), stats.weibull_min(0.6, scale=10)),
    (Exponential(mean=7), stats.expon(scale=7)),
    (Lognormal(mu=2, sigma=0.5), stats.lognorm(0.5, scale=np.exp(2))),
    (Lognormal(mu=1, sigma=0.05), stats.lognorm(0.05, scale=np.exp(1))),
    (Gamma(shape=3.3, scale=2), stats.gamma(3.3, scale=2)),
    (Gamma(shape=0.4, scale=20), stats.gamma(0.4, scale=20)),
]
LIVES = [life for life, _ in PEERS] + [MIXTURE]


@pytest.mark.parametrize(("life", "peer"), PEERS)
def test_hazards_agree_with_scipy(life, peer):
    times = np.geomspace(1e-3, 100, 40)
    assert life.cumulative_hazard(times) == pytest.approx(-peer.logsf(times), rel=1e-8)


def test_a_mixture_weighs_its_parts():
    times = np.linspace(0, 50, 30)
    expected = 0.3 * np.exp(-((times / 2) ** 3)) + 0.7 * np.exp(-times / 9)
    assert MIXTURE.survival(times) == pytest.approx(expected)
    assert Mixture.parse(MIXTURE.model_dump()) == MIXTURE


@pytest.mark.parametrize("life", LIVES)
def test_means_and_samples_agree_with_the_survival(life):
    area = integrate.quad(life.survival, 0, 8, points=[2.7])[0]
    assert life.restricted_mean(8) == pytest.approx(area, rel=1e-7)
    assert stats.kstest(life.sample(3000, np.random.default_rng(0)), life.cdf).pvalue > 1e-3


@given(
    st.sampled_from([*LIVES, Weibull(shape=900, scale=1e-9), Gamma(shape=1e6, scale=1e-200)]),
    st.floats(0, 1e308),
    st.floats(0, 1e30),
)
def test_extreme_ages_give_a_finite_hazard(life, age, duration):
    assert 0 <= life.hazard_growth(age, duration) < np.inf


def test_a_short_mission_is_not_lost_beside_a_great_age():
    assert Exponential(mean=5).hazard_growth(1e200, 10) == pytest.approx(2)
    assert Weibull(shape=2, scale=1e9).hazard_growth(1e18, 1) == pytest.approx(2, rel=1e-5)
