"""SMAA-2, and the preferences that it takes."""

import numpy as np
import pytest

from benchmarks.instances import example
from experiments import load
from genetic import Decision, InputError, smaa2, solve

TABLE = {"price": [0, 1, 0.4], "quality": [0, 1, 0.7]}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("decision", "firsts"),
    [  # With a weight w on price, the third is best from w = 1/3 to 7/11.
        ({}, [4 / 11, 1 / 3, 10 / 33]),
        ({"preference": ["price"]}, [8 / 11, 0, 3 / 11]),
        ({"weights": {"price": [0.3, 0.4]}}, [0, 1 / 3, 2 / 3]),
        ({"weights": {"price": 1, "quality": 4}}, [0, 1, 0]),
    ],
)
def test_smaa2_matches_hand_calculation(decision, firsts):
    found = smaa2(TABLE, decision, maximised=["quality"])
    ranks = np.array([each.acceptability for each in found])
    assert ranks[:, 0] == pytest.approx(firsts, abs=0.006)
    assert ranks.sum(axis=0) == pytest.approx(1) and ranks.sum(axis=1) == pytest.approx(1)


def test_interval_weights_are_as_uniform_as_by_rejection():
    rng = np.random.default_rng(0)
    drawn = Decision(weights={"a": (0.1, 0.5), "b": (0, 0.2)}).draw_weights(
        list("abcd"), 20_000, rng
    )
    plain = rng.dirichlet(np.ones(4), 200_000)
    plain = plain[(plain[:, 0] >= 0.1) & (plain[:, 0] <= 0.5) & (plain[:, 1] <= 0.2)]
    assert np.quantile(drawn, [0.1, 0.5, 0.9], axis=0) == pytest.approx(
        np.quantile(plain, [0.1, 0.5, 0.9], axis=0), abs=0.01
    )


def test_confidence_factors_for_uncertain_criteria():
    first, second = smaa2({"cost": [0, 1]}, deviations={"cost": [0.6, 0.8]})
    assert (first.confidence, second.confidence) == pytest.approx((0.841, 0.159), abs=0.02)


@pytest.mark.slow
def test_reference_acceptabilities():
    result = load("protection").solve()
    leaders = result.decision.alternatives[:3]
    assert len(result.decision.alternatives) == 75
    assert [tuple(each.solution.values()) for each in leaders] == [(20, 500), (20, 400), (30, 300)]
    assert [each.acceptability[0] for each in leaders] == pytest.approx(
        [0.726, 0.24, 0.032], abs=0.005
    )
    weights = [
        leaders[0].central_weights[n] for n in ("safety", "cost_rate", "recovery", "environment")
    ]
    assert weights == pytest.approx([0.467, 0.309, 0.158, 0.065], abs=0.003)
    assert result.solution == leaders[0].solution


@pytest.mark.slow
@pytest.mark.parametrize(("place", "winner"), [(2, (20, 400)), (3, (30, 300))])
def test_reference_preference_orders(place, winner):
    order = ["safety", "recovery", "environment"]
    order.insert(place, "cost_rate")
    assert (
        tuple(load("protection", {"decision.preference": order}).solve().solution.values())
        == winner
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"decision.preference": ["safty"]}, "decision.preference: unknown objective 'safty'"),
        ({"decision": {"weights": {"safety": [0.7, 1], "recovery": [0.6, 1]}}}, "sum to 1"),
        ({"decision.weights": {"safety": 1}}, "not both"),
        ({"problem.objectives": ["cost_rate", "cost_rate"]}, "listed twice"),
    ],
)
def test_bad_preferences(changes, message):
    with pytest.raises(InputError, match=message):
        load("protection", changes)


@pytest.mark.slow
def test_twin_plans_are_one_alternative():
    problem = example("break-6", objectives=["reliability", "cost", "downtime"])
    result = solve(problem, decision={})
    points = [tuple(np.round([*a.objectives.values()], 9)) for a in result.decision.alternatives]
    assert len(set(points)) == len(points)
    assert result.objectives["cost"] == pytest.approx(6.69328, rel=1e-5)
    assert result.decision.alternatives[0].acceptability[0] == pytest.approx(0.41, abs=0.01)


def test_equal_rows_of_a_table_take_no_votes_from_each_other():
    table = {"price": [0.3, 0.1 + 0.2, 1], "life": [2, 2, 3], "size": [0.1 + 0.2, 0.1 + 0.2, 0.3]}
    firsts = [each.acceptability[0] for each in smaa2(table, maximised=["life"])]
    assert firsts == pytest.approx([0.5] * 3, abs=0.01)
