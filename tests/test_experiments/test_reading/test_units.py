"""Units across a whole problem, against the same problem typed in one unit."""

import math
from operator import attrgetter
from pathlib import Path
from typing import Annotated

import pytest
from pydantic import Field

from experiments import load
from experiments.experiment import input_warnings
from experiments.reading.overrides import dotted
from experiments.reading.schemas import key_of
from experiments.reading.units.amounts import dimensions, visited
from genetic import InputError, Measure, Parameters, Synonyms, evaluate
from genetic.identity.fingerprint import fingerprint

EXAMPLES = [
    "selective-14",
    "break-6",
    "fleet-5",
    "jobs-3-quality",
    "wind-gearbox",
    "protection",
    "standby",
]
PLANT = {
    "components": "name,shape,scale{},age{}\nA,2,{},{}",
    "actions": "component,name,cost{},duration{},age factor\nA,renew,{},{},0",
    "missions": "duration{},break limit{}\n{},{}\n{},",
}


def plant(
    components=(" (h)", " (h)", 9600, 240),
    missions=(" (days)", "", 90, 8, 80),
    actions=("", "", 70, 5),
    **keys,
):
    given = {"components": components, "actions": actions, "missions": missions}
    for name, text in PLANT.items():
        Path(f"{name}.csv").write_text(text.format(*given[name]), encoding="utf-8")
    paths = "\n".join(f'{name} = "{name}.csv"' for name in PLANT)
    Path("plant.toml").write_text(f'[problem]\nkind = "selective-maintenance"\n{paths}')
    return load("plant.toml", {f"problem.{key.replace('__', '.')}": v for key, v in keys.items()})


def test_mixed_units_are_converted_to_the_smallest_or_to_those_stated(cli):
    given = plant().problem.parameters
    assert (given.components[0].scale, given.missions[0].duration) == (9600, 2160)
    experiment = plant(units={"time": "days"})
    given = experiment.problem.parameters
    assert (given.components[0].scale, given.components[0].age, given.missions[0].duration) == (
        400,
        10,
        90,
    )
    assert (experiment.units, experiment.warnings) == ({"time": "days"}, [])


def test_the_stored_inputs_and_a_changed_experiment_are_not_converted_twice(cli):
    experiment = plant(units={"time": "days"})
    Path("again.toml").write_text(experiment.to_toml())
    for again in (load("again.toml"), experiment.changed({"solver.seed": 0})):
        assert (again.resolved(), again.units) == (experiment.resolved(), {"time": "days"})


def test_a_cell_that_is_set_is_in_the_stated_unit_whatever_the_order(cli):
    changed = plant(components__A__age=3, units={"time": "days"}).problem.parameters.components[0]
    assert (changed.age, changed.scale) == (3, 400)
    assert plant(components__A__age="2 days").problem.parameters.components[0].age == 48


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"missions": (" (cycles)", "", 90, 8, 80)}, r"cannot be converted.*\(cycles\).*\(h\)"),
        ({"missions": (" (Umläufe)", "", 90, 8, 80)}, "cannot be converted"),
        ({"actions": (" ($)", "", 70, 5), "budget": {"total": "900 €"}}, "money differ and cannot"),
        ({"actions": ("", " (man-hours)", 70, 5), "units": {"work": "h"}}, "cannot be converted"),
        ({"components": (" (h)", "", 9600, 9)}, "age in components.csv could be in either"),
        (
            {"components": (" (h)", "", 9600, 9), "units": {"time": "days"}},
            "put its unit in its header",
        ),
        ({"components__A__age": 3}, "could be in either"),
        (
            {"actions": (" (h)", "", 70, 5)},
            "row 2, column cost: is in 'h', which is no unit of money",
        ),
        ({"actions": (" (€)", "", "$70", 5)}, r"is in \$, but its header says €"),
        ({"budget": {"total": "45.000 €"}}, "budget.total: '45.000' is ambiguous"),
        ({"components": (" (x1000)", "", 9, 9), "missions": ("", "", 90, 8, 80)}, "could be plain"),
        ({"units": {"money": "days"}}, "units.money: 'days' is no unit of money"),
    ],
)
def test_units_that_do_not_fit_together_are_refused(cli, options, message):
    with pytest.raises(InputError, match=message):
        plant(**options)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({}, "duration in missions.csv (days) is converted to h"),
        ({"actions": (" (k€)", "", "€70", 5)}, "plain currency, read in k€"),
        ({"actions": ("", " (Takte)", 70, 5)}, "no known unit"),
        ({"missions": ("", "", 2160, 8, 80)}, "no unit is given for duration in missions.csv"),
        ({"actions": (" (k€)", "", 70, 5), "budget": {"total": 900}}, "budget.total"),
        ({"missions": (" (months)", "", 3, 8, 2)}, "a month is 730 h"),
        (
            {"missions": (" (h)", " (days)", 900, 1, 80), "actions": ("", " (h)", 7, 5)},
            "a day is 24 h",
        ),
    ],
)
def test_what_is_assumed_of_units_is_said(cli, options, said):
    assert said in " ".join(plant(**options).warnings)


