"""The figures, beside brute force, closed forms and the simulator."""

import numpy as np
import pytest
from scipy import stats

from genetic import evaluate, solve
from problems.replacement_policy import ReplacementPolicy
from tests.test_problems.test_replacement_policy.theory import COSTS, LIVES, curve, plan, problem

CONSTANT = {"distribution": "exponential", "mean": 40}
SHORT_LIVED = {"distribution": "lognormal", "mu": -6.9423, "sigma": 0.04865}
LONG_LIVED = {"distribution": "lognormal", "mu": 0, "sigma": 0.56}
PREVENTIVE = ["age", "block", "minimal-repair"]


@pytest.mark.parametrize("discount", [0, 0.03])
@pytest.mark.parametrize("policy", PREVENTIVE)
@pytest.mark.parametrize("life", ["weibull", "steep", "gamma", "mixture"])
def test_the_best_interval_and_those_near_it_are_those_of_brute_force(life, policy, discount):
    result = solve(problem(life, discount, policy=policy), views=False)
    times, rates = curve(LIVES[life], policy, discount, 50 if life == "steep" else 140)
    near, own = times[rates <= 1.01 * rates.min()], result.metrics["assets"]["a"]
    assert result.optimal and result.objectives["cost_rate"] == pytest.approx(rates.min(), rel=1e-4)
    found = (
        result.solution["assets"]["a"]["interval"],
        own["shortest"],
        min(own["longest"] or 140, 140),
    )
    assert found == pytest.approx([times[rates.argmin()], near[0], near[-1]], abs=1.5 * times[0])


@pytest.mark.parametrize("cost", [1, 3, 5, 8, 15])
def test_of_a_mixtures_two_dips_the_lower_is_found(cost):
    times, rates = curve(LIVES["mixture"], "age", 0, 140, COSTS | {"preventive_cost": cost})
    result = solve(problem("mixture", preventive_cost=cost, policy="age"), views=False)
    assert result.solution["assets"]["a"]["interval"] == pytest.approx(
        times[rates.argmin()], abs=0.1
    )


@pytest.mark.parametrize(
    ("policy", "weight", "early", "late", "cost", "end"),
    [
        ("block", 0.43, SHORT_LIVED, {"shape": 2.1655, "scale": 1}, 0.0165, 0.002),
        ("minimal-repair", 0.77, {"shape": 1.0706, "scale": 0.00938}, LONG_LIVED, 0.05233, 0.006),
    ],
)
def test_a_dip_among_a_mixtures_early_failures_is_found(policy, weight, early, late, cost, end):
    parts = [{"weight": weight, **early}, {"weight": 1 - weight, **late}]
    life = {"distribution": "mixture", "parts": parts}
    times, rates = curve(life, policy, 0, end, COSTS | {"preventive_cost": cost})
    dip = np.flatnonzero(np.diff(rates) > 0)[0]
    result = solve(problem(life, preventive_cost=cost, policy=policy), views=False)
    assert result.solution == plan(policy, pytest.approx(times[dip], rel=0.01))


@pytest.mark.parametrize(("life", "discounted"), [("gamma", 1.4), ("steep", 1)])
def test_an_asset_far_older_than_any_should_be_has_the_hazard_of_the_tail(life, discounted):
    metrics = evaluate(problem(life, 0.05, age=1e5), plan("run-to-failure")).metrics
    assert metrics["present_value"] == pytest.approx(
        (50 + metrics["cost_rate"] / 0.05) / discounted, rel=1e-3
    )


@pytest.mark.parametrize(("shape", "cost"), [(1.02, 1e3), (3, 1e-9), (40, 1e9)])
def test_minimal_repair_has_its_closed_form_however_far_off_that_is(shape, cost):
    asset = problem({"shape": shape, "scale": 7}, preventive_cost=cost, policy="minimal-repair")
    wanted = 7 * (cost / 8 / (shape - 1)) ** (1 / shape)
    assert solve(asset).solution == plan("minimal-repair", pytest.approx(wanted, rel=1e-6))


@pytest.mark.parametrize("shape", [0.5, 2, 30])
@pytest.mark.parametrize("interval", [0.1, 3, 40])
def test_a_block_of_gamma_lives_has_the_failures_of_their_sums(shape, interval):
    failures = stats.gamma.cdf(interval, shape * np.arange(1, 500), scale=1 / shape).sum()
    life = {"distribution": "gamma", "shape": shape, "scale": 1 / shape}
    result = evaluate(problem(life), plan("block", interval))
    assert result.objectives["cost_rate"] == pytest.approx(
        (10 + 50 * failures) / interval, rel=1e-6
    )


