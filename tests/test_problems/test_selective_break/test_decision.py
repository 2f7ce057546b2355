"""Deciding one break, exactly and by the heuristic."""

import numpy as np
import pytest

from benchmarks import instances
from problems.selective_break import SelectiveBreak
from problems.selective_break.choice import new_workspace
from problems.selective_break.decision import decide


@pytest.mark.parametrize("seed", range(30))
def test_branch_and_bound_matches_enumeration_and_the_heuristic_never_beats_it(seed):
    table = instances.break_system(7, seed) | {"min_reliability": 0.9, "break_limit": 4 + seed % 12}
    if seed % 3 == 0:
        table["structure"] = {
            "series": ["C7", {"k": 3, "of": ["C4", "C1", "C5", "C2"]}, {"parallel": ["C6", "C3"]}]
        }
    problem = SelectiveBreak(table)
    figures = problem.evaluate(problem.genome.numbered(np.arange(problem.genome.count)))
    fits = figures["downtime"] <= table["break_limit"]
    enough = fits & (figures["reliability"] >= 0.9)
    best = (
        figures["gain_per_cost"][enough].max()
        if enough.any()
        else figures["reliability"][fits].max()
    )

    def merit(exactly):
        workspace = new_workspace(problem.structure, exactly)._replace(options=problem.options)
        reliability, cost = decide(problem.model, problem.structure.wiring, workspace, 0.9, exactly)
        assert (
            problem.evaluate(problem._genes(workspace.plan)[None])["downtime"]
            <= table["break_limit"]
        )
        return (
            (reliability - problem.before) / cost * (reliability >= 0.9)
            if enough.any()
            else reliability
        )

    if problem.before < 0.9:
        assert merit(True) == pytest.approx(best, abs=1e-11)
        assert merit(False) <= best + 1e-11


def decided(problem, exactly=False):
    """Whether the choice for a break reaches the target, and its gain for its cost."""
    target = problem.parameters.min_reliability
    workspace = new_workspace(problem.structure, exactly)._replace(options=problem.options)
    reliability, cost = decide(problem.model, problem.structure.wiring, workspace, target, exactly)
    return reliability >= target, cost and (reliability - problem.before) / cost


@pytest.mark.slow
def test_the_heuristic_mostly_makes_the_exact_choice():
    tables = [instances.break_system(9, seed) | {"min_reliability": 0.9} for seed in range(60)]
    worn = [problem for problem in map(SelectiveBreak, tables) if problem.before < 0.9]
    same = [decided(each) == pytest.approx(decided(each, exactly=True)) for each in worn]
    assert np.mean(same) > 0.6


def test_the_heuristic_reaches_a_target_that_takes_a_great_many_actions():
    assert decided(SelectiveBreak(instances.break_system(600, 0) | {"min_reliability": 0.8}))[0]


def replaceable(prices):
    """Like components in series, each with the cost and duration of its replacement."""
    parts = [
        {"name": f"C{n}", "shape": 2, "scale": 100, "age": 50, "max_imperfect": 0}
        | {f"{work}_cost": cost for work in ("preventive", "corrective")}
        | {f"{work}_duration": duration for work in ("preventive", "corrective")}
        for n, (cost, duration) in enumerate(prices)
    ]
    return {"components": parts, "mission_duration": 10}


def test_the_heuristic_saves_time_where_the_cheap_actions_do_not_fit():
    """Any five replacements meet the target. The cheap one fills the break, as do five dear ones."""
    table = replaceable([(1, 5)] + [(10, 1)] * 5) | {"break_limit": 5, "min_reliability": 0.85}
    assert decided(SelectiveBreak(table))[0]


def test_the_exact_choice_favours_the_earlier_of_twins_in_series():
    problem = SelectiveBreak(replaceable([(1, 1)] * 3) | {"min_reliability": 0.75, "budget": 1})
    workspace = new_workspace(problem.structure, True)._replace(options=problem.options)
    decide(problem.model, problem.structure.wiring, workspace, 0.75, True)
    assert (workspace.plan > 0).tolist() == [True, False, False]
