"""What to relax, against brute force, and through the files and flags that a user has."""

import json
import threading
from pathlib import Path

import numpy as np
import pytest

from experiments import Experiment, load
from experiments.relaxing.inputs import Parameterised
from genetic import Constraint, InputError, Objective, Parameters, Problem, Solver
from operators import BitVector
from problems.fleet_renewal import FleetRenewal
from problems.selective_maintenance import SelectiveMaintenance
from tests.test_experiments.plant import without_figures
from tests.test_problems.test_selective_maintenance.plants import all_plans, plant_by_hand

AMPLE = 600
"""Seconds, so that no result here depends on the machine's speed."""


def plant(**more):
    stop = {
        "duration": 30,
        "min_reliability": 0.85,
        "break_limit": 9,
        "stop_duration": 0,
        "stop_cost": 0,
    }
    return {
        "components": [
            {
                "name": name,
                "subsystem": name,
                "shape": 2.5,
                "scale": scale,
                "age": 10,
                "repair_cost": 3,
            }
            for name, scale in (("A", 110), ("B", 150))
        ],
        "actions": [
            {
                "component": name,
                "name": action,
                "cost": cost,
                "duration": hours,
                "age_factor": factor,
            }
            for name in "AB"
            for action, cost, hours, factor in (("service", 7, 2, 0.5), ("renew", 19, 4.5, 0))
        ],
        "missions": [dict(stop) for _ in range(4)],
        "budget": {"total": 1000, "release": "equal"},
        "rules": [],
    } | more


def relaxed(data):
    experiment = Experiment(SelectiveMaintenance(data))
    result = experiment.solve(relax=AMPLE)
    assert not result.feasible and result.infeasibility == "proved" and result.relaxations
    for each in result.relaxations:
        assert experiment.changed(each.changes).evaluate(each.solution).feasible
    return [each.changes for each in result.relaxations]


def feasible_figures(data):
    return [
        figures for holds, figures in (plant_by_hand(data, p) for p in all_plans(data)) if holds
    ]


def test_the_budget_and_the_target_give_way_by_the_least_that_works():
    found = relaxed(plant(budget={"total": 20, "release": "equal"}))
    paid = (np.cumsum(each["spending"]) for each in feasible_figures(plant()))
    least = min((so_far * 4 / [1, 2, 3, 4]).max() for so_far in paid)
    (total,) = (each["problem.budget.total"] for each in found if "problem.budget.total" in each)
    assert least <= total <= 20 + 1.02 * (least - 20)

    any_target = plant(budget={"total": 20, "release": "equal"})
    any_target["missions"] = [each | {"min_reliability": 0} for each in any_target["missions"]]
    best = max(each["worst_reliability"] for each in feasible_figures(any_target))
    targets = [v for each in found for key, v in each.items() if key.endswith("min_reliability")]
    assert best >= min(targets) >= 0.85 - 1.02 * (0.85 - best)


@pytest.mark.parametrize(
    ("budget", "keys"),
    [
        ({"total": 0, "release": "proportional"}, ["total"]),
        ({"total": 20, "release": "equal", "carry_over": False}, ["total"]),
        ({"release": {"first": 3, "step": 1}}, ["release.first"]),
        ({"release": {"first": 3, "step": 1}, "total": 18}, ["release.first", "total"]),
        ({"release": [1, 1, 100, 100]}, ["release.1"]),
        ({"release": [1, 1, 100, 100], "total": 202}, ["release.1", "total"]),
    ],
)
def test_every_form_of_budget_keeps_its_form(budget, keys):
    found = [sorted(each) for each in relaxed(plant(budget=budget))]
    assert any(f"problem.budget.{keys[0]}" in each for each in found)
    assert ("total" in keys) == any("problem.budget.total" in each for each in found)


def test_a_rule_and_a_break_are_each_named_by_one_key():
    data = plant(rules=[{"component": "B", "action": "renew", "from": 2, "to": 2, "at_least": 1}])
    data["missions"][1]["break_limit"] = 4
    found = relaxed(data)
    assert {"problem.rules.1.at_least": 0} in found
    limits = [each for each in found if list(each) == ["problem.missions.2.break_limit"]]
    data["missions"][1]["break_limit"] = 99
    least = min(each["break_length"][1] for each in feasible_figures(data))
    assert limits == [{"problem.missions.2.break_limit": least}]


def test_two_faults_that_no_one_change_mends_are_changed_together():
    data = plant(
        rules=[{"component": "B", "at_least": 1}], budget={"total": 5, "release": "upfront"}
    )
    data["missions"][0]["min_reliability"] = 0.999
    (changes,) = relaxed(data)
    assert "problem.missions.1.min_reliability" in changes and len(changes) > 1


