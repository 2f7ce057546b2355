"""A study's report never crashes, and never hides."""

import csv
import shutil
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

from experiments import Experiment, compare, report, sweep
from experiments.output.charts import render as plots
from experiments.output.report import Report, report_files
from genetic import Constraint, Objective, Plot, Problem, Series, Solver
from operators import RealVector
from tests.places import STORED
from tests.test_experiments.test_studies.bowl import Bowl, Prices, bowl

BRIEF = Solver(algorithm="ga", population=4, max_evaluations=8)


class Smooth(Problem[Prices]):
    genome = RealVector(0, 1, 3)
    objectives = (Objective("seconds"), Objective("waste"))

    def setup(self):
        self.constraints = [Constraint("room", "seconds", at_most=self.parameters.most)]

    def evaluate_one(self, genes):
        return {"seconds": genes.sum(), "waste": self.parameters.unit * (genes[0] > 0.1)}

    def warnings(self, genes):
        return ["the sum did not converge"]


def drawn(chart):
    """The axes of a chart, as its painter leaves them."""
    axes = Figure().add_subplot()
    plots._PAINTERS[type(chart)](axes, chart)
    return axes


def words(chart):
    axes = drawn(chart)
    legend = axes.get_legend().get_texts() if axes.get_legend() else []
    return [" ".join(t.get_text().split()) for t in (*axes.texts, *axes.get_yticklabels(), *legend)]


def titled(made, start):
    return [chart for chart in made.charts if chart.title.startswith(start)]


@pytest.mark.slow
@pytest.mark.parametrize("objectives", ["['depth']", "['depth', 'size']"])
@pytest.mark.usefixtures("only_svg")
def test_a_comparison_with_nothing_feasible_gets_its_report(cli, objectives):
    Path("study.toml").write_text(
        f"[problem]\nkind = '{Bowl.__module__}:Bowl'\nmost = -1\nobjectives = {objectives}\n"
        "[solver]\nmax_evaluations = 9\n[compare]\nseeds = 2\ngrid = { population = [4, 6] }"
    )
    done = cli("compare", "study.toml", "--out", "out", "--json")
    assert done.status == 0 and done.json["verdict"].startswith("No run found a feasible plan")
    assert "could not be drawn" not in done.err
    assert Path("out/report.html").read_text().count("<img") == 3


@pytest.mark.slow
@pytest.mark.usefixtures("only_svg")
def test_a_sweep_with_nothing_feasible_gets_its_report(tmp_path):
    settings = {"vary": {"problem.centre": [1]}, "grid": {"problem.unit": [2]}}
    document = sweep(bowl(most=-1), tmp_path, settings | {"scenarios": [{"problem.unit": 3}]})
    assert document["verdict"] == "No scenario has a feasible plan."
    assert (tmp_path / "report.html").read_text().count("<img") == 3


@pytest.mark.slow
@pytest.mark.parametrize("count", [16, 45])
def test_every_variant_is_drawn_and_named(count, tmp_path, reports):
    grid = {"population": list(range(2, 2 + count))}
    compare(Experiment(Smooth(), BRIEF), tmp_path, {"seeds": 1, "grid": grid})
    for title in ("Results", "Convergence", "Time to target"):
        named = {word for chart in titled(reports[0], title) for word in words(chart)}
        assert named >= {f"population={size}" for size in grid["population"]}
    lines = drawn(titled(reports[0], "Convergence")[0]).get_legend().get_lines()
    assert len({(line.get_color(), line.get_linestyle()) for line in lines}) == min(count, 20)


@pytest.mark.slow
@pytest.mark.parametrize(("most", "lacking"), [(9, False), (1.05, True)])
def test_the_box_and_the_curve_have_the_tables_figures(most, lacking, tmp_path, reports):
    settings = {"seeds": 10, "variants": [{"name": "only"}]}
    (variant,) = compare(Experiment(Smooth({"most": most}), BRIEF), tmp_path, settings)["variants"]
    scores = [99 if run["score"] is None else run["score"] for run in variant["runs"]]
    assert (99 in scores) == lacking
    first, median, third = np.percentile(scores, [25, 50, 75])
    assert (variant["iqr"], variant["median"]) == pytest.approx((third - first, median))
    boxes, curves = reports[0].charts[:2]
    (box,) = drawn(boxes).patches
    assert (box.get_x(), box.get_width()) == pytest.approx((first, third - first))
    assert curves.series[0].y[-1] == pytest.approx(median)


