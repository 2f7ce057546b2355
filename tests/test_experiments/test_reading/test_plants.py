"""The manual's plant as people keep it, from the command line. `plants/cases.toml` has the answers."""

import shutil
import tomllib
from functools import reduce
from pathlib import Path

import pytest

from experiments import load
from genetic import InputError

PLANTS = Path(__file__).with_name("plants")
CASES = tomllib.loads((PLANTS / "cases.toml").read_text("utf-8"))["case"]
REFUSED = {"age-factor-50", "cp1250-names", "gbk-names", "backslash-in-double-quotes"}
REFUSED |= {"smart-quotes", "portuguese-headers", "error-cell-xls", "error-cell-ods"}
"""The other cases that allow a refusal are read."""


@pytest.fixture
def plants(cli, sketches):
    shutil.copytree(PLANTS, ".", dirs_exist_ok=True)
    return cli


def pick(node, step):
    return node[int(step) if isinstance(node, list) else step]


@pytest.mark.parametrize("case", CASES, ids=[case["name"] for case in CASES])
def test_each_is_read_rightly_or_refused_for_its_cause(plants, case):
    done = plants(*case["command"], "--json")
    if case["name"] in REFUSED:
        assert done.status == 2 and any(word in done.err for word in case["refuse"])
        return
    for key, value in case.get("expect", {}).items():
        assert reduce(pick, key.split("."), done.json) == pytest.approx(value, rel=1e-5)
    assert all(word in str(done.json["warnings"]) for word in case.get("warn", ()))


def offered(file, key="components"):
    with pytest.raises(InputError) as refusal:
        load("plant.toml", {f"problem.{key}": file})
    return tomllib.loads(str(refusal.value).splitlines()[-1])[key]


def test_a_refusal_offers_the_line_that_mends_it(plants):
    clean = load("plant.toml").problem.parameters
    line = offered("38-components.csv")
    line["columns"] |= {"shape": "forma", "age": "idade", "repair_cost": "custo de reparo"}
    assert load("plant.toml", {"problem.components": line}).problem.parameters == clean
    for number, name in (("25", "Sprężarka"), ("26", "风机")):
        line = offered(f"{number}-components.csv")
        tables = {"problem.components": line, "problem.actions": f"{number}-actions.csv"}
        experiment = load("plant.toml", tables | {"problem.actions.encoding": line["encoding"]})
        assert experiment.problem.parameters.components[2].name == name


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"columns": {"shap": "forma"}}, "columns.shap: unknown column 'shap'; did you mean"),
        ({"columns": {"forma": "shape"}}, 'wrong way round; write shape = "forma"'),
        ({"columns": {"shape": "forma"}}, "no header is 'forma'"),
        ({"columns": {"shape": "age", "scale": "Age"}}, "is given for shape too"),
        ({"encoding": "polish"}, "encoding: should name a code page"),
        ({"encoding": "rot13"}, "encoding: should name a code page"),
        ({"sheat": "a"}, "did you mean 'sheet'"),
    ],
)
def test_a_bad_map_is_refused(plants, given, message):
    with pytest.raises(InputError, match=message):
        load("plant.toml", {"problem.components": {"file": "components.csv"} | given})


def test_a_backslash_that_toml_takes_for_an_escape_is_explained(plants):
    Path("p.toml").write_text(
        Path("plant.toml").read_text().replace("actions.csv", r"data\tasks.csv")
    )
    assert "in single quotes" in plants("check", "p.toml").err


def test_an_edited_plan_may_spell_names_otherwise_and_its_unused_columns_are_named(plants):
    Path("data/p.csv").write_text(
        "component,break 1,break 2,break 3,crew\npump a,-,,,X\nPUMP B,,replace,service,\nCompressor,,,,"
    )
    result = plants("evaluate", "plant.toml", "--solution", r"data\p.csv", "--json").json
    assert result["metrics"]["downtime"] == 7 and "'crew' is not used" in str(result["warnings"])


IN_UNITS = ["--set", "problem.missions=19-missions.csv", "--set", "problem.actions=39-actions.xlsx"]
IN_UNITS += ["--set", 'problem.units={ money = "€" }']


def test_check_shows_each_table_as_it_was_understood(plants):
    lines = [
        " ".join(line.split()) for line in plants("check", "plant.toml", *IN_UNITS).out.splitlines()
    ]
    assert "actions: 39-actions.xlsx (sheet 'Actions'), 5 rows, from row 2 to 6" in lines
    assert "D duration (h) duration h 2.5 to 8" in lines
    assert "C break limit break_limit h, assumed 10 1, as none" in lines
    assert "Defaults for absent columns: severity 1, stop_duration 0, stop_cost 0" in lines
    assert "Not used: 'load level'" in lines
    document = plants("check", "plant.toml", *IN_UNITS, "--json").json
    assert document["tables"][2]["unused"] == ["load level"] and document["units"]["work"] == "h"


@pytest.mark.slow
def test_warnings_and_units_reach_every_output(plants, monkeypatch):
    from matplotlib.axes import Axes

    axes, real = [], Axes.set_ylabel
    monkeypatch.setattr(
        Axes, "set_ylabel", lambda own, text, **k: axes.append(text) or real(own, text, **k)
    )
    done = plants("run", "plant.toml", *IN_UNITS, "--out", "run")
    assert "Optimal plan: downtime 7.5 h" in done.out and "cost (€)" in done.out
    assert "downtime,7.5,h" in Path("run/metrics.csv").read_text("utf-8")
    Path("run/report.html").unlink()
    assert plants("report", "run", "--json").json["units"]["cost"] == "€"
    vary = ["--set", 'sweep.vary={ "problem.budget.total" = [0.5, 600] }', "--out", "sweep"]
    swept = plants("sweep", "plant.toml", *IN_UNITS, *vary, "--json").json
    assert "below every action's cost" in swept["warnings"][-1] and "7.5 h" in swept["verdict"]
    few = ["--set", "compare.seeds=2", "--max-evaluations", 60, "--out", "compare"]
    assert "load level" in str(
        plants("compare", "plant.toml", *IN_UNITS, *few, "--json").json["warnings"]
    )
    for folder in ("run", "sweep", "compare"):
        page = Path(folder, "report.html").read_text("utf-8")
        assert "load level" in page and "downtime (h)" in page.lower()
    assert Path("compare/runs.csv").read_text("utf-8").splitlines()[1].endswith(",h")
    assert {"money so far (€)", "downtime (h)"} <= set(axes)


def test_a_sheet_and_a_header_can_be_named_in_every_way(plants):
    for change in (
        {"": "21-plant.xlsx#Components (old)"},
        {"": "21-plant.xlsx", ".sheet": "components (old)"},
    ):
        experiment = load("plant.toml", {f"problem.components{k}": v for k, v in change.items()})
        assert experiment.problem.parameters.components[0].scale == 350
    mapped = {
        "problem.components": "17-components.csv",
        "problem.components.columns.subsystem": "skid",
    }
    assert load("plant.toml", mapped).resolved() == load("plant.toml").resolved()
    with pytest.raises(InputError, match="unknown sheet 'Pumps'"):
        load("plant.toml", {"problem.components": "21-plant.xlsx#Pumps"})
    assert (
        plants("check", "plant.toml", "--set", r'problem.components="data\components.csv"').status
        == 0
    )


def test_a_column_that_proves_to_be_needed_brings_the_same_line(plants):
    Path("c.csv").write_text("name,shape,escala\nA,2,400")
    assert offered("c.csv")["columns"] == {"scale": "escala"}
