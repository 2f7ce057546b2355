"""Trying every plan."""

import numpy as np
import pytest

from genetic import Objective, Problem, solve
from genetic.contract import search_task
from genetic.engines import exhaustive
from genetic.evaluation import evaluator
from genetic.local_search import improve
from genetic.search import steadiness, stopping
from operators import IntegerVector
from tests.test_genetic.test_engines.watched import Digits


@pytest.mark.parametrize("at_once", [1, 7, 30, 59, 60, 1000])
def test_exhaustive_tries_every_plan_once_however_they_fall_into_batches(at_once, monkeypatch):
    class Few(Digits):
        genome = IntegerVector(0, [2, 3, 4])

    monkeypatch.setattr(exhaustive, "_BATCH_GENES", 3 * at_once)
    result = solve(problem := Few(), {"algorithm": "exhaustive"})
    # Without the warm-up, the report of the best, and its repeats before a proof is claimed.
    tried = np.vstack(problem.batches)[1 : -1 - steadiness._BEFORE_A_PROOF]
    assert sorted(map(tuple, tried)) == list(np.ndindex(3, 4, 5))
    assert result.optimal and result.evaluations == 60


class Slow(Problem):
    """2,500 plans, on a clock that only evaluations move. The least cost is 100."""

    genome = IntegerVector(1, 50, 2)
    objectives = (Objective("cost"), Objective("stock"))
    now, seconds, warm_up = 0.0, 0.02, 0.0

    def evaluate_one(self, genes):
        self.now += self.seconds + self.warm_up
        self.warm_up = 0.0
        return {"cost": 100 + ((genes - (41, 33)) ** 2).sum(), "stock": genes[1]}


@pytest.fixture
def slow(monkeypatch):
    problem = Slow()
    for module in (stopping, search_task, improve, evaluator):
        monkeypatch.setattr(module, "perf_counter", lambda: 1 + problem.now)
    return problem


def test_auto_searches_if_the_measured_enumeration_would_not_finish(slow):
    result = solve(slow, {"time_limit": 5}, views=False)
    assert (result.algorithm, result.objectives["cost"], result.optimal) == ("memetic", 100, False)


@pytest.mark.parametrize(("seconds", "warm_up", "limit"), [(0.02, 0, 120), (0.001, 0.4, 5)])
def test_auto_enumerates_if_that_will_finish(slow, seconds, warm_up, limit):
    slow.seconds, slow.warm_up = seconds, warm_up
    result = solve(slow, {"time_limit": limit}, views=False)
    assert (result.algorithm, result.evaluations, result.optimal) == ("exhaustive", 2500, True)


def test_an_enumeration_that_ends_after_the_time_limit_is_still_a_proof(slow):
    slow.warm_up, slow.enumeration = 0.2, lambda: Only(slow.genome)
    assert solve(slow, {"time_limit": 0.1}, views=False).optimal


class Only:
    count = 1

    def __init__(self, genome):
        self.numbered = genome.numbered


def test_a_front_that_is_too_slow_to_enumerate_goes_to_nsga2(slow):
    slow._wanted = ["cost", "stock"]
    result = solve(slow, {"time_limit": 10}, views=False)
    assert result.algorithm == "nsga2" and len(result.front) > 5


def test_a_search_that_replaced_an_enumeration_is_resumed_as_a_search(slow, tmp_path):
    options, seen = {"checkpoint": tmp_path / "state.npz", "views": False}, []
    solve(slow, {"time_limit": 20}, callback=lambda now: now.generations == 1, **options)
    solve(slow, {"time_limit": 20}, callback=lambda now: seen.append(now) or True, **options)
    assert (seen[0].algorithm, seen[0].generations) == ("memetic", 1)


@pytest.mark.parametrize("limit", ["generations", "stagnation"])
def test_auto_does_not_enumerate_what_a_limit_on_generations_would_cut_off(limit, monkeypatch):
    monkeypatch.setattr(exhaustive, "_BATCH_GENES", 1000)
    assert solve(Slow(), {limit: 3}, views=False).algorithm == "memetic"
    assert solve(Slow(), {limit: 5}, views=False).optimal
