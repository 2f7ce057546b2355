import math

import numpy as np
import pytest
from scipy import stats

from experiments.studies.compare.standings import Standings
from experiments.studies.compare.statistics import a12
from experiments.studies.store import Run, Store
from experiments.studies.tune.effects import a12_interval, gain
from experiments.studies.tune.importance import Evidence, importances
from experiments.studies.tune.scores import mean_ranks
from experiments.studies.tune.verdict import judge


def standings(results, sign=1):
    """A result is a score, a violation in a tuple, or None for a failure."""

    def run(seed, result):
        missed = isinstance(result, tuple)
        score, violation = (None, result[0]) if missed else (result, 0)
        return {"seed": seed, "score": score, "violation": violation, "error": result is None}

    runs = {name: [run(*each) for each in enumerate(own)] for name, own in results.items()}
    return Standings({}, runs, "value", sign)


def order(*problems):
    scores = mean_ranks(problems)
    return sorted(scores, key=scores.get)


def test_infeasible_and_failed_runs_rank_last_whichever_way_the_objective_goes():
    results = {"failed": [None], "far": [(9,)], "near": [(1,)], "low": [1], "high": [2]}
    assert order(standings(results)) == ["low", "high", "near", "far", "failed"]
    assert order(standings(results, -1)) == ["high", "low", "near", "far", "failed"]


def test_no_problem_counts_for_more_by_its_scale():
    small = standings({"a": [1], "b": [2]})
    assert order(standings({"a": [9e9], "b": [1e9]}), small, small) == ["a", "b"]


def test_a_hard_seed_is_not_held_against_those_who_got_that_far():
    assert order(standings({"dropped": [2], "kept": [1, 101, 102]})) == ["kept", "dropped"]


def test_the_gains_interval_ends_where_the_test_starts_to_reject():
    rng = np.random.default_rng(0)
    before, after = rng.normal(3, 1, 9), rng.normal(0, 1, 9)
    middle, low, high = gain(before, after, 0.05)
    shifts = low - 1e-9, low + 1e-9, high - 1e-9, high + 1e-9
    rejected = [stats.mannwhitneyu(before - s, after, method="exact").pvalue < 0.05 for s in shifts]
    assert low < middle < high and rejected == [True, False, False, True]
    assert not np.isfinite(gain(np.full(9, math.inf), after, 0.05)).any()


def test_the_interval_of_a12_covers_the_truth_and_keeps_a_width():
    rng, truth = np.random.default_rng(0), stats.norm.cdf(1.5 / math.sqrt(2))
    samples = rng.normal([[0], [1.5]], 1, (200, 2, 8))
    ends = np.array([a12_interval(a12(*sample), 8, 1, 0.05) for sample in samples])
    assert 0.93 <= np.mean((ends[:, 0] <= truth) & (truth <= ends[:, 1])) < 1
    low, high = a12_interval(1, 8, 1, 0.05)
    assert 0.6 < low < 0.9 and high == 1


@pytest.mark.parametrize(
    ("tuned", "sign", "better", "words"),
    [
        ([11, 12, 13, 14, 15], -1, True, "gains 10 (95% interval 7 to 13)"),
        ([11, 12, 13, 14, 15], 1, False, "They are worse."),
        ([0.5, 1.5, 2.5, 3.5, 4.5], 1, False, "cannot tell them apart"),
    ],
)
def test_the_verdict_claims_only_what_shows(tmp_path, tuned, sign, better, words):
    verdict = verdict_on(tmp_path, tuned, sign)
    assert (verdict.better, "no better" in verdict.text) == (better, not better)
    assert words in verdict.text


@pytest.mark.parametrize(
    ("before", "after", "said"), [(1, 12, True), (1, 1.9, False), (0.001, 0.012, False)]
)
def test_the_verdict_says_if_the_tuned_settings_are_far_slower(tmp_path, before, after, said):
    text = verdict_on(tmp_path, [11, 12, 13, 14, 15], -1, (before, after)).text
    assert ("takes 12.0 times as long" in text, "as long" in text) == (said, said)


def verdict_on(tmp_path, tuned, sign, seconds=(1, 1)):
    store, runs = Store(tmp_path), []
    store.make_room()
    for name, results in {"default": [1, 2, 3, 4, 5], "tuned": tuned}.items():
        for seed, result in enumerate(results):
            figures = {"objectives": {"y": result}, "seconds": seconds[name == "tuned"]}
            store.write(Run(key=f"{name}{seed}", feasible=True, **figures))
            runs.append(["p", name, seed, f"{name}{seed}"])
    problem = {"name": "p", "objectives": ["y"], "signs": [sign], "units": {}}
    manifest = {"alpha": 0.05, "own_settings": False, "runs": runs}
    manifest["problems"] = [problem | {"best_known": None, "target": None}]
    manifest["variants"] = [{"name": "default"}, {"name": "tuned"}]
    return judge(manifest, store)


def mattered(seed, effect):
    """`echo` follows `size`, and does nothing itself. `inner` applies only where `switch` is on."""
    rng, space = np.random.default_rng(seed), [{"setting": "switch", "options": ["on", "off"]}]
    space += [{"setting": key, "log": False} for key in ("size", "echo", "idle", "inner")]
    size, idle, inner, on = rng.random((4, 80))
    echo = size + rng.normal(0, 0.2, 80)
    values = [
        {"size": s, "echo": e, "idle": i, "switch": "off"}
        | ({"switch": "on", "inner": n} if o else {})
        for s, e, i, n, o in zip(size, echo, idle, inner, on > 0.5, strict=True)
    ]
    results = effect * (8 * (size - 0.5) ** 2 + 0.6 * (on > 0.5)) + rng.normal(0, 0.3, 80)
    found = importances(space, Evidence(values, stats.rankdata(results) / 80, [], 1))
    return [each["setting"] for each in found if each["mattered"]]


def test_the_settings_that_mattered_are_told_from_those_that_did_not():
    assert sum(mattered(seed, effect=1) == ["size", "switch"] for seed in range(20)) >= 17
    assert sum(bool(mattered(seed, effect=0)) for seed in range(40)) <= 5
