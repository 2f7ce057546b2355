"""A proof is a proof: in any units, and whatever HiGHS or the linear model gets wrong."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from benchmarks.instances import example
from genetic import Constraint, InputError, LinearModel, Objective, Problem, solve
from genetic.milp.highs import Answer, Highs
from operators import BitVector, Composite, RealVector
from tests.processes import wait_until

MILP = {"algorithm": "milp", "time_limit": 120}


class Projects(Problem):
    """Choose projects within a budget. The best worth is often reached in several ways."""

    objectives = (Objective("worth", maximise=True), Objective("cost"))

    def __init__(self, worth, cost, budget):
        self.figures, self.budget = {"worth": np.array(worth), "cost": np.array(cost)}, budget
        self.genome = BitVector(len(cost))
        self.constraints = [Constraint("budget", "cost", at_most=budget)]
        super().__init__()

    def evaluate(self, population):
        return {name: population @ values for name, values in self.figures.items()}

    def linear_model(self, objective):
        return LinearModel(
            cost=self.figures[objective],
            matrix=[self.figures["cost"]],
            at_least=-np.inf,
            at_most=self.budget,
            low=0,
            high=1,
            whole=True,
            genes=np.round,
        )


def projects(seed, kind=Projects, worth_unit=1.0, money=1.0):
    rng = np.random.default_rng(seed)
    worth, cost = rng.integers(1, 5, 12), rng.integers(10, 40, 12)
    return kind(worth * worth_unit, cost * money, 110 * money)


def exact(problem):
    return solve(problem, {"algorithm": "exhaustive"})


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


def test_the_death_of_highs_costs_only_the_proof(monkeypatch):
    start = subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda _, **pipes: start([sys.executable, "-V"], **pipes)
    )
    result = solve(projects(0), MILP)
    assert (result.feasible, result.optimal, result.stopped_by) == (True, False, "solver_error")


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="needs Linux's list of processes")
def test_highs_ends_with_its_parent():
    def status(pid):
        try:
            return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
        except OSError:
            return ["Z"]

    def solving():
        children = Path(f"/proc/{parent.pid}/task/{parent.pid}/children").read_text().split()
        return [pid for pid in children if int((status(pid) + [0] * 12)[11]) > 300]  # 3 s of work.

    code = "import experiments as e; e.load('fleet-60', {'solver': %r}).solve()"
    with subprocess.Popen([sys.executable, "-c", code % (MILP | {"time_limit": 900})]) as parent:
        try:
            wait_until(solving)
            (child,) = solving()
        finally:
            parent.kill()
    wait_until(lambda: status(child)[0] == "Z", 20)
