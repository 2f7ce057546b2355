"""What a planner is handed: the work list, its reasons, and the workbook."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from rich.cells import cell_len
from rich.console import Console

from experiments import Experiment, load
from experiments.examples import catalogue
from experiments.output.reasons import why
from experiments.output.run_folder import run_files
from experiments.output.terminal import show_table
from experiments.output.work_tables import work_list
from experiments.reading.solutions import read_solution
from experiments.tools.checking import check_problem
from genetic import Constraint, Job, Objective, Problem, Solver, evaluate, solve
from genetic.results.findings import Violation, Work
from operators import BitVector
from problems.fleet_renewal import FleetRenewal
from tests.test_experiments.plant import without_figures

PLANT = """
[problem]
kind = "selective-maintenance"
units = { time = "h", work = "h", money = "€" }
crews = [{ name = "fitters", teams = 2 }]
components = [
  { name = "=Pump", shape = 3, scale = 100, age = 20, repair_cost = 900 },
  { name = "007", shape = 3, scale = 200, age = 60, repair_cost = 900 },
  { name = "主泵", shape = 1, scale = 9000 },
]
actions = [
  { component = "=Pump", name = "renew", crew = "fitters", cost = 70, duration = 0.2, age_factor = 0 },
  { component = "007", name = "+1", crew = "fitters", cost = 9, duration = 0.1, age_factor = 0.5 },
  { component = "主泵", name = "renew", crew = "fitters", cost = 5, duration = 0.2, age_factor = 0 },
]
missions = [{ name = "Jan", duration = 30 }, { duration = 30, min_reliability = 0.85 }]
"""
PLAN = {"plan": {"=Pump": ["renew"], "007": ["+1"], "主泵": ["renew"]}}


@pytest.fixture
def handed(cli, monkeypatch):
    without_figures(monkeypatch)
    Path("plant.toml").write_text(PLANT, encoding="utf-8")
    Path("plan.json").write_text(json.dumps(PLAN))
    return cli("evaluate", "plant.toml", "--solution", "plan.json", "--out", "out")


def rows_of(name):
    return list(csv.reader(Path("out", name).read_text(encoding="utf-8-sig").splitlines()))


def test_work_csv_has_the_columns_of_the_manual(handed):
    header, *rows = rows_of("work.csv")
    assert header == [
        "break",
        "component",
        "action",
        "crew",
        "team",
        "start",
        "end",
        "cost",
        "# unit",
    ]
    assert [row[:-1] for row in rows] == [
        ["Jan", "'=Pump", "renew", "fitters", "1", "0.0", "0.2", "70.0"],
        ["Jan", "007", "'+1", "fitters", "1", "0.2", "0.3", "9.0"],
        ["Jan", "主泵", "renew", "fitters", "2", "0.0", "0.2", "5.0"],
    ]


def test_each_job_has_its_kind_of_reason(handed):
    needed, useful, idle = (row[-1] for row in rows_of("why.csv")[1:])
    assert (
        needed.startswith("Without it, min_reliability is missed by 0.") and "mission 2" in needed
    )
    assert (
        useful.startswith("No limit needs it. It improves cost by ")
        and "but worsens downtime by 0.1 h" in useful
    )
    assert idle == "No limit needs it, and it worsens downtime by 0.1 h and cost by 5 €"


def test_the_work_list_comes_first_and_fits(handed):
    assert (
        handed.out.startswith("Work list\n") and max(map(cell_len, handed.out.splitlines())) <= 80
    )
    for title in ("Why", "Limits that bind", "Beside simpler plans", "Cost", "Weakest link"):
        assert f"\n{title}\n" in handed.out
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert page.split("<h2")[1].partition("</h2>")[0].endswith("Work list")


def test_the_workbook_is_edited_and_read_back(handed, cli):
    book = openpyxl.load_workbook("out/plan.xlsx")
    assert book.sheetnames == ["work", "plan", "figures"]
    assert not [c for sheet in book for row in sheet.rows for c in row if c.data_type == "f"]
    assert book["work"]["B2"].value == "=Pump" and book["work"].protection.sheet
    assert "Cost" in [row[0].value for row in book["figures"].rows]
    book["plan"]["B4"] = None
    book.save("out/plan.xlsx")
    assert cli("report", "out").status == 0
    read = cli("evaluate", "plant.toml", "--solution", "out/plan.xlsx", "--json").json
    assert read["solution"] == {"plan": PLAN["plan"] | {"主泵": ["none"]}} and not read["warnings"]


@pytest.mark.parametrize("name", ["plan.xlsx", "work.csv"])
def test_a_file_of_the_users_is_not_replaced(cli, name):
    Path(name).write_text("mine")
    assert cli("run", "break-6", "--out", ".").status == 2 and Path(name).read_text() == "mine"


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [n for n, text in catalogue().items() if not text.startswith(("Sweep:", "Compare:"))]
)
def test_every_examples_workbook_reads_back(name, tmp_path, monkeypatch):
    without_figures(monkeypatch)
    problem = load(name).problem
    plan = problem.genome.unpack(problem.genome.sample(1, np.random.default_rng(1))[0])
    result, warnings = evaluate(problem, problem.decode(plan)), []
    (path := tmp_path / "plan.xlsx").write_bytes(run_files(name, result)["plan.xlsx"])
    again = evaluate(problem, read_solution(path, problem, warnings))
    assert again.objectives == pytest.approx(result.objectives, rel=1e-12) and not warnings


def test_a_fleets_jobs_are_its_maintenance_and_replacements():
    experiment = load("fleet-5", {"solver.max_evaluations": 20_000, "solver.prove": 0})
    result = experiment.solve()
    plan = result.solution["plan"]
    work = [
        (str(n + 1), m, a)
        for m in plan
        for n, a in enumerate(plan[m])
        if a in ("maintain", "replace")
    ]
    assert sorted((job.when, job.component, job.action) for job in result.work) == sorted(work)
    assert sum(job.cost for job in result.work) == pytest.approx(result.metrics["spend"])
    assert sum(result.cost_split.values()) == pytest.approx(result.objectives["total_cost"])
    job = result.work[0]
    plan[job.component][int(job.when) - 1] = "idle"
    more = (
        evaluate(experiment.problem, {"plan": plan}).metrics["total_cost"]
        - result.metrics["total_cost"]
    )
    assert job.saves["total_cost"] == pytest.approx(more)
    for baseline in result.baselines:
        scored = evaluate(experiment.problem, baseline.solution)
        assert scored.feasible and baseline.objectives["total_cost"] == scored.metrics["total_cost"]
    assert result.baselines[0].objectives["spend"] == 0
    assert result.weakest[0].reliability == min(
        p[0] for p in result.metrics["reliability"].values()
    )


def test_one_breaks_jobs_fill_its_downtime():
    result = load(
        "break-6", {"problem.group_time_saving": 0.2, "problem.min_reliability": 0.92}
    ).solve()
    assert len(result.work) > 1 and result.work[-1].end == pytest.approx(result.metrics["downtime"])
    assert sum(result.cost_split.values()) == pytest.approx(result.metrics["cost"])


class Overhauls(Problem):
    genome = BitVector(3)
    objectives = (Objective("benefit", maximise=True),)
    constraints = (
        Constraint("cover", "count", at_least=2),
        Constraint("budget", "count", at_most=2),
    )

    def evaluate_one(self, genes):
        if list(genes) == [1, 0, 0]:
            raise ValueError("undefined")
        return {"benefit": genes @ [7, 3, 5], "count": genes.sum()}

    def work_list(self, genes):
        return [
            Job(1, "ABC"[n], "overhaul", without=lambda n=n: genes * (np.arange(3) != n))
            for n in genes.nonzero()[0]
        ]

    def baseline_plans(self, genes):
        return {"the first two": [1, 1, 0]}


def test_a_plug_in_gets_reasons_from_its_jobs_alone():
    result = Experiment(Overhauls()).solve()
    first, second = result.work
    assert (first.when, first.component, first.saves) == ("1", "A", {"benefit": 7})
    assert why(first, None) == "Without it, cover is missed by 1"
    assert second.misses is None and any(
        "1 of the 2 jobs have no reason" in w for w in result.warnings
    )
    assert result.baselines[0].objectives == {"benefit": 10}


def test_a_baseline_that_beats_the_search_is_a_warning():
    solver = {"max_evaluations": 1, "algorithm": "ga", "start": [{"genes": [0, 1, 1]}]}
    result = Experiment(Overhauls(), Solver(**solver)).solve()
    assert any("'the first two' is better" in each for each in result.warnings)


def test_a_plug_in_may_have_used_these_names_for_its_own_ends():
    class Older(Overhauls):
        def evaluate_one(self, genes):
            return {"benefit": genes @ [7, 3, 5], "count": genes.sum()}

        def work_list(self):
            return []

        def cost_parts(self, genes):
            return 1, 2

    result = solve(Older())
    assert result.objectives == {"benefit": 12} and result.work is result.cost_split is None
    assert sum("is left out" in each for each in result.warnings) == 2
    assert (
        "Older.work_list failed"
        in check_problem(Experiment(Older()))["the table and charts can be made"]
    )


def test_a_reason_names_a_few_limits_in_their_units():
    misses = [
        Violation(constraint=n, place="May", amount=12345.6, value=0, limit=0) for n in "abcd"
    ]
    job = Work(when="1", component="A", action="x", misses=misses, saves={})
    assert why(job, {"a": "€"}) == (
        "Without it, a is missed by 12346 € in May; b by 12346 in May; c by 12346 in May; and 1 more"
    )


def test_a_fleet_with_no_work_takes_turns():
    machine = {
        "maintenance_cost": 1,
        "replacement_cost": 2,
        "breakdown_cost": 5,
        "maintenance_gain": 0.1,
    }
    machines = [
        machine | {"name": n, "reliability": r, "wear": 0.2} for n, r in (("A", 0.8), ("B", 0.9))
    ]
    fleet = FleetRenewal({"machines": machines, "periods": 3, "demand": 1})
    nothing = fleet.decode(fleet.baseline_plans(np.ones((2, 3), int))["doing nothing"])
    assert nothing["plan"] == {
        "A": ["idle", "operate", "idle"],
        "B": ["operate", "idle", "operate"],
    }


def test_long_names_do_not_cut_the_work_list_in_two():
    names = {
        "component": "空气压缩机甲 (tunnel pasteuriser, north side)",
        "crew": "管道维修工程队",
    }
    job = Work(
        when="April",
        action="full strip-down and 大修",
        team=1,
        start=0,
        end=1234.5,
        cost=98765.4,
        **names,
    )
    result = solve(Overhauls()).model_copy(update={"work": [job]})
    show_table(console := Console(file=io.StringIO(), width=80), *work_list(result, reasons=False))
    assert console.file.getvalue().count("break") == 1
