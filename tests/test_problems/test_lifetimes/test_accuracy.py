"""Lifetimes and their fits where they are steep, flat or far out in a tail."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from problems.lifetimes import Exponential, Gamma, Lognormal, Mixture, Weibull


@pytest.mark.parametrize("shape", [0.3, 3, 5e4])
@pytest.mark.parametrize("scale", [1e-9, 7.0, 1e9])
def test_an_age_at_a_hazard_has_all_its_digits(shape, scale):
    age = Weibull(shape=shape, scale=scale).age_at_hazard(25)
    assert age == pytest.approx(scale * 25 ** (1 / shape), rel=1e-14, abs=0)


def test_a_hazard_that_no_age_reaches_gives_infinity():
    assert Weibull(shape=1e-3, scale=1).age_at_hazard(25) == math.inf


def test_a_life_that_is_never_cut_off_has_its_mean():
    lives = Exponential(mean=7), Gamma(shape=0.3, scale=10), Lognormal(mu=0, sigma=4)
    assert [life.restricted_mean(np.inf) for life in lives] == pytest.approx([7, 3, math.exp(8)])


def test_a_vast_mean_does_not_hide_the_start_of_a_life():
    life = Weibull(shape=0.004, scale=3)
    assert life.restricted_mean(2) == pytest.approx(
        integrate.quad(life.survival, 0, 2)[0], rel=1e-7
    )


def test_a_steep_hazard_grows_rightly_over_a_moment():
    growth = Weibull(shape=50, scale=1).hazard_growth(1, 1e-9)
    assert growth == pytest.approx(math.expm1(50 * math.log1p(1e-9)), rel=1e-8, abs=0)


def test_the_far_lognormal_tail_has_no_step():
    life, age = Lognormal(mu=0, sigma=1), math.exp(35 - 5e-7)
    expected = stats.norm.logsf(35 - 5e-7) - stats.norm.logsf(35 - 5e-7 + math.log1p(1e-6))
    assert life.hazard_growth(age, 1e-6 * age) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("weight", [1e-13, 1e-20])
def test_a_rare_population_outlives_the_rest(weight, order):
    parts = [{"weight": 1, "shape": 3, "scale": 1}, {"weight": weight, "shape": 1, "scale": 100}]
    survival = Mixture.parse({"parts": parts[::order]}).survival(50)
    assert survival == pytest.approx(weight * math.exp(-0.5), rel=1e-9, abs=0)
