"""The fleet as a linear programme."""

import threading

import numpy as np
import pytest

from benchmarks.instances import example
from genetic import InputError, solve
from problems.fleet_renewal import FleetRenewal, linear


@pytest.mark.slow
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


@pytest.mark.slow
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


@pytest.mark.slow
def test_milp_stops_at_its_time_limit_on_sixty_machines():
    result = solve(example("fleet-60"), {"algorithm": "milp", "time_limit": 2})
    assert not result.optimal and result.stopped_by == "time_limit"


@pytest.mark.slow
def test_milp_can_be_cancelled():
    threading.Timer(1, (cancel := threading.Event()).set).start()
    assert (
        solve(
            example("fleet-60"), {"algorithm": "milp", "time_limit": 500}, cancel=cancel
        ).stopped_by
        == "interrupt"
    )


def test_milp_needs_a_linear_model():
    with pytest.raises(InputError, match="no linear model"):
        solve(example("jobs-3"), {"algorithm": "milp"})
