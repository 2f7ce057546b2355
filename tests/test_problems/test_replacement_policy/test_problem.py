"""Choosing policies, and the kind as users meet it."""

import csv
import math
import tomllib
from functools import reduce
from pathlib import Path

import pytest

from experiments import load
from genetic import InputError, evaluate, solve
from tests.test_experiments.test_reading.sheets import Shown, workbook
from tests.test_problems.test_replacement_policy.theory import LIVES, curve, plan, problem

FOLDER = Path(__file__).with_name("cases")
CASES = tomllib.loads((FOLDER / "cases.toml").read_text("utf-8"))["case"]
FOR_EVER = {"assets": {"a": {"policy": "run-to-failure", "interval": None, "repair": True}}}
CONSTANT = {"distribution": "exponential", "mean": 40}


@pytest.mark.parametrize("case", CASES, ids=[case["name"] for case in CASES])
def test_the_values_of_renewal_theory(case):
    result = load(FOLDER / case["command"][1]).solve().to_dict()
    assert result["optimal"] and not result["warnings"]
    for key, value in case["expect"].items():
        wanted = value if isinstance(value, str) else pytest.approx(value, rel=2e-5)
        assert reduce(dict.get, key.split("."), result) == wanted


@pytest.mark.parametrize(
    ("repair_cost", "best"), [(8, "minimal-repair"), (60, "age"), (None, "age")]
)
def test_with_no_policy_the_cheapest_is_chosen(repair_cost, best):
    result = solve(problem("weibull", repair_cost=repair_cost), views=False)
    assert result.solution["assets"]["a"]["policy"] == best
    _, rates = curve(LIVES["weibull"], best, 0, 100)
    assert result.objectives["cost_rate"] == pytest.approx(rates.min(), rel=1e-4)
    assert result.metrics["saving"] == pytest.approx(1 - rates.min() / (50 / 35.4906), rel=1e-4)


@pytest.mark.parametrize("discount", [0, 0.05])
@pytest.mark.parametrize("policy", ["age", "block", None])
@pytest.mark.parametrize(
    ("life", "cost"),
    [("falling", 1), (CONSTANT, 1e-3), ("weibull", 50), ("gamma", 45), ("lognormal", 45)],
)
def test_where_prevention_never_pays_the_asset_runs_to_failure(life, cost, policy, discount):
    result = solve(problem(life, discount, preventive_cost=cost, policy=policy, repair_cost=None))
    assert result.optimal and result.solution == plan("run-to-failure")
    assert result.metrics["saving"] == 0


def test_an_asset_meant_for_repair_that_does_not_wear_is_repaired_for_ever():
    result = solve(problem(CONSTANT, policy="minimal-repair"))
    assert result.solution == FOR_EVER and "never replaced" in result.warnings[0]
    assert result.objectives["cost_rate"] == pytest.approx(8 / 40)
    simulated = evaluate(
        problem(CONSTANT, policy="minimal-repair"), result, simulate=5000
    ).simulation
    assert simulated["cost_rate"].mean == pytest.approx(8 / 40, rel=0.05)


@pytest.mark.parametrize("life", [CONSTANT, "lognormal"])
def test_no_optimum_is_claimed_where_repairing_for_ever_would_cost_less(life):
    result = solve(problem(life))
    assert not result.optimal and "repair it for ever" in result.warnings[0]


@pytest.mark.parametrize("shape", [1.02, 1.2])
def test_where_the_discount_outruns_the_wear_the_asset_is_repaired_for_ever(shape):
    asset = problem({"shape": shape, "scale": 20}, 0.05, preventive_cost=100, failure_cost=150)
    result = solve(asset)
    assert result.optimal and result.solution == FOR_EVER
    assert result.objectives["cost_rate"] == pytest.approx(8 * 0.05 * math.gamma(1 + shape))
    rows = [dict(zip(result.table.columns, row, strict=True)) for row in result.table.rows]
    assert asset.from_rows(rows) == FOR_EVER


def test_running_to_failure_means_replacing_whatever_the_row_asks_for():
    result = evaluate(problem(CONSTANT, policy="minimal-repair"), plan("run-to-failure"))
    assert result.objectives["cost_rate"] == pytest.approx(50 / 40)


def test_the_simulator_meets_rare_failures():
    result = solve(asset := problem("weibull", failure_cost=1e6, policy="age"))
    mean, error = dict(evaluate(asset, result, simulate=2000).simulation["cost_rate"]).values()
    assert abs(mean - result.objectives["cost_rate"]) < 3 * error < 0.25 * mean


