import itertools
import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from experiments import load
from experiments.examples import FOLDER
from genetic import InputError, SearchTask, evaluate, solve
from problems.selective_maintenance import SelectiveMaintenance, search, state


def published(name):
    return json.loads((FOLDER / f"selective-14.published-{name}.json").read_text())


def problem(**changes):
    return load("selective-14", {f"problem.{key}": v for key, v in changes.items()}).problem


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


def tiny(seed, components=3, missions=3):
    rng = np.random.default_rng(seed)
    draw = lambda low, high: float(rng.uniform(low, high))  # noqa: E731
    return {
        "components": [
            {
                "name": f"C{n}",
                "subsystem": f"S{n // 2}",
                "shape": draw(1.2, 3),
                "scale": draw(35, 60),
                "age": draw(0, 15),
                "repair_cost": draw(1, 9),
            }
            for n in range(components)
        ],
        "actions": [
            {
                "component": f"C{n}",
                "name": f"a{k}",
                "cost": draw(2, 9),
                "duration": draw(0.2, 2),
                "age_factor": 0.4 * k,
                "age_factor_worst": 1.2 * k,
            }
            for n in range(components)
            for k in range(1 + (n + seed) % 2)
        ],
        "missions": [
            {
                "duration": draw(6, 12),
                "severity": draw(0.8, 1.3),
                "min_reliability": draw(0.6, 0.85),
                "break_limit": draw(1.5, 4),
            }
            for _ in range(missions)
        ],
        "budget": {
            "total": draw(8, 16) * missions,
            "release": ["equal", "proportional", "upfront"][seed % 3],
            "carry_over": seed % 5 > 0,
        },
        "human_error": seed % 4 > 0,
        "use_severity": seed % 7 > 0,
    }


def by_hand(data, plan):
    """The rules, one plan at a time, from the file's own dicts."""
    missions, budget = data["missions"], data["budget"]
    wear = [m["duration"] * (m["severity"] if data["use_severity"] else 1) for m in missions]
    shares = {"equal": [1] * len(wear), "proportional": wear, "upfront": [1] + [0] * len(wear)}
    shares = shares[budget["release"]]
    ages = {c["name"]: c["age"] for c in data["components"]}
    actions = {(a["component"], a["name"]): a for a in data["actions"]}
    feasible, purse, figures = True, 0, {"downtime": 0, "cost": 0, "worst_reliability": 1}
    for m, mission in enumerate(missions):
        down, spent, length = {}, 0, 0
        for c in data["components"]:
            start, end = ages[c["name"]], ages[c["name"]] + wear[m]
            failures = (end / c["scale"]) ** c["shape"] - (start / c["scale"]) ** c["shape"]
            down[c["subsystem"]] = down.get(c["subsystem"], 1) * (1 - math.exp(-failures))
            spent += failures * c["repair_cost"]
            if action := actions.get((c["name"], [*plan[c["name"]], "none"][m])):
                mode = action["age_factor"]
                end *= (2 * mode + action["age_factor_worst"]) / 3 if data["human_error"] else mode
                spent, length = spent + action["cost"], length + action["duration"]
            ages[c["name"]] = end
        reliability = math.prod(1 - chance for chance in down.values())
        purse = purse * budget["carry_over"] + budget["total"] * shares[m] / sum(shares) - spent
        feasible &= purse >= 0 and length <= mission["break_limit"]
        feasible &= reliability >= mission["min_reliability"]
        figures["downtime"] += length
        figures["cost"] += spent
        figures["worst_reliability"] = min(figures["worst_reliability"], reliability)
    return feasible, figures


@given(st.integers(0, 10**6))
def test_the_kernel_agrees_with_the_rules_by_hand(seed):
    data = tiny(seed, 4, 4)
    model = SelectiveMaintenance(data)
    plan = model.decode(model.genome.unpack(model.genome.sample(1, np.random.default_rng(seed))[0]))
    result, (feasible, figures) = evaluate(model, plan), by_hand(data, plan["plan"])
    assert result.feasible == feasible
    assert {name: result.metrics[name] for name in figures} == pytest.approx(figures)


@pytest.mark.parametrize("objective", ["downtime", "cost", "worst_reliability"])
@pytest.mark.parametrize("seed", range(1, 9))
def test_engines_agree_with_brute_force(seed, objective):
    data = tiny(seed)
    names = [c["name"] for c in data["components"]]
    own = [["none", *(a["name"] for a in data["actions"] if a["component"] == n)] for n in names]
    plans = itertools.product(*(itertools.product(actions, repeat=2) for actions in own))
    scored = [by_hand(data, dict(zip(names, plan, strict=True))) for plan in plans]
    values = [figures[objective] for feasible, figures in scored if feasible]
    for algorithm in ("exhaustive", "memetic"):
        settings = {"algorithm": algorithm, "max_evaluations": 20_000}
        result = solve(SelectiveMaintenance(data, [objective]), settings)
        assert result.feasible == bool(values)
        if values:
            best = max(values) if objective == "worst_reliability" else min(values)
            assert result.objectives[objective] == pytest.approx(best)


