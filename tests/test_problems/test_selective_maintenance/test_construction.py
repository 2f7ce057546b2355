"""The first plan of a large system."""

import numpy as np
import pytest

from benchmarks import instances
from genetic import evaluate, solve
from problems.selective_maintenance import SelectiveMaintenance
from problems.selective_maintenance.construction import construct
from problems.selective_maintenance.greedy import Site
from tests.test_problems.test_selective_maintenance.systems import tiny


def large(**options):
    return instances.selective(300, 20, 7, **options)


def with_missions(problem, change):
    missions = problem.parameters.model_dump()["missions"]
    return instances.changed(problem, missions=[m | change(n, m) for n, m in enumerate(missions)])


def every_third_break_closed():
    return with_missions(large(), lambda n, m: {"break_limit": m["break_limit"] * 2 * (n % 3 != 1)})


def few_targets():
    return with_missions(large(), lambda n, m: {} if n % 6 == 5 else {"min_reliability": 0})


def one_module():
    problem = large()
    subsystems = list(dict.fromkeys(each.subsystem for each in problem.parameters.components))
    return instances.changed(problem, structure={"k": len(subsystems), "of": subsystems})


@pytest.mark.parametrize(
    "make",
    [
        large,
        lambda: large(tight=True),
        lambda: instances.wide_selective(300, 20, 7),
        every_third_break_closed,
        few_targets,
        one_module,
    ],
    ids=["usual", "tight budget", "wide", "closed breaks", "few targets", "one module"],
)
def test_the_very_first_plan_of_a_large_system_is_feasible(make):
    assert solve(make(), {"max_evaluations": 1}, views=False).feasible


@pytest.mark.parametrize("seed", range(6))
def test_a_target_out_of_reach_still_gives_a_plan_within_the_breaks(seed):
    data = tiny(seed, 5, 4)
    data["missions"][2]["min_reliability"] = 1
    data["components"][0]["age"] = 1e9
    problem = SelectiveMaintenance(data)
    site = Site(problem.model, problem.structure, problem.stops, problem.rulebook.table.allowed)
    plan = problem.decode(construct(site))
    lengths = evaluate(problem, plan).metrics["break_length"]
    assert np.all(lengths <= problem.model.break_limit)
