"""The plant after some missions of a plan."""

import itertools

import numpy as np
import pytest

from genetic import InputError, evaluate
from problems.selective_maintenance import SelectiveMaintenance
from tests.test_problems.test_selective_maintenance.plants import random_plan, small_plant
from tests.test_problems.test_selective_maintenance.systems import tiny


def after(problem, plan, missions):
    return SelectiveMaintenance(problem.advanced(problem.encode({"plan": plan}), missions))


@pytest.mark.parametrize("seed", range(15))
def test_the_rest_of_a_plan_scores_the_same(seed):
    data, done = small_plant(seed, 4, 5, rules=0), 1 + seed % 4
    data["budget"]["total"] *= 3
    problem, plan = SelectiveMaintenance(data), random_plan(data, np.random.default_rng(seed))
    rest = after(problem, plan, done)
    whole, later = evaluate(problem, {"plan": plan}), evaluate(rest, rest.parameters.previous)
    assert later.metrics["changes"] == 0
    assert later.metrics["reliability"] == pytest.approx(whole.metrics["reliability"][done:])
    assert later.metrics["break_length"] == pytest.approx(whole.metrics["break_length"][done - 5 :])
    spent = "cumulative_spending" if problem.model.carry_over else "spending"
    left = [each.model.spending_limits()[done - 5 :] for each in (problem, rest)]
    if not any(each.constraint == "budget" for each in whole.violations):
        assert left[1] - later.metrics[spent] == pytest.approx(
            left[0] - whole.metrics[spent][done:]
        )


@pytest.mark.parametrize("seed", range(40))
def test_the_rules_that_are_left_allow_exactly_the_same_endings(seed):
    data, done = small_plant(seed, 2, 5, rules=1 + seed % 2), 2 + seed % 2
    problem, rng = SelectiveMaintenance(data), np.random.default_rng(seed)

    def keeps_rules(problem, plans):
        book = problem.rulebook
        counts = book.metrics(plans)
        return (
            sum((c.violation(counts[c.metric]) for c in book.constraints), 0 * plans[:, 0, 0]) == 0
        )

    plans = problem.genome.unpack(problem.genome.numbered(np.arange(problem.genome.count)))
    kept, now = keeps_rules(problem, plans), done - 1 + problem.model.opens
    for plan in rng.permutation(plans[kept])[:4]:
        rest = SelectiveMaintenance(problem.advanced(plan, done))
        same_past = (plans[:, :, :now] == plan[:, :now]).all(axis=(1, 2))
        assert (keeps_rules(rest, plans[same_past][:, :, now:]) == kept[same_past]).all()


def test_a_debt_comes_off_the_next_instalments():
    data = small_plant(1, rules=0) | {"budget": {"release": [0, 1, 1000]}}
    problem = SelectiveMaintenance(data)
    plan = dict(zip(problem.schedule.names, itertools.repeat(["a0", "none", "none"])))
    debt = evaluate(problem, {"plan": plan}).metrics["spending"][0]
    rest = after(problem, plan, 1).parameters
    assert rest.opening.budget == 0 and rest.budget.release == pytest.approx((0, 1001 - debt))


@pytest.mark.parametrize("missions", [0, 3])
def test_some_mission_must_have_ended_and_some_be_left(missions):
    data = small_plant(1)
    with pytest.raises(InputError, match="below the 3 missions"):
        after(SelectiveMaintenance(data), data["previous"]["plan"], missions)


@pytest.mark.parametrize("carry_over", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_the_money_that_is_left_allows_exactly_the_same_endings(seed, carry_over):
    data = small_plant(seed, 2, 4, rules=0) | {"budget": {"total": 1e9}}
    problem = SelectiveMaintenance(data)
    plans = problem.genome.unpack(problem.genome.numbered(np.arange(problem.genome.count)))
    release = np.quantile(problem.evaluate(plans)["spending"], 0.7, axis=0) * 1.001
    data["budget"] = {"release": release.tolist(), "carry_over": carry_over}

    def affordable(problem, plans):
        metrics = problem.evaluate(plans)
        limits = (each for each in problem.constraints if "budget" in each.name)
        return sum(each.violation(metrics[each.metric]) for each in limits) == 0

    problem = SelectiveMaintenance(data)
    kept, now = affordable(problem, plans), 1 + problem.model.opens
    for plan in np.random.default_rng(seed).permutation(plans[kept])[:4]:
        rest = SelectiveMaintenance(problem.advanced(plan, 2))
        same_past = (plans[:, :, :now] == plan[:, :now]).all(axis=(1, 2))
        assert (affordable(rest, plans[same_past][:, :, now:]) == kept[same_past]).all()


def tables_of(problem, plan):
    return {table.title: table.rows for table in evaluate(problem, {"plan": plan}).extra_tables}


def test_changes_are_listed_in_order_of_time():
    old = {"C0": ["none", "none", "replace"], "C1": ["replace", "none", "none"]}
    data = tiny(1, 2, 4)
    data["actions"] = [
        {"component": name, "name": "replace", "cost": 1, "duration": 1, "age_factor": 0}
        for name in old
    ]
    problem = SelectiveMaintenance(data | {"previous": {"plan": old}})
    assert not tables_of(problem, old)
    new = {"C0": ["none", "replace", "none"], "C1": ["none", "none", "none"]}
    assert tables_of(problem, new)["Changes from the previous plan"] == [
        ["1", "C1", "replace", "none"],
        ["2", "C0", "none", "replace"],
        ["3", "C0", "replace", "none"],
    ]


def test_a_failed_component_is_listed_with_the_job_that_restarts_it():
    data = tiny(1, 3, 4)
    for component in data["components"][:2]:
        component["working"] = False
    problem = SelectiveMaintenance(data)
    plan = problem.decode(np.array([[0, 1, 1], [0, 0, 0], [1, 0, 0]]))["plan"]
    assert tables_of(problem, plan)["Failed components"] == [
        ["C0", f"{plan['C0'][1]} in break 2"],
        ["C1", "nothing: it stays down"],
    ]


def test_a_total_that_contradicts_the_instalments_says_what_to_do():
    data = tiny(1, 2, 3) | {"budget": {"total": 10, "release": [5, 5, 5]}}
    with pytest.raises(InputError, match="change the instalments, or set release to"):
        SelectiveMaintenance(data)