def test_a_mapped_header_keeps_its_unit(cli):
    Path("jobs.csv").write_text("name,Dauer in Minuten\nA,90")
    table = {"file": "jobs.csv", "columns": {"duration": "Dauer in Minuten"}}
    experiment = load("jobs-3", {"problem.jobs": table, "problem.units.time": "h"})
    assert experiment.problem.parameters.jobs[0].duration == 1.5


def test_a_logarithm_of_time_is_shifted(cli):
    life = {"distribution": "lognormal", "mu": f"{math.log(240)} h", "sigma": 1}
    changes = {"problem.delay": life, "problem.units.time": "days"}
    assert load("jobs-3", changes).problem.parameters.delay.mu == pytest.approx(math.log(10))


def test_work_that_delays_jobs_cannot_have_a_unit_of_its_own():
    with pytest.raises(InputError, match="one clock"):
        load("jobs-3", {"problem.units": {"time": "days", "work": "h"}})


@pytest.mark.slow
@pytest.mark.parametrize("name", EXAMPLES)
def test_in_other_units_each_figure_changes_by_just_the_unit_that_it_declares(name):
    """A parameter or a metric with a missing or wrong measure would break the proportion."""
    base = load(name, {"problem.imperfect.alpha": 0} if name == "break-6" else {})
    typed, problem = {}, base.problem
    given, sizes = (
        {"time": "days", "work": "h", "money": "k€"},
        {"time": 24, "work": 60, "money": 1000},
    )

    def with_unit(value, measure, key, place):
        above, below = dimensions(measure)
        if (above or below) and type(value) in (int, float) and measure != "by time":
            steps = [str(step + 1) if isinstance(step, int) else step for step in place]
            typed[dotted(["problem", *steps])] = f"{value} {given.get(above, '')}" + (
                f"/{given[below]}" if below else ""
            )
        return value

    visited(base.resolved()["problem"], key_of(problem.schema), with_unit)
    wanted = {"time": "h", "work": "min", "money": "€"}
    if not any("work" in measure for measure in key_of(problem.schema).measures):
        del wanted["work"]
    other = base.changed(typed | {"problem.units": wanted})

    def factor(key):
        above, below = dimensions(problem.metric_measures.get(key, ""))
        return sizes.get(above, 1) / sizes.get(below, 1)

    before = base.changed(
        {
            "solver.max_evaluations": 40,
            "solver.algorithm": "nsga2" if name == "protection" else "ga",
        }
    ).solve()
    plan = {k: v * factor(k) if factor(k) != 1 else v for k, v in before.solution.items()}
    after = evaluate(other.problem, plan)
    assert typed and after.feasible == before.feasible
    for key, value in before.metrics.items():
        if not isinstance(value, dict):
            expected = (
                [v * factor(key) for v in value] if isinstance(value, list) else value * factor(key)
            )
            assert after.metrics[key] == pytest.approx(expected, rel=1e-4), key


