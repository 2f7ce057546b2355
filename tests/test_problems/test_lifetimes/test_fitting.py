"""Lifetimes from failure records."""

import math

import numpy as np
import pytest
from scipy import stats

from genetic import InputError
from problems.lifetimes import Gamma, Lognormal, Records, Repairs, Weibull, fit

LIVES = [Weibull(shape=2.5, scale=80), Lognormal(mu=4, sigma=0.5), Gamma(shape=4, scale=20)]
PEERS = [stats.weibull_min, stats.lognorm, stats.gamma]
CHI_SQUARED = stats.chi2.ppf(0.95, 1)


@pytest.mark.slow
@pytest.mark.parametrize(("life", "peer"), list(zip(LIVES, PEERS, strict=True)))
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
    for end in found.intervals["mean"]:
        assert 2 * (4 * np.log(end) + 150 / end) - found.aic + 2 == pytest.approx(CHI_SQUARED)
    assert found.b10 == pytest.approx(-37.5 * np.log(0.9))


@pytest.mark.slow
@pytest.mark.parametrize("shape", [0.05, 50, 5000])
def test_with_many_failures_the_intervals_agree_with_the_exact_information(shape):
    ages = Weibull(shape=shape, scale=1e3).sample(3000, np.random.default_rng(0))
    failed = ages <= (end := np.quantile(ages, 0.004))
    found = fit(Records(np.minimum(ages, end), failed, count=1000))
    shape, failures = found.lifetime.shape, failed.sum()
    logs = shape * np.log(np.minimum(ages, end) / found.lifetime.scale)
    first, second = np.exp(logs) @ logs, np.exp(logs) @ logs**2
    information = [[failures + second, -shape * first], [-shape * first, shape**2 * failures]]
    margins = [math.log(high / low) / 2 for low, high in found.intervals.values()]
    errors = np.diag(np.linalg.inv(information) / 1000) ** 0.5
    assert margins == pytest.approx(1.959964 * errors, rel=1e-3)


def mixed_records(life, seed):
    """Survivors, late entries, and failures that are exact, between two ages or before one."""
    rng = np.random.default_rng(seed)
    ages, entries = life.sample(16, rng), rng.uniform(0, 30, 16) * (rng.random(16) < 0.3)
    ages, entries = ages[ages > entries], entries[ages > entries]
    ends = np.maximum(rng.uniform(50, 150, len(ages)), entries)
    good = np.where(rng.random(len(ages)) < 0.5, np.nan, ages // 40 * 40)
    times = np.where(ages < ends, np.where(np.isnan(good), ages, good + 40), ends)
    return times, ages < ends, entries, np.where(ages < ends, good, np.nan)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("life", "peer"), list(zip(LIVES, PEERS, strict=True)))
def test_intervals_span_the_points_of_a_grid_that_the_likelihood_ratio_allows(life, peer, seed):
    times, failed, entries, good = mixed_records(life, seed)
    found = fit(Records(times, failed, entries, last_good=good), life.distribution)
    form, size = ("sigma", "mu") if life.distribution == "lognormal" else ("shape", "scale")
    sizes = np.exp(found.intervals[size]) if size == "mu" else found.intervals[size]
    forms, scales = np.meshgrid(
        *(np.geomspace(low / 1.1, high * 1.1, 120) for low, high in (found.intervals[form], sizes))
    )
    law = peer(forms[..., None], scale=scales[..., None])
    with np.errstate(divide="ignore"):
        between = np.log(law.cdf(times) - law.cdf(np.fmax(good, entries)))
        chances = np.where(failed, np.where(np.isnan(good), law.logpdf(times), between), 0)
        heights = (np.where(failed, chances, law.logsf(times)) - law.logsf(entries)).sum(axis=-1)
    assert 0 <= found.log_likelihood - heights.max() < 0.01
    inside = 2 * (found.log_likelihood - heights) < CHI_SQUARED
    tenths = law.ppf(0.1)[..., 0]
    for grid, ends in (
        (forms, found.intervals[form]),
        (scales, sizes),
        (tenths, found.b10_interval),
    ):
        assert ends[0] <= grid[inside].min() < 1.06 * ends[0]
        assert ends[1] >= grid[inside].max() > ends[1] / 1.06


@pytest.mark.parametrize("unit", [1e-40, 1e40])
@pytest.mark.parametrize("life", LIVES)
def test_no_fit_depends_on_the_unit(life, unit):
    times, failed, entries, good = mixed_records(life, 5)
    plain, scaled = (
        fit(Records(times * k, failed, entries * k, last_good=good * k), life.distribution)
        for k in (1, unit)
    )
    assert np.array([scaled.b10, *scaled.b10_interval]) / unit == pytest.approx(
        [plain.b10, *plain.b10_interval], rel=1e-4
    )


def test_turnbulls_estimate_follows_the_life_of_inspected_items():
    ages, gaps = LIVES[0].sample(4000, rng := np.random.default_rng(0)), rng.choice([20, 30], 4000)
    good = ages // gaps * gaps
    steps, survival = Records(good + gaps, last_good=good).kaplan_meier()
    assert survival == pytest.approx(LIVES[0].survival(steps), abs=0.025)


