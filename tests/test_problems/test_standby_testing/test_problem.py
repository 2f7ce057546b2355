"""`standby-testing`."""

import numpy as np
import pytest

from benchmarks.instances import example
from genetic import evaluate, solve
from tests.test_problems.neighbours import assert_neighbours_are_no_better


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


@pytest.mark.slow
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


@pytest.mark.parametrize("efficacy", [1e-16, 3e-16, 1e-13])
def test_maintenance_that_hardly_works_leaves_all_the_wear(efficacy):
    problem = example("standby", efficacy={"first": efficacy, "target": efficacy})
    assert problem.wear == pytest.approx(np.arange(6), rel=1e-9)


def test_a_failure_probability_above_one_is_warned_of():
    problem = example("standby", wear_per_test=70)
    result = evaluate(problem, {"test_interval": 8760, "maintenances": 0})
    assert result.metrics["unavailability"] < 1 and "passes 1" in result.warnings[0]
