"""`advance`, and plans as parameters."""

import json
from pathlib import Path

import numpy as np
import pytest

from experiments import load
from experiments.experiment import Experiment
from experiments.output.spreadsheets import to_csv
from experiments.output.workbook import to_workbook
from experiments.tools.advancing import advanced, write_advanced
from genetic import InputError
from problems.selective_maintenance import SelectiveMaintenance
from tests.test_problems.test_selective_maintenance.systems import tiny

pytestmark = pytest.mark.usefixtures("cli")  # It works in a folder of its own.


@pytest.fixture
def plan(cli):
    problem = load("station").problem
    genes = np.random.default_rng(0).choice(3, problem.genome.shape, p=[0.8, 0.1, 0.1])
    genes = problem.rulebook.permitted(genes)
    Path("plan.csv").write_bytes(to_csv(problem.table(genes)))
    return problem.decode(genes)


def test_it_writes_tables_in_which_the_rest_of_the_plan_scores_the_same(cli, plan):
    command = ["advance", "station", "--solution", "plan.csv", "--missions", "3", "--out", "april"]
    answer = json.loads(cli(*command, "--json").out)
    tables = {
        f"{key}.csv" for key in ("components", "actions", "missions", "crews", "rules", "previous")
    }
    assert set(answer["files"]) == {"experiment.toml", *tables}
    assert "the plan misses" in answer["warnings"][0]
    rest = json.loads(
        cli("evaluate", answer["experiment"], "--solution", "april/previous.csv", "--json").out
    )
    whole = load("station").evaluate(plan).metrics
    assert rest["metrics"]["reliability"] == pytest.approx(whole["reliability"][3:], rel=1e-12)
    assert rest["metrics"]["changes"] == 0 and not rest["warnings"]
    again = cli(*command)
    assert again.status == 2 and "--overwrite" in again.err


@pytest.mark.parametrize(
    ("example", "missions", "words"),
    [("station", "12", "missions: should be at least 1"), ("fleet-5", "1", "cannot be advanced")],
)
def test_what_cannot_be_advanced_is_refused_and_nothing_is_written(cli, example, missions, words):
    problem = load(example).problem
    Path("plan.csv").write_bytes(to_csv(problem.table(np.zeros(problem.genome.shape, int))))
    done = cli(
        "advance", example, "--solution", "plan.csv", "--missions", missions, "--out", "next"
    )
    assert done.status == 2 and words in done.err and not Path("next").exists()


@pytest.mark.parametrize(
    "names",
    [
        ["2027", "2028", "2029", "2030"],
        ["=A1", "NA", "1.10", "total"],
        ["component", "break 1", "dry", "dry"],
        ["1月", "二月", "Q1 (h)", "# 4"],
        ["3", "2", "1", None],
    ],
)
def test_any_names_survive_the_tables(names):
    data = tiny(1, 3, 4)
    for row, name in zip(data["missions"], names, strict=True):
        row["name"] = name
    for row in data["components"] + data["actions"]:
        key = "component" if "component" in row else "name"
        row[key] = {"C0": "=SUM(A1)", "C1": "007", "C2": "Total"}[row[key]]
    data["rules"] = [{"each": True, "from": "break 1", "to": "break 2", "at_most": 1}]
    problem = SelectiveMaintenance(data)
    rest = advanced(Experiment(problem), problem.decode(np.eye(3, dtype=int)), 1)
    assert "previous.csv" in write_advanced(rest, 1, Path("next"), overwrite=False)
    assert load("next/experiment.toml").problem.parameters == rest.problem.parameters


def test_previous_may_be_a_table_a_result_or_a_sheet(plan):
    Path("result.json").write_text(json.dumps(load("station").evaluate(plan).to_dict()))
    Path("plant.toml").write_text('extends = "station"\n')
    numbered = Path("plan.csv").read_text("utf-8-sig").replace("Jan,Feb", "break 1,break 2", 1)
    Path("numbered.csv").write_text(numbered)
    for file in ("plan.csv", "numbered.csv", "result.json"):
        experiment = load("plant.toml", {"problem.previous": file, "problem.max_changes": 2})
        assert experiment.problem.parameters.previous == plan
    Path("book.xlsx").write_bytes(to_workbook(experiment.resolved(), experiment.problem, "Plant"))
    assert load("book.xlsx").problem.parameters == experiment.problem.parameters


@pytest.mark.usefixtures("plan")
def test_a_fault_in_previous_names_its_file_and_cell():
    Path("plant.toml").write_text('extends = "station"\n')
    Path("plan.csv").write_text(
        Path("plan.csv").read_text("utf-8-sig").replace("service", "servise", 1)
    )
    with pytest.raises(InputError, match=r"plan\.csv.*row \d.*did you mean 'service'"):
        load("plant.toml", {"problem.previous": "plan.csv"})


def advance_warnings(cli, solution, *options, experiment="station", missions=6):
    given = ["--solution", solution, "--missions", missions, "--out", "next", "--overwrite"]
    return " ".join(cli("advance", experiment, *given, "--json", *options).json["warnings"])


@pytest.mark.parametrize("file", ["plan.csv", "result.json"])
def test_a_plan_that_was_made_for_corrected_inputs_is_noticed(cli, plan, file):
    corrected = load("station", {"problem.components.Screen A.age": 9000, "solver.seed": 4})
    corrected.save(corrected.evaluate(plan), "year")

    def warnings(experiment):
        return advance_warnings(cli, f"year/{file}", experiment=experiment, missions=3)

    assert "other components" in warnings("station") and "inputs.toml" in warnings("station")
    Path("copy.toml").write_text(text := Path("year/inputs.toml").read_text())
    Path("year/inputs.toml").write_text(text.replace("use_severity = true", ""))  # A default.
    assert "use_severity" in text and "inputs.toml" not in warnings("copy.toml")


@pytest.mark.parametrize("solution", ["plan.csv", "year/plan.csv"])
def test_a_failure_that_is_given_to_advance_is_said_to_date_from_the_start(cli, plan, solution):
    station, words = load("station"), "before the first mission"
    station.save(station.evaluate(plan), "year")
    failure = "problem.components.Screen A.working=false"
    assert words in advance_warnings(cli, solution, "--set", failure)
    assert words not in advance_warnings(cli, solution, "--set", "solver.seed=3")


def test_a_change_that_the_run_had_too_is_not_doubted(cli, plan):
    corrected = load("station", {"problem.components.Screen A.age": 9000})
    corrected.save(corrected.evaluate(plan), "year")
    said = advance_warnings(cli, "year/plan.csv", "--set", "problem.components.Screen A.age=9000")
    assert "before the first mission" not in said


def test_a_missed_rule_is_named_before_it_is_dropped(cli):
    station = load("station")
    nothing = np.zeros(station.problem.genome.shape, int)
    Path("plan.csv").write_bytes(to_csv(station.problem.table(nothing)))
    missed = {
        each.constraint for each in station.evaluate(station.problem.decode(nothing)).violations
    }
    said = advance_warnings(cli, "plan.csv")
    assert len(missed) > 1 and all(name in said for name in missed)


def test_planning_again_shows_what_has_failed_and_what_has_changed(cli, plan):
    cli("advance", "station", "--solution", "plan.csv", "--missions", "3", "--out", "april")
    failure = ["--set", "problem.components.Screen A.working=false"]
    done = cli(
        "run",
        "april/experiment.toml",
        *failure,
        "--time-limit",
        "0.3",
        "--relax",
        "0",
        "--out",
        "again",
    )
    for text in (done.out, Path("again/report.html").read_text("utf-8")):
        assert "Changes from the previous plan" in text and "Failed components" in text
