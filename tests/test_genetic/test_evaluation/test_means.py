"""Ratios of simulated means, against renewal theory and against repeated simulations."""

import math

import numpy as np
import pytest

from genetic import InputError, Objective, Problem, Ratio, evaluate, solve
from genetic.evaluation.means import Mean, Sample, as_histories
from operators import Integer

RATE = (1 + 4 * (1 - math.exp(-1))) / (100 * math.sqrt(math.pi) / 2 * math.erf(1))
"""Of replacing at the age 100 a part with a Weibull life of shape 2 and scale 100."""


class AgeReplacement(Problem):
    genome, objectives, replications = Integer(1, 10), [Objective("cost_rate")], 4000

    def simulate(self, genes, histories, rng):
        age, life = 25 * genes, 100 * rng.weibull(2, histories)
        return {"cost_rate": Ratio(np.where(life < age, 5, 1), np.minimum(life, age))}


def test_a_cost_rate_has_the_mean_of_theory_and_the_error_of_repeats():
    runs = [evaluate(AgeReplacement(), {"genes": 4}, seed=seed).metrics for seed in range(150)]
    rates, errors = np.array([[run["cost_rate"], run["standard_error"]] for run in runs]).T
    assert rates.mean() == pytest.approx(RATE, abs=4 * errors.mean() / math.sqrt(len(runs)))
    assert errors.mean() == pytest.approx(rates.std(ddof=1), rel=0.15)


def test_the_search_and_the_race_use_the_ratio():
    assert solve(AgeReplacement()).solution == {"genes": 2}


def test_batches_change_nothing():
    rng, mean = np.random.default_rng(0), Mean()
    costs, lengths = 1e6 + rng.random((100, 3)), rng.random(100)
    samples = [Sample(costs[part], lengths[part]) for part in np.split(np.arange(100), [1, 30])]
    for sample in samples:
        mean.add(sample)
    histories = as_histories(samples)
    assert mean.value == pytest.approx(costs.sum(axis=0) / lengths.sum(), rel=1e-12)
    assert mean.standard_error == pytest.approx(histories.std(axis=0, ddof=1) / 10, rel=1e-9)


def test_a_denominator_of_nothing_is_refused(monkeypatch):
    monkeypatch.setattr(
        AgeReplacement,
        "simulate",
        lambda _, __, n, ___: {"cost_rate": Ratio(np.ones(n), np.zeros(n))},
    )
    with pytest.raises(InputError, match="not finite"):
        evaluate(AgeReplacement(), {"genes": 4})
