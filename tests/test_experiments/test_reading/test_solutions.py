"""Plans that users hand in."""

from pathlib import Path

import pytest

from experiments import load
from experiments.output.spreadsheets import to_csv
from experiments.reading.solutions import read_solution
from genetic import InputError, evaluate, solve
from tests.test_experiments.test_reading.sheets import workbook


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "selective-14",
        "fleet-5",
        "jobs-3",
        "break-6",
        "lifecycle-6",
        "wind-gearbox",
        "standby",
        "outage-planning",
    ],
)
def test_an_exported_plan_is_read_back(name, tmp_path):
    changes = {
        "lifecycle-6": {"problem.replications": 4},
        "wind-gearbox": {"problem.replace_at": "inf"},
    }
    problem = load(name, changes.get(name)).problem
    result = solve(problem, {"algorithm": "ga", "max_evaluations": 30})
    (tmp_path / "plan.csv").write_bytes(to_csv(result.table))
    (tmp_path / "plan.xlsx").write_bytes(workbook(plan=[result.table.columns, *result.table.rows]))
    for file in ("plan.csv", "plan.xlsx"):
        assert evaluate(
            problem, read_solution(tmp_path / file, problem)
        ).objectives == pytest.approx(result.objectives)


def test_an_edited_plan_is_scored_and_its_faults_placed(cli):
    names = {"problem.machines.M1.name": "=1+1", "problem.periods": 2}
    problem, path = load("fleet-5", names).problem, Path("plan.csv")
    rows = [
        "machine;Period 2;period 1",
        "'=1+1;Replace;idle",
        *(f"M{n};operate;operate" for n in range(2, 6)),
    ]
    path.write_text("\n".join(rows))
    assert read_solution(path, problem)["plan"]["=1+1"] == ["idle", "replace"]
    for edit, message in [
        (("Replace", "replce"), "row 2, column period 2: unknown action"),
        (("M3", "M2"), "row 4, column machine: duplicate"),
        (("period 1", "period 1;period 3"), "beyond those of this problem"),
    ]:
        path.write_text("\n".join(rows).replace(*edit))
        with pytest.raises(InputError, match=message):
            read_solution(path, problem)
