"""A fleet's rules, in every engine."""

import numpy as np
import pytest

from benchmarks.instances import example
from genetic import InputError, solve
from problems.annealing.rules import new_rule_state
from problems.fleet_renewal import FleetRenewal, linear
from problems.fleet_renewal.model import ACTIONS, MAINTAIN, REPLACE
from problems.fleet_renewal.replanning import new_planner, replan
from tests.test_problems.test_common.rules_by_hand import misses_by_hand, random_rule


def ruled_fleet(seed):
    rng, fleet = np.random.default_rng(seed), example("fleet-5").parameters.model_dump()
    table = {"machines": fleet["machines"][:2], "periods": 4, "demand": 1, "budget": 2500}
    names = [machine["name"] for machine in table["machines"]]
    while True:
        table["rules"] = [random_rule(rng, "machine", names, ACTIONS, [1, 2, 3, 4]) for _ in "ab"]
        try:
            return table, FleetRenewal(table)
        except InputError:
            continue


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_both_linear_forms_and_the_search_agree_with_brute_force(seed, monkeypatch):
    table, problem = ruled_fleet(seed)
    plans = problem.genome.unpack(problem.genome.numbered(np.arange(problem.genome.count)))
    free = FleetRenewal(table | {"rules": []})
    metrics, best = free.evaluate(plans), None
    holds = sum(each.violation(metrics[each.metric]) for each in free.constraints) == 0
    for index in metrics["total_cost"].argsort():
        done = {k: dict(enumerate(v, 1)) for k, v in free.decode(plans[index])["plan"].items()}
        if holds[index] and not misses_by_hand(table["rules"], done, ["idle", "operate"]):
            best = pytest.approx(metrics["total_cost"][index])
            break
    monkeypatch.setattr(linear, "_MOST_ARCS", 10**6 * (seed % 2))
    for settings in ({"algorithm": "milp"}, {"algorithm": "memetic", "max_evaluations": 30_000}):
        found = solve(problem, settings, views=False)
        assert (found.objectives["total_cost"] if found.feasible else None) == best


@pytest.mark.slow
def test_replanning_avoids_what_is_forbidden_and_does_what_is_due():
    from numba import njit

    from problems.fleet_renewal.rules import fill_charges
    from problems.fleet_renewal.state import new_state

    rules = [{"action": "replace", "at_most": 0}, {"each": True, "from": 3, "to": 4, "at_least": 1}]
    problem = example("fleet-5", rules=rules)
    plan = np.zeros(problem.genome.shape, np.int64)
    state, planner = new_rule_state(problem.rulebook.table, plan), new_planner(plan.shape[1])
    state.penalties[:] = 1e6

    @njit
    def replanned(model, rules, fleet, planner):
        fill_charges(rules, fleet, 0, planner.charges)
        return replan(model, planner, 0, 1.0, 0.0)

    assert replanned(problem.model, state, new_state(problem.model, plan), planner)
    assert MAINTAIN in planner.actions[2:4] and REPLACE not in planner.actions
