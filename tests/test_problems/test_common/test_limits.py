"""The models' limits, at their edges."""

import math

import pytest

from benchmarks.instances import example
from genetic import evaluate, solve
from problems.fleet_renewal import FleetRenewal
from problems.selective_break import SelectiveBreak
from problems.selective_lifecycle import SelectiveLifecycle
from problems.selective_maintenance import SelectiveMaintenance
from tests.test_problems.test_common.cases import part, run

engines = pytest.mark.parametrize("algorithm", ["exhaustive", "memetic"])


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["exhaustive", "memetic", "milp"])
def test_a_fleet_may_spend_its_budget_to_the_cent(algorithm):
    machine = {"reliability": 0.1, "wear": 0.1, "maintenance_gain": 0.1, "breakdown_cost": 1e9}
    machine |= {"maintenance_cost": 9e9, "replacement_cost": 10000000.05}
    fleet = {"machines": [machine | {"name": n} for n in "ABC"], "periods": 1, "demand": 0}
    for budget, replaced in ((30000000.15, 3), (30000000, 2)):
        result = run(FleetRenewal(fleet | {"budget": budget}), algorithm)
        assert result.metrics["spend"] == pytest.approx(replaced * 10000000.05)


@engines
def test_six_of_twelve_instalments_pay_for_half_the_budget(algorithm):
    table = {
        "budget": {"total": 1e9, "release": "equal"},
        "components": [{"name": "Press", "shape": 3, "scale": 100}],
        "actions": [
            {"component": "Press", "name": "new", "cost": 5e8, "duration": 1, "age_factor": 0}
        ],
        "missions": [{"duration": 10}] * 12,
    }
    problem = SelectiveMaintenance(table, ["worst_reliability"])
    result = run(problem, algorithm)
    assert result.objectives["worst_reliability"] == pytest.approx(math.exp(0.5**3 - 0.6**3))
    assert evaluate(problem, result, simulate=2).simulation["overspend_probability"].mean == 0


def nine_nines():
    """New, it fails a mission 6 times in 10 billion. A mission old, it does so 18 times."""
    return {"shape": 2, "scale": 6e-10**-0.5}, 1 - 1e-9


@engines
def test_nine_nines_are_not_met_by_nearly_twice_the_failures(algorithm):
    life, target = nine_nines()
    missions = SelectiveMaintenance(
        {
            "components": [{"name": "P", **life}],
            "actions": [
                {"component": "P", "name": "new", "cost": 1, "duration": 1, "age_factor": 0}
            ],
            "missions": [{"duration": 1, "min_reliability": target}] * 2,
        }
    )
    assert run(missions, algorithm).solution == {"plan": {"P": ["new"]}}
    idle = evaluate(missions, {"plan": {"P": ["none"]}}, simulate=2)
    assert not idle.feasible and idle.simulation["missed_target_probability"].mean == 1
    one = {"components": [part(**life, age=1)], "mission_duration": 1, "min_reliability": target}
    assert run(SelectiveBreak(one), algorithm).solution == {"plan": {"P": "replace"}}


@pytest.mark.parametrize("method", ["exact", "heuristic"])
def test_a_life_cycle_keeps_nine_nines(method):
    life, target = nine_nines()
    table = {"components": [part(**life, age=1)], "mission_duration": 1, "min_reliability": target}
    table |= {"missions": 3, "failure_cost": 0, "replications": 2, "break_method": method}
    assert solve(SelectiveLifecycle(table)).objectives == {"expected_cost": 3}


def test_a_target_just_out_of_reach_is_told_with_all_its_nines():
    life, _ = nine_nines()
    table = {"components": [part(**life)], "mission_duration": 1, "min_reliability": 1 - 1e-10}
    (obstacle,) = SelectiveBreak(table).obstacles()
    assert "0.9999999999 is out of reach" in obstacle and "give 0.9999999994" in obstacle


@engines
@pytest.mark.parametrize("limit", ["budget", "break_limit"])
def test_a_limit_of_zero_allows_nothing_however_small(limit, algorithm):
    tiny = part(preventive_cost=1e-12, preventive_duration=1e-12)
    problem = SelectiveBreak(
        {"components": [tiny], "mission_duration": 80, limit: 0}, "reliability"
    )
    assert run(problem, algorithm).solution == {"plan": {"P": "none"}}


@pytest.mark.parametrize("unit", [1e-12, 1, 1e12])
def test_instalments_are_checked_in_any_unit(unit):
    run_down = {"release": {"first": 14 * 0.7 * unit, "step": -0.7 * unit}}
    assert example("selective-14", budget=run_down).model.instalments[-1] == 0
    with pytest.raises(ValueError, match="instalment 12 is negative"):
        example("selective-14", budget={"release": {"first": 10 * unit, "step": -unit}})
    with pytest.raises(ValueError, match="the instalments sum to"):
        example("selective-14", budget={"total": 20 * unit, "release": [unit] * 15})
