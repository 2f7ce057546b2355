import shutil
import tomllib
from functools import reduce
from pathlib import Path

import numpy as np
import pytest

from experiments import load
from problems.lifetimes import Weibull

RECORDS = Path(__file__).with_name("records")
CASES = tomllib.loads((RECORDS / "cases.toml").read_text("utf-8"))["case"]
REFUSED = {"event-names-a-censored-column", "component-names-a-mode-column", "dates-either-order"}
"""The other cases that allow a refusal are fitted."""


@pytest.fixture
def records(cli, monkeypatch):
    monkeypatch.setattr("experiments.tools.fitting.fitted.add_charts", lambda *_: None)
    shutil.copytree(RECORDS, ".", dirs_exist_ok=True)
    return cli


@pytest.mark.parametrize("case", CASES, ids=[case["name"] for case in CASES])
def test_each_shape_of_records_is_fitted_rightly_or_refused_for_its_cause(records, case):
    done = records(*case["command"], "--json")
    if case["name"] in REFUSED:
        assert done.status == 2 and any(word in done.err for word in case["refuse"])
        return
    for key, value in case.get("expect", {}).items():
        steps = [int(step) if step.isdigit() else step for step in key.split(".")]
        wanted = value if isinstance(value, str) else pytest.approx(value, rel=1e-5)
        assert reduce(lambda node, at: node[at], steps, done.json) == wanted
    assert "warn" not in case or any(word in str(done.json["warnings"]) for word in case["warn"])


def test_the_tables_of_lifetimes_are_components_as_they_stand(records):
    text = Path("gearboxes.csv").read_text().replace("time", "time (days)").replace("leak", "=leak")
    Path("log.csv").write_text(text)
    fits = records("fit", "log.csv", "--mode", "mode", "--out", "fit", "--json").json["fits"]
    best = {each["mode"]: each for each in reversed(fits)}
    Path("plant.toml").write_text(
        """[problem]
        kind = "selective-maintenance"
        components = "fit/lifetimes.csv"
        actions = [{ component = "wear", name = "replace", cost = 1, duration = 1, age_factor = 0 }]
        missions = [{ duration = 2400 }, { duration = 2400 }]
        units = { time = "h" }"""
    )
    for end, suffix in enumerate(["-low", "-high", ""]):
        plant = load("plant.toml", {"problem.components": f"fit/lifetimes{suffix}.csv"})
        assert not plant.warnings
        assert {
            each.name: each.life.quantile(0.1) / 24 for each in plant.problem.parameters.components
        } == {
            name: pytest.approx([*own["b10_interval"], own["b10"]][end])
            for name, own in best.items()
        }


def test_families_that_aic_cannot_separate_are_named_and_others_are_not(records):
    (warning,) = records("fit", "belts.csv", "--time", "hours", "--event", "state", "--json").json[
        "warnings"
    ]
    assert "lognormal from gamma and weibull" in warning and "exponential" not in warning


def test_an_open_interval_is_null_and_warned_of(records):
    Path("log.csv").write_text("time,event,entry\n12,1,10\n15,1,10\n30,1,10\n19,1,10\n50,0,10")
    document = records("fit", "log.csv", "--distribution", "weibull", "--json").json
    assert document["fits"][0]["intervals"]["shape"][0] == 0 and "open" in str(document["warnings"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--repair imperfect", "--repair: needs --system"),
        ("--system unit --repair good", "--repair: unknown repair"),
        ("--system unit --repair imperfect --distribution exponential", "constant hazard"),
        ("--shape 2 --distribution gamma", "--shape: is a Weibull's"),
        ("--shape -1", "--shape: should be greater"),
        ("--shape nan", "--shape: should be a finite"),
        ("--distribution normal", "--distribution: unknown distribution"),
        ("--installed a", "both --installed and --ended"),
        ("--installed a --ended b --as-of 01/02/2024", "--as-of: '01/02/2024' is ambiguous"),
        ("--mode kind", "'kind' of --mode is missing"),
        ("--system unit --component unit", "named for both"),
    ],
)
def test_options_that_do_not_go_together_are_refused(records, options, message):
    done = records("fit", "compressors.csv", *options.split())
    assert done.status == 2 and message in done.err


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        "welds.csv --time months --last-good last_ok",
        "shafts.csv --shape 2",
        "compressors.csv --system unit",
    ],
)
def test_the_plot_has_the_records_and_bounds_around_its_line(cli, monkeypatch, command):
    charts = []
    monkeypatch.setattr(
        "experiments.tools.fitting.fitted.report_files",
        lambda report: charts.extend(report.charts) or {},
    )
    name, *options = command.split()
    (best,) = cli("fit", RECORDS / name, *options, "--distribution", "weibull", "--json").json[
        "fits"
    ]
    hazards, *ends = np.log(charts[0].bounds)
    drawn = [np.exp(np.interp(np.log(-np.log(0.9)), hazards, own)) for own in ends]
    assert drawn == pytest.approx(best["b10_interval"], rel=0.01) and charts[0].points.x


