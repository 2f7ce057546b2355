"""Searching for a plan."""

import itertools

import numpy as np
import pytest

from experiments import load
from genetic import SearchTask, solve
from problems.selective_maintenance import SelectiveMaintenance, search, state
from tests.test_problems.test_selective_maintenance.systems import by_hand, problem, tiny


@pytest.mark.slow
@pytest.mark.parametrize("objective", ["downtime", "cost", "worst_reliability"])
@pytest.mark.parametrize("seed", range(1, 9))
def test_engines_agree_with_brute_force(seed, objective):
    data = tiny(seed)
    names = [c["name"] for c in data["components"]]
    own = [["none", *(a["name"] for a in data["actions"] if a["component"] == n)] for n in names]
    plans = itertools.product(*(itertools.product(actions, repeat=2) for actions in own))
    scored = [by_hand(data, dict(zip(names, plan, strict=True))) for plan in plans]
    values = [figures[objective] for feasible, figures in scored if feasible]
    for algorithm in ("exhaustive", "memetic"):
        settings = {"algorithm": algorithm, "max_evaluations": 20_000}
        result = solve(SelectiveMaintenance(data, [objective]), settings)
        assert result.feasible == bool(values)
        if values:
            best = max(values) if objective == "worst_reliability" else min(values)
            assert result.objectives[objective] == pytest.approx(best)


@pytest.mark.parametrize("seed", range(8))
def test_incremental_figures_match_a_full_evaluation(seed, monkeypatch):
    data = tiny(seed, 7, 2 + seed)
    if seed % 2:
        paths = {"paths": [["C0", "C3"], ["C1", "C2"], ["C0", "C2"]]}
        data["structure"] = {"series": [paths, {"k": 2, "of": ["C4", "C5", "C6"]}]}
    model, rng, kept = SelectiveMaintenance(data, ["cost"]), np.random.default_rng(seed), []
    monkeypatch.setattr(search, "new_state", lambda *a: kept.append(state.new_state(*a)) or kept[0])
    plans = model.genome.unpack(model.genome.sample(4, rng))
    model.improve(plans[0], SearchTask({"cost": 1.0}, 20_000, 1.0, rng, donors=plans))
    (books,) = kept
    full = model.evaluate(books.plan[None])
    assert (books.plan != plans[0]).any()
    assert np.exp(books.totals[state.LOG_RELIABILITY]) == pytest.approx(full["reliability"][0])
    assert books.totals[state.SPENDING] == pytest.approx(full["spending"][0])
    assert books.totals[state.BREAK_LENGTH][:-1] == pytest.approx(full["break_length"][0], abs=1e-9)


@pytest.mark.slow
def test_the_default_search_ends_within_four_percent_of_the_best_known_downtime():
    result = solve(problem(), {"max_evaluations": 1_500_000})
    assert result.feasible
    assert result.objectives["downtime"] < 1.04 * 16.70  # The published plan has 62.14.


@pytest.mark.slow
def test_the_published_ga_finds_a_feasible_plan_where_random_ones_are_not():
    settings = {"algorithm": "clone-recruit", "generations": 1, "recruitment": {"tries": 5}}
    assert solve(load("selective-100").problem, settings).feasible