@pytest.mark.parametrize("life", [*LIVES.values(), {"shape": 0.1, "scale": 1}])
def test_running_to_failure_costs_one_failure_a_mean_life(life):
    asset = problem(life)
    mean = asset.parameters.assets[0].life.partial_mean(np.inf)
    assert evaluate(asset, plan("run-to-failure")).objectives["cost_rate"] == pytest.approx(
        50 / mean
    )


@pytest.mark.parametrize(
    ("life", "age", "discount"),
    [("weibull", 12, 0), ("falling", 5, 0.05), ("mixture", 14, 0.02), ("lognormal", 90, 0.05)],
)
@pytest.mark.parametrize(
    ("policy", "interval"), [*((own, 25) for own in PREVENTIVE), ("run-to-failure", None)]
)
def test_every_figure_agrees_with_the_simulator(life, age, discount, policy, interval):
    asset = problem(life, discount, {"periods": 6, "length": 17}, age=age, count=3)
    result = evaluate(asset, plan(policy, interval), simulate=20_000)
    assert len(result.simulation) == 5 + bool(discount)
    for name, (mean, error) in (
        (name, dict(own).values()) for name, own in result.simulation.items()
    ):
        assert (abs(np.subtract(mean, result.metrics[name])) <= 4 * np.array(error) + 1e-3).all()
        assert np.max(error) <= 0.03 * np.max(mean)


@pytest.mark.parametrize("policy", PREVENTIVE)
def test_the_present_value_is_the_forecasts_spending_discounted(policy):
    asset = problem("gamma", 0.05, {"periods": 3000, "length": 0.1}, age=11.95)
    metrics = evaluate(asset, plan(policy, 30)).metrics
    worth = np.exp(-0.05 * (np.arange(3000) + 0.5) * 0.1)
    assert metrics["present_value"] == pytest.approx(worth @ metrics["spending"], rel=1e-4)


@pytest.mark.parametrize("policy", PREVENTIVE)
def test_a_replacement_at_a_periods_end_is_in_it_despite_rounding(policy):
    asset = problem("steep", 0, {"periods": 6, "length": 0.3}, age=0.1)
    result = evaluate(asset, plan(policy, 0.1), simulate=2)
    assert result.metrics["planned"] == pytest.approx([4, 3, 3, 3, 3, 3])
    assert result.simulation["planned"].mean == [4, 3, 3, 3, 3, 3]


def test_a_forecast_over_very_many_intervals_settles_at_the_long_run_rate():
    result = evaluate(problem(CONSTANT, 0, {"periods": 2, "length": 5000}), plan("age", 2))
    assert result.metrics["planned"][0] == pytest.approx(
        result.metrics["planned"][1] - 0.5, abs=0.6
    )
    assert result.metrics["spending"][1] == pytest.approx(
        5000 * result.objectives["cost_rate"], rel=1e-4
    )


@pytest.mark.parametrize(("time", "money"), [(1e-9, 1e12), (8760, 1e-9)])
@pytest.mark.parametrize("policy", PREVENTIVE)
def test_no_answer_depends_on_the_units(policy, time, money):
    def solved(time, money):
        costs = {key: cost * money for key, cost in COSTS.items()}
        forecast, life = {"periods": 3, "length": 20 * time}, {"shape": 2.5, "scale": 40 * time}
        result = solve(problem(life, 0.02 / time, forecast, age=7 * time, policy=policy, **costs))
        interval, metrics = result.solution["assets"]["a"]["interval"], result.metrics
        return [interval / time, metrics["present_value"] / money, *metrics["failures"]]

    assert solved(time, money) == pytest.approx(solved(1, 1), rel=1e-6)


def test_assets_together_have_the_figures_that_they_have_alone():
    rows = [
        {"name": f"{name} {policy}", **life, **COSTS, "policy": policy, "age": 9, "count": 2}
        for name, life in LIVES.items()
        for policy in [*PREVENTIVE, None]
    ]

    def figures(assets):
        given = {"assets": assets, "discount_rate": 0.02, "forecast": {"periods": 2, "length": 30}}
        metrics = solve(ReplacementPolicy(given), views=False).metrics
        return np.array([metrics["cost_rate"], metrics["present_value"], *metrics["spending"]])

    assert figures(rows) == pytest.approx(sum(figures([row]) for row in rows), rel=1e-6)
