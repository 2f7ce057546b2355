"""`protection-inspection`, `standby-testing` and their ranges, on hard inputs."""

from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, stats

from benchmarks.instances import example
from genetic import evaluate, solve
from problems.common.policies import Range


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


@pytest.mark.parametrize("efficacy", [1e-16, 3e-16, 1e-13])
def test_maintenance_that_hardly_works_leaves_all_the_wear(efficacy):
    problem = example("standby", efficacy={"first": efficacy, "target": efficacy})
    assert problem.wear == pytest.approx(np.arange(6), rel=1e-9)


def test_a_failure_probability_above_one_is_warned_of():
    problem = example("standby", wear_per_test=70)
    result = evaluate(problem, {"test_interval": 8760, "maintenances": 0})
    assert result.metrics["unavailability"] < 1 and "passes 1" in result.warnings[0]


def test_a_range_of_many_orders_of_magnitude_is_searched_closely():
    ranges = {"inspections": 13, "interval": {"min": 1e-3, "max": 1e12}}
    problem = example("protection", objectives=["cost_rate"], **ranges)
    result = solve(problem, {"max_evaluations": 1500}, views=False)
    assert result.solution["interval"] == pytest.approx(811.41, abs=0.5) and not result.warnings


def test_a_search_that_stops_short_of_a_better_edge_says_so():
    result = solve(example("standby"), {"algorithm": "ga", "max_evaluations": 10}, views=False)
    assert result.solution["test_interval"] < 8750
    assert "test_interval is better still at 8760, the upper edge" in result.warnings[0]


@pytest.mark.parametrize("unit", [1e-9, 1e-3, 1, 7, 1e9])
def test_rounding_does_not_cost_a_grid_its_last_value(unit):
    for low, high, step, steps in [(1e5, 100000.003, 0.001, 3), (0.1, 30000.1, 1e-4, 3 * 10**8)]:
        assert Range(min=low * unit, max=high * unit, step=step * unit).ends == (0, steps)
