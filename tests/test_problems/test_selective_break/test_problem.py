import math

import numpy as np
import pytest

from benchmarks import instances
from benchmarks.baselines import numpy_lifecycle
from benchmarks.instances import example
from experiments import load
from genetic import InputError, evaluate, solve
from problems.selective_break import SelectiveBreak
from problems.selective_break.choice import new_workspace
from problems.selective_break.decision import decide
from problems.selective_break.search import OBJECTIVES
from problems.selective_lifecycle import SelectiveLifecycle


def plan(**actions):
    return {"plan": {f"C{n}": "none" for n in range(1, 7)} | actions}


def policy(threshold, first, second, third):
    limits = dict(zip(plan()["plan"], [first, second, second, third, third, third], strict=True))
    return {"min_reliability": threshold, "limits": limits}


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


@pytest.mark.parametrize("seed", range(30))
def test_branch_and_bound_matches_enumeration_and_the_heuristic_never_beats_it(seed):
    table = instances.break_system(7, seed) | {"min_reliability": 0.9, "break_limit": 4 + seed % 12}
    if seed % 3 == 0:
        table["structure"] = {
            "series": ["C7", {"k": 3, "of": ["C4", "C1", "C5", "C2"]}, {"parallel": ["C6", "C3"]}]
        }
    problem = SelectiveBreak(table)
    figures = problem.evaluate(problem.genome.numbered(np.arange(problem.genome.count)))
    fits = figures["downtime"] <= table["break_limit"]
    enough = fits & (figures["reliability"] >= 0.9)
    best = (
        figures["gain_per_cost"][enough].max()
        if enough.any()
        else figures["reliability"][fits].max()
    )

    def merit(exactly):
        workspace = new_workspace(problem.structure, exactly)._replace(options=problem.options)
        reliability, cost = decide(problem.model, problem.structure.wiring, workspace, 0.9, exactly)
        assert (
            problem.evaluate(problem._genes(workspace.plan)[None])["downtime"]
            <= table["break_limit"]
        )
        return (
            (reliability - problem.before) / cost * (reliability >= 0.9)
            if enough.any()
            else reliability
        )

    if problem.before < 0.9:
        assert merit(True) == pytest.approx(best, abs=1e-11)
        assert merit(False) <= best + 1e-11


def decided(problem, exactly=False):
    """Whether the choice for a break reaches the target, and its gain for its cost."""
    target = problem.parameters.min_reliability
    workspace = new_workspace(problem.structure, exactly)._replace(options=problem.options)
    reliability, cost = decide(problem.model, problem.structure.wiring, workspace, target, exactly)
    return reliability >= target, cost and (reliability - problem.before) / cost


def test_the_heuristic_mostly_makes_the_exact_choice():
    tables = [instances.break_system(9, seed) | {"min_reliability": 0.9} for seed in range(60)]
    worn = [problem for problem in map(SelectiveBreak, tables) if problem.before < 0.9]
    same = [decided(each) == pytest.approx(decided(each, exactly=True)) for each in worn]
    assert np.mean(same) > 0.6


def test_the_heuristic_reaches_a_target_that_takes_a_great_many_actions():
    assert decided(SelectiveBreak(instances.break_system(600, 0) | {"min_reliability": 0.8}))[0]


def replaceable(prices):
    """Like components in series, each with the cost and duration of its replacement."""
    parts = [
        {"name": f"C{n}", "shape": 2, "scale": 100, "age": 50, "max_imperfect": 0}
        | {f"{work}_cost": cost for work in ("preventive", "corrective")}
        | {f"{work}_duration": duration for work in ("preventive", "corrective")}
        for n, (cost, duration) in enumerate(prices)
    ]
    return {"components": parts, "mission_duration": 10}


def test_the_heuristic_saves_time_where_the_cheap_actions_do_not_fit():
    """Any five replacements meet the target. The cheap one fills the break, as do five dear ones."""
    table = replaceable([(1, 5)] + [(10, 1)] * 5) | {"break_limit": 5, "min_reliability": 0.85}
    assert decided(SelectiveBreak(table))[0]


def test_the_exact_choice_favours_the_earlier_of_twins_in_series():
    problem = SelectiveBreak(replaceable([(1, 1)] * 3) | {"min_reliability": 0.75, "budget": 1})
    workspace = new_workspace(problem.structure, True)._replace(options=problem.options)
    decide(problem.model, problem.structure.wiring, workspace, 0.75, True)
    assert (workspace.plan > 0).tolist() == [True, False, False]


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
