"""The default search of a problem with no hooks."""

from collections import Counter

import numpy as np
import pytest

from benchmarks.plugins import EVALUATIONS, plugin
from benchmarks.plugins.formula import Formula
from genetic import Constraint, Solver, solve
from genetic.local_search import portfolio, turns
from genetic.local_search.effort import Effort, Evaluations
from genetic.local_search.generic.annealing import Annealing
from genetic.local_search.generic.trials import InTurn
from genetic.search.search import Search
from genetic.search.stopping import StoppingRule
from operators import Composite, IntegerVector, Real, RealVector
from tests.toys import outcome


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "target"),
    [("rosenbrock-10", 1e-14), ("rastrigin-10", 5e-4), ("series-5", 0.931682)],
)
def test_it_reaches_what_the_best_stock_tool_does(name, target):
    result = solve(
        plugin(name), {"max_evaluations": EVALUATIONS[name], "target": target}, views=False
    )
    assert result.stopped_by == "target"


def test_the_method_that_pays_gets_more_turns(monkeypatch):
    def turns(paying):
        names = Counter()

        def carry_out(search, starts, assignments):
            rows = starts.rows.copy()
            for row, each in zip(rows, assignments, strict=False):
                names[name := type(each.method).__name__] += 1
                row[:] = search.best.rows[0] * (0.9 if name == paying else 1)
            return search.accept(rows, 100 * len(assignments)), [100] * len(assignments)

        monkeypatch.setattr(portfolio, "carry_out", carry_out)
        bowl = Formula(RealVector(0, 1, 3), lambda x: {"cost": x.sum(1)})
        solve(bowl, {"generations": 30}, views=False)
        return names

    for method in ("InTurn", "Evolution"):
        assert turns(method)[method] > 1.3 * turns(None)[method]


@pytest.mark.slow
def test_a_resumed_run_of_reals_ends_like_an_unbroken_one(tmp_path):
    settings, path = {"max_evaluations": 4000}, tmp_path / "state.npz"
    problem = plugin("rastrigin-10")
    solve(problem, settings, checkpoint=path, callback=lambda now: now.generations == 2)
    resumed = solve(problem, settings, checkpoint=path)
    assert resumed.generations > 2 and outcome(resumed) == outcome(solve(problem, settings))


@pytest.mark.parametrize("limit", [13, 14, 15, 17, 40, 333])
def test_no_method_passes_the_limit_on_evaluations(limit):
    tried = []

    def figures(x):
        tried.extend(map(bytes, x))
        return {"cost": np.sin(9 * x).sum(1), "total": x.sum(1)}

    result = solve(Formula(RealVector(0, 1, 3), figures, total=1), {"max_evaluations": limit})
    assert len(set(tried)) <= result.evaluations + 1 == limit + 1  # One is a warm-up.


@pytest.mark.parametrize("genome", [RealVector(0, 1000, 4), IntegerVector(0, 1000, 4)], ids=repr)
@pytest.mark.parametrize(
    ("cost", "opening"),
    [
        (lambda x: np.sin(x / 9).sum(1), ["differences"]),
        (lambda x: np.sin(x / 9).sum(1) + x[:, 0] * x[:, 1], ["evolution", "annealing"]),
        (lambda x: np.sin(x.sum(1) / 9), ["evolution", "differences"]),
    ],
    ids=["none", "some", "most"],
)
def test_the_first_methods_suit_how_the_genes_are_coupled(monkeypatch, genome, cost, opening):
    names = []

    def turn(self, name, length, *_):
        names.append(name)
        return turns.Turn(InTurn(), length)

    monkeypatch.setattr(turns.Turns, "turn", turn)
    solve(Formula(genome, lambda x: {"cost": cost(x)}), {"generations": 6}, views=False)
    assert [name for name in names if name != "descent"][: len(opening)] == opening


def test_a_state_stored_without_an_opening_is_restored():
    restored = portfolio.Portfolio(Search(plugin("ridge"), Solver(), StoppingRule(1, None, None)))
    restored.restore([{"descent": 5}, {"descent": 5}, "descent", 2])
    assert restored.state() == ({"descent": 5}, {"descent": 5}, "descent", 2, None)


def anneals(monkeypatch, problem, solver):
    """The evaluations and heat of each generic anneal of a run, after the quick one."""
    seen, carry_out = [], portfolio.carry_out

    def watched(search, starts, assignments):
        for each in assignments:
            if isinstance(getattr(each.method, "_waiting", [each.method])[0], Annealing):
                seen.append((each.length, each.heat))
        return carry_out(search, starts, assignments)

    monkeypatch.setattr(portfolio, "carry_out", watched)
    solve(problem, solver, views=False)
    return seen


def test_a_mixture_with_few_reals_spends_most_of_a_short_run_on_one_anneal(monkeypatch):
    (length, heat), *_ = anneals(monkeypatch, plugin("multiples"), {"max_evaluations": 1500})
    assert 900 < length < 1200 and heat == 1


def test_under_a_clock_a_short_anneal_measures_the_speed_for_a_long_hot_one(monkeypatch):
    def timed(effort):
        return Evaluations(20_000, max(0, 20_000 - effort.search.stopping.evaluations))

    monkeypatch.setattr(Effort, "evaluations", timed)
    problem = Formula(IntegerVector(0, 9, 12), lambda x: {"cost": np.sin(x.cumsum(1)).sum(1)})
    first, second, *_ = anneals(monkeypatch, problem, {"time_limit": 600, "stagnation": 1})
    assert second[0] > 4 * first[0] and second[1] == 1


@pytest.mark.slow
def test_whole_numbers_are_annealed_along_an_equality_that_a_real_completes():
    problem = Formula(
        Composite(k=IntegerVector(0, 9, 15), x=Real(0, 1)),
        lambda g: {"cost": ((g["k"] - 3) ** 2).sum(1), "total": g["k"].sum(1) + g["x"]},
    )
    problem.constraints = [Constraint("total", "total", at_least=60.37, at_most=60.37)]
    results = [solve(problem, {"max_evaluations": 5000, "seed": n}, views=False) for n in range(6)]
    assert all(each.feasible for each in results)
    assert max(each.objectives["cost"] for each in results) <= 21  # The best is 15.