def test_a_fleet_gets_its_own_keys():
    machines = [
        {"name": name, "reliability": 0.8, "wear": 0.2, "maintenance_gain": 0.3}
        | {"maintenance_cost": 10, "replacement_cost": 40, "breakdown_cost": 5}
        for name in "AB"
    ]
    fleet = {"machines": machines, "periods": 3, "demand": [1, 1, 1], "budget": 4}
    result = Experiment(FleetRenewal(fleet | {"min_reliability": 0.5})).solve(relax=AMPLE)
    found = [each.changes for each in result.relaxations]
    assert {"problem.budget": 10} in found and {"problem.min_reliability": 0.4} in found
    assert any(list(each.values()) == [0] and "demand" in next(iter(each)) for each in found)


class Prices(Parameters):
    first_price: float = 10
    purse: float = 10
    thousands_wanted: float = 0.03


class Shopping(Problem[Prices]):
    """Its limits are a parameter that another equals, and one in other units. It names neither."""

    genome = BitVector(4)
    objectives = (Objective("cost"),)

    def setup(self):
        given = self.parameters
        self.constraints = [
            Constraint("money", "cost", at_most=given.purse),
            Constraint("enough", "worth", at_least=1000 * given.thousands_wanted),
            Constraint("fixed", "cost", at_most=99),
        ]

    def evaluate_one(self, genes):
        prices = [self.parameters.first_price, 4, 6, 9]
        return {"cost": genes @ prices, "worth": genes @ [20, 9, 12, 14]}


def test_a_plug_in_needs_no_code_for_it():
    result = Experiment(Shopping()).solve(relax=AMPLE)
    found = [each.changes for each in result.relaxations]
    assert found == [{"problem.thousands_wanted": 0.021}, {"problem.purse": 16}]
    assert result.relaxations[1].before == {"problem.purse": 10}
    assert [(each.constraint, each.amount) for each in result.relaxations[1].violations] == [
        ("money", 6)
    ]


class Hopeless(Problem):
    genome = BitVector(3)
    objectives = (Objective("count"),)
    constraints = (Constraint("many", "count", at_least=4),)

    def evaluate_one(self, genes):
        return {"count": genes.sum()}


def test_a_limit_that_no_input_sets_has_no_relaxation():
    result = Experiment(Hopeless()).solve()
    assert (result.infeasibility, result.relaxations) == ("proved", [])


def test_a_fault_in_a_plug_in_costs_only_its_relaxations():
    class Faulty(Shopping):
        def relaxed_keys(self, constraint, values):
            raise InputError("no idea")

    result = Experiment(Faulty()).solve()
    assert result.violations and result.relaxations is None
    assert "what to relax could not be worked out: no idea" in result.warnings


def test_it_can_be_switched_off_or_stopped():
    assert Experiment(Shopping()).solve(relax=0).relaxations is None
    with pytest.raises(InputError, match="relax"):
        Experiment(Shopping()).solve(relax=float("nan"))
    shares, cancel = [], threading.Event()

    def watch(now):
        shares.append(now.relaxing)
        return now.relaxing is not None

    result = Experiment(Shopping()).solve(callback=watch, cancel=cancel)
    assert result.stopped_by == "proof" and "cut short" in result.warnings[-1]
    assert sum(share is not None for share in shares) == 1


@pytest.mark.slow
def test_a_search_that_was_merely_short_is_not_taken_for_a_conflict():
    experiment = Experiment(load("station").problem, Solver(max_evaluations=30))
    assert experiment.solve(relax=0).infeasibility == "suspected"
    result = experiment.solve(relax=AMPLE)
    (only,) = result.relaxations
    assert (result.feasible, result.infeasibility, only.changes) == (False, "disproved", {})
    assert experiment.evaluate(only.solution).feasible


MIXED = """
[problem]
kind = "selective-maintenance"
components = [{ name = "A", shape = 3, scale = "10 days", age = "48 h" }]
actions = "actions.csv"
missions = "missions.csv"
budget = { total = "500 €" }
"""


@pytest.mark.slow
def test_the_changes_work_with_set_and_from_their_own_files(cli, monkeypatch):
    without_figures(monkeypatch)
    Path("missions.csv").write_text(
        "duration (days),min reliability,break limit (h)\n3,80,2\n3,90,\n"
    )
    actions = "component,name,cost (k€),duration (min),age factor\nA,renew,2,90,0\n"
    Path("actions.csv").write_text(actions, encoding="utf-8")
    Path("plant.toml").write_text(MIXED, encoding="utf-8")
    done = cli("run", "plant.toml", "--out", "out", "--json")
    assert done.status == 3 and "evomaint run out/relaxation-1.toml" in done.err
    assert len(done.json["relaxations"]) == 2
    for number, each in enumerate(done.json["relaxations"], 1):
        flags = [f"--set={key}={json.dumps(value)}" for key, value in each["changes"].items()]
        assert cli("run", "plant.toml", *flags).status == 0
        assert cli("run", f"out/relaxation-{number}.toml", "--max-evaluations", 1).status == 0
        assert load(f"out/relaxation-{number}.toml").solver.start == (each["solution"],)
    shown = cli("run", "plant.toml", "--out", "out", "--overwrite").out
    assert "What to relax" in shown and "Infeasibility is proved" in shown
    assert "problem.budget.total" in Path("out/report.html").read_text(encoding="utf-8")
    tight = ["--set=problem.budget.total=5 k€", "--set=problem.missions.1.break_limit=1 h"]
    longer = cli("run", "plant.toml", *tight, "--json").json["relaxations"]
    (changes,) = (each["changes"] for each in longer if "break_limit" in str(each["changes"]))
    assert load("plant.toml", {"problem.budget.total": "5 k€"} | changes).solve().feasible
    assert cli("run", "out/relaxation-1.toml", "--out", "out", "--overwrite").status == 0
    assert not list(Path("out").glob("relaxation-*"))


