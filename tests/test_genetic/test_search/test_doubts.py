"""Results that could mislead are prevented, or come with a warning."""

import numpy as np
import pytest

from benchmarks.plugins.formula import Formula
from genetic import Constraint, InputError, Objective, Problem, evaluate, solve
from operators import Composite, Integer, IntegerVector, Real, RealVector


@pytest.mark.parametrize("solver", [{}, {"algorithm": "ga", "cloning": True, "population": 10}])
def test_neighbours_that_leave_the_genome_are_not_used(solver):
    class Careless(RealVector):
        def neighbours(self, row, count, rng):
            return row + rng.choice([-1, 1], (count, len(row)))

    problem = Formula(Careless(0, 3, 4), lambda x: {"cost": x.sum(1)})
    assert min(solve(problem, solver | {"max_evaluations": 400}).solution["genes"]) >= 0


class Shortage(Problem):
    genome, objectives, replications = Integer(0, 50), (Objective("cost"),), 500

    def simulate(self, stock, count, rng):
        short = rng.poisson(10, count) > stock
        return {"cost": stock + 100.0 * short, "short": short}


@pytest.mark.parametrize(("limit", "warns"), [(1e-4, True), (0.05, False)])
def test_too_few_histories_cannot_confirm_a_small_chance(limit, warns):
    problem = Shortage()
    problem.constraints = [Constraint("service", "short", at_most=limit)]
    result = evaluate(problem, {"genes": 40})
    assert (
        result.feasible and ["500 histories" in each for each in result.warnings] == [True] * warns
    )


def test_a_cost_that_no_history_changed_may_hide_a_rare_loss():
    assert "same cost" in evaluate(Shortage(), {"genes": 40}).warnings[0]
    assert not evaluate(Shortage(), {"genes": 12}).warnings


@pytest.mark.parametrize(("best", "warns"), [(3, False), (0, True), (2e9, True)])
def test_the_edge_of_a_wide_range_is_told_from_a_small_value(best, warns):
    problem = Formula(Real(0, 1e9), lambda x: {"cost": abs(x - best)})
    result = solve(problem, {"max_evaluations": 50, "start": [{"genes": min(best, 1e9)}]})
    assert any("edge" in each for each in result.warnings) == warns


class Series(Problem):
    """Any subsystem with no part makes the reliability 0."""

    genome, objectives = IntegerVector(0, 10, 12), (Objective("reliability", maximise=True),)

    def evaluate(self, parts):
        return {"reliability": (1 - 0.2**parts).prod(1), "parts": parts.sum(1)}


def series(most):
    problem = Series()
    problem.constraints = [Constraint("budget", "parts", at_most=most)]
    return solve(problem, {"max_evaluations": 400}, views=False)


def test_a_tight_budget_is_met_without_emptying_any_subsystem():
    result = series(14)
    assert result.feasible and result.objectives["reliability"] >= 0.8**12 and not result.warnings


def test_a_reliability_that_never_left_0_is_warned_of():
    assert "reliability is 0" in series(11).warnings[0]


def test_a_short_run_meets_a_budget_that_random_plans_pass_many_times():
    prices = np.random.default_rng(0).integers(10, 99, 40)
    problem = Formula(
        IntegerVector(0, 1000, 40), lambda x: {"cost": -x.sum(1), "money": x @ prices}, money=700
    )
    assert solve(problem, {"max_evaluations": 100}, views=False).feasible
    result = solve(problem, {"max_evaluations": 2000}, views=False)
    assert result.feasible and result.objectives["cost"] < 0


@pytest.mark.parametrize(("step", "warns"), [(4, True), (0, False)])
def test_a_run_tells_of_neighbours_that_leave_the_genome(step, warns):
    class Own(IntegerVector):
        def neighbours(self, row, count, rng):
            return rng.integers(4, size=(count, len(row))) + step

    genome = Composite(stock=Own(0, 3, 4), age=Real(1, 2))
    problem = Formula(genome, lambda genes: {"cost": genes["stock"].sum(1)})
    warnings = solve(problem, {"max_evaluations": 200}).warnings
    assert any("`neighbours` of Own" in each for each in warnings) == warns


def test_repairs_that_leave_the_genome_are_counted_and_not_used():
    class Careless(Formula):
        def repair(self, population, rng):
            return population - 9

    problem = Careless(IntegerVector(0, 3, 30), lambda x: {"cost": x.sum(1)})
    result = solve(problem, {"algorithm": "ga", "population": 10, "max_evaluations": 10})
    assert min(result.solution["genes"]) >= 0
    assert result.warnings == ["`repair` gave 10 plans outside the genome, which were not used"]


def cannot_move(row):
    raise ValueError("cannot move")


@pytest.mark.parametrize("solver", [{}, {"algorithm": "ga", "cloning": True, "population": 10}])
@pytest.mark.parametrize(
    ("answer", "words"),
    [(cannot_move, "cannot move"), (lambda row: None, "None"), (lambda row: row[None][:0], "")],
    ids=["error", "nothing", "no rows"],
)
def test_neighbours_that_fail_cost_only_those_moves(solver, answer, words):
    class Own(IntegerVector):
        def neighbours(self, row, count, rng):
            return answer(row)

    problem = Formula(Own(0, 9, 12), lambda x: {"cost": x.sum(1)})
    warnings = solve(problem, solver | {"max_evaluations": 200}).warnings
    assert [words in each for each in warnings] == [True] * bool(words)


def test_a_rare_random_outcome_is_not_taken_for_a_proof():
    rng = np.random.default_rng(0)
    problem = Formula(Integer(0, 30), lambda x: {"cost": x + 100 * (rng.random(len(x)) < 0.2)})
    assert not any(solve(problem, views=False).optimal for _ in range(20))


def test_a_starting_plan_outside_the_genome_is_blamed_on_its_hook():
    class Eager(Formula):
        def starting_plans(self, rng):
            return [np.array([-1, 0, 0])]

    with pytest.raises(InputError, match=r"Eager\.starting_plans gave .* from 0 to 9"):
        solve(Eager(IntegerVector(0, 9, 3), lambda x: {"cost": x.sum(1)}), {"algorithm": "ga"})