@pytest.mark.parametrize(
    ("name", "changes", "said"),
    [
        ("selective-14", {"actions.1.age_factor_worst": 50}, "for 50%, write 0.5"),
        ("selective-14", {"missions.*.min_reliability": 0.0085}, "for 85%, write 0.85 (14 more"),
        ("selective-14", {"missions.*.duration": 240}, "far below the missions' duration"),
        ("selective-14", {"components.*.scale": 1e9}, "over 1,000 times"),
        ("selective-14", {"components.C2.shape": 400}, "components[2, C2].shape is 400"),
        ("selective-14", {"components.C2.age": 3600}, "the age of 'C2'"),
        ("selective-14", {"components.C2.subsystem": "s 1"}, "'S1' and 's 1' are two"),
        ("selective-14", {"components.*.subsystem": "-"}, "subsystem '-' are in parallel"),
        ("selective-14", {"components.C2.subsystem": "Ś-01"}, "'S1' and 'Ś-01' are two"),
        (
            "break-6",
            {"components.1.subsystem": "X", "components.2.subsystem": None},
            "not the one above",
        ),
        ("selective-14", {"budget.total": 1.65}, "below every action's cost"),
        ("break-6", {"break_limit": 0.01}, "below every action's duration"),
        ("lifecycle-6", {"mission_duration": 1920}, "far below"),
        ("fleet-5", {"machines.M1.wear": 0.94}, "above the usual 0.5"),
        ("jobs-3", {"due_date": 7}, "due_date, 7, is far from"),
        ("protection", {"lifetime.scale": 1.2}, "far below interval"),
        ("standby", {"life": 10}, "below every test_interval"),
    ],
)
def test_an_odd_value_in_toml_is_questioned_and_kept(name, changes, said):
    assert not input_warnings(load(name))
    experiment = load(name, {f"problem.{key}": value for key, value in changes.items()})
    assert said in " ".join(input_warnings(experiment))


PLUGIN = """
from genetic import Objective, Parameters, Problem
from operators import Integer

class Row(Parameters):
    name: str
    lead: float
    cover: float

class Settings(Parameters):
    units: list[Row]

class Station(Problem[Settings]):
    genome, objectives = Integer(0, 1), [Objective("x")]
"""


def test_a_plugin_keeps_its_own_units_and_is_not_converted_unless_it_declares(cli):
    Path("p.py").write_text(PLUGIN)
    Path("u.csv").write_text("name,lead (h),cover (days)\nG1,48,2")
    Path("p.toml").write_text('[problem]\nkind = "p.py:Station"\nunits = "u.csv"')
    experiment = load("p.toml")
    assert experiment.resolved()["problem"]["units"] == [{"name": "G1", "lead": 48, "cover": 2}]
    assert "not converted" in experiment.warnings[0]


@pytest.mark.parametrize(
    ("name", "key", "text", "value"),
    [
        ("wind-gearbox", "default_probability", "40%", 0.4),
        ("wind-gearbox", "opportunity_rate", "2/day", 2 / 24),
        ("jobs-3", "due_date", "175", 175),
        ("jobs-3", "inspection.duration", "1:30", 1.5),
    ],
)
def test_a_value_typed_with_its_unit(name, key, text, value):
    given = load(name, {f"problem.{key}": text, "problem.units": {"work": "h"}}).problem.parameters
    assert attrgetter(key)(given) == pytest.approx(value)


@pytest.mark.parametrize(
    ("key", "message"), [("imperfect.alpha", "cannot take a unit"), ("budget", "no unit of money")]
)
def test_a_value_typed_with_a_unit_that_it_cannot_have(key, message):
    with pytest.raises(InputError, match=f"{key}: .*{message}"):
        load("break-6", {f"problem.{key}": "3 h"})


def test_declaring_a_measure_does_not_lose_a_plugins_stored_work():
    def settings(*marks):
        class Settings(Parameters):
            lead: Annotated[(float, Field(ge=0), *marks)] = 1

        return fingerprint(Settings).of_class

    assert settings() == settings(Measure("time"), Synonyms("delay")) != settings(Field(le=5))
