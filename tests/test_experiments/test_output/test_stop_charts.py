"""Each stop's Gantt chart, and the work list's place in the report."""

import pytest
from matplotlib.colors import to_hex
from matplotlib.transforms import Bbox

from experiments import load
from experiments.output.charts.render import figure_of
from experiments.output.report import Report, report_files
from experiments.output.run_charts import charts_of, stop_charts
from genetic import Grid, Table
from tests.test_experiments.test_output import samples
from tests.test_experiments.test_output.legibility import labels_of


@pytest.fixture(scope="module")
def result():
    station = load("station")
    plan = {each.name: ["none"] * 12 for each in station.problem.parameters.components}
    plan["Drive A"][1] = "overhaul"
    for name in ("Screen A", "Filter A", "Main valve", "Drive B"):
        plan[name][4] = "service"
    return station.evaluate({"plan": plan})


def colours(chart):
    legend = figure_of(chart).axes[0].get_legend()
    pairs = zip(legend.get_texts(), legend.get_patches(), strict=True)
    return {text.get_text(): to_hex(patch.get_facecolor()) for text, patch in pairs}


@pytest.mark.slow
def test_each_stop_shows_its_jobs_by_team_in_the_plans_colours(result):
    january, april = stops = stop_charts(result)
    assert (january.title, april.title) == ("Stop Jan", "Stop Apr") and april in charts_of(result)
    assert {(april.lanes[t.lane], t.name, t.start, t.end) for t in april.tasks} == {
        ("electrical, team 1", "Drive B", 0, 2),
        ("mechanical, team 1", "Main valve", 0, 3),
        ("mechanical, team 2", "Filter A", 0, 2.5),
        ("mechanical, team 2", "Screen A", 2.5, 4.5),
    }
    in_grid = colours(next(chart for chart in result.charts if isinstance(chart, Grid)))
    assert [colours(stop) for stop in stops] == [{n: in_grid[n]} for n in ("overhaul", "service")]


@pytest.mark.slow
def test_jobs_without_times_are_counted_and_not_drawn(result):
    work = [job.model_copy(update={"start": None, "end": None}) for job in result.work]
    assert stop_charts(result.model_copy(update={"work": work})) == []
    (april,) = stop_charts(result.model_copy(update={"work": work[:2] + result.work[2:]}))
    assert april.title == "Stop Apr, less 1 without times" and len(april.tasks) == 3


@pytest.mark.parametrize("jobs", [1, 60])
def test_each_name_is_on_or_beside_its_own_bar_and_on_no_other(jobs, monkeypatch):
    chart = samples.stop("Pump{}", jobs).model_copy(update={"lanes": ["a"], "actions": ["b", "c"]})
    figure, labels = labels_of(chart, monkeypatch)
    axes, names = figure.axes[0], dict(labels)
    bars = [
        Bbox.from_extents(*corners.min(0), *corners.max(0))
        for patch in axes.patches[1:]
        for corners in patch.get_path().to_polygons(axes.transData)
    ]
    assert len(bars) == jobs and min(bar.width for bar in bars) > 3
    for task in chart.tasks:
        name = names[task.name]
        middle = name.get_points().mean(axis=0)
        under = [bar for bar in bars if bar.contains(*middle)]
        (bar,) = under or [bar for bar in bars if bar.overlaps(name.padded(10, -4))]
        ends = axes.transData.transform([(task.start, 0), (task.end, 0)])[:, 0]
        assert bar.intervalx == pytest.approx(ends, abs=6)


@pytest.mark.usefixtures("sketches")
@pytest.mark.parametrize(("stops", "formats"), [(2, {"png", "svg"}), (5, {"svg"})])
def test_the_stops_of_a_large_plan_are_only_svg(stops, formats):
    charts = [samples.stop("P{}").model_copy(update={"title": "Stop"})] * stops
    files = report_files(Report("", "", charts=charts), ["png", "svg"])
    assert {name[-3:] for name in files if name.startswith("stop")} == formats


@pytest.mark.slow
def test_the_whole_work_list_and_the_stops_come_before_the_charts(page):
    rows = [[f"<b>{n}</b>", "Without it, the target is missed. " * 5] for n in range(1200)]
    report = Report(
        "title",
        "answer",
        leading=[Table(title="Work list", columns=["component", "why"], rows=rows)],
        charts=[samples.bars("P{}"), samples.small_stop("<b>{}")],
        tables=[Table(title="Figures", columns=["cost"], rows=[[1]])],
    )
    files = report_files(report, ["svg"])
    page.set_content(files["report.html"].decode())
    assert page.locator("h2").all_inner_texts() == [
        "Work list",
        "Stops, team by team",
        "Charts",
        "Figures",
    ]
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 2
    last = page.locator("details td").nth(-2)
    assert not last.is_visible()
    page.locator("summary").click()
    assert last.inner_text() == "<b>1199</b>" and last.is_visible()
    assert page.evaluate(
        "[...document.querySelectorAll('.scroll')].every(e => e.scrollWidth <= e.clientWidth)"
    )
    assert rb"\begin{longtable}{lp{" in files["tables.tex"] and b"1199" in files["tables.tex"]
