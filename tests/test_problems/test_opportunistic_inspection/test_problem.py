import itertools

import numpy as np
import pytest
from scipy import integrate, stats

from benchmarks.instances import example
from genetic import InputError, evaluate, solve

INF = "inf"


def visits(*numbers):
    return dict(zip(("inspections", "window_opens", "replace_at"), numbers, strict=True))


def assert_neighbours_are_no_better(problem, result, steps):
    ((name, best),) = result.objectives.items()
    tried = 0
    for changes in itertools.product(*steps):
        neighbour = {
            key: v + d for (key, v), d in zip(result.solution.items(), changes, strict=True)
        }
        try:
            assert evaluate(problem, neighbour).objectives[name] >= best * (1 - 1e-9)
            tried += 1
        except InputError:
            continue
    assert tried > 2


@pytest.mark.parametrize(
    ("policy", "rate", "unavailability", "shares"),
    [
        ((2, 4, 8), 0.206676, 0.020251, (31.18, 15.37, 53.45)),
        ((3, 4, 8), 0.206948, 0.018566, (32.74, 14.30, 52.96)),
        ((0, 3, 8), 0.221558, 0.028135, (19.15, 17.69, 63.16)),
        ((0, 7, 7), 0.260784, 0.029895, (74.82, 25.18, 0)),
        ((INF, INF, INF), 0.243909, 0.026113, (66.43, 33.57, 0)),
        ((0, INF, INF), 0.383263, 0.084755, (0, 100, 0)),
        ((0, 0, INF), 0.269055, 0.032859, (0, 12.05, 87.95)),
    ],
)
def test_gearbox_reference_values(policy, rate, unavailability, shares):
    result = evaluate(example("wind-gearbox"), visits(*policy))
    found = list(result.metrics.values())
    assert found[:2] == pytest.approx([rate, unavailability], abs=1e-6)
    assert 100 * np.array(found[2:5]) == pytest.approx(shares, abs=0.006)
    assert result.solution == visits(*policy) and not result.warnings


@pytest.mark.parametrize(
    ("changes", "policy", "rate"),
    [
        ({}, (2, 4, 8), 0.206676),
        ({"costs.corrective": 1}, (2, 4, 9), 0.178312),
        ({"costs.corrective": 4}, (4, 4, 7), 0.250414),
        ({"costs.inspection": 0.015}, (5, 5, 8), 0.196433),
        ({"costs.inspection": 0.06}, (2, 4, 8), 0.216502),
        ({"costs.downtime": 1.15}, (2, 4, 10), 0.179708),
        ({"costs.downtime": 4.6}, (5, 5, 7), 0.241624),
        ({"costs.opportunistic": 0.25}, (2, 3, 9), 0.178356),
        ({"costs.opportunistic": 1}, (8, 8, 9), 0.226545),
        ({"inspections": 0}, (0, 3, 8), 0.221558),
        ({"inspections": 0, "window_opens": "replace_at"}, (0, 7, 7), 0.260784),
        ({"inspections": 0, "replace_at": "window_opens"}, (0, 7, 7), 0.260784),
        ({"inspections": INF}, (INF, INF, INF), 0.243909),
    ],
)
@pytest.mark.parametrize("algorithm", ["auto", "ga"])
def test_gearbox_optima(changes, policy, rate, algorithm):
    result = solve(example("wind-gearbox", **changes), {"algorithm": algorithm, "generations": 15})
    assert result.solution == visits(*policy)
    assert result.objectives["cost_rate"] == pytest.approx(rate, abs=1e-6)


def test_the_gearbox_search_is_complete_and_shows_its_savings():
    problem = example("wind-gearbox")
    result = solve(problem)
    assert (result.evaluations, result.optimal, result.warnings) == (1750, True, [])
    saving = result.metrics["special_policies"]["age replacement"]["saving"]
    assert saving == pytest.approx(1 - 0.206676 / 0.260784, abs=1e-5)
    assert_neighbours_are_no_better(problem, result, [(-1, 0, 1)] * 3)
    assert evaluate(problem, visits(8, 8, 8)).metrics == evaluate(problem, visits(7, 8, 8)).metrics
    assert (
        "'inspection only' is cheaper" in solve(example("wind-gearbox", max_visits=1)).warnings[-1]
    )
    assert "upper edge" in solve(example("wind-gearbox", max_visits=6)).warnings[0]


