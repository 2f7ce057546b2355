"""Plans that keep their targets and their budget with a given confidence."""

import math

import numpy as np
import pytest
from scipy import stats

from genetic import evaluate, solve
from genetic.evaluation.evaluator import Evaluator
from problems.selective_maintenance import SelectiveMaintenance
from tests.test_problems.test_selective_maintenance.systems import problem

SERVICE = {"plan": {"A": ["service"]}}


def one_pump(miss=0.0, budget=1e6, confidence=0.95):
    """After its service, its chance of missing the second target is `miss`, by a triangle's tail."""
    factor = 1 - math.sqrt(miss)
    target = math.exp(-((10 * factor + 10) ** 2 - (10 * factor) ** 2) / 20**2)
    service = {"name": "service", "cost": 0, "duration": 1, "age_factor": 0, "age_factor_worst": 1}
    renew = {"name": "renew", "cost": 0, "duration": 2, "age_factor": 0}
    return SelectiveMaintenance(
        {
            "components": [{"name": "A", "shape": 2, "scale": 20, "repair_cost": 1}],
            "actions": [{"component": "A"} | each for each in (service, renew)],
            "missions": [{"duration": 10}, {"duration": 10, "min_reliability": target * 1.000001}],
            "budget": {"total": budget},
            "confidence": confidence,
        }
    )


@pytest.mark.parametrize(
    ("miss", "holds"), [(0.01, True), (0.04, True), (0.05, False), (0.2, False)]
)
def test_a_chance_must_hold_beyond_sampling_error(miss, holds):
    result = evaluate(one_pump(miss), SERVICE)
    error = math.sqrt(miss / result.metrics["histories"])
    assert result.metrics["missed_target_probability"] == pytest.approx(miss, abs=4 * error)
    assert [(v.constraint, v.place) for v in result.violations] == [
        ("confidence", "missing a target")
    ] * (not holds)


@pytest.mark.parametrize("budget", [1, 2])
def test_the_chance_of_overspending_is_that_of_too_many_repairs(budget):
    result = evaluate(one_pump(budget=budget), {"plan": {"A": ["renew"]}})
    chance = stats.poisson.sf(budget, 0.5)
    assert result.metrics["overspend_probability"] == pytest.approx(chance, abs=0.015)
    assert result.feasible == (chance < 0.05)


@pytest.mark.slow
@pytest.mark.parametrize(("miss", "downtime"), [(0.02, 1), (0.1, 2)])
def test_a_search_takes_the_risk_that_it_may_and_claims_no_proof(miss, downtime):
    result = solve(one_pump(miss))
    assert result.feasible and result.objectives["downtime"] == downtime
    assert not (result.optimal or any("different" in each for each in result.warnings))


@pytest.mark.slow
def test_the_published_system_gets_a_plan_that_seldom_misses():
    result = solve(problem(confidence=0.95), {"max_evaluations": 400_000}, views=False)
    fresh = evaluate(problem(), result, simulate=4000, seed=7).simulation
    assert result.feasible and result.objectives["downtime"] < 1.08 * 17.09
    assert fresh["missed_target_probability"].mean < 0.05 > fresh["overspend_probability"].mean


def test_a_time_limit_is_watched_though_only_some_plans_are_simulated():
    evaluator = Evaluator(plant := one_pump(confidence=0.999))
    list(evaluator.in_chunks(np.zeros((30_000, 1), int)))  # None is worth simulating.
    assert evaluator.chunk * plant.confidence.first_sample < 2e6
