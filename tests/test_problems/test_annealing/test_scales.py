"""Searches whose actions are of very different sizes."""

import numpy as np
import pytest

from benchmarks import instances
from genetic import SearchTask, solve
from genetic.evaluation.evaluator import Evaluator
from problems.annealing.scales import largest_scale
from problems.selective_break import SelectiveBreak
from tests.test_problems.test_annealing.test_searches import walk
from tests.test_problems.test_units import rescaled

MOVES = 50_000


def least(problem, moves=MOVES, seeds=3, **options):
    """The median cost that a search finds. Each must end feasible."""
    found = [walk(problem, moves, seed, **options).best for seed in range(seeds)]
    assert not any(best.violations[0] for best in found)
    return np.median([best.costs[0, 0] for best in found])


@pytest.fixture(scope="module")
def system():
    return instances.selective(12, 10, 7)


@pytest.fixture(scope="module")
def downtime(system):
    return least(system)


def test_actions_of_about_one_size_make_one_scale():
    scale = largest_scale(np.array([0.25, 0.5, 1, 2, 0]), np.inf, 1)
    assert 1 < scale.step < 2 and scale.share == 1


def test_each_scale_has_its_own_step_and_units():
    sizes, costs = np.array([400, *[0.5] * 30]), np.array([9000, *[7] * 29, 1e6])
    large = largest_scale(sizes, np.inf, 1)
    small = largest_scale(sizes, large.floor, 1)
    assert 300 < large.step <= 400 and 0.3 < large.share < 0.7 and large.unit(costs) == 9000
    assert small.step == pytest.approx(0.5) and small.share == 1 and small.unit(costs) == 7


def test_huge_actions_that_are_never_needed_do_no_harm(system, downtime):
    assert least(instances.with_rebuilds(system)) < 1.05 * downtime


@pytest.mark.parametrize("duration", [1e2, 1e4, 1e6])
def test_small_actions_are_planned_well_beside_a_huge_one_that_is_needed(
    system, downtime, duration
):
    assert least(instances.with_shutdown(system, duration)) - duration < 1.1 * downtime


def test_a_huge_action_that_is_needed_is_found_from_an_empty_plan(system, downtime):
    problem = instances.with_shutdown(system, 1e6)
    empty = Evaluator(problem)(np.zeros((1, problem.genome.size), np.int64))
    assert least(problem, start=empty, heat=0.5) - 1e6 < 1.2 * downtime


def test_limits_hold_where_repairs_cost_far_more_than_any_action(system):
    rows = [c.model_dump() | {"repair_cost": 1e5} for c in system.parameters.components]
    least(instances.changed(system, "cost", components=rows, budget=None))


@pytest.mark.parametrize(("longevity", "enough"), [(0.1, 15), (3, 3.3e-5), (100, 1.6e-13)])
def test_the_worst_reliability_is_raised_at_any_level(system, longevity, enough):
    """`enough` is minus its log."""
    problem = instances.without_targets(system, longevity)
    rows = [c.model_dump() | {"repair_cost": 0} for c in problem.parameters.components]
    problem = instances.changed(problem, components=rows, budget={"total": 200})
    assert -np.log(-least(problem)) < enough


def test_a_prohibitive_price_does_a_fleet_no_harm():
    fleet = instances.fleet(12, 10, 7)
    machines = fleet.parameters.model_dump()["machines"]

    def priced(price):
        rows = [machines[0] | {"replacement_cost": price}, *machines[1:]]
        return least(instances.changed(fleet, machines=rows))

    assert priced(1e7) < 1.01 * priced(1e4)


def test_a_prohibitive_price_does_one_break_no_harm():
    table = instances.break_system(30, 7) | {"budget": 80}
    dear = {"name": "X", "subsystem": "X", "scale": 1e9, "working": True, "preventive_cost": 1e7}
    more = table | {"components": [*table["components"], table["components"][0] | dear]}
    usual, beside = (1 + least(SelectiveBreak(t, "reliability"), 10_000) for t in (table, more))
    assert beside < 1.05 * usual


@pytest.mark.parametrize("what", ["money", "time"])
def test_units_change_nothing_in_several_passes(what):
    problem = instances.wide_selective(12, 6, 7)
    table = problem.parameters.model_dump(mode="json", exclude_none=True)
    one, other = (
        solve(
            type(problem)(rescaled(table, what, factor)), {"max_evaluations": 20_000}, views=False
        )
        for factor in (1, 3e-7)
    )
    assert one.solution == other.solution


def test_a_search_in_passes_spends_exactly_its_evaluations(system):
    problem, rng = instances.with_shutdown(system, 1e4), np.random.default_rng(0)
    for evaluations in (0, 1, 7, 3001):
        task = SearchTask({"downtime": 1.0}, evaluations, 1.0, rng)
        problem.improve(problem.genome.unpack(problem.genome.sample(1, rng)[0]), task)
        assert task.used == evaluations