@pytest.mark.parametrize("seed", range(12))
def test_the_gearbox_recursion_agrees_with_the_simulator(seed):
    rng = np.random.default_rng(seed)
    lives = [
        {"shape": rng.uniform(0.7, 3), "scale": 3},
        {"distribution": "lognormal", "mu": 1, "sigma": 0.6},
        {"distribution": "gamma", "shape": rng.uniform(0.6, 4), "scale": 1.5},
    ]
    changes = {
        "visit_interval": rng.uniform(0.4, 2),
        "opportunity_rate": seed % 4 * 0.7,
        "default_probability": rng.random(),
    }
    problem = example("wind-gearbox", defect=lives[seed % 3], delay=lives[seed // 4], **changes)
    policy = [*sorted(rng.integers(0, 6, 2).tolist()), INF if seed % 5 == 0 else 5 + seed % 3]
    result = evaluate(problem, visits(*policy), simulate=60_000)
    for name, estimate in result.simulation.items():
        assert result.metrics[name] == pytest.approx(
            estimate.mean, abs=4 * estimate.standard_error + 1e-4
        )


@pytest.mark.parametrize(
    ("model", "learning", "published", "recursive"),
    [
        ("PAS", "power", 0.00225413, 0.00225781),
        ("PAR", "power", 0.00233585, 0.00237069),
        ("PAS", "exponential", 0.00223261, 0.00223595),
        ("PAR", "exponential", 0.00228640, 0.00233919),
    ],
)
def test_standby_reference_values(model, learning, published, recursive):
    for formula, expected in (("latest-efficacy", published), ("recursive", recursive)):
        problem = example(
            "standby", age_model=model, wear_formula=formula, **{"efficacy.learning": learning}
        )
        for interval, count, value in ((8760, 5, expected), (730, 1, 0.00887712)):
            metrics = evaluate(problem, {"test_interval": interval, "maintenances": count}).metrics
            assert metrics["unavailability"] == pytest.approx(value, abs=6e-9)
            assert sum(list(metrics.values())[2:7]) == pytest.approx(value, abs=6e-9)
            assert np.mean(metrics["failure_probability"]) == pytest.approx(
                metrics["failure_on_demand"]
            )


def test_the_standby_optimum_warns_of_its_bound():
    problem = example("standby", **{"maintenances.max": 40})
    result = solve(problem, {"max_evaluations": 3000})
    assert result.solution == {"test_interval": 8760, "maintenances": 9}
    assert result.objectives["unavailability"] == pytest.approx(0.00221878, abs=6e-9)
    (warning,) = result.warnings
    assert "test_interval" in warning and "upper edge" in warning
    assert_neighbours_are_no_better(problem, result, [(-10, 0), (-1, 0, 1)])


@pytest.mark.parametrize(("first", "feasible"), [(0.5, False), (0.6, True)])
def test_constant_pas_with_two_maintenances_needs_an_efficacy_of_six_tenths(first, feasible):
    problem = example("standby", efficacy={"first": first}, min_availability=0.996)
    assert evaluate(problem, {"test_interval": 2190, "maintenances": 2}).feasible == feasible


@pytest.mark.parametrize("efficacy", [0, 0.3, 1])
@pytest.mark.parametrize("model", ["PAS", "PAR"])
def test_without_learning_the_wear_formulas_agree(efficacy, model):
    formulas = ("recursive", "latest-efficacy")
    wear = [
        example("standby", efficacy={"first": efficacy}, age_model=model, wear_formula=f).wear
        for f in formulas
    ]
    assert wear[0] == pytest.approx(wear[1])


@pytest.mark.parametrize(
    ("count", "interval", "rate", "safety"),
    [
        (10, 100, 1.30013, 4.27475e-8),
        (10, 1000, 0.182172, 4.03565e-4),
        (20, 500, 0.191321, 1.06506e-4),
        (50, 1500, 0.759914, 9.21556e-3),
    ],
)
def test_protection_reference_values(count, interval, rate, safety):
    policy = {"inspections": count, "interval": interval}
    metrics = evaluate(example("protection"), policy).metrics
    assert (metrics["cost_rate"], metrics["safety"]) == pytest.approx((rate, safety), rel=5e-6)
    by_time = evaluate(example("protection", criticality_per="time"), policy).metrics
    assert by_time["recovery"] == pytest.approx(safety * 7 / 9 / interval, rel=5e-6)


def test_protection_optima():
    grid = solve(example("protection", objectives=["cost_rate"]))
    assert grid.optimal and grid.solution == {"inspections": 10, "interval": 1000}
    assert "lower edge" in grid.warnings[0]
    ranges = {"inspections": {"min": 1, "max": 50}, "interval": {"min": 100, "max": 1500}}
    problem = example("protection", objectives=["cost_rate"], **ranges)
    free = solve(problem, {"max_evaluations": 6000})
    assert free.solution == pytest.approx({"inspections": 13, "interval": 811.41}, abs=0.5)
    assert free.objectives["cost_rate"] == pytest.approx(0.181189, abs=1e-6)
    assert_neighbours_are_no_better(problem, free, [(-1, 0, 1), (-5, 0, 5)])


def test_the_time_spent_failed_is_right_where_the_hazard_is_infinite():
    life, problem = (
        stats.gamma(0.5, scale=900),
        example("protection", lifetime={"distribution": "gamma", "shape": 0.5, "scale": 900}),
    )
    shares = [1 - integrate.quad(life.sf, t, t + 400)[0] / 400 / life.sf(t) for t in (0, 400, 800)]
    assert evaluate(problem, {"inspections": 3, "interval": 400}).metrics[
        "failed_share"
    ] == pytest.approx(np.mean(shares))


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("wind-gearbox", {"defect.parts.1.weight": 0.2}, "weights sum to 1.1"),
        ("wind-gearbox", {"defect.parts.2.shape": -1}, r"defect.parts\[2\].shape"),
        ("wind-gearbox", {"inspections": 9, "replace_at": 4}, "range is empty"),
        ("wind-gearbox", {"inspections": "never"}, 'inspections: should be "inf" or'),
        ("standby", {"test_interval.min": 9000}, "test_interval: the range is empty"),
        ("standby", {"maintenances.max": 2.5}, "whole number"),
        ("protection", {"inspections.min": 0}, "inspections: should be from 1"),
        ("protection", {"criticality.cost_rate": 1}, "another metric"),
    ],
)
def test_bad_parameters(name, changes, message):
    with pytest.raises(InputError, match=message):
        example(name, **changes)


def test_never_means_never_even_after_thousands_of_visits():
    problem = example("wind-gearbox", visit_interval=0.01)
    result = evaluate(problem, visits(INF, INF, INF), simulate=3000)
    estimate = result.simulation["cycle_length"]
    assert result.metrics["cycle_length"] == pytest.approx(
        estimate.mean, abs=4 * estimate.standard_error
    )


def test_a_policy_out_of_order_is_refused():
    with pytest.raises(InputError, match="inspections <= window_opens"):
        evaluate(example("wind-gearbox"), visits(5, 4, 8))
