"""Results and studies as DataFrames, figures, HTML and a line of text."""

import copy
import json
import pickle
import subprocess
import sys

import pandas as pd
import pytest
from matplotlib.figure import Figure

from experiments import compare, load, report, sweep, tune
from genetic import InputError, Result, Table, solve
from tests.test_experiments.test_studies.bowl import bowl

HOSTILE = "<script>alert(1)</script> $5 & $6"


@pytest.fixture(scope="module")
def result():
    experiment = bowl()
    return solve(experiment.problem, experiment.solver)


def test_a_plain_result_gives_frames_and_figures(result):
    assert result.to_frame()["value"].tolist() == result.solution["genes"]
    metrics = result.to_frame("metrics")
    assert dict(zip(metrics["metric"], metrics["value"], strict=True)) == result.metrics
    assert result.contents()["figures"] == ["convergence"]
    figure = result.to_figure("Convergence")
    assert isinstance(figure, Figure) and figure._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(InputError, match="unknown frame 'metric'; did you mean 'metrics'"):
        result.to_frame("metric")


def test_a_result_and_an_experiment_are_one_line(result):
    depth = result.objectives["depth"]
    assert repr(result) == str(result) == f"<Result of Bowl. Feasible plan: depth {depth:g}>"
    assert repr(load("break-6")).startswith(
        "<Experiment break-6: selective-break for gain_per_cost;"
    )
    assert "25 components, 50 actions, 12 missions" in repr(load("station"))


def test_the_html_is_escaped_and_bounded_and_starts_with_the_answer():
    rows = [[HOSTILE * 100, *["none"] * 52] for _ in range(500)]
    result = Result(
        kind=HOSTILE,
        feasible=False,
        violations=[],
        objectives={HOSTILE: 1},
        metrics={},
        solution={},
        warnings=[HOSTILE] * 500,
        table=Table(columns=[HOSTILE, *map(str, range(52))], rows=rows),
        extra_tables=[Table(title=HOSTILE, columns=["a"], rows=[[1]])],
    )
    html = result._repr_html_()
    assert "<script" not in html and "$5" not in html and len(html) < 20_000
    assert html.index("Infeasible plan") < html.index("494 more warnings") < html.index("<table")
    assert "10 of 500 rows, 14 of 53 columns" in html
    assert repr(result).endswith("(500 warnings)>")


STUDIES = {
    compare: {"seeds": 2, "grid": {"population": [4, 8]}},
    sweep: {"vary": {"problem.unit": [2, 3]}},
    tune: {"runs": 12},
}


@pytest.mark.slow
@pytest.mark.parametrize("study", STUDIES, ids=lambda each: each.__name__)
def test_a_study_is_still_a_dict_and_shows_itself(study, tmp_path, reports):
    made = study(bowl(), tmp_path, STUDIES[study])
    stored = json.loads((tmp_path / "summary.json").read_text())
    assert isinstance(made, dict) and json.loads(json.dumps(made)) == stored
    for again in (pickle.loads(pickle.dumps(made)), copy.deepcopy(made), report(tmp_path)):
        assert again == dict(made) and again.to_frame().equals(made.to_frame())
    assert len(made.to_frame()) == {compare: 2, sweep: 3, tune: 1}[study]
    assert made["verdict"][:20] in repr(made) and len(repr(made)) < 330
    assert made["verdict"][:20] in made._repr_html_()
    assert made.to_figure().axes


@pytest.mark.slow
def test_a_scenario_may_be_a_frame(tmp_path, reports):
    experiment = load("break-6")
    older = experiment.to_frame("components").eval("age = 2 * age").rename(columns=str.upper)
    scenario = {"name": "older", "problem.components": older}
    found = sweep(experiment, tmp_path, {"scenarios": [scenario]})["scenarios"][0]
    alone = experiment.changed({"problem.components": older}).solve()
    assert found["objectives"] == alone.objectives != experiment.solve().objectives
    with pytest.raises(InputError, match="give it in a scenario"):
        sweep(experiment, tmp_path, {"vary": {"problem.components": [older]}})


def test_a_stored_run_shows_itself(result, tmp_path, sketches):
    bowl().save(result, tmp_path)
    stored = report(tmp_path)
    assert stored == result.to_dict() and stored.to_frame().equals(result.to_frame())


def test_whole_numbers_and_truths_stay_so_beside_an_empty_cell(result):
    table = Table(title="Odd ones", columns=["n", "ok"], rows=[[1, True], [None, None]])
    frame = result.model_copy(update={"extra_tables": [table]}).to_frame("odd-ones")
    assert frame.dtypes.tolist() == [pd.Int64Dtype(), pd.BooleanDtype()]


def test_only_a_frame_needs_pandas(result, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    assert "Feasible plan" in result._repr_html_() and load("break-6").name == "break-6"
    with pytest.raises(ImportError, match=r"evomaint\[notebook\]"):
        result.to_frame()


@pytest.mark.slow
def test_neither_pandas_nor_matplotlib_is_imported_unasked():
    code = "import sys, experiments.cli, experiments.notebook.results; from experiments import *; "
    code += "load('station'); print(sys.modules.keys() & {'pandas', 'matplotlib'})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
