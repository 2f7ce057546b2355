"""A whole experiment in one workbook."""

import io
from pathlib import Path

import openpyxl
import pytest

from experiments import load
from experiments.examples import catalogue
from experiments.output.workbook import to_workbook
from genetic import InputError
from tests.test_experiments.test_reading.sheets import Shown, workbook

SETTINGS = [
    ["Line 3, week 12"],
    ["Key", "Value", "Unit", "# why"],
    ["kind", "job-inspection"],
    ["Due date", 7.5, "days"],
    ["tardiness_cost", "€ 1.200,50", "€/day"],
    ["units.time", "h"],
    ["defect.shape", "2,5"],
    ["defect.scale (days)", 3],
    ["delay", '{ distribution = "exponential", mean = 20 }'],
    ["inspection.duration", Shown(1.5 / 24, "h:mm")],
    ["preventive.cost", 140],
    ["repair.cost", 50],
    ["max_inspections", "-", None, "no limit this week"],
    ["jobs.sheet", "Lotes"],
    ["jobs.columns.name", "Lote"],
    ["solver.seed", 4],
]
JOBS = [["Lote", "duration (h)"], ["A", 40], ["B", 50]]


def saved(settings=SETTINGS, **sheets):
    Path("week.xlsx").write_bytes(workbook(Settings=settings, **({"Lotes": JOBS} | sheets)))
    return "week.xlsx"


def test_settings_are_read_like_any_other_cells(cli):
    experiment = load(saved())
    given = experiment.problem.parameters
    assert (given.due_date, given.defect.shape, given.defect.scale) == (180, 2.5, 72)
    assert given.tardiness_cost == pytest.approx(1200.5 / 24)
    assert (given.inspection.duration, given.delay.mean, given.max_inspections) == (1.5, 20, None)
    assert [job.name for job in given.jobs] == ["A", "B"] and experiment.solver.seed == 4
    assert experiment.units == {"time": "h", "money": "€"}
    assert (
        load("week.xlsx", {"problem.jobs.B.duration": 9}).problem.parameters.jobs[1].duration == 9
    )
    assert load(saved([*SETTINGS, ["solver.time_limit", 2, "min"]])).solver.time_limit == 120
    assert (
        load(saved([*SETTINGS, ["jobs.A.duration", 2, "days"]])).problem.parameters.jobs[0].duration
        == 48
    )
    assert "the sheet 'Quotes'" in load(saved(Quotes=[[1]])).warnings[-1]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["max_repairs", -1], "cell B17, problem.max_repairs: should be greater"),
        (["rework.cost", "lots"], "cell B17, problem.rework.cost: should be a number"),
        (["rewrok.cost", 5], "cell B17, problem.rewrok: unknown key 'rewrok'; did you mean"),
        (["solver.seed", 5], "cell B17, solver.seed: is set in row 16 too"),
        (["due_date", 5], "cell B17, problem.due_date: is set in row 4 too"),
        (["max_repairs", Shown(2, struck=True)], "cell B17: is struck through"),
        ([None, 5], "cell B17: has a value, but no key"),
        (["solver.time_limit", "#DIV/0!"], "cell B17, solver.time_limit: holds the formula error"),
    ],
)
def test_a_bad_setting_names_its_cell(cli, row, message):
    with pytest.raises(InputError, match=f"week.xlsx, sheet 'Settings': {message}"):
        load(saved([*SETTINGS, row]))


def test_a_workbook_with_no_settings_says_how_to_start(cli):
    Path("a.xlsx").write_bytes(workbook(jobs=JOBS))
    assert "--xlsx" in cli("run", "a.xlsx").err


@pytest.mark.slow
def test_every_example_is_the_same_experiment_as_a_workbook(cli):
    for name in catalogue():
        assert cli("examples", name, "--xlsx").status == 0
        written, original = load(f"{name}.xlsx"), load(name)
        for part in ("solver", "decision", "compare", "sweep", "warnings"):
            assert getattr(written, part) == getattr(original, part), name
        assert written.problem.parameters.model_dump() == original.problem.parameters.model_dump()
        assert written.problem.chosen_objectives == original.problem.chosen_objectives
    assert "already exists" in cli("examples", "break-6", "--xlsx").err


@pytest.mark.slow
def test_a_workbook_has_notes_and_lists_and_runs_to_the_same_result(cli, sketches):
    cli("examples", "break-6", "--xlsx")
    book = openpyxl.load_workbook("break-6.xlsx")
    header = {cell.value: cell for cell in book["components"][1]}
    assert "virtual age" in header["age"].comment.text
    lists = [each.formula1 for sheet in book for each in sheet.data_validations.dataValidation]
    assert '"yes,no"' in lists and '"gain_per_cost,reliability,cost,downtime"' in lists
    one, other = (cli("run", file, "--json").json for file in ("break-6", "break-6.xlsx"))
    assert (one["solution"], one["metrics"]) == (other["solution"], other["metrics"])


def test_users_text_stays_text(cli):
    names = ["=1+1", "+A1", "@x", "'=2", "'quoted", "-", "n/a", "007", "http://a.example", "#N/A"]
    changes = {f"problem.components.{n}.subsystem": name for n, name in enumerate(names, 1)}
    changes |= {"problem.actions.1.name": "=HYPERLINK(1)", "problem.actions.2.name": "{=A1}"}
    experiment = load("selective-14", changes)
    content = to_workbook(experiment.resolved(), experiment.problem, "=title")
    cells = [
        c for sheet in openpyxl.load_workbook(io.BytesIO(content)) for row in sheet for c in row
    ]
    assert not [cell for cell in cells if cell.data_type in "fe" or cell.hyperlink]
    Path("w.xlsx").write_bytes(content)
    assert load("w.xlsx").resolved() == experiment.resolved()
