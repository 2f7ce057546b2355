"""The present state, crews, stops, rules and a previous plan."""

import tomllib

import numpy as np
import pytest

from benchmarks import instances, plants
from experiments import load
from experiments.examples import FOLDER
from experiments.output.run_tables import summary_tables
from genetic import InputError, SearchTask, evaluate, solve
from problems.annealing.rules import new_rule_state
from problems.selective_maintenance import SelectiveMaintenance, state
from problems.selective_maintenance.plant import search
from tests.test_problems.test_selective_maintenance.plants import (
    all_plans,
    plant_by_hand,
    random_plan,
    small_plant,
)
from tests.test_problems.test_selective_maintenance.systems import tiny


@pytest.mark.parametrize("seed", range(12))
def test_the_model_and_the_simulator_agree_with_the_rules_by_hand(seed):
    data, rng = small_plant(seed, 6, 4) | {"human_error": seed > 5}, np.random.default_rng(seed)
    problem = SelectiveMaintenance(data)
    for _ in range(5):
        feasible, figures = plant_by_hand(data, plan := random_plan(data, rng))
        result = evaluate(problem, {"plan": plan}, simulate=3000)
        assert result.feasible == feasible
        for name, value in figures.items():
            assert result.metrics[name] == pytest.approx(value), name
        for name in ["downtime"] + ["cost", "reliability"] * (not data["human_error"]):
            mean, error = dict(result.simulation[name]).values()
            assert (abs(np.subtract(mean, figures[name])) <= 5 * np.array(error) + 2e-3).all()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_engines_agree_with_brute_force(seed):
    data = small_plant(seed)
    scored = [plant_by_hand(data, plan) for plan in all_plans(data)]
    feasible = [figures for holds, figures in scored if holds]
    for objective in ("downtime", "cost", "worst_reliability", "changes")[: 3 + seed % 2]:
        problem, sign = SelectiveMaintenance(data, [objective]), 1 - 2 * ("worst" in objective)
        for algorithm in ("exhaustive", "memetic"):
            result = solve(
                problem, {"algorithm": algorithm, "max_evaluations": 30_000}, views=False
            )
            assert result.feasible == bool(feasible)
            if feasible:
                best = min((round(sign * f[objective], 9), f.get("changes")) for f in feasible)
                found = sign * result.objectives[objective], result.metrics.get("changes")
                assert found == pytest.approx(best)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_incremental_figures_match_a_full_evaluation(seed, monkeypatch):
    problem, walks = SelectiveMaintenance(small_plant(seed, 7, 2 + seed % 6, 4), ["cost"]), []
    rng, new_walk = np.random.default_rng(seed), search.new_walk
    monkeypatch.setattr(search, "new_walk", lambda *a: walks.append(new_walk(*a)) or walks[0])
    plans = problem.genome.unpack(problem.genome.sample(4, rng))
    problem.improve(plans[0], SearchTask({"cost": 1.0}, 5000, 1.0, rng, donors=plans))
    (walk,), opens = walks, problem.model.opens
    plan, totals = walk.state.plan, walk.state.totals
    full, afresh = problem.evaluate(plan[None]), new_rule_state(walk.rules.table, plan)
    assert (plan != plans[0]).any() and (plan == problem.rulebook.permitted(plan)).all()
    assert np.exp(totals[state.LOG_RELIABILITY, opens:]) == pytest.approx(full["reliability"][0])
    assert totals[state.SPENDING].cumsum()[opens:] == pytest.approx(full["cumulative_spending"][0])
    assert totals[state.BREAK_LENGTH, :-1] == pytest.approx(full["break_length"][0], abs=1e-9)
    assert (walk.rules.counts == afresh.counts).all() and (walk.rules.misses == afresh.misses).all()


@pytest.mark.slow
def test_the_station_gets_a_plan_that_holds_by_hand():
    result = solve(load("station").problem, {"max_evaluations": 500_000}, views=False)
    data = tomllib.loads((FOLDER / "station.toml").read_text())["problem"]
    feasible, figures = plant_by_hand(data, result.solution["plan"])
    assert feasible and figures["downtime"] == result.objectives["downtime"] < 1.05 * 114


@pytest.mark.slow
def test_the_fewest_changes_are_found_where_a_failure_needs_several():
    problem = load("station").problem
    year = solve(problem, {"max_evaluations": 300_000}, views=False)
    rest = problem.advanced(problem.encode(year.solution), 3).model_dump()
    rest["components"][9]["working"] = False
    result = solve(
        SelectiveMaintenance(rest, ["changes"]), {"max_evaluations": 500_000}, views=False
    )
    assert result.feasible and 1 < result.objectives["changes"] < 12


@pytest.mark.slow
def test_life_limited_parts_reach_the_proved_optimum():
    result = solve(plants.life_limited_parts(100), {"max_evaluations": 10**6, "target": 615})
    assert result.stopped_by == "target" and result.objectives["cost"] == pytest.approx(615)


