"""A bound within a run."""

import threading

import numpy as np
import pytest
from scipy.optimize import linprog

from benchmarks.instances import example, fleet
from experiments import Experiment, check
from genetic import InputError, Offer, Problem, Solver, proof, solve
from genetic.bounds.bounder import Bounder
from genetic.search.search import Search
from genetic.search.stopping import StoppingRule
from tests.test_genetic.test_bounds.outages import ListedUnits, Outages, Units
from tests.test_problems.bounded import every_plan, optimum

WEAK = {"algorithm": "ga", "max_evaluations": 300}


@pytest.mark.parametrize("maximise", [False, True])
def test_a_closed_gap_is_optimal_and_stops_the_search(maximise):
    problem = Outages(3, maximise=maximise)
    result = solve(problem, {"algorithm": "ga", "generations": 10**9, "prove": 100})
    best = optimum(problem) * (-1 if maximise else 1)
    assert (result.optimal, result.stopped_by, result.gap, result.generations) == (
        True,
        "proof",
        0,
        0,
    )
    assert result.objectives["value"] == pytest.approx(best)
    assert (result.upper_bound if maximise else result.lower_bound) == pytest.approx(best)
    assert (result.lower_bound if maximise else result.upper_bound) is None


def test_prices_alone_give_a_gap_and_leave_the_evaluations_to_the_search():
    problem = Outages(3, parts=Units)
    result = solve(problem, WEAK | {"prove": 100})
    (least, most), units = problem.constraints[0].bounds, len(problem.hours)
    hours, one_week = np.kron(problem.hours, np.eye(4)), np.kron(np.eye(units), np.ones(4))
    limits = np.repeat([most[0], -least[0]], 4)
    relaxed = linprog(
        problem.values.ravel(), np.vstack([hours, -hours]), limits, one_week, [1] * units
    )
    assert result.lower_bound == pytest.approx(relaxed.fun)
    assert result.gap == pytest.approx(1 - result.lower_bound / result.objectives["value"])
    assert (result.optimal, result.stopped_by, result.evaluations) == (
        False,
        "max_evaluations",
        300,
    )


def test_recombination_finds_what_the_search_does_not():
    problem = Outages(1, units=40, weeks=6, room=1.1, parts=Units)
    proved = solve(problem, WEAK | {"prove": 100})
    assert proved.feasible and proved.gap < 0.1
    alone = solve(problem, WEAK)
    assert not alone.feasible or alone.objectives["value"] > 1.2 * proved.objectives["value"]


@pytest.mark.parametrize("room", [0.9, 1.001])
def test_it_proves_that_no_plan_is_feasible(room):
    problem = Outages(3, room=room)
    result = solve(problem, WEAK | {"prove": 100})
    assert optimum(problem) == np.inf
    assert (result.feasible, result.optimal, result.stopped_by) == (False, False, "proof")


def test_an_interrupt_keeps_the_bound_and_a_resumed_run_goes_on(tmp_path, monkeypatch):
    cancel, seen, problem = threading.Event(), [], Outages(3)

    def interrupt(now):
        seen.append(now)
        if now.proving is not None and now.bound is not None:
            cancel.set()

    monkeypatch.setattr(proof, "_SECONDS_BETWEEN_REPORTS", 0)
    settings, path = WEAK | {"prove": 100}, tmp_path / "search.npz"
    result = solve(problem, settings, callback=interrupt, cancel=cancel, checkpoint=path)
    assert (result.stopped_by, result.optimal) == ("interrupt", False)
    assert seen[-1].bound <= result.lower_bound < optimum(problem)
    assert solve(problem, settings, checkpoint=path).optimal


class Lazy(ListedUnits):
    def best(self, part, pricing):
        return Offer([[0]])


class Inflated(ListedUnits):
    def share(self, part, plans):
        shares = super().share(part, plans)
        return shares | {"value": abs(shares["value"]) * 2}


class Forgetful(ListedUnits):
    def below(self, part, pricing):
        yield [[self.priced(part, pricing).argmin()]]


class Crashing(ListedUnits):
    def best(self, part, pricing):
        return 1 / 0


class Overlapping(ListedUnits):
    def __init__(self, problem):
        super().__init__(problem)
        self.parts[0] = [1]


@pytest.mark.parametrize(
    "parts, cause",
    [
        (Lazy, "`best` missed a better plan"),
        (Inflated, "add up to a worse objective"),
        (Forgetful, "`below` left out a plan"),
        (Crashing, "`best` failed with ZeroDivisionError"),
        (Overlapping, "each of 0 to 6 once"),
    ],
)
def test_a_wrong_decomposition_costs_the_bound_and_not_the_plan(parts, cause):
    result = solve(Outages(3, parts=parts), WEAK | {"prove": 100})
    assert (result.feasible, result.optimal, result.lower_bound) == (True, False, None)
    assert cause in result.warnings[-1]


def test_check_reports_a_wrong_decomposition():
    name = "the decomposition agrees with the problem"
    assert "ZeroDivisionError" in check(Experiment(Outages(3, parts=Crashing)))[name]
    assert check(Experiment(Outages(3)))[name] is None


@pytest.mark.parametrize(
    "name, changes, reason",
    [
        ("selective-14", {"objectives": ["worst_reliability"]}, "worst_reliability is no sum"),
        ("selective-14", {"objectives": ["downtime", "cost"]}, "none for a front"),
        ("jobs-40", {}, "job-inspection has neither"),
    ],
)
def test_where_there_is_no_bound_it_says_why(name, changes, reason):
    result = solve(example(name, **changes), {"max_evaluations": 40_000, "prove": 100}, views=False)
    assert result.lower_bound is result.upper_bound is None
    assert any(
        each.startswith("no bound was proved") and reason in each for each in result.warnings
    )


