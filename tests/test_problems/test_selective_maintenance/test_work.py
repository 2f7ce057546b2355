"""The work list and its reasons, against the plant worked out by hand."""

import itertools
import math

import numpy as np
import pytest

from experiments import Experiment
from genetic import evaluate
from problems.selective_maintenance import SelectiveMaintenance
from tests.test_problems.test_selective_maintenance.plants import (
    all_plans,
    choices,
    numbers,
    plant_by_hand,
    random_plan,
    small_plant,
)


def tick(data, number):
    return data["missions"][number - 1]["name"] if number else "0"


def without(data, plan, job):
    ticks = [tick(data, number) for number in numbers(data)]
    row = list(plan[job.component])
    row[ticks.index(job.when)] = "none"
    return plan | {job.component: row}


@pytest.mark.parametrize("seed", range(12))
def test_the_jobs_are_the_plan_and_fill_each_break(seed):
    data = small_plant(seed, components=7, missions=4)
    plan = random_plan(data, np.random.default_rng(seed))
    result, (_, figures) = (
        evaluate(SelectiveMaintenance(data), {"plan": plan}),
        plant_by_hand(data, plan),
    )
    actions = {(a["component"], a["name"]): a for a in data["actions"]}
    teams = {crew["name"]: crew["teams"] for crew in data.get("crews", [])} | {None: 1}
    stop_costs = 0
    for index, number in enumerate(numbers(data)):
        jobs = [job for job in result.work if job.when == tick(data, number)]
        planned = {(name, own[index]) for name, own in plan.items() if own[index] != "none"}
        assert sorted((job.component, job.action) for job in jobs) == sorted(planned)
        for job in jobs:
            action = actions[job.component, job.action]
            assert (job.crew, job.cost) == (action.get("crew"), action["cost"])
            assert job.end - job.start == pytest.approx(action["duration"])
            assert 1 <= job.team <= teams[job.crew]
        for one, other in itertools.combinations(jobs, 2):
            assert (one.crew, one.team) != (other.crew, other.team) or one.end <= other.start
        keys = data["missions"][number - 1] if number else data["opening"]
        length = max((job.end + keys["stop_duration"] for job in jobs), default=0)
        assert length == pytest.approx(figures["break_length"][index])
        stop_costs += bool(jobs) * keys["stop_cost"]
    spent = sum(job.cost for job in result.work)
    split = {"actions": spent, "stops": stop_costs, "repairs": figures["cost"] - spent - stop_costs}
    assert result.cost_split == pytest.approx(split)


def test_a_job_is_said_to_be_needed_just_when_the_plan_fails_without_it():
    needed = spare = 0
    for seed in range(12):
        data = small_plant(seed, rules=1)
        feasible = (plan for plan in all_plans(data) if plant_by_hand(data, plan)[0])
        for plan in itertools.islice(feasible, 0, 30, 6):
            own = plant_by_hand(data, plan)[1]
            for job in evaluate(SelectiveMaintenance(data), {"plan": plan}).work:
                holds, figures = plant_by_hand(data, without(data, plan, job))
                assert holds == (not job.misses)
                needed, spare = needed + (not holds), spare + holds
                for name, sign in (("downtime", 1), ("cost", 1), ("worst_reliability", -1)):
                    saved = sign * (figures[name] - own[name])
                    assert job.saves.get(name, 0) == pytest.approx(saved, abs=1e-9)
                for miss in (each for each in job.misses if each.constraint == "min_reliability"):
                    value = figures["reliability"][int(miss.place.split()[1]) - 1]
                    assert (miss.value, miss.amount) == pytest.approx((value, 0.5 - value))
    assert needed > 10 and spare > 10


PAIR = {
    "components": [
        {"name": "A", "subsystem": "pumps", "shape": 2, "scale": 100, "age": 50},
        {"name": "B", "subsystem": "pumps", "shape": 2, "scale": 100, "age": 50},
        {"name": "Valve", "shape": 1, "scale": 400},
    ],
    "actions": [
        {"component": name, "name": "renew", "cost": 5, "duration": 1, "age_factor": 0}
        for name in "AB"
    ],
    "missions": [{"duration": 20, "break_limit": 2}, {"duration": 20, "min_reliability": 0.945}],
    "budget": {"total": 100},
}
BOTH = {"plan": {"A": ["renew"], "B": ["renew"], "Valve": ["none"]}}


def test_the_weakest_subsystem_changes_with_the_work():
    older = PAIR | {"components": [c | {"age": 80} for c in PAIR["components"]]}
    first, second = evaluate(SelectiveMaintenance(older), BOTH).weakest
    assert (first.when, first.name, second.when, second.name) == ("1", "pumps", "2", "Valve")
    assert first.reliability == pytest.approx(1 - (1 - math.exp(0.8**2 - 1)) ** 2)
    assert second.reliability == pytest.approx(math.exp(-20 / 400))