@pytest.mark.parametrize("seeds", [1, 2, 3, 4, 5, 6])
def test_a_median_has_an_interval_from_six_seeds_on(seeds, tmp_path, reports):
    document = compare(Experiment(Smooth(), BRIEF), tmp_path, {"seeds": seeds, "variants": [{}]})
    (variant,) = document["variants"]
    scores = [run["score"] for run in variant["runs"]]
    expected = (min(scores), max(scores), 31 / 32) if seeds == 6 else (None, None, None)
    assert (variant["median_low"], variant["median_high"], document["median_coverage"]) == expected


def test_an_old_studys_intervals_are_given_their_true_coverage(tmp_path, reports):
    stored = STORED / "format-1" / "compare"
    assert report(shutil.copytree(stored, tmp_path / "old"))["median_coverage"] == 0.5
    assert "cover only 50.0%" in reports[0].warnings[0]


def test_the_runs_warnings_and_columns_are_kept(tmp_path, reports):
    document = compare(
        Experiment(Smooth(), BRIEF), tmp_path, {"seeds": 3, "variants": [{"name": "a"}]}
    )
    assert reports[0].warnings == ["a, seed 0 and 2 more: the sum did not converge"]
    table, run = reports[0].data["runs"], document["variants"][0]["runs"][0]
    row = dict(zip(table.columns, table.rows[0], strict=True))
    assert (row["seconds"], row["objective_seconds"]) == (run["seconds"], run["score"])


def test_an_unfinished_comparison_says_so_in_its_verdict(tmp_path, reports):
    compare(Experiment(Smooth(), BRIEF), tmp_path, {"seeds": 2, "grid": {"population": [2, 3]}})
    next((tmp_path / "runs").iterdir()).unlink()
    assert report(tmp_path)["verdict"].startswith("1 of 4 runs have no result")


@pytest.mark.slow
def test_fronts_score_the_same_in_any_unit(tmp_path, reports):
    def distances(unit):
        problem = Smooth({"unit": unit}, ["seconds", "waste"])
        start = [{"genes": [0, 0, 0]}]
        variants = [{"name": "told", "start": start}, {"name": "blind"}]
        experiment = Experiment(problem, BRIEF.updated(algorithm="nsga2"))
        document = compare(experiment, tmp_path, {"seeds": 3, "variants": variants})
        return [run["igd_plus"] for run in document["variants"][1]["runs"]]

    assert distances(1e-9) == pytest.approx(distances(1e9))


@pytest.mark.slow
def test_an_infeasible_scenario_shows_in_every_chart(tmp_path, reports):
    scenarios = [{"name": f"idle {n}", "problem.idle": n} for n in range(30)]
    scenarios.append({"name": "no room", "problem.most": -2})
    settings = {"vary": {"problem.most": [-1, 500]}, "scenarios": scenarios}
    document = sweep(bowl(), tmp_path, settings)
    assert "No feasible plan was found in 2." in document["verdict"]
    tornado = [word for chart in titled(reports[0], "Tornado") for word in words(chart)]
    assert {"infeasible at -1", "infeasible", *(each["name"] for each in scenarios)} <= set(tornado)
    for title in ("Response to most", "Scenarios"):
        assert "infeasible" in words(titled(reports[0], title)[-1])


def test_a_chart_that_cannot_be_drawn_costs_only_itself():
    sound, uneven = (
        Plot(title=f"{n} points", series=[Series(x=[1, 2], y=[1] * n)]) for n in (2, 3)
    )
    with pytest.warns(UserWarning, match="'3 points' could not be drawn"):
        files = report_files(Report("title", "answer", charts=[uneven, sound]), ["svg"])
    assert "2-points.svg" in files and b"could not be drawn" in files["report.html"]


@pytest.mark.slow
@pytest.mark.usefixtures("only_svg")
def test_names_stay_text_in_the_page_csv_latex_and_terminal(study, cli, page):
    names = ["<script>document.title='x'</script>", "=1+1", "[red]", "$x_1"]
    variants = ", ".join(f'{{name="{name}", population={n + 4}}}' for n, name in enumerate(names))
    done = cli("compare", "study.toml", "--out", "out", "--set", f"compare.variants=[{variants}]")
    assert all(name in done.out for name in names[1:])
    stored = {
        row["variant"]
        for row in csv.DictReader(Path("out/runs.csv").read_text("utf-8-sig").splitlines())
    }
    assert stored == {names[0], "'=1+1", "[red]", "$x_1"}
    latex = Path("out/tables.tex").read_text()
    assert r"\$x\_1" in latex and "{[}red{]}" in latex and "<" not in latex

    fetched = []
    page.on("request", lambda request: fetched.append(request.url))
    page.goto(Path("out/report.html").absolute().as_uri())
    assert page.title().startswith("study") and page.locator("script").count() == 0
    assert set(names) <= set(page.locator("td").all_inner_texts())
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 3
    assert [url for url in fetched if not url.startswith("data:")] == [page.url]
