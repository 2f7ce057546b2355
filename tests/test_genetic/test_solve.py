import random
import re
import signal
import threading

import numpy as np
import pytest

from experiments import load
from genetic import Constraint, solve
from tests.toys import Counting, Knapsack, Mixed

SEARCHES = ["ga", "clone-recruit", "memetic"]
every_search = pytest.mark.parametrize("algorithm", SEARCHES)


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", [*SEARCHES, "exhaustive", "auto"])
def test_every_engine_fills_the_knapsack(algorithm):
    result = solve(Knapsack(), {"algorithm": algorithm, "max_evaluations": 3000})
    assert result.objectives == {"worth": 29}
    assert result.optimal == (result.algorithm == "exhaustive") == (algorithm not in SEARCHES)


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["ga", "memetic"])
def test_a_composite_genome_needs_no_operators_of_its_own(algorithm):
    result = solve(Mixed(), {"algorithm": algorithm, "max_evaluations": 8000})
    assert result.objectives["error"] < 0.01


@pytest.mark.slow
@every_search
@pytest.mark.parametrize("make", [Mixed, lambda: load("selective-14").problem])
def test_a_seed_and_an_evaluation_limit_repeat_and_spare_global_state(algorithm, make):
    def run(seed):
        result = solve(make(), {"algorithm": algorithm, "seed": seed, "max_evaluations": 1234})
        assert result.evaluations == 1234
        return result.solution, [(point.evaluations, point.value) for point in result.history]

    first = run(1)
    random.seed(99)
    before = random.getstate(), np.random.get_state()[1].tolist()  # noqa: NPY002
    assert run(1) == first != run(2)
    assert (random.getstate(), np.random.get_state()[1].tolist()) == before  # noqa: NPY002


@pytest.mark.slow
@every_search
@pytest.mark.parametrize("limit", [1, 7, 500])
def test_the_best_plan_is_never_lost_and_the_limit_never_passed(algorithm, limit):
    problem = Counting()
    result = solve(problem, {"algorithm": algorithm, "elitism": 0, "max_evaluations": limit})
    assert result.objectives["error"] == pytest.approx(min(problem.seen), rel=1e-11)
    assert len(problem.seen) <= limit + 1  # The reported plan is evaluated once more.
    values = [point.value for point in result.history]
    assert values == sorted(values, reverse=True)


@pytest.mark.slow
@every_search
@pytest.mark.parametrize(
    "limit", [{"generations": 3}, {"stagnation": 2}, {"target": 6.0}, {"time_limit": 0.05}]
)
def test_each_limit_stops_the_run(algorithm, limit):
    class Coarse(Mixed):
        def evaluate_one(self, genes):  # Endless small gains would put off stagnation.
            return super().evaluate_one(genes | {"x": genes["x"].round()})

    result = solve(Coarse(), {"algorithm": algorithm, **limit})
    assert [result.stopped_by] == list(limit)
    assert result.generations == limit.get("generations", result.generations)
    assert result.objectives["error"] <= limit.get("target", np.inf)


def test_a_maximised_target_is_reached_from_below():
    result = solve(Knapsack(), {"algorithm": "ga", "population": 4, "target": 25})
    assert result.stopped_by == "target"
    assert result.objectives["worth"] >= 25


@every_search
def test_a_run_starts_from_given_plans(algorithm):
    best = {"order": list(range(6)), "levels": [3] * 4, "x": [1, 1]}
    result = solve(Mixed(), {"algorithm": algorithm, "start": [best], "max_evaluations": 1})
    assert result.solution == best


@pytest.mark.slow
def test_a_callback_sees_each_generation_and_can_stop_the_run():
    seen = []
    result = solve(Mixed(), callback=lambda now: seen.append(now) or now.generations == 2)
    assert [now.generations for now in seen] == [0, 1, 2]
    assert (result.stopped_by, result.objectives["error"]) == ("callback", seen[-1].value)


def test_ctrl_c_keeps_the_best_plan_and_restores_the_handler():
    cancel = threading.Event()
    on_main = threading.current_thread() is threading.main_thread()
    press = (lambda: signal.raise_signal(signal.SIGINT)) if on_main else cancel.set
    before = signal.signal(signal.SIGINT, signal.default_int_handler) if on_main else None
    result = solve(Mixed(), callback=lambda _: press(), cancel=cancel)
    assert (result.stopped_by, result.generations) == ("interrupt", 0)
    assert not on_main or signal.signal(signal.SIGINT, before) is signal.default_int_handler


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", [*SEARCHES, "exhaustive"])
def test_with_nothing_feasible_the_least_violating_plan_comes_back(algorithm):
    class Impossible(Knapsack):
        constraints = (Constraint("load", "weight", at_least=40),)

    result = solve(Impossible(), {"algorithm": algorithm, "max_evaluations": 5000})
    assert not result.feasible and not result.optimal
    assert [(v.constraint, v.amount) for v in result.violations] == [("load", 6)]


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize("metric", ["worth", "weight"])
def test_a_non_finite_value_never_wins_and_its_plan_is_shown(bad, metric):
    class Faulty(Knapsack):
        def evaluate(self, population):
            metrics = super().evaluate(population)
            return metrics | {metric: np.where(population.all(axis=1), bad, metrics[metric])}

    result = solve(Faulty())
    assert result.solution == solve(Knapsack()).solution
    assert re.search(rf"{metric} = {bad}.*\[1, 1, 1, 1, 1, 1, 1, 1\]", result.warnings[0])


def test_repair_is_applied_to_every_new_plan():
    class Repaired(Knapsack):
        def repair(self, population, rng):
            population[:, 0] = 0
            return population

    assert solve(Repaired(), {"algorithm": "ga", "generations": 20}).solution["genes"][0] == 0


def test_a_repair_that_leaves_the_genome_is_not_followed():
    class Overfilled(Knapsack):
        def repair(self, population, rng):
            return population + np.eye(8, dtype=int)[2]

    result = solve(Overfilled(), {"algorithm": "ga", "max_evaluations": 1500})
    assert result.objectives["worth"] == 29
    assert [text for text in result.warnings if "repair" in text and "genome" in text]


def test_a_front_under_an_equality_of_reals_is_warned_of():
    class Shared(Mixed):
        constraints = (Constraint("size", "size", at_least=9, at_most=9),)

    result = solve(Shared(objectives=["error", "size"]), {"max_evaluations": 100})
    assert [text for text in result.warnings if "equal" in text and "repair" in text]
