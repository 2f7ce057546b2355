import threading

import numpy as np
import pytest

from benchmarks.instances import example
from genetic import InputError, evaluate, solve
from problems.fleet_renewal import FleetRenewal, linear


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


@pytest.mark.parametrize("seed", range(6))
def test_both_linear_forms_and_the_search_agree_with_enumeration(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    machines = [
        {
            "name": f"M{n}",
            "reliability": rng.uniform(0.5, 1),
            "wear": rng.uniform(0.1, 0.3, 3).tolist(),
            "maintenance_gain": rng.uniform(0.1, 0.4),
            "maintenance_cost": rng.uniform(1, 3, 3).tolist(),
            "replacement_cost": rng.uniform(3, 6),
            "breakdown_cost": rng.uniform(5, 20),
        }
        for n in range(3)
    ]
    table = {
        "machines": machines,
        "periods": 3,
        "demand": [2, 1, 2],
        "budget": 7,
        "min_reliability": 0.4,
    }
    problem = FleetRenewal(table, [("total_cost", "spend", "risk")[seed % 3]])
    exact = solve(problem, {"algorithm": "exhaustive"})
    monkeypatch.setattr(linear, "_MOST_ARCS", 10**6 * (seed % 2))
    for settings in ({"algorithm": "milp"}, {"algorithm": "memetic", "max_evaluations": 30_000}):
        found = solve(problem, settings)
        assert found.feasible == exact.feasible
        assert not exact.feasible or found.objectives == pytest.approx(exact.objectives)


def test_milp_at_its_time_limit_gives_a_true_bound_and_claims_no_proof(monkeypatch):
    """In the direct form, this fleet has a bound within a second or two, and no proof for long."""
    monkeypatch.setattr(linear, "_MOST_ARCS", 0)
    problem = example("fleet-5", periods=36, budget=15_000)
    for seconds in (3, 9, 27, 81):  # A slow or busy machine gets as long as it needs.
        result = solve(problem, {"algorithm": "milp", "time_limit": seconds})
        assert not result.optimal and result.stopped_by == "time_limit"
        if result.lower_bound is not None:
            break
    searched = solve(problem, {"algorithm": "memetic", "max_evaluations": 200_000})
    cost, nearly_best = result.objectives["total_cost"], searched.objectives["total_cost"]
    assert result.lower_bound and 0.5 * nearly_best < result.lower_bound < nearly_best
    assert result.gap == pytest.approx(1 - result.lower_bound / cost) and result.gap > 1e-4


def test_milp_stops_at_its_time_limit_on_sixty_machines():
    result = solve(example("fleet-60"), {"algorithm": "milp", "time_limit": 2})
    assert not result.optimal and result.stopped_by == "time_limit"


def test_milp_can_be_cancelled():
    threading.Timer(1, (cancel := threading.Event()).set).start()
    assert (
        solve(
            example("fleet-60"), {"algorithm": "milp", "time_limit": 500}, cancel=cancel
        ).stopped_by
        == "interrupt"
    )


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


def test_milp_needs_a_linear_model():
    with pytest.raises(InputError, match="no linear model"):
        solve(example("jobs-3"), {"algorithm": "milp"})
