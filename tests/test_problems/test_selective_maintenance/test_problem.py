import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from genetic import InputError, evaluate, solve
from problems.selective_maintenance import SelectiveMaintenance
from tests.test_problems.test_selective_maintenance.systems import by_hand, problem, published, tiny


def test_reference_values():
    upfront = evaluate(problem(**{"budget.release": "upfront"}), published("upfront"))
    assert upfront.feasible
    assert upfront.metrics["downtime"] == pytest.approx(62.69)
    assert upfront.metrics["cost"] == pytest.approx(1358.725646, abs=1e-6)
    reliability = [upfront.metrics["reliability"][mission - 1] for mission in (2, 9, 15)]
    assert reliability == pytest.approx([0.934768, 0.827081, 0.837992], abs=1e-6)
    equal = evaluate(problem(), published("equal"))
    assert equal.feasible
    assert (equal.metrics["downtime"], equal.metrics["cost"]) == pytest.approx((62.14, 1425.942042))


@given(st.integers(0, 10**6))
def test_the_kernel_agrees_with_the_rules_by_hand(seed):
    data = tiny(seed, 4, 4)
    model = SelectiveMaintenance(data)
    plan = model.decode(model.genome.unpack(model.genome.sample(1, np.random.default_rng(seed))[0]))
    result, (feasible, figures) = evaluate(model, plan), by_hand(data, plan["plan"])
    assert result.feasible == feasible
    assert {name: result.metrics[name] for name in figures} == pytest.approx(figures)


@pytest.mark.parametrize(
    "lifetime",
    [
        {"distribution": "exponential", "mean": 10 / math.log(2)},
        {"distribution": "lognormal", "mu": math.log(10), "sigma": 2},
        {"lifetime": {"distribution": "gamma", "shape": 1, "scale": 10 / math.log(2)}},
        {
            "distribution": "mixture",
            "parts": [{"weight": 0.5, "shape": 9, "scale": s} for s in (1, 1e9)],
        },
    ],
)
def test_a_component_takes_any_lifetime(lifetime):
    data = {
        "components": [{"name": "C", **lifetime}],
        "actions": [],
        "missions": [{"duration": 10}],
    }
    assert solve(SelectiveMaintenance(data)).metrics["reliability"] == pytest.approx([0.5])


@pytest.mark.parametrize(
    "change", [{"age": 1e308}, {"shape": 5000}, {"shape": 1e-5}, {"scale": 1e-200}, {"age": 1e9}]
)
def test_extreme_components_give_finite_results(change):
    model = problem(**{f"components.C4.{key}": value for key, value in change.items()})
    result = evaluate(model, solve(model, {"max_evaluations": 20_000}), simulate=10)
    assert 0 <= result.metrics["worst_reliability"] <= 1
    json.dumps(result.to_dict(), allow_nan=False)


def test_a_target_beyond_new_components_is_known_without_searching():
    (obstacle,) = problem(**{"missions.4.min_reliability": 0.99}).obstacles()
    assert "mission 4" in obstacle and "0.956652" in obstacle
    assert not problem().obstacles()


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("components.C3.shape", -1, r"components\[3, C3\].shape: should be greater"),
        ("components.C3.scale", math.nan, r"C3\].scale: should be a finite number"),
        ("components.C3.shap", 1, "did you mean 'shape'"),
        ("components.C3.name", "C1", "duplicate name 'C1'"),
        ("components.C3.distribution", "weibul", "did you mean 'weibull'"),
        ("actions.1.component", "C99", "unknown component 'C99'"),
        ("actions.1.name", "replace", "duplicate action"),
        ("actions.1.name", "none", "reserved"),
        ("actions.1.age_factor", 0.7, "age_factor_worst: is 0.6, below"),
        ("missions.2.min_reliability", 85, r"missions\[2\].min_reliability"),
        ("missions", [], "missions: needs at least 1"),
        ("budget.release", [1, 2], "has 2 instalments, and needs 15"),
        ("budget.release", {"first": 10, "step": -1}, "instalment 12 is negative"),
        ("budget.release", {"first": 10}, "sum to 150, but the total is 1650"),
        ("budget.release", "weekly", "budget.release: should be 'upfront', 'equal' or"),
        ("objectives", ["downtme"], "did you mean 'downtime'"),
        ("structure", {"series": ["S1"]}, "structure: leaves out C4"),
    ],
)
def test_bad_parameters_name_their_place(key, value, message):
    with pytest.raises(InputError, match=f"selective-14: problem.*{message}"):
        problem(**{key: value})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"C2": ["none"]}, "plan.C2: has 1 actions, and needs 14"),
        ({"C2": ["none"] * 13 + ["replce"]}, r"plan.C2\[14\]: unknown action 'replce'"),
        ({"C77": []}, "unknown component 'C77'"),
        ({"C2": None}, "missing component C2"),
    ],
)
def test_bad_plans_name_their_place(change, message):
    plan = {k: v for k, v in (published("equal")["plan"] | change).items() if v is not None}
    with pytest.raises(InputError, match=message):
        evaluate(problem(), {"plan": plan})