def test_money_that_carries_over_is_asked_for_once():
    problem = SelectiveMaintenance(plant(budget={"release": [10, 10, 10, 10]}))
    (budget,) = (each for each in problem.constraints if each.name == "budget")
    changes = problem.relaxed_keys(budget, np.array([14.0, 24, 31, 47]))
    assert changes == {"budget.release.1": 14, "budget.release.4": 13}


def test_an_opening_has_its_own_keys():
    data = plant(opening={"break_limit": 1, "budget": 50, "stop_duration": 0, "stop_cost": 0})
    data["components"][0]["working"] = False
    assert {"problem.opening.break_limit": 2} in relaxed(data)
    data["opening"] |= {"break_limit": 9, "budget": 3}
    assert {"problem.opening.budget": 7} in relaxed(data)


def test_a_value_is_rounded_away_from_the_present_one():
    rounded = Parameterised(Shopping()).rounded({"purse": 16.54321, "first_price": 9.98767})
    assert rounded == {"purse": 16.55, "first_price": 9.9876}


def test_a_limit_that_is_no_straight_line_is_still_checked():
    class Diminishing(Shopping):
        def setup(self):
            super().setup()
            self.constraints[0] = Constraint(
                "money", "cost", at_most=(10 * self.parameters.purse) ** 0.5
            )

    experiment = Experiment(Diminishing())
    (money,) = (each for each in experiment.solve().relaxations if "problem.purse" in each.changes)
    assert experiment.changed(money.changes).evaluate(money.solution).feasible
    assert money.changes["problem.purse"] == pytest.approx(16**2 / 10, rel=0.02)


def test_only_the_targets_that_must_give_way_are_changed():
    data = plant()
    for mission, target in zip(data["missions"], [0.99, 0.85, 0.85, 0.99], strict=True):
        mission["min_reliability"] = target
    (changes,) = relaxed(data)
    assert list(changes) == [f"problem.missions.{n}.min_reliability" for n in (1, 4)]


def test_money_is_brought_to_periods_that_get_none():
    (changes,) = relaxed(plant(budget={"total": 900, "release": "upfront", "carry_over": False}))
    assert (
        changes["problem.budget.release"][0] == 900 and min(changes["problem.budget.release"]) > 0
    )


def test_where_no_input_lets_the_nearest_plan_pass_another_is_found():
    worn = {"name": "A", "reliability": 0.3, "wear": 0.2, "maintenance_gain": 0.1}
    worn |= {"maintenance_cost": 10, "replacement_cost": 40, "breakdown_cost": 5}
    fleet = FleetRenewal(
        {"machines": [worn], "periods": 3, "demand": 1, "budget": 0, "min_reliability": 0.9}
    )
    experiment = Experiment(fleet)
    options = experiment.solve(relax=AMPLE).relaxations
    assert options and experiment.changed(options[0].changes).evaluate(options[0].solution).feasible


def test_too_little_time_is_said():
    result = Experiment(Shopping()).solve(relax=1e-9)
    assert "too few to settle what to relax" in result.warnings[-1]


def test_a_limit_is_put_back_when_a_dearer_plan_can_keep_it():
    class Caps(Parameters):
        hours: list[float] = [10, 10, 10]

    class Rosters(Problem[Caps]):
        """The nearest roster, then two that pass the caps by one hour: in three weeks, and in two."""

        genome = BitVector(2)
        objectives = (Objective("cost"),)

        def setup(self):
            self.constraints = [Constraint("cap", "hours", at_most=self.parameters.hours)]

        def evaluate_one(self, genes):
            roster = 2 * int(genes[0]) + int(genes[1])
            hours = [[11.5, 10.1, 10.1], [11, 11, 11], [11, 11, 10], [20, 20, 20]]
            return {"cost": roster, "hours": hours[roster]}

    (only,) = Experiment(Rosters()).solve(relax=AMPLE).relaxations
    assert only.changes == {"problem.hours.1": 11, "problem.hours.2": 11}
