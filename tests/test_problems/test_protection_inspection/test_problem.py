"""`protection-inspection`."""

from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, stats

from benchmarks.instances import example
from genetic import evaluate, solve
from tests.test_problems.neighbours import assert_neighbours_are_no_better


@pytest.mark.parametrize(
    ("count", "interval", "rate", "safety"),
    [
        (10, 100, 1.30013, 4.27475e-8),
        (10, 1000, 0.182172, 4.03565e-4),
        (20, 500, 0.191321, 1.06506e-4),
        (50, 1500, 0.759914, 9.21556e-3),
    ],
)
def test_protection_reference_values(count, interval, rate, safety):
    policy = {"inspections": count, "interval": interval}
    metrics = evaluate(example("protection"), policy).metrics
    assert (metrics["cost_rate"], metrics["safety"]) == pytest.approx((rate, safety), rel=5e-6)
    by_time = evaluate(example("protection", criticality_per="time"), policy).metrics
    assert by_time["recovery"] == pytest.approx(safety * 7 / 9 / interval, rel=5e-6)


@pytest.mark.slow
def test_protection_optima():
    grid = solve(example("protection", objectives=["cost_rate"]))
    assert grid.optimal and grid.solution == {"inspections": 10, "interval": 1000}
    assert "lower edge" in grid.warnings[0]
    ranges = {"inspections": {"min": 1, "max": 50}, "interval": {"min": 100, "max": 1500}}
    problem = example("protection", objectives=["cost_rate"], **ranges)
    free = solve(problem, {"max_evaluations": 6000})
    assert free.solution == pytest.approx({"inspections": 13, "interval": 811.41}, abs=0.5)
    assert free.objectives["cost_rate"] == pytest.approx(0.181189, abs=1e-6)
    assert_neighbours_are_no_better(problem, free, [(-1, 0, 1), (-5, 0, 5)])


def test_the_time_spent_failed_is_right_where_the_hazard_is_infinite():
    life, problem = (
        stats.gamma(0.5, scale=900),
        example("protection", lifetime={"distribution": "gamma", "shape": 0.5, "scale": 900}),
    )
    shares = [1 - integrate.quad(life.sf, t, t + 400)[0] / 400 / life.sf(t) for t in (0, 400, 800)]
    assert evaluate(problem, {"inspections": 3, "interval": 400}).metrics[
        "failed_share"
    ] == pytest.approx(np.mean(shares))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("lifetime", "peer", "count"),
    [
        ({"shape": 50, "scale": 230}, stats.weibull_min(50, scale=230), 1),
        ({"shape": 50, "scale": 0.04}, stats.weibull_min(50, scale=0.04), 1),
        ({"shape": 50, "scale": 4000}, stats.weibull_min(50, scale=4000), 3),
        ({"shape": 0.3, "scale": 0.1}, stats.weibull_min(0.3, scale=0.1), 3),
        (
            {"distribution": "lognormal", "mu": 6.3, "sigma": 0.002},
            stats.lognorm(0.002, 0, 544.5719101),
            2,
        ),
        ({"distribution": "lognormal", "mu": 0, "sigma": 4}, stats.lognorm(4), 3),
    ],
)
def test_the_time_spent_failed_agrees_with_quadrature(lifetime, peer, count):
    problem = example("protection", lifetime={"distribution": "weibull"} | lifetime)
    share = evaluate(problem, {"inspections": count, "interval": 400}).metrics["failed_share"]

    def failed(time, start):
        return -np.expm1(peer.logsf(time) - peer.logsf(start))

    quantiles, total = peer.ppf([1e-12, 1e-3, 0.5, 0.99, 1 - 1e-12]), 0
    for start in 400 * np.arange(count):
        for ends in pairwise(np.unique([start, *quantiles.clip(start, start + 400), start + 400])):
            total += integrate.quad(failed, *ends, (start,), epsabs=1e-60)[0]
    assert share == pytest.approx(total / 400 / count, rel=1e-8, abs=0)
