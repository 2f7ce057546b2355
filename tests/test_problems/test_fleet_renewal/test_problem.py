import numpy as np
import pytest

from benchmarks.instances import example
from genetic import InputError, evaluate, solve
from problems.fleet_renewal import FleetRenewal


@pytest.mark.slow
def test_auto_proves_the_reference_optimum_and_the_ga_finds_it():
    problem = example("fleet-5")
    proved = solve(problem, {"time_limit": 60})
    assert (proved.algorithm, proved.optimal, proved.gap) == ("milp", True, 0)
    assert (proved.objectives["total_cost"], proved.lower_bound) == pytest.approx((7064, 7064))
    assert (
        solve(problem, {"algorithm": "memetic", "max_evaluations": 2_000_000}).objectives[
            "total_cost"
        ]
        <= 7064 * 1.005
    )
    neighbours = problem.genome.neighbours(
        problem.encode(proved.solution).ravel(), 5000, np.random.default_rng(0)
    )
    metrics = problem.evaluate(problem.genome.unpack(neighbours))
    allowed = (metrics["operating"].min(axis=1) >= 3) & (metrics["spend"] <= 5000)
    assert metrics["total_cost"][allowed].min() >= 7064 - 1e-6


def test_the_rules_by_hand():
    machine = {
        "name": "M",
        "reliability": 0.9,
        "wear": [0.3, 0, 0, 0.5, 0],
        "maintenance_gain": 0.5,
    }
    machine |= {"maintenance_cost": [9, 9, 2, 9, 9], "replacement_cost": 7, "breakdown_cost": 10}
    problem = FleetRenewal(
        {
            "machines": [machine],
            "periods": 5,
            "demand": [1, 1, 0, 1, 0],
            "budget": 8,
            "min_reliability": 0.55,
        }
    )
    result = evaluate(
        problem, {"plan": {"M": ["operate", "idle", "maintain", "operate", "replace"]}}
    )
    assert result.metrics["reliability"]["M"] == pytest.approx([0.6, 0.6, 1, 0.5, 1])
    assert (result.metrics["spend"], result.metrics["risk"]) == pytest.approx((9, 13))
    missed = {(v.constraint, v.place): v.amount for v in result.violations}
    assert missed == pytest.approx(
        {("demand", "period 2"): 1, ("min_reliability", "M"): 0.05, ("budget", "whole plan"): 1}
    )


@pytest.mark.slow
def test_the_search_beats_the_reference_plan_for_sixty_machines():
    result = solve(example("fleet-60"), {"max_evaluations": 4_000_000})
    assert result.feasible and 217_206 < result.objectives["total_cost"] < 240_542


def test_an_impossible_fleet_gives_its_nearest_plan():
    result = solve(example("fleet-5", budget=0, min_reliability=0.5), {"algorithm": "milp"})
    assert (result.feasible, result.optimal, result.stopped_by) == (False, False, "proof")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"demand": 6}, "demand: is 6, but the fleet has only 5"),
        ({"demand": [1, 2]}, "demand: has 2 values, and needs 12"),
        ({"machines.M2.wear": [0.1]}, r"M2\].wear: has 1 values"),
        ({"machines.M2.wear": 6}, r"M2\].wear: should be less than or equal to 1"),
    ],
)
def test_bad_parameters(changes, message):
    with pytest.raises(InputError, match=message):
        example("fleet-5", **changes)
