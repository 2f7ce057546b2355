import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.instances import example
from experiments import load
from genetic import Constraint, Decision, InputError, evaluate, smaa2, solve
from genetic.evaluation.scores import Scores
from genetic.fronts.dominance import hypervolume, non_dominated, thinned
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


@pytest.mark.parametrize("algorithm", ["auto", "nsga2"])
def test_the_gearbox_has_18_points(algorithm):
    result = load(
        "wind-gearbox-front", {"solver.algorithm": algorithm, "solver.generations": 60}
    ).solve()
    assert len(result.front) == 18
    assert result.front[0].solution == {"inspections": 2, "window_opens": 4, "replace_at": 8}


@pytest.mark.parametrize("name", ["selective-14-front", "jobs-40-front", "fleet-5-front"])
def test_each_point_of_a_searched_front_is_feasible_and_scores_as_stated(name):
    experiment = load(name, {"solver.max_evaluations": 150_000})
    result = experiment.solve()
    assert result.algorithm == "nsga2" and len(set(points(result))) == len(result.front) > 3
    for point in result.front[:: len(result.front) // 3]:
        scored = evaluate(experiment.problem, point.model_dump())
        assert scored.feasible and scored.objectives == pytest.approx(point.objectives)


def test_local_search_strengthens_the_front():
    problem = example("selective-14", objectives=["downtime", "cost"])
    ends = [
        min(points(solve(problem, {"generations": 4, "local_search": n})))[0] for n in (0, 20_000)
    ]
    assert ends[1] < 18.5 < 30 < ends[0]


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


def test_a_run_ends_when_no_new_offspring_exists():
    result = solve(Knapsack(objectives=BOTH), NSGA | {"population": 400, "generations": 1000})
    assert result.stopped_by == "stagnation" and result.evaluations == 256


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


def test_with_nothing_feasible_the_front_is_empty_and_the_nearest_miss_is_given():
    class Impossible(Knapsack):
        constraints = (Constraint("load", "weight", at_least=40),)

    result = solve(Impossible(objectives=BOTH), NSGA | {"generations": 30})
    assert (result.front, result.feasible, result.violations[0].amount) == ([], False, 6)


def test_nan_does_not_collapse_the_front_silently():
    class Faulty(Knapsack):
        def evaluate(self, population):
            return super().evaluate(population) | {"worth": np.where(population[:, 0], np.nan, 1)}

    with pytest.raises(InputError, match="not finite"):
        solve(Faulty(objectives=BOTH), NSGA)


def test_a_noisy_front_is_estimated_afresh():
    class Both(Lottery):
        objectives = (*Lottery.objectives, type(Lottery.objectives[0])("accident"))
        slope = 0.5

    result = solve(Both(objectives=["loss", "accident"]))
    assert result.objectives in [point.objectives for point in result.front]


def test_an_engine_for_one_objective_refuses_several():
    with pytest.raises(InputError, match="choose nsga2"):
        solve(Knapsack(objectives=BOTH), {"algorithm": "ga"})


@given(st.integers(0, 2**32))
def test_thinning_keeps_the_ends_and_most_of_the_volume(seed):
    x = np.random.default_rng(seed).random(300)
    front = non_dominated(
        Scores(x[:, None], np.column_stack([x, 1 - x**0.5]), np.zeros(300), x[:, None])
    )
    thin = thinned(front, 60)
    assert len(thin.rows) == 60 and (thin.costs[[0, -1]] == front.costs[[0, -1]]).all()
    assert hypervolume(thin.costs, np.ones(2)) > 0.96 * hypervolume(front.costs, np.ones(2))


def test_rounding_errors_are_no_trade_off():
    costs = np.array([[0.1 + 0.2, 1.0], [0.3, 2.0]])
    assert len(non_dominated(Scores(costs, costs, np.zeros(2), costs)).rows) == 1


TABLE = {"price": [0, 1, 0.4], "quality": [0, 1, 0.7]}


@pytest.mark.parametrize(
    ("decision", "firsts"),
    [  # With a weight w on price, the third is best from w = 1/3 to 7/11.
        ({}, [4 / 11, 1 / 3, 10 / 33]),
        ({"preference": ["price"]}, [8 / 11, 0, 3 / 11]),
        ({"weights": {"price": [0.3, 0.4]}}, [0, 1 / 3, 2 / 3]),
        ({"weights": {"price": 1, "quality": 4}}, [0, 1, 0]),
    ],
)
def test_smaa2_matches_hand_calculation(decision, firsts):
    found = smaa2(TABLE, decision, maximised=["quality"])
    ranks = np.array([each.acceptability for each in found])
    assert ranks[:, 0] == pytest.approx(firsts, abs=0.006)
    assert ranks.sum(axis=0) == pytest.approx(1) and ranks.sum(axis=1) == pytest.approx(1)


def test_interval_weights_are_as_uniform_as_by_rejection():
    rng = np.random.default_rng(0)
    drawn = Decision(weights={"a": (0.1, 0.5), "b": (0, 0.2)}).draw_weights(
        list("abcd"), 20_000, rng
    )
    plain = rng.dirichlet(np.ones(4), 200_000)
    plain = plain[(plain[:, 0] >= 0.1) & (plain[:, 0] <= 0.5) & (plain[:, 1] <= 0.2)]
    assert np.quantile(drawn, [0.1, 0.5, 0.9], axis=0) == pytest.approx(
        np.quantile(plain, [0.1, 0.5, 0.9], axis=0), abs=0.01
    )


def test_confidence_factors_for_uncertain_criteria():
    first, second = smaa2({"cost": [0, 1]}, deviations={"cost": [0.6, 0.8]})
    assert (first.confidence, second.confidence) == pytest.approx((0.841, 0.159), abs=0.02)


def test_reference_acceptabilities():
    result = load("protection").solve()
    leaders = result.decision.alternatives[:3]
    assert len(result.decision.alternatives) == 75
    assert [tuple(each.solution.values()) for each in leaders] == [(20, 500), (20, 400), (30, 300)]
    assert [each.acceptability[0] for each in leaders] == pytest.approx(
        [0.726, 0.24, 0.032], abs=0.005
    )
    weights = [
        leaders[0].central_weights[n] for n in ("safety", "cost_rate", "recovery", "environment")
    ]
    assert weights == pytest.approx([0.467, 0.309, 0.158, 0.065], abs=0.003)
    assert result.solution == leaders[0].solution


@pytest.mark.parametrize(("place", "winner"), [(2, (20, 400)), (3, (30, 300))])
def test_reference_preference_orders(place, winner):
    order = ["safety", "recovery", "environment"]
    order.insert(place, "cost_rate")
    assert (
        tuple(load("protection", {"decision.preference": order}).solve().solution.values())
        == winner
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"decision.preference": ["safty"]}, "decision.preference: unknown objective 'safty'"),
        ({"decision": {"weights": {"safety": [0.7, 1], "recovery": [0.6, 1]}}}, "sum to 1"),
        ({"decision.weights": {"safety": 1}}, "not both"),
        ({"problem.objectives": ["cost_rate", "cost_rate"]}, "listed twice"),
    ],
)
def test_bad_preferences(changes, message):
    with pytest.raises(InputError, match=message):
        load("protection", changes)
