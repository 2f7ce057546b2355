import random

import numpy as np
import pytest

from benchmarks.instances import example
from experiments import load
from genetic import Constraint, InputError, Objective, evaluate, solve
from tests.test_genetic.test_engines.watched import (
    GENES,
    NO_CROSSOVER,
    NO_MUTATION,
    Digits,
    Searched,
    holds,
    level,
    members,
    started,
    stepped,
)
from tests.toys import Knapsack, Lottery, Mixed

BOTH = ["worth", "weight"]
NSGA = {"algorithm": "nsga2"}


def points(result):
    return [tuple(point.objectives.values()) for point in result.front]


def test_enumeration_and_nsga2_give_the_front_of_brute_force():
    metrics = Knapsack().evaluate(Knapsack.genome.numbered(np.arange(256)))
    plans = {pair for pair in zip(*metrics.values(), strict=True) if pair[1] <= 12}
    front = {a for a in plans if not any(b != a and b[0] >= a[0] and b[1] <= a[1] for b in plans)}
    exact = solve(Knapsack(objectives=BOTH), {"reference_point": {"worth": -1, "weight": 13}})
    searched = solve(Knapsack(objectives=BOTH), NSGA | {"generations": 20, "population": 30})
    assert sorted(points(exact)) == sorted(points(searched)) == sorted(front)
    assert exact.optimal and not searched.optimal
    squares = [
        (w, h) for w in range(30) for h in range(13) if any(a >= w and b <= h for a, b in front)
    ]
    assert exact.hypervolume == len(squares)
    assert exact.solution in [point.solution for point in exact.front]
    assert "nearest" in exact.recommendation


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["auto", "nsga2"])
def test_the_gearbox_has_18_points(algorithm):
    result = load(
        "wind-gearbox-front", {"solver.algorithm": algorithm, "solver.generations": 60}
    ).solve()
    assert len(result.front) == 18
    assert result.front[0].solution == {"inspections": 2, "window_opens": 4, "replace_at": 8}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["selective-14-front", "jobs-40-front", "fleet-5-front"])