def test_plotted_points_are_median_ranks_adjusted_for_survivors(cli, monkeypatch):
    charts = []
    monkeypatch.setattr(
        "experiments.tools.fitting.fitted.report_files",
        lambda report: charts.extend(report.charts) or {},
    )
    Path("log.csv").write_text("time,event\n10,1\n20,0\n30,1\n40,0\n50,1")
    cli("fit", "log.csv", "--shape", "2")
    ranks = np.array([1, 1 + 5 / 4, 2.25 + 3.75 / 2])
    assert -np.expm1(-np.array(charts[0].points.y)) == pytest.approx((ranks - 0.3) / 5.4)


@pytest.mark.slow
def test_the_command_fits_each_component_and_gives_lines_to_paste(cli, only_svg):
    ages = Weibull(shape=3, scale=100).sample(400, np.random.default_rng(2))
    rows = [f"pump;{age:.2f};Failed;1".replace(".", ",") for age in ages]
    rows += ["valve;5;Censored;9", "fan;7;failed;1", "fan;9;suspended;2"]
    Path("log.csv").write_text("\n".join(["Part;Hours;Status;count", *rows]))
    document = cli(
        "fit",
        "log.csv",
        "--time",
        "hours",
        "--event",
        "status",
        "--component",
        "part",
        "--json",
        "--out",
        "out",
    ).json
    *pumps, fan = document["fits"]
    assert [each["aic"] for each in pumps] == sorted(each["aic"] for each in pumps)
    assert (pumps[0]["distribution"], pumps[0]["shape"]) == ("weibull", pytest.approx(3, abs=0.3))
    assert fan["mean"] == pytest.approx(25)
    assert "valve: there are no failures" in str(document["warnings"])
    assert "fan: too few failures (1)" in str(document["warnings"])
    pasted = tomllib.loads(f"lifetime = {pumps[0]['toml']}")["lifetime"]
    assert load(
        "protection", {"problem.lifetime": pasted}
    ).problem.parameters.lifetime.scale == pytest.approx(pumps[0]["scale"])
    assert Path("out/survival-of-pump.svg").exists()
    assert Path("out/weibull-probability-plot-of-pump.svg").stat().st_size


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,event\n5,0\n6,0", "no failures"),
        ("time,event\n5,1\n6,0", "too few failures"),
        ("time,event\n5,1\n6,maybe", "row 3, column event"),
        ("time,event\n5,1\n6,", "row 3, column event"),
        ("time,entry\n5,1\n6,7", "row 3, column entry"),
        ("time,count\n5,1.5", "row 2, column count"),
        ("time\n-5", "row 2, column time"),
        ("time,evnt\n5,1", "did you mean 'event'"),
        ("hours,event\n5,1", "'time' is missing"),
    ],
)
def test_bad_records_name_their_cause(cli, text, message):
    Path("log.csv").write_text(text)
    done = cli("fit", "log.csv", "--distribution", "weibull")
    assert done.status == 2 and "log.csv" in done.err and message in done.err
