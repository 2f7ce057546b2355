"""Plug-ins that fail on some plans, or are random without saying so."""

import math

import numpy as np
import pytest

from genetic import Constraint, InputError, Objective, Problem, solve
from operators import IntegerVector


class Holed(Problem):
    """A bowl whose least cost, 100 at (20, 21), lies beside the plans that fail."""

    genome = IntegerVector(1, 30, size=2)
    objectives = (Objective("cost"), Objective("stock"))
    constraints = (Constraint("room", "stock", at_most=28),)

    def fails(self, genes):
        return genes[0] == genes[1]

    def failure(self):
        return 1 / 0

    def evaluate_one(self, genes):
        cost = self.failure() if self.fails(genes) else 100 + ((genes - [20, 21]) ** 2).sum()
        return {"cost": cost, "stock": genes[1]}


class Undefined(Holed):
    def failure(self):
        return math.nan


class Bottomless(Holed):
    def failure(self):
        return -math.inf


class InBatches(Holed):
    def evaluate(self, population):
        return {key: [self.evaluate_one(g)[key] for g in population] for key in ("cost", "stock")}


@pytest.mark.parametrize("algorithm", ["exhaustive", "memetic", "ga", "clone-recruit"])
@pytest.mark.parametrize("kind", [Holed, Undefined, Bottomless, InBatches])
def test_plans_that_fail_rank_last_and_are_reported(kind, algorithm):
    result = solve(kind(), {"algorithm": algorithm, "max_evaluations": 1000}, views=False)
    assert result.objectives == {"cost": 100} and not result.optimal
    (warning,) = result.warnings
    cause = "not finite" if kind in (Undefined, Bottomless) else "in failure: return 1 / 0"
    assert cause in warning and '{"genes": [' in warning
    assert algorithm != "exhaustive" or warning.startswith("30 of 900 evaluations failed")


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["exhaustive", "nsga2"])
def test_a_front_holds_no_plan_that_failed(algorithm):
    result = solve(
        Holed(None, ["cost", "stock"]), {"algorithm": algorithm, "max_evaluations": 2000}
    )
    assert len(result.front) > 10 and "failed" in result.warnings[0]
    assert all(len(set(point.solution["genes"])) == 2 for point in result.front)


class Wide(Holed):
    genome = IntegerVector(1, 3000, size=2)
    constraints = ()


@pytest.mark.parametrize("algorithm", ["exhaustive", "memetic", "ga"])
def test_a_run_in_which_all_fail_ends_early_with_the_error(algorithm, monkeypatch):
    calls = []
    monkeypatch.setattr(Wide, "fails", lambda *_: calls.append(0) or True)
    with pytest.raises(ZeroDivisionError, match="No plan could be evaluated"):
        solve(Wide(), {"algorithm": algorithm, "max_evaluations": 10**6})
    assert len(calls) < 1500


def test_one_in_which_nearly_all_fail_keeps_its_best_plan(monkeypatch):
    monkeypatch.setattr(Wide, "fails", lambda _, genes: genes.tolist() != [20, 21])
    solver = {"algorithm": "ga", "max_evaluations": 10**6, "start": [{"genes": [20, 21]}]}
    result = solve(Wide(), solver)
    assert (result.stopped_by, result.objectives["cost"]) == ("failures", 100)
    assert result.evaluations < 1000


def test_one_plan_in_fifty_is_enough_to_search_on(monkeypatch):
    monkeypatch.setattr(Wide, "fails", lambda _, genes: genes[0] > 60)
    for seed in range(3):
        assert solve(Wide(), {"max_evaluations": 2000, "seed": seed}).evaluations == 2000


def test_a_side_figure_that_is_not_finite_does_not_cost_the_result():
    class Sideways(Holed):
        def evaluate_one(self, genes):
            return {"cost": genes.sum(), "stock": 1, "rate": math.inf}

    result = solve(Sideways())
    assert "rate" not in result.metrics and "rate is inf" in result.warnings[0]


def test_failures_in_a_row_do_not_end_an_enumeration(monkeypatch):
    monkeypatch.setattr(Holed, "fails", lambda _, genes: min(genes) < 12)
    assert solve(Holed(), {"algorithm": "exhaustive"}).objectives == {"cost": 100}


@pytest.mark.parametrize("error", [InputError("no such table"), OSError("the disk is full")])
def test_an_error_that_no_other_plan_would_escape_ends_the_run(error, monkeypatch):
    def failure(_):
        raise error

    monkeypatch.setattr(Holed, "failure", failure)
    with pytest.raises(type(error)):
        solve(Holed(), {"algorithm": "exhaustive"})


def test_a_fault_of_batches_is_not_blamed_on_a_plan():
    class Scalar(Holed):
        def evaluate(self, population):
            return {"cost": [population[:, 0].item()], "stock": [0]}

    with pytest.raises(ValueError, match="size 1"):
        solve(Scalar(), {"algorithm": "ga", "max_evaluations": 100})


def test_a_resumed_run_remembers_its_failures(tmp_path, monkeypatch):
    monkeypatch.setattr(Holed, "fails", lambda _, genes: genes.sum() == 2)
    monkeypatch.setattr("genetic.engines.exhaustive._BATCH_GENES", 200)
    options = {"checkpoint": tmp_path / "run.npz", "solver": {"algorithm": "exhaustive"}}
    assert solve(Holed(), callback=lambda _: True, **options).evaluations == 100
    result = solve(Holed(), **options)
    assert not result.optimal and result.warnings[0].startswith("1 of 900")


def test_a_noisy_problem_may_fail_too():
    class Noisy(Holed):
        replications = 60

        def simulate(self, genes, histories, rng):
            own = self.evaluate_one(genes)
            return {key: value + rng.normal(0, 0.01, histories) for key, value in own.items()}

    result = solve(Noisy(), {"algorithm": "exhaustive"})
    assert result.solution == {"genes": [20, 21]} and "30 of" in result.warnings[0]

    class Rare(Noisy):
        def simulate(self, genes, histories, rng):
            assert histories <= 30 or genes.tolist() != [20, 21]
            return super().simulate(genes, histories, rng)

    result = solve(Rare(), {"algorithm": "exhaustive"})
    assert (
        result.objectives["cost"] == pytest.approx(101, abs=0.1) and "31 of" in result.warnings[0]
    )


@pytest.mark.parametrize("objectives", [["cost"], ["cost", "stock"]])
def test_a_plan_that_scores_differently_each_time_proves_nothing(objectives, monkeypatch):
    draws = np.random.default_rng(0)
    monkeypatch.setattr(Holed, "fails", lambda *_: True)
    monkeypatch.setattr(Holed, "failure", lambda _: draws.normal(100, 10))
    result = solve(Holed(None, objectives), {"algorithm": "exhaustive"})
    assert not result.optimal and "write `simulate`" in result.warnings[0]


def test_nor_does_one_whose_limited_figure_is_random():
    class Loose(Holed):
        def evaluate_one(self, genes, draws=np.random.default_rng(0)):  # noqa: B008
            return {"cost": genes.sum(), "stock": draws.random()}

    result = solve(Loose(), {"algorithm": "exhaustive"})
    assert not result.optimal and "a different stock" in result.warnings[0]


def test_rounding_that_depends_on_the_batch_is_no_randomness():
    class Batched(Holed):
        def evaluate(self, population):
            return {
                "cost": population[:, 0] - 1 + 1e-15 * len(population),
                "stock": population[:, 1],
            }

    result = solve(Batched(), {"algorithm": "exhaustive"})
    assert result.optimal and not result.warnings
