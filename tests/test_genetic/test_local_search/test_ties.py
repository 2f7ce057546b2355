"""Among plans that tie on the objective, the answer is the best on the others, in their order."""

import numpy as np
import pytest

from benchmarks import instances
from benchmarks.instances import example
from genetic import Objective, Problem, solve
from genetic.local_search.ties import search_ties
from operators import BitVector, IntegerVector
from problems.fleet_renewal import FleetRenewal
from problems.selective_break import SelectiveBreak
from problems.selective_maintenance import SelectiveMaintenance
from tests.test_genetic.test_engines.watched import Tied, holds, level, started
from tests.toys import Knapsack

ENGINES = ["exhaustive", "memetic", "ga", "clone-recruit", "nsga2"]


def tutorial(objective):
    pump = {"subsystem": "pumps", "shape": 2.2, "scale": 400, "repair_cost": 30}
    actions = [
        (name, *action)
        for name in ("Pump A", "Pump B")
        for action in (("service", 20, 2, 0.5), ("replace", 70, 5, 0))
    ] + [("Compressor", "overhaul", 90, 8, 0.2)]
    keys = "component", "name", "cost", "duration", "age_factor"
    table = {
        "budget": {"total": 500, "release": "equal"},
        "components": [
            pump | {"name": "Pump A", "age": 150},
            pump | {"name": "Pump B", "age": 60},
            {"name": "Compressor", "shape": 2.8, "scale": 900, "age": 200, "repair_cost": 80},
        ],
        "actions": [dict(zip(keys, action, strict=True)) for action in actions],
        "missions": [
            {"duration": duration, "min_reliability": target, "break_limit": 10}
            for duration, target in ((90, 0.85), (90, 0.9), (120, 0.85), (90, 0.85))
        ],
    }
    return SelectiveMaintenance(table, objective)


def one_break(objective):
    table = instances.break_system(9, 1) | {"min_reliability": 0.75}
    for part in table["components"]:
        part |= {key: round(value) for key, value in part.items() if key.endswith("duration")}
    return SelectiveBreak(table, objective)


def fleet(objective):
    return FleetRenewal(instances.fleet(3, 3, 4).parameters, objective)


def jobs(objective):
    plain = instances.jobs(5, 2)
    return type(plain)(plain.parameters, objective)


def figures(problem, result):
    order = dict.fromkeys([*problem.chosen_objectives, *problem.objectives])
    return [goal.sign * result.metrics[goal.name] for goal in order]


def brute_force(problem):
    """The figures of the best plan, by sorting them all to nine digits."""
    genome = problem.enumeration()
    metrics = problem.evaluate(problem.genome.unpack(genome.numbered(np.arange(genome.count))))
    allowed = sum(limit.violation(metrics[limit.metric]) for limit in problem.constraints) == 0
    order = dict.fromkeys([*problem.chosen_objectives, *problem.objectives])
    table = np.column_stack([goal.sign * metrics[goal.name] for goal in order])[allowed]
    return table[np.lexsort(table.round(9).T[::-1])[0]]


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ENGINES)
def test_the_tutorials_plan_is_the_cheapest_with_its_downtime(algorithm):
    result = solve(tutorial("downtime"), {"algorithm": algorithm, "max_evaluations": 8000})
    assert (result.metrics["downtime"], result.metrics["cost"]) == pytest.approx((7, 163.603104))


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["exhaustive", "memetic"])
@pytest.mark.parametrize(
    ("make", "objective"),
    [
        (tutorial, "worst_reliability"),
        (one_break, "downtime"),
        (fleet, "spend"),
        (fleet, "risk"),
        (jobs, "rework_time"),
    ],
)
def test_every_kind_breaks_ties_as_brute_force_does(make, objective, algorithm):
    problem = make(objective)
    result = solve(problem, {"algorithm": algorithm, "max_evaluations": 300_000})
    assert figures(problem, result) == pytest.approx(brute_force(problem))