@pytest.mark.parametrize("seed", range(8))
def test_incremental_figures_match_a_full_evaluation(seed, monkeypatch):
    data = tiny(seed, 7, 2 + seed)
    if seed % 2:
        paths = {"paths": [["C0", "C3"], ["C1", "C2"], ["C0", "C2"]]}
        data["structure"] = {"series": [paths, {"k": 2, "of": ["C4", "C5", "C6"]}]}
    model, rng, kept = SelectiveMaintenance(data, ["cost"]), np.random.default_rng(seed), []
    monkeypatch.setattr(search, "new_state", lambda *a: kept.append(state.new_state(*a)) or kept[0])
    plans = model.genome.unpack(model.genome.sample(4, rng))
    model.improve(plans[0], SearchTask({"cost": 1.0}, 20_000, 1.0, rng, donors=plans))
    (books,) = kept
    full = model.evaluate(books.plan[None])
    assert (books.plan != plans[0]).any()
    assert np.exp(books.totals[state.LOG_RELIABILITY]) == pytest.approx(full["reliability"][0])
    assert books.totals[state.SPENDING] == pytest.approx(full["spending"][0])
    assert books.totals[state.BREAK_LENGTH][:-1] == pytest.approx(full["break_length"][0], abs=1e-9)


def test_the_default_search_ends_within_four_percent_of_the_best_known_downtime():
    result = solve(problem(), {"max_evaluations": 1_500_000})
    assert result.feasible
    assert result.objectives["downtime"] < 1.04 * 16.70  # The published plan has 62.14.


def test_the_published_ga_finds_a_feasible_plan_where_random_ones_are_not():
    settings = {"algorithm": "clone-recruit", "generations": 1, "recruitment": {"tries": 5}}
    assert solve(load("selective-100").problem, settings).feasible


@pytest.mark.parametrize(
    ("release", "first", "last"),
    [
        ("upfront", 1650, 0),
        ("equal", 110, 110),
        ("proportional", 1650 * 11 / 181.9, 1650 * 14.3 / 181.9),
        ({"first": 96, "step": 2}, 96, 124),
        ({"first": 124, "step": -2}, 124, 96),
        ([250] + [100] * 14, 250, 100),
    ],
)
def test_budget_releases(release, first, last):
    instalments = problem(**{"budget.release": release}).model.instalments
    assert (instalments[0], instalments[-1], instalments.sum()) == pytest.approx(
        (first, last, 1650)
    )


@pytest.mark.parametrize("key", ["carry_over", "budget.carry_over"])
def test_without_carry_over_each_period_stands_alone(key):
    result = evaluate(problem(**{key: False}), published("equal"))
    over = {f"period {n}": s - 110 for n, s in enumerate(result.metrics["spending"], 1) if s > 110}
    assert over
    assert {v.place: v.amount for v in result.violations} == pytest.approx(over)


def test_simulation_agrees_with_the_plan_when_actions_are_certain():
    result = evaluate(problem(human_error=False), published("equal"), simulate=30_000)
    for name in ("cost", "reliability", "downtime"):
        estimate = result.simulation[name]
        gap = np.abs(np.subtract(estimate.mean, result.metrics[name]))
        assert (gap <= 4 * np.array(estimate.standard_error) + 1e-9).all()
    assert result.simulation["missed_target_probability"].mean in (0, 1)


def test_simulated_risks_match_their_closed_forms():
    # With shape 2 the second mission's hazard is 0.25 + 0.5 f, for f triangular on 0, 1, 2.
    data = {
        "components": [{"name": "C", "shape": 2, "scale": 20, "repair_cost": 1}],
        "actions": [
            {
                "component": "C",
                "name": "a",
                "cost": 0,
                "duration": 1,
                "age_factor": 1,
                "age_factor_best": 0,
                "age_factor_worst": 2,
            }
        ],
        "missions": [{"duration": 10}, {"duration": 10, "min_reliability": math.exp(-1)}],
        "budget": {"release": [0, 1000]},
    }
    risks = evaluate(SelectiveMaintenance(data), {"plan": {"C": ["a"]}}, simulate=40_000).simulation
    assert risks["missed_target_probability"].mean == pytest.approx(0.125, abs=0.007)
    assert risks["overspend_probability"].mean == pytest.approx(1 - math.exp(-0.25), abs=0.008)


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