def test_a_linear_model_serves_where_there_are_no_parts(monkeypatch):
    problem = example("fleet-5")
    monkeypatch.setattr(type(problem), "decomposition", Problem.decomposition)
    result = solve(problem, WEAK | {"prove": 100})
    assert (result.optimal, result.evaluations) == (True, 300)
    assert result.objectives == pytest.approx(solve(problem, {"algorithm": "milp"}).objectives)


def test_a_fleet_gets_a_bound_unasked_which_changes_nothing_else():
    problem, settings = example("fleet-60"), {"max_evaluations": 100_000}
    bounded, plain = solve(problem, settings), solve(problem, settings | {"prove": 0})
    assert bounded.lower_bound == pytest.approx(227_354.1, abs=0.1)
    assert plain.lower_bound is bounded.proof_seconds is None
    assert (plain.solution, plain.evaluations) == (bounded.solution, bounded.evaluations)


@pytest.mark.slow
@pytest.mark.parametrize("workers", [1, 2])
def test_auto_proves_a_fleet_that_is_too_large_for_milp_first(workers):
    result = solve(fleet(20, 18, 107), {"time_limit": 100}, workers=workers, views=False)
    assert (result.optimal, result.generations) == (True, 0)
    assert result.objectives["total_cost"] == pytest.approx(67_917.3)
    assert "not proved to have the best spend" in result.warnings[-1]


@pytest.mark.slow
def test_parts_can_be_priced_in_other_processes():
    problem = Outages(3)
    result = solve(problem, WEAK | {"prove": 100}, workers=2)
    assert result.optimal and result.objectives["value"] == pytest.approx(optimum(problem))


def test_a_finished_run_can_be_proved_later(cli, sketches):
    command = "run", "fleet-5", "--algorithm", "ga", "--max-evaluations", 300, "--out", "x"
    first = cli(*command, "--prove", 0, "--json").json
    again = cli(*command, "--prove", 100, "--json")
    assert "gap" not in first and "Continuing" in again.err
    assert (again.json["optimal"], again.json["evaluations"]) == (True, 300)


def test_a_negative_time_is_refused():
    with pytest.raises(InputError, match="prove"):
        solve(Outages(), {"prove": -1})


def test_a_bound_that_was_saved_goes_too_when_it_is_found_wrong(tmp_path, monkeypatch):
    monkeypatch.setattr(proof, "_OPENING_SHARE", 0)
    monkeypatch.setattr(proof, "_SECONDS_BETWEEN_REPORTS", 0)
    result = solve(
        Outages(3, parts=Forgetful), WEAK | {"prove": 100}, checkpoint=tmp_path / "c.npz"
    )
    assert result.lower_bound is None and "left out" in result.warnings[-1]


def test_trying_every_plan_gives_a_bound_only_if_it_is_a_proof():
    class Patchy(Outages):
        def evaluate(self, population):
            metrics = super().evaluate(population)
            return metrics | {"value": np.where(population[:, 0] == 1, np.nan, metrics["value"])}

    settings = {"algorithm": "exhaustive", "prove": 100}
    sound, patchy = solve(Outages(3), settings), solve(Patchy(3), settings)
    assert (sound.optimal, sound.gap, sound.lower_bound) == (True, 0, sound.objectives["value"])
    assert (patchy.optimal, patchy.gap) == (False, None)


def test_a_first_plan_of_prohibitive_cost_does_not_blunt_the_bound():
    problem = Outages(3, parts=Units)
    usual = solve(problem, WEAK | {"prove": 100}).lower_bound
    search = Search(problem, Solver(), StoppingRule(np.inf, None, None))
    plans = every_plan(problem)
    best = plans.best().rows
    dearest = problem.values[0].argmax()
    problem.values[0, dearest] *= 1e15
    search.score(plans.rows[(plans.violations == 0) & (plans.rows[:, 0] == dearest)][:1])
    bounder = Bounder(search)
    bounder.price(100)
    search.score(best)
    bounder.price(100)
    assert bounder.cost >= usual * (1 - 1e-9)


class Greedy(ListedUnits):
    def share(self, part, plans):
        shares = super().share(part, plans)
        return shares | {"hours": 2 * shares["hours"]}


class Empty(ListedUnits):
    def best(self, part, pricing):
        return Offer([])


@pytest.mark.parametrize("parts, cause", [(Greedy, "`share`"), (Empty, "`best` gave no plan")])
def test_a_wrong_decomposition_is_noticed_before_any_plan_is_feasible(parts, cause):
    problem = Outages(1, units=40, weeks=6, room=1.1, parts=parts)
    result = solve(problem, {"algorithm": "ga", "max_evaluations": 3, "prove": 100})
    assert (result.feasible, result.stopped_by) == (False, "max_evaluations")
    assert cause in result.warnings[-1]


@pytest.mark.parametrize(
    "answer, cause",
    [
        (None, "`best` should give an Offer"),
        (Offer([[0, 1, 2]]), "`best` should give rows of 1 genes"),
        (Offer([[4]]), "`best` gave a plan that is outside the genome"),
    ],
)
def test_a_malformed_offer_is_blamed_on_best(answer, cause):
    parts = type("Malformed", (Units,), {"best": lambda *_: answer})
    assert cause in solve(Outages(3, parts=parts), WEAK | {"prove": 100}).warnings[-1]


def test_a_part_need_offer_nothing_at_or_above_the_ceiling():
    class Thrifty(ListedUnits):
        def best(self, part, pricing):
            costs = self.priced(part, pricing)
            return Offer([[costs.argmin()]] if costs.min() < pricing.ceiling else [])

    assert solve(Outages(3, parts=Thrifty), WEAK | {"prove": 100}).optimal