@pytest.mark.slow
def test_a_large_plant_starts_within_its_limits_on_time_and_does_nothing_forbidden():
    problem = plants.plant(100, 52, 3, 40, seed=3)
    (start,) = problem.starting_plans(np.random.default_rng(0))
    metrics = problem.evaluate(start[None])
    assert (start == problem.rulebook.permitted(start)).all()
    assert (metrics["reliability"] >= problem.model.min_reliability[1:]).all()
    assert (metrics["break_length"] < 1.2 * problem.model.break_limit).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("objectives", "algorithm"),
    [(["cost"], "ga"), (["cost"], "clone-recruit"), (["downtime", "changes"], "nsga2")],
)
def test_other_engines_keep_to_the_rules_and_to_max_changes(objectives, algorithm):
    data = small_plant(7, 3, 3)
    result = solve(
        SelectiveMaintenance(data, objectives), {"algorithm": algorithm, "generations": 15}
    )
    for plan in result.front or [result]:
        assert plant_by_hand(data, plan.solution["plan"])[0]


def test_missions_are_named_in_every_output():
    problem = load("station").problem
    result = evaluate(problem, problem.decode(np.full(problem.genome.shape, 2)), simulate=2)
    places = {(each.constraint, each.place) for each in result.violations}
    assert {("break_limit", "break 4 (Apr)"), ("budget", "period 12 (Dec)")} < places
    assert ("rest between overhauls", "Drive B, breaks 0 to 3 (Mar)") in places
    assert ("two filters stay on line", "break 2 (Feb)") in places
    grid, reliability, spending = result.charts
    assert result.table.columns[:3] == ["component", "break 0", "Jan"] and grid.columns[1] == "Jan"
    assert reliability.series[0].x[0] == spending.series[0].x[0] == "Jan"
    assert [row[0] for row in result.extra_tables[0].rows[:2]] == ["opening", "Jan"]
    simulated = next(table for table in summary_tables(result) if table.title == "Simulation")
    assert "reliability Dec" in [row[0] for row in simulated.rows]


@pytest.mark.parametrize(("most", "holds"), [(0, False), (1, True)])
def test_max_changes_counts_the_last_one_too(most, holds):
    problem = load("station", {"problem.previous": {}, "problem.max_changes": most}).problem
    plan = np.zeros(problem.genome.shape, int)
    plan[0, 3] = 1
    missed = {each.constraint for each in evaluate(problem, problem.decode(plan)).violations}
    assert ("max_changes" not in missed) == holds


@pytest.mark.parametrize("separate", [False, True])
def test_the_simulator_charges_the_opening_to_whoever_pays(separate):
    data = small_plant(5, rules=0) | {"budget": {"release": [50, 1e6, 1e6], "carry_over": False}}
    data["opening"] = {"stop_cost": 1000, "separate": separate}
    plan = {"plan": {each["name"]: ["a0", "none", "none"] for each in data["components"]}}
    simulated = evaluate(SelectiveMaintenance(data), plan, simulate=200).simulation
    assert simulated["overspend_probability"].mean == pytest.approx(1 - separate, abs=0.05)


@pytest.mark.slow
def test_a_large_plant_gains_by_its_cooler_anneal(monkeypatch):
    problem = instances.selective(600, 30, 6)  # Without crews, one anneal is much like another.

    def downtime():
        task = SearchTask({"downtime": 1.0}, 10**6, 1.0, rng := np.random.default_rng(0))
        plan = problem.improve(problem.starting_plans(rng)[0], task)
        return problem.evaluate(plan[None])["downtime"][0]

    cooler = downtime()
    monkeypatch.setattr("problems.selective_maintenance.search._COOLEST", 1)
    assert cooler < downtime()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"actions.1.crew": "mechanics"}, r"crew: unknown crew 'mechanics'; did you mean"),
        ({"crews.2.name": "mechanical"}, "duplicate name"),
        ({"max_changes": 3}, "max_changes: needs `previous`"),
        ({"previous": {"plan": {"Pump": []}}}, "previous.plan: unknown component"),
        ({"opening.separate": True}, "opening.separate: needs a budget with carry_over = false"),
        ({"confidence": 95}, "confidence: should be less than"),
    ],
)
def test_keys_that_do_not_fit_together_are_refused(changes, words):
    with pytest.raises(InputError, match=words):
        load("station", {f"problem.{key}": value for key, value in changes.items()})


def test_crews_that_no_table_lists_change_nothing_and_are_questioned():
    data = tiny(1)
    data["actions"] = [action | {"crew": action["component"]} for action in data["actions"]]
    crewed, plan = SelectiveMaintenance(data), np.ones((1, 3, 2), int)
    assert (
        crewed.evaluate(plan)["downtime"]
        == SelectiveMaintenance(tiny(1)).evaluate(plan)["downtime"]
    )
    assert any("no table `crews`" in each for each in crewed.input_doubts())


def test_a_failed_component_in_series_is_an_obstacle_unless_there_is_an_opening():
    data = tiny(1)
    data["components"][2]["working"] = False
    assert SelectiveMaintenance(data).obstacles()[0].endswith("as they stand give at most 0")
    assert not SelectiveMaintenance(data | {"opening": {}}).obstacles()
