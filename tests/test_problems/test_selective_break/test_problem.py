import math

import numpy as np
import pytest

from benchmarks import instances
from benchmarks.instances import example
from genetic import InputError, evaluate, solve
from problems.selective_break import SelectiveBreak
from problems.selective_break.model import OBJECTIVES
from tests.test_problems.test_common.cases import part, run
from tests.test_problems.test_selective_break.plans import plan


@pytest.mark.parametrize(
    ("target", "actions", "figures"),
    [
        (0.85, 3, (0.85443, 6.6933, 0.009347)),
        (0.8, 2, (0.84512, 5.6450, 0.009433)),
        (0.7, 0, (0.79187, 0, 0)),
    ],
)
@pytest.mark.parametrize("algorithm", ["auto", "memetic"])
def test_reference_breaks(target, actions, figures, algorithm):
    result = solve(
        example("break-6", min_reliability=target),
        {"algorithm": algorithm, "max_evaluations": 5000 if actions else 200},
    )
    found = [result.metrics[name] for name in ("reliability", "cost", "gain_per_cost")]
    assert found == pytest.approx(figures, rel=6e-5)
    assert result.metrics["reliability_before"] == pytest.approx(0.79187, abs=5e-6)
    assert list(result.solution["plan"].values()).count("imperfect") == actions
    assert result.optimal == (algorithm == "auto")


def test_price_and_quality_follow_from_each_other():
    given = evaluate(example("break-6"), plan(C1="imperfect")).metrics
    priced = example("break-6", **{"components.C1.imperfect_cost": given["cost"] - 2.5})
    assert evaluate(priced, plan(C1="imperfect")).metrics == pytest.approx(given)
    dear = example("break-6", **{"components.C1.imperfect_cost": 99})
    assert evaluate(dear, plan(C1="imperfect")).metrics["reliability"] == pytest.approx(
        evaluate(dear, plan(C1="replace")).metrics["reliability"]
    )


def test_a_failed_component_is_repaired_at_its_age_or_replaced_at_the_corrective_price():
    failed = {"working": False, "repair_cost": 3, "repair_duration": 1}
    problem = example("break-6", **{f"components.C1.{key}": value for key, value in failed.items()})

    def figures(**actions):
        metrics = evaluate(problem, plan(**actions)).metrics
        return pytest.approx(
            [metrics[name] for name in ("reliability", "cost", "downtime")], rel=1e-5
        )

    assert figures() == [0, 0, 0]
    assert figures(C1="repair") == [0.79187, 5.5, 1]
    assert figures(C1="replace", C4="replace").expected[1:] == pytest.approx(
        [16.8 + 8 + 2.5, 7.8 * 0.9]
    )


def test_a_free_action_gives_a_finite_ratio():
    free = {"components.*.preventive_cost": 0, "components.*.setup_cost": 0}
    assert 1e6 < solve(example("break-6", **free)).objectives["gain_per_cost"] < math.inf


@pytest.mark.slow
@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("seed", range(4))
def test_the_search_finds_the_exact_answer(seed, objective):
    problem = SelectiveBreak(
        instances.break_system(9, seed) | {"min_reliability": 0.9, "budget": 45}, [objective]
    )
    assert problem.before < 0.9  # Or there would be nothing to search for.
    exact, found = (
        solve(problem),
        solve(problem, {"algorithm": "memetic", "max_evaluations": 40_000}),
    )
    assert found.feasible == exact.feasible == exact.optimal
    assert not exact.feasible or found.objectives == pytest.approx(exact.objectives)


@pytest.mark.slow
def test_hundreds_of_components_are_searched():
    problem = instances.one_break(300, 0, "cost")
    start = evaluate(problem, problem.decode(problem.starting_plans(np.random.default_rng(0))[0]))
    result = solve(problem, {"max_evaluations": 300_000})
    # The heuristic's plan costs 65.4, and a search brings that to between 59.3 and 60.2.
    assert result.feasible and result.objectives["cost"] < 0.96 * start.objectives["cost"]


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("components.C1.real_age", 10, "real_age: is 10, below the virtual age"),
        ("components.C1.imperfect_count", 4, "above max_imperfect"),
        ("components.C1.repair_cost", 1, "go together"),
        ("imperfect.age_factor", 1.5, "imperfect.age_factor"),
        ("imperfect.lamda", 1, "did you mean 'lambda'"),
    ],
)
def test_impossible_states_name_their_cause(key, value, message):
    with pytest.raises(InputError, match=message):
        example("break-6", **{key: value})


def test_an_action_that_the_state_forbids_is_refused():
    with pytest.raises(InputError, match=r"plan\.C1: imperfect needs a working component"):
        evaluate(example("break-6", **{"components.C1.working": False}), plan(C1="imperfect"))


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["auto", "memetic", "ga"])
def test_with_no_target_a_break_gives_the_best_gain_for_its_cost(algorithm):
    dead = part(working=False, corrective_cost=20)
    result = run(SelectiveBreak({"components": [dead], "mission_duration": 80}), algorithm)
    assert result.objectives["gain_per_cost"] == pytest.approx(math.exp(-0.04) / 20)
    worn = run(example("break-6", min_reliability=0), algorithm)
    assert worn.objectives["gain_per_cost"] >= 0.009433  # The best for a target of 0.8.


def test_a_large_dead_system_is_revived_at_once():
    parts = [part(name=f"P{n}", working=n % 10 > 0, scale=4000) for n in range(200)]
    problem = SelectiveBreak({"components": parts, "mission_duration": 80})
    assert solve(problem, {"max_evaluations": 2}).objectives["gain_per_cost"] > 0


def test_work_that_gains_nothing_is_not_done():
    parts = [part(name=f"P{n}", shape=1, age=37.1 * n) for n in range(8)]
    result = solve(SelectiveBreak({"components": parts, "mission_duration": 80}))
    assert set(result.solution["plan"].values()) == {"none"}
