"""A proof is a proof: in any units, and whatever HiGHS or the linear model gets wrong."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.instances import example
from genetic import Constraint, InputError, LinearModel, Objective, Problem, solve
from genetic.milp import highs
from genetic.milp.highs import Answer, Highs
from operators import BitVector, Composite, RealVector
from tests.test_genetic.test_milp.projects import MILP, Projects, exact, projects


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "worth_unit", "money"),
    [(0, 1, 1), (1, 1e-12, 1e16), (2, 1e18, 1e-12), (3, 1e-9, 1e-9)],
)
def test_the_optimum_and_its_ties_are_those_of_brute_force(seed, worth_unit, money):
    problem = projects(seed, Projects, worth_unit, money)
    plans = problem.evaluate(problem.genome.numbered(np.arange(2**12)))
    pairs = zip((plans["worth"] / worth_unit).round(), (plans["cost"] / money).round(), strict=True)
    worth, cost = min((-worth, cost) for worth, cost in pairs if cost <= 110)
    result = solve(problem, MILP)
    assert (result.optimal, result.stopped_by, result.gap) == (True, "proof", 0)
    assert result.metrics["worth"] / worth_unit == pytest.approx(-worth)
    assert result.metrics["cost"] / money == pytest.approx(cost)
    assert not result.warnings


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        {"machines.M5.replacement_cost": 1e15},
        {"machines.M5.replacement_cost": 1e30, "budget": None},
        {"machines.M5.breakdown_cost": 1e15, "machines.M5.reliability": 1},
    ],
)
def test_a_prohibitive_price_only_forbids(changes):
    def best(changes):
        return solve(example("fleet-5", periods=5, **changes), MILP)

    merely_high = {key: min(value, 1e6) if value else value for key, value in changes.items()}
    result = best(changes)
    assert result.optimal
    assert result.objectives == pytest.approx(best(merely_high).objectives, rel=1e-12)


def test_a_price_far_beyond_the_budget_does_not_drown_the_others_in_its_row():
    result = solve(Projects([9, 5, 4, 2], [1e18, 6, 5, 4], 10), MILP)
    assert result.optimal and result.solution == {"genes": [0, 1, 0, 1]}


def test_no_proof_is_claimed_where_highs_could_overlook_a_small_gain():
    """The first two projects go together and cancel out, so no bound rules out their large figures."""
    result = solve(Projects([1e14, -1e14, 5, 4, 2], [100, -100, 6, 5, 4], 10), MILP)
    assert (result.optimal, result.stopped_by) == (False, "unconfirmed")
    assert "too many orders of magnitude" in result.warnings[0]


def test_a_plan_just_over_a_large_budget_is_not_let_through():
    result = solve(Projects([5, 4, 1], [6e9, 4e9 + 200, 1e9], 1e10), MILP)
    assert result.optimal and result.solution == {"genes": [1, 0, 1]}


@pytest.mark.slow
@pytest.mark.parametrize("unit", [1e-12, 1e16])
def test_continuous_variables_may_be_in_any_unit(unit):
    class Depots(Problem):
        """Three depots hold at most 6 each. Opening them costs 5, 9, 1, and a spare 2, 1, 4."""

        genome = Composite(open=BitVector(3), stock=RealVector(0, 6 * unit, 3))
        objectives = (Objective("cost"),)
        constraints = (
            Constraint("demand", "stock", at_least=10 * unit),
            Constraint("closed", "misplaced", at_most=0, scale=unit),
        )

        def evaluate_one(self, genes):
            opened, stock = genes["open"], genes["stock"]
            cost = opened @ [5, 9, 1] + stock @ [2, 1, 4] / unit
            return {"cost": cost, "stock": stock.sum(), "misplaced": stock @ (1 - opened)}

        def linear_model(self, objective):
            return LinearModel(
                cost=[5, 9, 1, *np.divide([2, 1, 4], unit)],
                matrix=[[0, 0, 0, 1, 1, 1], *np.hstack([6 * unit * np.eye(3), -np.eye(3)])],
                at_least=[10 * unit, 0, 0, 0],
                at_most=np.inf,
                low=0,
                high=[1, 1, 1, np.inf, np.inf, np.inf],
                whole=[1, 1, 1, 0, 0, 0],
                genes=lambda x: {"open": x[:3], "stock": x[3:].clip(0, 6 * unit)},
            )

    result = solve(Depots(), MILP)
    assert result.optimal and result.objectives["cost"] == pytest.approx(5 + 9 + 4 * 2 + 6)


def spoilt(**changes):
    class Spoilt(Projects):
        def linear_model(self, objective):
            return replace(super().linear_model(objective), **changes)

    return projects(0, Spoilt)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "ending", "words"),
    [
        ({"cost": np.arange(12)}, "unconfirmed", "does not meet"),
        ({"constant": 3}, "unconfirmed", "does not meet"),
        ({"at_most": 200}, "unconfirmed", "does not meet"),
        ({"at_least": 1000, "at_most": 2000}, "unconfirmed", "a feasible plan is known"),
        ({"at_most": np.inf, "high": np.inf}, "unbounded", "no bound"),
    ],
)
def test_a_model_that_differs_from_the_evaluation_proves_nothing(changes, ending, words):
    result = solve(spoilt(**changes), MILP)
    assert (result.optimal, result.stopped_by, result.upper_bound) == (False, ending, None)
    assert result.feasible and words in result.warnings[0]


def test_a_proof_comes_with_its_bound():
    result = solve(projects(0), MILP)
    assert (result.upper_bound, result.lower_bound) == (result.objectives["worth"], None)


def test_it_is_said_when_highs_had_no_time_for_a_bound(monkeypatch):
    monkeypatch.setattr(Highs, "solve", lambda *_: Answer("time_limit"))
    result = solve(projects(0), MILP)
    assert (result.optimal, result.stopped_by, result.gap) == (False, "time_limit", None)
    assert result.feasible and "no time to find a bound" in result.warnings[0]


def test_a_model_error_is_not_infeasibility():
    result = solve(spoilt(at_least=np.inf, at_most=np.inf), MILP)
    assert result.stopped_by == "model_error" and "refused" in result.warnings[0]


@pytest.mark.slow
def test_auto_searches_on_without_a_proof():
    problem = spoilt(cost=np.arange(12))
    problem.plan_seconds = 1  # Too slow to enumerate.
    result = solve(problem, {"max_evaluations": 3000})
    assert (result.algorithm, result.optimal) == ("memetic", False)
    assert result.objectives == exact(problem).objectives


def test_ties_are_searched_where_only_the_chosen_objective_has_a_model():
    class Partly(Projects):
        def linear_model(self, objective):
            return super().linear_model({"worth": "worth"}[objective])

    problem = Partly([1] * 6, [9, 8, 7, 6, 5, 4], 14)
    result = solve(problem, MILP)
    assert result.optimal and result.metrics == {"worth": 2, "cost": 9}
    assert "not proved to have the best cost" in result.warnings[0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cost": [1, 2]}, "has 2 costs"),
        ({"low": [0, 0]}, "`low`"),
        ({"constant": np.nan}, "finite"),
    ],
)
def test_a_malformed_model_is_refused(changes, message):
    with pytest.raises(InputError, match=f"linear model of Spoilt: .*{message}"):
        solve(spoilt(**changes), MILP)


def test_noise_in_a_continuous_variable_does_not_leave_the_genome(monkeypatch):
    class Blend(Projects):
        objectives = Projects.objectives[:1]

        def __init__(self, seed):
            rng = np.random.default_rng(seed)
            super().__init__(rng.uniform(1, 9, 8), rng.uniform(1, 9, 8), 60)
            self.genome = RealVector(rng.uniform(0.1, 0.9, 8), rng.uniform(1, 9, 8))

        def linear_model(self, objective):
            given = vars(super().linear_model(objective))
            ends = {"low": self.genome.low, "high": self.genome.high}
            return LinearModel(**given | ends | {"whole": False, "genes": lambda x: x})

    def noisy(self, *question):
        answer = ask(self, *question)
        return answer._replace(x=answer.x * (1 + 1e-13))

    ask = highs.Highs.solve
    monkeypatch.setattr(highs.Highs, "solve", noisy)
    assert solve(Blend(0), MILP).optimal


@pytest.mark.slow
def test_a_large_fixed_gain_hides_no_small_choice():
    class Endowed(Projects):
        def evaluate(self, population):
            metrics = super().evaluate(population)
            return metrics | {"worth": metrics["worth"] + 5e11}

        def linear_model(self, objective):
            return replace(super().linear_model(objective), constant=5e11 * (objective == "worth"))

    for seed in range(3):
        problem = projects(seed, Endowed)
        assert solve(problem, MILP).objectives == exact(problem).objectives