def test_each_point_of_a_searched_front_is_feasible_and_scores_as_stated(name):
    experiment = load(name, {"solver.max_evaluations": 150_000})
    result = experiment.solve()
    assert result.algorithm == "nsga2" and len(set(points(result))) == len(result.front) > 3
    for point in result.front[:: len(result.front) // 3]:
        scored = evaluate(experiment.problem, point.model_dump())
        assert scored.feasible and scored.objectives == pytest.approx(point.objectives)


@pytest.mark.slow
def test_local_search_strengthens_the_front():
    problem = example("selective-14", objectives=["downtime", "cost"])
    ends = [
        min(points(solve(problem, {"generations": 4, "local_search": n})))[0] for n in (0, 20_000)
    ]
    assert ends[1] < 18.5 < 30 < ends[0]


@pytest.mark.slow
@pytest.mark.parametrize("limit", [1, 99, 777])
def test_seeds_repeat_limits_are_exact_and_global_state_is_spared(limit):
    def run(seed):
        result = solve(
            Mixed(objectives=["error", "size"]), {"seed": seed, "max_evaluations": limit}
        )
        assert result.evaluations == limit
        return points(result)

    state = random.getstate()
    assert run(1) == run(1) != run(2)
    assert random.getstate() == state


def test_repair_gets_a_generator_and_no_plan_is_offered_twice_in_a_population():
    batches = []

    class Watched(Knapsack):
        compiled = True  # So that no cache hides a repeat.

        def repair(self, population, rng):
            assert isinstance(rng, np.random.Generator)
            return population

        def evaluate(self, population):
            batches.append(population.copy())
            return super().evaluate(population)

    solve(Watched(objectives=BOTH), NSGA | {"generations": 5})
    assert all(len(np.unique(batch, axis=0)) == len(batch) for batch in batches)


@pytest.mark.slow
def test_a_run_ends_when_no_new_offspring_exists():
    result = solve(Knapsack(objectives=BOTH), NSGA | {"population": 400, "generations": 1000})
    assert result.stopped_by == "stagnation" and result.evaluations == 256


@pytest.mark.slow
def test_pymoo_neither_ends_the_run_nor_copies_its_history():
    from genetic.engines.nsga2 import Nsga2
    from genetic.search.search import Search
    from genetic.search.settings import Solver
    from genetic.search.stopping import StoppingRule

    engine = Nsga2(
        Search(
            Mixed(objectives=["error", "size"]), Solver(population=6), StoppingRule(99, None, None)
        )
    )
    engine.start()
    for _ in range(80):
        engine.step()
    assert len(engine.algorithm.pop) == 6
    assert not engine.algorithm.termination.has_terminated() and not engine.algorithm.history


@pytest.mark.slow
def test_with_nothing_feasible_the_front_is_empty_and_the_nearest_miss_is_given():
    class Impossible(Knapsack):
        constraints = (Constraint("load", "weight", at_least=40),)

    result = solve(Impossible(objectives=BOTH), NSGA | {"generations": 30})
    assert (result.front, result.feasible, result.violations[0].amount) == ([], False, 6)


def test_nan_does_not_collapse_the_front_silently():
    class Faulty(Knapsack):
        def evaluate(self, population):
            return super().evaluate(population) | {"worth": np.where(population[:, 0], np.nan, 1)}

    result = solve(Faulty(objectives=BOTH), NSGA)
    assert "not finite" in result.warnings[0]
    assert result.front and not any(point.solution["genes"][0] for point in result.front)


def test_a_noisy_front_is_estimated_afresh():
    class Both(Lottery):
        objectives = (*Lottery.objectives, type(Lottery.objectives[0])("accident"))
        slope = 0.5

    result = solve(Both(objectives=["loss", "accident"]))
    assert result.objectives in [point.objectives for point in result.front]


def test_an_engine_for_one_objective_refuses_several():
    with pytest.raises(InputError, match="choose nsga2"):
        solve(Knapsack(objectives=BOTH), {"algorithm": "ga"})


class Trade(Digits):
    """The front has a plan for each first digit, and in each the other digits are 0."""

    objectives = (Objective("first", maximise=True), Objective("total"))

    def __init__(self):
        super().__init__(objectives=["first", "total"])


def parents_chosen(plans):
    """Many parents, as NSGA-II picks them among these plans."""
    chosen = []
    engine = started(Trade(), "nsga2", plans)
    breeder = engine.algorithm.mating.breeder
    breeder.cross = lambda one, other, _: chosen.extend([one, other]) or (one, other)
    for _ in range(200):
        engine.algorithm.ask()
    return np.array(chosen)


def test_nsga2_mates_the_better_ranks_more_often():
    chain = [np.append(9 - digit, level(digit)[1:]) for digit in range(10)]  # Each beats the next.
    assert parents_chosen(chain)[:, 1].mean() < 3.7  # Blindly 4.5, and by the best of two 2.85.


def test_nsga2_mates_the_less_crowded_of_one_rank_more_often():
    front = [np.append(digit, level(0)[1:]) for digit in range(10)]
    at_an_end = np.isin(parents_chosen(front)[:, 0], [0, 9])
    assert at_an_end.mean() > 0.28  # Blindly 0.2, and by the best of two 0.36.


@pytest.mark.parametrize(("off", "new_genes"), [(NO_MUTATION, False), (NO_CROSSOVER, True)])
def test_nsga2_breeds_by_crossover_and_by_mutation(off, new_genes):
    parents = 2 * np.random.default_rng(0).integers(5, size=(30, GENES))
    stepped(started(problem := Trade(), "nsga2", parents, **off))
    # Half the genes are odd in the random plans that stand in when breeding gives nothing new.
    odd = np.mean(np.vstack(problem.batches) % 2)
    assert (odd > 0) == new_genes and odd < 0.25


def test_nsga2s_population_moves_towards_the_front():
    engine = started(Trade(), "nsga2", population=20)
    before = members(engine)[:, 1:].mean()
    assert members(stepped(engine, 30))[:, 1:].mean() < 0.7 * before


def test_nsga2_searches_towards_each_end_and_between_and_takes_in_what_is_found():
    class Both(Searched, Trade):
        pass

    engine = started(problem := Both(), "nsga2", population=10)
    problem.gifts = [level(0)]
    assert holds(members(stepped(engine, 2)), level(0))
    signs = {tuple(np.sign([*task.weights.values()])) for _, task in problem.searches}
    assert signs == {(-1, 0), (0, 1), (-1, 1)}


def test_nsga2_says_when_it_has_only_one_objective():
    settings = {"algorithm": "nsga2", "generations": 2}
    (warning,) = solve(Knapsack(), settings).warnings
    assert "only worth" in warning and '["worth", "weight"]' in warning
    assert not solve(Knapsack(objectives=["worth", "weight"]), settings).warnings


@pytest.mark.parametrize(
    "figure", [lambda x: 1 - 1e-5 * 0.01**x, lambda x: 1e9 + x], ids=["reliability", "fixed sum"]
)
def test_an_objective_that_varies_little_for_its_size_has_its_full_weight(figure):
    class Narrow(Searched):
        objectives = (Objective("total"), Objective("gain", maximise=True))

        def evaluate(self, population):
            total = population.sum(axis=1)
            return {"total": total, "gain": figure(total / (9 * GENES))}

    problem = Narrow(objectives=["total", "gain"])
    stepped(started(problem, "nsga2", [level(digit) for digit in range(10)]))
    spans = np.array([9 * GENES, figure(0) - figure(1)])
    for _, task in problem.searches:
        assert spans @ [*task.weights.values()] == pytest.approx(1)