@pytest.mark.slow
def test_a_search_of_a_wide_plateau_ends_near_the_proved_best():
    problem = example("fleet-5", objectives=["spend"])
    proved = solve(problem, {"algorithm": "milp", "time_limit": 300})
    found = solve(problem, {"algorithm": "memetic", "max_evaluations": 2_000_000})
    assert proved.optimal and not proved.warnings
    assert figures(problem, found) == pytest.approx(figures(problem, proved))


@pytest.mark.slow
def test_no_shift_of_one_action_makes_a_searched_plan_cheaper():
    problem = instances.selective(20, 12, 3)
    result = solve(problem, {"max_evaluations": 1_000_000})
    plan = problem.encode(result.solution)
    shifted = np.repeat(plan[None], plan.size - len(plan), axis=0)
    for other, (row, stop) in zip(shifted, np.ndindex(20, 10), strict=True):
        other[row, [stop, stop + 1]] = plan[row, [stop + 1, stop]]
    metrics = problem.evaluate(shifted)
    allowed = sum(limit.violation(metrics[limit.metric]) for limit in problem.constraints) == 0
    assert metrics["cost"][allowed].min() >= result.metrics["cost"] - 1e-9


class Shelves(Problem):
    """Fill ten of twenty shelves. The time ties, up to rounding, and the first ten are nearest."""

    genome = BitVector(20)
    objectives = (Objective("error"), Objective("walk"))

    def evaluate_one(self, genes):
        return {"error": 1 + abs(sum(0.1 * genes) - 1), "walk": genes @ np.arange(20)}


@pytest.mark.slow
@pytest.mark.parametrize("own_search", [False, True])
def test_a_plug_in_gets_its_ties_searched(own_search):
    class Idle(Shelves):
        def improve(self, genes, task):
            assert task.weights == {"error": 1} and not task.ceilings
            task.spend(20)
            return genes

    result = solve((Idle if own_search else Shelves)(), {"max_evaluations": 20_000})
    assert result.metrics == pytest.approx({"error": 1, "walk": 45})


@pytest.mark.slow
@pytest.mark.parametrize("other", [{}, {"weight": "heavy"}, {"weight": [1, 2]}])
def test_an_objective_that_was_not_chosen_need_not_be_a_figure(other):
    class Partial(Problem):
        genome, objectives = IntegerVector(0, 9, 2), Knapsack.objectives

        def evaluate_one(self, genes):
            return {"worth": genes.sum(), **other}

    for algorithm in ("exhaustive", "memetic"):
        result = solve(Partial(), {"algorithm": algorithm, "max_evaluations": 2000})
        assert result.objectives == {"worth": 18}


def test_each_point_of_a_front_is_the_best_plan_there():
    class Three(Problem):
        genome = IntegerVector(0, 3, 2)
        objectives = (Objective("a"), Objective("b"), Objective("c", maximise=True))

        def evaluate_one(self, genes):
            return {"a": genes[0], "b": -genes[0], "c": genes[1]}

    front = solve(Three(objectives=["a", "b"])).front
    assert [point.solution["genes"] for point in front] == [[n, 3] for n in range(4)]


def test_each_other_objective_is_searched_under_ceilings_on_those_before_it():
    search = started(problem := Tied(), "ga", [level(4), level(5)]).search
    problem.gifts = [better := np.append(4, level(1)[1:])]
    search_ties(search, 1000)
    aims = [(task.weights, task.ceilings) for _, task in problem.searches]
    assert aims[0] == ({"rest": 1}, {"first": 4})
    assert aims[-1] == ({"total": -1}, {"first": 4, "rest": 19})
    assert holds(search.best.rows, better)


def test_ties_are_also_searched_from_a_newcomer_that_ties():
    search = started(problem := Tied(), "ga", [level(4), level(5)]).search
    tying = np.append(4, level(9)[1:])
    search_ties(search, 1000, search.score(np.array([level(6), tying])))
    starts = np.array([start for start, _ in problem.searches])
    assert holds(starts, tying) and holds(starts, level(4)) and not holds(starts, level(6))