def test_a_layout_names_what_it_puts_in_series():
    def weakest(layout):
        found = evaluate(SelectiveMaintenance(PAIR | {"structure": layout}), BOTH).weakest
        return found and found[0].name

    assert weakest({"series": ["A", "B", "Valve"]}) == "A"
    assert weakest({"series": [{"k": 2, "of": ["A", "B"]}, "Valve"]}) == "pumps"
    assert weakest({"parallel": ["pumps", "Valve"]}) is None


def test_a_limit_binds_if_it_is_full_or_needs_a_job():
    limits = {each.constraint: each for each in evaluate(SelectiveMaintenance(PAIR), BOTH).limits}
    target, length, budget = limits["min_reliability"], limits["break_limit"], limits["budget"]
    assert (target.binds, target.jobs, target.tight, target.place) == (True, 2, [], "mission 2")
    assert (length.binds, length.jobs, length.tight, length.room) == (True, 0, ["break 1"], 0)
    assert (budget.binds, budget.room) == (False, 90)


def test_a_confidence_is_blamed_only_where_it_was_simulated():
    result = evaluate(SelectiveMaintenance(PAIR | {"confidence": 0.9}), BOTH)
    assert [[miss.constraint for miss in job.misses] for job in result.work] == [
        ["min_reliability"]
    ] * 2


def calendars(data):
    count = len(numbers(data))
    rows = {
        name: {
            tuple(action if n % every == first else "none" for n in range(count))
            for action in own
            for every in range(1, count + 1)
            for first in range(every)
        }
        for name, own in choices(data).items()
    }
    return [dict(zip(rows, plan, strict=True)) for plan in itertools.product(*rows.values())]


@pytest.mark.parametrize("seed", [0, 4, 6, 8])
def test_the_baselines_are_nothing_and_the_best_calendar(seed):
    data = small_plant(seed, missions=5 - bool(seed % 3), rules=0)
    data["missions"] = [each | {"min_reliability": 0.3} for each in data["missions"]]
    plan = random_plan(data, np.random.default_rng(seed))
    problem = SelectiveMaintenance(data, ["cost"])
    nothing, fixed = Experiment(problem).evaluate({"plan": plan}, baselines=True).baselines
    assert {action for row in nothing.solution["plan"].values() for action in row} == {"none"}
    holds, figures = plant_by_hand(data, nothing.solution["plan"])
    assert (nothing.feasible, nothing.objectives["cost"]) == (holds, pytest.approx(figures["cost"]))
    assert {name: tuple(row) for name, row in fixed.solution["plan"].items()} in calendars(data)
    scored = [plant_by_hand(data, each) for each in calendars(data)]
    best = min(figures["cost"] for holds, figures in scored if holds)
    assert fixed.feasible and fixed.objectives["cost"] == pytest.approx(best)


def test_plans_of_a_batch_score_as_they_do_alone():
    problem, rng = SelectiveMaintenance(small_plant(2, 6, 6)), np.random.default_rng(0)
    plans = problem.genome.unpack(problem.genome.sample(2, rng))
    plans = np.where(rng.random((20, 6, 1)) < 0.5, *plans)
    together = problem.evaluate(plans)
    for index, plan in enumerate(plans):
        for name, values in problem.evaluate(plan[None]).items():
            assert np.array_equal(values[0], together[name][index])


def test_a_pinned_cell_is_a_limit():
    problem = SelectiveMaintenance(PAIR)
    pinned = SelectiveMaintenance(problem.pinned_parameters({(0, 1): "renew", (1, 1): "none"}))
    assert [each.constraint for each in evaluate(pinned, BOTH).violations] == ["the pin on B"]


def test_a_limit_that_is_missed_anyway_is_no_reason_for_a_job():
    missions = [PAIR["missions"][0] | {"min_reliability": 0.99}, {"duration": 20}]
    result = evaluate(SelectiveMaintenance(PAIR | {"missions": missions}), BOTH)
    assert not result.feasible and [job.misses for job in result.work] == [[], []]


@pytest.mark.parametrize(("spare", "tight"), [(0.005, ["mission 2"]), (0.02, [])])
def test_a_targets_room_is_judged_by_the_chance_of_failure(spare, tight):
    reached = evaluate(SelectiveMaintenance(PAIR), BOTH).metrics["reliability"][1]
    missions = [
        {"duration": 20},
        {"duration": 20, "min_reliability": reached - spare * (1 - reached)},
    ]
    assert (
        evaluate(SelectiveMaintenance(PAIR | {"missions": missions}), BOTH).limits[0].tight == tight
    )