@pytest.mark.parametrize("family", ["weibull", "lognormal", "gamma"])
@pytest.mark.parametrize(
    "records",
    [
        Records([10, 10, 5], [1, 1, 0]),
        Records([20, 20, 20], last_good=10),
        Records([10, 10], [1, 0], count=[3, 5], last_good=0),
        Records([10, 20, 30], last_good=0),
        Records([198, 217, 86, 251, 215, 127], [0, 0, 1, 1, 1, 1], 0, [2, 2, 2, 1, 1, 2], 0),
    ],
)
def test_records_whose_likelihood_has_no_peak_are_refused(records, family):
    with pytest.raises(InputError, match=r"too few|do not settle"):
        fit(records, family)


def test_a_gamma_that_only_grows_likelier_as_its_shape_nears_0_is_refused():
    with pytest.raises(InputError, match="do not settle"):
        fit(Records([1.1, 1.3, 2, 9, 400, 3000], entry=1), "gamma")


def test_a_known_shape_needs_one_failure_and_is_no_parameter():
    found = fit(Records([10, 20, 30], [1, 0, 0]), shape=2)
    assert (found.lifetime.shape, found.lifetime.scale) == (2, pytest.approx(1400**0.5))
    assert list(found.intervals) == ["scale"] and found.aic == 2 - 2 * found.log_likelihood


def histories(shape, factor, units, end, seed):
    rng, rows = np.random.default_rng(seed), []
    for unit in range(units):
        now = age = 0
        while now + (run := (age**shape + rng.exponential()) ** (1 / shape) - age) < end:
            now, age = now + run, factor * (age + run)
            rows.append((unit, now, 1))
        rows.append((unit, end, 0))
    return np.array(rows)


def kijima(rows, shape, scale, factor):
    total = age = before = 0
    for _, time, failed in rows:
        end = age + time - before
        total = total + (age / scale) ** shape - (end / scale) ** shape
        total = total + failed * np.log(shape / scale * (end / scale) ** (shape - 1))
        age, before = (factor * end, time) if failed else (0, 0)
    return total


def test_the_power_law_has_its_closed_form_in_any_order_of_rows():
    rows = np.random.default_rng(0).permutation(histories(2, 1, 5, 3, 0))
    found, failures = fit(Repairs(*rows.T)), rows[rows[:, 2] == 1, 1]
    shape = len(failures) / np.log(3 / failures).sum()
    assert found.lifetime.shape == pytest.approx(shape)
    assert found.lifetime.scale == pytest.approx(3 * (5 / len(failures)) ** (1 / shape))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shape", "factor", "seed"), [(3, 0.5, 0), (0.6, 0.01, 1), (1.3, 0.9, 2), (1.2, 0.3, 8)]
)
def test_imperfect_repair_finds_the_highest_peak_and_all_of_its_region(shape, factor, seed):
    rows = histories(shape, factor, 3, 8, seed)
    found = fit(Repairs(*rows.T), repair="imperfect")
    life, ends = found.lifetime, found.intervals
    assert found.log_likelihood == pytest.approx(
        kijima(rows, life.shape, life.scale, found.age_factor)
    )
    axes = [np.geomspace(ends[key][0] / 1.2, ends[key][1] * 1.2, 60) for key in ("shape", "scale")]
    factors = np.append(np.linspace(0, 1, 51), np.geomspace(1e-5, 0.02, 15))
    grids = np.meshgrid(*axes, factors)
    heights = kijima(rows, *grids)
    assert 0 <= found.log_likelihood - heights.max() < 0.05
    inside = 2 * (found.log_likelihood - heights) < CHI_SQUARED
    for grid, (low, high) in zip(grids, ends.values(), strict=True):
        assert low <= grid[inside].min() < 1.12 * low + 0.02
        assert high >= grid[inside].max() > high / 1.12 - 0.02


def test_an_interval_ends_inside_the_region_even_where_the_estimate_reaches_furthest():
    times = [1140, 1410, 1980, 2360, 2710, 2990, 3630, 4380]
    found = fit(Repairs("A", times), repair="imperfect")
    assert found.intervals["shape"] == pytest.approx([2.86, 10], rel=0.01)


@pytest.mark.slow
def test_two_failures_at_one_age_do_not_pass_for_perfect_repair():
    rows = histories(3, 0.5, 4, 3, 0)
    tied = np.vstack([rows, rows[rows[:, 2] == 1][:3]])
    assert fit(Repairs(*tied.T), repair="imperfect").age_factor > 0.1


def test_observation_may_end_at_the_age_of_the_last_failure():
    assert fit(Repairs("A", [9, 9, 4], [0, 1, 1]), shape=1).lifetime.scale == pytest.approx(4.5)


def test_histories_that_make_no_sense_are_refused():
    with pytest.raises(InputError, match=r"\[3\].time: comes after"):
        Repairs("A", [5, 7, 9], [1, 0, 1])
    with pytest.raises(InputError, match="from new"):
        fit(Repairs("A", [5, 7, 9, 10], entry=2), repair="imperfect")
