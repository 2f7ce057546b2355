import numpy as np
import pytest

from benchmarks.instances import example
from genetic import InputError, evaluate, solve
from tests.test_problems.neighbours import assert_neighbours_are_no_better

INF = "inf"


def visits(*numbers):
    return dict(zip(("inspections", "window_opens", "replace_at"), numbers, strict=True))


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


@pytest.mark.slow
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


@pytest.mark.slow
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


@pytest.mark.slow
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


def test_a_long_bad_visit_is_shown_cut_short():
    with pytest.raises(InputError, match=r"inspections.*whole number.*\(got 'x{76}\.\.\.\)$"):
        example("wind-gearbox", inspections="x" * 200)