def test_a_plan_in_other_units_is_converted_or_refused(cli, sketches):
    Path("a.csv").write_text("name,shape,scale,cp,cf,interval\np,2.5,10,10,80,never")
    Path("a.toml").write_text(
        '[problem]\nkind="replacement-policy"\nassets="a.csv"\nunits.time="years"'
    )
    for text in ("interval (months)\np,age,48", "interval\np,age,48 months", "interval\np,age,4"):
        Path("p.csv").write_text(f"asset,policy,{text}")
        given = cli("evaluate", "a.toml", "--solution", "p.csv", "--json").json["solution"]
        assert given["assets"]["p"]["interval"] == 4
    cli("run", "a.toml", "--out", "out")
    for file in ("out/plan.csv", "out/result.json"):
        done = cli("evaluate", "a.toml", "--solution", file, "--set", "problem.units.time=h")
        assert done.status == 2 and "gives interval in years" in done.err


def test_a_fixed_interval_is_kept_and_a_loss_is_warned_of():
    result = solve(problem("falling", interval=5, repair_cost=None))
    assert result.solution == plan("age", 5) and result.metrics["saving"] < 0
    assert "would cost less if it were run to failure" in result.warnings[0]


@pytest.mark.parametrize(
    ("asset", "message"),
    [
        (
            {"policy": "block", "failure_cost": None},
            "failure_cost: is required for the policy block",
        ),
        ({"failure_cost": None, "repair_cost": None}, "failure_cost: is required, unless"),
        ({"policy": "Run to failure", "interval": 3}, "interval: should be empty"),
        ({"policy": "blok"}, "did you mean 'block'"),
        ({"preventive_cost": 0}, "preventive_cost: is next to nothing"),
        ({"shape": 0.05}, "too spread out"),
    ],
)
def test_a_row_that_makes_no_sense_is_refused(asset, message):
    with pytest.raises(InputError, match=message):
        problem("weibull", **asset)


@pytest.mark.parametrize(
    ("solution", "asset", "message"),
    [
        (FOR_EVER, {}, "no end to its cost"),
        (plan("age"), {}, "a.interval: is required"),
        (plan("minimal-repair", 3), {"repair_cost": None}, "needs a repair_cost"),
        (plan("run-to-failure"), {"failure_cost": None}, "needs a failure_cost"),
        ({"assets": {}}, {}, "is missing asset a"),
    ],
)
def test_a_solution_that_makes_no_sense_is_refused(solution, asset, message):
    with pytest.raises(InputError, match=message):
        evaluate(problem("weibull", **asset), solution)


@pytest.mark.parametrize(
    ("given", "doubt"),
    [
        ({"discount_rate": 4}, "4% as 0.04"),
        ({"failure_cost": 5}, "whole cost of a failure"),
        ({"interval": 87600}, "same unit"),
        ({"preventive_cost": None}, "has no preventive_cost"),
        ({"age": 900}, "same unit"),
        ({"forecast": {"periods": 2, "length": 87600}}, "same unit"),
    ],
)
def test_a_likely_slip_is_questioned(given, doubt):
    (said,) = problem("weibull", **given).input_doubts()
    assert doubt in said


@pytest.mark.parametrize(
    "given", ["4%", "4% per year", "4 %/a", "4% p.a.", "0.04 /year", f"{4 / 12}% per month"]
)
def test_a_discount_rate_may_be_in_percent(given):
    rate = load("substation", {"problem.discount_rate": given}).problem.parameters.discount_rate
    assert rate == pytest.approx(0.04)


@pytest.mark.parametrize(
    ("value", "unit"),
    [(Shown(0.04, "0%"), None), (4, "% per year"), (Shown(0.04, "0%"), "per year"), (4, "%")],
)
def test_so_may_that_of_a_workbook(tmp_path, value, unit):
    settings = [
        ["key", "value", "unit"],
        ["kind", "replacement-policy"],
        ["discount_rate", value, unit],
    ]
    assets = [["asset", "beta", "eta (years)", "failure cost"], ["a", 2, 9, 5]]
    (tmp_path / "a.xlsx").write_bytes(workbook(settings=settings, assets=assets))
    assert load(tmp_path / "a.xlsx").problem.parameters.discount_rate == 0.04


@pytest.mark.slow
def test_an_edited_plan_is_read_back_and_another_engine_finds_nothing_better(cli, sketches):
    best = cli("run", "substation", "--out", "out", "--json").json
    assert {own["policy"] for own in best["solution"]["assets"].values()} == {
        *("age", "block", "minimal-repair", "run-to-failure")
    }
    assert (
        cli("evaluate", "substation", "--solution", "out/plan.csv", "--json").json["metrics"]
        == best["metrics"]
    )
    rows = list(csv.reader(Path("out/plan.csv").read_text("utf-8-sig").splitlines()))
    rows[1][1:3], rows[-1][1:3] = ["Run to failure", "never"], ["block", "5"]
    with Path("edited.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    edited = cli("evaluate", "substation", "--solution", "edited.csv", "--json").json
    assert edited["solution"]["assets"]["relay card"] == {"policy": "block", "interval": 5}
    assert edited["metrics"]["assets"]["transformer"]["saving"] == 0
    bred = cli("run", "substation", "--algorithm", "ga", "--max-evaluations", 30, "--json").json
    assert bred["objectives"] == pytest.approx(best["objectives"])
