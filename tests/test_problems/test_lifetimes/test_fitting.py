"""Lifetimes from failure records."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from genetic import InputError
from problems.lifetimes import Gamma, Lognormal, Records, Weibull, fit

LIVES = [Weibull(shape=2.5, scale=80), Lognormal(mu=4, sigma=0.5), Gamma(shape=4, scale=20)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("life", "peer"), list(zip(LIVES, [stats.weibull_min, stats.lognorm, stats.gamma], strict=True))
)
def test_censored_fits_and_kaplan_meier_match_scipy(life, peer):
    ages, ends = life.sample(200, rng := np.random.default_rng(0)), rng.uniform(20, 160, 200)
    times, failed = np.minimum(ages, ends), ages < ends
    data = stats.CensoredData.right_censored(times, ~failed)
    shape, _, scale = peer.fit(data, floc=0)
    found = fit(Records(times, failed), life.distribution)
    assert found.lifetime.survival([30, 90]) == pytest.approx(
        peer(shape, scale=scale).sf([30, 90]), rel=1e-3
    )
    steps, survival = Records(times, failed).kaplan_meier()
    assert survival == pytest.approx(stats.ecdf(data).sf.evaluate(steps))


@pytest.mark.slow
@pytest.mark.parametrize("life", LIVES)
def test_late_entry_is_allowed_for(life):
    ages, entries = life.sample(6000, rng := np.random.default_rng(1)), rng.uniform(0, 100, 6000)
    ages, entries = ages[ages > entries], entries[ages > entries]
    records = Records(np.minimum(ages, entries + 30), ages < entries + 30, entries)
    for name, (low, high) in fit(records, life.distribution).intervals.items():
        assert abs(getattr(life, name) - (low + high) / 2) < high - low < 0.25 * getattr(life, name)
    steps, survival = records.kaplan_meier()
    assert survival == pytest.approx(life.survival(steps), abs=0.04)


def test_the_exponential_has_its_closed_form_and_counts_repeat_rows():
    found = fit(Records([10, 30, 50], [1, 1, 0], [0, 10, 0], [3, 1, 2]), "exponential")
    assert found.lifetime.mean == pytest.approx(150 / 4)
    assert found.aic == pytest.approx(2 + 8 * (np.log(37.5) + 1))
    assert found.intervals["mean"] == pytest.approx(37.5 * np.exp([-0.98, 0.98]), rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("shape", [0.05, 50, 5000])
def test_weibull_intervals_agree_with_the_exact_information(shape):
    ages = Weibull(shape=shape, scale=1e3).sample(3000, np.random.default_rng(0))
    failed = ages <= (end := np.quantile(ages, 0.004))
    found = fit(Records(np.minimum(ages, end), failed))
    shape, failures = found.lifetime.shape, failed.sum()
    logs = shape * np.log(np.minimum(ages, end) / found.lifetime.scale)
    first, second = np.exp(logs) @ logs, np.exp(logs) @ logs**2
    information = [[failures + second, -shape * first], [-shape * first, shape**2 * failures]]
    margins = [math.log(high / low) / 2 for low, high in found.intervals.values()]
    assert margins == pytest.approx(1.959964 * np.diag(np.linalg.inv(information)) ** 0.5, rel=1e-4)


def test_a_fit_that_stops_short_of_the_maximum_is_refused(monkeypatch):
    minimize = optimize.minimize

    def hurried(*arguments, options, **keys):
        return minimize(*arguments, options=options | {"maxiter": 4}, **keys)

    monkeypatch.setattr(optimize, "minimize", hurried)
    with pytest.raises(InputError, match="do not settle"):
        fit(Records(Weibull(shape=6, scale=10).sample(50, np.random.default_rng(0))))
