"""`selective-lifecycle`."""

import math

import numpy as np
import pytest

from benchmarks import instances
from benchmarks.baselines import numpy_lifecycle
from benchmarks.instances import example
from experiments import load
from genetic import InputError, evaluate, solve
from problems.selective_lifecycle import SelectiveLifecycle
from tests.test_problems.test_selective_break.plans import plan


def policy(threshold, first, second, third):
    limits = dict(zip(plan()["plan"], [first, second, second, third, third, third], strict=True))
    return {"min_reliability": threshold, "limits": limits}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("chosen", "cost", "unfailing"),
    [
        ((0.85, 1, 2, 2), 1894.4, 1106.2539),
        ((0.8, 1, 2, 2), 1896.5, 998.7352),
        ((0.75, 2, 3, 3), 1954.2, 931.6029),
        ((0.7, 2, 3, 2), 2002.4, 830.5711),
        ((0.65, 3, 3, 2), 2068.3, 779.1439),
        ((0.85, 1, 1, 1), 1888.6, None),
        ((0.7, 1, 0, 0), 1979.1, None),
    ],
)
def test_reference_policies(chosen, cost, unfailing):
    metrics = evaluate(example("lifecycle-6"), policy(*chosen)).metrics
    assert metrics["expected_cost"] == pytest.approx(
        cost, abs=3.5 * math.hypot(1, metrics["standard_error"])
    )
    if unfailing:
        assert metrics["cost_without_failures"] == pytest.approx(unfailing, abs=1e-4)
    else:
        assert metrics["shortfall_share"] == pytest.approx(0.72 * (cost < 1900), abs=0.02)


def test_the_plan_at_hand_favours_earlier_twins():
    result = evaluate(example("lifecycle-6", replications=2), policy(0.85, 1, 2, 2))
    assert result.metrics["plan"] == plan(C1="imperfect", C2="imperfect", C4="imperfect")["plan"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_the_simulator_agrees_with_a_plain_one(seed):
    problem = instances.lifecycle(5, seed, missions=8, replications=5000)
    genes = problem.genome.sample(1, np.random.default_rng(seed))[0]
    chosen = problem.decode(genes)
    limits = np.array(list(chosen["limits"].values()))
    costs = numpy_lifecycle.simulate(
        problem.parameters, chosen["min_reliability"], limits, 400, seed
    )
    assert evaluate(problem, chosen).objectives["expected_cost"] == pytest.approx(
        costs.mean(), abs=4 * costs.std() / 19
    )


@pytest.mark.slow
def test_a_failed_component_stops_ageing():
    # Repair is all that fits. The second mission starts at age 10, or at the age of the failure.
    part = {"name": "C", "shape": 2, "scale": 10, "repair_cost": 0, "repair_duration": 0}
    part |= {
        f"{work}_{key}": 9 for work in ("preventive", "corrective") for key in ("cost", "duration")
    }
    table = {
        "missions": 2,
        "mission_duration": 10,
        "failure_cost": 1,
        "break_limit": 1,
        "min_reliability": 0.9,
    }
    result = solve(SelectiveLifecycle(table | {"components": [part], "replications": 100_000}))
    age = np.minimum(np.random.default_rng(0).weibull(2, 400_000), 1)
    expected = 1 - math.exp(-1) + np.mean(1 - np.exp(age**2 - (age + 1) ** 2))
    assert result.metrics["failed_missions"] == pytest.approx(expected, abs=0.008)


@pytest.mark.slow
def test_the_search_reports_each_threshold_and_keeps_a_shortfall_limit():
    problem = example("lifecycle-6", replications=1500, max_shortfall_share=0.02)
    result = solve(problem, {"max_evaluations": 2000})
    assert result.feasible and not result.optimal
    assert result.solution["min_reliability"] in (0.7, 0.75)
    assert [best.solution["min_reliability"] for best in result.families] == [
        0.65,
        0.7,
        0.75,
        0.8,
        0.85,
    ]


@pytest.mark.slow
def test_the_published_ga_and_twenty_components_run():
    published = load("lifecycle-6-published-ga", {"problem.replications": 100}).solve()
    assert published.generations <= 8 and published.objectives["expected_cost"] < 2100
    large = instances.lifecycle(20, 0, replications=30, missions=10)
    assert solve(large, {"max_evaluations": 60}).objectives["expected_cost"] > 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"C3": 0}, "share one limit"),
        ({"C1": 4}, "from 0 to max_imperfect"),
        ({"C9": 1}, "unknown component"),
    ],
)
def test_bad_policies(change, message):
    given = policy(0.85, 1, 2, 2)
    given["limits"] |= change
    with pytest.raises(InputError, match=message):
        evaluate(example("lifecycle-6"), given)
